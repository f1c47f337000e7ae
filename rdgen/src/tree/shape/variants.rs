//! Declares a type: gives each of its alternatives a variant, which several may share.

use super::Shaper;
use super::slots::{self, Slot};
use crate::tree::descriptions::{first_free, told_apart};
use crate::tree::words::{Namer, camel};
use crate::tree::{Constructor, Field, FieldType, Form, ProductionId, Template, TypeId, Variant};

/// An alternative that builds a node, before it has its variant.
pub struct Draft {
    pub production: ProductionId,
    /// Its best name, and then words that may tell it from others.
    pub words: Vec<String>,
    /// Drafts with the same key share a variant.
    pub key: Option<String>,
    /// Each with the part that fills it.
    pub slots: Vec<(Slot, Template)>,
    /// The names of the slots of an operation, for when its drafts have different labels.
    pub roles: &'static [&'static str],
    /// Whether it is one symbol without a label, which a tuple variant can hold.
    pub is_lone: bool,
    pub text: String,
}

/// The form of a variant, and what each of its drafts puts into it.
type Layout = (Form, Vec<Vec<Template>>);

impl Shaper<'_> {
    pub(super) fn declare(&mut self, of: TypeId, drafts: Vec<Draft>, has_units: bool) {
        let mut groups: Vec<Vec<Draft>> = Vec::new();
        for draft in drafts {
            let shared = draft
                .key
                .as_ref()
                .and_then(|_| groups.iter_mut().find(|it| it[0].key == draft.key));
            match shared {
                Some(group) => group.push(draft),
                None => groups.push(vec![draft]),
            }
        }
        let (names, is_enum) = (self.variant_names(&groups), groups.len() > 1);
        for (variant, (group, name)) in groups.into_iter().zip(names).enumerate() {
            let productions = Vec::from_iter(group.iter().map(|draft| draft.production));
            let text = Vec::from_iter(group.iter().map(|draft| draft.text.as_str())).join("\n");
            let (form, values) = match has_units {
                true => (Form::Unit, vec![Vec::new(); group.len()]),
                false => (self.alike(&group, is_enum).or_else(|| self.with_options(&group)))
                    .unwrap_or_else(|| self.with_kind(of, &name, group, is_enum)),
            };
            for (production, fields) in productions.into_iter().zip(values) {
                let node = Template::Node(Constructor { of, variant }, fields);
                self.tree.productions[production].value = node;
            }
            let borrows = form.field_types().into_iter().any(|kind| self.tree.borrows(kind));
            self.tree.types[of].borrows |= borrows;
            self.tree.types[of].variants.push(Variant { name, text, form });
        }
    }

    fn variant_names(&self, groups: &[Vec<Draft>]) -> Vec<String> {
        let mut namer = Namer::default();
        if !self.tree.is_compact {
            return namer
                .unique_all(&Vec::from_iter(groups.iter().map(|it| it[0].words[0].clone())));
        }
        // The words after a label are for the alternatives that share it.
        let words = Vec::from_iter(groups.iter().map(|group| {
            let Draft { words, key, .. } = &group[0];
            let is_label = key.as_ref() == words.first();
            Vec::from_iter(
                words[..if is_label { 1 } else { words.len() }].iter().map(|it| camel(it)),
            )
        }));
        let names = told_apart(&Vec::from_iter(words.iter().map(Vec::as_slice)));
        names.into_iter().map(|name| first_free(&[name], camel, &mut namer)).collect()
    }

    /// For drafts whose fields have the same types, in the same order.
    fn alike(&self, group: &[Draft], is_enum: bool) -> Option<Layout> {
        let kinds = |draft: &Draft| Vec::from_iter(draft.slots.iter().map(|it| it.0.kind.clone()));
        let names = |draft: &Draft| Vec::from_iter(draft.slots.iter().map(|it| it.0.name.clone()));
        let first = &group[0];
        // The same labels in another order say which field is which.
        let is_reordered = |draft: &Draft| {
            let own = names(first);
            names(draft).iter().zip(&own).any(|(name, here)| name != here && own.contains(name))
        };
        if group[1..].iter().any(|draft| kinds(draft) != kinds(first) || is_reordered(draft)) {
            return None;
        }
        let values =
            group.iter().map(|it| it.slots.iter().map(|(_, value)| value.clone()).collect());
        if let [(Slot { kind: kind @ (FieldType::Token | FieldType::Node(_)), .. }, _)] =
            &first.slots[..]
            && is_enum
            && group.iter().all(|draft| draft.is_lone)
        {
            return Some((Form::Tuple(kind.clone()), values.collect()));
        }
        let slot = |(index, (slot, _)): (usize, &(Slot, Template))| {
            let agrees = group.iter().all(|draft| draft.slots[index].0.name == slot.name);
            let role = first.roles.get(index).copied();
            let name =
                role.unwrap_or(if slot.kind == FieldType::Token { "token" } else { "value" });
            if agrees { slot.clone() } else { Slot::new(name, slot.kind.clone()) }
        };
        let slots = first.slots.iter().enumerate().map(slot).collect();
        Some((Form::Fields(slots::fields(slots, self.tree.is_compact)), values.collect()))
    }

    /// For drafts of which one has all the fields. Those that another lacks become optional.
    fn with_options(&self, group: &[Draft]) -> Option<Layout> {
        let named = |draft: &Draft| -> Vec<(Field, Template)> {
            let (slots, values): (Vec<Slot>, Vec<Template>) = draft.slots.iter().cloned().unzip();
            slots::fields(slots, true).into_iter().zip(values).collect()
        };
        let optional = |kind: &FieldType| match kind {
            FieldType::Option(_) | FieldType::Bool | FieldType::Slice(_) => kind.clone(),
            _ => FieldType::Option(Box::new(kind.clone())),
        };
        let is_same = |one: &Field, other: &Field| {
            one.name == other.name && optional(&one.kind) == optional(&other.kind)
        };
        let drafts = Vec::from_iter(group.iter().map(named));
        let all = drafts.iter().rev().max_by_key(|fields| fields.len())?;
        if !drafts.iter().flatten().all(|(field, _)| all.iter().any(|it| is_same(field, &it.0))) {
            return None;
        }
        let (mut fields, mut values) = (Vec::new(), vec![Vec::new(); drafts.len()]);
        for (field, _) in all {
            let found = Vec::from_iter(
                drafts.iter().map(|own| own.iter().find(|it| is_same(field, &it.0))),
            );
            let is_required = found.iter().all(|own| own.is_some_and(|it| it.0.kind == field.kind));
            let kind = if is_required { field.kind.clone() } else { optional(&field.kind) };
            for (values, own) in values.iter_mut().zip(found) {
                values.push(match (own, &kind) {
                    (Some((own, value)), _) if own.kind == kind => value.clone(),
                    (Some((_, value)), _) => Template::Some(Box::new(value.clone())),
                    (None, FieldType::Bool) => Template::False,
                    (None, FieldType::Slice(_)) => Template::EmptySlice,
                    (None, _) => Template::None,
                });
            }
            fields.push(Field { name: field.name.clone(), kind });
        }
        Some((Form::Fields(fields), values))
    }

    /// For drafts that share only a label. The variant holds an enum of them.
    fn with_kind(&mut self, of: TypeId, name: &str, group: Vec<Draft>, is_enum: bool) -> Layout {
        let text = Vec::from_iter(group.iter().map(|draft| draft.text.as_str())).join(" | ");
        let names = [name.to_owned(), format!("{} {name}", self.tree.types[of].name)];
        let name = first_free(&names, camel, &mut self.type_names);
        let helper = self.tree.add_helper(name, self.tree.owner(of), text);
        let productions = Vec::from_iter(group.iter().map(|draft| draft.production));
        let unlabelled = |mut draft: Draft| {
            draft.words.drain(..usize::from(draft.words.len() > 1));
            Draft { key: None, ..draft }
        };
        self.declare(helper, group.into_iter().map(unlabelled).collect(), false);
        let values =
            productions.into_iter().map(|it| vec![self.tree.productions[it].value.clone()]);
        let form = match (is_enum, FieldType::Helper(helper)) {
            (true, kind) => Form::Tuple(kind),
            (false, kind) => Form::Fields(vec![Field { name: "kind".to_owned(), kind }]),
        };
        (form, values.collect())
    }
}
