//! `rdgen convert`, and the notation for listed lexers that it writes.

mod corpus;

use std::path::Path;

use super::Subject;
use crate::convert::{convert, difference};
use crate::diagnostic::{Colors, Findings, Severity};
use crate::format::format;
use crate::notation::{Disk, Options};
use crate::stack::with_room;

/// The result, which is laid out, and stays as it is if the conversion `is_repeated`.
fn converted(
    path: &Path,
    bytes: &[u8],
    options: &Options,
    is_repeated: bool,
) -> Result<String, String> {
    let target = Path::new("g.ebnf");
    let once = |path, bytes, options| {
        let mut findings = Findings::default();
        let result = with_room(|| convert((path, bytes), options, target, &mut findings));
        result
            .map(|it| it.text)
            .ok_or_else(|| findings.render(..=Severity::Error, Colors::Off).concat())
    };
    let text = once(path, bytes, options)?;
    let plain = Options { external_lexer: options.external_lexer, ..Options::default() };
    let again = if is_repeated { once(target, text.as_bytes(), &plain)? } else { text.clone() };
    if again != text || format(&Disk, target, &text, None).as_ref() != Ok(&text) {
        return Err(format!("this does not stay as it is:\n{text}\n{again}"));
    }
    Ok(text)
}

/// Converts the first of `files`. A lex file among them is its lexer.
#[track_caller]
fn check(files: &[(&str, &str)], expected: &str) {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let lexer = files.iter().find(|it| it.0.ends_with(".l")).map(|it| folder.path().join(it.0));
    let options = Options { lexer, hooks: true, ..Options::default() };
    let text = converted(&folder.path().join(files[0].0), files[0].1.as_bytes(), &options, true);
    let text = text.unwrap_or_else(|error| panic!("{error}"));
    assert!(text == expected, "the result is\n{text}");
}

#[test]
fn the_manual_shows_what_is_written() {
    let page = include_str!("../../../../docs/commands.md").split("## `convert`").nth(1).unwrap();
    let blocks = Vec::from_iter(page.split("```").skip(1).step_by(2).take(2));
    let [old, new] = [0, 1].map(|index| blocks[index].split_once('\n').unwrap().1);
    check(&[("g.y", old)], new);
}

#[test]
fn lists_and_options_are_written_as_such() {
    let rules = "# All forms\nS → a A b B c C d D e E f F\nA → x | A , x\nB → x ; B | x\n\
                 C → ε | C y\nD → y D | y\nE → ε | x y\nF → F + G | F - G | G\nG → x | ( F )\n";
    let expected = r#"// All forms
S = "a" A "b" B "c" C "d" D "e" E "f" F ;
A = "x" ++ "," ;
B = "x" ++ ";" ;
C = "y"* ;
D = "y"+ ;
E = [ "x" "y" ] ;
F = F "+" G | F "-" G | G ;
G = "x" | "(" F ")" ;
"#;
    check(&[("g.txt", rules)], expected);
}

#[test]
fn a_token_that_may_be_empty_becomes_an_option() {
    let expected = "word       = [ word_token ] ;\nword_token = /[a-z]+/ ;\n";
    let text = converted(Path::new("g"), b"word = { 'a'..'z' } ;", &Options::default(), true);
    assert_eq!(text.unwrap().replace("[a-z][a-z]*", "[a-z]+"), expected);
}

#[test]
fn includes_become_one_file() {
    let own =
        "%include 'b.bnf'\n%start <the list>\n/// A name.\nid = /[a-z]+/ ; // Small letters.\n";
    let other = "(* Unused. *)\n<other> ::= x\n<the list> ::= const <id> | <the list> , <const>\n<const> ::= 1\n";
    let text = "the_list = \"const\" id | the_list \",\" const ;\nconst    = \"1\" ;\n\n\
                /// A name.\nid = /[a-z]+/ ;  // Small letters.\n";
    check(&[("a.ebnf", &own.replace("<the list>", "the_list")), ("b.bnf", other)], text);
}

