//! Gives each term of a rule its field, and each rule and group its type.

mod alternatives;
mod groups;
mod lists;
mod operations;
mod slots;
mod variants;

use super::descriptions::first_free;
use super::outcome::{Outcome, Outcomes};
use super::terms::{self, is_bare_literal, is_dropped, keyword, min_rounds};
use super::text::Spelling;
use super::words::{Namer, camel, snake};
use super::{FieldType, Makes, Part, Sequence, Template, Tree, TypeId, rule_words, token_words};
use crate::grammar::{Alternative, Grammar, Labels, Repetition, Role, RuleId, Term, TermKind};
use lists::Run;
use slots::Slot;
use variants::Draft;

struct Shaper<'s> {
    grammar: &'s Grammar,
    outcomes: &'s Outcomes<'s>,
    spelling: Spelling<'s>,
    tree: &'s mut Tree,
    type_names: Namer,
    /// What each rule gives to those that use it. An inlined rule of literals gives nothing.
    results: Vec<Option<Slot>>,
    inlined_structs: Vec<TypeId>,
    rule: RuleId,
    /// The rule whose type the nodes of `rule` have.
    owner: RuleId,
    /// Words for the variant that is being read, if its type has others.
    variant: Option<String>,
    /// Groups that are written alike in this rule share a type.
    helpers: Vec<(String, TypeId, Vec<Makes>)>,
    /// The alternatives of the type that is being made.
    drafts: Vec<Draft>,
}

type Read = (Vec<Part>, Vec<Slot>);

/// What becomes of a literal that has no label and stands alone.
#[derive(Clone, Copy, PartialEq)]
enum Lone {
    Kept,
    Dropped,
}

/// Fills in `tree`, whose types so far are only names.
pub fn fill(tree: &mut Tree, outcomes: &Outcomes<'_>, type_names: Namer) {
    let (grammar, sets) = (outcomes.symbols.grammar, outcomes.symbols.sets);
    let result =
        |rule: RuleId| Some(Slot::new(&rule_words(grammar, rule), tree.results[rule].clone()));
    let results = grammar.rule_ids().map(result).collect();
    let texts = Vec::from_iter(grammar.rule_ids().map(|rule| {
        let text = grammar.text(rule).map(|_| tree.make_text(rule.into()))?;
        Some(tree.add_production(Some(rule), Template::Node(text, Vec::new())))
    }));
    let (rule, (inlined_structs, helpers, drafts)) = (RuleId::new(0), Default::default());
    let spelling = Spelling { grammar, sets, texts };
    let mut shaper = Shaper {
        grammar,
        outcomes,
        spelling,
        tree,
        type_names,
        results,
        inlined_structs,
        rule,
        owner: rule,
        variant: None,
        helpers,
        drafts,
    };
    let mut drafts = Vec::from_iter(grammar.rule_ids().map(|_| Vec::new()));
    for rule in outcomes.order() {
        (shaper.rule, shaper.owner, shaper.variant, shaper.helpers) =
            (rule, rule, None, Vec::new());
        shaper.tree.shapes[rule] = match outcomes.kinds[rule] {
            Outcome::Text => vec![shaper.spelling.token(rule)],
            Outcome::Token => {
                let makes = shaper.tree.add_production(Some(rule), Template::Part(0));
                let parts = vec![Part::Tokens(sets.first[rule].clone())];
                vec![Sequence { parts, makes, at: grammar.rules[rule].at }]
            }
            Outcome::Contents => vec![shaper.contents(&outcomes.bodies[rule][0])],
            Outcome::Node(owner) => {
                shaper.owner = owner;
                shaper.alternatives(&outcomes.bodies[rule], Some(rule))
            }
        };
        drafts[shaper.owner].append(&mut shaper.drafts);
    }
    for (rule, drafts) in grammar.rule_ids().zip(drafts) {
        shaper.declare(rule.into(), drafts, false);
    }
}

