//! The tokens of C or C++, and as much of the preprocessor as actions depend on.

use std::collections::HashMap;

use crate::notation::limits;
use crate::notation::yacc::code::opaque_end;
use crate::notation::yacc::scan::unescaped;

#[derive(Debug, Clone, PartialEq)]
pub enum Token {
    Word(String),
    /// A character is its number.
    Number(i64),
    Text(String),
    Mark(&'static str),
}

const MARKS: &str = "<<= >>= ... :: -> ++ -- << >> <= >= == != && || += -= *= /= %= &= |= ^= ## \
    ( ) [ ] { } ; , . ? : = + - * / % & | ^ ~ ! < > #";

/// What macros may add to one piece of code.
const MAX_EXPANDED: usize = 100_000;

impl Token {
    pub fn is(&self, text: &str) -> bool {
        self.word() == Some(text) || matches!(self, Self::Mark(mark) if *mark == text)
    }

    pub fn word(&self) -> Option<&str> {
        if let Self::Word(word) = self { Some(word) } else { None }
    }
}

/// The index of the bracket that closes the one with which `tokens` begin.
pub fn closer(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    tokens.iter().position(|token| {
        depth += nesting(token);
        depth <= 0
    })
}

pub fn nesting(token: &Token) -> i32 {
    match token {
        Token::Mark("(" | "[" | "{") => 1,
        Token::Mark(")" | "]" | "}") => -1,
        _ => 0,
    }
}

/// Cuts at each `mark` outside brackets.
pub fn split<'t>(tokens: &'t [Token], mark: &str) -> Vec<&'t [Token]> {
    let mut depth = 0;
    let parts = tokens.split(|token| {
        depth += nesting(token);
        depth == 0 && token.is(mark)
    });
    parts.collect()
}

/// The tokens of each logical line. A `#` stands before the parameters of a macro.
fn lines(code: &str) -> Vec<Vec<Token>> {
    let (mut lines, mut line, mut at) = (Vec::new(), Vec::<Token>::new(), 0);
    while let Some(first) = code[at..].chars().next() {
        let (start, rest) = (at, &code[at..]);
        let is_name_char = |c: char| c.is_alphanumeric() || c == '_';
        if let Some(end) = opaque_end(code, at).filter(|_| first != '`') {
            let text = || unescaped(&code[start..end]).unwrap_or_default();
            at = end;
            match first {
                '"' if code[..end].ends_with('"') => line.push(Token::Text(text())),
                '\'' => line.push(Token::Number(text().chars().next().map_or(0, |it| it as i64))),
                _ => {}
            }
        } else if is_name_char(first) {
            let word = &rest[..rest.find(|c| !is_name_char(c)).unwrap_or(rest.len())];
            at += word.len();
            line.push(number(word).map_or_else(|| Token::Word(word.to_owned()), Token::Number));
            let is_head = matches!(&line[..], [Token::Mark("#"), verb, _] if verb.is("define"));
            line.extend((is_head && code[at..].starts_with('(')).then_some(Token::Mark("#")));
        } else if let Some(join) = ["\\\n", "\\\r\n"].iter().find(|it| rest.starts_with(**it)) {
            at += join.len();
        } else {
            let mut marks = MARKS.split(' ').take_while(|_| first.is_ascii_punctuation());
            let mark = marks.find(|mark| rest.starts_with(mark));
            at += mark.map_or(first.len_utf8(), str::len);
            line.extend(mark.map(Token::Mark));
            lines.extend((first == '\n').then(|| std::mem::take(&mut line)));
        }
    }
    lines.push(line);
    lines
}

