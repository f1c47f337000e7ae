//! The stack of a thread, and the actions that run on it while the rule is planned.

use std::rc::Rc;

use crate::plan::item::{Action, Item, ItemId};
use crate::plan::lookahead::Lookahead;
use crate::plan::program::{Extent, Var};
use crate::tree::{Constructor, Form, Makes, Template, Tree};

/// A value that a thread has described. The program builds it only if that thread is chosen.
#[derive(Clone, PartialEq)]
pub enum Symbolic {
    Var(Var),
    Field {
        of: Var,
        constructor: Constructor,
        index: usize,
    },
    Nothing,
    Bool(bool),
    None,
    Some(Rc<Symbolic>),
    Node {
        constructor: Constructor,
        fields: Rc<[Symbolic]>,
        span: Option<Extent>,
    },
    /// The items of `builder`, if there is one yet, and then `pending`.
    List {
        builder: Option<Var>,
        pending: Vec<Symbolic>,
    },
    /// A finished list.
    Slice(Rc<Symbolic>),
}

#[derive(Clone, PartialEq)]
pub struct StackEntry {
    pub value: Symbolic,
    /// The mark at which its text begins.
    pub start: Var,
}

#[derive(Clone, Default)]
pub struct Stack {
    pub entries: Vec<StackEntry>,
    /// The nodes made since the thread last read. Messages name its alternative by them.
    pub made: Vec<Constructor>,
    /// This many entries, all below the top, have their nodes and lists in variables.
    pub built: usize,
}

/// The mark of the position in the input at which an action runs.
#[derive(Clone, Copy)]
pub enum ActionAt {
    /// After all that has been read.
    Current(Var),
    /// At an earlier position, where the action's symbols matched nothing.
    Past(Var),
}

impl Symbolic {
    /// Only in a dry run that has left its group are some of the `parts` missing.
    fn new(tree: &Tree, template: &Template, parts: &[Self], extent: Extent) -> Self {
        let inner = |template: &Template| Self::new(tree, template, parts, extent);
        match *template {
            Template::Part(part) => parts.get(part).cloned().unwrap_or(Self::Nothing),
            Template::Field { part, constructor, index } => match parts.get(part) {
                Some(&Self::Var(of)) => Self::Field { of, constructor, index },
                Some(Self::Node { fields, .. }) => fields[index].clone(),
                _ => Self::Nothing,
            },
            Template::Node(constructor, ref fields) => {
                let has_span = matches!(tree.variant(constructor).form, Form::Fields(_));
                let fields = fields.iter().map(inner).collect();
                Self::Node { constructor, fields, span: has_span.then_some(extent) }
            }
            Template::Some(ref value) => Self::Some(inner(value).into()),
            Template::None => Self::None,
            Template::False => Self::Bool(false),
            Template::EmptySlice => Self::Slice(Self::list(None).into()),
        }
    }

    pub fn list(builder: Option<Var>) -> Self {
        Self::List { builder, pending: Vec::new() }
    }

    pub fn mentions(&self, var: Var) -> bool {
        match self {
            Self::Var(own) | Self::Field { of: own, .. } => *own == var,
            Self::Some(inner) | Self::Slice(inner) => inner.mentions(var),
            Self::Node { fields, .. } => fields.iter().any(|field| field.mentions(var)),
            Self::List { builder, pending } => {
                *builder == Some(var) || pending.iter().any(|item| item.mentions(var))
            }
            Self::Nothing | Self::Bool(_) | Self::None => false,
        }
    }
}

impl Default for StackEntry {
    fn default() -> Self {
        Self { value: Symbolic::Nothing, start: Var::new(0) }
    }
}

impl Stack {
    pub fn top(&self) -> Option<&StackEntry> {
        self.entries.last()
    }

    /// Only a dry run that has left its group finds the stack empty, and it builds nothing.
    pub fn pop(&mut self) -> StackEntry {
        self.built = self.built.min(self.entries.len().saturating_sub(2));
        self.entries.pop().unwrap_or_default()
    }

    pub fn push(&mut self, value: Symbolic, start: Var) {
        self.entries.push(StackEntry { value, start });
    }

    pub fn run(&mut self, look: &mut Lookahead<'_>, action: ItemId, at: ActionAt) {
        look.work += 1;
        let Item::Action(action) = look.item(action).clone() else { return };
        let (ActionAt::Current(here) | ActionAt::Past(here)) = at;
        match action {
            Action::Make { count, makes } => self.make(look.rules.tree, count, makes, at),
            Action::Present => self.change_top(|value| match value {
                Symbolic::Nothing => Symbolic::Bool(true),
                value => Symbolic::Some(value.into()),
            }),
            Action::Finish => self.change_top(|list| Symbolic::Slice(list.into())),
            Action::Binds(_) => {}
            Action::Absent => self.push(Symbolic::None, here),
            Action::False => self.push(Symbolic::Bool(false), here),
            Action::NewList => self.push(Symbolic::list(None), here),
            Action::Append => {
                let item = self.pop().value;
                let list = self.entries.last_mut().map(|top| &mut top.value);
                if let Some(Symbolic::List { pending, .. }) = list {
                    pending.extend((item != Symbolic::Nothing).then_some(item));
                }
            }
            Action::All(all) => all.iter().for_each(|&one| self.run(look, one, at)),
            Action::Under(all) => {
                let top = self.pop();
                all.iter().for_each(|&one| self.run(look, one, ActionAt::Past(top.start)));
                self.entries.push(top);
            }
        }
    }

    fn change_top(&mut self, change: fn(Symbolic) -> Symbolic) {
        let StackEntry { value, start } = self.pop();
        self.push(change(value), start);
    }

    fn make(&mut self, tree: &Tree, count: usize, makes: Makes, at: ActionAt) {
        let parts = self.entries.split_off(self.entries.len().saturating_sub(count));
        self.built = self.built.min(self.entries.len().saturating_sub(1));
        let (ActionAt::Current(here) | ActionAt::Past(here)) = at;
        let start = parts.first().map_or(here, |first| first.start);
        let mut values =
            parts.into_iter().map(|part| part.value).filter(|value| *value != Symbolic::Nothing);
        let value = match makes {
            Makes::Nothing => Symbolic::Nothing,
            Makes::Same => values.next().unwrap_or(Symbolic::Nothing),
            Makes::Value(production) => {
                self.made.extend(tree.constructor(production));
                let extent = match at {
                    ActionAt::Current(_) => Extent::From(start),
                    ActionAt::Past(_) => Extent::EmptyAt(start),
                };
                let parts: Vec<Symbolic> = values.collect();
                Symbolic::new(tree, &tree.productions[production].value, &parts, extent)
            }
        };
        self.push(value, start);
    }
}
