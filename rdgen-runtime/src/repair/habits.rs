//! Mistakes that are known from the habits of many languages: a comment that never closes, the
//! comments and operators of another language, and an `else` without its `if`.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::change::Change;
use super::language::{Class, Language};
use super::search::Search;
use crate::Span;
use crate::error::wording::{quote, unclosed};
use crate::error::{Edit, Repair};
use crate::lexicon::{END, INVALID};

const BLOCK_COMMENTS: [(&str, &str); 4] =
    [("/*", "*/"), ("(*", "*)"), ("{-", "-}"), ("<!--", "-->")];
const LINE_COMMENTS: [&str; 3] = ["//", "#", "--"];
const OPERATORS: [&str; 11] = ["+=", "-=", "*=", "/=", "%=", "++", "--", "**", "->", "=>", "?."];
/// Keywords that go on with a construct, and those that begin it.
const SEQUELS: [(&str, &str); 7] = [
    ("else", "if"),
    ("elif", "if"),
    ("elseif", "if"),
    ("catch", "try"),
    ("except", "try"),
    ("finally", "try"),
    ("case", "switch"),
];
/// How many tokens of such a text the parser may have read.
const MAX_READ: usize = 2;

pub struct Diagnosis {
    pub place: Span,
    pub message: String,
    pub repairs: Vec<Repair>,
    /// How to go on, unless that is left to the search.
    pub change: Option<Change>,
}

/// The message for a keyword of this `kind` that stands alone, if it is known what it belongs to.
pub fn lone_sequel(language: &Language<'_>, kind: usize) -> Option<String> {
    let (_, head) =
        SEQUELS.into_iter().find(|it| it.0.eq_ignore_ascii_case(language.tokens[kind].text))?;
    let head = language
        .tokens
        .iter()
        .position(|it| it.class == Class::Keyword && it.text.eq_ignore_ascii_case(head))?;
    Some(format!("{} without a matching {}", language.words.word(kind), language.words.word(head)))
}

impl Search<'_, '_> {
    pub fn diagnose(&mut self) -> Option<Diagnosis> {
        let first = self.error.saturating_sub(MAX_READ).max(self.history.frontier);
        self.history.language.lexer.filter(|_| self.history.language.skips_space)?;
        (first..=self.error).find_map(|at| {
            let (item, source) = (self.item(at), self.history.source);
            let (kind, rest) = (item.kind(), &source[item.span.start()..]);
            let is_sign =
                matches!(self.history.language.class(kind), Class::Symbol | Class::Opener);
            (is_sign || kind == INVALID).then_some(())?;
            let found = self.unclosed_comment(at, rest).or_else(|| self.foreign_comment(at, rest));
            found.or_else(|| self.foreign_operator(at, rest))
        })
    }

    /// Whether the lexer skips all of `text`.
    fn is_skipped(&self, text: &str) -> bool {
        self.history.language.lexer.is_some_and(|lexer| lexer(text, 0).0 == END)
    }

    /// The span of `sign` at the item `at`, if the offending token is a part of it or follows it.
    fn span_of(&mut self, at: usize, sign: &str) -> Option<Span> {
        let start = self.item(at).span.start();
        let (span, before) = (Span::new(start, start + sign.len()), self.error.max(at + 1) - 1);
        (self.item(before).span.start() < span.end()).then_some(span)
    }

    /// The lexer of an ANTLR grammar reads the opener of such a comment as other tokens.
    fn unclosed_comment(&mut self, at: usize, rest: &str) -> Option<Diagnosis> {
        let (opener, closer) = BLOCK_COMMENTS.into_iter().find(|it| rest.starts_with(it.0))?;
        let is_comment = self.is_skipped(&format!("{opener} a {closer}"));
        (is_comment && !rest[opener.len()..].contains(closer)).then_some(())?;
        let (place, change) = (self.span_of(at, opener)?, self.give_up(at));
        Some(Diagnosis { place, message: unclosed(opener), repairs: Vec::new(), change })
    }

    fn foreign_comment(&mut self, at: usize, rest: &str) -> Option<Diagnosis> {
        let marker = LINE_COMMENTS.into_iter().find(|marker| rest.starts_with(marker))?;
        let place = self.span_of(at, marker)?;
        // Where it is an operator, the parser takes it and what follows it.
        let words = rest[marker.len()..]
            .strip_prefix(' ')
            .filter(|_| self.item(self.error).span.start < place.end)?;
        words.starts_with(char::is_alphabetic).then_some(())?;
        let own = LINE_COMMENTS.into_iter().find(|own| self.is_skipped(&format!("{own} a b\n")));
        let own = own.filter(|&own| own != marker)?;
        let change = Change::new(at, self.history.line_end(at) - at, &[]);
        let change = self.past_error(&change).map(|_| change.owned())?;
        let [old, new] = [marker, own].map(quote);
        let repair = Repair::new(
            format!("replace {old} with {new}"),
            Vec::from([Edit::new(place, own.into())]),
        );
        let message = format!("a comment begins with {new}, not with {old}");
        Some(Diagnosis { place, message, repairs: Vec::from([repair]), change: Some(change) })
    }

    /// To remove a half of `+=` would parse, but mean something else.
    fn foreign_operator(&mut self, at: usize, rest: &str) -> Option<Diagnosis> {
        let operator = OPERATORS.into_iter().find(|operator| rest.starts_with(operator))?;
        let place = self.span_of(at, operator)?;
        let mut slips = Vec::new();
        self.item(at + 2);
        self.history.add_slips(at, 2, &mut slips);
        let is_split =
            self.item(at).span.end < place.end && self.item(at + 1).span.end == place.end;
        (is_split && slips.is_empty()).then_some(())?;
        let message = format!("this language has no operator {}", quote(operator));
        Some(Diagnosis { place, message, repairs: Vec::new(), change: None })
    }
}
