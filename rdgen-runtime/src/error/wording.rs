//! The message of a syntax error.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::list::LAYOUT;
pub(crate) use super::list::{Hints, list, words_for};
use crate::hash::Set;
use crate::lexicon::{Bits, END, INVALID, UNCLOSED};
use crate::{Lexicon, Vocabulary};

const MAX_QUOTED_CHARACTERS: usize = 40;
pub(crate) const RESERVED: &str = ", which is a reserved word";

/// The names of the kinds in `set`, in the grammar's order, with the end of the input last.
pub(super) fn names<'v, K: Lexicon>(vocabulary: &Vocabulary<'v, K>, set: &K::Set) -> Vec<&'v str> {
    let indices =
        set.indices().filter(|&index| index != END).chain(set.contains(END).then_some(END));
    // A token has a second kind where it must touch the one before it.
    let mut seen = Set::default();
    indices.map(|index| vocabulary.name(index)).filter(|&name| seen.insert(name)).collect()
}

pub(super) fn message<K: Lexicon>(
    vocabulary: &Vocabulary<'_, K>,
    (expected, hints): (&K::Set, Hints<'_>),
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
        UNCLOSED => return unclosed(text),
        END => String::from(vocabulary.name(END)),
        // A token without text, such as a DEDENT, cannot be quoted.
        index if K::BUFFERED && text.is_empty() => String::from(words_for(vocabulary, index)),
        _ => quote(text),
    };
    let mut message = match list(vocabulary, expected, hints).as_str() {
        "" => format!("unexpected {found_text}"),
        things => format!("expected {things}, found {found_text}"),
    };
    let is_listed = |lists: &[(K, &[K])]| {
        lists
            .iter()
            .any(|(wanted, kinds)| expected.contains(wanted.index()) && kinds.contains(&found))
    };
    if is_listed(vocabulary.reserved) && !text.trim().is_empty() {
        message.push_str(RESERVED);
    } else if is_listed(vocabulary.alike) {
        message += &format!(", which is read as {}", words_for(vocabulary, found.index()));
    }
    message
}

pub(crate) fn unclosed(opener: &str) -> String {
    format!("unclosed {}: what begins here never ends", quote(opener))
}

pub(crate) fn quote(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED_CHARACTERS) {
        Some((cut, _)) => format!("{:?}…", &text[..cut]),
        None => format!("{text:?}"),
    }
}
