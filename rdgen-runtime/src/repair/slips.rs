//! Tells which token a wrong one was meant as: by its spelling, or by the habits of other
//! languages. The crate strsim needs `std`.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use super::change::Change;
use super::history::History;
use super::language::{Class, Language, TokenInfo};
use crate::lexicon::INVALID;

/// The ways in which languages write one thing, the usual first.
const SYNONYMS: [&[&str]; 12] = [
    &["=", "==", "===", ":="],
    &["!=", "~=", "<>", "/=", "!=="],
    &["&&", "and", "&"],
    &["||", "or", "|"],
    &["!", "not"],
    &["<=", "=<"],
    &[">=", "=>"],
    &["elif", "elseif", "elsif"],
    &["function", "func", "def", "fn", "fun"],
    &["let", "var", "local"],
    &["null", "nil"],
    &["for", "while", "foreach"],
];

#[derive(Clone, Copy, PartialEq)]
pub enum Slip {
    /// `retrun` for `return`
    Spelling,
    /// `=` for `==`, with its place in the list of synonyms.
    Synonym(u8),
    /// One bracket for another.
    Bracket,
}

/// What one or two tokens say.
struct Written<'w> {
    text: Cow<'w, str>,
    class: Class,
    /// Whether it is two tokens, such as `else if`.
    is_split: bool,
    synonyms: &'static [&'static str],
}

impl History<'_> {
    /// How the tokens that `change` removes resemble the one that it inserts.
    pub fn slip(&self, change: &Change<&[usize]>) -> Option<Slip> {
        let &[meant] = change.inserted else { return None };
        self.written(change.at, change.removed)?.slip_for(&self.language.tokens[meant])
    }

    /// Adds the kinds that `count` items from `at` on resemble.
    pub fn add_slips(&self, at: usize, count: usize, kinds: &mut Vec<usize>) {
        let Some(written) = self.written(at, count) else { return };
        let all = self.language.tokens.iter().enumerate();
        let slips = all.filter(|&(kind, token)| {
            Language::is_written(kind) && written.slip_for(token).is_some()
        });
        kinds.extend(slips.map(|(kind, _)| kind));
    }

    fn written(&self, at: usize, count: usize) -> Option<Written<'_>> {
        let class = |index: usize| match self.language.class(self.input.items[index].kind()) {
            _ if self.input.items[index].kind() == INVALID => Class::Symbol,
            Class::Keyword => Class::Word,
            class => class,
        };
        let text = |index: usize| self.source.get(self.input.items[index].span.range());
        let text = match *self.input.items.get(at..at + count)? {
            [_] => Cow::Borrowed(text(at)?),
            [first, second] if class(at) == class(at + 1) && !second.starts_line => {
                let touch = first.span.end == second.span.start;
                (class(at) == Class::Word || (class(at) == Class::Symbol && touch)).then_some(())?;
                Cow::Owned([text(at)?, text(at + 1)?].concat())
            }
            _ => return None,
        };
        let synonyms = SYNONYMS.into_iter().find(|set| set.contains(&&*text)).unwrap_or_default();
        let written = Written { text, class: class(at), is_split: count > 1, synonyms };
        Some(written).filter(|it| {
            !synonyms.is_empty() || matches!(it.class, Class::Word | Class::Opener | Class::Closer)
        })
    }
}

impl Written<'_> {
    #[inline(always)]
    fn slip_for(&self, meant: &TokenInfo<'_>) -> Option<Slip> {
        let is_keyword = self.class == Class::Word && meant.class == Class::Keyword;
        if self.text == meant.text {
            return self.is_split.then_some(Slip::Spelling);
        } else if is_keyword && !self.is_split && is_misspelling(&self.text, meant.text) {
            return Some(Slip::Spelling);
        } else if self.class == meant.class && matches!(self.class, Class::Opener | Class::Closer) {
            return Some(Slip::Bracket);
        }
        let rank = self.synonyms.iter().position(|it| it.eq_ignore_ascii_case(meant.text))?;
        Some(Slip::Synonym(rank as u8))
    }
}

/// Whether `word` is `keyword` in another case, or with one slip. A long one may have two.
#[inline(always)]
fn is_misspelling(word: &str, keyword: &str) -> bool {
    let (word, keyword) = (word.as_bytes(), keyword.as_bytes());
    let slips = match word.len().max(keyword.len()) {
        ..=2 => 0,
        3..=6 => 1,
        _ => 2,
    };
    // This rules most out quickly: slips seldom change both ends of a word.
    let is_same = |one: Option<&u8>, other: Option<&u8>| {
        one.zip(other).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
    };
    word.len().abs_diff(keyword.len()) <= slips
        && (is_same(word.first(), keyword.first()) || is_same(word.last(), keyword.last()))
        && word.len() > 1
        && word != keyword
        && is_within(word, keyword, slips)
}

/// A slip is a letter too many or too few, a wrong one, or two that have changed places.
fn is_within(one: &[u8], other: &[u8], slips: usize) -> bool {
    let same = one.iter().zip(other).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
    let (one, other) = (&one[same..], &other[same..]);
    if one.is_empty() || other.is_empty() || slips == 0 {
        return one.len().max(other.len()) <= slips;
    }
    let is_swapped = matches!((one, other), ([a, b, ..], [c, d, ..]) if [*a, *b].eq_ignore_ascii_case(&[*d, *c]));
    let rests = [(1, 0), (0, 1), (1, 1)].into_iter().chain(is_swapped.then_some((2, 2)));
    rests.into_iter().any(|(own, others)| is_within(&one[own..], &other[others..], slips - 1))
}

#[cfg(test)]
mod tests {
    use super::is_misspelling;

    #[test]
    fn slips_are_told_from_other_words() {
        for word in ["retrun", "retun", "returnn", "Return", "retorn"] {
            assert!(is_misspelling(word, "return"), "{word}");
        }
        assert!(is_misspelling("fuctoin", "function") && is_misspelling("IF", "if"));
        for (word, keyword) in [("result", "return"), ("i", "if"), ("id", "if"), ("end", "end")] {
            assert!(!is_misspelling(word, keyword), "{word}");
        }
    }
}
