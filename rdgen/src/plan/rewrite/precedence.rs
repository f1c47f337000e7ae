//! Turns a loop over operators into precedence climbing.

use std::collections::BTreeMap;

use super::{Rewriting, Rules};
use crate::grammar::{Fixity, Grammar, RuleId, TokenId, TokenSet};
use crate::plan::item::{Effect, Item, ItemId, Loop, Seq};
use crate::plan::program::{Call, Mode, Operators};

/// How many rules deep an operand may be hidden, and how many forms one alternative may have.
const MAX_DEPTH: usize = 4;
const MAX_FORMS: usize = 256;

/// How tightly an operator binds. Levels count from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Binding {
    pub level: u8,
    pub fixity: Fixity,
}

/// The operators of one rule, by the token that begins them.
#[derive(Debug, Clone, Default)]
pub struct OperatorTable {
    pub bindings: BTreeMap<TokenId, Binding>,
    /// The declarations that it uses.
    pub used: Vec<(TokenId, u8)>,
    /// The operators that have no level, each with an operation that it can follow.
    pub undeclared: Vec<Undeclared>,
}

#[derive(Debug, Clone)]
pub struct Undeclared {
    pub tokens: TokenSet,
    pub tail: Seq,
    pub after: Seq,
}

impl OperatorTable {
    pub fn tokens(&self) -> TokenSet {
        self.bindings.keys().copied().collect()
    }

    pub fn has_non_associative(&self) -> bool {
        self.bindings.values().any(|binding| binding.fixity == Fixity::NonAssociative)
    }
}

const INFIX: &[Fixity] = &[Fixity::Left, Fixity::Right, Fixity::NonAssociative];
const POSTFIX: &[Fixity] = &[Fixity::Postfix];
const PREFIX: &[Fixity] = &[Fixity::Prefix];

