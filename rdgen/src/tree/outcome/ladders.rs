//! Finds the ladders: rules of which each is an operand of the last, and which share one type.
//!
//! A rule *passes on* to another if it can match just that. `argument = expr [ "as" NAME ]` passes
//! on too, yet is no expression, so a ladder needs more evidence for where it begins:
//!
//! - A *closed* ladder comes back to its top in brackets, as `primary = "(" expr ")"` does.
//! - Any other begins at a rule with binary operators, and never reaches into a closed one.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::grammar::{Alternative, Repetition, RuleId, Term, TermKind, TokenId};
use crate::tree::passage::Symbols;
use crate::tree::terms;
use crate::tree::words::snake;

/// What stands between two operands, from the weakest evidence of a ladder to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Operator {
    /// A comma, a semicolon or a line end.
    Separator,
    Nothing,
    /// Perhaps another separator, as in `name < "." name >`.
    Single,
    /// One of several, or one between two uses of the rule itself.
    Certain,
}

pub type Bodies<'g> = Vec<Cow<'g, [Alternative]>>;

struct Finder<'f> {
    symbols: &'f Symbols<'f>,
    bodies: &'f Bodies<'f>,
    /// Whether a rule could be a slice or an option instead.
    is_rewritable: &'f [bool],
    operands: Vec<Vec<RuleId>>,
    /// The rules that pass on to each rule, and all that name it.
    parents: Vec<Vec<RuleId>>,
    users: Vec<Vec<RuleId>>,
    /// The binary operations of each rule, with the rules at their two ends.
    operations: Vec<Vec<(Operator, [RuleId; 2])>>,
    /// The ladder of each rule, as a place in `ladders`.
    ladder_of: Vec<Option<usize>>,
    ladders: Vec<Ladder>,
}

#[derive(Default)]
struct Ladder {
    members: Vec<RuleId>,
    /// The rules that it has in brackets.
    bracketed: Vec<RuleId>,
}

/// For each rule in a ladder, the rule after which the type is named.
pub fn find(
    symbols: &Symbols<'_>,
    bodies: &Bodies<'_>,
    is_rewritable: &[bool],
) -> Vec<Option<RuleId>> {
    let mut finder = Finder::new(symbols, bodies, is_rewritable);
    let rules = || symbols.grammar.rule_ids().filter(|&rule| !symbols.is_token[rule]);
    rules().for_each(|rule| finder.close_at(rule));
    finder.extend_down(rules().filter(|&rule| finder.ladder_of[rule].is_some()).collect());
    for rule in rules() {
        if finder.ladder_of[rule].is_none() && finder.has_operators(rule) {
            finder.join(&[rule]);
            finder.extend_down(vec![rule]);
        }
    }
    finder.add_other_names();
    let owners = Vec::from_iter(finder.ladders.iter().map(|ladder| finder.owner(ladder)));
    finder.ladder_of.iter().map(|ladder| owners[(*ladder)?]).collect()
}

impl<'f> Finder<'f> {
    fn new(symbols: &'f Symbols<'f>, bodies: &'f Bodies<'f>, is_rewritable: &'f [bool]) -> Self {
        let none = vec![Vec::new(); bodies.len()];
        let mut finder = Self {
            symbols,
            bodies,
            is_rewritable,
            operands: none.clone(),
            parents: none.clone(),
            users: none,
            operations: vec![Vec::new(); bodies.len()],
            ladder_of: vec![None; bodies.len()],
            ladders: Vec::new(),
        };
        for rule in symbols.grammar.rule_ids().filter(|&rule| !symbols.is_token[rule]) {
            let operands = bodies[rule].iter().flat_map(|one| symbols.operands(rule, one));
            finder.operands[rule] = operands.collect();
            finder.operations[rule] =
                bodies[rule].iter().flat_map(|one| finder.operations_in(rule, one)).collect();
            if finder.is_list(rule) {
                finder.operands[rule].clear();
            }
            finder.operands[rule].iter().for_each(|&it| finder.parents[it].push(rule));
            let calls = symbols.grammar.rules[rule].calls();
            calls.into_iter().for_each(|callee| finder.users[callee].push(rule));
        }
        finder
    }

    /// `a op b`, or those in `a < op b >`.
    fn operations_in(&self, rule: RuleId, one: &Alternative) -> Vec<(Operator, [RuleId; 2])> {
        let operation = |left: &Term, tail: &[Term]| {
            let (right, between) = tail.split_last()?;
            let ends = [terms::rule(left)?, terms::rule(right)?];
            let is_operand = |end: &RuleId| *end == rule || self.operands[rule].contains(end);
            ends.iter().all(is_operand).then(|| (self.operator(rule, between, ends), ends))
        };
        let has_prefix = one.terms.first().is_some_and(terms::is_optional);
        match &one.terms[usize::from(has_prefix)..] {
            [left, Term { kind: TermKind::Group(repetition, tails), .. }]
                if *repetition != Repetition::Once =>
            {
                tails.iter().filter_map(|tail| operation(left, &tail.terms)).collect()
            }
            [left, tail @ ..] => Vec::from_iter(operation(left, tail)),
            [] => Vec::new(),
        }
    }

