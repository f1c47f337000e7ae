//! Options, loops and choices inside an alternative, and the helper types that they need.

use super::slots::Slot;
use super::{Lone, Read, Shaper};
use crate::grammar::{Alternative, Labels, Term};
use crate::source::Location;
use crate::tree::descriptions::{self, first_free, joined};
use crate::tree::terms::{self, are_literals, is_all_dropped};
use crate::tree::words::{camel, escape, snake};
use crate::tree::{FieldType, Makes, Part, Sequence, TypeId, variant_names};

impl Shaper<'_> {
    pub(super) fn option(
        &mut self,
        term: &Term,
        alternatives: &[Alternative],
    ) -> (Part, Option<Slot>) {
        let (mut sequences, slot) = self.group(term, alternatives, Lone::Dropped);
        let slot = slot.map(|slot| if self.tree.is_compact { slot.in_context() } else { slot });
        let slot = match slot {
            Some(slot) if slot.is_never_empty => {
                sequences.push(Sequence::same(vec![Part::EmptyList], term.at));
                let slot = Slot { is_never_empty: false, ..slot };
                return (Part::Group(sequences, term.at), Some(slot));
            }
            Some(slot) => Slot { kind: FieldType::Option(Box::new(slot.kind)), ..slot },
            None => {
                let name = snake(&self.group_words(term, alternatives)[0]);
                let is_reserved = self.tree.is_compact && escape(&name) != name;
                Slot::new(&if is_reserved { format!("has {name}") } else { name }, FieldType::Bool)
            }
        };
        (Part::Optional(sequences, Vec::new(), term.at), Some(slot))
    }

    /// The rounds of a loop. Those that are dropped as a whole add nothing to its slice.
    pub(super) fn rounds(
        &mut self,
        term: &Term,
        all: &[Alternative],
    ) -> (Vec<Sequence>, Option<Slot>) {
        let kept = Vec::from_iter(all.iter().filter(|one| !is_all_dropped(one)).cloned());
        let (mut rounds, slot) = self.group(term, &kept, Lone::Kept);
        for (index, gap) in all.iter().enumerate().filter(|(_, one)| is_all_dropped(one)) {
            let parts = gap.terms.iter().map(|term| self.dropped(term)).collect();
            rounds.insert(index, Sequence { parts, ..Sequence::nothing(gap.at) });
        }
        (rounds, slot)
    }

    /// Reads and keeps `term`, which is one token in the tree.
    pub(super) fn one_token(&mut self, term: &Term) -> Part {
        match terms::choice(term) {
            Some(inner) => self.choice_of_tokens(inner, term.at),
            None => self.term(term, Lone::Kept).0,
        }
    }

    pub(super) fn choice_of_tokens(&mut self, all: &[Alternative], at: Location) -> Part {
        let token =
            |one: &Alternative| terms::token(&one.terms[0]).filter(|_| one.precedence.is_none());
        if let Some(tokens) = all.iter().map(token).collect() {
            return Part::Tokens(tokens);
        }
        let way = |one: &Alternative| Sequence::same(vec![self.one_token(&one.terms[0])], one.at);
        Part::Group(all.iter().map(way).collect(), at)
    }

    /// The value of one round of a group. With [`Lone::Kept`] there always is one.
    pub(super) fn group(
        &mut self,
        term: &Term,
        all: &[Alternative],
        lone: Lone,
    ) -> (Vec<Sequence>, Option<Slot>) {
        let has_units = all.len() > 1 && are_literals(self.grammar, all);
        let twins = if has_units { vec![None; all.len()] } else { self.twins(all) };
        let mut read: Vec<Read> = match all {
            [only] if only.label.is_none() => {
                let (parts, mut slots) = self.read(&only.terms, lone);
                // `Option<bool>` and `Option<Option<_>>` say nothing of what is missing.
                let is_unclear = |slot: &Slot| {
                    let is_option = matches!(slot.kind, FieldType::Bool | FieldType::Option(_));
                    self.tree.is_compact && terms::is_option(term) && is_option
                };
                if matches!(&slots[..], [only] if !is_unclear(only))
                    || (slots.is_empty() && lone == Lone::Dropped)
                {
                    let makes = if slots.is_empty() { Makes::Nothing } else { Makes::Same };
                    return (vec![Sequence { parts, makes, at: only.at }], slots.pop());
                }
                vec![(parts, slots)]
            }
            _ => {
                let (outer, mut read) = (self.variant.clone(), Vec::new());
                for (one, twin) in all.iter().zip(&twins) {
                    self.variant = descriptions::of_variant(self.grammar, one).or(outer.clone());
                    read.push(self.read_twin(one, twin.as_ref()));
                }
                self.variant = outer;
                read
            }
        };
        for (one, (parts, slots)) in all.iter().zip(&mut read).filter(|_| has_units) {
            (*parts, *slots) = (vec![self.dropped(&one.terms[0])], Vec::new());
        }
        let words = self.group_words(term, all);
        let key = format!("{}:{}", words[0], self.grammar.show_alternatives(all, Labels::Shown));
        let (id, sequences) = match self.helpers.iter().find(|(known, ..)| *known == key) {
            Some((_, id, makes)) => {
                let placed = read.into_iter().zip(makes).zip(all);
                let sequence = |(((parts, _), &makes), one): ((Read, &Makes), &Alternative)| {
                    Sequence { parts, makes, at: one.at }
                };
                (*id, placed.map(sequence).collect())
            }
            None => {
                let id = self.add_helper(&words, all);
                let outer = std::mem::take(&mut self.drafts);
                let (names, mut sequences) = (self.plain_names(all), Vec::new());
                for (index, (read, twin)) in read.into_iter().zip(twins).enumerate() {
                    sequences.push(self.drafted(&all[index], read, twin));
                    self.name_last_draft(names.get(index).cloned());
                }
                let drafts = std::mem::replace(&mut self.drafts, outer);
                self.declare(id, drafts, has_units);
                self.helpers.push((key, id, sequences.iter().map(|it| it.makes).collect()));
                (id, sequences)
            }
        };
        let context = words.get(1).filter(|_| all.len() > 1 && !terms::is_option(term)).cloned();
        (sequences, Some(Slot { context, ..Slot::new(&words[0], FieldType::Helper(id)) }))
    }

    /// What a group is called, and in a compact tree, words that may tell it from another.
    fn group_words(&self, term: &Term, all: &[Alternative]) -> Vec<String> {
        if !self.tree.is_compact {
            let words = || variant_names::of_group(self.grammar, self.rule, all);
            return vec![term.label.clone().unwrap_or_else(words)];
        }
        // Brackets without a choice are left only around the item of a list.
        let is_item = matches!(terms::choice(term), Some([Alternative { label: None, .. }]));
        let own = term.label.clone().or(is_item.then(|| "item".to_owned()));
        own.into_iter().chain(descriptions::of_group(self.grammar, all)).collect()
    }

    fn add_helper(&mut self, words: &[String], all: &[Alternative]) -> TypeId {
        let (rule, best) = (&*self.tree.types[self.rule.index()].name, &*words[0]);
        let name = if self.tree.is_compact {
            // A word as vague as this one says more beside the name of its variant.
            let variant =
                self.variant.as_deref().filter(|_| ["kind", "keyword", "op"].contains(&best));
            let owner = &*self.tree.types[self.owner.index()].name;
            let mut names = Vec::from_iter(variant.map(|it| match camel(it).ends_with(owner) {
                true => joined(&[it, best]),
                false => joined(&[owner, it, best]),
            }));
            names.push(joined(&[rule, best]));
            let others = words[1..].iter().filter(|word| !snake(best).contains(&snake(word)));
            names.extend(others.map(|word| match all.len() {
                1 => joined(&[rule, best, word]),
                _ => joined(&[rule, word, best]),
            }));
            first_free(&names, camel, &mut self.type_names)
        } else {
            self.type_names.unique(&camel(&format!("{rule} {best}")))
        };
        self.tree.add_helper(name, self.rule, self.grammar.show_alternatives(all, Labels::Hidden))
    }
}
