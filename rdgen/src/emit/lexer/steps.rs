//! Writes a regular expression in its greedy form as plain code.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::classes::{Classes, bracketed};
use super::functions::Scans;
use crate::emit::text::code;
use crate::grammar::regex::{Chars, Regex, members};

/// A class with no more characters than this is written out where it is used.
const MAX_LISTED: usize = 8;
/// An operand longer than this, as a regular expression, gets a function of its own.
const MAX_INLINE: usize = 24;

pub struct Steps<'s> {
    pub classes: &'s mut Classes,
    pub scans: &'s mut Scans,
    /// What new classes and functions are named after.
    pub lexeme: usize,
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

/// Where a closure is written, which decides how long it may be and still read well.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Statement,
    Operand,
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

    /// An operand of `&&` that reads `regex`.
    pub fn operand(&mut self, regex: &Regex) -> TokenStream {
        let steps = self.steps(regex.items());
        if let [Step::Test(test)] = &steps[..] {
            return test.operand();
        }
        let scan = self.scan(regex, &steps, Position::Operand);
        quote!(s.attempt(#scan))
    }

    fn steps(&mut self, mut items: &[Regex]) -> Vec<Step> {
        let mut steps = Vec::new();
        while !items.is_empty() {
            let (step, length) = self.step(items);
            steps.push(step);
            items = &items[length..];
        }
        steps
    }

    /// The step that begins `items`, and how many of them it covers.
    fn step(&mut self, items: &[Regex]) -> (Step, usize) {
        let verb = |call| Step::Test(Test::Verb(call));
        let texts: Vec<String> = items.iter().map_while(Regex::as_text).collect();
        match items {
            _ if !texts.is_empty() => {
                let text = texts.concat();
                (verb(quote!(s.eat(#text))), texts.len())
            }
            [Regex::Char(first), Regex::Repeat { body, .. }, ..] if is_word(&items[..2]) => {
                let (first, rest) = (self.class(first, "start"), self.class(&body.first(), "char"));
                (verb(quote!(s.eat_word(#first, #rest))), 2)
            }
            [Regex::Char(chars), ..] => (verb(self.one_of(chars)), 1),
            [Regex::Choice(branches), ..] => (self.choice(branches), 1),
            [Regex::Repeat { body, min, max }, ..] => (self.repetition(body, *min, *max), 1),
            [Regex::End, ..] => (verb(quote!(s.eat_end())), 1),
            [Regex::Graph(_) | Regex::Lazy(_) | Regex::Call(_) | Regex::Hook(_), ..] => {
                unreachable!("a greedy form has none of these")
            }
            [Regex::Sequence(_), ..] | [] => unreachable!("a sequence holds no other"),
        }
    }

    fn one_of(&mut self, chars: &Chars) -> TokenStream {
        let listed: String = members(chars).take(MAX_LISTED + 1).collect();
        if chars.is_ascii() && listed.len() <= MAX_LISTED {
            return quote!(s.eat_any(#listed));
        }
        let class = self.class(chars, "char");
        quote!(s.eat_one(#class))
    }

    fn choice(&mut self, branches: &[Regex]) -> Step {
        let test = Test::Any(
            branches.iter().map(|branch| self.attempt(branch, Position::Operand)).collect(),
        );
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
                let branches =
                    branches.iter().map(|branch| self.attempt(branch, Position::Operand));
                Step::Optional(quote!(_ = #(#branches)||*;))
            }
            (_, 0, Some(1)) => {
                let attempt = self.attempt(body, Position::Statement);
                Step::Optional(quote!(#attempt;))
            }
            (_, _, Some(max)) => {
                let (count, round) = (Literal::u32_unsuffixed(max), self.round(body));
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
                    [only] => self.round(only),
                    others => self.round(&Regex::Choice(others.to_vec())),
                };
                Step::Optional(quote!(s.eat_mix(#class, #other);))
            }
            (_, _, None) => {
                let round = self.round(body);
                match min {
                    0 => Step::Optional(quote!(s.repeat(#round);)),
                    _ => Step::Test(Test::Verb(quote!(s.repeat_some(#round)))),
                }
            }
        }
    }

    /// An operand of `||` that reads nothing if it fails.
    fn attempt(&mut self, regex: &Regex, position: Position) -> TokenStream {
        let steps = self.steps(regex.items());
        if let [Step::Test(test @ (Test::Verb(_) | Test::Any(_)))] = &steps[..] {
            return test.alone();
        }
        let scan = self.scan(regex, &steps, position);
        quote!(s.attempt(#scan))
    }

    /// A closure or function that reads `regex`.
    pub fn round(&mut self, regex: &Regex) -> TokenStream {
        let steps = self.steps(regex.items());
        self.scan(regex, &steps, Position::Operand)
    }

    /// A closure or function that takes the `steps` of `regex`.
    fn scan(&mut self, regex: &Regex, steps: &[Step], position: Position) -> TokenStream {
        let (body, text) = (block(steps), spell(regex));
        let is_expression = steps.iter().all(|step| matches!(step, Step::Test(_)));
        if is_expression && (steps.len() == 1 && !text.contains('|') || text.len() <= MAX_INLINE) {
            quote!(|s| #body)
        } else if position == Position::Statement {
            quote!(|s| { #body })
        } else {
            let name = self.scans.part(self.lexeme, &code(&text), &body);
            quote!(#name)
        }
    }

    fn class(&mut self, chars: &Chars, role: &str) -> proc_macro2::Ident {
        self.classes.name(chars, &format!("{}_{role}", self.scans.stems[self.lexeme]))
    }
}

/// Whether `items` are one character of a class and any number of another.
pub fn is_word(items: &[Regex]) -> bool {
    matches!(items, [Regex::Char(_), Regex::Repeat { body, min: 0, max: None }]
        if matches!(**body, Regex::Char(_)))
}

/// `regex` as text, for a comment.
fn spell(regex: &Regex) -> String {
    let operand = |regex: &Regex| match regex {
        Regex::Choice(_) => format!("({})", spell(regex)),
        _ => spell(regex),
    };
    match regex {
        Regex::Char(chars) => {
            regex.as_text().map_or_else(|| bracketed(chars), |text| regex_syntax::escape(&text))
        }
        Regex::End => "$".to_owned(),
        Regex::Graph(_) | Regex::Lazy(_) | Regex::Call(_) | Regex::Hook(_) => "…".to_owned(),
        Regex::Sequence(items) => items.iter().map(operand).collect(),
        Regex::Choice(branches) => branches.iter().map(spell).collect::<Vec<_>>().join("|"),
        Regex::Repeat { body, min, max } => {
            let count = match (min, max) {
                (0, Some(1)) => "?".to_owned(),
                (0, Some(max)) => format!("{{0,{max}}}"),
                (_, Some(count)) => format!("{{{count}}}"),
                (0, None) => "*".to_owned(),
                (_, None) => "+".to_owned(),
            };
            match **body {
                Regex::Char(_) => spell(body) + &count,
                _ => format!("({}){count}", spell(body)),
            }
        }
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
