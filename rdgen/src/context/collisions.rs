//! Finds the tokens for which the longest of all matches may be the wrong one.
//!
//! `>>` beside `>` is such a token if `>` can be followed by `>`. `<=` beside `<` is none unless
//! `=` can follow `<`: the text is an error whichever way it is cut.

use rustc_hash::FxHashSet;

use super::roles::{Role, Roles};
use crate::grammar::regex::{contains, is_word_character, overlap};
use crate::grammar::{Neighbours, Siblings, TokenId, TokenSet};
use crate::lexer::Lexer;
use crate::lexer::alphabet::Symbol;
use crate::lexer::comments::line_comment_opener;
use crate::lexer::dfa::State;
use crate::lexer::lexeme::Lexeme;

/// The budget of all searches. Once it is spent, any remaining candidate counts as a collision.
const BUDGET: usize = 2_000_000;
/// In a set of tokens, it stands for any skip.
const SKIP: TokenId = TokenId::INVALID;

/// Where the lexer has to ask what can come.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Contested {
    /// Where the longest of all tokens is one of these.
    Tokens(TokenSet),
    /// The parser can want a token where the longest match is a skip.
    Everywhere,
}

impl Default for Contested {
    fn default() -> Self {
        Self::Tokens(TokenSet::default())
    }
}

struct Search<'s> {
    lexer: &'s Lexer,
    neighbours: &'s Neighbours,
    siblings: &'s Siblings,
    /// Any text can follow these.
    before_externals: &'s TokenSet,
    ahead: Vec<TokenSet>,
    contested: TokenSet,
    budget: usize,
}

pub fn find(
    lexer: &Lexer,
    roles: &Roles,
    (neighbours, siblings): (&Neighbours, &Siblings),
    before_externals: &TokenSet,
) -> Contested {
    let Lexer { dfa, lexemes, .. } = lexer;
    if neighbours.tightly_after.iter().any(|next| !next.is_empty())
        || skips_hide_tokens(lexer, roles)
        || roles.comments.are_hidden
    {
        return Contested::Everywhere;
    }
    let (ahead, contested) = (matches_ahead(lexer), TokenSet::default());
    if comments_hide_words(lexer, roles, &ahead) {
        return Contested::Everywhere;
    }
    let mut search =
        Search { lexer, neighbours, siblings, before_externals, ahead, contested, budget: BUDGET };
    search.add_openers_and_blanks(roles);

    let mut ends_in_word = vec![true; dfa.states().len()];
    let in_word: Vec<bool> =
        dfa.alphabet.symbols().map(|symbol| is_in_word(lexer, symbol)).collect();
    for (symbol, next) in dfa.states().flat_map(|state| dfa.edges(state)) {
        ends_in_word[next] &= in_word[symbol];
    }
    for state in dfa.states() {
        // White space was handled above.
        let matches = || dfa.matches(state).iter().copied().filter(|&it| lexemes[it].at.is_some());
        let cuts: Vec<(Symbol, State)> = dfa
            .edges(state)
            .filter(|&(symbol, _)| !ends_in_word[state] || !in_word[symbol])
            .collect();
        for shorter in matches() {
            match lexemes[shorter].token {
                Some(token) if roles.splitting_words.contains(token) => {
                    search.add_longer(token, &Vec::from_iter(dfa.edges(state)));
                }
                Some(token) => search.add_longer(token, &cuts),
                None => _ = search.contested.add(&search.ahead[state].clone()),
            }
        }
        for winner in lexer.possible_winners(state) {
            for loser in matches().filter(|&loser| loser > winner) {
                match (lexemes[winner].token, lexemes[loser].token) {
                    (None, Some(_)) => return Contested::Everywhere,
                    (Some(won), Some(lost))
                        if !roles.gives_way(lexer, loser, winner)
                            && !siblings.can_replace(lost, won) =>
                    {
                        search.contested.insert(won);
                    }
                    _ => {}
                }
            }
        }
    }
    Contested::Tokens(search.contested.without(&TokenSet::of(SKIP)))
}

fn is_in_word(lexer: &Lexer, symbol: Symbol) -> bool {
    let ranges = lexer.dfa.alphabet.chars(symbol).iter();
    ranges.flat_map(|range| (range.start()..=range.end()).take(128)).all(is_word_character)
}

/// Whether a `%skip` can pass white space with which a token begins.
fn skips_hide_tokens(lexer: &Lexer, roles: &Roles) -> bool {
    let tokens = || lexer.lexemes.iter().filter(|lexeme| lexeme.token.is_some());
    let begins_token = |blanks: &str| tokens().any(|token| begins_with_any(token, blanks));
    let (has_blank, has_line_end) = (begins_token(" \t\r\n\x0c"), begins_token("\r\n"));
    let mut skips = lexer.lexemes.iter().zip(&roles.of_lexeme);
    skips.any(|(skip, &role)| {
        let is_written = skip.token.is_none() && skip.at.is_some();
        (is_written && has_blank && begins_with_any(skip, " \t\r\n\x0c"))
            || (role == Role::EndsWithLine && has_line_end)
    })
}

