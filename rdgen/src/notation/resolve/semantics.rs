//! The conditions and actions of a rule, and the hooks that they name.

use super::Builder;
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    ActionId, Alternative, Condition, ConditionId, Hook, HookCall, HookId, HookKind, Requirement,
    Semantic, Term, TermKind,
};
use crate::notation::syntax::{Item, ItemKind, NamedCall, SemanticItem, fault};
use crate::source::Location;

impl Builder<'_> {
    /// Adds `item` to `terms`. What is about a token goes before that, where it is decided.
    pub(super) fn add_semantic(
        &mut self,
        item: &SemanticItem,
        at: Location,
        terms: &mut Vec<Term>,
    ) {
        let token = terms.iter().rposition(|term| term.semantic().is_none());
        let place = match token.filter(|&it| matches!(terms[it].kind, TermKind::Token(_))) {
            _ if !item.is_of_token() => terms.len(),
            Some(token) if self.has_lexer() => token,
            _ => return self.diagnostics.push(without_token(item, at, self.has_lexer())),
        };
        let semantic = match item {
            SemanticItem::Do(call) => {
                let call = self.hook_call(call, HookKind::Action, at);
                Semantic::Act(ActionId::new(place_in(&mut self.grammar.semantics.actions, call)))
            }
            SemanticItem::If { call, is_negated, is_of_token } => {
                let kind =
                    if *is_of_token { HookKind::TokenCondition } else { HookKind::Condition };
                let call = self.hook_call(call, kind, at);
                let is_same =
                    |known: &Condition| matches!(known, Condition::Hook(it) if *it == call);
                let known = self.grammar.semantics.conditions.iter().position(is_same);
                self.require(known, Condition::Hook(call), *is_negated)
            }
            SemanticItem::Same { label, is_negated } => {
                let Some(&(_, condition)) = self.remembered.iter().rfind(|it| it.0 == *label)
                else {
                    return self.diagnostics.push(unknown_label(label, at));
                };
                Semantic::Require(Requirement { condition, holds: !is_negated })
            }
        };
        terms.insert(place, Term::plain(TermKind::Semantic(semantic), at));
    }

    /// `&x`, or `!x`.
    pub(super) fn lookahead(
        &mut self,
        x: Vec<Alternative>,
        is_negated: bool,
        at: Location,
    ) -> Term {
        let known = self.grammar.semantics.lookaheads().find(|(_, other)| are_alike(&x, other));
        let known = known.map(|(id, _)| id.index());
        Term::plain(
            TermKind::Semantic(self.require(known, Condition::Ahead(x, at), is_negated)),
            at,
        )
    }

    /// The term that keeps `term`, if that is a token to which one of the `later` items refers.
    pub(super) fn remember(&mut self, term: &Term, later: &[Item]) -> Option<Term> {
        let own = term.label.as_ref().filter(|_| matches!(term.kind, TermKind::Token(_)))?;
        later.iter().flat_map(Item::descendants).find(|item| match &item.kind {
            ItemKind::Semantic(it) => {
                matches!(&**it, SemanticItem::Same { label, .. } if label == own)
            }
            _ => false,
        })?;
        let conditions = &mut self.grammar.semantics.conditions;
        let condition = ConditionId::new(conditions.len());
        conditions.push(Condition::Same(own.clone()));
        self.remembered.push((own.clone(), condition));
        Some(Term::plain(TermKind::Semantic(Semantic::Remember(condition)), term.at))
    }

    fn require(&mut self, known: Option<usize>, new: Condition, is_negated: bool) -> Semantic {
        let conditions = &mut self.grammar.semantics.conditions;
        let condition = ConditionId::new(known.unwrap_or(conditions.len()));
        conditions.extend(known.is_none().then_some(new));
        Semantic::Require(Requirement { condition, holds: !is_negated })
    }

    pub(super) fn hook_call(&mut self, call: &NamedCall, kind: HookKind, at: Location) -> HookCall {
        let (hooks, arguments) = (&mut self.grammar.semantics.hooks, call.arguments.clone());
        let Some(known) = hooks.iter().position(|hook| hook.name == call.name) else {
            let name = call.name.clone();
            hooks.push(Hook { name, kind, arguments: arguments.clone(), message: None, at });
            return HookCall { hook: HookId::new(hooks.len() - 1), arguments };
        };
        let first = &hooks[known];
        let has_same_types = first.arguments.len() == arguments.len()
            && first.arguments.iter().zip(&arguments).all(|(one, other)| one.has_type_of(other));
        if first.kind != kind || !has_same_types {
            let [here, there] = match first.kind == kind {
                true => ["with these arguments", "with others"],
                false => [kind, first.kind].map(role),
            };
            self.diagnostics.push(
                Diagnostic::error(format!("the hook `{}` is used in two ways", call.name))
                    .with_label(at, here)
                    .with_label(first.at, there)
                    .with_help("each hook is one method; give one of them another name"),
            );
        }
        HookCall { hook: HookId::new(known), arguments }
    }

    /// Gives the condition that `subject` names its `message`, if there is one.
    pub(super) fn describe_hook(&mut self, subject: &Item, message: &str) -> bool {
        let is_named = |hook: &&mut Hook| {
            subject.name() == Some(&hook.name)
                && matches!(hook.kind, HookKind::Condition | HookKind::TokenCondition)
        };
        let hook = self.grammar.semantics.hooks.iter_mut().find(is_named);
        hook.map(|hook| hook.message = Some(message.to_owned())).is_some()
    }
}

fn are_alike(one: &[Alternative], other: &[Alternative]) -> bool {
    let is_alike = |(one, other): (&Term, &Term)| match (&one.kind, &other.kind) {
        (TermKind::Token(one), TermKind::Token(other)) => one == other,
        (TermKind::Rule(one), TermKind::Rule(other)) => one == other,
        (TermKind::Semantic(one), TermKind::Semantic(other)) => one == other,
        (TermKind::Group(repetition, one), TermKind::Group(own, other)) => {
            repetition == own && are_alike(one, other)
        }
        _ => false,
    };
    one.len() == other.len()
        && one.iter().zip(other).all(|(one, other)| {
            one.terms.len() == other.terms.len() && one.terms.iter().zip(&other.terms).all(is_alike)
        })
}

fn role(kind: HookKind) -> &'static str {
    match kind {
        HookKind::TokenCondition => "as a condition on a token",
        HookKind::Condition => "as a condition on a place",
        HookKind::Action => "as an action",
        HookKind::Scanner(_) => "as the scanner of a token",
        HookKind::LexerCondition => "as a predicate in a lexer rule",
        HookKind::LexerAction => "as an action in a lexer rule",
    }
}

pub fn place_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

fn without_token(item: &SemanticItem, at: Location, has_lexer: bool) -> Diagnostic {
    let label = if has_lexer { "no token comes before this" } else { "this grammar has no lexer" };
    match item {
        SemanticItem::Same { .. } => *fault(at, "`%same` must follow a token", label),
        _ => fault(at, "`%if` must follow a token, or begin an alternative", label)
            .with_help("for a condition on this place, put it in brackets: `( %if name )`"),
    }
}

fn unknown_label(label: &str, at: Location) -> Diagnostic {
    fault(at, format!("no earlier token has the label `{label}`"), "")
        .with_note("it must be in this alternative, or in one around it, and outside `&` and `!`")
        .with_help(format!("label one: `{label}:NAME`"))
}