#[test]
fn abnf_keeps_its_cases_and_core_rules() {
    let rules = "pair = \"on\" %s\"Off\" 1*2digit ; A remark\n       / %x41-43\n";
    let expected = r#"%lexer characters
%prefer first
%ignore_case "on"

pair = "on" "Off" DIGIT{1,2}  // A remark
     | /[A-C]/ ;

DIGIT = /[0-9]/ ;
"#;
    check(&[("g.abnf", rules)], expected);
}

#[test]
fn antlr_gets_levels_and_ordinary_tokens() {
    let rules = r"grammar G;
/** Operators. */
e : <assoc=right> e POW e # Power
  | '-' x=e # Minus // Tighter than a sum.
  | e ('+' | '-') e # Sum
  | e '?' e ':' e # Choice
  | ID # Name ;
POW : '^' ;
ID : [a-z] [a-z0-9]* ;
COMMENT : '{' .*? '}' -> channel(HIDDEN) ;
WS : [ \t\r\n]+ -> skip ;";
    let expected = r#"%lexer longest
%prefer first

%left   CHOICE_LEVEL
%left   "+" "-"
%prefix "-"
%right  "^"

/// Operators.
e = e "^" e                           @Power
  | "-" x:e                           @Minus  // Tighter than a sum.
  | e ( "+" | "-" ) e                 @Sum
  | e "?" e ":" e %prec CHOICE_LEVEL  @Choice
  | ID                                @Name ;

ID = /[a-z][a-z0-9]*/ ;
%skip "{" until "}"
"#;
    check(&[("G.g4", rules)], expected);
}

#[test]
fn a_lexer_stays_listed_where_its_order_counts() {
    let rules = "grammar G;\ns : ID | 'if' '!' ;\nID : [a-z]+ ;\nIF : 'if' ;";
    let expected = "%prefer first\n\ns = ID | \"if\" \"!\" ;\n\n%lexer listed\n\nID = /[a-z]+/ ;\nIF = \"if\" ;\n";
    check(&[("G.g4", rules)], expected);
}

#[test]
fn modes_commands_and_hooks_are_spelled() {
    let parser =
        "parser grammar P; options { tokenVocab = L; }\ns : ~END+? {this.ok()}? END {x > 1}? ;";
    let lexer = "lexer grammar L; options { caseInsensitive = true; }\n\
                 OPEN : '<' -> more, pushMode(IN) ;\nEND : [a-c] {this.count();} ;\n\
                 mode IN;\nTAG : '>' -> popMode ;\nfragment D : '0'..'9' ;\nN : D -> type(END) ;";
    let expected = r#"%prefer first
%ignore_case

s = ~END+? ( %if ok ) END ;  /* {x > 1}? */

%lexer listed

OPEN = "<" %more %push IN ;
END  = /[a-cA-C]/ %do count ;

%in IN

TAG = ">" %pop ;
D   = /[0-9]/ %fragment ;
N   = D %type END ;
"#;
    check(&[("P.g4", parser), ("L.g4", lexer)], expected);
}

#[test]
fn lex_files_become_tokens_or_a_list() {
    let parser = "%token N\n%%\ns : N | s '+' '+' N ;";
    let plain = "%option nodefault\n%%\n  /* Digits. */\n[0-9]+ return N;\n\\+ return '+';\n[ \\t\\r\\n] ;\n";
    let rules = "%tree compact\n\ns = N < \"+\" \"+\" N > ;\n\n";
    check(
        &[("g.y", parser), ("g.l", plain)],
        &format!("%lexer longest\n{rules}/* Digits. */\nN = /[0-9]+/ ;\n"),
    );
    let anchored =
        "%option nodefault\n%%\n^[0-9]+ return N;\n[a-z]/\\+ return N;\n\\+ return '+';\n";
    let list = "%lexer listed\n\nN    = /[0-9]+/ %line_start ;\nN_2  = /[a-z]/ %before /\\+/ %type N ;\nPLUS = \"+\" ;\n";
    check(&[("g.y", parser), ("g.l", anchored)], &format!("{rules}{list}"));
}

