//! Words an error by its best repair.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::change::{Change, Side};
use super::habits::lone_sequel;
use super::history::History;
use super::language::Class;
use super::progress::{Origin, Stuck};
use super::slips::Slip;
use crate::error::wording::{Hints, RESERVED, quote};
use crate::lexicon::{END, INVALID, UNCLOSED};
use crate::line_counter::LineCounter;
use crate::{ParseError, Span};

pub struct Report<'r, 'a> {
    pub history: &'r mut History<'a>,
    pub lines: &'r mut LineCounter,
    pub stuck: &'r Stuck,
    /// Whether there is a budget to look for what is open.
    pub looks_back: bool,
}

impl Report<'_, '_> {
    /// The error for the `found` token, which `changes` would mend.
    pub fn error(
        &mut self,
        found: (usize, Span),
        expected: &[usize],
        changes: &[Change],
    ) -> ParseError {
        let History { language, source, .. } = *self.history;
        let here = changes.iter().filter(|change| change.at == self.stuck.index);
        let first: Vec<usize> =
            here.filter_map(|change| change.inserted.first().copied()).collect();
        let hints = Hints { first: &first, previous: self.previous(self.stuck.index) };
        let mut error = language.words.unexpected(source, found, (expected, hints), self.lines);
        let mut repairs = Vec::new();
        for repair in changes.iter().filter_map(|change| self.history.repair(&change.borrowed())) {
            repairs.extend((!repairs.contains(&repair)).then_some(repair));
        }
        error.set_repairs(repairs);
        let best = changes.first().map(Change::borrowed);
        if best.as_ref().is_some_and(|best| self.history.loses_meaning(best)) {
            error.hide_help();
        }
        if best.is_some() && !self.takes_for_name(changes) {
            error.drop_from_message(RESERVED);
        }
        let is_margin = best.as_ref().is_some_and(|best| matches!(best.side, Side::Margin(_)));
        if self.blame_string(&mut error) || is_margin || self.stuck.origin == Origin::BeforeItem {
            return error;
        }
        if let Some((place, message)) = best.as_ref().and_then(|best| self.name_slip(best)) {
            error.blame(place, message, source, self.lines);
            return error;
        } else if best.as_ref().is_some_and(|best| best.side == Side::Joined) {
            return error;
        }
        let at = best.as_ref().map_or(self.stuck.index, |best| best.at);
        let open =
            self.looks_back.then(|| self.what_is_open(&mut error, at, best.as_ref())).flatten();
        if let Some(best) = &best
            && let Some((place, message)) = self.blame(best, open.as_ref())
        {
            error.blame(place, message, source, self.lines);
        }
        if let Some(Open { span, name, is_bracket, is_closed }) = open {
            let place = self.place(span);
            error.add_note(
                span,
                match is_bracket || is_closed {
                    true => format!("{name} at {place} is not closed"),
                    false => format!("in {name} beginning at {place}"),
                },
            );
        }
        if at < self.stuck.index && self.is_on_earlier_line(at) {
            let (place, item) = (self.place(found.1), self.history.input.items[self.stuck.index]);
            error.add_note(
                found.1,
                match found.0 {
                    END => format!("this was noticed at {place}, where the input ends too soon"),
                    _ if found.1.is_empty() => {
                        format!("this was noticed at {place}, where the line cannot end")
                    }
                    _ => format!(
                        "this was noticed at {place}, where {} cannot come",
                        quote(&source[item.span.range()])
                    ),
                },
            );
        }
        error
    }

    /// The kind of the token that the parser has read before the item `at`.
    fn previous(&mut self, at: usize) -> Option<usize> {
        let History { language, input, reader, progress, .. } = &mut *self.history;
        Some(match language.has_layout {
            true => {
                reader.before(progress[at], input.items[at]).unwrap_or(progress[at]).last.into()
            }
            false => input.items[..at].last().map_or(END, |item| item.kind()),
        })
    }

