//! A few things that stand for all the tokens that were expected.

use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;

use crate::lexicon::{Bits, END, set_of};
use crate::{Lexicon, Vocabulary};

const MAX_THINGS: usize = 5;
/// The place of the first token among the things, after that of any rule.
const FIRST_TOKEN: usize = 1 << 15;
pub(super) const LAYOUT: [&str; 3] = ["end of line", "an indented block", "the end of the block"];

/// What a message calls a kind of token.
pub(crate) fn words_for<'v, K: Lexicon>(vocabulary: &Vocabulary<'v, K>, index: usize) -> &'v str {
    if let Ok(found) = vocabulary.words.binary_search_by_key(&index, |(kind, _)| kind.index()) {
        return vocabulary.words[found].1;
    }
    let layout = vocabulary.indent.iter().position(|kind| kind.index() == index);
    layout.and_then(|it| LAYOUT.get(it).copied()).unwrap_or_else(|| vocabulary.name(index))
}

/// What is known of a place, besides the kinds that it expects.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hints<'h> {
    /// The kinds that matter most, the best first.
    pub first: &'h [usize],
    /// The kind of the token before it. At the start, that is the end of the input.
    pub previous: Option<usize>,
}

/// At most five things for the `expected` kinds: `";", "," or an operator`. It is empty if nothing
/// is expected.
pub(crate) fn list<K: Lexicon>(
    vocabulary: &Vocabulary<'_, K>,
    expected: &K::Set,
    Hints { first, previous }: Hints<'_>,
) -> String {
    let has_pieces = expected.indices().any(|index| vocabulary.name(index).starts_with('['));
    let mut cover =
        Cover { vocabulary, expected, first, rest: *expected, things: Vec::new(), has_pieces };
    for (_, keywords) in vocabulary.soft.iter().filter(|(word, _)| expected.contains(word.index()))
    {
        keywords.iter().for_each(|keyword| cover.rest.remove(keyword.index()));
    }
    for &(words, kinds, after) in vocabulary.groups {
        if after.is_empty() || after.iter().any(|kind| Some(kind.index()) == previous) {
            cover.try_rule(words, kinds);
        }
    }
    if cover.is_long() {
        cover.name_operators();
    }
    if cover.is_long() {
        let mut phrases = Vec::from_iter(vocabulary.phrases);
        phrases.sort_by_key(|(_, kinds)| Reverse(kinds.len()));
        for (words, kinds) in phrases {
            cover.is_long().then(|| cover.try_rule(words, kinds));
        }
    }
    let (words, mut text) = (cover.most_important(), String::with_capacity(64));
    for (place, one) in words.iter().enumerate() {
        text += match place {
            0 => "",
            _ if place + 1 == words.len() => " or ",
            _ => ", ",
        };
        text += one;
    }
    text
}

/// From what matters most to what matters least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    First(usize),
    Closer,
    Separator,
    Rule,
    Pattern,
    Sign,
    Keyword,
    End,
    Space,
}

#[derive(Clone, Copy)]
struct Thing<'v> {
    words: &'v str,
    rank: Rank,
    /// Rules are shown first, then tokens in the grammar's order, operators and the end.
    place: usize,
}

struct Cover<'c, 'v, K: Lexicon> {
    vocabulary: &'c Vocabulary<'v, K>,
    expected: &'c K::Set,
    first: &'c [usize],
    /// The expected kinds for which none of the `things` stands.
    rest: K::Set,
    things: Vec<Thing<'v>>,
    /// Whether an expected kind is named as a class of characters is written.
    has_pieces: bool,
}

