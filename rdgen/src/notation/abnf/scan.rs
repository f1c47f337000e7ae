//! ABNF text to lexemes. Scanning never fails: a mistake becomes a lexeme.

use crate::notation::syntax::{ItemKind, Piece, PieceKind, escaped};
use crate::source::{FileId, Location};

#[derive(Debug, Clone)]
pub enum Kind {
    Name,
    /// `=`.
    Defines,
    /// `=/`.
    Extends,
    Mark(char),
    /// `2`, `*` or `1*4`.
    Repeat {
        min: usize,
        max: Option<usize>,
    },
    /// HTTP's `#` or `1#4`.
    List {
        min: usize,
        max: Option<usize>,
    },
    /// `"text"`, `%s"text"` or `%i"text"`.
    Quoted(ItemKind),
    /// `%x41`, `%x41-5A` or `%d13.10`.
    Numeric(ItemKind),
    /// `<words>`.
    Prose,
    /// A whole line of rdgen's own, such as `%start uri`.
    Directive,
    Mistake(&'static str),
}

#[derive(Debug, Clone)]
pub struct Lexeme {
    pub kind: Kind,
    pub at: Location,
    /// Its column, if it begins a line.
    pub indent: Option<usize>,
}

impl Lexeme {
    pub fn is_any(&self, marks: &str) -> bool {
        matches!(self.kind, Kind::Mark(mark) if marks.contains(mark))
    }

    pub fn piece(&self) -> Piece {
        let kind = match self.kind {
            Kind::Name => PieceKind::Word,
            Kind::Defines | Kind::Extends | Kind::Mark(_) => PieceKind::Mark,
            Kind::Repeat { .. } | Kind::List { .. } => PieceKind::Mark,
            Kind::Numeric(ItemKind::Class(_)) => PieceKind::Pattern,
            Kind::Quoted(_) | Kind::Numeric(_) => PieceKind::Literal,
            Kind::Prose => PieceKind::Prose,
            Kind::Directive => PieceKind::Directive,
            Kind::Mistake(_) => PieceKind::Error,
        };
        Piece { kind, at: self.at }
    }
}

/// The lexemes, and the comments and page breaks between them.
pub fn scan(file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Piece>) {
    let (mut lexemes, mut trivia, mut line_start) = (Vec::new(), Vec::new(), 0);
    for line in text.split(['\n', '\r']) {
        let line_end = line_start + line.len();
        let mut rest = line.trim();
        let end_of_text = line_start + line.trim_end().len();
        let margin = &line[..line.len() - line.trim_start().len()];
        let mut indent = Some(margin.chars().fold(0, next_column));
        while let Some(first) = rest.chars().next() {
            let start = end_of_text - rest.len();
            let at = |length| Location { file, start, end: start + length };
            if first == ';' || (indent.is_some() && is_page_decoration(rest)) {
                let kind = if first == ';' { PieceKind::Comment } else { PieceKind::Ignored };
                trivia.push(Piece { kind, at: at(rest.len()) });
                break;
            }
            let (kind, length) = match indent.is_some() && is_directive(rest) {
                true => (Kind::Directive, before_comment(rest).len()),
                false => lexeme(first, rest),
            };
            lexemes.push(Lexeme { kind, at: at(length), indent: indent.take() });
            rest = rest[length..].trim_start();
        }
        line_start = line_end + 1;
    }
    (lexemes, trivia)
}

fn next_column(column: usize, space: char) -> usize {
    match space {
        '\t' => (column + 1).next_multiple_of(8),
        '\x0C' => column,
        _ => column + 1,
    }
}

/// What a page of an RFC, or of Markdown, prints around a grammar.
fn is_page_decoration(line: &str) -> bool {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit());
    // A rule, or a comment after one, may end as a footer does.
    let is_plain = !line.contains([';', '=']);
    let page =
        line.strip_suffix(']').filter(|_| is_plain).and_then(|line| line.rsplit_once("[Page "));
    let words: Vec<&str> = line.split_whitespace().collect();
    let is_header = match words[..] {
        ["RFC", number, .., year] => is_number(number) && is_number(year),
        ["Internet-Draft", .., year] => is_plain && is_number(year),
        _ => false,
    };
    is_header
        || page.is_some_and(|(_, number)| is_number(number))
        || ["```", "~~~", "<CODE BEGINS>", "<CODE ENDS>"].iter().any(|it| line.starts_with(it))
}

/// No value has a letter past `f` after its base.
fn is_directive(line: &str) -> bool {
    let Some(after) = line.strip_prefix('%') else { return false };
    let word = &after[..run(after, |c| c.is_ascii_alphabetic())];
    word.chars().skip(1).any(|c| !c.is_ascii_hexdigit())
}

