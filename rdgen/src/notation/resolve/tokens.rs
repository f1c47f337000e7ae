//! The tokens that rules use.

use super::levels::Level;
use super::{Builder, runaway};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Lexing, Literal, Pattern, PatternKind, TokenDef, TokenId, TokenKind};
use crate::notation::guess;
use crate::notation::syntax::{Choice, Definition, Item, ItemKind, between, key};
use crate::source::Location;

type Built = Result<Pattern, Box<Diagnostic>>;

/// Over characters, a pattern shorter than this is called by its text.
const SELF_NAMING: usize = 40;

impl Builder<'_> {
    pub(super) fn has_lexer(&self) -> bool {
        self.grammar.lexical.lexing != Lexing::Characters
    }

    pub(super) fn add_token(&mut self, token: TokenDef) -> TokenId {
        self.grammar.tokens.push(token);
        TokenId::new(self.grammar.tokens.len() - 1)
    }

    pub(super) fn literal(&mut self, text: &str, at: Location) -> TokenId {
        if let Some(&known) = self.literals.get(text) {
            return known;
        }
        let token =
            self.add_literal(Literal { text: text.into(), ignore_case: false, soft: None }, at);
        self.literals.insert(text.to_owned(), token);
        token
    }

    pub(super) fn any_case_literal(&mut self, text: &str, at: Location) -> TokenId {
        if let Some(&known) = self.any_case_literals.get(&text.to_ascii_lowercase()) {
            return known;
        }
        let token =
            self.add_literal(Literal { text: text.into(), ignore_case: true, soft: None }, at);
        self.any_case_literals.insert(text.to_ascii_lowercase(), token);
        token
    }

    fn add_literal(&mut self, literal: Literal, at: Location) -> TokenId {
        let (name, kind) = (format!("{:?}", literal.text), TokenKind::Literal(literal));
        self.add_token(TokenDef { name, doc: Vec::new(), kind, at })
    }

    pub(super) fn named(
        &mut self,
        name: &str,
        doc: &[String],
        at: Location,
        kind: impl FnOnce(&mut Self) -> TokenKind,
    ) -> TokenId {
        if let Some(&known) = self.named_tokens.get(&key(name)) {
            return known;
        }
        let kind = kind(self);
        let token = self.add_token(TokenDef { name: key(name), doc: doc.to_vec(), kind, at });
        self.named_tokens.insert(key(name), token);
        token
    }

    pub(super) fn defined_token(&mut self, at: usize) -> TokenId {
        let definition = &self.table.definitions[at];
        if let Some(literal) = self.declared_literal(definition) {
            return literal;
        }
        self.named(&definition.name, &definition.doc, definition.at, |builder| {
            let mut built = builder.patterns.of_definition(at);
            if let Ok(pattern) = &mut built
                && builder.levels.level[at] == Level::InferredToken
                && let Some(rest) = builder.patterns.without_empty(pattern, at)
            {
                *pattern = rest;
                builder.optional_tokens.insert(at);
                builder
                    .diagnostics
                    .push(guess::OPTIONAL_TOKEN.about(&definition.name, definition.at));
            }
            let is_regex = |item: &Item| matches!(item.kind, ItemKind::Regex(_));
            let mixes =
                |choice: &Choice| choice.items.len() > 1 && choice.items.iter().any(is_regex);
            if definition.choices.iter().any(mixes) {
                builder
                    .diagnostics
                    .push(guess::WHOLE_RULE_TOKEN.about(&definition.name, definition.at));
            }
            if let Ok(Pattern { kind: PatternKind::Regular(pattern), .. }) = &built
                && builder.has_lexer()
                && !definition.items().all(is_regex)
            {
                builder.diagnostics.extend(runaway::warning(builder.table, definition, pattern));
            }
            builder.token_kind(built, definition.at)
        })
    }

    /// A pattern in the middle of a rule that is no token.
    pub(super) fn inline_token(&mut self, items: &[Item], owner: &Definition) -> TokenId {
        if self.grammar.tokens.len() > TokenId::LIMIT {
            return TokenId::INVALID;
        }
        let at = between(items[0].at, items[items.len() - 1].at);
        let built = self.patterns.of_items(items);
        let text = built.as_ref().map_or(String::new(), |pattern| pattern.text.clone());
        if let Some(&known) = self.named_tokens.get(&text) {
            return known;
        }
        let name = match !self.has_lexer() && (1..SELF_NAMING).contains(&text.len()) {
            true => text.clone(),
            false => self.fresh_name(&owner.name),
        };
        if self.has_lexer() {
            self.diagnostics.push(guess::INLINE_TOKEN.about(&name, at));
        }
        let kind = self.token_kind(built, at);
        let token = self.add_token(TokenDef { name: name.clone(), doc: Vec::new(), kind, at });
        self.named_tokens.insert(name, token);
        if !text.is_empty() {
            self.named_tokens.insert(text, token);
        }
        token
    }

    pub(super) fn fresh_name(&self, rule: &str) -> String {
        let stem = format!("{}_token", key(rule).replace('\'', ""));
        let numbered = (2..TokenId::LIMIT).map(|number| format!("{stem}{number}"));
        let is_free = |name: &String| {
            self.table.find(name).is_none() && !self.named_tokens.contains_key(name)
        };
        std::iter::once(stem.clone()).chain(numbered).find(is_free).unwrap_or_default()
    }

    fn token_kind(&mut self, built: Built, at: Location) -> TokenKind {
        if self.external_lexer && built.is_err() {
            return TokenKind::Undefined;
        }
        self.pattern(built, at).map_or(TokenKind::Undefined, TokenKind::Pattern)
    }

    pub(super) fn pattern(&mut self, built: Built, at: Location) -> Option<Pattern> {
        let pattern = built.map_err(|error| self.diagnostics.push(*error)).ok()?;
        if pattern.at_end.is_some() && !self.has_lexer() {
            let error = Diagnostic::error("over characters, `EOF` cannot be part of a token");
            self.diagnostics.push(error.with_label(at, "").with_help("make this an ordinary rule"));
        }
        Some(Pattern { at, ..pattern })
    }
}
