//! Token definitions → automaton.
//!
//! At each position the longest match wins, and on a tie the earlier rule. An `until` wins wherever
//! its opener matches.

pub mod alphabet;
pub mod check;
pub mod comments;
pub mod dfa;
pub mod extended;
pub mod greedy;
pub mod hooked;
pub mod lexeme;
pub mod matcher;
mod matching;
pub mod network;
mod nfa;
pub mod order;
mod phrases;
mod quotes;
#[cfg(test)]
pub mod random_tokens;
mod spell;
mod spell_modes;
mod speller;
mod stand_ins;
#[cfg(test)]
mod tests;
mod tokenize;
pub mod trailing;
pub mod until;
mod word_ends;

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::OnceLock;

use rdgen_runtime::Span;

use crate::diagnostic::Diagnostic;
use crate::grammar::regex::{Regex, chars_of, contains, members, overlap};
use crate::grammar::{Grammar, Switch, TokenDef, TokenId, TokenKind, TokenSet};
use dfa::{Dfa, MAX_STATES, State};
use lexeme::{Form, Lexeme};
use matcher::Matcher;
use network::Network;
use nfa::TooLarge;
use spell::Spellings;
pub use speller::Random;
pub use tokenize::Tokens;

pub const WHITE_SPACE: &[u8] = b" \t\r\n";

#[derive(Debug)]
pub struct Lexer {
    /// In the order of the automaton's expressions.
    pub lexemes: Vec<Lexeme>,
    /// Has a start state for each mode.
    pub dfa: Dfa,
    /// The names of the modes.
    pub modes: Vec<String>,
    /// Those in which a start rule begins.
    pub start_modes: BTreeSet<usize>,
    /// The white space that begins nothing, and so is skipped on sight.
    pub white_space: Vec<u8>,
    /// What opens a string or comment that a regular expression describes, the longest first.
    pub quotes: Vec<String>,
    identifiers: Vec<Identifier>,
    spellings: OnceLock<Spellings>,
    stand_ins: Vec<(TokenId, Self)>,
}

/// A pattern token, with the literals whose text it matches.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Identifier {
    pub token: TokenId,
    /// Never empty.
    pub keywords: Vec<TokenId>,
}

impl Lexer {
    /// Gives `None` after an error.
    pub fn new(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let mut lexemes = Lexeme::of_modes(&grammar.lexical.modes, diagnostics)?;
        comments::add_empty(&mut lexemes);
        phrases::allow_any_gap(grammar, &mut lexemes);
        word_ends::guard(grammar, &mut lexemes);
        let modes = grammar.lexical.modes.iter().map(|mode| mode.name.clone()).collect();
        let starts = grammar.starts.iter().map(|&start| grammar.lexical.mode_of(start).index());
        let start_modes = BTreeSet::from_iter(starts);
        let white_space = if grammar.lexical.skips_white_space { WHITE_SPACE } else { &[] };
        let Ok(lexer) = Self::combine(lexemes, white_space, modes, start_modes) else {
            diagnostics.push(too_large(grammar));
            return None;
        };
        check::check(&lexer, grammar, diagnostics);
        Some(Self { stand_ins: Self::of_stand_ins(grammar, diagnostics)?, ..lexer })
    }

    fn combine(
        mut lexemes: Vec<Lexeme>,
        white_space: &[u8],
        modes: Vec<String>,
        start_modes: BTreeSet<usize>,
    ) -> Result<Self, TooLarge> {
        let firsts: Vec<_> = lexemes.iter().map(|lexeme| lexeme.regex().first()).collect();
        let (contested, white_space): (Vec<u8>, Vec<u8>) = white_space
            .iter()
            .partition(|&&byte| firsts.iter().any(|first| contains(first, byte.into())));
        if !contested.is_empty() {
            let regex = Regex::Char(chars_of(contested.into_iter().map(char::from)));
            let form = Form::Pattern(Matcher { dfa: Dfa::of_pattern(&regex)?, regex });
            lexemes.push(Lexeme::new(
                "white space",
                "White space that begins no token here.",
                form,
            ));
        }
        let untils = lexemes.iter().filter(|it| it.is_until()).count();
        let regexes = Vec::from_iter(lexemes.iter().map(|lexeme| (lexeme.mode, lexeme.regex())));
        let dfa = Dfa::of_modes(&regexes, modes.len(), untils)?;

        let mut quotes: Vec<String> =
            patterns(&lexemes).flat_map(|(_, dfa)| quotes::openers(dfa)).collect();
        quotes.sort_by_key(|opener| (Reverse(opener.len()), opener.clone()));
        quotes.dedup();
        let identifiers = identifiers(&lexemes);
        let (spellings, stand_ins) = Default::default();
        let mut lexer = Self {
            lexemes,
            dfa,
            modes,
            start_modes,
            white_space,
            quotes,
            identifiers,
            spellings,
            stand_ins,
        };
        if lexer.has_modes() {
            // What opens a string in one mode need not do so in another.
            lexer.quotes.clear();
        }
        Ok(lexer)
    }

