//! Matching the lexemes of a grammar against a source.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

use crate::lexicon::{Form, Lexeme};
use crate::scanner::{NotedComment, Scan};
use crate::{Lexicon, Scanner, Span};

/// Runs the patterns of a grammar over one source. A generated lexer does so with a [`Scanner`].
pub trait Patterns<K> {
    /// The longest of all tokens, after skipping from the offset `from`.
    fn next_token(&mut self, from: usize) -> (K, Span);

    /// Where the `scan` of the lexeme with this index ends. `read` is its opener, or else empty.
    fn scan(&mut self, lexeme: usize, scan: Scan, read: Range<usize>) -> Option<usize>;

    /// The length of an `%external` token at the offset `from`, where no hook can say.
    fn stand_in(&mut self, _kind: K, _from: usize) -> Option<usize> {
        None
    }

    /// Prepares to read from the beginning, in `mode`.
    fn begin_in(&mut self, _mode: usize) {}

    /// Collects the comments that [`next_token`](Self::next_token) passes.
    fn keep_comments(&mut self) {}

    /// Gives those that were collected.
    fn take_comments(&mut self) -> Vec<NotedComment> {
        Vec::new()
    }

    /// See [`Scanner::unsettled`].
    fn unsettled(&self) -> usize;

    /// See [`Scanner::watch_modes`].
    fn watch_modes(&mut self) {}

    /// See [`Scanner::take_mode_changes`].
    fn take_mode_changes(&mut self) -> Vec<(u32, u64)>;
}

impl<K: Lexicon> Patterns<K> for Scanner<'_> {
    #[inline(always)]
    fn next_token(&mut self, from: usize) -> (K, Span) {
        self.resume_at(from..from);
        (K::lex(self), self.span())
    }

    #[inline]
    fn scan(&mut self, _: usize, scan: Scan, read: Range<usize>) -> Option<usize> {
        self.resume_at(read);
        self.attempt(scan).then(|| self.span().end())
    }

    fn begin_in(&mut self, mode: usize) {
        Scanner::begin_in(self, mode);
    }

    fn keep_comments(&mut self) {
        Scanner::keep_comments(self);
    }

    fn take_comments(&mut self) -> Vec<NotedComment> {
        Scanner::take_comments(self)
    }

    fn unsettled(&self) -> usize {
        Scanner::unsettled(self)
    }

    fn watch_modes(&mut self) {
        Scanner::watch_modes(self);
    }

    fn take_mode_changes(&mut self) -> Vec<(u32, u64)> {
        Scanner::take_mode_changes(self)
    }
}

/// A lexeme that matches, or whose opener does.
#[derive(Debug, Clone, Copy)]
pub(super) struct Match {
    pub lexeme: usize,
    pub end: usize,
    is_until: bool,
}

impl Match {
    pub fn ending_at(self, end: usize) -> Self {
        Self { end, ..self }
    }

    /// An `until` wins wherever its opener matches. Otherwise the longer match does.
    pub fn strength(self) -> (bool, usize) {
        (self.is_until, self.end)
    }
}

pub(super) struct Matcher<'a, K, P: Patterns<K>> {
    pub source: &'a str,
    pub patterns: P,
    pub lexemes: &'a [Lexeme<'a, K>],
    /// For each first byte that has been seen, its range of `candidates`.
    by_byte: Vec<Option<Range<usize>>>,
    candidates: Vec<usize>,
    /// The kinds that no more text can make longer.
    pub maximal: &'a [K],
    /// Where the first match begins that has reached the end of the source, and may have lost.
    pub unsettled: usize,
}

