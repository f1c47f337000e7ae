//! Turns a change of tokens into edits of the text.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::change::{Change, Side};
use super::history::History;
use super::input::{Item, margin_at};
use super::language::{Class, TokenInfo};
use crate::Span;
use crate::error::wording::quote;
use crate::error::{Edit, Repair};
use crate::lexicon::{END, UNCLOSED};

/// A longer repair would say more about the grammar than about the text.
const MAX_INSERTED: usize = 16;

impl History<'_> {
    /// Gives `None` if some token of `change` has no known text.
    pub fn repair(&self, change: &Change<&[usize]>) -> Option<Repair> {
        let (language, items) = (self.language, &self.input.items);
        let (first, previous) = (items[change.at], items[..change.at].last().copied());
        if let Side::Margin(indent) = change.side {
            return self.realignment(change.at, indent);
        } else if let (Side::Joined, Some(previous)) = (change.side, previous) {
            let gap = Span::new(previous.span.end(), first.span.start());
            let space = self.space(language.tokens[previous.kind()], language.tokens[first.kind()]);
            let repair =
                Repair::new("join the two lines".into(), Vec::from([Edit::new(gap, space.into())]));
            return self.source[gap.range()].trim().is_empty().then_some(repair);
        } else if let (UNCLOSED, 1, Some(bad)) =
            (first.kind(), change.removed, self.input.bad_token(first.span))
        {
            let (_, edits) = bad.mended.as_ref().filter(|it| change.inserted == [it.0])?;
            let old = |edit: &Edit| &self.source[edit.span().range()];
            let title = match bad.opener.0 {
                UNCLOSED => describe(old(&edits[0]), edits[0].text()),
                _ => "change the quotes".into(),
            };
            return Some(Repair::new(title, edits.clone()));
        }
        let is_blank = |&kind: &usize| language.class(kind) == Class::Blank;
        // Such a change is good enough to go on with, but no one has meant it.
        let is_drastic = change.removed + change.inserted.len() > 2 && self.loses_meaning(change);
        if change.inserted.len() > MAX_INSERTED
            || change.inserted.iter().any(is_blank)
            || is_drastic
        {
            return None;
        }
        let mut text = String::new();
        let mut left = None;
        for token in change.inserted.iter().map(|&kind| language.tokens[kind]) {
            text.extend([left.map_or("", |left| self.space(left, token)), token.text]);
            left = Some(token);
        }
        let is_example =
            |&kind: &usize| matches!(language.class(kind), Class::Word | Class::Pattern);
        let new = match change.inserted {
            [only] if is_example(only) => language.words.word(*only).into(),
            [most @ .., last]
                if change.inserted.iter().any(is_example) && !language.is_over_characters =>
            {
                let words = Vec::from_iter(most.iter().map(|&kind| language.words.word(kind)));
                format!("{} and {}", words.join(", "), language.words.word(*last))
            }
            _ => quote(&text),
        };
        let removed = &items[change.at..change.end()];
        let written = |item: Item| quote(&self.source[item.span.range()]);
        let span = removed.last().map(|last| Span { end: last.span.end, ..first.span });
        let old = span.map(|span| quote(&self.source[span.range()]));
        let description = match (old, previous) {
            (Some(old), _) if text.is_empty() => format!("remove {old}"),
            (Some(old), _) => format!("replace {old} with {new}"),
            (None, Some(previous)) if change.side != Side::BeforeNext => {
                format!("insert {new} after {}", written(previous))
            }
            (None, _) if first.kind() != END => format!("insert {new} before {}", written(first)),
            (None, _) => format!("insert {new}"),
        };
        let edit = match (change.side, previous) {
            (Side::OwnLine(indent), Some(previous)) => {
                self.on_own_line(change.at, previous, indent, &text)
            }
            (Side::AfterPrevious, Some(previous)) if span.is_none() => {
                self.spaced(change, Span::empty(previous.span.end()), text)
            }
            _ => self.spaced(change, span.unwrap_or(Span::empty(first.span.start())), text),
        };
        Some(Repair::new(description, Vec::from([edit])))
    }

    /// Whether `change` drops a word or a value that the author has written on purpose.
    pub fn loses_meaning(&self, change: &Change<&[usize]>) -> bool {
        let (items, language) = (&self.input.items, self.language);
        let text = |index: usize| &self.source[items[index].span.range()];
        let has_meaning = |index: usize| {
            let is_doubled = index > 0 && text(index) == text(index - 1);
            matches!(
                language.class(items[index].kind()),
                Class::Word | Class::Pattern | Class::Keyword
            ) && !is_doubled
        };
        let is_renamed = matches!(change.inserted, &[kind] if change.removed == 1 && language.class(kind) == Class::Word);
        let is_meant = is_renamed
            || self.told.iter().any(|told| told == change.inserted)
            || self.slip(change).is_some();
        !language.is_over_characters && !is_meant && (change.at..change.end()).any(has_meaning)
    }

    /// The edit that writes `text` over `span`, with the spaces that keep it from its neighbours.
    fn spaced(&self, change: &Change<&[usize]>, mut span: Span, text: String) -> Edit {
        let (items, tokens) = (&self.input.items, &self.language.tokens);
        let token = |item: &Item| TokenInfo {
            text: &self.source[item.span.range()],
            ..tokens[item.kind()]
        };
        let left = items[..change.at].last().filter(|it| it.span.end == span.start).map(token);
        let next = items[change.end()];
        let right = (next.span.start == span.end && next.kind() != END).then(|| token(&next));
        let space = |left: Option<TokenInfo<'_>>, right: Option<TokenInfo<'_>>| {
            left.zip(right).map_or("", |(left, right)| match change.removed {
                0 => self.space(left, right),
                _ => self.needed_space(left, right),
            })
        };
        let [first, last] = [change.inserted.first(), change.inserted.last()]
            .map(|it| it.map(|&kind| tokens[kind]));
        if first.is_some() {
            return Edit::new(span, [space(left, first), &text, space(last, right)].concat());
        }
        // A removed token takes one of the spaces around it along.
        let gap = &self.source[span.end()..next.span.start()];
        let previous_end = items[..change.at].last().map(|previous| previous.span.end());
        if left.is_none() && !gap.is_empty() && gap.bytes().all(|byte| byte == b' ') {
            span.end = next.span.start;
        } else if let Some(end) =
            previous_end.filter(|&end| right.is_none() && &self.source[end..span.start()] == " ")
        {
            span.start = end as u32;
        }
        Edit::new(span, space(left, right).into())
    }

    /// What people write between two tokens.
    fn space(&self, left: TokenInfo<'_>, right: TokenInfo<'_>) -> &'static str {
        let is_call =
            matches!(right.text, "(" | "[") && matches!(left.class, Class::Word | Class::Closer);
        let touches = matches!(right.class, Class::Separator | Class::Closer)
            || left.class == Class::Opener
            || [left.text, right.text].contains(&".")
            || right.text == ":";
        if touches || is_call || right.is_tight || !self.language.skips_space {
            self.needed_space(left, right)
        } else {
            " "
        }
    }

    /// A space, if the two would otherwise be read as other tokens.
    fn needed_space(&self, left: TokenInfo<'_>, right: TokenInfo<'_>) -> &'static str {
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let joins = match self.language.lexer {
            _ if right.is_tight || self.language.is_over_characters => false,
            Some(lexer)
                if self.language.skips_space
                    && left.text.len() + right.text.len() < 100
                    && self.language.kind_of(left.text).is_some() =>
            {
                lexer(&[left.text, right.text].concat(), 0).1 != Span::new(0, left.text.len())
            }
            _ => left.text.ends_with(is_word) && right.text.starts_with(is_word),
        };
        if joins { " " } else { "" }
    }

    /// The blank line before the item `at` that is the best place for a closer with this `indent`.
    pub fn blank_line(&self, at: usize, indent: u16) -> Option<Span> {
        let items = &self.input.items;
        let from = items[..at].last()?.span.end();
        let gap = &self.source[from..items[at].span.start()];
        let is_outside_comment = |line: &Span| {
            let before = &self.source[from..line.start()];
            before.trim().is_empty()
                || self.language.lexer.is_some_and(|lexer| lexer(before, 0).0 == END)
        };
        let mut offset = from;
        let lines = gap.split_inclusive('\n').take(MAX_INSERTED).filter_map(|line| {
            let start = offset;
            offset += line.len();
            let is_blank = start > from && line.ends_with('\n') && line.trim().is_empty();
            is_blank.then(|| Span::new(start, start + line.trim_end_matches(['\r', '\n']).len()))
        });
        lines.filter(is_outside_comment).min_by_key(|line| indent > 0 && line.is_empty())
    }

    fn on_own_line(&self, at: usize, previous: Item, indent: u16, text: &str) -> Edit {
        let (margin, next) = (self.margin_like(at, indent), self.input.items[at]);
        if let Some(line) = self.blank_line(at, indent) {
            return Edit::new(line, [margin, text].concat());
        }
        let gap = &self.source[previous.span.end()..next.span.start()];
        let line_end = if gap.contains("\r\n") { "\r\n" } else { "\n" };
        let next_margin = margin_at(self.source, next.span.start());
        if gap.trim_start_matches([' ', '\t']).starts_with(['\r', '\n']) || gap.is_empty() {
            Edit::new(Span::empty(previous.span.end()), [line_end, margin, text].concat())
        } else if next_margin.end == next.span.start {
            Edit::new(Span::empty(next_margin.start()), [margin, text, line_end].concat())
        } else {
            Edit::new(Span::empty(next.span.start()), [line_end, margin, text, line_end].concat())
        }
    }

    /// The blanks of the last line before the item `at` that has this `indent`.
    fn margin_like(&self, at: usize, indent: u16) -> &str {
        let mut earlier = self.input.items[..at].iter().rev().take(1 << 12);
        let line = earlier.find(|item| item.starts_line && item.indent == indent);
        line.map_or("", |line| &self.source[margin_at(self.source, line.span.start()).range()])
    }

    fn realignment(&self, at: usize, indent: u16) -> Option<Repair> {
        let item = self.input.items[at];
        if indent != item.indent {
            let (old, outer) =
                (margin_at(self.source, item.span.start()), self.margin_like(at, indent - 1));
            let step = if outer.ends_with('\t') { "\t" } else { "    " };
            return Some(Repair::new(
                "indent this line".into(),
                Vec::from([Edit::new(old, [outer, step].concat())]),
            ));
        }
        let indent = self.reader.block_around(self.progress[at], item.indent);
        let (old, new) = (margin_at(self.source, item.span.start()), self.margin_like(at, indent));
        let description = "indent this line like the block around it".into();
        (&self.source[old.range()] != new)
            .then(|| Repair::new(description, Vec::from([Edit::new(old, new.into())])))
    }
}

fn describe(old: &str, new: &str) -> String {
    match (old, new) {
        ("", _) => format!("close it with {new}"),
        (_, "") => format!("remove {}", quote(old)),
        _ if old.starts_with('\\') => {
            format!("write {new} if the backslash is meant as it is")
        }
        _ => format!("replace {} with {new}", quote(old)),
    }
}
