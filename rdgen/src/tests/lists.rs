//! Each common list is one slice and one loop, whatever surrounds its items.

use rdgen_tests::Batch;

use super::Subject;

/// A list of `item`, with texts that it accepts and the items of each, and texts that it rejects.
type List = (&'static str, &'static [(&'static str, &'static str)], &'static [&'static str]);

const LISTS: [List; 9] = [
    (r#"item ** ",""#, &[("", ""), ("a,b", "ab")], &["a,", ",", "a b"]),
    (r#"item ++ ",""#, &[("a", "a"), ("a,b,c", "abc")], &["", "a,"]),
    ("commas(item)", &[("", ""), ("a,", "a"), ("a,b", "ab")], &[",", "a,,"]),
    (r#"item ++ ( "," | ";" ) [ "," | ";" ]"#, &[("a;b,c;", "abc")], &["a;,"]),
    (r#"";"* item ** ";"+ ";"*"#, &[("", ""), (";;", ""), (";a;;b;", "ab"), ("a", "a")], &["a b"]),
    (r#"gap* item ** gap+ gap*"#, &[("|;a|;b", "ab")], &["a b"]),
    (r#"item ++ ";"+ ";"*"#, &[("a;;b;;", "ab")], &[";a", ""]),
    (r#"{ item | _:gap }"#, &[(";a b|c", "abc")], &[","]),
    (r#"_:item items:( item _:";"+ )*"#, &[("a b;;c;", "bc")], &["", "a b"]),
];

fn grammar(list: &str, directives: &str) -> String {
    let gap = if list.contains("gap") { "gap = \";\" | \"|\" ;" } else { "" };
    let commas =
        if list.contains("commas") { "commas(x) = [ x ++ \",\" [ \",\" ] ] ;" } else { "" };
    format!("{directives}\ns = \"[\" {list} \"]\" ;\nitem = X ;\nX = /[a-z]/ ;\n{gap}\n{commas}")
}

#[test]
fn each_is_one_loop() {
    for (list, ..) in LISTS {
        let subject = Subject::new(&grammar(list, ""));
        assert_eq!(subject.warnings, [""; 0]);
        let code = subject.code();
        let (_, function) = code.split_once("pub fn parse_s").unwrap();
        let (function, _) = function.split_once("\n}\n").unwrap();
        let loops = function.matches("while ").count() + function.matches("loop ").count();
        assert_eq!(loops, 1 + usize::from(list.contains("_:\";\"+")), "{function}");
        assert_eq!(function.matches("p.list()").count(), 1, "{function}");
        assert!(!function.contains("let _") && !function.contains("fits"), "{function}");
    }
}

#[test]
fn each_is_one_slice_of_its_items_when_compiled() {
    let (batch, mut main, mut modules) = (Batch::new("lists"), String::new(), String::new());
    let cases = LISTS.iter().flat_map(|list| ["", "%recover item"].map(|lines| (list, lines)));
    for (index, ((list, accepted, rejected), directives)) in cases.enumerate() {
        let subject = Subject::new(&grammar(list, directives));
        batch.write(&format!("src/g{index}.rs"), &subject.code());
        modules += &format!("mod g{index};\n");
        for (input, items) in *accepted {
            assert!(subject.parse(&format!("[{input}]")).is_ok(), "{list} on {input}");
            main += &format!(
                "let g{index}::S {{ items, span: _ }} = g{index}::parse(&arena, \"[{input}]\").unwrap();\n\
                 assert_eq!(items.iter().map(|item| item.x.text()).collect::<String>(), {items:?});\n"
            );
        }
        for input in *rejected {
            assert!(subject.parse(&format!("[{input}]")).is_err(), "{list} on {input}");
            main += &format!("assert!(g{index}::parse(&arena, \"[{input}]\").is_err());\n");
        }
        if list.contains("** gap") && !directives.is_empty() {
            main += &format!(
                "let recovered = g{index}::parse_recovering(&arena, \"[a;?;b;c]\");\n\
                 let texts = String::from_iter(recovered.tree.unwrap().items.iter().map(|it| it.x.text()));\n\
                 assert_eq!((recovered.errors.len(), texts.as_str()), (1, \"abc\"));\n"
            );
        }
    }
    let arena = "let arena = rdgen_runtime::Arena::new();";
    batch.write("src/main.rs", &format!("{modules}fn main() {{\n{arena}\n{main}}}"));
    batch.run();
}
