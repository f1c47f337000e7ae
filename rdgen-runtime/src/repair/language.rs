//! What the search knows of a grammar. Kinds of token are indices here, so that the search is
//! compiled once and not for each parser.

use alloc::string::String;
use alloc::vec::Vec;

use crate::error::wording::{self, Hints};
use crate::lexicon::{Bits, END, KnownMistakes, UNCLOSED};
use crate::line_counter::LineCounter;
use crate::recogniser::CachedNetwork;
use crate::{Cache, Lexicon, ParseError, Span, TokenRules, Vocabulary};

/// The first token of a text from an offset on, by the longest match: its kind and its span.
pub type Lexer<'l> = &'l dyn Fn(&str, usize) -> (usize, Span);

pub struct Language<'l> {
    pub network: CachedNetwork<'l>,
    pub openers: Vec<usize>,
    pub tokens: Vec<TokenInfo<'l>>,
    /// What messages call each rule. A rule without a name has an empty one.
    pub rules: &'l [&'l str],
    pub line_end: Option<usize>,
    pub omitted: Option<usize>,
    /// The kinds for the end of a line, more indentation and less.
    pub indent: Option<[usize; 3]>,
    /// Whether the parser sees other tokens than the text has.
    pub has_layout: bool,
    /// Whether the lexer skips a space wherever it stands.
    pub skips_space: bool,
    /// Whether each character is a token.
    pub is_over_characters: bool,
    pub lexer: Option<Lexer<'l>>,
    pub words: &'l dyn Words,
    pub mistakes: KnownMistakes<'l>,
}

#[derive(Clone, Copy, Default)]
pub struct TokenInfo<'l> {
    /// A text of this kind. It is empty if none is known.
    pub text: &'l str,
    pub class: Class,
    pub ends_line: bool,
    pub may_follow_omitted: bool,
    /// 1 if line ends count for nothing after it, and -1 for its closer.
    pub nesting: i8,
    /// Whether it must touch the token before it.
    pub is_tight: bool,
    /// Its other kind, if it has one for tight places and one for others.
    pub twin: Option<usize>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Class {
    Keyword,
    /// `,` or `;`
    Separator,
    Opener,
    Closer,
    Symbol,
    /// A pattern for words, such as a name.
    Word,
    Pattern,
    /// It has no text: the end of the input, an indentation, or a token of an external lexer.
    #[default]
    Blank,
}

impl<'l> Language<'l> {
    pub fn new<K: Lexicon>(
        vocabulary: &'l Vocabulary<'l, K>,
        rules: Option<&TokenRules<'_, K>>,
        lexer: Option<Lexer<'l>>,
        cache: Option<&'l Cache>,
    ) -> Self {
        let mut tokens: Vec<TokenInfo<'l>> =
            vocabulary.names.iter().map(|it| literal(it)).collect();
        for &(kind, text) in vocabulary.examples {
            tokens[kind.index()] = example(vocabulary.names[kind.index()], text);
        }
        let mut mark = |kinds: &[K], set: &dyn Fn(&mut TokenInfo<'l>)| {
            kinds.iter().for_each(|kind| set(&mut tokens[kind.index()]));
        };
        let (line_end, omit) = (rules.and_then(|it| it.line_end), rules.and_then(|it| it.omit));
        let (indent, tight) =
            (rules.and_then(|it| it.indent), rules.map_or(&[][..], |it| it.tight));
        mark(line_end.map_or(&[], |(_, after)| after), &|token| token.ends_line = true);
        mark(omit.map_or(&[], |(_, before)| before), &|token| token.may_follow_omitted = true);
        for &(opener, closer) in rules.map_or(&[][..], |rules| rules.brackets) {
            mark(&[opener], &|token| token.nesting = 1);
            mark(&[closer], &|token| token.nesting = -1);
        }
        for [plain, tight] in tight.iter().map(|&(plain, tight)| [plain, tight].map(K::index)) {
            tokens[tight] = TokenInfo { is_tight: true, twin: Some(plain), ..tokens[plain] };
            tokens[plain].twin = Some(tight);
        }
        let skips_space = lexer.is_none_or(|lexer| lexer(" ", 0).0 == END);
        let is_over_characters = !skips_space
            && tokens.iter().all(|it| it.text.chars().nth(1).is_none())
            && lexer.is_some_and(|lexer| lexer("aa", 0).1.len() == 1);
        Self {
            network: CachedNetwork { numbers: vocabulary.network, cache },
            openers: vocabulary.openers.iter().map(|kind| kind.index()).collect(),
            tokens,
            rules: vocabulary.rules,
            line_end: line_end.map(|(kind, _)| kind.index()),
            omitted: omit.map(|(kind, _)| kind.index()),
            indent: indent.map(|kinds| kinds.map(K::index)),
            has_layout: line_end.or(omit).is_some() || indent.is_some() || !tight.is_empty(),
            skips_space,
            is_over_characters,
            lexer,
            words: vocabulary,
            mistakes: vocabulary.mistakes,
        }
    }

