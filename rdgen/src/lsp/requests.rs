//! What the server can do, and which function does it.

use std::path::PathBuf;

use lsp_server::{ErrorCode, Notification, Request};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, Position, TextDocumentPositionParams, TextEdit,
    Uri,
};
use serde::Deserialize;
use serde_json::{Value, json};
use similar::{ChangeTag, DiffTag, TextDiff};

use super::positions::Unit;
use super::snapshot::Cursor;
use super::workspace::{Stage, Workspace};
use super::{completion, highlight, hover, navigation, rename, uri};
use crate::format::{Refusal, format};
use crate::source::Location;

pub struct Refused(pub ErrorCode, pub String);

/// Takes what it needs from `params` field by field, so that a slip elsewhere in them is harmless.
pub fn initialize(workspace: &mut Workspace, params: &Value) -> Value {
    let offered = Vec::deserialize(&params["capabilities"]["general"]["positionEncodings"]);
    workspace.unit = Unit::choose(&offered.unwrap_or_default());
    let folders = params["workspaceFolders"].as_array().into_iter().flatten();
    let uris = folders.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
    let mut folders: Vec<PathBuf> =
        uris.filter_map(|it| Some(uri::to_path(&Uri::deserialize(it).ok()?))).collect();
    folders.dedup();
    workspace.add_folders(&folders);
    json!({
        "serverInfo": { "name": "rdgen", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": workspace.unit.kind(),
            "textDocumentSync": {
                "openClose": true,
                "change": lsp_types::TextDocumentSyncKind::FULL,
                "save": true,
            },
            "codeActionProvider": { "codeActionKinds": [CodeActionKind::QUICKFIX] },
            "completionProvider": { "triggerCharacters": ["%"] },
            "definitionProvider": true,
            "documentFormattingProvider": true,
            "documentHighlightProvider": true,
            "documentSymbolProvider": true,
            "hoverProvider": true,
            "referencesProvider": true,
            "renameProvider": { "prepareProvider": true },
            "semanticTokensProvider": { "legend": highlight::legend(), "full": true },
            "workspaceSymbolProvider": true,
        },
    })
}

/// One that cannot be read is dropped, since nobody waits for an answer.
pub fn note(workspace: &mut Workspace, notification: Notification) -> Option<()> {
    fn read<N: told::Notification>(params: Value) -> Option<N::Params> {
        serde_json::from_value(params).ok()
    }
    let params = notification.params;
    match notification.method.as_str() {
        told::DidOpenTextDocument::METHOD => {
            let document = read::<told::DidOpenTextDocument>(params)?.text_document;
            workspace.open(document.uri, document.version, document.text);
        }
        told::DidChangeTextDocument::METHOD => {
            let params = read::<told::DidChangeTextDocument>(params)?;
            let document = params.text_document;
            workspace.change(&document.uri, document.version, params.content_changes);
        }
        told::DidCloseTextDocument::METHOD => {
            workspace.close(&read::<told::DidCloseTextDocument>(params)?.text_document.uri);
        }
        told::DidSaveTextDocument::METHOD => {
            workspace.touch(&read::<told::DidSaveTextDocument>(params)?.text_document.uri);
        }
        told::DidChangeWatchedFiles::METHOD => {
            let changes = read::<told::DidChangeWatchedFiles>(params)?.changes;
            changes.iter().for_each(|change| workspace.touch(&change.uri));
        }
        _ => {}
    }
    Some(())
}

/// Whether the workers have found all that the answer needs.
pub fn is_ready(workspace: &Workspace, request: &Request) -> bool {
    let params = &request.params;
    match request.method.as_str() {
        asked::HoverRequest::METHOD => {
            let place = Deserialize::deserialize(params).ok().and_then(|it| workspace.cursor(&it));
            place.is_none_or(|(root, cursor)| {
                root.stage == Stage::Done || hover::rule(cursor).is_none()
            })
        }
        asked::CodeActionRequest::METHOD => {
            let uri = Uri::deserialize(&params["textDocument"]["uri"]);
            uri.iter().flat_map(|uri| workspace.roots_of(uri)).all(|root| root.stage > Stage::Read)
        }
        _ => true,
    }
}

