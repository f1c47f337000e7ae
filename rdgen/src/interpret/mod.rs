//! Parsing without compiling.

#[cfg(any(test, feature = "_views"))]
pub mod assumptions;
pub mod derivation;
pub mod earley;
pub mod forest;
pub mod guesses;
pub mod hooks;
mod machine;
#[cfg(any(test, feature = "_views"))]
pub mod partial;
#[cfg(any(test, feature = "cli"))]
pub mod stream;
mod tokens;
pub mod trace;

use rdgen_runtime::stream::Items;
use rdgen_runtime::{
    Arena, Cache, Landmarks, Lexicon, ParseError, Recovered, Semantics, Span, Vocabulary,
};

use crate::analysis::Analysis;
use crate::grammar::{RuleId, TokenId, TokenSet};
use crate::lexer::Tokens;
use crate::mistakes::Tables;
use crate::predict::Predictions;
use crate::runtime_conditions::RuntimeCondition;
use derivation::{Derivation, Event};
use forest::{Forest, Slot};
use hooks::{Calls, Hooks};
use machine::Machine;
use trace::Trace;

/// Runs a plan on the runtime that generated parsers use, so verdicts and errors are theirs.
pub struct Interpreter<'a> {
    analysis: &'a Analysis,
    predictions: Option<&'a Predictions>,
    max_depth: Option<usize>,
    hooks: Option<&'a dyn Hooks>,
    /// Present if errors come with repairs: a text for each token that needs one.
    examples: Option<Vec<(TokenId, String)>>,
    /// What the recogniser has learnt from earlier inputs.
    pub cache: Cache,
}

/// A token kind of whatever grammar is being interpreted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Kind(pub TokenId);

impl Lexicon for Kind {
    type Set = [u64; TokenId::LIMIT / 64];
    const END: Self = Self(TokenId::END);
    const VOCABULARY: &'static Vocabulary<'static, Self> = &Vocabulary::new(&[]);
    const EXTERNAL: bool = true;
    const RECOVERS: bool = true;
    const STREAMS: bool = true;

    fn index(self) -> usize {
        self.0.index()
    }
}

