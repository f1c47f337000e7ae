//! What the tools put in the place of hooks, which they cannot run.
//!
//! A condition that the user says nothing about is taken out of the plan. No answer would do
//! instead, since `%if c` and `%if !c` must both pass.

use rdgen_runtime::Span;

use super::hooks::Answers;
use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::grammar::print::listing;
use crate::grammar::{Condition, ConditionId, Grammar, Hook, HookId, HookKind};

/// A note names no more hooks of one kind than this.
const MAX_NAMED: usize = 12;

#[derive(Clone)]
pub enum Assumption {
    Always(bool),
    /// It holds for the tokens with these texts.
    Texts(Vec<String>),
}

#[derive(Default)]
pub struct Assumptions {
    given: Vec<(HookId, Assumption)>,
    /// For each condition, the hook that it calls.
    hooks: Vec<Option<HookId>>,
}

impl Assumptions {
    /// Of several for one hook, the last counts.
    pub fn new(grammar: &Grammar, given: Vec<(HookId, Assumption)>) -> Self {
        let hook = |condition: &Condition| match condition {
            Condition::Hook(call) => Some(call.hook),
            _ => None,
        };
        Self { given, hooks: grammar.semantics.conditions.iter().map(hook).collect() }
    }

    pub fn of(&self, condition: ConditionId) -> Option<&Assumption> {
        self.of_hook((*self.hooks.get(condition.index())?)?)
    }

    fn of_hook(&self, hook: HookId) -> Option<&Assumption> {
        self.given.iter().rfind(|it| it.0 == hook).map(|it| &it.1)
    }

    /// What to run these on, unless that is `analysis` itself or too large to plan.
    pub fn applied_to(
        &self,
        analysis: &Analysis,
        errors: &mut Vec<Diagnostic>,
    ) -> Option<Analysis> {
        let is_open = |id: ConditionId| self.hooks[id].is_some() && self.of(id).is_none();
        let semantics = &analysis.grammar.semantics;
        if !semantics.plain_aliases.is_empty() {
            let mut grammar = analysis.grammar.clone();
            grammar.waive_conditions(&is_open);
            grammar.use_plain_aliases();
            return Analysis::of_grammar(grammar, &mut Vec::new())?.with_shape(errors);
        }
        semantics.condition_ids().find(|&id| is_open(id))?;
        analysis.without_conditions(&is_open, errors)
    }

    /// Whether it takes some condition to be met as it is written.
    pub fn leave_open(&self, grammar: &Grammar) -> bool {
        self.unknown(grammar).any(is_condition)
    }

    /// What is assumed that the user has not said.
    pub fn note(&self, grammar: &Grammar) -> Option<String> {
        let mut groups: Vec<([&str; 2], Vec<String>)> = Vec::new();
        for hook in self.unknown(grammar) {
            let (verbs, name) = (verbs(grammar, hook), format!("`{}`", hook.name));
            match groups.iter_mut().find(|group| group.0 == verbs) {
                Some((_, names)) => names.push(name),
                None => groups.push((verbs, vec![name])),
            }
        }
        let parts = Vec::from_iter(groups.into_iter().map(|(verbs, mut names)| {
            if names.len() > MAX_NAMED {
                let more = format!("{} more", names.len() + 1 - MAX_NAMED);
                names.splice(MAX_NAMED - 1.., [more]);
            }
            format!("{} {}", listing(&names, "and"), verbs[usize::from(names.len() > 1)])
        }));
        (!parts.is_empty()).then(|| format!("hooks cannot run here, so {}", parts.join("; ")))
    }

    fn unknown<'g>(&self, grammar: &'g Grammar) -> impl Iterator<Item = &'g Hook> {
        let hooks = grammar.semantics.hooks.iter().enumerate();
        hooks.filter(|&(id, _)| self.of_hook(HookId::new(id)).is_none()).map(|(_, hook)| hook)
    }
}

/// Whether a rule asks it with `%if`.
pub fn is_condition(hook: &Hook) -> bool {
    matches!(hook.kind, HookKind::Condition | HookKind::TokenCondition)
}

/// What becomes of one such hook, and of several.
fn verbs(grammar: &Grammar, hook: &Hook) -> [&'static str; 2] {
    match hook.kind {
        HookKind::Condition | HookKind::TokenCondition | HookKind::LexerCondition => [
            "is taken to be met wherever it is written",
            "are taken to be met wherever they are written",
        ],
        HookKind::Action | HookKind::LexerAction => ["does nothing", "do nothing"],
        HookKind::Scanner(token) => {
            match grammar.lexical.stand_ins.iter().any(|rule| rule.token() == Some(token)) {
                true => ["matches its token's pattern", "match their tokens' patterns"],
                false => ["never matches", "never match"],
            }
        }
    }
}

impl Answers for Assumptions {
    fn answer(&self, condition: ConditionId, source: &str, next: Span) -> bool {
        self.of(condition).is_some_and(|assumption| match assumption {
            Assumption::Always(answer) => *answer,
            Assumption::Texts(texts) => texts.iter().any(|it| source.get(next.range()) == Some(it)),
        })
    }
}
