//! The tools, in which a pattern stands in for a scanner.

use std::sync::Arc;

use rdgen_tests::LexicalGrammar;

use crate::analysis::Analysis;
use crate::grammar::{Hook, HookKind, TokenDef, TokenId, TokenKind};
use crate::notation::grammar_of;
use crate::report::sample::Sampler;
use crate::tests::{Subject, assert_no_faults, on_two_threads, seeds, tokens};

/// For each random grammar.
const INPUTS: usize = 40;

#[test]
fn a_pattern_wins_where_its_token_can_come_and_nowhere_else() {
    let rules = "%external TEXT\ns = NAME \":\" TEXT [ \";\" s ] ;\nNAME = /[a-z]+/ ;\n";
    let subject = Subject::new(&format!("{rules}TEXT = /[^;]+/ ;"));
    assert_eq!(subject.warnings, [""; 0]);
    assert_eq!(subject.bracketed("a: b:;c :d", ['[', ']']).unwrap(), "[a :  b: ; [c : d]]");
    assert!(!subject.code().contains("[^;]"));
    let samples = |subject: &Subject| {
        let sampler = Sampler::new(&subject.analysis, subject.analysis.grammar.starts[0], 20, 1);
        Vec::from_iter(sampler.take(5))
    };
    assert_eq!(samples(&subject).iter().filter(|it| subject.parse(it).is_ok()).count(), 5);

    let without = Subject::new(rules);
    assert!(without.parse("a:b").unwrap_err().starts_with("1:3: expected"));
    assert_eq!(samples(&without), [""; 0]);
}

#[test]
fn a_tight_rule_lets_nothing_be_skipped_before_the_token() {
    let subject =
        Subject::new("%external D\n%tight t\ns = t | \"b\" D ;\nt = \"'\" D ;\nD = /[0-9]/ ;");
    let verdicts = ["'1", "' 1", "b1", "b 1"].map(|input| subject.parse(input).is_ok());
    assert_eq!(verdicts, [true, false, true, true]);
}

#[test]
fn a_token_can_follow_those_that_the_end_stands_for() {
    let rules = "%external D\n%indent N I E\ns = \"a\" N I \"a\" N E D N ;\nD = /[0-9]/ ;";
    assert!(Subject::new(rules).parse("a\n  a\n1").is_ok());
}

/// The grammar with a token that is looked for everywhere, and never found.
fn with_idle_scanner(text: &str) -> Option<Subject> {
    let mut grammar = grammar_of(text);
    let (token, at) = (TokenId::new(grammar.tokens.len()), grammar.rules[0].at);
    let (name, kind) = ("NEVER".to_owned(), TokenKind::Undefined);
    grammar.tokens.push(TokenDef { name: name.clone(), doc: Vec::new(), kind, at });
    let (kind, arguments) = (HookKind::Scanner(token), Vec::new());
    grammar.semantics.hooks.push(Hook { name, kind, arguments, message: None, at });
    let mut analysis = Analysis::of_grammar(grammar, &mut Vec::new())?;
    let all = (0..analysis.grammar.tokens.len()).map(TokenId::new).collect();
    Arc::get_mut(&mut analysis.context).unwrap().externals.before = all;
    Some(Subject { analysis, warnings: Vec::new() })
}

/// The inputs whose tokens the scanner changes, each with whether the verdict stays.
fn differences(text: &str, inputs: Vec<String>) -> Option<Vec<(bool, String)>> {
    let subjects = [Subject::unexplained(text), with_idle_scanner(text)?];
    let interpreters = subjects.each_ref().map(Subject::interpreter);
    let start = subjects[0].analysis.grammar.starts[0];
    let found = inputs.into_iter().filter_map(|input| {
        let [plain, scanned] = interpreters.each_ref().map(|interpreter| {
            let tokens = interpreter.tokenize(start, &input);
            let verdict = interpreter.accepts_tokens(start, &input, &tokens);
            let spans = tokens.into_iter().map(|(_, span)| span);
            verdict.map(|()| Vec::from_iter(spans)).ok()
        });
        let agrees = plain.is_some() == scanned.is_some();
        (plain != scanned).then(|| (agrees, format!("{text}{input:?}: {scanned:?}, not {plain:?}")))
    });
    Some(found.collect())
}

/// After a tie, the tokenizer with scanners goes on from one reading, and the other from all. So an
/// error may move, and a text that has two tokenizations may get the other.
#[test]
fn a_scanner_that_finds_nothing_changes_no_verdict_and_hardly_a_token() {
    let written = tokens::cases().filter_map(|(grammar, trials)| {
        differences(grammar, trials.into_iter().map(|(input, _)| input).collect())
    });
    assert_no_faults(written.flatten().map(|(_, fault)| fault));
    let random = on_two_threads(seeds(0..150), |seed| {
        let grammar = LexicalGrammar::new(seed);
        differences(&grammar.text(), grammar.inputs(INPUTS, seed))
    });
    let total = INPUTS * random.len();
    let (others, faults): (Vec<_>, Vec<_>) =
        random.into_iter().flatten().flatten().partition(|it| it.0);
    assert_no_faults(faults.into_iter().map(|(_, fault)| fault));
    assert!(1000 * others.len() <= total, "{others:?}");
}
