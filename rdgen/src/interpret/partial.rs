//! Text that is not yet whole, by the code that generated parsers call.

use rdgen_runtime::{Completion, Span, WrittenGrammar};

use super::{Interpreter, Kind, Parser};
use crate::grammar::{RuleId, TokenId};
use crate::written::{self, Table};

pub type Completions<'c> = Vec<Completion<'c, Kind>>;

pub struct PartialInterpreter<'a> {
    interpreter: &'a Interpreter<'a>,
    start: RuleId,
    examples: Vec<(TokenId, String)>,
    lexemes: Table,
    rules: Table,
}

impl<'a> PartialInterpreter<'a> {
    pub fn new(interpreter: &'a Interpreter<'a>, start: RuleId) -> Self {
        let analysis = interpreter.analysis;
        let (lexemes, rules) = (written::lexemes(analysis), written::rules(analysis));
        Self { interpreter, start, examples: analysis.examples(), lexemes, rules }
    }

    /// Calls `take` with the tokens that can be written at `offset`.
    pub fn complete<T>(
        &self,
        source: &str,
        offset: usize,
        take: impl FnOnce(Completions<'_>) -> T,
    ) -> T {
        self.with_parser(source, |parser, grammar| take(parser.complete(grammar, offset)))
    }

    #[cfg(test)]
    pub fn is_incomplete(&self, source: &str) -> bool {
        self.with_parser(source, |parser, grammar| parser.is_incomplete(grammar))
    }

    #[cfg(test)]
    pub fn parse_prefix(
        &self,
        source: &str,
    ) -> Result<rdgen_runtime::ParsedPrefix<()>, rdgen_runtime::ParseError> {
        let parse = |text: &str| self.interpreter.accepts(self.start, text);
        self.with_parser(source, |parser, grammar| parser.parse_prefix(grammar, parse))
    }

    fn with_parser<T>(
        &self,
        source: &str,
        run: impl FnOnce(Parser<'_, '_>, &WrittenGrammar<'_>) -> T,
    ) -> T {
        let Self { interpreter, start, examples, lexemes, rules } = self;
        let [texts, names] =
            [lexemes, rules].map(|table| Vec::from_iter(table.texts.iter().map(String::as_str)));
        let tokenize = |text: &str, take: &mut dyn FnMut(usize, Span) -> bool| {
            let mut tokens = interpreter.tokenize(*start, text).into_iter();
            tokens.all(|(token, span)| take(token.index(), span));
        };
        let grammar = WrittenGrammar::new(&lexemes.numbers, &texts).rules(&rules.numbers, &names);
        let grammar = grammar.tokenizer(&tokenize);
        interpreter.with_parser(source, &[], Some((*start, examples)), |it| run(it, &grammar))
    }
}
