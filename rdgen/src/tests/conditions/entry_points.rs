//! Every function that a flag adds takes the hooks, or does without them.

use rdgen_tests::Batch;

use crate::Generator;

const NAMES: &str = r#"
    file      = { statement } ;
    statement = "let" NAME %do declare ";" | "use" NAME %if is_declared ";" ;
    NAME      = /[a-z]+/ ;"#;

const ELEMENTS: &str = r#"
    file    = { element } ;
    element = "<" open:NAME ">" { element } "</" NAME %same open ">" | NAME ( !( "." "." ) ) [ "." ] ;
    NAME    = /[a-z]+/ ;"#;

const PROGRAM: &str = r#"
mod elements;
mod names;
use std::io::Read;
use rdgen_runtime::{Arena, Token};

#[derive(Default)]
struct Names(Vec<String>);

impl<'a> names::Hooks<'a> for Names {
    fn declare(&mut self, here: names::Here<'_, 'a>) -> Result<(), String> {
        self.0.push(here.previous().text().to_owned());
        Ok(())
    }

    fn is_declared(&self, token: Token<'a>) -> bool {
        self.0.iter().any(|name| name == token.text())
    }
}

fn declared(run: impl Fn(&mut Names)) -> String {
    let mut names = Names::default();
    run(&mut names);
    names.0.join(" ")
}

fn main() {
    let (arena, broken) = (&Arena::new(), "let a; use b; let c let d; use d;");
    assert_eq!("a c d", declared(|hooks| {
        let (outcome, tokens) = names::parse_recovering_keeping_tokens(arena, broken, hooks);
        assert_eq!((outcome.errors.len(), outcome.tree.unwrap().statements.len()), (2, 5));
        assert_eq!(String::from_iter(tokens.iter().map(|it| it.text())), broken);
    }));
    assert_eq!("a c d", declared(|hooks| {
        assert_eq!(names::Document::parse_recovering(broken, hooks).errors.len(), 2);
    }));
    assert_eq!("a", declared(|hooks| {
        assert_eq!(names::Document::parse("let a; use a;", hooks).unwrap().tree().statements.len(), 2);
    }));
    assert_eq!("a", declared(|hooks| {
        assert_eq!(names::parse_prefix(arena, "let a; let b", hooks).unwrap().tree().statements.len(), 1);
    }));
    assert_eq!("a", declared(|hooks| assert!(names::parse_prefix(arena, "let a; use b; ?", hooks).is_err())));
    assert!(names::is_incomplete("let a; use") && !names::is_incomplete("let ;"));
    assert_eq!(names::complete("let a; ", 7).len(), 2);

    for (text, items) in [("<a><b></b></a> c. d", 3), ("<a></a> <b></c>", 1), ("a b..", 1)] {
        for cut in 0..text.len() {
            let reader = text.as_bytes()[..cut].chain(&text.as_bytes()[cut..]);
            assert_eq!(elements::stream(reader).take_while(Result::is_ok).count(), items, "{text} {cut}");
        }
    }
    println!("done");
}
"#;

#[test]
fn entry_points_run_each_action_once() {
    let (batch, generator) = (Batch::new("hook_entry_points"), Generator::new());
    let all =
        generator.clone().recover(true).tokens(true).document(true).complete(true).prompt(true);
    batch.write("src/names.rs", all.generate_str("g.ebnf", NAMES).unwrap().code());
    batch.write(
        "src/elements.rs",
        generator.stream(true).generate_str("g.ebnf", ELEMENTS).unwrap().code(),
    );
    batch.write("src/main.rs", PROGRAM);
    assert_eq!(batch.run(), "done\n");
}

#[test]
fn a_stream_takes_no_hooks() {
    let error =
        Generator::new().stream(true).generate_str("g.ebnf", NAMES).unwrap_err().to_string();
    assert!(error.contains("a grammar with hooks cannot be read as a stream"), "{error}");
}
