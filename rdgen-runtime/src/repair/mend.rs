//! Repairs the beginning of a text, so that completion can go on from there. Its end is no error.

use alloc::vec::Vec;

use super::history::{History, Repaired};
use super::input::{Item, indentation_at};
use super::language::Language;
use super::progress::{Origin, Reader};
use super::search::Search;
use crate::Span;
use crate::lexicon::END;

/// The kinds of the `tokens` of `text` once all errors are repaired, and of those that would be
/// implied before one more. Gives `None` if there is an error from the offset `unsettled` on.
pub fn mend(
    language: &Language<'_>,
    start: u32,
    (text, tokens): (&str, &[(usize, Span)]),
    unsettled: usize,
    starts_line: bool,
) -> Option<(Vec<usize>, Vec<usize>)> {
    loop {
        let mut fill = |first: usize, batch: &mut [(usize, Span)]| {
            for (index, token) in (first..).zip(batch) {
                *token = tokens.get(index).copied().unwrap_or((END, Span::empty(text.len())));
            }
        };
        let mut history =
            History::new(language, (text, &mut fill, usize::MAX), Reader::new(language), start);
        (history.repaired, history.is_open) = (Some(Repaired::default()), true);
        let is_mended = repair_all(&mut history, unsettled).is_some();
        if history.reader.paths.is_stale() {
            continue;
        }
        is_mended.then_some(())?;
        history.forget(history.progress.len() - 1);
        let next =
            Item { starts_line, indent: indentation_at(text, text.len()), ..Item::default() };
        let mut implied = Vec::new();
        history.reader.observe(history.progress[0], next, &mut |_, kind, origin| {
            implied.extend((origin != Origin::Item).then_some(kind));
        });
        let kinds = history.repaired?.tokens.into_iter().map(|(kind, _)| kind.into());
        return Some((kinds.collect(), implied));
    }
}

fn repair_all(history: &mut History<'_>, unsettled: usize) -> Option<()> {
    while let Some(stuck) = history.advance(usize::MAX) {
        let item = history.input.get(stuck.index);
        if item.kind() == END {
            break;
        } else if item.span.start() >= unsettled {
            return None;
        }
        let mut search = Search::new(history, stuck.index);
        let certain = search.diagnose().and_then(|diagnosis| diagnosis.change);
        if certain.is_none() {
            search.propose(&stuck);
        }
        let change = certain.or_else(|| search.ranking().into_iter().next());
        let change = change.or_else(|| search.skip(&[]));
        let change = change.filter(|_| !history.reader.paths.is_spent())?;
        history.apply(&change.borrowed());
    }
    Some(())
}
