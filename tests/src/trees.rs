//! Runs compiled parsers, and prints their typed trees as `rdgen parse --format sexp` would.

use std::fmt::Write;

use crate::Batch;

/// The part of the program that all parsers share. A node's tokens are those in its span that no
/// child covers, so a wrong span gives a wrong tree. Empty tokens are left out.
const PRINTER: &str = r#"
use rdgen_runtime::{Arena, Dispatch, Lexicon, ParseError, Parser, Span};

struct Sexp<'s> { source: &'s str, tokens: Vec<Span>, text: String }

impl<'s> Sexp<'s> {
    fn new<K: Lexicon, H: Dispatch<'s, K>>(parser: Parser<'s, K, (), H>, source: &'s str, start: Option<u32>, skipped: &[Span]) -> Self {
        let mut tokens = Vec::new();
        _ = parser.parse(|p| {
            start.into_iter().for_each(|rule| p.enter(rule));
            while p.peek() != K::END {
                tokens.extend(Some(p.bump().span()).filter(|span| !span.is_empty()));
            }
            Ok(())
        });
        tokens.retain(|token| !skipped.iter().any(|gap| gap.range().contains(&token.start())));
        tokens.reverse();
        Self { source, tokens, text: String::new() }
    }

    fn add(&mut self, offset: usize, text: &str) {
        while let Some(token) = self.tokens.pop_if(|token| token.start() < offset) {
            self.text += &format!(" {:?}", &self.source[token.range()]);
        }
        self.text += text;
    }
}

fn report(tree: Option<Sexp<'_>>, errors: &[ParseError]) {
    let errors = errors.iter().map(|error| format!("error: {error} {:?}", error.expected()));
    let parts: Vec<String> = tree.map(|tree| tree.text.trim().to_owned()).into_iter().chain(errors).collect();
    println!("{}", parts.join("\t"));
}
"#;

const HOOKS: &str = "pub mod hooks;\n";

/// Compiles each parser, which must have a visitor, and parses its inputs. Each result is the tree
/// and then each `error: message [expected]`, with tabs between them.
pub fn parse_compiled(name: &str, parsers: &[(String, Vec<String>)]) -> Vec<Vec<String>> {
    run_parsers(&Batch::new(name), parsers)
}

/// The same for one parser with hooks. `hooks` becomes a module inside it, and must have a `State`
/// that implements them and `Default`.
pub fn parse_compiled_with_hooks(
    name: &str,
    code: &str,
    hooks: &str,
    inputs: &[String],
) -> Vec<String> {
    let batch = Batch::new(name);
    batch.write("src/g0/hooks.rs", hooks);
    run_parsers(&batch, &[(format!("{code}{HOOKS}"), inputs.to_vec())]).concat()
}

fn run_parsers(batch: &Batch, parsers: &[(String, Vec<String>)]) -> Vec<Vec<String>> {
    let (mut program, mut main) = (PRINTER.to_owned(), String::new());
    for (index, (code, inputs)) in parsers.iter().enumerate() {
        let module = format!("g{index}");
        batch.write(&format!("src/{module}.rs"), code);
        batch.write(
            &format!("src/{module}.txt"),
            &inputs.iter().map(|input| format!("{input}\0")).collect::<String>(),
        );
        program += &driver(&module, code);
        _ = writeln!(
            main,
            "include_str!(\"{module}.txt\").split_terminator('\\0').for_each(run_{module});"
        );
    }
    batch.write("src/main.rs", &format!("{program}\nfn main() {{\n{main}}}\n"));
    let output = batch.run();
    let mut lines = output.lines().map(String::from);
    parsers.iter().map(|(_, inputs)| lines.by_ref().take(inputs.len()).collect()).collect()
}

fn driver(module: &str, code: &str) -> String {
    let between = |text: &str, before: &str, after: &[char]| {
        text.split_once(before).and_then(|(_, rest)| rest.split(after).next()).map(String::from)
    };
    let (mut methods, mut root) = (String::new(), String::new());
    let start = code.split_once("pub fn parse<").and_then(|(_, it)| between(it, "parse_", &[')']));
    // Each function's comment begins with its rule; a second block may show it rewritten.
    for item in code.split("\n}\n").filter(|item| item.contains("/// ```ebnf\n")) {
        let parts = [
            between(item, "```ebnf\n/// ", &[' ']),
            between(item, "\npub fn parse_", &['<']),
            between(item, "Parsed<'a, ", &[' ']),
        ];
        let [Some(rule), Some(stem), Some(node)] = parts else {
            panic!("a rule's function: {item}")
        };
        let node = &node[..node.len() - 1];
        _ = writeln!(
            methods,
            "fn visit_{stem}(&mut self, node: &'a {module}::{node}) {{
                self.add(node.span().start(), {:?});
                {module}::walk_{stem}(self, node);
                self.add(node.span().end(), \")\");
            }}",
            format!(" ({rule}")
        );
        if start.as_ref() == Some(&stem) {
            root = stem;
        }
    }
    let constant = format!("const {}_RULE: u32 = ", root.to_uppercase());
    let number = between(code, &constant, &[';']).and_then(|number| number.parse::<u32>().ok());
    let (new, hooks) = match code.ends_with(HOOKS) {
        true => ("with_hooks", format!(", &mut {module}::hooks::State::default()")),
        false => ("new", String::new()),
    };
    let outcome = if code.contains("pub fn parse_recovering") {
        format!(
            "let rdgen_runtime::Recovered {{ tree, errors, skipped, .. }} = {module}::parse_recovering(&arena, source{hooks});"
        )
    } else {
        format!(
            "let result = {module}::parse(&arena, source{hooks}); let (tree, errors, skipped) = (result.clone().ok(), Vec::from_iter(result.err()), []);"
        )
    };
    format!(
        "mod {module};
        impl<'a> {module}::Visitor<'a> for Sexp<'_> {{ {methods} }}
        fn run_{module}(source: &str) {{
            let arena = Arena::new();
            {outcome}
            let print = |tree| {{
                let mut sexp = Sexp::new({module}::Parser::{new}(&arena, source{hooks}), source, {number:?}, &skipped);
                {module}::Visitor::visit_{root}(&mut sexp, tree);
                sexp
            }};
            report(tree.map(print), &errors);
        }}\n"
    )
}
