//! Yacc files, and the trees that they get.

mod bison;

use std::path::Path;

use rdgen_tests::{Batch, random_yacc, seeds};

use super::Subject;
use crate::emit;

fn yacc(text: &str) -> Subject {
    Subject::read(Path::new("g.y"), text.as_bytes())
}

/// Bison gives these groupings, and rejects an input that has none.
const CASES: [(&str, &[(&str, &str)]); 12] = [
    // Levels of tokens and of rules are two things.
    (
        "%left '+'\n%left '*'\n%left HIGH\n%%\ne : e '+' e %prec HIGH | e '*' e | 'x' ;",
        &[("x+x*x", "((x + x) * x)"), ("x*x+x", "((x * x) + x)")],
    ),
    // A rule has the level of its last token, and without one the parser shifts.
    (
        "%left '-'\n%left '?'\n%%\ne : e '-' e | e '?' e ':' e | e o e | 'x' ; o : '&' ;",
        &[("x?x:x-x", "(x ? x : (x - x))"), ("x&x-x&x", "(x & (x - (x & x)))")],
    ),
    (
        "%left '+'\n%left '*'\n%%\ne : b | 'x' ; b : e '+' e | e '*' e ;",
        &[("x+x*x+x", "((x + (x * x)) + x)")],
    ),
    (
        "%nonassoc '<' '!'\n%%\ne : e '<' e | e '!' | 'x' ;",
        &[("x<x<x", ""), ("x<x!", ""), ("x!!<x", "(((x !) !) < x)")],
    ),
    ("%%\ns : 'i' s | 'i' s 'e' s | 'x' ;", &[("iixex", "(i (i x e x))")]),
    ("%%\ns : 'i' s o | 'x' ; o : | 'e' s ;", &[("iixex", "(i (i x (e x)))")]),
    (
        "%left 'e'\n%left 'i'\n%%\ns : 'i' s | 'i' s 'e' s | 'x' ;",
        &[("iix", "(i (i x))"), ("ixex", "")],
    ),
    // The earlier rule wins, wherever it is named.
    ("%%\ns : b 'y' | a ; a : c 'y' 'y' ; c : 'x' ; b : 'x' 'y' ;", &[("xyy", "((x y) y)")]),
    (
        "%%\ns : 'x' b | a 'z' ; a : 'x' o 'y' ; o : ; b : p 'y' 'z' ; p : ;",
        &[("xyz", "((x y) z)")],
    ),
    // Only after `~` does an `r` end the operation at once, which takes a copy of `e`.
    (
        "%left '~'\n%left '+'\n%%\ne : e '~' 'r' %prec HIGH | e '~' e | e '+' e | 'r' | 'x' ;",
        &[("r~r+r", "((r ~ r) + r)"), ("r~x+r", "(r ~ (x + r))")],
    ),
    // An action in the middle is an empty rule, which has no level.
    ("%left '+'\n%%\ne : e { } '+' e | 'x' ;", &[("x+x+x", "(x + (x + x))")]),
    (
        "%glr-parser\n%%\ns : a 'y' 'z' %dprec 1 | 'x' b %dprec 2 | c 'y' 'w' ; a : 'x' ; b : 'y' 'z' ; c : 'x' ;",
        &[("xyz", "(x (y z))"), ("xyw", "(x y w)")],
    ),
];

#[test]
fn conflicts_are_settled_as_in_yacc() {
    for (text, inputs) in CASES {
        let subject = yacc(text);
        assert_eq!(subject.warnings, [""; 0]);
        for &(input, expected) in inputs {
            assert_eq!(subject.grouped(input).unwrap_or_default(), expected, "{input} with {text}");
        }
    }
}

#[test]
fn the_usual_grammars_need_no_copy_and_no_hard_decision() {
    for (text, _) in &CASES[..7] {
        let subject = yacc(text);
        assert!(subject.analysis.grammar.originals().is_empty() && !subject.backtracks(), "{text}");
    }
    assert!(!yacc(CASES[2].0).code().contains("forbid"));
    assert!(yacc(CASES[9].0).code().contains("pub fn parse_e_after_tilde"));
}

