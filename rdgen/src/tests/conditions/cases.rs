//! Grammars with conditions that users might write, and hooks that have state.

use std::cell::RefCell;

use rdgen_runtime::{ErrorKind, Here, ParseError};

use super::OnSource;
use crate::grammar::{ActionId, Condition, ConditionId, Grammar, TokenId};
use crate::interpret::hooks::Hooks;
use crate::interpret::{Interpreter, Kind};
use crate::tests::Subject;

const TYPES: &str = r#"
    %describe is_type "unknown type"
    file      = { statement } ;
    statement = "type" NAME %do declare ";"
              | NAME %if is_type [ "*" ] NAME ";" @Declaration
              | value { "*" value } ";" @Product ;
    value     = NAME %if !is_type | "size" NAME %if is_type ;
    NAME      = /[a-zA-Z]+/ ;"#;

const ELEMENTS: &str = r#"
    element = "<" open:NAME ">" { element } "</" NAME %same open ">" ;
    NAME    = /[a-z]+/ ;"#;

/// Every condition asks whether the next token is declared, and every action declares the last one.
struct Table<'g>(&'g Grammar, RefCell<Vec<String>>);

impl Hooks for Table<'_> {
    fn holds(&self, condition: ConditionId, here: Here<'_, '_, Kind>) -> bool {
        assert!(matches!(self.0.semantics.conditions[condition], Condition::Hook(_)));
        self.1.borrow().iter().any(|name| name == here.next().text())
    }

    fn act(&self, _: ActionId, here: Here<'_, '_, Kind>) -> Result<(), String> {
        let (mut names, name) = (self.1.borrow_mut(), here.previous().text().to_owned());
        if names.contains(&name) {
            return Err(format!("{name} is declared twice"));
        }
        names.push(name);
        Ok(())
    }
}

/// What `run` gives, and the names that it has declared.
fn with_table<T>(
    grammar: &str,
    input: &str,
    run: impl Fn(&Interpreter<'_>, &Grammar) -> T,
) -> (T, String) {
    let subject = Subject::new(grammar);
    assert_eq!(subject.warnings, [""; 0]);
    let table = Table(&subject.analysis.grammar, RefCell::default());
    let outcome =
        run(&subject.interpreter().with_hooks(&OnSource(&table, input)).with_repairs(), table.0);
    (outcome, table.1.take().join(" "))
}

fn parse(grammar: &str, input: &str) -> Result<String, ParseError> {
    let tree = |it: &Interpreter<'_>, grammar: &Grammar| {
        it.parse(grammar.starts[0], input).map(|tree| tree.sexp(grammar, input))
    };
    with_table(grammar, input, tree).0
}

fn error(grammar: &str, input: &str) -> String {
    parse(grammar, input).unwrap_err().to_string()
}

/// The tokens of the tree, the errors, and the declared names.
fn recover(grammar: &str, input: &str) -> (String, Vec<String>, String) {
    let ((tree, errors), names) =
        with_table(grammar, input, |it, grammar| it.parse_recovering(grammar.starts[0], input));
    let tree = tree.unwrap();
    let tokens = (0..tree.tokens.len() as u32).map(|index| tree.text(index, input));
    (Vec::from_iter(tokens).join(" "), errors.iter().map(ToString::to_string).collect(), names)
}

