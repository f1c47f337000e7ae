//! Tokens in context, line ends and indentation.

mod random;
mod warnings;

use super::{Subject, assert_compiled_agree, assert_no_faults};
use crate::interpret::earley::{Earley, Outcome};
use crate::report::sample::Sampler;

/// Grammars, each followed by lines `"input" => result` and a line of `===`. A result is an error,
/// or a tree with `[ ]` around each node of several children, as Rust would escape it.
const CASES: &str = include_str!("cases.txt");

pub(super) fn cases() -> impl Iterator<Item = (&'static str, Vec<(String, &'static str)>)> {
    CASES.split_terminator("===\n").map(|case| {
        let (grammar, trials) = case.split_at(case.find("\n\"").unwrap() + 1);
        let trial = |line: &'static str| {
            let (input, result) = line.split_once(" => ").unwrap();
            (syn::parse_str::<syn::LitStr>(input).unwrap().value(), result)
        };
        (grammar, trials.lines().map(trial).collect())
    })
}

fn is_derived(subject: &Subject, input: &str) -> bool {
    let (grammar, lexer) = (&subject.analysis.grammar, &subject.analysis.lexer);
    let tokens = subject.interpreter().tokenize(grammar.starts[0], input);
    let outcome =
        Earley::new(grammar, lexer.identifiers()).parse(grammar.starts[0], &tokens, 1 << 24);
    matches!(outcome, Outcome::Accepted { .. })
}

#[test]
fn each_input_has_its_result_interpreted_exactly_and_compiled() {
    let (mut faults, mut subjects) = (Vec::new(), Vec::new());
    for (grammar, trials) in cases() {
        let subject = Subject::new(grammar);
        faults.extend(subject.warnings.iter().cloned());
        for (input, wanted) in &trials {
            let result = subject.bracketed(input, ['[', ']']);
            let is_exact = result.is_ok() == is_derived(&subject, input);
            let found = result.map_or_else(|error| error, |tree| tree.replace('\n', "\\n"));
            if found != *wanted || !is_exact {
                faults.push(format!("{grammar}{input:?} => {found}\nexact: {is_exact}"));
            }
        }
        subjects.push((subject, trials.into_iter().map(|(input, _)| input).collect()));
    }
    assert_no_faults(faults.into_iter());
    assert_compiled_agree("tokens", &subjects);
}

#[test]
fn each_grammar_has_samples() {
    for (grammar, _) in cases() {
        let subject = Subject::new(grammar);
        let sampler = Sampler::new(&subject.analysis, subject.analysis.grammar.starts[0], 40, 1);
        let samples: Vec<String> = sampler.take(12).collect();
        assert!(samples.iter().any(|sample| !sample.is_empty()), "{grammar}");
        assert!(samples.iter().all(|sample| is_derived(&subject, sample)), "{grammar}");
    }
}

#[test]
fn tokens_that_cannot_collide_cost_nothing() {
    let apart = r#"
        %skip /\/\/[^\n]*/ "/*" until "*/"
        file = { "let" ID "=" e ";" } ;
        e    = t { ( "<" | "<=" | "==" | "/" | "-" ) t } ;
        t    = ID | NUM | "(" e ")" ;
        ID   = /[a-z]+/ ;
        NUM  = /[0-9]+(\.[0-9]+)?/ ;"#;
    assert!(!Subject::new(apart).code().contains("RULES"));
    let signed = Subject::new(&apart.replace("/[0-9]+(", "/-?[0-9]+(")).code();
    assert!(signed.contains("const CONTESTED_KINDS: &[T] = &[T::Num];"), "{signed}");
}
