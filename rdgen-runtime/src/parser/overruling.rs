//! Going on after errors, in a grammar with conditions or actions.
//!
//! The search for repairs takes every condition to hold. So the functions may fail even on the tokens
//! that it has mended. One of the last answers is then overruled, as a C compiler takes an unknown
//! name for a type, and they read the tokens again.

use alloc::vec::Vec;

use super::journal::{Pass, Question};
use super::{Failed, Parser, Recovered};
use crate::repair::{Goal, Outcome, Repaired};
use crate::{Dispatch, ErrorKind, Lexicon, ParseError, Span};

/// The input is read again until that makes so many bytes, and in any case so many times.
const MAX_BYTES: usize = 1 << 23;
const MIN_PASSES: usize = 8;

type Rule<'r, P, T> = &'r mut dyn FnMut(&mut P) -> Result<T, Failed>;

/// A pass that has not reached the end.
struct Failure {
    position: usize,
    /// None if it may not be the input's fault.
    error: Option<ParseError>,
    suspects: Vec<Question>,
}

impl<'a, K: Lexicon, M: Default, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// The parse has begun, and has read nothing.
    pub(super) fn recover_with_conditions<T>(
        &mut self,
        statements: &[u32],
        rule: Rule<'_, Self, T>,
    ) -> Recovered<T> {
        self.conditions.journal = Some(Default::default());
        self.repairs.is_wanted = true;
        let start = self.repairs.start.unwrap_or(self.vocabulary.start);
        let mut recovered = Recovered { tree: None, errors: Vec::new(), skipped: Vec::new() };
        let search = |p: &mut Self| p.search(Some(statements), &mut |_, _, outcome| Some(outcome));
        let acts = self.conditions.semantics.is_some_and(|semantics| semantics.acts);
        // Scanners may need the actions that an error keeps from running.
        let knows_tokens = !(acts && Self::HAS_SCANNERS);
        // An action cannot be taken back, so it waits until the path is known.
        let mut outcome = if acts && knows_tokens { search(self) } else { None };
        if outcome.is_none() {
            recovered.tree = self.parse_to_end(&mut *rule);
            if recovered.tree.is_none() && self.halt.is_none() && knows_tokens {
                self.note_failure();
                let unchanged = |p: &mut Self| p.repair(start, Goal::CutAt(usize::MAX), Some(&[]));
                // With actions, the search has already been made.
                outcome = if acts { None } else { search(self) }.or_else(|| unchanged(self));
            }
            recovered.errors.extend(recovered.tree.is_none().then(|| self.first_error()));
        }
        if let Some(Outcome { errors, repaired }) = outcome {
            let known = recovered.errors.first().map(|first| first.span().start());
            recovered
                .errors
                .extend(errors.into_iter().filter(|it| Some(it.span().start()) > known));
            if let Some(repaired) = repaired {
                self.parse_overruling(&repaired, (false, &mut recovered), rule);
            }
        }
        let end = recovered.errors.iter().map(|it| it.span().start()).max().unwrap_or(0);
        let before_cuts = self.journal().failures.len();
        for cut in Self::cuts(end) {
            if recovered.tree.is_none()
                && let Some(Outcome { repaired: Some(repaired), .. }) =
                    self.repair(start, Goal::CutAt(cut), Some(&[]))
            {
                self.parse_overruling(&repaired, (true, &mut recovered), rule);
            }
        }
        let (mut lines, failures) =
            (self.line_counter(), core::mem::take(&mut self.journal().failures));
        for (index, (span, message)) in failures.into_iter().enumerate() {
            // The tokens that complete a text which was cut short are not the input's fault.
            if index >= before_cuts && span.is_empty() {
                continue;
            }
            let error =
                ParseError::new(ErrorKind::Rejected, message, self.source, span, &mut lines);
            insert_in_order(&mut recovered.errors, error);
        }
        recovered
    }

    /// Adds the errors of conditions to `recovered`, and the tree if there is one. Tokens that are
    /// `cut` short give no errors, and run actions only if none has run.
    fn parse_overruling<T>(
        &mut self,
        repaired: &Repaired,
        (is_cut, recovered): (bool, &mut Recovered<T>),
        rule: Rule<'_, Self, T>,
    ) {
        let is_dry = is_cut && self.journal().has_acted();
        let mut passes = MIN_PASSES.max(MAX_BYTES / (self.source.len() + 1024));
        let mut pass = |p: &mut Self, trial: Option<usize>| {
            passes = passes.checked_sub(1)?;
            p.journal().pass = Pass::new(trial, is_dry);
            Some(p.parse_once(repaired, rule))
        };
        let mut outcome = pass(self, None);
        while let Some(Err(Failure { position, error, suspects })) = outcome {
            outcome = None;
            let mut cause = None;
            for &suspect in suspects.iter().rev() {
                if self.journal().overruled.contains(&suspect) {
                    continue;
                }
                self.journal().overruled.push(suspect);
                let Some(trial) = pass(self, Some(position)) else { break };
                if trial.as_ref().err().is_none_or(|next| next.position > position) {
                    let has_left_out = self.journal().pass.is_dry && !is_dry;
                    outcome = if has_left_out { pass(self, None) } else { Some(trial) };
                    cause = Some(suspect.token.start());
                    break;
                }
                self.journal().overruled.pop();
            }
            let is_new = |error: &ParseError| {
                !is_cut && !is_due_to_repair(error, cause, repaired, &recovered.errors)
            };
            if let Some(error) = error.filter(is_new) {
                insert_in_order(&mut recovered.errors, error);
            }
        }
        if let Some(Ok((tree, skipped))) = outcome {
            (recovered.tree, recovered.skipped) = (Some(tree), skipped);
        }
    }

    fn parse_once<T>(
        &mut self,
        repaired: &Repaired,
        rule: Rule<'_, Self, T>,
    ) -> Result<(T, Vec<Span>), Failure> {
        self.parse_repaired_or(repaired.clone(), rule, &mut |p| {
            let (position, is_halted) = (p.token_position(), p.halt.is_some());
            p.note_failure();
            let error = p.error_of_condition();
            let Pass { suspects, is_dry, .. } = &mut p.journal().pass;
            let suspects = if is_halted { Vec::new() } else { core::mem::take(suspects) };
            Failure { position, error: (is_halted || !*is_dry).then_some(error), suspects }
        })
    }
}

/// Whether a repair may have led to `error`, whose `cause` is at that offset.
fn is_due_to_repair(
    error: &ParseError,
    cause: Option<usize>,
    repaired: &Repaired,
    known: &[ParseError],
) -> bool {
    let at = error.span().start();
    let is_first = known.first().is_none_or(|first| at < first.span().start());
    let from = if is_first { 0 } else { cause.map_or(at, |cause| cause.min(at)) };
    let missing = repaired.missing.iter().map(|&(_, offset)| offset as usize);
    let mut changes = missing.chain(repaired.skipped.iter().map(|span| span.start()));
    let is_changed = changes.any(|change| (from..=at.max(cause.unwrap_or(0))).contains(&change));
    error.kind() != ErrorKind::TooDeep
        && (is_changed
            || known.iter().any(|it| (it.span(), it.message()) == (error.span(), error.message())))
}

fn insert_in_order(errors: &mut Vec<ParseError>, error: ParseError) {
    errors.insert(errors.partition_point(|it| it.span().start() <= error.span().start()), error);
}
