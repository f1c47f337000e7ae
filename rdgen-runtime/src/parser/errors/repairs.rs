//! Hands a failed parse to the search for repairs.

use alloc::vec::Vec;

use crate::lexicon::Bits;
use crate::parser::Parser;
use crate::repair::{self, Goal, Language, Lexer, Outcome, Task, Trust};
use crate::{Dispatch, Lexicon, Scanner, Span, TokenRules};

/// What the search needs to know of a parse, besides its tokens.
#[derive(Clone, Copy)]
pub(in crate::parser) struct Repairs<'a, K> {
    pub is_wanted: bool,
    /// The number of the rule that the input must be, if the caller has said so.
    pub start: Option<u32>,
    /// An interpreter's, in place of what [`Lexicon`] gives.
    pub lexer: Option<(&'a TokenRules<'a, K>, Lexer<'a>)>,
}

/// The failure of the functions.
pub(in crate::parser) struct Failure {
    found: (usize, Span),
    expected: Vec<usize>,
}

impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// Does not search for repairs after an error. Use it where many inputs are invalid, and only
    /// the verdict or the place matters.
    #[must_use]
    pub fn without_repairs(mut self) -> Self {
        self.repairs.is_wanted = false;
        self
    }

    /// Says which rule will be parsed, by its number. Otherwise the search for repairs works that
    /// out from the error.
    #[doc(hidden)]
    #[must_use]
    pub fn with_start(mut self, rule: u32) -> Self {
        self.repairs.start = Some(rule);
        self
    }

    /// Gives an interpreter's parser its rules for line ends, and its lexer.
    #[doc(hidden)]
    #[must_use]
    pub fn with_lexer(mut self, rules: &'a TokenRules<'a, K>, lexer: Lexer<'a>) -> Self {
        self.repairs.lexer = Some((rules, lexer));
        self
    }

    /// Calls `take` with each outcome of the search that fits the failure, and with its start rule,
    /// until that gives something. There are several only if the start rule is unknown.
    pub(in crate::parser) fn search<T>(
        &mut self,
        statements: Option<&[u32]>,
        take: &mut dyn FnMut(&mut Self, u32, Outcome) -> Option<T>,
    ) -> Option<T> {
        let entered = self.recogniser.as_ref().and_then(|recogniser| recogniser.start());
        let known = self.repairs.start.or(entered);
        let searches = self.repairs.is_wanted && !self.vocabulary.network.is_empty();
        let mut attempt = |p: &mut Self, start: u32, trust: Trust, failure: &Failure| {
            let goal = Goal::Explain { found: failure.found, expected: &failure.expected, trust };
            let outcome = p.repair(start, goal, statements)?;
            take(p, start, outcome)
        };
        // A replay would ask hooks in a later state, and a rejection would fit a wrong start rule.
        if self.has_conditions() {
            let start = known.unwrap_or(self.vocabulary.start);
            return searches
                .then(|| attempt(self, start, Trust::IgnoresConditions, &self.failure()))?;
        }
        if Self::MAY_HAVE_RECOGNISER && self.recogniser.is_some() {
            // The search finds the exact error too, and sooner.
            if let Some(start) = known.filter(|_| searches)
                && let Some(taken) = attempt(self, start, Trust::MayBeEarly, &self.failure())
            {
                return Some(taken);
            }
            self.locate_error();
        }
        searches.then_some(())?;
        let (failure, usual) = (self.failure(), known.unwrap_or(self.vocabulary.start));
        let others = (0..self.vocabulary.rules.len() as u32)
            .filter(|&rule| rule != usual && known.is_none());
        let trust = if self.has_forbidden { Trust::TestsPlace } else { Trust::TestsStart };
        let guesses = [usual].into_iter().chain(others).map(|rule| (rule, trust));
        guesses
            .chain([(usual, Trust::Exact)])
            .find_map(|(start, trust)| attempt(self, start, trust, &failure))
    }

    fn failure(&self) -> Failure {
        let (found, mut kinds) = self.farthest.unwrap_or((self.cursor(), self.expected));
        if self.refused_operator == Some(found.position()) {
            kinds.remove(found.kind.index());
        }
        let expected =
            (0..self.vocabulary.names.len()).filter(|&kind| kinds.contains(kind)).collect();
        Failure { found: (found.kind.index(), found.span), expected }
    }

    pub(in crate::parser) fn language(&self) -> Language<'a> {
        let own: Lexer<'_> = &|text: &str, offset: usize| {
            let mut scanner = Scanner::new(text);
            scanner.seek(Span::empty(offset.max(scanner.span().end())));
            (lex::<K>(&mut scanner).index(), scanner.span())
        };
        let (rules, lexer) = match self.repairs.lexer {
            Some((rules, lexer)) => (Some(rules), Some(lexer)),
            None => (K::RULES, (!K::EXTERNAL).then_some(own)),
        };
        Language::new(self.vocabulary, rules, lexer, self.cache)
    }

    pub(in crate::parser) fn repair(
        &mut self,
        start: u32,
        goal: Goal<'_>,
        statements: Option<&[u32]>,
    ) -> Option<Outcome> {
        self.reach_end();
        let language = self.language();
        let (source, mut scanner, mut end) = (&**self.source, Scanner::new(self.source), 0);
        let origin = self.origin;
        let mut tokens = |first: usize, batch: &mut [(usize, Span)]| {
            if first == 0 {
                (scanner, end) = (Scanner::new(source), 0);
            }
            for (index, token) in (first..).zip(batch) {
                let (kind, span) = match K::BUFFERED {
                    true => self.tokens.get(index),
                    false => (lex::<K>(&mut scanner), scanner.span()),
                };
                // The search takes the text between tokens.
                let span = if K::EXTERNAL { span.checked_after(end, source) } else { span };
                *token = (kind.index(), span);
                end = token.1.end();
            }
        };
        repair::run(&language, &mut tokens, Task { source, origin, start, goal, statements })
    }
}

/// One copy of the lexer for all that happens after an error.
#[inline(never)]
fn lex<K: Lexicon>(scanner: &mut Scanner<'_>) -> K {
    K::lex(scanner)
}