pub fn answer(workspace: &Workspace, request: &Request) -> Result<Value, Refused> {
    fn read<'v, P: Deserialize<'v>>(params: &'v Value) -> Result<P, Refused> {
        P::deserialize(params).map_err(|error| Refused(ErrorCode::InvalidParams, error.to_string()))
    }
    let params = &request.params;
    let place = || read(params).map(|place| workspace.cursor(&place));
    let cursor = || place().map(|place| place.map(|(_, cursor)| cursor));
    let document = || {
        let top =
            TextDocumentPositionParams::new(read(&params["textDocument"])?, Position::default());
        Ok(workspace.cursor(&top).map(|(_, cursor)| cursor))
    };
    let failed = |why| Refused(ErrorCode::RequestFailed, why);
    Ok(match request.method.as_str() {
        asked::CodeActionRequest::METHOD => json!(quick_fixes(workspace, &read(params)?)),
        asked::Completion::METHOD => json!(cursor()?.map(completion::complete)),
        asked::DocumentHighlightRequest::METHOD => {
            json!(cursor()?.and_then(navigation::highlights))
        }
        asked::DocumentSymbolRequest::METHOD => json!(document()?.map(navigation::outline)),
        asked::Formatting::METHOD => {
            json!(document()?.map(|top| layout(workspace, top)).transpose().map_err(failed)?)
        }
        asked::GotoDefinition::METHOD => json!(cursor()?.and_then(navigation::definition)),
        asked::HoverRequest::METHOD => {
            json!(place()?.and_then(|(root, cursor)| hover::hover(cursor, &root.functions)))
        }
        asked::PrepareRenameRequest::METHOD => {
            let range = cursor()?.map(|cursor| rename::prepare(workspace, cursor));
            json!(range.transpose().map_err(failed)?)
        }
        asked::References::METHOD => {
            let with_heads = params["context"]["includeDeclaration"].as_bool().unwrap_or(true);
            json!(
                cursor()?.and_then(|cursor| navigation::references(workspace, cursor, with_heads))
            )
        }
        asked::Rename::METHOD => {
            let name: &str = read(&params["newName"])?;
            let edit = cursor()?.map(|cursor| rename::rename(workspace, cursor, name));
            json!(edit.transpose().map_err(failed)?)
        }
        asked::SemanticTokensFullRequest::METHOD => json!(document()?.map(highlight::tokens)),
        asked::WorkspaceSymbolRequest::METHOD => {
            json!(navigation::search(workspace, read(&params["query"])?))
        }
        method => return Err(Refused(ErrorCode::MethodNotFound, format!("no method `{method}`"))),
    })
}

fn quick_fixes(workspace: &Workspace, params: &CodeActionParams) -> Vec<CodeAction> {
    let is_fix =
        |kind: &CodeActionKind| [CodeActionKind::QUICKFIX, CodeActionKind::EMPTY].contains(kind);
    let is_wanted = params.context.only.as_ref().is_none_or(|kinds| kinds.iter().any(is_fix));
    let (uri, mut actions) = (&params.text_document.uri, Vec::new());
    for root in workspace.roots_of(uri).filter(|_| is_wanted) {
        let file = root.snapshot.file(&workspace.identity(uri));
        let problems = root.problems.iter().filter(|problem| Some(problem.file) == file);
        for action in problems.flat_map(|problem| problem.actions(params.range)) {
            if !actions.contains(&action) {
                actions.push(action);
            }
        }
    }
    actions
}

/// Only the lines that change are replaced, so that the editor keeps its cursor and its marks.
fn layout(workspace: &Workspace, top: Cursor<'_>) -> Result<Vec<TextEdit>, String> {
    let Cursor { snapshot, file, .. } = top;
    let notation = workspace.settings.options.notation.filter(|_| file.index() == 0);
    let old = snapshot.text(file);
    let sound = snapshot.tree(file).ok_or(Refusal::Errors);
    let new = match sound
        .and_then(|_| format(&workspace.documents, snapshot.path(file), old, notation))
    {
        Ok(new) => new,
        // Stay silent: editors ask at every save, and already show the errors.
        Err(Refusal::Errors) => return Ok(Vec::new()),
        Err(refusal) => return Err(format!("this file is left as it is: {refusal}")),
    };
    let patience = std::time::Duration::from_millis(200);
    let diff = TextDiff::configure().timeout(patience).diff_lines(old, &new);
    let (mut edits, mut start) = (Vec::new(), 0);
    for op in diff.ops() {
        let without =
            |tag| diff.iter_changes(op).filter(move |it| it.tag() != tag).map(|it| it.value());
        let end = start + without(ChangeTag::Insert).map(str::len).sum::<usize>();
        if op.tag() != DiffTag::Equal {
            let range = snapshot.range(Location { file, start, end });
            edits.push(TextEdit::new(range, without(ChangeTag::Delete).collect()));
        }
        start = end;
    }
    Ok(edits)
}
