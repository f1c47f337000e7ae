use super::{BATCH, TokenStream};
use crate::{Arena, Lexicon, Parser, Scanner, Span, Vocabulary};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    End,
    Invalid,
    Letter = 3,
}

impl Lexicon for Kind {
    type Set = [u64; 1];
    const END: Self = Self::End;
    const VOCABULARY: &'static Vocabulary<'static, Self> =
        &Vocabulary::new(&["end of input", "", "", "LETTER"]);
    const BUFFERED: bool = true;

    fn index(self) -> usize {
        self as usize
    }

    fn lex(s: &mut Scanner<'_>) -> Self {
        while s.begin() == Some(b'#') {
            s.until("\n");
            s.note_comment();
        }
        match s.begin() {
            None => Self::End,
            Some(b'a'..=b'z') => s.single(Self::Letter),
            Some(_) => s.stray(Self::Invalid),
        }
    }
}

#[test]
fn tokens_are_read_on_demand_and_end_for_ever() {
    let source = "a".repeat(3 * BATCH);
    let mut tokens = TokenStream::<Kind>::new(&source, None);
    assert_eq!(tokens.get(BATCH), (Kind::Letter, Span::new(BATCH, BATCH + 1)));
    assert_eq!(tokens.read.len(), 2 * BATCH);
    for index in [source.len(), usize::MAX] {
        assert_eq!(tokens.get(index), (Kind::End, Span::empty(source.len())));
    }
    assert_eq!(tokens.get(0), (Kind::Letter, Span::new(0, 1)));
}

#[test]
fn a_parser_reads_the_buffer() {
    let letters = |p: &mut Parser<'_, Kind>| {
        while p.eat(Kind::Letter) {}
        Ok(())
    };
    let error = Parser::run(&Arena::new(), "ab?", letters).unwrap_err();
    assert_eq!(error.message(), r#"expected LETTER or end of input, found "?""#);
    assert_eq!(error.column(), 3);
}

#[test]
fn comments_are_the_skips_that_the_lexer_reports() {
    let comments = crate::find_comments::<Kind>("a# one\n?b# two", 0);
    assert!(comments.map(|comment| comment.text()).eq(["# one", "# two"]));
}
