//! How language specifications write characters, prose and pages.

use super::*;

#[track_caller]
fn matches(text: &str, accepted: &[&str], rejected: &[&str]) {
    let grammar = grammar_of(text);
    let accepts = recogniser(&grammar);
    accepted.iter().for_each(|input| assert!(accepts(input), "{text}\nrejects {input}"));
    rejected.iter().for_each(|input| assert!(!accepts(input), "{text}\naccepts {input}"));
}

#[test]
fn every_way_to_write_a_range() {
    let ranges = [
        "'2'-'7'",
        "'2' - '7'",
        "'2'..'7'",
        "'2' ... '7'",
        "['2'-'7']",
        "[ \"2\" - \"7\" ]",
        "['2'..'7']",
        "['2'-'4' '5'-'7']",
        "['2'-'4'|'5'-'7']",
        "[\"2\"-\"6\", \"7\"]",
        "['2''3'-'7']",
        "[2..7]",
        "U+0032..U+0037",
        "U+0032-U+0037",
        "U+0032 – U+0037",
        "[U+0032-U+0037]",
    ];
    let quoted = ["'2'..='7'", "'2' to '7'", "0x32..0x37", r"\u0032-\u0037", "'2' ⋯ '7'"];
    let check = |text: String| matches(&text, &["#2", "#5", "#7"], &["#", "#8", "#'", "#-", "#."]);
    for range in ranges.iter().chain(&quoted) {
        check(format!("tag ::= '#' digit\ndigit ::= {range}"));
        check(format!("tag = '#', digit, [ '!' ] ;\ndigit = {range} ;"));
    }
    for range in ranges {
        check(format!("%notation w3c\ntag ::= '#' digit\ndigit ::= {range}"));
        check(format!("%notation textbook\n<tag> ::= # <digit>\n<digit> ::= {range}"));
    }
}

#[test]
fn a_range_binds_tighter_than_an_operator() {
    matches("s = 'a'-'c'+ ;", &["b", "cab"], &["", "d"]);
    matches("s = [a-z] - 'c' - 'e' ;", &["d"], &["c", "e"]);
    matches("s = [a-z] - 'c'-'e' ;", &["f"], &["c", "d", "e"]);
    errors("s = 'z'-'a' ;", &["-: a range must run from one character to a later one"]);
}

#[test]
fn brackets_around_a_range_stay_an_option_without_evidence() {
    matches("s = '#' [ '0'..'9' ] ;", &["#", "#1"], &[]);
    warnings("s = '#' [ '0'..'9' ] ;", &[]);
    matches("s = '#' ['0'-'9'] ['!'] ;", &["#", "#1"], &[]);
    assert_eq!(findings("s = '#' ['0'-'9'] ['!'] ;").count(Severity::Warning), 1);
    matches("s ::= '#' ['0'-'9'] '!'?", &["#1"], &["#"]);
    matches("s ::= ['0'-'9']+ ['e' 'E']", &["1e", "12E"], &["1", "1eE"]);
}

#[test]
fn every_way_to_negate() {
    for other in ["[^'a' 'b']", "~['a', 'b']", "^('a' | 'b')", "~[a-b]", "[^U+0061..U+0062]"] {
        matches(&format!("s = '<' {other} '>' ;"), &["<c>", "<'>", "< >"], &["<a>", "<b>", "<>"]);
    }
    errors("s = '/*' ~'*/' ;", &["~: unexpected `¬`"]);
}