/// A directive without the `;` comment that may follow it.
fn before_comment(line: &str) -> &str {
    let mut quote = None;
    let comment = line.char_indices().find(|&(_, c)| {
        match quote {
            None if "\"'/".contains(c) => quote = Some(c),
            Some(open) if open == c => quote = None,
            _ => {}
        }
        c == ';' && quote.is_none()
    });
    comment.map_or(line, |(at, _)| line[..at].trim_end())
}

fn run(text: &str, fits: impl Fn(char) -> bool) -> usize {
    text.find(|c| !fits(c)).unwrap_or(text.len())
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic()) && text.chars().all(continues_name)
}

/// RFC 5234 has no `_`, but published grammars do.
fn continues_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '-' || c == '_'
}

fn lexeme(first: char, rest: &str) -> (Kind, usize) {
    match first {
        'A'..='Z' | 'a'..='z' => (Kind::Name, run(rest, continues_name)),
        '=' if rest.starts_with("=/") => (Kind::Extends, 2),
        '=' => (Kind::Defines, 1),
        '0'..='9' | '*' | '#' => repeat(rest),
        '"' => quoted(rest, 0, false),
        '%' => match rest.as_bytes().get(1).map(u8::to_ascii_lowercase) {
            Some(b's') if rest[2..].starts_with('"') => quoted(rest, 2, true),
            Some(b'i') if rest[2..].starts_with('"') => quoted(rest, 2, false),
            Some(b'x') => numeric(rest, 16),
            Some(b'd') => numeric(rest, 10),
            Some(b'b') => numeric(rest, 2),
            _ => {
                (Kind::Mistake("`%` begins `%x41`, `%d65`, `%b1000001`, `%s\"…\"` or `%i\"…\"`"), 1)
            }
        },
        '<' => match rest.find('>') {
            Some(end) => (Kind::Prose, end + 1),
            None => (Kind::Mistake("this `<` is not closed on its line"), rest.len()),
        },
        _ => (Kind::Mark(first), first.len_utf8()),
    }
}

fn repeat(rest: &str) -> (Kind, usize) {
    let text = &rest[..run(rest, |c| c.is_ascii_digit() || c == '*' || c == '#')];
    let count = |digits: &str| (!digits.is_empty()).then(|| digits.parse::<u32>()).transpose();
    let (min, max) = text.split_once(['*', '#']).unwrap_or((text, text));
    let kind = match (count(min), count(max)) {
        (Ok(Some(min)), Ok(Some(max))) if min > max => Kind::Mistake("this count runs backwards"),
        (Ok(min), Ok(max)) => {
            let (min, max) = (min.unwrap_or(0) as usize, max.map(|max| max as usize));
            if text.contains('#') { Kind::List { min, max } } else { Kind::Repeat { min, max } }
        }
        _ => Kind::Mistake("this is no count that rdgen can hold, such as `2`, `1*` or `1*4`"),
    };
    (kind, text.len())
}

/// A string has no escapes.
fn quoted(rest: &str, prefix: usize, keeps_case: bool) -> (Kind, usize) {
    let Some((text, _)) = rest[prefix + 1..].split_once('"') else {
        return (Kind::Mistake("this string is never closed"), rest.len());
    };
    let item = match keeps_case || !text.contains(|c: char| c.is_ascii_alphabetic()) {
        true => ItemKind::Literal(text.to_owned()),
        false => ItemKind::AnyCase(text.to_owned()),
    };
    (Kind::Quoted(item), prefix + text.len() + 2)
}

fn numeric(rest: &str, radix: u32) -> (Kind, usize) {
    let text = &rest[2..2 + run(&rest[2..], |c| c.is_ascii_alphanumeric() || ".-".contains(c))];
    (value(text, radix).map_or_else(Kind::Mistake, Kind::Numeric), text.len() + 2)
}

fn value(text: &str, radix: u32) -> Result<ItemKind, &'static str> {
    const NO_CHARACTER: &str = "no character has this code";
    let code = |digits: &str| match digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix))
    {
        true => Err("a value is written `%x41`, `%x41-5A` or `%x0D.0A`, in the digits of its base"),
        false => Ok(u32::from_str_radix(digits, radix).unwrap_or(u32::MAX)),
    };
    let Some((first, last)) = text.split_once('-') else {
        let chars = text.split('.').map(|digits| char::from_u32(code(digits)?).ok_or(NO_CHARACTER));
        return chars.collect::<Result<_, _>>().map(ItemKind::Literal);
    };
    let (first, last) = (code(first)?, code(last)?);
    if first > last {
        return Err("this range runs backwards");
    }
    // Text holds no surrogates, so a range keeps the characters that it has.
    let mut chars = (first..=last.min(char::MAX as u32)).filter_map(char::from_u32);
    let first = chars.next().ok_or(NO_CHARACTER)?;
    Ok(match chars.next_back() {
        Some(last) => ItemKind::Class(format!("[{}-{}]", escaped(first), escaped(last))),
        None => ItemKind::Literal(first.to_string()),
    })
}
