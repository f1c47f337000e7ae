//! No input overflows the stack, even in a debug build on a small thread.

use rdgen::Generator;
use rdgen_tests::Batch;

const PROGRAM: &str = r#"
use rdgen_runtime::{Arena, ErrorKind};

struct Count(usize);

/// Prints how many tokens a visitor meets, once the tree has been serialized too.
macro_rules! report {
    ($module:ident, $text:expr) => {{
        impl<'a> $module::Visitor<'a> for Count {
            fn visit_token(&mut self, _: rdgen_runtime::Token<'a>) {
                self.0 += 1;
            }
        }
        for text in $text {
            let (arena, mut count) = (Arena::new(), Count(0));
            match $module::parse(&arena, &text) {
                Ok(tree) => {
                    $module::Visitor::visit_s(&mut count, tree);
                    serde_json::to_writer(std::io::sink(), tree).unwrap();
                    println!("{}", count.0);
                }
                Err(error) if error.kind() == ErrorKind::TooDeep => println!("deep"),
                Err(error) => println!("{error}"),
            }
        }
    }};
}

#[allow(non_local_definitions)]
fn main() {
    std::thread::Builder::new().stack_size(256 * 1024).spawn(|| { REPORTS }).unwrap().join().unwrap();
}
"#;

/// Inputs are `before` and `after`, each `count` times, around an `x`.
struct Case(String, &'static [(&'static str, &'static str, usize, &'static str)]);

fn cases() -> Vec<Case> {
    const LIST: &[(&str, &str, usize, &str)] = &[("x", "", 999_999, "1000000")];
    const NESTING: &[(&str, &str, usize, &str)] =
        &[("(", ")", 1999, "1"), ("(", ")", 2002, "deep"), ("(", "", 1_000_000, "deep")];
    let level = |n: usize| format!("e{n} = e{n} \"op{n}\" e{0} | e{0} ;\n", n + 1);
    let levels =
        format!("s = e0 ;\n{}e100 = \"(\" s \")\" | X ;", (0..100).map(level).collect::<String>());
    let wide: String =
        (0..300).map(|n| format!("\"k{n}\" < X > [ X X ] \".\" < \"!\" X > | ")).collect();
    vec![
        Case("s = < X > ;".into(), LIST),
        Case("s = s X | X ;".into(), LIST),
        Case("s = X s | ε ;".into(), LIST),
        Case("s = X rest ; rest = \",\" s | ε ;".into(), &[("x,", "", 200_000, "200001")]),
        Case(
            "%right \"^\"\n%prefix \"-\"\ns = s \"^\" s | \"-\" s | X ;".into(),
            &[("x^", "", 200_000, "200001"), ("-", "", 200_000, "1")],
        ),
        Case("s = \"(\" s \")\" | X ;".into(), NESTING),
        Case(
            "s = \"(\" s \")\" \"!\" | \"(\" t \")\" | X ;  t = \"(\" t \")\" | X ;".into(),
            NESTING,
        ),
        Case("s = list | X ;  list = \"(\" < s > \")\" ;".into(), NESTING),
        Case(levels, NESTING),
        Case(format!("s = {wide}\"(\" s \")\" | X ;"), NESTING),
    ]
}

#[test]
fn lists_are_unlimited_and_nesting_is_an_error() {
    let batch = Batch::with("depth", "2024", r#", features = ["serde"]"#, "serde_json = \"1\"");
    // As in users' crates, since unwinding makes frames larger.
    batch.write(".cargo/config.toml", "profile.dev.panic = \"unwind\"");
    let (mut modules, mut reports, mut expected) = (String::new(), String::new(), Vec::new());
    for (n, Case(rules, inputs)) in cases().into_iter().enumerate() {
        let grammar = format!("{rules}\nX = /[x]/ ;");
        let generated = Generator::new().visitor(true).serde(true).generate_str("g", &grammar);
        batch.write(&format!("src/g{n}.rs"), generated.unwrap().code());
        let text = |&(before, after, count, _): &(&str, &str, usize, &str)| {
            format!("{before:?}.repeat({count}) + \"x\" + &{after:?}.repeat({count})")
        };
        modules += &format!("mod g{n};\n");
        reports +=
            &format!("report!(g{n}, [{}]);\n", Vec::from_iter(inputs.iter().map(text)).join(", "));
        expected.extend(inputs.iter().map(|input| input.3));
    }
    batch.write("src/main.rs", &(modules + &PROGRAM.replace("REPORTS", &reports)));
    assert_eq!(batch.run().lines().collect::<Vec<_>>(), expected);
}

/// The arena's first reservation is only a guess, and is larger than this limit leaves room for.
#[cfg(target_os = "linux")]
#[test]
fn a_small_tree_needs_little_address_space() {
    let batch = Batch::new("address-space");
    batch.write("src/json.rs", include_str!("../../examples/json/src/parser.rs"));
    batch.write(
        "src/main.rs",
        r#"mod json;
        fn main() {
            let mut text = String::with_capacity(4 << 20);
            text.extend([&" ".repeat(3 << 20), "null"]);
            print!("{}", json::parse(&rdgen_runtime::Arena::new(), &text).is_ok());
        }"#,
    );
    batch.cargo("build --quiet");
    let output = std::process::Command::new("sh")
        .args(["-c", "ulimit -v 20000 && exec \"$0\""])
        .arg(rdgen_tests::batches().join("target/debug/address-space"))
        .output();
    assert_eq!(String::from_utf8_lossy(&output.unwrap().stdout), "true");
}