#[test]
fn a_code_point_is_one_character() {
    reads_as(r#"s = U+002B | "\n" | <U+003A, U+003D> ;"#, r#"s = "+" | "\n" | ":=" ;"#);
    reads_as("S -> U+1010\nU -> x", r#"S = U "+" "1010" ; U = "x" ;"#);
    matches("s ::= [^#xD800-#xDFFF]", &["#", "D", "\u{E000}"], &[]);
    matches("s ::= [#xD000-#xDBFF]", &["\u{D7FF}"], &["#", "\u{E000}"]);
}

#[test]
fn a_comment_of_the_sql_standard_spells_the_marks_before_it() {
    for mark in [",", "|", "$", "#", "\"", "'", "[", "//", "/*", "--", "::=", "]->", "...", "!"] {
        let codes = Vec::from_iter(mark.chars().map(|c| format!("U+{:04X}", c as u32)));
        let text = format!(
            "<s> ::= X [ {{ <m> X }}... ] !! note\n<m> ::=\n  {mark} !! <{}>\n/* end */",
            codes.join(", ")
        );
        reads_as(&text, &format!(r#"s = "X" [ ( m "X" )+ ] ; m = {mark:?} ;"#));
    }
    reads_as("<s> ::= ( <m> )\n<m> ::= !! U+0021", r#"s = "(" m ")" ; m = "!" ;"#);
    reads_as("<e> ::= <e> !! <e> | x", r#"e = e "!!" e | "x" ;"#);
}

#[test]
fn a_lone_mark_is_empty_only_where_that_makes_sense() {
    for mark in ["$", "@", "#"] {
        let (with, without) = (format!("{mark} x"), "x");
        matches(&format!("<v> ::= <sign> x\n<sign> ::= {mark}"), &[&with], &[without]);
        matches(&format!("<v> ::= <sign> x\n<sign> ::=\n  {mark}"), &[&with], &[without]);
        matches(&format!("<v> ::= <start> x\n<start> ::= a | _ | {mark}"), &[&with], &[without]);
        matches(&format!("S -> A x\nA -> {mark}"), &[without], &[&with]);
        matches(&format!("top -> rest x\nrest -> a rest | {mark}"), &[without], &[&with]);
        let doubtful = findings(&format!("<v> ::= <op> x\n<op> ::= + | {mark}"));
        assert_eq!(doubtful.count(Severity::Warning), 1);
    }
    errors("mail = 'to' name @ name ; name = 'x' ;", &["@: unexpected `@`"]);
}

#[test]
fn a_doubtful_reading_of_bare_symbols_has_a_warning() {
    for text in ["<t> ::= bool | text | null | empty", "<s> ::= ( <t>,* )\n<t> ::= x"] {
        assert_eq!(findings(text).count(Severity::Warning), 1, "{text}");
    }
}

#[test]
fn an_alternative_may_be_only_a_comment() {
    for blank in
        ["/* empty */", "// nothing", "(* ε *)", "/* no prefix */", "/* plain */", "%empty"]
    {
        let expected = r#"s = opt "b" ; opt = ε | "a" ;"#;
        reads_as(&format!("s : opt 'b' ;\nopt : {blank}\n | 'a'\n ;"), expected);
        reads_as(&format!("s : opt 'b' ;\nopt :\n {blank}\n | 'a'\n ;"), expected);
    }
    reads_as("<s> ::= /* empty */\n | ( <s> )", r#"s = ε | "(" s ")" ;"#);
    reads_as("s:\n  /* empty */\n  a b", r#"s = ε | "a" "b" ;"#);
    reads_as("s:\n  a b\n  // empty", r#"s = "a" "b" | ε ;"#);
    reads_as("s = // the kinds\n | 'a'\n | 'b' ;", r#"s = "a" | "b" ;"#);
    reads_as("s = // empty statement\n | t ;\nt =\n | 'b' ;", r#"s = t ; t = "b" ;"#);
    reads_as("s : o 'b'\n | 'c' ;\no :\n | 'a' ;", r#"s = o "b" | "c" ; o = ε | "a" ;"#);
    reads_as("s : o 'b' ;\no :\n | 'a' ;", r#"s = o "b" ; o = ε | "a" ;"#);
    reads_as("s : o 'b' ;\no :\n | 'a'\n | 'c' ;", r#"s = o "b" ; o = "a" | "c" ;"#);
}

#[test]
fn words_in_place_of_symbols_need_a_definition() {
    let phrases = [
        "any character but: x",
        "'a' | any character except <s>",
        "'a' | /* any other letter */",
        "// all characters of the alphabet",
        "unicode: XID_START",
        "See Table (Spaces)",
    ];
    for words in phrases {
        let errors = told(&findings(&format!("<s> ::= ( <c> )\n<c> ::= {words}")), Severity::Error);
        assert!(errors.len() == 1 && errors[0].ends_with("`c` is not defined"), "{errors:?}");
    }
    errors(
        "s = 'if' t ; t = Text enclosed by quotes ;",
        &["Text enclosed by quotes: `t` is not defined"],
    );
    reads_as("<s> ::= ANY CHARACTER", r#"s = "ANY" "CHARACTER" ;"#);
    for literal in
        ["U+0020", "a-z", "[0-9]+", "Any Unicode scalar value", "!! See the Syntax Rules."]
    {
        assert_eq!(findings(&format!("s = '{literal}' ;")).count(Severity::Warning), 1);
    }
}

#[test]
fn a_spelled_token_that_may_be_empty_is_optional() {
    let text = "s ::= '<' Real '>'\nReal ::= [0-9]* ('.' [0-9]+)?";
    matches(text, &["<>", "<1.5>", "<.5>"], &["<1 .5>"]);
    assert_eq!(findings(text).count(Severity::Warning), 1);
}

#[test]
fn a_grammar_that_places_white_space_is_told_how_it_is_read() {
    let text = "s := 'a' ws 'b' 'c'\nws := (' ' | '#' OTHER* ';')+";
    matches(&text.replace("OTHER", "^';'"), &["a #x;bc"], &["a b c"]);
    notes(&text.replace("OTHER", "'x'"), "also skipped where the rules place none");
}

#[test]
fn marks_of_regular_expressions() {
    matches("s ::= '<' .* '>' ¶", &["<>", "<a b>"], &["<a"]);
    assert_eq!(printed(&grammar_of("s = 'a'*? 'a'* ;")), r#"s = [ < "a" > ] < "a" > ;"#);
}

#[test]
fn only_the_rules_of_a_markdown_page_are_read() {
    let read = |page: &str| {
        let (grammar, findings) =
            read_file(Path::new("g.md"), page.as_bytes(), &Options::default());
        printed(&grammar.unwrap_or_else(|| panic!("{:?}", findings.diagnostics)))
    };
    let expected = r#"s = t u ; t = "é" ; u = "b" ;"#;
    let prose = "# Über\n\nNote: it's *short*.\n\n```\nx = 1\n```\n";
    assert_eq!(
        read(&format!("{prose}\n    [1] s ::= t u\n\nThen:\n~~~\nt ::= 'é'\nu ::= 'b'\n~~~\n")),
        expected
    );
    assert_eq!(
        read(&format!("{prose}```ebnf\ns = t u; t = 'é';\n```\nAnd\n```ebnf\nu = 'b';\n```")),
        expected
    );
    let example = "```python\nx = 1\n```\nSo\ny = 2, it's said.\n";
    assert_eq!(read(&format!("{example}```text\ns = t u.\nt = 'é'.\nu = 'b'.\n```")), expected);
    assert_eq!(read("s = t u;\n\n    t = 'é';\nu = 'b';"), expected);
}

#[test]
fn core_rules_do_not_become_keywords() {
    notes("pair = ALPHA SP DIGIT", "`abnf` notation");
    notes("pair = ALPHA \"=\" DIGIT ; key and value", "`abnf` notation");
    notes("pair = KEY SP DIGIT", "`textbook` notation");
}

#[test]
fn antlr_is_known_without_its_header() {
    matches("s : N+ ;\nN : D+ ;\nfragment D : [0-9] ;", &["12"], &["1 2"]);
    matches("s : N+ ;\nN : [0-9]+ ;\nWS : '_' -> skip ;", &["1_2"], &["1 2"]);
    matches("s : S+ ;\nS : '<' .*? '>' ;", &["<a><b>"], &["<a>b>"]);
    notes("fragment : 'a' N ;\nN : [0-9]+ ;", "`w3c` notation");
}
