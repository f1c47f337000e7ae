//! Turns left recursion into loops.
//!
//! The rules of a cycle are equations `X = bases | Y tails | ..`. For each rule the others are
//! substituted away, and `X = bases | X tails` has the solution `X = bases < tails >`.
//! Where that would be long, the cycle is left to `left_corner`.

use std::collections::BTreeMap;

use super::left_corner::LeftCorners;
use super::{BUDGET, Equation, MAX_CORNER_SYMBOLS, Rewriting, Rules, TooLarge};
use crate::grammar::{Grammar, RuleId, TokenId, TokenSet};
use crate::plan::item::{Action, Effect, Item, ItemId, Loop, Seq};
use crate::plan::program::{Call, Gather, Mode};
use crate::tree::{Constructor, FieldType, Form, Makes};

/// A short solution takes this many steps for the cycle. Each rule of it has four times the items
/// of the cycle, and this many more.
const SHORT_BUDGET: usize = 100_000;
const SHORT_SIZE: usize = 500;

struct Cycle<'c> {
    members: &'c [RuleId],
    /// Whether the equations describe only the non-empty matches. That is needed for hidden left
    /// recursion, where a member may match nothing and another comes after it.
    is_non_empty: bool,
}

impl Cycle<'_> {
    fn has(&self, rule: RuleId) -> bool {
        self.members.binary_search(&rule).is_ok()
    }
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
        grammar: &Grammar,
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
        let goals = Vec::from_iter(members.iter().copied().filter(|it| !parents.contains_key(it)));
        let corners =
            LeftCorners::new(self, &equations).filter(|_| !self.has_levels(grammar, members));
        let (spent, size) =
            (self.spent, members.iter().map(|&it| self.items.size(&self.bodies[it])));
        let longest = corners.as_ref().map_or(usize::MAX, |_| 4 * size.sum::<usize>() + SHORT_SIZE);
        self.budget = corners.as_ref().map_or(BUDGET, |_| spent + SHORT_BUDGET);
        let solve = |&rule: &RuleId| {
            let solution = self.solve(rule, equations.clone(), &cycle)?;
            let is_short = solution.iter().all(|it| self.items.size(it) <= longest);
            if is_short { Ok(solution) } else { Err(TooLarge::Rewritten(rule)) }
        };
        let solutions: Result<Vec<Vec<Seq>>, TooLarge> = goals.iter().map(solve).collect();
        let (solutions, rewriting) = match (solutions, corners) {
            (Err(_), Some(corners)) => {
                let symbols: usize = members.iter().map(|&it| grammar.rules[it].symbols()).sum();
                self.corner_symbols += goals.len() * symbols;
                if self.corner_symbols > MAX_CORNER_SYMBOLS {
                    return Err(TooLarge::Rewritten(goals[0]));
                }
                self.spent = spent;
                let solutions = goals.iter().map(|&goal| corners.alternatives(self, goal));
                (solutions.collect(), Rewriting::LeftCorners)
            }
            (solutions, _) => (solutions?, Rewriting::Loop),
        };
        self.budget = BUDGET;
        self.spend(members.len().pow(2), members[0])?;
        for (&rule, mut alternatives) in goals.iter().zip(solutions) {
            let empty = self.empty_matches[rule].filter(|_| cycle.is_non_empty);
            alternatives.extend(empty.map(|empty| vec![empty]));
            self.bodies[rule] = self.items.choice(alternatives, Effect::Pushes);
            self.rewritings[rule] = Some(rewriting.clone());
        }
        for (rule, (parent, variant)) in parents {
            let narrow = self.items.add(Item::Narrow(variant));
            self.bodies[rule] = vec![self.items.call(parent, Mode::Whole), narrow];
            self.rewritings[rule] = Some(Rewriting::Narrowed(parent));
        }
        members.iter().for_each(|&rule| self.cycles[rule] = members.to_vec());
        Ok(())
    }

    /// Whether precedence may concern the cycle. It applies only to a loop.
    fn has_levels(&self, grammar: &Grammar, members: &[RuleId]) -> bool {
        if self.restrictions.is_some_and(|it| members.iter().any(|&member| it.climbs[member])) {
            return true;
        }
        let lines = grammar.precedence.iter().flat_map(|line| &line.operators);
        let operators: TokenSet = lines.map(|&(token, _)| token).collect();
        let has_level = |item: &Item| match item {
            Item::Token { token, .. } => operators.contains(*token),
            Item::Tokens(tokens) => operators.intersects(tokens),
            Item::Call(call) => operators.intersects(&self.items.sets.first[call.rule]),
            other => matches!(other, Item::Action(Action::Binds(_))),
        };
        members.iter().any(|&member| self.items.any(&self.bodies[member], &has_level))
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
                && item.callee().is_some_and(|callee| cycle.has(callee))
        };
        cycle.members.iter().any(|&rule| self.items.any(&self.bodies[rule], &demands_input))
            || tails.any(|(&head, tails)| {
                self.items.sets.nullable(head) && tails.iter().any(|tail| self.reaches(cycle, tail))
            })
    }

    fn reaches(&self, cycle: &Cycle<'_>, seq: &[ItemId]) -> bool {
        self.items.left_corners(seq).iter().any(|&corner| cycle.has(corner))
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
        let empty_match = self.empty_ways(&[head]);
        let replacements = match self.items[head].clone() {
            Item::Call(call) if cycle.has(call.rule) => {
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
            Item::Semantic(_) => {
                // The check of the grammar has refused a condition here. A restriction is left out,
                // unless it bars all that could come.
                let barred = self.barred(head).ok_or(TooLarge::Rewritten(rule))?;
                let is_stuck = self.items.first(after).is_subset(barred)
                    && (!self.items.nullable(after)
                        || cycle.is_non_empty
                        || barred.contains(TokenId::INVALID));
                Vec::from_iter((!is_stuck).then(Vec::new))
            }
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
                    && let Item::Action(Action::Make { makes: Makes::Value(production), .. }) =
                        self.items[make]
                    && let Some(variant) = self.tree.constructor(production)
                    && matches!(self.tree.variant(variant).form, Form::Tuple(FieldType::Node(_)))
                    && self.tree.variant(variant).text.lines().count() == 1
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

    /// The one alternative of `rule`, or none if it can only match nothing.
    fn solve(
        &mut self,
        rule: RuleId,
        mut others: BTreeMap<RuleId, Equation>,
        cycle: &Cycle<'_>,
    ) -> Result<Vec<Seq>, TooLarge> {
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
        let is_empty =
            own.bases.is_empty() && cycle.is_non_empty && self.empty_matches[rule].is_some();
        let body = [self.items.choice(own.bases, Effect::Pushes), repeat].concat();
        Ok(Vec::from_iter((!is_empty).then_some(body)))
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
