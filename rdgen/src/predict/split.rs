//! Lets helpers ask the conditions on tokens, such as `NAME %if is_type`.
//!
//! The automata know only kinds of token. So while they are made, such a token has one kind for each
//! combination of answers, and the condition is a test of the kind.

use std::collections::BTreeMap;

use rdgen_runtime::network::{Parts, SetId, State};

use super::automaton::{Automaton, Helper};
use super::network::Network;
use crate::grammar::{
    Condition, ConditionId, Grammar, Requirement, Semantic, TermKind, TokenId, TokenSet,
};
use crate::plan::Wording;

/// The most conditions of one token that are asked, and the most tokens of one condition.
const MAX_CONDITIONS: usize = 2;
const MAX_TOKENS: usize = 8;

#[derive(Debug, Clone, Default)]
pub struct SplitTokens(BTreeMap<TokenId, Family>);

#[derive(Debug, Clone)]
struct Family {
    conditions: Vec<ConditionId>,
    /// The bits of an index say which conditions hold. The first is the token itself.
    kinds: Vec<TokenId>,
}

/// A test for some kinds, in terms of what a parser has.
pub struct KindTest {
    pub plain: TokenSet,
    /// It also holds at each of these tokens, if the requirements do.
    pub conditional: Vec<(TokenId, Vec<Requirement>)>,
}

impl Family {
    fn requirements(&self, index: usize) -> Vec<Requirement> {
        let one = |(bit, &condition)| Requirement { condition, holds: index >> bit & 1 == 1 };
        self.conditions.iter().enumerate().map(one).collect()
    }
}

impl SplitTokens {
    pub fn new(grammar: &Grammar, wording: &Wording) -> Self {
        let mut conditions: BTreeMap<TokenId, Vec<ConditionId>> = BTreeMap::new();
        for (condition, tokens) in subjects(grammar) {
            let all = grammar.token_ids().filter(|&kind| tokens.contains(grammar.plain_kind(kind)));
            let tokens = wording.widen(all.collect());
            let has_room = |token: TokenId| {
                let is_bracket =
                    grammar.tokens[token].name.contains(['(', ')', '[', ']', '{', '}', '<', '>']);
                !is_bracket
                    && conditions.get(&token).is_none_or(|known| known.len() < MAX_CONDITIONS)
            };
            if (1..=MAX_TOKENS).contains(&tokens.len()) && tokens.iter().all(has_room) {
                tokens
                    .iter()
                    .for_each(|token| conditions.entry(token).or_default().push(condition));
            }
        }
        let mut fresh = (grammar.tokens.len()..).map(TokenId::new);
        let family = |(token, conditions): (TokenId, Vec<ConditionId>)| {
            let kinds = [token].into_iter().chain(fresh.by_ref().take((1 << conditions.len()) - 1));
            (token, Family { kinds: kinds.collect(), conditions })
        };
        Self(conditions.into_iter().map(family).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The token of each added kind, in their order.
    pub fn added(&self) -> impl Iterator<Item = TokenId> {
        self.0.iter().flat_map(|(&token, own)| own.kinds[1..].iter().map(move |_| token))
    }

    /// `grammar`, with the added kinds.
    pub fn grammar(&self, grammar: &Grammar) -> Grammar {
        let added = self.added().map(|token| grammar.tokens[token].clone());
        Grammar { tokens: grammar.tokens.iter().cloned().chain(added).collect(), ..grammar.clone() }
    }

    /// The network, with the added kinds in place of the conditions on tokens.
    pub fn network<'n>(&self, parts: &'n Parts) -> Network<'n> {
        let mut network = Network::new(parts);
        network.kinds += self.added().count();
        network.sets.values_mut().for_each(|tokens| *tokens = self.widen(tokens));
        for state in &mut network.states {
            if let State::Holds { condition, then, otherwise } = *state
                && let Some(kinds) = self.kinds_where(ConditionId::new(condition as usize))
            {
                let set = parts.sets.len() as SetId + condition;
                network.sets.insert(set, kinds);
                *state = State::Test { set, then, otherwise };
            }
        }
        network
    }

    /// All kinds of `tokens`.
    pub fn widen(&self, tokens: &TokenSet) -> TokenSet {
        let own = self.0.iter().filter(|(token, _)| tokens.contains(**token));
        tokens.iter().chain(own.flat_map(|(_, family)| family.kinds.iter().copied())).collect()
    }

    /// The kinds at which `condition` holds, if helpers ask it.
    pub fn kinds_where(&self, condition: ConditionId) -> Option<TokenSet> {
        let holding = self.0.values().flat_map(|family| {
            let holds = move |&index: &usize| {
                family.requirements(index).contains(&Requirement { condition, holds: true })
            };
            (0..family.kinds.len()).filter(holds).map(|index| family.kinds[index])
        });
        Some(TokenSet::from_iter(holding)).filter(|kinds| !kinds.is_empty())
    }

