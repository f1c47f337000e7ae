//! The inputs that messages show. Each is tried on the parser or the grammar first.

use std::cell::{Cell, OnceCell};
use std::collections::BTreeSet;

use rdgen_runtime::Span;

use super::contrast::{contrast, differing_alternatives, without_chains};
use super::search::{Search, Sentence};
use crate::analysis::Analysis;
use crate::grammar::{RuleId, TokenId};
use crate::interpret::Interpreter;
use crate::interpret::derivation::Derivation;
use crate::interpret::earley::{Earley, Outcome};
use crate::json::steers_terminal;
use crate::plan::conflict::Conflict;

const EARLEY_STEPS: usize = 200_000;
/// The steps of the search for a sentence that a directive gives up at one conflict.
const LOSS_STEPS: usize = 10_000;
/// In a tree that prints longer than this, a reader cannot find the difference.
const LONG_TREE: usize = 160;

pub struct Ambiguity {
    pub input: String,
    pub trees: [String; 2],
    /// Whether they are shown only where they differ.
    pub are_cut: bool,
    /// Whether the parser was seen to give the first.
    pub is_first_taken: bool,
    /// The rule and alternative of each node that only one of the trees has.
    pub alternatives: BTreeSet<(RuleId, u32)>,
}

pub struct Examples<'a> {
    pub analysis: &'a Analysis,
    pub(super) interpreter: Interpreter<'a>,
    search: OnceCell<Search<'a>>,
    earley: OnceCell<Earley>,
    steps: Cell<usize>,
}

/// A sentence, written out.
pub(super) struct Sample {
    pub text: String,
    tokens: Vec<(TokenId, Span)>,
    /// False if tokens stand by their names, since the lexer is the user's own.
    is_input: bool,
}

impl Sample {
    pub fn is_accepted(&self, interpreter: &Interpreter<'_>, start: RuleId) -> bool {
        match self.is_input {
            true => interpreter.accepts(start, &self.text).is_ok(),
            false => interpreter.accepts_tokens(start, &self.text, &self.tokens).is_ok(),
        }
    }
}

