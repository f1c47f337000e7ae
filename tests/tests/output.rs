//! The generated file, in the crates that users put it in.

use rdgen::Generator;
use rdgen_tests::Batch;

fn with_everything() -> Generator {
    Generator::new()
        .visitor(true)
        .fold(true)
        .complete(true)
        .prompt(true)
        .compare(true)
        .document(true)
        .serde(true)
        .comments(true)
        .tokens(true)
        .nodes(true)
}

fn code(generator: &Generator, grammar: &str) -> String {
    generator.generate_str("g.ebnf", grammar).unwrap().code().to_owned()
}

const NAMES: &str = "self Self type gen crate super fn match async try _ __ a_b aB AB A_B a__b x1 x_1 \
    Option Result Token Span Parser Parsed Arena ParseError TokenKind T Tk V Some None Ok Err Box Vec \
    String Sized Copy Clone Debug Default IntoIterator Visitor Memos Memo Vocabulary Precedence \
    Recovery Recovered Landmarks parse recovering lexer p s span start token node visitor item items \
    core std rdgen_runtime str bool u8 serde comments été 中文 E' E'' if-stat foo matched longest \
    Fold F Document SyntaxDocument Error Hash Into FnOnce Sync arena alloc trees draft folder parts copy \
    Node Nodes AnyNode NodeKind TokenList Lexeme Kind children inner keeping_tokens";

/// Each name is a rule, a field, a label and a variant.
fn any_name() -> (String, String) {
    let names: Vec<&str> = NAMES.split_whitespace().collect();
    let rule = |(n, name): (usize, &&str)| {
        // Rings of eight, since rustdoc gives up on a chain of all the names.
        let next = names.get(n / 8 * 8 + (n + 1) % 8).unwrap_or(name);
        format!(
            "{name} = \"k{n}\" [ {next} ] \"!\" < {name}:WORD > \";\" | \"j{n}\" {next} @{next} ;\n"
        )
    };
    let rules: String = names.iter().enumerate().map(rule).collect();
    let grammar = format!(
        "%recover top\n%left \"+\"\nall = < top > ;\n\
         top = {} | \"?\" sum \".\" | \"[\" one \"x\" | \"[\" two \"y\" ;\nsum = sum \"+\" sum | WORD ;\n\
         one = \"(\" one \")\" | \"0\" ;\ntwo = \"(\" two \")\" | \"0\" ;\n{rules}WORD = /[A-Z]+/ ;",
        names.join(" | ")
    );
    (grammar, "k0 k1 ! A B ; ! ; ? A + B . [ ((((0)))) y".to_owned())
}

fn any_literal() -> (String, String) {
    let literals = [
        "\"",
        "'",
        "\\",
        "\\\\n",
        "*/",
        "/*",
        "//",
        "`",
        "```",
        "😀",
        "{}",
        "{",
        "r#",
        "\0",
        "\u{202e}",
        "piece!(0)",
        "piece!(99999)",
        "(",
        "|p|{",
        "$x",
        "é",
        "É",
        "_",
        "__",
        "1",
        "01",
        "Self",
        "self",
        "Invalid",
        "EndOfInput",
        "</script>",
        "[x]",
        "[x](y)",
        "<b>",
        "\u{7f}",
        "http://a.b",
    ];
    let quoted = literals.map(|text| {
        format!(
            "\"{}\"",
            text.chars().map(|it| it.escape_unicode().to_string()).collect::<String>()
        )
    });
    let grammar = format!(
        "/// A fence:\n/// ```\n/// not rust\n///\n///     nor this\nall = < one | pair > ;\n\
         ///     indented\n/// - a list\n/// and [a link] <b> */\none = {} ;\n\
         pair = \"#\" ( {} ) \"#\" ;",
        quoted.join(" | "),
        quoted.join(" | ")
    );
    (grammar, literals.join(" "))
}

fn many_tokens() -> (String, String) {
    let words: Vec<String> = (0..1000).map(|n| format!("\"w{n}\"")).collect();
    (
        format!("all = < word > ;\nword = {} | NAME ;\nNAME = /[a-z0-9]+/ ;", words.join(" | ")),
        "w0 w999 w1000".to_owned(),
    )
}

