//! What directives do to a grammar whose rules and tokens are known.

use super::{Builder, undefined};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Fixity, PrecedenceLevel, RuleId, TokenId, TokenKind};
use crate::notation::load::Book;
use crate::notation::scan::is_word_char;
use crate::notation::syntax::{Directive, DirectiveKind, Item, key};
use crate::notation::{limits, near_miss};
use crate::source::Location;

/// The definition that a directive names.
pub fn named(book: &Book, item: &Item, diagnostics: &mut Vec<Diagnostic>) -> Option<usize> {
    let name = item.name()?;
    let found = book.find(name);
    if found.is_none() {
        let names = book.definitions.iter().map(|definition| definition.name.as_str());
        diagnostics.push(match near_miss(name, names) {
            Some(near) => undefined::misspelt(item.at, name, near),
            None => Diagnostic::error(format!("`{name}` is not defined"))
                .with_label(item.at, "no rule has this name"),
        });
    }
    found
}

impl Builder<'_> {
    pub(super) fn apply(&mut self, directive: &Directive) {
        match directive.kind {
            DirectiveKind::Skip if directive.says_none() => self.grammar.skips_white_space = false,
            DirectiveKind::Skip => directive.arguments.iter().for_each(|item| self.skip(item)),
            DirectiveKind::Soft => directive.arguments.iter().for_each(|item| self.soften(item)),
            DirectiveKind::IgnoreCase => self.ignore_case(directive),
            DirectiveKind::Precedence(fixity) => self.precedence(directive, fixity),
            DirectiveKind::Greedy | DirectiveKind::Backtrack | DirectiveKind::Recover => {
                let rules: Vec<_> =
                    directive.arguments.iter().filter_map(|item| self.named_rule(item)).collect();
                match directive.kind {
                    DirectiveKind::Greedy => self.grammar.greedy.extend(rules),
                    DirectiveKind::Backtrack => self.grammar.backtrack.extend(rules),
                    _ => self.grammar.recover.extend(rules),
                }
            }
            DirectiveKind::Start
            | DirectiveKind::Token
            | DirectiveKind::Include
            | DirectiveKind::Notation => {}
        }
    }

    fn no_effect(&mut self, at: Location, why: &str) {
        self.diagnostics.push(Diagnostic::warning("this has no effect").with_label(at, why));
    }

    fn skip(&mut self, item: &Item) {
        let pattern = self.patterns.of_items(std::slice::from_ref(item));
        let pattern = self.pattern(pattern, item.at);
        self.grammar.skips.extend(pattern);
    }

    fn named_rule(&mut self, item: &Item) -> Option<(RuleId, Location)> {
        let rule = self.rules[named(self.book, item, self.diagnostics)?];
        if rule.is_none() {
            self.no_effect(item.at, "this is a token, or a rule that nothing uses");
        }
        Some((rule?, item.at))
    }

    /// The token that a directive names, if some rule uses it.
    fn named_token(&mut self, item: &Item) -> Option<TokenId> {
        let found = match item.name().map(|name| (name, self.book.meaning(item))) {
            Some((name, Some(definition))) if self.rules[definition].is_some() => {
                let message = format!("`{name}` is a rule, but this directive takes tokens");
                self.diagnostics.push(
                    Diagnostic::error(message).with_label(item.at, "list its tokens instead"),
                );
                return None;
            }
            Some((name, _)) => self.named_tokens.get(&key(name)).or(self.literals.get(name)),
            None => self.book.spelling(item).and_then(|text| self.literals.get(text)),
        };
        let found = found.copied();
        if found.is_none() {
            self.no_effect(item.at, "no rule uses this token");
        }
        found
    }

    fn soften(&mut self, item: &Item) {
        let Some(token) = self.named_token(item) else { return };
        match &mut self.grammar.tokens[token].kind {
            TokenKind::Literal(literal) => literal.soft = Some(item.at),
            _ => self.no_effect(item.at, "only a keyword can be soft"),
        }
    }

    fn ignore_case(&mut self, directive: &Directive) {
        let ignore = |kind: &mut TokenKind| match kind {
            TokenKind::Literal(literal)
                if literal.text.contains(|c: char| {
                    is_word_char(c) && (c.is_lowercase() || c.is_uppercase())
                }) =>
            {
                literal.ignore_case = true;
                true
            }
            _ => false,
        };
        if directive.arguments.is_empty() {
            let changed = self.grammar.tokens.iter_mut().map(|token| ignore(&mut token.kind));
            if changed.filter(|&changed| changed).count() == 0 {
                self.no_effect(directive.at, "the grammar has no keywords");
            }
        }
        for item in &directive.arguments {
            if self
                .named_token(item)
                .is_some_and(|token| !ignore(&mut self.grammar.tokens[token].kind))
            {
                self.no_effect(item.at, "this is no keyword; for a pattern, write `/…/i`");
            }
        }
    }

    fn precedence(&mut self, directive: &Directive, fixity: Fixity) {
        if self.grammar.precedence.len() == limits::PRECEDENCE_LEVELS {
            let message = format!(
                "a grammar may have at most {} levels of precedence",
                limits::PRECEDENCE_LEVELS
            );
            return self
                .diagnostics
                .push(Diagnostic::error(message).with_label(directive.at, "one too many"));
        }
        let position =
            |fixity| [Fixity::Prefix, Fixity::Postfix].iter().position(|&one| one == fixity);
        let mut operators: Vec<(TokenId, Location)> = Vec::new();
        for item in &directive.arguments {
            let Some(token) = self.named_token(item) else { continue };
            let rivals = self
                .grammar
                .precedence
                .iter()
                .filter(|level| position(level.fixity) == position(fixity));
            match rivals
                .flat_map(|level| &level.operators)
                .chain(&operators)
                .find(|(one, _)| *one == token)
            {
                Some(&(_, first)) => self.diagnostics.push(
                    Diagnostic::error(format!(
                        "{} has a precedence already",
                        self.grammar.tokens[token].name
                    ))
                    .with_label(item.at, "given again here")
                    .with_label(first, "first given here")
                    .with_help("use `%prefix` or `%postfix` for its unary form"),
                ),
                None => operators.push((token, item.at)),
            }
        }
        if !operators.is_empty() {
            self.grammar.precedence.push(PrecedenceLevel { fixity, operators });
        }
    }
}