#[test]
fn conflicts_are_settled_as_before() {
    let dangling = "%%\ns : 'i' s | 'i' s 'e' s | 'x' ;";
    check(
        &[("g.y", dangling)],
        "%tree compact\n%greedy s \"e\"\n\ns = \"i\" s | \"i\" s \"e\" s | \"x\" ;\n",
    );
    // Of two reductions, the earlier wins.
    let rivals = "%%\nl : e | l ',' e ;\ne : b | a ;\na : 'x' ;\nb : 'x' | 'y' ;";
    let rules = "l = e ++ \",\" ;\ne = b | a ;\na = \"x\" ;\nb = \"x\" | \"y\" ;\n";
    check(&[("g.y", rivals)], &format!("%prefer shift\n%tree compact\n\n{rules}"));
}

#[test]
fn the_check_finds_each_kind_of_difference() {
    let problem = |old: &str, new: &str| difference(old, new).map(|it| it.0).unwrap_or_default();
    let (many, some) = ("s = 'a' 'b'* ;", "s = 'a' 'b'+ ;");
    assert_eq!(problem(many, "s = 'a' | s 'b' ;"), "");
    assert_eq!(problem(many, some), "only the original accepts this input");
    assert_eq!(problem(some, many), "only the result accepts this input");
    let second = |rule: &str| format!("%start t s\nt = 'c' 'b' ;\n{rule}");
    assert_eq!(difference(&second(many), &second(some)).unwrap().1.trim(), "a");
    let sum = |level: &str| format!("%{level} '+'\ne = e '+' e | 'x' ;");
    assert_eq!(problem(&sum("left"), &sum("right")), "the result groups this input otherwise");
    let skipping = format!("{many}\n%skip /#.*/");
    assert_eq!(problem(&skipping, many), "the result cuts this text into other tokens");
}

#[test]
fn what_cannot_be_written_is_named() {
    let rules = b"grammar G;\na : {this.p()}? b 'x' | 'y' ;\nb : a 'z' ;";
    let options = Options { hooks: true, ..Options::default() };
    let error = converted(Path::new("G.g4"), rules, &options, false).unwrap_err();
    assert!(error.contains("cannot be written") && error.contains("G.g4:2:1"), "{error}");
}

#[test]
fn an_including_file_replaces_commands() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("G.g4"), "grammar G; s : A B? ; A : 'a' ; B : 'b' -> skip ;")
        .unwrap();
    let read = |own: &str| {
        Subject::read(&folder.path().join("g"), format!("%include 'G.g4'\n{own}").as_bytes())
    };
    assert!(read("B = 'c' ;").parse("acc").is_ok());
    assert!(read("%lexer listed\nB = 'c' ;").parse("acc").is_err());
    assert!(read("%lexer listed\nB = 'c' %type A ;").parse("c").is_ok());
}

#[test]
fn commands_have_clear_errors() {
    for (rules, message) in [
        ("s = 'a' %pop ;\n%lexer listed", "only a rule of the lexer"),
        ("s = A ;\n%lexer listed\nA = 'a' %push ;", "takes the name of a mode"),
        ("s = A ;\n%lexer listed\nA = 'a' %pop 'b' ;", "commands must end their rule"),
        ("s = A ;\n%lexer listed\nA = 'a' %before A ;", "takes literals and regular"),
        ("s = A ;\n%lexer listed\nA = 'a' %begin B ;", "no rule is in a mode `B`"),
        ("s = 'a' ;\n%in B", "after `%lexer listed`"),
    ] {
        let error = Subject::try_new(rules).err().unwrap();
        assert!(error.contains(message), "{error}");
    }
}
