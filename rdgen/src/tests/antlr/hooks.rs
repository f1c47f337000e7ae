//! Predicates and actions as hooks: which code gets one, and what the compiled parser does.

use rdgen_tests::{AntlrCase, Batch};

use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Findings, Severity};
use crate::grammar::{Grammar, Hook};
use crate::interpret::Interpreter;
use crate::interpret::assumptions::Assumptions;
use crate::{Generator, notation};

fn read(text: &str, hooks: bool) -> (Option<Grammar>, Vec<Diagnostic>) {
    let (mut findings, options) =
        (Findings::default(), notation::Options { hooks, ..Default::default() });
    let Findings { sources, diagnostics } = &mut findings;
    let grammar = notation::read("G.g4".as_ref(), text.as_bytes(), &options, sources, diagnostics);
    findings.diagnostics.retain(|it| it.severity != Severity::Note);
    (grammar, findings.diagnostics)
}

fn hooks(text: &str) -> Vec<String> {
    let show = |Hook { name, kind, arguments, .. }: &Hook| format!("{kind:?} {name}{arguments:?}");
    read(text, true).0.unwrap().semantics.hooks.iter().map(show).collect()
}

/// Each warning, as the text that it points at, its label and its help.
fn told(text: &str, hooks: bool) -> Vec<String> {
    let show = |one: &Diagnostic| {
        let (at, label) = &one.labels[0];
        format!("{}: {label}: {}", &text[at.start..at.end], one.help.join("; "))
    };
    read(text, hooks).1.iter().map(show).collect()
}

