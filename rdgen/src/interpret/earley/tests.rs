use rdgen_tests::{Case, cases, corpus, files};
use std::collections::BTreeSet;

use rdgen_runtime::Span;

use super::{Earley, Outcome};
use crate::grammar::{Alternative, Grammar, Repetition, RuleId, Term, TermKind, TokenId};
use crate::interpret::derivation::Event;
use crate::lexer::Lexer;
use crate::notation::{self, grammar_of};
use crate::source::Sources;

const AMPLE: usize = 1_000_000;

fn parser(grammar: &Grammar) -> impl Fn(&str, usize) -> Outcome {
    let lexer = Lexer::new(grammar, &mut Vec::new()).unwrap();
    let earley = Earley::new(grammar, lexer.identifiers());
    move |input, budget| earley.parse(grammar.starts[0], &lexer.tokenize(input), budget)
}

/// The trees, sorted, or the place of the error with the expected tokens.
fn describe(grammar: &Grammar, input: &str, outcome: Outcome) -> Vec<String> {
    match outcome {
        Outcome::Accepted { tree, other } => {
            let trees = [tree].into_iter().chain(other);
            let mut trees: Vec<String> = trees.map(|tree| tree.sexp(grammar, input)).collect();
            trees.sort();
            trees
        }
        Outcome::Rejected { at, expected } => {
            vec![format!("{at}: {}", grammar.show_choice_of(&expected))]
        }
        Outcome::OutOfBudget => vec!["out of budget".into()],
    }
}

#[track_caller]
fn check(text: &str, input: &str, expected: &[&str]) {
    let grammar = grammar_of(text);
    assert_eq!(describe(&grammar, input, parser(&grammar)(input, AMPLE)), expected);
}

