//! Which tokens and skips a text may be the beginning of. Literals are known by their texts, and
//! all others by one automaton.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::format::{ANY_CASE, FORBIDDEN, LITERAL, lists};

const DEAD: u32 = 0;

#[derive(Clone, Copy)]
pub struct Lexeme<'g> {
    /// None if the parser does not see it.
    pub kind: Option<usize>,
    pub text: &'g str,
    flags: u32,
}

impl<'g> Lexeme<'g> {
    pub fn is(self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    pub fn is_skip(self) -> bool {
        self.kind.is_none() && !self.is(FORBIDDEN)
    }

    /// What a literal still lacks after `typed`, if it begins so.
    pub fn rest_after(self, typed: &str) -> Option<&'g str> {
        let mut own = self.is(LITERAL).then_some(self.text)?.chars();
        let is_same = |one: char, other: char| {
            one == other || (self.is(ANY_CASE) && one.to_lowercase().eq(other.to_lowercase()))
        };
        let begins = typed.chars().all(|next| own.next().is_some_and(|it| is_same(it, next)));
        begins.then_some(own.as_str())
    }
}

/// A run of the automaton from some `place` in a text.
#[derive(Clone, Copy)]
pub struct Thread {
    pub place: usize,
    pub state: u32,
}

pub struct Lexemes<'g> {
    pub all: Vec<Lexeme<'g>>,
    /// The length of the longest literal, in whatever case it is written.
    pub longest: usize,
    /// The state in which each mode begins.
    pub starts: &'g [u32],
    runs: &'g [[u32; 2]],
    letters: &'g [u32],
    /// For each state, the lexemes that have matched and the edges.
    states: Vec<(&'g [u32], &'g [[u32; 2]])>,
}

impl<'g> Lexemes<'g> {
    pub fn new(table: &'g [u32], texts: &'g [&'g str]) -> Self {
        let mut lists = lists(table);
        let [all, starts, runs, letters] = [(); 4].map(|()| lists.next().unwrap_or_default());
        let lexeme = |(&[kind, flags], &text): (&[u32; 2], &&'g str)| Lexeme {
            kind: (kind > 0).then_some(kind as usize),
            text,
            flags,
        };
        let all: Vec<Lexeme<'g>> = all.as_chunks().0.iter().zip(texts).map(lexeme).collect();
        let literals = all.iter().filter(|lexeme| lexeme.is(LITERAL));
        let width = |text: &str| if text.is_ascii() { text.len() } else { 2 * text.len() };
        let longest = literals.map(|literal| width(literal.text)).max().unwrap_or(0);
        let states = core::iter::from_fn(|| Some((lists.next()?, lists.next()?.as_chunks().0)));
        Self { all, longest, starts, runs: runs.as_chunks().0, letters, states: states.collect() }
    }

    fn after_symbol(&self, state: u32, symbol: u32) -> u32 {
        look_up(self.states[state as usize].1, symbol)
    }

    /// The state after `text`, unless nothing can match any more.
    pub fn after(&self, state: u32, text: &str) -> Option<u32> {
        text.chars().try_fold(state, |state, next| {
            Some(self.after_symbol(state, look_up(self.runs, next.into()))).filter(|&it| it != DEAD)
        })
    }

    /// The lexemes that match the text that has led to `state`.
    pub fn matched(&self, state: u32) -> impl Iterator<Item = Lexeme<'g>> {
        self.states[state as usize].0.iter().map(|&index| self.all[index as usize])
    }

    /// The lexemes that match that text, or some longer one.
    pub fn reachable(&self, state: u32) -> Vec<Lexeme<'g>> {
        let (mut is_seen, mut pending) = (vec![false; self.states.len()], vec![state]);
        let mut found = Vec::new();
        while let Some(state) = pending.pop() {
            if !core::mem::replace(&mut is_seen[state as usize], true) {
                let (matched, edges) = self.states[state as usize];
                found.extend_from_slice(matched);
                pending.extend(edges.iter().map(|&[_, target]| target));
            }
        }
        found.sort_unstable();
        found.dedup();
        found.into_iter().map(|index| self.all[index as usize]).collect()
    }

    /// The threads from these `places`, which ascend, that are alive at the end of `text`. Of those
    /// in one state only the first is kept, which makes this linear, except where literals could
    /// tell them apart.
    pub fn alive(&self, text: &str, places: impl Iterator<Item = usize>) -> Vec<Thread> {
        let (mut threads, mut places) = (Vec::<Thread>::new(), places.peekable());
        let mut offset = 0;
        loop {
            if threads.is_empty() {
                offset = places.peek().map_or(text.len(), |&place| place.max(offset));
            }
            if offset >= text.len() {
                return threads;
            }
            let is_place = places.next_if(|&place| place <= offset).is_some();
            let Some(next) = text.get(offset..).and_then(|rest| rest.chars().next()) else {
                offset += 1;
                continue;
            };
            if is_place {
                threads.extend(self.starts.iter().map(|&state| Thread { place: offset, state }));
                while places.next_if(|&place| place < offset + next.len_utf8()).is_some() {}
            }
            let (symbol, mut kept) = (look_up(self.runs, next.into()), 0);
            for index in 0..threads.len() {
                let (place, state) =
                    (threads[index].place, self.after_symbol(threads[index].state, symbol));
                let is_near = place + self.longest >= text.len();
                if state != DEAD && (is_near || threads[..kept].iter().all(|it| it.state != state))
                {
                    threads[kept] = Thread { place, state };
                    kept += 1;
                }
            }
            threads.truncate(kept);
            offset += next.len_utf8();
        }
    }

    /// For each set of lexemes that can match together, a shortest text that makes them do so after
    /// `typed`, which has led to `state`. None is empty, and none completes a literal.
    pub fn extensions(&self, typed: &str, state: u32) -> Vec<String> {
        let literals = Vec::from_iter(self.all.iter().filter(|it| it.rest_after(typed).is_some()));
        let is_literal = |extension: &str| {
            let whole = || [typed, extension].concat();
            literals.iter().any(|literal| literal.rest_after(&whole()) == Some(""))
        };
        let (mut is_seen, mut sets) = (vec![false; self.states.len()], Vec::<&[u32]>::new());
        let (mut pending, mut found) = (VecDeque::from([(state, String::new())]), Vec::new());
        while let Some((state, text)) = pending.pop_front() {
            for (symbol, &letter) in (0..).zip(self.letters) {
                let next = self.after_symbol(state, symbol);
                if next == DEAD || is_seen[next as usize] {
                    continue;
                }
                let (mut longer, matched) = (text.clone(), self.states[next as usize].0);
                longer.extend(char::from_u32(letter));
                is_seen[next as usize] = !is_literal(&longer);
                if is_seen[next as usize] && !matched.is_empty() && !sets.contains(&matched) {
                    sets.push(matched);
                    found.push(longer.clone());
                }
                pending.push_back((next, longer));
            }
        }
        found
    }
}

/// The value of the last pair whose key is at most `key`, or else 0.
#[inline]
fn look_up(pairs: &[[u32; 2]], key: u32) -> u32 {
    pairs[..pairs.partition_point(|pair| pair[0] <= key)].last().map_or(0, |pair| pair[1])
}
