//! A compact tree is the plain one with the steps of docs/tree.md applied, and so is one with
//! `%inline`. The oracle works from the grammar and a plain derivation, and runs nothing of
//! `tree/`. Compiled parsers must print exactly the values that it has judged.

mod actual;
mod cases;
mod derived;
mod expected;
mod forms;
mod judge;
mod published;
mod rules;
mod terms;

use std::fmt::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use rdgen_tests::{Batch, RandomGrammar, layered_grammar};

use super::{Subject, assert_no_faults, on_two_threads, seeds};
use crate::analysis::Analysis;
use crate::grammar::{Alternative, Lexing, Repetition, RuleId, TermKind, TokenId};
use judge::Judge;

/// Writes random sentences as words, each with whether a space may stand before it.
struct Sampler<'a> {
    analysis: &'a Analysis,
    rng: Rng,
    words: Vec<(String, bool)>,
    /// How many more choices may be other than the shortest.
    budget: usize,
    is_glued: bool,
}

impl Sampler<'_> {
    fn rule(&mut self, rule: RuleId) {
        let Analysis { grammar, sets, .. } = self.analysis;
        if self.budget > 0 {
            self.budget -= 1;
            return self.choice(rule, &grammar.rules[rule].alternatives);
        }
        let mut shortest = Vec::new();
        sets.write_shortest(grammar, rule, &mut shortest);
        shortest.into_iter().for_each(|token| self.token(token));
    }

    fn token(&mut self, token: TokenId) {
        let definition = &self.analysis.grammar.tokens[token];
        let word = match (definition.literal(), &definition.characters()[..]) {
            (Some(literal), _) => literal.text.clone(),
            (_, &[(first, _), ..]) => first.to_string(),
            _ => String::new(),
        };
        self.words.push((word, !std::mem::take(&mut self.is_glued)));
    }

    fn choice(&mut self, rule: RuleId, choice: &[Alternative]) {
        let first = self.words.len();
        for term in &choice[self.rng.usize(..choice.len())].terms {
            self.is_glued |= self.analysis.grammar.is_tight(rule) && self.words.len() > first;
            match &term.kind {
                TermKind::Semantic(_) => unreachable!("these grammars have no conditions"),
                &TermKind::Token(token) => self.token(token),
                &TermKind::Rule(called) => self.rule(called),
                TermKind::Group(repetition, inner) => {
                    let counts: &[usize] = match repetition {
                        Repetition::Once => &[1],
                        Repetition::Optional => &[0, 1],
                        Repetition::ZeroOrMore => &[0, 0, 1, 2],
                        Repetition::OneOrMore => &[1, 1, 2],
                    };
                    (0..counts[self.rng.usize(..counts.len())])
                        .for_each(|_| self.choice(rule, inner));
                }
            }
        }
    }
}

/// Sentences, and every third one with a word deleted or copied.
fn inputs(analysis: &Analysis, seed: u64) -> Vec<String> {
    let rng = Rng::with_seed(seed);
    let mut sampler = Sampler { analysis, rng, words: Vec::new(), budget: 0, is_glued: false };
    let has_spaces = analysis.grammar.lexical.lexing != Lexing::Characters;
    // The grammars of few tokens are the most ambiguous, and the slowest.
    let longest = if analysis.grammar.token_ids().count() <= 3 { 7 } else { 30 };
    let input = |index: usize| {
        sampler.budget = 4 + index / 2;
        sampler.rule(analysis.grammar.starts[0]);
        let (mut words, rng) = (std::mem::take(&mut sampler.words), &mut sampler.rng);
        if index.is_multiple_of(3) && !words.is_empty() {
            let [at, other] = [(); 2].map(|()| rng.usize(..words.len()));
            let copied = words[other].clone();
            if rng.bool() { _ = words.remove(at) } else { words.insert(at, copied) }
        }
        let spaced = |(word, is_spaced): (String, bool)| match is_spaced && has_spaces {
            true => format!(" {word}"),
            false => word,
        };
        words.into_iter().take(longest).map(spaced).collect::<String>()
    };
    let mut inputs = Vec::from_iter((0..60).map(input));
    inputs.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
    inputs.dedup();
    inputs
}

/// The grammar with a compact tree, with some rules inlined, or both. Every fourth is one of the
/// small grammars with any kind of recursion.
fn shaped_grammars(seed: u64) -> [String; 2] {
    let (text, names) = if seed % 4 == 3 {
        // The long ones take the planner seconds.
        let mut grammars = (0..).map(|step| RandomGrammar::new(seed + (step << 32)));
        let grammar = grammars.find(|it| it.to_string().len() < 120).unwrap();
        let directives = if seed % 8 == 3 { grammar.directives(seed) } else { String::new() };
        let names = ["p", "q", "r"][..grammar.rules.len() - 1].iter().map(|it| it.to_string());
        (format!("{directives}{grammar}"), names.collect())
    } else {
        layered_grammar(seed)
    };
    let mut rng = Rng::with_seed(seed);
    let count = [0, 0, 0, 1, 1, 2][rng.usize(..6)];
    let inline: String =
        rng.choose_multiple(names, count).iter().map(|it| format!("%inline {it}\n")).collect();
    let shape = if inline.is_empty() || rng.bool() { "%tree compact\n" } else { "" };
    [format!("{shape}{inline}{text}"), format!("%tree compact\n{text}")]
}

