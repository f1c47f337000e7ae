//! Finds what can follow an optional part, so that a helper's comment can name it.

use std::collections::VecDeque;

use rdgen_runtime::network::{State, StateId};
use rustc_hash::FxHashSet;

use super::network::Network;
use crate::grammar::{Grammar, RuleId, Sets, TokenSet};
use crate::plan::Wording;
use crate::plan::program::Question;

const MAX_FOLLOWERS: usize = 3;
const MAX_SYMBOLS: usize = 2;

/// The first symbols of something that follows.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Follower {
    pub syntax: String,
    /// The rule that reads them, unless that is the function which decides.
    pub caller: Option<RuleId>,
}

/// The nearest few followers that begin with one of the conflicting tokens of `question`.
pub fn of(
    grammar: &Grammar,
    (sets, wording): (&Sets, &Wording),
    network: &Network<'_>,
    question: &Question,
) -> Vec<Follower> {
    let State::Ask { then, otherwise, .. } = network.state(question.state) else {
        return Vec::new();
    };
    let start = match question.reading {
        None => then,
        Some(_) if question.rivals.contains(&None) => otherwise,
        Some(_) => return Vec::new(),
    };
    let Some(own) = network.rule_of(question.state) else { return Vec::new() };
    // Other alternatives are on the same side. The comment names those already, so skip them.
    let is_alone = question.reading.is_none() || question.rivals.iter().all(Option::is_none);
    let disputes = |tokens: &TokenSet| wording.widen(tokens.clone()).intersects(&question.tokens);
    let (mut pending, mut seen) = (VecDeque::from([(start, None)]), FxHashSet::default());
    let mut found: Vec<Follower> = Vec::new();
    while let Some(point @ (state, caller)) =
        pending.pop_front().filter(|_| found.len() < MAX_FOLLOWERS)
    {
        if !seen.insert(point) {
            continue;
        }
        let callee = network.called_by(state);
        let first = network.read_by(state).or(callee.map(|rule| &sets.first[rule]));
        if first.is_some_and(disputes) && (is_alone || caller.is_some()) {
            let follower = Follower { syntax: symbols_from(grammar, network, state), caller };
            found.extend(found.iter().all(|it| it.syntax != follower.syntax).then_some(follower));
        }
        if state == State::RETURN {
            let sites = network.sites[caller.unwrap_or(own)].iter();
            pending.extend(sites.map(|site| (site.back, Some(site.caller))));
        } else if first.is_none() || callee.is_some_and(|rule| sets.nullable(rule)) {
            network.successors(state).for_each(|next| pending.push_front((next, caller)));
        }
    }
    found
}

/// What `from` reads or calls, and what is sure to come next.
fn symbols_from(grammar: &Grammar, network: &Network<'_>, from: StateId) -> String {
    let symbol = |state: StateId| match network.read_by(state) {
        Some(tokens) => tokens.only().map(|token| grammar.tokens[token].name.clone()),
        None => network.called_by(state).map(|rule| grammar.symbol(rule)),
    };
    let states = std::iter::successors(Some(from), |&state| network.successors(state).next());
    let symbols = Vec::from_iter(states.map_while(symbol).take(MAX_SYMBOLS));
    match network.read_by(from) {
        Some(tokens) if symbols.is_empty() => grammar.show_choice_of(tokens),
        _ => symbols.join(" "),
    }
}
