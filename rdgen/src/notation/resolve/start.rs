//! Where parsing starts, when no `%start` says.

use super::levels::Levels;
use crate::diagnostic::Diagnostic;
use crate::grammar::RuleId;
use crate::grammar::print::listing;
use crate::graph::{component_numbers, reachable};
use crate::notation::guess;
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::{Definition, ItemKind};

const CUSTOMARY_NAMES: [&str; 10] = [
    "s",
    "start",
    "program",
    "module",
    "document",
    "file",
    "sourcefile",
    "compilationunit",
    "translationunit",
    "goal",
];

/// Each candidate costs a search of the grammar.
const CANDIDATES: usize = 64;

/// The first rule, unless the grammar is plainly written from the bottom up. `table` has a rule.
pub fn infer(table: &SymbolTable, levels: &Levels, diagnostics: &mut Vec<Diagnostic>) -> usize {
    let all = 0..table.definitions.len();
    let (is_lexical, is_used) = (&levels.is_lexical, used(levels));
    let syntactic = all.clone().find(|&at| !is_lexical[at]);
    let first = syntactic.or(all.clone().find(|&at| !is_used[at])).unwrap_or(0);
    let reach = |from: usize| {
        let reached = reachable(&levels.uses, &[RuleId::new(from)]);
        (all.clone().filter(|&at| reached[at] && !is_lexical[at]).count(), reached[first])
    };
    let (reach_of_first, _) = reach(first);
    let roots = all.clone().rev().filter(|&at| !is_used[at] && !is_lexical[at]).take(CANDIDATES);
    let better = roots.map(|root| (root, reach(root))).filter(|&(root, (count, covers_first))| {
        let is_top = (covers_first || count > 2 * reach_of_first) && count > reach_of_first + 1;
        !is_customary(&table.definitions[first].name)
            && (is_top || (is_customary(&table.definitions[root].name) && count > reach_of_first))
    });
    let Some((root, _)) = better.max_by_key(|&(_, (count, _))| count) else { return first };
    let definition = &table.definitions[root];
    diagnostics.push(guess::START.about(&definition.name, definition.at));
    root
}

/// A specification over characters defines several things, and has no one top.
pub fn further(
    table: &SymbolTable,
    levels: &Levels,
    first: usize,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<usize> {
    let is_used = used(levels);
    let is_own = |at: usize| !table.is_included(table.definitions[at].at.file);
    let tops = (0..is_used.len()).filter(|&at| !is_used[at] && at != first && is_own(at));
    let tops: Vec<usize> = tops.filter(|&at| table.definitions[at].is_written()).collect();
    let names = Vec::from_iter(tops.iter().map(|&at| format!("`{}`", table.definitions[at].name)));
    if let Some(&top) = tops.first() {
        let names = listing(&names, "and");
        diagnostics.push(guess::FURTHER_STARTS.about(&names, table.definitions[top].at));
    }
    tops
}

/// One rule of each cycle, or each lone rule, that no other leads to. The likeliest comes first.
pub fn tops(table: &SymbolTable, levels: &Levels, diagnostics: &mut Vec<Diagnostic>) -> Vec<usize> {
    let component = component_numbers(&levels.uses);
    let mut is_entered = vec![false; component.len()];
    for (user, used) in levels.uses.iter().enumerate() {
        for &used in used.iter().filter(|&&used| component[used] != component[user]) {
            is_entered[component[used]] = true;
        }
    }
    let has_end =
        |at: usize| table.definitions[at].items().any(|it| matches!(it.kind, ItemKind::End));
    let mut tops: Vec<usize> = (0..component.len()).filter(|&at| !levels.is_token(at)).collect();
    tops.retain(|&at| !is_entered[component[at]]);
    tops.sort_by_cached_key(|&at| !has_end(at));
    tops.retain(|&at| !std::mem::replace(&mut is_entered[component[at]], true));
    let is_own = |at: usize| !table.is_imported(table.definitions[at].at.file) || has_end(at);
    if tops.iter().any(|&at| is_own(at)) {
        tops.retain(|&at| is_own(at));
    }
    let reach = |&from: &usize| {
        let reached = reachable(&levels.uses, &[RuleId::new(from)]).into_iter().enumerate();
        reached.filter(|&(at, is_reached)| is_reached && !levels.is_token(at)).count()
    };
    let reaches: Vec<usize> = tops.iter().take(CANDIDATES).map(reach).collect();
    let most = reaches.iter().copied().max().unwrap_or(0);
    let is_likely = |index: usize| {
        2 * reaches[index] > most || has_end(tops[index]) && 8 * reaches[index] > most
    };
    if let Some(first) = (0..reaches.len()).find(|&index| is_likely(index)) {
        tops[..=first].rotate_right(1);
        let Definition { name, at, .. } = &table.definitions[tops[0]];
        diagnostics.extend((tops.len() > 1).then(|| guess::FIRST_OF_STARTS.about(name, *at)));
    }
    tops
}

/// For each definition, whether another uses it.
fn used(levels: &Levels) -> Vec<bool> {
    let mut is_used = vec![false; levels.uses.len()];
    for (user, used) in levels.uses.iter().enumerate() {
        used.iter().filter(|used| used.index() != user).for_each(|&used| is_used[used] = true);
    }
    is_used
}

fn is_customary(name: &str) -> bool {
    CUSTOMARY_NAMES.contains(&name.to_lowercase().replace(['-', '_', ' '], "").as_str())
}
