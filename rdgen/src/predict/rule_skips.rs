//! Makes the automata that skip a small rule, such as a type or an annotation.
//!
//! Each reads on while the tokens look like its rule. It need not be exact, because `paths` works
//! out where each reading is afterwards.
//!
//! Each goes on for as long as the tokens look like its rule. It need not be exact, because every
//! helper that uses it follows its own readings through it.

use std::rc::Rc;

use rdgen_runtime::network::State;

use super::automaton::{Automaton, Skip, Target};
use super::candidates;
use super::dfa::{Dfa, Edge};
use super::interner::{Interner, Tokens};
use super::paths::{Limited, Paths};
use super::stacks::{Base, Callers, ContextId};
use super::subsets::SubsetId;
use super::summaries::Point;
use crate::grammar::{RuleId, TokenId, TokenSet};

const MAX_STATES: usize = 40;
const MAX_CONFIGS: usize = 60;

/// A token that more rules than this read does not identify one of them.
const MAX_READERS: usize = 5;

impl Paths<'_> {
    /// How an edge may pass the tokens of `class`, the widest way first.
    pub fn skips_for(&mut self, class: Tokens) -> Vec<Skip> {
        let (brackets, token) =
            (self.prover.stepper.brackets, self.prover.stepper.sets[class].only());
        let Some(token) = token else { return vec![Skip::Token] };
        match brackets.opened_by(token) {
            _ if token == TokenId::END => Vec::new(),
            Some(pair) if brackets.nesting.contains(&pair) => vec![Skip::Brackets],
            Some(pair) => vec![Skip::Balanced(pair), Skip::Token],
            None => {
                self.rule_begun_by(token).map(Skip::Rule).into_iter().chain([Skip::Token]).collect()
            }
        }
    }

    /// The rule to skip at `token`. It depends on the token alone, so that all states treat the
    /// token alike and can merge.
    pub fn rule_begun_by(&mut self, token: TokenId) -> Option<RuleId> {
        let rule = *self.rule_by_token.get(&token)?;
        if !self.rules.contains_key(&rule) {
            self.rules.insert(rule, None);
            let automaton = self.states_of(rule).and_then(|dfa| candidates::merge_skip(self, &dfa));
            // A rule without a loop is short enough to read inline.
            let loops = |automaton: &Automaton| {
                let mut nodes = automaton.nodes.iter().enumerate();
                nodes.any(|(index, node)| {
                    node.edges.iter().any(|it| it.1.node().is_some_and(|next| next <= index))
                })
            };
            self.rules.insert(rule, automaton.filter(loops).map(Rc::new));
        }
        self.rules[&rule].as_ref().map(|_| rule)
    }

    /// For each token that few rules read, finds the most called rule that always begins with it.
    /// Also finds the keywords that can be names.
    pub fn find_skippable_rules(&mut self) {
        let stepper = &mut self.prover.stepper;
        let (network, mut readers) = (stepper.network, vec![0; stepper.network.kinds]);
        for rule in network.rule_ids() {
            let states = network.reachable(network.entry(rule));
            let tokens: TokenSet =
                states.into_iter().filter_map(|state| network.read_by(state)).sum();
            tokens.iter().for_each(|token| readers[token.index()] += 1);
        }
        let is_last = |state| match network.state(state) {
            State::Read { then, .. } | State::Call { then, .. } => then == State::RETURN,
            _ => true,
        };
        for rule in network.rule_ids().filter(|&rule| network.sites[rule].len() > 1) {
            let start = stepper.stacks.on_base(Point::at(network.entry(rule)), Base::Alone);
            let first = stepper.moves(start).first;
            if stepper.sets[first].len() > 1
                && network.reachable(network.entry(rule)).into_iter().all(is_last)
            {
                let reads = stepper.reads(start, Tokens::ALL);
                let whole = reads
                    .iter()
                    .filter(|read| stepper.stacks.configs[read.to].point == Point::RETURN);
                self.weights
                    .note_soft_keywords(&whole.map(|read| &stepper.sets[read.tokens]).sum());
            }
            let Some(token) = stepper.sets[first].only() else { continue };
            if readers[token.index()] <= MAX_READERS && stepper.brackets.opened_by(token).is_none()
            {
                let known = self.rule_by_token.entry(token).or_insert(rule);
                if network.sites[rule].len() > network.sites[*known].len() {
                    *known = rule;
                }
            }
        }
    }

    /// The DFA of `rule` alone. An edge to an answer means that the rule ends there.
    fn states_of(&mut self, rule: RuleId) -> Option<Dfa> {
        let stepper = &mut self.prover.stepper;
        let callers = Callers { of: rule, context: ContextId::ANY };
        let start = stepper.stacks.on_base(Point::at(stepper.network.entry(rule)), Base::Alone);
        let follow = stepper.returns_of(callers).follow;
        let (mut states, mut dfa) = (Interner::<SubsetId, Vec<Limited>>::default(), Dfa::default());
        states.add(vec![(start, Tokens::ALL)]);
        while dfa.states.len() < states.len() {
            let configs = states[SubsetId::new(dfa.states.len())].clone();
            if states.len() > MAX_STATES || configs.len() > MAX_CONFIGS {
                return None;
            }
            let (stepper, mut reads, mut ends) =
                (&mut self.prover.stepper, Vec::new(), Tokens::NONE);
            for &(config, among) in &configs {
                let moves = stepper.moves(config);
                let exits = stepper.sets.intersection(among, moves.exits);
                ends = stepper.sets.union(ends, exits);
                reads.extend(stepper.reads(config, among).iter().map(|read| read.tokens));
            }
            let first = reads.iter().fold(Tokens::NONE, |all, &it| stepper.sets.union(all, it));
            let (ends, splits) =
                (stepper.sets.intersection(ends, follow), stepper.bracket_tokens());
            let ends = stepper.sets.without(ends, first);
            let mut edges = Vec::from_iter(
                (ends != Tokens::NONE)
                    .then(|| Edge::new(stepper.sets[ends].clone(), Target::Answer(true))),
            );
            for class in stepper.sets.classes(first, reads.into_iter().chain(splits)) {
                let (tokens, skips) =
                    (self.prover.stepper.sets[class].clone(), self.skips_for(class));
                let (skip, next) = skips
                    .into_iter()
                    .find_map(|skip| Some((skip, self.all_after(&configs, class, skip)?)))?;
                edges.push(Edge::new(tokens, Target::Node(skip, states.add(next).index())));
            }
            self.weights.share_out(&mut edges);
            dfa.states.push(Some(edges));
        }
        Some(dfa)
    }
}
