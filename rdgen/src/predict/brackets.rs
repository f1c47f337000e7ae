//! Finds the bracket pairs that a grammar balances, which a helper can skip by counting.

use rdgen_runtime::network::{State, StateId};
use rustc_hash::FxHashMap;

use super::automaton::Pair;
use super::network::Network;
use crate::grammar::{Grammar, RuleId, TokenDef, TokenId, TokenSet};

const TEXTS: [[&str; 2]; 4] = [["(", ")"], ["[", "]"], ["{", "}"], ["<", ">"]];

pub struct Brackets {
    /// The pairs that every rule opens and closes properly.
    pub nesting: Vec<Pair>,
    /// The other pairs, and which rules balance each, ignoring what `nesting` pairs enclose.
    partial: Vec<(Pair, Vec<bool>)>,
    /// For each state, how many `nesting` brackets its rule has open.
    depths: Vec<usize>,
}

/// The part of a rule from some state to the closer of the bracket that is open there.
#[derive(Default)]
pub struct Span {
    /// In an order that depends only on their shape.
    pub states: Vec<StateId>,
    pub closers: Vec<StateId>,
}

impl Brackets {
    pub fn new(grammar: &Grammar, network: &Network<'_>) -> Self {
        // The way to a closer may lead past any number of actions.
        if grammar.semantics.actions_change_tokens() {
            return Self::none(network);
        }
        let token = |text: &str| {
            let name = format!("{text:?}");
            let mut tokens = grammar.tokens.iter();
            let is_text = |it: &TokenDef| {
                it.name == name || it.literal().is_some_and(|literal| literal.text == text)
            };
            tokens.position(is_text).map(TokenId::new)
        };
        let pairs = TEXTS.iter().filter_map(|[open, close]| Some((token(open)?, token(close)?)));
        let (mut brackets, mut others) = (Self::none(network), Vec::new());
        for pair in pairs {
            let nesting = [&brackets.nesting[..], &[pair]].concat();
            match depths_under(network, &nesting) {
                Some(depths) => (brackets.nesting, brackets.depths) = (nesting, depths),
                None => others.push(pair),
            }
        }
        brackets.partial =
            others.into_iter().map(|pair| (pair, brackets.balancing(network, pair))).collect();
        brackets
    }

    pub fn none(network: &Network<'_>) -> Self {
        let depths = vec![0; network.parts.states.len()];
        Self { nesting: Vec::new(), partial: Vec::new(), depths }
    }

    /// Whether the rule of `state` has a bracket of `nesting` open there.
    pub fn encloses(&self, state: StateId) -> bool {
        self.depths[state as usize] > 0
    }

    pub fn opened_by(&self, token: TokenId) -> Option<Pair> {
        self.pairs().find(|&(open, _)| open == token)
    }

    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.nesting.iter().copied().chain(self.partial.iter().map(|&(pair, _)| pair))
    }

    pub fn openers(&self) -> TokenSet {
        self.nesting.iter().map(|&(open, _)| open).collect()
    }

    /// What lies between `from` and the closer of `pair`, if that is sure to be balanced.
    pub fn span(&self, network: &Network<'_>, from: StateId, pair: Pair) -> Option<Span> {
        let balancing = self.partial.iter().find(|(own, _)| *own == pair);
        let is_balanced = |rule: RuleId| balancing.is_none_or(|(_, rules)| rules[rule]);
        self.scan(network, from, pair, 1, is_balanced)
    }

    /// For each rule, whether all that it matches has `pair` balanced.
    fn balancing(&self, network: &Network<'_>, pair: Pair) -> Vec<bool> {
        let mut balances = vec![true; network.sites.len()];
        let mut pending: Vec<RuleId> = network.rule_ids().collect();
        while let Some(rule) = pending.pop() {
            let entry = network.entry(rule);
            if balances[rule] && self.scan(network, entry, pair, 0, |it| balances[it]).is_none() {
                balances[rule] = false;
                pending.extend(network.sites[rule].iter().map(|site| site.caller));
            }
        }
        balances
    }

    /// Follows a rule from a state with `open` brackets of the pair open: to their closer, or to
    /// the rule's end if `open` is 0. None if the pair may be unbalanced.
    fn scan(
        &self,
        network: &Network<'_>,
        from: StateId,
        (opener, closer): Pair,
        open: usize,
        is_balanced: impl Fn(RuleId) -> bool,
    ) -> Option<Span> {
        let (level, mut span) = (self.depths[from as usize], Span::default());
        let (mut pending, mut seen) = (vec![(from, open)], FxHashMap::default());
        while let Some((state, mut depth)) = pending.pop() {
            match seen.insert(state, depth) {
                Some(known) if known == depth => continue,
                Some(_) => return None,
                None if state == State::RETURN && depth > 0 => return None,
                None if self.depths[state as usize] < level => return None,
                None => span.states.push(state),
            }
            let is_visible = self.depths[state as usize] == level;
            let read = network.read_by(state).filter(|_| is_visible);
            match read.filter(|it| it.contains(opener) || it.contains(closer)).map(TokenSet::only) {
                Some(None) => return None,
                Some(Some(token)) if token == closer => depth = depth.checked_sub(1)?,
                // The depths already tell where a pair of `nesting` is open again.
                Some(_) => depth += usize::from(!self.nesting.contains(&(opener, closer))),
                None if is_visible && !network.called_by(state).is_none_or(&is_balanced) => {
                    return None;
                }
                None => {}
            }
            if open > 0 && depth == 0 {
                span.closers.push(state);
            } else {
                pending.extend(network.successors(state).map(|next| (next, depth)));
            }
        }
        Some(span)
    }
}

/// How many of `pairs` are open at each state, if every rule nests them properly.
fn depths_under(network: &Network<'_>, pairs: &[Pair]) -> Option<Vec<usize>> {
    let mut awaited: Vec<Option<Vec<TokenId>>> = vec![None; network.parts.states.len()];
    awaited[State::RETURN as usize] = Some(Vec::new());
    let mut pending = Vec::from_iter(network.rule_ids().map(|it| (network.entry(it), Vec::new())));
    while let Some((state, mut closers)) = pending.pop() {
        match &awaited[state as usize] {
            Some(known) if *known == closers => continue,
            Some(_) => return None,
            None => awaited[state as usize] = Some(closers.clone()),
        }
        for (tokens, &(opener, closer)) in network.read_by(state).into_iter().cycle().zip(pairs) {
            if tokens.contains(opener) {
                closers.push(tokens.only().and(Some(closer))?);
            } else if tokens.contains(closer) && closers.pop()? != tokens.only()? {
                return None;
            }
        }
        pending.extend(network.successors(state).map(|next| (next, closers.clone())));
    }
    Some(awaited.iter().map(|closers| closers.as_ref().map_or(0, Vec::len)).collect())
}
