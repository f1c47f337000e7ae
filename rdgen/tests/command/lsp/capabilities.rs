//! A client gets only what it says that it understands.

use serde_json::{Value, json};

use super::client::Client;
use crate::{CALC, MISTYPED};

#[test]
fn a_client_that_declares_nothing_gets_the_plain_forms() {
    let (mut client, offer) = Client::capable_of(json!({}), &[("g.ebnf", CALC)]);
    assert_eq!(
        [&offer["renameProvider"], &offer["codeActionProvider"]],
        [&json!(true), &Value::Null]
    );
    let hover = client.ask_at("hover", "g.ebnf", "t |", json!({}))["contents"].clone();
    assert!(hover["kind"] == "plaintext" && !hover.to_string().contains("```"), "{hover}");
    assert!(client.ask_at("documentSymbol", "g.ebnf", "", json!({}))[0]["location"].is_object());
    let items = client.ask_at("completion", "g.ebnf", "t |", json!({}));
    assert!(items.as_array().unwrap().iter().all(|item| item["kind"].as_u64().unwrap() <= 18));
    client.edit("G.g4", "grammar G;\na : 'x' ;\na : 'y' ;");
    let error = client.diagnostics("G.g4", 1).remove(0);
    assert!(error["message"].as_str().unwrap().ends_with("G.g4:2: first defined here"), "{error}");
    assert!(error.get("relatedInformation").is_none() && client.heard.is_empty());
}

#[test]
fn without_literals_a_fix_is_a_command_that_holds_while_the_text_does() {
    let capabilities = json!({ "workspace": { "applyEdit": true } });
    let (mut client, offer) = Client::capable_of(capabilities, &[("g.ebnf", MISTYPED)]);
    let command = client.fixes("g.ebnf", "lisst")[0].clone();
    assert_eq!(command["command"], offer["executeCommandProvider"]["commands"][0]);
    assert_eq!(client.ask("workspace/executeCommand", command.clone()), Value::Null);
    let edit = client.heard.pop().unwrap()["params"]["edit"].clone();
    client.apply(&edit);
    assert_eq!(client.text("g.ebnf"), MISTYPED.replace("lisst", "list"));
    client.edit("g.ebnf", &format!(" {MISTYPED}"));
    assert_eq!(client.ask("workspace/executeCommand", command)["code"], -32803);
}

#[test]
fn watchers_versions_and_colours_follow_what_is_declared() {
    let capabilities = json!({
        "workspace": {
            "didChangeWatchedFiles": { "dynamicRegistration": true },
            "semanticTokens": { "refreshSupport": true },
            "workspaceEdit": { "documentChanges": true },
        },
        "textDocument": { "semanticTokens": { "tokenTypes": ["string"], "tokenModifiers": [] } },
    });
    let files = [("g.ebnf", "%include 'part.ebnf'\na = b 'a' ;"), ("part.ebnf", "b = 'b' ;")];
    let (mut client, offer) = Client::capable_of(capabilities, &files);
    assert_eq!(offer["semanticTokensProvider"]["legend"]["tokenTypes"], json!(["string"]));
    client.fixes("g.ebnf", "");
    let tokens = client.ask_at("semanticTokens/full", "g.ebnf", "", json!({}));
    assert_eq!(tokens["data"], json!([0, 9, 11, 0, 0, 1, 6, 3, 0, 0]));
    let edit = client.ask_at("rename", "g.ebnf", "b '", json!({ "newName": "c" }));
    let versions = [0, 1].map(|it| edit["documentChanges"][it]["textDocument"].get("version"));
    assert_eq!(versions, [Some(&json!(1)), Some(&Value::Null)]);
    let methods = Vec::from_iter(client.heard.iter().map(|message| &message["method"]));
    assert_eq!(methods, ["client/registerCapability", "workspace/semanticTokens/refresh"]);
}

#[test]
fn the_language_of_a_document_names_its_notation_unless_the_text_does() {
    let mut client = Client::new(&[("g.ebnf", CALC)]);
    let cases = [
        ("abnf", "a = b / c ; d = e\nb = DIGIT\nc = ALPHA\n", 3),
        ("antlr", "a : B ; fragment C : [c] ; B : C -> skip ;", 3),
        ("abnf", "%notation ebnf\na = b ; b = 'x' ;", 2),
    ];
    for (language, text, count) in cases {
        let document = json!({ "uri": "untitled:1", "languageId": language, "text": text });
        let params = json!({ "textDocument": document });
        client.tell("textDocument/didOpen", params.clone());
        let symbols = client.ask("textDocument/documentSymbol", params.clone());
        assert_eq!(symbols.as_array().unwrap().len(), count, "{text}");
        client.tell("textDocument/didClose", params);
    }
}
