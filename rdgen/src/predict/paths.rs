//! Computes where a configuration can be after an edge of any automaton, even a skip.
//!
//! That lets a helper read on past a possible answer, or skip a rule that only one side is in.
//!
//! This is what lets a helper go on where it could have answered, and skip a rule that only one
//! side is in: whatever the automaton does, the configurations that can be there are known.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{Automaton, Skip, Target};
use super::cover::{Prover, Reading};
use super::dfa::Weights;
use super::interner::{TokenSets, Tokens};
use super::skips::Skipper;
use super::stacks::ConfigId;
use crate::grammar::{RuleId, TokenId, TokenSet};

/// The most configurations that are followed through the skip of one rule.
const MAX_INSIDE: usize = 600;

/// A configuration at which only these tokens can come next.
pub type Limited = (ConfigId, Tokens);

pub struct Paths<'n> {
    pub prover: Prover<'n>,
    pub skipper: Skipper,
    pub weights: Weights,
    /// The automata that skip rules. None if a rule has none, or while it is being made.
    pub rules: FxHashMap<RuleId, Option<Rc<Automaton>>>,
    /// The rule to try to skip at each token.
    pub rule_by_token: BTreeMap<TokenId, RuleId>,
    set_weights: Vec<Option<f64>>,
    successors: FxHashMap<(Limited, Skip), Option<Rc<[Limited]>>>,
    /// The commonest result. Even an empty `Rc` allocates.
    empty: Rc<[Limited]>,
}

impl<'n> Paths<'n> {
    pub fn new(prover: Prover<'n>, weights: Weights) -> Self {
        let (skipper, (rules, rule_by_token, set_weights, successors, empty)) =
            (Skipper::new(&prover.stepper), Default::default());
        let mut paths =
            Self { prover, skipper, weights, rules, rule_by_token, set_weights, successors, empty };
        paths.find_skippable_rules();
        paths
    }

    pub fn sets(&mut self) -> &mut TokenSets {
        &mut self.prover.stepper.sets
    }

    pub fn weight(&mut self, tokens: Tokens) -> f64 {
        self.set_weights.resize(self.set_weights.len().max(tokens.index() + 1), None);
        *self.set_weights[tokens]
            .get_or_insert_with(|| self.weights.of(&self.prover.stepper.sets[tokens]))
    }

    /// All tokens in classes, with one of its own for each token that a skip may treat specially.
    pub fn base_classes(&mut self) -> Vec<Tokens> {
        let stepper = &mut self.prover.stepper;
        let mut splits = stepper.bracket_tokens();
        splits
            .extend(self.rule_by_token.keys().map(|&token| stepper.sets.add(TokenSet::of(token))));
        stepper.sets.classes(Tokens::ALL, splits.into_iter())
    }

    pub fn all_next_tokens(&mut self, configs: &[Limited]) -> Tokens {
        self.prover.stepper.steps += configs.len() / 2;
        configs.iter().fold(Tokens::NONE, |all, &config| {
            let own = self.next_tokens(config);
            self.sets().union(all, own)
        })
    }

    pub fn next_tokens(&mut self, (config, among): Limited) -> Tokens {
        let all = self.prover.stepper.next_tokens(config);
        self.prover.stepper.sets.intersection(all, among)
    }

    /// The next tokens that are read only after the deciding function returns.
    pub fn tokens_beyond(&mut self, (config, among): Limited) -> Tokens {
        let all = self.prover.stepper.tokens_beyond(config);
        self.sets().intersection(all, among)
    }

    /// Where `from` can be after an edge that takes all its tokens. None if the edge skips brackets
    /// that may be unbalanced for `from`.
    pub fn after(&mut self, from: Limited, skip: Skip) -> Option<Rc<[Limited]>> {
        let from = (from.0, self.next_tokens(from));
        self.prover.stepper.steps += 1;
        if from.1 == Tokens::NONE {
            return Some(self.empty.clone());
        } else if let Some(known) = self.successors.get(&(from, skip)) {
            return known.clone();
        }
        let found = self.find(from, skip).map(|mut found| {
            found.sort_unstable();
            found.dedup();
            Rc::from(found)
        });
        self.successors.insert((from, skip), found.clone());
        found
    }

