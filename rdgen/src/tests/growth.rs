//! Work and output stay in proportion to the input and the grammar.

use super::Subject;
use crate::Generator;

/// Twice the depth takes at most about twice the steps of the parser and the recogniser, whether
/// or not the brackets close.
fn assert_linear(subject: &Subject, [opener, middle, closer]: [&str; 3]) {
    let start = subject.analysis.grammar.starts[0];
    for closer in [closer, ""] {
        let steps = |depth: usize| {
            let input = [&opener.repeat(depth), middle, &closer.repeat(depth)].concat();
            let interpreter = subject.interpreter();
            let (trace, tree) = interpreter.trace(start, &input, 0);
            assert_eq!(tree.is_ok(), !closer.is_empty(), "{input}");
            trace.count + interpreter.cache.tokens_looked_at() as usize
        };
        let (half, whole) = (steps(400), steps(800));
        assert!(half >= 400 && whole <= half * 23 / 10, "{half} {whole}");
    }
}

#[test]
fn hard_decisions_parse_nothing_twice() {
    let subject = Subject::new(
        r#"e = "(" names ")" "=>" e | "(" e < "," e > ")" | "x" ;
           names = name < "," name > ;  name = "x" | "(" names ")" ;"#,
    );
    assert!(subject.backtracks());
    crate::stack::with_room(|| assert_linear(&subject, ["(x,", "x", ")"]));
}

#[test]
fn a_shared_beginning_that_nests_is_parsed_once() {
    let subject = Subject::new("v = u '-' v | u ; u = '[' v ']' | 'x' ;");
    crate::stack::with_room(|| assert_linear(&subject, ["[", "x", "]"]));
}

fn lines(grammar: &str) -> usize {
    let generated = Generator::new().deny_warnings(true).generate_str("g.ebnf", grammar).unwrap();
    generated.code().lines().count()
}

#[test]
fn output_grows_linearly_with_the_levels() {
    let declared = |count: usize| {
        let levels: String = (0..count).map(|n| format!("%left \"op{n}\"\n")).collect();
        let operators: String = (0..count).map(|n| format!("e \"op{n}\" e | ")).collect();
        format!("{levels}e = {operators}\"(\" e \")\" | \"x\" ;")
    };
    let stratified = |count: usize| {
        let level = |n: usize| format!("e{n} = e{n} \"op{n}\" e{0} | e{0} ;\n", n + 1);
        format!("{}e{count} = \"(\" e0 \")\" | \"x\" ;", (0..count).map(level).collect::<String>())
    };
    for [ten, twenty, forty] in [[10, 20, 40].map(declared), [10, 20, 40].map(stratified)] {
        let [ten, twenty, forty] = [ten, twenty, forty].map(|grammar| lines(&grammar));
        assert!(forty - twenty <= (twenty - ten) * 22 / 10, "{ten} {twenty} {forty}");
    }
}

#[test]
fn a_cycle_of_fifteen_rules_stays_short() {
    let names: String = (0..14).map(|n| format!("form{n} | ")).collect();
    let forms: String = (0..14).map(|n| format!("form{n} = e \"op{n}\" \"x\" ;\n")).collect();
    let hub = format!("e = {names}\"x\" ;\n{forms}");
    let link = |n: usize| format!("e{n} = e{} \"op{n}\" | \"x{n}\" ;\n", (n + 1) % 15);
    let ring: String = (0..15).map(link).collect();
    assert!(lines(&hub) < 900, "{}", lines(&hub));
    assert!(lines(&ring) < 6000, "{}", lines(&ring));
    assert_eq!(Subject::new(&hub).grouped("x op3 x op9 x").unwrap(), "((x op3 x) op9 x)");
}

#[test]
fn a_third_token_is_preferred_to_a_copy_of_a_long_rule() {
    let code = |keywords: usize| {
        let others: String = (0..keywords).map(|n| format!(" | \"k{n}\" e")).collect();
        Subject::new(&format!(r#"s = "x" "." "*" | e ;  e = "x" [ "." "x" ] {others} ;"#)).code()
    };
    assert!(!code(1).contains("p.ahead(2") && code(30).contains("p.ahead(2"));
}

#[test]
fn rewriting_past_its_budget_is_refused() {
    let rule = |from: usize| {
        let alternatives: String = (0..40).map(|to| format!("r{to} \"t{from}x{to}\" | ")).collect();
        format!("r{from} = {alternatives}\"b{from}\" ;\n")
    };
    let error = Generator::new().generate_str("g.ebnf", &(0..40).map(rule).collect::<String>());
    assert!(error.unwrap_err().to_string().contains("grows too large when it is rewritten"));
}

#[test]
fn nested_lists_are_written_once_or_refused() {
    let nested = |depth: usize| {
        let openers: String = (0..depth).map(|n| format!("( \"a{n}\" ")).collect();
        format!("s = {openers}X{} ;  X = /x/ ;", " \"b\" )+".repeat(depth))
    };
    let [two, four, eight] = [2, 4, 8].map(|depth| lines(&nested(depth)));
    assert!(eight - four <= (four - two) * 25 / 10, "{two} {four} {eight}");
    let error = Generator::new().generate_str("g.ebnf", &nested(14)).unwrap_err();
    assert!(error.to_string().contains("grows too large when it is rewritten"));
}

#[test]
fn a_second_token_chooses_among_hundreds_of_rules() {
    let names = Vec::from_iter((0..300).map(|n| format!("r{n}"))).join(" | ");
    let rules: String = (0..300).map(|n| format!("r{n} = \"new\" \"k{n}\" ;\n")).collect();
    let subject = Subject::unexplained(&format!("s = {names} ;\n{rules}"));
    assert!(!subject.backtracks());
    assert_eq!(subject.parse("new k217").unwrap(), r#"(s (r217 "new" "k217"))"#);
}

#[test]
fn an_exponential_empty_tree_is_refused() {
    for other in ["", "| ε"] {
        let rule = |n: usize| format!("r{n} = r{0} r{0} {other} ;\n", n + 1);
        let grammar = (0..60).map(rule).collect::<String>() + "r60 = [ \"x\" ] ;";
        let error = Generator::new().generate_str("g.ebnf", &grammar).unwrap_err();
        assert!(error.to_string().contains("the tree of an empty `r0` is too large"), "{error}");
    }
}

#[test]
fn a_list_that_only_its_end_decides_is_not_read_again_from_each_item() {
    let subject = Subject::new(r#"list = < item > ;  item = "a" [ < "a" > "b" ] ;"#);
    // Reading it again would take twenty times the budget.
    assert!(subject.backtracks() && subject.parse(&"a ".repeat(120_000)).is_ok());
}
