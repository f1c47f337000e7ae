//! A language server for Lua, over stdio: errors with quick fixes, an outline, folding and completion.

mod file;
mod names;

use std::collections::HashMap;
use std::error::Error;

use file::File;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use rdgen_runtime::Arena;
use serde_json::{Value, from_value, json};

/// The text of each open file, by its URI. Parsing is quick, so each request parses again.
type Texts = HashMap<String, String>;

fn main() -> Result<(), Box<dyn Error>> {
    let (connection, threads) = Connection::stdio();
    connection.initialize(json!({
        "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::FULL },
        "codeActionProvider": true,
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
        "completionProvider": { "triggerCharacters": [".", ":"] },
    }))?;
    let mut texts = Texts::new();
    for message in &connection.receiver {
        let reply = match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => break,
            Message::Request(request) => Some(respond(&texts, request).into()),
            Message::Notification(notification) => {
                update(&mut texts, &notification).map(Into::into)
            }
            Message::Response(_) => None,
        };
        reply.map_or(Ok(()), |reply| connection.sender.send(reply))?;
    }
    drop(connection);
    Ok(threads.join()?)
}

/// Follows a change to a file, and gives its errors.
fn update(
    texts: &mut Texts,
    Notification { method, params }: &Notification,
) -> Option<Notification> {
    let (document, arena) = (&params["textDocument"], Arena::new());
    let uri = document["uri"].as_str()?;
    let text = match method.strip_prefix("textDocument/")? {
        "didOpen" => Some(document["text"].as_str()?),
        "didChange" => Some(params["contentChanges"].as_array()?.last()?["text"].as_str()?),
        "didClose" => None,
        _ => return None,
    };
    _ = match text {
        Some(text) => texts.insert(uri.into(), text.into()),
        None => texts.remove(uri),
    };
    let diagnostics = File::new(&arena, uri.parse().ok()?, text.unwrap_or_default()).diagnostics();
    let params = json!({ "uri": uri, "diagnostics": diagnostics });
    Some(Notification::new("textDocument/publishDiagnostics".into(), params))
}

fn respond(texts: &Texts, Request { id, method, params }: Request) -> Response {
    let answer: fn(&File<'_>, &Value) -> Option<Value> = match &*method {
        "textDocument/codeAction" => {
            |file, params| Some(json!(file.fixes(from_value(params["range"].clone()).ok()?)))
        }
        "textDocument/completion" => |file, params| {
            Some(json!(file.completions(from_value(params["position"].clone()).ok()?)))
        },
        "textDocument/documentSymbol" => |file, _| Some(json!(file.outline())),
        "textDocument/foldingRange" => |file, _| Some(json!(file.folds())),
        _ => return Response::new_err(id, ErrorCode::MethodNotFound as i32, method),
    };
    let open = params["textDocument"]["uri"].as_str().and_then(|uri| texts.get_key_value(uri));
    let result = open.and_then(|(uri, text)| {
        answer(&File::new(&Arena::new(), uri.parse().ok()?, text), &params)
    });
    match result {
        Some(result) => Response::new_ok(id, result),
        None => Response::new_err(
            id,
            ErrorCode::InvalidParams as i32,
            "no such open file or place".into(),
        ),
    }
}
