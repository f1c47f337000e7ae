//! Parsing without compiling.

pub mod derivation;
pub mod earley;
pub mod forest;
mod machine;
mod tokens;
pub mod trace;

use rdgen_runtime::{Arena, Cache, Landmarks, Lexicon, ParseError, Recovered, Span, Vocabulary};

use crate::analysis::Analysis;
use crate::grammar::{RuleId, TokenId, TokenSet};
use crate::predict::Predictions;
use derivation::{Derivation, Event};
use forest::{Forest, Slot};
use machine::Machine;
use trace::Trace;

/// Runs a plan on the runtime that generated parsers use, so verdicts and errors are theirs.
pub struct Interpreter<'a> {
    analysis: &'a Analysis,
    predictions: Option<&'a Predictions>,
    max_depth: Option<usize>,
    /// What the recogniser has learnt from earlier inputs.
    pub cache: Cache,
}

/// A token kind of whatever grammar is being interpreted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Kind(TokenId);

impl Lexicon for Kind {
    type Set = [u64; TokenId::LIMIT / 64];
    const END: Self = Self(TokenId::END);
    const VOCABULARY: &'static Vocabulary<'static, Self> = &Vocabulary::new(&[]);
    const EXTERNAL: bool = true;

    fn index(self) -> usize {
        self.0.index()
    }
}

type Parser<'a> = rdgen_runtime::Parser<'a, Kind>;

fn kinds(tokens: &TokenSet) -> Vec<Kind> {
    tokens.iter().map(Kind).collect()
}

fn borrowed<T: Copy>(lists: &[(T, Vec<Kind>)]) -> Vec<(T, &[Kind])> {
    lists.iter().map(|(key, kinds)| (*key, kinds.as_slice())).collect()
}

