//! Reads the alternatives of a type, and drafts a variant for each that builds a node.

use std::collections::HashMap;

use super::slots::Slot;
use super::variants::Draft;
use super::{Lone, Read, Shaper};
use crate::grammar::{Alternative, Grammar, Labels, RuleId, Term, TermKind};
use crate::tree::outcome::Outcome;
use crate::tree::terms::{self, is_bare_literal, keyword};
use crate::tree::words::{camel, snake};
use crate::tree::{
    Constructor, FieldType, Makes, Part, Production, ProductionId, Sequence, Template,
    descriptions, variant_names,
};

/// An alternative from which others differ only in one keyword.
#[derive(Clone)]
pub struct Twin {
    /// The place of that keyword among its terms.
    pub place: usize,
    pub key: String,
    keyword: String,
    /// What the keywords are called together.
    name: Option<String>,
}

impl Twin {
    pub fn find(grammar: &Grammar, alternatives: &[Alternative]) -> Vec<Option<Self>> {
        let mut twins: Vec<Option<Self>> = vec![None; alternatives.len()];
        let show = |term: &Term| grammar.show_term(term, Labels::Shown);
        let shown =
            Vec::from_iter(alternatives.iter().map(|it| Vec::from_iter(it.terms.iter().map(show))));
        for place in 0..shown.iter().map(Vec::len).max().unwrap_or(0) {
            let mut groups: HashMap<_, Vec<(usize, String)>> = HashMap::new();
            for (index, one) in alternatives.iter().enumerate() {
                let term = one
                    .terms
                    .get(place)
                    .filter(|term| is_bare_literal(grammar, term) && !terms::is_dropped(term));
                let is_free = twins[index].is_none();
                if let Some(word) = term.filter(|_| is_free).and_then(|term| keyword(grammar, term))
                {
                    let others = [&shown[index][..place], &shown[index][place + 1..]];
                    groups.entry((&one.label, others)).or_default().push((index, snake(&word)));
                }
            }
            // With two alternatives that begin with `if`, a variant for one and `while` would mislead.
            let mut beginnings: HashMap<&[String], usize> = HashMap::new();
            shown
                .iter()
                .filter_map(|it| it.get(..=place))
                .for_each(|it| *beginnings.entry(it).or_default() += 1);
            groups.values_mut().for_each(|group| {
                group.retain(|&(index, _)| beginnings[&shown[index][..=place]] == 1)
            });
            for group in groups.values().filter(|group| group.len() > 1) {
                let name = (group.len() == 2).then(|| format!("{} or {}", group[0].1, group[1].1));
                let key = format!("keyword {place} at {:?}", alternatives[group[0].0].at);
                for (index, keyword) in group.iter().cloned() {
                    twins[index] =
                        Some(Self { place, key: key.clone(), keyword, name: name.clone() });
                }
            }
        }
        twins
    }

    /// Gives the keyword a field, and takes it out of the `words` for the variant.
    pub fn keep(&self, term: &mut Term, words: &mut Vec<String>) {
        term.label = Some("keyword".to_owned());
        if words.len() == 1 {
            *words = words[0].split(' ').map(String::from).collect();
        }
        match (
            words
                .iter()
                .position(|word| snake(word) == self.keyword.trim_start_matches("underscore_")),
            &self.name,
        ) {
            (Some(index), Some(name)) => words[index].clone_from(name),
            (Some(0), None) => words[0] = "keyword".to_owned(),
            (Some(index), None) => _ = words.remove(index),
            (None, _) => {}
        }
    }
}

