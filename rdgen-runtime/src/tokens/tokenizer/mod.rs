//! The tokenizer that follows [`TokenRules`].
//!
//! It takes the longest of all tokens, as a plain lexer does, and looks at the gaps between them
//! for line ends. A token is *contested* if the grammar may want another in its place. Only there
//! does it ask `context`, which knows what can come.

mod external;
mod flags;
mod gaps;

use alloc::vec::Vec;

pub(crate) use external::ExternalTokenizer;

use super::context::{Context, Scanned};
use super::lines::Indentation;
use super::matcher::{Matcher, Patterns};
use super::settled::{LexerStates, settled_count};
use super::stored::{Packed, Stored};
use super::{BATCH, Tokenizer};
use crate::lexicon::{Role, TokenRules};
use crate::recogniser::{Cache, CachedNetwork};
use crate::scanner::NotedComment;
use crate::{Lexicon, Scanner, Span};
use flags::{CLOSES, CONTESTED, ENDS_INPUT, ENDS_LINE, MAY_FOLLOW_OMITTED, OPENS};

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
            flags: flags::of_kinds(rules),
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
            self.pass_gap(span, tokens);
            if flag & !ENDS_LINE == 0 {
                self.end = span.end();
                tokens.push((kind, Packed(span)));
            } else if !self.add((kind, span), tokens) {
                return false;
            }
        }
        true
    }

    /// The next token that is written. Adds those that the gap before it stands for.
    #[inline]
    fn find(&mut self, tokens: &mut Vec<Stored<K>>) -> (K, Span) {
        if self.end >= self.contested_end {
            let (kind, span) = self.matcher.patterns.next_token(self.end);
            if self.flag(kind) & CONTESTED == 0 {
                self.pass_gap(span, tokens);
                return (kind, span);
            }
            self.contested_end = span.end();
        }
        self.read_in_context(tokens)
    }

    #[inline(always)]
    fn pass_gap(&mut self, next: Span, tokens: &mut Vec<Stored<K>>) {
        if self.has_lines && self.open_brackets == 0 && self.may_be_new_line(next, tokens) {
            self.cross_gap(next.start(), tokens);
        }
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
            let (end, role) = match self.read_piece(position, tokens) {
                Scanned::Token(kind, span) => return (kind, span),
                Scanned::Skip { end, role } => (end, role),
            };
            let has_line_end = self.ends_line(position..end, role);
            position = end;
            if has_line_end && self.indentation.is_some() {
                position = self.begin_line(position, tokens);
            } else if has_line_end {
                self.end_line(tokens);
            }
        }
    }

    /// The token or the skip at `position`, of those that can come.
    #[inline(always)]
    fn read_piece(&mut self, position: usize, tokens: &[Stored<K>]) -> Scanned<K> {
        let Some(context) = &mut self.context else {
            let (kind, span) = self.matcher.patterns.next_token(position);
            return Scanned::Token(kind, span);
        };
        context.catch_up(tokens);
        context.read(&mut self.matcher, self.end..position)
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
