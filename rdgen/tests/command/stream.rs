use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::Value;

use crate::{CALC, Folder};

const LIST: &str = r#"file = < s > ; s = NAME "=" NAME ";" ; NAME = /[a-zé]+/ ;"#;

#[test]
fn items_are_printed_while_the_pipe_is_open() {
    let folder = Folder::new(LIST);
    let mut command = folder.command("parse g.ebnf --stream --format json");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut lines) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    let mut next = || serde_json::from_str::<Value>(&lines.next().unwrap().unwrap()).unwrap();
    for start in [0, 8, 16] {
        input.write_all("a = é;\n".as_bytes()).unwrap();
        assert_eq!(next()["trees"][0]["children"][2]["start"], start + 4);
    }
    input.write_all(b"b = = c;").unwrap();
    drop(input);
    let error = &next()["errors"][0];
    assert_eq!(
        (&error["line"], &error["column"], &error["start"]),
        (&4.into(), &5.into(), &28.into())
    );
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn errors_come_between_the_items() {
    let (folder, item) = (Folder::new(LIST), "(s \"a\" \"=\" \"b\" \";\")\n");
    let arguments = "parse g.ebnf --stream --format sexp";
    assert_eq!(folder.feed(arguments, "a = b;\na = = b; a = b;").ends(1, "<stdin>:2:5"), item);
    let recovered = folder.feed(&format!("{arguments} --recover"), "a = b;\na = = b; a = b;");
    assert_eq!(recovered.ends(1, "<stdin>:2:5"), item.repeat(3));
    folder.write("damaged", b"a = b;\n\xff");
    assert_eq!(folder.run(&format!("{arguments} damaged")).ends(1, "damaged:2:1"), item);
    folder.run(&format!("{arguments} absent")).ends(2, "cannot read absent");
}

#[test]
fn a_grammar_without_a_list_is_refused() {
    let folder = Folder::new(CALC);
    folder.feed("parse g.ebnf --stream --start t", "1").ends(1, "`t` cannot be read as a stream");
    folder.write("g.ebnf", r#"pair = "a" "b" ;"#);
    folder.run("g.ebnf --stream -o out.rs").ends(1, "it is not a list");
    assert!(!folder.path("out.rs").exists());
}
