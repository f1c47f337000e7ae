//! What a random grammar derives, found by enumeration and not by parsing.

use std::collections::{BTreeMap, BTreeSet};

use crate::random::{Alternatives, RULE_NAMES, RandomGrammar, Term, token_name};

/// Strings, each as a number whose digits in base 4 are its letters, from 1.
type Language = BTreeSet<u32>;

/// A child in a tree.
#[derive(PartialEq)]
enum Symbol {
    Token(char),
    Rule(usize),
}

/// Where an input stops being the beginning of a sentence.
#[derive(Debug, PartialEq, Eq)]
pub struct Rejection {
    /// How many tokens come before that place.
    pub at: usize,
    /// The tokens that could have come there, as messages name them, in alphabetical order.
    pub expected: Vec<String>,
}

impl RandomGrammar {
    /// The longest input. Languages hold one letter more, for what can come after it.
    fn max_length(&self) -> u32 {
        if self.letters.len() == 2 { 6 } else { 4 }
    }

    /// Every short input, and whether the grammar derives it.
    pub fn short_inputs(&self) -> Vec<(String, bool)> {
        self.verdicts().into_iter().map(|(input, verdict)| (input, verdict.is_ok())).collect()
    }

    pub fn short_sentences(&self) -> Vec<String> {
        let inputs = self.short_inputs().into_iter();
        inputs.filter_map(|(input, is_sentence)| is_sentence.then_some(input)).collect()
    }

    /// Every short input, and what an exact parser says of it.
    pub fn verdicts(&self) -> Vec<(String, Result<(), Rejection>)> {
        let languages = self.least_solution(|rule, known| self.language(rule, known));
        let prefixes = self.least_solution(|rule, known| self.prefixes(rule, &languages, known));
        let (sentences, prefixes) = (&languages[0], &prefixes[0]);
        let verdict = |code: u32| {
            if sentences.contains(&code) {
                return Ok(());
            }
            let mut viable = code;
            while !prefixes.contains(&viable) {
                viable /= 4;
            }
            let goes_on = |letter: &char| prefixes.contains(&(viable * 4 + digit(*letter)));
            let end = sentences.contains(&viable).then(|| "end of input".to_owned());
            let mut expected: Vec<String> =
                self.letters.chars().filter(goes_on).map(token_name).chain(end).collect();
            expected.sort();
            Err(Rejection { at: length(viable) as usize, expected })
        };
        let mut inputs = vec![(String::new(), 0)];
        let mut next = 0;
        while let Some((input, code)) =
            inputs.get(next).cloned().filter(|(_, code)| length(*code) < self.max_length())
        {
            inputs.extend(self.letters.chars().map(|letter| {
                (format!("{input} {letter}").trim().to_owned(), code * 4 + digit(letter))
            }));
            next += 1;
        }
        inputs.into_iter().map(|(input, code)| (input, verdict(code))).collect()
    }

    /// For each short input and each letter that can follow it, the rules that the letter would stand
    /// in. Each comes with whether it has begun before the letter.
    pub fn rules_around(&self) -> BTreeMap<(String, char), BTreeSet<(&'static str, bool)>> {
        let languages = self.least_solution(|rule, known| self.language(rule, known));
        let prefixes = self.least_solution(|rule, known| self.prefixes(rule, &languages, known));
        let mut all: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (rule, prefixes) in prefixes.iter().enumerate() {
            let before = |inner: &Alternatives, known: &[Language]| {
                self.begun(inner, &languages, &|term| match *term {
                    Term::Rule(called) => {
                        &known[called] | &Language::from_iter((called == rule).then_some(0))
                    }
                    _ => Language::new(),
                })
            };
            let mut before = self.least_solution(before).swap_remove(0);
            before.extend((rule == 0).then_some(0));
            for &own in prefixes.iter().filter(|&&own| own > 0) {
                for whole in self.concatenation(&before, &Language::from([own])) {
                    let place = (spelling(whole / 4), letter(whole));
                    all.entry(place).or_default().insert((RULE_NAMES[rule], length(own) > 1));
                }
            }
        }
        all
    }

    /// Grows a set for each rule until `grow` adds nothing.
    fn least_solution(
        &self,
        grow: impl Fn(&Alternatives, &[Language]) -> Language,
    ) -> Vec<Language> {
        let mut known = vec![Language::new(); self.rules.len()];
        loop {
            let grown: Vec<Language> = self.rules.iter().map(|rule| grow(rule, &known)).collect();
            if grown == known {
                return known;
            }
            known = grown;
        }
    }

    fn language(&self, alternatives: &Alternatives, rules: &[Language]) -> Language {
        let sequence = |terms: &Vec<Term>| {
            terms.iter().fold(Language::from([0]), |left, term| {
                self.concatenation(&left, &self.term_language(term, rules))
            })
        };
        alternatives.iter().flat_map(sequence).collect()
    }

