//! Drives the pass: lists the hard decisions, and builds a helper for each within a shared budget.

use rdgen_runtime::network::{State, StateId};
use rustc_hash::FxHashSet;

use super::automaton::{Automaton, Helper, Means, Skips, Target};
use super::brackets::Brackets;
use super::callers::Caller;
use super::candidates::{Candidates, NEGLIGIBLE, Rated};
use super::cover::{Prover, Rank, Reading, Witnesses};
use super::dfa::{Dfa, Weights};
use super::interner::{TokenSets, Tokens};
use super::moves::Stepper;
use super::network::{CallSite, Network};
use super::paths::Paths;
use super::split::SplitTokens;
use super::stacks::{Base, Callers, ContextId};
use super::subsets::{Budget, Construction};
use super::summaries::{Point, Settled};
use crate::grammar::{Grammar, RuleId, TokenSet};
use crate::plan::Plan;
use crate::plan::program::{Arm, End, Question};

/// The DFA states of a first attempt. They usually suffice, and show whether the caller matters.
const SOME_STATES: usize = 24;
const MAX_STATES: usize = 200;
/// The budget of a grammar, in budgets of one automaton. Unused work passes to later decisions.
const GRAMMAR_SHARES: usize = 250;
const MAX_LINES: usize = 100;
/// The lines that each case of a helper needs besides its automaton.
const CASE_LINES: usize = 8;
/// An automaton that leaves more open than this is also tried in parts.
const WORTH_SPLITTING: f64 = 0.03;
/// A helper tells no more callers apart than this.
const MAX_MARKS: usize = 40;
const RARE_CALLER: f64 = 0.01;
/// The risk that each line of code for one caller must remove.
const GAIN_PER_LINE: f64 = 0.001;
/// Telling callers apart must cut the risk after a return to this fraction.
const WORTH_ASKING: f64 = 0.4;

pub struct Decision<'p> {
    pub rule: RuleId,
    pub question: &'p Question,
    /// Whether a later arm of its choice tests for some of the same tokens.
    pub precedes_rival: bool,
    /// The tokens at which it is asked, or None for all.
    first: Option<TokenSet>,
    /// The level of the operator that it asks about.
    level: Option<u8>,
    /// How long its helper may be.
    lines: usize,
}

impl<'p> Decision<'p> {
    pub fn all(grammar: &Grammar, plan: &'p Plan, split: &SplitTokens) -> Vec<Self> {
        let mut decisions = Vec::new();
        for (rule, own) in grammar.rule_ids().zip(&plan.rules) {
            own.body.walk(&mut |block| {
                let End::Choose { arms, .. } = &block.end else { return };
                for (index, arm) in arms.iter().enumerate() {
                    let Some(question) = &arm.question else { continue };
                    let is_rival = |later: &Arm| later.guard.first().intersects(&arm.guard.first());
                    decisions.push(Self {
                        rule,
                        question,
                        precedes_rival: arm.guard.cases.is_empty()
                            || arms[index + 1..].iter().any(is_rival),
                        first: (!arm.guard.cases.is_empty())
                            .then(|| split.widen(&arm.guard.first())),
                        level: arm.binding.map(|binding| binding.level),
                        lines: max_lines(grammar, rule),
                    });
                }
            });
        }
        // Questions with the same state are one decision.
        let mut states = FxHashSet::default();
        decisions.retain(|decision| states.insert(decision.question.state));
        decisions
    }
}

/// The work that one automaton may take, in a network of so many `states`. A small grammar that
/// needs much is highly ambiguous, and gains nothing by it.
fn work_for(states: usize) -> usize {
    (80 * states).clamp(100_000, 200_000).min(states.saturating_mul(states)).max(5_000)
}

/// A helper may grow with the size of its rule and that rule's callees.
fn max_lines(grammar: &Grammar, rule: RuleId) -> usize {
    let mut rules = grammar.rules[rule].calls();
    rules.push(rule);
    30 + lines_for(grammar, rules)
}

fn lines_for(grammar: &Grammar, mut rules: Vec<RuleId>) -> usize {
    rules.sort_unstable();
    rules.dedup();
    5 * rules.into_iter().map(|rule| grammar.rules[rule].symbols()).sum::<usize>()
}

