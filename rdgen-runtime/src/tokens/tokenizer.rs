//! The tokenizer that follows [`TokenRules`].
//!
//! It takes the longest of all tokens, as a plain lexer does, and looks at the gaps between them
//! for line ends. A token is *contested* if the grammar may want another in its place. Only there
//! does it ask `context`, which knows what can come.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::context::{Context, Scanned};
use super::lines::{Indentation, push_implied};
use super::matcher::{Matcher, Patterns};
use super::settled::{LexerStates, settled_count};
use super::stored::{Packed, Stored};
use super::{BATCH, Tokenizer};
use crate::lexicon::{END, Role, TokenRules};
use crate::recogniser::{Cache, CachedNetwork};
use crate::scanner::NotedComment;
use crate::{Lexicon, Scanner, Span};

// What a kind of token means to the tokenizer, as bits.
const ENDS_LINE: u8 = 1;
const OPENS: u8 = 2;
const CLOSES: u8 = 4;
const MAY_FOLLOW_OMITTED: u8 = 8;
const CONTESTED: u8 = 16;
const ENDS_INPUT: u8 = 32;

pub(crate) struct RuleTokenizer<'a, K, P: Patterns<K>> {
    rules: &'a TokenRules<'a, K>,
    matcher: Matcher<'a, K, P>,
    /// None if nothing depends on what can come.
    context: Option<Context<'a, K>>,
    indentation: Option<Indentation<K>>,
    flags: Vec<u8>,
    has_lines: bool,
    /// What the skips that join lines begin with.
    joiners: Vec<u8>,
    open_brackets: usize,
    first_mode: usize,
    /// The end of the last token that has text, unlike those that line ends stand for.
    end: usize,
    /// Before this offset, every token is read in context. Otherwise a long contested match would
    /// be read again from each token inside it.
    contested_end: usize,
    /// How many tokens there were before those that the end of the input stands for.
    before_end: usize,
}

impl<'a, K: Lexicon, P: Patterns<K>> RuleTokenizer<'a, K, P> {
    pub fn new(
        rules: &'a TokenRules<'a, K>,
        source: &'a str,
        patterns: P,
        cache: Option<&'a Cache>,
    ) -> Self {
        let network = CachedNetwork { numbers: rules.network, cache };
        let indentation = |[_, indent, dedent]: [K; 3]| {
            Indentation::new(indent, dedent, rules.invalid, rules.unclosed)
        };
        let joins = rules.lexemes.iter().filter(|lexeme| lexeme.role == Role::JoinsLines);
        let joiners = joins.flat_map(|join| (0..0x80).filter(|&byte| join.may_begin_with(byte)));
        let mut tokenizer = Self {
            rules,
            matcher: Matcher::new(source, patterns, rules.lexemes),
            context: (!rules.network.is_empty()).then(|| Context::new(rules, network)),
            indentation: rules.indent.map(indentation),
            flags: flags(rules),
            has_lines: rules.has_lines(),
            joiners: joiners.collect(),
            open_brackets: 0,
            first_mode: 0,
            end: 0,
            contested_end: 0,
            before_end: 0,
        };
        tokenizer.rewind();
        tokenizer
    }

    pub fn read_all(&mut self, start: u32) -> Vec<(K, Span)> {
        let mut tokens = Vec::new();
        self.restart(start);
        while self.fill(&mut tokens) {}
        tokens.into_iter().map(|(kind, Packed(span))| (kind, span)).collect()
    }

    /// The tokens that no more text can change, and the states between them. No `maximal` kind
    /// can grow longer.
    pub(super) fn read_settled(
        &mut self,
        start: u32,
        maximal: &'a [K],
    ) -> (Vec<Stored<K>>, LexerStates) {
        let mut tokens = Vec::new();
        self.restart(start);
        self.matcher.maximal = maximal;
        self.matcher.patterns.watch_modes();
        self.read(&mut tokens, usize::MAX);
        let unsettled = self.matcher.unsettled.min(self.matcher.patterns.unsettled());
        let count = settled_count(
            tokens.iter().map(|&(kind, Packed(span))| (kind, span)),
            (unsettled, self.matcher.source.len()),
            maximal,
        );
        // A line end in the last gap counts, whatever follows it.
        let is_gap_settled = unsettled == usize::MAX && self.end < self.matcher.source.len();
        tokens.truncate(if is_gap_settled { self.before_end } else { count });
        if let Some(context) = &mut self.context {
            if context.has_ties() {
                context.finish(&mut tokens, 0, true);
            }
            if context.renew() {
                self.rewind();
                return self.read_settled(start, maximal);
            }
        }
        let states = LexerStates::of_modes(self.matcher.patterns.take_mode_changes());
        let states = states.with_depths(&tokens, self.rules);
        (tokens, states)
    }

