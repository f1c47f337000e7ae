//! Whether more text could make a sentence of a text that is none.
//!
//! Continuations are proposed, and each is verified by reading the whole text again with the real
//! tokenizer. One succeeds if the parser can take a token that ends in it. So modes, guards and
//! context need no cases of their own.
//!
//! Take `if x: # c` in a grammar with indentation:
//!
//! 1. A name can come after `:`, but `if x: # ca` has no new token. The comment has taken it.
//! 2. A line end gives no token either, but it changes the gap, so the search goes on from there.
//! 3. After the line end, a name cannot come: `NEWLINE` is followed by no `INDENT`.
//! 4. After a line end and a space, it can.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;

use super::Partial;
use super::format::{GUARDED, SWITCHES};
use super::lexemes::Thread;
use super::reading::Reading;
use crate::hash::Set;
use crate::lexicon::UNCLOSED;

/// How many continuations may be verified.
const MAX_PROPOSALS: usize = 4096;
/// How many pieces one may have, such as the end of a comment, a line end and a token.
const MAX_PIECES: usize = 5;
/// Modes nest, so one closer may be repeated so often and still count as one piece.
const MAX_REPEATS: usize = 16;
/// If tokens with so many different first characters are skipped, the text ends in a comment.
const SKIPPED_IN_COMMENT: usize = 3;

/// The text with some pieces added, none of which is a token that can come.
struct Attempt {
    text: String,
    /// How much of it is the original.
    kept: usize,
    pieces: usize,
    /// The added lexemes that change the state of the lexer.
    switches: Vec<usize>,
    reading: Reading,
    threads: Vec<Thread>,
}

/// Attempts with one key go on alike.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    accepted: usize,
    refused: Option<usize>,
    states: Vec<u32>,
    switches: Vec<usize>,
    has_gap: bool,
    /// If the gap after the last token has several lines, whether the one before the last is blank,
    /// and so is not joined to it.
    follows_blank: Option<bool>,
    margin: String,
}

/// Says that a continuation has been found, or that none will be.
struct Verdict(bool);

struct Search<'s> {
    partial: &'s Partial<'s, 's>,
    /// Those with the fewest pieces come first.
    pending: VecDeque<Attempt>,
    seen: Set<Key>,
    proposals: usize,
}

impl Partial<'_, '_> {
    pub fn is_incomplete(&self, source: &str) -> bool {
        let reading = self.read(source, false);
        if reading.is_sentence {
            return false;
        } else if self.is_external() || self.is_over_characters() {
            let is_unclosed = |(kind, _)| kind == UNCLOSED;
            return reading.refused.is_none_or(is_unclosed) && !reading.next.is_empty();
        }
        let (pending, seen) = Default::default();
        let mut search = Search { partial: self, pending, seen, proposals: 0 };
        let (text, kept, (switches, threads)) = (source.into(), source.len(), Default::default());
        search.add(Attempt { text, kept, pieces: 0, switches, reading, threads });
        while let Some(attempt) = search.pending.pop_front() {
            if let Err(Verdict(verdict)) = search.go_on(&attempt) {
                return verdict;
            }
        }
        false
    }
}

