//! What directives do to a grammar whose rules and tokens are known.

use std::collections::{BTreeMap, HashSet};

use super::{Builder, missing};
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Grammar, Greedy, Pattern, Preference, Repetition, RuleId, Symbol, TermKind, TokenId, TokenKind,
};
use crate::near::near_miss;
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::{Directive, DirectiveKind, Item, ItemKind, is_word_char, key};
use crate::source::Location;

/// The definition that a directive names.
pub fn named(table: &SymbolTable, item: &Item, diagnostics: &mut Vec<Diagnostic>) -> Option<usize> {
    let name = item.name()?;
    let found = table.find(name);
    if found.is_none() {
        let names = table.definitions.iter().map(|definition| definition.name.as_str());
        diagnostics.push(match near_miss(name, names) {
            Some(near) => missing::misspelt(table, item.at, name, near),
            None => missing::not_defined(name, item.at),
        });
    }
    found
}

impl Builder<'_> {
    /// Adds the rules that `directive` names to one of the grammar's lists.
    fn add_rules(
        &mut self,
        directive: &Directive,
        list: fn(&mut Grammar) -> &mut Vec<(RuleId, Location)>,
    ) {
        let rules: Vec<_> =
            directive.arguments.iter().filter_map(|item| self.named_rule(item)).collect();
        list(&mut self.grammar).extend(rules);
    }

    pub(super) fn apply(&mut self, directive: &Directive) {
        match directive.kind {
            DirectiveKind::Skip if directive.says_none() => {
                self.grammar.lexical.skips_white_space = false
            }
            DirectiveKind::Skip => directive.arguments.iter().for_each(|item| self.skip(item)),
            DirectiveKind::Soft => directive.arguments.iter().for_each(|item| self.soften(item)),
            DirectiveKind::IgnoreCase if self.table.lists_tokens() => {
                for item in &directive.arguments {
                    self.no_effect(item.at, "define its lexer rule again instead");
                }
            }
            DirectiveKind::IgnoreCase => self.ignore_case(directive),
            DirectiveKind::Prefer => {
                self.grammar.prefer = match self.table.setting(directive.kind) {
                    Some("first") => Preference::First,
                    _ => Preference::Longest,
                }
            }
            DirectiveKind::LineEnd | DirectiveKind::Omit => self.imply(directive),
            DirectiveKind::Brackets => self.brackets(directive),
            DirectiveKind::Mode => self.start_in_mode(directive),
            DirectiveKind::Greedy => self.greedy(directive),
            DirectiveKind::Tight => self.add_rules(directive, |it| &mut it.lexical.tight),
            DirectiveKind::Backtrack => self.add_rules(directive, |it| &mut it.backtrack),
            DirectiveKind::Recover => self.add_rules(directive, |it| &mut it.recover),
            DirectiveKind::Start
            | DirectiveKind::Describe
            | DirectiveKind::Hook
            | DirectiveKind::Tree
            | DirectiveKind::Inline
            | DirectiveKind::Rename
            | DirectiveKind::Lexer
            | DirectiveKind::In
            | DirectiveKind::Indent
            | DirectiveKind::External
            | DirectiveKind::Precedence(_)
            | DirectiveKind::Token
            | DirectiveKind::Include
            | DirectiveKind::Import
            | DirectiveKind::Notation => {}
        }
    }

    /// An including file overrules what it includes.
    pub(super) fn describe(&mut self) {
        let (table, mut known) = (self.table, BTreeMap::<Symbol, Location>::new());
        for directive in table.directives(DirectiveKind::Describe) {
            let [subject, Item { kind: ItemKind::Literal(words), .. }] = &directive.arguments[..]
            else {
                continue;
            };
            if table.meaning(subject).is_none() && self.describe_hook(subject, words) {
                continue;
            }
            let Some(symbol) = self.described(subject) else { continue };
            let overrules =
                |one: Location, other: Location| table.includers(other.file).contains(&one.file);
            match known.get(&symbol) {
                Some(&first) if overrules(first, subject.at) => {}
                Some(&first) if !overrules(subject.at, first) => self.diagnostics.push(
                    Diagnostic::error("this has a description already")
                        .with_label(subject.at, "described again here")
                        .with_label(first, "first described here"),
                ),
                _ => {
                    known.insert(symbol, subject.at);
                    self.grammar.descriptions.insert(symbol, words.clone());
                }
            }
        }
    }

    fn described(&mut self, item: &Item) -> Option<Symbol> {
        let found = self.find_rule(item).map(Symbol::Rule);
        let found = found.or_else(|| self.find_token(item).map(Symbol::Token));
        if found.is_none() && item.name().is_none() {
            let error = Diagnostic::error("the grammar has no such token");
            self.diagnostics.push(error.with_label(item.at, "no rule uses this"));
        } else if found.is_none() && named(self.table, item, self.diagnostics).is_some() {
            self.no_effect(item.at, "no rule uses this, or only tokens do");
        }
        found
    }

    /// `%greedy a "x" b`: tokens limit the rule before them.
    fn greedy(&mut self, directive: &Directive) {
        let is_token = |item: &Item| item.name().is_none() || self.find_token(item).is_some();
        let runs: Vec<&[Item]> = directive.arguments.chunk_by(|_, next| is_token(next)).collect();
        for run in runs {
            let Some((rule, at)) = self.named_rule(&run[0]) else { continue };
            let tokens = self.named_tokens(&run[1..]);
            if run.len() == 1 || !tokens.is_empty() {
                self.grammar.greedy.push(Greedy { rule, tokens, at });
            }
        }
    }

    fn no_effect(&mut self, at: Location, why: &str) {
        self.diagnostics.push(Diagnostic::warning("this has no effect").with_label(at, why));
    }

    fn skip(&mut self, item: &Item) {
        let pattern = self.patterns.of_items(std::slice::from_ref(item));
        let pattern = self.pattern(pattern, item.at);
        let skipped_rule = item.name().map(str::to_owned);
        self.skips.extend(pattern.map(|pattern| Pattern { skipped_rule, ..pattern }));
    }

    pub(super) fn named_rule(&mut self, item: &Item) -> Option<(RuleId, Location)> {
        let rule = self.rules[named(self.table, item, self.diagnostics)?];
        if rule.is_none() {
            self.no_effect(item.at, "this is a token, or a rule that nothing uses");
        }
        Some((rule?, item.at))
    }

    fn find_rule(&self, item: &Item) -> Option<RuleId> {
        self.rules[self.table.meaning(item)?]
    }

    pub(super) fn find_token(&self, item: &Item) -> Option<TokenId> {
        let found = match item.name() {
            Some(_) if self.find_rule(item).is_some() => None,
            Some(name) => self.named_tokens.get(&key(name)).or(self.literals.get(name)),
            None => self.table.spelling(item).and_then(|text| {
                let any_case = self.any_case_literals.get(&text.to_ascii_lowercase());
                let alias = || self.named_tokens.get(&key(&self.aliases().get(text)?.name));
                self.literals.get(text).or(any_case).or_else(alias)
            }),
        };
        found.copied()
    }

    /// The tokens of a list, in which a rule that only chooses among tokens stands for them all.
    pub(super) fn named_tokens(&mut self, items: &[Item]) -> Vec<TokenId> {
        let mut tokens = Vec::new();
        for item in items {
            match self.find_rule(item).and_then(|rule| self.choice_of_tokens(rule)) {
                Some(choice) => tokens.extend(choice),
                None => tokens.extend(self.named_token(item)),
            }
        }
        tokens
    }

    fn choice_of_tokens(&self, rule: RuleId) -> Option<Vec<TokenId>> {
        let (mut tokens, mut seen) = (Vec::new(), HashSet::from([rule]));
        let mut pending = Vec::from_iter(&self.grammar.rules[rule].alternatives);
        while let Some(alternative) = pending.pop() {
            let [only] = &alternative.terms[..] else { return None };
            match &only.kind {
                TermKind::Token(token) => tokens.push(*token),
                TermKind::Rule(used) => {
                    if seen.insert(*used) {
                        pending.extend(&self.grammar.rules.get(used.index())?.alternatives);
                    }
                }
                TermKind::Group(Repetition::Once, inner) => pending.extend(inner),
                _ => return None,
            }
        }
        Some(tokens)
    }

    /// The token that a directive names, if some rule uses it.
    pub(super) fn named_token(&mut self, item: &Item) -> Option<TokenId> {
        if let Some(name) = item.name().filter(|_| self.find_rule(item).is_some()) {
            let message = format!("`{name}` is a rule, but this directive takes tokens");
            let error = Diagnostic::error(message).with_label(item.at, "list its tokens instead");
            self.diagnostics.push(error);
            return None;
        }
        let found = self.find_token(item);
        if found.is_none() {
            self.no_effect(item.at, "no rule uses this token");
        }
        found
    }

    fn soften(&mut self, item: &Item) {
        // A standard lists its unreserved words in a rule, whether or not other rules use them.
        let table = self.table;
        if let Some(list) = table.meaning(item).filter(|&at| !self.levels.is_token(at)) {
            for word in
                table.definitions[list].items().filter(|&word| table.meaning(word).is_none())
            {
                let token = self.find_token(word).map(|token| &mut self.grammar.tokens[token].kind);
                if let Some(TokenKind::Literal(literal)) = token {
                    literal.soft = Some(item.at);
                }
            }
            return;
        }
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
}
