//! How a parser decides, for `rdgen check`: a count by means, and a note for each decision that
//! can reach the recogniser.

use std::collections::{BTreeMap, HashMap};

use super::sample::Sampler;
use super::{asks_condition, counted};
use crate::analysis::Analysis;
use crate::conflicts::{directive_name, quoted};
use crate::diagnostic::Diagnostic;
use crate::grammar::{RuleId, TokenId};
use crate::interpret::Interpreter;
use crate::interpret::trace::Action;
use crate::plan::program::{End, Question};
use crate::predict::automaton::{Means, Target};

/// How many random sentences are tried, and how many tokens they have beyond the shortest.
const SENTENCES: usize = 1500;
const SPARE_TOKENS: usize = 30;
/// How many of those that come to a decision are changed, to see if that leaves it open.
const CHANGED: usize = 6;
const MAX_STEPS: usize = 100_000;

/// The rule and the question of each hard decision that a start rule comes to, by its state.
fn questions(analysis: &Analysis) -> BTreeMap<u32, (RuleId, &Question)> {
    let mut questions = BTreeMap::new();
    for (rule, plan) in
        analysis.grammar.rule_ids().zip(&analysis.plan.rules).filter(|it| it.1.is_called)
    {
        plan.body.walk(&mut |block| {
            questions.extend(block.end.questions().map(|it| (it.state, (rule, it))));
        });
    }
    questions
}

/// `12 decisions: 9 by the next token, …`.
pub fn summary(analysis: &Analysis) -> String {
    const WORDS: [&str; 5] = [
        "by the next token",
        "by a few tokens",
        "by a helper",
        "by a helper or else the recogniser",
        "by a condition",
    ];
    let mut counts = [0; WORDS.len()];
    for plan in analysis.plan.rules.iter().filter(|plan| plan.is_called) {
        plan.body.walk(&mut |block| {
            let End::Choose { arms, .. } = &block.end else { return };
            let means =
                block.end.questions().map(|question| analysis.predictions().of(question).means);
            let hard =
                means.map(|means| 1 + means as usize).inspect(|&index| counts[index] += 1).count();
            let is_deep = arms.iter().any(|arm| arm.guard.depth() > 1);
            let is_conditional = arms.iter().any(asks_condition);
            counts[if is_conditional { 4 } else { usize::from(is_deep) }] += usize::from(hard == 0);
        });
    }
    let parts = counts.iter().zip(WORDS).filter(|(count, _)| **count > 0);
    let parts = Vec::from_iter(parts.map(|(count, words)| format!("{count} {words}")));
    let colon = if parts.is_empty() { "" } else { ": " };
    format!("{}{colon}{}", counted(counts.iter().sum(), "decision"), parts.join(", "))
}

pub fn notes(analysis: &Analysis) -> Vec<Diagnostic> {
    let (grammar, predictions) = (&analysis.grammar, analysis.predictions());
    let mut open = questions(analysis);
    open.retain(|_, (_, question)| predictions.of(question).means == Means::Recogniser);
    if open.is_empty() {
        return Vec::new();
    }
    let inputs = Search::new(analysis).inputs(&open);
    let greedy = Vec::from_iter(open.values().filter(|it| may_end(it.1)).map(|it| it.0));
    let after = (!greedy.is_empty()).then(|| analysis.with_greedy(&greedy)).flatten();
    let note = |&(rule, question): &(RuleId, &Question)| {
        let prediction = predictions.of(question);
        let (name, helper) =
            (&grammar.rules[rule].name, prediction.name.as_deref().unwrap_or_default());
        let note = Diagnostic::note(format!("a decision of `{name}` can reach the recogniser"))
            .with_label(grammar.rules[rule].at, format!("`{helper}` makes it"))
            .with_note(predictions.headline(grammar, question));
        let mut examples = prediction.helper.automata().flat_map(|automaton| &automaton.examples);
        let note = note.with_note(
            match (inputs.get(&question.state), examples.find(|it| it.end == Target::Open)) {
                (Some(Input { text, is_sentence: true }), _) => {
                    format!("the input {} does", quoted(text))
                }
                (Some(Input { text, .. }), _) => {
                    format!("an input that begins {} does", quoted(text))
                }
                (None, Some(example)) => {
                    format!("it does at {}", predictions.show(grammar, example))
                }
                (None, None) => format!(
                    "for some callers, it does at {}",
                    grammar.show_choice_of(&question.tokens)
                ),
            },
        );
        let is_ended =
            |after: &Analysis| questions(after).values().all(|it| it.0 != rule || !may_end(it.1));
        note.with_help(match may_end(question) && after.as_ref().is_some_and(is_ended) {
            true => format!(
                "`%greedy {}` ends it: the parser then always reads on, and gives up the sentences that need it to stop",
                directive_name(grammar, rule)
            ),
            false => advice(question),
        })
    };
    open.values().map(note).collect()
}

