//! What happens after a parse has failed: the search for repairs, which gives the message, the
//! edits and, in a parse that recovers, a list of tokens that is a sentence.
//!
//! The idea is that of Diekmann and Tratt, "Don't Panic!" (2020). Here the search runs on the
//! parser's network, can also change tokens before the error, and ranks repairs by likelihood.
//!
//! Take this input:
//!
//! ```text
//! a = f(1
//! b = 2;
//! ```
//!
//! 1. `history` reads the tokens again, and keeps the progress before each. It is stuck at `b`.
//! 2. `proposals` tries single changes there and just before. `search` drops each, as `=` or `;`
//!    cannot come after it. The line lacks its end, so the shortest completion is tried: `)` `;`.
//! 3. That lets all the rest pass. If there were several such changes, `likelihood` would rank them.
//! 4. `report` words the error, and `edits` turns the change into text.
//! 5. To recover, the change is made and `history` reads on. Without one, `skip` would remove the
//!    statement. In the end, the generated functions parse the changed tokens as any valid input.

mod change;
mod constructs;
mod edits;
mod frequencies;
mod habits;
mod history;
mod indentation;
mod input;
mod language;
mod likelihood;
mod mend;
mod mistakes;
mod progress;
mod proposals;
mod report;
mod search;
mod skip;
mod slips;
mod strings;

use alloc::vec::Vec;

pub(crate) use history::Repaired;
pub(crate) use input::Tokens;
pub(crate) use language::{Language, Lexer, TokenInfo};
pub(crate) use mend::mend;

use crate::lexicon::END;
use crate::line_counter::{LineCounter, Place};
use crate::{ParseError, Span};
use change::Change;
use habits::Diagnosis;
use history::History;
use mistakes::Mistakes;
use progress::Reader;
use report::Report;
use search::Search;

#[derive(Clone, Copy)]
pub(crate) struct Task<'t> {
    pub source: &'t str,
    pub origin: Place,
    /// The rule that the input must be.
    pub start: u32,
    pub goal: Goal<'t>,
    /// The rules that are skipped whole, if the parse goes on after errors.
    pub statements: Option<&'t [u32]>,
}

#[derive(Clone, Copy)]
pub(crate) enum Goal<'g> {
    /// The functions have failed at this token, and expected these kinds.
    Explain { found: (usize, Span), expected: &'g [usize], trust: Trust },
    /// Only a sentence is wanted, from the tokens before this offset.
    CutAt(usize),
}

/// What the failure of the functions says about the first error.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Trust {
    /// They have followed one of several readings, so the error may come later.
    MayBeEarly,
    /// The same, but it is the only way to the error, and a condition may be its cause.
    IgnoresConditions,
    /// It is the error. The start rule is a guess, which is wrong if it gives another.
    TestsStart,
    /// The same, but only the place of the failure is exact.
    TestsPlace,
    /// It is the error, even if the network would go on.
    Exact,
}

pub(crate) struct Outcome {
    pub errors: Vec<ParseError>,
    /// Present if the task was to go on, unless the budget has run out.
    pub repaired: Option<Repaired>,
}

