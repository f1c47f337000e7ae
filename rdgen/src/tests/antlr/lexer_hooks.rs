//! Compiled lexers with predicates and actions at random places, against an oracle that lists every
//! path through every rule.

use std::fmt::Write;

use fastrand::Rng;
use rdgen_tests::Batch;

use crate::diagnostic::Findings;
use crate::{Generator, notation};

const GRAMMARS: u64 = 14;
const RULES: usize = 5;
const INPUTS: usize = 60;

/// A predicate depends on its argument, on both ends of the text, and on the actions so far.
const PROGRAM: &str = r#"
use rdgen_runtime::{Arena, Lexicon};

#[derive(Default)]
struct Log(Vec<(i64, usize, usize)>);

macro_rules! hooks {
    ($name:ident) => {
        impl<'a> $name::Hooks<'a> for Log {
            fn p(&self, here: $name::LexerHere<'a>, number: i64) -> bool {
                (number as usize + here.span().start() + 2 * here.span().end() + self.0.len()) % 3 > 1
            }

            fn a(&mut self, here: $name::LexerHere<'a>, number: i64) -> Result<(), String> {
                self.0.push((number, here.span().start(), here.span().end()));
                Ok(())
            }
        }
    };
}

macro_rules! run {
    ($name:ident, $inputs:expr) => {{
        for input in $inputs {
            let (arena, mut log, mut tokens) = (Arena::new(), Log::default(), Vec::new());
            _ = $name::Parser::with_hooks(&arena, input, &mut log).parse(|p| {
                while p.peek() != $name::TokenKind::END {
                    tokens.push((p.peek().index(), p.bump().text()));
                }
                Ok(())
            });
            println!("{input} {tokens:?} {:?}", log.0);
        }
    }};
}
"#;

#[derive(Clone)]
enum Part {
    Text(&'static str),
    Letter,
    Predicate(usize, bool),
    Action(usize),
    /// The rule `F`, whose actions do not run.
    Used(Vec<Vec<Part>>),
    Group(Vec<Vec<Part>>, &'static str),
}

/// Where a path ends, and the number and the offset of each action on it.
type Path = (usize, Vec<(usize, usize)>);

/// None of them matches nothing.
fn alternatives(rng: &mut Rng, depth: usize, used: Option<&Part>) -> Vec<Vec<Part>> {
    let alternative = |rng: &mut Rng| {
        let mut parts = Vec::from_iter((0..rng.usize(0..3)).map(|_| part(rng, depth, used)));
        let text = Part::Text(["a", "b", "c", "ab", "ba"][rng.usize(..5)]);
        parts.insert(
            rng.usize(..=parts.len()),
            if rng.usize(..4) > 0 { text } else { Part::Letter },
        );
        parts
    };
    (0..1 + rng.usize(..4) / 3).map(|_| alternative(rng)).collect()
}

fn part(rng: &mut Rng, depth: usize, used: Option<&Part>) -> Part {
    match rng.usize(..if depth > 0 { 9 } else { 5 }) {
        0 | 1 => Part::Predicate(rng.usize(..3), rng.bool()),
        2 => Part::Action(rng.usize(..3)),
        3 => used.cloned().unwrap_or(Part::Letter),
        4 => Part::Letter,
        _ => Part::Group(alternatives(rng, depth - 1, used), ["", "?", "*", "+"][rng.usize(..4)]),
    }
}

fn written(alternatives: &[Vec<Part>]) -> String {
    let part = |part: &Part| match part {
        Part::Text(text) => format!("'{text}'"),
        Part::Letter => "[ab]".to_owned(),
        Part::Predicate(number, holds) => {
            format!("{{{}p({number})}}?", if *holds { "" } else { "!" })
        }
        Part::Action(number) => format!("{{a({number});}}"),
        Part::Used(_) => "F".to_owned(),
        Part::Group(inner, sign) => format!("({}){sign}", written(inner)),
    };
    let sequences = alternatives.iter().map(|it| Vec::from_iter(it.iter().map(part)).join(" "));
    Vec::from_iter(sequences).join(" | ")
}

struct Oracle<'o> {
    input: &'o str,
    /// Of the token, with what `more` holds.
    start: usize,
    log: Vec<(usize, usize, usize)>,
}

impl Oracle<'_> {
    /// In the order of preference.
    fn paths(&self, alternatives: &[Vec<Part>], from: &Path) -> Vec<Path> {
        let step =
            |paths: Vec<Path>, part| paths.iter().flat_map(|it| self.pass(part, it)).collect();
        alternatives.iter().flat_map(|parts| parts.iter().fold(vec![from.clone()], step)).collect()
    }

