//! Writes a regular expression in its greedy form as plain code.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::classes::Classes;
use crate::lexer::regex::{Chars, Regex, members};

/// A class with no more characters than this is written out where it is used.
const MAX_LISTED: usize = 8;

pub struct Steps<'s> {
    pub classes: &'s mut Classes,
    /// What new classes are named after.
    pub stem: &'s str,
}

enum Step {
    /// Must match.
    Test(Test),
    /// A statement that reads what it can.
    Optional(TokenStream),
}

/// An expression that says whether it matched.
enum Test {
    /// One call, which reads nothing if it fails.
    Verb(TokenStream),
    /// One call, which may have read something when it fails.
    Count(TokenStream),
    /// Joined by `||`. None reads anything if it fails.
    Any(Vec<TokenStream>),
}

impl Test {
    fn operand(&self) -> TokenStream {
        match self {
            Self::Verb(call) | Self::Count(call) => call.clone(),
            Self::Any(branches) => quote!((#(#branches)||*)),
        }
    }

    fn alone(&self) -> TokenStream {
        match self {
            Self::Any(branches) => quote!(#(#branches)||*),
            _ => self.operand(),
        }
    }
}

impl Steps<'_> {
    /// The statements of a scan.
    pub fn body(&mut self, regex: &Regex) -> TokenStream {
        let steps = self.steps(regex.items());
        block(&steps)
    }

    fn steps(&mut self, items: &[Regex]) -> Vec<Step> {
        let is_text = |item: &Regex| item.as_text().is_some();
        let mut steps = Vec::new();
        let mut runs = items.chunk_by(|left, right| is_text(left) && is_text(right)).peekable();
        while let Some(run) = runs.next() {
            let is_followed = runs.peek().is_some();
            steps.push(match (Regex::sequence(run.to_vec()).as_text(), &run[0]) {
                (Some(text), _) => Step::Test(Test::Verb(quote!(s.eat(#text)))),
                (None, Regex::Char(chars)) => {
                    let role = if steps.is_empty() && is_followed { "start" } else { "char" };
                    Step::Test(Test::Verb(self.one_of(chars, role)))
                }
                (None, Regex::Choice(branches)) => self.choice(branches),
                (None, Regex::Repeat { body, min, max }) => self.repetition(body, *min, *max),
                (None, Regex::Sequence(_)) => unreachable!("a sequence holds no other"),
            });
        }
        steps
    }

    fn one_of(&mut self, chars: &Chars, role: &str) -> TokenStream {
        let listed: String = members(chars).take(MAX_LISTED + 1).collect();
        if chars.is_ascii() && listed.len() <= MAX_LISTED {
            return quote!(s.eat_any(#listed));
        }
        let class = self.class(chars, role);
        quote!(s.eat_one(#class))
    }

    fn choice(&mut self, branches: &[Regex]) -> Step {
        let test = Test::Any(branches.iter().map(|branch| self.attempt(branch)).collect());
        if branches.iter().any(Regex::is_nullable) {
            let test = test.alone();
            Step::Optional(quote!(_ = #test;))
        } else {
            Step::Test(test)
        }
    }

    fn repetition(&mut self, body: &Regex, min: u32, max: Option<u32>) -> Step {
        match (body, min, max) {
            (Regex::Choice(branches), 0, Some(1)) => {
                let branches = branches.iter().map(|branch| self.attempt(branch));
                Step::Optional(quote!(_ = #(#branches)||*;))
            }
            (_, 0, Some(1)) => {
                let attempt = self.attempt(body);
                Step::Optional(quote!(#attempt;))
            }
            (_, _, Some(max)) => {
                let (count, round) = (Literal::u32_unsuffixed(max), self.closure(body));
                match min {
                    0 => Step::Optional(quote!(s.at_most(#count, #round);)),
                    _ => Step::Test(Test::Count(quote!(s.times(#count, #round)))),
                }
            }
            (Regex::Char(chars), _, None) => {
                let class = self.class(chars, "char");
                match min {
                    0 => Step::Optional(quote!(s.eat_while(#class);)),
                    _ => Step::Test(Test::Verb(quote!(s.eat_some(#class)))),
                }
            }
            (Regex::Choice(branches), 0, None) if matches!(branches[0], Regex::Char(_)) => {
                let class = self.class(&branches[0].first(), "char");
                let other = match &branches[1..] {
                    [only] => self.closure(only),
                    others => self.closure(&Regex::Choice(others.to_vec())),
                };
                Step::Optional(quote!(s.eat_mix(#class, #other);))
            }
            (_, _, None) => {
                let round = self.closure(body);
                match min {
                    0 => Step::Optional(quote!(s.repeat(#round);)),
                    _ => Step::Test(Test::Verb(quote!(s.repeat_some(#round)))),
                }
            }
        }
    }

    /// An operand of `||` that reads nothing if it fails.
    fn attempt(&mut self, regex: &Regex) -> TokenStream {
        let steps = self.steps(regex.items());
        if let [Step::Test(test @ (Test::Verb(_) | Test::Any(_)))] = &steps[..] {
            return test.alone();
        }
        let closure = closure(&steps);
        quote!(s.attempt(#closure))
    }

    fn closure(&mut self, regex: &Regex) -> TokenStream {
        closure(&self.steps(regex.items()))
    }

    fn class(&mut self, chars: &Chars, role: &str) -> proc_macro2::Ident {
        self.classes.name(chars, &format!("{}_{role}", self.stem))
    }
}

fn closure(steps: &[Step]) -> TokenStream {
    let body = block(steps);
    if steps.iter().all(|step| matches!(step, Step::Test(_))) {
        quote!(|s| #body)
    } else {
        quote!(|s| { #body })
    }
}

/// Tests that a statement follows return early; those at the end are the value.
fn block(steps: &[Step]) -> TokenStream {
    let mut block = TokenStream::new();
    let mut tests: Vec<&Test> = Vec::new();
    for step in steps {
        match step {
            Step::Test(test) => tests.push(test),
            Step::Optional(statement) if tests.is_empty() => block.extend(statement.clone()),
            Step::Optional(statement) => {
                let tests = tests.drain(..).map(Test::operand);
                block.extend(quote!(if #(!#tests)||* { return false; } #statement));
            }
        }
    }
    let operands = tests.iter().map(|test| test.operand());
    block.extend(match tests[..] {
        [] => quote!(true),
        [only] => only.alone(),
        _ => quote!(#(#operands)&&*),
    });
    block
}
