//! What the client can do, and what the server therefore offers.

use lsp_types::{CodeActionKind, MarkupKind, SemanticTokensLegend, TextDocumentSyncKind};
use serde::Deserialize;
use serde_json::{Value, json};

use super::positions::Encoding;
use super::{highlight, includers};

/// Applies a quick fix, for a client that takes no edits in a code action.
pub const FIX_COMMAND: &str = "rdgen.fix";

/// Whatever a client does not declare, it cannot do.
#[derive(Default)]
pub struct Capabilities {
    pub unit: Encoding,
    pub legend: SemanticTokensLegend,
    pub markdown: bool,
    pub action_literals: bool,
    pub preferred_actions: bool,
    pub applies_edits: bool,
    pub versioned_edits: bool,
    pub related_information: bool,
    pub hierarchical_symbols: bool,
    pub all_completion_kinds: bool,
    pub refreshes_tokens: bool,
    prepares_rename: bool,
    watches_files: bool,
}

impl Capabilities {
    /// Takes what it needs field by field, so that a slip elsewhere is harmless.
    pub fn new(declared: &Value) -> Self {
        let field = |path| declared.pointer(path).unwrap_or(&Value::Null);
        let has = |path| !matches!(field(path), Value::Null | Value::Bool(false));
        let encodings = Vec::deserialize(field("/general/positionEncodings"));
        let mut formats =
            field("/textDocument/hover/contentFormat").as_array().into_iter().flatten();
        let format = formats.find_map(|format| MarkupKind::deserialize(format).ok());
        Self {
            unit: Encoding::choose(&encodings.unwrap_or_default()),
            legend: highlight::legend(field("/textDocument/semanticTokens")),
            markdown: format == Some(MarkupKind::Markdown),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            preferred_actions: has("/textDocument/codeAction/isPreferredSupport"),
            applies_edits: has("/workspace/applyEdit"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            hierarchical_symbols: has(
                "/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport",
            ),
            all_completion_kinds: has("/textDocument/completion/completionItemKind/valueSet"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
        }
    }

    /// The answer to `initialize`.
    pub fn offer(&self) -> Value {
        let mut offer = json!({
            "positionEncoding": self.unit.kind(),
            "textDocumentSync": {
                "openClose": true,
                "change": TextDocumentSyncKind::FULL,
                "save": true,
            },
            "completionProvider": { "triggerCharacters": ["%"] },
            "definitionProvider": true,
            "documentFormattingProvider": true,
            "documentHighlightProvider": true,
            "documentSymbolProvider": true,
            "hoverProvider": true,
            "referencesProvider": true,
            "renameProvider": true,
            "semanticTokensProvider": { "legend": self.legend, "full": true },
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
            "workspaceSymbolProvider": true,
        });
        if self.prepares_rename {
            offer["renameProvider"] = json!({ "prepareProvider": true });
        }
        if self.action_literals {
            offer["codeActionProvider"] = json!({ "codeActionKinds": [CodeActionKind::QUICKFIX] });
        } else if self.applies_edits {
            offer["codeActionProvider"] = json!(true);
            offer["executeCommandProvider"] = json!({ "commands": [FIX_COMMAND] });
        }
        let server = json!({ "name": "rdgen", "version": env!("CARGO_PKG_VERSION") });
        json!({ "serverInfo": server, "capabilities": offer })
    }

    /// What asks the client to tell of grammar files that change on disk, if it can.
    pub fn watcher(&self) -> Option<Value> {
        let pattern = format!("**/*.{{{}}}", includers::EXTENSIONS.join(","));
        let registration = json!({
            "id": "grammars",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": { "watchers": [{ "globPattern": pattern }] },
        });
        self.watches_files.then(|| json!({ "registrations": [registration] }))
    }
}