    fn operator(&self, rule: RuleId, between: &[Term], ends: [RuleId; 2]) -> Operator {
        let Symbols { grammar, sets, .. } = self.symbols;
        let [_, between, _] = terms::between_dropped(between);
        let tokens = sets.first_of(between);
        let separates = |token: TokenId| {
            let literal = grammar.tokens[token].literal().map(|it| it.text.as_str());
            literal.is_none_or(|text| matches!(text, "," | ";" | "\n" | "\r\n"))
        };
        // `expression = assignment_expression < "," assignment_expression >` is no list.
        let last_word =
            |of: RuleId| snake(&grammar.rules[of].name).rsplit('_').next().map(String::from);
        let is_namesake = ends.iter().any(|&end| end != rule && last_word(end) == last_word(rule));
        match between {
            [] => Operator::Nothing,
            _ if ends == [rule; 2] => Operator::Certain,
            _ if tokens.iter().all(separates) && !is_namesake && between.len() == 1 => {
                Operator::Separator
            }
            [only] if tokens.len() > 1 && self.symbols.is_one_token(only) => Operator::Certain,
            _ => Operator::Single,
        }
    }

    /// Whether commas part the operands of `rule`, as in `expr < "," item >`.
    fn is_list(&self, rule: RuleId) -> bool {
        let has_comma = |round: &Alternative| {
            round
                .terms
                .first()
                .is_some_and(|it| terms::literal(self.symbols.grammar, it) == Some(","))
        };
        let is_loop = |term: &Term| matches!(&term.kind, TermKind::Group(Repetition::ZeroOrMore, all) if all.iter().all(has_comma));
        let repeats = |one: &Alternative| {
            one.terms.get(1).is_some_and(is_loop) && !self.symbols.operands(rule, one).is_empty()
        };
        self.strongest(rule)
            .map_or(self.bodies[rule].iter().any(repeats), |it| it == Operator::Separator)
    }

    fn strongest(&self, rule: RuleId) -> Option<Operator> {
        self.operations[rule].iter().map(|&(operator, _)| operator).max()
    }

    /// Whether `rule` begins a ladder that is not closed.
    fn has_operators(&self, rule: RuleId) -> bool {
        let is_level = |&operand: &RuleId| {
            !self.is_closed(operand) && self.strongest(operand) >= Some(Operator::Single)
        };
        match self.strongest(rule) {
            Some(Operator::Single) => {
                self.operations[rule].len() > 1 || self.operands[rule].iter().any(is_level)
            }
            strongest => strongest == Some(Operator::Certain),
        }
    }

    fn is_closed(&self, rule: RuleId) -> bool {
        self.ladder_of[rule].is_some_and(|ladder| !self.ladders[ladder].bracketed.is_empty())
    }

    /// Makes a ladder of the way down to `bottom` from each rule that it has in brackets.
    fn close_at(&mut self, bottom: RuleId) {
        let tops = self.in_brackets(&self.bodies[bottom]);
        let above = if tops.is_empty() { return } else { reached(&self.parents, bottom) };
        for top in tops.into_iter().filter(|top| above.contains(top)) {
            let is_list =
                |rule: RuleId| self.strongest(rule).is_some_and(|it| it < Operator::Single);
            let names = std::iter::successors(Some(top), |&rule| self.other_name(rule));
            if !names.take(self.bodies.len()).any(is_list) {
                let mut way = Vec::from_iter(&reached(&self.operands, top) & &above);
                way.sort();
                let ladder = self.join(&way);
                self.ladders[ladder].bracketed.push(top);
            }
        }
    }

    /// The rules that come first in round brackets with which an alternative begins.
    fn in_brackets(&self, alternatives: &[Alternative]) -> Vec<RuleId> {
        fn leading(term: &Term) -> Vec<RuleId> {
            match &term.kind {
                TermKind::Group(Repetition::Once | Repetition::Optional, inner) => {
                    inner.iter().filter_map(|one| one.terms.first()).flat_map(leading).collect()
                }
                _ => Vec::from_iter(terms::rule(term)),
            }
        }
        let opens = |term: &Term| terms::literal(self.symbols.grammar, term) == Some("(");
        let of_one = |one: &Alternative| match terms::between_dropped(&one.terms)[1] {
            [open, rest @ ..] if opens(open) => {
                let is_filler = |it: &&Term| terms::is_dropped(it) || self.symbols.is_one_token(it);
                rest.iter().find(|it| !is_filler(it)).map(leading).unwrap_or_default()
            }
            _ => (self.symbols.passage(one).and_then(|it| terms::choice(it.head)))
                .map_or_else(Vec::new, |inner| self.in_brackets(inner)),
        };
        alternatives.iter().flat_map(of_one).collect()
    }

