//! Turns a loop over operators into precedence climbing.
//!
//! An operation has the level that `%prec` names; or else that of its first token; or else that of
//! the first later token that has one.

mod forms;
mod inner;
mod table;

use std::collections::BTreeMap;

pub use table::{Borrowed, OperatorTable, Undeclared};

use super::{Rewriting, Rules};
use crate::grammar::{Fixity, Grammar, Preference, RuleId, TokenId, TokenSet};
use crate::plan::item::{Effect, Item, ItemId, Loop, Seq};
use crate::plan::program::{Binding, Mode, Operators};
use crate::plan::wording::Wording;
use forms::{Options, replaced};
use inner::{InnerOperands, Outline, outline};

/// The kinds of declaration that can give an operation its level: first the preferred kinds, then
/// the others.
type Fixities = [&'static [Fixity]; 2];

const SIDES: &[Fixity] = &[Fixity::Left, Fixity::Right, Fixity::NonAssociative];
const INFIX: Fixities = [SIDES, &[Fixity::Postfix]];
const POSTFIX: Fixities = [&[Fixity::Postfix], SIDES];
const PREFIX: Fixities = [&[Fixity::Prefix], SIDES];

/// The tokens that begin an operation, by the level that it then has.
type Levels = BTreeMap<Option<Binding>, TokenSet>;

/// What follows a left operand.
struct Tail {
    seq: Seq,
    levels: Levels,
    /// Whether it is one operation that ends in an operand, whose lowest level is still to be set.
    is_infix: bool,
}

/// Gives the operators of one rule their levels.
struct LevelAssigner<'b, 'g> {
    rules: &'b mut Rules<'g>,
    grammar: &'b Grammar,
    wording: &'b Wording,
    rule: RuleId,
    table: OperatorTable,
    /// How often a declaration has been applied.
    applied: usize,
}

impl Rules<'_> {
    /// Rewrites `rule = bases < tails >`, if a declaration concerns its operators.
    pub(super) fn apply_precedence(&mut self, grammar: &Grammar, wording: &Wording, rule: RuleId) {
        let body = self.bodies[rule].clone();
        let Some((&last, base)) = body.split_last() else { return };
        let Item::Repeat(repeat) = self.items[last].clone() else { return };
        let bases = match base {
            &[only] if matches!(self.items[only], Item::Choice(..)) => {
                self.items[only].inner().to_vec()
            }
            _ => vec![base.to_vec()],
        };
        let table = OperatorTable::default();
        let mut assigner = LevelAssigner { rules: self, grammar, wording, rule, table, applied: 0 };
        let Some((bases, rounds)) = assigner.bind(&bases, &repeat.rounds) else { return };
        let table = assigner.table;
        let operators = Some(Operators { of: rule, from_caller: true });
        let repeat = self.items.add(Item::Repeat(Loop { rounds, operators, ..repeat }));
        self.bodies[rule] = [self.items.choice(bases, Effect::Pushes), vec![repeat]].concat();
        self.rewritings[rule] = Some(Rewriting::Precedence(table));
    }

    /// The body of `rule`, to be written out in another. Its operator loop takes every level there.
    pub fn copy_of(&mut self, rule: RuleId) -> Seq {
        let mut body = self.bodies[rule].clone();
        if let Some(last) = body.last_mut()
            && let Item::Repeat(repeat @ Loop { operators: Some(_), .. }) =
                self.items[*last].clone()
        {
            let operators = Some(Operators { of: rule, from_caller: false });
            *last = self.items.add(Item::Repeat(Loop { operators, ..repeat }));
        }
        body
    }
}

