mod capabilities;
mod client;
mod protocol;
mod stale;

use std::fs;
use std::time::Instant;

use rdgen_tests::published;
use serde_json::{Value, json};

use crate::{CALC, Folder, Ran};
use client::{Client, span};

const MAIN: &str =
    "%include 'lib/the parts.ebnf'\n%start call\nNAME = /[a-z]+/ ;\nvalue = NAME | call ;\n";
const PARTS: &str = "/* 😀 */ call = NAME '(' [ value ] ')' ;\nvalue = NAME ;\n";
const LIB: &str = "lib/the parts.ebnf";

#[test]
fn a_mistake_is_marked_and_mended() {
    let text = "\u{feff}list = '😀' lisst | 'x' ;\r\n";
    let mut client = Client::new(&[("g.ebnf", text)]);
    let error = client.diagnostics("g.ebnf", 1).remove(0);
    assert_eq!((&text[span(text, &error["range"])], &error["severity"]), ("lisst", &json!(1)));
    let fixes = client.fixes("g.ebnf", "lisst");
    client.apply(&fixes[0]["edit"]);
    assert_eq!(client.text("g.ebnf"), text.replace("lisst", "list"));
    client.diagnostics("g.ebnf", 0);
}

#[test]
fn a_conflict_comes_with_its_example_and_its_cure() {
    let mut client = Client::new(&[("g.ebnf", "s = 'if' s [ 'else' s ] | 'x' ;\r\n")]);
    let warning = client.diagnostics("g.ebnf", 1).remove(0);
    assert_eq!(warning["severity"], 2);
    assert!(warning["message"].as_str().unwrap().contains("if if x else x"), "{warning}");
    let fixes = client.fixes("g.ebnf", "else");
    client.apply(&fixes[0]["edit"]);
    assert!(client.text("g.ebnf").split_inclusive('\n').all(|line| line.ends_with("\r\n")));
    client.ask_at("hover", "g.ebnf", "s =", json!({}));
    client.diagnostics("g.ebnf", 0);
}

#[test]
fn an_included_file_is_judged_as_a_part_even_if_its_includer_is_closed() {
    let mut client = Client::new(&[(LIB, PARTS), ("main.ebnf", MAIN)]);
    client.diagnostics(LIB, 0);
    let found = client.ask_at("definition", LIB, "value ]", json!({}));
    assert_eq!(client.places(&found), ["main.ebnf:4:value"]);
    client.edit("main.ebnf", MAIN.lines().next().unwrap());
    client.diagnostics(LIB, 1);
    client.close("main.ebnf");
    client.diagnostics(LIB, 0);
}

#[test]
fn yacc_and_lex_files_need_not_name_each_other() {
    let mut client = Client::new(&[("p.y", "%token A\n%%\ns : A b ;")]);
    client.diagnostics("p.y", 1);
    client.edit("s.l", "%%\n( return A;");
    client.diagnostics("s.l", 1);
    client.edit("p.y", "%token A\n%%\ns : A ;");
    client.diagnostics("p.y", 0);
    client.edit("s.l", "%%\na return A;");
    client.diagnostics("s.l", 0);
}

#[test]
fn an_error_in_a_closed_file_shows_where_it_is_included() {
    let mut client = Client::new(&[("main.ebnf", MAIN), (LIB, "call = ( NAME ;")]);
    let error = client.diagnostics("main.ebnf", 1).remove(0);
    assert!(error["message"].as_str().unwrap().starts_with("the parts.ebnf:1: "), "{error}");
    client.diagnostics(LIB, 1);
    client.folder.write(LIB, PARTS);
    let change = json!({ "changes": [{ "uri": client.uri(LIB), "type": 2 }] });
    client.tell("workspace/didChangeWatchedFiles", change);
    client.diagnostics("main.ebnf", 0);
    client.diagnostics(LIB, 0);
}

