//! Finds what is wrong with a string or a comment that the lexer could not read.
//!
//! The lexer only says where it begins. Its pattern is not at hand, so the lexer is asked about
//! short texts instead: in `"a\qb"`, it reads `"a"` and `"b"`, but nothing that begins with `"\q`.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::language::Language;
use crate::Span;
use crate::error::Edit;
use crate::lexicon::{INVALID, UNCLOSED};

/// The longest escape, such as `\u{10ffff}`, in characters.
const MAX_ESCAPE: usize = 10;
/// How many bad characters of one string are mended.
const MAX_FAULTS: usize = 16;
/// A longer string counts as unclosed.
const MAX_BYTES: usize = 1 << 14;

const MAX_MISQUOTED: usize = 200;
/// The quotes that people write, with their closers.
const QUOTES: [(char, char); 5] = [('"', '"'), ('\'', '\''), ('`', '`'), ('“', '”'), ('‘', '’')];

pub struct BadToken {
    /// All of it, as far as the author seems to have meant it.
    pub span: Span,
    /// The token that the lexer has read at its start.
    pub opener: (usize, Span),
    /// The first bad character or escape, unless it only lacks its closer.
    pub fault: Option<Span>,
    /// Its kind after the edits. None if nothing is known to mend it, or if it is a comment.
    pub mended: Option<(usize, Vec<Edit>)>,
}

impl BadToken {
    /// Gives `None` if there is no lexer to ask.
    pub fn at(language: &Language<'_>, source: &str, opener: Span) -> Option<Self> {
        let quote = language.lexer.and(source.get(opener.range()))?;
        let rest = &source[opener.end()..];
        let spans_lines = || language.kind_of(&format!("{quote}\n{quote}")).is_some();
        let is_quote = matches!(quote, "\"" | "'" | "`") && !rest.starts_with(&quote.repeat(2));
        let whole = |end: usize| Span::new(opener.start(), opener.end() + end);
        if !is_quote {
            // As for any compiler, the rest of the input is inside it, unless no line end can be.
            let is_line = quote.len() > 1
                && language.kind_of(&format!("{quote}a{quote}")).is_some()
                && !spans_lines();
            let end = rest.find(['\n', '\r']).filter(|_| is_line).unwrap_or(rest.len());
            let span = whole(rest[..end].trim_end().len());
            return Some(Self { span, opener: (UNCLOSED, opener), fault: None, mended: None });
        }
        let inside = Inside { language, quote, start: opener.end(), rest };
        let (end, is_closed) = inside.end(spans_lines());
        let text = &rest[..end];
        let (mut faults, span) = (inside.faults(text), whole(end + usize::from(is_closed)));
        let mut fault = faults.first().map(Edit::span).filter(|_| is_closed);
        faults.extend((!is_closed).then(|| Edit::new(Span::empty(span.end()), quote.into())));
        let mut mended = inside.verified(span, faults);
        if is_closed && fault.is_none() {
            // Each character will do, so there are too many or too few, as in `'ab'`.
            let all = Span::new(opener.end(), opener.end() + end);
            mended = inside.verified(span, Vec::from([Edit::new(all, "a".into())]));
            fault = Some(span);
        }
        Some(Self { span, opener: (UNCLOSED, opener), fault, mended })
    }

    /// The string that the `invalid` text begins, if only its quotes are the wrong ones.
    pub fn misquoted(language: &Language<'_>, source: &str, invalid: Span) -> Option<Self> {
        let rest = source.get(invalid.start()..)?;
        let (opener, closer) = QUOTES.into_iter().find(|it| rest.starts_with(it.0))?;
        let inside = &rest[opener.len_utf8()..];
        let mut line =
            inside.char_indices().take(MAX_MISQUOTED).take_while(|it| !matches!(it.1, '\n' | '\r'));
        let text = &inside[..line.find(|it| it.1 == closer)?.0];
        let read = |quote: char| Some((language.kind_of(&format!("{quote}{text}{quote}"))?, quote));
        let (kind, quote) = ['"', '\''].into_iter().filter(|&it| it != opener).find_map(read)?;
        let first = Span::new(invalid.start(), invalid.start() + opener.len_utf8());
        let last =
            Span::new(first.end() + text.len(), first.end() + text.len() + closer.len_utf8());
        let edits = Vec::from([first, last].map(|span| Edit::new(span, quote.into())));
        let (span, opener) = (Span { end: last.end, ..first }, (INVALID, invalid));
        Some(Self { span, opener, fault: None, mended: Some((kind, edits)) })
    }

