//! What warnings and notes say, and what their advice does.

use super::Subject;
use super::advice::Checked;
use crate::diagnostic::Severity;

/// The grammar has one warning, with these words. Gives it with the first suggestion applied,
/// after which it has none.
#[track_caller]
fn warns(grammar: &str, words: &[&str]) -> Subject {
    let checked = Checked::new(grammar);
    let warnings = checked.rendered(Severity::Warning);
    let [warning] = &warnings[..] else { panic!("{}", warnings.join("\n")) };
    for part in words {
        assert!(warning.contains(part), "no {part:?} in\n{warning}");
    }
    let advised = Subject::new(&checked.with_first_suggestion());
    assert_eq!(advised.warnings, [""; 0]);
    advised
}

/// The grammar has no warning, and a note with these words.
#[track_caller]
fn notes(grammar: &str, words: &[&str]) {
    let checked = Checked::new(grammar);
    assert_eq!(checked.rendered(Severity::Warning), [""; 0]);
    let notes = checked.rendered(Severity::Note);
    let has_words = |note: &String| words.iter().all(|word| note.contains(word));
    assert!(notes.iter().any(has_words), "{}", notes.join("\n"));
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
        r#"`%greedy statement "else"`"#,
    ];
    warns(grammar, &parts);
}

#[test]
fn the_dangling_else_is_shown_with_both_trees() {
    let words = [
        "`if if x else x` has two trees",
        r#"(s "if" (s "if" (s "x") "else" (s "x")))"#,
        r#"(s "if" (s "if" (s "x")) "else" (s "x"))"#,
        r#"`%greedy s "else"`"#,
    ];
    for grammar in [r#"s = "if" s [ "else" s ] | "x" ;"#, "s -> if s | if s else s | x"] {
        assert_eq!(warns(grammar, &words).grouped("if if x else x").unwrap(), "(if (if x else x))");
    }
}

#[test]
fn operators_without_precedence_are_one_cause_and_get_their_customary_levels() {
    let grammar = r#"e = e "*" e | e "-" e | "-" e | e "^" e | e "!" | "1" ;"#;
    let advised = warns(grammar, &["`e` is ambiguous"]);
    let grouped = advised.grouped("1 - 1 - - 1 ^ 1 ^ 1 ! * 1").unwrap();
    assert_eq!(grouped, "((1 - 1) - ((- (1 ^ (1 ^ (1 !)))) * 1))");
}

#[test]
fn an_undeclared_operator_is_put_among_the_declared_ones() {
    let grammar = "%left \"*\"\ne = e \"+\" e | e \"*\" e | \"fn\" \"=>\" e | \"1\" ;";
    let advised = warns(grammar, &["\"+\" has no precedence"]);
    assert_eq!(advised.grouped("fn => 1 * 1 + 1").unwrap(), "(fn => ((1 * 1) + 1))");
    let grammar = "%left \"+\"\n%left \"*\"\ne = e \"+\" e | e \"-\" e | e \"*\" e | \"1\" ;";
    assert_eq!(warns(grammar, &[]).grouped("1 + 1 - 1 + 1").unwrap(), "(((1 + 1) - 1) + 1)");
}

#[test]
fn the_example_for_an_undeclared_operator_uses_it() {
    let grammar = "%left \"+\"\ne = e op e | \"1\" ; op = \"+\" | \"<\" ;";
    warns(grammar, &["`1 + 1 < 1` has two trees"]);
}

#[test]
fn the_line_for_a_lambda_lets_it_reach_as_far_as_it_can() {
    let rules = "e = X | \"(\" e \")\" | e e | \"λ\" X \".\" e ; X = /[a-z]/ ;";
    for lines in ["", "%left X \"(\" \"λ\"\n"] {
        let advised = warns(&format!("{lines}{rules}"), &["%prefix \"λ\""]);
        assert_eq!(advised.grouped("λx.x y z").unwrap(), "(λ x . ((x y) z))");
    }
}

#[test]
fn a_borrowed_level_is_shown_with_its_grouping() {
    let rules = r#"e = e "-" e | e "/" e | "-" e | "(" "t" ")" e %prec "/" | "2" ;"#;
    let words = ["`2 / - 2 / 2` is grouped as `2 / (- (2 / 2))`", "gives `(2 / (- 2)) / 2`"];
    let grammar = format!("%left \"-\"\n%left \"/\"\n{rules}");
    assert_eq!(warns(&grammar, &words).grouped("- 2 / 2").unwrap(), "((- 2) / 2)");
    let checked = Checked::new(&grammar);
    let kept = Subject::new(&checked.with(checked.suggestions().nth(1).unwrap()));
    assert_eq!((kept.grouped("- 2 / 2").unwrap(), kept.warnings.len()), ("(- (2 / 2))".into(), 0));
    // Here the borrowed level groups everything as a level of its own would.
    assert_eq!(Subject::new("%left \"-\"\ne = e \"-\" e | \"-\" e | \"2\" ;").warnings, [""; 0]);
}

