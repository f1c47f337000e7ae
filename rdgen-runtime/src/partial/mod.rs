//! Text that is not yet whole: what can come at a cursor, whether more could make it a sentence,
//! and how much of it is one.
//!
//! Which tokens can come is always asked of the network, and how text is cut always of the real
//! tokenizer. Two tables add what those two lack:
//!
//! | Table | Knows | Used by |
//! |---|---|---|
//! | `lexemes` | Which tokens a text may be the beginning of | `cursor`, `incomplete`, `beginning` |
//! | `rules` | The rules as written, before inlining and factoring | `chart`, for `complete` |
//!
//! Kinds of token are indices here, so that all this is compiled once and not for each parser.

mod beginning;
mod chart;
mod complete;
mod completion;
mod cursor;
pub mod format;
mod incomplete;
mod lexemes;
mod reading;
mod rules;

use alloc::vec::Vec;
use core::fmt;

pub use beginning::{End, ParsedPrefix};
pub use completion::{Completion, EnclosingRule};

use crate::Span;
use crate::recogniser::{Path, Paths};
use crate::repair::Language;
use lexemes::Lexemes;

/// Passes the kind and the span of each token of a text to a function, until that gives false.
pub type Tokenize<'t> = &'t dyn Fn(&str, &mut dyn FnMut(usize, Span) -> bool);

/// What `--complete` and `--prompt` add to a generated file.
#[derive(Clone, Copy)]
pub struct WrittenGrammar<'g> {
    lexemes: &'g [u32],
    texts: &'g [&'g str],
    rules: &'g [u32],
    names: &'g [&'g str],
    pub(crate) tokenize: Option<Tokenize<'g>>,
}

impl<'g> WrittenGrammar<'g> {
    /// The table of the tokens and skips, and a text of each.
    #[must_use]
    pub const fn new(lexemes: &'g [u32], texts: &'g [&'g str]) -> Self {
        Self { lexemes, texts, rules: &[], names: &[], tokenize: None }
    }

    /// Adds the table of the rules, and the names of those and of their labels.
    #[must_use]
    pub const fn rules(self, rules: &'g [u32], names: &'g [&'g str]) -> Self {
        Self { rules, names, ..self }
    }

    /// Adds an interpreter's tokenizer.
    #[doc(hidden)]
    #[must_use]
    pub const fn tokenizer(self, tokenize: Tokenize<'g>) -> Self {
        Self { tokenize: Some(tokenize), ..self }
    }
}

impl fmt::Debug for WrittenGrammar<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WrittenGrammar").finish_non_exhaustive()
    }
}

/// A grammar with its start rule and its tokenizer.
pub(crate) struct Partial<'p, 'g> {
    language: &'p Language<'p>,
    start: u32,
    tokenize: Tokenize<'p>,
    grammar: WrittenGrammar<'g>,
    lexemes: Lexemes<'g>,
}

impl<'p, 'g> Partial<'p, 'g> {
    pub fn new(
        language: &'p Language<'p>,
        start: u32,
        tokenize: Tokenize<'p>,
        grammar: WrittenGrammar<'g>,
    ) -> Self {
        let lexemes = Lexemes::new(grammar.lexemes, grammar.texts);
        Self { language, start, tokenize, grammar, lexemes }
    }

    /// Whether the program has given the tokens, so that no other text can be cut.
    fn is_external(&self) -> bool {
        self.language.lexer.is_none()
    }

    /// The search for repairs only guesses this.
    fn is_over_characters(&self) -> bool {
        self.lexemes.all.first().is_some_and(|lexeme| lexeme.is(format::CHARACTER))
    }

    fn is_line_end(&self, kind: usize) -> bool {
        [self.language.line_end, self.language.indent.map(|it| it[0])].contains(&Some(kind))
    }

    /// The tokens of `text` that begin before the offset `end`.
    fn tokens_before(&self, text: &str, end: usize) -> Vec<(usize, Span)> {
        let mut tokens = Vec::new();
        (self.tokenize)(text, &mut |kind, span| {
            let is_before = span.start() < end || span.end() <= end;
            tokens.extend(is_before.then_some((kind, span)));
            is_before
        });
        tokens
    }

    /// Calls `follow` with the path at the start of the input, and again if the work of earlier
    /// parses has helped to spend the budget.
    fn with_paths<T>(&self, mut follow: impl FnMut(&mut Paths<'_>, Path) -> T) -> T {
        loop {
            let mut paths = Paths::new(self.language.network, &self.language.openers);
            let start = paths.start(self.start);
            let outcome = follow(&mut paths, start);
            if !paths.is_stale() {
                return outcome;
            }
        }
    }
}

/// The path after one more token of the input. Other paths may be forgotten.
#[inline]
fn advance(paths: &mut Paths<'_>, path: &mut Path, kind: usize) -> bool {
    if paths.is_full() {
        *path = paths.keep_only(*path);
    }
    paths.allow_for(1);
    paths.after(*path, kind).map(|next| *path = next).is_some()
}
