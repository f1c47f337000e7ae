//! Takes the alternatives that end in `%error` out of a grammar, and all that only they use.

use std::collections::HashSet;

use crate::grammar::{Repetition, RuleId};
use crate::graph::reachable;
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::{Choice, Definition, Directive, DirectiveKind, Item, ItemKind};
use crate::source::Location;

/// Each `%error` with its message, in the order of the text.
pub fn written(table: &SymbolTable) -> Vec<(Location, String)> {
    let choices = table.definitions.iter().flat_map(Definition::all_choices);
    let mut all = Vec::from_iter(choices.filter_map(|choice| choice.mistake.as_deref().cloned()));
    all.sort();
    all.dedup();
    all
}

/// The table as if the author had never written the mistakes. `starts` are names.
pub fn without(table: &SymbolTable, starts: &[&str]) -> SymbolTable {
    let mut remover = Remover { table, is_gone: vec![false; table.definitions.len()] };
    // A rule is gone if it has nothing but mistakes, and so is whatever needs it.
    let mut definitions = table.definitions.clone();
    while let Some(at) = remover.prune(&mut definitions) {
        remover.is_gone[at] = true;
    }
    let uses = |definitions: &[Definition]| -> Vec<Vec<RuleId>> {
        let used = |one: &Definition| {
            one.items().filter_map(|it| table.meaning(it)).map(RuleId::new).collect()
        };
        definitions.iter().map(used).collect()
    };
    let (before, after) = (uses(&table.definitions), uses(&definitions));
    let lost =
        before.iter().zip(&after).flat_map(|(old, new)| old.iter().filter(|it| !new.contains(it)));
    let serves_mistakes = reachable(&before, &Vec::from_iter(lost.copied()));
    let named = table.directives.iter().filter(|it| !is_remark(it)).flat_map(|it| &it.arguments);
    let named = named.flat_map(Item::descendants).filter_map(|item| table.meaning(item));
    let others = (0..definitions.len())
        .filter(|&at| !serves_mistakes[at] || definitions[at].listing.is_some());
    let roots = starts.iter().filter_map(|name| table.find(name)).chain(named).chain(others);
    let is_used = reachable(&after, &Vec::from_iter(roots.map(RuleId::new)));
    let is_kept = |at: usize| is_used[at] && !remover.is_gone[at];
    let definitions = definitions.into_iter().enumerate().filter(|&(at, _)| is_kept(at));
    let definitions = Vec::from_iter(definitions.map(|(_, definition)| definition));

    let [old, new] = [&table.definitions, &definitions].map(|all| -> HashSet<&str> {
        let levels =
            all.iter().flat_map(Definition::all_choices).filter_map(|it| it.precedence.as_deref());
        let literals = all.iter().flat_map(Definition::items).filter_map(|it| table.spelling(it));
        literals.chain(levels.filter_map(|it| it.name().or(table.spelling(it)))).collect()
    });
    let stays = |item: &Item| match (table.meaning(item), table.spelling(item).or(item.name())) {
        (Some(at), _) => is_kept(at),
        (None, text) => text.is_none_or(|text| new.contains(text) || !old.contains(text)),
    };
    let directives = table.directives.iter().filter_map(|directive| {
        let mut kept = directive.clone();
        kept.arguments.retain(|item| !is_remark(directive) || stays(item));
        let has_subject = matches!(directive.kind, DirectiveKind::Describe | DirectiveKind::Greedy);
        let lost_one = kept.arguments.len() < directive.arguments.len();
        let is_void = kept.arguments.is_empty() || (has_subject && !stays(&directive.arguments[0]));
        (!(lost_one && is_void)).then_some(kept)
    });
    let directives = directives.collect();
    table.rewritten(definitions.clone(), directives)
}

/// Whether `directive` only says something about what other rules use.
fn is_remark(directive: &Directive) -> bool {
    use DirectiveKind::*;
    matches!(
        directive.kind,
        Precedence(_) | Soft | IgnoreCase | Greedy | Backtrack | Token | Tight | Describe
    )
}

struct Remover<'t> {
    table: &'t SymbolTable,
    is_gone: Vec<bool>,
}

impl Remover<'_> {
    /// Gives a definition that is left without alternatives, if one is not yet known to be.
    fn prune(&self, definitions: &mut [Definition]) -> Option<usize> {
        definitions.iter_mut().for_each(|definition| self.choices(&mut definition.choices));
        let is_emptied = |&at: &usize| {
            definitions[at].choices.is_empty() && !self.table.definitions[at].choices.is_empty()
        };
        (0..definitions.len()).filter(|&at| !self.is_gone[at]).find(is_emptied)
    }

    fn choices(&self, choices: &mut Vec<Choice>) {
        choices.retain_mut(|choice| {
            let mut is_possible = choice.mistake.is_none();
            choice.items.retain_mut(|item| {
                let stays = self.item(item);
                is_possible &= stays || is_optional(item);
                stays
            });
            is_possible
        });
    }

    /// Whether anything is left of `item`.
    fn item(&self, item: &mut Item) -> bool {
        match &mut item.kind {
            ItemKind::Group(_, choices) => {
                self.choices(choices);
                !choices.is_empty()
            }
            ItemKind::Counted { item, .. } | ItemKind::Lazy(item) => self.item(item),
            ItemKind::Separated(_, pair) => pair.iter_mut().all(|item| self.item(item)),
            _ => self.table.meaning(item).is_none_or(|at| !self.is_gone[at]),
        }
    }
}

fn is_optional(item: &Item) -> bool {
    match &item.kind {
        ItemKind::Group(repetition, _) | ItemKind::Separated(repetition, _) => {
            matches!(repetition, Repetition::Optional | Repetition::ZeroOrMore)
        }
        ItemKind::Counted { min, .. } => *min == 0,
        ItemKind::Lazy(inner) => is_optional(inner),
        _ => false,
    }
}
