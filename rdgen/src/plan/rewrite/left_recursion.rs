//! Turns left recursion into loops.
//!
//! The rules of a cycle are equations `X = bases | Y tails | ..`. For each rule the others are
//! substituted away, and `X = bases | X tails` has the solution `X = bases < tails >`.

use std::collections::BTreeMap;

use super::{Rewriting, Rules, TooLarge};
use crate::grammar::RuleId;
use crate::plan::item::{Action, Effect, Item, ItemId, Loop, Seq};
use crate::plan::program::{Call, Gather, Mode};
use crate::tree::{Constructor, Form, Makes};

#[derive(Clone, Default)]
struct Equation {
    bases: Vec<Seq>,
    /// What follows each member of the cycle at the left edge.
    tails: BTreeMap<RuleId, Vec<Seq>>,
}

struct Cycle<'c> {
    members: &'c [RuleId],
    /// Whether the equations describe only the non-empty matches. That is needed for hidden left
    /// recursion, where a member may match nothing and another comes after it.
    is_non_empty: bool,
}

/// Whether a rule that is a whole alternative of another in its cycle, its *parent*, may be parsed
/// by calling the parent and testing the variant of the result.
#[derive(Clone, Copy, PartialEq)]
pub enum Narrowing {
    Allowed,
    Forbidden,
}