    /// What is wrong, unless it only lacks its closer.
    pub fn message(&self, source: &str, what: &str) -> Option<String> {
        let text = &source[self.fault?.range()];
        Some(match text.strip_prefix('\\') {
            _ if self.fault == Some(self.span) => {
                format!("this has too many or too few characters for {what}")
            }
            Some(rest) if !rest.contains(char::is_control) => {
                format!("invalid escape \\{rest} in {what}")
            }
            _ => format!("invalid character {text:?} in {what}"),
        })
    }
}

/// The text after a `quote`.
struct Inside<'i> {
    language: &'i Language<'i>,
    quote: &'i str,
    start: usize,
    rest: &'i str,
}

impl Inside<'_> {
    /// Where the string ends, and whether its closing quote stands there.
    fn end(&self, spans_lines: bool) -> (usize, bool) {
        let escapes = self.reads(&format!("\\{}", self.quote));
        let mut characters = self.rest.char_indices().take_while(|&(at, _)| at < MAX_BYTES);
        while let Some((at, character)) = characters.next() {
            match character {
                '\\' if escapes => _ = characters.next(),
                '\n' | '\r' if !spans_lines => break,
                _ if self.quote.starts_with(character) => return (at, true),
                _ => {}
            }
        }
        // In `print("abc);`, the quote belongs before the punctuation.
        let line = &self.rest[..self.rest.find(['\n', '\r']).unwrap_or(self.rest.len())];
        (line.trim_end_matches([')', ']', '}', ';', ',', ' ', '\t']).len(), false)
    }

    fn reads(&self, text: &str) -> bool {
        self.language.kind_of(&format!("{0}{text}{0}", self.quote)).is_some()
    }

    /// An edit for each bad character or escape in `text`.
    fn faults(&self, text: &str) -> Vec<Edit> {
        let (mut edits, mut at) = (Vec::new(), 0);
        let (mut is_plain, is_fine) = ([false; 128], self.reads(text));
        while !is_fine && at < text.len().min(MAX_BYTES) && edits.len() < MAX_FAULTS {
            let rest = &text[at..];
            let plain = is_plain.get_mut(usize::from(rest.as_bytes()[0]));
            let ends = rest.char_indices().map(|(offset, it)| offset + it.len_utf8());
            let read = match &plain {
                Some(true) => Some(1),
                _ => ends.clone().take(MAX_ESCAPE).find(|&end| self.reads(&rest[..end])),
            };
            plain.into_iter().for_each(|plain| *plain = read == Some(1));
            let bad = || ends.take(if rest.starts_with('\\') { 2 } else { 1 }).last();
            let length = read.or_else(bad).unwrap_or(rest.len());
            if read.is_none() {
                let span = Span::new(self.start + at, self.start + at + length);
                edits.push(Edit::new(span, self.escaped(&rest[..length])));
            }
            at += length;
        }
        edits
    }

    /// The `bad` text with an escape, or else nothing.
    fn escaped(&self, bad: &str) -> String {
        let code = bad.chars().next().map_or(0, u32::from);
        let choices = [bad.escape_default().collect(), format!("\\u{code:04x}")];
        choices.into_iter().find(|text: &String| self.reads(text)).unwrap_or_default()
    }

    fn verified(&self, span: Span, edits: Vec<Edit>) -> Option<(usize, Vec<Edit>)> {
        let (mut text, mut at) = (String::from(self.quote), 0);
        for edit in &edits {
            text.extend([&self.rest[at..edit.span().start() - self.start], edit.text()]);
            at = edit.span().end() - self.start;
        }
        text += &self.rest[at..span.end() - self.start];
        Some((self.language.kind_of(&text)?, edits))
    }
}
