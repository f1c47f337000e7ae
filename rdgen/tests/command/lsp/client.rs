//! A client of the protocol, as small as the tests need.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

use crate::Folder;

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub folder: Folder,
    pub server: Child,
    inbox: Receiver<Value>,
    /// The text and the version of each open file.
    open: HashMap<String, (String, u32)>,
    /// The last that was published for each URI.
    published: HashMap<String, Value>,
    /// The requests and the other notifications of the server.
    pub heard: Vec<Value>,
}

impl Client {
    pub fn spawn(folder: Folder, arguments: &str) -> Self {
        let mut command = folder.command(arguments);
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, inbox)) =
            (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                output.read_line(&mut header).unwrap();
                let length =
                    header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
                _ = sender.send(serde_json::from_reader((&mut output).take(length)).unwrap());
                header.clear();
            }
        });
        Self {
            folder,
            server,
            inbox,
            open: HashMap::new(),
            published: HashMap::new(),
            heard: Vec::new(),
        }
    }

    /// With these files on disk, and the first of them open.
    pub fn new(files: &[(&str, &str)]) -> Self {
        let text_document = json!({
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "hover": { "contentFormat": ["markdown"] },
            "publishDiagnostics": { "relatedInformation": true },
        });
        Self::capable_of(json!({ "textDocument": text_document }), files).0
    }

    /// Also gives the capabilities of the server.
    pub fn capable_of(capabilities: Value, files: &[(&str, &str)]) -> (Self, Value) {
        let folder = Folder::new("");
        files.iter().for_each(|(name, text)| folder.write(name, text));
        let mut client = Self::spawn(folder, "lsp --stdio");
        let offer = client
            .ask("initialize", json!({ "capabilities": capabilities, "rootUri": client.uri("") }));
        client.tell("initialized", json!({}));
        client.edit(files[0].0, files[0].1);
        (client, offer["capabilities"].clone())
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.folder.path(name).display()).replace(' ', "%20")
    }

    fn name(&self, uri: &str) -> String {
        uri.strip_prefix(&self.uri("")).unwrap().replace("%20", " ")
    }

    pub fn text(&self, name: &str) -> String {
        self.open.get(name).map_or_else(|| self.folder.read(name), |(text, _)| text.clone())
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.write(frame(body).as_bytes());
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    fn receive(&mut self) -> Value {
        let message = self.inbox.recv_timeout(PATIENCE).expect("a message from the server");
        if let Some(uri) = message["params"]["uri"].as_str() {
            self.published.insert(uri.to_owned(), message["params"].clone());
        } else if message.get("method").is_some() {
            self.heard.push(message.clone());
        }
        message
    }

    pub fn response(&mut self) -> Value {
        std::iter::repeat_with(|| self.receive()).find(|it| it.get("method").is_none()).unwrap()
    }

    /// The result, or else the error.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(
            &json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }).to_string(),
        );
        let response = self.response();
        response.get("result").unwrap_or(&response["error"]).clone()
    }

    /// Asks at the start of the first `marker` in the file.
    pub fn ask_at(&mut self, method: &str, name: &str, marker: &str, mut params: Value) -> Value {
        let text = self.text(name);
        let before = &text[..text.find(marker).expect(marker)];
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({ "line": before.matches('\n').count(), "character": character });
        params["textDocument"] = json!({ "uri": self.uri(name) });
        params["range"] = json!({ "start": position, "end": position });
        params["position"] = position;
        self.ask(&format!("textDocument/{method}"), params)
    }

    /// Opens the file, if need be.
    pub fn edit(&mut self, name: &str, text: &str) {
        let version = self.open.get(name).map_or(1, |(_, version)| version + 1);
        self.open.insert(name.to_owned(), (text.to_owned(), version));
        let document = json!({ "uri": self.uri(name), "version": version, "languageId": "rdgen", "text": text });
        let method = if version == 1 { "textDocument/didOpen" } else { "textDocument/didChange" };
        self.tell(
            method,
            json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
        );
    }

    pub fn fixes(&mut self, name: &str, marker: &str) -> Value {
        self.ask_at("codeAction", name, marker, json!({ "context": { "diagnostics": [] } }))
    }

    pub fn close(&mut self, name: &str) {
        self.open.remove(name);
        self.tell("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// Waits until the file's present text has so many.
    pub fn diagnostics(&mut self, name: &str, count: usize) -> Vec<Value> {
        let version = json!(self.open.get(name).map(|(_, version)| version));
        loop {
            let current = self.published.get(&self.uri(name)).filter(|it| it["version"] == version);
            match current.and_then(|it| it["diagnostics"].as_array()) {
                Some(diagnostics) if diagnostics.len() == count => return diagnostics.clone(),
                _ => _ = self.receive(),
            }
        }
    }

    /// Applies a `WorkspaceEdit`.
    pub fn apply(&mut self, edit: &Value) {
        for (uri, edits) in edit["changes"].as_object().unwrap_or_else(|| panic!("{edit}")) {
            self.apply_to(&self.name(uri), edits);
        }
    }

    pub fn apply_to(&mut self, name: &str, edits: &Value) {
        let mut text = self.text(name);
        let edit = |edit: &Value| {
            (span(&text, &edit["range"]), edit["newText"].as_str().unwrap().to_owned())
        };
        let mut edits: Vec<_> = edits.as_array().unwrap().iter().map(edit).collect();
        edits.sort_by_key(|(span, _)| span.start);
        edits.into_iter().rev().for_each(|(span, new)| text.replace_range(span, &new));
        self.edit(name, &text);
    }

    /// `file:line:text` for each of the locations, with lines from 1.
    pub fn places(&self, locations: &Value) -> Vec<String> {
        let place = |location: &Value| {
            let name = self.name(location["uri"].as_str().unwrap());
            let (text, range) = (self.text(&name), &location["range"]);
            let line = range["start"]["line"].as_u64().unwrap() + 1;
            format!("{name}:{line}:{}", &text[span(&text, range)])
        };
        locations.as_array().unwrap_or_else(|| panic!("{locations}")).iter().map(place).collect()
    }
}

pub fn frame(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

pub fn span(text: &str, range: &Value) -> std::ops::Range<usize> {
    let offset = |position: &Value| {
        let [line, column] =
            ["line", "character"].map(|it| position[it].as_u64().unwrap() as usize);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        let units: Vec<u16> = text[start..].encode_utf16().take(column).collect();
        start + String::from_utf16(&units).unwrap().len()
    };
    offset(&range["start"])..offset(&range["end"])
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        _ = self.server.wait();
    }
}
