//! Quick fixes and formatting, and the form that every edit takes. None rests on stale text.

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Command, DocumentChanges,
    OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextEdit, WorkspaceEdit,
};
use serde_json::json;

use super::capabilities::FIX_COMMAND;
use super::snapshot::{Changes, Cursor};
use super::workspace::Workspace;
use crate::format::{Refusal, format};
use crate::source::Location;

/// With versions, if the client takes them, so that it can refuse an edit that comes late.
pub fn workspace_edit(workspace: &Workspace, changes: Changes) -> WorkspaceEdit {
    if !workspace.client.versioned_edits {
        return WorkspaceEdit::new(changes.into_iter().collect());
    }
    let versioned = |(uri, edits): (_, Vec<TextEdit>)| {
        let version = workspace.document(&uri).and_then(|document| document.version);
        let text_document = OptionalVersionedTextDocumentIdentifier { uri, version };
        TextDocumentEdit { text_document, edits: edits.into_iter().map(OneOf::Left).collect() }
    };
    let edits = DocumentChanges::Edits(changes.into_iter().map(versioned).collect());
    WorkspaceEdit { document_changes: Some(edits), ..WorkspaceEdit::default() }
}

pub fn wants_fixes(params: &CodeActionParams) -> bool {
    let is_fix =
        |kind: &CodeActionKind| [CodeActionKind::QUICKFIX, CodeActionKind::EMPTY].contains(kind);
    params.context.only.as_ref().is_none_or(|kinds| kinds.iter().any(is_fix))
}

/// The fixes of each problem that has a line in the range.
pub fn quick_fixes(workspace: &Workspace, params: &CodeActionParams) -> Vec<CodeAction> {
    let (uri, range, mut actions) = (&params.text_document.uri, params.range, Vec::new());
    let roots = workspace.roots_of(uri).filter(|_| wants_fixes(params));
    for root in roots.filter(|root| workspace.confirm_text(&root.snapshot).is_ok()) {
        let file = root.snapshot.file(&workspace.identity(uri));
        for problem in root.problems.iter().filter(|problem| Some(problem.file) == file) {
            let own = problem.diagnostic.range;
            let is_near = own.start.line <= range.end.line && range.start.line <= own.end.line;
            for (place, (title, changes)) in problem.fixes.iter().filter(|_| is_near).enumerate() {
                let action = CodeAction {
                    title: title.clone(),
                    kind: Some(CodeActionKind::QUICKFIX),
                    diagnostics: Some(vec![problem.shown_to(&workspace.client)]),
                    edit: Some(workspace_edit(workspace, changes.clone())),
                    is_preferred: workspace.client.preferred_actions.then_some(place == 0),
                    ..CodeAction::default()
                };
                if !actions.contains(&action) {
                    actions.push(action);
                }
            }
        }
    }
    actions
}

/// The quick fixes, in the form that the client takes. A command holds the request, so that the
/// server can see whether it would still offer that edit.
pub fn code_actions(workspace: &Workspace, params: &CodeActionParams) -> Vec<CodeActionOrCommand> {
    let offer = |action: CodeAction| {
        if workspace.client.action_literals {
            return Some(action.into());
        }
        let arguments = Some(vec![json!(params), json!(action.edit)]);
        let command = Command::new(action.title, FIX_COMMAND.into(), arguments);
        workspace.client.applies_edits.then(|| command.into())
    };
    quick_fixes(workspace, params).into_iter().filter_map(offer).collect()
}

/// Only white space is replaced. So the editor keeps its cursor, its marks, and any character
/// that did not arrive as it has it.
pub fn layout(workspace: &Workspace, top: Cursor<'_>) -> Result<Vec<TextEdit>, Refusal> {
    let Cursor { snapshot, file, .. } = top;
    let (path, old) = (snapshot.path(file), snapshot.text(file));
    let notation = snapshot.options.notation.filter(|_| file.index() == 0);
    snapshot.tree(file).ok_or(Refusal::Errors)?;
    let new = format(&workspace.documents, path, old, notation)?;
    let is_visible = |character: char| !character.is_whitespace();
    let (mut edits, mut start) = (Vec::new(), 0);
    for (was, is) in old.split(is_visible).zip(new.split(is_visible)) {
        let end = start + was.len();
        if was != is {
            edits.push(TextEdit::new(snapshot.range(Location { file, start, end }), is.to_owned()));
        }
        start = end + old[end..].chars().next().map_or(0, char::len_utf8);
    }
    Ok(edits)
}