/// Whether one of its readings is to read no further.
fn may_end(question: &Question) -> bool {
    question.reading.is_none() || question.rivals.contains(&None)
}

fn advice(question: &Question) -> String {
    let reading = question.name().unwrap_or("this part");
    match may_end(question) {
        true => format!(
            "to end it, close {reading} with a token of its own, or keep what follows from beginning like it"
        ),
        false => format!(
            "to end it, write what {reading} and the later alternatives begin with only once, and choose after that"
        ),
    }
}

/// A text for which the parser has been seen to call the recogniser.
struct Input {
    text: String,
    is_sentence: bool,
}

struct Search<'a> {
    analysis: &'a Analysis,
    interpreter: Interpreter<'a>,
    found: HashMap<u32, Input>,
    /// For each question, short sentences that come to it, each with the offset at which it does.
    reached: HashMap<u32, Vec<(String, usize)>>,
}

impl<'a> Search<'a> {
    fn new(analysis: &'a Analysis) -> Self {
        let (found, reached) = Default::default();
        Self { analysis, interpreter: Interpreter::new(analysis), found, reached }
    }

    /// Tries random sentences, and then those with the tokens at which a helper gives up.
    fn inputs(mut self, open: &BTreeMap<u32, (RuleId, &Question)>) -> HashMap<u32, Input> {
        let Analysis { grammar, sets, lexer, context, .. } = self.analysis;
        let start = grammar.starts[0];
        let sampler = Sampler::new(
            self.analysis,
            start,
            sets.shortest[start].saturating_add(SPARE_TOKENS),
            1,
        );
        sampler
            .take(SENTENCES.min(20 * grammar.rules.len()))
            .for_each(|sentence| self.run(&sentence));
        for (state, (_, question)) in open {
            let predictions = self.analysis.predictions();
            let examples = predictions.of(question).helper.automata().flat_map(|it| &it.examples);
            let ahead = Vec::from_iter(
                examples.filter(|it| it.end == Target::Open).map(|it| predictions.tokens_of(it)),
            );
            let mut sentences = self.reached.remove(state).unwrap_or_default();
            sentences.sort_by_key(|(text, offset)| (*offset, text.len()));
            for (sentence, offset) in sentences.iter().take(CHANGED) {
                let tokens = self.interpreter.tokenize(start, sentence);
                let (before, after) =
                    tokens.split_at(tokens.partition_point(|it| it.1.start() < *offset));
                let [before, after] =
                    [before, after].map(|it| Vec::<TokenId>::from_iter(it.iter().map(|it| it.0)));
                let tails = (0..=after.len()).map(|dropped| &after[dropped..]);
                for (ahead, tail) in
                    ahead.iter().flat_map(|ahead| tails.clone().map(move |tail| (ahead, tail)))
                {
                    if self.found.get(state).is_none_or(|input| !input.is_sentence)
                        && let Some(text) =
                            context.spell(grammar, lexer, &[&before[..], ahead, tail].concat())
                    {
                        self.run(&text);
                    }
                }
            }
        }
        self.found
    }

    fn run(&mut self, text: &str) {
        let start = self.analysis.grammar.starts[0];
        let run = |parser: &Interpreter<'_>| parser.trace(start, text, MAX_STEPS);
        let has_hooks = !self.analysis.grammar.semantics.hooks.is_empty();
        let accepting = |parser: &Interpreter<'_>| Some(run(parser)).filter(|it| it.1.is_ok());
        let accepted = has_hooks.then(|| self.interpreter.with_some_answers(accepting)).flatten();
        let (trace, tree) = accepted.unwrap_or_else(|| run(&self.interpreter));
        for step in trace.steps {
            let Action::Ask { state, is_open, seen, .. } = step.action else { continue };
            let is_sentence = tree.is_ok();
            let input = Input {
                text: text[..if is_sentence { text.len() } else { seen.end() }].to_owned(),
                is_sentence,
            };
            let rank = |input: &Input| (!input.is_sentence, input.text.len());
            if is_open && self.found.get(&state).is_none_or(|known| rank(&input) < rank(known)) {
                self.found.insert(state, input);
            } else if is_sentence && !self.found.contains_key(&state) {
                self.reached.entry(state).or_default().push((input.text, step.offset));
            }
        }
    }
}
