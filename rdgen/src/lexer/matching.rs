//! Runs the automata at a given offset.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use rdgen_runtime::Scanner;

use super::Lexer;
use super::dfa::{Dfa, State};
use super::lexeme::{Form, Lexeme};
use super::matcher::Matcher;
use super::until::{Ending, Piece};
use crate::grammar::regex::{Chars, Regex, contains};

/// The memo gets an entry once in this many bytes.
const MEMO_INTERVAL: usize = 32;

/// An automaton, known by its address, an offset and a state.
type Configuration = (*const Dfa, usize, State);

pub struct Matching<'l, 's> {
    lexer: &'l Lexer,
    source: &'s str,
    /// The lexemes that may hold comments, which the automaton does not know.
    phrases: Vec<usize>,
    /// The lexeme and the end of each opener that found no closer.
    unclosed: Vec<(usize, usize)>,
    /// The last match that each configuration leads to. This keeps longest-match lexing linear
    /// (Reps, "Maximal-munch tokenization in linear time").
    memo: HashMap<Configuration, Option<(usize, usize)>>,
    end_of_memo: usize,
    /// Whether more text could have changed a result, since this was last reset.
    pub has_seen_end: bool,
    /// How many bytes automata and searches have read.
    #[cfg(test)]
    pub steps: usize,
}

impl<'l, 's> Matching<'l, 's> {
    pub fn new(lexer: &'l Lexer, source: &'s str) -> Self {
        Self {
            lexer,
            source,
            phrases: lexer
                .lexemes_in(0)
                .filter(|&it| !lexer.lexemes[it].comments.is_empty())
                .collect(),
            unclosed: Vec::new(),
            memo: HashMap::new(),
            end_of_memo: 0,
            has_seen_end: false,
            #[cfg(test)]
            steps: 0,
        }
    }

    /// Where one lexeme, or its opener, ends if it matches at `start`.
    pub fn match_of(&mut self, lexeme: usize, start: usize) -> Option<usize> {
        let lexeme = &self.lexer.lexemes[lexeme];
        let end = match &lexeme.form {
            Form::Pattern(it) | Form::Until(it, _) => self.longest(&it.dfa, start)?.1,
            Form::Literal(_, regex) => regex.items().iter().try_fold(start, |at, item| {
                let chars = item.first();
                match item {
                    Regex::Repeat { .. } => self.gap(&chars, &lexeme.comments, at),
                    _ => self.character(&chars, at),
                }
            })?,
        };
        (!self.is_ruled_out(lexeme, start..end)).then_some(end)
    }

    fn is_ruled_out(&mut self, lexeme: &Lexeme, Range { start, end }: Range<usize>) -> bool {
        let before = &self.source[..start];
        let begins_line = matches!(before, "" | "\u{feff}") || before.ends_with('\n');
        (lexeme.begins_line && !begins_line) || self.is_before(lexeme.guard(), end)
    }

    fn character(&mut self, chars: &Chars, at: usize) -> Option<usize> {
        self.has_seen_end |= at == self.source.len();
        let next = self.source[at..].chars().next().filter(|&it| contains(chars, it))?;
        Some(at + next.len_utf8())
    }

    /// The end of what stands between two words of a phrase.
    fn gap(&mut self, blanks: &Chars, comments: &[usize], start: usize) -> Option<usize> {
        let piece = |&at: &usize| {
            self.character(blanks, at).or_else(|| {
                comments.iter().find_map(|&comment| {
                    let end = self.match_of(comment, at)?;
                    self.finish(comment, at, end)
                })
            })
        };
        std::iter::successors(Some(start), piece).skip(1).last()
    }

    fn is_before(&mut self, guard: Option<&Matcher>, at: usize) -> bool {
        guard.is_some_and(|guard| {
            (at == self.source.len() && guard.regex.is_nullable())
                || self.longest(&guard.dfa, at).is_some()
        })
    }

    /// The lexeme of `mode` that wins at `start`, and its end.
    pub fn winner(&mut self, mode: usize, start: usize) -> Option<(usize, usize)> {
        let lexer = self.lexer;
        let best = self.longest_from(&lexer.dfa, State::start_of(mode), start);
        let is_guarded =
            best.is_some_and(|(it, end)| self.is_ruled_out(&lexer.lexemes[it], start..end));
        let rivals =
            if is_guarded { lexer.lexemes_in(mode).collect() } else { self.phrases.clone() };
        let each = rivals.into_iter().filter_map(|it| Some((it, self.match_of(it, start)?)));
        let all = each.chain(best.filter(|_| !is_guarded));
        all.max_by_key(|&(it, end)| (lexer.lexemes[it].is_until(), end, Reverse(it)))
    }

    /// Where the lexeme ends that the automaton has matched from `start` to `end`, if it closes.
    pub fn finish(&mut self, winner: usize, start: usize, end: usize) -> Option<usize> {
        let Form::Until(opener, ending) = &self.lexer.lexemes[winner].form else {
            return Some(end);
        };
        let earlier = self.unclosed.iter().filter(|&&(lexeme, at)| lexeme == winner && at < end);
        if earlier.count() == Scanner::MAX_UNCLOSED || self.unclosed.contains(&(winner, end)) {
            return None;
        }
        let closed =
            self.close(start..end, opener, ending, self.lexer.lexemes[winner].not_before.as_ref());
        self.has_seen_end |= closed.is_none();
        self.unclosed.extend(closed.is_none().then_some((winner, end)));
        closed
    }

