//! The inputs that messages show. Each is tried on the parser or the grammar first.

use std::cell::{Cell, OnceCell};
use std::collections::BTreeSet;

use rdgen_runtime::Span;

use super::contrast::{contrast, differing_nodes, without_chains};
use super::search::{Offer, Search, Sentence};
use crate::analysis::Analysis;
use crate::context::respelled;
use crate::grammar::{Requirement, RuleId, TokenId, TokenSet};
use crate::interpret::Interpreter;
use crate::interpret::derivation::Derivation;
use crate::interpret::earley::{Earley, Outcome};
use crate::interpret::guesses::Guesses;
use crate::json::steers_terminal;
use crate::plan::conflict::Conflict;

const EARLEY_STEPS: usize = 200_000;
/// The steps of the search for a sentence that a directive gives up at one conflict.
const LOSS_STEPS: usize = 10_000;
/// In a tree that prints longer than this, a reader cannot find the difference.
const LONG_TREE: usize = 160;
/// What it costs to try a sentence again, with other answers of hooks or other spellings.
const STEPS_PER_RETRY: usize = 4;
/// How many of the tokens that a `%same` compares are spelled in two ways.
const RESPELLED: usize = 4;

pub struct Ambiguity {
    pub input: String,
    pub trees: [String; 2],
    /// Whether they are shown only where they differ.
    pub are_cut: bool,
    /// Whether the parser was seen to give the first.
    pub is_first_taken: bool,
    /// The rule and alternative of each node that only one of the trees has.
    pub alternatives: BTreeSet<(RuleId, u32)>,
    /// The first token of the first of those nodes.
    position: usize,
    /// Whether the input meets a condition anywhere.
    is_conditional: bool,
    /// What the hooks answer for it.
    pub answers: Vec<Requirement>,
}

pub struct Examples<'a> {
    pub analysis: &'a Analysis,
    pub(super) interpreter: Interpreter<'a>,
    search: OnceCell<Search<'a>>,
    earley: OnceCell<Earley>,
    compared: OnceCell<TokenSet>,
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
    pub fn is_accepted(&self, parser: &Interpreter<'_>, start: RuleId, hooks: &Guesses) -> bool {
        parser.guessing(hooks, |parser| match self.is_input {
            true => parser.accepts(start, &self.text).is_ok(),
            false => parser.accepts_tokens(start, &self.text, &self.tokens).is_ok(),
        })
    }
}