#[test]
fn an_error_expects_no_barred_token() {
    let subject = yacc("%nonassoc '<'\n%left '+'\n%%\ne : e '<' e | e '+' e | '(' e ')' | 'x' ;");
    let (parser, start) =
        (subject.interpreter().with_repairs(), subject.analysis.grammar.starts[0]);
    let error = |input: &str| parser.accepts(start, input).unwrap_err();
    assert!(error("x<x<x").to_string().contains("do not chain"));
    for input in ["(x<x<x)", "(x<x x)"] {
        assert_eq!(error(input).expected(), [r#""+""#, r#"")""#], "{input}");
    }
}

#[test]
fn the_kind_of_table_counts() {
    let rules = "%%\ns : 'a' e 'c' | 'a' f 'd' | 'b' f 'c' | 'b' e 'd' ; e : 'x' ; f : 'x' ;";
    assert!(yacc(rules).parse("axd").is_err());
    assert!(yacc(&format!("%define lr.type ielr\n{rules}")).parse("axd").is_ok());
}

#[test]
fn a_rule_with_groups_keeps_its_precedence_and_its_sentences() {
    let subject = Subject::new(
        r#"%prefer shift
        %nonassoc "<"
        %left "+" "-"
        s = "i" e s | "i" e s "e" s | [ "x" ] "x" "y" ";" ;
        e = e ( "+" | "-" | "<" ) e | "n" ;"#,
    );
    assert_eq!(
        subject.grouped("in-n+n<n in xy; e xxy;").unwrap(),
        "(i (((n - n) + n) < n) (i n (x y ;) e (x x y ;)))"
    );
    assert!(subject.parse("in<n<n xy;").is_err());
}

#[test]
fn uses_of_one_rule_with_parameters_stay_apart() {
    let text = "%prefer shift\ns = m(a) | m(b) ; m(x) = x 'k' | x 'k' s ; a = 'a' ; b = 'b' ;";
    assert_eq!(Subject::new(text).grouped("bkak").unwrap(), "(b k (a k))");
}

#[test]
fn what_cannot_be_honoured_gets_a_warning_with_an_input() {
    let subject = yacc("%%\ns : s s 'b' | | 'a' 'b' ;");
    assert!(
        subject.warnings[0].contains("`b b` does not get yacc's tree"),
        "{:?}",
        subject.warnings
    );
    assert_eq!(subject.grouped("bb").unwrap(), "(b b)");
}

#[test]
fn compiled_parsers_fail_where_the_interpreter_does() {
    let written = [2, 3, 5, 9].map(|it| CASES[it].0.to_owned());
    let (batch, mut main, mut expected) = (Batch::new("yacc"), String::new(), String::new());
    let mut calls = String::new();
    for (index, text) in written.into_iter().chain(seeds(0..4).map(random_yacc)).enumerate() {
        let subject = yacc(&text);
        let (shaped, random) = (subject.analysis.shaped(), &mut fastrand::Rng::with_seed(0));
        batch.write(
            &format!("src/g{index}.rs"),
            &emit::emit(shaped, "g.y", &Default::default()).unwrap(),
        );
        let letters = Vec::from_iter(
            shaped.grammar.tokens.iter().filter_map(|it| Some(&*it.literal()?.text)),
        );
        let interpreter = crate::interpret::Interpreter::new(shaped);
        // Each input goes on from an earlier one, as long as that may become a sentence.
        let (mut prefixes, mut inputs) = (vec![String::new()], Vec::new());
        for _ in 0..300 {
            let recent = prefixes.len().saturating_sub(20)..prefixes.len();
            let input =
                prefixes[random.usize(recent)].clone() + random.choice(&letters).unwrap_or(&"");
            let failure = interpreter
                .accepts(shaped.grammar.starts[0], &input)
                .err()
                .map(|it| it.span().start());
            prefixes.extend(failure.is_none_or(|at| at == input.len()).then(|| input.clone()));
            expected += &format!("{index} {input} {failure:?}\n");
            inputs.push(input);
        }
        main += &format!("mod g{index};\n");
        calls += &format!(
            "for input in {inputs:?} {{
                let arena = rdgen_runtime::Arena::new();
                println!(\"{index} {{input}} {{:?}}\", g{index}::parse(&arena, input).err().map(|it| it.span().start()));
            }}\n"
        );
    }
    batch.write("src/main.rs", &format!("{main}fn main() {{\n{calls}}}"));
    let output = batch.run();
    assert_eq!(output.lines().zip(expected.lines()).find(|(own, it)| own != it), None);
    assert!(output.len() == expected.len() && output.matches("None").count() > 100);
}
