use super::*;

#[test]
fn each_rule_of_detection_gives_its_reason() {
    notes("S = aSb | c ;", "`textbook` notation, because its symbols are glued");
    notes(
        "E -> E + T | T\nT -> '(' E ')' | - x",
        "`textbook` notation, because its punctuation is bare",
    );
    notes("s ::= 'x' [a-z]", "`w3c` notation, because it has character classes");
    notes("s ::= 'x' #x20", "`w3c` notation");
    notes("s → \"x\" s | ε", "`ebnf` notation, because its terminals are quoted");
    notes("s = < t > ; t = ε ;", "`ebnf` notation, because it has no bare punctuation");
    notes("s = ( N )*\nN = /[0-9]+/", "`ebnf` notation, because it has no bare punctuation");
    notes("s -> if s | x", "`textbook` notation, because it quotes nothing");
}

#[test]
fn options_keep_a_file_with_classes_in_ebnf() {
    let text = "s = [data-type] N ; data-type = \"t\" ; N = [0-9]+ ;";
    reads_as(text, r#"s = [ data-type ] N ; data-type = "t" ; N = /[0-9]+/ ;"#);
    notes(text, "[0-9]: these brackets are read as a character class");
}

#[test]
fn a_slip_in_a_formal_grammar_is_an_error_and_no_terminal() {
    errors("s = \"a\" ! ;", &["!: unexpected `!`"]);
}

#[test]
fn the_directive_and_the_option_overrule_detection() {
    reads_as("s ::= 'x' [ab]\nab ::= 'y'", r#"s = "x" [ ab ] ; ab = "y" ;"#);
    reads_as(
        "%notation w3c\ns ::= '+' ab [ab]\nab ::= 'y'",
        r#"s = "+" ab s_token ; ab = "y" ; s_token = /[ab]/ ;"#,
    );
    let options = Options { notation: "textbook".parse().ok(), ..Options::default() };
    let (grammar, findings) = read_file(Path::new("g"), b"%notation ebnf\ns = ( s ) | x", &options);
    assert_eq!(printed(&grammar.unwrap()), r#"s = "(" s ")" | "x" ;"#);
    assert!(told(&findings, Severity::Note)[0].ends_with("as asked"));
}

#[test]
fn backslashes_are_escapes_unless_quotes_say_otherwise() {
    reads_as(r#"s = "\n" "\\" "\"" "\u{e9}" "\d" ;"#, r#"s = "\n" "\\" "\"" "é" "\\d" ;"#);
    reads_as(r"s = '\' 'n' | '\n' ;", r#"s = "\\" "n" | "\\n" ;"#);
    reads_as(r"s ::= '\t' #x9", r#"s = "\\t" "\t" ;"#);
    notes(r"s = '\' 'n' ;", "a backslash between quotes is read as itself");
}

#[test]
fn keywords_are_bare_only_where_none_is_quoted_and_several_are_undefined() {
    reads_as("s = while s do s | skip ';' ;", r#"s = "while" s "do" s | "skip" ";" ;"#);
    reads_as("case = CASE case OF | END ';' .", r#"case = "CASE" case "OF" | "END" ";" ;"#);
    errors("s = while s ';' | ';' ;", &["while: `while` is not defined"]);
    errors("s = 'if' s then s else s fi | ';' ;", &["then: 3 names are not defined"]);
    errors("s = while s do s | skip Name ';' ;", &["Name: `Name` is not defined"]);
    errors("stat = while stat do stta | skip ';' ;", &["stta: `stta` is not defined"]);
}

#[test]
fn parsing_starts_at_the_first_rule_unless_the_grammar_is_bottom_up() {
    let start = |text| {
        let grammar = grammar_of(text);
        grammar.symbol(grammar.starts[0])
    };
    assert_eq!(start("N = /[0-9]+/ ; sum = N '+' N ;"), "sum");
    assert_eq!(start("atom = 'x' ; pair = atom atom ; list = pair+ ;"), "list");
    assert_eq!(start("atom = 'x' ; program = atom+ ;"), "program");
    assert_eq!(start("atom = 'x' ; old = atom+ ;"), "atom");
    assert_eq!(start("S = 'x' ; A = S S ; B = A A ;"), "S");
    notes("atom = 'x' ; program = atom+ ;", "parsing starts at `program`");
}
