//! Puts the restrictions of `%prefer shift` into the alternatives of a rule, in whatever form the
//! tree has given those. Barred tokens become conditions on the next token.

use super::{ConditionForm, OperatorTable, Rewriting, Rules};
use crate::grammar::{
    Alternative, ConditionId, Fixity, Gap, Grammar, Requirement, Restrictions, Rule, RuleId,
    Semantic, TermKind, TokenSet,
};
use crate::plan::item::{Item, ItemId, Loop, Seq};
use crate::plan::program::{Binding, Call, Mode, Operators};
use crate::source::Location;
use crate::tree::{Part, Sequence};

struct Restrictor<'r> {
    grammar: &'r Grammar,
    restrictions: &'r Restrictions,
    conditions: &'r mut Vec<ConditionForm>,
    rule: RuleId,
}

/// How the operators of a level lean in a loop. What `%nonassoc` forbids is barred.
pub fn leaning(declared: Fixity) -> Fixity {
    match declared {
        Fixity::Left | Fixity::NonAssociative => Fixity::Left,
        Fixity::Right | Fixity::Prefix | Fixity::Postfix => Fixity::Right,
    }
}

impl Rules<'_> {
    /// The shape of `rule`, with its restrictions.
    pub(super) fn restricted(
        &mut self,
        grammar: &Grammar,
        restrictions: &Restrictions,
        rule: RuleId,
    ) -> Vec<Sequence> {
        let mut shape = self.tree.shapes[rule].clone();
        let mut own = Restrictor { grammar, restrictions, conditions: &mut self.conditions, rule };
        match &mut shape[..] {
            _ if restrictions.gaps[rule].iter().all(Vec::is_empty) => {}
            [Sequence { parts, at, .. }] if *at == grammar.rules[rule].at => {
                own.whole(&mut parts[0])
            }
            all => own.ways(all),
        }
        shape
    }

    /// The tokens that `item` keeps from coming next, if it is a restriction.
    pub fn barred(&self, item: ItemId) -> Option<&TokenSet> {
        let Item::Semantic(Semantic::Require(own)) = self.items[item] else { return None };
        let ConditionForm::Next(tokens) = &self.conditions[own.condition] else { return None };
        (own.condition.index() >= self.written_conditions).then_some(tokens)
    }

    /// Gives the loop of `rule` the levels that its callers' floors speak of.
    pub(super) fn apply_floors(&mut self, grammar: &Grammar, rule: RuleId) {
        let Some(&last) = self.bodies[rule].last() else { return };
        let Item::Repeat(repeat) = self.items[last].clone() else { return };
        let tightest = Binding { level: grammar.precedence.len() as u8 + 1, fixity: Fixity::Left };
        let mut table = OperatorTable::default();
        table.bindings.extend(self.items.first_of(last).iter().map(|token| (token, tightest)));
        for (line, level) in grammar.precedence.iter().zip(1..) {
            let binding = Binding { level, fixity: leaning(line.fixity) };
            line.operators
                .iter()
                .for_each(|it| _ = table.bindings.entry(it.0).and_modify(|own| *own = binding));
        }
        // Rounds that differ only in their operator then have the same code.
        let with_operand = |round: &Seq| {
            let first = self.items.first(round);
            let is_own = |floor: u8| first.iter().all(|it| table.bindings[&it].operand() == floor);
            let bind = |&item: &ItemId| match self.items[item] {
                Item::Call(Call { rule: own, mode: Mode::Above(floor) })
                    if own == rule && is_own(floor) =>
                {
                    self.items.call(rule, Mode::Operand)
                }
                _ => item,
            };
            round.iter().map(bind).collect()
        };
        let (rounds, operators) = (
            repeat.rounds.iter().map(with_operand).collect(),
            Operators { of: rule, from_caller: true },
        );
        self.bodies[rule].pop();
        self.bodies[rule].push(self.items.add(Item::Repeat(Loop {
            rounds,
            operators: Some(operators),
            ..repeat
        })));
        self.rewritings[rule] = Some(Rewriting::Precedence(table));
    }
}

