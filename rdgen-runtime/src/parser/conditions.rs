//! Asks conditions and runs actions.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::externals::WINDOW;
use super::journal::{Journal, Subject};
use super::{Failed, Halt, Parser};
use crate::hash::Map;
use crate::recogniser::{Seeker, allowed_steps};
use crate::semantics::Form;
use crate::{Dispatch, Here, Lexicon, Semantics, Token, descend};

/// What a parse knows of its conditions and actions.
#[derive(Default)]
pub(super) struct Conditions<'a> {
    pub semantics: Option<&'a Semantics<'a>>,
    /// The last one that was asked. If the parse fails at its token, it is taken for the cause.
    pub asked: Option<Asked>,
    /// The message of the action that has failed.
    pub failure: Option<String>,
    /// The steps that it has taken to read tokens again after actions.
    pub read_again: u64,
    /// Present if the parse goes on after errors.
    pub journal: Option<Box<Journal>>,
    lookaheads: Option<Box<Lookaheads>>,
}

#[derive(Clone, Copy)]
pub(super) struct Asked {
    pub position: usize,
    pub subject: Subject,
    pub answer: bool,
}

#[derive(Default)]
struct Lookaheads {
    /// Those that are not searching.
    seekers: Vec<Seeker>,
    searching: usize,
    /// By a rule and a position, for lookaheads inside others. They would take exponential time.
    inner: Map<(u32, usize), bool>,
    steps: u64,
}

impl<'a> Conditions<'a> {
    #[inline]
    pub fn new(semantics: Option<&'a Semantics<'a>>) -> Self {
        Self { semantics, ..Self::default() }
    }

    pub fn begin_again(&mut self) {
        *self = Self { journal: self.journal.take(), ..Self::new(self.semantics) };
    }
}