impl Shaper<'_> {
    /// The alternatives that make the type of the current rule. They complete `rule`, if given.
    pub(super) fn alternatives(
        &mut self,
        all: &[Alternative],
        rule: Option<RuleId>,
    ) -> Vec<Sequence> {
        let is_ladder = self.outcomes.is_ladder[self.owner];
        let (twins, names) = (self.twins(all), self.plain_names(all));
        let mut sequences = Vec::new();
        for (index, (one, twin)) in all.iter().zip(twins).enumerate() {
            if self.tree.is_compact && (is_ladder || all.len() > 1) {
                self.variant = descriptions::of_variant(self.grammar, one);
            }
            let passage = if is_ladder { self.passage(one) } else { self.inlined_choice(one) };
            let sequence = match passage {
                Some(part) => {
                    let makes = self.tree.add_production(None, Template::Part(0));
                    Sequence { parts: vec![part], makes, at: one.at }
                }
                None => {
                    let text = self.grammar.show_alternative(one, Labels::Hidden);
                    let sequence = match is_ladder {
                        true => self.operation(one, text, [None, None], twin),
                        false => self.alternative(one, twin),
                    };
                    let is_whole_level =
                        rule.is_some() && all.len() == 1 && self.rule != self.owner;
                    let level = is_whole_level.then(|| self.grammar.rules[self.rule].name.clone());
                    let name = names.get(index).cloned().or(level.filter(|_| one.label.is_none()));
                    self.name_last_draft(name);
                    sequence
                }
            };
            if let Makes::Value(production) = sequence.makes {
                self.tree.productions[production].rule = rule;
            }
            sequences.push(sequence);
        }
        sequences
    }

    pub(super) fn twins(&self, all: &[Alternative]) -> Vec<Option<Twin>> {
        if self.tree.is_compact { Twin::find(self.grammar, all) } else { vec![None; all.len()] }
    }

    /// The name of each alternative in a plain tree, and none in a compact one.
    pub(super) fn plain_names(&self, all: &[Alternative]) -> Vec<String> {
        if self.tree.is_compact {
            Vec::new()
        } else {
            variant_names::of_all(self.grammar, self.rule, all)
        }
    }

    pub(super) fn name_last_draft(&mut self, name: Option<String>) {
        if let Some((draft, name)) = self.drafts.last_mut().zip(name) {
            draft.words.insert(0, name);
        }
    }

    /// The call that is all of `alternative`, if its variants have been inlined here.
    fn inlined_choice(&self, alternative: &Alternative) -> Option<Part> {
        let rule = terms::only_rule(alternative).filter(|&rule| rule != self.rule)?;
        (self.is_own_type(rule) && self.outcomes.is_inlined[rule]).then_some(Part::Rule(rule))
    }

    /// Whether what `rule` gives spans all that it reads, so that a tuple variant can hold it.
    fn spans_all(&self, rule: RuleId) -> bool {
        self.outcomes.kinds[rule] != Outcome::Contents
            || match &self.outcomes.bodies[rule][0].terms[..] {
                [only] => terms::rule(only)
                    .map_or(self.outcomes.symbols.is_one_token(only), |it| self.spans_all(it)),
                _ => false,
            }
    }

    pub(super) fn is_own_type(&self, rule: RuleId) -> bool {
        self.outcomes.kinds[rule] == Outcome::Node(self.owner)
    }

    pub(super) fn alternative(
        &mut self,
        alternative: &Alternative,
        twin: Option<Twin>,
    ) -> Sequence {
        let read = self.read_twin(alternative, twin.as_ref());
        self.drafted(alternative, read, twin)
    }

    pub(super) fn read_twin(&mut self, alternative: &Alternative, twin: Option<&Twin>) -> Read {
        let Some(twin) = twin else { return self.read(&alternative.terms, Lone::Kept) };
        let mut terms = alternative.terms.clone();
        twin.keep(&mut terms[twin.place], &mut Vec::new());
        self.read(&terms, Lone::Kept)
    }

    pub(super) fn drafted(
        &mut self,
        alternative: &Alternative,
        (parts, mut slots): Read,
        twin: Option<Twin>,
    ) -> Sequence {
        let mut words = Vec::new();
        if self.tree.is_compact {
            let symbols = Vec::from_iter(alternative.symbols().cloned());
            words = descriptions::of_terms(self.grammar, &self.without_levels(&symbols));
        }
        // The first keyword names the variant, and says nothing of a field.
        if let (Some(first), [slot, ..]) = (alternative.symbols().next(), &mut slots[..]) {
            slot.context.take_if(|word| keyword(self.grammar, first).as_ref() == Some(word));
        }
        if let Some(twin) = &twin {
            twin.keep(&mut alternative.terms[twin.place].clone(), &mut words);
        }
        if let ([Slot { kind: FieldType::Node(inner), .. }], Some(first)) =
            (&slots[..], words.first_mut())
            && *inner == self.owner
            && first.starts_with("paren ")
        {
            *first = "paren".to_owned();
        }
        let read = Vec::from_iter(parts.iter().filter(|part| !matches!(part, Part::Semantic(_))));
        let is_token = matches!(read[..], [Part::Token { kept: true, .. } | Part::Tokens(_)]);
        let is_lone = matches!(&Vec::from_iter(alternative.symbols())[..], [only] if only.label.is_none() && (is_token || terms::rule(only).is_some_and(|it| self.spans_all(it))));
        let text = self.grammar.show_alternative(alternative, Labels::Hidden);
        let key = twin.map(|twin| twin.key).or_else(|| self.form("", &alternative.terms, &slots));
        let draft = self.draft(slots);
        let is_spliced = matches!(draft.slots[..], [(_, Template::Field { .. })]);
        let draft = Draft { words, key, is_lone: is_lone && !is_spliced, text, ..draft };
        self.add_draft(draft, alternative, parts)
    }

    /// What is the same for alternatives of a ladder that differ only in the levels they name.
    pub(super) fn form(&self, ends: &str, terms: &[Term], slots: &[Slot]) -> Option<String> {
        let is_helper = |of| self.tree.rule_of(of).is_none();
        let has_helper = slots.iter().any(|slot| slot.kind.node_type().is_some_and(is_helper));
        let show = |term: &Term| self.grammar.show_term(term, Labels::Shown) + " ";
        (self.outcomes.is_ladder[self.owner] && !has_helper).then(|| {
            format!("{ends}: {}", String::from_iter(self.without_levels(terms).iter().map(show)))
        })
    }

    /// `terms`, with the ladder's own name for each of its levels.
    pub(super) fn without_levels(&self, terms: &[Term]) -> Vec<Term> {
        let erased = |term: &Term| match terms::rule(term) {
            Some(rule) if self.is_own_type(rule) => {
                Term { kind: TermKind::Rule(self.owner), ..term.clone() }
            }
            _ => term.clone(),
        };
        terms.iter().map(erased).collect()
    }

    /// A draft of `slots`, in which the struct of an inlined rule gives way to its fields.
    pub(super) fn draft(&mut self, slots: Vec<Slot>) -> Draft {
        let mut filled = Vec::new();
        for (part, slot) in slots.into_iter().enumerate() {
            match slot.kind {
                FieldType::Helper(of) if !slot.labelled && self.inlined_structs.contains(&of) => {
                    let constructor = Constructor { of, variant: 0 };
                    let fields = self.tree.variant(constructor).form.fields();
                    filled.extend(fields.iter().enumerate().map(|(index, field)| {
                        let context = slot.context.clone();
                        let slot = Slot { context, ..Slot::new(&field.name, field.kind.clone()) };
                        (slot, Template::Field { part, constructor, index })
                    }));
                }
                _ => filled.push((slot, Template::Part(part))),
            }
        }
        let production = ProductionId::new(self.tree.productions.len());
        self.tree.productions.push(Production { rule: None, value: Template::None });
        let (words, text) = Default::default();
        Draft { production, words, key: None, slots: filled, roles: &[], is_lone: false, text }
    }

    pub(super) fn add_draft(
        &mut self,
        mut draft: Draft,
        alternative: &Alternative,
        parts: Vec<Part>,
    ) -> Sequence {
        if let Some(label) = alternative.label.as_deref().filter(|_| self.tree.is_compact) {
            draft.words.insert(0, camel(label));
            draft.key = Some(camel(label));
        }
        let makes = Makes::Value(draft.production);
        self.drafts.push(draft);
        Sequence { parts, makes, at: alternative.at }
    }
}
