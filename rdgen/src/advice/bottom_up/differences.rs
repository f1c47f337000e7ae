//! Searches for sentences that the parser treats otherwise than the LR parser.

use std::collections::{BTreeMap, HashSet};

use rdgen_runtime::Span;

use crate::analysis::Analysis;
use crate::grammar::{Grammar, RuleId, TokenId, TokenSet};
use crate::interpret::Interpreter;
use crate::interpret::derivation::{Derivation, Event};
use crate::lr::{LrParser, Run, StateId, Step, Verdict};

/// The sentences of one search, and their number times the size of the grammar.
const SENTENCES: usize = 3_000;
const SEARCH_SIZE: usize = 2_000_000;
/// How many choices in each part of a sentence need not be the shortest.
const LIBERTY: usize = 6;

pub struct Difference {
    pub sentence: Vec<TokenId>,
    pub is_forbidden: bool,
    /// From the bottom up: the states in which they part, and the alternative that one ends there.
    pub states: Vec<StateId>,
    pub alternative: Option<(RuleId, usize)>,
    /// From the top down: the first rule in which they differ, with the LR parser's alternative and
    /// the other.
    pub choice: Option<(RuleId, [usize; 2])>,
}

/// The shortest that it finds of each kind, by way of the `suspects`.
pub fn find(
    parser: &LrParser,
    analysis: &Analysis,
    suspects: &BTreeMap<StateId, TokenSet>,
) -> Vec<Difference> {
    let suspects =
        Vec::from_iter(suspects.iter().map(|(&state, it)| (state, Vec::from_iter(it.iter()))));
    let (grammar, interpreter) = (&analysis.grammar, Interpreter::without_helpers(analysis));
    let count = SENTENCES.min(SEARCH_SIZE / (grammar.rules.len() + grammar.tokens.len()));
    let (mut sentences, mut seen, mut found) = (None, HashSet::new(), Vec::new());
    for (attempt, (state, tokens)) in suspects.iter().cycle().take(5 * count).enumerate() {
        let (sentences, liberty) =
            (sentences.get_or_insert_with(|| parser.sentences()), attempt / suspects.len() / 2);
        let Some((start, sentence)) = sentences.through(*state, tokens, liberty.min(LIBERTY))
        else {
            continue;
        };
        let run = parser.run(start, &sentence);
        if seen.len() == count {
            break;
        } else if matches!(run.verdict, Verdict::Accepted | Verdict::Forbidden)
            && seen.insert((start, sentence.clone()))
        {
            let spans =
                sentence.iter().enumerate().map(|(at, &token)| (token, Span::new(at, at + 1)));
            let own = interpreter.parse_tokens(
                grammar.starts[start],
                &"x".repeat(sentence.len()),
                spans.collect(),
            );
            found.extend(Difference::new(
                grammar,
                sentence,
                &run,
                own.ok().map(|tree| postorder(&tree)),
            ));
        }
    }
    found.sort_by_key(|it| (it.alternative, it.states.clone(), it.choice, it.sentence.len()));
    found.dedup_by_key(|it| (it.alternative, it.states.clone(), it.choice));
    found
}

impl Difference {
    fn new(
        grammar: &Grammar,
        sentence: Vec<TokenId>,
        run: &Run,
        own: Option<Vec<Step>>,
    ) -> Option<Self> {
        let is_forbidden = run.verdict == Verdict::Forbidden;
        if own.as_ref() == Some(&run.steps).filter(|_| !is_forbidden) {
            return None;
        }
        let own = own.unwrap_or_default();
        let place = own.iter().zip(&run.steps).take_while(|(own, it)| own == it).count();
        let states = run.conflicts.iter().filter(|it| it.0 == place).map(|it| it.1).collect();
        let alternative = [&run.steps, &own].into_iter().find_map(|it| *it.get(place)?);
        let mut pairs = preorder(grammar, &run.steps).into_iter().zip(preorder(grammar, &own));
        let choice = pairs.find(|(wanted, taken)| wanted != taken).filter(|_| !is_forbidden);
        let choice = choice.map(|(wanted, taken)| (wanted.0, [wanted.1, taken.1]));
        Some(Self { sentence, is_forbidden, states, alternative, choice })
    }
}

/// The alternatives of the tree that `steps` build, from the top down.
fn preorder(grammar: &Grammar, steps: &[Step]) -> Vec<(RuleId, usize)> {
    let mut stack: Vec<Vec<(RuleId, usize)>> = Vec::new();
    for step in steps {
        let length =
            step.map_or(0, |(rule, index)| grammar.rules[rule].alternatives[index].terms.len());
        let children = stack.split_off(stack.len().saturating_sub(length));
        stack.push(step.iter().copied().chain(children.concat()).collect());
    }
    stack.concat()
}

/// The steps in which an LR parser builds `tree`.
fn postorder(tree: &Derivation) -> Vec<Step> {
    let mut open = Vec::new();
    let step = |event: &Event| match *event {
        Event::Enter { rule, alternative } => {
            open.push((rule, alternative as usize));
            None
        }
        Event::Token(_) => Some(None),
        Event::Exit => Some(open.pop()),
    };
    tree.events.iter().filter_map(step).collect()
}