impl<'a> Examples<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        let (search, earley, compared, steps) = Default::default();
        Self {
            analysis,
            interpreter: Interpreter::without_helpers(analysis),
            search,
            earley,
            compared,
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
        let check = |offer: &Offer| {
            let found =
                self.in_some_spelling(offer, |sample| self.two_trees(offer.start, sample))?;
            let is_own =
                sides.iter().all(|side| side.is_empty() || !side.is_disjoint(&found.alternatives));
            if found.is_conditional {
                return (is_own && self.may_be_of(conflict, offer, &found)).then_some(found);
            } else if is_own {
                return Some(found);
            }
            _ = beside_the_point.set(found);
            None
        };
        let found = self.spending(steps, |left| self.search().ambiguous(conflict, left, check));
        found.or(beside_the_point.into_inner())
    }

    /// Where conditions settle a conflict, the search goes on to longer sentences. Those may have
    /// two trees further on, or two that precedence chooses between.
    fn may_be_of(&self, conflict: &Conflict, offer: &Offer, found: &Ambiguity) -> bool {
        let has_levels = |rule: RuleId| self.analysis.plan.rules[rule].operators().is_some();
        found.position <= offer.position
            && (has_levels(conflict.rule) || found.alternatives.iter().any(|it| !has_levels(it.0)))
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
        let check = |offer: &Offer| {
            self.in_some_spelling(offer, |sample| {
                let guesses = Guesses::default();
                let is_accepted = |parser| sample.is_accepted(parser, offer.start, &guesses);
                let is_lost = || !is_accepted(&after) && is_accepted(&before);
                guesses.find(|| is_lost().then(|| sample.text.clone()))
            })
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
        let is_viable = |&start: &RuleId| {
            let guesses = Guesses::default();
            let is_viable = || match self.exactly(start, &sample, &guesses).0 {
                Outcome::Accepted { .. } => true,
                Outcome::Rejected { at, .. } => at == sample.tokens.len(),
                Outcome::OutOfBudget => false,
            };
            guesses.find(|| is_viable().then_some(())).is_some()
        };
        self.analysis.grammar.starts.iter().any(is_viable).then_some(sample.text)
    }

    /// The parser's tree of `sample`, and another that it gives for no answers of the hooks.
    fn two_trees(&self, start: RuleId, sample: &Sample) -> Option<Ambiguity> {
        let (grammar, guesses) = (&self.analysis.grammar, Guesses::default());
        let print = |tree: &Derivation| tree.sexp(grammar, &sample.text);
        let (mut given, mut contests) = (BTreeSet::new(), Vec::new());
        guesses.find(|| {
            let (outcome, is_conditional) = self.exactly(start, sample, &guesses);
            let Outcome::Accepted { tree, other } = outcome else { return None::<()> };
            let (tree, answers) = (tree.with_texts(grammar), guesses.given());
            let Some(other) = other.map(|other| other.with_texts(grammar)) else {
                given.insert(print(&tree));
                return None;
            };
            let taken = self.interpreter.guessing(&guesses, |parser| match sample.is_input {
                true => parser.parse(start, &sample.text).ok(),
                false if is_conditional => {
                    parser.parse_tokens(start, &sample.text, sample.tokens.clone()).ok()
                }
                false => Some(tree.clone()),
            })?;
            given.insert(print(&taken));
            let contest = |rival| ([taken.clone(), rival], is_conditional, answers.clone());
            contests.extend([tree, other].map(contest));
            None
        });
        self.retried(guesses.attempts() - 1);
        contests
            .retain(|([_, rival], ..)| guesses.are_exhausted() && !given.contains(&print(rival)));
        if guesses.attempts() > 1 {
            // Some also differ where a hook decides.
            contests.sort_by_cached_key(|([taken, rival], ..)| differing_nodes(taken, rival).len());
        }
        let ([taken, rival], is_conditional, answers) = contests.into_iter().next()?;
        let differing = differing_nodes(&taken, &rival);
        let whole = [&taken, &rival].map(print);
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
            alternatives: differing.iter().map(|&(alternative, _)| alternative).collect(),
            position: differing.iter().map(|&(_, first)| first).min().unwrap_or(0),
            is_conditional,
            answers,
            input: sample.text.clone(),
        })
    }

    fn retried(&self, times: usize) {
        self.steps.set(self.steps() + STEPS_PER_RETRY * times);
    }

    /// It also says whether a condition was tested.
    pub(super) fn exactly(
        &self,
        start: RuleId,
        sample: &Sample,
        hooks: &Guesses,
    ) -> (Outcome, bool) {
        let Analysis { grammar, lexer, .. } = self.analysis;
        let earley = self.earley.get_or_init(|| Earley::new(grammar, lexer.identifiers()));
        earley.parse_with(start, (&sample.text, &sample.tokens), hooks, EARLEY_STEPS)
    }

    /// Tokens of one kind are spelled alike at first, which a `%same` may be against.
    fn in_some_spelling<T>(&self, offer: &Offer, find: impl Fn(&Sample) -> Option<T>) -> Option<T> {
        let (Analysis { grammar, lexer, .. }, plain) = (self.analysis, self.spell(&offer.sentence));
        find(&plain).or_else(|| {
            let compared = self.compared.get_or_init(|| grammar.compared_tokens());
            let other_text = |(index, &(token, span)): (usize, &(TokenId, Span))| {
                let token = Some(grammar.plain_kind(token)).filter(|&it| compared.contains(it))?;
                let mut texts =
                    (1..8).filter_map(|it| lexer.spell_token(token, &mut |all| it % all));
                Some((index, texts.find(|text| *text != plain.text[span.range()])?))
            };
            let others = plain.tokens.iter().enumerate().filter_map(other_text);
            let others = Vec::from_iter(others.skip(1).take(RESPELLED));
            (1..1_usize << others.len()).find_map(|chosen| {
                let changes = others.iter().enumerate().filter(|(bit, _)| chosen >> bit & 1 == 1);
                let changes = changes.map(|(_, change)| change.clone()).collect();
                let (text, tokens) = respelled(&plain.text, &plain.tokens, &changes);
                self.retried(1);
                let is_read =
                    !plain.is_input || self.interpreter.tokenize(offer.start, &text) == tokens;
                is_read.then(|| find(&Sample { text, tokens, ..plain }))?
            })
        })
    }

    /// An input with these tokens, or else their names.
    pub fn text_of(&self, sentence: &[TokenId]) -> String {
        self.spell(&sentence.to_vec()).text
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
