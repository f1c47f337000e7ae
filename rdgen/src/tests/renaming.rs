//! `%rename`, and the faults of `%inline` and `%tree` that need no tree.

use std::path::Path;

use super::Subject;
use crate::advice::{Shown, analyze};
use crate::diagnostic::{Findings, Severity};
use crate::emit;
use crate::notation::Options;
use crate::report::declarations;

const RULES: &str = r#"
    block = "{" body:< statement > "}" ;
    statement = "let" type:NAME "=" value:NAME @Binding | "do" block ( "a" | "b" ) @Nested ;
    NAME = /[x-z]/ ;
"#;

fn types(lines: &str) -> String {
    let Subject { analysis, .. } = Subject::new(&format!("{lines}\n{RULES}"));
    declarations::all(analysis.shaped(), &analysis.grammar.starts)
}

/// Each as `the text at its place: message; help`.
fn errors(lines: &str) -> Vec<String> {
    let (text, mut findings) = (format!("{lines}\n{RULES}"), Findings::default());
    analyze(Path::new("g.ebnf"), text.as_bytes(), &Options::default(), Shown::Notes, &mut findings);
    let errors = findings.diagnostics.iter().filter(|it| it.severity == Severity::Error);
    let described = errors.map(|error| {
        let (at, suggestions) = (error.labels[0].0, error.suggestions.iter().map(|it| &it.message));
        let help = String::from_iter(suggestions.chain(&error.help).map(|it| format!("; {it}")));
        format!("{}: {}{help}", &text[at.start..at.end], error.message)
    });
    described.collect()
}

#[test]
fn lines_use_old_or_new_names_in_any_order() {
    let wanted = (types("").replace("Statement", "Stmt").replace("Binding", "Let"))
        .replace("r#type", "name")
        .replace("body", "items");
    let renamed = |of: &str, variant: &str, field: &str| {
        let mut lines = [
            "%rename Statement Stmt".to_owned(),
            format!("%rename {of}::Binding Let"),
            format!("%rename {of}::{variant}.{field} name ;"),
            "%rename block.body items".to_owned(),
        ];
        let forwards = types(&lines.join("\n"));
        lines.reverse();
        assert_eq!(types(&lines.join("\n")), forwards);
        forwards
    };
    for found in [
        renamed("Statement", "Binding", "type"),
        renamed("statement", "Let", "r#type"),
        renamed("Stmt", "Let", "type"),
    ] {
        // The type of a group keeps its name.
        assert_eq!(found.replace("Statement", "Stmt"), wanted);
        assert!(found.contains("pub enum Stmt<'a>"), "{found}");
    }
}

#[test]
fn names_can_change_places() {
    let found = types("%rename Block Statement\n%rename Statement Block\n%rename Block.body all");
    assert!(
        found.contains("pub struct Statement<'a> {\n    pub all: &'a [&'a Block<'a>],"),
        "{found}"
    );
}

#[test]
fn each_fault_is_an_error_at_its_word() {
    let cases = [
        (
            "%rename Statment S",
            "Statment: the plain tree has no type `Statment`; did you mean `Statement`?",
        ),
        (
            "%rename statment S",
            "statment: the plain tree has no type `statment`; did you mean `statement`?",
        ),
        ("%rename NAME S", "NAME: the plain tree has no type `NAME`"),
        (
            "%rename Statement::Bindng B",
            "Bindng: `Statement` has no variant `Bindng`; did you mean `Binding`?",
        ),
        ("%rename Block.bdoy b", "bdoy: `Block` has no field `bdoy`; did you mean `body`?"),
        ("%rename Block::Block B", "Block: `Block` is a struct, and has no variants"),
        (
            "%rename Statement.value v",
            "value: `Statement` is an enum, so its variants have the fields; name one of them, as in `Statement::Binding.value`",
        ),
        ("%rename Block.span at", "span: `span` cannot be renamed"),
        ("%rename Block.body span", "span: `span` is the field that holds a node's place"),
        ("%rename block Block", "Block: `Block` has this name already"),
        ("%rename Block A\n%rename block B", "block: `Block` is renamed twice"),
        ("%rename Block A\n%rename A B", "A: `Block` is renamed twice"),
        (
            "%rename Block Statement",
            "Statement: `Block` and `Statement` would have the same name; rename `Statement` too, or choose another name",
        ),
        (
            "%rename Block A\n%rename Statement A",
            "A: `Statement` and `Block` would have the same name",
        ),
        ("%rename Block.body fn", "fn: `fn` is a keyword of Rust"),
        ("%rename Block.body self", "self: `self` is a keyword of Rust"),
        ("%rename Block Self", "Self: `Self` is a keyword of Rust"),
        (
            "%rename Block.body allOf",
            "allOf: `allOf` is not in snake_case, as a field must be; did you mean `all_of`?",
        ),
        (
            "%rename Block My_Block",
            "My_Block: `My_Block` is not in UpperCamelCase, as a type or a variant must be; did you mean `MyBlock`?",
        ),
        (
            "%rename Block My-Block",
            "My-Block: `My-Block` is no name that Rust takes; did you mean `MyBlock`?",
        ),
        ("%rename Block.body _", "_: `_` is no name that Rust takes"),
        ("%inline statment", "statment: `statment` is not defined; did you mean `statement`?"),
        ("%inline NAME", "NAME: `NAME` is a token, but `%inline` takes rules"),
        ("%start block\n%inline lost\nlost = \"q\" ;", "lost: `lost` is in no tree"),
        ("%inline statement statement", "statement: `statement` is inlined twice"),
        (
            "%start block\n%inline two\ntwo(x) = x x ;",
            "two: a rule with parameters cannot be inlined",
        ),
        ("%tree small", "small: `%tree` takes `compact` or `plain`"),
        ("%tree compact\n%tree plain", "plain: a tree has only one shape"),
    ];
    for (lines, wanted) in cases {
        assert_eq!(errors(lines), [wanted], "{lines}");
    }
    for line in ["", "Block", "Block A B", "Block:X Y", "Block. \"x\" y", "Block A::B"] {
        let found = errors(&format!("%rename {line}")).concat();
        assert!(found.contains("takes an old name and a new one"), "{line}: {found}");
    }
}

#[test]
fn methods_follow_a_type_and_functions_keep_their_names() {
    let grammar =
        "%tree compact\n%rename list Name\nlist = '(' name [ list ] ')' ; name = 'a' | 'b' ;";
    let options = emit::Options { visitor: true, ..Default::default() };
    let code = emit::emit(Subject::new(grammar).analysis.shaped(), "g.ebnf", &options).unwrap();
    for name in
        ["struct Name<", "fn visit_name(", "fn walk_name<", "fn parse_list<", "fn parse_name<"]
    {
        assert!(code.contains(name), "{name}");
    }
}
