//! Leaves a statement out, where no small repair lets the parse go on.

use alloc::vec::Vec;

use super::change::Change;
use super::language::Class;
use super::search::{FINISHED, Search};
use crate::lexicon::END;

/// How many ends of the statement are compared, and how far apart they may be.
const MAX_ENDS: usize = 4;
const MAX_FURTHER: usize = 256;
/// How many tokens may stand in for what is left out.
const MAX_INSERTED: usize = 6;
/// How many tokens after the error may belong to the broken head of a block.
const MAX_HEAD: usize = 64;

impl Search<'_, '_> {
    /// The change that removes the broken statement. `statements` are the rules that `%recover`
    /// names. Gives `None` only if the budget for states is spent.
    pub fn skip(&mut self, statements: &[u32]) -> Option<Change> {
        let start = self.statement_start(statements);
        let (language, indent) = (self.history.language, self.item(start).indent);
        let (stand_in, _) = self
            .history
            .completion(&Change::new(start, usize::from(start < self.error), &[]), MAX_INSERTED);
        let (mut depth, mut has_block, mut ends) = (0_isize, false, 0);
        let mut best: Option<(usize, Change)> = None;
        for end in start + 1.. {
            let (previous, item) = (self.item(end - 1), self.item(end));
            let is_far =
                best.as_ref().is_some_and(|(_, it)| end > it.at + it.removed + MAX_FURTHER);
            if previous.kind() == END
                || ends == MAX_ENDS
                || is_far
                || self.history.reader.paths.is_spent()
            {
                break;
            }
            let class = language.class(previous.kind());
            depth += isize::from(class == Class::Opener) - isize::from(class == Class::Closer);
            has_block |= item.starts_line && item.indent > indent;
            let is_after_end =
                class == Class::Separator || language.tokens[previous.kind()].text == "}";
            let is_boundary = match item.starts_line {
                true => item.indent <= indent,
                false => {
                    depth <= 0 && (is_after_end || language.class(item.kind()) == Class::Closer)
                        || language.is_over_characters
                }
            };
            if end < self.error || !is_boundary {
                continue;
            }
            let Some((reach, change)) = self.replacement(start, end, &stand_in) else { continue };
            // The closer of its own block may also fit the block around it.
            let is_own_closer = has_block && item.indent == indent && self.closes(&change);
            let reach = if is_own_closer && reach != FINISHED { reach.min(end + 1) } else { reach };
            let is_enough = reach > end + MAX_HEAD && !is_own_closer;
            // A later end must do better than to swallow the next error.
            if best.as_ref().is_none_or(|(known, _)| reach > *known && (has_block || *known > end))
            {
                best = Some((reach, change));
            }
            ends += 1;
            if is_enough {
                break;
            }
        }
        let (reach, whole) = best.or_else(|| Some((FINISHED, self.give_up(self.error)?)))?;
        Some(self.head_alone(&whole, reach).unwrap_or(whole))
    }

    /// The first of the items around the error that belong together.
    fn statement_start(&mut self, statements: &[u32]) -> usize {
        let (error, history) = (self.error, &mut *self.history);
        let paths = &mut history.reader.paths;
        let mut first_kinds = |&rule: &u32| {
            let start = paths.start(rule);
            Vec::from_iter(paths.next_kinds(start).into_iter().filter(|&kind| kind != END))
        };
        let firsts: Vec<Vec<usize>> = statements.iter().map(&mut first_kinds).collect();
        let mut least = u32::MAX;
        for at in (history.frontier..=error).rev() {
            let (items, progress) = (&history.input.items, history.progress[at]);
            let (item, previous) = (items[at], items[..at].last().map(|it| it.kind()));
            let Some(before) = history.reader.before(progress, item) else { continue };
            let distance = history.reader.paths.distance(before.path);
            least = least.min(distance);
            let paths = &mut history.reader.paths;
            let is_start = match &firsts[..] {
                [] => {
                    item.starts_line
                        || previous.is_none_or(|kind| {
                            let token = history.language.tokens[kind];
                            token.class == Class::Separator || matches!(token.text, "{" | "}")
                        })
                }
                _ => {
                    firsts.iter().any(|first| first.iter().all(|&it| paths.allows(before.path, it)))
                }
            };
            if is_start && distance == least {
                return at;
            }
        }
        error
    }

    /// Replaces the items from `start` to `end` by as few of `kinds` as let the next one come.
    fn replacement(
        &mut self,
        start: usize,
        end: usize,
        kinds: &[usize],
    ) -> Option<(usize, Change)> {
        (0..=kinds.len()).find_map(|count| {
            let change = Change::new(start, end - start, &kinds[..count]);
            let (index, progress) = self.past_error(&change)?;
            Some((self.reach(index, progress), change.owned()))
        })
    }

    /// Whether the item after `change` brings the end of the input nearer.
    fn closes(&mut self, change: &Change) -> bool {
        let before = self.history.distance_before(change.at);
        let after = self.history.after(&change.borrowed());
        after.is_some_and(|after| self.history.reader.paths.distance(after.path) < before)
    }

    /// Keeps the block of a statement, by replacing only the broken part of its head.
    fn head_alone(&mut self, whole: &Change, reach: usize) -> Option<Change> {
        let (error, end, language) = (self.error, whole.borrowed().end(), self.history.language);
        let has_block = (error + 1..end).take(MAX_HEAD).any(|index| {
            let item = self.history.input.items[index];
            item.starts_line || language.tokens[item.kind()].text == "{"
        });
        let (kinds, _) = has_block
            .then(|| self.history.completion(&Change::new(error, 1, &[]), MAX_INSERTED))?;
        (error + 1..end).take(MAX_HEAD).find_map(|next| {
            self.replacement(error, next, &kinds).filter(|it| it.0 >= reach).map(|it| it.1)
        })
    }

    /// Removes all from the item `at` on, and ends the input. If the line end before that item
    /// cannot come, the end of its line goes too.
    pub fn give_up(&mut self, at: usize) -> Option<Change> {
        let end = (self.error..).find(|&index| self.item(index).kind() == END)?;
        (self.history.frontier.min(at)..=at).rev().take(MAX_HEAD).find_map(|at| {
            let change = Change::new(at, end - at, &[]);
            let (inserted, is_complete) = self.history.completion(&change, usize::MAX);
            is_complete.then(|| Change { inserted, ..change.owned() })
        })
    }
}
