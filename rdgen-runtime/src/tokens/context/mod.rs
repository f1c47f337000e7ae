//! Reads the longest of the tokens that the grammar allows at an offset.
//!
//! In a *tight* rule nothing may be skipped, so its tokens have a second kind, for where they touch
//! the token before.

mod marks;

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

pub(super) use marks::ContextMark;

use super::lines::push_implied;
use super::matcher::{Match, Matcher, Patterns};
use super::stored::Stored;
use super::ties::Ties;
use crate::lexicon::{Form, Lexeme, Role, TokenRules};
use crate::recogniser::{CachedNetwork, Prefix};
use crate::{Lexicon, Span};

pub(super) enum Scanned<K> {
    Token(K, Span),
    Skip { end: usize, role: Role },
}

/// What lies between a token and the one before it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spacing {
    Gap,
    Touching,
    /// The two share a word, which only a tight rule allows.
    InWord,
}

pub(super) struct Context<'a, K> {
    rules: &'a TokenRules<'a, K>,
    prefix: Prefix<'a>,
    start: Option<u32>,
    /// How many tokens `prefix` has seen.
    seen: usize,
    ties: Ties<K>,
    /// What the text at hand can be, the preferred first. None stands for no token.
    readings: Vec<Option<K>>,
    keyword_ends: Vec<usize>,
    /// The last offset at which a tight rule has ended a token inside a word.
    cut: Option<usize>,
    /// The end of the word around that offset.
    word_end: usize,
    /// The last skip that a token has interrupted. To match its rest again each time would be
    /// quadratic.
    rest_of_skip: Option<Match>,
}

impl<'a, K: Lexicon> Context<'a, K> {
    pub fn new(rules: &'a TokenRules<'a, K>, network: CachedNetwork<'a>) -> Self {
        Self {
            rules,
            prefix: Prefix::new(network, rules.openers.iter().map(|kind| kind.index()).collect()),
            start: None,
            seen: 0,
            ties: Ties::default(),
            readings: Vec::new(),
            keyword_ends: Vec::new(),
            cut: None,
            word_end: 0,
            rest_of_skip: None,
        }
    }

    pub fn knows_start(&self) -> bool {
        self.start.is_some()
    }

    pub fn restart(&mut self, start: u32) {
        self.start = Some(start);
        self.begin();
    }

    fn begin(&mut self) {
        (self.seen, self.ties) = (0, Ties::default());
        (self.cut, self.word_end, self.rest_of_skip) = (None, 0, None);
        self.prefix.restart(self.start);
    }

    /// Whether the input must be read again; see [`Prefix::renew`].
    pub fn renew(&mut self) -> bool {
        let is_renewed = self.prefix.renew();
        if is_renewed {
            self.begin();
        }
        is_renewed
    }

    pub fn has_ties(&self) -> bool {
        !self.ties.is_empty()
    }

    /// Settles all ties. The first `handed_out` tokens must stay as they are.
    pub fn finish(&mut self, tokens: &mut Vec<Stored<K>>, handed_out: usize, goes_on: bool) {
        self.prefix.restart(self.start);
        core::mem::take(&mut self.ties).settle(&mut self.prefix, tokens, (handed_out, goes_on));
    }

    #[inline]
    pub fn catch_up(&mut self, tokens: &[Stored<K>]) {
        self.prefix.extend(tokens[self.seen..].iter().map(|(kind, _)| kind.index()));
        self.seen = tokens.len();
        self.prefix.check_limits();
    }

    /// Notes that the text just read, which gets this `index`, may be several tokens.
    #[inline]
    pub fn note_tie(&mut self, index: usize) {
        if self.readings.len() > 1 && self.seen == index {
            let (first, prefix) = (self.readings[0].map(K::index), &mut self.prefix);
            let is_covered =
                |other: &Option<K>| prefix.covers(first.as_slice(), other.map(K::index).as_slice());
            if first.is_none() || !self.readings[1..].iter().all(is_covered) {
                self.ties.add(index, &self.readings, &mut self.prefix);
                self.seen += 1;
            }
        }
        self.readings.clear();
    }

