//! Gives tokens the texts that `%same` and `--assume` ask for. Chance would seldom find those.

use std::collections::BTreeMap;

use rdgen_runtime::Span;

use super::TRIES;
use super::draft::Demand;
use crate::analysis::Analysis;
use crate::context::respelled;
use crate::grammar::TokenId;
use crate::interpret::assumptions::{Assumption, Assumptions};
use crate::lexer::Random;

/// `text` with other texts for some of its `tokens`. Only a parse can tell if it meets all `demands`.
pub fn meeting(
    demands: &[Demand],
    (text, tokens): (&str, &[(TokenId, Span)]),
    (Analysis { grammar, lexer, .. }, hooks): (&Analysis, Option<&Assumptions>),
    random: Random<'_>,
) -> String {
    let kind = |index: usize| grammar.plain_kind(tokens[index].0);
    let fits = |index: usize, word: &str| lexer.match_length(kind(index), word) == Some(word.len());
    let mut words = BTreeMap::new();
    for &Demand { requirement, token, earlier } in demands {
        let word = |index: usize| {
            words.get(&index).cloned().unwrap_or_else(|| text[tokens[index].1.range()].to_owned())
        };
        let named = match (earlier, hooks.and_then(|hooks| hooks.of(requirement.condition))) {
            (Some(earlier), _) => vec![word(earlier)],
            (None, Some(Assumption::Texts(texts))) => texts.clone(),
            (None, _) => continue,
        };
        let own = word(token);
        if named.contains(&own) == requirement.holds {
            continue;
        } else if !requirement.holds {
            let mut others = (0..TRIES).filter_map(|_| lexer.spell_token(kind(token), random));
            words.extend(others.find(|other| !named.contains(other)).map(|other| (token, other)));
            continue;
        }
        let fitting = Vec::from_iter(named.into_iter().filter(|word| fits(token, word)));
        match earlier {
            // Of two kinds of token, the later may have the fewer texts.
            Some(earlier) if fitting.is_empty() => _ = words.insert(earlier, own),
            _ => words.extend(fitting.get(random(fitting.len())).map(|it| (token, it.clone()))),
        }
    }
    respelled(text, tokens, &words).0
}
