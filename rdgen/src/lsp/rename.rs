//! Renaming. Much of a printed grammar's meaning hangs on its names, so the result is read before
//! it is offered.

use std::collections::HashMap;

use lsp_types::{Range, WorkspaceEdit};

use super::edits::workspace_edit;
use super::names::{Occurrence, Symbol};
use super::navigation::{Occurrences, everywhere};
use super::snapshot::{Changes, Cursor, Document, Documents, Snapshot};
use super::workspace::Workspace;
use crate::diagnostic::Severity;
use crate::notation::objection;
use crate::notation::syntax::{is_word_char, key};
use crate::source::FileId;
use crate::tree::words::camel;

const NO_NAME: &str = "there is no name here";

pub fn prepare(workspace: &Workspace, cursor: Cursor<'_>) -> Result<Range, String> {
    let Cursor { snapshot, file, offset } = cursor;
    let Occurrence { at, symbol, .. } = snapshot.names.at(file, offset).ok_or(NO_NAME)?;
    let is_own = snapshot.names.of(symbol).any(|one| one.defines);
    if !is_own && !workspace.settings.options.external_lexer {
        return Err(format!("the grammar does not define `{}`", snapshot.slice(*at)));
    }
    Ok(snapshot.range(*at))
}

/// What to do where the old name touches another symbol, as in `TE'`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spacing {
    Kept,
    Spaced,
}

pub fn rename(
    workspace: &Workspace,
    cursor: Cursor<'_>,
    name: &str,
) -> Result<WorkspaceEdit, String> {
    prepare(workspace, cursor)?;
    let name = name.trim();
    let name = name.strip_prefix('<').and_then(|it| it.strip_suffix('>')).unwrap_or(name);
    let mut grammars = workspace.relatives();
    let identity = &cursor.snapshot.files[cursor.file].identity;
    // Grammars that contain the document come first, so that their clash is the one reported.
    grammars.sort_by_key(|grammar| grammar.file(identity).is_none());
    let places = everywhere(&grammars, cursor).ok_or(NO_NAME)?;
    let is_renamed = |grammar: &Snapshot, one: &Occurrence| {
        places.contains_key(&(grammar.files[one.at.file].identity.as_path(), one.at.start))
    };
    let touched = grammars.iter().filter(|it| it.names.0.iter().any(|one| is_renamed(it, one)));
    let touched: Vec<&Snapshot> = touched.collect();
    for grammar in touched.iter().chain([&cursor.snapshot]) {
        workspace.confirm_text(grammar)?;
        let mut trees = grammar.reading.project.trees.values();
        if let Some(why) = trees.find_map(|tree| objection(tree, grammar.text(tree.file), name)) {
            return Err(format!("`{name}` {why}"));
        }
    }
    let holds = |&gap: &Spacing| {
        let documents = edited(&workspace.documents, &places, name, gap);
        touched.iter().all(|old| {
            let Some(new) = workspace.read(&documents, old.path(FileId::new(0))) else {
                return false;
            };
            let mut pairs = old.names.0.iter().zip(&new.names.0);
            is_same_grammar(old, &new)
                && pairs.all(|(was, is)| {
                    !is_renamed(old, was) || was.is_type || key(new.slice(is.at)) == key(name)
                })
        })
    };
    let Some(gap) = [Spacing::Kept, Spacing::Spaced].into_iter().find(holds) else {
        let symbol = match places.values().next().map(|(_, one)| &one.symbol) {
            Some(Symbol::Hook(_)) => Symbol::Hook(name.to_owned()),
            _ => Symbol::Global(key(name)),
        };
        return Err(if touched.iter().any(|grammar| grammar.names.of(&symbol).next().is_some()) {
            format!("the grammar has a `{name}` already")
        } else {
            format!("`{name}` is no name here, or would change what the grammar means")
        });
    };
    let mut changes = Changes::new();
    for &(snapshot, one) in places.values() {
        snapshot.add_edit(&mut changes, one.at, &spelling(snapshot, one, name, gap));
    }
    Ok(workspace_edit(workspace, changes))
}

fn spelling(snapshot: &Snapshot, one: &Occurrence, name: &str, gap: Spacing) -> String {
    if one.is_type {
        return camel(name);
    } else if one.at != one.whole {
        return name.to_owned();
    }
    let text = snapshot.text(one.at.file);
    let space = |neighbour: Option<char>| {
        let joins = neighbour.is_some_and(|it| is_word_char(it) || it == '-');
        if joins && gap == Spacing::Spaced { " " } else { "" }
    };
    let before = text[..one.at.start].chars().next_back();
    let before = space(before.map(|it| if it == '\'' { '_' } else { it }));
    let has_spaces = snapshot.slice(one.at).contains(char::is_whitespace);
    let word = if has_spaces { name.to_owned() } else { key(name) };
    format!("{before}{word}{}", space(text[one.at.end..].chars().next()))
}

fn edited(documents: &Documents, places: &Occurrences<'_>, name: &str, gap: Spacing) -> Documents {
    let (mut edited, mut last) = (documents.clone(), None);
    // From the end, so that the offsets still to come stay true.
    for (&(identity, _), &(snapshot, one)) in places.iter().rev() {
        let file = one.at.file;
        if last.replace(identity) != Some(identity) {
            let (uri, path) = (snapshot.files[file].uri.clone(), snapshot.path(file).to_owned());
            let text = snapshot.text(file).to_owned();
            let language = documents.0.get(identity).and_then(|open| open.language);
            let document = Document { uri, path, version: None, text, language, is_behind: false };
            edited.0.insert(identity.to_owned(), document);
        }
        if let Some(document) = edited.0.get_mut(identity) {
            document
                .text
                .replace_range(one.at.start..one.at.end, &spelling(snapshot, one, name, gap));
        }
    }
    edited
}

/// Whether the same places name the same things, and as many of them are rules and tokens.
fn is_same_grammar(old: &Snapshot, new: &Snapshot) -> bool {
    let shape = |snapshot: &Snapshot| {
        let mut firsts = HashMap::new();
        let all = snapshot.names.0.iter().enumerate();
        Vec::from_iter(
            all.map(|(place, it)| (*firsts.entry(&it.symbol).or_insert(place), it.defines)),
        )
    };
    let size = |snapshot: &Snapshot| {
        snapshot.reading.grammar.as_ref().map(|it| (it.rules.len(), it.tokens.len()))
    };
    shape(old) == shape(new)
        && (size(old).is_none() || size(old) == size(new))
        && new.findings.count(Severity::Error) <= old.findings.count(Severity::Error)
}
