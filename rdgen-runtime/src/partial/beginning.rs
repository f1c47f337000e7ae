//! The longest beginning of a text that is a sentence.

use alloc::vec::Vec;

use super::Partial;
use super::reading::Reading;

/// A tokenizer may read far ahead, so it gets this much of the text at first, and then ever more.
const FIRST_WINDOW: usize = 256;
/// How many ends are tried, of each of the two sorts.
const MAX_ENDS: usize = 16;

/// What `parse_prefix` returns: a tree, and where its text ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ParsedPrefix<T> {
    pub(crate) tree: T,
    pub(crate) end: End,
}

impl<T> ParsedPrefix<T> {
    /// The tree.
    #[must_use]
    pub fn tree(&self) -> T
    where
        T: Copy,
    {
        self.tree
    }

    /// The offset at which its last token ends.
    #[must_use]
    pub fn end(&self) -> usize {
        self.end.offset
    }

    /// Whether nothing follows it but white space and comments.
    #[must_use]
    pub fn is_last(&self) -> bool {
        self.end.is_last
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct End {
    pub offset: usize,
    /// How many tokens come before it.
    pub tokens: usize,
    is_last: bool,
}

impl End {
    pub fn of(source: &str) -> Self {
        Self { offset: source.len(), tokens: usize::MAX, is_last: true }
    }
}

impl Partial<'_, '_> {
    /// Where the network lets a sentence end in `source`, the last first.
    pub fn ends(&self, source: &str) -> Vec<End> {
        let mut length = if self.is_external() { source.len() } else { FIRST_WINDOW };
        let reading = loop {
            length = (length..source.len())
                .find(|&it| source.is_char_boundary(it))
                .unwrap_or(source.len());
            let reading = self.read(&source[..length], true);
            if length == source.len() || self.is_final(&source[..length], &reading) {
                break reading;
            }
            length = length.saturating_mul(4);
        };
        let Reading { accepted, refused, ends, .. } = &reading;
        let end = |tokens: usize| End {
            offset: accepted[..tokens].last().map_or(0, |(_, span)| span.end()),
            tokens,
            is_last: tokens == accepted.len() && refused.is_none(),
        };
        let mut found = Vec::new();
        if !self.is_external() {
            // What follows a token can change it, by a guard or by settling a tie. Without that, the
            // tokens after the last end may make a sentence too.
            let window = &source[..length];
            let is_sentence = |offset: usize| self.read(&source[..offset], true).is_sentence;
            if let Some(offset) = refused.map(|(_, span)| span.end()).filter(|&it| is_sentence(it))
            {
                let is_last =
                    self.tokens_before(window, length).iter().all(|it| it.1.end() <= offset);
                found.push(End {
                    offset,
                    tokens: accepted.len() + 1,
                    is_last: is_last && window == source,
                });
            }
            let later = (ends.last().map_or(0, |last| last + 1)..=accepted.len()).rev();
            found.extend(later.take(MAX_ENDS).map(end).filter(|it| is_sentence(it.offset)));
        }
        found.extend(ends.iter().rev().take(MAX_ENDS).map(|&tokens| end(tokens)));
        found
    }

    /// Whether some token of `text` cannot come, and no more text would change that.
    fn is_final(&self, text: &str, reading: &Reading) -> bool {
        reading.refused.is_some_and(|(_, span)| span.end() + self.lexemes.longest < text.len())
            && self.unclosed(text, reading).1.is_empty()
            && self.unfinished(text, reading).is_empty()
    }
}
