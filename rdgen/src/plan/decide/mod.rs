//! Rewritten rule → program: makes each decision by the cheapest means that is exact.
//!
//! The planner runs a rule symbolically. A *thread* is one way to parse the input so far. Threads
//! that read the same item next advance together, which is left factoring. Where they differ, the
//! program branches.
//!
//! Take `stat = call ";" | ID "=" ID ";"` with `call = ID "(" ")"`, and say that two tokens of
//! lookahead were not allowed:
//!
//! 1. There are two threads, `• call ";"` and `• ID "=" ID ";"`. Both can begin with `ID`, so one
//!    token does not choose.
//! 2. A [`dry_run`] finds that inlining `call` would separate them. The first thread becomes
//!    `• ID "(" ")" ⟨make Call⟩ ";"`.
//! 3. Both read `ID`, so the program reads it once. Each thread keeps the variable on its stack.
//! 4. `"("` and `"="` choose. Each thread goes on alone, and the first builds its `Call`.
//!
//! Had the dry run failed, this would be a *hard decision*, which is left to `predict/`.
//!
//! Each part uses only those before it:
//!
//! - [`stack`] and [`state`] hold the threads, and [`classes`] sorts them by the next token.
//! - [`values`] builds their nodes, [`forks`] finds tests that separate them, [`factor`] picks what
//!   to inline, [`notes`] words the comments, and [`padding`] keeps released lengths.
//! - [`simulate`] moves the threads, and [`semantics`] does so past conditions and actions.
//! - [`dry_run`] moves them without writing a program, and [`blocks`] writes the program.

mod blocks;
mod classes;
mod dry_run;
mod factor;
mod forks;
mod narrow;
mod notes;
mod padding;
mod semantics;
mod simulate;
mod stack;
mod state;
mod values;

use super::conflict::Conflict;
use super::lookahead::Lookahead;
use super::program::Block;
use super::{length, tidy};
use crate::grammar::{Grammar, Lexing, Preference, RuleId, TokenId, TokenSet};
use factor::Factorer;
use padding::Padding;
use simulate::Simulator;
use values::ValueBuilder;

/// The most tokens that a decision looks at.
const MAX_LOOKAHEAD: usize = 4;
/// The work that one rule may take at each [`Effort`].
const RULE_BUDGET: usize = 3_000_000;
/// After this much work in all, the remaining rules get the least effort.
const GRAMMAR_BUDGET: usize = 40_000_000;
/// A program with this many variables for each allowed line is too long to be worth finishing.
const VARS_PER_LINE: usize = 8;

/// Which means the planner may use. A rule that runs out of budget, or whose function would be
/// too long, is planned again with fewer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effort {
    OneToken,
    /// A second token, where that makes a short test.
    TwoTokens,
    /// Up to [`MAX_LOOKAHEAD`] tokens.
    Lookahead,
    /// Factoring that inlines groups, but no rules.
    Groups,
    Factoring,
    /// Factoring may also reach past the end of a group.
    Full,
}

/// Whether the programs will have a network. That rules out a few ways to write them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    Plain,
    WithNetwork,
}

/// What stays fixed during one attempt at one rule.
#[derive(Clone, Copy)]
struct Task<'p> {
    grammar: &'p Grammar,
    all_tokens: &'p TokenSet,
    /// The rules that are planned and lead to no hard decision, so that a match has one end.
    is_deterministic: &'p Vec<bool>,
    pass: Pass,
    rule: RuleId,
    effort: Effort,
}

/// Plans the rules of one grammar. It expects callees before their callers.
pub struct Planner<'p, 'g> {
    grammar: &'g Grammar,
    look: &'p mut Lookahead<'g>,
    pass: Pass,
    all_tokens: TokenSet,
    is_deterministic: Vec<bool>,
    factorer: Factorer,
    padding: Option<Padding>,
}

