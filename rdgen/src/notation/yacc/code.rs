//! Finds the end of code in C, C++, Java, Go, D or Rust, which need not be told apart for that.

/// The end of the comment, string or character that begins at `at`, if one does.
pub fn opaque_end(text: &str, at: usize) -> Option<usize> {
    let rest = &text[at..];
    let through =
        |from: usize, closer: &str| Some(at + from + rest[from..].find(closer)? + closer.len());
    match rest.as_bytes() {
        [b'/', b'*', ..] => through(2, "*/").or(Some(text.len())),
        [b'/', b'/', ..] => Some(at + rest.find(['\n', '\r']).unwrap_or(rest.len())),
        [b'`', ..] => through(1, "`"),
        [b'"', ..] => match raw_closer(&text[..at], &rest[1..]) {
            Some(closer) => through(1, &closer),
            None => Some(at + quoted_length(rest)?),
        },
        // Any other apostrophe begins a lifetime or a label, or parts digits.
        [b'\'', b'\\', ..] => Some(at + quoted_length(prefix(rest, LONGEST_ESCAPE))?),
        [b'\'', ..] => {
            let length = 1 + rest[1..].chars().next()?.len_utf8();
            rest[length..].starts_with('\'').then_some(at + length + 1)
        }
        _ => None,
    }
}

/// `'\U0010FFFF'` and `'\u{10FFFF}'`.
const LONGEST_ESCAPE: usize = 12;
/// What C++ allows between the quote and the bracket of a raw string.
const LONGEST_DELIMITER: usize = 16;

fn prefix(text: &str, characters: usize) -> &str {
    &text[..text.char_indices().nth(characters).map_or(text.len(), |(end, _)| end)]
}

/// The length of the quoted text with which `text` begins. A backslash hides the next character.
pub fn quoted_length(text: &str) -> Option<usize> {
    let (quote, mut bytes) = (*text.as_bytes().first()?, text.bytes().enumerate().skip(1));
    while let Some((index, byte)) = bytes.next() {
        if byte == quote {
            return Some(index + 1);
        } else if byte == b'\\' {
            bytes.next();
        }
    }
    None
}

/// What ends a raw string of Rust or C++, if the quote between `before` and `after` begins one.
fn raw_closer(before: &str, after: &str) -> Option<String> {
    let word = before.trim_end_matches('#');
    let hashes = &before[word.len()..];
    match &word[word.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len()..] {
        "r" | "br" | "cr" => Some(format!("\"{hashes}")),
        "R" | "LR" | "uR" | "UR" | "u8R" => {
            Some(format!("){}\"", prefix(after, LONGEST_DELIMITER + 1).split_once('(')?.0))
        }
        _ => None,
    }
}

/// The places from `start` on that are in no comment, string or character.
pub fn plain_places(text: &str, start: usize) -> impl Iterator<Item = (usize, char)> {
    let mut at = start;
    std::iter::from_fn(move || {
        while let Some(end) = opaque_end(text, at) {
            at = end;
        }
        let (place, next) = (at, text[at..].chars().next()?);
        at += next.len_utf8();
        Some((place, next))
    })
}

/// The end of the block that the brace at `start` opens.
pub fn block_end(text: &str, start: usize) -> Option<usize> {
    let mut depth = 0_usize;
    plain_places(text, start).find_map(|(at, character)| {
        match character {
            '{' => depth += 1,
            '}' => depth -= 1,
            _ => {}
        }
        (depth == 0).then_some(at + 1)
    })
}

/// The end of what the `%{` at `start` opens. A stray quote in it must not hide a `%}` at the
/// beginning of a line.
pub fn prologue_end(text: &str, start: usize) -> Option<usize> {
    let limit = text[start..].find("\n%}").map_or(text.len(), |it| start + it + 3);
    let closes = |&(at, _): &(usize, char)| text[at..].starts_with("%}");
    let found = plain_places(&text[..limit], start + 2).find(closes).map(|(at, _)| at + 2);
    found.or(text[..limit].ends_with("\n%}").then_some(limit))
}
