// A user's program. `main.rs` adds the parsers, the samples in `manual`, and `random`, which calls `check!`.

mod external;
mod language;
mod letters;
mod parser;
mod roots;

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};

use language::{Document, Expr, ExprDocument, ExprOp, Fold, Program, Statement};
use rdgen_runtime::{Arena, IgnoreSpans, Span, Token};

/// Replaces each token with what a function makes of it.
struct Tokens<'a>(&'a Arena, fn(&'a Arena, Token<'a>) -> Token<'a>);

macro_rules! fold_tokens {
    ($module:ident) => {
        impl<'a> $module::Fold<'a> for Tokens<'a> {
            fn arena(&self) -> &'a Arena {
                self.0
            }

            fn fold_token(&mut self, token: Token<'a>) -> Token<'a> {
                self.1(self.0, token)
            }
        }
    };
}
fold_tokens!(language);

/// The derived `Debug` is the judge: no name in a random grammar is all digits, as offsets are.
fn without_spans(tree: impl std::fmt::Debug) -> String {
    let text = format!("{tree:?}");
    let words = text.split_inclusive(|letter: char| !letter.is_alphanumeric());
    words.map(|word| word.trim_start_matches(char::is_numeric)).collect()
}

macro_rules! check {
    ($module:ident, $sentences:expr) => {{
        #[allow(non_local_definitions)]
        const _: () = { fold_tokens!($module); };
        let (sentences, arena, hasher): (&[&str], _, _) = (&$sentences, Arena::new(), RandomState::new());
        let fold = |tree, change| $module::Fold::fold_top(&mut Tokens(&arena, change), tree);
        let parse = |text: &&str| $module::Document::parse(format!(" {text}")).unwrap();
        let documents = Vec::from_iter(sentences.iter().map(parse));
        for sentence in sentences {
            let tree = $module::parse(&arena, sentence).unwrap();
            assert!(std::ptr::eq(tree, fold(tree, |_, token| token)));
            assert_eq!(tree, fold(tree, |arena, token| arena.token_at(token.text(), token.span())));
            let changed = fold(tree, |arena, token| arena.token(&token.text().replace('b', "z")));
            assert_eq!(without_spans(changed), without_spans(tree).replace("\"b\"", "\"z\""));
            for other in documents.iter().map($module::Document::tree).chain([changed]) {
                let (is_equal, keys) = (without_spans(tree) == without_spans(other), [tree, other].map(IgnoreSpans));
                assert_eq!(keys[0] == keys[1], is_equal, "{tree:?} {other:?}");
                assert_eq!(hasher.hash_one(keys[0]) == hasher.hash_one(keys[1]), is_equal);
            }
        }
    }};
}

