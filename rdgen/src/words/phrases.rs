//! Which rules stand for the tokens that begin them.
//!
//! The runtime knows only the tokens that it expects and the one before them, so it may name a rule
//! that merely begins with some of them. Its choice is therefore tried here at every place in the
//! grammar. A rule is kept if it is chosen at some, and can really stand at most of those.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::english::{is_plural, last_word, with_article};
use super::operators::{Operators, Units};
use crate::grammar::{
    Grammar, Repetition, Role, RuleId, Sets, Symbol, Term, TermKind, TokenId, TokenSet,
};
use crate::lexer::Lexer;

/// Fewer tokens are as easily read one by one.
const MIN_TOKENS: usize = 3;
/// A longer list of the tokens before a rule is not worth its room, unless the author describes it.
const MAX_BEFORE: usize = 8;

#[derive(Debug)]
pub struct Phrase {
    pub rule: RuleId,
    pub words: String,
    pub tokens: TokenSet,
    /// The tokens after which it stands. Empty if it may stand after any.
    pub after: TokenSet,
}

/// The places in the rules at which the same things can come.
struct Place {
    /// The tokens, and after them the rules, by [`Chooser::symbol`].
    symbols: TokenSet,
    /// The tokens that can come just before. The end of the input stands for its start.
    before: TokenSet,
    /// The tokens for which no phrase stands yet.
    rest: TokenSet,
    count: usize,
}

pub struct Chooser<'c> {
    pub grammar: &'c Grammar,
    pub sets: &'c Sets,
    pub lexer: &'c Lexer,
    pub units: &'c Units,
    pub operators: &'c Operators,
    pub uses: Uses,
    /// The words for each rule, without an article.
    pub rules: &'c Vec<String>,
}

