//! Text that could be taken for something else, and files that cannot be read at all.

use super::*;

#[test]
fn codes_and_classes_are_evidence_without_quotes() {
    reads_as("Hex ::= #x30 [xX] [0-9a-f]+", "Hex = Hex_token ; Hex_token = /0[xX][0-9a-f]+/ ;");
    reads_as("s ::= 'a' [.;] N\nN ::= [01]+", r#"s = "a" ( "." | ";" ) N ; N = /[01]+/ ;"#);
    reads_as("s ::= 'a' [ \\t]", r#"s = "a" ( "\t" | " " ) ;"#);
    reads_as("s ::= 'a'{2} 'b'{1,2}", r#"s = "a" "a" "b" [ "b" ] ;"#);
}

#[test]
fn the_other_spellings_of_iso() {
    reads_as("s = 'a', (/ 'b' /), (:'c':) ;", r#"s = "a" [ "b" ] < "c" > ;"#);
    reads_as("s = 'a' / 'b' ! 'c' .", r#"s = "a" | "b" | "c" ;"#);
    reads_as("s = N ; N = (/a/) ;", "s = N ; N = /a/ ;");
    errors("s = ? some\n words ? ;", &["? some\n words ?: `s` is not defined"]);
    errors("s -> 'a' t\nt -> ? a word ?", &["? a word ?: `t` is not defined"]);
}

#[test]
fn comments_nest_if_they_pair_up() {
    reads_as("(* t = 'b' ; (* why *) *) s = 'a' ;", r#"s = "a" ;"#);
    reads_as("(* (* opens *) s = '*)' ; (* end *)", r#"s = "*)" ;"#);
}

#[test]
fn remarks_after_other_marks() {
    let text = "; a title; of sorts\ns ::= 'a' t # one or so\n-- the second rule\nt ::= 'b' -- two";
    reads_as(text, r#"s = "a" t ; t = "b" ;"#);
    notes(text, "read as a comment");
    reads_as("s -> x # y z | x -- y z", r##"s = "x" "#" "y" "z" | "x" "--" "y" "z" ;"##);
    reads_as("s = t\n; t = 'a'\n;", r#"s = t ; t = "a" ;"#);
}

#[test]
fn two_slashes_are_never_dropped_in_silence() {
    reads_as("T -> id // id", r#"T = "id" "//" "id" ;"#);
    assert_eq!(findings("T -> id // id").count(Severity::Warning), 1);
    notes("T -> id // a name", "//: `//` is read as beginning a comment");
}

#[test]
fn the_notation_of_the_sql_standard() {
    reads_as(
        "<s> ::= <t>... [ { , <t> }... ] { A | B } !! See the Syntax Rules.\n<t> ::= |",
        r#"s = t+ [ ( "," t )+ ] ( "A" | "B" ) ; t = "|" ;"#,
    );
    reads_as("s = t { ',' t }... ; t = 'a' … 'c' ;", r#"s = t ( "," t )+ ; t = /[a-c]/ ;"#);
    reads_as("<s> ::= x [ , y ] ...", r#"s = "x" < "," "y" > ;"#);
    errors("<s> ::= ( <t> )\n<t> ::= !! See the rules", &["!! See the rules: `t` is not defined"]);
    reads_as("<s> ::= ( <s> , ... ) | x", r#"s = "(" s "," "..." ")" | "x" ;"#);
    assert_eq!(findings("<s> ::= <t>...\n<t> ::= x").count(Severity::Warning), 1);
}

#[test]
fn a_file_that_marks_its_groups_has_no_other_brackets() {
    reads_as("Class ::= class { ( int ; )* }", r#"Class = "class" "{" < "int" ";" > "}" ;"#);
    reads_as("Use ::= id [ num ] ( ! )?", r#"Use = "id" "[" "num" "]" [ "!" ] ;"#);
    reads_as("List ::= id ( , id )* [ , ]", r#"List = "id" < "," "id" > [ "," ] ;"#);
    warnings(
        "Use ::= id [ num ] ( , id )* ;",
        &["[ num ]: `[ ]` are read as an option, because this file has no other way to write one"],
    );
}

#[test]
fn a_file_may_mix_groups_with_other_brackets() {
    reads_as("Body ::= do { go } ( , id )* od", r#"Body = "do" < "go" > < "," "id" > "od" ;"#);
    reads_as("Exit ::= exit [ now ] ( ! )?", r#"Exit = "exit" [ "now" ] [ "!" ] ;"#);
    reads_as("Exit ::= return [ num ] ( ! )?", r#"Exit = "return" [ "num" ] [ "!" ] ;"#);
}

#[test]
fn a_word_in_capitals_between_angles_is_a_token() {
    reads_as("Goal ::= ( go ; )* <EOF>", r#"Goal = < "go" ";" > ;"#);
    errors("Exp ::= <INTEGER> | ( Exp )", &["<INTEGER>: `INTEGER` is not defined"]);
}

#[test]
fn a_phrase_about_characters_is_prose() {
    errors(
        "<n> ::= <d> | <n> \".\" <d>\n<d> ::= any of the ten digits",
        &["any of the ten digits: `d` is not defined"],
    );
    reads_as("S -> the cat and the dog", r#"S = "the" "cat" "and" "the" "dog" ;"#);
}

#[test]
fn a_quoted_line_end_is_the_one_that_indent_declares() {
    let grammar = grammar_of("%indent NL IN DE\ns = 'a' '\\n' | 'b' NL IN s DE ;");
    assert_eq!(printed(&grammar), r#"s = "a" NL | "b" NL IN s DE ;"#);
}

#[test]
fn a_bracket_is_read_two_ways_only_with_a_reason() {
    let read = |rule: &str| {
        let text =
            format!("top -> {rule} | ε\nargs -> x {{, x}}\nlist -> item list | ε\nitem -> y");
        let grammar = grammar_of(&text);
        let is_doubted =
            told(&findings(&text), Severity::Warning).iter().any(|it| it.contains("read as"));
        (grammar.show_alternative(&grammar.rules[0].alternatives[0], Labels::Hidden), is_doubted)
    };
    assert_eq!(read("item { item } args list"), ("item < item > args list".into(), false));
    assert_eq!(read("args { item } list"), ("args < item > list".into(), true));
    assert_eq!(read("args ( [ list {, list} ] )").0, r#"args "(" [ list < "," list > ] ")""#);
    assert_eq!(read("args { list }"), (r#"args "{" list "}""#.into(), true));
}

#[test]
fn any_text_between_angles_is_a_name() {
    reads_as(
        "<top> ::= <one item> <item: short>\n<one item > ::= a\n<item: short> ::= b",
        r#"top = one_item item_short ; one_item = "a" ; item_short = "b" ;"#,
    );
    errors("<s> ::= ( <list, sorted> )", &["<list, sorted>: `list, sorted` is not defined"]);
    reads_as("<s> ::= Map<k, v>", r#"s = "Map" "<" "k" "," "v" ">" ;"#);
}

#[test]
fn regex_syntax_says_where_a_class_ends() {
    reads_as(
        "s = A B ; A = /[[:alpha:]/]+/ ; B = /[]/]/ ;",
        "s = A B ; A = /[[:alpha:]/]+/ ; B = /[]/]/ ;",
    );
    errors(r"s = A ; A = /1\(?U/ ;", &[]);
    errors("s = A ; A = /(?iU:a+)/ ;", &["/(?iU:a+)/: a token cannot use lazy repetition"]);
}

#[track_caller]
fn only_error(text: &str, part: &str) {
    let errors = told(&findings(text), Severity::Error);
    assert!(errors.len() == 1 && errors[0].contains(part), "{text}\n{errors:#?}");
}

#[test]
fn files_for_other_tools_are_named() {
    only_error("list = { \"(\" ~ item* ~ \")\" }\nitem = { \"a\" }", "pest");
    only_error("pair = {\n  key~\"=\"\n}", "pest");
    only_error("start: WORD+\n%import common.WORD", "Lark");
    only_error("word = @{ 'a'..'z'+ }", "pest");
    only_error("grammar;\npub Sum: i32 = { <a:Sum> \"+\" <b:Num> => a + b };", "LALRPOP");
    only_error("module.exports = grammar({\n  rules: { s: $ => seq('a') }\n});", "tree-sitter");
    reads_as(
        "list = { item }\nitem = { \"a\" | \" ~ \" }",
        r#"list = < item > ; item = < "a" | " ~ " > ;"#,
    );
    reads_as("/*\ngrammar;\n*/\n%%\ne : e '+' | 'x' ;", r#"e = e "+" | "x" ;"#);
    only_error("%token N M\n%%\ne : e M N | N ;", "2 names are not defined");
}

#[test]
fn one_error_names_the_cause() {
    only_error("# s ::= a t\n# t ::= b", "every rule begins with `#`");
    only_error("s a t\nt b", "no line has a defining sign");
    only_error("s :: a t | b\nt :: c", "`::` is not a sign");
    only_error("s <- 'a' t\nt <- 'b'", "`<-` is not a sign");
    only_error(&"s = 'a' ^ 'b' | 'c' ;\n".repeat(30), "unexpected `^`");
    let misspelt: String = (0..30).map(|n| format!("rule{n} = 'a' rule{n}x ;\n")).collect();
    assert_eq!(findings(&misspelt).count(Severity::Error), 10);
}