/// A grammar that has passed, with what its parser must print for each input.
struct Judged {
    analysis: Analysis,
    outcomes: Vec<(String, String)>,
    has_ladder: bool,
}

fn judged(text: &str, seed: u64, with_helpers: bool) -> Result<Option<Judged>, String> {
    let examine = || {
        let plain = Subject::try_unexplained(text).ok().map(|it| it.analysis);
        let Some(analysis) = plain.and_then(|it| it.with_shape(&mut Vec::new())) else {
            return Ok(None);
        };
        let (mut judge, mut outcomes) = (Judge::new(&analysis, with_helpers)?, Vec::new());
        for input in inputs(&analysis, seed) {
            let outcome = judge.examine(analysis.grammar.starts[0], &input);
            outcomes.push((input.clone(), outcome.map_err(|fault| format!("{input:?}: {fault}"))?));
        }
        judge.check_variants()?;
        let has_ladder = judge.rules.is_ladder.contains(&true);
        drop(judge);
        Ok(Some(Judged { analysis, outcomes, has_ladder }))
    };
    let result = catch_unwind(AssertUnwindSafe(|| crate::stack::with_room(examine)));
    result
        .unwrap_or_else(|_| Err("a panic".to_owned()))
        .map_err(|fault| format!("seed {seed}\n{text}=> {fault}"))
}

/// Not every `%inline` is allowed, nor every directive.
fn judged_seed(seed: u64, with_helpers: bool) -> Result<Option<Judged>, String> {
    shaped_grammars(seed)
        .iter()
        .find_map(|text| judged(text, seed, with_helpers).transpose())
        .transpose()
}

/// The parsers must be free of warnings too.
fn assert_compiled_agree(name: &str, subjects: &[Judged]) {
    let (batch, mut modules, mut main) = (Batch::new(name), String::new(), String::new());
    for (index, Judged { analysis, outcomes, .. }) in subjects.iter().enumerate() {
        let (visitor, fold, compare) = (index % 3 == 0, index % 6 == 1, index % 6 == 2);
        let options = crate::emit::Options { visitor, fold, compare, ..Default::default() };
        let code = crate::emit::emit(analysis.shaped(), "g.ebnf", &options).unwrap();
        batch.write(&format!("src/g{index}.rs"), &code);
        let inputs = Vec::from_iter(outcomes.iter().map(|it| &it.0));
        let more = match analysis.grammar.recover.is_empty() {
            true => "[]".to_owned(),
            false => format!("g{index}::parse_recovering(&arena, it).errors"),
        };
        _ = writeln!(modules, "mod g{index};");
        _ = writeln!(
            main,
            "for it in {inputs:?}.as_slice() {{ show(g{index}::parse(&arena, it), &{more}); }}"
        );
    }
    let show = r#"fn show(result: Result<impl std::fmt::Debug, ParseError>, more: &[ParseError]) {
        let line = |it: &ParseError| format!("error: {:?} {it} {:?}", it.span(), it.expected());
        match result {
            Ok(tree) => println!("{tree:?}"),
            Err(first) => println!("{}", Vec::from_iter([&first].into_iter().chain(more).map(line)).join("\t")),
        }
    }"#;
    let head = "use rdgen_runtime::{Arena, ParseError};";
    batch.write(
        "src/main.rs",
        &format!("{modules}{head}\n{show}\nfn main() {{\nlet arena = Arena::new();\n{main}}}\n"),
    );
    let printed = batch.run();
    let mut lines = printed.lines();
    for (index, subject) in subjects.iter().enumerate() {
        for (input, outcome) in &subject.outcomes {
            assert_eq!(lines.next(), Some(&outcome[..]), "{input:?} with {name}/src/g{index}.rs");
        }
    }
}

#[test]
fn trees_are_the_plain_ones_after_the_steps() {
    let summary = |judged: Judged| {
        let accepted = judged.outcomes.iter().filter(|it| !it.1.starts_with("error")).count();
        let has_inline = !judged.analysis.grammar.tree.inline.is_empty();
        [1, judged.has_ladder.into(), has_inline.into(), judged.outcomes.len(), accepted]
    };
    let results =
        on_two_threads(seeds(0..2000), |seed| judged_seed(seed, false).map(|it| it.map(summary)));
    let sum = |index: usize| results.iter().flatten().flatten().map(|it| it[index]).sum::<usize>();
    let [grammars, ladders, inlined, inputs, accepted] = [0, 1, 2, 3, 4].map(sum);
    println!(
        "{grammars} grammars, {ladders} with ladders, {inlined} with %inline; {inputs} inputs, {accepted} accepted"
    );
    assert_no_faults(results.iter().filter_map(|it| it.clone().err()));
    assert!(
        2 * grammars > results.len()
            && 4 * ladders > grammars
            && inlined > 0
            && 3 * accepted > inputs
    );
}

#[test]
fn compiled_parsers_give_the_judged_trees() {
    let subjects = seeds(0..16).filter_map(|seed| judged_seed(seed, true).unwrap());
    assert_compiled_agree("compact", &Vec::from_iter(subjects));
}
