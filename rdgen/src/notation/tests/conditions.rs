use super::*;

const NAME: &str = "N = /[a-z]+/ ;";

#[track_caller]
fn rules_read_as(text: &str, expected: &str) {
    reads_as(&format!("{text} {NAME}"), &format!("{expected} {NAME}"));
}

#[test]
fn a_guard_that_can_make_no_token_is_a_lookahead() {
    rules_read_as(r#"s = "if" N s !"else" | N ;"#, r#"s = "if" N s ( !"else" ) | N ;"#);
    rules_read_as(r#"s = l:N !s "x" | "(" ;"#, r#"s = l:N ( !s ) "x" | "(" ;"#);
    rules_read_as(r#"s = t !"(" ; t = N %if a ;"#, r#"s = t ( !"(" ) ; t = N %if a ;"#);
    rules_read_as(r#"s = N !"(" !"[" ;"#, r#"s = N ( !"(" ) ( !"[" ) ;"#);
    let read = |text| printed(&grammar_of(text));
    assert!(read("%external H\ns = \"a\" H !\"b\" ;").starts_with(r#"s = "a" H ( !"b" ) ;"#));
    assert!(
        read("%lexer characters\ns = \"a\" !\"b\" t ; t = \"c\" ;").contains(r#""a" ( !"b" ) t"#)
    );
}

#[test]
fn a_guard_that_makes_a_token_stays_one() {
    let call = format!(r#"s = call+ ; call = N !"(" ; {NAME}"#);
    assert_eq!(printed(&grammar_of(&call)), r#"s = call+ ; call = /[a-z]+/ !"(" ;"#);
    notes(&call, "all of `call` is read as one token with a guard");
    warnings(
        &format!(r#"s = "if" N !"else" | "(" s ;  {NAME}"#),
        &[
            r#"N !"else": this is read as one token with a guard, because `!` after a symbol compares characters"#,
        ],
    );
    for quiet in [r#"s = R ; R = /a/ !"else" ;"#, r#"s = w+ ; w = "if" !/[a-z]/ ;"#] {
        let all = findings(quiet).diagnostics;
        assert!(all.iter().all(|it| !it.message.contains("guard")), "{all:#?}");
    }
}

#[test]
fn in_a_token_a_negation_takes_characters_out() {
    let text = r#"s = TEXT+ ; TEXT = "<" { !">" !"\\" ANY } ">" ; ANY = /[!-~]/ ;"#;
    let grammar = grammar_of(&format!("%token TEXT\n{text}"));
    let is_sentence = recogniser(&grammar);
    assert!(is_sentence("<a<> <>") && !is_sentence("<a>>") && !is_sentence("<\\>"));
    let grammar = grammar_of("%skip ( \"#\" { !\"a\" /./ } )\ns = \"a\" ;");
    let is_sentence = recogniser(&grammar);
    assert!(is_sentence("#bc a") && !is_sentence("#aa"));
    let quoted = r#"s = TEXT ; TEXT = "'" { !"'" /[ -~]/ } "'" ;"#;
    reads_as(quoted, r"s = TEXT ; TEXT = /'[ -\&\(-\~]*'/ ;");
    reads_as(r#"s = !"," C ; C = /[!-~]/ ;"#, r#"s = !"," C ; C = /[!-~]/ ;"#);
    let comment = r#"s = NOTE ; NOTE = "/*" { !"*/" C } "*/" ; C = /[!-~]/ ;"#;
    errors(&format!("%token NOTE\n{comment}"), &[r#"!"*/": a token cannot hold a lookahead"#]);
    warnings(
        comment,
        &[r#"!"*/": `NOTE` is read as a rule and not as one token, because it has a lookahead"#],
    );
}

#[test]
fn conditions_are_evidence_for_the_own_notation() {
    for text in [
        "s = &N t\nt = N N",
        "s = !\"a\" N",
        "s = N %if !is_type | %do count(-1, true) N",
        "s -> l:N N %same !l",
        "s = \"a\"\n%do act \"b\"\n%if c",
        "s : &( N N ) N+ ;",
    ] {
        notes(&format!("{text}\n{NAME}"), "`ebnf` notation");
    }
    for text in
        ["e = !e | &e | N", "e -> !e e | N", "e = &e e | e * e | N", "s -> %if e %then s | N"]
    {
        notes(&format!("{text}\n{NAME}"), "`textbook` notation");
    }
}

#[test]
fn misplaced_conditions_are_errors() {
    for (rules, expected) in [
        ("s = \"a\" %if ;", "%if: `%if` takes the name of a hook"),
        ("%if c\ns = \"a\" N ;", "%if c: expected a rule, such as `name = … ;`"),
        ("s = \"a\" N ** %do c ;", "%do: a condition or an action cannot stand here"),
        ("s = \"a\" N %same l ;", "%same l: no earlier token has the label `l`"),
        ("s = \"a\" N %if c * ;", "*: a condition or an action cannot be repeated or left out"),
        ("s = \"a\" l:%if c N ;", "%if: a condition or an action cannot have a label"),
        ("s = \"a\" l:&N N ;", "&: a condition or an action cannot have a label"),
        ("%skip \"#\" %if c\ns = N ;", "%if c: a token cannot hold a condition or an action"),
    ] {
        errors(&format!("{rules}\n{NAME}"), &[expected]);
    }
}