impl<'r> Restrictor<'r> {
    fn alternatives(
        &self,
        rule: RuleId,
    ) -> impl Iterator<Item = (&'r Alternative, &'r [Gap])> + use<'r> {
        let gaps = self.restrictions.gaps[rule].iter().map(Vec::as_slice);
        self.grammar.rules[rule].alternatives.iter().zip(gaps)
    }

    fn test(&mut self, gap: Option<&Gap>) -> Option<Part> {
        let barred = &gap.filter(|gap| !gap.barred.is_empty())?.barred;
        let written = self.grammar.semantics.conditions.len();
        let is_same = |it: &ConditionForm| matches!(it, ConditionForm::Next(own) if own == barred);
        let known = self.conditions[written..].iter().position(is_same).map(|it| written + it);
        let condition = ConditionId::new(known.unwrap_or(self.conditions.len()));
        self.conditions.extend(known.is_none().then(|| ConditionForm::Next(barred.clone())));
        Some(Part::Semantic(Semantic::Require(Requirement { condition, holds: false })))
    }

    /// Restricts `sequence`, if it stands for a whole alternative.
    fn alternative(&mut self, sequence: &mut Sequence) {
        let own = self.alternatives(self.rule).find(|(one, _)| one.at == sequence.at);
        self.symbols(&mut sequence.parts, own.map_or(&[], |(_, gaps)| gaps));
    }

    /// `parts` read one symbol after each of `gaps` but the last.
    fn symbols(&mut self, parts: &mut Vec<Part>, mut gaps: &[Gap]) {
        self.before_each(parts, &mut gaps);
        parts.extend(self.test(gaps.first()));
    }

    fn before_each(&mut self, parts: &mut Vec<Part>, gaps: &mut &[Gap]) {
        for mut part in std::mem::take(parts) {
            if let Part::Group(inner, _) = &mut part {
                self.before_each(&mut inner[0].parts, gaps);
            } else if let Some(gap) = gaps.split_off_first() {
                parts.extend(self.test(Some(gap)));
                let symbol = if let Part::Dropped(inner) = &mut part { inner } else { &mut part };
                gap.call.inspect(|&(rule, floor)| *symbol = Part::Operand(rule, floor));
            }
            parts.push(part);
        }
    }

    /// `part` is all of the rule: a choice of tokens, an option or a list.
    fn whole(&mut self, part: &mut Part) {
        let empty = self.alternatives(self.rule).find(|(one, _)| one.terms.is_empty());
        let (empty, at) =
            (empty.and_then(|(_, gaps)| gaps.first()), self.grammar.rules[self.rule].at);
        match part {
            Part::Lazy(inner) if matches!(**inner, Part::List { .. }) => self.list(part),
            Part::List { .. } => self.list(part),
            Part::Lazy(inner) => self.whole(inner),
            Part::Tokens(_) if !self.is_free(self.rule) => *part = self.tokens(at),
            Part::Optional(ways, absent, _) => {
                absent.extend(self.test(empty));
                self.ways(ways);
            }
            Part::Group(ways, _) => {
                self.ways(ways);
                let absent = ways.iter_mut().find(|way| matches!(way.parts[..], [Part::EmptyList]));
                absent.into_iter().for_each(|way| way.parts.extend(self.test(empty)));
            }
            _ => {}
        }
    }

    /// Restricts the ways through a choice, and puts them in the order of preference.
    fn ways(&mut self, ways: &mut [Sequence]) {
        let Rule { alternatives, at, .. } = &self.grammar.rules[self.rule];
        for way in &mut *ways {
            match &mut way.parts[..] {
                [choice] if way.at == *at => self.whole(choice),
                _ => self.alternative(way),
            }
        }
        if let Some(order) = self.restrictions.orders.get(&self.grammar.original(self.rule)) {
            ways.sort_by_key(|way| {
                order.iter().position(|&it| alternatives[it].at == way.at).unwrap_or(usize::MAX)
            });
        }
    }

    /// Whether `rule`, which chooses among tokens, has no restriction, nor any rule that it names.
    fn is_free(&self, rule: RuleId) -> bool {
        self.alternatives(rule).all(|(one, gaps)| one.terms.is_empty() || self.are_free(gaps))
    }

    fn are_free(&self, gaps: &[Gap]) -> bool {
        gaps.iter().all(|gap| gap.barred.is_empty() && gap.call.is_none_or(|it| self.is_free(it.0)))
    }

    /// A way for each token that has a restriction, and one for all others.
    fn tokens(&mut self, at: Location) -> Part {
        let (mut ways, mut free) = (Vec::new(), TokenSet::default());
        for (one, gaps) in self.alternatives(self.rule) {
            let mut parts = match one.terms.first().map(|term| &term.kind) {
                Some(&TermKind::Token(token)) if self.are_free(gaps) => {
                    free.insert(token);
                    continue;
                }
                Some(&TermKind::Token(token)) => vec![Part::Token { token, kept: true }],
                Some(&TermKind::Rule(rule)) => vec![Part::Rule(rule)],
                _ => continue,
            };
            self.symbols(&mut parts, gaps);
            ways.push(Sequence::same(parts, one.at));
        }
        ways.extend((!free.is_empty()).then(|| Sequence::same(vec![Part::Tokens(free)], at)));
        Part::Group(ways, at)
    }

    fn list(&mut self, whole: &mut Part) {
        let list = if let Part::Lazy(inner) = whole { inner } else { &mut *whole };
        let Part::List { first, rounds, at, .. } = list else { return };
        let original = self.grammar.original(self.rule);
        let recurs = |one: &Alternative, place: usize| matches!(one.terms.get(place).map(|it| &it.kind), Some(&TermKind::Rule(it)) if it == original);
        let is_round = |(one, _): &(&Alternative, &[Gap])| {
            recurs(one, 0) || recurs(one, one.terms.len().max(1) - 1)
        };
        let (own, bases): (Vec<_>, Vec<_>) = self.alternatives(self.rule).partition(is_round);
        let (is_left, (base, mut base_gaps), at) = (recurs(own[0].0, 0), bases[0], *at);
        for (round, (one, gaps)) in rounds.iter_mut().zip(own) {
            // On the right, `x "," list` has become `x < "," x >`.
            let (item, separators) = (base.terms.len(), one.terms.len() - 1);
            let gaps = match gaps {
                [] => Vec::new(),
                _ if is_left => gaps[1..].to_vec(),
                _ => [&gaps[item..separators], &gaps[..item]].concat(),
            };
            self.symbols(&mut round.parts, &gaps);
        }
        let end = self.test(base_gaps.split_off_last());
        let (mut before, mut after) = if is_left { (end, None) } else { (None, end) };
        if let Some(first) = first {
            let mut parts = vec![(**first).clone()];
            self.symbols(&mut parts, base_gaps);
            parts.extend(before.take());
            **first = Part::Group(vec![Sequence::same(parts, at)], at);
        }
        let parts = before.into_iter().chain([whole.clone()]).chain(after.take()).collect();
        *whole = Part::Group(vec![Sequence::same(parts, at)], at);
    }
}
