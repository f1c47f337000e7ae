//! The tokens that can be written at a cursor.
//!
//! `cursor` finds the places at which such a token may begin. For each, `repair` gives the tokens
//! before it, the network says which can follow those, and the `chart` in which rules.

use alloc::vec;
use alloc::vec::Vec;

use super::chart::{Around, Chart, Move};
use super::completion::{Completion, EnclosingRule, SharedRules};
use super::cursor::Cursor;
use super::format::{LITERAL, SPELLS_LITERAL};
use super::rules::Rules;
use super::{Partial, advance};
use crate::Span;
use crate::hash::Map;
use crate::lexicon::END;
use crate::repair::{self, Language, TokenInfo};

/// The kinds that can come at once, and those that can after the token of `%omit`.
type Allowed = [Vec<usize>; 2];
/// The rule, the label and the origin of some moves, and the origin of the rules that begin there.
type Seeds = (Vec<[u32; 3]>, Option<u32>);

/// A kind of token that can come at a place.
struct Next {
    kind: usize,
    /// Whether it must touch the token before it.
    is_tight: bool,
    /// The edges that would read it.
    moves: Vec<Move>,
    /// The origin of the rules that would begin with it.
    here: Option<u32>,
}

struct Completer<'c, 'g> {
    partial: &'c Partial<'c, 'g>,
    source: &'c str,
    cursor: Cursor<'g>,
    chart: Chart<'c>,
    lists: Map<Seeds, SharedRules<'g>>,
    found: Vec<Completion<'g, usize>>,
}

impl<'g> Partial<'_, 'g> {
    pub fn complete(&self, source: &str, offset: usize) -> Vec<Completion<'g, usize>> {
        let offset = (0..=offset.min(source.len())).rfind(|&it| source.is_char_boundary(it));
        let offset = offset.unwrap_or(0);
        let cursor = self.cursor(source, offset).filter(|_| !self.grammar.rules.is_empty());
        let Some(cursor) = cursor else { return Vec::new() };
        let rules = Rules::new(self.grammar.rules);
        let (chart, lists, found) = (Chart::new(&rules, self.start), Map::default(), Vec::new());
        let mut completer = Completer { partial: self, source, cursor, chart, lists, found };
        if completer.implied_before(offset).is_some() {
            completer.finish_tokens();
            completer.begin_tokens(offset);
        }
        completer.found
    }
}