    /// Adds the token that may be left out before `next`, where the grammar has it.
    #[inline]
    pub fn supply_before(&mut self, next: K, tokens: &mut Vec<Stored<K>>) {
        let Some((omitted, _)) = self.rules.omit else { return };
        if tokens.last().is_some_and(|&(last, _)| last == omitted) {
            return;
        }
        self.catch_up(tokens);
        let both = [omitted.index(), next.index()];
        if !self.prefix.allows_after(both[0], both[1]) {
            return;
        } else if !self.prefix.allows(next.index()) {
            self.prefix.push(omitted.index());
        } else if self.prefix.covers(&both[1..], &both) {
            return;
        } else {
            self.ties.add(tokens.len(), &[None, Some(omitted)], &mut self.prefix);
        }
        push_implied(omitted, tokens);
        self.seen += 1;
    }

    /// Reads a token or a skip at the end of `gap`, which begins after the last token.
    pub fn read<P: Patterns<K>>(
        &mut self,
        matcher: &mut Matcher<'a, K, P>,
        gap: Range<usize>,
    ) -> Scanned<K> {
        let (start, spacing) = (gap.end, self.spacing(&gap));
        let token = self.longest_token(matcher, start, spacing);
        let (is_blank, mut candidates) =
            (is_blank_at(matcher.source, start), matcher.candidates_at(start));
        let may_be_skip = |number| matcher.candidate(number).1.kind.is_none();
        let is_token =
            token.is_some() && (is_blank || !candidates.any(may_be_skip) || !self.may_skip());
        let skip = match self.rest_of_skip {
            _ if is_token => None,
            Some(rest) if is_blank && start < rest.end => return self.skip(matcher, start, rest),
            _ => matcher.strongest(start, |lexeme| {
                let is_word = |token: &Match| self.rules.lexemes[token.lexeme].is_word();
                let word = token.filter(is_word).map_or(0, |token| token.end - start);
                lexeme.kind.is_none() && word <= lexeme.opener
            }),
        };
        let found = match (token, skip) {
            (Some(token), Some(skip)) => match matcher.compare(start, token, skip) {
                Ordering::Less => skip,
                Ordering::Equal => self.token_or_skip(token, skip),
                Ordering::Greater => token,
            },
            (None, Some(found)) | (Some(found), None) => found,
            (None, None) => return self.unexpected_token(matcher, gap),
        };
        let kind = self.readings.iter().flatten().next().copied();
        let kind = kind.filter(|_| matcher.lexemes[found.lexeme].kind.is_some());
        let end = matcher.finish(start, found);
        if let (Some(kind), Some(end)) = (kind, end) {
            return Scanned::Token(kind, Span::new(start, end));
        }
        let outcome = match end {
            Some(end) => self.skip(matcher, start, found.ending_at(end)),
            None => Scanned::Token(self.rules.unclosed, Span::new(start, found.end)),
        };
        self.readings.clear();
        outcome
    }

    #[inline]
    fn spacing(&self, gap: &Range<usize>) -> Spacing {
        match self.cut {
            _ if !gap.is_empty() => Spacing::Gap,
            Some(cut) if cut == gap.end => Spacing::InWord,
            _ => Spacing::Touching,
        }
    }

    /// Chooses for text that is both a token and a skip. That is left as a tie, unless line ends or
    /// closers depend on the choice.
    fn token_or_skip(&mut self, token: Match, skip: Match) -> Match {
        let own = &self.rules.lexemes[token.lexeme];
        let prefers_skip = skip.lexeme < token.lexeme && !own.is_comment;
        if self.rules.has_lines() || own.is_until() {
            return if prefers_skip { skip } else { token };
        }
        self.readings.insert(if prefers_skip { 0 } else { self.readings.len() }, None);
        token
    }

