//! Going on after errors: the functions parse the tokens that the search for repairs has mended.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::decide::recogniser;
use super::{Depth, Failed, Parser, Recovered};
use crate::lexicon::Bits;
use crate::repair::{Goal, Outcome, Repaired};
use crate::tokens::TokenStream;
use crate::{Dispatch, Lexicon, ParseError, Span};

/// How far before a limit the input is cut, so that its end has room to be completed.
const ROOM: usize = 64;

impl<'a, K: Lexicon, M: Default, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// `statements` are the rules that are skipped whole where no small repair exists.
    pub(super) fn parse_and_repair<T>(
        &mut self,
        statements: &[u32],
        rule: &mut dyn FnMut(&mut Self) -> Result<T, Failed>,
    ) -> Recovered<T> {
        let mut recovered = Recovered { tree: None, errors: Vec::new(), skipped: Vec::new() };
        match self.begin() {
            Ok(()) if self.has_conditions() => {
                return self.recover_with_conditions(statements, rule);
            }
            Ok(()) => recovered.tree = self.parse_to_end(&mut *rule),
            Err(error) => {
                recovered.errors.push(error);
                return self.beginning(0, self.vocabulary.start, recovered, rule);
            }
        }
        if recovered.tree.is_none() {
            self.recover_tree(statements, recovered, rule)
        } else {
            recovered
        }
    }

    #[cold]
    fn recover_tree<T>(
        &mut self,
        statements: &[u32],
        mut recovered: Recovered<T>,
        rule: &mut dyn FnMut(&mut Self) -> Result<T, Failed>,
    ) -> Recovered<T> {
        let entered = self.recogniser.as_ref().and_then(|recogniser| recogniser.start());
        let mut start = self.repairs.start.or(entered).unwrap_or(self.vocabulary.start);
        if self.halt.is_none() {
            self.note_failure();
            self.repairs.is_wanted = true;
            let whole =
                self.search(Some(statements), &mut |p, own, Outcome { mut errors, repaired }| {
                    p.refine_first(&mut errors[0]);
                    match repaired.map(|repaired| p.parse_repaired(repaired, rule)) {
                        Some(Ok((tree, skipped))) => {
                            return Some(Recovered { tree: Some(tree), errors, skipped });
                        }
                        // A limit, or a directive that the network does not follow, has ended the parse.
                        Some(Err(error)) if recovered.errors.is_empty() => {
                            let before = errors[1..]
                                .partition_point(|it| it.span().start < error.span().start);
                            errors.truncate(1 + before);
                            errors.extend(
                                (errors[0].span().start < error.span().start).then_some(error),
                            );
                        }
                        // The search has given up. Another start rule that fits would not do better.
                        None => {
                            let end = errors.last().map_or(0, |last| last.span().start());
                            let (errors, skipped) = (errors.clone(), Vec::new());
                            let part = p.beginning(
                                end,
                                own,
                                Recovered { tree: None, errors, skipped },
                                rule,
                            );
                            if part.tree.is_some() {
                                return Some(part);
                            }
                        }
                        Some(Err(_)) => {}
                    }
                    if recovered.errors.is_empty() {
                        (recovered.errors, start) = (errors, own);
                    }
                    None
                });
            if let Some(whole) = whole {
                return whole;
            }
        }
        if recovered.errors.is_empty() {
            recovered.errors.push(self.plain_error());
        }
        let end = recovered.errors.last().map_or(0, |last| last.span().start());
        self.beginning(end, start, recovered, rule)
    }

    /// Adds the tree of as much before the offset `end` as can be completed.
    fn beginning<T>(
        &mut self,
        end: usize,
        start: u32,
        mut recovered: Recovered<T>,
        rule: &mut dyn FnMut(&mut Self) -> Result<T, Failed>,
    ) -> Recovered<T> {
        for cut in Self::cuts(end) {
            let outcome = self.repair(start, Goal::CutAt(cut), Some(&[]));
            let Some(repaired) = outcome.and_then(|outcome| outcome.repaired) else { continue };
            if let Ok((tree, skipped)) = self.parse_repaired(repaired, rule) {
                (recovered.tree, recovered.skipped) = (Some(tree), skipped);
                break;
            }
        }
        recovered
    }

    /// The offsets at which to try to end the input, the best first.
    pub(super) fn cuts(end: usize) -> Vec<usize> {
        let mut cuts = Vec::from([end, end.saturating_sub(ROOM), end / 2, end.min(ROOM), 0]);
        cuts.dedup();
        cuts
    }

    fn parse_repaired<T>(
        &mut self,
        repaired: Repaired,
        rule: &mut dyn FnMut(&mut Self) -> Result<T, Failed>,
    ) -> Result<(T, Vec<Span>), ParseError> {
        self.parse_repaired_or(repaired, rule, &mut |p| p.take_error(&mut p.line_counter()))
    }

    /// Parses these tokens from the beginning, and leaves the failure of the first parse as it was.
    /// If this one fails too, `error` says how.
    pub(super) fn parse_repaired_or<T, E>(
        &mut self,
        repaired: Repaired,
        rule: &mut dyn FnMut(&mut Self) -> Result<T, Failed>,
        error: &mut dyn FnMut(&mut Self) -> E,
    ) -> Result<(T, Vec<Span>), E> {
        let kept = self.tokens.is_kept().then(|| Box::new(repaired.clone()));
        let Repaired { tokens, missing, skipped, .. } = repaired;
        let (kinds, source) = (self.vocabulary.kinds, &**self.source);
        let tokens = tokens.into_iter().map(|(kind, span)| (kinds[usize::from(kind)], span));
        let own =
            core::mem::replace(&mut self.tokens, TokenStream::repaired(source, tokens, missing));
        let network = self.recogniser.as_ref().map_or(&[][..], |recogniser| recogniser.numbers());
        let failure =
            (self.cursor(), self.farthest.take(), self.halt.take(), self.refused_operator.take());
        self.finish();
        (self.recogniser, self.depth) =
            (recogniser(network, self.cache), Depth::new(self.depth.limit));
        (self.lookahead, self.unchainable, self.memos) = Default::default();
        self.conditions.begin_again();
        self.expected = K::Set::EMPTY;
        self.go_to_start();
        self.begin_deciding();
        let tree = self.parse_to_end(&mut *rule).ok_or_else(|| error(self));
        (self.tokens, self.farthest, self.halt, self.refused_operator) =
            (own, failure.1, failure.2, failure.3);
        self.seek(failure.0);
        self.expected = K::Set::EMPTY;
        self.kept_repairs = kept.filter(|_| tree.is_ok());
        Ok((tree?, skipped))
    }
}
