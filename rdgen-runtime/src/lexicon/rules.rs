//! What a grammar says about its tokens, beyond their patterns.

use super::{Lexeme, Lexicon};

/// How to cut a source into tokens, where the longest match alone does not say.
#[derive(Debug, Clone, Copy)]
pub struct TokenRules<'r, K> {
    pub(crate) invalid: K,
    pub(crate) unclosed: K,
    pub(crate) lexemes: &'r [Lexeme<'r, K>],
    pub(crate) network: &'r [u32],
    pub(crate) openers: &'r [K],
    /// None stands for every place.
    pub(crate) contested: Option<&'r [K]>,
    pub(crate) tight: &'r [(K, K)],
    pub(crate) line_end: Option<(K, &'r [K])>,
    pub(crate) omit: Option<(K, &'r [K])>,
    pub(crate) indent: Option<[K; 3]>,
    pub(crate) brackets: &'r [(K, K)],
    pub(crate) lone_return: bool,
    pub(crate) externals: &'r [K],
    pub(crate) before_externals: &'r [K],
}

impl<'r, K: Lexicon> TokenRules<'r, K> {
    /// Rules that take the longest match, with the kinds for text that is no token and for an
    /// opener that never closes.
    #[must_use]
    pub const fn new(invalid: K, unclosed: K) -> Self {
        Self {
            invalid,
            unclosed,
            lexemes: &[],
            network: &[],
            openers: &[],
            contested: Some(&[]),
            tight: &[],
            line_end: None,
            omit: None,
            indent: None,
            brackets: &[],
            lone_return: false,
            externals: &[],
            before_externals: &[],
        }
    }

    /// Lists the tokens and skips, in the order in which they are preferred.
    #[must_use]
    pub const fn lexemes(self, lexemes: &'r [Lexeme<'r, K>]) -> Self {
        Self { lexemes, ..self }
    }

    /// Gives the recogniser's copy of the grammar, which says what can come at a place. It
    /// says so faster if it knows the `openers` of nested parts.
    #[must_use]
    pub const fn network(self, network: &'r [u32], openers: &'r [K]) -> Self {
        Self { network, openers, ..self }
    }

    /// Asks what can come wherever the longest of all tokens is one of `kinds`.
    #[must_use]
    pub const fn contested(self, kinds: &'r [K]) -> Self {
        Self { contested: Some(kinds), ..self }
    }

    /// Asks what can come at every place.
    #[must_use]
    pub const fn contested_everywhere(self) -> Self {
        Self { contested: None, ..self }
    }

    /// Pairs tokens with the kinds that they have at a place where nothing may be skipped. A token
    /// that stands at no other place is paired with itself.
    #[must_use]
    pub const fn tight(self, tight: &'r [(K, K)]) -> Self {
        Self { tight, ..self }
    }

    /// Lets a line end, or the end of the input, count as a `kind` when it comes `after` these.
    #[must_use]
    pub const fn line_end(self, kind: K, after: &'r [K]) -> Self {
        Self { line_end: Some((kind, after)), ..self }
    }

    /// Lets a `kind` be left out `before` these.
    #[must_use]
    pub const fn omit(self, kind: K, before: &'r [K]) -> Self {
        Self { omit: Some((kind, before)), ..self }
    }

    /// Makes tokens of the end of each line, and of each change in indentation.
    #[must_use]
    pub const fn indent(self, newline: K, indent: K, dedent: K) -> Self {
        Self { indent: Some([newline, indent, dedent]), ..self }
    }

    /// Lets line ends between these pairs count for nothing.
    #[must_use]
    pub const fn brackets(self, brackets: &'r [(K, K)]) -> Self {
        Self { brackets, ..self }
    }

    /// Lets a carriage return end a line even if no line feed follows.
    #[must_use]
    pub const fn lone_return(self) -> Self {
        Self { lone_return: true, ..self }
    }

    /// Has hooks scan these `kinds`, the earlier ones first. They can only come `after` these, among
    /// which the end stands for the start. That takes a [`network`](Self::network), and the
    /// [`lexemes`](Self::lexemes) that are skipped.
    #[must_use]
    pub const fn external(self, kinds: &'r [K], after: &'r [K]) -> Self {
        Self { externals: kinds, before_externals: after, ..self }
    }

    /// Whether the grammar can prefer another token to the longest one.
    pub(crate) fn is_contested(&self) -> bool {
        self.contested.is_none_or(|kinds| !kinds.is_empty())
    }

    /// Whether a line end can be a token.
    pub(crate) fn has_lines(&self) -> bool {
        self.line_end.is_some() || self.indent.is_some()
    }
}