impl Rules<'_> {
    /// Rewrites `rule = bases < tails >`, if a declaration concerns its operators.
    pub(super) fn apply_precedence(&mut self, grammar: &Grammar, rule: RuleId) {
        let body = self.bodies[rule].clone();
        let Some((&last, base)) = body.split_last() else { return };
        let Item::Repeat(repeat) = self.items[last].clone() else { return };
        let bases = match base {
            &[only] if matches!(self.items[only], Item::Choice(..)) => {
                self.items[only].inner().to_vec()
            }
            _ => vec![base.to_vec()],
        };
        let mut table = OperatorTable::default();
        let bases: Vec<Seq> = bases
            .iter()
            .flat_map(|base| self.prefix_forms(grammar, rule, base, &mut table))
            .collect();
        let tails: Vec<Seq> =
            repeat.rounds.iter().flat_map(|tail| self.forms(rule, tail, 0)).collect();
        let infix = tails.iter().find(|tail| self.operand(rule, tail).is_some());
        let operation = match infix {
            Some(tail) => Some([&[self.items.call(rule, Mode::Whole)], &tail[..]].concat()),
            None => bases
                .iter()
                .find(|_| !table.used.is_empty())
                .and_then(|_| self.prefix_operation(&bases)),
        };
        let Some(operation) = operation else { return };
        let rounds: Vec<Seq> = tails
            .iter()
            .map(|tail| self.bind_tail(grammar, rule, tail, &operation, &mut table))
            .collect();
        if table.used.is_empty() || table.bindings.is_empty() {
            return;
        }
        let rounds = rounds.iter().map(|round| self.bind_middle(rule, round, &table)).collect();
        let operators = Some(Operators { of: rule, from_caller: false });
        let repeat = self.items.add(Item::Repeat(Loop { rounds, operators, ..repeat }));
        self.bodies[rule] = [self.items.choice(bases, Effect::Pushes), vec![repeat]].concat();
        self.rewritings[rule] = Some(Rewriting::Precedence(table));
    }

    fn prefix_operation(&self, bases: &[Seq]) -> Option<Seq> {
        let is_prefix = |base: &&Seq| {
            let mut found = false;
            self.items.walk(base, &mut |item| {
                found |= matches!(item, Item::Call(Call { mode: Mode::Above(_), .. }))
            });
            found
        };
        bases.iter().find(is_prefix).cloned()
    }

    fn bind_tail(
        &mut self,
        grammar: &Grammar,
        rule: RuleId,
        tail: &[ItemId],
        operation: &[ItemId],
        table: &mut OperatorTable,
    ) -> Seq {
        let operand = self.operand(rule, tail);
        let fixities = if operand.is_some() { [INFIX, POSTFIX] } else { [POSTFIX, INFIX] };
        let mut undeclared = TokenSet::default();
        for token in self.items.first(tail).iter() {
            let binding =
                self.binding(grammar, token, tail, fixities, table).unwrap_or_else(|| {
                    undeclared.insert(token);
                    Binding { level: grammar.precedence.len() as u8 + 1, fixity: Fixity::Left }
                });
            table.bindings.entry(token).or_insert(binding);
        }
        if !undeclared.is_empty() {
            table.undeclared.push(Undeclared {
                tokens: undeclared,
                tail: tail.to_vec(),
                after: operation.to_vec(),
            });
        }
        operand.map_or(tail.to_vec(), |index| self.with_operand(tail, index, rule, Mode::Operand))
    }

    /// In `e "between" e "and" e`, ends the middle operand before an operator that is looser than
    /// the whole.
    fn bind_middle(&mut self, rule: RuleId, round: &[ItemId], table: &OperatorTable) -> Seq {
        let level = |token: TokenId| table.bindings.get(&token).map(|binding| binding.level);
        let own = self.items.first(round).iter().filter_map(level).min();
        let mut bound = round.to_vec();
        for (index, pair) in round.windows(2).enumerate() {
            if self.items[pair[0]] == Item::Call(Call { rule, mode: Mode::Whole })
                && let Item::Token { token, .. } = self.items[pair[1]]
                && let Some(looser) = level(token).filter(|&next| Some(next) < own)
            {
                bound[index] = self.items.call(rule, Mode::Above(looser + 1));
            }
        }
        bound
    }

    /// The tokens that begin a form of `rule` that ends in an operand but has no level.
    pub fn prefixes_without_level(&self, rule: RuleId) -> TokenSet {
        let bases = self.bodies[rule].split_last().map_or(&[][..], |(_, bases)| bases);
        let forms = self.forms(rule, bases, 0);
        let open = forms.iter().filter(|form| self.operand(rule, form).is_some());
        open.map(|form| self.items.first(form)).sum()
    }

    /// `base` with a level for its operand, once for each level that its operators have.
    fn prefix_forms(
        &mut self,
        grammar: &Grammar,
        rule: RuleId,
        base: &[ItemId],
        table: &mut OperatorTable,
    ) -> Vec<Seq> {
        let (mut forms, used) = (Vec::new(), table.used.len());
        for form in self.forms(rule, base, 0) {
            let Some(index) = self.operand(rule, &form) else {
                forms.push(form);
                continue;
            };
            let mut floors: BTreeMap<Option<u8>, TokenSet> = BTreeMap::new();
            for token in self.items.first(&form).iter() {
                let binding = self.binding(grammar, token, &form, [PREFIX, INFIX], table);
                let floor = binding.map(|Binding { level, fixity }| {
                    level + u8::from(fixity != Fixity::Right && fixity != Fixity::Prefix)
                });
                floors.entry(floor).or_default().insert(token);
            }
            let is_split = floors.len() > 1;
            for (floor, tokens) in floors {
                let form =
                    self.with_operand(&form, index, rule, floor.map_or(Mode::Whole, Mode::Above));
                forms.push(if is_split {
                    vec![self.items.add(Item::Starting(tokens, form))]
                } else {
                    form
                });
            }
        }
        if table.used.len() == used { vec![base.to_vec()] } else { forms }
    }

    /// The declaration of `token`, or else of a later token in `form`.
    fn binding(
        &self,
        grammar: &Grammar,
        token: TokenId,
        form: &[ItemId],
        fixities: [&[Fixity]; 2],
        table: &mut OperatorTable,
    ) -> Option<Binding> {
        let later = form.iter().filter_map(|&item| match self.items[item] {
            Item::Token { token, .. } => Some(token),
            _ => None,
        });
        let declared = |token: TokenId, fixities: &[Fixity]| {
            let mut levels = grammar.precedence.iter().zip(1..);
            let (line, level) = levels.find(|(line, _)| {
                fixities.contains(&line.fixity)
                    && line.operators.iter().any(|&(operator, _)| operator == token)
            })?;
            Some((token, Binding { level, fixity: line.fixity }))
        };
        let found: Vec<(TokenId, Binding)> = (std::iter::once(token).chain(later))
            .filter_map(|token| fixities.iter().find_map(|fixities| declared(token, fixities)))
            .collect();
        let &(_, binding) = found.first()?;
        // `%right "?" ":"` names both tokens of one operator.
        table.used.extend(
            found
                .iter()
                .filter(|(_, other)| *other == binding)
                .map(|&(token, _)| (token, binding.level)),
        );
        Some(binding)
    }

    /// Where `seq` ends in a call of `rule`.
    fn operand(&self, rule: RuleId, seq: &[ItemId]) -> Option<usize> {
        self.last_reading(seq)
            .filter(|&index| self.items[seq[index]] == Item::Call(Call { rule, mode: Mode::Whole }))
    }

    fn last_reading(&self, seq: &[ItemId]) -> Option<usize> {
        seq.iter().rposition(|&item| !matches!(self.items[item], Item::Act(_)))
    }

    fn with_operand(&mut self, seq: &[ItemId], index: usize, rule: RuleId, mode: Mode) -> Seq {
        let mut seq = seq.to_vec();
        seq[index] = self.items.call(rule, mode);
        seq
    }

    /// `seq` with its last group or rule opened up, if that brings an operand to light.
    fn forms(&self, rule: RuleId, seq: &[ItemId], depth: usize) -> Vec<Seq> {
        let Some(index) = self.last_reading(seq) else { return vec![seq.to_vec()] };
        let (inner, depth) = match &self.items[seq[index]] {
            Item::Choice(alternatives, _) => (&alternatives[..], depth),
            &Item::Call(Call { rule: other, mode: Mode::Whole })
                if other != rule && depth < MAX_DEPTH =>
            {
                (std::slice::from_ref(&self.bodies[other]), depth + 1)
            }
            _ => return vec![seq.to_vec()],
        };
        let opened = inner.iter().flat_map(|inner| {
            self.forms(rule, &[&seq[..index], inner, &seq[index + 1..]].concat(), depth)
        });
        let forms: Vec<Seq> = opened.take(MAX_FORMS + 1).collect();
        let helps =
            forms.len() <= MAX_FORMS && forms.iter().any(|form| self.operand(rule, form).is_some());
        if helps { forms } else { vec![seq.to_vec()] }
    }
}