#[test]
fn a_file_that_cannot_be_read_stays_an_error() {
    for held in [None, Some(&b"a\0\0\0"[..]), Some(b"\xEF\xBB\xBF\xFF")] {
        let mut client = Client::new(&[("g.ebnf", "")]);
        held.iter().for_each(|bytes| client.folder.write("part.ebnf", bytes));
        client.edit("g.ebnf", "%include 'part.ebnf'\na = 'a' ;\n");
        let first = client.diagnostics("g.ebnf", 1);
        client.fixes("g.ebnf", "");
        assert_eq!(client.diagnostics("g.ebnf", 1), first);
    }
}

#[test]
fn an_includer_is_found_however_it_is_laid_out() {
    let part = "parser grammar Part; b : 'b' ;";
    let heads = [
        "import\n  Other, // or; \n  Part;",
        "import\tP = Part ;",
        "options { tokenVocab\n=\nPart; }",
    ];
    for head in heads {
        let mut client = Client::new(&[("Part.g4", part), ("Other.g4", "grammar Other;")]);
        client.diagnostics("Part.g4", 0);
        // Nobody tells the server of this file.
        client.folder.write("Main.g4", format!("parser grammar Main; {head} a : b ;"));
        let edit = client.ask_at("rename", "Part.g4", "b :", json!({ "newName": "c" }));
        client.apply(&edit);
        assert!(client.text("Main.g4").ends_with("a : c ;"), "{head}");
    }
}

#[test]
fn a_request_may_be_about_a_closed_file() {
    let mut client = Client::new(&[("g.ebnf", CALC), ("main.ebnf", MAIN), (LIB, PARTS)]);
    let found = client.ask_at("definition", "main.ebnf", "call ;", json!({}));
    assert_eq!(client.places(&found), [format!("{LIB}:1:call")]);
}

#[test]
fn references_and_rename_reach_every_grammar_that_shares_the_rule() {
    let other = "%include '../lib/the parts.ebnf'\ns = call ;\nNAME = /x/ ;\n";
    let apart = "call = 'x' ;\n";
    let files = [("main.ebnf", MAIN), (LIB, PARTS), ("b/other.ebnf", other), ("apart.ebnf", apart)];
    let mut client = Client::new(&files);
    client.edit(LIB, &format!("\n{PARTS}"));
    let context = json!({ "context": { "includeDeclaration": false } });
    let found = client.ask_at("references", "main.ebnf", "call ;", context);
    assert_eq!(
        client.places(&found),
        ["b/other.ebnf:2:call", "main.ebnf:2:call", "main.ebnf:4:call"]
    );
    let found = client.ask_at("definition", "main.ebnf", "call ;", json!({}));
    assert_eq!(client.places(&found), [format!("{LIB}:2:call")]);
    let edit = client.ask_at("rename", "main.ebnf", "call ;", json!({ "newName": "use" }));
    client.apply(&edit);
    for (name, text) in &files[..3] {
        assert_eq!(client.text(name).trim(), text.replace("call", "use").trim());
    }
    assert_eq!(client.text("apart.ebnf"), apart);
}