/// The program of one rule.
pub struct Decided {
    pub body: Block,
    pub vars: usize,
    pub conflicts: Vec<Conflict>,
}

impl Pass {
    /// Whether the earlier alternative must win even where a later one fits a preferred match of
    /// their common prefix. Then only an item with a single match may be read for both.
    fn keeps_order(self, grammar: &Grammar) -> bool {
        self == Self::WithNetwork && grammar.prefer == Preference::First
    }
}

impl<'p, 'g> Planner<'p, 'g> {
    pub fn new(grammar: &'g Grammar, look: &'p mut Lookahead<'g>, pass: Pass) -> Self {
        Self {
            grammar,
            padding: Padding::new(grammar, &look.rules),
            look,
            pass,
            all_tokens: (0..grammar.tokens.len()).map(TokenId::new).collect(),
            is_deterministic: vec![false; grammar.rules.len()],
            factorer: Factorer::default(),
        }
    }

    /// Plans `rule` with the greatest effort that keeps its function short enough.
    pub fn plan(&mut self, rule: RuleId) -> Decided {
        let allowed = length::allowed(self.grammar, rule, &self.look.rules.cycles[rule]);
        let efforts: &[Effort] = if self.pass.keeps_order(self.grammar)
            || self.grammar.lexical.lexing == Lexing::Characters
        {
            &[Effort::TwoTokens]
        } else {
            &[Effort::Full, Effort::Factoring, Effort::Groups, Effort::Lookahead]
        };
        let mut best: Option<(usize, Effort, Decided)> = None;
        let padding = self.padding.take();
        for &effort in efforts {
            let Some(decided) = self.plan_with(rule, effort, allowed, padding.as_ref()) else {
                continue;
            };
            let lines = length::of(&decided.body, self.look.rules.tree);
            // If every effort is too long, a lesser one must save a fifth of the lines to win.
            if best.as_ref().is_none_or(|(least, ..)| lines <= allowed || lines < least / 5 * 4) {
                best = Some((lines, effort, decided));
            }
            if lines <= allowed {
                break;
            }
        }
        // Padding only chooses the effort, so the work of planning again does not count.
        let work = self.look.work;
        let best = best.and_then(|(_, effort, decided)| match padding {
            Some(_) => self.plan_with(rule, effort, allowed, None),
            None => Some(decided),
        });
        (self.look.work, self.padding) = (work, padding);
        let Some(decided) = best.or_else(|| self.plan_with(rule, Effort::OneToken, allowed, None))
        else {
            unreachable!("the least effort has no budget and inlines no group")
        };
        self.is_deterministic[rule] = !decided.body.asks()
            && decided.body.calls().iter().all(|call| self.is_deterministic[call.rule]);
        decided
    }

    fn plan_with(
        &mut self,
        rule: RuleId,
        effort: Effort,
        lines: usize,
        padding: Option<&Padding>,
    ) -> Option<Decided> {
        let Self { grammar, look, pass, all_tokens, is_deterministic, factorer, .. } = self;
        let size = look.rules.items.size(&look.rules.all_items(rule));
        let (limit, max_vars) = match effort {
            Effort::OneToken => (usize::MAX, usize::MAX),
            _ if look.work > GRAMMAR_BUDGET => return None,
            _ => (look.work + RULE_BUDGET, VARS_PER_LINE * lines + 4 * size),
        };
        look.limit = limit;
        let task = Task { grammar, all_tokens, is_deterministic, pass: *pass, rule, effort };
        let (values, conflicts) = (ValueBuilder::default(), Vec::new());
        let mut simulator = Simulator { task, look, factorer, values, max_vars, conflicts };
        let mut body = blocks::plan_rule(&mut simulator, padding)?;
        let Simulator { values: ValueBuilder { mut vars }, conflicts, .. } = simulator;
        tidy::tidy(&mut body, &mut vars, self.look.rules.tree);
        Some(Decided { body, vars, conflicts })
    }
}
