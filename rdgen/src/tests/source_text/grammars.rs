//! Grammars of every kind of lexer, with valid and invalid inputs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use rdgen_tests::{AntlrCase, LexicalGrammar, RandomGrammar, corpus, mutated, seeds};

use super::{Case, Subject};

const INPUTS: usize = 30;
const SKIPS: &str = "%skip LINE '/*' until '*/'\nLINE = /--[^\\r\\n]*/ ;\n";
/// What may stand between two tokens of a line, and between two lines.
const GAPS: [&str; 6] = [" ", " ", " ", "\t ", "/* é */", " /**/ /*😀*/ "];
const LINE_ENDS: [&str; 5] = ["\n", "\n", "\r\n", " -- é\n", "\n\n-- a\n/* b\n*/ -- c\r\n"];

/// The inputs, and each of them damaged. Some get a byte-order mark.
fn varied(inputs: Vec<String>, seed: u64) -> Vec<String> {
    let damaged = inputs.iter().zip(seed << 16..).map(|(input, seed)| mutated(input, seed));
    let all = inputs.iter().cloned().chain(damaged).chain([String::new()]).enumerate();
    all.map(|(index, text)| if index % 5 == 4 { format!("\u{feff}{text}") } else { text }).collect()
}

/// A random grammar below the rules in `top`. An input is a few lines, each a sentence of the
/// random grammar between a `margin` and an `end`.
fn of_lines(seed: u64, top: &str, gaps: &[&str], [margins, ends]: [&[&str]; 2]) -> Case {
    let (grammar, mut rng) = (RandomGrammar::new(seed), Rng::with_seed(seed));
    let sentences = grammar.short_sentences();
    let input = |_| {
        let mut text = String::new();
        for line in 0..rng.usize(1..4) {
            text += if line == 0 { "" } else { rng.choice(margins).unwrap() };
            for word in rng.choice(&sentences).map_or("", String::as_str).split_whitespace() {
                text.extend([word, rng.choice(gaps).unwrap()]);
            }
            text += rng.choice(ends).unwrap();
        }
        text
    };
    let shape = if seed.is_multiple_of(3) { "compact" } else { "plain" };
    let subject = Subject::unexplained(&format!("{grammar}%tree {shape}\n%start top\n{top}"));
    Case::new(subject, varied((0..INPUTS).map(input).collect(), seed))
}

pub fn of_each_kind(seed: u64) -> Vec<Case> {
    let ended = |end: &str| LINE_ENDS.map(|line_end| format!("{end}{line_end}"));
    let with_comments = |seed: u64, top: &str, margins: &[&str], end: &str| {
        let ends = ended(end);
        of_lines(seed, &format!("{SKIPS}{top}"), &GAPS, [margins, &ends.each_ref().map(|it| &**it)])
    };
    let list = "top = < s '!' STRING? > ;\nSTRING = /\"[^\"\\\\\\n]*\"/ ;";
    let lines = "%line_end ';' after '!'\n%omit ';' before '?'\ntop = < s '!' ';' '?'? > ;";
    let blocks = "%indent NEWLINE INDENT DEDENT\ntop = < line > ;\n\
        line = s '!' suite ;\nsuite = NEWLINE [ INDENT line+ DEDENT ] ;";
    let characters = "%lexer characters\ntop = < s end > ;\nend = 'é' | '!' '\\n' ;";
    // This one needs no lookahead, so it has no buffer.
    let plain = format!("{SKIPS}top = < '[' top ']' | 'a' 'b' '!' | 'a' '!' | 'a' 'b' 'b' > ;");
    let plain_inputs = ["a /*1*/ b -- 2\n/*3*/ ! -- 4\n-- 5", "[ -- 1\n -- 2\n] a\t! [[a b b]]"];
    let (lexical, antlr) = (LexicalGrammar::new(seed), AntlrCase::random(2 * seed + 1));
    let antlr_inputs = antlr.inputs.iter().map(|(input, _)| input.clone());
    let antlr_path = antlr.write("source-text");
    let antlr = Subject::try_read(&antlr_path, antlr.files[0].1.as_bytes()).ok();
    let seed = seed * 5;
    let cases = [
        Case::new(
            Subject::unexplained(&plain),
            varied(plain_inputs.repeat(8).into_iter().map(String::from).collect(), seed),
        ),
        with_comments(seed, list, &[""], "! \"--\""),
        with_comments(seed + 1, lines, &["", "? "], "!"),
        with_comments(seed + 2, blocks, &["", "", "  ", "\t"], "!"),
        Case { is_external: true, ..with_comments(seed + 3, list, &[""], "!") },
        of_lines(seed + 4, characters, &[""], [&[""], &["é", "!\n"]]),
        Case::new(
            Subject::unexplained(&lexical.text()),
            varied(lexical.inputs(INPUTS, seed), seed),
        ),
    ];
    let antlr = antlr.map(|subject| Case::new(subject, varied(antlr_inputs.collect(), seed)));
    cases.into_iter().chain(antlr).collect()
}

/// The cases of the tests of tokens and of ANTLR's features.
pub fn written() -> Vec<Case> {
    let own = crate::tests::tokens::cases().map(|(grammar, trials)| {
        Case::new(Subject::new(grammar), varied(trials.into_iter().map(|it| it.0).collect(), 0))
    });
    let antlr =
        AntlrCase::read_all(include_str!("../antlr/features.cases")).into_iter().map(|case| {
            let subject = Subject::from_file(&case.write("source-text-written"));
            Case::new(subject, varied(case.inputs.into_iter().map(|it| it.0).collect(), 0))
        });
    own.chain(antlr).collect()
}

/// The grammars of antlr/grammars-v4 that the seeds number, with some of their examples.
pub fn published() -> impl Iterator<Item = Case> {
    const MAX_GRAMMAR_BYTES: u64 = 20_000;
    const MAX_INPUT_BYTES: usize = 20_000;
    let checkout = PathBuf::from(std::env::var_os("RDGEN_GRAMMARS_V4").expect("a checkout"));
    let mut inputs: BTreeMap<PathBuf, Vec<String>> = BTreeMap::new();
    for line in std::fs::read_to_string(corpus("antlr/cases.tsv")).unwrap().lines().skip(1) {
        let [grammar, _, input, _] = Vec::from_iter(line.split('\t'))[..] else { continue };
        let text = std::fs::read_to_string(checkout.join(input)).ok();
        let texts = inputs.entry(checkout.join(grammar)).or_default();
        texts.extend(text.filter(|text| text.len() <= MAX_INPUT_BYTES));
    }
    let is_small = |path: &Path| path.metadata().is_ok_and(|it| it.len() <= MAX_GRAMMAR_BYTES);
    inputs.retain(|path, texts| is_small(path) && !texts.is_empty());
    let chosen = seeds(0..inputs.len() as u64);
    (0..).zip(inputs).filter(move |(seed, _)| chosen.contains(seed)).map(|(seed, (path, texts))| {
        Case::new(Subject::from_file(&path), varied(texts.into_iter().take(6).collect(), seed))
    })
}
