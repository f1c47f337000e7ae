//! The server's life, and what it survives.

use rdgen_tests::mutated;
use serde_json::{Value, json};

use super::client::{Client, frame};
use crate::{CALC, Folder, MISTYPED};

#[test]
fn the_status_tells_whether_it_was_shut_down() {
    for (is_orderly, status) in [(true, 0), (false, 1)] {
        let mut client = Client::spawn(Folder::new(""), "lsp");
        assert_eq!(client.ask("workspace/symbol", json!({ "query": "" }))["code"], -32002);
        assert_eq!(
            client.ask("initialize", json!({}))["capabilities"]["positionEncoding"],
            "utf-16"
        );
        if is_orderly {
            assert_eq!(client.ask("shutdown", Value::Null), Value::Null);
            assert_eq!(client.ask("workspace/symbol", json!({ "query": "" }))["code"], -32600);
        }
        client.tell("exit", Value::Null);
        let input = client.server.stdin.take();
        assert_eq!(client.server.wait().unwrap().code(), Some(status));
        drop(input);
    }
}

#[test]
fn a_bad_message_gets_an_error_and_the_next_is_served() {
    let mut client = Client::new(&[("g.ebnf", CALC)]);
    let bodies = [
        ("{", -32700),
        ("", -32700),
        ("[]", -32600),
        (r#"{"id":1e40,"method":"shutdown"}"#, -32600),
        (r#"{"id":"a","method":"none"}"#, -32601),
        (r#"{"id":2,"method":"textDocument/hover","params":7}"#, -32602),
    ];
    for (body, code) in bodies {
        client.send(body);
        assert_eq!(client.response()["error"]["code"], code, "{body}");
    }
    for frame in [
        &b"Content-Length: 3\r\n\r\n{\xFF\"too\":\"short\"}"[..],
        b"Content-Length: 99999999999\r\n\r\n{}",
    ] {
        client.write(frame);
        assert!(client.response()["error"].is_object());
    }
    client.write(b"no header\nContent-Length: x\r\n\r\n");
    client.tell("textDocument/didChange", json!({ "textDocument": 1 }));
    let far = json!({ "line": u32::MAX, "character": u32::MAX });
    for uri in [client.uri("g.ebnf"), client.uri("unknown.ebnf")] {
        let place = json!({ "textDocument": { "uri": uri }, "position": far });
        assert_eq!(client.ask("textDocument/definition", place), Value::Null);
    }
    client.edit("g.ebnf", MISTYPED);
    client.diagnostics("g.ebnf", 1);
}

#[test]
fn positions_are_in_the_agreed_unit_also_in_a_change() {
    let mut client = Client::spawn(Folder::new(""), "lsp");
    let general = json!({ "positionEncodings": ["other", "utf-8", "utf-16"] });
    client.ask("initialize", json!({ "capabilities": { "general": general } }));
    let uri = "untitled:Untitled-1";
    let document =
        json!({ "uri": uri, "languageId": "", "version": 1, "text": "a = '😀' x ;\rb = 'b' ;" });
    client.tell("textDocument/didOpen", json!({ "textDocument": document }));
    let at = |line, character| json!({ "line": line, "character": character });
    let change = json!({ "range": { "start": at(0, 11), "end": at(0, 12) }, "text": "b" });
    client.tell(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": [change] }),
    );
    let found = client
        .ask("textDocument/definition", json!({ "textDocument": document, "position": at(0, 11) }));
    assert_eq!(found, json!([{ "uri": uri, "range": { "start": at(1, 0), "end": at(1, 1) } }]));
}

#[test]
fn no_damaged_grammar_makes_a_request_fail() {
    let samples = [
        (
            "g.ebnf",
            "%include 'g.ebnf'\n%left '+'\ne = l:e '+' f('é') @A | N ; // c\nf(x) = x ** ',' ;\nN = /1/ ;",
        ),
        ("g.ebnf", "E → TE' | e1\n<E'> → +TE' | ε\nT → (E) | idopt"),
        ("g.abnf", "a = 1*2( B / %x41 ) ; c\nb =/ [ DIGIT ] <d>\n"),
        (
            "G.g4",
            "grammar G;\nimport H;\na : x=A ( b | ~'é' )*? EOF # L ;\nb : ;\nA : [a] -> skip ;",
        ),
    ];
    let methods = [
        "completion",
        "definition",
        "documentHighlight",
        "documentSymbol",
        "formatting",
        "references",
        "rename",
        "semanticTokens/full",
    ];
    let mut client = Client::new(&[("g.ebnf", "")]);
    for seed in 0..120 {
        let (name, text) = samples[seed % samples.len()];
        let text = mutated(text, seed as u64);
        client.edit(name, &text);
        let places: Vec<usize> = text.char_indices().map(|(offset, _)| offset).collect();
        let marker = &text[places[seed * 7 % places.len()]..];
        for method in methods {
            let answer = client.ask_at(method, name, marker, json!({ "newName": "n" }));
            assert_ne!(answer["code"], -32603, "{method} at {marker:?} in {text:?}");
        }
        assert!(client.ask_at("documentSymbol", name, "", json!({})).is_array(), "{text:?}");
    }
}

fn slow_grammar() -> String {
    let rule =
        |n: usize| format!("r{n} = r{m} r{m} | r{n} 'a{n}' r{n} | 'b' ;\n", m = (n + 1) % 300);
    (0..300).map(rule).collect()
}

#[test]
fn a_request_waits_until_it_is_cancelled_or_its_text_changes() {
    let mut client = Client::new(&[("g.ebnf", CALC)]);
    let [own, other] = ["g.ebnf", "other.ebnf"].map(|name| client.uri(name));
    let top = json!({ "line": 0, "character": 0 });
    let range = json!({ "start": top, "end": top });
    let place =
        json!({ "textDocument": { "uri": own }, "range": range, "context": { "diagnostics": [] } });
    let ask = |id| json!({ "id": id, "method": "textDocument/codeAction", "params": place });
    let tell = |method: &str, uri: &str, text: &str| {
        let params = json!({ "textDocument": { "uri": uri, "text": text }, "contentChanges": [{ "text": text }] });
        json!({ "method": format!("textDocument/{method}"), "params": params })
    };
    let messages = [
        tell("didChange", &own, &slow_grammar()),
        ask(1),
        ask(2),
        tell("didSave", &own, ""),
        tell("didOpen", &other, CALC),
        json!({ "method": "$/setTrace", "params": { "value": "off" } }),
        json!({ "method": "$/cancelRequest", "params": { "id": 2 } }),
        tell("didChange", &own, MISTYPED),
        ask(3),
        json!({ "id": 4, "method": "shutdown" }),
    ];
    client.write(String::from_iter(messages.map(|it| frame(&it.to_string()))).as_bytes());
    let answers = [(); 4].map(|()| client.response());
    assert_eq!(answers.each_ref().map(|answer| &answer["id"]), [2, 1, 3, 4]);
    assert_eq!([&answers[0]["error"]["code"], &answers[1]["error"]["code"]], [-32800, -32801]);
    assert!(answers[2]["result"][0]["edit"].is_object(), "{}", answers[2]);
}

#[cfg(target_os = "linux")]
#[test]
fn an_edit_ends_the_analysis_of_the_text_before() {
    let mut client = Client::new(&[("g.ebnf", &slow_grammar())]);
    let tasks = format!("/proc/{}/task", client.server.id());
    let workers = || {
        let tasks = std::fs::read_dir(&tasks).unwrap().flatten();
        String::from_iter(
            tasks.flat_map(|task| std::fs::read_to_string(task.path().join("children"))),
        )
    };
    let look = |_| {
        client.ask_at("documentSymbol", "g.ebnf", "", json!({}));
        workers()
    };
    let first = (0..1000).map(look).find(|ids| !ids.is_empty()).expect("a worker");
    client.edit("g.ebnf", MISTYPED);
    client.diagnostics("g.ebnf", 1);
    assert!(!std::path::Path::new("/proc").join(first.trim()).exists());
}