/// Whether a word begins like a comment, as `#fff` does beside `# …`.
fn comments_hide_words(lexer: &Lexer, roles: &Roles, ahead: &[TokenSet]) -> bool {
    let words = (0..lexer.lexemes.len()).filter(|&lexeme| roles.is_word(lexer, lexeme));
    let words: TokenSet = words.filter_map(|lexeme| lexer.lexemes[lexeme].token).collect();
    lexer.lexemes.iter().filter_map(line_comment_opener).any(|opener| {
        let mut edges = lexer.dfa.edges(lexer.dfa.read_all(State::START, &opener));
        edges.any(|(_, next)| ahead[next.index()].intersects(&words))
    })
}

fn begins_with_any(lexeme: &Lexeme, characters: &str) -> bool {
    let first = lexeme.regex().first();
    characters.chars().any(|character| contains(&first, character))
}

/// For each state, what matches in it or later.
pub fn matches_ahead(lexer: &Lexer) -> Vec<TokenSet> {
    let (dfa, predecessors) = (&lexer.dfa, lexer.dfa.predecessors());
    let token = |&lexeme: &usize| lexer.lexemes[lexeme].token.unwrap_or(SKIP);
    let own = |state| dfa.matches(state).iter().map(token).collect();
    let mut ahead: Vec<TokenSet> = dfa.states().map(own).collect();
    let mut pending: Vec<State> = dfa.states().collect();
    while let Some(state) = pending.pop() {
        let known = ahead[state].clone();
        pending.extend(predecessors[state].iter().filter(|&&before| ahead[before].add(&known)));
    }
    ahead
}

impl Search<'_> {
    /// The automaton shows neither what an opener has beaten, nor white space that begins nothing.
    fn add_openers_and_blanks(&mut self, roles: &Roles) {
        let lexemes = &self.lexer.lexemes;
        let skipped = roles.white_space.replace('\r', "");
        for (lexeme, token) in lexemes.iter().filter_map(|it| Some((it, it.token?))) {
            let first = lexeme.regex().first();
            let hides = |other: &Lexeme| {
                let is_apart =
                    |other| other != token && !self.siblings.is_always_beside(other, token);
                other.token.is_none_or(is_apart) && overlap(&first, &other.regex().first())
            };
            if begins_with_any(lexeme, &skipped) || (lexeme.is_until() && lexemes.iter().any(hides))
            {
                self.contested.insert(token);
            }
        }
    }

    /// Adds the tokens that can match a `shorter` one and the beginning of what follows it. `cuts`
    /// are the edges on which they go on.
    fn add_longer(&mut self, shorter: TokenId, cuts: &[(Symbol, State)]) {
        let Lexer { dfa, lexemes, .. } = self.lexer;
        let is_rival = |&token: &TokenId| {
            ![shorter, SKIP].contains(&token) && !self.siblings.is_always_beside(shorter, token)
        };
        let longer: TokenSet = cuts.iter().map(|&(_, next)| &self.ahead[next]).sum();
        let mut rivals: TokenSet =
            longer.without(&self.contested).iter().filter(is_rival).collect();
        if self.before_externals.contains(shorter) {
            self.contested.add(&rivals);
            return;
        }

        // The state of the longer match, that of what follows, and the token before that.
        let mut pending: Vec<(State, State, TokenId)> = Vec::new();
        let mut seen = FxHashSet::default();
        for &(symbol, next) in cuts.iter().filter(|_| !rivals.is_empty()) {
            self.follow(symbol, (next, State::START, shorter), &mut pending);
        }
        while let Some(place @ (state, following, before)) = pending.pop() {
            if !self.ahead[state].intersects(&rivals) || !seen.insert(place) {
                continue;
            }
            let is_open = |&it: &usize| lexemes[it].is_until();
            let is_free = following == State::START && self.before_externals.contains(before);
            let found = if self.budget == 0 || is_free || dfa.matches(following).iter().any(is_open)
            {
                self.ahead[state].clone()
            } else {
                dfa.matches(state).iter().filter_map(|&lexeme| lexemes[lexeme].token).collect()
            };
            self.contested.add(&found.intersection(&rivals));
            rivals = rivals.without(&found);
            for (symbol, next) in dfa.edges(state) {
                self.budget = self.budget.saturating_sub(1);
                self.follow(symbol, (next, following, before), &mut pending);
            }
        }
    }

    /// Reads `symbol` as more of what follows `before`.
    fn follow(
        &self,
        symbol: Symbol,
        (state, following, before): (State, State, TokenId),
        pending: &mut Vec<(State, State, TokenId)>,
    ) {
        let Lexer { dfa, lexemes, white_space, .. } = self.lexer;
        let is_skipped = |&byte: &u8| dfa.alphabet.symbol(char::from(byte)) == symbol;
        if following == State::START && white_space.iter().any(is_skipped) {
            pending.push((state, State::START, before));
        }
        let (next, wanted) = (dfa.next(following, symbol), &self.neighbours.after_gap[before]);
        if self.ahead[next].intersects(wanted) || self.ahead[next].contains(SKIP) {
            pending.push((state, next, before));
        }
        for &lexeme in dfa.matches(next) {
            let token = lexemes[lexeme].token;
            if token.is_none_or(|token| wanted.contains(token)) {
                pending.push((state, State::START, token.unwrap_or(before)));
            }
        }
    }
}
