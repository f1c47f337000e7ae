//! Grammars that once went wrong, or that the random ones seldom reach.

use super::{assert_compiled_agree, judged};
use crate::interpret::Interpreter;
use crate::tests::Subject;

const TOKENS: &str = "N = /[0-9]/ ;";

const GRAMMARS: &[&str] = &[
    // A run of postfix tokens is no `Prefixed`.
    "%tree compact\ne = '!'+ a | a '!'+ | a ; a = N | '(' e ')' ;",
    "%prefer first\n%inline l\ns = '[' l ']' ; l = a ',' l | a ; a = N N ;",
    // `a` is no whole alternative of an enum, once `l` is a list.
    "%inline a\n%inline l\ns = '[' l ']' ; l = a | l ',' a ; a = N N ;",
    // A variant spans more than the one field of its rule.
    "%inline p\ns = p | N ; p = '(' s ')' ;",
    "%tree compact\ns = p | N ; p = _:'-' s ;",
    // The second comparison belongs to an outer level.
    "%tree compact\ne = c < '|' c > ; c = a [ '<' a ] ; a = N | 'in' c | '(' e ')' ;",
    // Two branches come out alike.
    "%tree compact\ns = 'yes' | 'no' | [ N ] ;",
    // Clippy finds the type of `a` too complex.
    "%tree compact\ns = a ';' ; a = b ++ '+' ; b = c ++ '-' ; c = d ++ '*' ; d = e ++ '/' ; e = N ++ '.' ;",
    "%inline l\ns = '[' l ']' ; l = N [ ',' l ] ;",
];

#[test]
fn each_is_the_plain_tree_after_the_steps() {
    let judged = |text: &&str| {
        let judged = judged(&format!("{text}\n{TOKENS}\n"), 0, true);
        judged
            .unwrap_or_else(|fault| panic!("{fault}"))
            .unwrap_or_else(|| panic!("errors in {text}"))
    };
    assert_compiled_agree("compact-cases", &Vec::from_iter(GRAMMARS.iter().map(judged)));
}

#[test]
fn a_keyword_that_tells_alternatives_of_one_label_apart_is_kept() {
    let text = format!("%tree compact\ns = 'break' N @Jump | 'continue' N @Jump | N ;\n{TOKENS}");
    let outcomes = judged(&text, 0, false).unwrap().unwrap().outcomes;
    assert!(outcomes.iter().any(|it| it.1.starts_with(r#"Jump { keyword: "break"@"#)));
}

#[test]
fn a_choice_of_operators_is_tight() {
    let Subject { analysis, .. } = Subject::new(
        "%tree compact\n%tight e\ne = a < ( '+' | '-' ) a > ; a = 'x' | '(' e ')' | '-' a ;",
    );
    let interpreter = Interpreter::new(analysis.shaped());
    let accepts = |text| interpreter.accepts(analysis.grammar.starts[0], text).is_ok();
    assert_eq!(["x+x", "x-x", "x +x", "x -x"].map(accepts), [true, true, false, false]);
}

#[test]
fn children_are_shown_in_the_order_of_the_text() {
    let Subject { analysis, .. } = Subject::new(
        "%tree compact\ns = 'if' test:a body:b @If | body:b 'if' test:a @If ; a = 'a' 'a' ; b = 'b' 'b' ;",
    );
    let (shaped, source) = (analysis.shaped(), "b b if a a");
    let tree = Interpreter::new(shaped).parse(shaped.grammar.starts[0], source);
    assert_eq!(tree.unwrap().sexp(&shaped.grammar, source), r#"(s (b "b" "b") "if" (a "a" "a"))"#);
}