    /// Reads until there are `count` tokens, and says whether the input goes on.
    fn read(&mut self, tokens: &mut Vec<Stored<K>>, count: usize) -> bool {
        while tokens.len() < count {
            if self.end < self.contested_end {
                let token = self.read_in_context(tokens);
                if !self.add(token, tokens) {
                    return false;
                }
                continue;
            }
            let (kind, span) = self.matcher.patterns.next_token(self.end);
            let flag = self.flag(kind);
            if flag & CONTESTED != 0 {
                self.contested_end = span.end();
                continue;
            }
            if self.has_lines && self.open_brackets == 0 && self.may_be_new_line(span, tokens) {
                self.cross_gap(span.start(), tokens);
            }
            if flag & !ENDS_LINE == 0 {
                self.end = span.end();
                tokens.push((kind, Packed(span)));
            } else if !self.add((kind, span), tokens) {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn flag(&self, kind: K) -> u8 {
        self.flags.get(kind.index()).copied().unwrap_or(0)
    }

    /// A quick test that rules out most gaps, which are empty or one space.
    #[inline(always)]
    fn may_be_new_line(&self, token: Span, tokens: &[Stored<K>]) -> bool {
        let is_line_end =
            self.matcher.source.as_bytes().get(self.end).is_some_and(|&it| it <= b'\r');
        (token.start() - self.end > 1) | is_line_end | tokens.is_empty()
    }

    /// Adds a token that has text. Gives false at the end of the input.
    #[inline(always)]
    fn add(&mut self, (kind, span): (K, Span), tokens: &mut Vec<Stored<K>>) -> bool {
        let flag = self.flag(kind);
        if flag & ENDS_INPUT != 0 {
            self.end_input(tokens);
            return false;
        }
        if let Some(context) = &mut self.context {
            if flag & MAY_FOLLOW_OMITTED != 0 {
                context.supply_before(kind, tokens);
            }
            context.note_tie(tokens.len());
        }
        self.open_brackets += usize::from(flag & OPENS != 0);
        self.open_brackets = self.open_brackets.saturating_sub(usize::from(flag & CLOSES != 0));
        self.end = span.end();
        tokens.push((kind, Packed(span)));
        true
    }

    #[inline(never)]
    fn read_in_context(&mut self, tokens: &mut Vec<Stored<K>>) -> (K, Span) {
        let mut position = self.end;
        if tokens.is_empty() && self.indentation.is_some() {
            position = self.begin_line(position, tokens);
        }
        loop {
            let Some(context) = &mut self.context else {
                return self.matcher.patterns.next_token(position);
            };
            context.catch_up(tokens);
            let (end, role) = match context.read(&mut self.matcher, self.end..position) {
                Scanned::Token(kind, span) => return (kind, span),
                Scanned::Skip { end, role } => (end, role),
            };
            let counts = self.has_lines && self.open_brackets == 0 && role != Role::JoinsLines;
            let has_line_end = counts && self.line_start_in(position..end).is_some();
            position = end;
            if has_line_end && self.indentation.is_some() {
                position = self.begin_line(position, tokens);
            } else if has_line_end {
                self.end_line(tokens);
            }
        }
    }

    /// Goes to the first token of a line. What can come there depends on its indentation.
    fn begin_line(&mut self, mut position: usize, tokens: &mut Vec<Stored<K>>) -> usize {
        while let Some(skip) = self.matcher.skip_at_line_start(position) {
            position = skip.end;
        }
        self.cross_gap(position, tokens);
        position
    }

    /// Adds the tokens that the gap before `next` stands for.
    fn cross_gap(&mut self, next: usize, tokens: &mut Vec<Stored<K>>) {
        let line_start = self.last_line_start(self.end..next);
        let Some(line_start) = line_start.or(tokens.is_empty().then_some(self.end)) else { return };
        self.end_line(tokens);
        let source = self.matcher.source;
        if let Some(indentation) = self.indentation.as_mut().filter(|_| next < source.len()) {
            indentation.begin_line(source, Span::new(line_start, next), tokens);
        }
    }

    /// The place after the last line end in `gap` that counts.
    #[inline]
    fn last_line_start(&mut self, gap: Range<usize>) -> Option<usize> {
        let last = self.line_start_in(gap.clone())?;
        let before = &self.matcher.source.as_bytes()[gap.start..last];
        if !self.joiners.iter().any(|joiner| before.contains(joiner)) {
            return Some(last);
        }
        let (mut position, mut last) = (gap.start, None);
        while let Some(skip) = self.matcher.skip_at(position).filter(|_| position < gap.end) {
            if self.rules.lexemes[skip.lexeme].role != Role::JoinsLines {
                last = self.line_start_in(position..skip.end.min(gap.end)).or(last);
            }
            position = skip.end;
        }
        last
    }

    #[inline]
    fn line_start_in(&self, range: Range<usize>) -> Option<usize> {
        let (start, bytes) = (range.start, &self.matcher.source.as_bytes()[range]);
        let ends_line = |&byte: &u8| byte == b'\n' || (byte == b'\r' && self.rules.lone_return);
        Some(start + bytes.iter().rposition(ends_line)? + 1)
    }

    /// Adds the tokens for the end of a line, unless the line has no tokens of its own.
    #[inline]
    fn end_line(&self, tokens: &mut Vec<Stored<K>>) {
        let Some(&(last, _)) = tokens.last().filter(|&&(_, Packed(span))| !span.is_empty()) else {
            return;
        };
        if let Some((kind, _)) = self.rules.line_end.filter(|_| self.flag(last) & ENDS_LINE != 0) {
            push_implied(kind, tokens);
        }
        if let Some([newline, ..]) = self.rules.indent {
            push_implied(newline, tokens);
        }
    }

    #[cold]
    fn end_input(&mut self, tokens: &mut Vec<Stored<K>>) {
        self.before_end = tokens.len();
        if self.open_brackets == 0 {
            self.end_line(tokens);
            self.indentation.iter_mut().for_each(|indentation| indentation.close_all(tokens));
        }
    }

    /// The comments in the gaps between all `tokens`.
    pub fn comments_between(&mut self, tokens: impl Iterator<Item = Span>) -> Vec<NotedComment> {
        let source = self.matcher.source;
        let (mut comments, mut position) = (Vec::new(), Scanner::new(source).span().end());
        for next in tokens.filter(|span| !span.is_empty()).chain([Span::empty(source.len())]) {
            self.matcher.add_comments(position..next.start(), &mut comments);
            position = next.end();
        }
        comments
    }

    fn rewind(&mut self) {
        self.matcher.patterns.begin_in(self.first_mode);
        (self.end, self.open_brackets) = (Scanner::new(self.matcher.source).span().end(), 0);
        self.contested_end = if self.rules.contested.is_some() { 0 } else { usize::MAX };
        self.indentation.iter_mut().for_each(|it| it.close_all(&mut Vec::new()));
    }

    fn read_batch(&mut self, tokens: &mut Vec<Stored<K>>) -> bool {
        let handed_out = tokens.len();
        // The parser holds a token before its first function can say which rule is the start.
        if handed_out == 0 && self.context.as_ref().is_some_and(|it| !it.knows_start()) {
            return self.read(tokens, 1);
        }
        let goes_on = self.read(tokens, handed_out + BATCH);
        if !self.context.as_ref().is_some_and(Context::has_ties) {
            return goes_on;
        } else if goes_on {
            // Any later token may be the one that settles a tie.
            self.read(tokens, usize::MAX);
        }
        self.context.iter_mut().for_each(|context| context.finish(tokens, handed_out, false));
        false
    }
}

impl<K: Lexicon, P: Patterns<K>> Tokenizer<K> for RuleTokenizer<'_, K, P> {
    fn fill(&mut self, tokens: &mut Vec<Stored<K>>) -> bool {
        let (handed_out, mut goes_on) = (tokens.len(), self.read_batch(tokens));
        if self.context.as_mut().is_some_and(Context::renew) {
            self.rewind();
            tokens.clear();
            goes_on = true;
            while goes_on && tokens.len() <= handed_out {
                goes_on = self.read_batch(tokens);
            }
        }
        goes_on
    }

    fn begin_in(&mut self, mode: usize) {
        self.first_mode = mode;
        self.rewind();
    }

    fn restart(&mut self, start: u32) -> bool {
        let Some(context) = self.context.as_mut().filter(|it| !it.knows_start()) else {
            return false;
        };
        context.restart(start);
        self.rewind();
        true
    }

    fn settled(&mut self, start: u32) -> (Vec<Stored<K>>, LexerStates) {
        self.read_settled(start, K::MAXIMAL)
    }

    fn keep_comments(&mut self) {
        if !self.rules.is_contested() {
            self.matcher.patterns.keep_comments();
        }
    }

    /// Where tokens are contested, the plain lexer may take text for a comment that is a token.
    fn take_comments(&mut self, tokens: &[Stored<K>]) -> Vec<NotedComment> {
        match self.rules.is_contested() {
            true => self.comments_between(tokens.iter().map(|&(_, Packed(span))| span)),
            false => self.matcher.patterns.take_comments(),
        }
    }
}

fn flags<K: Lexicon>(rules: &TokenRules<'_, K>) -> Vec<u8> {
    let mut flags = vec![0; END + 1];
    flags[END] = ENDS_INPUT;
    let mut flag = |kinds: &[K], bit: u8| {
        for kind in kinds {
            flags.resize(flags.len().max(kind.index() + 1), 0);
            flags[kind.index()] |= bit;
        }
    };
    flag(rules.contested.unwrap_or_default(), CONTESTED);
    flag(rules.line_end.map_or(&[], |(_, after)| after), ENDS_LINE);
    flag(rules.omit.map_or(&[], |(_, before)| before), MAY_FOLLOW_OMITTED);
    for &(opener, closer) in rules.brackets {
        flag(&[opener], OPENS);
        flag(&[closer], CLOSES);
    }
    for &(plain, tight) in rules.tight {
        flags.resize(flags.len().max(plain.index().max(tight.index()) + 1), 0);
        flags[tight.index()] = flags[plain.index()];
    }
    flags
}
