//! No edit rests on text that the editor or the disk no longer has.

use serde_json::{Value, json};

use super::client::Client;
use crate::MISTYPED;

const MAIN: &str = "%include 'part.txt'\n%start list\n";

/// Sends a text with the `§` in it replaced by bytes that JSON cannot hold.
fn change(client: &mut Client, text: &str, bytes: &[u8]) {
    client.edit("g.ebnf", text);
    client.ask_at("documentSymbol", "g.ebnf", "", json!({}));
    let document = json!({ "uri": client.uri("g.ebnf"), "version": null });
    let change = |text| json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
    client.tell("textDocument/didChange", change("old='x';"));
    let body = json!({ "method": "textDocument/didChange", "params": change(text) }).to_string();
    let body = Vec::from_iter(body.split('§').map(str::as_bytes)).join(bytes);
    client.write(format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes());
    client.write(&body);
}

#[test]
fn a_closed_file_is_read_again_though_nobody_tells_of_its_change() {
    let mut client = Client::new(&[("g.ebnf", MAIN), ("part.txt", MISTYPED)]);
    client.diagnostics("g.ebnf", 1);
    client.fixes("g.ebnf", "");
    let moved = format!("// one more line\n{MISTYPED}");
    client.folder.write("part.txt", &moved);
    let fixes = client.fixes("g.ebnf", "");
    client.apply(&fixes[0]["edit"]);
    assert_eq!(client.text("part.txt"), moved.replace("lisst", "list"));
    client.close("part.txt");
    client.fixes("g.ebnf", "");
    client.diagnostics("g.ebnf", 1);
    client.folder.write("part.txt", moved.replace("lisst", "list"));
    client.diagnostics("g.ebnf", 0);
}

#[test]
fn a_change_with_a_broken_character_counts_and_the_character_is_kept() {
    for bytes in [&br"\ud83d"[..], br"\uDE00", b"\xE2", b"\xFF"] {
        let mut client = Client::new(&[("g.ebnf", "")]);
        change(&mut client, "a='§x§§'b;b='\\\\ud800';", bytes);
        let edits = client.ask_at("formatting", "g.ebnf", "", json!({}));
        client.apply_to("g.ebnf", &edits);
        assert_eq!(client.text("g.ebnf"), "a = '§x§§' b ;\nb = '\\\\ud800' ;\n");
    }
}

#[test]
fn after_a_change_that_cannot_be_read_nothing_is_edited() {
    let damages: [fn(&mut Client); 2] = [
        |client| change(client, "a='§';b=lisst;list='x';", b"\""),
        |client| {
            let document = json!({ "uri": client.uri("g.ebnf"), "version": 2 });
            client.tell("textDocument/didChange", json!({ "textDocument": document }));
            client.send("");
        },
    ];
    for damage in damages {
        let mut client = Client::new(&[("g.ebnf", "list=lisst|'x';")]);
        damage(&mut client);
        assert_eq!(client.response()["error"]["code"], -32700);
        assert_eq!(client.ask_at("formatting", "g.ebnf", "", json!({})), json!([]));
        assert_eq!(client.fixes("g.ebnf", ""), json!([]));
        let rename = |it: &mut Client| it.ask_at("rename", "g.ebnf", "", json!({ "newName": "n" }));
        assert!(rename(&mut client)["message"].as_str().unwrap().contains("could not be read"));
        client.edit("g.ebnf", MISTYPED);
        assert!(rename(&mut client)["changes"].is_object());
    }
}

#[cfg(unix)]
#[test]
fn each_document_of_one_file_keeps_its_own_text() {
    let mut client = Client::new(&[("g.ebnf", "one = 'x' ;")]);
    std::os::unix::fs::symlink("g.ebnf", client.folder.path("link.ebnf")).unwrap();
    let first = |client: &mut Client, name| -> Value {
        client.ask_at("documentSymbol", name, "", json!({}))[0]["name"].clone()
    };
    client.edit("g.ebnf", "two = 'x' ;");
    client.edit("link.ebnf", "three = 'x' ;");
    assert_eq!([first(&mut client, "g.ebnf"), first(&mut client, "link.ebnf")], ["two", "three"]);
    client.close("link.ebnf");
    assert_eq!(first(&mut client, "g.ebnf"), "two");
}