#[test]
fn gives_the_tree_as_written() {
    check(r#"e = e "-" "a" | "a" ;"#, "a-a", &[r#"(e (e "a") "-" "a")"#]);
    check(r#"l = "a" l | ;"#, "a a", &[r#"(l "a" (l "a" (l)))"#]);
    check(r#"s = n s "b" | "a" ; n = ;"#, "a b", &[r#"(s (n) (s "a") "b")"#]);
    check(r#"s = "a" s "a" | "a" ;"#, "a a a", &[r#"(s "a" (s "a") "a")"#]);
    check(r#"s = ( "a" | "\"" )+ [ "b" ] ;"#, "a\"", &[r#"(s "a" "\"")"#]);
}

#[test]
fn finds_a_second_tree_only_if_it_prints_differently() {
    check(r#"a = a | "x" ;"#, "x", &[r#"(a "x")"#, r#"(a (a "x"))"#]);
    check(r#"s = < n > ; n = [ "x" ] ;"#, "", &["(s (n))", "(s)"]);
    check(r#"s = < "x" > < [ "x" ] > | "x" "x" ;"#, "x x", &[r#"(s "x" "x")"#]);
    let lists = [r#"(l "a" (l "a" "a"))"#, r#"(l "a" (l "a" (l "a")))"#];
    check(r#"l = "a" l | "a" | "a" "a" ;"#, "a a a", &lists);
}

#[test]
fn errors_are_exact() {
    let grammar = r#"s = w ";" | "(" w ")" | "!" [ "!" ] ; w = "x" [ "?" ] ;"#;
    check(grammar, "x", &[r#"1: ";" or "?""#]);
    check(grammar, "( x ; )", &[r#"2: ")" or "?""#]);
    check(grammar, "! $", &[r#"1: end of input or "!""#]);
}

#[test]
fn a_soft_keyword_is_also_an_identifier() {
    let grammar = "%soft \"type\"\ns = \"type\" ID | \"if\" ID | ID ; ID = /[a-z]+/ ;";
    check(grammar, "type type", &[r#"(s "type" "type")"#]);
    check(grammar, "type", &[r#"(s "type")"#]);
    check(grammar, "type if", &["1: end of input or ID"]);
}

#[test]
fn a_node_knows_its_alternative() {
    let grammar = grammar_of(r#"l = "b" | "a" "c" | "a" l ;"#);
    let Outcome::Accepted { tree, .. } = parser(&grammar)("a a a c", AMPLE) else { panic!() };
    let alternatives = tree.events.iter().filter_map(|event| match event {
        Event::Enter { alternative, .. } => Some(*alternative),
        _ => None,
    });
    assert_eq!(alternatives.collect::<Vec<_>>(), [2, 2, 1]);
}

#[test]
fn lists_take_linear_steps() {
    const ITEMS: usize = 20_000;
    let lists = ["< x >", "l x | x", "x l | ", "x l | x", "x [ l ]", "x m ; m = l | "];
    for list in lists {
        let grammar = grammar_of(&format!("l = {list} ; x = \"x\" ;"));
        let outcome = parser(&grammar)(&"x".repeat(ITEMS), 30 * ITEMS);
        assert!(matches!(outcome, Outcome::Accepted { other: None, .. }), "{list}");
    }
}

#[test]
fn the_budget_bounds_the_chart_and_the_tree() {
    check(r#"s = s s | "x" ;"#, &"x".repeat(500), &["out of budget"]);
    let doubling: String = (0..40).map(|n| format!("r{n} = r{0} r{0} ;\n", n + 1)).collect();
    check(&format!("{doubling}r40 = [ \"x\" ] ;"), "", &["out of budget"]);
}

/// Up to three printed trees for each rule and stretch of the input, by a plain fixed point.
struct Oracle<'o> {
    grammar: &'o Grammar,
    input: &'o [TokenId],
    trees: Vec<Vec<Vec<BTreeSet<String>>>>,
}

/// For each position, up to three ways to print the children that end there.
type Partial = Vec<BTreeSet<String>>;

fn insert(set: &mut BTreeSet<String>, text: String) -> bool {
    set.len() < 3 && set.insert(text)
}

fn merge(into: &mut Partial, from: Partial) -> bool {
    let before = into.clone();
    for (set, texts) in into.iter_mut().zip(from) {
        texts.into_iter().for_each(|text| _ = insert(set, text));
    }
    *into != before
}

impl Oracle<'_> {
    fn trees(grammar: &Grammar, input: &[TokenId]) -> BTreeSet<String> {
        let nothing = vec![BTreeSet::new(); input.len() + 1];
        let trees = vec![vec![nothing.clone(); input.len() + 1]; grammar.rules.len()];
        let mut oracle = Oracle { grammar, input, trees };
        for start in (0..=input.len()).rev() {
            grammar.until_stable(|rule| {
                let mut here = nothing.clone();
                here[start].insert(format!("({}", grammar.symbol(rule)));
                let found = oracle.any(&grammar.rules[rule].alternatives, &here);
                let close = |set: BTreeSet<String>| set.into_iter().map(|it| it + ")").collect();
                merge(&mut oracle.trees[rule][start], found.into_iter().map(close).collect())
            });
        }
        oracle.trees[RuleId::new(0)][0][input.len()].clone()
    }

    fn any(&self, alternatives: &[Alternative], before: &Partial) -> Partial {
        let mut after = vec![BTreeSet::new(); before.len()];
        for Alternative { terms, .. } in alternatives {
            merge(&mut after, terms.iter().fold(before.clone(), |at, term| self.term(term, &at)));
        }
        after
    }

    fn term(&self, term: &Term, before: &Partial) -> Partial {
        let mut after = vec![BTreeSet::new(); before.len()];
        let prefixes = before.iter().enumerate().flat_map(|(at, set)| set.iter().zip([at; 3]));
        match &term.kind {
            TermKind::Semantic(_) => unreachable!("these grammars have no conditions"),
            TermKind::Token(token) => {
                for (prefix, at) in prefixes.filter(|&(_, at)| self.input.get(at) == Some(token)) {
                    let name = &self.grammar.tokens[*token].name;
                    insert(&mut after[at + 1], format!("{prefix} {name}"));
                }
            }
            TermKind::Rule(rule) => {
                for (prefix, at) in prefixes {
                    for (set, trees) in after.iter_mut().zip(&self.trees[*rule][at]) {
                        trees.iter().for_each(|tree| _ = insert(set, format!("{prefix} {tree}")));
                    }
                }
            }
            TermKind::Group(repetition, body) => {
                after = self.any(body, before);
                if matches!(repetition, Repetition::Optional | Repetition::ZeroOrMore) {
                    merge(&mut after, before.clone());
                }
                let repeats = matches!(repetition, Repetition::ZeroOrMore | Repetition::OneOrMore);
                while repeats && {
                    let more = self.any(body, &after);
                    merge(&mut after, more)
                } {}
            }
        }
        after
    }
}

fn random_alternatives(random: &mut fastrand::Rng, depth: u8) -> String {
    let term = |random: &mut fastrand::Rng| match random.u8(..if depth == 0 { 6 } else { 7 }) {
        0..3 => ["\"x\"", "\"y\""][random.u8(..2) as usize].to_owned(),
        3..6 => format!("r{}", random.u8(..3)),
        _ => {
            let suffix = ["", "?", "*", "+"][random.u8(..4) as usize];
            format!("( {} ){suffix}", random_alternatives(random, depth - 1))
        }
    };
    let alternatives = (0..random.u8(1..3)).map(|_| {
        let terms: Vec<String> = (0..random.u8(..4)).map(|_| term(random)).collect();
        if terms.is_empty() { "ε".to_owned() } else { terms.join(" ") }
    });
    alternatives.collect::<Vec<_>>().join(" | ")
}

/// Three rules over `"x"` and `"y"`, with every kind of recursion and of group.
pub fn random_grammar(random: &mut fastrand::Rng) -> String {
    let rules = ["\"x\" r1 | \"y\" r2", "\"x\"", "\"y\""].into_iter().enumerate();
    rules
        .map(|(n, base)| format!("r{n} = {base} | {} ;\n", random_alternatives(random, 1)))
        .collect()
}

#[test]
fn agrees_with_a_fixed_point_on_random_grammars() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut seen = [0; 3];
    for _ in 0..200 {
        let text = random_grammar(&mut random);
        let grammar = grammar_of(&text);
        let (earley, alphabet) = (Earley::new(&grammar, &[]), Vec::from_iter(grammar.token_ids()));
        for word in 1..32_usize {
            let input: Vec<_> = (0..word.ilog2()).map(|bit| alphabet[word >> bit & 1]).collect();
            let source: String = input.iter().map(|&it| &grammar.tokens[it].name[1..2]).collect();
            let tokens: Vec<_> =
                (0..).zip(&input).map(|(n, &it)| (it, Span::new(n, n + 1))).collect();
            let outcome = earley.parse(RuleId::new(0), &tokens, AMPLE);
            let mut found = describe(&grammar, &source, outcome);
            found.retain(|line| line.starts_with('('));
            found.dedup();
            let expected = Oracle::trees(&grammar, &input);
            assert_eq!(found.len(), expected.len().min(2), "{text}{source}");
            if expected.len() < 3 {
                assert_eq!(found, Vec::from_iter(expected), "{text}{source}");
            }
            seen[found.len()] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 500), "{seen:?}");
}

#[test]
#[ignore = "needs the folder RDGEN_CORPUS"]
fn agrees_with_the_corpus() {
    let mut count = 0;
    for path in ["textbook", "hard"].map(|folder| files(&corpus(folder), &["ebnf"])).concat() {
        let (bytes, options) = (std::fs::read(&path).unwrap(), notation::Options::default());
        let read =
            notation::read(&path, &bytes, &options, &mut Sources::default(), &mut Vec::new());
        let grammar = read.unwrap();
        let parse = parser(&grammar);
        for Case { input, trees: mut expected } in cases(&path) {
            let mut found = describe(&grammar, &input, parse(&input, AMPLE));
            found.retain(|line| line.starts_with('('));
            // The corpus leaves out the trees in which a rule derives itself.
            if path.ends_with("warns-derives-itself.ebnf") {
                found.truncate(1);
            }
            expected.sort_unstable();
            assert_eq!(found, expected, "{}: {input}", path.display());
            count += 1;
        }
    }
    assert!(count > 100);
}
