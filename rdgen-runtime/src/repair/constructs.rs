//! Finds where the construct began that is open at some place.

use super::history::History;
use super::input::Item;
use super::language::Class;
use super::progress::Progress;

/// How many steps one search may take.
const MAX_STEPS: usize = 1 << 16;
const MAX_LINE: usize = 32;
/// How many tokens may come before the first member of a class.
const MAX_HEAD: usize = 512;

impl History<'_> {
    /// The innermost rule that needs more tokens before the item `at`, and its first item.
    pub fn open_construct(&mut self, at: usize) -> Option<(u32, usize)> {
        let paths = &mut self.reader.paths;
        let path = paths.settled(self.progress[at].path);
        let (rule, needed) = paths.unfinished_rule(path)?;
        let start = paths.start(rule);
        // Before the rule, the input needed no more than all of it and what follows it.
        let most =
            paths.distance(path).saturating_sub(needed).saturating_add(paths.distance(start));
        let limit = paths.steps + MAX_STEPS;
        // The end of an expression is one too, so the earliest start in a line is taken.
        let mut found = None;
        for first in (0..at).rev() {
            self.reader.paths.steps += 1;
            let is_line_done = found.is_some() && self.input.items[first + 1].starts_line;
            if self.reader.paths.steps > limit
                || is_line_done
                || found.is_some_and(|it| it > first + MAX_LINE)
            {
                break;
            }
            let item = self.input.items[first];
            if !self.reader.paths.allows(start, item.kind()) || self.distance_before(first) > most {
                continue;
            }
            let Some(before) = self.reader.before(self.progress[first], item) else { continue };
            let rest = self.input.items[first + 1..at].iter().copied();
            let mut items = [Item { starts_line: false, ..item }].into_iter().chain(rest);
            let alone = Progress { path: start, ..before };
            let end = items.try_fold(alone, |progress, item| self.reader.after(progress, item));
            if end.is_some_and(|end| self.reader.paths.distance(end.path) == needed) {
                found = Some(first);
            }
        }
        Some((rule, found?))
    }

    /// The indentation and the depth of the members, if all before the item `at` is one class or
    /// the like. No line but its last has the depth 0 then.
    pub fn members(&mut self, at: usize) -> Option<(u16, u32)> {
        let is_indented = |item: &Item| item.starts_line && item.indent > 0;
        let first = self.input.items.iter().take(at.min(MAX_HEAD)).position(is_indented)?;
        let (indent, depth) = (self.input.items[first].indent, self.distance_before(first));
        let mut since = self.input.items[first..at].iter().rev().take(MAX_HEAD);
        (depth > 0 && since.all(|item| item.indent >= indent)).then_some((indent, depth))
    }

    /// Whether a token of this `kind` before the item `at` brings the end of the input nearer.
    pub fn is_needed(&mut self, at: usize, kind: usize) -> bool {
        let (paths, path) = (&mut self.reader.paths, self.progress[at].path);
        paths.after(path, kind).is_some_and(|next| paths.distance(next) < paths.distance(path))
    }

    /// The index of the bracket that a `closer` would close before the item `at`.
    pub fn open_bracket(&mut self, at: usize, closer: usize) -> Option<usize> {
        let tokens = &self.language.tokens;
        let closer = tokens[closer].text;
        let pairs = [("(", ")"), ("[", "]"), ("{", "}")];
        // Over characters, a bracket may as well stand in a string.
        let (opener, _) =
            pairs.into_iter().find(|it| it.1 == closer && !self.language.is_over_characters)?;
        let mut depth = 1;
        (0..at).rev().take(MAX_STEPS).find(|&index| {
            let token = &tokens[self.input.items[index].kind()];
            self.reader.paths.steps += 1;
            depth += usize::from(token.class == Class::Closer && token.text == closer);
            depth -= usize::from(token.class == Class::Opener && token.text == opener);
            depth == 0
        })
    }

    /// The indentation of the line that has opened what `kind` would close before the item `at`,
    /// unless that is the line before.
    pub fn opened_line(&mut self, at: usize, kind: usize) -> Option<u16> {
        let closes = self.language.class(kind) == Class::Keyword && self.is_needed(at, kind);
        let construct = |own: &mut Self| Some(closes.then(|| own.open_construct(at))??.1);
        let opener = self.open_bracket(at, kind).or_else(|| construct(self))?;
        let items = &self.input.items;
        items[opener + 1..at].iter().any(|item| item.starts_line).then_some(items[opener].indent)
    }
}