    /// Says what is wrong inside a string, if the error is such.
    fn blame_string(&mut self, error: &mut ParseError) -> bool {
        let History { language, source, input, .. } = &*self.history;
        let (UNCLOSED, span) = self.stuck.found else { return false };
        let Some(bad) = input.bad_token(span) else { return true };
        let what = bad.mended.as_ref().map_or("a string", |&(kind, _)| language.words.word(kind));
        if let Some((fault, message)) = bad.fault.zip(bad.message(source, what)) {
            error.move_into_token(fault, message, source, self.lines);
        } else if let (INVALID, Some((_, edits))) = (bad.opener.0, &bad.mended) {
            let (old, new) = (&source[edits[0].span().range()], edits[0].text());
            error.reword(format!("{what} begins with {new}, not with {old}"), source, self.lines);
        } else if bad.mended.is_some() {
            let what = what.trim_start_matches("an ").trim_start_matches("a ");
            let message = format!(
                "unclosed {what}: its closing {} is missing",
                &source[bad.opener.1.range()]
            );
            error.reword(message, source, self.lines);
        }
        true
    }

    /// Whether one of `changes` replaces the offending token by a name.
    fn takes_for_name(&self, changes: &[Change]) -> bool {
        let is_name = |&kind: &usize| self.history.language.class(kind) == Class::Word;
        let mut here = changes.iter().filter(|it| it.at == self.stuck.index && it.removed > 0);
        here.any(|change| change.inserted.first().is_some_and(is_name))
    }

    /// The place and the message for a slip, a line break at the wrong place, or a lone `else`.
    fn name_slip(&self, best: &Change<&[usize]>) -> Option<(Span, String)> {
        let History { language, source, input, .. } = &*self.history;
        let first = input.items[best.at].span;
        if best.side == Side::Joined && self.stuck.origin == Origin::Item {
            let [previous, own] =
                [input.items[best.at - 1].span, first].map(|it| quote(&source[it.range()]));
            return Some((
                first,
                format!("{own} must be on the same line as the {previous} before it"),
            ));
        }
        // Where a statement could begin, the construct that it belongs to is not open.
        let follows_statement = input.items[..best.at]
            .last()
            .is_some_and(|it| matches!(language.tokens[it.kind()].text, ";" | "}"));
        if (best.at, best.removed, best.inserted.len()) == (self.stuck.index, 1, 0)
            && follows_statement
        {
            return Some((first, lone_sequel(language, input.items[best.at].kind())?));
        }
        self.history.slip(best).filter(|&slip| slip != Slip::Bracket)?;
        let span = Span { end: input.items[best.end() - 1].span.end, ..first };
        let (old, new) = (quote(&source[span.range()]), language.words.word(best.inserted[0]));
        Some((span, format!("unexpected {old}; did you mean {new}?")))
    }

    /// The place and the message, unless those of the token that cannot come are the best.
    fn blame(&mut self, best: &Change<&[usize]>, open: Option<&Open>) -> Option<(Span, String)> {
        let (source, items) = (self.history.source, &self.history.input.items);
        let (item, previous) = (items[best.at], items[..best.at].last().copied());
        let text = &source[item.span.range()];
        let gap = previous.map_or("", |previous| &source[previous.span.end()..item.span.start()]);
        if let Some(previous) =
            previous.filter(|_| best.removed == 0 && best.side != Side::BeforeNext)
            && gap.contains(['\n', '\r'])
            && (best.at < self.stuck.index || self.stuck.found.0 != INVALID)
        {
            let blank = match best.side {
                Side::OwnLine(indent) => self.history.blank_line(best.at, indent),
                _ => None,
            };
            let wanted = self.wanted(best)?;
            let mut message = format!(
                "expected {wanted} {}",
                if blank.is_some() { "here" } else { "after this" }
            );
            if let Some(Open { span, name, .. }) = open.filter(|open| open.is_closed) {
                message += &format!(", to close {name} at {}", self.place(*span));
            }
            let last_line = source[previous.span.range()].trim_end().rfind(['\n', '\r']);
            let start = previous.span.start() + last_line.map_or(0, |offset| offset + 1);
            let place =
                blank.map_or(Span::new(start, previous.span.end()), |line| Span::empty(line.end()));
            return Some((place, message));
        }
        self.is_on_earlier_line(best.at).then_some(())?;
        let message = match (self.wanted(best), best.removed) {
            (Some(wanted), 0) => format!("expected {wanted} before this"),
            (Some(wanted), _) => format!("expected {wanted}, found {}", quote(text)),
            (None, _) => format!("unexpected {}", quote(text)),
        };
        Some((item.span, message))
    }

