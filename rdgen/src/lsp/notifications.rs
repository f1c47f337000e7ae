//! What the client tells of its documents and its folders.
//!
//! Parameters are read field by field, since a notification that is dropped leaves stale text.

use lsp_server::Notification;
use lsp_types::notification::{self as told, Notification as _};
use serde::Deserialize;
use serde_json::Value;

use super::snapshot::Document;
use super::uri;
use super::workspace::Workspace;
use crate::notation::Notation;

pub fn receive(
    workspace: &mut Workspace,
    Notification { method, params }: &Notification,
) -> Option<()> {
    let document = &params["textDocument"];
    let (uri, version) = (uri::of(document), i32::deserialize(&document["version"]).ok());
    let list = |field| Value::as_array(field).into_iter().flatten().filter_map(uri::of);
    match method.as_str() {
        told::DidOpenTextDocument::METHOD => {
            let (uri, text) = (uri?, document["text"].as_str()?.to_owned());
            let (path, language) = (uri::to_path(&uri), language(&document["languageId"]));
            workspace.open(Document { uri, path, version, text, language, is_behind: false });
        }
        told::DidChangeTextDocument::METHOD => {
            match uri.zip(Vec::deserialize(&params["contentChanges"]).ok()) {
                Some((uri, changes)) => workspace.change(&uri, version, changes),
                None => workspace.miss_change(uri::of(document).as_ref()),
            }
        }
        told::DidCloseTextDocument::METHOD => workspace.close(&uri?),
        told::DidSaveTextDocument::METHOD => workspace.touch(&uri?),
        told::DidChangeWatchedFiles::METHOD => {
            list(&params["changes"]).for_each(|uri| workspace.touch(&uri));
        }
        told::DidChangeWorkspaceFolders::METHOD => {
            let paths = |field| Vec::from_iter(list(field).map(|uri| uri::to_path(&uri)));
            workspace.change_folders(
                paths(&params["event"]["added"]),
                &paths(&params["event"]["removed"]),
            );
        }
        _ => {}
    }
    Some(())
}

/// Editors say `ebnf` or `bnf` for all the printed notations, so those tell nothing.
fn language(id: &Value) -> Option<Notation> {
    match id.as_str()?.to_ascii_lowercase().as_str() {
        "abnf" => Some(Notation::Abnf),
        "antlr" | "antlr4" | "g4" => Some(Notation::Antlr),
        "yacc" | "bison" => Some(Notation::Yacc),
        _ => None,
    }
}
