//! What happens before and after each round, once the input is known to be broken.

use alloc::vec;
use alloc::vec::Vec;

use super::extent::FailedRound;
use super::outline::{OutlineToken, outline};
use super::{Boundaries, Recovered, Recovery};
use crate::lexicon::Bits;
use crate::line_counter::LineCounter;
use crate::parser::{Cursor, Parser, Unchainable};
use crate::{Dispatch, Lexicon, ParseError, Span};

/// Going back over tokens is allowed this often for each, which keeps recovery linear.
const PASSES: usize = 8;

/// The state of a recovering parse. Its positions are indices into `tokens`.
pub struct Recovering<'a, K> {
    landmarks: Boundaries<'a, K>,
    tokens: Vec<OutlineToken<K>>,
    errors: Vec<ParseError>,
    lines: LineCounter,
    skipped: Vec<Span>,
    /// An error before this token has been reported, or follows from one that has.
    reported: usize,
    /// How many closing keywords may be left over from blocks whose heads were skipped.
    stray_closers: usize,
    open: Vec<Round>,
    /// The broken statements whose insides are being salvaged, the innermost last.
    salvaging: Vec<BrokenStatement>,
    /// How many more tokens may be read again.
    budget: usize,
}

#[derive(Clone, Copy, Default)]
struct Round {
    start: usize,
    previous_end: u32,
    is_salvage: bool,
    is_recursive: bool,
}

struct BrokenStatement {
    /// How many rounds are open around it.
    level: usize,
    end: usize,
    inner_starts: Vec<usize>,
    /// Whether a statement has parsed just before here. If not, a failure here is not reported.
    follows_statement: bool,
}

pub enum Verdict {
    Keep,
    Retry,
    GiveUp,
}