    /// The rule for which `rule` is only another name.
    fn other_name(&self, rule: RuleId) -> Option<RuleId> {
        let [only] = &self.bodies[rule][..] else { return None };
        self.operands[rule].first().copied().filter(|_| only.terms.len() == 1)
    }

    fn extend_down(&mut self, mut pending: Vec<RuleId>) {
        while let Some(rule) = pending.pop() {
            for operand in self.operands[rule].clone() {
                let is_new = self.ladder_of[operand] != self.ladder_of[rule];
                if is_new && !self.is_closed(operand) && self.belongs_below(rule, operand) {
                    self.join(&[rule, operand]);
                    pending.push(operand);
                }
            }
        }
    }

    fn belongs_below(&self, rule: RuleId, operand: RuleId) -> bool {
        let is_choice = |it: RuleId| self.bodies[it].len() > 1 && !self.is_rewritable[it.index()];
        let goes_on = is_choice(operand) || !self.operands[operand].is_empty();
        // A closed ladder has all its levels already.
        let is_next_level = !self.is_closed(rule)
            && goes_on
            && self.operands[rule].iter().all(|&other| other == operand);
        let is_part = self.users[operand].len() == 1
            && !self.symbols.grammar.starts.contains(&operand)
            && self.bodies[rule].iter().any(|one| terms::only_rule(one) == Some(operand))
            && (is_choice(operand) || self.other_name(operand).is_some_and(is_choice));
        is_next_level
            || is_part
            || self.operations[rule].iter().any(|(_, ends)| ends.contains(&operand))
    }

    /// Adds the rules whose alternatives are each just a rule of one ladder.
    fn add_other_names(&mut self) {
        let mut pending = Vec::from_iter(self.ladders.iter().flat_map(|it| it.members.clone()));
        while let Some(member) = pending.pop() {
            for rule in self.parents[member].clone() {
                let is_member = |one: &Alternative| match &one.terms[..] {
                    [only] if one.label.is_none() && only.label.is_none() => terms::rule(only)
                        .is_some_and(|it| self.ladder_of[it] == self.ladder_of[member]),
                    _ => false,
                };
                if self.ladder_of[rule].is_none() && self.bodies[rule].iter().all(is_member) {
                    self.join(&[member, rule]);
                    pending.push(rule);
                }
            }
        }
    }

    /// Puts `rules`, and the ladders that they are in, into one ladder.
    fn join(&mut self, rules: &[RuleId]) -> usize {
        let known = rules.iter().find_map(|&rule| self.ladder_of[rule]);
        let joined = known.unwrap_or(self.ladders.len());
        self.ladders.extend(known.is_none().then(Ladder::default));
        for &rule in rules {
            let Ladder { members, bracketed } = match self.ladder_of[rule] {
                Some(own) if own == joined => continue,
                Some(own) => std::mem::take(&mut self.ladders[own]),
                None => Ladder { members: vec![rule], bracketed: Vec::new() },
            };
            members.iter().for_each(|&member| self.ladder_of[member] = Some(joined));
            self.ladders[joined].members.extend(members);
            self.ladders[joined].bracketed.extend(bracketed);
        }
        joined
    }

    /// The first rule in brackets, or else the member that is used most from outside.
    fn owner(&self, Ladder { members, bracketed }: &Ladder) -> Option<RuleId> {
        let grammar = self.symbols.grammar;
        let is_general = |rule: &RuleId| !snake(&grammar.rules[*rule].name).contains("paren");
        let rank = |&rule: &RuleId| {
            let is_outside = |user: &&RuleId| self.ladder_of[**user] != self.ladder_of[rule];
            let uses = self.users[rule].iter().filter(is_outside).count();
            (is_general(&rule), grammar.starts.contains(&rule), uses, std::cmp::Reverse(rule))
        };
        let first = bracketed.iter().copied().filter(is_general).min();
        first.or_else(|| members.iter().copied().max_by_key(rank))
    }
}

/// Unlike `graph::reachable`, it costs nothing for the rules that it does not reach.
fn reached(edges: &[Vec<RuleId>], from: RuleId) -> FxHashSet<RuleId> {
    let (mut seen, mut pending) = (FxHashSet::from_iter([from]), vec![from]);
    while let Some(rule) = pending.pop() {
        pending.extend(edges[rule.index()].iter().filter(|&&next| seen.insert(next)));
    }
    seen
}
