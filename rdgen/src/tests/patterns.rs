//! What `rdgen types` prints is true of the generated parser.

use std::fmt::Write;

use rdgen_tests::{Batch, OperatorGrammar, RandomGrammar};

use super::{Subject, seeds};
use crate::emit;
use crate::interpret::Interpreter;
use crate::report::sample::Sampler;
use crate::report::{declarations, pattern};

const OWN: [&str; 5] = [
    r#"block = < statement > ;
       statement = [ public:"pub" ] "let" names [ "=" sum ] ";" | "do" ( block "end" | "/*" "*/" ) ;
       names = name | names "," name ;
       name = NAME | "type" ;
       sum = product < ( "+" | "-" ) product > ;
       product = product "*" atom | atom ;
       atom = type:name [ "." NAME ] | "(" sum ")" | "[" maybe "]" ;
       maybe = ε | sum ;
       NAME = /[x-z]/ ;"#,
    r#"%inline pair
       %rename Map Table
       %rename Table.pairs entries
       %rename value::Map Table
       map = "{" pairs:< pair > "}" ; pair = key:NAME "=" value ; value = map | NAME ;
       NAME = /[x-z]/ ;"#,
    r#"%lexer characters
       url = scheme ":" [ "//" host:word ] path:< "/" word > ; scheme = "a" | "b" ; word = /[x-z]+/ ;"#,
    r#"token = span [ option ] | "a" ; span = "(" token ")" ; option = "b" | "c" token ;"#,
    r#"%indent NEWLINE INDENT DEDENT
       lines = < line > ; line = "x" end:NEWLINE [ INDENT line lines DEDENT ] ;"#,
];

fn subjects() -> Vec<Subject> {
    let random = seeds(0..40).map(|seed| {
        let grammar = RandomGrammar::new(seed);
        format!("{}{grammar}", grammar.directives(seed))
    });
    let operators = seeds(0..10).map(|seed| OperatorGrammar::new(seed).to_string());
    let shapes = |text: String| [format!("%tree compact\n{text}"), text];
    let made = random.chain(operators).flat_map(shapes).filter_map(|it| Subject::try_new(&it).ok());
    let own = OWN.map(String::from).into_iter().flat_map(shapes).map(|it| Subject::new(&it));
    own.chain(made).collect()
}

/// A `match` arm that also tests the text of each token.
fn with_guard(pattern: &str) -> String {
    let mut pieces = pattern.split("_ /* ");
    let (mut arm, mut guard) = (pieces.next().unwrap().to_owned(), "true".to_owned());
    for (index, piece) in pieces.enumerate() {
        let (text, rest) = piece.split_once(" */").unwrap();
        arm += &format!("t{index}{rest}");
        guard += &format!(" && t{index}.text() == {text}");
    }
    format!("{arm} if {guard}")
}

/// Without comments, attributes, commas and white space.
fn bare(code: &str) -> String {
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("#["));
    let code = lines.flat_map(|line| line.split("//").next()).flat_map(str::chars);
    code.filter(|&it| !it.is_whitespace() && it != ',').collect()
}

#[test]
fn each_pattern_matches_its_own_input_and_each_declaration_is_generated() {
    let (batch, mut main, mut checks) = (Batch::new("patterns"), String::new(), String::new());
    let mut count = 0;
    for (index, subject) in subjects().iter().enumerate() {
        let analysis = subject.analysis.shaped();
        let code = emit::emit(analysis, "g.ebnf", &emit::Options::default()).unwrap();
        let (start, generated) = (analysis.grammar.starts[0], bare(&code));
        for declaration in declarations::all(analysis, &[start]).split("\n\n") {
            assert!(generated.contains(&bare(declaration)), "{declaration}\nis not in\n{code}");
        }
        batch.write(&format!("src/g{index}.rs"), &code);
        let interpreter = Interpreter::new(analysis);
        let mut cases: Vec<(String, String)> = Vec::new();
        for input in Sampler::new(&subject.analysis, start, 14, 1).take(8) {
            let Ok((forest, root)) = interpreter.value(start, &input) else { continue };
            let pattern = pattern::of(&analysis.tree, (&forest, root), &input);
            if cases.iter().all(|(_, known)| *known != pattern) {
                cases.push((input, pattern));
            }
        }
        count += cases.len();
        // No earlier pattern may take an input, so a pattern cannot pass by saying too little.
        let (mut inputs, mut arms) = (String::new(), String::new());
        for (place, (input, pattern)) in cases.iter().enumerate() {
            _ = write!(inputs, "({place}, {input:?}),");
            _ = writeln!(arms, "{} => {place},", with_guard(pattern));
        }
        _ = writeln!(main, "mod g{index};");
        _ = writeln!(
            checks,
            "for (place, input) in [{inputs}] as [(i32, &str); _] {{ use g{index}::*;
                let found = match parse(&rdgen_runtime::Arena::new(), input).unwrap() {{ {arms} _ => -1 }};
                assert_eq!(found, place, \"g{index} {{input}}\");
            }}"
        );
        checks = checks.replace("; _]", &format!("; {}]", cases.len()));
    }
    assert!(count > 60, "{count}");
    batch.write("src/main.rs", &format!("{main}fn main() {{\n{checks}}}"));
    batch.cargo("run --quiet");
}
