//! What warnings say, and that their advice works.

use super::Subject;

/// The grammar has one warning with these words, and none once `remedy` is added.
#[track_caller]
fn check(grammar: &str, words: &[&str], remedy: &str) {
    let warnings = Subject::new(grammar).warnings;
    let [warning] = &warnings[..] else { panic!("{}", warnings.join("\n")) };
    for part in words.iter().chain([&remedy]) {
        assert!(warning.contains(part), "no {part:?} in\n{warning}");
    }
    assert_eq!(Subject::new(&format!("{grammar}\n{remedy}")).warnings, [""; 0]);
}

#[test]
fn long_trees_are_cut_down_to_where_they_differ() {
    let grammar = "program → begin body end\nbody → statement\n\
        statement → if condition statement | if condition statement else statement | assignment\n\
        condition → ( expression )\nassignment → expression ;\nexpression → term\nterm → x";
    let (test, end) = (r#"(statement "if" (condition "(" "x" ")")"#, r#"(statement "x" ";")"#);
    let parts = [
        "`begin if ( x ) if ( x ) x ; else x ; end` has two trees, here cut down",
        &format!("  (body {test} {test} {end}) \"else\" {end}))\n"),
        &format!("  (body {test} {test} {end} \"else\" {end})))\n"),
    ];
    check(grammar, &parts, "%greedy statement");
}

#[test]
fn the_dangling_else_is_shown_with_both_trees() {
    let grammar = r#"s = "if" s [ "else" s ] | "x" ;"#;
    let trees = [
        "`if if x else x` has two trees",
        r#"(s "if" (s "if" (s "x") "else" (s "x")))"#,
        r#"(s "if" (s "if" (s "x")) "else" (s "x"))"#,
    ];
    check(grammar, &trees, "%greedy s");
    assert_eq!(Subject::new(grammar).grouped("if if x else x").unwrap(), "(if (if x else x))");
}

#[test]
fn operators_without_precedence_are_one_cause() {
    check(r#"e = e "+" e | e "*" e | "1" ;"#, &["`e` is ambiguous"], r#"%left "+" "*""#);
}

#[test]
fn a_lost_sentence_is_shown() {
    let grammar = r#"s = "a" s "a" | "a" "a" ;"#;
    let subject = Subject::new(grammar);
    let (_, rest) = subject.warnings[0].split_once("the grammar derives `").unwrap();
    let (lost, _) = rest.split_once('`').unwrap();
    assert!(lost.matches('a').count() % 2 == 0 && subject.parse(lost).is_err(), "{lost}");
    check(grammar, &["the parser rejects it"], "%backtrack s");
}

#[test]
fn backtracking_shows_the_shared_prefix() {
    let grammar = r#"s = a "x" | b "y" ;  a = "(" a ")" | "0" ;  b = "(" b ")" | "0" ;"#;
    check(grammar, &["`s` needs backtracking", "after `(`"], "%backtrack s");
    assert!(Subject::new(grammar).parse("(((((((0)))))))y").is_ok());
}

#[test]
fn a_rule_that_derives_itself_still_ends() {
    check(r#"a = a | "x" ;"#, &["`x` has two trees"], "%greedy a");
}

#[test]
fn advice_names_a_rule_with_spaces_in_a_way_that_reads_back() {
    check("<if stat> ::= if <if stat> | if <if stat> else <if stat> | x", &[], "%greedy <if stat>");
}

#[test]
fn a_directive_without_effect_is_reported() {
    for directive in ["%greedy s", "%backtrack s", "%left \"a\"", "%recover s"] {
        let warnings = Subject::new(&format!("{directive}\ns = \"a\" \"b\" ;")).warnings;
        assert!(matches!(&warnings[..], [only] if only.contains("no effect")), "{warnings:?}");
    }
}

#[test]
fn the_example_is_a_shortest_one_when_the_alternatives_are_spelled_out() {
    check("s -> if s | if s else s | x", &["`if if x else x` has two trees"], "%greedy s");
}

#[test]
fn a_prefix_form_without_a_level_is_told_to_get_one() {
    check("%left \"+\"\ne = e \"+\" e | \"fn\" \"=>\" e | \"1\" ;", &[], "%prefix \"fn\"");
}