impl<'a> Interpreter<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Self::with_helpers(analysis, analysis.predictions())
    }

    pub fn with_helpers(analysis: &'a Analysis, predictions: &'a Predictions) -> Self {
        Self { predictions: Some(predictions), ..Self::without_helpers(analysis) }
    }

    /// Has the recogniser make every hard decision. For a few short inputs, that takes less time
    /// than working out the helpers.
    pub fn without_helpers(analysis: &'a Analysis) -> Self {
        Self { analysis, predictions: None, max_depth: None, cache: Cache::new() }
    }

    fn machine(&self) -> Machine<'a> {
        Machine::new(self.analysis, self.predictions)
    }

    pub fn with_max_depth(self, levels: usize) -> Self {
        Self { max_depth: Some(levels), ..self }
    }

    pub fn parse(&self, start: RuleId, source: &str) -> Result<Derivation, ParseError> {
        let tokens = self.tokenize(start, source);
        if tokens.iter().all(|(_, span)| !span.is_empty()) {
            let tree = self.parse_tokens(start, source, tokens)?;
            return Ok(tree.with_texts(&self.analysis.grammar));
        }
        // Spans show which node has a token only if no token is empty, so numbers stand in.
        let numbered =
            tokens.iter().enumerate().map(|(at, &(token, _))| (token, Span::new(at, at + 1)));
        match self.parse_tokens(start, source, numbered.collect()) {
            Ok(tree) => Ok(Derivation { tokens, ..tree }),
            Err(_) => self.parse_tokens(start, source, tokens),
        }
    }

    fn parse_tokens(
        &self,
        start: RuleId,
        source: &str,
        tokens: Vec<(TokenId, Span)>,
    ) -> Result<Derivation, ParseError> {
        let (forest, root) = self.value_of_tokens(start, source, &tokens)?;
        Ok(self.derivation(start, (&forest, root), tokens, &[]))
    }

    /// What the function of `start` gives, and all that is inside that.
    pub fn value(&self, start: RuleId, source: &str) -> Result<(Forest, Slot), ParseError> {
        self.value_of_tokens(start, source, &self.tokenize(start, source))
    }

    fn value_of_tokens(
        &self,
        start: RuleId,
        source: &str,
        tokens: &[(TokenId, Span)],
    ) -> Result<(Forest, Slot), ParseError> {
        let mut machine = self.machine();
        let root =
            self.with_parser(source, tokens, |parser| parser.parse(|p| machine.start(p, start)))?;
        Ok((machine.forest, root))
    }

    fn derivation(
        &self,
        start: RuleId,
        (forest, root): (&Forest, Slot),
        tokens: Vec<(TokenId, Span)>,
        skipped: &[Span],
    ) -> Derivation {
        let end = if self.analysis.is_shaped { usize::MAX } else { 0 };
        let mut events = forest.events((root, end), &tokens, skipped);
        let is_whole = forest.rule_node(root).is_some()
            && matches!(events[..], [Event::Enter { .. }, .., Event::Exit]);
        if self.analysis.is_shaped && !is_whole {
            events.insert(0, Event::Enter { rule: start, alternative: Event::NO_NODE });
            events.push(Event::Exit);
        }
        Derivation { tokens, events }
    }

    pub fn accepts(&self, start: RuleId, source: &str) -> Result<(), ParseError> {
        self.accepts_tokens(start, source, &self.tokenize(start, source))
    }

    pub fn accepts_tokens(
        &self,
        start: RuleId,
        source: &str,
        tokens: &[(TokenId, Span)],
    ) -> Result<(), ParseError> {
        self.value_of_tokens(start, source, tokens).map(drop)
    }

    /// All errors, and the tree of what did parse.
    pub fn parse_recovering(
        &self,
        start: RuleId,
        source: &str,
    ) -> (Option<Derivation>, Vec<ParseError>) {
        if self.analysis.grammar.lexical.lines.first_directive().is_some()
            && let Ok(tree) = self.parse(start, source)
        {
            return (Some(tree), Vec::new());
        }
        let (tokens, mut machine) = (self.tokenize(start, source), self.machine());
        let marks = &self.analysis.plan.landmarks;
        let [last, terminators, keywords, blocks] =
            [&marks.last, &marks.terminators, &marks.keywords, &marks.blocks].map(kinds);
        let brackets: Vec<(Kind, Kind)> =
            marks.brackets.iter().map(|&(opener, closer)| (Kind(opener), Kind(closer))).collect();
        let landmarks = Landmarks::new(&last)
            .terminators(&terminators)
            .keywords(&keywords)
            .brackets(&brackets)
            .blocks(&blocks);
        let Recovered { tree, errors, skipped, .. } = self.with_parser(source, &tokens, |parser| {
            parser.parse_recovering(&landmarks, |p| machine.start(p, start))
        });
        let tree =
            tree.map(|root| self.derivation(start, (&machine.forest, root), tokens, &skipped));
        (tree.map(|tree| tree.with_texts(&self.analysis.grammar)), errors)
    }

    /// Parses, and records the first `max_steps` steps.
    pub fn trace(
        &self,
        start: RuleId,
        source: &str,
        max_steps: usize,
    ) -> (Trace, Result<Derivation, ParseError>) {
        let (tokens, mut machine) = (self.tokenize(start, source), self.machine());
        machine.trace = Some(Trace::new(max_steps));
        let root =
            self.with_parser(source, &tokens, |parser| parser.parse(|p| machine.start(p, start)));
        let tree = root.map(|root| self.derivation(start, (&machine.forest, root), tokens, &[]));
        let tree = tree.map(|tree| tree.with_texts(&self.analysis.grammar));
        let mut trace = machine.trace.unwrap_or_default();
        trace.forest = machine.forest;
        (trace, tree)
    }

    /// The error for finding the first of `tokens` where one of `expected` should be.
    pub fn error_at(
        &self,
        source: &str,
        tokens: &[(TokenId, Span)],
        expected: &TokenSet,
    ) -> ParseError {
        let fail =
            |p: &mut Parser<'_>| Err::<std::convert::Infallible, _>(p.unexpected(&kinds(expected)));
        let Err(error) =
            self.with_parser(source, &tokens[..tokens.len().min(1)], |parser| parser.parse(fail));
        error
    }

    fn with_parser<T>(
        &self,
        source: &str,
        tokens: &[(TokenId, Span)],
        run: impl FnOnce(Parser<'_>) -> T,
    ) -> T {
        let Analysis { grammar, sets, wording, .. } = self.analysis;
        let names: Vec<&str> = grammar.tokens.iter().map(|token| token.name.as_str()).collect();
        let phrase = |&rule: &RuleId| {
            (grammar.rules[rule].name.as_str(), kinds(&wording.widen(sets.first[rule].clone())))
        };
        let phrases: Vec<(&str, Vec<Kind>)> = wording.phrases.iter().map(phrase).collect();
        let lists: [Vec<(Kind, Vec<Kind>)>; 3] = [&wording.reserved, &wording.soft, &wording.alike]
            .map(|lists| lists.iter().map(|(word, others)| (Kind(*word), kinds(others))).collect());
        let (phrases, [reserved, soft, alike]) =
            (borrowed(&phrases), lists.each_ref().map(|it| borrowed(it)));
        let line_end =
            Vec::from_iter(grammar.lexical.lines.line_end.as_ref().map(|it| Kind(it.token)));
        let indent: Vec<Kind> =
            grammar.lexical.lines.layout().into_iter().flatten().map(Kind).collect();
        let vocabulary = Vocabulary::new(&names).phrases(&phrases).reserved(&reserved).soft(&soft);
        let vocabulary = vocabulary.alike(&alike).line_end(&line_end).indent(&indent);

        let tokens = tokens.iter().map(|&(token, span)| (Kind(token), span));
        let brackets = self.predictions.iter().flat_map(|it| &it.brackets);
        let brackets = Vec::from_iter(brackets.map(|&(open, close)| (Kind(open), Kind(close))));
        let arena = Arena::new();
        let parser = Parser::new(&arena, source).with_tokens(tokens).with_vocabulary(&vocabulary);
        let parser = parser.with_network(&self.analysis.plan.network, &self.cache);
        let parser = parser.with_brackets(&brackets);
        run(self.max_depth.into_iter().fold(parser, Parser::with_max_depth))
    }
}
