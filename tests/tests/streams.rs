//! Streams in a user's crate: docs/streams.md, and what only compiled parsers have.

use rdgen::Generator;
use rdgen_tests::Batch;

const BLOCKS: &str = include_str!("../../examples/indentation/src/blocks.ebnf");

/// Rules have the names of what `--stream` adds.
const NAMESAKES: &str = r#"stream = < r | "(" stream_items ")" > ;
    r = "r" ; stream_items = < item > ; item = items ; items = "i" ;"#;

const PROGRAM: &str = r#"
mod blocks;
mod namesakes;
mod parser;

use blocks::TokenKind as T;
use rdgen_runtime::Span;

struct Bytewise<'s>(&'s [u8]);

impl std::io::Read for Bytewise<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

fn lex(text: &str) -> Vec<(T, Span)> {
    let word = |word: &str| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        let kind = match word.trim_end() {
            "print" => T::Print,
            "+" => T::Plus,
            _ => T::Name,
        };
        let end = start + word.trim_end().len();
        let line_end = word.ends_with('\n').then_some((T::Newline, Span::empty(end)));
        [(kind, Span::new(start, end))].into_iter().chain(line_end)
    };
    text.split_inclusive([' ', '\n']).flat_map(word).collect()
}

fn others() {
    let items = blocks::stream(Bytewise(b"print a\nprint bc + d\nprint e\n"), lex);
    let items = Vec::from_iter(items.map(Result::unwrap));
    let shown = |item: &rdgen_runtime::stream::Item<_>| (item.text().to_owned(), item.line_and_column());
    let shown = std::thread::spawn(move || Vec::from_iter(items.iter().map(shown))).join().unwrap();
    assert_eq!(shown[1..], [("print bc + d".into(), (2, 1)), ("print e".into(), (3, 1))]);

    let mut stream = parser::stream(Bytewise(b"currency eur;\na 1;\nb 2; c 33;"));
    let item = stream.nth(2).unwrap().unwrap();
    let amount = item.tree().amount.span();
    assert_eq!((item.range_of(amount), item.line_and_column_of(amount)), (26..28, (3, 8)));
    assert_eq!((&item.source()[amount.range()], stream.heading()), ("33", Some("currency eur;\n")));

    let mut empty = parser::stream(&b"currency eur;"[..]);
    assert_eq!((empty.by_ref().count(), empty.heading()), (0, Some("currency eur;")));
    let mended = parser::stream(&b"currency eur; a 1; b 2 c 3; d ? 4; e 5;"[..]).recovering().flatten();
    assert_eq!(Vec::from_iter(mended.map(|item| item.is_repaired())), [false, true, false, true, false]);

    assert_eq!(namesakes::stream(&b"r (i i) r"[..]).flatten().count(), 3);
}
"#;

fn samples(language: &str) -> String {
    let fenced = include_str!("../../docs/streams.md").split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)).collect()
}

#[test]
fn the_samples_hold_and_items_outlive_their_stream() {
    let (batch, generator) =
        (Batch::with("stream_users", "2021", "", ""), Generator::new().stream(true));
    let all = generator.clone().document(true).tokens(true).nodes(true).complete(true).prompt(true);
    for (name, generator, grammar) in [
        ("parser", generator.clone().recover(true), &*samples("ebnf")),
        ("blocks", generator.external_lexer(true), BLOCKS),
        ("namesakes", all.recover(true), NAMESAKES),
    ] {
        let generated = generator.deny_warnings(true).generate_str("g", grammar).unwrap();
        batch.write(&format!("src/{name}.rs"), generated.code());
    }
    let main = format!(
        "fn main() -> Result<(), Box<dyn std::error::Error>> {{\n{}others();\nprint!(\"done\");\nOk(())\n}}\n",
        samples("rust")
    );
    batch.write("src/main.rs", &format!("{PROGRAM}{main}"));
    assert_eq!(batch.run(), "done");
}