#[test]
fn an_action_changes_the_answer_for_the_very_next_token() {
    let tree = parse(TYPES, "a * b; type a; a * b;").unwrap();
    assert_eq!(tree.matches("(value").count(), 2, "{tree}");
    assert!(tree.ends_with(r#"(statement "a" "*" "b" ";"))"#), "{tree}");
}

#[test]
fn a_rejection_names_its_cause() {
    assert_eq!(error(TYPES, "size a;"), "1:6: unknown type");
    assert_eq!(error(TYPES, "type a; b * a;"), "1:13: \"a\" is not allowed here: `is_type` holds");
    assert_eq!(error(TYPES, "type a; type a;"), "1:14: a is declared twice");
    assert_eq!(error(ELEMENTS, "<a><b></a></b>"), "1:9: expected \"b\", found \"a\"");
    let ahead = r#"s = &( "a" "b" ) ( "a" | "b" )+ ;"#;
    assert_eq!(error(ahead, "a a"), r#"1:1: "a" is not allowed here: ( "a" "b" ) must follow"#);
    assert_eq!(parse(TYPES, "size a;").unwrap_err().kind(), ErrorKind::Rejected);
}

#[test]
fn an_error_that_a_condition_has_led_to_comes_before_a_later_one() {
    assert_eq!(error(TYPES, "a b;\ntype ;"), "1:1: unknown type");
    let source = "type a; a;\ntype ;";
    let rendered = parse(TYPES, source).unwrap_err().render(source);
    assert!(
        rendered.contains(r#"found ";""#) && rendered.contains("at 1:9, `is_type` holds"),
        "{rendered}"
    );
}

#[test]
fn a_wrong_end_tag_has_its_repair_and_a_missing_one_its_tokens() {
    let error = parse(ELEMENTS, "<a></b>").unwrap_err();
    assert_eq!(error.repairs()[0].apply("<a></b>"), "<a></a>");
    assert_eq!(error.notes()[0].message(), r#"it must match the "a" at 1:2"#);
    let subject = Subject::new(ELEMENTS);
    let grammar = &subject.analysis.grammar;
    let tree = subject.interpreter().parse_recovering(grammar.starts[0], "<p>").0.unwrap();
    assert_eq!(tree.sexp(grammar, "<p>").matches("MISSING").count(), 3);
}

#[test]
fn a_rejection_directly_after_a_repair_is_listed() {
    let grammar = r#"s = { "let" N %do declare ";" | N %if known "=" N ";" } ; N = /[a-z]/ ;"#;
    let expected = [
        r#"1:5: expected ";" after this"#,
        r#"2:1: "b" is not allowed here: `known` does not hold"#,
    ];
    assert_eq!(recover(grammar, "let a\nb = a;").1, expected);
}

#[test]
fn recovery_goes_on_after_conditions_and_actions_and_repeats_no_action() {
    let (tokens, errors, names) = recover(TYPES, "type a;\nb c;\ntype a;\ntype d\ntype e;\nf * e;");
    assert_eq!(tokens, "type a ; b c ; type a ; type d  type e ; f * e ;");
    let places = Vec::from_iter(errors.iter().map(|error| &error[..3]));
    assert_eq!((places, &names[..]), (vec!["2:1", "3:6", "4:6", "6:5"], "a d e"), "{errors:?}");

    let (tokens, errors, _) = recover(ELEMENTS, "<a><b></c><d></e></a>");
    assert_eq!((tokens.replace(' ', ""), errors.len()), ("<a><b></c><d></e></a>".to_owned(), 2));
}

#[test]
fn a_missing_token_fails_no_condition() {
    assert_eq!(recover(ELEMENTS, "<a><b></b></>").1.len(), 1);
    assert_eq!(recover(TYPES, "size ; type a;").1.len(), 1);
}

#[test]
fn conditions_work_among_operators_and_over_characters() {
    let operators = r#"
        %left "+"
        %left "*"
        e = e "+" e | e "*" ( !"(" ) e | "(" e ")" | N ;
        N = /[0-9]/ ;"#;
    let subject = Subject::new(operators);
    assert_eq!(subject.grouped("1 + 2 * 3 + 4").unwrap(), "((1 + (2 * 3)) + 4)");
    assert!(subject.parse("1 + (2)").is_ok() && subject.parse("1 * (2)").is_err());

    let comment = Subject::new("%lexer characters\nc = \"/*\" { !\"*/\" /./ } \"*/\" ;");
    assert!(comment.parse("/* a * b **/").is_ok() && comment.parse("/* a */ */").is_err());
}

#[test]
fn lookaheads_inside_lookaheads_take_no_exponential_time() {
    let grammar = r#"s = &( t "!" ) t "!" | !( t "!" ) t ; t = "(" s ")" | "x" ;"#;
    let input = format!("{}x{}", "(".repeat(60), ")".repeat(60));
    assert_eq!(Subject::new(grammar).parse(&input).err(), None);
}

/// Past its budget, the lexer would take anything for `DATA`.
#[test]
fn the_lexer_keeps_up_with_parts_that_only_conditions_close() {
    for item in ["value", "( value | \"-\" )"] {
        let grammar = format!(
            r#"%external DATA
            values = {{ value }} ;
            value  = "*" length {{ %if has_more {item} }} ( %if !has_more ) | "$" length DATA ";" ;
            length = N %do keep ";" ;
            N      = /[0-9]/ ;
            DATA   = /[^;]+/ ;"#
        );
        let (subject, source) = (Subject::unexplained(&grammar), "*2;$1;*;*1;$1;$;".repeat(2000));
        let grammar = &subject.analysis.grammar;
        let tokens = subject.interpreter().tokenize(grammar.starts[0], &source);
        let is_data = |token: &&(TokenId, _)| grammar.tokens[token.0].name == "DATA";
        assert_eq!((tokens.len(), tokens.iter().filter(is_data).count()), (32_000, 4000));
    }
}

#[test]
fn a_misplaced_condition_is_an_error() {
    let cases = [
        (r#"e = %if on e "+" "x" | "x" ;"#, "cannot come before left recursion"),
        (r#"s = %if on "a" %do on ;"#, "the hook `on` is used in two ways"),
        (r#"s = N %same other ; N = /x/ ;"#, "label one: `other:NAME`"),
    ];
    for (grammar, expected) in cases {
        let errors = Subject::try_new(grammar).err().unwrap_or_default();
        assert!(errors.contains(expected), "{grammar}: {errors}");
    }
}
