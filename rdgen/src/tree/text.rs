//! The parts of a rule that only spells text. They build nothing, and read a class in one step.

use super::terms::min_rounds;
use super::words::literal_words;
use super::{Makes, Part, Sequence};
use crate::grammar::{
    Alternative, Grammar, Repetition, RuleId, Sets, Term, TermKind, TokenDef, TokenSet,
};
use crate::source::Location;

pub struct Spelling<'s> {
    pub grammar: &'s Grammar,
    pub sets: &'s Sets,
    /// What makes the token of each rule that spells text.
    pub texts: Vec<Option<Makes>>,
}

/// One way through a choice.
enum Way<'w> {
    Letter(TokenSet),
    Terms(&'w Alternative),
}

impl Spelling<'_> {
    /// Reads `rule` and makes its token.
    pub fn token(&self, rule: RuleId) -> Sequence {
        let definition = &self.grammar.rules[rule];
        let parts = vec![self.choice(&definition.alternatives, definition.at)];
        let makes = self.texts[rule].unwrap_or(Makes::Nothing);
        Sequence { parts, makes, at: definition.at }
    }

    /// Reads `rule` and makes nothing.
    pub fn skip(&self, rule: RuleId) -> Part {
        let definition = &self.grammar.rules[rule];
        match self.grammar.is_nameless(rule) || self.grammar.is_letter(rule) {
            true => self.choice(&definition.alternatives, definition.at),
            false => Part::Dropped(Box::new(Part::Rule(rule))),
        }
    }

    fn choice(&self, alternatives: &[Alternative], at: Location) -> Part {
        Part::Group(self.sequences(alternatives, false, at), at)
    }

    fn part(&self, term: &Term) -> Part {
        let (repetition, inner) = match &term.kind {
            &TermKind::Token(token) => return Part::Token { token, kept: false },
            &TermKind::Rule(rule) => return self.skip(rule),
            &TermKind::Semantic(semantic) => return Part::Semantic(semantic),
            TermKind::Group(repetition, inner) => (*repetition, inner),
        };
        let at = term.at;
        let mut ways = self.sequences(inner, min_rounds(repetition).is_some(), at);
        let part = match min_rounds(repetition) {
            Some(min_rounds) => Part::list(None, ways, min_rounds, at),
            None => {
                ways.extend((repetition == Repetition::Optional).then(|| Sequence::nothing(at)));
                Part::Group(ways, at)
            }
        };
        Part::Dropped(Box::new(part.lazy_like(term)))
    }

    fn sequences(
        &self,
        alternatives: &[Alternative],
        is_loop: bool,
        at: Location,
    ) -> Vec<Sequence> {
        let mut ways = Vec::new();
        self.add_ways(alternatives, is_loop, &mut ways);
        let sequence = |way: Way<'_>| match way {
            Way::Letter(letters) => {
                let parts = vec![Part::Dropped(Box::new(Part::Tokens(letters)))];
                Sequence { parts, ..Sequence::nothing(at) }
            }
            Way::Terms(Alternative { terms, at, .. }) => Sequence {
                parts: terms.iter().map(|term| self.part(term)).collect(),
                ..Sequence::nothing(*at)
            },
        };
        ways.into_iter().map(sequence).collect()
    }

    /// In a loop, a choice between a class and some escapes is taken apart, so that the class is
    /// read without a call.
    fn add_ways<'w>(&'w self, all: &'w [Alternative], is_loop: bool, ways: &mut Vec<Way<'w>>) {
        for alternative in all {
            let Some(letters) = self.grammar.letters(std::slice::from_ref(alternative)) else {
                match self.choice_in(alternative).filter(|it| is_loop && self.has_letter(it)) {
                    Some(inner) => self.add_ways(inner, is_loop, ways),
                    None => ways.push(Way::Terms(alternative)),
                }
                continue;
            };
            // It may pass only those ways that cannot be preferred to it.
            let is_apart = |way: &&mut Way<'_>| match way {
                Way::Letter(_) => true,
                Way::Terms(other) => {
                    self.sets.length_of(&other.terms) > 0
                        && !self.sets.first_of(&other.terms).intersects(&letters)
                }
            };
            let earlier = ways.iter_mut().rev().take_while(is_apart).find_map(|way| match way {
                Way::Letter(earlier) => Some(earlier),
                Way::Terms(_) => None,
            });
            match earlier {
                Some(earlier) => _ = earlier.add(&letters),
                None => ways.push(Way::Letter(letters)),
            }
        }
    }

    /// The alternatives of the text or group that is all of `alternative`.
    fn choice_in<'w>(&'w self, alternative: &'w Alternative) -> Option<&'w [Alternative]> {
        match &alternative.terms[..] {
            [Term { kind: TermKind::Group(Repetition::Once, inner), .. }] => Some(inner),
            &[Term { kind: TermKind::Rule(rule), .. }] => {
                let definition = &self.grammar.rules[rule];
                let is_flat =
                    self.grammar.text(rule).is_some() && !definition.calls().contains(&rule);
                is_flat.then_some(&definition.alternatives[..])
            }
            _ => None,
        }
    }

    fn has_letter(&self, alternatives: &[Alternative]) -> bool {
        alternatives.iter().any(|one| match one.terms[..] {
            [Term { kind: TermKind::Token(_), .. }] => true,
            _ => self.choice_in(one).is_some_and(|inner| self.has_letter(inner)),
        })
    }
}

/// What to call a class of characters: `lower a to f`.
pub fn class_words(class: &TokenDef) -> String {
    let case = |letter: char| match letter {
        'a'..='z' => "lower ",
        'A'..='Z' => "upper ",
        _ => "",
    };
    // rustc warns of many letters beyond ASCII in a name.
    let words = |letter: char| match letter.is_ascii() {
        true => literal_words(letter.encode_utf8(&mut [0; 4])),
        false => format!("u{:04x}", u32::from(letter)),
    };
    let mut ranges = class.characters();
    let (upper, lower) = ranges.split_at(ranges.len() / 2);
    let lowered = |&(first, last): &(char, char)| [first, last].map(|it| it.to_ascii_lowercase());
    let ignores_case =
        upper.iter().map(lowered).eq(lower.iter().map(|&range| <[char; 2]>::from(range)));
    let case = |letter: char| if ignores_case { "letter " } else { case(letter) };
    if ignores_case {
        ranges.drain(..ranges.len() / 2);
    }
    match ranges[..] {
        [('0', '9')] => "digit".to_owned(),
        [(only, last)] if only == last => format!("{}{}", case(only), words(only)),
        [(first, last)] => format!("{}{} to {}", case(first), words(first), words(last)),
        [(first, _), ..] => format!("{}{} and others", case(first), words(first)),
        [] => class.name.clone(),
    }
}