    /// The token of which `kind` is one, and what holds of it.
    pub fn meaning(&self, kind: TokenId) -> (TokenId, Vec<Requirement>) {
        let own = |(&token, family): (&TokenId, &Family)| {
            Some((token, family.requirements(family.kinds.iter().position(|&it| it == kind)?)))
        };
        self.0.iter().find_map(own).unwrap_or((kind, Vec::new()))
    }

    /// The tokens of `kinds`.
    pub fn tokens(&self, kinds: &TokenSet) -> TokenSet {
        if self.is_empty() {
            kinds.clone()
        } else {
            kinds.iter().map(|kind| self.meaning(kind).0).collect()
        }
    }

    /// There are none if `token` has no conditions.
    pub fn kinds_of(&self, token: TokenId) -> &[TokenId] {
        self.0.get(&token).map_or(&[], |family| &family.kinds)
    }

    /// The kind of `token`, where `holds` answers for it.
    pub fn kind(&self, token: TokenId, mut holds: impl FnMut(ConditionId) -> bool) -> TokenId {
        let Some(Family { conditions, kinds }) = self.0.get(&token) else { return token };
        kinds[conditions
            .iter()
            .enumerate()
            .map(|(bit, &it)| usize::from(holds(it)) << bit)
            .sum::<usize>()]
    }

    /// A test that holds at `kinds` and not at the `others`. It asks as little as it can.
    pub fn test(&self, kinds: &TokenSet, others: &TokenSet) -> KindTest {
        let (mut plain, mut conditional) = (self.tokens(kinds), Vec::new());
        for (&token, family) in &self.0 {
            let among = |set: &TokenSet| {
                let indices = (0..family.kinds.len()).filter(|&it| set.contains(family.kinds[it]));
                Vec::from_iter(indices.map(|index| family.requirements(index)))
            };
            let (own, theirs) = (among(kinds), among(others));
            for all in own.iter().filter(|_| !theirs.is_empty()) {
                plain = plain.without(&TokenSet::of(token));
                let is_enough =
                    |one: &&Requirement| theirs.iter().all(|other| !other.contains(one));
                let case =
                    (token, all.iter().find(is_enough).map_or(all.clone(), |&one| vec![one]));
                conditional.extend((!conditional.contains(&case)).then_some(case));
            }
        }
        KindTest { plain, conditional }
    }

    /// Whether `automaton` has to ask a condition.
    pub fn is_asked_by(&self, automaton: &Automaton) -> bool {
        let is_split = |kinds: &TokenSet| self.widen(&self.tokens(kinds)) != *kinds;
        !self.is_empty()
            && automaton.nodes.iter().flat_map(|node| &node.edges).any(|edge| is_split(&edge.0))
    }

    /// Sends each kind that valid input cannot have where another of its token goes. Nothing is then
    /// asked that makes no difference.
    pub fn complete(&self, automaton: &mut Automaton) {
        let complete = |sets: Vec<&mut TokenSet>| {
            let mut listed: TokenSet = sets.iter().map(|set| &**set).sum();
            for set in sets {
                let missing = self.widen(&self.tokens(set)).without(&listed);
                set.add(&missing);
                listed.add(&missing);
            }
        };
        automaton
            .nodes
            .iter_mut()
            .for_each(|node| complete(node.edges.iter_mut().map(|it| &mut it.0).collect()));
        complete(automaton.parts.iter_mut().map(|it| &mut it.0).collect());
        automaton.parts.iter_mut().for_each(|(_, part)| self.complete(part));
    }

    pub fn complete_helper(&self, helper: &mut Helper) {
        let automata =
            helper.by_caller.iter_mut().map(|it| &mut it.1).chain([&mut helper.elsewhere]);
        automata.for_each(|automaton| self.complete(automaton));
    }
}

/// The tokens that each hook on a token is written after.
fn subjects(grammar: &Grammar) -> BTreeMap<ConditionId, TokenSet> {
    let mut subjects: BTreeMap<ConditionId, TokenSet> = BTreeMap::new();
    let mut waiting = Vec::new();
    for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
        alternative.walk(&mut |term| match term.kind {
            TermKind::Semantic(Semantic::Require(Requirement { condition, .. })) => {
                let is_hook = matches!(grammar.semantics.conditions[condition], Condition::Hook(_));
                waiting.extend(
                    (is_hook && grammar.semantics.is_of_token(condition)).then_some(condition),
                );
            }
            TermKind::Token(token) => {
                waiting.drain(..).for_each(|it| subjects.entry(it).or_default().insert(token))
            }
            _ => {}
        });
    }
    subjects.retain(|_, tokens| !tokens.contains(TokenId::END));
    subjects
}
