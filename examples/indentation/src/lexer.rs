//! Logos finds the words of each line, and a stack of widths makes INDENT and DEDENT.

use logos::Logos;
use rdgen_runtime::Span;

use crate::parser::TokenKind;

#[derive(Logos)]
#[logos(skip r"[ \t\r\n]+")]
enum Word {
    #[token("print", |_| TokenKind::Print)]
    #[token("repeat", |_| TokenKind::Repeat)]
    #[token("=", |_| TokenKind::Equals)]
    #[token(":", |_| TokenKind::Colon)]
    #[token("+", |_| TokenKind::Plus)]
    #[regex("[A-Za-z_][A-Za-z0-9_]*", |_| TokenKind::Name)]
    #[regex("[0-9]{1,18}", |_| TokenKind::Number)]
    Of(TokenKind),
}

pub fn tokens(source: &str) -> Vec<(TokenKind, Span)> {
    let (mut tokens, mut widths, mut offset) = (Vec::new(), Vec::new(), 0);
    for line in source.split_inclusive('\n') {
        if !line.trim().is_empty() {
            let width = line.len() - line.trim_start().len();
            let first = Span::empty(offset + width);
            tokens.extend(change_width(&mut widths, width).into_iter().map(|kind| (kind, first)));
            for (word, range) in Word::lexer(line).spanned() {
                let kind = word.map_or(TokenKind::Invalid, |Word::Of(kind)| kind);
                tokens.push((kind, Span::new(offset + range.start, offset + range.end)));
            }
            tokens.push((TokenKind::Newline, Span::empty(offset + line.trim_end().len())));
        }
        offset += line.len();
    }
    tokens.extend(widths.iter().map(|_| (TokenKind::Dedent, Span::empty(source.len()))));
    tokens
}

/// A line that lines up with no open block ends in an INDENT, which the parser rejects.
fn change_width(widths: &mut Vec<usize>, width: usize) -> Vec<TokenKind> {
    let mut kinds = Vec::new();
    while widths.pop_if(|open| *open > width).is_some() {
        kinds.push(TokenKind::Dedent);
    }
    if width > widths.last().copied().unwrap_or(0) {
        widths.push(width);
        kinds.push(TokenKind::Indent);
    }
    kinds
}
