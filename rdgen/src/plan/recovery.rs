//! What `%recover` asks for: where a parser resumes, and by which tokens it finds that place.

use std::collections::HashSet;

use super::Plan;
use super::lookahead::{Lookahead, RestId};
use super::program::{Descent, Step};
use crate::grammar::{Alternative, Grammar, RuleId, TermKind, TokenId, TokenSet};

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];

/// A place where recovery resumes. The runtime's `Recovery` says what the fields mean.
#[derive(Debug, Clone, PartialEq)]
pub struct Recovery {
    pub rule: RuleId,
    pub first: TokenSet,
    pub follow: TokenSet,
    /// The part of `follow` that its own rule reads.
    pub local: TokenSet,
    pub outermost: TokenSet,
    pub siblings: TokenSet,
    pub salvages: bool,
    pub is_recursive: bool,
}

/// The runtime's `Landmarks` says what the fields mean.
#[derive(Debug, Default)]
pub struct Landmarks {
    pub last: TokenSet,
    pub terminators: TokenSet,
    pub keywords: TokenSet,
    pub brackets: Vec<(TokenId, TokenId)>,
    pub blocks: TokenSet,
}

impl Recovery {
    /// For a part of `rule` that begins with `first`, and after which one of `afters` is left.
    pub fn new(look: &Lookahead<'_>, rule: RuleId, first: TokenSet, afters: &[RestId]) -> Self {
        let follow: TokenSet = afters.iter().map(|&after| look.next(after)).sum();
        let local: TokenSet = afters.iter().map(|&after| look.first_in_rule(after)).sum();
        let siblings = local.intersection(&look.rules.items.sets.first[rule]).without(&first);
        let (outermost, salvages, is_recursive) = (follow.clone(), false, false);
        Self { rule, first, follow, local, outermost, siblings, salvages, is_recursive }
    }
}

/// Sets [`Recovery::outermost`] to what can follow if no call on the stack counts as nesting.
pub fn narrow_outermost(plan: &mut Plan, look: &Lookahead<'_>) {
    let (mut nested, mut plain) = (HashSet::new(), HashSet::new());
    for (caller, rule) in look.rules.rule_ids().zip(&plan.rules) {
        rule.body.walk(&mut |block| {
            for step in &block.steps {
                if let Step::Call { call, descent, .. } = step {
                    if *descent == Descent::Nested { &mut nested } else { &mut plain }
                        .insert((caller, call.rule));
                }
            }
        });
    }
    let outside_nesting = look.follow_through(|caller, callee| {
        plain.contains(&(caller, callee)) || !nested.contains(&(caller, callee))
    });
    for recovery in &mut plan.recoveries {
        let mut follow = look.widen(outside_nesting[recovery.rule].clone());
        follow.add(&recovery.local);
        follow.insert(TokenId::END);
        recovery.outermost = follow.intersection(&recovery.follow);
    }
}

impl Landmarks {
    pub fn new(grammar: &Grammar, look: &Lookahead<'_>, sites: &[Recovery]) -> Self {
        let (sets, all_last) = (&look.rules.items.sets, look.rules.items.sets.last(grammar));
        let statements = || grammar.recover.iter().map(|&(rule, _)| rule);
        let first: TokenSet = statements().map(|rule| &sets.first[rule]).sum();
        let last: TokenSet = statements().map(|rule| &all_last[rule]).sum();
        let follow = statements().map(|rule| look.follow(rule)).sum::<TokenSet>().without(&first);

        let text =
            |token: TokenId| grammar.tokens[token].literal().map(|literal| literal.text.as_str());
        let named = |wanted: &str| grammar.token_ids().find(|&token| text(token) == Some(wanted));
        let is_word = |token: &TokenId| {
            text(*token).is_some_and(|text| text.starts_with(char::is_alphabetic))
        };
        let is_bracket =
            |text: &str| BRACKETS.iter().any(|&(opener, closer)| text == opener || text == closer);
        // Lua's `...` can end a statement, but it is an expression.
        let stands_alone = |token: TokenId| {
            let is_only = |one: &Alternative| match &one.terms[..] {
                [term] => matches!(term.kind, TermKind::Token(only) if only == token),
                _ => false,
            };
            !first.contains(token)
                && grammar.rules.iter().any(|rule| rule.alternatives.iter().any(is_only))
        };
        let is_punctuation = |token: &TokenId| {
            !is_word(token)
                && text(*token).is_some_and(|text| !is_bracket(text))
                && !stands_alone(*token)
        };
        let punctuation = last.iter().chain(follow.iter()).filter(is_punctuation);
        let pair = |&(opener, closer): &(&str, &str)| named(opener).zip(named(closer));
        let brackets: Vec<(TokenId, TokenId)> = BRACKETS.iter().filter_map(pair).collect();
        let is_block = |&&(_, closer): &&(TokenId, TokenId)| {
            sites.iter().any(|site| site.follow.contains(closer))
        };
        Self {
            terminators: punctuation.chain(last.intersection(&follow).iter()).collect(),
            keywords: first.iter().filter(is_word).collect(),
            blocks: brackets.iter().filter(is_block).map(|&(opener, _)| opener).collect(),
            brackets,
            last,
        }
    }
}