    /// The end of the token whose opener has matched `opened`.
    fn close(
        &mut self,
        opened: Range<usize>,
        opener: &Matcher,
        ending: &Ending,
        guard: Option<&Matcher>,
    ) -> Option<usize> {
        let (start, rest) = (opened.start, &self.source[opened.end..]);
        let (mut groups, mut nested) = (Vec::new(), false);
        match ending {
            Ending::Closer { nested: counts, .. } => nested = *counts,
            Ending::Template { parts, pieces } if Ending::is_text(pieces) && guard.is_none() => {
                let closer = self.fill(start, parts, pieces);
                let found = rest.find(&closer);
                #[cfg(test)]
                (self.steps += found.unwrap_or(rest.len()));
                return Some(opened.end + found? + closer.len());
            }
            Ending::Template { parts, .. } => groups = self.split(start, parts),
        }
        let (mut at, mut depth) = (opened.end, 1_usize);
        while depth > 0 {
            if let Some(end) = self.closer(ending, &groups, at)
                && !self.is_before(guard, end)
            {
                (at, depth) = (end, depth - 1);
            } else if nested && let Some((_, end)) = self.longest(&opener.dfa, at) {
                (at, depth) = (end, depth + 1);
            } else if let Some(character) = self.source[at..].chars().next() {
                at += character.len_utf8();
            } else {
                return ending.is_line().then_some(at);
            }
        }
        Some(at)
    }

    /// The end of the closer at `start`.
    fn closer(&mut self, ending: &Ending, groups: &[&str], start: usize) -> Option<usize> {
        let pieces = match ending {
            Ending::Closer { closer, .. } => return Some(self.longest(&closer.dfa, start)?.1),
            Ending::Template { pieces, .. } => pieces,
        };
        pieces.iter().try_fold(start, |at, piece| {
            let text = match piece {
                Piece::Text(text) => text,
                Piece::Part(index) => {
                    Some(groups[*index]).filter(|it| it.len() <= Scanner::MAX_GROUP)?
                }
                Piece::Pattern(pattern) => {
                    let end = self.longest(&pattern.dfa, at).map(|(_, end)| end);
                    return end.or(pattern.regex.is_nullable().then_some(at));
                }
            };
            self.source[at..].starts_with(text).then_some(at + text.len())
        })
    }

    /// The texts of the `parts` of the opener at `start`.
    fn split(&mut self, mut start: usize, parts: &[Matcher]) -> Vec<&'s str> {
        let text = |part: &Matcher| {
            let end = self.longest(&part.dfa, start).map_or(start, |(_, end)| end);
            &self.source[std::mem::replace(&mut start, end)..end]
        };
        parts.iter().map(text).collect()
    }

    /// The shortest closer that a template allows after the opener at `start`.
    pub fn fill(&mut self, start: usize, parts: &[Matcher], pieces: &[Piece]) -> String {
        let groups = self.split(start, parts);
        let text = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Part(index) => groups[*index].to_owned(),
            Piece::Pattern(pattern) => pattern.shortest().unwrap_or_default(),
        };
        pieces.iter().map(text).collect()
    }

    /// The winner and the end of the longest match at `start` that is not empty.
    #[inline]
    pub fn longest(&mut self, dfa: &Dfa, start: usize) -> Option<(usize, usize)> {
        self.longest_from(dfa, State::START, start)
    }

    #[inline]
    pub fn longest_from(
        &mut self,
        dfa: &Dfa,
        mut state: State,
        start: usize,
    ) -> Option<(usize, usize)> {
        let mut at = start;
        let mut best = None;
        let mut visited = Vec::new();
        // A short token is not worth an entry.
        let mut checkpoint = (start + MEMO_INTERVAL).next_multiple_of(MEMO_INTERVAL);
        for character in self.source[start..].chars() {
            #[cfg(test)]
            (self.steps += character.len_utf8());
            state = dfa.read(state, character);
            at += character.len_utf8();
            if state == State::DEAD {
                break;
            }
            best = dfa.winner(state).map(|winner| (winner, at)).or(best);
            if at >= checkpoint {
                checkpoint = (at + 1).next_multiple_of(MEMO_INTERVAL);
                let entry = (std::ptr::from_ref(dfa), at, state);
                if at <= self.end_of_memo
                    && let Some(known) = self.memo.get(&entry)
                {
                    best = known.or(best);
                    break;
                }
                visited.push(entry);
            }
        }
        self.has_seen_end |= at == self.source.len() && dfa.edges(state).next().is_some();
        if let Some(&(_, last, _)) = visited.last() {
            if self.end_of_memo < start {
                self.memo = HashMap::new();
            }
            self.end_of_memo = self.end_of_memo.max(last);
            let ahead = |entry: (_, usize, _)| (entry, best.filter(|&(_, end)| end > entry.1));
            self.memo.extend(visited.into_iter().map(ahead));
        }
        best
    }
}
