//! Lua parsers on real files, which come from Debian's `nmap-common`.

mod oracle;
mod recovery;

use std::path::Path;

use lua::Visitor;
use rdgen_runtime::{Arena, Span};
use rdgen_tests::{files, mutated};

fn real_files() -> Vec<String> {
    let paths = files(Path::new("/usr/share/nmap"), &["lua", "nse"]);
    assert!(paths.len() > 500);
    paths.iter().map(|path| String::from_utf8_lossy(&std::fs::read(path).unwrap()).into()).collect()
}

/// The spans of all statements, inner ones too.
fn statements(block: &lua::Block<'_>) -> Vec<Span> {
    struct Spans(Vec<Span>);
    impl<'a> Visitor<'a> for Spans {
        fn visit_statement(&mut self, statement: &'a lua::Statement<'a>) {
            self.0.push(statement.span());
            lua::walk_statement(self, statement);
        }
    }
    let mut spans = Spans(Vec::new());
    spans.visit_block(block);
    spans.0
}

const SOUND: &str = r#"
local t <const> = { 1, x = 0x1p4, ["y"] = [==[ ]] ]==]; f = function(...) return ... end, } -- a
for i = 1, #t do
  if t[i] and not t.x then t:f "s" { i } elseif -i ^ 2 .. 'z\n' < 3 then goto done else break end
end --[[ b
]] ::done::
a.b, c = (f)(1), 2 // 3
"#;

#[test]
fn statements_and_comments_have_their_spans() {
    let arena = Arena::new();
    let spans = statements(lua::parse(&arena, SOUND).unwrap());
    let texts: Vec<&str> = spans.iter().map(|span| &SOUND[span.range()]).collect();
    assert_eq!(
        texts[3..],
        ["t:f \"s\" { i }", "goto done", "break", "::done::", "a.b, c = (f)(1), 2 // 3"]
    );
    let comments: Vec<_> =
        lua::comments(SOUND).map(|it| (it.text(), &SOUND[it.span().range()])).collect();
    assert_eq!(comments, [("-- a", "-- a"), ("--[[ b\n]]", "--[[ b\n]]")]);
}

#[test]
fn damaged_text_gives_errors_in_order_and_spans_without_space() {
    for text in rdgen_tests::seeds(0..10_000).map(|seed| mutated(SOUND, seed)) {
        let arena = Arena::new();
        let outcome = lua::parse_recovering(&arena, &text);
        assert_eq!(outcome.errors.first(), lua::parse(&arena, &text).err().as_ref(), "{text}");
        assert!(outcome.errors.is_sorted_by(|one, next| one.span() < next.span()), "{text}");
        for span in outcome.tree.map(statements).unwrap_or_default() {
            assert_eq!(text[span.range()].trim(), &text[span.range()], "{text}");
        }
    }
}