impl LevelAssigner<'_, '_> {
    /// The bases and the rounds with levels for their operands, or `None` if no declaration
    /// applies.
    fn bind(&mut self, bases: &[Seq], rounds: &[Seq]) -> Option<(Vec<Seq>, Vec<Seq>)> {
        let (mut bound, mut prefixes) = (Vec::new(), Vec::new());
        for base in bases {
            let (applied, forms) = (self.applied, self.forms(base, PREFIX));
            let with_floors: Vec<Seq> =
                forms.iter().flat_map(|it| self.bind_last(it, PREFIX)).collect();
            if self.applied == applied {
                bound.push(base.clone());
            } else {
                prefixes.extend(
                    forms.into_iter().filter(|it| self.rules.ends_in_operand(self.rule, it)),
                );
                bound.extend(with_floors);
            }
        }
        let forms: Vec<Seq> = rounds.iter().flat_map(|round| self.tail_forms(round)).collect();
        let operation = match forms.iter().find(|form| self.rules.ends_in_operand(self.rule, form))
        {
            Some(tail) => [&[self.rules.items.call(self.rule, Mode::Whole)], &tail[..]].concat(),
            None => prefixes.first()?.clone(),
        };
        let mut tails: Vec<Tail> = forms.iter().flat_map(|form| self.tails(form)).collect();
        if self.applied == 0 || tails.is_empty() {
            return None;
        }
        if self.grammar.prefer == Preference::First {
            tails.sort_by_key(|tail| self.is_named_postfix(&tail.seq));
        }
        self.find_borrowed_levels(&prefixes, &tails);
        let left_floor = |tail: &Tail| {
            let binding = tail.levels.keys().flatten().next()?;
            let chains = matches!(binding.fixity, Fixity::Left | Fixity::Postfix);
            Some((outline(&self.rules.items, &tail.seq), binding.level + u8::from(!chains)))
        };
        let outlines: Vec<(Outline, u8)> = tails.iter().filter_map(left_floor).collect();
        let rounds = self.rounds(tails, &operation);
        // `%prefer first` leaves inner operands to the rest of the parse, as ANTLR does.
        if self.grammar.prefer == Preference::First {
            return Some((bound, rounds.into_iter().map(|(round, _)| round).collect()));
        }
        let is_declared = |(_, level): &&(Seq, u8)| *level != self.tightest().level;
        let declared = Vec::from_iter(rounds.iter().filter(is_declared).map(|it| it.0.clone()));
        let bases = Vec::from_iter(bound.iter().map(|base| (base.clone(), 0)));
        let (rule, bindings) = (self.rule, &self.table.bindings);
        let mut inner = InnerOperands { rules: self.rules, rule, bindings, tails: &outlines };
        Some((inner.bind_all(&bases, &bound), inner.bind_all(&rounds, &declared)))
    }

    fn tail_forms(&mut self, round: &[ItemId]) -> Vec<Seq> {
        if self.is_named_postfix(round) { vec![round.to_vec()] } else { self.forms(round, INFIX) }
    }

    fn forms(&mut self, seq: &[ItemId], fixities: Fixities) -> Vec<Seq> {
        let has_level = self.named(seq).is_some()
            || !self.declared(&self.rules.items.first(seq), fixities).contains_key(&None)
            || self.later_operator(seq, fixities).is_some();
        self.rules.forms(self.rule, seq, if has_level { Options::Kept } else { Options::Split })
    }

    /// Whether `%prec` says that `seq` has no right operand, whatever it ends in.
    fn is_named_postfix(&self, seq: &[ItemId]) -> bool {
        self.named(seq).is_some_and(|binding| binding.fixity == Fixity::Postfix)
    }

    fn tails(&mut self, form: &[ItemId]) -> Vec<Tail> {
        let second = self.rules.operations(self.rule, form).get(1).copied();
        let (first, later) = form.split_at(second.unwrap_or(form.len()));
        let ends_in_operand =
            self.rules.ends_in_operand(self.rule, first) && !self.is_named_postfix(first);
        let laters = self.bind_last(later, INFIX);
        let mut tails = Vec::new();
        for (first, levels) in self.levels(first, if ends_in_operand { INFIX } else { POSTFIX }) {
            tails.extend(laters.iter().map(|later| Tail {
                seq: [&first[..], later].concat(),
                levels: levels.clone(),
                is_infix: ends_in_operand && later.is_empty(),
            }));
        }
        tails
    }

    /// `seq` with the lowest level set for its last operand, once for each level that its last
    /// operation has. If it has only one operation, that takes its level from the `alone`
    /// declarations.
    fn bind_last(&mut self, seq: &[ItemId], alone: Fixities) -> Vec<Seq> {
        let starts = self.rules.operations(self.rule, seq);
        let is_open = |&&start: &&usize| {
            !self.rules.items.nullable(&seq[start..]) && self.rules.ends_in_operand(self.rule, seq)
        };
        let Some(&start) = starts.last().filter(is_open) else { return vec![seq.to_vec()] };
        let (start, fixities) = if starts.len() == 1 { (0, alone) } else { (start, INFIX) };
        let mut forms = Vec::new();
        for (form, levels) in self.levels(&seq[start..], fixities) {
            for (binding, tokens) in &levels {
                let floor = |binding: Binding| match binding.fixity {
                    Fixity::Prefix => binding.level,
                    _ => binding.operand(),
                };
                let mode = binding.map(floor).map_or(Mode::Whole, Mode::Above);
                let form = self.rules.with_operands(self.rule, &form, mode);
                forms.push([&seq[..start], &self.starting(tokens, form, &levels)].concat());
            }
        }
        forms
    }

