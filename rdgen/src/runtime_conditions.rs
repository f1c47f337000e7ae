//! The conditions of a grammar as the runtime knows them, for the emitter and the interpreter.

use crate::analysis::Analysis;
use crate::grammar::{Condition, ConditionId, HookKind, RuleId};

pub struct RuntimeCondition {
    pub text: String,
    pub form: Form,
    pub message: Option<String>,
}

/// The constructors of the runtime's `Condition`.
#[derive(Clone, Copy)]
pub enum Form {
    OnToken,
    OnPlace,
    Ahead(RuleId),
    Inline,
}

impl RuntimeCondition {
    pub fn all(Analysis { grammar, lookaheads, .. }: &Analysis) -> Vec<Self> {
        let one = |id: ConditionId| match &grammar.semantics.conditions[id] {
            Condition::Hook(call) => {
                let hook = &grammar.semantics.hooks[call.hook];
                let form = if hook.kind == HookKind::TokenCondition {
                    Form::OnToken
                } else {
                    Form::OnPlace
                };
                Self { text: grammar.show_call(call), form, message: hook.message.clone() }
            }
            Condition::Ahead(alternatives, _) => {
                let form = lookaheads.rule_of(id).map_or(Form::Inline, Form::Ahead);
                Self { text: grammar.show_operand(alternatives), form, message: None }
            }
            Condition::Same(label) => {
                Self { text: format!("%same {label}"), form: Form::Inline, message: None }
            }
        };
        grammar.semantics.condition_ids().map(one).collect()
    }

    pub fn borrowed(&self) -> rdgen_runtime::Condition<'_> {
        use rdgen_runtime::Condition;
        let condition = match self.form {
            Form::OnToken => Condition::on_token(&self.text),
            Form::OnPlace => Condition::on_place(&self.text),
            Form::Ahead(rule) => Condition::ahead(&self.text, rule.index() as u32),
            Form::Inline => Condition::inline(&self.text),
        };
        self.message.as_deref().into_iter().fold(condition, Condition::message)
    }
}
