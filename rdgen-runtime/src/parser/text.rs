//! The methods of grammars over characters.

use super::{Failed, Parser};
use crate::lexicon::{Bits, Kinds};
use crate::token::Source;
use crate::{Dispatch, Lexicon, Span, Token};

impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// All that has been consumed since the offset `start`, as one token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn text_from(&self, start: usize) -> Token<'a> {
        self.text_at(self.span_from(start))
    }

    /// The text in `span`, as one token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn text_at(&self, span: Span) -> Token<'a> {
        // An empty text is missing if recovery has inserted its last character.
        let is_missing = K::RECOVERS
            && span.is_empty()
            && self.previous_end == span.end
            && self.tokens.missing_at(self.taken.wrapping_sub(2)).is_some();
        Token::new(if is_missing { Source::MISSING } else { self.source }, span)
    }

    /// Consumes characters for as long as they are among `kinds`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn eat_while(&mut self, kinds: &(impl Kinds<K> + ?Sized)) {
        let set = kinds.mask();
        while set.contains(self.kind.index()) {
            if let Some(alphabet) = self.tokens.alphabet() {
                let is_in_set = |byte: &&u8| {
                    alphabet.kind_of_ascii(**byte).is_some_and(|kind| set.contains(kind.index()))
                };
                let Span { start, end } = self.scanner.span();
                let rest = self.source.as_bytes().get(end as usize..).unwrap_or_default();
                let more = rest.iter().take_while(is_in_set).count() as u32;
                self.scanner.seek(Span { start, end: end + more });
            }
            self.bump();
        }
        self.expected.add(&set);
    }

    /// The same, but no more than `limit` characters.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn eat_at_most(&mut self, limit: usize, kinds: &(impl Kinds<K> + ?Sized)) {
        for _ in 0..limit {
            if !self.at_any(kinds) {
                return;
            }
            self.bump();
        }
    }

    /// Consumes the characters of `text`.
    ///
    /// # Errors
    ///
    /// At the first that is not there.
    #[inline]
    pub fn spell(&mut self, text: &str) -> Result<(), Failed> {
        self.spell_as(text, |letter| [letter; 2])
    }

    /// The same, with ASCII letters in either case.
    ///
    /// # Errors
    ///
    /// At the first character that is not there.
    #[inline]
    pub fn spell_in_any_case(&mut self, text: &str) -> Result<(), Failed> {
        self.spell_as(text, |letter| [letter.to_ascii_lowercase(), letter.to_ascii_uppercase()])
    }

    #[inline]
    fn spell_as(&mut self, text: &str, cases: fn(char) -> [char; 2]) -> Result<(), Failed> {
        let alphabet = K::ALPHABET.ok_or(Failed(()))?;
        for letter in text.chars() {
            self.expect_any(&cases(letter).map(|case| alphabet.kind_of(case)))?;
        }
        Ok(())
    }
}