#[test]
fn one_call_is_a_hook_in_any_target() {
    for call in ["f()", " this.f( ) ", "!self.f()", "not self.f()", "p.f()", "this->f() /* x */"] {
        assert_eq!(hooks(&format!("s : {{{call}}}? 'a' ;")), ["Condition f[]"], "{call}");
    }
    let action = hooks(r#"s : 'a' {$this->f("\"\n", 'c', -2, True);} ;"#);
    assert_eq!(action, [r#"Action f[Text("\"\n"), Text("c"), Number(-2), Bool(true)]"#]);
    let others = [
        "f",
        "f(x)",
        "f(1 2)",
        "f(010)",
        "f(1.5)",
        "f() && g()",
        "_input.LA(1)",
        "f().g()",
        "!!f()",
        "f(99999999999999999999)",
        r#"f("\u0041")"#,
        "1()",
        "f(",
    ];
    for code in others {
        assert_eq!(hooks(&format!("s : {{{code}}}? 'a' {{{code};}} ;")), [""; 0], "{code}");
    }
    assert_eq!(hooks("s : A {!f();} ; A : 'a' B {skip();} ; fragment B : 'b' {g();} ;"), [""; 0]);
}

#[test]
fn each_use_of_a_name_gets_a_method() {
    let found = hooks("s : A {f();} {f()}? {f(1)}? {f(2)}? ; A : 'a' {f()}? {f();} ;");
    let expected = [
        "LexerCondition f_in_lexer[]",
        "LexerAction f_action_in_lexer[]",
        "Action f_action[]",
        "Condition f[]",
        "Condition f_2[Number(1)]",
    ];
    assert_eq!(found, expected);
}

#[test]
fn warnings_say_how_to_get_a_hook() {
    let text = "options { superClass = B; } s : {f()}? 'a' {g();} {n  > \"0\"}? ;";
    let naming = r#"{n  > "0"}?: rdgen does not run this code: to make it a hook, add `%hook NAME "n > \"0\""` to a file that includes this one"#;
    let without = told(text, false);
    assert!(without[1..3].iter().all(|it| it.contains("`--hooks`")), "{without:?}");
    assert_eq!(without[3], naming);
    assert_eq!(told(text, true), [naming]);
    let named = format!("{text}\n%hook positive \"n > \\\"0\\\"\"\n%hook idle \"n < 0\"");
    let idle = "\"n < 0\": no predicate or action that can run has this code";
    assert!(matches!(&told(&named, true)[..], [only] if only.starts_with(idle)));
    assert_eq!(read(&named, false).0.unwrap().semantics.hooks[0].name, "positive");
    assert!(read("s : 'a' ;\n%hook \"n\"", false).0.is_none());
}

#[test]
fn a_hook_before_left_recursion_is_no_error() {
    let direct = told("e : {f()}? e '+' e | 'n' ;", true);
    assert_eq!(direct, ["{f()}?: it is called after the left operand: "]);
    let hidden = told("s : a EOF ; a : b 'x' | 'n' ; b : m a 'y' ; m : {f();} ;", true);
    assert_eq!(hidden, ["{f();}: the rule goes on without it: "]);
}

#[test]
fn a_literal_stands_for_the_rule_without_a_leading_predicate() {
    let grammar = read("s : '}' ; INNER : {f()}? '}' ; OUTER : '}' {g();} ;", true).0.unwrap();
    let names = grammar.token_rules().map(|rule| &grammar.tokens[rule.token().unwrap()].name);
    assert_eq!(Vec::from_iter(names), ["INNER", "\"}\""]);

    // The interpreter lets the predicate pass, as it does without hooks.
    let written = Analysis::of_grammar(grammar, &mut Vec::new()).unwrap();
    let assumptions = Assumptions::new(&written.grammar, Vec::new());
    let assumed = assumptions.applied_to(&written, &mut Vec::new()).unwrap();
    Interpreter::new(&assumed).accepts(assumed.grammar.starts[0], "}").unwrap();
}

#[test]
fn what_a_lexer_with_hooks_cannot_do_is_said() {
    let generator = Generator::new().hooks(true);
    let error =
        |generator: &Generator, text| generator.generate_str("G.g4", text).unwrap_err().to_string();
    let external = error(&generator, "%external A\ns : A B ; A : 'a' {f();} ; B : 'b' ;");
    assert!(external.contains("cannot be used with hooks in the lexer"), "{external}");
    let end = error(&generator.deny_warnings(true), "s : A ; A : ('a' | EOF) {f();} ;");
    assert!(end.contains("no hook is called for a match at the very end"), "{end}");
}

const SCRIPT: &str = r#"grammar Script;
s : line* EOF ;
line : e end | 'def' {this.n("f")}? NAME {depth > 0}? end ;
end : ';' | {this.onNewLine()}? ;
e : e {!this.onNewLine()}? '!' {this.note("!");}
  | e '*' e {this.note("*");}
  | {this.always()}? e '+' e {this.always()}? {this.note("+");}
  | {this.note("-");} '-' e
  | (NAME | REGEX | STRING | HEAD) {this.note("");}
  | e '/' e
  ;
HEAD : {this.isFirst()}? '#' [a-z]* ;
REGEX : '/' ~[/]+ {this.mayBeRegex()}? '/' ;
STRING : '"' (({this.escapes()}? '\\')? .)*? '"' ;
OPEN : '{' {depth++;} -> skip ;
CLOSE : '}' {this.close();} -> skip ;
NAME : [a-z]+ ;
COMMENT : '%' [a-z]* -> skip ;
SPACE : [ \n]+ -> skip ;
"#;

const NAMED: &str =
    "%include \"Script.g4\"\n%hook open \"depth ++\"\n%hook is_nested \"depth>0\"\n";

const BLOCKS: &str = "grammar Blocks;
%indent NEWLINE INDENT DEDENT
%omit ';' before ')'
s : item* EOF ;
item : (WORD | '(' (WORD ';')* ')') NEWLINE (INDENT item+ DEDENT)? ;
WORD : [a-z]+ {word();} ;
QUOTE : '<' -> skip, pushMode(RAW) ;
SPACE : [ \\n]+ -> skip ;
mode RAW;
LEAVE : {isFull()}? -> skip, popMode ;
BYTE : {!isFull()}? . {word();} -> skip ;
";

const PROGRAM: &str = r##"
mod blocks;
mod manual;
mod script;

use rdgen_runtime::{Arena, ErrorKind};
use script::{Here, LexerHere, TokenKind};

#[derive(Default)]
struct State { depth: usize, notes: Vec<String> }

impl<'a> script::Hooks<'a> for State {
    fn is_first(&self, here: LexerHere<'a>) -> bool { here.previous().is_none() }
    fn may_be_regex(&self, here: LexerHere<'a>) -> bool { here.previous_kind() != Some(TokenKind::Name) }
    fn escapes(&self, _: LexerHere<'a>) -> bool { self.depth > 0 }
    fn open(&mut self, _: LexerHere<'a>) -> Result<(), String> { self.depth += 1; Ok(()) }
    fn close(&mut self, here: LexerHere<'a>) -> Result<(), String> {
        self.depth = self.depth.checked_sub(1).ok_or(format!("a stray {}", here.text()))?;
        Ok(())
    }
    fn n(&self, here: Here<'_, 'a>, text: &str) -> bool { here.next().text() == text }
    fn is_nested(&self, _: Here<'_, 'a>) -> bool { self.depth > 0 }
    fn on_new_line(&self, here: Here<'_, 'a>) -> bool { here.skipped().contains('\n') }
    fn always(&self, _: Here<'_, 'a>) -> bool { true }
    fn note(&mut self, here: Here<'_, 'a>, text: &str) -> Result<(), String> {
        self.notes.push(if text.is_empty() { here.previous().text() } else { text }.into());
        Ok(())
    }
}

impl<'a> blocks::Hooks<'a> for State {
    fn word(&mut self, here: blocks::LexerHere<'a>) -> Result<(), String> {
        self.notes.push(here.text().into());
        Ok(())
    }
    fn is_full(&self, here: blocks::LexerHere<'a>) -> bool {
        here.source()[..here.span().start()].ends_with("..")
    }
}

fn run(text: &str) -> String {
    let mut state = State::default();
    let error = script::parse(&Arena::new(), text, &mut state).err();
    error.map_or(state.notes.join(" "), |error| format!("{:?} at {}", error.kind(), error.span().start()))
}

fn main() {
    manual::main();
    assert_eq!(run("a + b * c + d! * e;"), "a b c * + d ! e * +");
    assert_eq!(run("- a + b;"), "- a b +");
    assert_eq!(run("a\nb\n"), "a b");
    assert_eq!(run("a b;"), "Rejected at 2");
    assert_eq!(run("a\n!;"), "Rejected at 2");
    assert_eq!(run("#x + a /b/ c + /d/;"), "#x a + b c /d/ +");
    assert!(run("a + #x;").ends_with(" at 4"));
    assert_eq!(run(r#""a\" + {"b\" + c"};"#), r#""a\" "b\" + c" +"#);
    assert_eq!(run("{ def f;"), "");
    assert_eq!(run("{ def g;"), "Rejected at 6");
    // The lexer has passed the `}` before the parse begins.
    assert_eq!(run("{ def f; }"), "Rejected at 7");

    let (arena, mut state) = (Arena::new(), State::default());
    let error = script::parse(&arena, "a; } b;", &mut state).unwrap_err();
    assert_eq!((error.kind(), error.span().start()), (ErrorKind::Rejected, 3));
    assert!(error.to_string().contains("a stray }"));

    let recovered = script::parse_recovering(&arena, "a; } b;", &mut state);
    assert!(recovered.tree.is_some() && recovered.errors[0].to_string().contains("a stray }"));

    // Neither the search for repairs nor the second parse lexes with hooks again.
    let recovered = script::parse_recovering(&arena, "{ a /b/ c; { d * ; {", &mut state);
    assert_eq!((recovered.tree.is_some(), recovered.errors.len(), state.depth), (true, 1, 3));
    let (tree, tokens) = script::parse_keeping_tokens(&arena, "a / %b\nc / d;", &mut state);
    assert!(tree.is_ok() && tokens.comments().any(|comment| comment.text() == "%b"));

    let mut state = State::default();
    assert!(script::is_incomplete("{ a +") && !script::complete("{ a ", 4).is_empty());
    assert!(script::parse_prefix(&arena, "{ a; { b; *", &mut state).is_ok());
    assert_eq!(state.depth, 2);

    let mut state = State::default();
    let tree = blocks::parse(&arena, "a\n  (b; c)\nd <)..\n", &mut state).unwrap();
    assert_eq!((tree.items.len(), state.notes.concat()), (2, "abcd)..".to_owned()));
}
"##;

#[test]
fn compiled_parsers_call_their_hooks() {
    let files =
        [("script.ebnf", NAMED), ("Script.g4", SCRIPT)].map(|it| (it.0.into(), it.1.into()));
    let path = AntlrCase { name: "script".into(), files: files.into(), inputs: Vec::new() };
    let (batch, generator) = (Batch::new("antlr-hooks"), Generator::new().hooks(true));
    let script = generator
        .clone()
        .recover(true)
        .tokens(true)
        .comments(true)
        .prompt(true)
        .complete(true)
        .document(true);
    batch.write("src/script.rs", script.generate(path.write("antlr-hooked")).unwrap().code());
    batch.write("src/blocks.rs", generator.generate_str("Blocks.g4", BLOCKS).unwrap().code());
    let (_, manual) =
        include_str!("../../../../docs/antlr.md").split_once("## Predicates").unwrap();
    let block = |kind: &str| manual.split_once(kind).unwrap().1.split_once("```").unwrap().0;
    let lines = generator.generate_str("Lines.g4", block("```antlr")).unwrap();
    batch.write("src/manual/lines.rs", lines.code());
    batch.write(
        "src/manual.rs",
        &format!("mod lines;{}", block("```rust").replace("fn main", "pub fn main")),
    );
    batch.write("src/main.rs", PROGRAM);
    batch.run();
}
