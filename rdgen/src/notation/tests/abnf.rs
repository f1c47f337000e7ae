//! ABNF, as RFCs print it.

use super::tree::pieces;
use super::*;
use crate::grammar::{Lexing, Preference};
use crate::notation::syntax::PieceKind;

#[track_caller]
fn means(abnf: &str, expected: &str) {
    let grammar = grammar_of(abnf);
    assert_eq!((grammar.lexical.lexing, grammar.prefer), (Lexing::Characters, Preference::First));
    assert!(!grammar.lexical.skips_white_space);
    let printed = printed(&grammar);
    assert_eq!(printed.split(" ; /").next().unwrap().trim_end_matches(" ;"), expected);
}

#[test]
fn counts() {
    means("a = *\"1\" 1*\"2\" *1\"3\" 2\"4\"", r#"a = < "1" > "2"+ [ "3" ] "4" "4""#);
    means("a = 1*3\"1\" 2*\"2\" 0<words>", r#"a = "1" [ "1" [ "1" ] ] "2" "2" < "2" >"#);
    means("a = *998%x61 \"\"", "a = /a{0,998}/");
}

#[test]
fn values_and_strings() {
    means("a = %x41.42 / %d67 / %b1000100 / %X30-39", r#"a = "AB" | "C" | "D" | /[0-9]/"#);
    means("a = %xD000-DFFF / \"\\\"", r#"a = /[\x{D000}-\x{D7FF}]/ | "\\""#);
    means("a = \"ab\" / %s\"ab\" / %i\"AB\" \"c\"", r#"a = /ab/i | "ab" | /ab/i "c""#);
    let grammar = grammar_of("a = \"x\" / %s\"y\"");
    let cases = grammar.tokens.iter().filter_map(|token| Some(token.literal()?.ignore_case));
    assert_eq!(Vec::from_iter(cases), [true, false]);
}

#[test]
fn names_have_no_case_and_core_rules_give_way() {
    means("a = 1*digit <B>\nb = \"1\"\nA =/ B", r#"a = DIGIT+ b | b ; b = "1" ; DIGIT = /[0-9]/"#);
    means("a = *CHAR\nchar = \"1\"", r#"a = < char > ; char = "1""#);
    means(
        "a = 1*HEXDIG DIGIT\nDIGIT = %x30-39",
        "a = HEXDIG+ DIGIT ; DIGIT = /[0-9]/ ; HEXDIG = /[0-9A-Fa-f]/",
    );
    means("a = 1*SP\nSP = <see RFC 5234>", r"a = SP+ ; SP = /\x20/");
}

#[test]
fn prose_is_a_core_rule_only_on_evidence() {
    errors("a = 1*char\nchar = <any letter>", &["<any letter>: `char` is not defined"]);
    warnings("a = 1*SP\nSP = <SP, see [RFC5234]>", &[]);
    let doubt =
        "<any letter>: these words are read as the core rule `CHAR`, because the rule has its name";
    warnings("a = 1*CHAR\nCHAR = <any letter>", &[doubt]);
}

#[test]
fn a_further_line_may_begin_with_the_sign_that_extends() {
    means("a = %x31\n  =/ %x32", r#"a = "1" | "2""#);
}

#[test]
fn bytes_of_utf_8_get_a_warning() {
    assert_eq!(findings("a = %xC2-DF %x80-BF").count(Severity::Warning), 1);
}

#[test]
fn pages_of_an_rfc() {
    let text = "Appendix A.  Collected ABNF\r\n\r\n   a = \"1\"  ; one\r\n\r\n\
        Author     Standards Track     [Page 7]\r\n\x0C\r\nRFC 9999   A Title   May 2005\r\n\r\n\
        \x20    / b\r\n   b = %x32\r\n   %start a ; here\r\n";
    means(text, r#"a = "1" | b ; b = "2""#);
    assert_eq!(pieces(text, PieceKind::Comment), ["; one", "; here"]);
    assert_eq!(pieces(text, PieceKind::Name), ["a", "b", "b", "a"]);
}

#[test]
fn a_rule_may_end_as_a_page_does() {
    means("a = %x31 ; [Page 5]\n  / %x32 ; see [Page 6]", r#"a = "1" | "2""#);
    means("a = %x31\nInternet-Draft = %x32 ; 2005", r#"a = "1" ; Internet-Draft = "2""#);
}

#[test]
fn rules_that_nothing_uses_are_entry_points() {
    let text = "a = 1*b\nb = \"1\"\nc = b b";
    warnings(text, &[]);
    assert_eq!(grammar_of(text).starts.len(), 2);
}

#[test]
fn other_notations_are_not_taken_for_it() {
    for text in
        ["a = 3*\"x\" ;", "S = aSb / c", "a = \"x\"* \"y\"", "a = ID\nID =/x/", "a = \"x\" \"y\""]
    {
        assert_eq!(grammar_of(text).lexical.lexing, Lexing::InContext, "{text}");
    }
}

#[test]
fn mistakes() {
    let errors = |rule: &str, error: &str| errors(&format!("%notation abnf\n{rule}"), &[error]);
    errors("a = \"1\" | \"2\"", "|: unexpected `|` in ABNF");
    errors("a = ( \"1\"", "(: this bracket is never closed");
    errors("a = \"1\" /", "/: expected a name, a string or a value after this");
    errors("a = DIGIT*", "*: this count has nothing to repeat");
    errors("a = DIGIT # a remark", "#: this `#` stands apart from its element");
    errors("a = 3*2DIGIT", "3*2: this count runs backwards");
    errors("a = %x39-30", "%x39-30: this range runs backwards");
    errors("a = %xD800", "%xD800: no character has this code");
    errors("a = <some words>", "<some words>: `a` is not defined");
    errors("a = \"1\"\nsome words\nand more", "some: expected a rule, such as `name = 1*ALPHA`");
    errors(
        "a = \"1\"\n%skip /#/",
        "%skip /#/: this needs a lexer, and a grammar over characters has none",
    );
}

#[test]
fn damaged_files_are_read_or_refused_with_a_place() {
    let sound = "%start a\r\n a = 1*( b / %x41-5A ) [ %s\"x\" ] ; é\n   / 2*3<b>\n\x0C\n b =/ %d13.10 DIGIT\n";
    for seed in 0..1500 {
        let text = format!("%notation abnf\n{}", rdgen_tests::mutated(sound, seed));
        super::tree::tree_of(&text);
        let findings = findings(&text);
        for (at, _) in findings.diagnostics.iter().flat_map(|diagnostic| &diagnostic.labels) {
            assert!(findings.sources.files[at.file].text.get(at.start..at.end).is_some(), "{text}");
        }
    }
}
