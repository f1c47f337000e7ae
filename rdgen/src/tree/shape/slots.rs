//! Fields before they have their final names.

use crate::grammar::Term;
use crate::tree::descriptions::{first_free, ordinal};
use crate::tree::words::{Namer, plural, snake};
use crate::tree::{Field, FieldType};

#[derive(Clone)]
pub struct Slot {
    pub name: String,
    pub labelled: bool,
    pub kind: FieldType,
    /// It is a list of at least one item, so an empty slice can stand for its absence.
    pub is_never_empty: bool,
    /// A word that may tell it from a field of the same name, such as the keyword before it.
    pub context: Option<String>,
}

impl Slot {
    pub fn new(name: &str, kind: FieldType) -> Self {
        Self { name: snake(name), labelled: false, kind, is_never_empty: false, context: None }
    }

    pub fn labelled_by(self, term: &Term) -> Self {
        match &term.label {
            Some(label) => Self { name: snake(label), labelled: true, ..self },
            None => self,
        }
    }

    pub fn into_slice(self, is_never_empty: bool) -> Self {
        let name = if self.labelled { self.name } else { plural(&self.name) };
        Self { name, kind: FieldType::Slice(Box::new(self.kind)), is_never_empty, ..self }
    }

    /// `else_stmt` for `stmt`.
    pub fn in_context(self) -> Self {
        match self.context.as_deref().map(snake) {
            Some(word) if !self.labelled && !self.name.contains(&word) => {
                Self { name: snake(&format!("{word} {}", self.name)), context: None, ..self }
            }
            _ => self,
        }
    }
}

/// Labels keep their names; other fields make way.
pub fn fields(mut slots: Vec<Slot>, is_compact: bool) -> Vec<Field> {
    if is_compact {
        tell_apart(&mut slots);
    }
    let mut order: Vec<usize> = (0..slots.len()).collect();
    order.sort_by_key(|&index| !slots[index].labelled);
    let wanted: Vec<String> = order.iter().map(|&index| slots[index].name.clone()).collect();
    let mut namer = Namer::reserving(["span"]);
    let free =
        |name: &String| first_free(&[name.clone(), format!("{name} part")], snake, &mut namer);
    let names: Vec<String> =
        if is_compact { wanted.iter().map(free).collect() } else { namer.unique_all(&wanted) };
    let mut fields: Vec<Field> =
        slots.into_iter().map(|slot| Field { name: slot.name, kind: slot.kind }).collect();
    order.into_iter().zip(names).for_each(|(index, name)| fields[index].name = name);
    fields
}

/// Slots of one name get their contexts if those differ, and ordinals if that is not enough.
fn tell_apart(slots: &mut [Slot]) {
    let namesakes = |slots: &[Slot]| {
        let mut order = Vec::from_iter(0..slots.len());
        order.sort_by_key(|&index| &slots[index].name);
        let groups = order.chunk_by(|&one, &other| slots[one].name == slots[other].name);
        Vec::from_iter(groups.filter(|group| group.len() > 1).map(<[usize]>::to_vec))
    };
    for group in namesakes(slots) {
        if group.iter().any(|&index| slots[index].context != slots[group[0]].context) {
            group.into_iter().for_each(|index| slots[index] = slots[index].clone().in_context());
        }
    }
    for group in namesakes(slots) {
        let labels = group.iter().filter(|&&index| slots[index].labelled).count();
        for (index, ordinal) in group.into_iter().zip((0..).map_while(ordinal)) {
            if labels > 1 || !slots[index].labelled {
                slots[index].name = snake(&format!("{ordinal} {}", slots[index].name));
            }
        }
    }
}
