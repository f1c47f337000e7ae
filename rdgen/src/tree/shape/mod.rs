//! Gives each term of a rule its field, and each group its type.

mod lists;

use super::text::Spelling;
use super::words::{Namer, camel, plural, snake};
use super::{
    Constructor, Field, FieldType, Form, Makes, NodeType, Part, Sequence, Tree, TypeId, Variant,
    min_rounds, nothing, rule_words, same, token_words, variant_names,
};
use crate::grammar::{
    Alternative, Grammar, Labels, Repetition, Role, RuleId, Term, TermKind, TokenId,
};
use lists::Run;

pub fn of_rule(
    spelling: &Spelling<'_>,
    rule: RuleId,
    tree: &mut Tree,
    type_names: &mut Namer,
) -> Vec<Sequence> {
    let grammar = spelling.grammar;
    let mut shaper = Shaper { grammar, spelling, rule, tree, type_names, helpers: Vec::new() };
    let alternatives = &grammar.rules[rule].alternatives;
    let read = shaper.read_all(alternatives);
    shaper.define(rule.into(), alternatives, read)
}

struct Shaper<'s> {
    grammar: &'s Grammar,
    spelling: &'s Spelling<'s>,
    rule: RuleId,
    tree: &'s mut Tree,
    type_names: &'s mut Namer,
    /// Groups that are written alike in this rule share a type.
    helpers: Vec<(String, TypeId, Vec<Sequence>)>,
}

/// A field that has not been given its final name yet.
struct Slot {
    name: String,
    labelled: bool,
    kind: FieldType,
    /// It is from `++`, so an empty slice can stand for its absence.
    is_never_empty: bool,
}

impl Slot {
    fn new(name: &str, kind: FieldType) -> Self {
        Self { name: snake(name), labelled: false, kind, is_never_empty: false }
    }

    fn labelled_by(self, term: &Term) -> Self {
        match &term.label {
            Some(label) => Self { name: snake(label), labelled: true, ..self },
            None => self,
        }
    }
}

type Read = (Vec<Part>, Vec<Slot>);

/// What becomes of a literal that has no label and stands alone.
#[derive(Clone, Copy, PartialEq)]
enum Lone {
    Kept,
    Dropped,
}

