//! Limits and estimates the length of the function that is generated for a rule.

use super::program::{Arm, Block, End, Step, Value};
use crate::grammar::{Grammar, RuleId};
use crate::tree::{Field, Form, Tree};

const BASE_LINES: usize = 40;
const LINES_PER_SYMBOL: usize = 6;
const WIDTH: usize = 100;

/// The most lines that factoring may give the function of `rule`.
pub fn allowed(grammar: &Grammar, rule: RuleId, cycle: &[RuleId]) -> usize {
    let members = if cycle.is_empty() { std::slice::from_ref(&rule) } else { cycle };
    let symbols: usize = members.iter().map(|&member| grammar.rules[member].symbols()).sum();
    BASE_LINES + LINES_PER_SYMBOL * symbols
}

/// The lines of the function for `body`. It errs on the long side.
pub fn of(body: &Block, tree: &Tree) -> usize {
    LineCounter { tree }.block(body, 1) + 3
}

struct LineCounter<'t> {
    tree: &'t Tree,
}

impl LineCounter<'_> {
    fn block(&self, block: &Block, depth: usize) -> usize {
        let step = |step: &Step| match step {
            Step::Note(text) => text.len().div_ceil(room(depth + 1)),
            Step::Let { value, .. } | Step::Push { value, .. } => self.value(value, depth),
            Step::Join { body, .. } => 1 + self.block(body, depth),
            Step::Repeat(repeat) => self.block(&repeat.body, depth + 1) + 2,
            Step::Require(_) => 3,
            Step::Remember { .. } => 0,
            Step::Act(_)
            | Step::Mark(_)
            | Step::Pin { .. }
            | Step::Expect { .. }
            | Step::Call { .. } => 1,
        };
        let end = match &block.end {
            End::Value(value) => self.value(value, depth),
            End::Again { updates, .. } => {
                1 + updates.iter().map(|(_, value)| self.value(value, depth)).sum::<usize>()
            }
            End::Exit | End::Fail => 1,
            End::Choose { arms, otherwise } => {
                // A chain of one or two arms is an `if`, and a longer one a `match`.
                let is_match = usize::from(arms.len() + usize::from(otherwise.fails()) > 2);
                let arm = |arm: &Arm| {
                    let condition = arm.guard.tests().div_ceil(2).max(1);
                    let comment = 2 * usize::from(arm.question.is_some());
                    condition + comment + is_match + self.block(&arm.body, depth + 1 + is_match)
                };
                2 + arms.iter().map(arm).sum::<usize>()
                    + self.block(otherwise, depth + 1 + is_match)
            }
            end @ (End::Narrow { .. } | End::Corners { .. } | End::Loop { .. }) => {
                2 + end.branches().iter().map(|it| 2 + self.block(it, depth + 2)).sum::<usize>()
            }
        };
        block.steps.iter().map(step).sum::<usize>() + end
    }

    /// A node that does not fit its line takes one for each field.
    fn value(&self, value: &Value, depth: usize) -> usize {
        const AROUND_FIELDS: usize = "let name = p.node(:: { span: p.span_from(start) });".len();
        match value {
            Value::Some(inner) | Value::Corner(_, inner) => self.value(inner, depth),
            Value::Node { constructor, fields, .. } => {
                let variant = self.tree.variant(*constructor);
                let Form::Fields(names) = &variant.form else { return 1 };
                let path = self.tree.types[constructor.of].name.len() + variant.name.len();
                let field = |(field, value): (&Field, &Value)| match value {
                    Value::Var(_) => field.name.len() + 2,
                    Value::Node { .. } | Value::Some(_) => 3 * field.name.len() + 10,
                    _ => 2 * field.name.len() + 10,
                };
                let width =
                    AROUND_FIELDS + path + names.iter().zip(fields).map(field).sum::<usize>();
                let inner: usize = fields.iter().map(|it| self.value(it, depth + 1)).sum();
                if width <= room(depth) && inner == fields.len() { 1 } else { inner + 3 }
            }
            _ => 1,
        }
    }
}

fn room(depth: usize) -> usize {
    WIDTH.saturating_sub(4 * depth).max(20)
}
