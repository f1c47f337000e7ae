//! Definitions, references and lists of symbols.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use lsp_types::{
    DocumentHighlight, DocumentHighlightKind, DocumentSymbol, Location, Range, SymbolInformation,
    SymbolKind,
};

use super::names::{Occurrence, Symbol, looks_like_a_token};
use super::snapshot::{Cursor, Snapshot};
use super::workspace::Workspace;
use crate::notation::syntax::{Definition, SyntaxFile};

pub fn definition(Cursor { snapshot, file, offset }: Cursor<'_>) -> Option<Vec<Location>> {
    let mut includes = snapshot.reading.project.includes.iter();
    if let Some((_, &included)) =
        includes.find(|(at, _)| at.file == file && (at.start..at.end).contains(&offset))
    {
        return Some(vec![Location::new(snapshot.files[included].uri.clone(), Range::default())]);
    }
    let (symbol, table) = (&snapshot.names.at(file, offset)?.symbol, &snapshot.reading.table);
    // A rule that an including file replaces is not what the name means.
    let home = match symbol {
        Symbol::Global(name) => table.find(name).map(|found| table.definitions[found].at.file),
        Symbol::Parameter(_) | Symbol::Hook(_) | Symbol::Label(_) => None,
    };
    let heads = snapshot.names.of(symbol).filter(|it| it.defines);
    let heads = heads.filter(|head| home.is_none_or(|home| home == head.at.file));
    Some(heads.map(|head| snapshot.location(head.at)).collect())
}

pub fn highlights(Cursor { snapshot, file, offset }: Cursor<'_>) -> Option<Vec<DocumentHighlight>> {
    let all = snapshot.names.of(&snapshot.names.at(file, offset)?.symbol);
    let highlight = |one: &Occurrence| {
        let kind =
            if one.defines { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
        DocumentHighlight { range: snapshot.range(one.at), kind: Some(kind) }
    };
    Some(all.filter(|one| one.at.file == file).map(highlight).collect())
}

pub fn references(
    workspace: &Workspace,
    cursor: Cursor<'_>,
    with_heads: bool,
) -> Option<Vec<Location>> {
    let relatives = workspace.relatives();
    let all = everywhere(&relatives, cursor)?.into_values();
    let wanted = all.filter(|(_, one)| with_heads || !one.defines);
    Some(wanted.map(|(snapshot, one)| snapshot.location(one.at)).collect())
}

/// By the identity of the file, and the offset.
pub type Occurrences<'s> = BTreeMap<(&'s Path, usize), (&'s Snapshot, &'s Occurrence)>;

/// Each place that names what the cursor is on. Grammars that share one such place share all.
pub fn everywhere<'s>(grammars: &'s [Snapshot], cursor: Cursor<'s>) -> Option<Occurrences<'s>> {
    let place = |snapshot: &'s Snapshot, one: &'s Occurrence| {
        ((snapshot.files[one.at.file].identity.as_path(), one.at.start), (snapshot, one))
    };
    let first = cursor.snapshot.names.at(cursor.file, cursor.offset)?;
    let mut places = Occurrences::from([place(cursor.snapshot, first)]);
    loop {
        let known = places.len();
        for grammar in grammars {
            let all = || grammar.names.0.iter();
            let shared = all().filter(|one| places.contains_key(&place(grammar, one).0));
            let symbols: HashSet<&Symbol> = shared.map(|one| &one.symbol).collect();
            places.extend(
                all().filter(|it| symbols.contains(&it.symbol)).map(|it| place(grammar, it)),
            );
        }
        if places.len() == known {
            return Some(places);
        }
    }
}

fn written(tree: Option<&SyntaxFile>) -> impl Iterator<Item = &Definition> {
    tree.into_iter().flat_map(SyntaxFile::definitions).filter(|one| one.is_written())
}

fn kind(definition: &Definition) -> SymbolKind {
    if looks_like_a_token(definition) { SymbolKind::CONSTANT } else { SymbolKind::FUNCTION }
}

#[allow(deprecated, reason = "the field `deprecated` cannot be left out")]
pub fn outline(Cursor { snapshot, file, .. }: Cursor<'_>) -> Vec<DocumentSymbol> {
    let symbol = |definition: &Definition| DocumentSymbol {
        name: definition.name.clone(),
        detail: definition.doc.first().cloned(),
        kind: kind(definition),
        tags: None,
        deprecated: None,
        range: snapshot.range(definition.whole),
        selection_range: snapshot.range(definition.at),
        children: None,
    };
    written(snapshot.tree(file)).map(symbol).collect()
}

#[allow(deprecated, reason = "the field `deprecated` cannot be left out")]
fn information(definition: &Definition, location: Location) -> SymbolInformation {
    let (name, kind) = (definition.name.clone(), kind(definition));
    SymbolInformation { name, kind, tags: None, deprecated: None, location, container_name: None }
}

/// The outline, for a client that takes only a flat list.
pub fn symbols(Cursor { snapshot, file, .. }: Cursor<'_>) -> Vec<SymbolInformation> {
    written(snapshot.tree(file)).map(|one| information(one, snapshot.location(one.whole))).collect()
}

/// The definitions in the open grammars whose names have the letters of `query` in order.
pub fn search(workspace: &Workspace, query: &str) -> Vec<SymbolInformation> {
    let (query, mut seen, mut found) = (query.to_lowercase(), HashSet::new(), Vec::new());
    for snapshot in workspace.roots.iter().map(|root| &root.snapshot) {
        let trees = snapshot.reading.project.trees.values();
        let new = trees.filter(|tree| seen.insert(&snapshot.files[tree.file].identity));
        let fits = |definition: &&Definition| {
            let mut letters = definition.name.chars().flat_map(char::to_lowercase);
            query.chars().all(|wanted| letters.any(|letter| letter == wanted))
        };
        let fitting = new.flat_map(|tree| written(Some(tree))).filter(fits);
        found.extend(fitting.map(|one| information(one, snapshot.location(one.at))));
    }
    found
}