    /// The longest match of a token that can come. Leaves all that it can be in `readings`.
    fn longest_token<P: Patterns<K>>(
        &mut self,
        matcher: &mut Matcher<'a, K, P>,
        start: usize,
        spacing: Spacing,
    ) -> Option<Match> {
        self.readings.clear();
        self.keyword_ends.clear();
        let mut best: Option<Match> = None;
        for number in matcher.candidates_at(start) {
            let (index, lexeme) = matcher.candidate(number);
            let Some(kind) = lexeme.kind else { continue };
            // A pattern that cannot come could read far, and in vain.
            let is_short = matches!(lexeme.form, Form::Text) || lexeme.role == Role::Keyword;
            if !is_short && self.kinds_that_can_come(kind, spacing) == [None; 2] {
                continue;
            }
            let Some(found) = matcher.try_at(index, start) else { continue };
            match lexeme.role {
                Role::Keyword => self.keyword_ends.push(found.end),
                Role::Name if self.keyword_ends.contains(&found.end) => continue,
                _ => {}
            }
            let order = Some(found.strength()).cmp(&best.map(Match::strength));
            if order.is_lt() || (order.is_eq() && lexeme.is_until()) {
                continue;
            }
            let mut kinds = self.kinds_that_can_come(kind, spacing);
            let is_cut = kinds != [None; 2]
                && !(lexeme.is_until() || lexeme.may_split_words)
                && self.cuts_word(matcher, start..found.end);
            if is_cut {
                kinds = kinds.map(|kind| kind.filter(|&kind| self.is_tight_after(kind)));
            }
            if kinds == [None; 2] {
                continue;
            }
            if order.is_gt() {
                (best, self.cut) = (Some(found), is_cut.then_some(found.end));
                self.readings.clear();
            }
            self.readings.extend(kinds.into_iter().filter(Option::is_some));
        }
        best
    }

    /// What a match of `kind` can be here: the kind for tight places, and the one for others.
    #[inline]
    fn kinds_that_can_come(&mut self, kind: K, spacing: Spacing) -> [Option<K>; 2] {
        let tight = self.rules.tight.iter().find(|(plain, _)| *plain == kind).map(|pair| pair.1);
        let plain = Some(kind).filter(|_| tight != Some(kind) && spacing != Spacing::InWord);
        [tight.filter(|_| spacing != Spacing::Gap), plain]
            .map(|it| it.filter(|&it| self.can_come(it)))
    }

    #[inline]
    fn can_come(&mut self, kind: K) -> bool {
        self.prefix.allows(kind.index())
            || self.rules.omit.is_some_and(|(omitted, before)| {
                before.contains(&kind) && self.prefix.allows_after(omitted.index(), kind.index())
            })
    }

    /// Whether the match ends between two word characters that a longer token covers.
    #[inline]
    fn cuts_word<P: Patterns<K>>(
        &mut self,
        matcher: &mut Matcher<'a, K, P>,
        found: Range<usize>,
    ) -> bool {
        let in_word = |character: char| character.is_alphanumeric() || character == '_';
        let (before, after) = matcher.source.split_at(found.end);
        if !after.starts_with(in_word) || !before.ends_with(in_word) {
            return false;
        }
        // In one long word, a tight rule may cut many times.
        if self.word_end <= found.end || self.cut.is_none() {
            let longest = matcher.strongest(found.start, |it| it.kind.is_some() && !it.is_until());
            self.word_end = longest.map_or(0, |longest| longest.end);
        }
        self.word_end > found.end
    }

    /// Whether a tight place can follow `kind`. A rule that is also called at other places takes
    /// both kinds of its first token, so a tight kind counts only if it adds a reading.
    fn is_tight_after(&mut self, kind: K) -> bool {
        self.rules.tight.iter().any(|&(plain, tight)| {
            let [plain, tight] = [plain, tight].map(|next| [kind.index(), next.index()]);
            self.prefix.allows_after(tight[0], tight[1])
                && (plain == tight || !self.prefix.covers(&plain, &tight))
        })
    }

