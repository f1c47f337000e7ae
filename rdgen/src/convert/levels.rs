//! Precedence by the order of alternatives, as lines of precedence.

use std::collections::{BTreeMap, HashMap, HashSet};

use heck::ToShoutySnakeCase;

use super::draft::{Draft, Original, name, rule_of};
use crate::grammar::{Fixity, Repetition, TokenId};
use crate::notation::syntax::{Choice, DirectiveKind, Item, ItemKind};

/// With `lists_operators`, a line lists tokens where it can. Otherwise each alternative has `%prec`.
pub fn write(draft: &mut Draft, original: &Original, lists_operators: bool) {
    let (grammar, at) = (&original.grammar, original.nowhere());
    let mut ranked: Vec<(&str, &mut Choice, usize)> = Vec::new();
    let mut taken: HashSet<String> = draft.definitions.iter().map(|it| it.name.clone()).collect();
    for definition in draft.definitions.iter_mut().filter(|it| it.binds_in_order) {
        let Some(rule) = rule_of(grammar, definition) else { continue };
        let levels = || grammar.rules[rule].alternatives.iter().map(|one| one.precedence);
        // Without a right operand, nothing competes.
        if levels().flatten().any(|level| grammar.precedence[level].fixity != Fixity::Postfix) {
            let all = definition.choices.iter_mut().zip(levels());
            ranked.extend(
                all.filter_map(|(choice, level)| Some((&*definition.name, choice, level?))),
            );
        }
    }
    // A token between two operands would end the first by its own level.
    let has_inner = ranked.iter().filter(|it| grammar.precedence[it.2].fixity != Fixity::Postfix);
    let inner = has_inner.flat_map(|it| it.1.items.iter().skip(2)).flat_map(Item::descendants);
    let declared = grammar.precedence.iter().flat_map(|level| &level.operators).map(|it| it.0);
    let barred: HashSet<TokenId> =
        inner.filter_map(|it| original.token_at(it.at)).chain(declared).collect();
    let mut claimed = HashMap::<(TokenId, bool), usize>::new();
    let mut lines = BTreeMap::<usize, (Vec<Item>, Option<Item>)>::new();
    for (rule, choice, level) in ranked {
        let (fixity, (listed, named)) =
            (grammar.precedence[level].fixity, lines.entry(level).or_default());
        let key = |token: TokenId| (token, fixity == Fixity::Prefix);
        let is_free = |&(token, _): &(TokenId, Item)| {
            !barred.contains(&token) && claimed.get(&key(token)).is_none_or(|&it| it == level)
        };
        match operators(original, choice, fixity)
            .filter(|all| lists_operators && all.iter().all(is_free))
        {
            Some(all) => {
                let new = all.into_iter().filter(|it| claimed.insert(key(it.0), level).is_none());
                listed.extend(new.map(|it| it.1));
            }
            None => {
                let named = named.get_or_insert_with(|| {
                    let stem = choice.label.as_deref().unwrap_or(rule).to_shouty_snake_case();
                    let numbered = (2..).map(|number| format!("{stem}_LEVEL_{number}"));
                    let mut names = [format!("{stem}_LEVEL")].into_iter().chain(numbered);
                    name(&names.find(|it| taken.insert(it.clone())).unwrap_or_default(), at)
                });
                choice.precedence = Some(Box::new(named.clone()));
            }
        }
    }
    for (level, (mut listed, named)) in lines {
        listed.extend(named);
        draft.direct(DirectiveKind::Precedence(grammar.precedence[level].fixity), listed, at);
    }
}

/// The tokens of which one is the whole operator, or begins it if it follows its operand.
fn operators(original: &Original, choice: &Choice, fixity: Fixity) -> Option<Vec<(TokenId, Item)>> {
    let operator = match (fixity, &choice.items[..]) {
        (Fixity::Prefix, [operator, _]) | (Fixity::Postfix, [_, operator, ..]) => operator,
        (Fixity::Left | Fixity::Right, [_, operator, _]) => operator,
        _ => return None,
    };
    let members = match &operator.kind {
        ItemKind::Group(Repetition::Once, all) if all.iter().all(|it| it.items.len() == 1) => {
            operator.children()
        }
        _ => vec![operator],
    };
    let token = |item: &Item| {
        let is_symbol = matches!(item.kind, ItemKind::Name(_) | ItemKind::Literal(_));
        Some((
            original.token_at(item.at).filter(|_| is_symbol)?,
            Item::new(item.kind.clone(), item.at),
        ))
    };
    members.into_iter().map(token).collect()
}
