//! Text from bytes, however an editor saved them.

use std::borrow::Cow;
use std::fmt;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Debug)]
pub struct Decoded<'b> {
    /// Without a byte-order mark.
    pub text: Cow<'b, str>,
    pub encoding: &'static str,
    /// Nothing in the file names its encoding, and it is not UTF-8.
    pub guessed: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub struct DecodeError {
    pub encoding: &'static str,
    /// The line of the first bad byte, from 1.
    pub line: usize,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.encoding {
            UTF_32 => write!(f, "the text is in UTF-32; save it as UTF-8"),
            encoding => write!(f, "line {} is not valid {encoding}", self.line),
        }
    }
}

const UTF_32: &str = "UTF-32";

pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, DecodeError> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(DecodeError { encoding: UTF_32, line: 1 });
    }
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return decode_as(encoding, &bytes[mark..], false);
    }
    if let Some(Ok(decoded)) = unmarked_utf16(bytes).map(|found| decode_as(found, bytes, true)) {
        return Ok(decoded);
    }
    // Windows-1252 would garble the sound characters of a UTF-8 file with one damaged byte.
    decode_as(UTF_8, bytes, false).or_else(|error| {
        let is_damaged_utf8 = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
        if is_damaged_utf8 { Err(error) } else { decode_as(WINDOWS_1252, bytes, true) }
    })
}

/// In UTF-16, the high byte of most characters of a grammar or a program is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |from| sample.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    let is_high = |high, low| zeros(high) * 4 > sample.len() && zeros(low) * 8 < zeros(high);
    let mut orders = [(UTF_16LE, is_high(1, 0)), (UTF_16BE, is_high(0, 1))].into_iter();
    orders.find(|&(_, fits)| fits && bytes.len() >= 4).map(|(encoding, _)| encoding)
}

fn decode_as<'b>(
    encoding: &'static Encoding,
    bytes: &'b [u8],
    guessed: bool,
) -> Result<Decoded<'b>, DecodeError> {
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => Ok(Decoded { text, encoding: encoding.name(), guessed }),
        None => {
            Err(DecodeError { encoding: encoding.name(), line: first_bad_line(encoding, bytes) })
        }
    }
}

fn first_bad_line(encoding: &'static Encoding, mut bytes: &[u8]) -> usize {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut line, mut buffer) = (1, [0; 4096]);
    loop {
        let (result, read, written) =
            decoder.decode_to_utf8_without_replacement(bytes, &mut buffer, true);
        line += buffer[..written].iter().filter(|&&byte| byte == b'\n').count();
        bytes = &bytes[read..];
        if result != DecoderResult::OutputFull {
            return line;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> (String, &'static str, bool) {
        let decoded = decode(bytes).unwrap();
        (decoded.text.into_owned(), decoded.encoding, decoded.guessed)
    }

    #[test]
    fn reads_utf8_with_and_without_a_mark() {
        for text in ["S → a", "\u{feff}S → a"] {
            assert_eq!(read(text.as_bytes()), ("S → a".into(), "UTF-8", false));
        }
        assert_eq!(read(b"123\0"), ("123\0".into(), "UTF-8", false));
    }

    #[test]
    fn reads_utf16_with_and_without_a_mark() {
        for (text, guessed) in [("\u{feff}S → a", false), ("S → a", true)] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            assert_eq!(read(&little), ("S → a".into(), "UTF-16LE", guessed));
            assert_eq!(read(&big), ("S → a".into(), "UTF-16BE", guessed));
        }
    }

    #[test]
    fn guesses_windows_1252() {
        assert_eq!(read(b"\x91\xE9\x92"), ("‘é’".into(), "windows-1252", true));
    }

    #[test]
    fn refuses_damaged_text() {
        let message = |bytes| decode(bytes).unwrap_err().to_string();
        assert_eq!(message(b"\xC3\xA9\n\xFF"), "line 2 is not valid UTF-8");
        assert_eq!(message(b"\xFF\xFEa\0\n\0\0\xD8"), "line 2 is not valid UTF-16LE");
        assert_eq!(message(b"\xFF\xFE\0\0a\0\0\0"), "the text is in UTF-32; save it as UTF-8");
    }
}