impl Shaper<'_> {
    /// The only alternative of a rule that makes no node.
    fn contents(&mut self, only: &Alternative) -> Sequence {
        let (rule, name) = (self.rule, self.tree.types[self.rule.index()].name.clone());
        let lone = if self.outcomes.is_inlined[rule] { Lone::Dropped } else { Lone::Kept };
        let (parts, mut slots) = self.read(&only.terms, lone);
        let (text, count) = (self.grammar.show_alternative(only, Labels::Hidden), slots.len());
        let (sequence, slot) = if count > 1 {
            let of = self.tree.add_helper(name, rule, text);
            let sequence = self.drafted(only, (parts, slots), None);
            self.name_last_draft(Some(self.tree.types[of].name.clone()));
            let drafts = std::mem::take(&mut self.drafts);
            self.declare(of, drafts, false);
            self.inlined_structs.push(of);
            (sequence, Some(Slot::new("", FieldType::Helper(of))))
        } else {
            let text = (count == 0).then(|| self.tree.make_text(rule.into()));
            let value = text.map_or(Template::Part(0), |text| Template::Node(text, Vec::new()));
            self.name_after_rule(slots.first(), &name);
            (
                Sequence { parts, makes: self.tree.add_production(None, value), at: only.at },
                slots.pop(),
            )
        };
        if let Makes::Value(production) = sequence.makes {
            self.tree.productions[production].rule = Some(rule);
        }
        self.tree.results[rule] = slot.as_ref().map_or(FieldType::Token, |slot| slot.kind.clone());
        // The type says that it is optional.
        let name = snake(&rule_words(self.grammar, rule));
        let short = name.strip_prefix("opt_").or(name.strip_suffix("_opt"));
        let name = snake(short.filter(|_| self.tree.is_compact).unwrap_or(&name));
        self.results[rule] = slot.map(|slot| Slot { name, labelled: false, context: None, ..slot });
        sequence
    }

    /// Gives the rule's `name` to the helper type in its option or slice.
    fn name_after_rule(&mut self, slot: Option<&Slot>, name: &str) {
        let is_own = |of: &TypeId| self.helpers.iter().any(|(_, own, _)| own == of);
        let Some((slot, of)) = slot.and_then(|it| Some((it, it.kind.node_type().filter(is_own)?)))
        else {
            return;
        };
        let item = [format!("{name} item")];
        self.tree.types[of].name = match slot.kind {
            FieldType::Slice(_) if self.tree.types[of].name == camel(&item[0]) => return,
            FieldType::Slice(_) => first_free(&item, camel, &mut self.type_names),
            _ => name.to_owned(),
        };
    }

    fn read(&mut self, mut terms: &[Term], lone: Lone) -> Read {
        let lone = if terms::symbols(terms).count() == 1 { lone } else { Lone::Dropped };
        let (mut parts, mut slots, mut context) = (Vec::new(), Vec::new(), None);
        while let [term, ..] = terms {
            let run = self.leading_list(terms).unwrap_or_else(|| {
                let (part, slot) = self.term(term, lone);
                Run { part, slot, terms: 1 }
            });
            terms = &terms[run.terms..];
            parts.push(run.part);
            match run.slot {
                Some(slot) => slots.push(Slot { context: context.take().or(slot.context), ..slot }),
                None => context = keyword(self.grammar, term).or(context),
            }
        }
        (parts, slots)
    }

    fn term(&mut self, term: &Term, lone: Lone) -> (Part, Option<Slot>) {
        if is_dropped(term) {
            return (self.dropped(term), None);
        }
        if let Some(list) = self.leading_list(std::slice::from_ref(term)) {
            return (list.part, list.slot);
        }
        let lone = if term.label.is_some() { Lone::Kept } else { lone };
        let is_skipped = lone == Lone::Dropped && is_bare_literal(self.grammar, term);
        let (part, slot) = match &term.kind {
            &TermKind::Token(token) => {
                let slot = Slot::new(&token_words(self.grammar, token), FieldType::Token);
                (Part::Token { token, kept: !is_skipped }, (!is_skipped).then_some(slot))
            }
            &TermKind::Rule(rule) => {
                match (self.results[rule].clone(), self.grammar.is_nameless(rule)) {
                    (_, true) if is_skipped => (self.spelling.skip(rule), None),
                    (slot, true) => (Part::Group(vec![self.spelling.token(rule)], term.at), slot),
                    (None, _) if lone == Lone::Dropped => (self.dropped(term), None),
                    (None, _) => (
                        Part::Rule(rule),
                        Some(Slot::new(&self.grammar.rules[rule].name, FieldType::Token)),
                    ),
                    (slot, _) => (Part::Rule(rule), slot.map(|slot| self.as_operand(slot))),
                }
            }
            &TermKind::Semantic(semantic) => (Part::Semantic(semantic), None),
            TermKind::Group(_, inner) if term.role == Role::OneToken => {
                (self.choice_of_tokens(inner, term.at), Some(Slot::new("token", FieldType::Token)))
            }
            TermKind::Group(Repetition::Once, alternatives) => {
                let (sequences, slot) = self.group(term, alternatives, lone);
                (Part::Group(sequences, term.at), slot)
            }
            TermKind::Group(Repetition::Optional, alternatives) => self.option(term, alternatives),
            TermKind::Group(repetition, alternatives) => {
                let (rounds, slot) = self.rounds(term, alternatives);
                let least = min_rounds(*repetition).unwrap_or(0);
                let is_filled = least > 0 && !alternatives.iter().any(terms::is_all_dropped);
                let slot = slot.map(|it| it.into_slice(is_filled && self.tree.is_compact));
                (Part::list(None, rounds, least, term.at), slot)
            }
        };
        (part.lazy_like(term), slot.map(|slot| slot.labelled_by(term)))
    }

    /// Inside a ladder, a field is named after the type, since its level is not in the tree.
    fn as_operand(&self, slot: Slot) -> Slot {
        match slot.kind {
            FieldType::Node(owner) if owner == self.owner && self.outcomes.is_ladder[owner] => {
                Slot::new(&self.grammar.rules[owner].name, slot.kind)
            }
            _ => slot,
        }
    }
}
