//! Which function answers each request.

use std::path::PathBuf;

use lsp_server::{ErrorCode, Request};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{
    CodeActionParams, MessageType, Position, TextDocumentPositionParams, WorkspaceEdit,
};
use serde::Deserialize;
use serde_json::{Value, json};

use super::capabilities::{Capabilities, FIX_COMMAND};
use super::transport::Outbox;
use super::workspace::{Stage, Workspace};
use super::{completion, edits, highlight, hover, navigation, rename, uri};

pub struct Refused(pub ErrorCode, pub String);

pub fn initialize(workspace: &mut Workspace, params: &Value) -> Value {
    workspace.client = Capabilities::new(&params["capabilities"]);
    let listed = params["workspaceFolders"].as_array().into_iter().flatten().filter_map(uri::of);
    let root = params["rootUri"].as_str().and_then(|root| root.parse().ok());
    let mut folders = Vec::from_iter(listed.chain(root).map(|uri| uri::to_path(&uri)));
    folders.extend(params["rootPath"].as_str().filter(|_| folders.is_empty()).map(PathBuf::from));
    workspace.change_folders(folders, &[]);
    workspace.client.offer()
}

/// Whether the workers have found all that the answer needs.
pub fn is_ready(workspace: &Workspace, request: &Request) -> bool {
    let params = &request.params;
    let has_fixes = |params: &Value| {
        let params = CodeActionParams::deserialize(params).ok().filter(edits::wants_fixes);
        let mut roots = params.iter().flat_map(|it| workspace.roots_of(&it.text_document.uri));
        roots.all(|root| root.stage > Stage::Read)
    };
    match request.method.as_str() {
        asked::HoverRequest::METHOD => {
            let place = Deserialize::deserialize(params).ok().and_then(|it| workspace.cursor(&it));
            place.is_none_or(|(root, cursor)| {
                root.stage == Stage::Done || hover::rule(cursor).is_none()
            })
        }
        asked::CodeActionRequest::METHOD => has_fixes(params),
        asked::ExecuteCommand::METHOD => has_fixes(&params["arguments"][0]),
        _ => true,
    }
}

pub fn answer(
    workspace: &Workspace,
    request: &Request,
    outbox: &mut Outbox,
) -> Result<Value, Refused> {
    fn read<'v, P: Deserialize<'v>>(params: &'v Value) -> Result<P, Refused> {
        P::deserialize(params).map_err(|error| Refused(ErrorCode::InvalidParams, error.to_string()))
    }
    let (params, client) = (&request.params, &workspace.client);
    let place = || read(params).map(|place| workspace.cursor(&place));
    let cursor = || place().map(|place| place.map(|(_, cursor)| cursor));
    let document = || {
        let top =
            TextDocumentPositionParams::new(read(&params["textDocument"])?, Position::default());
        Ok(workspace.cursor(&top).map(|(_, cursor)| cursor))
    };
    let failed = |why| Refused(ErrorCode::RequestFailed, why);
    Ok(match request.method.as_str() {
        asked::CodeActionRequest::METHOD => json!(edits::code_actions(workspace, &read(params)?)),
        asked::Completion::METHOD => {
            json!(cursor()?.map(|cursor| completion::complete(cursor, client)))
        }
        asked::DocumentHighlightRequest::METHOD => {
            json!(cursor()?.and_then(navigation::highlights))
        }
        asked::DocumentSymbolRequest::METHOD if client.hierarchical_symbols => {
            json!(document()?.map(navigation::outline))
        }
        asked::DocumentSymbolRequest::METHOD => json!(document()?.map(navigation::symbols)),
        asked::ExecuteCommand::METHOD if params["command"] == FIX_COMMAND => {
            let edit: WorkspaceEdit = read(&params["arguments"][1])?;
            let mut fixes =
                edits::quick_fixes(workspace, &read(&params["arguments"][0])?).into_iter();
            let fix = fixes.find(|fix| fix.edit.as_ref() == Some(&edit));
            let fix = fix
                .ok_or_else(|| failed("the text has changed since this fix was offered".into()))?;
            outbox.ask(
                asked::ApplyWorkspaceEdit::METHOD,
                json!({ "label": fix.title, "edit": edit }),
            );
            Value::Null
        }
        asked::Formatting::METHOD => {
            let Some(top) = document()? else { return Ok(Value::Null) };
            // Editors ask at every save, and would show an error each time.
            let log = |why: String| {
                let message =
                    format!("{} is left as it is: {why}", top.snapshot.path(top.file).display());
                outbox.tell(
                    "window/logMessage",
                    json!({ "type": MessageType::INFO, "message": message }),
                );
            };
            let layout = |()| edits::layout(workspace, top).map_err(|why| why.to_string());
            json!(
                workspace
                    .confirm_text(top.snapshot)
                    .and_then(layout)
                    .map_err(log)
                    .unwrap_or_default()
            )
        }
        asked::GotoDefinition::METHOD => json!(cursor()?.and_then(navigation::definition)),
        asked::HoverRequest::METHOD => {
            json!(place()?.and_then(|(root, cursor)| hover::hover(cursor, &root.functions, client)))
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
        asked::SemanticTokensFullRequest::METHOD => {
            json!(document()?.map(|top| highlight::tokens(top, &client.legend)))
        }
        asked::WorkspaceSymbolRequest::METHOD => {
            json!(navigation::search(workspace, read(&params["query"])?))
        }
        method => return Err(Refused(ErrorCode::MethodNotFound, format!("no method `{method}`"))),
    })
}
