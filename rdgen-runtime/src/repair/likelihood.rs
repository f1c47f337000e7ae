//! How likely a change is to be what the author meant.

use super::change::{Change, Side};
use super::history::History;
use super::language::Class;
use super::slips::Slip;

// How likely each sort of mistake is, beside a forgotten token.
const STRAY: f64 = 0.1;
const DOUBLED: f64 = 1.0;
const WRONG: f64 = 0.15;
const WRONG_BRACKET: f64 = 1.0;
const SYNONYM: f64 = 6.0;
const MISSPELT: f64 = 30.0;
const JOINED: f64 = 0.01;

// Factors for what else is known of a change.
/// For each token after the first that it removes or inserts.
const FURTHER_REMOVED: f64 = 0.02;
const FURTHER_INSERTED: f64 = 0.3;
/// A token that the construct needs is forgotten more often than one that would extend it.
const NEEDED: f64 = 3.0;
const AT_LINE_END: f64 = 3.0;
const OWN_LINE: f64 = 0.2;
const BARE_BLOCK: f64 = 0.05;
const UNWRITABLE: f64 = 0.01;

// The least likelihood of the commonest mistakes.
const FORGOTTEN_CLOSER: f64 = 0.5;
const FORGOTTEN_SEPARATOR: f64 = 0.15;
const WRONG_BREAK: f64 = 2.0;

impl History<'_> {
    /// How much more likely the text is with `change`, times the likelihood of that mistake.
    /// `patch` must hold its items, and `error` is the index of the one that cannot come.
    pub fn likelihood(&mut self, change: &Change<&[usize]>, error: usize) -> f64 {
        let mistake = self.likelihood_of_mistake(change, error);
        self.input.get(change.end() + 1);
        let Self { input, frequencies, patch, .. } = self;
        let (before, rest) = input.items.split_at(change.at);
        let old = &rest[..rest.len().min(change.removed + 2)];
        patch.extend(old.get(change.removed + 1));
        // The text that is in doubt must not vouch for itself.
        frequencies.count::<-1>(before, old);
        let ratio = frequencies.of_items(before, patch) / frequencies.of_items(before, old);
        frequencies.count::<1>(before, old);
        (ratio * mistake).max(self.least_likelihood(change, error))
    }

    /// A few mistakes are common enough to need no support from the text, which may be short.
    fn least_likelihood(&mut self, change: &Change<&[usize]>, error: usize) -> f64 {
        let (next, progress) = (self.input.items[change.at], self.progress[change.at]);
        match (change.side, change.removed, change.inserted) {
            _ if change.at != error => f64::MIN_POSITIVE,
            // The line end would do, but not what follows it.
            (Side::Joined, ..) if self.reader.before(progress, next).is_some() => WRONG_BREAK,
            (Side::AfterPrevious, 0, &[kind]) => {
                let after = self.reader.after(progress, self.patch[0]).unwrap_or(progress);
                let is_needed = self.reader.paths.distance(after.path)
                    < self.reader.paths.distance(progress.path);
                let least = match self.language.class(kind) {
                    Class::Separator if !is_needed => FORGOTTEN_SEPARATOR,
                    // Any value would do, and the usual one must come first.
                    Class::Word if is_needed => FORGOTTEN_SEPARATOR,
                    Class::Closer | Class::Separator if is_needed => FORGOTTEN_CLOSER,
                    _ => f64::MIN_POSITIVE,
                };
                least * if next.starts_line { AT_LINE_END } else { 1.0 }
            }
            _ => f64::MIN_POSITIVE,
        }
    }

    fn likelihood_of_mistake(&mut self, change: &Change<&[usize]>, error: usize) -> f64 {
        let slip = self.slip(change);
        let Self { language, source, input, reader, frequencies, patch, progress, .. } = self;
        let text = |index: usize| input.items.get(index).and_then(|it| source.get(it.span.range()));
        let removed = &input.items[change.at..change.end()];
        let stray: f64 = removed.iter().map(|item| frequencies.of_kind(item.kind())).product();
        // A keyword that stands where it can is seldom a slip for another.
        let fits = change.end() <= error
            && matches!(removed, [it] if language.class(it.kind()) == Class::Keyword);
        // A slip says which token was meant, however rare that is.
        let told = || stray / frequencies.of_kind(change.inserted[0]);
        let mut likelihood = match (slip, change.removed, change.inserted.len()) {
            (Some(Slip::Spelling), ..) if !fits => return MISSPELT * told(),
            (Some(Slip::Synonym(rank)), ..) if !fits => {
                return SYNONYM / f64::from(1 + rank * rank) * told();
            }
            (Some(Slip::Bracket), ..) => WRONG_BRACKET * stray,
            (_, 1, 0) if change.at > 0 && text(change.at) == text(change.at - 1) => DOUBLED * stray,
            (_, 0, _) if change.side == Side::Joined => JOINED,
            (_, 0, _) => 1.0,
            (_, count, added) => (1..count)
                .fold(if added == 0 { STRAY } else { WRONG } * stray, |it, _| it * FURTHER_REMOVED),
        };
        // Only a stray closer often has a line of its own.
        if change.inserted.is_empty()
            && removed
                .first()
                .is_some_and(|it| it.starts_line && language.class(it.kind()) != Class::Closer)
            && input.items[change.end()].starts_line
        {
            likelihood *= OWN_LINE;
        }
        if change.removed == 0
            && change.side != Side::Joined
            && patch[change.inserted.len()].starts_line
        {
            likelihood *= AT_LINE_END;
        }
        let previous = input.items[..change.at].last().map(|item| language.class(item.kind()));
        let (mut progress, follows_opener) = (progress[change.at], previous == Some(Class::Opener));
        for (index, &item) in patch[..change.inserted.len()].iter().enumerate() {
            let before = reader.distance_before(progress, item);
            progress = reader.after(progress, item).unwrap_or(progress);
            let is_needed = reader.paths.distance(progress.path) < before;
            let opens_block = language.class(item.kind()) == Class::Opener
                && patch[index + 1].indent > item.indent;
            likelihood *= match language.class(item.kind()) {
                Class::Blank => UNWRITABLE,
                Class::Opener if opens_block && follows_opener => BARE_BLOCK,
                _ if (is_needed || opens_block) && change.removed == 0 => NEEDED,
                _ if index > 0 => FURTHER_INSERTED,
                _ => 1.0,
            };
        }
        likelihood
    }
}
