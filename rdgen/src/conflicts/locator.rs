//! Finds where in the grammar's text a conflict lies.

use std::collections::HashMap;

use crate::analysis::Analysis;
use crate::grammar::{Grammar, RuleId};
use crate::plan::conflict::{Cause, Conflict};
use crate::plan::item::{Item, ItemId};
use crate::plan::program::Gather;
use crate::source::Location;
use crate::tree::{Constructor, Makes, Part, Sequence};

const MAX_LABELS: usize = 4;

pub struct Locator<'a> {
    analysis: &'a Analysis,
    alternatives: HashMap<Constructor, Location>,
}

impl<'a> Locator<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        let mut locator = Self { analysis, alternatives: HashMap::new() };
        analysis.tree.shapes.iter().flatten().for_each(|sequence| locator.add_sequence(sequence));
        locator
    }

    fn add_sequence(&mut self, sequence: &Sequence) {
        if let Makes::Value(production) = sequence.makes
            && let Some(constructor) = self.analysis.tree.constructor(production)
        {
            self.alternatives.entry(constructor).or_insert(sequence.at);
        }
        sequence.parts.iter().for_each(|part| self.add_part(part));
    }

    fn add_part(&mut self, part: &Part) {
        match part {
            Part::Token { .. }
            | Part::Tokens(_)
            | Part::Rule(_)
            | Part::Operand(..)
            | Part::EmptyList
            | Part::Semantic(_)
            | Part::SoFar => {}
            Part::Dropped(inner) | Part::Lazy(inner) => self.add_part(inner),
            Part::Group(inner, _)
            | Part::Optional(inner, _, _)
            | Part::List { rounds: inner, .. }
            | Part::Wrapped { tails: inner, .. } => {
                inner.iter().for_each(|sequence| self.add_sequence(sequence));
            }
        }
    }

    /// The alternative that `form` builds first.
    pub fn of_form(&self, form: &[ItemId]) -> Option<Location> {
        let Analysis { tree, conflicts, .. } = self.analysis;
        let mut nodes = conflicts.items.builds(form, tree).into_iter();
        self.alternatives.get(&nodes.find(|node| tree.rule_of(node.of).is_some())?).copied()
    }

    /// The alternatives on both sides, the preferred first; or else the group; or else the rule.
    pub fn of(&self, conflict: &Conflict) -> Vec<Location> {
        let Analysis { grammar, conflicts, .. } = self.analysis;
        let readings = conflict.preferred.iter().chain(&conflict.others);
        let chains: Vec<Vec<Constructor>> =
            readings.map(|reading| reading.builds.clone()).collect();
        let constructors = match conflict.group.map(|group| &conflicts.items[group]) {
            _ if conflict.cause == Cause::EmptyRound => Vec::new(),
            // A round of left recursion is the alternative that it builds first.
            Some(Item::Repeat(repeat)) if repeat.gather == Gather::Wrap => {
                chains.iter().map(|chain| chain.first().copied()).collect()
            }
            _ => Constructor::outermost_differing(&chains),
        };
        let mut places: Vec<Location> = Vec::new();
        for place in constructors.iter().flatten().filter_map(|it| self.alternatives.get(it)) {
            places.extend((!places.contains(place) && places.len() < MAX_LABELS).then_some(place));
        }
        let groups = conflict.group.and_then(|group| conflicts.locations.get(&group));
        let is_own = |&&group: &&Location| owner(grammar, conflict, group).is_some();
        match groups.into_iter().flatten().find(is_own) {
            Some(&group) if places.len() < 2 => vec![group],
            _ if places.is_empty() => vec![grammar.rules[conflict.rule].at],
            _ => places,
        }
    }
}

/// The rule that a message names for `conflict`, which it shows `at` this place.
pub fn written_in(grammar: &Grammar, conflict: &Conflict, at: Location) -> RuleId {
    owner(grammar, conflict, at).unwrap_or(conflict.rule)
}

fn owner(grammar: &Grammar, conflict: &Conflict, at: Location) -> Option<RuleId> {
    conflict.owners.iter().copied().find(|&owner| {
        let mut places = grammar.rules[owner].alternatives.iter().map(|one| one.at);
        places.any(|one| one.file == at.file && (one.start..one.end).contains(&at.start))
    })
}
