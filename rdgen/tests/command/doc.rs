use std::process::Command;

use serde_json::{Value, json};

use crate::{AMBIGUOUS, CALC, Folder, Ran};

const MARKUP: &str = "</script><!--<img/src=x/onerror=document.title=1>\"&lt;😀";

fn page(grammar: &str, text: &str) -> String {
    Ran::of(Folder::new(grammar).command("doc g.ebnf --text").arg(text)).succeeds()
}

fn markup_page() -> String {
    page(
        &format!("/// {MARKUP}\ns = s s | {MARKUP:?} | ANY ;\nANY = /<b>/ ;"),
        &format!("{MARKUP} <b>"),
    )
}

fn between<'t>(text: &'t str, open: &str, close: &str) -> Vec<&'t str> {
    text.split(open).skip(1).map(|rest| rest.split_once(close).unwrap().0).collect()
}

/// The trees without a parent after each step, without repeats.
fn forests(grammar: &str, text: &str) -> Vec<String> {
    fn show(nodes: &Value, id: &Value) -> String {
        let node = &nodes[id.as_u64().unwrap() as usize];
        let children = node["children"].as_array().unwrap().iter();
        let inside: String = children.map(|child| format!(" {}", show(nodes, child))).collect();
        let label = node["label"].as_str().unwrap();
        if node["kind"] == "token" { format!("{label:?}") } else { format!("({label}{inside})") }
    }
    let page = page(grammar, text);
    let data: Value =
        serde_json::from_str(between(&page, "application/json\">", "</script>")[0]).unwrap();
    let (mut roots, mut forests) = (Vec::new(), Vec::new());
    for step in data["steps"].as_array().unwrap() {
        roots.truncate(step["kept"].as_u64().unwrap() as usize);
        roots.extend(step["added"].as_array().unwrap().iter().map(|id| show(&data["nodes"], id)));
        forests.push(roots.join(" "));
    }
    forests.dedup();
    forests
}

#[test]
fn the_page_stands_alone_and_its_links_lead_somewhere() {
    let folder = Folder::new(CALC);
    assert_eq!(folder.run("doc g.ebnf -o page.html").succeeds(), "");
    let page = folder.read("page.html");
    let (ids, links) = (between(&page, " id=\"", "\""), between(&page, "href=\"", "\""));
    assert!(links.contains(&"#rule-t") && links.iter().any(|link| link.starts_with("#token")));
    for link in links.into_iter().filter(|&link| link != "data:,") {
        assert!(ids.contains(&link.strip_prefix('#').unwrap()), "{link}");
    }
    assert!(!page.contains("src=") && !page.contains("url(") && !page.contains("<script"));
    assert_eq!(page.matches("class=\"railroad\"").count(), 2);
    assert!(page.contains("<a href=\"#rule-t\">parse_t</a>"));
    folder.run("doc g.ebnf -o g.ebnf").ends(2, "overwrite the grammar");
}

#[test]
fn a_warning_stands_at_its_rule() {
    let page = page(&format!("s = \"(\" e \")\" ;\n{AMBIGUOUS}"), "(a)");
    let has_warning = |section: &str| section.contains("<pre class=\"warning\">");
    assert_eq!(
        page.split("<section class=\"rule\"").map(has_warning).collect::<Vec<_>>(),
        [false, false, true]
    );
}

#[test]
fn text_stays_text() {
    let page = markup_page();
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(["<img", "<!--", "<b>"].iter().all(|markup| !page.contains(markup)));
}

#[test]
fn the_tree_grows() {
    let expected = [
        "",
        r#""1""#,
        r#"(t "1")"#,
        r#"(e (t "1"))"#,
        r#"(e (t "1")) "-""#,
        r#"(e (t "1")) "-" "2""#,
        r#"(e (t "1")) "-" (t "2")"#,
        r#"(e (e (t "1")) "-" (t "2"))"#,
    ];
    assert_eq!(forests(CALC, "1 - 2"), expected);
}

#[test]
fn it_ends_as_the_tree_of_the_parse() {
    let grammars = [
        r#"s = p | q ; p = "a" p "b" | "0" ; q = "a" q "b" "b" | "1" ;"#,
        r#"s = v "=" n | c n ; v = "x" | p "." "x" ; p = v | c ; c = p "(" [ s ] ")" ; n = [ "!" ] ;"#,
        r#"s = p "!" | q "?" ; p = < x > ; q = < x > ; x = n "x" n ; n = ;"#,
        "%left \"+\"\n%right \"^\"\ne = e \"+\" e | e \"^\" e | \"x\" ;",
    ];
    for grammar in grammars {
        let folder = Folder::new(grammar);
        let samples = folder.run("sample g.ebnf -n 6 --max-tokens 24").succeeds();
        let trees = folder.feed("parse g.ebnf --lines --format sexp", &samples).succeeds();
        for (text, tree) in samples.lines().zip(trees.lines()) {
            assert_eq!(forests(grammar, text).last().unwrap(), tree);
        }
    }
}