impl<'a> Examples<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        let (search, earley, steps) = Default::default();
        Self {
            analysis,
            interpreter: Interpreter::without_helpers(analysis),
            search,
            earley,
            steps,
        }
    }

    /// The steps that all searches have taken.
    pub fn steps(&self) -> usize {
        self.steps.get()
    }

    pub(super) fn search(&self) -> &Search<'a> {
        self.search.get_or_init(|| Search::new(self.analysis))
    }

    fn spending<T>(&self, steps: usize, search: impl FnOnce(&mut usize) -> T) -> T {
        let mut left = steps;
        let found = search(&mut left);
        self.steps.set(self.steps() + steps - left);
        found
    }

    /// An input that both sides of `conflict` can read, with its trees.
    pub(super) fn ambiguity(&self, conflict: &Conflict, steps: usize) -> Option<Ambiguity> {
        // Of a sentence with many trees, the two at hand may differ somewhere else.
        let (sides, beside_the_point) = (self.sides(conflict), OnceCell::new());
        let check = |start: RuleId, sentence: &Sentence| {
            let found = self.two_trees(start, sentence)?;
            if sides.iter().all(|side| side.is_empty() || !side.is_disjoint(&found.alternatives)) {
                return Some(found);
            }
            _ = beside_the_point.set(found);
            None
        };
        let found = self.spending(steps, |left| self.search().ambiguous(conflict, left, check));
        found.or(beside_the_point.into_inner())
    }

    /// For each side of `conflict`, the alternatives that only it builds.
    fn sides(&self, conflict: &Conflict) -> [BTreeSet<(RuleId, u32)>; 2] {
        let [one, other] = [&conflict.preferred, &conflict.others].map(|side| {
            let nodes = side.iter().flat_map(|reading| &reading.builds);
            BTreeSet::from_iter(nodes.filter_map(|node| {
                Some((self.analysis.tree.rule_of(node.of)?, node.variant as u32))
            }))
        });
        [&one - &other, &other - &one]
    }

    /// A sentence through one of `conflicts` that the parser of `before` accepts, and that of
    /// `after` does not. The two differ from this grammar only in their directives.
    pub fn lost(
        &self,
        conflicts: &[&Conflict],
        before: &Analysis,
        after: &Analysis,
    ) -> Option<String> {
        const SEARCHED: usize = 4;
        let [before, after] = [before, after].map(Interpreter::without_helpers);
        let check = |start: RuleId, sentence: &Sentence| {
            let sample = self.spell(sentence);
            (!sample.is_accepted(&after, start) && sample.is_accepted(&before, start))
                .then_some(sample.text)
        };
        conflicts.iter().take(SEARCHED).find_map(|conflict| {
            self.spending(LOSS_STEPS, |left| self.search().derivable(conflict, left, check))
        })
    }

    /// The start of a sentence, after which both sides of `conflict` are still possible.
    pub(super) fn prefix(&self, conflict: &Conflict) -> Option<String> {
        let mut sentence = self.search().prefix(conflict)?;
        sentence.push(conflict.tokens.iter().find(|&token| token != TokenId::END)?);
        let sample = self.spell(&sentence);
        let is_viable = |&start: &RuleId| match self.exactly(start, &sample) {
            Outcome::Accepted { .. } => true,
            Outcome::Rejected { at, .. } => at == sample.tokens.len(),
            Outcome::OutOfBudget => false,
        };
        self.analysis.grammar.starts.iter().any(is_viable).then_some(sample.text)
    }

    fn two_trees(&self, start: RuleId, sentence: &Sentence) -> Option<Ambiguity> {
        let sample = self.spell(sentence);
        let Outcome::Accepted { tree, other: Some(other) } = self.exactly(start, &sample) else {
            return None;
        };
        let grammar = &self.analysis.grammar;
        let [tree, other] = [tree, other].map(|tree| tree.with_texts(grammar));
        let print = |tree: &Derivation| tree.sexp(grammar, &sample.text);
        let [taken, rival] = if sample.is_input {
            let taken = self.interpreter.parse(start, &sample.text).ok()?;
            let rival = if print(&tree) == print(&taken) { other } else { tree };
            [taken, rival]
        } else {
            [tree, other]
        };
        let whole = [&taken, &rival].map(print);
        if whole[0] == whole[1] {
            return None;
        }
        let are_cut = whole.iter().any(|text| text.len() > LONG_TREE);
        let cut = || {
            let trees = contrast(&taken, &rival);
            let short = trees.each_ref().map(|tree| print(&without_chains(tree)));
            if short[0] == short[1] { trees.each_ref().map(print) } else { short }
        };
        Some(Ambiguity {
            trees: if are_cut { cut() } else { whole },
            are_cut,
            is_first_taken: sample.is_input,
            alternatives: differing_alternatives(&taken, &rival),
            input: sample.text,
        })
    }

    pub(super) fn exactly(&self, start: RuleId, sample: &Sample) -> Outcome {
        let Analysis { grammar, lexer, .. } = self.analysis;
        let earley = self.earley.get_or_init(|| Earley::new(grammar, lexer.identifiers()));
        earley.parse(start, &sample.tokens, EARLEY_STEPS)
    }

    pub(super) fn spell(&self, sentence: &Sentence) -> Sample {
        let Analysis { grammar, lexer, context, .. } = self.analysis;
        if let Some((text, tokens)) = context.spell_with_spans(grammar, lexer, sentence) {
            return Sample { text, tokens, is_input: true };
        }
        let (mut text, mut tokens) = (String::new(), Vec::new());
        for &token in sentence {
            let definition = &grammar.tokens[token];
            let word = definition.literal().map_or(&definition.name, |literal| &literal.text);
            text += if text.is_empty() { "" } else { " " };
            tokens.push((token, Span::new(text.len(), text.len() + word.len())));
            text += word;
        }
        Sample { text, tokens, is_input: false }
    }
}

pub fn quoted(input: &str) -> String {
    if input.is_empty() {
        return "the empty input".to_owned();
    }
    let shown = |character: char| match steers_terminal(character) {
        true => character.escape_default().to_string(),
        false => character.to_string(),
    };
    format!("`{}`", input.chars().map(shown).collect::<String>())
}