impl<'a, K: Lexicon, P: Patterns<K>> Matcher<'a, K, P> {
    pub fn new(source: &'a str, patterns: P, lexemes: &'a [Lexeme<'a, K>]) -> Self {
        let (by_byte, candidates, maximal) = Default::default();
        Self { source, patterns, lexemes, by_byte, candidates, maximal, unsettled: usize::MAX }
    }

    /// The numbers, for [`candidate`](Self::candidate), of the lexemes that may begin at `start`.
    #[inline]
    pub fn candidates_at(&mut self, start: usize) -> Range<usize> {
        let Some(&byte) = self.source.as_bytes().get(start) else { return 0..0 };
        match self.by_byte.get(usize::from(byte)) {
            Some(Some(known)) => known.clone(),
            _ => self.find_candidates(byte),
        }
    }

    #[cold]
    fn find_candidates(&mut self, byte: u8) -> Range<usize> {
        let (from, lexemes) = (self.candidates.len(), self.lexemes);
        self.candidates.extend((0..lexemes.len()).filter(|&it| lexemes[it].may_begin_with(byte)));
        self.by_byte.resize(256, None);
        self.by_byte[usize::from(byte)].insert(from..self.candidates.len()).clone()
    }

    #[inline]
    pub fn candidate(&self, number: usize) -> (usize, &'a Lexeme<'a, K>) {
        let index = self.candidates[number];
        (index, &self.lexemes[index])
    }

    #[inline]
    pub fn try_at(&mut self, lexeme: usize, start: usize) -> Option<Match> {
        let (own, rest) = (&self.lexemes[lexeme], &self.source.as_bytes()[start..]);
        let first = own.first.as_bytes();
        let end = match own.form {
            Form::Text if rest.starts_with(first) => start + first.len(),
            Form::Text => {
                if rest.len() < first.len() && first.starts_with(rest) {
                    self.note_unsettled(start);
                }
                return None;
            }
            Form::Run => start + rest.iter().take_while(|byte| first.contains(byte)).count(),
            Form::Pattern(scan) | Form::Until { opener: scan, .. } => {
                self.patterns.scan(lexeme, scan, start..start)?
            }
        };
        if end == self.source.len() && own.kind.is_some_and(|it| !self.maximal.contains(&it)) {
            self.note_unsettled(start);
        }
        Some(Match { lexeme, end, is_until: own.is_until() })
    }

    fn note_unsettled(&mut self, start: usize) {
        self.unsettled = self.unsettled.min(start);
    }

    /// The end of the whole match, unless it is an opener that never closes.
    pub fn finish(&mut self, start: usize, found: Match) -> Option<usize> {
        match self.lexemes[found.lexeme].form {
            Form::Until { rest, .. } => self.patterns.scan(found.lexeme, rest, start..found.end),
            Form::Text | Form::Run | Form::Pattern(_) => Some(found.end),
        }
    }

    /// The winner at `start` among the lexemes that are `wanted`.
    pub fn strongest(
        &mut self,
        start: usize,
        wanted: impl Fn(&Lexeme<'a, K>) -> bool,
    ) -> Option<Match> {
        let mut best: Option<Match> = None;
        for number in self.candidates_at(start) {
            let (index, lexeme) = self.candidate(number);
            if wanted(lexeme)
                && let Some(found) = self.try_at(index, start)
                && best.is_none_or(|best| found.strength() > best.strength())
            {
                best = Some(found);
            }
        }
        best
    }

    /// How a `token` fares against a `skip` with the same `start`.
    pub fn compare(&mut self, start: usize, token: Match, skip: Match) -> Ordering {
        if skip.end == self.source.len() {
            self.note_unsettled(start);
        }
        if !self.lexemes[token.lexeme].is_comment || token.is_until {
            return token.strength().cmp(&skip.strength());
        }
        // It makes no difference that the skip is an `until`, or takes the line end too.
        let end = self.finish(start, skip);
        if end == Some(self.source.len()) {
            self.note_unsettled(start);
        }
        match end.and_then(|end| self.source.get(token.end..end)) {
            // The skip is `/**/`, which only looks as if it opened the token.
            None if skip.is_until && end == Some(skip.end) => Ordering::Less,
            None => Ordering::Greater,
            Some(rest) if rest.trim_ascii_start().is_empty() => Ordering::Equal,
            Some(_) => Ordering::Less,
        }
    }

    /// The whole skip at the `start` of a line's text, unless a token is meant.
    pub fn skip_at_line_start(&mut self, start: usize) -> Option<Match> {
        if let Some(token) = self.strongest(start, |lexeme| lexeme.may_begin_line) {
            let skip = self.strongest(start, |lexeme| lexeme.kind.is_none())?;
            let is_word = self.lexemes[token.lexeme].is_word()
                && token.end - start > self.lexemes[skip.lexeme].opener;
            if is_word || self.compare(start, token, skip).is_ge() {
                return None;
            }
        }
        self.skip_at(start)
    }

    /// Matches the skips in a `gap` between tokens, and adds those that are comments.
    pub fn add_comments(&mut self, gap: Range<usize>, comments: &mut Vec<NotedComment>) {
        let is_blank = |text: &[u8]| text.iter().all(u8::is_ascii_whitespace);
        let mut position = gap.start;
        while !self.source.as_bytes().get(position..gap.end).is_none_or(is_blank)
            && let Some(skip) = self.skip_at(position)
        {
            let (text, rule) = (position..skip.end.min(gap.end), self.lexemes[skip.lexeme].rule);
            comments.extend(NotedComment::new(self.source, text, rule));
            position = skip.end;
        }
    }

    /// The whole skip at `start`.
    pub fn skip_at(&mut self, start: usize) -> Option<Match> {
        let found = self.strongest(start, |lexeme| lexeme.kind.is_none())?;
        Some(Match { end: self.finish(start, found)?, ..found })
    }
}