#[test]
fn rename_keeps_the_meaning_in_every_notation() {
    let cases = [
        ("g.ebnf", "E → TE'\nE' → +TE' | ε\nT → id", "T →", "U", "E → UE'\nE' → +UE' | ε\nU → id"),
        (
            "g.ebnf",
            "E → E+T | T\nT → (E) | id",
            "T →",
            "term",
            "E → E+term | term\nterm → (E) | id",
        ),
        ("g.ebnf", "<a> ::= b <b>\n<b> ::= c", "b> ::=", "<x y>", "<a> ::= b <x y>\n<x y> ::= c"),
        (
            "g.ebnf",
            "s = f(x) x:x ; f(x) = x ; x = 'x' ;",
            "x ; x",
            "y",
            "s = f(x) x:x ; f(y) = y ; x = 'x' ;",
        ),
        (
            "g.ebnf",
            "%left L\ne = e '+' e %prec L | 'x' ;",
            "L |",
            "M",
            "%left M\ne = e '+' e %prec M | 'x' ;",
        ),
        (
            "g.ebnf",
            "%describe b 'b'\na = b | b b %error 'b' ;\nb = 'x' ;",
            "b = ",
            "c",
            "%describe c 'b'\na = c | c c %error 'b' ;\nc = 'x' ;",
        ),
        ("g.ebnf", "a = b ( ;\nb = 'b' a ;", "b (", "c", "a = c ( ;\nc = 'b' a ;"),
        (
            "g.abnf",
            "a = 2B\nb = DIGIT\nB =/ \"b\"\n",
            "b =",
            "c-d",
            "a = 2c-d\nc-d = DIGIT\nc-d =/ \"b\"\n",
        ),
        (
            "G.g4",
            "grammar G;\na : A ;\nA : 'a' ;\nB : 'b' -> type(A) ;",
            "A ;",
            "C",
            "grammar G;\na : C ;\nC : 'a' ;\nB : 'b' -> type(C) ;",
        ),
        (
            "G.g4",
            r"grammar G; a : e {f($e.text, \$e, $ee, e);} {$e::n}? b[$e.n] ; b[int ee] : ; e : 'e' ;",
            "e :",
            "x",
            r"grammar G; a : x {f($x.text, \$e, $ee, e);} {$x::n}? b[$x.n] ; b[int ee] : ; x : 'e' ;",
        ),
        (
            "G.g4",
            "grammar G; a @after {$A;} : text A {$text;} ; text : A ; A : 'a' ;",
            "A :",
            "B",
            "grammar G; a @after {$B;} : text B {$text;} ; text : B ; B : 'a' ;",
        ),
        (
            "G.g4",
            "grammar G; a : text {$text; $text::n;} ; text : 'a' ;",
            "text :",
            "t",
            "grammar G; a : t {$text; $t::n;} ; t : 'a' ;",
        ),
    ];
    let mut client = Client::new(&[("g.ebnf", "")]);
    for (file, text, marker, name, expected) in cases {
        client.edit(file, text);
        let edit = client.ask_at("rename", file, marker, json!({ "newName": name }));
        client.apply(&edit);
        assert_eq!(client.text(file), expected);
    }
    let antlr = "grammar G; channels { C } a : l=b {$b.n;} # One ; b : T ; T : 'b' ;";
    let refusals = [
        ("G.g4", antlr, "b :", "returns", "reserved"),
        ("G.g4", antlr, "b :", "mode", "reserved"),
        ("G.g4", antlr, "T :", "SKIP", "reserved"),
        ("G.g4", antlr, "b :", "_b", "letter"),
        ("G.g4", antlr, "b :", "l", "label"),
        ("G.g4", antlr, "b :", "one", "label"),
        ("G.g4", antlr, "T :", "C", "channel"),
        ("G.g4", antlr, "b :", "start", "would change"),
        ("g.ebnf", CALC, "t =", "e", "already"),
        ("g.ebnf", CALC, "t =", "x?", "no name"),
        ("g.ebnf", CALC, "t =", "", "no name"),
        ("g.ebnf", CALC, "\"-\"", "x", "no name"),
        ("g.ebnf", "E → T + id\nT → x", "T →", "id", "would change"),
        ("g.abnf", "a = 2DIGIT\n", "DIGIT", "x", "does not define"),
        ("G.g4", "grammar G;\na : b ;\nb : 'b' ;", "b ;", "B", "would change"),
    ];
    for (file, text, marker, name, why) in refusals {
        client.edit(file, text);
        let refusal = client.ask_at("rename", file, marker, json!({ "newName": name }));
        assert!(
            refusal["message"].as_str().is_some_and(|it| it.contains(why)),
            "{text}: {refusal}"
        );
    }
}

