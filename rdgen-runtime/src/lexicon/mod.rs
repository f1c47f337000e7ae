//! What a parser needs to know about a grammar's tokens.

mod alphabet;
mod kinds;
mod lexeme;
mod rules;
mod vocabulary;

pub use alphabet::Alphabet;
pub use kinds::{KindSet, Kinds};
pub use lexeme::Lexeme;
pub(crate) use lexeme::{Form, Role};
pub use rules::TokenRules;
pub use vocabulary::Vocabulary;
pub(crate) use vocabulary::{Edge, KnownMistakes};

use crate::{LexerHooks, Scanner, Semantics};

/// The token kinds of a grammar. A generated `TokenKind` implements it.
pub trait Lexicon: Copy + Eq + 'static {
    /// One bit for each kind: `[u64; N]`.
    type Set: Bits;

    /// The kind that stands at the end of the input. Its index is 0.
    const END: Self;

    /// How errors speak of the kinds.
    const VOCABULARY: &'static Vocabulary<'static, Self>;

    /// Whether tokens come from [`Parser::with_tokens`](crate::Parser::with_tokens), and
    /// [`lex`](Self::lex) goes unused.
    const EXTERNAL: bool = false;

    /// The network of a grammar with hard decisions, for [`Parser::fits`](crate::Parser::fits). It
    /// must be a `static`, because a cache knows it by its address.
    const NETWORK: &'static [u32] = &[];

    /// The brackets that every rule balances, which a [`Look`](crate::Look) can skip.
    const BRACKETS: &'static [(Self, Self)] = &[];

    /// The kind of each character, in a grammar over characters.
    const ALPHABET: Option<&'static Alphabet<Self>> = None;

    /// How to cut the input, where [`lex`](Self::lex) alone does not say.
    const RULES: Option<&'static TokenRules<'static, Self>> = None;

    /// The conditions, in a grammar that has conditions or actions.
    const SEMANTICS: Option<&'static Semantics<'static>> = None;

    /// Whether lexer rules have predicates or actions, so that the parser's tokens come from
    /// [`lex_with_hooks`](Self::lex_with_hooks).
    const LEXER_HOOKS: bool = false;

    /// Whether the parser reads a buffer of tokens, instead of calling [`lex`](Self::lex) for
    /// each. Tokens may then be empty.
    const BUFFERED: bool = Self::EXTERNAL
        || Self::LEXER_HOOKS
        || Self::RULES.is_some()
        || ((!Self::NETWORK.is_empty() || Self::SEMANTICS.is_some()) && Self::ALPHABET.is_none());

    /// Whether the parser can go on after errors, which it does by parsing repaired tokens.
    const RECOVERS: bool = false;

    /// Whether a parse can keep all tokens, for which the lexer must report its comments.
    const KEEPS_TOKENS: bool = false;
    /// Whether the parser can read a stream, for which it must know when it has seen the end.
    const STREAMS: bool = false;

    /// For streams: the kinds of token that no more text can make longer.
    const MAXIMAL: &'static [Self] = &[];

    /// How many bytes of stack the parser's functions may use between two checks, in a debug build.
    const STACK_RESERVE: usize = 512 * 1024;

    /// The kind's number. 0 is the end of the input, 1 is text that is no token, 2 is the opener
    /// of a token that never closes, and the grammar's own kinds follow.
    fn index(self) -> usize;

    /// Skips white space and comments, then scans one token.
    #[inline(always)]
    fn lex(scanner: &mut Scanner<'_>) -> Self {
        Self::ALPHABET.map_or(Self::END, |alphabet| alphabet.lex(scanner))
    }

    /// Like [`lex`](Self::lex), but asks the predicates of lexer rules and runs their actions.
    fn lex_with_hooks(scanner: &mut Scanner<'_>, _hooks: &mut LexerHooks<'_>) -> Self {
        Self::lex(scanner)
    }
}

pub(crate) const END: usize = 0;
pub(crate) const INVALID: usize = 1;
pub(crate) const UNCLOSED: usize = 2;

/// A set of token kinds, by index. Public only as the bound of [`Lexicon::Set`].
pub trait Bits: Copy {
    const EMPTY: Self;
    fn insert(&mut self, index: usize);
    fn remove(&mut self, index: usize);
    fn contains(&self, index: usize) -> bool;
    fn add(&mut self, other: &Self);
    fn count(&self) -> usize;
    fn indices(&self) -> impl Iterator<Item = usize>;
}

impl<const N: usize> Bits for [u64; N] {
    const EMPTY: Self = [0; N];

    #[inline(always)]
    fn insert(&mut self, index: usize) {
        self[index / 64] |= 1 << (index % 64);
    }

    fn remove(&mut self, index: usize) {
        self[index / 64] &= !(1 << (index % 64));
    }

    #[inline(always)]
    fn contains(&self, index: usize) -> bool {
        self[index / 64] & (1 << (index % 64)) != 0
    }

    #[inline(always)]
    fn add(&mut self, other: &Self) {
        for (word, other) in self.iter_mut().zip(other) {
            *word |= other;
        }
    }

    fn count(&self) -> usize {
        self.iter().map(|word| word.count_ones() as usize).sum()
    }

    fn indices(&self) -> impl Iterator<Item = usize> {
        self.iter().enumerate().flat_map(|(index, &word)| {
            let rests = core::iter::successors(Some(word), |it| Some(it & it.wrapping_sub(1)));
            rests.take_while(|&it| it != 0).map(move |it| index * 64 + it.trailing_zeros() as usize)
        })
    }
}

/// Inlined over a constant slice, this folds to a constant mask.
#[inline(always)]
pub(crate) fn set_of<K: Lexicon>(kinds: &[K]) -> K::Set {
    let mut set = K::Set::EMPTY;
    for kind in kinds {
        set.insert(kind.index());
    }
    set
}
