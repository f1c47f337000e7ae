//! The list of a parse that has gone on after errors.

use alloc::vec::Vec;

use super::token_list::{Origin, TokenList};
use crate::repair::Repaired;
use crate::scanner::NotedComment;
use crate::tokens::Packed;
use crate::{Lexicon, Scanner, Span};

impl<K: Lexicon> TokenList<'_, K> {
    /// This list of what the lexer has given, with the changes that recovery has made.
    pub(crate) fn with_repairs(&self, repaired: &Repaired) -> Self {
        let kind = |number: u16| K::VOCABULARY.kinds[usize::from(number)];
        let mut list = Self::new(self.source, Vec::new(), Vec::new());
        let mut add = |kind: K, span: Span, origin: Origin| {
            list.tokens.push((kind, Packed(span)));
            list.origins.push(origin);
        };
        let mut missing = repaired.missing.iter().peekable();
        let mut removed = repaired.removed.iter().filter(|it| !it.1.is_empty()).peekable();
        for (index, &(number, span)) in (0..).zip(&repaired.tokens) {
            let (span, origin) = match missing.next_if(|&&(at, _)| at == index) {
                Some(&(_, offset)) => (Span::empty(offset as usize), Origin::Missing),
                None => (span, Origin::Read),
            };
            while let Some(&(number, span)) = removed.next_if(|it| it.1.start < span.start) {
                add(kind(number), span, Origin::Skipped);
            }
            add(kind(number), span, origin);
        }
        removed.for_each(|&(number, span)| add(kind(number), span, Origin::Skipped));
        for piece in repaired.cut_off.into_iter().flat_map(|rest| self.iter_from(rest.start())) {
            if let Some(kind) = piece.token().filter(|_| !piece.span().is_empty()) {
                add(kind, piece.span(), Origin::Skipped);
            }
        }
        list.put_in_order();
        list.comments = Vec::from_iter(list.gaps().flat_map(|gap| self.comments_in_gap(gap)));
        list
    }

    /// The lexer's comments stand, unless a bad string has made it take text for tokens there, or
    /// tokens for text.
    fn comments_in_gap(&self, gap: Span) -> Vec<NotedComment> {
        if self.source[gap.range()].trim_start().is_empty() {
            return Vec::new();
        } else if K::EXTERNAL {
            return Vec::from_iter(self.as_comment(gap));
        }
        let pieces = self.iter_from(gap.start()).take_while(|it| it.span().start < gap.end);
        let pieces = pieces.skip_while(|piece| piece.span().end <= gap.start);
        let (mut comments, mut agrees) = (Vec::new(), true);
        for piece in pieces.filter(|piece| !piece.text().trim_start().is_empty()) {
            let (span, rule) = (piece.span(), piece.rule());
            agrees &= piece.token().is_none() && gap.start <= span.start && span.end <= gap.end;
            comments.extend(piece.is_comment().then_some(NotedComment { span, rule }));
        }
        if agrees {
            return comments;
        }
        let mut scanner = Scanner::new(&self.source[..gap.end()]);
        scanner.seek(Span::empty(gap.start()));
        scanner.into_comments::<K>()
    }
}
