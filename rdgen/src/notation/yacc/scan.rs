//! Cuts a yacc file into lexemes.

use super::code;
use crate::notation::syntax::{Piece, PieceKind};
use crate::source::{FileId, Location};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    /// `'a'`.
    Character,
    /// `"a"`.
    Text,
    /// `<type>`.
    Tag,
    /// `%name`.
    Directive,
    /// `%%`.
    Separator,
    /// In braces.
    Code,
    /// `%{ … %}`.
    Prologue,
    /// `%?{ … }`.
    Predicate,
    /// `[name]`.
    Label,
    /// `-> Type`, between the name of a rule and its colon.
    ResultType,
    Mark,
    /// It has all the rest of the text, or of the line.
    Unclosed(&'static str),
    End,
}

#[derive(Debug, Clone, Copy)]
pub struct Lexeme<'t> {
    pub kind: Kind,
    pub text: &'t str,
    pub at: Location,
}

impl Lexeme<'_> {
    pub fn is(&self, mark: &str) -> bool {
        matches!(self.kind, Kind::Mark | Kind::Directive) && self.text == mark
    }

    pub fn is_symbol(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Character | Kind::Text)
    }

    fn piece(&self) -> Piece {
        let kind = match self.kind {
            Kind::Word | Kind::Number | Kind::Label => PieceKind::Word,
            Kind::Character | Kind::Text => PieceKind::Literal,
            Kind::Directive => PieceKind::Directive,
            Kind::Separator | Kind::Mark => PieceKind::Mark,
            Kind::Unclosed(_) => PieceKind::Error,
            _ => PieceKind::Ignored,
        };
        Piece { kind, at: self.at }
    }
}