#[test]
fn the_settings_of_the_tree_are_known() {
    let text = "%tree compact\n%inline b\n%rename Pair Two\n%rename pair.x y\n\
                pair = x:'x' b ;\nb = k:'y' [ pair ] ;";
    let mut client = Client::new(&[("g.ebnf", text)]);
    let words = client.ask_at("completion", "g.ebnf", "compact", json!({}));
    assert_eq!([&words[0]["label"], &words[1]["label"]], ["compact", "plain"]);
    let hover = client.ask_at("hover", "g.ebnf", "pair =", json!({})).to_string();
    assert!(hover.contains("Two<'a>"), "{hover}");
    for (marker, name) in [("pair =", "two_parts"), ("b =", "rest")] {
        let edit = client.ask_at("rename", "g.ebnf", marker, json!({ "newName": name }));
        client.apply(&edit);
    }
    let lines = "%tree compact\n%inline rest\n%rename TwoParts Two\n%rename two_parts.x y\n";
    assert!(client.text("g.ebnf").starts_with(lines), "{}", client.text("g.ebnf"));
    client.edit("g.ebnf", &text.replace("Pair", "Piar"));
    let error = client.diagnostics("g.ebnf", 1).remove(0);
    assert!(error["message"].as_str().unwrap().contains("did you mean `Pair`?"), "{error}");
}

#[test]
fn hover_has_the_sets_and_the_function() {
    let mut client = Client::new(&[("g.ebnf", &CALC.replace("t =", "/// <b>One</b>\nt ="))]);
    let mut hovers = (0..20).map(|_| client.ask_at("hover", "g.ebnf", "t |", json!({})));
    let hover = hovers.find(|it| it.to_string().contains("```rust")).unwrap();
    let parts = ["t = NUMBER |", r"\<b\>One", "FIRST   NUMBER (\nFOLLOW  - ) $", "fn parse_t"];
    let text = hover["contents"]["value"].as_str().unwrap();
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
}

#[test]
fn broken_text_still_has_completions_symbols_and_colours() {
    let text = "%le\n/* a\nb */ first = key:sec ( // no\nsecond(x) = x 'a b' ;\nT = /t/ ;\n";
    let mut client = Client::new(&[("g.ebnf", text)]);
    let mut listed = |method, marker, field: &str| {
        let items = client.ask_at(method, "g.ebnf", marker, json!({}));
        Vec::from_iter(
            items.as_array().unwrap().iter().map(|it| it[field].as_str().unwrap().to_owned()),
        )
    };
    assert_eq!(listed("completion", " ( ", "label"), ["first", "second", "T"]);
    assert_eq!(listed("completion", " 'a", "label"), ["x", "first", "second", "T"]);
    assert!(listed("completion", "\n/*", "label").contains(&"left".to_owned()));
    assert!(
        listed("completion", "no", "label").is_empty()
            && listed("completion", " b'", "label").is_empty()
    );
    assert_eq!(listed("documentSymbol", "", "name"), ["first", "second", "T"]);
    assert_eq!(client.ask("workspace/symbol", json!({ "query": "SCD" }))[0]["name"], "second");

    let tokens = client.ask_at("semanticTokens/full", "g.ebnf", "", json!({}));
    let numbers: Vec<usize> = serde_json::from_value(tokens["data"].clone()).unwrap();
    let (mut line, mut column, mut coloured) = (0, 0, Vec::new());
    for &[down, right, length, kind, _] in numbers.as_chunks().0 {
        (line, column) = (line + down, right + if down == 0 { column } else { 0 });
        coloured.push((&text.lines().nth(line).unwrap()[column..column + length], kind));
    }
    let expected =
        [("/* a", 8), ("b */", 8), ("first", 0), ("key", 3), ("x", 2), ("'a b'", 5), ("T", 1)];
    assert!(expected.iter().all(|token| coloured.contains(token)), "{coloured:?}");
}

#[test]
fn formatting_gives_what_the_command_does() {
    let text = "a='😀'b;\r\n\r\n// kept\r\n\r\n\r\nb='x'";
    let mut client = Client::new(&[("g.ebnf", text)]);
    let edits = client.ask_at("formatting", "g.ebnf", "", json!({}));
    client.apply_to("g.ebnf", &edits);
    assert_eq!(client.text("g.ebnf"), client.folder.feed("fmt -", text).succeeds());
    for (name, text, why) in
        [("g.ebnf", "a='x'(;", "errors"), ("G.g4", "grammar G;a:'x';", "notation")]
    {
        client.edit(name, text);
        assert_eq!(client.ask_at("formatting", name, "", json!({})), Value::Array(Vec::new()));
        let logged = client.heard.pop().unwrap();
        assert!(logged["method"] == "window/logMessage" && logged.to_string().contains(why));
    }
}

