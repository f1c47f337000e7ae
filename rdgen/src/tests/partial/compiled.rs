//! Generated code: it agrees with the interpreter, and runs the samples of the manual.

use rdgen_tests::{Batch, LexicalGrammar};

use super::cases::{CASES, without_cursor};
use crate::Generator;
use crate::tests::{Subject, seeds};

/// The rules have the names of what the options add.
const ROOTS: &str = r#"%tree compact
    %start complete prefix
    complete = "[" prefix "]" ;  prefix = vec | "-" completion ;  vec = "x" ;  completion = "y" ;"#;
const EXTERNAL: &str = r#"s = "let" NAME < "," NAME > ;"#;

const PROGRAM: &str = r#"
macro_rules! show {
    ($parser:ident, $inputs:expr) => {
        for (text, offset) in $inputs {
            let found = $parser::complete(text, offset);
            let found = Vec::from_iter(found.iter().map(|it| (it.kind() as usize, it.text(), it.span(), it.rules())));
            let arena = rdgen_runtime::Arena::new();
            let end = $parser::parse_prefix(&arena, text).map(|it| (it.end(), it.is_last()));
            println!("{:?}", (text, found, $parser::is_incomplete(text), end.map_err(|it| it.span())));
        }
    };
}

fn other_entries() -> Result<(), rdgen_runtime::ParseError> {
    use external::TokenKind::{Comma, Let, Name};
    use rdgen_runtime::{Arena, Span};
    let arena = Arena::new();
    assert!(roots::is_incomplete("[-") && roots::is_incomplete_as_prefix("-") && !roots::is_incomplete("-"));
    assert!(unused::parse(&arena, "", []).is_err());
    assert!(roots::complete_as_prefix("-", 1)[0].begins("completion"));
    assert_eq!(roots::parse_beginning(&arena, "[x][")?.end(), 3);
    assert_eq!(roots::parse_prefix_as_prefix(&arena, "-y]")?.end(), 2);

    let tokens = [(Let, 0..3), (Name, 4..6), (Comma, 6..7), (Let, 8..11)].map(|it| (it.0, Span::from(it.1)));
    let (source, three) = ("let ab, let", || tokens.into_iter().take(3));
    let offered = |offset| Vec::from_iter(external::complete(source, tokens, offset).iter().map(|it| (it.kind(), it.span().range())));
    assert_eq!([offered(2), offered(5), offered(8)], [[(Let, 0..3)], [(Name, 4..6)], [(Name, 8..8)]]);
    assert!(external::is_incomplete(source, three()) && !external::is_incomplete(source, tokens));
    let endless = tokens.into_iter().chain(std::iter::repeat(tokens[3]));
    assert_eq!(external::parse_prefix(&arena, source, endless)?.end(), 6);
    assert!(external::parse_prefix(&arena, source, three().skip(1)).is_err());
    let wild = [(Let, Span::new(9, 99)), (Name, Span::new(1, 2))];
    (0..12).for_each(|offset| drop(external::complete("é é", wild, offset)));
    Ok(())
}
"#;

/// What `show!` must print.
fn shown(subject: &Subject, inputs: &[(String, usize)]) -> String {
    subject.with_partial(|partial| {
        String::from_iter(inputs.iter().map(|(text, offset)| {
            let end = partial.parse_prefix(text).map(|it| (it.end(), it.is_last()));
            partial.complete(text, *offset, |found| {
                let each =
                    found.iter().map(|it| (it.kind().0.index(), it.text(), it.span(), it.rules()));
                let all = (
                    text,
                    Vec::from_iter(each),
                    partial.is_incomplete(text),
                    end.map_err(|it| it.span()),
                );
                format!("{all:?}\n")
            })
        }))
    })
}

fn samples(language: &str) -> String {
    let fenced = include_str!("../../../../docs/completion.md").split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)).collect()
}

#[test]
fn compiled_parsers_agree_with_the_interpreter() {
    let written = CASES.map(|cases| {
        let texts = cases.completions.iter().map(|(text, _)| text);
        let texts = texts.chain(cases.incomplete).chain(cases.decided).chain(cases.prefixes);
        (cases.grammar.to_owned(), Vec::from_iter(texts.map(|text| without_cursor(text))))
    });
    let random = seeds(0..8).take(40).map(|seed| {
        let grammar = LexicalGrammar::new(seed);
        let cut = |text: String| (text[..text.len() * 2 / 3].to_owned(), text.len() / 2);
        (grammar.text(), Vec::from_iter(grammar.inputs(12, seed).into_iter().map(cut)))
    });
    let (batch, both) = (Batch::new("partial"), Generator::new().complete(true).prompt(true));
    let mut modules = String::new();
    let mut write = |name: &str, generator: &Generator, grammar: &str| {
        let generated = generator.generate_str("g", grammar).unwrap();
        batch.write(&format!("src/{name}.rs"), generated.code());
        modules += &format!("mod {name};\n");
    };
    let (mut calls, mut wanted) = (String::new(), String::new());
    for (index, (grammar, inputs)) in written.into_iter().chain(random).enumerate() {
        write(&format!("g{index}"), &both, &grammar);
        calls += &format!("show!(g{index}, {inputs:?});\n");
        wanted += &shown(&Subject::new(&grammar), &inputs);
    }
    write("roots", &both, ROOTS);
    write("external", &both.clone().external_lexer(true), EXTERNAL);
    write("unused", &both.clone().external_lexer(true).document(true), ROOTS);
    write("parser", &both.clone().deny_warnings(true), &samples("ebnf"));
    let main = format!(
        "fn main() -> Result<(), rdgen_runtime::ParseError> {{\n{calls}{}other_entries()\n}}\n",
        samples("rust")
    );
    batch.write("src/main.rs", &format!("{modules}{PROGRAM}{main}"));
    let found = batch.run();
    assert_eq!(found.lines().count(), wanted.lines().count());
    found.lines().zip(wanted.lines()).for_each(|(found, wanted)| assert_eq!(found, wanted));
}