impl Chooser<'_> {
    /// In the order in which they are to be tried: the widest first.
    pub fn phrases(&self) -> Vec<Phrase> {
        let (grammar, first) = (self.grammar, &self.sets.first);
        let mut alike = BTreeMap::<&TokenSet, Vec<RuleId>>::new();
        for rule in grammar.rule_ids().filter(|&rule| self.is_candidate(rule)) {
            alike.entry(&first[rule]).or_default().push(rule);
        }
        let classes = self.classes();
        classes.keys().for_each(|class| _ = alike.entry(class).or_default());
        let mut alike = Vec::from_iter(alike);
        alike.sort_by_cached_key(|(tokens, rules)| {
            (Reverse(self.width(tokens)), rules.first().copied())
        });
        let (mut places, mut phrases) = (self.places(), Vec::new());
        let candidates = Vec::from_iter(alike.iter().flat_map(|it| &it.1).copied());
        for &(tokens, ref rules) in &alike {
            let mut described = Vec::from_iter(rules.iter().filter_map(|&rule| {
                Some(self.phrase(rule, grammar.description(Symbol::Rule(rule))?.to_owned()))
            }));
            // Where `expression` and `term` can both stand, the first is meant.
            described.sort_by_key(|it| count(places.iter(), &self.parts(it.rule, rules)));
            for own in described.into_iter().map(Some).chain([None]) {
                let chosen = Vec::from_iter(places.iter().filter(|it| self.is_chosen(tokens, it)));
                let is_plain = |it: &Phrase| !candidates.iter().any(|&inner| self.hides(it, inner));
                let phrase = own.or_else(|| self.best(rules, &chosen).filter(is_plain));
                let phrase = phrase.and_then(|it| self.confine(it, rules, &chosen, &places));
                phrases.extend(phrase.filter(|it| self.take(it, &mut places)));
            }
            let class = classes.get(tokens).map(|&rule| Phrase {
                tokens: tokens.clone(),
                ..self.phrase(rule, super::show_class(grammar, tokens))
            });
            phrases.extend(class.filter(|it| self.take(it, &mut places)));
        }
        phrases
    }

    fn phrase(&self, rule: RuleId, words: String) -> Phrase {
        Phrase { rule, words, tokens: self.sets.first[rule].clone(), after: TokenSet::default() }
    }

    /// Lets `phrase` stand for its tokens wherever it is chosen, and says whether it is anywhere.
    fn take(&self, phrase: &Phrase, places: &mut [Place]) -> bool {
        let chosen =
            places.iter_mut().filter(|it| phrase.fits(it) && self.is_chosen(&phrase.tokens, it));
        chosen.map(|place| place.rest = place.rest.without(&phrase.tokens)).count() > 0
    }

    /// The classes of characters that others have cut into pieces, each with a rule that has it.
    fn classes(&self) -> BTreeMap<TokenSet, RuleId> {
        let (grammar, mut classes) = (self.grammar, BTreeMap::new());
        for rule in grammar.rule_ids().filter(|_| !grammar.texts.is_empty()) {
            for alternative in &grammar.rules[rule].alternatives {
                alternative.walk(&mut |term| {
                    if let (Role::OneToken, TermKind::Group(_, pieces)) = (term.role, &term.kind) {
                        classes.entry(self.sets.first_of_any(pieces)).or_insert(rule);
                    }
                });
            }
        }
        classes
    }

    fn is_described(&self, rule: RuleId) -> bool {
        self.grammar.description(Symbol::Rule(rule)).is_some()
    }

    fn is_candidate(&self, rule: RuleId) -> bool {
        let (grammar, count) = (self.grammar, self.sets.first[rule].len());
        if self.is_described(rule) {
            return count > 0;
        } else if grammar.is_letter(rule) {
            return count > 1 && !self.rules[rule].is_empty();
        }
        // Pascal's `statement` may be empty, but is no mere option or list.
        let choices = match &grammar.rules[rule].alternatives[..] {
            [only] => match &only.terms[..] {
                [Term { kind: TermKind::Group(Repetition::Optional, inner), .. }] => inner.len(),
                _ => 1,
            },
            all => all.len(),
        };
        count >= MIN_TOKENS
            && !self.rules[rule].is_empty()
            && (!self.sets.nullable(rule)
                || choices > MIN_TOKENS
                || self.rules[rule] == "statement")
    }

    /// Over characters, a class is as wide as its characters, however many pieces it has.
    fn width(&self, tokens: &TokenSet) -> usize {
        if self.grammar.texts.is_empty() {
            return tokens.len();
        }
        let ranges = tokens.iter().flat_map(|token| self.grammar.tokens[token].characters());
        ranges.map(|(first, last)| last as usize - first as usize + 1).sum()
    }

    /// Whether the runtime would take a phrase for `tokens` there.
    fn is_chosen(&self, tokens: &TokenSet, place: &Place) -> bool {
        let is_piece = |token: TokenId| super::is_piece(&self.grammar.tokens[token]);
        tokens.is_subset(&place.symbols) && {
            let new = tokens.intersection(&place.rest);
            new.len() * 2 > tokens.len()
                || (!self.grammar.texts.is_empty() && new.iter().any(is_piece))
        }
    }

    /// A number for `rule` in a set of tokens.
    fn symbol(&self, rule: RuleId) -> TokenId {
        TokenId::new(self.grammar.tokens.len() + rule.index())
    }

    fn places(&self) -> Vec<Place> {
        let (grammar, mut sets) = (self.grammar, self.sets.clone());
        grammar.rule_ids().for_each(|rule| sets.first[rule].insert(self.symbol(rule)));
        grammar.until_stable(|rule| {
            let first = sets.first_of_any(&grammar.rules[rule].alternatives);
            sets.first[rule].add(&first)
        });
        let (last, mut counts) = (self.sets.last(grammar), BTreeMap::<_, usize>::new());
        for (term, next) in grammar.rules.iter().flat_map(|rule| sets.next_after_terms(rule)) {
            let before = match term.kind {
                TermKind::Token(token) => TokenSet::of(token),
                TermKind::Rule(rule) => last[rule].clone(),
                TermKind::Group(..) | TermKind::Semantic(_) => continue,
            };
            *counts.entry((next.tokens, before)).or_default() += 1;
        }
        let starts = grammar.starts.iter().map(|&start| sets.first[start].clone());
        counts.extend(starts.map(|symbols| ((symbols, TokenSet::of(TokenId::END)), 1)));
        let place = |((symbols, before), count): ((TokenSet, _), _)| Place {
            rest: symbols.clone(),
            symbols,
            before,
            count,
        };
        counts.into_iter().map(place).collect()
    }

    /// The symbols of those `rules` for which `rule` is a true name. Where an operand must stand,
    /// "an expression" is true.
    fn parts(&self, rule: RuleId, rules: &[RuleId]) -> TokenSet {
        let is_whole = self.operators.is_expression[rule]
            && !rules.iter().any(|&it| it != rule && self.is_described(it));
        let is_part = |&&it: &&RuleId| it == rule || (is_whole && self.units.includes(rule, it));
        rules.iter().filter(is_part).map(|&it| self.symbol(it)).collect()
    }

    /// Ties `phrase` to the tokens before it, if it would be wrong at some of the `chosen` places.
    /// Gives `None` if it is then still wrong too often.
    fn confine(
        &self,
        mut phrase: Phrase,
        rules: &[RuleId],
        chosen: &[&Place],
        all: &[Place],
    ) -> Option<Phrase> {
        let (rule, parts) = (phrase.rule, self.parts(phrase.rule, rules));
        let is_right = |test: &dyn Fn(&Place) -> bool, share: usize| {
            let places = chosen.iter().copied().filter(|place| test(place));
            count(places.clone(), &parts) * 100 > places.map(|it| it.count).sum::<usize>() * share
        };
        // A class is true of its characters wherever they come, and a name of its keywords.
        let is_class = self.grammar.is_letter(rule) || self.is_name(rule);
        if is_class && !self.is_described(rule) {
            return Some(phrase);
        }
        // Over characters, the ends of several rules together often look like the start of another.
        if !is_right(&|_| true, 99) || (!self.grammar.texts.is_empty() && !is_class) {
            let places = all.iter().filter(|place| place.symbols.intersects(&parts));
            let before: TokenSet = places.map(|place| &place.before).sum();
            if self.is_described(rule) {
                let is_sure = |&it: &TokenId| is_right(&|place| place.before.contains(it), 50);
                phrase.after = before.iter().filter(is_sure).collect();
                return (!phrase.after.is_empty()).then_some(phrase);
            } else if before.len() <= MAX_BEFORE {
                phrase.after = before;
            }
        }
        is_right(&|place| phrase.fits(place), 50).then_some(phrase)
    }

    /// The phrase for `rules`, which begin alike, at these `places`.
    fn best(&self, rules: &[RuleId], places: &[&Place]) -> Option<Phrase> {
        let grammar = self.grammar;
        let name = rules.iter().find_map(|&rule| Some((rule, self.identifier(rule)?)));
        if let Some((rule, token)) = name {
            return Some(self.phrase(rule, super::token_words(grammar, token)));
        }
        let others = rules.iter().copied().filter(|&rule| !self.is_described(rule));
        let right =
            others.map(|rule| (rule, count(places.iter().copied(), &self.parts(rule, rules))));
        let mut right = Vec::from_iter(right);
        let most = right.iter().map(|it| it.1).max().filter(|&most| most > 0)?;
        let is_class = |rule: RuleId| grammar.is_letter(rule);
        right.retain(|&(rule, count)| is_class(rule) || count * 5 >= most * 4);
        let rank = |&rule: &RuleId| {
            let words = &self.rules[rule];
            let is_list = is_plural(words) || ["list", "sequence"].contains(&last_word(words));
            let is_plain = ["expression", "statement"].contains(&words.as_str());
            (!is_class(rule), !is_plain, is_list, Reverse(self.uses.rules[rule]), words.len(), rule)
        };
        let rules = right.iter().map(|it| it.0);
        let rule = rules.clone().min_by_key(rank)?;
        // `type` is plainer than `reference type`.
        let is_noun = |&it: &RuleId| self.rules[it] == last_word(&self.rules[rule]);
        let rule = rules.into_iter().find(is_noun).filter(|_| !is_class(rule)).unwrap_or(rule);
        let words = match grammar.is_letter(rule) {
            true => super::class_words(&grammar.symbol(rule)),
            false if self.is_operand(rule) => "an operand".to_owned(),
            false => with_article(self.noun(rule)),
        };
        Some(self.phrase(rule, words))
    }

    /// A `block statement` that is mostly a `statement` is called so.
    fn noun(&self, rule: RuleId) -> &str {
        let (words, first) = (&self.rules[rule], &self.sets.first);
        let is_most = |&it: &RuleId| {
            self.rules[it] == last_word(words)
                && first[it].len() * 4 > first[rule].len() * 3
                && self.units.includes(rule, it)
        };
        self.grammar.rule_ids().find(is_most).map_or(words, |plain| &self.rules[plain])
    }

    fn is_name(&self, rule: RuleId) -> bool {
        self.identifier(rule).is_some()
    }

    /// The token for names, if `rule` only adds keywords to it that mean something elsewhere.
    fn identifier(&self, rule: RuleId) -> Option<TokenId> {
        let first =
            Some(&self.sets.first[rule]).filter(|it| it.is_subset(&self.units.tokens[rule]))?;
        let words = self.lexer.identifiers().iter().filter(|it| first.contains(it.token));
        let word = words.max_by_key(|it| it.keywords.len())?;
        let soft =
            word.keywords.iter().filter(|&&it| first.contains(it) && self.uses.tokens[it] > 1);
        (soft.count() * 2 >= first.len() && !self.operators.is_expression[rule])
            .then_some(word.token)
    }

    /// Whether `rule` is a tighter level of a rule that is called "expression".
    fn is_operand(&self, rule: RuleId) -> bool {
        let mut tops = self.grammar.rule_ids().filter(|&it| self.rules[it] == "expression");
        let is_level = |top| {
            let mut operands = self.operators.operands.iter();
            operands.any(|&(outer, inner)| inner == rule && self.units.includes(top, outer))
        };
        let is_noun = ["expression", "type", "name", "identifier"].contains(&&*self.rules[rule]);
        !is_noun && tops.any(is_level)
    }

    /// `an expression or "{"` says more than `a variable initializer`.
    fn hides(&self, phrase: &Phrase, inner: RuleId) -> bool {
        let [own, others] = [phrase.rule, inner].map(|rule| self.sets.first[rule].len());
        let is_inside = || self.sets.first[inner].is_subset(&self.sets.first[phrase.rule]);
        if self.is_described(inner) {
            return (others + 1..=others + 3).contains(&own) && others >= MIN_TOKENS && is_inside();
        }
        (others + 1..=others + 2).contains(&own)
            && others > 2 * MIN_TOKENS
            && self.grammar.texts.is_empty()
            && phrase.words.split(' ').count() > 2
            && !self.is_name(phrase.rule)
            && self.rules[inner].len() < phrase.words.len()
            && self.uses.rules[inner] > self.uses.rules[phrase.rule]
            && is_inside()
    }
}

