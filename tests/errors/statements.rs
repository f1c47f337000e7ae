//! Which statements a recovered tree must have.

use std::collections::HashSet;
use std::ops::Range;

use rdgen_tests::Mutant;

fn parsed(lines: &str) -> impl Iterator<Item = (Range<usize>, &str)> {
    lines.lines().filter_map(|line| {
        let mut words = line.splitn(3, ' ');
        Some((words.next()?.parse().ok()?..words.next()?.parse().ok()?, words.next()?))
    })
}

/// The statements away from the mistake that are not in `found` with their span and variant.
///
/// A statement is away if it does not touch the line of the mistake, and is neither the last to end
/// before that line nor the first to begin after it. Those inside these neighbours are away.
pub fn lost(mutant: &Mutant<'_>, original: &str, found: &str) -> Vec<Range<usize>> {
    let Mutant { original: text, removed, .. } = mutant;
    let start = text[..removed.start].rfind('\n').map_or(0, |at| at + 1);
    let end = text[removed.end..].find('\n').map_or(text.len(), |at| removed.end + at);
    let spans = || parsed(original).map(|(span, _)| span);
    let before = spans().map(|span| span.end).filter(|&at| at <= start).max().unwrap_or(0);
    let after = spans().map(|span| span.start).filter(|&at| at > end).min().unwrap_or(usize::MAX);
    let found: HashSet<(Range<usize>, &str)> = parsed(found).collect();
    parsed(original)
        .filter(|(span, _)| span.end < before || span.start > after)
        .map(|(span, variant)| (mutant.moved(span.start)..mutant.moved(span.end), variant))
        .filter(|statement| !found.contains(statement))
        .map(|(span, _)| span)
        .collect()
}