    /// The tokens of `source`, without an end marker.
    pub fn tokenize(&self, source: &str) -> Vec<(TokenId, Span)> {
        self.tokenize_in(0, source)
    }

    pub fn tokenize_in(&self, mode: usize, source: &str) -> Vec<(TokenId, Span)> {
        Tokens::new(self, source).in_mode(mode).collect()
    }

    /// Whether a match can depend on the matches before it.
    pub fn has_modes(&self) -> bool {
        let lasts =
            |it: &Lexeme| !it.switches.is_empty() || it.is_more || it.token == Some(TokenId::END);
        self.start_modes.iter().any(|&mode| mode > 0) || self.lexemes.iter().any(lasts)
    }

    /// The first lexeme of a rule that stands in several modes.
    pub fn original(&self, index: usize) -> usize {
        let own = &self.lexemes[index];
        let is_same = |it: &Lexeme| it.mode != own.mode && (it.at, &it.name) == (own.at, &own.name);
        self.lexemes[..index].iter().position(is_same).unwrap_or(index)
    }

    /// The indices of the lexemes of `mode`.
    pub fn lexemes_in(&self, mode: usize) -> impl Iterator<Item = usize> {
        (0..self.lexemes.len()).filter(move |&index| self.lexemes[index].mode == mode)
    }

    /// The lexeme that matches the empty text where no other matches. Only a change of mode keeps
    /// it from doing so for ever.
    pub fn empty_match(&self, mode: usize) -> Option<usize> {
        self.empty_matches(mode).next()
    }

    /// That lexeme, and those that take its place where predicates rule it out.
    pub fn empty_matches(&self, mode: usize) -> impl Iterator<Item = usize> {
        let mut is_open = true;
        let empty = self.lexemes_in(mode).filter(|&it| self.lexemes[it].matches_nothing);
        empty.take_while(move |&it| {
            std::mem::replace(&mut is_open, self.lexemes[it].test().is_some())
                && self.lexemes[it].switches.iter().any(|it| !matches!(it, Switch::Hide(_)))
        })
    }

    /// The token that held text becomes if the input ends in `mode`.
    pub fn token_at_end(&self, mode: usize) -> Option<TokenId> {
        self.match_at_end(mode)?.token
    }

    fn match_at_end(&self, mode: usize) -> Option<&Lexeme> {
        let lexemes = || self.lexemes_in(mode).map(|index| &self.lexemes[index]);
        let takes_end = |it: &&Lexeme| it.network.as_ref().is_some_and(Network::matches_end);
        lexemes().find(takes_end).or_else(|| lexemes().find(|it| it.matches_nothing))
    }

    /// The pattern tokens that match some literal, in the order in which they win a tie.
    pub fn identifiers(&self) -> &[Identifier] {
        &self.identifiers
    }

    /// The tokens that some text is read as.
    pub fn makes(&self) -> TokenSet {
        self.lexemes
            .iter()
            .zip(self.winners())
            .filter_map(|(lexeme, wins)| lexeme.token.filter(|_| wins))
            .collect()
    }

    /// The tokens that are the same whatever text follows them.
    pub fn maximal_tokens(&self) -> TokenSet {
        let mut can_grow = Vec::from_iter(self.lexemes.iter().map(|lexeme| {
            let looks_on = lexeme.not_before.is_some() || lexeme.cut.is_some();
            lexeme.is_until() || looks_on || lexeme.network.is_some()
        }));
        for state in self.dfa.states().filter(|&state| self.dfa.edges(state).next().is_some()) {
            self.dfa.matches(state).iter().for_each(|&lexeme| can_grow[lexeme] = true);
        }
        let growing =
            self.lexemes.iter().zip(can_grow).filter_map(|(it, grows)| it.token.filter(|_| grows));
        let at_end = (0..self.modes.len()).filter_map(|mode| self.token_at_end(mode));
        let all: TokenSet = self.lexemes.iter().filter_map(|lexeme| lexeme.token).collect();
        all.without(&growing.chain(at_end).chain([TokenId::END]).collect())
    }

