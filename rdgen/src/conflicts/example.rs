//! The input that a warning shows. Each is tried on the parser and the grammar first.

use rdgen_runtime::Span;

use super::contrast::contrast;
use super::search::{Search, Sentence};
use crate::analysis::Analysis;
use crate::grammar::{RuleId, TokenId};
use crate::interpret::Interpreter;
use crate::interpret::derivation::Derivation;
use crate::interpret::earley::{Earley, Outcome};
use crate::plan::conflict::{Cause, Conflict};
use crate::plan::lookahead::Lookahead;

/// The candidates that the search may make for one conflict, and the sentences that it may try.
const CANDIDATES: usize = 3000;
const TRIALS: usize = 150;
const EARLEY_STEPS: usize = 200_000;
/// Later conflicts get a tenth of that.
const THOROUGH_SEARCHES: usize = 12;
/// In a tree that prints longer than this, a reader cannot find the difference.
const LONG_TREE: usize = 160;

pub enum Example {
    Ambiguous {
        input: String,
        trees: [String; 2],
        /// Whether they are shown only where they differ.
        are_cut: bool,
    },
    /// The grammar derives it, and the parser rejects it.
    Lost(String),
    /// Both sides can go on after this.
    Prefix(String),
}

pub struct Examples<'e, 'g> {
    analysis: &'e Analysis,
    search: Search<'e, 'g>,
    earley: Earley,
    searches: usize,
}

impl<'e, 'g> Examples<'e, 'g> {
    pub fn new(analysis: &'e Analysis, look: &'e Lookahead<'g>) -> Self {
        let earley = Earley::new(&analysis.grammar, analysis.lexer.identifiers());
        Self { analysis, search: Search::new(analysis, look), earley, searches: 0 }
    }

    /// An ambiguous input and a lost sentence, or else a prefix; as far as they can be found.
    pub fn find(&mut self, conflict: &Conflict) -> Vec<Example> {
        self.searches += 1;
        let thrift = if self.searches > THOROUGH_SEARCHES { 10 } else { 1 };
        let limited = |check: fn(&Self, RuleId, &Sentence) -> Option<Example>| {
            let (examples, mut trials) = (&*self, 0..TRIALS / thrift);
            move |start: RuleId, sentence: &Sentence| {
                trials.next().map_or(Some(None), |_| check(examples, start, sentence).map(Some))
            }
        };
        let ambiguous = self
            .search
            .ambiguous(conflict, CANDIDATES / thrift, limited(Self::ambiguous))
            .flatten();
        if !conflict.cause.may_lose_sentences() || conflict.cause == Cause::Undeclared {
            return Vec::from_iter(ambiguous);
        }
        // An ambiguity explains the conflict already, so a lost sentence is worth less search.
        let candidates = CANDIDATES / if ambiguous.is_some() { 10 * thrift } else { thrift };
        let lost = self.search.derivable(conflict, candidates, limited(Self::lost)).flatten();
        let examples: Vec<Example> = ambiguous.into_iter().chain(lost).collect();
        if examples.is_empty() { Vec::from_iter(self.prefix(conflict)) } else { examples }
    }

    fn ambiguous(&self, start: RuleId, sentence: &Sentence) -> Option<Example> {
        let (input, tokens) = self.spell(sentence);
        let Outcome::Accepted { tree, other: Some(other) } =
            self.earley.parse(start, &tokens, EARLEY_STEPS)
        else {
            return None;
        };
        let print = |tree: &Derivation| tree.sexp(&self.analysis.grammar, &input);
        let whole = [&tree, &other].map(print);
        let are_cut = whole.iter().any(|text| text.len() > LONG_TREE);
        let trees = if are_cut { contrast(&tree, &other).each_ref().map(print) } else { whole };
        Some(Example::Ambiguous { input, trees, are_cut })
    }

    fn lost(&self, start: RuleId, sentence: &Sentence) -> Option<Example> {
        let (input, tokens) = self.spell(sentence);
        let is_lost = Interpreter::new(self.analysis)
            .accepts_tokens(start, &input, &tokens)
            .is_err()
            && matches!(self.earley.parse(start, &tokens, EARLEY_STEPS), Outcome::Accepted { .. });
        is_lost.then_some(Example::Lost(input))
    }

    fn prefix(&self, conflict: &Conflict) -> Option<Example> {
        let mut sentence = self.search.prefix(conflict)?;
        sentence.push(conflict.tokens.iter().find(|&token| token != TokenId::END)?);
        let (input, tokens) = self.spell(&sentence);
        let is_viable = |&start: &RuleId| match self.earley.parse(start, &tokens, EARLEY_STEPS) {
            Outcome::Accepted { .. } => true,
            Outcome::Rejected { at, .. } => at == tokens.len(),
            Outcome::OutOfBudget => false,
        };
        self.analysis.grammar.starts.iter().any(is_viable).then_some(Example::Prefix(input))
    }

    /// `sentence` as text, with names for its tokens if the lexer is the user's own.
    fn spell(&self, sentence: &Sentence) -> (String, Vec<(TokenId, Span)>) {
        let Analysis { grammar, lexer, .. } = self.analysis;
        if let Some(text) = lexer.spell(sentence) {
            let tokens = lexer.tokenize(&text);
            return (text, tokens);
        }
        let (mut text, mut tokens) = (String::new(), Vec::new());
        for &token in sentence {
            let definition = &grammar.tokens[token];
            let word = definition.literal().map_or(&definition.name, |literal| &literal.text);
            text += if text.is_empty() { "" } else { " " };
            tokens.push((token, Span::new(text.len(), text.len() + word.len())));
            text += word;
        }
        (text, tokens)
    }
}
