//! A function's length follows its own rule: 40 lines, and 6 for each symbol. That of a helper
//! follows the rules that it looks into.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use rdgen_tests::{corpus, published};

use super::published::PINNED;
use super::{Subject, assert_no_faults};
use crate::grammar::RuleId;
use crate::predict::Prediction;
use crate::stack::with_room;

/// The lines of each function that stands at the left margin.
fn lengths(code: &str) -> HashMap<&str, usize> {
    let (mut lengths, mut open) = (HashMap::new(), None);
    for (number, line) in code.lines().enumerate() {
        if let Some(rest) = line.strip_prefix("pub fn ").or(line.strip_prefix("fn ")) {
            open = rest.split(['<', '(']).next().map(|name| (name, number));
        } else if let Some((name, first)) = open.take_if(|_| line == "}") {
            lengths.insert(name, number + 1 - first);
        }
    }
    lengths
}

fn overlong_functions(path: &Path) -> Vec<String> {
    let subject = Subject::from_file(path);
    let (analysis, code) = (&subject.analysis, with_room(|| subject.code()));
    let symbols_of = |&rule: &RuleId| analysis.grammar.rules[rule].symbols();
    let (lengths, mut faults) = (lengths(&code), Vec::new());
    for (rule, plan) in analysis.grammar.rule_ids().zip(&analysis.plan.rules) {
        let symbols = symbols_of(&rule).max(plan.cycle.iter().map(symbols_of).sum());
        let names = ["parse", "climb"].map(|verb| format!("{verb}_{}", analysis.tree.stems[rule]));
        assert!(!plan.is_called || lengths.contains_key(&names[0][..]), "{names:?}");
        for name in names {
            if let Some(lines) = lengths.get(&name[..]).filter(|&&it| it > 40 + 6 * symbols) {
                faults.push(format!("{}: {name}, {lines} lines for {symbols}", path.display()));
            }
        }
        let mut questions = Vec::new();
        plan.body.walk(&mut |block| questions.extend(block.end.questions()));
        for question in questions {
            let Prediction { helper, name: Some(name), is_first: true, .. } =
                analysis.predictions().of(question)
            else {
                continue;
            };
            let callers = helper.callers().map(|site| site.caller);
            let rules = BTreeSet::from_iter(
                analysis.grammar.rules[rule].calls().into_iter().chain(callers).chain([rule]),
            );
            let (symbols, part) = (
                rules.iter().map(symbols_of).sum::<usize>(),
                name.replacen("at_", "tell_", 1) + "_from_",
            );
            for (name, lines) in lengths.iter().filter(|it| it.0 == name || it.0.starts_with(&part))
            {
                if *lines > 40 + 6 * symbols {
                    faults.push(format!("{}: {name}, {lines} lines for {symbols}", path.display()));
                }
            }
        }
    }
    faults
}

#[test]
#[ignore = "needs the folder RDGEN_CORPUS"]
fn no_function_of_a_published_grammar_is_longer_than_its_rule_allows() {
    let mut paths = Vec::from(PINNED.map(|(name, ..)| published(name)));
    paths.extend([published("sql92.ebnf"), corpus("standards/w3c-xml10.ebnf")]);
    assert_no_faults(paths.iter().flat_map(|path| overlong_functions(path)));
}

/// The body of the function for the first rule of `grammar`.
fn first_function(path: &str, grammar: &str) -> String {
    let code = Subject::read(Path::new(path), grammar.as_bytes()).code();
    let function = code.split("pub fn parse_s<").nth(1).unwrap();
    function[..function.find("\n}").unwrap()].to_owned()
}

#[test]
fn the_body_of_a_repetition_is_printed_once() {
    let code = first_function("g.ebnf", "s = ( a ':' b ';' )+ '.' ; a = 'x' | 'y' ; b = 'z' a ;");
    assert_eq!(code.matches("parse_b(").count(), 1, "{code}");
}

#[test]
fn a_count_is_a_loop() {
    let code = first_function("g.abnf", "s = 8HEXDIG \"-\" 1*900ALPHA \".\"\n");
    assert!(code.contains("for _ in 0..8") && code.contains("eat_at_most(899"), "{code}");
}

#[test]
fn a_wide_count_takes_no_more_than_its_limit() {
    let grammar = "s = *300( ALPHA / \"\\\" DIGIT ) \".\" 2*90DIGIT\n";
    let subject = Subject::read(Path::new("g.abnf"), grammar.as_bytes());
    let input = |pairs, digits| format!("{}.{}", "a\\1".repeat(pairs), "7".repeat(digits));
    let inputs = [input(0, 2), input(150, 90), input(151, 2), input(3, 91), input(3, 1)];
    let verdicts = inputs.each_ref().map(|input| subject.parse(input).is_ok());
    assert_eq!(verdicts, [true, true, false, false, false]);
    assert_eq!(rdgen_tests::verdicts("counts", &subject.code(), &inputs), verdicts);
}
