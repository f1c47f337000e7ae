//! Turns "the longest match wins" into an order in which the first match wins.

use std::collections::{BTreeMap, BTreeSet};

use super::Lexer;
use super::dfa::State;
use super::lexeme::{Form, Lexeme};
use crate::grammar::regex::{Regex, overlap};

/// A lexeme, in its turn. All numbers are indices of lexemes.
#[derive(Debug, PartialEq, Eq)]
pub struct Candidate {
    pub lexeme: usize,
    /// Later ones that win if they match more. Mostly there are none.
    pub rivals: Vec<usize>,
    /// The literals that are told by the text that this pattern has matched, and have no turn.
    pub keywords: Vec<usize>,
}

impl Candidate {
    pub fn alone(lexeme: usize) -> Self {
        Self { lexeme, rivals: Vec::new(), keywords: Vec::new() }
    }
}

impl Lexer {
    /// The lexemes that can win, such that the first to match is the winner.
    pub fn candidates(&self) -> Vec<Candidate> {
        let (is_keyword, mut keywords) = self.keywords();
        let mut beaters = self.beaters(&is_keyword);
        // Those that the automaton knows only in part have had their turn before all these.
        let is_known = |lexeme: &usize| self.lexemes[*lexeme].network.is_none();
        beaters.retain(|lexeme, _| is_known(lexeme));
        beaters.values_mut().for_each(|beaters| beaters.retain(is_known));
        // Literals in the order of their text keep a lexer's arms for one byte together.
        let mut waiting: Vec<usize> = beaters.keys().copied().collect();
        waiting.sort_by_cached_key(|&lexeme| {
            let text = self.lexemes[lexeme].literal().map(|literal| &literal.text);
            (text.is_none(), text)
        });

        let mut candidates = Vec::new();
        while let Some(&first_on_a_tie) = beaters.keys().next() {
            let unbeaten = waiting.iter().find(|&lexeme| beaters[lexeme].is_empty());
            let lexeme = unbeaten.copied().unwrap_or(first_on_a_tie);
            let rivals = beaters.remove(&lexeme).into_iter().flatten().collect();
            waiting.retain(|&other| other != lexeme);
            beaters.values_mut().for_each(|beaters| _ = beaters.remove(&lexeme));
            let keywords = keywords.remove(&lexeme).into_iter().flatten().collect();
            candidates.push(Candidate { lexeme, rivals, keywords });
        }
        candidates
    }

    /// The lexemes that may match as much as this one, which has predicates, or more.
    pub fn rivals_of_tested(&self, index: usize) -> Vec<usize> {
        let (own, mut is_rival) = (&self.lexemes[index], vec![false; self.lexemes.len()]);
        let mut seen = vec![false; self.dfa.states().len()];
        let states = self.dfa.states().filter(|&state| self.dfa.matches(state).contains(&index));
        let mut pending = Vec::from_iter(states);
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut seen[state], true) {
                self.dfa.matches(state).iter().for_each(|&it| is_rival[it] = true);
                pending.extend(self.dfa.edges(state).map(|(_, next)| next));
            }
        }
        // A predicate that fails can make a non-greedy loop go on, which the automaton cannot show.
        let is_known = |it: &Lexeme| {
            let is_lazy = matches!(it.regex(), Regex::Graph(_));
            it.network.is_none() && !it.is_until() && !(is_lazy && it.test().is_some())
        };
        let first = own.regex().first();
        let may_win = |&other: &usize| match is_known(own) && is_known(&self.lexemes[other]) {
            true => is_rival[other],
            false => overlap(&first, &self.lexemes[other].regex().first()),
        };
        self.lexemes_in(own.mode).filter(|&other| other != index).filter(may_win).collect()
    }

    /// Which lexemes are keywords, and the keywords of each pattern. A literal is one if, wherever
    /// it wins, a pattern token would otherwise.
    fn keywords(&self) -> (Vec<bool>, BTreeMap<usize, BTreeSet<usize>>) {
        let mut wins = vec![Vec::new(); self.lexemes.len()];
        for state in self.dfa.states() {
            self.possible_winners(state).for_each(|winner| wins[winner].push(state));
        }
        let mut is_keyword = vec![false; self.lexemes.len()];
        let mut keywords = BTreeMap::<_, BTreeSet<_>>::new();
        for (index, lexeme) in self.lexemes.iter().enumerate().rev() {
            let is_plain_token =
                |it: &Lexeme| it.token.is_some() && it.is_plain() && it.not_before.is_none();
            let is_word = lexeme.literal().is_some_and(|it| it.text.is_ascii() || !it.ignore_case);
            if !is_word || lexeme.is_phrase() || !is_plain_token(lexeme) {
                continue;
            }
            let host = |&state: &State| {
                let next = self.sure_matches(state).find(|&it| it > index && !is_keyword[it])?;
                let host = &self.lexemes[next];
                (matches!(host.form, Form::Pattern(_)) && is_plain_token(host)).then_some(next)
            };
            if let Some(hosts) = wins[index].iter().map(host).collect::<Option<Vec<_>>>() {
                is_keyword[index] = true;
                hosts
                    .into_iter()
                    .for_each(|host| _ = keywords.entry(host).or_default().insert(index));
            }
        }
        (is_keyword, keywords)
    }

    /// For each lexeme that can win, those that win on some text at which it matches too.
    fn beaters(&self, is_keyword: &[bool]) -> BTreeMap<usize, BTreeSet<usize>> {
        let winners =
            |state| self.up_to_unguarded(self.sure_matches(state).filter(|&it| !is_keyword[it]));
        let mut beaters: BTreeMap<usize, BTreeSet<usize>> =
            self.dfa.states().flat_map(winners).map(|it| (it, BTreeSet::new())).collect();
        let mut matched_at = vec![Vec::new(); self.lexemes.len()];
        for state in self.dfa.states() {
            self.dfa.matches(state).iter().for_each(|&lexeme| matched_at[lexeme].push(state));
        }
        let mut successors = vec![Vec::new(); self.dfa.states().len()];
        for (state, predecessors) in self.dfa.states().zip(self.dfa.predecessors()) {
            predecessors.into_iter().for_each(|before| successors[before].push(state));
        }

        let is_until = |lexeme: usize| self.lexemes[lexeme].is_until();
        let first = |lexeme: usize| self.lexemes[lexeme].regex().first();
        let untils: Vec<usize> = beaters.keys().copied().filter(|&it| is_until(it)).collect();

        let mut seen_for = vec![None; successors.len()];
        for (&lexeme, beaters) in &mut beaters {
            if !is_until(lexeme) {
                // The automaton stops at an opener, so it does not show what else would match.
                beaters.extend(untils.iter().filter(|&&it| overlap(&first(it), &first(lexeme))));
            }
            let mut pending = std::mem::take(&mut matched_at[lexeme]);
            while let Some(state) = pending.pop() {
                if seen_for[state].replace(lexeme) != Some(lexeme) {
                    // What follows it in a tie wins only where it does not match after all.
                    beaters.extend(winners(state).take_while(|&winner| winner != lexeme));
                    pending.extend(&successors[state]);
                }
            }
        }
        beaters
    }
}