fn number(word: &str) -> Option<i64> {
    let digits = word.trim_end_matches(['u', 'U', 'l', 'L']);
    match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        Some(digits) => i64::from_str_radix(digits, 16).ok(),
        None => i64::from_str_radix(digits, if digits.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

struct Macro {
    parameters: Option<Vec<Token>>,
    body: Vec<Token>,
}

#[derive(Default)]
pub struct Macros(HashMap<String, Macro>);

impl Macros {
    /// The tokens of `code` that count, without its directives. Names that are not defined in the
    /// file are taken to be undefined, and those that are `fixed` cannot be defined.
    pub fn preprocess(&mut self, code: &str, fixed: &dyn Fn(&str) -> bool) -> Vec<Token> {
        // For each open `#if`: whether this branch counts, and whether one has so far.
        let (mut tokens, mut open) = (Vec::new(), Vec::<(bool, bool)>::new());
        for line in lines(code) {
            let counts = open.iter().all(|branch| branch.0);
            let [Token::Mark("#"), Token::Word(verb), rest @ ..] = &line[..] else {
                tokens.extend(line.into_iter().filter(|_| counts));
                continue;
            };
            let holds = match verb.as_str() {
                "ifdef" | "ifndef" => self.is_defined(rest) == (verb == "ifdef"),
                "if" | "elif" => self.holds(rest),
                _ => true,
            };
            match (verb.as_str(), open.last_mut(), rest) {
                ("if" | "ifdef" | "ifndef", ..) => open.push((holds, holds)),
                ("elif" | "else", Some(last), _) => *last = (holds && !last.1, holds || last.1),
                ("endif", ..) => _ = open.pop(),
                ("undef", _, [Token::Word(name)]) if counts => _ = self.0.remove(name),
                ("define", _, [Token::Word(name), rest @ ..]) if counts && !fixed(name) => {
                    let close = rest.iter().position(|it| it.is(")")).filter(|_| rest[0].is("#"));
                    let names =
                        |close: usize| rest.iter().take(close).skip(2).filter(|it| !it.is(","));
                    let parameters = close.map(|close| names(close).cloned().collect());
                    let body = rest[close.map_or(0, |close| close + 1)..].to_vec();
                    self.0.insert(name.clone(), Macro { parameters, body });
                }
                _ => {}
            }
        }
        tokens
    }

    fn is_defined(&self, tokens: &[Token]) -> bool {
        tokens.iter().find_map(Token::word).is_some_and(|name| self.0.contains_key(name))
    }

    /// Knows `defined`, numbers and their combinations. Anything else does not hold.
    fn holds(&self, condition: &[Token]) -> bool {
        let simple = |tokens: &[Token]| {
            let negations = tokens.iter().take_while(|it| it.is("!")).count();
            let holds = match &tokens[negations..] {
                [first, rest @ ..] if first.is("defined") => self.is_defined(rest),
                rest => matches!(self.expand(rest)[..], [Token::Number(1..)]),
            };
            holds == (negations % 2 == 0)
        };
        split(condition, "||").into_iter().any(|part| split(part, "&&").into_iter().all(simple))
    }

    /// Writes the macros out, and makes one word of `a::b`, `a.b` and `a->b`.
    pub fn expand(&self, tokens: &[Token]) -> Vec<Token> {
        let (mut expanded, mut joined) = (Vec::new(), Vec::new());
        self.add_expanded(tokens, &mut Vec::new(), &mut { MAX_EXPANDED }, &mut expanded);
        for token in expanded {
            if let ([.., Token::Word(path), Token::Mark("::" | "." | "->")], Token::Word(name)) =
                (&mut joined[..], &token)
                && path != "return"
            {
                *path = format!("{path}.{name}");
                joined.pop();
            } else {
                joined.push(token);
            }
        }
        joined
    }

    fn add_expanded<'m>(
        &'m self,
        mut tokens: &[Token],
        open: &mut Vec<&'m str>,
        budget: &mut usize,
        expanded: &mut Vec<Token>,
    ) {
        while let Some((first, rest)) = tokens.split_first() {
            tokens = rest;
            let may_grow = open.len() < limits::EXPANSIONS && *budget > 0;
            let found = first.word().and_then(|name| self.0.get_key_value(name));
            let found = found.filter(|(name, _)| may_grow && !open.contains(&name.as_str()));
            let has_arguments = found.is_some() && rest.first().is_some_and(|it| it.is("("));
            let body = match (found, has_arguments.then(|| closer(rest)).flatten()) {
                (Some((_, Macro { parameters: None, body })), _) => body.clone(),
                (Some((_, Macro { parameters: Some(parameters), body })), Some(close)) => {
                    tokens = &rest[close + 1..];
                    substituted(body, parameters, &rest[1..close])
                }
                _ => {
                    expanded.push(first.clone());
                    continue;
                }
            };
            *budget = budget.saturating_sub(body.len() + 1);
            open.extend(found.map(|(name, _)| name.as_str()));
            self.add_expanded(&body, open, budget, expanded);
            open.pop();
        }
    }
}

fn substituted(body: &[Token], parameters: &[Token], list: &[Token]) -> Vec<Token> {
    let (arguments, mut tokens) = (split(list, ","), Vec::<Token>::new());
    for token in body {
        let named = if token.is("__VA_ARGS__") { &Token::Mark("...") } else { token };
        let argument = parameters.iter().position(|it| it == named).map(|at| match named {
            Token::Mark(_) => arguments.get(at..).unwrap_or_default().join(&Token::Mark(",")),
            _ => arguments.get(at).copied().unwrap_or_default().to_vec(),
        });
        let mut new = argument.unwrap_or_else(|| vec![token.clone()]);
        if tokens.pop_if(|last| last.is("#")).is_some() {
            new = vec![Token::Text(String::new())];
        } else if tokens.pop_if(|last| last.is("##")).is_some()
            && let (Some(Token::Word(left)), Some(Token::Word(right))) =
                (tokens.last_mut(), new.first())
        {
            left.push_str(right);
            new.remove(0);
        }
        tokens.extend(new.into_iter().take(MAX_EXPANDED.saturating_sub(tokens.len())));
    }
    tokens
}
