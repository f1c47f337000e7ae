//! Cuts a source into tokens, exactly as the generated `next_token` does.

use rdgen_runtime::{Instruction, Scanner, Span};

use super::Lexer;
use super::lexeme::Lexeme;
use super::matching::Matching;
use crate::grammar::regex::{Chars, contains};
use crate::grammar::{Switch, TokenId};

/// See [`Scanner::take_mode_changes`].
type ModeChanges = Vec<(u32, u64)>;

pub struct Tokens<'l, 's> {
    lexer: &'l Lexer,
    source: &'s str,
    pub matching: Matching<'l, 's>,
    /// The lexemes that the automaton knows only in part, each with what it begins with.
    networks: Vec<(usize, Chars, Vec<Instruction<'l>>)>,
    /// Keeps the offset and the modes, as it does for generated code.
    scanner: Scanner<'s>,
    /// Where the first match begins that more text could change.
    pub unsettled: usize,
}

impl Iterator for Tokens<'_, '_> {
    type Item = (TokenId, Span);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let token = self.next_match();
            self.note_unsettled(self.scanner.span().start());
            let Some(token) = token else { continue };
            self.scanner.join_more();
            if !self.scanner.take_hidden() || [TokenId::END, TokenId::INVALID].contains(&token) {
                return (token != TokenId::END).then(|| (token, self.scanner.span()));
            }
        }
    }
}

impl<'l, 's> Tokens<'l, 's> {
    pub fn new(lexer: &'l Lexer, source: &'s str) -> Self {
        let network = |(index, lexeme): (usize, &'l Lexeme)| {
            let program = lexeme.network.as_ref()?.program();
            Some((index, lexeme.regex().first(), program))
        };
        let networks = lexer.lexemes.iter().enumerate().filter_map(network).collect();
        let (matching, scanner) = (Matching::new(lexer, source), Scanner::new(source));
        Self { lexer, source, matching, networks, scanner, unsettled: usize::MAX }
    }

    pub fn in_mode(mut self, mode: usize) -> Self {
        self.scanner.set_mode(mode);
        self
    }

    /// Notes whether the match at `start`, which has just been tried, has seen the end.
    pub fn note_unsettled(&mut self, start: usize) {
        if std::mem::take(&mut self.matching.has_seen_end) || self.scanner.unsettled() < usize::MAX
        {
            self.unsettled = self.unsettled.min(start);
        }
    }

    /// All tokens, and where the modes change.
    pub fn with_mode_changes(&mut self) -> (Vec<(TokenId, Span)>, ModeChanges) {
        self.scanner.watch_modes();
        (self.by_ref().collect(), self.scanner.take_mode_changes())
    }

    /// The first token from this offset on, in the first mode.
    pub fn next_from(&mut self, offset: usize) -> Option<(TokenId, Span)> {
        self.scanner = scanner_at(self.source, offset);
        self.next()
    }

    /// Reads one match, and gives its token if it has one.
    fn next_match(&mut self) -> Option<TokenId> {
        let (lexer, mode) = (self.lexer, self.scanner.mode());
        let rest = self.source[self.scanner.span().end()..].bytes();
        self.scanner.pass(rest.take_while(|byte| lexer.white_space.contains(byte)).count());
        if self.scanner.begin().is_none() {
            let last = self.scanner.has_more().then(|| lexer.token_at_end(mode));
            return last.flatten().or(Some(TokenId::END));
        }
        let start = self.scanner.span().start();
        let found = self.longest(mode, start).or_else(|| {
            Some((lexer.empty_match(mode).filter(|_| self.scanner.eat_nothing())?, start))
        });
        let Some((winner, end)) = found else {
            return Some(match lexer.quotes.iter().any(|opener| self.scanner.eat(opener)) {
                true => TokenId::UNCLOSED,
                false => self.scanner.stray(TokenId::INVALID),
            });
        };
        let closed = self.matching.finish(winner, start, end);
        self.scanner.pass(closed.unwrap_or(end) - start);
        if closed.is_none() {
            return Some(TokenId::UNCLOSED);
        }
        let lexeme = &lexer.lexemes[winner];
        if let Some(cut) = &lexeme.cut {
            let kept = cut.kept(self.scanner.text());
            self.scanner.keep(|head| {
                head.pass(kept);
                true
            });
        }
        for switch in &lexeme.switches {
            match *switch {
                Switch::Set(mode) => self.scanner.set_mode(mode.index()),
                Switch::Push(mode) => self.scanner.push_mode(mode.index()),
                Switch::Pop => self.scanner.pop_mode(),
                Switch::Hide(hides) => self.scanner.set_hidden(hides),
            }
        }
        if lexeme.is_more {
            self.scanner.more();
        } else if lexeme.token.is_none() {
            self.scanner.join_more();
        }
        lexeme.token
    }

    /// The winner and the end of the longest match at `start` that is not empty.
    fn longest(&mut self, mode: usize, start: usize) -> Option<(usize, usize)> {
        let mut best = self.matching.winner(mode, start);
        let next = self.source[start..].chars().next()?;
        for (lexeme, first, program) in &self.networks {
            let mut scanner = scanner_at(self.source, start);
            let can_begin = self.lexer.lexemes[*lexeme].mode == mode && contains(first, next);
            let matches = can_begin && scanner.run_network(program);
            self.matching.has_seen_end |= scanner.unsettled() < usize::MAX;
            if matches {
                let end = scanner.span().end();
                if best.is_none_or(|(other, known)| (end, other) > (known, *lexeme)) {
                    best = Some((*lexeme, end));
                }
            }
        }
        // The end of the input counts as a character, but is no part of a token.
        best.map(|(winner, end)| (winner, end.min(self.source.len())))
    }
}

/// A new scanner begins after the byte order mark, if there is one.
fn scanner_at(source: &str, offset: usize) -> Scanner<'_> {
    let mut scanner = Scanner::new(source);
    scanner.pass(offset.saturating_sub(scanner.span().end()));
    scanner
}
