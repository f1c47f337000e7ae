//! The state of a parse, and the methods that generated functions are written in.
//!
//! Debug builds do not inline the methods: each copy would take its own room in the caller's frame.

// The documentation lists methods in this order, and programs call those of `entry`.
mod entry;

mod conditions;
mod decide;
mod depth;
mod errors;
mod externals;
pub(crate) mod items;
mod journal;
mod keeping;
pub mod legacy;
mod look;
mod overruling;
mod partial;
mod precedence;
mod recovery;
mod repaired;
mod text;

use alloc::boxed::Box;

pub use look::Look;
pub use precedence::Precedence;
pub use recovery::{Landmarks, Recovered};

use crate::arena::Bump;
use crate::lexicon::{Bits, Kinds, set_of};
use crate::line_counter::Place;
use crate::recogniser::Recogniser;
use crate::repair::Repaired;
use crate::token::Source;
use crate::tokens::{TokenStream, is_settled};
use crate::{Cache, Dispatch, Lexicon, List, Scanner, Span, Token, Vocabulary};
use conditions::Conditions;
use depth::Depth;
use errors::Repairs;
use look::Lookahead;
use precedence::Unchainable;

/// What a `parse_x` function returns: its node, or [`Failed`].
pub type Parsed<'a, T> = Result<&'a T, Failed>;

/// Says that a parse failed. The details stay in the [`Parser`], so that results fit a register.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Failed(());

/// A parse in progress. A generated file has an alias of it, with the parameters filled in.
///
/// A program calls [the first methods](#methods-for-programs): [`run`](Self::run), or else
/// [`new`](Self::new), then any `with_` method and [`parse`](Self::parse). The others are for
/// generated functions.
///
/// `K` is the kind of token. `M` holds the memo tables of a parser from the first release, or
/// the items of a stream, and is `()` otherwise. `H` leads to the user's hooks, if the grammar has any.
///
/// Each test that the current token fails is noted until the token is consumed, so an error lists
/// exactly what could have stood there.
pub struct Parser<'a, K: Lexicon, M = (), H = ()> {
    arena: &'a Bump,
    source: &'a Source<'a>,
    vocabulary: &'a Vocabulary<'a, K>,
    /// Holds the current token's span, also when tokens are buffered.
    scanner: Scanner<'a>,
    tokens: TokenStream<'a, K>,
    /// How many buffered tokens have been taken, the current one included.
    taken: u32,
    kind: K,
    previous_end: u32,
    /// Kept only by a parser with streams.
    previous_kind: K,
    expected: K::Set,
    /// The farthest token at which lookahead or an attempt has failed, and what it expected there.
    farthest: Option<(Cursor<K>, K::Set)>,
    unchainable: Unchainable,
    /// Where an operator was last passed over because it does not chain.
    refused_operator: Option<u32>,
    /// Whether [`forbid`](Self::forbid) was called, so that `expected` may have too many tokens.
    has_forbidden: bool,
    depth: Depth,
    #[cfg(feature = "legacy")]
    attempts: legacy::Attempts,
    halt: Option<Halt>,
    memos: M,
    hooks: H,
    conditions: Conditions<'a>,
    brackets: &'a [(K, K)],
    lookahead: Lookahead,
    recogniser: Option<Box<Recogniser<'a>>>,
    cache: Option<&'a Cache>,
    repairs: Repairs<'a, K>,
    /// In a parse that keeps its tokens, those of the tree that recovery has built.
    kept_repairs: Option<Box<Repaired>>,
    recovering: Option<Box<legacy::Recovering<'a, K>>>,
    /// The line and the column at which a window of a stream begins.
    origin: Place,
}

/// A limit that the input has passed, or an action that has failed. That ends the parse: no other reading is tried.
#[derive(Debug, Clone, Copy)]
enum Halt {
    TooDeep(usize),
    #[cfg_attr(not(feature = "std"), expect(dead_code))]
    OutOfStack,
    #[cfg(feature = "legacy")]
    TooMuchBacktracking,
    /// In the decision at this token.
    TooMuchLookahead(Span),
    /// After this token.
    Action(Span),
}

/// A place in the input to come back to.
#[derive(Debug, Clone, Copy)]
struct Cursor<K> {
    kind: K,
    span: Span,
    taken: u32,
    previous_end: u32,
    unchainable: Unchainable,
}

