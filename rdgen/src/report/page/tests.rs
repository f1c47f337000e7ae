//! The line that the stepper shows is the one that does what the step says.

use std::path::Path;

use rdgen_tests::RandomGrammar;

use super::{Links, Recording, stepper};
use crate::analysis::Analysis;
use crate::diagnostic::Findings;
use crate::interpret::Interpreter;
use crate::interpret::trace::Action;
use crate::report::sample::Sampler;
use crate::report::trace::describe;
use crate::{Generator, emit, stack};

fn analyze(grammar: &str) -> Option<Analysis> {
    Generator::new().analyze(Path::new("g.ebnf"), grammar.as_bytes(), &mut Findings::default())
}

/// Each moment in words, with its line.
fn lines(grammar: &str, input: &str) -> Vec<String> {
    let analysis = analyze(grammar).unwrap();
    let functions = emit::functions(&analysis).unwrap();
    let recording = Recording::new(&Interpreter::new(&analysis), analysis.grammar.starts[0], input);
    let moments = recording.moments(&functions).into_iter().map(|moment| {
        let line = functions[moment.rule.index()].text.lines().nth(moment.line).unwrap();
        let text =
            if moment.is_call { "call".into() } else { describe(&analysis, input, moment.step) };
        format!("{text} | {}", line.trim())
    });
    moments.collect()
}

#[test]
fn a_loop_is_followed_line_by_line() {
    let lines = lines("E → E - T | T \n T → x", "x - x");
    let in_e: Vec<&String> = lines.iter().filter(|line| !line.contains("(T →")).collect();
    let expected = [
        "enter | pub fn parse_e<'a>(",
        "call | let t = parse_t(p)?;",
        "enter | pub fn parse_t<'a>(",
        "read x | let x = p.expect(",
        "return | Ok(",
        "build (E → T) | let mut e = p.node(E::T(t));",
        "next is \"-\" | while p.eat(",
        "read - | while p.eat(",
        "call | let t = parse_t(p)?;",
        "enter | pub fn parse_t<'a>(",
        "read x | let x = p.expect(",
        "return | Ok(",
        "build (E → E \"-\" T) | e = p.node(E::Minus {",
        "next is not \"-\": leave the loop | while p.eat(",
        "return | Ok(e)",
    ];
    assert_eq!(in_e.len(), expected.len(), "{lines:#?}");
    for (line, expected) in in_e.iter().zip(expected) {
        assert!(line.starts_with(expected), "{line}\nshould begin\n{expected}");
    }
}

#[test]
fn a_hard_decision_says_how_far_it_looks() {
    let grammar = r#"s = p "." | q "." ; p = "(" p ")" | "x" ; q = "(" q "]" | "x" "y" ;"#;
    for (input, reach) in [("((x)).", ")"), ("((x y]].", "y")] {
        let lines = lines(grammar, input);
        let asked = lines.iter().find(|line| line.contains("hard decision")).unwrap();
        assert!(asked.contains(&format!("ahead to {reach}, shows")), "{asked}");
        assert!(asked.contains("at_dot(p)"), "{asked}");
    }
}

/// Gives the number of moments that it has checked.
fn check(grammar: &str, sentences: usize) -> usize {
    let Some(analysis) = analyze(grammar) else { return 0 };
    let analysis = analysis.shaped();
    let (functions, start) = (emit::functions(analysis).unwrap(), analysis.grammar.starts[0]);
    let (interpreter, mut count) = (Interpreter::new(analysis), 0);
    let length = analysis.sets.shortest[start] + 12;
    for input in Sampler::new(analysis, start, length, 1).take(sentences) {
        let recording = Recording::new(&interpreter, start, &input);
        // This grows the tree.
        stepper::section(analysis, &functions, &Links::new(analysis), &recording);
        for moment in recording.moments(&functions) {
            let text = &functions[moment.rule.index()].text;
            // A statement may be broken after its `=` or its `(`.
            let mut rest = text.lines().skip(moment.line);
            let mut line = rest.next().unwrap().to_owned();
            line.extend(rest.next().filter(|_| line.ends_with(['=', '('])));
            let stem = &analysis.tree.stems[moment.step.rule];
            let signs: &[&str] = match moment.step.action {
                Action::Enter if moment.is_call => &[&format!("_{stem}")],
                Action::Enter => &["fn "],
                Action::Read(_) => &["p.bump", "p.eat", "p.expect", "p.leaf(", "(token)"],
                Action::Ask { helper: Some(ref name), .. } => &[name],
                Action::Ask { .. } => &["if ", "while ", "=>"],
                Action::Build { .. } => &["p.node(", "p.leaf("],
                Action::Decide(_) | Action::Return(_) | Action::Fail => continue,
            };
            let (step, is_there) = (&moment.step, signs.iter().any(|sign| line.contains(sign)));
            assert!(is_there, "{grammar}\n{text}\n{input}\n{step:?}\nis shown at\n{line}");
            count += 1;
        }
    }
    count
}

#[test]
fn calls_reads_and_questions_are_shown_where_they_are_printed() {
    let seeds = rdgen_tests::seeds(0..60);
    let least = if seeds.end - seeds.start < 60 { 1100 } else { 2200 };
    let count = stack::with_room(|| {
        let random = seeds.clone().map(|seed| {
            let grammar = RandomGrammar::new(seed);
            let directives = if seed % 2 == 0 { grammar.directives(seed) } else { String::new() };
            check(&format!("{directives}{grammar}"), 4)
                + check(&format!("%tree compact\n{directives}{grammar}"), 2)
        });
        let lua = include_str!("../../../../examples/lua/src/lua.ebnf");
        let ladder =
            "%tree compact\ne = t < '+' t > ; t = t '*' f | f ; f = 'x' | '(' e ')' | '-' f ;";
        random.sum::<usize>() + check(lua, 30) + check(ladder, 8)
    });
    assert!(count > least, "{count}");
}
