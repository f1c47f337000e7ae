//! Cuts a source into tokens, by the same rules that the emitter prints.

use std::ops::Range;

use rdgen_runtime::{Lexeme, Patterns, Scanner, Span, TokenRules};

use super::{Interpreter, Kind, kinds};
use crate::analysis::Analysis;
use crate::context::losses::FinishedParser;
use crate::context::{Contested, Role};
use crate::grammar::{Implied, RuleId, TokenId, TokenSet};
use crate::lexer::comments::line_comment_opener;
use crate::lexer::{Lexer, Tokens};

/// Automata do the work of scans.
const NO_SCAN: fn(&mut Scanner<'_>) -> bool = |_| false;

pub(super) struct Automata<'l, 's> {
    /// For each of the runtime's lexemes, its index among the lexer's.
    listed: Vec<usize>,
    tokens: Tokens<'l, 's>,
    /// All tokens, where they can only be read in order.
    by_modes: Option<Vec<(TokenId, Span)>>,
    mode_changes: Vec<(u32, u64)>,
    lexer: &'l Lexer,
    source: &'s str,
}

impl Patterns<Kind> for Automata<'_, '_> {
    fn next_token(&mut self, from: usize) -> (Kind, Span) {
        let next = match &self.by_modes {
            Some(all) => all.get(all.partition_point(|(_, span)| span.end() <= from)).copied(),
            None => self.tokens.next_from(from),
        };
        let (token, span) = next.unwrap_or((TokenId::END, Span::empty(self.source.len())));
        (Kind(token), span)
    }

    fn scan(
        &mut self,
        lexeme: usize,
        _: fn(&mut Scanner<'_>) -> bool,
        read: Range<usize>,
    ) -> Option<usize> {
        let end = match read.is_empty() {
            true => self.tokens.matching.match_of(self.listed[lexeme], read.start),
            false => self.tokens.matching.finish(self.listed[lexeme], read.start, read.end),
        };
        self.tokens.note_unsettled(read.start);
        end
    }

    fn stand_in(&mut self, Kind(token): Kind, from: usize) -> Option<usize> {
        self.lexer.stand_in(token)?.match_length(token, &self.source[from..])
    }

    fn unsettled(&self) -> usize {
        self.tokens.unsettled
    }

    fn take_mode_changes(&mut self) -> Vec<(u32, u64)> {
        std::mem::take(&mut self.mode_changes)
    }
}

impl Interpreter<'_> {
    /// The tokens of `source` as a sentence of `start`, without an end marker.
    pub fn tokenize(&self, start: RuleId, source: &str) -> Vec<(TokenId, Span)> {
        let Analysis { grammar, lexer, context, .. } = self.analysis;
        if !context.has_rules(grammar) {
            return lexer.tokenize_in(grammar.lexical.mode_of(start).index(), source);
        }
        let tokens = self.with_rules(start, source, |rules, automata| {
            rules.tokenize(source, automata, &self.cache, start.index() as u32)
        });
        tokens.into_iter().map(|(kind, span)| (kind.0, span)).collect()
    }

    /// Calls `run` with all that the runtime's tokenizer needs.
    pub(super) fn with_rules<T>(
        &self,
        start: RuleId,
        source: &str,
        run: impl FnOnce(TokenRules<'_, Kind>, Automata<'_, '_>) -> T,
    ) -> T {
        let Analysis { grammar, lexer, context, plan, .. } = self.analysis;
        let listed = context.listed(lexer);
        let firsts: Vec<(usize, String)> =
            listed.iter().map(|&it| (it, lexer.lexemes[it].beginning())).collect();
        let mut lexemes = Vec::from_iter(firsts.iter().map(|(it, first)| self.lexeme(*it, first)));
        lexemes.push(Lexeme::white_space(&context.roles.white_space));

        let openers = kinds(&context.openers);
        let externals = Vec::from_iter(context.externals.tokens.iter().copied().map(Kind));
        let before_externals = kinds(&context.externals.before);
        let contested = match &context.contested {
            Contested::Everywhere => None,
            Contested::Tokens(tokens) => Some(kinds(tokens)),
        };
        let mut tokens = Tokens::new(lexer, source).in_mode(grammar.lexical.mode_of(start).index());
        let (by_modes, mode_changes) =
            lexer.has_modes().then(|| tokens.with_mode_changes()).unzip();
        let mode_changes = mode_changes.unwrap_or_default();
        let automata = Automata { listed, tokens, by_modes, mode_changes, lexer, source };
        self.with_line_rules(|rules| {
            let mut rules = rules.lexemes(&lexemes).external(&externals, &before_externals);
            if context.needs_network(grammar) {
                rules = rules.network(plan.any_network(), &openers);
            }
            rules =
                contested.as_ref().map_or(rules.contested_everywhere(), |it| rules.contested(it));
            run(rules, automata)
        })
    }

    /// Calls `run` with what the grammar says of line ends and of tight places.
    pub(super) fn with_line_rules<T>(&self, run: impl FnOnce(TokenRules<'_, Kind>) -> T) -> T {
        let pairs = |pairs: &[(TokenId, TokenId)]| -> Vec<(Kind, Kind)> {
            pairs.iter().map(|&(one, other)| (Kind(one), Kind(other))).collect()
        };
        let implied =
            |it: &Implied| (Kind(it.token), kinds(&it.neighbours.iter().copied().collect()));
        let lines = &self.analysis.grammar.lexical.lines;
        let (line_end, omit) =
            (lines.line_end.as_ref().map(implied), lines.omit.as_ref().map(implied));
        let (tight, brackets) = (pairs(&self.analysis.context.tight), pairs(&lines.brackets));

        let mut rules = TokenRules::new(Kind(TokenId::INVALID), Kind(TokenId::UNCLOSED));
        rules = rules.tight(&tight).brackets(&brackets);
        rules = line_end.iter().fold(rules, |rules, (kind, after)| rules.line_end(*kind, after));
        rules = omit.iter().fold(rules, |rules, (kind, before)| rules.omit(*kind, before));
        rules = lines.lone_return.iter().fold(rules, |rules, _| rules.lone_return());
        if let Some([newline, indent, dedent]) = lines.layout() {
            rules = rules.indent(Kind(newline), Kind(indent), Kind(dedent));
        }
        run(rules)
    }

    fn lexeme<'f>(&self, index: usize, first: &'f str) -> Lexeme<'f, Kind> {
        let own = &self.analysis.lexer.lexemes[index];
        let mut lexeme = match own.token {
            Some(token) if own.text().is_some() => Lexeme::literal(Kind(token), first),
            Some(token) => Lexeme::pattern(Kind(token), first, NO_SCAN),
            None => Lexeme::skip(first, NO_SCAN),
        };
        if own.is_until() {
            lexeme = lexeme.until(NO_SCAN);
        }
        let has = |tokens: &TokenSet| own.token.is_some_and(|token| tokens.contains(token));
        let roles = &self.analysis.context.roles;
        if has(&roles.splitting_words) {
            lexeme = lexeme.splitting_words();
        }
        if has(&roles.comments.tokens) {
            lexeme = lexeme.special_comment();
        }
        if has(&roles.comments.beginning_lines) {
            lexeme = lexeme.beginning_lines();
        }
        lexeme = line_comment_opener(own).iter().fold(lexeme, |it, opener| it.opened_by(opener));
        match roles.of_lexeme[index] {
            Role::Plain => lexeme,
            Role::Keyword => lexeme.reserved(),
            Role::Name => lexeme.name(),
            Role::EndsWithLine => lexeme.ending_with_line(),
            Role::JoinsLines => lexeme.joining_lines(),
        }
    }
}

impl FinishedParser for Interpreter<'_> {
    fn tokenize(&self, start: RuleId, source: &str) -> Vec<(TokenId, Span)> {
        self.tokenize(start, source)
    }

    fn accepts(&self, start: RuleId, source: &str) -> bool {
        self.may_accept(start, source)
    }
}