impl<K: Lexicon> Cursor<K> {
    /// Orders cursors. Buffered tokens may be empty, so their offsets cannot. Other parsers count
    /// only the tokens of a repaired input.
    fn position(&self) -> u32 {
        if K::BUFFERED || (K::RECOVERS && self.taken > 0) { self.taken } else { self.span.start }
    }
}

/// # Methods that read tokens and build the tree
impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// Whether a parse that keeps its tokens has to record them.
    const RECORDS: bool = K::KEEPS_TOKENS && !K::BUFFERED && K::ALPHABET.is_none();

    /// The kind of the current token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn peek(&self) -> K {
        self.kind
    }

    /// The kind of the current token, for a `match` whose last arm is not an error.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek_for(&mut self, kinds: &(impl Kinds<K> + ?Sized)) -> K {
        self.expected.add(&kinds.mask());
        self.kind
    }

    /// Whether the current token is a `kind`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at(&mut self, kind: K) -> bool {
        if self.kind != kind {
            self.expected.insert(kind.index());
        }
        self.kind == kind
    }

    /// Whether the current token is one of `kinds`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at_any(&mut self, kinds: &(impl Kinds<K> + ?Sized)) -> bool {
        self.at_set(&kinds.mask())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at_set(&mut self, set: &K::Set) -> bool {
        let found = set.contains(self.kind.index());
        if !found {
            self.expected.add(set);
        }
        found
    }

    /// Whether the token `distance` after the current one is one of `kinds`.
    #[inline]
    pub fn ahead(&mut self, distance: usize, kinds: &(impl Kinds<K> + ?Sized)) -> bool {
        let set = kinds.mask();
        if K::BUFFERED {
            let index = self.taken as usize + distance - 1;
            self.reach(index);
            self.tokens.note_look(index);
            let found = set.contains(self.tokens.get(index).0.index());
            if !found {
                self.note_ahead(index, set);
            }
            return found;
        }
        let here = self.cursor();
        self.pass(distance);
        if K::STREAMS && !self.is_settled(self.kind, self.scanner.span().end) {
            self.tokens.looks_past_end += 1;
        }
        let found = set.contains(self.kind.index());
        if !found {
            self.note_farthest(set);
        }
        self.seek(here);
        found
    }

    /// Remembers that `expected` could have stood at the buffered token with this `index`.
    #[inline(never)]
    fn note_ahead(&mut self, index: usize, expected: K::Set) {
        let ((kind, span), previous_end) =
            (self.tokens.get(index), self.tokens.get(index - 1).1.end);
        let there = Cursor { kind, span, taken: index as u32 + 1, previous_end, ..self.cursor() };
        self.note_expected_at(there, expected);
    }

    /// The current token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn token(&self) -> Token<'a> {
        let span = self.scanner.span();
        if K::RECOVERS
            && span.start >= span.end
            && let Some(offset) = self.tokens.missing_at(self.taken.wrapping_sub(1))
        {
            return Token::new(Source::MISSING, Span::empty(offset));
        }
        Token::new(self.source, span)
    }

    /// Consumes the current token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bump(&mut self) -> Token<'a> {
        let token = self.token();
        if K::BUFFERED {
            self.consume_buffered();
        } else {
            self.consume();
        }
        token
    }

    /// Consumes the current token if it is a `kind`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn eat(&mut self, kind: K) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    /// Consumes the current token.
    ///
    /// # Errors
    ///
    /// If it is not a `kind`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect(&mut self, kind: K) -> Result<Token<'a>, Failed> {
        if self.at(kind) { Ok(self.bump()) } else { Err(Failed(())) }
    }

    /// Consumes the current token.
    ///
    /// # Errors
    ///
    /// If it is none of `kinds`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect_any(&mut self, kinds: &(impl Kinds<K> + ?Sized)) -> Result<Token<'a>, Failed> {
        if self.at_any(kinds) { Ok(self.bump()) } else { Err(Failed(())) }
    }

    /// Fails at the current token, where one of `kinds` should have stood.
    #[cold]
    #[inline(never)]
    pub fn unexpected(&mut self, kinds: &[K]) -> Failed {
        self.expected.add(&set_of(kinds));
        Failed(())
    }

    /// Fails at the current token, because what was just read cannot end before it. The tests that
    /// the token has failed say what could have gone on.
    #[cold]
    #[must_use]
    pub fn unfinished(&self) -> Failed {
        Failed(())
    }

    /// Calls a rule that may match nothing, where it has to match something.
    ///
    /// # Errors
    ///
    /// If `rule` fails or consumes no token.
    pub fn non_empty<T>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> Result<T, Failed> {
        let before = self.position();
        let node = rule(self)?;
        if self.position() == before { Err(Failed(())) } else { Ok(node) }
    }

    /// The offset of the current token, where a node that is read next begins. With `%external`
    /// tokens it is its index, because an action may still move it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn start(&self) -> usize {
        if Self::HAS_SCANNERS { self.taken as usize - 1 } else { self.scanner.span().start() }
    }

    /// The span from `start` to the end of the last consumed token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn span_from(&self, start: usize) -> Span {
        let start = if Self::HAS_SCANNERS { self.tokens.start_of(start) } else { start as u32 };
        Span { start, end: self.previous_end.max(start) }
    }

    /// Moves a node into the arena.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn node<T: Copy>(&self, node: T) -> &'a T {
        self.arena.alloc(node)
    }

    /// Consumes the current token, and gives the node that holds nothing else.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn leaf<T: Copy>(&mut self, variant: impl FnOnce(Token<'a>) -> T) -> &'a T {
        let token = self.bump();
        self.node(variant(token))
    }

    /// Begins a list.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn list<T: Copy>(&self) -> List<'a, T> {
        List::new(self.arena)
    }

    /// The position of the current token, as [`TokenStream::at`] counts.
    #[inline(always)]
    fn token_position(&self) -> usize {
        if K::BUFFERED || self.tokens.is_repaired() {
            self.taken as usize - 1
        } else {
            self.start()
        }
    }

    /// Makes the first buffered token the current one.
    fn go_to_start(&mut self) {
        self.scanner.seek(Scanner::new(self.source).span());
        self.taken = 0;
        self.pass(1);
    }

    /// Not inlined: without a lexer in it, copies would gain no speed and cost compile time.
    #[inline(never)]
    fn consume_buffered(&mut self) {
        self.consume();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn consume(&mut self) {
        // Inside the branch, both ends would be loaded as one vector, which waits for the lexer.
        let (kind, span) = (self.kind, self.scanner.span());
        if Self::RECORDS && self.tokens.is_kept() {
            self.tokens.record(kind, span);
        }
        self.expected = K::Set::EMPTY;
        if K::STREAMS && !K::BUFFERED {
            self.previous_kind = self.kind;
        }
        self.advance();
    }

    /// Whether no more text can change a token that is not buffered.
    #[inline(always)]
    fn is_settled(&self, kind: K, end: u32) -> bool {
        let limits = (self.scanner.unsettled(), self.source.len());
        match K::ALPHABET {
            Some(_) => kind != K::END,
            None => is_settled((kind, end as usize), limits, K::MAXIMAL),
        }
    }

    #[inline(never)]
    fn pass(&mut self, tokens: usize) {
        for _ in 0..tokens {
            self.advance();
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self) {
        self.previous_end = self.scanner.span().end;
        if K::BUFFERED {
            self.take();
        } else if self.tokens.is_repaired() {
            self.take_repaired();
        } else {
            self.kind = K::lex(&mut self.scanner);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(&mut self) {
        self.reach(self.taken as usize);
        let (kind, span) = self.tokens.get(self.taken as usize);
        self.taken = self.taken.saturating_add(1);
        self.kind = kind;
        self.scanner.seek(span);
    }

    #[cold]
    #[inline(never)]
    fn take_repaired(&mut self) {
        self.take();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn position(&self) -> u32 {
        self.cursor().position()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn cursor(&self) -> Cursor<K> {
        let Self { kind, taken, previous_end, unchainable, .. } = *self;
        Cursor { kind, span: self.scanner.span(), taken, previous_end, unchainable }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn seek(&mut self, cursor: Cursor<K>) {
        self.scanner.seek(cursor.span);
        self.kind = cursor.kind;
        self.taken = cursor.taken;
        self.previous_end = cursor.previous_end;
        self.unchainable = cursor.unchainable;
    }

    /// Remembers that `expected` could have stood at the current token, unless the parse has
    /// already been farther.
    fn note_farthest(&mut self, expected: K::Set) {
        self.note_expected_at(self.cursor(), expected);
    }

    #[inline]
    fn note_expected_at(&mut self, here: Cursor<K>, expected: K::Set) {
        match &mut self.farthest {
            Some((farthest, _)) if farthest.position() > here.position() => {}
            Some((farthest, set)) if farthest.position() == here.position() => set.add(&expected),
            farthest => *farthest = Some((here, expected)),
        }
    }
}