impl Shaper<'_> {
    fn read_all(&mut self, alternatives: &[Alternative]) -> Vec<Read> {
        alternatives.iter().map(|alternative| self.read(&alternative.terms, Lone::Kept)).collect()
    }

    fn read(&mut self, mut terms: &[Term], lone: Lone) -> Read {
        let lone = if terms.len() == 1 { lone } else { Lone::Dropped };
        let (mut parts, mut slots) = (Vec::new(), Vec::new());
        while let [term, ..] = terms {
            let run = self.leading_list(terms).unwrap_or_else(|| {
                let (part, slot) = self.term(term, lone);
                Run { part, slot, terms: 1 }
            });
            terms = &terms[run.terms..];
            parts.push(run.part);
            slots.extend(run.slot);
        }
        (parts, slots)
    }

    fn term(&mut self, term: &Term, lone: Lone) -> (Part, Option<Slot>) {
        if self.is_dropped(term) {
            return (self.dropped(term), None);
        }
        if let Some(list) = self.leading_list(std::slice::from_ref(term)) {
            return (list.part, list.slot);
        }
        let lone = if term.label.is_some() { Lone::Kept } else { lone };
        let (part, slot) = match &term.kind {
            &TermKind::Token(token) => {
                let kept = lone == Lone::Kept || !self.is_bare_literal(term);
                let slot = Slot::new(&token_words(self.grammar, token), FieldType::Token);
                (Part::Token { token, kept }, kept.then_some(slot))
            }
            &TermKind::Rule(rule) if self.grammar.text(rule).is_some() => {
                let slot = Slot::new(&rule_words(self.grammar, rule), FieldType::Token);
                match self.grammar.is_nameless(rule) {
                    false => (Part::Rule(rule), Some(slot)),
                    true if lone == Lone::Dropped && self.is_bare_literal(term) => {
                        (self.spelling.skip(rule), None)
                    }
                    true => (Part::Group(vec![self.spelling.token(rule)], term.at), Some(slot)),
                }
            }
            &TermKind::Rule(rule) => {
                let slot = Slot::new(&self.grammar.rules[rule].name, FieldType::Node(rule));
                (Part::Rule(rule), Some(slot))
            }
            TermKind::Group(..) if term.role == Role::OneToken => {
                let mut tokens = Vec::new();
                term.walk(&mut |inner| tokens.extend(variant_names::token(inner)));
                let slot = Slot::new("token", FieldType::Token);
                (Part::Tokens(tokens.into_iter().collect()), Some(slot))
            }
            TermKind::Group(Repetition::Once, alternatives) => {
                let (sequences, slot) = self.group(term, alternatives, lone);
                (Part::Group(sequences, term.at), slot)
            }
            TermKind::Group(Repetition::Optional, alternatives) => self.option(term, alternatives),
            TermKind::Group(repetition, alternatives) => {
                let (rounds, slot) = self.rounds(term, alternatives);
                let min_rounds = min_rounds(*repetition).unwrap_or(0);
                (Part::List { first: None, rounds, min_rounds, at: term.at }, slot.map(into_slice))
            }
        };
        (part.lazy_like(term), slot.map(|slot| slot.labelled_by(term)))
    }

    fn option(&mut self, term: &Term, alternatives: &[Alternative]) -> (Part, Option<Slot>) {
        let (mut sequences, slot) = self.group(term, alternatives, Lone::Dropped);
        let slot = match slot {
            Some(slot) if slot.is_never_empty => {
                sequences.push(same(vec![Part::EmptyList], term.at));
                let slot = Slot { is_never_empty: false, ..slot };
                return (Part::Group(sequences, term.at), Some(slot));
            }
            Some(slot) => Slot { kind: FieldType::Option(Box::new(slot.kind)), ..slot },
            None => Slot::new(&self.group_words(term, alternatives), FieldType::Bool),
        };
        (Part::Optional(sequences, term.at), Some(slot))
    }

    /// The rounds of a loop. Those that are dropped as a whole add nothing to its slice.
    fn rounds(&mut self, term: &Term, all: &[Alternative]) -> (Vec<Sequence>, Option<Slot>) {
        let is_gap: Vec<bool> = all.iter().map(|one| self.is_all_dropped(one)).collect();
        let kept = all.iter().zip(&is_gap).filter(|(_, is_gap)| !**is_gap);
        let kept: Vec<Alternative> = kept.map(|(one, _)| one.clone()).collect();
        let (mut rounds, slot) = self.group(term, &kept, Lone::Kept);
        for (index, gap) in all.iter().enumerate().filter(|&(index, _)| is_gap[index]) {
            let parts = gap.terms.iter().map(|term| self.dropped(term)).collect();
            rounds.insert(index, Sequence { parts, ..nothing(gap.at) });
        }
        (rounds, slot)
    }

    /// Whether `term` is in no type: `_:x`, the end of the input, or a group of nothing else.
    fn is_dropped(&self, term: &Term) -> bool {
        match (&term.kind, term.as_list()) {
            _ if term.role == Role::Dropped => true,
            (_, Some(list)) => self.is_dropped(list.item),
            (TermKind::Token(token), _) => *token == TokenId::END,
            (TermKind::Rule(_), _) => false,
            (TermKind::Group(_, inner), _) => inner.iter().all(|one| self.is_all_dropped(one)),
        }
    }

    fn is_all_dropped(&self, alternative: &Alternative) -> bool {
        !alternative.terms.is_empty() && alternative.terms.iter().all(|term| self.is_dropped(term))
    }

    /// The value of one round of a group. With [`Lone::Kept`] there always is one.
    fn group(
        &mut self,
        term: &Term,
        alternatives: &[Alternative],
        lone: Lone,
    ) -> (Vec<Sequence>, Option<Slot>) {
        let read = match alternatives {
            [only] if only.label.is_none() => {
                let (parts, mut slots) = self.read(&only.terms, lone);
                if slots.len() == 1 || (slots.is_empty() && lone == Lone::Dropped) {
                    let makes = if slots.is_empty() { Makes::Nothing } else { Makes::Same };
                    return (vec![Sequence { parts, makes, at: only.at }], slots.pop());
                }
                vec![(parts, slots)]
            }
            _ => self.read_all(alternatives),
        };
        let words = self.group_words(term, alternatives);
        let key =
            format!("{words}:{}", self.grammar.show_alternatives(alternatives, Labels::Shown));
        let (id, sequences) = match self.helpers.iter().find(|(known, ..)| *known == key) {
            Some((_, id, twins)) => {
                let placed = twins.iter().zip(read).zip(alternatives).map(
                    |((twin, (parts, _)), alternative)| {
                        let parts = if self.tree.types[*id].is_plain() {
                            twin.parts.clone()
                        } else {
                            parts
                        };
                        Sequence { parts, makes: twin.makes, at: alternative.at }
                    },
                );
                (*id, placed.collect())
            }
            None => {
                let id = self.declare_helper(&words, alternatives);
                let sequences = self.define(id, alternatives, read);
                self.helpers.push((key, id, sequences.clone()));
                (id, sequences)
            }
        };
        (sequences, Some(Slot::new(&words, FieldType::Helper(id))))
    }

    fn group_words(&self, term: &Term, alternatives: &[Alternative]) -> String {
        let words =
            |alternative: &Alternative| variant_names::words(self.grammar, self.rule, alternative);
        let is_keyword =
            |one: &Alternative| variant_names::keyword(self.grammar, &one.terms[0]).is_some();
        match (&term.label, alternatives) {
            (Some(label), _) => label.clone(),
            (None, [only]) => words(only),
            _ if self.are_literals(alternatives) && alternatives.iter().all(is_keyword) => {
                "keyword".into()
            }
            _ if self.are_literals(alternatives) => "op".into(),
            (None, [first, second]) => format!("{} or {}", words(first), words(second)),
            (None, _) => "choice".into(),
        }
    }

    fn declare_helper(&mut self, words: &str, alternatives: &[Alternative]) -> TypeId {
        let name = camel(&format!("{} {words}", self.tree.types[self.rule.index()].name));
        let text = self.grammar.show_alternatives(alternatives, Labels::Hidden);
        let (name, helper_of) = (self.type_names.unique(&name), Some((self.rule, text)));
        self.tree.types.push(NodeType { name, helper_of, ..NodeType::default() });
        TypeId::new(self.tree.types.len() - 1)
    }

    /// Gives the type `of` one variant for each alternative.
    fn define(
        &mut self,
        of: TypeId,
        alternatives: &[Alternative],
        read: Vec<Read>,
    ) -> Vec<Sequence> {
        let is_enum = alternatives.len() > 1;
        let is_plain =
            is_enum && self.tree.rule_of(of).is_none() && self.are_literals(alternatives);
        let names = variant_names::of_all(self.grammar, self.rule, alternatives);
        let mut sequences = Vec::new();
        for ((alternative, name), (mut parts, mut slots)) in
            alternatives.iter().zip(names).zip(read)
        {
            let form = match (alternative.terms.as_slice(), parts.as_mut_slice()) {
                (_, [Part::Token { kept, .. }]) if is_plain => {
                    *kept = false;
                    Form::Unit
                }
                (&[Term { kind: TermKind::Rule(literal), .. }], [part]) if is_plain => {
                    *part = self.spelling.skip(literal);
                    Form::Unit
                }
                (&[Term { label: None, kind: TermKind::Rule(_), .. }], _)
                    if is_enum && slots.len() == 1 =>
                {
                    Form::Tuple(slots.remove(0).kind)
                }
                (
                    [Term { label: None, .. }],
                    [Part::Token { kept: true, .. } | Part::Tokens(_)],
                ) if is_enum => Form::Tuple(slots.remove(0).kind),
                _ => Form::Fields(fields(slots)),
            };
            let borrows = form.field_types().into_iter().any(|kind| self.borrows(kind));
            let text = self.grammar.show_alternative(alternative, Labels::Hidden);
            let node_type = &mut self.tree.types[of];
            let makes = Makes::Node(Constructor { of, variant: node_type.variants.len() });
            node_type.borrows |= borrows;
            node_type.variants.push(Variant { name, text, form });
            sequences.push(Sequence { parts, makes, at: alternative.at });
        }
        sequences
    }

    fn borrows(&self, kind: &FieldType) -> bool {
        match kind {
            FieldType::Token | FieldType::Node(_) | FieldType::Slice(_) => true,
            FieldType::Bool => false,
            FieldType::Helper(helper) => self.tree.types[*helper].borrows,
            FieldType::Option(inner) => self.borrows(inner),
        }
    }

    fn is_bare_literal(&self, term: &Term) -> bool {
        term.label.is_none() && variant_names::literal(self.grammar, term).is_some()
    }

    fn are_literals(&self, alternatives: &[Alternative]) -> bool {
        alternatives
            .iter()
            .all(|one| matches!(one.terms.as_slice(), [term] if self.is_bare_literal(term)))
    }
}

fn into_slice(slot: Slot) -> Slot {
    let name = if slot.labelled { slot.name } else { plural(&slot.name) };
    Slot { name, kind: FieldType::Slice(Box::new(slot.kind)), is_never_empty: false, ..slot }
}

/// Labels keep their names; other fields make way.
fn fields(slots: Vec<Slot>) -> Vec<Field> {
    let mut order: Vec<usize> = (0..slots.len()).collect();
    order.sort_by_key(|&index| !slots[index].labelled);
    let wanted: Vec<String> = order.iter().map(|&index| slots[index].name.clone()).collect();
    let mut fields: Vec<Field> =
        slots.into_iter().map(|slot| Field { name: slot.name, kind: slot.kind }).collect();
    for (index, name) in order.into_iter().zip(Namer::reserving(["span"]).unique_all(&wanted)) {
        fields[index].name = name;
    }
    fields
}