    /// Whether something can come that need not touch the token before.
    fn may_skip(&mut self) -> bool {
        let rules = self.rules;
        let written = rules.lexemes.iter().filter_map(|lexeme| lexeme.kind);
        let written = written.chain(rules.externals.iter().copied());
        let mut kinds = written.chain(rules.indent.into_iter().flatten()).chain([K::END]);
        rules.tight.is_empty()
            || kinds.any(|kind| {
                self.prefix.allows(kind.index()) && !rules.tight.contains(&(kind, kind))
            })
    }

    /// Passes `skip`, but no token that can come and begins in its white space.
    fn skip<P: Patterns<K>>(
        &mut self,
        matcher: &mut Matcher<'a, K, P>,
        start: usize,
        skip: Match,
    ) -> Scanned<K> {
        let (role, bytes) = (matcher.lexemes[skip.lexeme].role, matcher.source.as_bytes());
        let mut is_leading = is_blank_at(matcher.source, start);
        for (position, byte) in (start + 1..).zip(&bytes[start + 1..skip.end]) {
            is_leading &= byte.is_ascii_whitespace();
            if !is_leading && role != Role::EndsWithLine {
                break;
            }
            if (is_leading || matches!(byte, b'\n' | b'\r'))
                && self.longest_token(matcher, position, Spacing::Gap).is_some()
            {
                self.rest_of_skip = Some(skip);
                return Scanned::Skip { end: position, role };
            }
        }
        Scanned::Skip { end: skip.end, role }
    }

    /// The token for the parser to fail at, where nothing matches that can come.
    #[cold]
    fn unexpected_token<P: Patterns<K>>(
        &mut self,
        matcher: &mut Matcher<'a, K, P>,
        gap: Range<usize>,
    ) -> Scanned<K> {
        let start = gap.end;
        if !gap.is_empty() && !self.may_skip() {
            return Scanned::Token(self.rules.invalid, gap.into());
        } else if start == matcher.source.len() {
            return Scanned::Token(K::END, Span::empty(start));
        } else if !gap.is_empty() && self.longest_token(matcher, start, Spacing::Touching).is_some()
        {
            self.readings.clear();
            return Scanned::Token(self.rules.invalid, gap.into());
        }
        // A word or a symbol makes a better message than a pattern that takes the rest of the line.
        let word = matcher.strongest(start, Lexeme::is_word);
        let word = word.and_then(|it| Some((matcher.lexemes[it.lexeme].kind?, it.end)));
        let (kind, span) = match word {
            Some((kind, end)) => (kind, Span::new(start, end)),
            None => self.without_free_text(matcher, start),
        };
        let would_pass = kind != K::END && self.can_come(kind);
        Scanned::Token(if would_pass { self.rules.invalid } else { kind }, span)
    }

    /// The token at `start`. Free text is avoided, because recovery would see none of the tokens in
    /// it.
    fn without_free_text<P: Patterns<K>>(
        &self,
        matcher: &mut Matcher<'a, K, P>,
        start: usize,
    ) -> (K, Span) {
        let (lexemes, mut candidates) = (matcher.lexemes, matcher.candidates_at(start));
        if !candidates.any(|number| matcher.candidate(number).1.is_free_text()) {
            return matcher.patterns.next_token(start);
        }
        let is_bounded = |it: &Lexeme<'_, K>| it.kind.is_some() && !it.is_free_text();
        let bounded = matcher.strongest(start, is_bounded);
        let whole = bounded.and_then(|it| lexemes[it.lexeme].kind.zip(matcher.finish(start, it)));
        let character = matcher.source[start..].chars().next().map_or(0, char::len_utf8);
        let (kind, end) = whole.unwrap_or((self.rules.invalid, start + character));
        (kind, Span::new(start, end))
    }
}

fn is_blank_at(source: &str, position: usize) -> bool {
    source.as_bytes().get(position).is_some_and(u8::is_ascii_whitespace)
}
