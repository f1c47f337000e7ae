//! Conditions and actions: the terms that read nothing, and the hooks that they call.

use super::{Alternative, Grammar, Repetition, RuleId, Term, TermKind, TokenId, TokenSet};
use crate::index::index_type;
use crate::source::Location;

index_type! {
    /// A place in [`Semantics::hooks`].
    HookId
}

index_type! {
    /// A place in [`Semantics::conditions`], and the number by which the runtime knows it.
    ConditionId
}

index_type! {
    /// A place in [`Semantics::actions`].
    ActionId
}

/// A term that reads nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Semantic {
    Require(Requirement),
    /// `%do`.
    Act(ActionId),
    /// Keeps the token before it for this [`Condition::Same`].
    Remember(ConditionId),
}

/// That a condition holds at the next token, or that it does not.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Requirement {
    pub condition: ConditionId,
    pub holds: bool,
}

/// Equal conditions and equal actions are listed once.
#[derive(Debug, Clone, Default)]
pub struct Semantics {
    /// The methods of the generated trait.
    pub hooks: Vec<Hook>,
    pub conditions: Vec<Condition>,
    pub actions: Vec<HookCall>,
    /// The predicates and the actions of lexer rules.
    pub lexer_calls: Vec<HookCall>,
    /// The token of a literal, with an earlier one that takes its text unless a predicate fails.
    /// Without hooks, the literal stands for that.
    pub plain_aliases: Vec<(TokenId, TokenId)>,
    /// The conditions that no parser tests, because a tool cannot run their hooks.
    pub waived: Vec<ConditionId>,
}

#[derive(Debug, Clone)]
pub struct Hook {
    /// As written.
    pub name: String,
    pub kind: HookKind,
    /// Those of its first call. All calls have arguments of the same types.
    pub arguments: Vec<Argument>,
    /// From `%describe`: the error where it does not hold.
    pub message: Option<String>,
    /// Its first use.
    pub at: Location,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HookKind {
    /// `TOKEN %if name`. Its term stands before that of the token.
    TokenCondition,
    /// `%if name`, anywhere else.
    Condition,
    /// `%do name`.
    Action,
    /// `%external TOKEN`.
    Scanner(TokenId),
    /// A predicate in a lexer rule.
    LexerCondition,
    /// An action in a lexer rule.
    LexerAction,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct HookCall {
    pub hook: HookId,
    pub arguments: Vec<Argument>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Argument {
    Text(String),
    Number(i64),
    Bool(bool),
}

#[derive(Debug, Clone)]
pub enum Condition {
    Hook(HookCall),
    /// `&x`: what follows begins with one of these. They have no `%same` of an outer token.
    Ahead(Vec<Alternative>, Location),
    /// `TOKEN %same label`. Its term stands before that of the token.
    Same(String),
}

impl Requirement {
    pub fn negated(self) -> Self {
        Self { holds: !self.holds, ..self }
    }
}

impl HookKind {
    pub fn is_in_lexer(self) -> bool {
        matches!(self, Self::LexerCondition | Self::LexerAction)
    }
}

impl Argument {
    pub fn has_type_of(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }
}

impl Semantics {
    /// Whether no rule has a condition or an action.
    pub fn is_empty(&self) -> bool {
        self.conditions.is_empty() && self.actions.is_empty()
    }

    /// The tokens that hooks scan, in the order of their declaration.
    pub fn externals(&self) -> impl Iterator<Item = TokenId> {
        self.hooks.iter().filter_map(|hook| match hook.kind {
            HookKind::Scanner(token) => Some(token),
            _ => None,
        })
    }

    /// Whether an action can change the tokens ahead, by changing what a scanner answers.
    pub fn actions_change_tokens(&self) -> bool {
        !self.actions.is_empty() && self.externals().next().is_some()
    }

    pub fn first_lexer_hook(&self) -> Option<&Hook> {
        self.hooks.iter().find(|hook| hook.kind.is_in_lexer())
    }

    pub fn condition_ids(&self) -> impl Iterator<Item = ConditionId> + use<> {
        (0..self.conditions.len()).map(ConditionId::new)
    }

    /// Whether `condition` is written after a token, and is about that.
    pub fn is_of_token(&self, condition: ConditionId) -> bool {
        match &self.conditions[condition] {
            Condition::Hook(call) => self.hooks[call.hook].kind == HookKind::TokenCondition,
            Condition::Ahead(..) => false,
            Condition::Same(_) => true,
        }
    }

    /// What `&` and `!` look for.
    pub fn lookaheads(&self) -> impl Iterator<Item = (ConditionId, &[Alternative])> {
        self.condition_ids().filter_map(|id| match &self.conditions[id] {
            Condition::Ahead(alternatives, _) => Some((id, &alternatives[..])),
            Condition::Hook(_) | Condition::Same(_) => None,
        })
    }

    pub fn lookaheads_mut(&mut self) -> impl Iterator<Item = &mut Vec<Alternative>> {
        self.conditions.iter_mut().filter_map(|condition| match condition {
            Condition::Ahead(alternatives, _) => Some(alternatives),
            Condition::Hook(_) | Condition::Same(_) => None,
        })
    }
}

impl Term {
    pub fn semantic(&self) -> Option<Semantic> {
        if let TermKind::Semantic(semantic) = self.kind { Some(semantic) } else { None }
    }
}

impl Alternative {
    /// Its terms, without conditions and actions.
    pub fn symbols(&self) -> impl DoubleEndedIterator<Item = &Term> + Clone {
        self.terms.iter().filter(|term| term.semantic().is_none())
    }
}

impl Grammar {
    /// The rules that `alternatives` name, also after `&` and `!`.
    pub fn rules_named_in(&self, alternatives: &[Alternative]) -> Vec<RuleId> {
        let mut named = Vec::new();
        for alternative in alternatives {
            alternative.walk(&mut |term| match term.kind {
                TermKind::Rule(rule) => named.push(rule),
                TermKind::Semantic(Semantic::Require(Requirement { condition, .. })) => {
                    if let Condition::Ahead(inner, _) = &self.semantics.conditions[condition] {
                        named.extend(self.rules_named_in(inner));
                    }
                }
                _ => {}
            });
        }
        named
    }

    /// The kinds at which `condition` holds, if it looks for just one token.
    pub fn one_token_ahead(&self, condition: ConditionId) -> Option<TokenSet> {
        let Condition::Ahead(alternatives, _) = &self.semantics.conditions[condition] else {
            return None;
        };
        let (mut tokens, mut seen) = (TokenSet::default(), Vec::new());
        let mut pending = Vec::from_iter(alternatives);
        while let Some(alternative) = pending.pop() {
            let [only] = &alternative.terms[..] else { return None };
            match &only.kind {
                &TermKind::Token(token) => tokens.insert(token),
                TermKind::Rule(rule) if seen.contains(rule) => {}
                TermKind::Rule(rule) => {
                    seen.push(*rule);
                    pending.extend(&self.rules[*rule].alternatives);
                }
                TermKind::Group(Repetition::Once, inner) => pending.extend(inner),
                TermKind::Group(..) | TermKind::Semantic(_) => return None,
            }
        }
        let all = (0..self.tokens.len()).map(TokenId::new);
        Some(all.filter(|&kind| tokens.contains(self.plain_kind(kind))).collect())
    }
}