    fn find(&mut self, (config, among): Limited, skip: Skip) -> Option<Vec<Limited>> {
        let (stepper, mut steps) = (&self.prover.stepper, Vec::new());
        let mut pairs = stepper.brackets.pairs();
        let pair = match skip {
            Skip::Rule(rule) => return self.after_rule((config, among), rule),
            Skip::Token => None,
            Skip::Brackets => pairs.find(|pair| stepper.sets[among].contains(pair.0)),
            Skip::Balanced(pair) => Some(pair),
            Skip::Past(closer) => pairs.find(|pair| pair.1 == closer),
        };
        drop(pairs);
        let mut found = Vec::new();
        // One edge may have several kinds of bracket.
        if let (Skip::Brackets, Some((opener, _))) = (skip, pair) {
            let sets = &mut self.prover.stepper.sets;
            let own = sets.add([opener].into_iter().collect());
            if own != among {
                let others = sets.without(among, own);
                let parts = [self.after((config, own), skip)?, self.after((config, others), skip)?];
                return Some(parts.concat());
            }
        }
        self.prover.steps(Reading::alone(config), among, &mut steps);
        for config in steps.iter().map(|step| step.reading.config) {
            let Some(pair) = pair else {
                found.push((config, Tokens::ALL));
                continue;
            };
            let skip_ends = self.skipper.after_closer(&mut self.prover.stepper, config, pair)?;
            found.extend(skip_ends.into_iter().map(|(_, config)| (config, Tokens::ALL)));
        }
        Some(found)
    }

    fn after_rule(&mut self, from: Limited, rule: RuleId) -> Option<Vec<Limited>> {
        let automaton = self.rules.get(&rule)?.clone()?;
        let sets = &mut self.prover.stepper.sets;
        let edges = automaton.nodes.iter().map(|node| {
            Vec::from_iter(node.edges.iter().map(|(tokens, to)| (sets.add(tokens.clone()), *to)))
        });
        let edges = Vec::from_iter(edges);
        let (mut pending, mut seen) = (vec![(0, from)], FxHashSet::default());
        let mut stops: FxHashMap<ConfigId, Tokens> = FxHashMap::default();
        while let Some((node, (config, among))) = pending.pop() {
            let among = self.next_tokens((config, among));
            for &(tokens, target) in &edges[node] {
                let sets = &mut self.prover.stepper.sets;
                match (sets.intersection(among, tokens), target) {
                    (Tokens::NONE, _) => {}
                    (tokens, Target::Node(skip, next)) => {
                        let after = self.after((config, tokens), skip)?;
                        pending.extend(
                            after.iter().map(|&it| (next, it)).filter(|&it| seen.insert(it)),
                        );
                    }
                    (tokens, _) => {
                        let known = stops.entry(config).or_insert(Tokens::NONE);
                        *known = sets.union(*known, tokens);
                    }
                }
            }
            if seen.len() > MAX_INSIDE {
                return None;
            }
        }
        Some(stops.into_iter().collect())
    }

    /// [`Self::after`] for several configurations, without duplicates.
    pub fn all_after(
        &mut self,
        from: &[Limited],
        among: Tokens,
        skip: Skip,
    ) -> Option<Vec<Limited>> {
        let mut all = Vec::new();
        for &(config, own) in from {
            let tokens = self.prover.stepper.sets.intersection(own, among);
            all.extend_from_slice(&self.after((config, tokens), skip)?);
        }
        self.prover.stepper.steps += all.len() / 2;
        all.sort_unstable();
        all.dedup_by(|later, kept| {
            if later.0 == kept.0 {
                kept.1 = self.prover.stepper.sets.union(kept.1, later.1);
            }
            later.0 == kept.0
        });
        Some(all)
    }
}