fn documents() {
    fn kept<T: Send + Sync + std::panic::UnwindSafe + 'static>(value: T) -> T {
        value
    }
    let document = std::sync::Arc::new(kept(Document::parse(String::from("a = 1;")).unwrap()));
    let shared = document.clone();
    assert_eq!(std::thread::spawn(move || shared.tree().span()).join().unwrap().range(), 0..6);
    assert_eq!((document.source(), &*format!("{document:?}")), ("a = 1;", r#"Document("a = 1;")"#));
    assert_eq!(Document::parse("a = ;").unwrap_err().column(), 5);
    assert!(matches!(ExprDocument::parse("(1)").unwrap().tree(), Expr::Group { .. }));

    let outcome = Document::parse_recovering("a = 1; b = ; c = 3;");
    assert_eq!((outcome.errors.len(), outcome.tree.unwrap().tree().statements.len()), (1, 3));
    let shallow = Document::parse_with("a = (((1)));", |arena, source| {
        language::Parser::new(arena, source).with_max_depth(1).parse(language::parse_program)
    });
    assert_eq!(shallow.unwrap_err().kind(), rdgen_runtime::ErrorKind::TooDeep);

    assert_eq!(letters::SyntaxDocument::parse("ab=").unwrap().tree().word.text(), "ab");
    assert_eq!(letters::WordDocument::parse("ab").unwrap().tree().text(), "ab");
    assert_eq!(roots::SignDocument::parse("-").unwrap().tree().text(), "-");
    assert_eq!(roots::FlagDocument::parse("!").unwrap().tree().span().len(), 1);
    let tokens = [(external::TokenKind::X, Span::new(1, 2))];
    assert_eq!(external::Document::parse("xyz", tokens).unwrap().tree().span(), tokens[0].1);
    assert!(external::Document::parse_recovering("xyz", tokens).errors.is_empty());
}

fn keys() {
    let texts = ["a=1+2;", "a=1-2;", "a=2+1;", "a=(1+2);", "pub a=1+2;", "a:b=1;", "a,b.c=1;", "a,*=1;", "a,*,*=1;", "ab:c=1;", "a:bc=1;"];
    let documents = texts.map(|text| Document::parse(text).unwrap());
    let numbers: HashMap<_, _> = documents.iter().map(|it| IgnoreSpans(it.tree().statements)).zip(0..).collect();
    for (text, number) in texts.iter().zip(0..) {
        let spaced = Document::parse(text.replace('=', "\n = ")).unwrap();
        assert_ne!(spaced.tree(), documents[number].tree());
        assert_eq!(numbers[&IgnoreSpans(spaced.tree().statements)], number);
    }
    let options = documents.iter().map(|it| IgnoreSpans(it.tree().statements[0].name2));
    assert_eq!(HashSet::<_>::from_iter(options).len(), 4);
}

fn building() {
    let (arena, span) = (Arena::new(), Span::new(7, 9));
    let (one, name) = (arena.node(Expr::Number(arena.token("1"))), arena.token_at("été", span));
    assert_eq!((size_of::<Token<'_>>(), one.span(), name.span()), (size_of::<(usize, Span)>(), Span::empty(0), span));
    assert_eq!(format!("{name} {name:?}"), r#"été "été"@7..9"#);
    assert_eq!(serde_json::to_string(&name).unwrap(), r#"{"text":"été","span":{"start":7,"end":9}}"#);
    let sum = Expr::Binary { left: one, op: ExprOp::Plus, right: one, span };
    assert_eq!(IgnoreSpans(&sum), IgnoreSpans(language::parse_as_expr(&arena, "1 + 1").unwrap()));
    let numbers = arena.slice((0..40).map(|number| arena.token(&number.to_string())));
    assert!(numbers.iter().map(|token| token.text().parse()).eq((0..40).map(Ok)));
}

/// Drops brackets, turns `-` into `+`, and removes statements that are `pub`.
struct Simplify<'a>(&'a Arena);

impl<'a> Fold<'a> for Simplify<'a> {
    fn arena(&self) -> &'a Arena {
        self.0
    }

    fn fold_program(&mut self, node: &'a Program<'a>) -> &'a Program<'a> {
        let statements = language::rebuild_program(self, node).statements.iter().copied();
        self.0.node(Program { statements: self.0.slice(statements.filter(|it| !it.r#pub)), ..*node })
    }

    fn fold_expr(&mut self, node: &'a Expr<'a>) -> &'a Expr<'a> {
        match language::rebuild_expr(self, node) {
            Expr::Group { expr, .. } => expr,
            other => other,
        }
    }

    fn fold_expr_op(&mut self, node: &'a ExprOp) -> &'a ExprOp {
        if *node == ExprOp::Minus { &ExprOp::Plus } else { node }
    }
}

fn folding() {
    let mut document = Document::parse("a = ((1) - 2); pub b = 3; c, d.e = 4 + 5;").unwrap();
    let last = |program: &Program<'_>| std::ptr::from_ref::<Statement<'_>>(program.statements.last().unwrap()).addr();
    let unchanged = last(document.tree());
    document.edit(|arena, _, tree| (&mut Simplify(arena) as &mut dyn Fold<'_>).fold_program(tree));
    let expected = Document::parse("a = 1 + 2; c, d.e = 4 + 5;").unwrap();
    assert_eq!(IgnoreSpans(document.tree()), IgnoreSpans(expected.tree()));
    assert_eq!(last(document.tree()), unchanged);
}

fn deep() {
    let [mut one, two] = ["1", "2"].map(|first| ExprDocument::parse(first.to_owned() + &"+3".repeat(DEPTH)).unwrap());
    assert!(IgnoreSpans(one.tree()) != IgnoreSpans(two.tree()));
    one.edit(|arena, _, tree| {
        Tokens(arena, |arena, token| if token.text() == "1" { arena.token("2") } else { token }).fold_expr(tree)
    });
    assert!(HashSet::from([IgnoreSpans(two.tree())]).contains(&IgnoreSpans(one.tree())));
    assert!(format!("{one:?}").len() > DEPTH);
}

const DEPTH: usize = 1_000_000;

fn main() {
    for check in [documents, keys, building, folding, random] {
        check();
    }
    manual().unwrap();
    std::thread::Builder::new().stack_size(64 * 1024).spawn(deep).unwrap().join().unwrap();
    println!("done");
}