impl Phrase {
    fn fits(&self, place: &Place) -> bool {
        self.after.is_empty() || self.after.intersects(&place.before)
    }
}

/// At how many of these `places` one of the `symbols` can stand.
fn count<'p>(places: impl Iterator<Item = &'p Place>, symbols: &TokenSet) -> usize {
    places.filter(|place| place.symbols.intersects(symbols)).map(|place| place.count).sum()
}

/// How many other rules name each rule and each token.
pub struct Uses {
    rules: Vec<usize>,
    tokens: Vec<usize>,
}

impl Uses {
    pub fn new(grammar: &Grammar) -> Self {
        let mut uses =
            Self { rules: vec![0; grammar.rules.len()], tokens: vec![0; grammar.tokens.len()] };
        for user in grammar.rule_ids() {
            let (mut calls, mut tokens) = (grammar.rules[user].calls(), TokenSet::default());
            calls.sort();
            calls.dedup();
            calls.into_iter().filter(|&it| it != user).for_each(|it| uses.rules[it] += 1);
            for alternative in &grammar.rules[user].alternatives {
                alternative.walk(&mut |term| {
                    if let TermKind::Token(token) = term.kind {
                        tokens.insert(token);
                    }
                });
            }
            tokens.iter().for_each(|token| uses.tokens[token] += 1);
        }
        uses
    }
}