impl<'g> Completer<'_, 'g> {
    /// Offers what the text before the cursor is the beginning of.
    fn finish_tokens(&mut self) {
        for begun in core::mem::take(&mut self.cursor.begun) {
            for next in self.next_at(begun.span.start()) {
                for &(kind, text) in begun.tokens.iter().filter(|it| it.0 == next.kind) {
                    self.offer((kind, text), begun.span, &next.moves, next.here);
                }
            }
        }
    }

    /// Offers the tokens that can begin at the cursor.
    fn begin_tokens(&mut self, offset: usize) {
        if !self.cursor.is_between {
            return;
        }
        let Partial { language, lexemes, .. } = self.partial;
        let last = self.written_before(offset).last().copied();
        let word = last.filter(|(_, span)| span.end() == offset);
        let word = word.map(|(kind, span)| (kind, &self.source[span.range()]));
        let mut by_kind = vec![Vec::new(); language.tokens.len()];
        lexemes.all.iter().for_each(|it| by_kind[it.kind.unwrap_or(END)].push(it));
        for next in self.next_at(offset) {
            if self.partial.is_over_characters() {
                self.offer_character(offset, &next);
                continue;
            }
            let (partial, own) = (self.partial, &by_kind[next.kind]);
            let is_apart =
                |text: &str| next.is_tight || word.is_none_or(|word| !partial.runs_on(word, text));
            let texts = own.iter().filter(|lexeme| is_apart(lexeme.text));
            let texts = texts.map(|lexeme| lexeme.is(LITERAL).then_some(lexeme.text));
            for text in texts.chain(own.is_empty().then_some(None)) {
                self.offer((next.kind, text), Span::empty(offset), &next.moves, next.here);
            }
        }
    }

    /// In a grammar over characters, offers each literal that goes on with this one as a whole.
    fn offer_character(&mut self, offset: usize, next: &Next) {
        let rules = self.chart.rules;
        let (mut spelt, others): (Vec<Move>, Vec<Move>) =
            next.moves.iter().partition(|(edge, _)| rules.form(edge.rule) == SPELLS_LITERAL);
        spelt.sort_unstable_by_key(|&(edge, origin)| (edge.rule, origin));
        for (edge, origin) in spelt {
            let typed = self.source[..offset].chars().rev().take(edge.label as usize);
            let span = Span::new(offset - typed.map(char::len_utf8).sum::<usize>(), offset);
            let text = Some(self.partial.grammar.names[edge.rule as usize]);
            // Each case of a letter is a kind of its own.
            if !self.found.iter().any(|known| (known.text, known.span) == (text, span)) {
                self.offer((next.kind, text), span, &[(edge, origin)], Some(origin));
            }
        }
        if !others.is_empty() {
            let own = self.partial.lexemes.all.iter().find(|it| it.kind == Some(next.kind));
            let text = own.filter(|lexeme| lexeme.is(LITERAL)).map(|lexeme| lexeme.text);
            self.offer((next.kind, text), Span::empty(offset), &others, next.here);
        }
    }

    fn offer(
        &mut self,
        (kind, text): (usize, Option<&'g str>),
        span: Span,
        moves: &[Move],
        here: Option<u32>,
    ) {
        let is_last = |it: &&Completion<'_, usize>| it.kind == kind && it.span == span;
        if self.found.iter().rev().take_while(is_last).any(|known| known.text == text) {
            return;
        }
        let names = self.partial.grammar.names;
        let rule = |(Around { rule, label, is_open }, depth): (Around, u32)| {
            let label = (label > 0).then(|| names[label as usize]);
            EnclosingRule { name: names[rule as usize], label, is_open, depth }
        };
        let key = moves.iter().map(|&(edge, origin)| [edge.rule, edge.label, origin]).collect();
        let around = || self.chart.around(moves, here).into_iter().map(rule).collect();
        let rules = SharedRules::clone(self.lists.entry((key, here)).or_insert_with(around));
        self.found.push(Completion { kind, text, span, rules });
    }

    /// The tokens that begin before `place`, up to the last one that has text.
    fn written_before(&self, place: usize) -> &[(usize, Span)] {
        let tokens = &self.cursor.tokens;
        let last = tokens.iter().rposition(|(_, span)| span.start() < place && !span.is_empty());
        &tokens[..last.map_or(0, |last| last + 1)]
    }

    fn gap_before(&self, place: usize) -> Span {
        let end = self.written_before(place).last().map_or(0, |(_, span)| span.end());
        Span::new(end.min(place), place)
    }

    /// The tokens without text between those and `place`. Gives `None` in a comment.
    fn implied_before(&self, place: usize) -> Option<Vec<usize>> {
        let (language, written) = (self.partial.language, self.written_before(place));
        let (later, gap) = (&self.cursor.tokens[written.len()..], self.gap_before(place));
        let known = later.iter().take_while(|(_, span)| span.is_empty()).map(|&(kind, _)| kind);
        let mut implied = Vec::from_iter(known);
        if self.partial.is_external() {
            let line = self.source.get(gap.range())?.rsplit('\n').next();
            return line.is_none_or(|line| line.trim().is_empty()).then_some(implied);
        } else if implied.len() == later.len() {
            implied = self.partial.implied_in(self.source, gap)?;
        }
        // What `%omit` supplies depends on the next token.
        let ends_line = written.last().is_some_and(|&(last, _)| language.tokens[last].ends_line)
            && self.source[gap.range()].contains(['\n', '\r']);
        let is_line_end = ends_line && language.line_end == language.omitted;
        implied.retain(|&kind| is_line_end || Some(kind) != language.omitted);
        Some(implied)
    }

    /// What can come at `place`, in the order of the kinds.
    fn next_at(&mut self, place: usize) -> Vec<Next> {
        let Some((kinds, allowed)) = self.prefix_at(place) else { return Vec::new() };
        let (language, touches) = (self.partial.language, self.gap_before(place).is_empty());
        let set = kinds.iter().fold(Chart::START, |set, &kind| self.chart.after(set, kind));
        let sets = [Some(set), language.omitted.map(|omitted| self.chart.after(set, omitted))];
        let mut all: Vec<Next> = Vec::new();
        for (set, allowed) in sets.into_iter().flatten().zip(allowed) {
            let (mut reads, here) = self.chart.reads(set, None);
            reads.sort_unstable();
            for kind in allowed {
                let TokenInfo { is_tight, twin, .. } = language.tokens[kind];
                let kind = twin.filter(|_| is_tight).unwrap_or(kind);
                let later = &reads[reads.partition_point(|it| (it.0.symbol as usize) < kind)..];
                let moves = &later[..later.partition_point(|it| it.0.symbol as usize == kind)];
                // A soft keyword that can come only as a name is no keyword here.
                let is_name = moves.is_empty() && self.chart.rules.stands_in(kind as u32);
                match all.binary_search_by_key(&kind, |next| next.kind) {
                    _ if is_name || (is_tight && !touches) => {}
                    Ok(known) => all[known].is_tight |= is_tight,
                    Err(at) => all.insert(at, Next { kind, is_tight, moves: moves.into(), here }),
                }
            }
        }
        all
    }

    /// The kinds of the tokens before `place`, mended if need be, and what can come after them.
    fn prefix_at(&self, place: usize) -> Option<(Vec<usize>, Allowed)> {
        let Partial { language, start, .. } = *self.partial;
        let (written, implied) = (self.written_before(place), self.implied_before(place)?);
        let mut kinds = Vec::from_iter(written.iter().map(|&(kind, _)| kind));
        if let Some(allowed) = self.partial.allowed_after(&mut kinds, &implied) {
            return Some((kinds, allowed));
        }
        let gap = self.source.get(self.gap_before(place).range())?;
        let starts_line = !implied.is_empty() || gap.contains('\n');
        let text = (self.source.get(..place)?, written);
        let (mut kinds, own) =
            repair::mend(language, start, text, self.cursor.unsettled, starts_line)?;
        let implied = if self.partial.is_external() { implied } else { own };
        self.partial.allowed_after(&mut kinds, &implied).map(|allowed| (kinds, allowed))
    }
}

impl Partial<'_, '_> {
    /// What can come after `kinds` and the `implied` ones, which it adds to those. A line end that
    /// cannot come is passed over. Gives `None` if one of `kinds` cannot.
    fn allowed_after(&self, kinds: &mut Vec<usize>, implied: &[usize]) -> Option<Allowed> {
        let (language, written) = (self.language, kinds.len());
        self.with_paths(|paths, mut path| {
            kinds.truncate(written);
            kinds.iter().all(|&kind| advance(paths, &mut path, kind)).then_some(())?;
            for &kind in implied {
                match advance(paths, &mut path, kind) {
                    true => kinds.push(kind),
                    false if self.is_line_end(kind) => break,
                    false => return Some(Allowed::default()),
                }
            }
            let omitted = language.omitted.filter(|omitted| kinds.last() != Some(omitted));
            let after_omitted = omitted.and_then(|omitted| paths.after(path, omitted));
            let mut allowed = [Some(path), after_omitted]
                .map(|path| path.map(|path| paths.next_kinds(path)).unwrap_or_default());
            allowed[0].retain(|&kind| Language::is_written(kind));
            allowed[1].retain(|&kind| language.tokens[kind].may_follow_omitted);
            Some(allowed)
        })
    }
}