    /// `form` where it begins with one of `tokens`, which are some of those in `levels`.
    fn starting(&mut self, tokens: &TokenSet, form: Seq, levels: &Levels) -> Seq {
        if levels.len() == 1 {
            return form;
        }
        vec![self.rules.items.add(Item::Starting(tokens.clone(), form))]
    }

    /// `operation`, in as many forms as it takes for the first token of each to tell its level.
    fn levels(&mut self, operation: &[ItemId], fixities: Fixities) -> Vec<(Seq, Levels)> {
        let first = self.rules.items.first(operation);
        if let Some(binding) = self.named(operation) {
            let line = &self.grammar.precedence[usize::from(binding.level) - 1];
            self.table.used.extend(line.operators.iter().map(|&(it, _)| (it, binding.level)));
            self.applied += 1;
            return vec![(operation.to_vec(), Levels::from([(Some(binding), first)]))];
        }
        let mut own = self.declared(&first, fixities);
        let Some(undeclared) = own.remove(&None) else {
            self.apply(&own, operation, fixities);
            return vec![(operation.to_vec(), own)];
        };
        let (index, later) = self.later_operator(operation, fixities).unwrap_or_else(|| {
            // Operands side by side have one level, whichever token begins the second.
            let is_juxtaposed = self.rules.items.reading(operation).len() == 1;
            let shared = own.keys().next_back().copied().filter(|_| is_juxtaposed).flatten();
            (0, Levels::from([(shared, undeclared.clone())]))
        });
        self.apply(&own, operation, fixities);
        self.apply(&later, operation, fixities);
        let form = |(&binding, tokens): (&Option<Binding>, &TokenSet)| {
            let operator = self.starting(tokens, vec![operation[index]], &later);
            let form = replaced(operation, index, &operator);
            let first = self.rules.items.first(&form);
            let mut levels = own.clone();
            levels.entry(binding).or_default().add(&undeclared);
            levels.values_mut().for_each(|tokens| *tokens = tokens.intersection(&first));
            levels.retain(|_, tokens| !tokens.is_empty());
            (form, levels)
        };
        later.iter().map(form).collect()
    }

    /// The first item of `operation` that is an operator and must be there, with its levels.
    fn later_operator(&self, operation: &[ItemId], fixities: Fixities) -> Option<(usize, Levels)> {
        let items = &self.rules.items;
        let is_operator = |&(_, &item): &(usize, &ItemId)| match &items[item] {
            Item::Token { .. } | Item::Tokens(_) => true,
            Item::Choice(..) | Item::Call(_) => {
                items.shortest(&[item]) == 1 && !items.callees(&[item]).contains(&self.rule)
            }
            _ => false,
        };
        let candidates = operation.iter().enumerate().filter(is_operator);
        let mut candidates =
            candidates.map(|(index, &it)| (index, self.declared(items.first_of(it), fixities)));
        candidates.find(|(_, levels)| !levels.contains_key(&None))
    }

    fn named(&self, seq: &[ItemId]) -> Option<Binding> {
        let level = self.rules.named_level(seq)?;
        Some(Binding { level, fixity: self.grammar.precedence[usize::from(level) - 1].fixity })
    }

    fn declared(&self, tokens: &TokenSet, fixities: Fixities) -> Levels {
        let mut levels = Levels::new();
        for token in tokens.iter() {
            levels.entry(self.declaration(token, fixities)).or_default().insert(token);
        }
        levels
    }

    fn declaration(&self, token: TokenId, fixities: Fixities) -> Option<Binding> {
        fixities.iter().find_map(|fixities| {
            let (line, level) = self.grammar.precedence.iter().zip(1..).find(|(line, _)| {
                fixities.contains(&line.fixity)
                    && line.operators.iter().any(|&(operator, _)| operator == token)
            })?;
            Some(Binding { level, fixity: line.fixity })
        })
    }

    /// Notes the declarations behind `levels`. `%right "?" ":"` names both tokens of one operator.
    fn apply(&mut self, levels: &Levels, operation: &[ItemId], fixities: Fixities) {
        let words = self.words(operation);
        for (&binding, tokens) in levels {
            let Some(Binding { level, .. }) = binding else { continue };
            let named = tokens.iter().chain(words.iter());
            let used: Vec<TokenId> =
                named.filter(|&token| self.declaration(token, fixities) == binding).collect();
            self.table.used.extend(used.into_iter().map(|token| (token, level)));
            self.applied += 1;
        }
    }