impl<'v, K: Lexicon> Cover<'_, 'v, K> {
    fn is_long(&self) -> bool {
        self.things.len() + self.rest.count() > MAX_THINGS
    }

    fn all_expected(&self, kinds: &[K]) -> bool {
        kinds.iter().all(|kind| self.expected.contains(kind.index()))
    }

    fn left_of(&self, kinds: &[K]) -> usize {
        kinds.iter().filter(|kind| self.rest.contains(kind.index())).count()
    }

    /// Names a rule if all that begins it is expected, and most of that has no name yet. Nobody
    /// wrote a piece of a class such as `[A-DFG]`, so it is worth any rule that covers it.
    fn try_rule(&mut self, words: &'v str, kinds: &[K]) {
        let is_too_wide = !self.has_pieces && self.rest.count() * 2 <= kinds.len();
        if is_too_wide || !self.all_expected(kinds) {
            return;
        }
        let (vocabulary, left) = (self.vocabulary, self.left_of(kinds));
        let is_piece = |index: usize| {
            self.has_pieces
                && self.rest.contains(index)
                && words_for(vocabulary, index).starts_with('[')
        };
        // Beside `ALPHA`, what is left of `HEXDIG` is better called `DIGIT`.
        let is_just_those = |&(_, others, _): &(&str, &[K], &[K])| {
            let own = set_of(kinds);
            others.iter().all(|it| own.contains(it.index()) && self.rest.contains(it.index()))
        };
        if (left * 2 > kinds.len() || kinds.iter().any(|kind| is_piece(kind.index())))
            && (left == kinds.len()
                || !vocabulary
                    .groups
                    .iter()
                    .filter(|it| it.2.is_empty() && it.1.len() == left)
                    .any(is_just_those))
        {
            self.add(words, kinds, self.things.len());
        }
    }

    /// A few operators may be expected in other roles, as `<` and `[` are after a type.
    fn name_operators(&mut self) {
        let operators = self.vocabulary.operators;
        let left = self.left_of(operators);
        if left > 2 && (left > MAX_THINGS || left * 2 > operators.len()) {
            let all = set_of(operators);
            let rule = self.vocabulary.phrases.iter().find(|(_, kinds)| {
                kinds.iter().all(|kind| all.contains(kind.index()))
                    && self.all_expected(kinds)
                    && self.left_of(kinds) == left
            });
            self.add(rule.map_or("an operator", |rule| rule.0), operators, usize::MAX - 1);
        }
    }

    fn add(&mut self, words: &'v str, kinds: &[K], place: usize) {
        let before = self.rest;
        kinds.iter().for_each(|kind| self.rest.remove(kind.index()));
        let covers = |&kind: &usize| before.contains(kind) && !self.rest.contains(kind);
        let rank = self.first.iter().position(covers).map_or(Rank::Rule, Rank::First);
        self.things.push(Thing { words, rank, place });
    }

    fn token(&self, index: usize, rank: Option<Rank>) -> Thing<'v> {
        let words = words_for(self.vocabulary, index);
        let text = if words.starts_with('"') { words } else { self.vocabulary.name(index) };
        let rank = rank.unwrap_or_else(|| match text.as_bytes() {
            [b'"', b')' | b']' | b'}', b'"'] | b"\"end\"" | b"\"END\"" => Rank::Closer,
            [b'"', b',' | b';', b'"'] => Rank::Separator,
            _ if self
                .vocabulary
                .line_end
                .iter()
                .chain(self.vocabulary.indent)
                .any(|it| it.index() == index) =>
            {
                Rank::Separator
            }
            [b'"', b' ', b'"'] | [b'"', b'\\', b't' | b'n' | b'r', b'"'] => Rank::Space,
            [b'"', _, .., last, b'"'] if last.is_ascii_alphabetic() => Rank::Keyword,
            [b'"', ..] => Rank::Sign,
            _ if index == END => Rank::End,
            _ => Rank::Pattern,
        });
        let place = if index == END { usize::MAX } else { FIRST_TOKEN + index };
        Thing { words, rank, place }
    }

    /// The words to show, in order.
    fn most_important(mut self) -> Vec<&'v str> {
        for (place, &index) in self.first.iter().enumerate() {
            if self.rest.contains(index) {
                self.rest.remove(index);
                self.things.push(self.token(index, Some(Rank::First(place))));
            }
        }
        let mut all = core::mem::take(&mut self.things);
        all.extend(self.rest.indices().map(|index| self.token(index, None)));
        all.sort_by_key(|thing| thing.rank);
        // Two kinds may have the same words, as a token has for tight places and for others.
        let mut kept: Vec<Thing<'v>> = Vec::with_capacity(MAX_THINGS + 1);
        for thing in all {
            if kept.len() <= MAX_THINGS && kept.iter().all(|it| it.words != thing.words) {
                kept.push(thing);
            }
        }
        if kept.len() > MAX_THINGS {
            // The last few of many keywords would be chosen by chance, and seem to be all.
            if let [.., shown, last, Thing { rank: Rank::Keyword, .. }] = &mut kept[..]
                && shown.rank == Rank::Keyword
            {
                (last.words, last.place) = ("another keyword", usize::MAX);
            }
            kept.pop();
        }
        kept.sort_by_key(|thing| thing.place);
        kept.into_iter().map(|thing| thing.words).collect()
    }
}
