//! The sets of tokens in helpers. Any token that cannot come may be in them, so most can be the
//! FIRST of some rule, whose name says more than a list.

use std::cmp::Reverse;

use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::Emitter;
use crate::grammar::{Requirement, RuleId, TokenId, TokenKind, TokenSet};
use crate::predict::split::KindTest;
use crate::tree::words::{snake, unnumbered};

/// So many tokens are listed rather than named.
pub const LISTED: usize = 4;
/// A pattern lists no more tokens than this.
const LONG_PATTERN: usize = 12;

impl Emitter<'_> {
    /// The rule whose FIRST has the most of `tokens` and none of `others`, and what it lacks.
    fn closest_rule(
        &self,
        tokens: &TokenSet,
        others: &TokenSet,
    ) -> Option<(TokenSet, RuleId, TokenSet)> {
        let usable = self.sets.firsts().filter(|(first, _)| {
            first.len() > LISTED && !first.intersects(others) && !first.contains(TokenId::END)
        });
        let shared = |first: &TokenSet| first.intersection(tokens).len();
        // A set that is mostly something else would mislead.
        let alike = usable
            .filter(|(first, _)| shared(first) > LISTED && 3 * shared(first) >= 2 * first.len());
        let (first, rule) =
            alike.max_by_key(|&(first, rule)| (shared(first), Reverse((first.len(), rule))))?;
        Some((first.clone(), rule, tokens.without(first)))
    }

    /// The pattern of an arm for `tokens`, before arms for the `later` ones, at this `place`.
    pub(super) fn pattern(
        &mut self,
        place: &TokenStream,
        tokens: &TokenSet,
        later: &TokenSet,
    ) -> TokenStream {
        let split = &self.analysis.predictions().split;
        let (KindTest { plain, conditional }, later) =
            (split.test(tokens, later), &split.tokens(later));
        if !conditional.is_empty() {
            return self.pattern_with_conditions(place, (&plain, &conditional), later);
        }
        let (tokens, closest) = (&plain, self.closest_rule(&plain, later));
        let has_name = closest.as_ref().is_some_and(|(_, _, more)| more.len() <= LISTED);
        if tokens.len() <= LISTED || (tokens.len() <= LONG_PATTERN && !has_name) {
            let tokens = tokens.iter().map(|token| self.names.token(token));
            return quote!(#(#tokens)|*);
        }
        let set = self.set_between(tokens, later);
        quote!(_ if #place.at_any(#set))
    }

    fn pattern_with_conditions(
        &mut self,
        place: &TokenStream,
        (plain, conditional): (&TokenSet, &[(TokenId, Vec<Requirement>)]),
        later: &TokenSet,
    ) -> TokenStream {
        let requirement = |&Requirement { condition, holds }: &Requirement| {
            let (not, name) = ((!holds).then(|| quote!(!)), self.condition_name(condition));
            quote!(#not #place.holds(#name))
        };
        let cases = Vec::from_iter(conditional.iter().map(|(token, all)| {
            let all = all.iter().map(requirement);
            (self.names.token(*token), quote!(#(#all)&&*))
        }));
        if let ([(token, test)], true) = (&cases[..], plain.is_empty()) {
            return quote!(#token if #test);
        }
        let set = match plain.only().map(|token| self.names.token(token)) {
            Some(token) => Some(quote!(#place.at(#token))),
            None => (!plain.is_empty()).then(|| {
                let set = self.set_between(plain, later);
                quote!(#place.at_any(#set))
            }),
        };
        let tests = set
            .into_iter()
            .chain(cases.iter().map(|(token, test)| quote!((#place.at(#token) && #test))));
        quote!(_ if #(#tests)||*)
    }

    /// What a verb takes for all of `tokens` and none of `others`.
    pub(super) fn set_between(&mut self, tokens: &TokenSet, others: &TokenSet) -> TokenStream {
        let [tokens, others] =
            &[tokens, others].map(|it| self.analysis.predictions().split.tokens(it));
        if tokens.len() <= LISTED {
            let tokens = tokens.iter().map(|token| self.names.token(token));
            return quote!(&[#(#tokens),*]);
        }
        let (mut words, tokens, listed) = match self.closest_rule(tokens, others) {
            Some((first, rule, more)) if more.is_empty() => return self.first_set(&first, rule),
            Some((first, rule, more)) => (
                vec![self.analysis.tree.stems[rule].clone()],
                [&first, &more].into_iter().sum(),
                more,
            ),
            None => (Vec::new(), tokens.clone(), tokens.clone()),
        };
        // Names and numbers say the most about a set.
        let mut listed = Vec::from_iter(listed.iter());
        let definitions = &self.analysis.grammar.tokens;
        listed.sort_by_key(|&it| {
            (it == TokenId::END, !matches!(definitions[it].kind, TokenKind::Pattern(_)))
        });
        let mut choices = Vec::new();
        for (count, &token) in (1..LISTED).zip(&listed) {
            words.push(snake(&self.analysis.tree.token_variants[token]));
            let more = if count < listed.len() { "_etc" } else { "" };
            choices.extend((words.len() > 1).then(|| words.join("_or_") + more));
        }
        // Sets that begin alike are told apart by a token that only one of them has.
        if let Some(first) = choices.first().cloned()
            && let Some(known) = self.sets.called(&first)
        {
            let differences =
                [("with", tokens.without(known)), ("without", known.without(&tokens))];
            let told = differences.iter().flat_map(|(word, tokens)| {
                let variants =
                    tokens.iter().map(|it| snake(&self.analysis.tree.token_variants[it]));
                variants
                    .take(LISTED)
                    .map(|variant| format!("{first}_{word}_{variant}"))
                    .collect::<Vec<_>>()
            });
            choices.splice(1..1, Vec::from_iter(told));
        }
        let name =
            unnumbered(&choices, |name| self.sets.is_taken(name) && !self.sets.has(&tokens, name));
        self.kinds(&tokens, &name)
    }
}