/// Its helper has parts that return an `Option`, which is also the type of a rule.
const SPLIT_HELPER: &str = r#"s = option ";" | x "." ;
    option = "d" < "c" "c" > | "c" < "b" > "b" | "b" y "e" [ option ] ;
    x = "a" < "c" "c" "e" > | "e" "e" | "b" < option > "e" ;
    y = "d" "c" | "c" option [ y ] "d" ;"#;

fn small() -> [(String, String); 7] {
    [
        (SPLIT_HELPER, "b d c e ;"),
        // Two spellings each of a Greek and a Korean name.
        (
            "s = \u{3b2}\u{1f71} \u{3b2}\u{3ac} \u{1100}\u{1161} \u{ac00} ;\n\
             \u{3b2}\u{1f71} = 'a' ; \u{3b2}\u{3ac} = 'b' ; \u{1100}\u{1161} = 'c' ; \u{ac00} = 'd' ;",
            "a b c d",
        ),
        (r#"s = "a" ;"#, "a"),
        ("s = ε ;", ""),
        ("s = N ; N = /[0-9]+/ ;", "1"),
        ("%start a b\na = \"a\" [ b ] ; b = \"b\" [ a ] ;", "a b"),
        ("%skip none\n%ignore_case\ns = \"select\" \" \" \"\\n\" ;", "SELECT \n"),
    ]
    .map(|(grammar, input)| (grammar.to_owned(), input.to_owned()))
}

/// Each parser accepts its input, and rejects it with something more at its end.
fn crate_of(name: &str, edition: &str, generator: &Generator, cases: &[(String, String)]) -> Batch {
    let batch = Batch::with(name, edition, r#", features = ["serde"]"#, "");
    let (mut modules, mut main) = (String::new(), String::new());
    for (n, (grammar, input)) in cases.iter().enumerate() {
        batch.write(&format!("src/g{n}.rs"), &code(generator, grammar));
        batch.write(&format!("src/g{n}.txt"), input);
        modules += &match n % 2 {
            0 => format!("mod g{n};\n\n"),
            _ => format!("mod g{n} {{\n    include!(\"g{n}.rs\");\n}}\n\n"),
        };
        main += &format!(
            "    let text = include_str!(\"g{n}.txt\");\n    g{n}::parse(&arena, text).unwrap();\n    \
             assert!(g{n}::parse(&arena, &format!(\"{{text}}%\")).is_err());\n"
        );
    }
    let arena = "    let arena = rdgen_runtime::Arena::new();\n";
    batch.write(
        "src/main.rs",
        &format!("{modules}fn main() {{\n{arena}{main}    println!(\"done\");\n}}\n"),
    );
    batch
}

#[test]
fn any_grammar_compiles_cleanly_in_both_editions() {
    assert!(code(&Generator::new(), SPLIT_HELPER).contains("fn tell_"));
    let cases = [&[any_name(), any_literal()][..], &small()].concat();
    for (edition, generator) in [("2021", Generator::new()), ("2024", with_everything())] {
        let batch = crate_of(&format!("edition-{edition}"), edition, &generator, &cases);
        assert_eq!(batch.run(), "done\n");
        batch.cargo_if_installed("fmt --check");
    }
}

#[test]
fn names_that_look_latin_set_off_no_lint() {
    let cyrillic = ("sum = т '+' р ; т = 'a' ; р = 'b' ;".to_owned(), "a + b".to_owned());
    assert_eq!(crate_of("look-alikes", "2024", &with_everything(), &[cyrillic]).run(), "done\n");
}

#[test]
fn a_thousand_kinds_of_token_compile() {
    assert_eq!(
        crate_of("many-tokens", "2024", &Generator::new(), &[many_tokens()]).run(),
        "done\n"
    );
}

#[test]
fn a_library_without_std_builds_and_has_clean_docs() {
    let batch =
        Batch::with("no-std", "2024", r#", default-features = false, features = ["serde"]"#, "");
    batch.write("src/names.rs", &code(&with_everything(), &any_name().0));
    batch.write("src/literals.rs", &code(&with_everything(), &any_literal().0));
    batch.write("src/lua.rs", include_str!("../../examples/lua/src/parser.rs"));
    let hard = r#"%lexer characters
        s = "(" s ")" "!" | "(" t ")" | "x" ;  t = "(" t ")" | "x" ;"#;
    batch.write("src/hard.rs", &code(&with_everything(), hard));
    batch.write(
        "src/external.rs",
        &code(&Generator::new().external_lexer(true).document(true), &any_name().0),
    );
    batch.write(
        "src/lib.rs",
        "#![no_std]\n#![forbid(unsafe_code)]\n#![deny(warnings)]\n\
         pub mod external;\npub mod hard;\npub mod literals;\npub mod lua;\npub mod names;\n",
    );
    batch.lint();
    batch.cargo("doc --no-deps --quiet");
    assert!(batch.cargo("test --doc").contains("running 0 tests"));

    // A released parser needs the feature `legacy` to backtrack but not to recover, and no `std`.
    batch.write("src/second.rs", include_str!("second_release/hard.rs"));
    batch.write("src/lib.rs", "#![no_std]\n#![deny(warnings)]\npub mod second;\n");
    batch.cargo("check --quiet");
    batch.write("src/first.rs", include_str!("first_release/language.rs"));
    batch.write("src/lib.rs", "#![no_std]\n#![deny(warnings)]\npub mod first;\npub mod second;\n");
    batch.cargo("check --quiet --features rdgen-runtime/legacy");
}

#[test]
fn the_output_is_the_same_each_time_and_allows_no_lint_wholesale() {
    let (grammar, _) = any_name();
    let first = with_everything().generate_str("/some/folder/g.ebnf", &grammar).unwrap();
    assert_eq!(first.code(), code(&with_everything(), &grammar));
    assert!(!first.code().contains("#![allow") && !first.code().contains("clippy::all"));
}

#[test]
fn a_tree_serializes_and_comments_reach_the_docs() {
    let grammar = "/// A pair.\npair = key:NAME [ \"=\" value ] ;\nvalue = NAME | \"-\" value @Not ;\nNAME = /[a-z]+/ ;";
    let code = code(&Generator::new().serde(true), grammar);
    assert_eq!(code.matches("/// A pair.\n").count(), 2);
    let batch = Batch::with("serde", "2024", r#", features = ["serde"]"#, "serde_json = \"1\"");
    batch.write("src/g.rs", &code);
    batch.write(
        "src/main.rs",
        r#"mod g;
        fn main() {
            let arena = rdgen_runtime::Arena::new();
            print!("{}", serde_json::to_string(g::parse(&arena, "a=-b").unwrap()).unwrap());
        }"#,
    );
    let span = |start: u8, end: u8| serde_json::json!({ "start": start, "end": end });
    let value = serde_json::json!({ "Name": { "text": "b", "span": span(3, 4) } });
    let pair = serde_json::json!({
        "key": { "text": "a", "span": span(0, 1) },
        "value": { "Not": { "value": value, "span": span(2, 4) } },
        "span": span(0, 4),
    });
    assert_eq!(serde_json::from_str::<serde_json::Value>(&batch.run()).unwrap(), pair);
}

#[test]
fn a_visitor_a_fold_and_a_document_over_hundreds_of_rules_compile() {
    let link = |n: usize| format!("r{n} = \"a\" [ r{} ] ;\n", (n + 1) % 300);
    let batch = Batch::new("long-visitor");
    batch.write(
        "src/g.rs",
        &code(
            &Generator::new().visitor(true).fold(true).document(true),
            &(0..300).map(link).collect::<String>(),
        ),
    );
    batch.write(
        "src/main.rs",
        r#"mod g;
        struct Last;
        impl g::Visitor<'_> for Last {
            fn visit_r299(&mut self, node: &g::R299<'_>) { print!("{:?}", node.span()); }
        }
        struct Same<'a>(&'a rdgen_runtime::Arena);
        impl<'a> g::Fold<'a> for Same<'a> {
            fn arena(&self) -> &'a rdgen_runtime::Arena { self.0 }
        }
        fn main() {
            let mut document = g::Document::parse("a".repeat(300)).unwrap();
            document.edit(|arena, _, tree| g::rebuild_r0(&mut Same(arena), tree));
            let tree = document.tree();
            std::thread::scope(|scope| _ = scope.spawn(|| g::walk_r0(&mut Last, tree)));
        }"#,
    );
    assert_eq!(batch.run(), "299..300");
}