impl Rules<'_> {
    pub(super) fn remove_cycle(
        &mut self,
        members: &[RuleId],
        narrowing: Narrowing,
    ) -> Result<(), TooLarge> {
        let mut cycle = Cycle { members, is_non_empty: false };
        let mut equations = self.equations(&cycle)?;
        if self.has_hidden_recursion(&cycle, &equations) {
            cycle.is_non_empty = true;
            equations = self.equations(&cycle)?;
        }
        let parents =
            if narrowing == Narrowing::Allowed { self.parents(members) } else { BTreeMap::new() };
        for &rule in members {
            self.cycles[rule] = members.to_vec();
            (self.bodies[rule], self.rewritings[rule]) = match parents.get(&rule) {
                Some(&(parent, variant)) => {
                    let body = vec![
                        self.items.call(parent, Mode::Whole),
                        self.items.add(Item::Narrow(variant)),
                    ];
                    (body, Some(Rewriting::Narrowed(parent)))
                }
                None => (self.solve(rule, equations.clone(), &cycle)?, Some(Rewriting::Loop)),
            };
        }
        Ok(())
    }

    fn equations(&mut self, cycle: &Cycle<'_>) -> Result<BTreeMap<RuleId, Equation>, TooLarge> {
        let mut equations = BTreeMap::new();
        for &rule in cycle.members {
            let mut equation = Equation::default();
            for alternative in self.written[rule].clone() {
                self.split(cycle, &alternative, rule, &mut equation)?;
            }
            equations.insert(rule, equation);
        }
        Ok(equations)
    }

    /// Whether the cycle needs [`Cycle::is_non_empty`].
    fn has_hidden_recursion(
        &self,
        cycle: &Cycle<'_>,
        equations: &BTreeMap<RuleId, Equation>,
    ) -> bool {
        let mut tails = equations.values().flat_map(|equation| &equation.tails);
        let demands_input = |item: &Item| {
            matches!(item, Item::Call(Call { mode: Mode::NonEmpty, .. }))
                && item.callee().is_some_and(|callee| cycle.members.contains(&callee))
        };
        cycle.members.iter().any(|&rule| self.items.any(&self.bodies[rule], &demands_input))
            || tails.any(|(&head, tails)| {
                self.items.sets.nullable(head) && tails.iter().any(|tail| self.reaches(cycle, tail))
            })
    }

    fn reaches(&self, cycle: &Cycle<'_>, seq: &[ItemId]) -> bool {
        self.items.left_corners(seq).iter().any(|corner| cycle.members.contains(corner))
    }

    /// Adds `seq` to the equation of `rule`, once for each thing that it can begin with.
    fn split(
        &mut self,
        cycle: &Cycle<'_>,
        seq: &[ItemId],
        rule: RuleId,
        equation: &mut Equation,
    ) -> Result<(), TooLarge> {
        self.spend(self.items.size(seq), rule)?;
        let head = seq.iter().position(|&item| self.items[item].reads());
        let Some(index) = head.filter(|_| self.reaches(cycle, seq)) else {
            equation.bases.extend(if cycle.is_non_empty {
                self.non_empty(seq)
            } else {
                vec![seq.to_vec()]
            });
            return Ok(());
        };
        let (before, head, after) = (&seq[..index], seq[index], &seq[index + 1..]);
        let empty_match = self.empty(&[head]);
        let replacements = match self.items[head].clone() {
            Item::Call(call) if cycle.members.contains(&call.rule) => {
                let under =
                    (!before.is_empty()).then(|| self.items.action(Action::Under(before.to_vec())));
                if !cycle.is_non_empty || !self.items.first_of(head).is_empty() {
                    equation
                        .tails
                        .entry(call.rule)
                        .or_default()
                        .push([under.as_slice(), after].concat());
                }
                Vec::from_iter(empty_match.filter(|_| cycle.is_non_empty))
            }
            Item::Call(_) => self.non_empty_item(head).into_iter().chain(empty_match).collect(),
            Item::Repeat(repeat) if repeat.rounds.is_empty() => vec![Vec::new()],
            Item::Repeat(repeat) => vec![self.items.unrolled(&repeat), Vec::new()],
            other => other.inner().to_vec(),
        };
        replacements
            .iter()
            .try_for_each(|head| self.split(cycle, &[before, head, after].concat(), rule, equation))
    }

    /// The members that can be narrowed, each with its parent and its variant of that.
    fn parents(&self, members: &[RuleId]) -> BTreeMap<RuleId, (RuleId, Constructor)> {
        let mut parents: BTreeMap<RuleId, (RuleId, Constructor)> = BTreeMap::new();
        for &parent in members.iter().filter(|&&parent| !self.items.sets.nullable(parent)) {
            for alternative in &self.written[parent] {
                if let [only, make] = alternative[..]
                    && let Item::Call(Call { rule, .. }) = self.items[only]
                    && let Item::Action(Action::Make { makes: Makes::Node(variant), .. }) =
                        self.items[make]
                    && matches!(self.tree.variant(variant).form, Form::Tuple(_))
                    && members.contains(&rule)
                    && !std::iter::successors(Some(parent), |parent| Some(parents.get(parent)?.0))
                        .any(|above| above == rule)
                {
                    parents.entry(rule).or_insert((parent, variant));
                }
            }
        }
        parents
    }

    fn solve(
        &mut self,
        rule: RuleId,
        mut others: BTreeMap<RuleId, Equation>,
        cycle: &Cycle<'_>,
    ) -> Result<Seq, TooLarge> {
        let mut own = others.remove(&rule).unwrap_or_default();
        // Substituting the member that is used least and uses least keeps the result small.
        while let Some(member) = others.keys().copied().min_by_key(|member| {
            let users =
                others.values().chain([&own]).filter(|user| user.tails.contains_key(member));
            (others[member].tails.contains_key(member), users.count() * others[member].tails.len())
        }) {
            self.spend(others.len() * others.len() / 16, rule)?;
            let mut solved = others.remove(&member).unwrap_or_default();
            let repeat = self.repeat(solved.tails.remove(&member));
            for user in others.values_mut().chain([&mut own]) {
                let Some(tails) = user.tails.remove(&member) else { continue };
                let after = [repeat.clone(), self.items.choice(tails, Effect::Extends)].concat();
                user.bases.extend(self.followed(&solved.bases, Effect::Pushes, &after, rule)?);
                for (&head, tails) in &solved.tails {
                    let tails = self.followed(tails, Effect::Extends, &after, rule)?;
                    user.tails.entry(head).or_default().extend(tails);
                }
            }
        }
        let repeat = self.repeat(own.tails.remove(&rule));
        let has_bases = !own.bases.is_empty();
        let body = [self.items.choice(own.bases, Effect::Pushes), repeat].concat();
        Ok(match self.empty_matches[rule].filter(|_| cycle.is_non_empty) {
            Some(empty) if has_bases => self.items.choice(vec![body, vec![empty]], Effect::Pushes),
            Some(empty) => vec![empty],
            None => body,
        })
    }

    fn repeat(&mut self, rounds: Option<Vec<Seq>>) -> Seq {
        let Some(rounds) = rounds else { return Vec::new() };
        let repeat = self.with_non_empty_rounds(Loop {
            rounds,
            gather: Gather::Wrap,
            operators: None,
            had_empty_round: false,
            is_lazy: false,
        });
        vec![self.items.add(Item::Repeat(repeat))]
    }

    /// `alternatives`, then `after`. If that only has actions, each alternative gets a copy, which
    /// keeps choices flat.
    fn followed(
        &mut self,
        alternatives: &[Seq],
        effect: Effect,
        after: &[ItemId],
        rule: RuleId,
    ) -> Result<Vec<Seq>, TooLarge> {
        let heads = if alternatives.is_empty() || self.items.reading(after).is_empty() {
            alternatives.to_vec()
        } else {
            vec![self.items.choice(alternatives.to_vec(), effect)]
        };
        let whole: Vec<Seq> = heads.iter().map(|head| [head, after].concat()).collect();
        whole.iter().try_for_each(|seq| self.spend(self.items.size(seq), rule))?;
        Ok(whole)
    }
}