    /// The tokens that `seq` reads itself.
    fn words(&self, seq: &[ItemId]) -> TokenSet {
        let items = &self.rules.items;
        let words = |&item: &ItemId| match items[item].is_token() {
            true => items.first_of(item).clone(),
            false => items[item].inner().iter().map(|inner| self.words(inner)).sum(),
        };
        seq.iter().map(words).sum()
    }

    /// The level of operators without a declaration.
    fn tightest(&self) -> Binding {
        Binding { level: self.grammar.precedence.len() as u8 + 1, fixity: Fixity::Left }
    }

    /// The rounds of the loop, with their levels. `operation` is any that ends in an operand.
    fn rounds(&mut self, mut tails: Vec<Tail>, operation: &[ItemId]) -> Vec<(Seq, u8)> {
        let (tightest, mut is_by_token) = (self.tightest(), true);
        for Tail { seq, levels, .. } in &mut tails {
            if let Some(tokens) = levels.remove(&None) {
                levels.entry(Some(tightest)).or_default().add(&tokens);
                let (tail, after) = (seq.clone(), operation.to_vec());
                self.table.undeclared.push(Undeclared { tokens, tail, after });
            }
            for (binding, tokens) in levels.iter() {
                let binding = binding.unwrap_or(tightest);
                for token in self.wording.widen(tokens.clone()).iter() {
                    is_by_token &= *self.table.bindings.entry(token).or_insert(binding) == binding;
                }
            }
        }
        let mut rounds = Vec::new();
        for Tail { seq, levels, is_infix } in tails {
            for (binding, tokens) in levels.iter().take(if is_by_token { 1 } else { usize::MAX }) {
                let binding = binding.unwrap_or(tightest);
                let mode = if is_by_token { Mode::Operand } else { Mode::Above(binding.operand()) };
                let mut round = seq.clone();
                if is_infix {
                    round = self.rules.with_operands(self.rule, &round, mode);
                }
                if !is_by_token {
                    round = self.starting(tokens, round, &levels);
                    self.table.rounds.push(binding);
                }
                rounds.push((round, binding.level));
            }
        }
        rounds
    }

    /// Finds the levels that serve both a prefix form and a tail with the same first token. The
    /// declaration is taken to be meant for the tail, unless the operator of that has several
    /// words.
    fn find_borrowed_levels(&mut self, prefixes: &[Seq], tails: &[Tail]) {
        let items = &self.rules.items;
        let unnamed = |seq: &[ItemId]| self.rules.named_level(seq).is_none();
        let has_words = |tail: &Tail| {
            let is_word = |&item: &ItemId| !items.callees(&[item]).contains(&self.rule);
            tail.is_infix
                && items.reading(&tail.seq).iter().copied().take_while(is_word).count() > 1
        };
        let mut borrowed = Vec::new();
        for form in prefixes.iter().filter(|it| self.rules.operations(self.rule, it).len() == 1) {
            for token in items.first(form).iter() {
                // `"fn" "(" X ")" e` has the level of its bracket.
                let is_own = self.declaration(token, PREFIX).is_some();
                let later = self.later_operator(form, PREFIX).filter(|_| !is_own);
                let lender = later.and_then(|(index, _)| items.first_of(form[index]).only());
                let lender = lender.unwrap_or(token);
                let Some(binding) = self.declaration(lender, [SIDES, &[]]) else { continue };
                // `[ e ] ".." e` is a prefix form and a tail in one alternative.
                let begins = |tail: &&Tail| {
                    items.first(&tail.seq).contains(lender)
                        && items.productions(&tail.seq) != items.productions(form)
                };
                let (long, short): (Vec<&Tail>, Vec<&Tail>) =
                    tails.iter().filter(begins).partition(|tail| has_words(tail));
                if self.declaration(lender, PREFIX) != Some(binding) || !unnamed(form) {
                    continue;
                } else if !short.is_empty() {
                    borrowed.push(Borrowed { token, lender, form: form.clone(), is_prefix: true });
                } else if is_own {
                    let long = long.into_iter().filter(|tail| unnamed(&tail.seq));
                    let form = |tail: &Tail| tail.seq.clone();
                    borrowed.extend(long.map(|it| Borrowed {
                        token,
                        lender,
                        form: form(it),
                        is_prefix: false,
                    }));
                }
            }
        }
        self.table.borrowed = borrowed;
    }
}
