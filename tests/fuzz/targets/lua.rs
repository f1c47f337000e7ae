//! The Lua example recovers from anything, with errors in order and spans that index the text.

#![no_main]

use lua::Visitor;
use rdgen_runtime::{Arena, Token};

struct Spans<'t>(&'t str);

impl<'a> Visitor<'a> for Spans<'_> {
    fn visit_statement(&mut self, statement: &'a lua::Statement<'a>) {
        let text = &self.0[statement.span().range()];
        assert_eq!(text, text.trim_ascii());
        lua::walk_statement(self, statement);
    }

    fn visit_token(&mut self, token: Token<'a>) {
        assert_eq!(&self.0[token.span().range()], token.text());
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let arena = Arena::new();
    let outcome = lua::parse_recovering(&arena, text);
    assert_eq!(outcome.errors.first(), lua::parse(&arena, text).err().as_ref());
    assert!(outcome.errors.is_sorted_by_key(|error| error.span()));
    assert!(outcome.errors.iter().all(|error| error.render(text).contains('^')));
    assert!(outcome.skipped.is_sorted_by(|one, next| one.end() <= next.start()));
    assert!(lua::comments(text).all(|comment| &text[comment.span().range()] == comment.text()));
    if let Some(block) = outcome.tree {
        Spans(text).visit_block(block);
    }
});
