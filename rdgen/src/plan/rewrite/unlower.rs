//! Items → grammar, for showing what a rule was rewritten to.

use super::{Narrowing, Rules, TooLarge};
use crate::grammar::{Alternative, Grammar, Repetition, Rule, RuleId, Sets, Term, TermKind};
use crate::plan::item::{Effect, Item, ItemId};
use crate::plan::program::{Call, Mode};
use crate::source::Location;
use crate::tree::Tree;
use crate::tree::words::Namer;

/// A grammar of the same language in which loops stand for left recursion. The rules keep their
/// ids; after them comes an `x_nonempty` for each rule that must in some place match something.
pub fn without_left_recursion(
    grammar: &Grammar,
    sets: &Sets,
    tree: &Tree,
) -> Result<Grammar, TooLarge> {
    let mut rules = Rules::without_left_recursion(grammar, None, sets, tree, Narrowing::Forbidden)?;
    if let Some(rule) = rules.rule_ids().find(|&rule| rules.has_corners(rule)) {
        return Err(TooLarge::Rewritten(rule));
    }
    let mut rewritten = grammar.clone();
    let taken = grammar
        .rules
        .iter()
        .map(|rule| &rule.name)
        .chain(grammar.tokens.iter().map(|token| &token.name));
    let mut namer = Namer::reserving(taken.map(String::as_str));
    let mut non_empty_rules: Vec<RuleId> = Vec::new();
    let mut done = 0;
    while done < grammar.rules.len() + non_empty_rules.len() {
        let (rule, body) = match done.checked_sub(grammar.rules.len()) {
            None => (RuleId::new(done), rules.bodies[done].clone()),
            Some(extra) => {
                let Rule { name, at, .. } = &grammar.rules[non_empty_rules[extra]];
                let name = namer.unique(&format!("{name}_nonempty"));
                rewritten.rules.push(Rule {
                    name,
                    doc: Vec::new(),
                    alternatives: Vec::new(),
                    at: *at,
                });
                let alternatives = rules.non_empty(&rules.bodies[non_empty_rules[extra]].clone());
                (non_empty_rules[extra], rules.items.choice(alternatives, Effect::Pushes))
            }
        };
        let was_changed = |item: &Item| matches!(item, Item::Repeat(it) if it.had_empty_round);
        if done >= grammar.rules.len()
            || rules.rewritings[rule].is_some()
            || rules.items.any(&body, &was_changed)
        {
            let mut name = |call: Call| {
                if call.mode != Mode::NonEmpty {
                    return call.rule;
                }
                let extra = non_empty_rules
                    .iter()
                    .position(|&known| known == call.rule)
                    .unwrap_or(non_empty_rules.len());
                non_empty_rules.extend((extra == non_empty_rules.len()).then_some(call.rule));
                RuleId::new(grammar.rules.len() + extra)
            };
            rewritten.rules[done].alternatives =
                rules.unlower(&body, grammar.rules[rule].at, &mut name);
        }
        done += 1;
    }
    Ok(rewritten)
}

impl Rules<'_> {
    /// What `seq` reads, as alternatives of the grammar.
    pub fn alternatives_of(&self, seq: &[ItemId], at: Location) -> Vec<Alternative> {
        self.unlower(seq, at, &mut |call| call.rule)
    }

    fn unlower(
        &self,
        seq: &[ItemId],
        at: Location,
        name: &mut impl FnMut(Call) -> RuleId,
    ) -> Vec<Alternative> {
        let mut terms = Vec::new();
        for item in self.items.reading(seq).into_iter().filter(|&it| self.barred(it).is_none()) {
            let item = &self.items[item];
            let mut inner: Vec<Alternative> =
                item.inner().iter().flat_map(|inner| self.unlower(inner, at, name)).collect();
            let kind = match item {
                Item::Token { token, .. } => TermKind::Token(*token),
                Item::Tokens(tokens) => {
                    let only = |token| Alternative {
                        label: None,
                        terms: vec![Term::plain(TermKind::Token(token), at)],
                        precedence: None,
                        at,
                    };
                    TermKind::Group(Repetition::Once, tokens.iter().map(only).collect())
                }
                Item::Call(call) => TermKind::Rule(name(*call)),
                Item::Semantic(semantic) => TermKind::Semantic(*semantic),
                Item::Repeat(_) if inner.is_empty() => continue,
                Item::Repeat(_) => TermKind::Group(Repetition::ZeroOrMore, inner),
                _ if inner.iter().all(|one| one.terms.is_empty()) => continue,
                _ if inner.iter().any(|one| one.terms.is_empty()) => {
                    inner.retain(|one| !one.terms.is_empty());
                    TermKind::Group(Repetition::Optional, inner)
                }
                _ => TermKind::Group(Repetition::Once, inner),
            };
            terms.push(Term::plain(kind, at));
        }
        match &mut terms[..] {
            [Term { kind: TermKind::Group(Repetition::Once, inner), .. }] => std::mem::take(inner),
            _ => vec![Alternative { label: None, terms, precedence: None, at }],
        }
    }
}