/// Also prints how long each took.
#[test]
#[ignore = "needs the corpus"]
fn mistakes_in_the_go_grammar_show_while_it_is_analysed() {
    let [main, text] =
        ["go.ebnf", "go119.ebnf"].map(|it| fs::read_to_string(published(it)).unwrap());
    let mut client = Client::new(&[("go119.ebnf", &text), ("go.ebnf", &main)]);
    for (kind, mistake) in
        [("name", "[ Conditions | ForClause"), ("syntax", "[ [ Condition | ForClause")]
    {
        let mistaken = text.replace("[ Condition | ForClause", mistake);
        let time = |_| {
            client.edit("go119.ebnf", &text);
            client.ask_at("documentSymbol", "go119.ebnf", "", json!({}));
            let start = Instant::now();
            client.edit("go119.ebnf", &mistaken);
            assert_eq!(client.diagnostics("go119.ebnf", 1)[0]["severity"], 1);
            start.elapsed()
        };
        let mut times = Vec::from_iter((0..21).map(time));
        times.sort();
        println!("{kind} error: median {:.1?}, slowest {:.1?}", times[10], times[20]);
    }
}

#[test]
#[ignore = "needs neovim"]
fn neovim_edits_a_grammar() {
    let folder = Folder::new("");
    folder.write("main.ebnf", MAIN.replace("| call", "| calll"));
    folder.write(LIB, PARTS);
    folder.write("driver.lua", include_str!("neovim.lua"));
    let page = include_str!("../../../../docs/editors.md");
    folder.write("init.lua", page.split("```lua\n").nth(1).unwrap().split("```").next().unwrap());
    let programs = std::path::Path::new(env!("CARGO_BIN_EXE_rdgen")).parent().unwrap().to_owned();
    let path = std::env::var_os("PATH").unwrap();
    let path = std::env::join_paths([programs].into_iter().chain(std::env::split_paths(&path)));
    let mut neovim = std::process::Command::new("nvim");
    neovim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-S", "driver.lua"]);
    neovim
        .env("PATH", path.unwrap())
        .envs(["XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|it| (it, folder.path(""))));
    Ran::of(neovim.current_dir(folder.path("")).stdin(std::process::Stdio::null())).succeeds();
    let main =
        "%include 'lib/the parts.ebnf'\n%start use\nNAME  = /[a-z]+/ ;\nvalue = NAME | use ;\n";
    assert_eq!([folder.read("main.ebnf"), folder.read(LIB)], [main, &PARTS.replace("call", "use")]);
}

#[test]
fn hooks_and_labels_have_names() {
    let text = "%describe known \"unknown\"\ns = tag:N %if known %do note ( N %same tag )\n\
                | tag:N N %if !known %same !tag \"x\" ;\nN = /[a-z]+/ ;";
    let mut client = Client::new(&[("g.ebnf", text)]);
    let hover = client.ask_at("hover", "g.ebnf", "known %do", json!({})).to_string();
    assert!(hover.contains("whether the token counts") && hover.contains("unknown"), "{hover}");
    for (marker, expected) in [("known %same", "known"), ("tag )", "tag")] {
        let items = client.ask_at("completion", "g.ebnf", marker, json!({}));
        assert_eq!((&items[0]["label"], &items[1]), (&json!(expected), &Value::Null));
    }
    let refusal = client.ask_at("rename", "g.ebnf", "known %do", json!({ "newName": "note" }));
    assert_eq!(refusal["message"], "the grammar has a `note` already");
    for (marker, name) in [("known %do", "is_type"), ("tag )", "open")] {
        let edit = client.ask_at("rename", "g.ebnf", marker, json!({ "newName": name }));
        client.apply(&edit);
    }
    assert_eq!(
        client.text("g.ebnf"),
        text.replace(" known", " is_type").replace("!known", "!is_type").replacen("tag", "open", 2)
    );
}