    fn term_language(&self, term: &Term, rules: &[Language]) -> Language {
        match term {
            Term::Token(letter) => Language::from([digit(*letter)]),
            Term::Rule(rule) => rules[*rule].clone(),
            Term::Group { inner, optional, repeats } => {
                let once = self.language(inner, rules);
                let (mut all, mut fresh) = (once.clone(), once.clone());
                while *repeats && !fresh.is_empty() {
                    fresh = &self.concatenation(&fresh, &once) - &all;
                    all.extend(&fresh);
                }
                all.into_iter().chain(optional.then_some(0)).collect()
            }
        }
    }

    /// How matches can begin. Every rule derives something, so whatever has begun can be ended.
    fn prefixes(
        &self,
        alternatives: &Alternatives,
        languages: &[Language],
        rules: &[Language],
    ) -> Language {
        let mut all = self.begun(alternatives, languages, &|term| match term {
            Term::Rule(rule) => rules[*rule].clone(),
            _ => self.term_language(term, languages),
        });
        all.insert(0);
        all
    }

    /// What comes before each token and each call, followed by what `inside` gives for that.
    fn begun(
        &self,
        alternatives: &Alternatives,
        languages: &[Language],
        inside: &dyn Fn(&Term) -> Language,
    ) -> Language {
        let mut all = Language::new();
        for terms in alternatives {
            let mut before = Language::from([0]);
            for term in terms {
                let whole = self.term_language(term, languages);
                let mut begun = match term {
                    Term::Token(_) | Term::Rule(_) => inside(term),
                    Term::Group { inner, .. } => self.begun(inner, languages, inside),
                };
                if matches!(term, Term::Group { repeats: true, .. }) {
                    begun.extend(self.concatenation(&whole, &begun));
                }
                all.extend(self.concatenation(&before, &begun));
                before = self.concatenation(&before, &whole);
            }
        }
        all
    }

    fn concatenation(&self, left: &Language, right: &Language) -> Language {
        let joined = |&left: &u32| {
            right
                .range(..4_u32.pow(self.max_length() + 1 - length(left)))
                .map(move |&right| left * 4_u32.pow(length(right)) + right)
        };
        left.iter().flat_map(joined).collect()
    }

    /// Whether `sexp` is a derivation of `input` from the start rule.
    pub fn is_derivation(&self, sexp: &str, input: &str) -> bool {
        let spaced = sexp.replace(')', " )");
        let (mut open, mut leaves): (Vec<(usize, Vec<Symbol>)>, Vec<&str>) =
            (vec![(0, Vec::new())], Vec::new());
        for word in spaced.split(' ') {
            let child = if let Some(name) = word.strip_prefix('(') {
                let Some(rule) = RULE_NAMES.iter().position(|&known| known == name) else {
                    return false;
                };
                open.push((rule, Vec::new()));
                continue;
            } else if word == ")" {
                let Some((rule, children)) = open.pop() else { return false };
                if !ends(&self.rules[rule], &children, 0).contains(&children.len()) {
                    return false;
                }
                Symbol::Rule(rule)
            } else {
                leaves.push(word.trim_matches('"'));
                Symbol::Token(word.chars().nth(1).unwrap_or_default())
            };
            let Some((_, siblings)) = open.last_mut() else { return false };
            siblings.push(child);
        }
        leaves.join(" ") == input && open == [(0, vec![Symbol::Rule(0)])]
    }
}

/// Where a match of `alternatives` that begins at `start` of `children` can end.
fn ends(alternatives: &Alternatives, children: &[Symbol], start: usize) -> BTreeSet<usize> {
    let step = |at: usize, term: &Term| match term {
        Term::Token(letter) => BTreeSet::from_iter(
            (children.get(at) == Some(&Symbol::Token(*letter))).then_some(at + 1),
        ),
        Term::Rule(rule) => {
            BTreeSet::from_iter((children.get(at) == Some(&Symbol::Rule(*rule))).then_some(at + 1))
        }
        Term::Group { inner, optional, repeats } => {
            let mut all = ends(inner, children, at);
            for from in (at..children.len()).filter(|_| *repeats) {
                if all.contains(&from) {
                    all.extend(ends(inner, children, from));
                }
            }
            all.into_iter().chain(optional.then_some(at)).collect()
        }
    };
    let sequence = |terms: &Vec<Term>| {
        terms.iter().fold(BTreeSet::from([start]), |places, term| {
            places.into_iter().flat_map(|at| step(at, term)).collect()
        })
    };
    alternatives.iter().flat_map(sequence).collect()
}

fn digit(letter: char) -> u32 {
    u32::from(letter) - u32::from('a') + 1
}

/// The last letter of a string.
fn letter(code: u32) -> char {
    char::from(b'a' + (code % 4) as u8 - 1)
}

fn spelling(code: u32) -> String {
    let letters = (0..length(code)).rev().map(|place| letter(code >> (2 * place)).to_string());
    Vec::from_iter(letters).join(" ")
}

fn length(code: u32) -> u32 {
    (u32::BITS - code.leading_zeros()).div_ceil(2)
}