type Parser<'a, 'h> = rdgen_runtime::Parser<'a, Kind, Items<Slot>, Calls<'h>>;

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
        Self {
            analysis,
            predictions: None,
            max_depth: None,
            hooks: None,
            examples: None,
            cache: Cache::new(),
        }
    }

    fn machine(&self) -> Machine<'a> {
        Machine::new(self.analysis, self.predictions)
    }

    pub fn with_hooks(self, hooks: &'a dyn Hooks) -> Self {
        Self { hooks: Some(hooks), ..self }
    }

    pub fn with_max_depth(self, levels: usize) -> Self {
        Self { max_depth: Some(levels), ..self }
    }

    /// Gives errors the messages and the repairs of a generated parser, which takes time.
    pub fn with_repairs(self) -> Self {
        Self { examples: Some(self.analysis.examples()), ..self }
    }

    pub fn parse(&self, start: RuleId, source: &str) -> Result<Derivation, ParseError> {
        let tokens = self.tokenize(start, source);
        if tokens.iter().all(|(_, span)| !span.is_empty()) {
            let tree = self.parse_tokens(start, source, tokens)?;
            return Ok(tree.with_texts(&self.analysis.grammar));
        }
        match self.parse_padded(start, source, &tokens, false) {
            Some(tree) => Ok(Derivation { tokens, ..tree }),
            None => self.parse_tokens(start, source, tokens),
        }
    }

    /// Spans show which node has a token only if no token is empty, so each of those gets a blank.
    /// For repaired tokens it `overrules` conditions, as recovery has.
    fn parse_padded(
        &self,
        start: RuleId,
        source: &str,
        tokens: &[(TokenId, Span)],
        overrules: bool,
    ) -> Option<Derivation> {
        let (mut text, mut end, mut machine) = (String::new(), 0, self.machine());
        let pad = |&(token, span): &(TokenId, Span)| {
            text += source.get(end..span.start()).unwrap_or_default();
            let own = source.get(span.range()).filter(|own| !own.is_empty()).unwrap_or(" ");
            text += own;
            end = end.max(span.end());
            (token, Span::new(text.len() - own.len(), text.len()))
        };
        let padded = Vec::from_iter(tokens.iter().map(pad));
        text += source.get(end..).unwrap_or_default();
        let repairs = overrules.then_some((start, &[][..]));
        let root = self.with_parser(&text, &padded, repairs, |parser| match overrules {
            true => {
                parser
                    .parse_recovering(&Landmarks::of_statements(&[]), |p| machine.start(p, start))
                    .tree
            }
            false => parser.without_repairs().parse(|p| machine.start(p, start)).ok(),
        })?;
        Some(self.derivation(start, (&machine.forest, root), padded))
    }

    pub fn parse_tokens(
        &self,
        start: RuleId,
        source: &str,
        tokens: Vec<(TokenId, Span)>,
    ) -> Result<Derivation, ParseError> {
        let (forest, root) = self.value_of_tokens(start, source, &tokens)?;
        Ok(self.derivation(start, (&forest, root), tokens))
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
        let root = self.with_parser(source, tokens, self.repairs(start), |parser| {
            parser.parse(|p| machine.start(p, start))
        })?;
        Ok((machine.forest, root))
    }

    fn derivation(
        &self,
        start: RuleId,
        (forest, root): (&Forest, Slot),
        tokens: Vec<(TokenId, Span)>,
    ) -> Derivation {
        let end = if self.analysis.is_shaped { usize::MAX } else { 0 };
        let mut events = forest.events((root, end), &tokens);
        let is_whole = forest.rule_node(root).is_some()
            && matches!(events[..], [Event::Enter { .. }, .., Event::Exit]);
        if self.analysis.is_shaped && !is_whole {
            events.insert(0, Event::Enter { rule: start, alternative: Event::NO_NODE });
            events.push(Event::Exit);
        }
        Derivation { tokens, events, missing: Vec::new() }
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

    /// All errors, and the tree of the repaired input.
    pub fn parse_recovering(
        &self,
        start: RuleId,
        source: &str,
    ) -> (Option<Derivation>, Vec<ParseError>) {
        let Recovered { tree, errors, .. } = self.recover(start, source);
        (tree, errors)
    }

    /// The same, with the text that the tree leaves out.
    pub fn recover(&self, start: RuleId, source: &str) -> Recovered<Derivation> {
        let (grammar, tokens, mut machine) =
            (&self.analysis.grammar, self.tokenize(start, source), self.machine());
        let statements =
            Vec::from_iter(grammar.recover.iter().map(|(rule, _)| rule.index() as u32));
        let own = self.examples.is_none().then(|| self.analysis.examples());
        let repairs = own.as_deref().or(self.examples.as_deref()).map(|examples| (start, examples));
        let recovered = self.with_parser(source, &tokens, repairs, |parser| {
            parser.parse_recovering(&Landmarks::of_statements(&statements), |p| {
                machine.read = Some(Vec::new());
                machine.start(p, start)
            })
        });
        let read = machine.read.take().unwrap_or_default();
        let tokens = Vec::from_iter(read.iter().map(|&(token, span, _)| (token, span)));
        let missing = Vec::from_iter((0..read.len()).filter(|&index| read[index].2));
        recovered.map(|root| {
            let has_empty = tokens.iter().any(|(_, span)| span.is_empty());
            let overrules = !grammar.semantics.conditions.is_empty();
            let padded =
                has_empty.then(|| self.parse_padded(start, source, &tokens, overrules)).flatten();
            let tree = padded
                .unwrap_or_else(|| self.derivation(start, (&machine.forest, root), tokens.clone()));
            Derivation { tokens, missing, ..tree }.with_texts(grammar)
        })
    }

    fn repairs(&self, start: RuleId) -> Option<(RuleId, &[(TokenId, String)])> {
        Some((start, self.examples.as_deref()?))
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
        let root = self.with_parser(source, &tokens, self.repairs(start), |parser| {
            parser.parse(|p| machine.start(p, start))
        });
        let tree = root.map(|root| self.derivation(start, (&machine.forest, root), tokens));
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
        let fail = |p: &mut Parser<'_, '_>| {
            Err::<std::convert::Infallible, _>(p.unexpected(&kinds(expected)))
        };
        let Err(error) = self
            .with_parser(source, &tokens[..tokens.len().min(1)], None, |parser| parser.parse(fail));
        error
    }

    fn with_parser<T>(
        &self,
        source: &str,
        tokens: &[(TokenId, Span)],
        repairs: Option<(RuleId, &[(TokenId, String)])>,
        run: impl FnOnce(Parser<'_, '_>) -> T,
    ) -> T {
        let Analysis { grammar, wording, .. } = self.analysis;
        let names: Vec<&str> = grammar.tokens.iter().map(|token| token.name.as_str()).collect();
        let words = self.analysis.words();
        let wide = |tokens: &TokenSet| kinds(&wording.widen(tokens.clone()));
        let phrases = words.phrases.iter().map(|it| (it.words.as_str(), wide(&it.tokens)));
        let groups = words.groups.iter().map(|it| (it, wide(&it.tokens), wide(&it.after)));
        let (phrases, groups) = (Vec::from_iter(phrases), Vec::from_iter(groups));
        let groups = Vec::from_iter(groups.iter().map(|it| (&*it.0.words, &*it.1, &*it.2)));
        let rules = Vec::from_iter(words.rules.iter().map(String::as_str));
        let operators = kinds(&words.operators);
        let words = Vec::from_iter(words.tokens.iter().map(|it| (Kind(it.0), it.1.as_str())));
        let lists: [Vec<(Kind, Vec<Kind>)>; 3] = [&wording.reserved, &wording.soft, &wording.alike]
            .map(|lists| lists.iter().map(|(word, others)| (Kind(*word), kinds(others))).collect());
        let (phrases, [reserved, soft, alike]) =
            (borrowed(&phrases), lists.each_ref().map(|it| borrowed(it)));
        let line_end =
            Vec::from_iter(grammar.lexical.lines.line_end.as_ref().map(|it| Kind(it.token)));
        let indent: Vec<Kind> =
            grammar.lexical.lines.layout().into_iter().flatten().map(Kind).collect();
        let vocabulary = Vocabulary::new(&names).phrases(&phrases).reserved(&reserved).soft(&soft);
        let vocabulary = vocabulary.words(&words).groups(&groups).operators(&operators);
        let vocabulary = vocabulary.alike(&alike).line_end(&line_end).indent(&indent);

        let all = Vec::from_iter((0..names.len()).map(|index| Kind(TokenId::new(index))));
        let examples = repairs.iter().flat_map(|(_, examples)| *examples);
        let examples = Vec::from_iter(examples.map(|(token, text)| (Kind(*token), text.as_str())));
        let openers = kinds(&self.analysis.context.openers);
        let vocabulary = vocabulary.kinds(&all).examples(&examples).rules(&rules);
        let vocabulary = repairs.iter().fold(vocabulary, |vocabulary, (start, _)| {
            vocabulary.network(self.analysis.network(), start.index() as u32, &openers)
        });
        let none = Tables::default();
        let known = if repairs.is_some() { self.analysis.mistakes() } else { &none };
        let messages = Vec::from_iter(known.messages.iter().map(String::as_str));
        let literals = Vec::from_iter(known.literals.iter().map(|it| (it.0.as_str(), it.1)));
        let patterns = Vec::from_iter(known.patterns.iter().map(Vec::as_slice));
        let vocabulary = vocabulary.mistakes(&known.network, &messages);
        let vocabulary = vocabulary.mistaken_literals(&literals).mistaken_patterns(&patterns);
        let lexer = |text: &str, offset: usize| {
            let next = Tokens::new(&self.analysis.lexer, text).next_from(offset);
            let (token, span) = next.unwrap_or((TokenId::END, Span::empty(text.len())));
            (token.index(), span)
        };

        let tokens = tokens.iter().map(|&(token, span)| (Kind(token), span));
        let brackets = self.predictions.iter().flat_map(|it| &it.brackets);
        let brackets = Vec::from_iter(brackets.map(|&(open, close)| (Kind(open), Kind(close))));
        let conditions = RuntimeCondition::all(self.analysis);
        let conditions = Vec::from_iter(conditions.iter().map(RuntimeCondition::borrowed));
        let semantics = Semantics::new(&conditions).lookaheads(&self.analysis.lookaheads.network);
        let acts = !grammar.semantics.actions.is_empty();
        let semantics =
            if acts { semantics.with_actions().replay_before_actions() } else { semantics };
        let arena = Arena::new();
        let parser = Parser::with_hooks(&arena, source, Calls(self.hooks)).with_tokens(tokens);
        let parser = parser.with_vocabulary(&vocabulary);
        let parser = parser.with_semantics((!grammar.semantics.is_empty()).then_some(&semantics));
        let parser = parser.with_network(&self.analysis.plan.network, &self.cache);
        let parser = parser.with_brackets(&brackets);
        let parser = self.max_depth.into_iter().fold(parser, Parser::with_max_depth);
        match repairs {
            Some((start, _)) => self.with_line_rules(|rules| {
                run(parser.with_start(start.index() as u32).with_lexer(&rules, &lexer))
            }),
            None => run(parser),
        }
    }
}