/// # Methods for conditions and actions
impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// Keeps their code out of other parsers. An interpreter's tokens are external.
    pub(super) const MAY_HAVE_CONDITIONS: bool = K::SEMANTICS.is_some() || K::EXTERNAL;

    /// Whether the grammar has conditions or actions.
    #[inline(always)]
    pub(super) fn has_conditions(&self) -> bool {
        Self::MAY_HAVE_CONDITIONS && self.conditions.semantics.is_some()
    }

    /// Gives an interpreter's parser its conditions.
    #[doc(hidden)]
    #[must_use]
    pub fn with_semantics(mut self, semantics: Option<&'a Semantics<'a>>) -> Self {
        self.conditions = Conditions::new(semantics);
        self
    }

    /// Whether this `condition` holds at the current token.
    #[inline]
    pub fn holds(&mut self, condition: u32) -> bool {
        self.holds_at(0, condition)
    }

    /// The same at the token `distance` after the current one.
    #[inline]
    pub fn holds_at(&mut self, distance: usize, condition: u32) -> bool {
        let position = self.position_ahead(distance);
        let answer = self.evaluate(condition, position);
        self.conditions.asked =
            Some(Asked { position, subject: Subject::Condition(condition), answer });
        answer
    }

    /// Whether the current token has the text of the `earlier` one.
    #[inline]
    pub fn is_same(&mut self, earlier: Token<'_>) -> bool {
        self.is_same_at(0, earlier)
    }

    /// The same for the token `distance` after the current one.
    #[inline]
    pub fn is_same_at(&mut self, distance: usize, earlier: Token<'_>) -> bool {
        let position = self.position_ahead(distance);
        let (subject, is_same) =
            (Subject::Same(earlier.span()), self.token_text(position) == earlier.text());
        let answer = self.through_journal(subject, position, is_same);
        self.conditions.asked = Some(Asked { position, subject, answer });
        answer
    }

    /// Fails at the current token, because of the condition that was just tested.
    #[cold]
    #[must_use]
    pub fn rejected(&self) -> Failed {
        Failed(())
    }

    /// Runs this `action`.
    ///
    /// # Errors
    ///
    /// If its hook fails, which ends the parse.
    #[inline]
    pub fn act(&mut self, action: u32) -> Result<(), Failed> {
        let position = self.token_position();
        if self.conditions.semantics.is_some_and(|semantics| semantics.replays) {
            self.replay_to_action(position);
        }
        if self.halt.is_some() {
            return Err(Failed(()));
        }
        self.lookahead.forget_answers_of_hooks();
        if let Some(lookaheads) = &mut self.conditions.lookaheads {
            lookaheads.seekers.iter_mut().for_each(Seeker::forget);
            lookaheads.inner = Map::default();
        }
        let end = self.read_for_hook(position, 1);
        let here = Here::new(self.source, (&self.tokens, end), position);
        let (mut journal, previous) =
            (self.conditions.journal.as_mut().filter(|_| K::RECOVERS), || here.previous().span());
        if journal.as_mut().is_none_or(|journal| journal.admits(action, position, previous().end()))
            && let Err(message) = self.hooks.act(action, here)
        {
            let Some(journal) = journal else {
                (self.halt, self.conditions.failure) =
                    (Some(Halt::Action(previous())), Some(message));
                return Err(Failed(()));
            };
            journal.failures.push((previous(), message));
        }
        if Self::HAS_SCANNERS { self.forget_scans() } else { Ok(()) }
    }

    #[inline]
    fn through_journal(&mut self, subject: Subject, position: usize, answer: bool) -> bool {
        if !K::RECOVERS || self.conditions.journal.is_none() {
            return answer;
        }
        let token = self.token_at(position).1;
        self.journal().answer(subject, token, answer)
    }

    pub(super) fn journal(&mut self) -> &mut Journal {
        self.conditions.journal.get_or_insert_default()
    }

    /// Asks for a helper or the recogniser. Only at the current token can the answer make the functions fail.
    #[inline]
    pub(super) fn holds_ahead(&mut self, condition: u32, position: usize) -> bool {
        match position == self.token_position() {
            true => self.holds(condition),
            false => self.evaluate(condition, position),
        }
    }

    #[inline]
    pub(super) fn token_text(&mut self, position: usize) -> &'a str {
        let source: &'a str = self.source;
        source.get(self.token_at(position).1.range()).unwrap_or_default()
    }

    #[inline]
    fn position_ahead(&mut self, distance: usize) -> usize {
        (0..distance).fold(self.token_position(), |position, _| self.kind_at(position).1)
    }

    #[inline]
    fn evaluate(&mut self, condition: u32, position: usize) -> bool {
        let answer = self.true_answer(condition, position);
        self.through_journal(Subject::Condition(condition), position, answer)
    }

    #[inline]
    fn true_answer(&mut self, condition: u32, position: usize) -> bool {
        // The constant lets the compiler call the hook directly.
        let Some(semantics) = K::SEMANTICS.or(self.conditions.semantics) else { return false };
        let end = match semantics.conditions.get(condition as usize).map(|it| it.form) {
            Some(Form::Ahead(rule)) => {
                return self.begins_with((semantics.lookaheads, rule), position);
            }
            Some(Form::OnPlace) => self.read_for_hook(position, WINDOW),
            _ => self.kind_at(position).1,
        };
        self.hooks.holds(condition, Here::new(self.source, (&self.tokens, end), position))
    }

    #[inline(never)]
    fn begins_with(&mut self, (network, rule): (&[u32], u32), position: usize) -> bool {
        let own = self.conditions.lookaheads.get_or_insert_default();
        if let Some(&known) = own.inner.get(&(rule, position)) {
            return known;
        } else if own.searching > self.depth.limit {
            self.halt = self.halt.or(Some(Halt::TooDeep(self.depth.limit)));
        } else if own.steps > allowed_steps(self.source.len()) {
            self.halt = self.halt.or(Some(Halt::TooMuchLookahead(self.scanner.span())));
        }
        if self.halt.is_some() {
            return false;
        }
        let mut seeker = own.seekers.pop().unwrap_or_default();
        own.searching += 1;
        let (answer, steps) = descend(|| seeker.begins_with((network, rule), position, self));
        let own = self.conditions.lookaheads.get_or_insert_default();
        (own.searching, own.steps) = (own.searching - 1, own.steps + steps);
        own.seekers.push(seeker);
        own.inner.extend((own.searching > 0).then_some(((rule, position), answer)));
        answer
    }
}