/// The lexemes up to the second `%%`, then [`Kind::End`]; and their pieces, with the comments.
pub fn scan(file: FileId, text: &str) -> (Vec<Lexeme<'_>>, Vec<Piece>) {
    let (mut lexemes, mut pieces) = (Vec::<Lexeme<'_>>::new(), Vec::new());
    let (mut end, mut separators) = (0, 0);
    loop {
        let start = text.len() - text[end..].trim_start().len();
        let rest = &text[start..];
        let is_comment =
            rest.starts_with("//") || (rest.starts_with("/*") && rest[2..].contains("*/"));
        if is_comment {
            end = code::opaque_end(text, start).unwrap_or(text.len());
            pieces.push(Piece { kind: PieceKind::Comment, at: Location { file, start, end } });
            continue;
        }
        let (mut kind, length) = next(text, start);
        separators += usize::from(kind == Kind::Separator);
        // Rules that were pasted without their declarations may still have the code after them.
        if kind == Kind::Separator && (separators == 2 || has_rule(&lexemes)) {
            kind = Kind::End;
        }
        end = start + length;
        let lexeme = Lexeme { kind, text: &text[start..end], at: Location { file, start, end } };
        lexemes.push(lexeme);
        if kind == Kind::End {
            return (lexemes, pieces);
        }
        pieces.push(lexeme.piece());
    }
}

fn has_rule(lexemes: &[Lexeme<'_>]) -> bool {
    let starts_rules = lexemes.first().is_some_and(|first| first.kind == Kind::Word);
    starts_rules && lexemes.iter().take(3).any(|it| it.is(":"))
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.' | '-')
}

/// The kind and the length of the lexeme at `start`.
fn next(text: &str, start: usize) -> (Kind, usize) {
    let rest = &text[start..];
    let line = &rest[..rest.find('\n').unwrap_or(rest.len())];
    let name = |from: usize| {
        let all = rest[from..].find(|c| !is_name_char(c)).map_or(rest.len(), |it| from + it);
        all - usize::from(all > from + 1 && rest.as_bytes()[all - 1..].starts_with(b"->"))
    };
    let closed = |kind: Kind, end: Option<usize>, what: &'static str| {
        end.map_or((Kind::Unclosed(what), rest.len()), |end| (kind, end - start))
    };
    let quoted = |kind: Kind| match code::quoted_length(line) {
        Some(length) => (kind, length),
        None => (Kind::Unclosed("quote"), line.len()),
    };
    let Some(first) = rest.chars().next() else { return (Kind::End, 0) };
    match rest.as_bytes() {
        [b'%', b'%', ..] => (Kind::Separator, 2),
        [b'%', b'{', ..] => closed(Kind::Prologue, code::prologue_end(text, start), "`%{`"),
        [b'%', b'?', b'{', ..] => {
            closed(Kind::Predicate, code::block_end(text, start + 2), "brace")
        }
        [b'%', b'<' | b'>' | b'=', ..] => (Kind::Directive, 2),
        [b'%', next, ..] if next.is_ascii_alphanumeric() => (Kind::Directive, name(1)),
        [b'{', ..] => closed(Kind::Code, code::block_end(text, start), "brace"),
        [b'/', b'*', ..] => (Kind::Unclosed("comment"), rest.len()),
        [b'\'', b'\'', b'\'', ..] => (Kind::Character, 3),
        [b'\'', ..] => quoted(Kind::Character),
        [b'"', ..] => quoted(Kind::Text),
        [b'<', ..] => tag_length(line).map_or((Kind::Mark, 1), |length| (Kind::Tag, length)),
        [b'[', ..] => {
            match line[1..].split_once(']').filter(|it| it.0.trim().chars().all(is_name_char)) {
                Some((label, _)) if !label.trim().is_empty() => (Kind::Label, label.len() + 2),
                _ => (Kind::Mark, 1),
            }
        }
        [b'-', b'>', ..] => colon(rest).map_or((Kind::Mark, 2), |end| (Kind::ResultType, end)),
        [b'0'..=b'9', ..] => (Kind::Number, name(0)),
        _ if is_name_char(first) && first != '-' => (Kind::Word, name(0)),
        _ => (Kind::Mark, first.len_utf8()),
    }
}

/// `<std::map<int, auto (*)() -> int>>`.
fn tag_length(line: &str) -> Option<usize> {
    let mut depth = 0_usize;
    line.char_indices().find_map(|(at, character)| {
        match character {
            '<' => depth += 1,
            '>' if !line[..at].ends_with('-') => depth -= 1,
            _ => {}
        }
        (depth == 0).then_some(at + 1)
    })
}

/// The first colon that is no half of a `::`, if it comes soon.
fn colon(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let is_single = |&at: &usize| {
        bytes[at] == b':' && bytes[at - 1] != b':' && bytes.get(at + 1) != Some(&b':')
    };
    (1..bytes.len().min(crate::notation::limits::LOOKAHEAD_BYTES)).find(is_single)
}

/// What stands between the quotes of `quoted`, with the escapes of C undone.
pub fn unescaped(quoted: &str) -> Option<String> {
    let (mut rest, mut text) = (&quoted[1..quoted.len() - 1], String::new());
    while let Some((before, after)) = rest.split_once('\\') {
        let (character, length) = escape(after)?;
        text.push_str(before);
        text.push(character);
        rest = &after[length..];
    }
    Some(text + rest)
}

/// The character that a backslash before `text` gives, and how many bytes of `text` that takes.
pub fn escape(text: &str) -> Option<(char, usize)> {
    let number = |from: usize, radix: u32, most: usize| {
        let digits = text[from..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let value = u32::from_str_radix(&text[from..from + digits], radix).ok()?;
        Some((char::from_u32(value)?, from + digits))
    };
    let first = text.chars().next()?;
    let named = "abfnrtv".find(first).map(|it| char::from(b"\x07\x08\x0C\n\r\t\x0B"[it]));
    match first {
        '0'..='7' => number(0, 8, 3),
        'x' => number(1, 16, 2),
        'u' => number(1, 16, 4),
        'U' => number(1, 16, 8),
        _ => Some((named.unwrap_or(first), first.len_utf8())),
    }
}
