use super::*;
use crate::grammar::regex::Regex;
use crate::grammar::{Closer, PatternKind, TokenId};

#[test]
fn rules_that_spell_words_are_tokens() {
    let text = "s = ident ident ; ident = letter { letter | digit } ;\nletter = 'a' … 'z' ; digit = '0' | '1' | ... | '9' ;";
    reads_as(text, "s = ident ident ; ident = /[a-z][0-9a-z]*/ ;");
    notes(text, "are read as tokens, with no space inside: `ident`");
    let grammar = grammar_of(text);
    assert_eq!(
        ["a b", "ab", "a1 b2", "a 1 b"].map(recogniser(&grammar)),
        [true, false, true, false]
    );
}

#[test]
fn recursion_at_either_end_becomes_repetition() {
    for body in ["<d> | <n><d>", "<d> | <d><n>"] {
        let grammar =
            grammar_of(&format!("<s> ::= <n> + <n>\n<n> ::= {body}\n<d> ::= 0|1|2|3|4|5|6|7|8|9"));
        assert_eq!(["12 + 3", "1 2 + 3"].map(recogniser(&grammar)), [true, false]);
    }
}

#[test]
fn letters_that_never_touch_stay_apart() {
    reads_as("s = d < '+' d > ; d = '0'..'9' ;", r#"s = d < "+" d > ; d = /[0-9]/ ;"#);
    reads_as("s = t t ; t = 'a' | 'b' ;", r#"s = t t ; t = "a" | "b" ;"#);
    reads_as(
        "s = PAIR ; PAIR = N ':' N ; N = /[0-9]/ ;",
        r#"s = PAIR ; PAIR = N ":" N ; N = /[0-9]/ ;"#,
    );
}

#[test]
fn capitals_and_directives_mark_tokens() {
    reads_as(
        "s ::= REAL\nREAL ::= INT '.' INT\nINT ::= [0-9]+",
        r"s = REAL ; REAL = /[0-9]+\.[0-9]+/ ;",
    );
    reads_as("%token t\ns = t ; t = 'a' { 'bc' } ;", "s = t ; t = /a(?:bc)*/ ;");
    reads_as("s ::= t\n@terminals\nt ::= 'a' 'b'", "s = t ; t = /ab/ ;");
    let grammar = grammar_of("%token none\ns = n ; n = digit+ ; digit = '0' | '1' ;");
    assert_eq!(grammar.rules.len(), 3);
}

#[test]
fn a_start_that_describes_characters_wraps_its_token() {
    reads_as("n = digit+ ; digit = '0' | '1' ;", "n = n_token ; n_token = /[0-1]+/ ;");
}

#[test]
fn patterns_inside_rules_get_names() {
    reads_as(
        "e ::= [0-9]+ | [a-z] [a-z_]* | e [+-] e",
        r#"e = e_token | e_token2 | e ( "+" | "-" ) e ; e_token = /[0-9]+/ ; e_token2 = /[a-z][a-z_]*/ ;"#,
    );
    notes(
        "s = t ; t = 'let' /[a-z]+/ ;",
        "all of `t` is one token, because it holds a regular expression",
    );
}

#[test]
fn exceptions_flags_and_slashes() {
    reads_as("s = t ; t = { l - ('b' | 'z') }- ; l = 'a' - 'z' ;", "s = t ; t = /[ac-y]+/ ;");
    reads_as(r"s = T ; T = /a/i /[/]\0/ ;", r"s = T ; T = /(?i:a)[/]\x00/ ;");
    reads_as("s = T ; T = /(?i)a/ 'b' ;", "s = T ; T = /(?:(?i)a)b/ ;");
}

#[test]
fn until_repeats_groups_of_its_opener() {
    let text = r#"s = L C ; L = /\[(=*)\[/ until "]\1]" ; C = "(*" until "*)" nested ;"#;
    reads_as(text, &text.replace(r"\1", r"\\1"));
    let grammar = grammar_of(text);
    let TokenKind::Pattern(pattern) = &grammar.tokens[3].kind else { panic!() };
    let PatternKind::Until { close: Closer { parts, groups }, .. } = &pattern.kind else {
        panic!()
    };
    assert_eq!((&parts[..], &groups[..]), (&[Regex::text("]"), Regex::text("]")][..], &[1][..]));
}

#[test]
fn the_pattern_written_first_ranks_first() {
    let grammar = grammar_of("s = B A ; A = /[ab]/ ; B = /[bc]/ ;");
    assert_eq!(["c b", "b b"].map(recogniser(&grammar)), [true, false]);
}

#[test]
fn an_external_lexer_needs_no_definitions() {
    let options = Options { external_lexer: true, ..Options::default() };
    let text = "%token ID\ns = LET ID ( NUM | text ) SEMI ; text = ? anything ? ;";
    let grammar = read_file(Path::new("g"), text.as_bytes(), &options).0.unwrap();
    let is_undefined = |token: TokenId| matches!(grammar.tokens[token].kind, TokenKind::Undefined);
    assert_eq!(grammar.token_ids().map(is_undefined).collect::<Vec<_>>(), [true; 5]);
}
