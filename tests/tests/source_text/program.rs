mod contested;
mod external;
mod modes;
mod parser;
mod shapes;

use std::fmt::Debug;

use rdgen_runtime::text::{self, TokenList};
use rdgen_runtime::{Arena, Lexicon, Span};

/// The pieces but for white space, with the names of the comments' rules.
fn shown<K: Lexicon + Debug>(tokens: &TokenList<'_, K>) -> String {
    assert_eq!(String::from_iter(tokens.iter().map(|piece| piece.text())), tokens.source());
    let pieces = tokens.iter().filter(|piece| piece.kind() != text::PieceKind::WhiteSpace);
    let show = |piece: text::Piece<'_, K>| match (piece.kind(), piece.rule()) {
        (text::PieceKind::Token(_), _) => piece.text().to_owned(),
        (_, Some(rule)) => format!("{rule}{:?}", piece.text()),
        (kind, None) => format!("{kind:?}{:?}", piece.text()),
    };
    Vec::from_iter(pieces.map(show)).join(" ")
}

fn lexers() {
    let arena = Arena::new();
    let (_, tokens) = modes::parse_keeping_tokens(&arena, "(a)< (b c) d><(e");
    assert_eq!(shown(&tokens), r#"(a) < NOTE"(b c)" d > < Skipped(Invalid)"(e""#);

    let (tree, tokens) = contested::parse_keeping_tokens(&arena, "\u{feff}a; -- b\nc -- d\n;");
    assert!(tree.is_ok());
    assert_eq!(shown(&tokens), r#"ByteOrderMark"\u{feff}" a ; REMARK"-- b" c REMARK"-- d" ;"#);

    // These overlap, end inside a character, and pass the end.
    let spans = [0..1, 0..3, 2..3, 6..7, 7..7, 9..10, 10..99, 50..50];
    let given = spans.map(|span| (external::TokenKind::X, Span::from(span)));
    let (_, tokens) = external::parse_keeping_tokens(&arena, "a b ? é c", given);
    assert_eq!(shown(&tokens), r#"a  b   Comment"? é" c  "#);
}

fn recovery() {
    let arena = Arena::new();
    let (_, tokens) = parser::parse_recovering_keeping_tokens(&arena, "a = ? # b\nc;");
    assert_eq!(shown(&tokens), r##"a = Skipped(Invalid)"?" COMMENT"# b" c ;"##);

    // Past the limit on nesting, the rest is left out.
    let deep = "a = { # b\n".repeat(3000);
    let (recovered, tokens) = parser::parse_recovering_keeping_tokens(&arena, &deep);
    assert!(recovered.tree.is_some() && shown(&tokens).contains("Skipped(LeftBrace)"));
    assert_eq!(tokens.comments().count(), 3000);
}

fn documents() {
    let document = shapes::Document::parse("1 # one\n+ 2").unwrap();
    let text = std::thread::spawn(move || shown(document.tokens()));
    assert_eq!(text.join().unwrap(), r##"1 Comment"# one" + 2"##);
    let document = shapes::Document::parse_recovering("1 +").tree.unwrap();
    assert_eq!(shown(document.tokens()), r#"1 + Missing(Number)"""#);

    let word = shapes::WordDocument::parse("# a\nx").unwrap();
    let nodes = shapes::Nodes::new(shapes::AnyNode::Token(word.tree()));
    assert_eq!(nodes.root().leading_comments(word.tokens()).count(), 1);
}

fn nodes() {
    let arena = Arena::new();
    for source in ["(x 1)", "[1 x]"] {
        let nodes = shapes::Nodes::new(shapes::AnyNode::Sum(shapes::parse(&arena, source).unwrap()));
        let spans = Vec::from_iter(nodes.root().children().map(|child| child.span().range()));
        assert_eq!(spans, [1..2, 3..4]);
        assert_eq!(nodes.at(2), Some(nodes.root()));
        assert_eq!(nodes.covering(Span::new(1, 4)), Some(nodes.root()));
        assert_eq!(nodes.covering(Span::empty(2)), nodes.at(1));
    }

    const DEPTH: usize = 200_000;
    let source = "1+".repeat(DEPTH) + "1";
    let nodes = shapes::Nodes::new(shapes::AnyNode::Sum(shapes::parse(&arena, &source).unwrap()));
    assert_eq!(nodes.at(0).unwrap().ancestors().count(), DEPTH + 2);
    assert!(nodes.root().descendants().count() > 3 * DEPTH);
}

fn main() {
    manual().unwrap();
    lexers();
    recovery();
    documents();
    nodes();
    println!("done");
}
