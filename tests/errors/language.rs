//! The languages, with their grammars and files.

use std::path::{Path, PathBuf};
use std::process::Command;

use rdgen_tests::{Syntax, complaint_of_luac, files, published, workspace};

use crate::{exchange, source, work};

pub struct Language {
    pub name: &'static str,
    pub syntax: Syntax,
    pub grammar: fn() -> PathBuf,
    /// The rules that count as statements, as the visitor's methods name them, and their types.
    pub statements: &'static [(&'static str, &'static str)],
    paths: fn() -> Vec<PathBuf>,
    /// The name of the language's own parser.
    pub oracle: &'static str,
    /// For each text, that parser's first error as `line: message`, or nothing.
    pub complaints: fn(&[&str]) -> Vec<String>,
}

pub static LANGUAGES: [Language; 3] = [
    Language {
        name: "lua",
        syntax: Syntax::LUA,
        grammar: || workspace().join("examples/lua/src/lua.ebnf"),
        statements: &[("statement", "Statement"), ("return", "Return")],
        paths: || files(Path::new("/usr/share/nmap"), &["lua", "nse"]),
        oracle: "luac",
        complaints: |texts| {
            texts.iter().map(|text| complaint_of_luac(text).unwrap_or_default()).collect()
        },
    },
    Language {
        name: "java",
        syntax: Syntax::JAVA,
        grammar: || {
            let folder = std::env::var_os("RDGEN_GRAMMARS_V4");
            let folder = folder.expect("RDGEN_GRAMMARS_V4 names a copy of antlr/grammars-v4");
            Path::new(&folder).join("java/java/JavaParser.g4")
        },
        statements: &[
            ("block_statement", "BlockStatement"),
            ("statement", "Statement"),
            ("class_body_declaration", "ClassBodyDeclaration"),
            ("interface_body_declaration", "InterfaceBodyDeclaration"),
            ("type_declaration", "TypeDeclaration"),
            ("import_declaration", "ImportDeclaration"),
        ],
        paths: || files(&java_base(), &["java"]),
        oracle: "javac",
        complaints: |texts| exchange(Command::new("java").arg(source("Oracle.java")), texts),
    },
    Language {
        name: "go",
        syntax: Syntax::GO,
        grammar: || published("go.ebnf"),
        statements: &[
            ("statement", "Statement"),
            ("simple_stmt", "SimpleStmt"),
            ("top_level_decl", "TopLevelDecl"),
            ("import_decl", "ImportDecl"),
        ],
        paths: || {
            let mut paths = files(Path::new("/usr/share/go-1.19/src"), &["go"]);
            paths.retain(|path| !path.iter().any(|part| part == "testdata"));
            paths
        },
        oracle: "go/parser",
        complaints: |texts| {
            let mut go = Command::new("/usr/lib/go-1.19/bin/go");
            exchange(go.arg("run").arg(source("oracle.go")), texts)
        },
    },
];

impl Language {
    pub fn files(&self) -> Vec<String> {
        let texts = (self.paths)().into_iter().filter_map(|it| std::fs::read_to_string(it).ok());
        texts.filter(|text| !text.contains('\0')).collect()
    }
}

/// The JDK's module `java.base`, unpacked.
fn java_base() -> PathBuf {
    let folder = work("java.base");
    if !folder.exists() {
        let arguments = ["xf", "/usr/lib/jvm/openjdk-17/lib/src.zip", "java.base"];
        exchange(Command::new("jar").args(arguments).current_dir(work("")), &[]);
    }
    folder
}
