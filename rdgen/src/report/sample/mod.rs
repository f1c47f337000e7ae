//! Random sentences that the parser accepts.

mod draft;
mod goals;

use std::collections::HashSet;

use crate::analysis::Analysis;
use crate::grammar::{RuleId, TokenId};
use crate::interpret::Interpreter;
use crate::json::steers_terminal;
use draft::Draft;
use goals::Goals;

/// Drafts that may be rejected in a row before the sampler gives up.
const MAX_REJECTIONS: usize = 1000;
/// Tries at something that is only preferred: a new sentence, a spelling that fits on a line.
const TRIES: usize = 8;
const MAX_REMEMBERED: usize = 10_000;

/// Yields sentences for as long as it finds any, at first those that use a new alternative.
pub struct Sampler<'a> {
    analysis: &'a Analysis,
    interpreter: Interpreter<'a>,
    start: RuleId,
    max_tokens: usize,
    goals: Goals<'a>,
    random: fastrand::Rng,
    seen: HashSet<String>,
}

impl<'a> Sampler<'a> {
    /// `start` must have a sentence of at most `max_tokens`.
    pub fn new(analysis: &'a Analysis, start: RuleId, max_tokens: usize, seed: u64) -> Self {
        Self {
            analysis,
            interpreter: Interpreter::without_helpers(analysis),
            start,
            max_tokens,
            goals: Goals::new(&analysis.grammar, &analysis.sets, start, max_tokens),
            random: fastrand::Rng::with_seed(seed),
            seen: HashSet::new(),
        }
    }

    /// A text for `tokens`, if the parser accepts it. A directive or a conflict may be against it.
    fn spell(&mut self, tokens: &[TokenId]) -> Option<String> {
        let Analysis { grammar, lexer, context, .. } = self.analysis;
        let is_odd = |it: char| {
            steers_terminal(it) && (it != '\n' || grammar.lexical.lines.indent.is_none())
        };
        let mut random = |bound| below(&mut self.random, bound);
        let text = (0..TRIES)
            .filter_map(|_| context.spell_randomly(grammar, lexer, tokens, &mut random))
            .find(|text| !text.contains(is_odd))
            .or_else(|| context.spell(grammar, lexer, tokens))?;
        self.interpreter.accepts(self.start, &text).is_ok().then_some(text)
    }
}

impl Iterator for Sampler<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        let (mut rejections, mut repeats) = (0, 0);
        while rejections < MAX_REJECTIONS {
            let mut draft = Draft::new(self.analysis, self.start);
            let route = self.goals.next_route();
            draft.follow(&route);
            // After a rejection, a smaller sentence has the better chance.
            let room = self.max_tokens.saturating_sub(draft.length()) >> (rejections % TRIES);
            let spare = if route.is_empty() { below(&mut self.random, room + 1) } else { room };
            draft.grow(spare, &self.goals, &mut self.random);
            let Some(text) = self.spell(&draft.tokens()) else {
                rejections += 1;
                continue;
            };
            self.goals.reach(draft.used());
            if self.seen.contains(&text) && repeats < TRIES {
                repeats += 1;
                continue;
            }
            if self.seen.len() < MAX_REMEMBERED {
                self.seen.insert(text.clone());
            }
            return Some(text);
        }
        None
    }
}

/// A number below `bound`, the same whatever the width of `usize`.
fn below(random: &mut fastrand::Rng, bound: usize) -> usize {
    random.u64(..bound.max(1) as u64) as usize
}
