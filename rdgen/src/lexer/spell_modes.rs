//! Writes text that a lexer with modes reads as given tokens.

use std::collections::VecDeque;

use rdgen_runtime::Span;

use super::Lexer;
use super::speller::Random;
use crate::grammar::{Switch, TokenId};

/// How many matches that give no token may come before one that does.
const MAX_DETOUR: usize = 3;
/// How many texts are tried for one token.
const MAX_TRIES: usize = 40;

/// The modes of a lexer, the current one last.
type Stack = Vec<usize>;

impl Lexer {
    pub(super) fn spell_with_modes(
        &self,
        tokens: &[TokenId],
        random: Random<'_>,
    ) -> Option<String> {
        // The start rule is not known here. A mode that gives the first token is the likeliest.
        let mut modes = Vec::from_iter(self.start_modes.iter().copied());
        let first = tokens.first().copied();
        modes.sort_by_key(|&mode| self.lexemes_in(mode).all(|it| self.lexemes[it].token != first));
        modes.into_iter().find_map(|mode| self.spell_in(mode, tokens, random))
    }

    /// The places of `tokens` in a text that was spelled for them.
    pub fn spans_of(&self, tokens: &[TokenId], text: &str) -> Option<Vec<(TokenId, Span)>> {
        let mut readings = self.start_modes.iter().map(|&mode| self.tokenize_in(mode, text));
        readings.find(|read| read.iter().map(|(token, _)| token).eq(tokens))
    }

    fn spell_in(&self, mode: usize, tokens: &[TokenId], random: Random<'_>) -> Option<String> {
        let (mut text, mut stack) = (String::new(), vec![mode]);
        for (index, &token) in tokens.iter().enumerate() {
            let routes = self.routes(&stack, token);
            let mut tries = routes.iter().cycle().take(MAX_TRIES.min(routes.len() * 4));
            (text, stack) = tries.find_map(|(route, after)| {
                let words = route.iter().map(|&lexeme| self.spell_step(lexeme, random));
                let word: String = words.collect::<Option<_>>()?;
                let gaps: &[&str] = if index == 0 { &[""] } else { &[" ", "", "\n"] };
                let mut texts = gaps.iter().map(|gap| format!("{text}{gap}{word}"));
                let longer = texts.find(|longer| {
                    self.tokenize_in(mode, longer)
                        .iter()
                        .map(|(token, _)| token)
                        .eq(&tokens[..=index])
                })?;
                Some((longer, after.clone()))
            })?;
        }
        Some(text)
    }

    fn spell_step(&self, lexeme: usize, random: Random<'_>) -> Option<String> {
        let is_fallback = self.empty_match(self.lexemes[lexeme].mode) == Some(lexeme);
        self.spell_lexeme(lexeme, random).or(is_fallback.then(String::new))
    }

    /// The shortest series of lexemes that give just `token`, each with the modes that it leaves.
    fn routes(&self, stack: &Stack, token: TokenId) -> Vec<(Vec<usize>, Stack)> {
        let mut routes = Vec::new();
        let mut seen = vec![stack.clone()];
        let mut pending = VecDeque::from([(Vec::new(), stack.clone())]);
        while let Some((route, stack)) = pending.pop_front() {
            for index in self.lexemes_in(stack.last().copied().unwrap_or(0)) {
                let lexeme = &self.lexemes[index];
                let step = || ([&route[..], &[index]].concat(), after(&stack, &lexeme.switches));
                if lexeme.token == Some(token) {
                    routes.push(step());
                } else if lexeme.token.is_none() && route.len() < MAX_DETOUR {
                    let (longer, stack) = step();
                    // What is merely skipped can still be needed to keep two tokens apart.
                    if route.is_empty() || !seen.contains(&stack) {
                        seen.push(stack.clone());
                        pending.push_back((longer, stack));
                    }
                }
            }
        }
        routes
    }
}

fn after(stack: &Stack, switches: &[Switch]) -> Stack {
    let mut stack = stack.clone();
    for switch in switches {
        match *switch {
            Switch::Push(mode) => stack.push(mode.index()),
            Switch::Set(mode) => {
                stack.pop();
                stack.push(mode.index());
            }
            Switch::Pop if stack.len() > 1 => _ = stack.pop(),
            Switch::Pop => stack = vec![0],
            Switch::Hide(_) => {}
        }
    }
    stack
}