    #[inline(always)]
    pub fn class(&self, kind: usize) -> Class {
        self.tokens[kind].class
    }

    /// Whether it can open or close a block.
    pub fn is_structural(&self, kind: usize) -> bool {
        matches!(self.class(kind), Class::Keyword | Class::Opener | Class::Closer)
    }

    /// Whether it is often forgotten, in any language.
    pub fn is_common(&self, kind: usize) -> bool {
        matches!(self.class(kind), Class::Word | Class::Closer | Class::Separator)
    }

    /// Whether it is one of the grammar's own, unlike the end of the input or bad text.
    pub fn is_written(kind: usize) -> bool {
        kind > UNCLOSED
    }

    /// The runs of keywords and signs in `message`: `else if` in "write else if".
    pub fn named_in(&self, message: &str) -> Vec<Vec<usize>> {
        let is_literal = |&kind: &usize| {
            !matches!(self.class(kind), Class::Word | Class::Pattern | Class::Blank)
        };
        let kind = |word: &str| {
            let bare =
                word.trim_end_matches(['.', ',', ';', ':', '?']).trim_matches(['"', '\'', '`']);
            let find = |text| {
                (0..self.tokens.len()).filter(is_literal).find(|&it| self.tokens[it].text == text)
            };
            find(word).or_else(|| find(bare))
        };
        let kinds: Vec<Option<usize>> = message.split_whitespace().map(kind).collect();
        let runs = kinds.split(Option::is_none).filter(|run| !run.is_empty());
        runs.map(|run| run.iter().flatten().copied().collect()).collect()
    }

    /// The kind of token that all of `text` is, if it is one.
    pub fn kind_of(&self, text: &str) -> Option<usize> {
        let (kind, span) = self.lexer?(text, 0);
        (Self::is_written(kind) && span.len() == text.len()).then_some(kind)
    }
}

/// The name of a literal is its text in quotes. One with an escape has an example instead.
fn literal(name: &str) -> TokenInfo<'_> {
    let text = name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or_default();
    TokenInfo { text, class: class_of(text), ..TokenInfo::default() }
}

fn class_of(literal: &str) -> Class {
    match literal.as_bytes() {
        [] => Class::Blank,
        [b',' | b';'] => Class::Separator,
        [b'(' | b'[' | b'{'] => Class::Opener,
        [b')' | b']' | b'}'] => Class::Closer,
        [.., last] if last.is_ascii_alphanumeric() || !last.is_ascii() => Class::Keyword,
        _ => Class::Symbol,
    }
}

fn example<'l>(name: &str, text: &'l str) -> TokenInfo<'l> {
    // A keyword that is spelt letter by letter, such as `SELECT = S E L E C T`, is a pattern.
    let is_keyword = text.len() > 1 && name.split('_').any(|it| it.eq_ignore_ascii_case(text));
    let class = match text.chars().next() {
        _ if name.starts_with('"') => Class::Symbol,
        // So is a sign in an ANTLR grammar that ignores case.
        _ if text.len() <= 3
            && text.bytes().all(|it| it.is_ascii_punctuation() && !b"\"'`_$".contains(&it)) =>
        {
            class_of(text)
        }
        _ if is_keyword => Class::Keyword,
        Some(first) if first.is_alphabetic() || first == '_' => Class::Word,
        _ => Class::Pattern,
    };
    TokenInfo { text, class, ..TokenInfo::default() }
}

/// The wording of a [`Vocabulary`], for kinds that are indices.
pub trait Words {
    fn word(&self, kind: usize) -> &str;

    /// A few things that stand for the `expected` kinds.
    fn list(&self, expected: &[usize], hints: Hints<'_>) -> String;

    /// The error that says what was found, and what was expected instead.
    fn unexpected(
        &self,
        source: &str,
        found: (usize, Span),
        expected: (&[usize], Hints<'_>),
        lines: &mut LineCounter,
    ) -> ParseError;
}

impl<K: Lexicon> Words for Vocabulary<'_, K> {
    fn word(&self, kind: usize) -> &str {
        wording::words_for(self, kind)
    }

    fn list(&self, expected: &[usize], hints: Hints<'_>) -> String {
        wording::list(self, &set_of_indices::<K>(expected), hints)
    }

    fn unexpected(
        &self,
        source: &str,
        (kind, span): (usize, Span),
        (expected, hints): (&[usize], Hints<'_>),
        lines: &mut LineCounter,
    ) -> ParseError {
        let expected = set_of_indices::<K>(expected);
        ParseError::unexpected(source, self, (self.kinds[kind], span), (&expected, hints), lines)
    }
}

fn set_of_indices<K: Lexicon>(indices: &[usize]) -> K::Set {
    let mut set = K::Set::EMPTY;
    indices.iter().for_each(|&index| set.insert(index));
    set
}
