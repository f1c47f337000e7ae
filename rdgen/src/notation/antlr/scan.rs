//! The symbols of an ANTLR file. The parser asks for one at a time, since brackets mean different
//! things in different places.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A name, a keyword or a number.
    Word,
    Literal,
    /// `[a-z]`.
    Set,
    /// `[int depth]`.
    Arguments,
    /// `{ … }`.
    Action,
    Comment,
    Mark,
    /// What is never closed, by its name in messages.
    Unclosed(&'static str),
    End,
}

#[derive(Debug, Clone, Copy)]
pub struct Lexeme<'t> {
    pub kind: Kind,
    pub text: &'t str,
    pub start: usize,
}

/// What brackets mean at a place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Brackets {
    /// `[` opens a set of characters, and `{` an action.
    LexerRule,
    /// `[` opens arguments, and `{` an action.
    ParserRule,
    /// `{` is a mark.
    List,
}

const LINE_ENDS: &[u8] = b"\r\n";
const LONG_MARKS: [&str; 4] = ["->", "+=", "..", "::"];

/// The first symbol at or after `from`.
pub fn scan(text: &str, from: usize, brackets: Brackets) -> Lexeme<'_> {
    let rest = text[from..].trim_start();
    let start = text.len() - rest.len();
    let line = || rest.find(['\r', '\n']).unwrap_or(rest.len());
    let closed = |kind, length: Option<usize>, name, otherwise: &dyn Fn() -> usize| {
        length.map_or_else(|| (Kind::Unclosed(name), otherwise()), |length| (kind, length))
    };
    let (kind, length) = match rest.chars().next() {
        None => (Kind::End, 0),
        Some('/') if rest.starts_with("//") => (Kind::Comment, line()),
        Some('/') if rest.starts_with("/*") => {
            closed(Kind::Comment, block_comment(rest), "comment", &|| rest.len())
        }
        Some('\'') => closed(Kind::Literal, quoted(rest, b'\'', LINE_ENDS), "literal", &line),
        Some('[') if brackets == Brackets::LexerRule => {
            closed(Kind::Set, quoted(rest, b']', LINE_ENDS), "set", &line)
        }
        Some('[') => closed(Kind::Arguments, code(rest, b']'), "bracket", &|| rest.len()),
        Some('{') if brackets != Brackets::List => {
            closed(Kind::Action, code(rest, b'}'), "action", &|| rest.len())
        }
        Some(first) if is_name_char(first) => {
            (Kind::Word, rest.find(|c| !is_name_char(c)).unwrap_or(rest.len()))
        }
        Some(_) if LONG_MARKS.iter().any(|mark| rest.starts_with(mark)) => (Kind::Mark, 2),
        Some(first) => (Kind::Mark, first.len_utf8()),
    };
    Lexeme { kind, text: &rest[..length], start }
}

/// The first symbol at or after `from` that is no comment.
pub fn scan_past_comments(text: &str, mut from: usize, brackets: Brackets) -> Lexeme<'_> {
    loop {
        match scan(text, from, brackets) {
            comment if comment.kind == Kind::Comment => from = comment.end(),
            lexeme => return lexeme,
        }
    }
}

impl Lexeme<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }
}

fn is_name_char(c: char) -> bool {
    unicode_ident::is_xid_continue(c)
}

fn block_comment(text: &str) -> Option<usize> {
    Some(text[2..].find("*/")? + 4)
}

/// The length of what `text` opens, if it is closed before any of `ends`.
fn quoted(text: &str, closer: u8, ends: &[u8]) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 1);
    loop {
        match *bytes.get(at)? {
            byte if ends.contains(&byte) => return None,
            b'\\' if !ends.contains(bytes.get(at + 1)?) => at += 2,
            byte if byte == closer => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// The length of a bracket of code in some other language, whose strings and comments hide closers.
/// As in ANTLR, a string may have several lines, and only braces hold comments.
fn code(text: &str, closer: u8) -> Option<usize> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 0, 0);
    loop {
        let next = bytes.get(at + 1);
        at += match *bytes.get(at)? {
            b'\\' => 2,
            b'/' if closer == b'}' && next == Some(&b'/') => text[at..].find('\n')?,
            b'/' if closer == b'}' && next == Some(&b'*') => block_comment(&text[at..])?,
            // The quote in `it's` or `&'a` opens no string that goes on to another line.
            b'\'' if is_in_word(bytes, at) => quoted(&text[at..], b'\'', LINE_ENDS).unwrap_or(1),
            quote @ (b'"' | b'\'') => quoted(&text[at..], quote, b"").unwrap_or(1),
            byte if byte == closer && depth == 1 => return Some(at + 1),
            byte => {
                depth += i32::from(byte == bytes[0]) - i32::from(byte == closer);
                1
            }
        };
    }
}

fn is_in_word(bytes: &[u8], quote: usize) -> bool {
    let before = bytes[quote - 1];
    (before.is_ascii_alphanumeric() || b"&<".contains(&before))
        && bytes.get(quote + 1).is_some_and(|after| after.is_ascii_alphabetic() || *after == b'_')
}
