//! Reads the C or C++ in a lex file, far enough to follow what its actions do to the lexer.

pub mod syntax;
pub mod tokens;

use std::collections::HashMap;

use heck::ToSnakeCase;

use syntax::{Bearing, Statement};
use tokens::{Macros, Token, closer, split};

/// What flex and C offer for steering the lexer, or for stopping it.
const STEERING: &str = "BEGIN REJECT yy_push_state yy_pop_state yymore yyless unput yyunput input \
    yyinput yyterminate yy_switch_to_buffer yypush_buffer_state yypop_buffer_state yyrestart exit \
    abort throw YY_FATAL_ERROR";

/// Parts of what lexers print about text that is no token.
const COMPLAINTS: &str = "error erreur erro: fehler ошибка 错误 錯誤 illegal invalid unknown \
    unrecogni unexpected unterminated unclosed unmatched mystery mysterious";

pub struct Function {
    pub parameters: Vec<String>,
    pub body: Statement,
}

/// The code outside the rules.
pub struct Program {
    macros: Macros,
    pub tokens: Vec<Token>,
    pub functions: HashMap<String, Function>,
    /// Of the builtins and the functions.
    bearings: HashMap<String, Bearing>,
}

/// `name` without its namespace or object.
pub fn last_part(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// Whether a function of this name reports errors, as `yyerror` and `ReportError::BadChar` do.
pub fn reports(function: &str) -> bool {
    let is_error =
        |word: &str| word.ends_with("error") || matches!(word, "err" | "erreur" | "erro");
    function.to_snake_case().split('_').any(is_error)
}

pub fn is_complaint(text: &str) -> bool {
    let text = text.to_lowercase();
    COMPLAINTS.split(' ').any(|part| text.contains(part))
}

impl Program {
    /// Calls inside one another.
    pub const MAX_CALLS: usize = 6;

    /// No macro can replace a name that is `fixed`.
    pub fn new(code: &str, fixed: &dyn Fn(&str) -> bool) -> Self {
        let mut macros = Macros::default();
        let tokens = macros.preprocess(code, fixed);
        let tokens = macros.expand(&tokens);
        let bearings =
            STEERING.split_whitespace().map(|it| (it.to_owned(), Bearing::Steers)).collect();
        let mut program = Self { macros, tokens: Vec::new(), functions: HashMap::new(), bearings };
        let definitions = definitions(&tokens);
        // Calls that nest deeper are not followed either.
        for _ in 0..Self::MAX_CALLS {
            for &(name, _, body) in &definitions {
                let most = body.iter().map(|token| program.bearing(token)).max();
                let known = program.bearings.entry(name.to_owned()).or_insert(Bearing::None);
                *known = most.unwrap_or(Bearing::None).max(*known);
            }
        }
        for (name, list, body) in definitions {
            let own = |it: &[Token]| {
                split(it, "=")[0].iter().rev().find_map(Token::word).map(str::to_owned)
            };
            let parameters = split(list, ",").into_iter().filter_map(own).collect();
            let function = Function { parameters, body: program.parse(body) };
            program.functions.insert(name.to_owned(), function);
        }
        Self { tokens, ..program }
    }

    pub fn bearing(&self, token: &Token) -> Bearing {
        let (known, reports) = match token {
            Token::Word(word) => (self.bearings.get(last_part(word)).copied(), reports(word)),
            Token::Text(text) => (None, is_complaint(text)),
            Token::Number(_) | Token::Mark(_) => (None, false),
        };
        known.max(reports.then_some(Bearing::Reports)).unwrap_or(Bearing::None)
    }

    /// The tokens of an action.
    pub fn expand(&mut self, code: &str) -> Vec<Token> {
        let tokens = self.macros.preprocess(code, &|_| false);
        self.macros.expand(&tokens)
    }

    pub fn parse(&self, tokens: &[Token]) -> Statement {
        syntax::block(tokens, &|token| self.bearing(token))
    }

    /// What a global variable holds at first.
    pub fn initial_value(&self, name: &str) -> i64 {
        let first = self.tokens.iter().position(|token| token.is(name));
        match first.map(|at| &self.tokens[at + 1..]) {
            Some([Token::Mark("="), Token::Number(value), ..]) => *value,
            Some([Token::Mark("="), Token::Mark("-"), Token::Number(value), ..]) => -value,
            _ => 0,
        }
    }
}

/// The name, the parameters and the body of each function.
fn definitions(mut tokens: &[Token]) -> Vec<(&str, &[Token], &[Token])> {
    let mut found = Vec::new();
    while let Some((first, rest)) = tokens.split_first() {
        tokens = rest;
        if let (Some(name), Some(Token::Mark("("))) = (first.word(), rest.first()) {
            let Some(close) = closer(rest) else { break };
            tokens = &rest[close + 1..];
            if tokens.first().is_some_and(|it| it.is("{")) {
                let Some(end) = closer(tokens) else { break };
                found.push((last_part(name), &rest[1..close], &tokens[1..end]));
                tokens = &tokens[end + 1..];
            }
        }
    }
    found
}