/// A first attempt at the DFA, for when one of `sites` is the innermost mark.
struct Case {
    sites: Vec<CallSite>,
    context: ContextId,
    dfa: Dfa,
    /// The probability of an open answer after a return, and that of this case.
    return_risk: f64,
    chance: f64,
}

pub struct Predictor<'n> {
    grammar: &'n Grammar,
    paths: Paths<'n>,
    /// The work that the next automaton may take.
    allowance: usize,
}

impl<'n> Predictor<'n> {
    pub fn new(grammar: &'n Grammar, network: &'n Network<'n>, brackets: &'n Brackets) -> Self {
        let sets = TokenSets::new(grammar.tokens.len());
        Self::with(grammar, Stepper::new(network, brackets, sets, Settled::default()))
    }

    fn with(grammar: &'n Grammar, stepper: Stepper<'n>) -> Self {
        let prover = Prover::new(stepper, grammar.greedy.is_empty());
        Self { grammar, paths: Paths::new(prover, Weights::new(grammar)), allowance: 0 }
    }

    fn stepper(&mut self) -> &mut Stepper<'n> {
        &mut self.paths.prover.stepper
    }

    /// A helper for each decision, and the skips of rules.
    pub fn helpers(mut self, decisions: &[Decision<'_>]) -> (Vec<Helper>, Skips) {
        let states = self.stepper().network.parts.states.len();
        let most = work_for(states);
        self.allowance = most / 4;
        let mut own = self.pruned(decisions);
        let mut helpers = Vec::new();
        for (index, decision) in decisions.iter().enumerate() {
            let left = (GRAMMAR_SHARES * most).saturating_sub(own.stepper().work());
            own.allowance = (4 * left / (decisions.len() - index)).clamp(most / 16, most);
            helpers.push(own.helper(decision));
        }
        let skips = own.paths.rules.into_iter();
        (helpers, skips.filter_map(|(rule, it)| Some((rule, Automaton::clone(&*it?)))).collect())
    }

    /// Tries each helper that needs the recogniser again, without skipping brackets. Some decisions
    /// can only be made by reading inside them, as for `((((x))))`.
    pub fn retry_open(mut self, decisions: &[Decision<'_>], helpers: &mut [Helper]) {
        self.allowance = work_for(self.stepper().network.parts.states.len()).min(10_000);
        self.paths.rule_by_token.clear();
        let is_open = |(_, helper): &(_, &mut Helper)| helper.means() == Means::Recogniser;
        for (decision, helper) in decisions.iter().zip(helpers).filter(is_open) {
            let dfa = self.construct(decision, ContextId::ANY, SOME_STATES);
            if dfa.risks()[0] == 0.0 {
                let mut candidates =
                    Candidates::new(&mut self.paths, &dfa, decision.lines.min(MAX_LINES));
                candidates.merge(&mut self.paths, dfa);
                if !candidates.best.is_open() {
                    *helper = Helper::plain(candidates.best.with_examples(&mut self.paths));
                }
            }
        }
    }

    /// A predictor that does not follow a side which the first token rules out, to save work on
    /// other decisions. Not if the longest match wins somewhere, since that may need any side.
    fn pruned(mut self, decisions: &[Decision<'_>]) -> Self {
        let Stepper { network, brackets, .. } = *self.stepper();
        if decisions.iter().any(|decision| sides_of(network, decision).0 != State::FAIL) {
            return self;
        }
        let mut settled = Settled::default();
        for decision in decisions {
            let dfa = self.construct(decision, ContextId::ANY, 1);
            let tokens = [true, false].map(|answer| {
                let edges =
                    dfa.edges(0).iter().filter(|edge| edge.target == Target::Answer(answer));
                self.stepper().sets.add(edges.map(|edge| &edge.tokens).sum())
            });
            settled.insert(decision.question.state, tokens);
        }
        let sets = self.paths.prover.stepper.sets;
        Self::with(self.grammar, Stepper::new(network, brackets, sets, settled))
    }

    fn construct(&mut self, decision: &Decision<'_>, context: ContextId, states: usize) -> Dfa {
        let budget = Budget { states, work: self.allowance };
        let stepper = self.stepper();
        let (network, callers) = (stepper.network, Callers { of: decision.rule, context });
        let (join, sides) = sides_of(network, decision);
        let point = Point::in_open_call(network, decision.question.state);
        let (base, ranks) = match join {
            State::FAIL => (Base::Own(callers), [None, Some(Rank::Ahead)]),
            _ => (Base::Choice(callers, point.to(join)), [Rank::LosesTie, Rank::WinsTie].map(Some)),
        };
        let level = decision.level.filter(|_| network.has_levels[decision.rule]);
        let points = [point.with_operator(level).to(sides[0]), point.to(sides[1])];
        let configs = points.map(|point| stepper.stacks.on_base(point, base));
        let first = decision.first.clone().map_or(Tokens::ALL, |it| stepper.sets.add(it));
        // Whether an operator chains depends on more than a configuration holds.
        let chains = network.parts.levels.iter().all(|&[_, bit]| bit == 0);
        let readings = [0, 1].map(|side| {
            let Some(rank) = ranks[side].filter(|_| chains) else {
                return Reading::alone(configs[side]);
            };
            let witnesses = Witnesses { configs: vec![configs[1 - side]], caller: None, rank };
            Reading { config: configs[side], witnesses: self.paths.prover.add(witnesses) }
        });
        Construction::new(&mut self.paths, budget).run(readings, first)
    }

    /// One automaton for the whole decision, or else one for each way in which it begins.
    fn plain(&mut self, decision: &Decision<'_>, dfa: Dfa) -> Rated {
        let first_groups = dfa.first_groups();
        let whole = self.automaton(decision, ContextId::ANY, dfa, decision.lines);
        if first_groups.is_empty() || whole.risk < WORTH_SPLITTING {
            return whole;
        }
        let part = |(index, (first, target)): (usize, (TokenSet, Target))| {
            let own = Decision { first: Some(first.clone()), ..*decision };
            let rated = target.node().map_or(Rated::constant(target), |_| {
                let dfa = self.construct(&own, ContextId::ANY, SOME_STATES);
                let lines = if index == 0 { MAX_LINES } else { MAX_LINES * 3 / 5 };
                self.automaton(&own, ContextId::ANY, dfa, lines.min(decision.lines))
            });
            (first, rated)
        };
        let parts = Vec::from_iter(first_groups.into_iter().enumerate().map(part));
        whole.or_parts(&self.paths, parts)
    }

    /// Merges the states of `dfa`. If the result is poor, also tries a scan, and a larger DFA.
    fn automaton(
        &mut self,
        decision: &Decision<'_>,
        context: ContextId,
        dfa: Dfa,
        lines: usize,
    ) -> Rated {
        let may_end = dfa.is_cut_short && dfa.risks()[0] < 0.15;
        let mut candidates = Candidates::new(&mut self.paths, &dfa, lines.min(MAX_LINES));
        candidates.merge(&mut self.paths, dfa);
        if !candidates.best.is_good() {
            candidates.scan(&mut self.paths, self.allowance);
        }
        if may_end && candidates.best.is_open() {
            let dfa = self.construct(decision, context, MAX_STATES);
            candidates.merge(&mut self.paths, dfa);
        }
        candidates.best
    }

    fn helper(&mut self, decision: &Decision<'_>) -> Helper {
        let dfa = self.construct(decision, ContextId::ANY, SOME_STATES);
        let (return_risk, undecided) = dfa.open_returns();
        let mut best: Option<(f64, Vec<Case>)> = None;
        // Asking is not worth its code where far more is open for other reasons.
        let matters =
            return_risk > NEGLIGIBLE / 10.0 && return_risk > (0.3 * dfa.risks()[0]).min(0.07);
        if matters && !self.stepper().brackets.encloses(decision.question.state) {
            for callers in self.stepper().mark_sets(decision.rule, &undecided) {
                let max_risk =
                    best.as_ref().map_or(WORTH_ASKING * return_risk, |(least, _)| 0.7 * least);
                if callers.len() <= MAX_MARKS && max_risk > 0.0 {
                    best = self.cases(decision, callers, max_risk).or(best);
                }
            }
        }
        let plain = self.plain(decision, dfa);
        let by_caller = best.and_then(|(_, cases)| self.by_caller(decision, cases, &plain));
        by_caller.unwrap_or_else(|| Helper::plain(plain.with_examples(&mut self.paths)))
    }

    /// Groups `callers` into cases, with their total risk after a return. None from `max_risk` on.
    fn cases(
        &mut self,
        decision: &Decision<'_>,
        mut callers: Vec<Caller>,
        max_risk: f64,
    ) -> Option<(f64, Vec<Case>)> {
        callers.sort_by_key(|caller| (caller.first, caller.site));
        let marked = Vec::from_iter(callers.iter().map(|caller| caller.site));
        let marked_chance: f64 = callers.iter().map(|caller| caller.chance).sum();
        let (mut cases, mut total, mut pending) = (Vec::new(), 0.0, vec![&callers[..], &[]]);
        while let Some(group) = pending.pop() {
            let sites = Vec::from_iter(group.iter().map(|caller| caller.site));
            let context = self.stepper().context(&marked, &sites);
            let dfa = self.construct(decision, context, SOME_STATES);
            let (return_risk, own) = (dfa.open_returns().0, group.iter().map(|it| it.chance).sum());
            let chance = if group.is_empty() { (1.0 - marked_chance).max(0.1) } else { own };
            // Split a group of calls only if it leaves answers open.
            let parts = Vec::from_iter(group.chunk_by(|one, other| one.first == other.first));
            if parts.len() > 1 && return_risk > NEGLIGIBLE {
                pending.extend(parts);
                continue;
            } else if group.len() > 1 && return_risk > 0.1 && group.len() <= MAX_MARKS / 2 {
                pending.extend(group.chunks(1));
                continue;
            }
            total += return_risk * chance;
            if total >= max_risk {
                return None;
            }
            cases.push(Case { sites, context, dfa, return_risk, chance });
        }
        Some((total, cases))
    }

    /// The first of `cases` is that of no marked call. None if they do no better than `plain`.
    fn by_caller(
        &mut self,
        decision: &Decision<'_>,
        cases: Vec<Case>,
        plain: &Rated,
    ) -> Option<Helper> {
        let (mut rated, allowance): (Vec<(Vec<CallSite>, Rated)>, usize) =
            (Vec::new(), self.allowance);
        let callers = cases.iter().flat_map(|case| &case.sites).map(|site| site.caller);
        let callers = callers.filter(|&caller| caller != decision.rule).collect();
        let mut lines = decision.lines + lines_for(self.grammar, callers) - CASE_LINES;
        let (mut risk, all): (f64, f64) = (0.0, cases.iter().map(|case| case.chance).sum());
        for Case { sites, context, dfa, return_risk, chance } in cases {
            self.allowance = allowance / if sites.is_empty() { 1 } else { 4 };
            // A rare caller gets no automaton unless that decides nearly every input.
            let is_hopeless = !sites.is_empty()
                && (return_risk > 0.4 || (return_risk > 0.05 && chance < RARE_CALLER));
            let own = (!is_hopeless).then(|| self.automaton(decision, context, dfa, lines));
            let is_worthwhile = |own: &Rated| {
                sites.is_empty()
                    || !own.is_open()
                    || (1.0 - own.risk) * chance > GAIN_PER_LINE * own.lines as f64
            };
            let own = own.filter(is_worthwhile).unwrap_or(Rated::constant(Target::Open));
            // Probabilities are guesses, so a case much worse than `plain` never counts as rare.
            let weight =
                if own.risk > plain.risk + 0.3 { chance.max(3.0 * RARE_CALLER) } else { chance };
            risk += own.risk * weight / all;
            if risk > 0.8 * plain.risk {
                return None;
            }
            match rated.iter_mut().skip(1).find(|(_, known)| known.automaton == own.automaton) {
                Some((known, _)) => known.extend(sites),
                None => {
                    lines = lines.saturating_sub(own.lines + CASE_LINES);
                    rated.push((sites, own));
                }
            }
        }
        let mut by_caller = Vec::from_iter(
            rated.into_iter().map(|(sites, it)| (sites, it.with_examples(&mut self.paths))),
        );
        by_caller.iter_mut().for_each(|(sites, _)| sites.sort_unstable());
        by_caller.sort_by_key(|(sites, _)| sites.first().copied());
        let (_, elsewhere) = by_caller.remove(0);
        if by_caller.iter().all(|(_, automaton)| *automaton == elsewhere) {
            by_caller.clear();
        }
        Some(Helper { by_caller, elsewhere })
    }
}

/// The state at which a longest match ends, and the first states of both sides.
fn sides_of(network: &Network<'_>, decision: &Decision<'_>) -> (StateId, [StateId; 2]) {
    let State::Ask { join, then, otherwise } = network.state(decision.question.state) else {
        unreachable!("a question has a state that asks")
    };
    (join, [then, otherwise])
}