    fn pass(&self, part: &Part, from @ (end, actions): &Path) -> Vec<Path> {
        let read =
            |fits: bool, length| Vec::from_iter(fits.then(|| (end + length, actions.clone())));
        match part {
            Part::Text(text) => read(self.input[*end..].starts_with(text), text.len()),
            Part::Letter => read(self.input[*end..].starts_with(['a', 'b']), 1),
            Part::Predicate(number, holds) => {
                read(((number + self.start + 2 * end + self.log.len()) % 3 > 1) == *holds, 0)
            }
            Part::Action(number) => vec![(*end, [&actions[..], &[(*number, *end)]].concat())],
            Part::Used(inner) => {
                self.paths(inner, from).iter().map(|it| (it.0, actions.clone())).collect()
            }
            Part::Group(inner, sign) => {
                let mut paths = self.paths(inner, from);
                if matches!(*sign, "*" | "+") {
                    let more = Part::Group(inner.clone(), "*");
                    paths = paths.iter().flat_map(|it| self.pass(&more, it)).collect();
                }
                paths.extend(matches!(*sign, "*" | "?").then(|| from.clone()));
                paths
            }
        }
    }
}

/// A rule, with its command.
type Rule = (Vec<Vec<Part>>, &'static str);

/// The line that the program must print. `kinds` has the token of each rule.
fn expected(rules: &[Rule], kinds: &[usize], input: &str) -> String {
    let (mut oracle, mut tokens) = (Oracle { input, start: 0, log: Vec::new() }, Vec::new());
    let mut end = 0;
    while end < input.len() {
        let all = rules.iter().enumerate().flat_map(|(index, (rule, _))| {
            oracle.paths(rule, &(end, Vec::new())).into_iter().map(move |path| (index, path))
        });
        let (winner, path) = all.min_by_key(|(_, path)| usize::MAX - path.0).unwrap();
        oracle.log.extend(path.1.iter().map(|&(number, offset)| (number, oracle.start, offset)));
        end = path.0;
        match rules[winner].1 {
            "-> more" => continue,
            "" => tokens.push((kinds[winner], &input[oracle.start..end])),
            _ => {}
        }
        oracle.start = end;
    }
    format!("{input} {tokens:?} {:?}", oracle.log)
}

fn random_rules(rng: &mut Rng, used: &Part) -> Vec<Rule> {
    let rule = |_| {
        let command = ["", "", "", "", "", "", "-> skip", "-> more"][rng.usize(..8)];
        (alternatives(rng, 2, Some(used)), command)
    };
    let mut rules = Vec::from_iter((0..RULES).map(rule));
    // A keyword, the pattern that would find it, and a rule for all that is left, with both hooks.
    let last = vec![
        vec![Part::Text("c"), Part::Predicate(0, true), Part::Action(3)],
        vec![Part::Text("c")],
    ];
    let word = Part::Group(vec![vec![Part::Letter]], ["+", ""][rng.usize(..2)]);
    rules.extend([vec![vec![Part::Text("ab")]], vec![vec![word]], last].map(|it| (it, "")));
    rules
}

#[test]
fn the_longest_match_whose_predicates_hold_wins_and_runs_its_actions() {
    let batch = Batch::new("antlr-lexer-hooks");
    let (mut modules, mut main, mut lines) = (String::new(), String::new(), Vec::new());
    for seed in 0..GRAMMARS {
        let rng = &mut Rng::with_seed(seed);
        let used = alternatives(rng, 1, None);
        let mut text = format!("grammar G; s : .* EOF ;\nF : {} ;\n", written(&used));
        let mut rules = random_rules(rng, &Part::Used(used.clone()));
        for (index, (rule, command)) in rules.iter().enumerate() {
            let body =
                if command.is_empty() { written(rule) } else { format!("({})", written(rule)) };
            writeln!(text, "R{index} : {body} {command} ;").unwrap();
        }
        rules.insert(0, (used, ""));

        let (generator, name) = (Generator::new().hooks(true), format!("g{seed}"));
        let code = generator.generate_str("G.g4", &text).unwrap_or_else(|it| panic!("{text}{it}"));
        batch.write(&format!("src/{name}.rs"), code.code());
        batch.write(&format!("src/{name}.g4"), &text);
        let (Findings { sources, diagnostics }, options) =
            (&mut Findings::default(), generator.notation_options());
        let grammar =
            notation::read("G.g4".as_ref(), text.as_bytes(), &options, sources, diagnostics);
        let kinds = grammar.iter().flat_map(|it| it.token_rules());
        let kinds = Vec::from_iter(kinds.map(|rule| rule.token().map_or(0, |it| it.index())));

        let input = |_| {
            String::from_iter(
                (0..rng.usize(1..9)).map(|_| ['a', 'a', 'b', 'b', 'c'][rng.usize(..5)]),
            )
        };
        let inputs = Vec::from_iter((0..INPUTS).map(input));
        lines.extend(inputs.iter().map(|input| (seed, expected(&rules, &kinds, input))));
        writeln!(modules, "mod {name}; hooks!({name});").unwrap();
        writeln!(main, "run!({name}, {inputs:?});").unwrap();
    }
    batch.write("src/main.rs", &format!("{PROGRAM}{modules}fn main() {{ {main} }}"));
    let printed = batch.run();
    assert_eq!(printed.lines().count(), lines.len());
    for (line, (seed, expected)) in printed.lines().zip(lines) {
        assert_eq!(line, expected, "with antlr-lexer-hooks/src/g{seed}.g4");
    }
}
