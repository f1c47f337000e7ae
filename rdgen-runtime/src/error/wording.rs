//! The message of a syntax error.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::hash::Set;
use crate::lexicon::{Bits, END, INVALID, UNCLOSED};
use crate::{Lexicon, Vocabulary};

/// A list of more tokens than this is shortened to the names of rules.
const LONG_LIST: usize = 5;
const MAX_QUOTED_CHARACTERS: usize = 40;
const LAYOUT: [&str; 3] = ["end of line", "an indented block", "the end of the block"];

/// The kinds in `set`, in the grammar's order, with the end of the input last.
fn indices<K: Lexicon>(vocabulary: &Vocabulary<'_, K>, set: &K::Set) -> Vec<usize> {
    (1..vocabulary.names.len()).chain([END]).filter(|&index| set.contains(index)).collect()
}

pub(super) fn names<'v, K: Lexicon>(vocabulary: &Vocabulary<'v, K>, set: &K::Set) -> Vec<&'v str> {
    distinct(indices(vocabulary, set).into_iter().map(|index| name(vocabulary, index)))
}

/// Drops repeated names: a token has a second kind where it must touch the one before it.
fn distinct<'v>(names: impl IntoIterator<Item = &'v str>) -> Vec<&'v str> {
    let mut seen = Set::default();
    names.into_iter().filter(|&name| seen.insert(name)).collect()
}

/// The name of a kind, or plain words for a line end or a change of indentation.
pub(crate) fn words_for<'v, K: Lexicon>(vocabulary: &Vocabulary<'v, K>, index: usize) -> &'v str {
    let layout = vocabulary.indent.iter().position(|kind| kind.index() == index);
    layout.and_then(|it| LAYOUT.get(it).copied()).unwrap_or_else(|| name(vocabulary, index))
}

fn name<'v, K>(vocabulary: &Vocabulary<'v, K>, index: usize) -> &'v str {
    vocabulary.names.get(index).copied().unwrap_or("a token")
}

pub(super) fn message<K: Lexicon>(
    vocabulary: &Vocabulary<'_, K>,
    expected: &K::Set,
    found: K,
    text: &str,
) -> String {
    let is_indentation = text.is_empty() && !vocabulary.indent.is_empty();
    let found_text = match found.index() {
        INVALID if is_indentation => {
            return "this line is not indented like any block around it".into();
        }
        UNCLOSED if is_indentation => {
            return "this line mixes tabs and spaces unlike the lines before it".into();
        }
        _ if vocabulary.indent.get(1) == Some(&found) => {
            return "this line is indented, but no block begins here".into();
        }
        _ if text.is_empty() && vocabulary.line_end.contains(&found) => String::from(LAYOUT[0]),
        UNCLOSED => return format!("unclosed {}: what begins here never ends", quote(text)),
        END => String::from(name(vocabulary, END)),
        // A token without text, such as a DEDENT, cannot be quoted.
        index if K::BUFFERED && text.is_empty() => String::from(words_for(vocabulary, index)),
        _ => quote(text),
    };
    let mut message = match shortened(vocabulary, expected).as_slice() {
        [] => format!("unexpected {found_text}"),
        [only] => format!("expected {only}, found {found_text}"),
        [most @ .., last] => format!("expected {} or {last}, found {found_text}", most.join(", ")),
    };
    let is_listed = |lists: &[(K, &[K])]| {
        lists
            .iter()
            .any(|(wanted, kinds)| expected.contains(wanted.index()) && kinds.contains(&found))
    };
    if is_listed(vocabulary.reserved) && !text.trim().is_empty() {
        message.push_str(", which is a reserved word");
    } else if is_listed(vocabulary.alike) {
        message += &format!(", which is read as {}", name(vocabulary, found.index()));
    }
    message
}

pub(crate) fn list<K: Lexicon>(
    vocabulary: &Vocabulary<'_, K>,
    expected: &K::Set,
    _first: &[usize],
) -> String {
    match shortened(vocabulary, expected).as_slice() {
        [most @ .., last] if !most.is_empty() => format!("{} or {last}", most.join(", ")),
        all => all.concat(),
    }
}

/// Covers a long list with the rules that its tokens begin, the widest rule first.
fn shortened<'v, K: Lexicon>(vocabulary: &Vocabulary<'v, K>, expected: &K::Set) -> Vec<&'v str> {
    let mut rest = indices(vocabulary, expected);
    for (_, keywords) in vocabulary.soft.iter().filter(|(word, _)| expected.contains(word.index()))
    {
        rest.retain(|&index| !keywords.iter().any(|keyword| keyword.index() == index));
    }
    let mut words = Vec::new();
    while rest.iter().filter(|&&index| index != END).count() > LONG_LIST {
        let covered = |first: &[K]| first.iter().filter(|k| rest.contains(&k.index())).count();
        let widest = (vocabulary.phrases.iter().rev())
            .filter(|(_, first)| first.iter().all(|kind| expected.contains(kind.index())))
            .filter(|(_, first)| covered(first) * 2 > first.len())
            .max_by_key(|(_, first)| covered(first));
        let Some(&(rule, first)) = widest else { break };
        words.push(rule);
        rest.retain(|&index| !first.iter().any(|kind| kind.index() == index));
    }
    words.extend(rest.into_iter().map(|index| words_for(vocabulary, index)));
    distinct(words)
}

pub(crate) fn quote(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED_CHARACTERS) {
        Some((cut, _)) => format!("{:?}…", &text[..cut]),
        None => format!("{text:?}"),
    }
}