/// Opens `page` in a frame as wide as a phone, and gives what `script` returns. It has `look()`,
/// `click(id)` and `press(key)`; the last two look afterwards.
fn in_chromium(page: &str, script: &str) -> Value {
    let folder = Folder::new("");
    let page = page.replace('&', "&amp;").replace('"', "&quot;");
    let driver = include_str!("driver.js");
    let frame =
        format!("<iframe width=360 height=700 srcdoc=\"{page}\"></iframe><output></output>");
    folder.write(
        "test.html",
        format!("<meta charset=utf-8>{frame}<script>{driver}run(() => {script});</script>"),
    );
    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    chromium.args(["--disable-background-networking", "--disable-component-update", "--dump-dom"]);
    // Its sandbox refuses to run as root.
    let is_root = Ran::of(Command::new("id").arg("-u")).succeeds().trim() == "0";
    chromium.args(is_root.then_some("--no-sandbox"));
    chromium.arg(format!("--user-data-dir={}", folder.path("profile").display()));
    let dom =
        String::from_utf8(chromium.arg(folder.path("test.html")).output().unwrap().stdout).unwrap();
    let result = between(&dom, "<output>", "</output>")[0];
    serde_json::from_str(result).expect(result)
}

#[test]
#[ignore = "needs Chromium"]
fn the_stepper_goes_forwards_and_back() {
    let script = r#"[look(), press("ArrowLeft"), click("forward"), press("ArrowRight"), press("ArrowRight"),
        press("ArrowRight"), click("back"), click("last"), press("ArrowRight"), click("first")]"#;
    let seen = in_chromium(&page(CALC, "1 - 2"), script);
    let first = json!({
        "action": "parse_e: enter", "input": ["", "1", "", " - 2"], "stack": ["parse_e"],
        "function": "parse_e", "line": ["pub fn parse_e"], "tree": [], "fits": true,
    });
    let reading = json!({
        "action": "parse_t: read 1", "input": ["", "1", "", " - 2"], "stack": ["parse_e", "parse_t"],
        "function": "parse_t", "line": ["Tk::Number => Ok(p.leaf(T::Number)),"], "tree": ["1"], "fits": true,
    });
    let last = json!({
        "action": "Accepted.", "input": ["1 - 2", "", "", ""], "stack": [],
        "function": "parse_e", "line": [], "tree": ["-", "1", "2", "e", "e", "t", "t"], "fits": true,
    });
    assert_eq!([&seen[0], &seen[1], &seen[9]], [&first; 3]);
    assert_eq!(seen[2]["line"], json!(["let t = parse_t(p)?;"]));
    assert_eq!(seen[5], reading);
    assert_eq!((&seen[6], &seen[6]["tree"]), (&seen[4], &json!([])));
    assert_eq!([&seen[7], &seen[8]], [&last; 2]);

    let rejected = in_chromium(&page(CALC, "1 - )"), r#"click("last")"#);
    assert_eq!(rejected["input"], json!(["1 - ", ")", "", ""]));
    assert_eq!(rejected["action"], r#"Rejected: expected a number or "(", found ")""#);
}

#[test]
#[ignore = "needs Chromium"]
fn text_stays_text_in_the_browser() {
    let seen = in_chromium(
        &markup_page(),
        r#"[click("last"), all("title, .doc"), all(".railroad text").map((it) => it.trim())]"#,
    );
    assert_eq!(seen[0]["input"][0], format!("{MARKUP} <b>"));
    assert_eq!(seen[0]["tree"], json!([MARKUP, "<b>", "s", "s", "s"]));
    assert_eq!(seen[0]["fits"], true);
    assert_eq!(seen[1], json!(["g.ebnf", MARKUP]));
    assert_eq!(seen[2], json!(["s", "s", MARKUP, "ANY"]));
}

#[test]
fn tokens_may_be_left_to_an_external_lexer() {
    let folder = Folder::new(r#"block = "pass" | ":" INDENT block+ DEDENT ;"#);
    folder.run("doc g.ebnf").ends(1, "INDENT");
    assert!(folder.run("doc g.ebnf --external-lexer").succeeds().contains("from your own lexer"));
    assert!(folder.run("explain g.ebnf --external-lexer").succeeds().contains("read INDENT"));
    assert_eq!(folder.run("sample g.ebnf --external-lexer -n 1").succeeds(), "pass\n");
}
