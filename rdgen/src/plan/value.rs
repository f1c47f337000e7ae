//! The variables of a program, and the values that it builds.

use crate::grammar::RuleId;
use crate::index::index_type;
use crate::tree::Constructor;

index_type! {
    /// A local variable of one rule's program.
    Var
}

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Var(Var),
    /// A field of the struct of an inlined rule.
    Field {
        of: Var,
        constructor: Constructor,
        index: usize,
    },
    /// What a literal without a field leaves.
    Nothing,
    Bool(bool),
    None,
    Some(Box<Value>),
    /// A node of this rule, for [`End::Corners`].
    Corner(RuleId, Box<Value>),
    /// `span` is `None` for a tuple or unit variant.
    Node {
        constructor: Constructor,
        fields: Vec<Value>,
        span: Option<Extent>,
    },
    NewList,
    CopyOfList(Var),
    /// The slice of a finished list.
    Slice(Var),
    EmptySlice,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Extent {
    /// From a mark to the last token read.
    From(Var),
    Pinned(Var),
    EmptyAt(Var),
}

impl Value {
    /// Calls `visit` on each node that it builds.
    pub fn constructors(&self, visit: &mut impl FnMut(Constructor)) {
        match self {
            Self::Some(value) | Self::Corner(_, value) => value.constructors(visit),
            Self::Node { constructor, fields, .. } => {
                visit(*constructor);
                fields.iter().for_each(|field| field.constructors(visit));
            }
            _ => {}
        }
    }

    pub fn uses(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Self::Var(var)
            | Self::Field { of: var, .. }
            | Self::CopyOfList(var)
            | Self::Slice(var) => visit(*var),
            Self::Some(value) | Self::Corner(_, value) => value.uses(visit),
            Self::Node { fields, span, .. } => {
                fields.iter().for_each(|field| field.uses(visit));
                if let Some(Extent::From(var) | Extent::Pinned(var) | Extent::EmptyAt(var)) = span {
                    visit(*var);
                }
            }
            Self::Nothing | Self::Bool(_) | Self::None | Self::NewList | Self::EmptySlice => {}
        }
    }
}
