//! The grammar as written → items.

use std::collections::HashMap;

use super::Rules;
use crate::grammar::{Alternative, Grammar, Semantic, TermKind};
use crate::plan::item::{Action, Effect, Item, ItemId, Loop, Seq};
use crate::plan::program::{Gather, Mode};
use crate::source::Location;
use crate::tree::{Makes, Part, Sequence};

pub fn named_levels(grammar: &Grammar) -> HashMap<Location, u8> {
    let level = |one: &Alternative| Some((one.at, one.precedence? as u8 + 1));
    let mut levels = HashMap::new();
    for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
        levels.extend(level(alternative));
        alternative.walk(&mut |term| {
            if let TermKind::Group(_, inner) = &term.kind {
                levels.extend(inner.iter().filter_map(level));
            }
        });
    }
    levels
}

impl Rules<'_> {
    pub(super) fn lower_all(&mut self, sequences: &[Sequence]) -> Vec<Seq> {
        sequences.iter().map(|sequence| self.lower(sequence)).collect()
    }

    fn lower(&mut self, sequence: &Sequence) -> Seq {
        let mut seq: Seq = sequence.parts.iter().flat_map(|part| self.lower_part(part)).collect();
        seq.extend(
            self.levels.get(&sequence.at).map(|&level| self.items.action(Action::Binds(level))),
        );
        let count = sequence.parts.iter().filter(|it| !matches!(it, Part::Semantic(_))).count();
        if count != 1 || matches!(sequence.makes, Makes::Value(_)) {
            seq.push(self.items.action(Action::Make { count, makes: sequence.makes }));
        }
        seq
    }

    fn lower_part(&mut self, part: &Part) -> Seq {
        match part {
            Part::Lazy(inner) => self.lower_with_laziness(inner, true),
            _ => self.lower_with_laziness(part, false),
        }
    }

    fn lower_with_laziness(&mut self, part: &Part, is_lazy: bool) -> Seq {
        let in_order = |mut ways: Vec<Seq>, effect: Effect| {
            ways.rotate_right(usize::from(is_lazy));
            Item::Choice(ways, effect)
        };
        let repeat = |rounds: Vec<Seq>, gather: Gather| Loop {
            rounds,
            gather,
            operators: None,
            had_empty_round: false,
            is_lazy,
        };
        match part {
            &Part::Token { token, kept } => vec![self.items.add(Item::Token { token, kept })],
            Part::Tokens(tokens) => vec![self.items.one_of(tokens.clone())],
            Part::Semantic(Semantic::Require(own)) if self.waived.contains(&own.condition) => {
                Vec::new()
            }
            &Part::Semantic(semantic) => vec![self.items.add(Item::Semantic(semantic))],
            Part::EmptyList => {
                [Action::NewList, Action::Finish].map(|action| self.items.action(action)).into()
            }
            Part::Dropped(inner) => {
                let mut seq = self.lower_part(inner);
                seq.push(self.items.action(Action::Make { count: 1, makes: Makes::Nothing }));
                seq
            }
            Part::Lazy(_) => self.lower_part(part),
            &Part::Rule(rule) | &Part::Operand(rule, 0) => vec![self.items.call(rule, Mode::Whole)],
            &Part::Operand(rule, floor) => vec![self.items.call(rule, Mode::Above(floor))],
            Part::Group(sequences, at) => match self.lower_all(sequences) {
                mut only if only.len() == 1 => only.remove(0),
                alternatives => vec![self.add_at(in_order(alternatives, Effect::Pushes), *at)],
            },
            Part::Optional(sequences, conditions, at) => {
                let is_flag = sequences.iter().all(|sequence| sequence.makes == Makes::Nothing);
                let present = self.items.action(Action::Present);
                let mut alternatives = self.lower_all(sequences);
                alternatives.iter_mut().for_each(|alternative| alternative.push(present));
                let mut absent: Seq =
                    conditions.iter().flat_map(|it| self.lower_part(it)).collect();
                absent.push(self.items.action(if is_flag {
                    Action::False
                } else {
                    Action::Absent
                }));
                alternatives.push(absent);
                vec![self.add_at(in_order(alternatives, Effect::Pushes), *at)]
            }
            Part::SoFar => Vec::new(),
            Part::Wrapped { operand, tails, repeats, at } => {
                let (operand, tails) = (self.lower_part(operand), self.lower_all(tails));
                let item = match repeats {
                    true => Item::Repeat(repeat(tails, Gather::Wrap)),
                    false => in_order([tails, vec![Vec::new()]].concat(), Effect::Wraps),
                };
                [operand, vec![self.add_at(item, *at)]].concat()
            }
            Part::List { first, rounds, last, min_rounds, at } => {
                let mut seq = vec![self.items.action(Action::NewList)];
                seq.extend(self.appended(first.as_deref()));
                let repeat = repeat(self.lower_all(rounds), Gather::Append);
                let once = self.add_at(Item::Repeat(repeat.clone()), *at);
                seq.extend(if *min_rounds == 0 {
                    vec![once]
                } else {
                    self.items.unrolled(&repeat)
                });
                seq.extend(self.appended(last.as_deref()));
                seq.push(self.items.action(Action::Finish));
                seq
            }
        }
    }

    fn appended(&mut self, item: Option<&Part>) -> Seq {
        let Some(item) = item else { return Vec::new() };
        [self.lower_part(item), vec![self.items.action(Action::Append)]].concat()
    }

    fn add_at(&mut self, item: Item, at: Location) -> ItemId {
        let id = self.items.add(item);
        self.locations.entry(id).or_default().push(at);
        id
    }
}
