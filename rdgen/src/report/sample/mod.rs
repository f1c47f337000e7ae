//! Random sentences that the parser accepts.

mod draft;
mod goals;
mod texts;

use std::collections::HashSet;

use crate::analysis::Analysis;
use crate::grammar::{RuleId, TokenId};
use crate::interpret::Interpreter;
use crate::interpret::assumptions::Assumptions;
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
    /// Without them, a sentence counts if some answers of the hooks allow it.
    hooks: Option<&'a Assumptions>,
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
            hooks: None,
            start,
            max_tokens,
            goals: Goals::new(&analysis.grammar, &analysis.sets, start, max_tokens),
            random: fastrand::Rng::with_seed(seed),
            seen: HashSet::new(),
        }
    }

    /// `hooks` must have been applied to its analysis.
    pub fn assuming(self, hooks: &'a Assumptions) -> Self {
        Self { hooks: Some(hooks), interpreter: self.interpreter.with_hooks(hooks), ..self }
    }

    /// The tokens of a sentence of the rules, with a text if they have one. The parser has no say.
    pub fn next_derived(&mut self) -> (Vec<TokenId>, Option<String>) {
        let draft = self.draft(0);
        self.goals.reach(draft.used());
        (draft.sentence().0, self.spell(&draft, 1))
    }

    fn draft(&mut self, rejections: usize) -> Draft<'a> {
        let mut draft = Draft::new(self.analysis, self.start);
        let route = self.goals.next_route();
        draft.follow(&route);
        // After a rejection, a smaller sentence has the better chance.
        let room = self.max_tokens.saturating_sub(draft.length()) >> (rejections % TRIES);
        let spare = if route.is_empty() { below(&mut self.random, room + 1) } else { room };
        draft.grow(spare, &self.goals, &mut self.random);
        draft
    }

    /// It has so many `tries` at a text that fits on a line, which a single one need not.
    fn spell(&mut self, draft: &Draft<'_>, tries: usize) -> Option<String> {
        let (tokens, demands) = &draft.sentence();
        let Analysis { grammar, lexer, context, .. } = self.analysis;
        let is_odd = |it: char| {
            steers_terminal(it) && (it != '\n' || grammar.lexical.lines.indent.is_none())
        };
        let mut random = |bound| below(&mut self.random, bound);
        let mut text = (0..tries)
            .filter_map(|_| context.spell_randomly(grammar, lexer, tokens, &mut random))
            .find(|text| tries == 1 || !text.contains(is_odd))
            .or_else(|| context.spell(grammar, lexer, tokens))?;
        if !demands.is_empty() {
            let read = self.interpreter.tokenize(self.start, &text);
            if read.len() == tokens.len() {
                let known = (self.analysis, self.hooks);
                text = texts::meeting(demands, (&text, &read), known, &mut random);
            }
        }
        Some(text)
    }

    /// A directive, a conflict or a condition may be against a sentence of the rules.
    fn accepts(&self, text: &str) -> bool {
        match self.hooks {
            Some(_) => self.interpreter.accepts(self.start, text).is_ok(),
            None => self.interpreter.may_accept(self.start, text),
        }
    }
}

impl Iterator for Sampler<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        let (mut rejections, mut repeats) = (0, 0);
        while rejections < MAX_REJECTIONS {
            let draft = self.draft(rejections);
            let Some(text) = self.spell(&draft, TRIES).filter(|text| self.accepts(text)) else {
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
pub fn below(random: &mut fastrand::Rng, bound: usize) -> usize {
    random.u64(..bound.max(1) as u64) as usize
}