impl Search<'_> {
    fn go_on(&mut self, from: &Attempt) -> Result<(), Verdict> {
        let (lexemes, refused) = (&self.partial.lexemes, from.reading.refused);
        let is_guarded = |it: &Thread| lexemes.matched(it.state).any(|it| it.is(GUARDED));
        // What has been refused at the end of the input may match before more text.
        let can_add = refused.is_none() || from.threads.iter().any(is_guarded);
        let can_skip = can_add && self.add_tokens(from)?;
        self.close(from)?;
        // A longer match in the added text would be a piece that is proposed anyway.
        if from.pieces == 0 || refused.is_none() {
            self.extend(from)?;
        }
        if can_skip {
            self.add_skips(from)?;
        }
        Ok(())
    }

    /// Proposes each token that can come. Gives false if a line end is in the way of them all.
    fn add_tokens(&mut self, from: &Attempt) -> Result<bool, Verdict> {
        let (partial, mut refused_gap, mut skipped) = (self.partial, None, Set::default());
        for lexeme in &partial.lexemes.all {
            let can_come =
                lexeme.kind.is_some_and(|it| from.reading.next.binary_search(&it).is_ok());
            // A gap stands for the same tokens whatever follows it, and a comment takes them all.
            let is_in_vain = refused_gap.is_some()
                || (skipped.len() >= SKIPPED_IN_COMMENT && partial.lexemes.starts.len() == 1);
            if !can_come || (is_in_vain && !lexeme.text.starts_with(char::is_whitespace)) {
                continue;
            }
            let reading = self.verify(&[&from.text, lexeme.text].concat(), from.kept)?;
            match reading.refused {
                Some((_, span)) if span.start() == from.text.len() => {
                    refused_gap = refused_gap.or(reading.refused_gap)
                }
                Some(_) => {}
                None => skipped.extend(lexeme.text.chars().next()),
            }
        }
        Ok(refused_gap.is_none_or(|kind| !partial.is_line_end(kind)))
    }

    /// What is in an `until` is of no matter, so an example may stand in for one that is not closed.
    fn close(&mut self, from: &Attempt) -> Result<(), Verdict> {
        let (place, lexemes) = self.partial.unclosed(&from.text, &from.reading);
        lexemes.iter().try_for_each(|lexeme| self.propose(from, place, lexeme.text, None))
    }

    /// Proposes the ends of the tokens and skips that may have been begun.
    fn extend(&mut self, from: &Attempt) -> Result<(), Verdict> {
        let (partial, text) = (self.partial, &from.text);
        let (lexemes, mut rests) = (&partial.lexemes, Vec::new());
        for thread in from.threads.iter().filter(|thread| thread.place < from.kept) {
            rests.extend(lexemes.extensions(&text[thread.place..], thread.state));
        }
        let is_near = |&place: &usize| place < from.kept && place + lexemes.longest > text.len();
        for place in partial.places(text, &from.reading).filter(is_near) {
            let literals = lexemes.all.iter().filter_map(|it| it.rest_after(text.get(place..)?));
            rests.extend(literals.map(String::from));
        }
        let mut known = Set::from_iter([""]);
        let mut new = rests.iter().filter(|rest| known.insert(rest));
        new.try_for_each(|rest| self.propose(from, text.len(), rest, None))
    }

    /// Proposes white space, comments and whatever changes the mode.
    fn add_skips(&mut self, from: &Attempt) -> Result<(), Verdict> {
        let (partial, end) = (self.partial, from.text.len());
        if let [first, _, ..] = from.switches[..]
            && from.pieces == 1
        {
            return self.propose(from, end, partial.lexemes.all[first].text, Some(first));
        }
        self.propose(from, end, " ", None)?;
        for margin in self.margins(from) {
            self.propose(from, end, &["\n", &margin].concat(), None)?;
        }
        for (index, lexeme) in partial.lexemes.all.iter().enumerate() {
            if lexeme.is_skip() || lexeme.is(SWITCHES) {
                self.propose(from, end, lexeme.text, lexeme.is(SWITCHES).then_some(index))?;
            }
        }
        Ok(())
    }

    /// Those of the open blocks and a deeper one, the innermost first.
    fn margins(&self, from: &Attempt) -> Vec<String> {
        let mut margins = Vec::from([String::new()]);
        let Some([_, indent, dedent]) = self.partial.language.indent else { return margins };
        for &(kind, span) in &from.reading.accepted {
            if kind == indent {
                margins.push(margin_of_last_line(&from.text[..span.start()]).into());
            } else if kind == dedent && margins.len() > 1 {
                margins.pop();
            }
        }
        margins.extend(margins.last().map(|innermost| [innermost, " "].concat()));
        margins.reverse();
        margins
    }

    /// Tries `piece` after the first `length` bytes of an attempt, and goes on from there later.
    fn propose(
        &mut self,
        from: &Attempt,
        length: usize,
        piece: &str,
        switch: Option<usize>,
    ) -> Result<(), Verdict> {
        let (text, kept) = ([&from.text[..length], piece].concat(), from.kept.min(length));
        let reading = self.verify(&text, kept)?;
        let switches = Vec::from_iter(from.switches.iter().copied().chain(switch));
        let is_repeated = (2..=MAX_REPEATS).contains(&switches.len())
            && switches.iter().all(|&it| Some(it) == switch);
        let pieces = from.pieces + usize::from(!is_repeated);
        if pieces < MAX_PIECES {
            self.add(Attempt { text, kept, pieces, switches, reading, threads: Vec::new() });
        }
        Ok(())
    }

    fn verify(&mut self, text: &str, kept: usize) -> Result<Reading, Verdict> {
        self.proposals += 1;
        if self.proposals > MAX_PROPOSALS {
            return Err(Verdict(false));
        }
        let reading = self.partial.read(text, false);
        let goes_on = reading.accepted.last().is_some_and(|(_, span)| span.end() > kept);
        if goes_on || reading.is_sentence { Err(Verdict(true)) } else { Ok(reading) }
    }

    fn add(&mut self, mut attempt: Attempt) {
        let Attempt { text, reading, switches, .. } = &attempt;
        let threads = self.partial.unfinished(text, reading);
        let mut states = Vec::from_iter(threads.iter().map(|thread| thread.state));
        states.sort_unstable();
        states.dedup();
        let gap = &text[reading.accepted.last().map_or(0, |(_, span)| span.end())..];
        let follows_blank = gap.rsplit('\n').nth(1).map(|line| line.trim().is_empty());
        let has_margin = self.partial.language.indent.is_some()
            && (follows_blank.is_some() || reading.accepted.is_empty());
        let key = Key {
            accepted: reading.accepted.len(),
            refused: reading.refused.map(|(kind, _)| kind),
            states,
            switches: switches.clone(),
            has_gap: !gap.is_empty(),
            follows_blank,
            margin: if has_margin { margin_of_last_line(gap) } else { "" }.into(),
        };
        if self.seen.insert(key) {
            attempt.threads = threads;
            let place = self.pending.partition_point(|other| other.pieces <= attempt.pieces);
            self.pending.insert(place, attempt);
        }
    }
}

fn margin_of_last_line(text: &str) -> &str {
    let line = text.rsplit(['\n', '\r']).next().unwrap_or_default().trim_start_matches('\u{feff}');
    &line[..line.len() - line.trim_start_matches([' ', '\t', '\x0c']).len()]
}