/// Gives `None` if the network does not fail as the functions have, or takes too much work.
pub(crate) fn run(language: &Language<'_>, tokens: Tokens<'_>, task: Task<'_>) -> Option<Outcome> {
    let cut = if let Goal::CutAt(offset) = task.goal { offset } else { usize::MAX };
    loop {
        let input = (task.source, &mut *tokens as Tokens<'_>, cut);
        let mut history = History::new(language, input, Reader::new(language), task.start);
        history.repaired = task.statements.map(|_| Repaired::default());
        if let Goal::Explain { .. } = task.goal {
            history.mistakes = Mistakes::new(language, task.source, task.start);
        }
        let outcome = find_errors(&mut history, task);
        let is_stale = history.mistakes.as_ref().is_some_and(|it| it.reader.paths.is_stale());
        if !is_stale && !history.reader.paths.is_stale() {
            return outcome;
        }
    }
}

fn find_errors(history: &mut History<'_>, task: Task<'_>) -> Option<Outcome> {
    let (mut errors, mut lines) = (Vec::new(), LineCounter::with_origin(task.origin));
    let (mut barrier, mut valid_until) = (usize::MAX, 0);
    match task.goal {
        Goal::Explain { trust: Trust::MayBeEarly, .. } if history.reader.paths.looks_ahead() => {
            return None;
        }
        // An empty token stands before the next one that has text.
        Goal::Explain { found: (_, span), trust: Trust::Exact, .. } => barrier = span.start(),
        _ => {}
    }
    while let Some(stuck) = history.advance(core::mem::replace(&mut barrier, usize::MAX)) {
        let (mut found, mut expected) =
            (history.input.first_token(stuck.found), history.reader.paths.next_kinds(stuck.path));
        if let Goal::Explain { found: theirs, expected: their_kinds, trust } = task.goal
            && errors.is_empty()
        {
            let agrees = match trust {
                Trust::MayBeEarly | Trust::IgnoresConditions | Trust::Exact => {
                    found.1.start >= theirs.1.start
                }
                Trust::TestsPlace => found.1.start == theirs.1.start,
                Trust::TestsStart => found.1.start == theirs.1.start && expected == their_kinds,
            };
            (agrees && !history.reader.paths.is_spent()).then_some(())?;
            if matches!(trust, Trust::TestsStart | Trust::Exact) {
                (found, expected) = (theirs, their_kinds.into());
            }
        }
        let is_new = found.1.start() >= valid_until;
        let known = history.mistakes.as_mut().filter(|_| is_new);
        let known = known.and_then(|it| it.find(&mut history.input, history.frontier, &stuck));
        let message = known.map(|known| history.language.mistakes.messages[known.number]);
        history.told = message.map(|it| history.language.named_in(it)).unwrap_or_default();

        let mut search = Search::new(history, stuck.index);
        let looks_back = search.has_budget();
        let is_cut = matches!(task.goal, Goal::CutAt(_)) && search.item(stuck.index).kind() == END;
        let mut diagnosis = search.diagnose().filter(|_| known.is_none());
        let certain = diagnosis.as_mut().and_then(|diagnosis| diagnosis.change.take());
        if !is_cut && certain.is_none() {
            search.propose(&stuck);
        }
        let changes = search.ranking();
        if let Goal::Explain { .. } = task.goal {
            let history = &mut *search.history;
            // A guess must not contradict the author.
            let agrees = |it: &&Change| {
                history.told.contains(&it.inserted) || history.slip(&it.borrowed()).is_some()
            };
            let offered =
                Vec::from_iter(changes.iter().filter(|it| known.is_none() || agrees(it)).cloned());
            let mut report = Report { history, lines: &mut lines, stuck: &stuck, looks_back };
            let mut error = report.error(found, &expected, &offered);
            if let Some(Diagnosis { place, message, repairs, .. }) = diagnosis {
                error.replace_guesses(place, message, repairs, task.source, &mut lines);
            } else if let Some((known, message)) = known.zip(message) {
                error.explain(message, known.end, task.source, &mut lines);
                valid_until = known.valid_until;
            }
            // Once no state can be made, every token looks like an error.
            let is_real = errors.is_empty() || (is_new && !history.reader.paths.is_spent());
            errors.extend(is_real.then_some(error));
        }
        let Some(statements) = task.statements else { break };
        let skip = || if is_cut { search.give_up(stuck.index) } else { search.skip(statements) };
        let change = certain.or(changes.into_iter().next()).or_else(skip);
        let Some(change) = change.filter(|_| !history.reader.paths.is_spent()) else {
            return Some(Outcome { errors, repaired: None });
        };
        history.apply(&change.borrowed());
    }
    if task.statements.is_some() {
        history.forget(history.progress.len());
    }
    if let Some(repaired) = &mut history.repaired {
        repaired.cut_off = history.input.cut_off();
        repaired.skipped.extend(repaired.cut_off);
    }
    let is_explained = !errors.is_empty() || matches!(task.goal, Goal::CutAt(_));
    is_explained.then(|| Outcome { errors, repaired: history.repaired.take() })
}
