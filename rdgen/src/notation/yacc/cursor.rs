//! A place among the lexemes of a yacc file.

use super::scan::{Kind, Lexeme};
use crate::diagnostic::Diagnostic;
use crate::notation::syntax::{between, fault};
use crate::source::Location;

pub type Parsed<T> = Result<T, Box<Diagnostic>>;

pub struct Cursor<'t> {
    /// The last is [`Kind::End`].
    lexemes: Vec<Lexeme<'t>>,
    place: usize,
}

impl<'t> Cursor<'t> {
    pub fn new(lexemes: Vec<Lexeme<'t>>) -> Self {
        Self { lexemes, place: 0 }
    }

    pub fn next(&self) -> Lexeme<'t> {
        self.ahead(0)
    }

    pub fn ahead(&self, distance: usize) -> Lexeme<'t> {
        self.lexemes[(self.place + distance).min(self.lexemes.len() - 1)]
    }

    pub fn bump(&mut self) -> Lexeme<'t> {
        let next = self.next();
        self.place += usize::from(next.kind != Kind::End);
        next
    }

    pub fn take(&mut self, kind: Kind) -> Option<Lexeme<'t>> {
        (self.next().kind == kind).then(|| self.bump())
    }

    pub fn eat(&mut self, mark: &str) -> bool {
        self.next().is(mark).then(|| self.bump()).is_some()
    }

    /// From `start` to the end of the last lexeme that was taken.
    pub fn since(&self, start: Location) -> Location {
        between(start, self.lexemes[self.place.saturating_sub(1)].at)
    }

    /// Whether a rule begins here. The semicolon before it is optional.
    pub fn at_head(&self) -> bool {
        let is_beside = |&it: &usize| matches!(self.ahead(it).kind, Kind::Label | Kind::ResultType);
        self.next().kind == Kind::Word
            && self.ahead(1 + (1..3).take_while(is_beside).count()).is(":")
    }

    /// The next symbol of a list or an alternative.
    pub fn symbol(&mut self) -> Option<Lexeme<'t>> {
        (self.next().is_symbol() && !self.at_head()).then(|| self.bump())
    }

    /// Whether a declaration or a rule begins here, or nothing is left.
    pub fn at_statement(&self) -> bool {
        use Kind::{Directive, End, Prologue, Separator};
        matches!(self.next().kind, Directive | End | Prologue | Separator) || self.at_head()
    }

    pub fn unexpected(&self, expected: &str) -> Box<Diagnostic> {
        let Lexeme { kind, text, at } = self.next();
        let opener =
            Location { end: at.start + text.chars().next().map_or(0, char::len_utf8), ..at };
        match kind {
            Kind::Unclosed(what) => fault(opener, format!("this {what} is never closed"), ""),
            Kind::End => fault(at, format!("expected {expected}"), "the rules end here"),
            Kind::Code | Kind::Prologue => {
                fault(opener, format!("expected {expected}"), "not code")
            }
            _ => fault(at, format!("expected {expected}"), "not this"),
        }
    }
}
