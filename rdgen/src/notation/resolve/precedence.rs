//! Levels of precedence, and the alternatives that `%prec` puts on one.

use super::Builder;
use crate::diagnostic::Diagnostic;
use crate::grammar::{BottomUp, Fixity, PrecedenceLevel, TokenId};
use crate::notation::limits;
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::{
    CANONICAL, Choice, Directive, DirectiveKind, GENERAL, Item, ItemKind, SHIFT, key,
};
use crate::source::Location;

/// What a level line and a `%prec` must agree in.
fn word(item: &Item) -> Option<String> {
    match &item.kind {
        ItemKind::Name(name) => Some(key(&name.text)),
        ItemKind::Literal(text) => Some(text.clone()),
        _ => None,
    }
}

fn lines(table: &SymbolTable) -> impl Iterator<Item = (Fixity, &Directive)> {
    table.directives.iter().filter_map(|directive| match directive.kind {
        DirectiveKind::Precedence(fixity) => Some((fixity, directive)),
        _ => None,
    })
}

/// What `%prefer shift` says, if it counts.
pub fn bottom_up(table: &SymbolTable) -> Option<BottomUp> {
    let says = |word: &str| table.settings(DirectiveKind::Prefer).any(|own| own == word);
    let choices = table.definitions.iter().flat_map(|definition| &definition.choices);
    let marked = choices.filter(|choice| !choice.markers.is_empty());
    says(SHIFT).then(|| BottomUp {
        is_general: says(GENERAL),
        is_canonical: says(CANONICAL),
        markers: marked.map(|choice| (choice.at, choice.markers.clone())).collect(),
        ..BottomUp::default()
    })
}

impl Builder<'_> {
    /// The level line that the `%prec` of `choice` names, counted among all level lines.
    pub(super) fn level_line(&mut self, choice: &Choice) -> Option<usize> {
        let item = choice.precedence.as_deref()?;
        let name = word(item)?;
        let lists = |line: &Directive| line.arguments.iter().any(|it| word(it) == word(item));
        // A token may have a `%prefix` level and another.
        let is_prefix = choice.items.first().is_some_and(|first| {
            self.table.meaning(first).is_none_or(|used| self.levels.is_token(used))
        });
        let found = lines(self.table).enumerate().filter(|(_, (_, line))| lists(line));
        let found = found.min_by_key(|(_, (fixity, _))| (*fixity == Fixity::Prefix) != is_prefix);
        let Some((line, _)) = found else {
            if let Some(bottom_up) = &mut self.grammar.bottom_up {
                bottom_up.without_level.push(choice.at);
                return None;
            }
            self.diagnostics.push(
                Diagnostic::error(format!("`{name}` has no level"))
                    .with_label(item.at, "no level line lists this")
                    .with_help("list it after `%left`, `%right`, `%nonassoc` or `%prefix`"),
            );
            return None;
        };
        self.level_names.insert(name);
        Some(line)
    }

    /// Leaves out the lines that have no effect, and renumbers what `%prec` names accordingly.
    pub(super) fn precedence_levels(&mut self) {
        let mut numbers = Vec::new();
        for (fixity, line) in lines(self.table) {
            numbers.push(self.grammar.precedence.len());
            self.level(line, fixity);
        }
        for rule in &mut self.grammar.rules {
            let mut pending: Vec<_> = rule.alternatives.iter_mut().collect();
            while let Some(alternative) = pending.pop() {
                alternative.precedence = alternative.precedence.map(|line| numbers[line]);
                for term in &mut alternative.terms {
                    if let crate::grammar::TermKind::Group(_, inner) = &mut term.kind {
                        pending.extend(inner);
                    }
                }
            }
        }
    }

    fn level(&mut self, directive: &Directive, fixity: Fixity) {
        if self.grammar.precedence.len() == limits::PRECEDENCE_LEVELS {
            let message = format!(
                "a grammar may have at most {} levels of precedence",
                limits::PRECEDENCE_LEVELS
            );
            let error = Diagnostic::error(message).with_label(directive.at, "one too many");
            return self.diagnostics.push(error);
        }
        let mut level = PrecedenceLevel { fixity, operators: Vec::new(), names: Vec::new() };
        let position =
            |fixity| [Fixity::Prefix, Fixity::Postfix].iter().position(|&one| one == fixity);
        for item in &directive.arguments {
            let name = word(item).filter(|name| self.level_names.contains(name));
            if let Some(name) = name.filter(|_| self.find_token(item).is_none()) {
                let name = if item.name().is_some() { name } else { format!("{name:?}") };
                let all = self.grammar.precedence.iter().chain([&level]);
                let earlier = all.flat_map(|level| &level.names).find(|(one, _)| *one == name);
                match earlier {
                    Some(&(_, first)) => self.diagnostics.push(twice(&name, item.at, first)),
                    None => level.names.push((name, item.at)),
                }
                continue;
            }
            // For yacc, such a line also declares tokens, and none of them need be used.
            let token = match item.kind {
                _ if self.grammar.bottom_up.is_none() => self.named_token(item),
                ItemKind::End => Some(TokenId::END),
                _ => self.find_token(item),
            };
            let Some(token) = token else { continue };
            let all = self.grammar.precedence.iter().chain([&level]);
            let rivals = all.filter(|level| position(level.fixity) == position(fixity));
            let earlier = rivals.flat_map(|level| &level.operators).find(|(one, _)| *one == token);
            match earlier {
                Some(&(_, first)) => self.diagnostics.push(
                    twice(&self.grammar.tokens[token].name, item.at, first)
                        .with_help("use `%prefix` or `%postfix` for its unary form"),
                ),
                None => level.operators.push((token, item.at)),
            }
        }
        if !level.operators.is_empty() || !level.names.is_empty() {
            self.grammar.precedence.push(level);
        }
    }
}

fn twice(name: &str, at: Location, first: Location) -> Diagnostic {
    Diagnostic::error(format!("{name} has a precedence already"))
        .with_label(at, "given again here")
        .with_label(first, "first given here")
}