#[test]
fn closures_casts_and_operators_of_two_words_borrow_too() {
    let closure = "%left \"|\"\ne = e \"|\" e | \"|\" \"x\" \"|\" e | \"1\" ;";
    assert_eq!(warns(closure, &[]).grouped("| x | 1 | 1").unwrap(), "(| x | (1 | 1))");
    let cast =
        "%left \"(\"\n%left \"+\"\ne = e \"+\" e | e \"(\" \")\" | \"(\" \"t\" \")\" e | \"1\" ;";
    assert_eq!(warns(cast, &[]).grouped("( t ) 1 + 1").unwrap(), "((( t ) 1) + 1)");
    let words = "%left \"in\"\n%left \"+\"\n%right \"not\"\n\
        e = \"not\" e | e [ \"not\" ] \"in\" e @In | e \"+\" e | \"1\" ;";
    let advised = warns(words, &["`%prec \"in\"`"]);
    assert_eq!(advised.grouped("1 + 1 not in 1").unwrap(), "((1 + 1) not in 1)");
}

#[test]
fn no_level_is_suggested_for_an_ambiguity_that_levels_do_not_end() {
    let grammar = "%left \"+\"\n%postfix \".\" \"(\"\n%prefix \"if\"\n\
        e = e \"+\" e | e \".\" \"f\" | e \".\" \"f\" \"(\" \")\" | e \"(\" \")\" | \"if\" e | \"x\" ;";
    warns(grammar, &["`x . f ( )` has two trees"]);
    assert!(Checked::new(grammar).suggestions().all(|it| !it.message.contains("%prefix")));
}

#[test]
fn a_hard_decision_without_ambiguity_is_a_note() {
    let grammar = r#"s = a "x" | b "y" ;  a = "(" a ")" | "0" ;  b = "(" b ")" | "0" ;"#;
    notes(grammar, &["`s` has a hard decision", "after `(`", "goes over that stretch twice"]);
    notes(r#"s = "a" s "a" | "a" "a" ;"#, &["hard decision", "no sentence is lost"]);
    let accepted = Checked::new(&format!("%backtrack s\n{grammar}"));
    assert!(!accepted.rendered(Severity::Note).concat().contains("hard decision"));
}

#[test]
fn under_prefer_first_an_ambiguity_is_a_note() {
    notes("%prefer first\ns = \"if\" s [ \"else\" s ] | \"x\" ;", &["`s` is ambiguous"]);
}

const CALLS: &str =
    r#"block = { stat } ; stat = e "=" e | e "!" ; e = ( "x" | "(" e ")" ) { "(" e ")" } ;"#;

#[test]
fn each_greedy_says_what_it_gives_up() {
    let grammar = format!("%greedy e\n{CALLS}");
    notes(&grammar, &["`%greedy e` gives up `x = x ( x ) "]);
    let harmless = Checked::new("%greedy s\ns = \"if\" s [ \"else\" s ] | \"x\" ;");
    assert!(!harmless.rendered(Severity::Note).concat().contains("%greedy"));
}

#[test]
fn a_suggested_greedy_says_what_it_gives_up_and_backtrack_gives_up_nothing() {
    let grammar =
        r#"block = { stat } ; stat = e "=" e | e ; e = ( "x" | "(" e ")" ) { "(" e ")" } ;"#;
    let advised = warns(grammar, &["`%backtrack e`", "`%greedy e \"(\"`; that gives up `"]);
    assert!(advised.parse("x = x ( x ) = x").is_ok());
}

#[test]
fn one_cause_in_several_places_is_one_warning() {
    let grammar = r#"s = "1" ( a | b ) | "2" t ; t = "(" ( a | b ) ")" ; a = "x" ; b = "x" ;"#;
    warns(grammar, &["`%backtrack s t`"]);
}

#[test]
fn a_rule_that_derives_itself_still_ends() {
    warns(r#"a = a | "x" ;"#, &["`x` has two trees", "%backtrack a"]);
}

#[test]
fn control_characters_in_an_example_are_escaped() {
    warns(r#"s = s s | "\r\n" ;"#, &[r"`\r\n \r\n \r\n` has two trees"]);
}

#[test]
fn advice_names_a_rule_with_spaces_in_a_way_that_reads_back() {
    warns("<if stat> ::= if <if stat> | if <if stat> else <if stat> | x", &["%greedy <if stat>"]);
}

#[test]
fn a_directive_without_effect_is_reported() {
    let warnings = Subject::new("%left \"a\"\n%recover s\ns = \"a\" \"b\" ;").warnings;
    assert!(
        matches!(&warnings[..], [only] if only.contains("\"a\" has no effect")),
        "{warnings:?}"
    );
    warns("%backtrack s\ns = \"a\" \"b\" ;", &["`%backtrack s` has no effect"]);
    warns("%greedy t s\ns = \"if\" s [ \"else\" s ] | t ; t = \"x\" ;", &["`%greedy t` has no"]);
}
