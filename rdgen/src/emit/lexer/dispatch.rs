//! `next_token`: an arm for each lexeme, in an order in which the first to match is the winner.

use std::collections::BTreeSet;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::classes::{ascii_half, beyond_ascii, range_patterns};
use super::{Emitter, Function};
use crate::emit::text::doc;
use crate::grammar::TokenId;
use crate::grammar::regex::{Chars, Regex, chars_of};
use crate::lexer::lexeme::Form;
use crate::lexer::order::Candidate;

/// The arms of the `match` on the first byte.
pub(super) struct Arms {
    pub arms: Vec<TokenStream>,
    /// The characters that an arm without a guard has taken.
    taken: Chars,
    /// Those that the arms match.
    ranges: BTreeSet<(char, char)>,
}

impl Arms {
    /// Without a `guard`, `first` must be ASCII.
    pub fn add(&mut self, mut first: Chars, guard: Option<TokenStream>, outcome: &TokenStream) {
        first.difference(&self.taken);
        self.ranges.extend(ascii_half(&first).iter().map(|range| (range.start(), range.end())));
        let mut patterns =
            range_patterns(&ascii_half(&first), |c| Literal::byte_character(c as u8));
        if !beyond_ascii(&first).ranges().is_empty() {
            patterns.push(quote!(0x80..));
            if ascii_half(&first).iter().any(|range| range.len() == 0x80) {
                patterns = vec![quote!(_)];
            }
        }
        match guard {
            _ if patterns.is_empty() => {}
            Some(guard) => self.arms.push(quote!(#(#patterns)|* if #guard => #outcome,)),
            None => {
                self.arms.push(quote!(#(#patterns)|* => #outcome,));
                self.taken.union(&first);
            }
        }
    }

    /// rustc takes it for a slip if one range ends where another begins.
    pub fn allowed_lints(&self) -> Option<TokenStream> {
        let ranges = || self.ranges.iter().filter(|(first, last)| first != last);
        let touch = ranges().any(|(_, last)| ranges().any(|(first, _)| first == last));
        touch.then(|| quote!(#[allow(overlapping_range_endpoints)]))
    }

    fn add_text(&mut self, text: &str, kind: &TokenStream) {
        let first = Regex::text(text).first();
        if text.len() == 1 {
            self.add(first, None, &quote!(s.single(#kind)));
        } else {
            self.add(first, Some(quote!(s.eat(#text))), kind);
        }
    }
}

impl Emitter<'_> {
    pub(super) fn next_token(&mut self) -> Function {
        let lexer = self.lexer;
        let mut blanks = chars_of(lexer.white_space.iter().copied().map(char::from));
        let mut candidates = lexer.candidates();
        let passed = Vec::from_iter(lexer.blank_skips());
        candidates.retain(|it| !passed.contains(&it.lexeme));
        passed.iter().for_each(|&it| blanks.union(&lexer.lexemes[it].regex().first()));
        let first_byte = if blanks.ranges().is_empty() {
            quote!(s.begin())
        } else {
            let class = self.classes.name(&blanks, "white_space");
            quote!(s.begin_after(#class))
        };

        let arms = self.arms(0, &candidates);

        let (end, invalid) = (self.kind(TokenId::END), self.kind(TokenId::INVALID));
        let allow = arms.allowed_lints();
        let arms = arms.arms;
        let begin = quote!(let Some(byte) = #first_byte else { return #end };);
        let dispatch = quote!(match byte { #(#arms)* _ => s.stray(#invalid), });
        let winners = lexer.winners().into_iter().enumerate().filter(|&(_, wins)| wins);
        let mut winners = winners.map(|(index, _)| index).filter(|it| !passed.contains(it));
        let skips = winners.any(|it| lexer.lexemes[it].token.is_none());
        let body = if arms.is_empty() {
            quote!(if #first_byte.is_some() { s.stray(#invalid) } else { #end })
        } else if skips {
            quote!(loop { #begin return #dispatch; })
        } else {
            quote!(#begin #dispatch)
        };
        let doc = doc("Reads the next token. The arms are so ordered that the longest match wins.");
        let hooks = self.hooks_parameter(self.calls_hooks);
        (quote!(#doc #allow), quote!(pub fn next_token(s: &mut Scanner<'_> #hooks) -> T { #body }))
    }

    pub(super) fn arms(&mut self, mode: usize, candidates: &[Candidate]) -> Arms {
        let lexer = self.lexer;
        let mut arms = Arms { arms: Vec::new(), taken: Chars::empty(), ranges: BTreeSet::new() };
        self.add_tested_arms(mode, &mut arms);
        self.add_network_arms(mode, &mut arms);
        let own = candidates.iter().filter(|it| lexer.lexemes[it.lexeme].mode == mode);
        own.for_each(|candidate| self.add_arm(candidate, &mut arms));
        lexer.quotes.iter().for_each(|quote| arms.add_text(quote, &self.kind(TokenId::UNCLOSED)));
        arms
    }

    fn add_arm(&mut self, candidate: &Candidate, arms: &mut Arms) {
        let lexeme = &self.lexer.lexemes[candidate.lexeme];
        if let (Some(token), Some(text)) = (lexeme.token, lexeme.text())
            && lexeme.is_plain()
            && candidate.rivals.is_empty()
        {
            return arms.add_text(&text, &self.kind(token));
        }
        let guard = if candidate.rivals.is_empty() {
            self.scan(candidate.lexeme).attempt()
        } else {
            let scan = self.scan(candidate.lexeme).value();
            let rivals = candidate.rivals.iter().map(|&rival| self.scan(rival).value());
            quote!(s.longest(#scan, &[#(#rivals),*]))
        };
        let outcome = self.outcome(candidate);
        arms.add(lexeme.regex().first(), Some(guard), &outcome);
    }

    /// What follows a match of the candidate, or of its opener.
    pub(super) fn outcome(&mut self, candidate: &Candidate) -> TokenStream {
        let lexeme = &self.lexer.lexemes[candidate.lexeme];
        let mut commands = self.cut(candidate.lexeme);
        commands.extend(self.actions(candidate.lexeme));
        commands.extend(self.commands(candidate.lexeme));
        let go_on = if self.lexer.has_modes() { quote!(return None) } else { quote!(continue) };
        let result = match lexeme.token {
            Some(token) if candidate.keywords.is_empty() => self.kind(token),
            Some(token) => self.keyword_or(token, candidate),
            None if commands.is_empty() => go_on.clone(),
            None => quote!(#go_on;),
        };
        let matched = quote!(#commands #result);
        match &lexeme.form {
            Form::Until(_, ending) if !ending.is_none() => {
                let close = self.closing_scan(candidate.lexeme, ending);
                let unclosed = self.kind(TokenId::UNCLOSED);
                match lexeme.token {
                    _ if ending.is_line() => quote!({ #close(s); #matched }),
                    Some(_) => quote!(if s.close(#close) { #matched } else { #unclosed }),
                    None => quote!({ if s.close(#close) { #commands #go_on; } #unclosed }),
                }
            }
            _ if !commands.is_empty() => quote!({ #matched }),
            _ => matched,
        }
    }
}