    fn is_on_earlier_line(&self, at: usize) -> bool {
        let (items, Stuck { index, origin, .. }) = (&self.history.input.items, self.stuck);
        let end = index + usize::from(*origin != Origin::AfterPrevious);
        items.get(at + 1..end).is_some_and(|later| later.iter().any(|item| item.starts_line))
    }

    /// Words for what `change` inserts. A name or a number is only one of many things that would do.
    fn wanted(&mut self, change: &Change<&[usize]>) -> Option<String> {
        let (&kind, language) = (change.inserted.first()?, self.history.language);
        if language.indent.is_some_and(|layout| layout.contains(&kind)) {
            return None;
        } else if !matches!(language.class(kind), Class::Word | Class::Pattern | Class::Blank) {
            return Some(language.words.word(kind).into());
        }
        let expected = self.history.reader.paths.next_kinds(self.history.progress[change.at].path);
        let hints = Hints { first: &[kind], previous: self.previous(change.at) };
        Some(match expected.contains(&kind) {
            true => language.words.list(&expected, hints),
            false => language.words.word(kind).into(),
        })
    }

    /// The bracket that `best` closes, or else the construct around the item `at`.
    fn what_is_open(
        &mut self,
        error: &mut ParseError,
        at: usize,
        best: Option<&Change<&[usize]>>,
    ) -> Option<Open> {
        let History { language, source, .. } = *self.history;
        let inserted = best.map_or(&[][..], |best| best.inserted);
        let closer = inserted
            .iter()
            .copied()
            .take_while(|&it| language.class(it) != Class::Opener)
            .find(|&it| language.class(it) == Class::Closer);
        if let Some(opener) = closer.and_then(|closer| self.history.open_bracket(at, closer)) {
            let span = self.history.input.items[opener].span;
            let name = format!("the {}", quote(&source[span.range()]));
            error.set_opener(span);
            return Some(Open {
                span,
                name,
                is_bracket: true,
                is_closed: closer == inserted.first().copied() && self.spans_lines(opener, at),
            });
        }
        // The line end may have closed the construct of the line before.
        let is_forgotten = best.is_some_and(|it| it.removed == 0 && it.side != Side::BeforeNext);
        let is_crossed = language.has_layout && self.history.input.items[at].starts_line;
        if is_crossed
            && self.stuck.origin == Origin::Item
            && !(is_forgotten && language.indent.is_none())
        {
            return None;
        }
        let found = self.history.open_construct(at);
        let is_here = at == self.stuck.index;
        let (rule, first) = found.filter(|found| is_forgotten || (is_here && found.1 + 1 < at))?;
        if rule == self.history.start && first == 0 && !(is_forgotten && is_here) {
            return None;
        }
        let rule = *language.rules.get(rule as usize).filter(|name| !name.is_empty())?;
        // What is open in a list is its last item.
        let rule = rule.strip_suffix(" list").filter(|_| first > 0).unwrap_or(rule);
        let item = self.history.input.items[first];
        let (text, is_keyword) =
            (&source[item.span.range()], language.class(item.kind()) == Class::Keyword);
        let is_named = rule.split(' ').any(|word| word.eq_ignore_ascii_case(text));
        let name = if is_keyword && !is_named && !item.span.is_empty() {
            format!("the {} {rule}", quote(text))
        } else {
            format!("the {rule}")
        };
        let needed = self.history.reader.paths.unfinished_rule(self.history.progress[at].path);
        let is_closed = needed.is_some_and(|(_, count)| count == 1)
            && inserted.first().is_some_and(|&kind| {
                language.class(kind) == Class::Keyword && self.history.is_needed(at, kind)
            });
        let is_closed = is_closed && self.spans_lines(first, at);
        Some(Open { span: item.span, name, is_bracket: false, is_closed })
    }

    fn spans_lines(&self, first: usize, end: usize) -> bool {
        self.history.input.items[first + 1..end].iter().any(|item| item.starts_line)
    }

    fn place(&mut self, span: Span) -> String {
        let (line, column) = self.lines.line_and_column(self.history.source, span.start());
        format!("{line}:{column}")
    }
}

/// A bracket or a construct that is open at an error.
struct Open {
    /// Its first token.
    span: Span,
    name: String,
    is_bracket: bool,
    /// Whether the best repair begins by closing it.
    is_closed: bool,
}
