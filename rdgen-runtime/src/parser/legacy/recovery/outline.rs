//! All tokens of a broken input, with its lines and brackets.

use alloc::vec::Vec;

use crate::parser::Parser;
use crate::{Dispatch, Lexicon, Span};

/// A closer may leave this many other brackets unclosed, and still find its opener.
const MAX_UNCLOSED: usize = 8;
const TAB_WIDTH: u32 = 8;

#[derive(Clone, Copy)]
pub struct OutlineToken<K> {
    pub kind: K,
    pub span: Span,
    /// The indentation of its line.
    pub indent: u32,
    pub starts_line: bool,
    pub is_opener: bool,
    /// The index of the other bracket of its pair.
    partner: Option<u32>,
}

impl<K> OutlineToken<K> {
    pub fn partner(&self) -> Option<usize> {
        self.partner.map(|partner| partner as usize)
    }
}

/// Reads from the current token up to and including the end marker.
pub fn outline<'p, K: Lexicon, M>(
    p: &mut Parser<'p, K, M, impl Dispatch<'p, K>>,
    brackets: &[(K, K)],
) -> Vec<OutlineToken<K>> {
    let mut tokens: Vec<OutlineToken<K>> = Vec::new();
    let mut open: Vec<(usize, K)> = Vec::new();
    loop {
        let (kind, span) = (p.kind, p.scanner.span());
        let own_indent = indent_before(p.source, span);
        let indent = own_indent.or(tokens.last().map(|token| token.indent)).unwrap_or(0);
        let closer = brackets.iter().find(|(opener, _)| *opener == kind).map(|&(_, closer)| closer);
        let mut token = OutlineToken {
            kind,
            span,
            indent,
            starts_line: own_indent.is_some(),
            is_opener: closer.is_some(),
            partner: None,
        };
        if let Some(closer) = closer {
            open.push((tokens.len(), closer));
        } else if let Some(depth) =
            open.iter().rev().take(MAX_UNCLOSED).position(|&(_, closer)| closer == kind)
        {
            let (opener, _) = open[open.len() - 1 - depth];
            open.truncate(open.len() - 1 - depth);
            // A closer to the left of its opener's line more likely belongs to an outer bracket.
            if indent >= tokens[opener].indent {
                (tokens[opener].partner, token.partner) =
                    (Some(tokens.len() as u32), Some(opener as u32));
            }
        }
        tokens.push(token);
        if kind == K::END {
            return tokens;
        }
        p.pass(1);
    }
}

/// The width of the blanks before `span`, if it is the first text on its line.
fn indent_before(source: &str, span: Span) -> Option<u32> {
    let before = source.get(..span.start())?;
    let (text, blanks) = before.split_at(before.trim_end_matches([' ', '\t']).len());
    let is_first = text.is_empty() || text.ends_with(['\n', '\r', '\u{feff}']);
    let is_blank = source.get(span.range())?.starts_with(char::is_whitespace);
    let width = |width: u32, blank: u8| {
        width.saturating_add(if blank == b'\t' { TAB_WIDTH - width % TAB_WIDTH } else { 1 })
    };
    (is_first && !is_blank).then(|| blanks.bytes().fold(0, width))
}