impl<'a, K: Lexicon> Recovering<'a, K> {
    pub fn new<'p, M>(
        p: &mut Parser<'p, K, M, impl Dispatch<'p, K>>,
        landmarks: Boundaries<'a, K>,
        first_error: ParseError,
    ) -> Self {
        let tokens = outline(p, landmarks.brackets);
        Self {
            landmarks,
            reported: tokens
                .partition_point(|token| token.span.start() <= first_error.span().start()),
            budget: tokens.len().saturating_mul(PASSES),
            tokens,
            errors: vec![first_error],
            lines: LineCounter::default(),
            skipped: Vec::new(),
            stray_closers: 0,
            open: Vec::new(),
            salvaging: Vec::new(),
        }
    }

    pub fn rewind<'p, M>(&mut self, p: &mut Parser<'p, K, M, impl Dispatch<'p, K>>) {
        self.skip(p, Round::default(), 0);
    }

    #[cold]
    pub fn begin_round<'p, M>(
        &mut self,
        p: &mut Parser<'p, K, M, impl Dispatch<'p, K>>,
        site: &Recovery<'_, K>,
    ) {
        let mut round = Round {
            start: self.index(p.cursor()),
            previous_end: p.previous_end,
            is_salvage: false,
            is_recursive: site.is_recursive,
        };
        let (level, Boundaries { last, terminators, .. }) = (self.open.len(), self.landmarks);
        // In a right-recursive list, the statement is over when the next round begins inside its own.
        if let Some(outer) = self.open.last_mut().filter(|it| it.is_salvage && it.is_recursive)
            && let Some(broken) = self.salvaging.last_mut()
            && let Some(before) = self.tokens[outer.start..round.start].last()
            && (last.contains(&before.kind) || terminators.contains(&before.kind))
        {
            (outer.is_salvage, broken.level, broken.follows_statement) = (false, level, true);
        }
        if let Some(broken) = self.salvaging.last_mut().filter(|broken| broken.level == level) {
            while broken.inner_starts.pop_if(|start| *start < round.start).is_some() {}
            let mut next =
                broken.inner_starts.last().copied().unwrap_or(broken.end).max(round.start);
            if broken.follows_statement && site.first.contains(&p.kind) {
                next = round.start;
            }
            broken.follows_statement &= next == round.start;
            round.is_salvage = next < broken.end;
            if !round.is_salvage {
                self.salvaging.pop();
            }
            if next > round.start {
                self.skip(p, round, next);
                round.start = next;
            }
        }
        self.open.push(round);
    }

    #[cold]
    pub fn end_round<'p, M: Default>(
        &mut self,
        p: &mut Parser<'p, K, M, impl Dispatch<'p, K>>,
        site: &Recovery<'_, K>,
        is_ok: bool,
    ) -> Verdict {
        let Some(round) = self.open.pop().filter(|_| p.halt.is_none()) else {
            return Verdict::Keep;
        };
        while self.salvaging.pop_if(|broken| broken.level > self.open.len()).is_some() {}
        let (here, follow) = (
            self.index(p.cursor()),
            if p.depth.is_outermost() { site.outermost } else { site.follow },
        );
        let can_end = p.kind == K::END || follow.contains(&p.kind);
        if round.is_salvage {
            let fits = self.tokens[here].starts_line
                || self.tokens[here].partner().is_some_and(|opener| opener < round.start)
                || site.first.contains(&p.kind)
                || site.follow.contains(&p.kind);
            return self.end_salvage(p, round, is_ok, fits || can_end);
        }
        if is_ok && (here > round.start || can_end) {
            return Verdict::Keep;
        }
        if is_ok {
            p.unexpected(follow);
        }
        let error = self.report(p, site.follow);
        if here == round.start && can_end && !site.first.contains(&p.kind) {
            return Verdict::GiveUp;
        }
        let enclosing = self.open.last().map(|round| round.start);
        let failed = FailedRound {
            tokens: &self.tokens,
            landmarks: &self.landmarks,
            site,
            follow,
            start: round.start,
            error,
            enclosing,
        };
        let may_go_back = self.budget > 0;
        let extent = failed.extent(if may_go_back { round.start } else { here });
        self.budget = self.budget.saturating_sub(here.max(extent.end) - round.start);
        self.stray_closers += usize::from(
            extent.is_guess && self.landmarks.keywords.contains(&self.tokens[round.start].kind),
        );
        if !site.first.contains(&self.tokens[extent.end].kind) {
            self.reported = self.reported.max(extent.end + 1);
        }
        let next =
            extent.inner_starts.last().copied().filter(|_| may_go_back).unwrap_or(extent.end);
        if next < extent.end {
            self.salvaging.push(BrokenStatement {
                level: self.open.len(),
                end: extent.end,
                inner_starts: extent.inner_starts,
                follows_statement: false,
            });
        }
        self.skip(p, round, next);
        Verdict::Retry
    }

    /// Keeps a statement from inside a broken one, if it stays inside and `fits` what follows.
    fn end_salvage<'p, M: Default>(
        &mut self,
        p: &mut Parser<'p, K, M, impl Dispatch<'p, K>>,
        round: Round,
        is_ok: bool,
        fits: bool,
    ) -> Verdict {
        let here = self.index(p.cursor());
        let Some(broken) = self.salvaging.last_mut() else { return Verdict::Keep };
        let is_sound = is_ok && fits && round.start < here && here <= broken.end;
        let (followed_statement, end) =
            (core::mem::replace(&mut broken.follows_statement, is_sound), broken.end);
        if is_sound {
            return Verdict::Keep;
        }
        if followed_statement && !is_ok && here < end {
            self.report(p, &[]);
        }
        self.budget = self.budget.saturating_sub(here - round.start);
        self.skip(p, round, if self.budget > 0 { round.start + 1 } else { end.max(here) });
        Verdict::Retry
    }

    /// Reports the failure that has just happened, unless an earlier error explains it. Gives its
    /// position.
    fn report<'p, M: Default>(
        &mut self,
        p: &mut Parser<'p, K, M, impl Dispatch<'p, K>>,
        closers: &[K],
    ) -> usize {
        p.note_farthest(p.expected);
        let at = self.index(p.farthest.map_or(p.cursor(), |(farthest, _)| farthest));
        if at >= self.reported {
            let kind = self.tokens[at].kind;
            let is_keyword = kind != K::END
                && !self.landmarks.brackets.iter().any(|&(_, closer)| closer == kind);
            if self.stray_closers > 0
                && is_keyword
                && closers.contains(&kind)
                && self.landmarks.last.contains(&kind)
            {
                self.stray_closers -= 1;
            } else {
                self.errors.push(p.take_error(&mut self.lines));
            }
            self.reported = at + 1;
        }
        at
    }

    /// Leaves the tokens from the start of `round` up to `next` out of the tree, and goes there.
    fn skip<'p, M>(
        &mut self,
        p: &mut Parser<'p, K, M, impl Dispatch<'p, K>>,
        round: Round,
        next: usize,
    ) {
        let start = self.tokens[round.start].span.start;
        while self.skipped.pop_if(|span| span.start >= start).is_some() {}
        if next > round.start {
            let adjoining = self.skipped.pop_if(|span| span.end > round.previous_end);
            self.skipped.push(Span {
                start: adjoining.map_or(start, |span| span.start),
                end: self.tokens[next - 1].span.end,
            });
        }
        let OutlineToken { kind, span, .. } = self.tokens[next];
        let (taken, unchainable) = (next as u32 + 1, Unchainable::default());
        p.seek(Cursor { kind, span, taken, previous_end: round.previous_end, unchainable });
        (p.expected, p.farthest, p.refused_operator) = (K::Set::EMPTY, None, None);
        let position = p.token_position();
        p.recogniser.iter_mut().for_each(|recogniser| recogniser.jump(position));
    }

    fn index(&self, cursor: Cursor<K>) -> usize {
        let index = if K::BUFFERED {
            cursor.taken as usize - 1
        } else {
            self.tokens.partition_point(|token| token.span.start < cursor.span.start)
        };
        index.min(self.tokens.len() - 1)
    }

    pub fn finish<'p, M: Default, T>(
        mut self,
        p: &mut Parser<'p, K, M, impl Dispatch<'p, K>>,
        tree: Option<T>,
    ) -> Recovered<T> {
        if p.halt.is_some() {
            let error = p.take_error(&mut LineCounter::default());
            self.errors.retain(|earlier| earlier.span() <= error.span());
            self.errors.push(error);
        } else if tree.is_none() || !p.at(K::END) {
            self.report(p, &[]);
        }
        let start = if tree.is_some() { self.index(p.cursor()) } else { 0 };
        self.skip(
            p,
            Round { start, previous_end: p.previous_end, ..Round::default() },
            self.tokens.len() - 1,
        );
        Recovered { tree, errors: self.errors, skipped: self.skipped }
    }
}