    /// The skips that are only a run of white space which begins nothing else. They need no arm.
    pub fn blank_skips(&self) -> impl Iterator<Item = usize> {
        let is_known = self.lexemes.iter().all(|it| it.network.is_none());
        let is_blank = move |&index: &usize| {
            let (lexeme, first) = (&self.lexemes[index], self.lexemes[index].regex().first());
            let one = Regex::Char(first.clone());
            let shares = |other: &&Lexeme| overlap(&other.regex().first(), &first);
            is_known
                && matches!(
                    (lexeme.token, &lexeme.form),
                    (None, Form::Pattern(_) | Form::Literal(..))
                )
                && (lexeme.is_plain() && lexeme.guard().is_none())
                && members(&first).all(|it| it <= ' ' && it.is_whitespace())
                && [one.clone(), one.repeat(1, None)].contains(lexeme.regex())
                && self.lexemes.iter().filter(shares).count() == 1
        };
        (0..self.lexemes.len()).filter(is_blank)
    }

    /// For each lexeme, whether some text is read as it.
    pub fn winners(&self) -> Vec<bool> {
        let is_unknown = |lexeme: &Lexeme| lexeme.network.is_some() || lexeme.test().is_some();
        let mut wins: Vec<bool> = self.lexemes.iter().map(is_unknown).collect();
        self.dfa.states().flat_map(|it| self.possible_winners(it)).for_each(|it| wins[it] = true);
        wins
    }

    /// The first lexeme that matches in `state`, and those that win where guards rule that out.
    pub fn possible_winners(&self, state: State) -> impl Iterator<Item = usize> {
        self.up_to_unguarded(self.sure_matches(state))
    }

    /// The lexemes that match in `state` whatever the hooks say.
    fn sure_matches(&self, state: State) -> impl Iterator<Item = usize> {
        self.dfa.matches(state).iter().copied().filter(|&it| self.lexemes[it].test().is_none())
    }

    fn up_to_unguarded(&self, lexemes: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
        let mut is_open = true;
        lexemes
            .take_while(move |&it| std::mem::replace(&mut is_open, self.lexemes[it].is_guarded()))
    }
}

fn patterns(lexemes: &[Lexeme]) -> impl Iterator<Item = (Option<TokenId>, &Dfa)> {
    lexemes.iter().filter_map(|lexeme| match &lexeme.form {
        Form::Pattern(matcher) => Some((lexeme.token, &matcher.dfa)),
        Form::Literal(..) | Form::Until(..) => None,
    })
}

fn identifiers(lexemes: &[Lexeme]) -> Vec<Identifier> {
    let identifier = |(token, dfa): (Option<TokenId>, &Dfa)| {
        let matches = |text: &str| dfa.accepts(dfa.read_all(State::START, text));
        let keyword = |lexeme: &Lexeme| {
            let literal = lexeme.literal()?;
            let cases = [str::to_lowercase, str::to_uppercase];
            let other_case =
                literal.ignore_case && cases.iter().any(|f| matches(&f(&literal.text)));
            lexeme.token.filter(|_| other_case || matches(&literal.text))
        };
        let mut keywords: Vec<TokenId> = lexemes.iter().filter_map(keyword).collect();
        keywords.sort_unstable();
        Some(Identifier { token: token?, keywords }).filter(|it| !it.keywords.is_empty())
    };
    patterns(lexemes).filter_map(identifier).collect()
}

fn too_large(grammar: &Grammar) -> Diagnostic {
    let error = Diagnostic::error("the tokens together are too large for a lexer")
        .with_note(format!("a lexer's automaton may have {MAX_STATES} states"))
        .with_help("let fewer patterns match the same text, or shorten the longest literals");
    let own = &grammar.tokens[TokenId::BUILT_IN..];
    let size = |token: &&TokenDef| match &token.kind {
        TokenKind::Literal(literal) => literal.text.len(),
        TokenKind::Pattern(pattern) => pattern.text.len(),
        TokenKind::Tight(_) | TokenKind::Undefined => 0,
    };
    match own.iter().max_by_key(size) {
        Some(token) => error.with_label(token.at, "the longest definition"),
        None => error,
    }
}
