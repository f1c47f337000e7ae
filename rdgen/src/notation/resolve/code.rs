//! Embedded code that has a hook, as conditions and actions.

use std::borrow::Cow;
use std::collections::HashMap;

use super::Builder;
use super::semantics::place_in;
use crate::diagnostic::Diagnostic;
use crate::grammar::regex::LexerHook;
use crate::grammar::{Alternative, HookKind, TermKind, before_left_recursion};
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::{Choice, Definition, Item, ItemKind, SemanticItem};
use crate::source::Location;

/// The items of `choice`, with those for its code among them.
pub fn items<'c>(table: &SymbolTable, choice: &'c Choice) -> Cow<'c, [Item]> {
    let mut items = Cow::Borrowed(&choice.items[..]);
    for code in &choice.code {
        let Some(hooked) = table.hooked.get(&code.at) else { continue };
        let place = items.iter().take_while(|item| item.at.start < code.at.start).count();
        items
            .to_mut()
            .insert(place, Item::new(ItemKind::Semantic(Box::new(hooked.clone())), code.at));
    }
    items
}

impl Builder<'_> {
    /// Lists the hooks of the lexer rules, and gives the use at each place.
    pub(super) fn lexer_hooks(&mut self) -> HashMap<Location, LexerHook> {
        let (table, mut uses) = (self.table, HashMap::new());
        let of_rule = |rule: &Definition| {
            let items = rule.all_choices().flat_map(|choice| items(table, choice).into_owned());
            let mut found = Vec::from_iter(items.filter_map(|item| match item.kind {
                ItemKind::Semantic(semantic) => Some((item.at, *semantic)),
                _ => None,
            }));
            found.retain(|_| !self.external_lexer);
            found
        };
        let all =
            Vec::from_iter(table.listed().flat_map(|(at, _)| of_rule(&table.definitions[at])));
        for (at, semantic) in all {
            let (call, kind, holds) = match &semantic {
                SemanticItem::If { call, is_negated, .. } => {
                    (call, HookKind::LexerCondition, Some(!is_negated))
                }
                SemanticItem::Do(call) => (call, HookKind::LexerAction, None),
                SemanticItem::Same { .. } => continue,
            };
            let call = self.hook_call(call, kind, at);
            let call = place_in(&mut self.grammar.semantics.lexer_calls, call);
            let hook =
                holds.map_or(LexerHook::Act(call), |holds| LexerHook::Require { call, holds });
            uses.insert(at, hook);
        }
        uses
    }

    /// No parser can call a hook before left recursion. ANTLR refuses such a grammar, but rdgen takes
    /// it without hooks, and so must with them.
    pub(super) fn clear_way_for_left_recursion(&mut self) {
        let hooked = &self.table.hooked;
        if hooked.is_empty() {
            return;
        }
        let warning = |at: Location, instead: &str| {
            Diagnostic::warning("a hook cannot be called before left recursion")
                .with_label(at, instead)
        };
        for (rule, own) in self.grammar.rule_ids().zip(&mut self.grammar.rules) {
            for Alternative { terms, .. } in &mut own.alternatives {
                let leading = terms
                    .iter()
                    .take_while(|it| hooked.contains_key(&it.at) && it.semantic().is_some())
                    .count();
                if terms
                    .get(leading)
                    .is_some_and(|it| matches!(it.kind, TermKind::Rule(used) if used == rule))
                {
                    let moved = terms[..leading].iter();
                    self.diagnostics.extend(
                        moved.map(|it| warning(it.at, "it is called after the left operand")),
                    );
                    terms[..=leading].rotate_right(1);
                }
            }
        }
        loop {
            let mut places = before_left_recursion(&self.grammar).into_iter().map(|(_, at)| at);
            let Some(at) = places.find(|at| hooked.contains_key(at)) else { return };
            self.grammar.rules.iter_mut().for_each(|rule| remove(&mut rule.alternatives, at));
            self.diagnostics.push(warning(at, "the rule goes on without it"));
        }
    }
}

/// Removes the condition or the action that stands `at` that place.
fn remove(alternatives: &mut [Alternative], at: Location) {
    for Alternative { terms, .. } in alternatives {
        terms.retain(|term| term.at != at || term.semantic().is_none());
        for term in terms {
            if let TermKind::Group(_, inner) = &mut term.kind {
                remove(inner, at);
            }
        }
    }
}
