//! How far a text is the beginning of a sentence, and which of its tokens more text could change.

use alloc::vec;
use alloc::vec::Vec;

use super::format::{MORE, UNTIL};
use super::lexemes::{Lexeme, Thread};
use super::{Partial, advance};
use crate::Span;
use crate::lexicon::{END, UNCLOSED};
use crate::recogniser::{Path, Paths};
use crate::repair::Language;

/// A grammar may let any number of blocks end.
const MAX_GAPS: usize = 256;

#[derive(Default)]
pub struct Reading {
    /// The tokens that can come, up to the last one that has text.
    pub accepted: Vec<(usize, Span)>,
    /// The next one that has text.
    pub refused: Option<(usize, Span)>,
    /// The kind that cannot come before that, if it is one without text.
    pub refused_gap: Option<usize>,
    pub is_sentence: bool,
    /// The kinds that can follow the `accepted` ones, after any gap.
    pub next: Vec<usize>,
    /// Each count of tokens after which the input could end.
    pub ends: Vec<usize>,
}

impl<'g> Partial<'_, 'g> {
    /// Reads up to the first token that cannot come.
    pub(super) fn read(&self, text: &str, finds_ends: bool) -> Reading {
        self.with_paths(|paths, mut path| {
            let (mut reading, mut gap) = (Reading::default(), Vec::new());
            let (mut brackets, mut blocks) = (0_usize, 0_usize);
            reading.ends.extend((finds_ends && paths.allows(path, END)).then_some(0));
            (self.tokenize)(text, &mut |kind, span| {
                if span.is_empty() && !self.is_external() {
                    gap.push((kind, span));
                    return true;
                }
                let mut next = path;
                let mut kinds = gap.iter().map(|&(kind, _)| kind);
                reading.refused_gap =
                    kinds.find(|&kind| paths.after(next, kind).map(|it| next = it).is_none());
                if reading.refused_gap.is_some() || !paths.allows(next, kind) {
                    reading.refused = Some((kind, span));
                    return false;
                }
                path = next;
                advance(paths, &mut path, kind);
                if let Some([_, indent, dedent]) = self.language.indent {
                    let count = |wanted| gap.iter().filter(|it| it.0 == wanted).count();
                    blocks = (blocks + count(indent)).saturating_sub(count(dedent));
                }
                brackets =
                    brackets.saturating_add_signed(self.language.tokens[kind].nesting.into());
                reading.accepted.append(&mut gap);
                reading.accepted.push((kind, span));
                if finds_ends && self.can_end(paths, path, kind, (brackets == 0).then_some(blocks))
                {
                    reading.ends.push(reading.accepted.len());
                }
                true
            });
            let mut last = gap.iter().map(|&(kind, _)| kind).chain([END]);
            reading.is_sentence = reading.refused.is_none()
                && last.try_fold(path, |path, kind| paths.after(path, kind)).is_some();
            if !finds_ends && !reading.is_sentence {
                reading.next = self.next_after_gap(paths, path);
            }
            reading
        })
    }

    /// Whether the input can end after a token of the kind `last`, with the tokens that its end
    /// stands for. There are none inside brackets, where `blocks` is `None`.
    fn can_end(
        &self,
        paths: &mut Paths<'_>,
        path: Path,
        last: usize,
        blocks: Option<usize>,
    ) -> bool {
        let Language { line_end, indent, tokens, .. } = self.language;
        let implied = blocks.into_iter().flat_map(|blocks| {
            let closers = indent.iter().flat_map(move |&[newline, _, dedent]| {
                [newline].into_iter().chain(core::iter::repeat_n(dedent, blocks))
            });
            line_end.filter(|_| tokens[last].ends_line).into_iter().chain(closers)
        });
        implied.chain([END]).try_fold(path, |path, kind| paths.after(path, kind)).is_some()
    }

    /// The written kinds that can come, at once or after any that need no text.
    fn next_after_gap(&self, paths: &mut Paths<'_>, path: Path) -> Vec<usize> {
        let Language { line_end, indent, omitted, tokens, .. } = self.language;
        let [newline, indent, dedent] = indent.map_or([None; 3], |kinds| kinds.map(Some));
        let mut all = vec![path];
        for kind in [*line_end, newline, indent, dedent, *omitted].into_iter().flatten() {
            for index in 0..all.len() {
                let mut last = all[index];
                while let Some(next) = paths.after(last, kind) {
                    all.push(next);
                    if Some(kind) != dedent || all.len() > MAX_GAPS {
                        break;
                    }
                    last = next;
                }
            }
        }
        let mut kinds = Vec::from_iter(all.into_iter().flat_map(|path| paths.next_kinds(path)));
        kinds.retain(|&kind| Language::is_written(kind));
        let plain = |kind: usize| tokens[kind].twin.filter(|_| tokens[kind].is_tight);
        kinds.iter_mut().for_each(|kind| *kind = plain(*kind).unwrap_or(*kind));
        kinds.sort_unstable();
        kinds.dedup();
        kinds
    }

    /// The offsets at which a match may have begun, up to the token that cannot come. The tokenizer
    /// does not tell where skips begin, nor the parts of a token, so those may begin anywhere.
    pub(super) fn places(&self, text: &str, reading: &Reading) -> impl Iterator<Item = usize> {
        let has_parts = self.lexemes.all.iter().any(|lexeme| lexeme.is(MORE));
        let last = reading.refused.map_or(Span::empty(text.len()), |(_, span)| span);
        let spans = reading.accepted.iter().map(|&(_, span)| span).filter(|span| !span.is_empty());
        let mut end = 0;
        spans.chain([last]).flat_map(move |span| {
            let inside = if has_parts { span.end() } else { span.start() + 1 };
            core::mem::replace(&mut end, span.end())..inside
        })
    }

    /// The runs of the automaton from those places that reach the end of `text`.
    pub(super) fn unfinished(&self, text: &str, reading: &Reading) -> Vec<Thread> {
        self.lexemes.alive(text, self.places(text, reading))
    }

    /// The place of the opener that has found no closer, and the lexemes that it may belong to.
    pub(super) fn unclosed(&self, text: &str, reading: &Reading) -> (usize, Vec<Lexeme<'g>>) {
        let opener = reading.refused.filter(|&(kind, _)| kind == UNCLOSED);
        let Some((_, span)) = opener else { return Default::default() };
        let states = self.lexemes.starts.iter();
        let states = states.filter_map(|&start| self.lexemes.after(start, text.get(span.range())?));
        let matched = states.flat_map(|state| self.lexemes.matched(state));
        (span.start(), matched.filter(|lexeme| lexeme.is(UNTIL)).collect())
    }
}
