//! Gathers the conflicts that have one cause, and finds out which of them are ambiguities.

use std::collections::HashMap;

use super::example::{Ambiguity, Examples};
use super::locator::Locator;
use crate::analysis::Analysis;
use crate::grammar::{Grammar, Lexing, Preference, RuleId};
use crate::plan::conflict::{Cause, Conflict};
use crate::source::Location;

/// Each topic first gets a short search, so that one without examples cannot use up the budget. For
/// each round: the steps for one conflict, and the steps for all.
const ROUNDS: [(usize, usize); 2] = [(300, 150_000), (3_000, 30_000)];
/// How many of a topic's conflicts are searched.
const SEARCHED: usize = 4;

/// What one message is about.
pub struct Topic<'a> {
    /// Never empty. The message describes the first.
    pub conflicts: Vec<&'a Conflict>,
    pub at: Vec<Location>,
    pub ambiguity: Option<Ambiguity>,
}

impl Topic<'_> {
    pub fn deserves_warning(&self, grammar: &Grammar) -> bool {
        self.conflicts[0].cause == Cause::Undeclared
            || (self.ambiguity.is_some() && warns_of_ambiguity(grammar))
    }
}

/// `%prefer first` and `shift` settle every ambiguity on purpose. A grammar that spells out its white space is
/// harmlessly ambiguous wherever two runs of it meet.
pub fn warns_of_ambiguity(grammar: &Grammar) -> bool {
    grammar.prefer == Preference::Longest
        && grammar.bottom_up.is_none()
        && grammar.lexical.lexing != Lexing::Characters
}

pub fn find<'a>(
    examples: &Examples<'a>,
    locator: &Locator<'_>,
    conflicts: impl Iterator<Item = &'a Conflict>,
) -> Vec<Topic<'a>> {
    let mut topics = by_place(examples.analysis, locator, conflicts);
    for (each, total) in ROUNDS {
        let limit = examples.steps() + total;
        for topic in topics.iter_mut().filter(|topic| topic.ambiguity.is_none()) {
            let searched = topic.conflicts.iter().take(SEARCHED).enumerate();
            let found = searched
                .take_while(|_| examples.steps() < limit)
                .find_map(|(index, conflict)| Some((index, examples.ambiguity(conflict, each)?)));
            let Some((index, ambiguity)) = found else { continue };
            if topic.conflicts[0].cause != Cause::Undeclared {
                topic.conflicts[..=index].rotate_right(1);
                topic.at = locator.of(topic.conflicts[0]);
            }
            topic.ambiguity = Some(ambiguity);
        }
    }
    by_ambiguity(topics)
}

/// Rewriting and factoring copy alternatives, and with them their conflicts.
pub fn by_place<'a>(
    analysis: &Analysis,
    locator: &Locator<'_>,
    conflicts: impl Iterator<Item = &'a Conflict>,
) -> Vec<Topic<'a>> {
    let mut topics: Vec<Topic<'a>> = Vec::new();
    let mut at_place: HashMap<Location, usize> = HashMap::new();
    let mut in_cycle: HashMap<RuleId, Vec<usize>> = HashMap::new();
    for conflict in conflicts {
        let at = locator.of(conflict);
        let cycle = analysis.plan.rules[conflict.rule].cycle.first();
        let kin = cycle.map(|&head| in_cycle.entry(head).or_default());
        let is_original = |&index: &usize| {
            let earlier: &Conflict = topics[index].conflicts[0];
            earlier.rule != conflict.rule && earlier.tokens.intersects(&conflict.tokens)
        };
        let known = at_place.get(&at[0]).copied();
        match known.or_else(|| kin.as_ref()?.iter().copied().find(is_original)) {
            Some(index) => topics[index].conflicts.push(conflict),
            None => {
                at_place.insert(at[0], topics.len());
                kin.into_iter().for_each(|kin| kin.push(topics.len()));
                topics.push(Topic { conflicts: vec![conflict], at, ambiguity: None });
            }
        }
    }
    topics
}

/// Two ambiguities are one if their trees differ in the same alternatives.
fn by_ambiguity(topics: Vec<Topic<'_>>) -> Vec<Topic<'_>> {
    let (mut merged, mut known): (Vec<Topic<'_>>, HashMap<_, usize>) = Default::default();
    for topic in topics {
        let ambiguity = topic.ambiguity.as_ref();
        let ambiguity = ambiguity.filter(|_| topic.conflicts[0].cause != Cause::Undeclared);
        let first =
            ambiguity.map(|it| *known.entry(it.alternatives.clone()).or_insert(merged.len()));
        match first.and_then(|index| merged.get_mut(index)) {
            Some(first) => first.conflicts.extend(topic.conflicts),
            None => merged.push(topic),
        }
    }
    merged
}
