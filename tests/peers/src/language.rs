//! What is raced: each language, its parsers, its grammar and its inputs.

use crate::inputs::{self, Inputs, MEGABYTE};

pub const RDGEN: &str = "rdgen";
/// rdgen with `--tree compact`.
pub const COMPACT: &str = "compact";
pub const FIRST_RELEASE: &str = "first-release";
pub const ANTLR_RUST: &str = "antlr-rust";

pub struct Language {
    pub name: &'static str,
    /// rdgen, then the peer that decides which files are valid, then the others.
    pub parsers: &'static [(&'static str, Program)],
    pub extensions: &'static [&'static str],
    /// For when the command line names no files.
    pub inputs: Inputs,
    /// How much of many files is one workload. With none, each file is a workload.
    pub sample_bytes: Option<usize>,
    /// For the programs that are generated.
    pub grammar: Option<Grammar>,
}

/// The worker that holds a parser.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Program {
    Toolkits,
    /// By the feature of the crate `specialists`.
    Specialist(&'static str),
    Generated,
    Compact,
    FirstRelease,
    Go,
    Lua,
    Antlr,
    AntlrRust,
    Javac,
}

pub struct Grammar {
    pub origin: Origin,
    pub start: &'static str,
    pub landmarks: &'static [Landmark],
}

pub enum Origin {
    Project(&'static str),
    /// A file under `RDGEN_CORPUS`.
    Corpus(&'static str),
    /// A file of the project, and the one under `RDGEN_CORPUS` that it includes.
    Completed(&'static str, &'static str),
    /// A folder under `RDGEN_GRAMMARS_V4`, and the name before `Lexer.g4` and `Parser.g4`.
    Antlr(&'static str, &'static str),
}

/// A kind of node that all parsers must find in the same places.
#[derive(Clone, Copy)]
pub struct Landmark {
    /// Its name in digests.
    pub kind: &'static str,
    pub rule: &'static str,
    /// Which nodes of the rule's type count, as a Rust pattern.
    pub pattern: &'static str,
    /// If not, such nodes are only counted.
    pub has_place: bool,
    /// The rule and the pattern in a compact tree.
    pub compact: (&'static str, &'static str),
}

impl Landmark {
    const fn in_compact(self, rule: &'static str, pattern: &'static str) -> Self {
        Self { compact: (rule, pattern), ..self }
    }
}

const fn some(kind: &'static str, rule: &'static str, pattern: &'static str) -> Landmark {
    Landmark { kind, rule, pattern, has_place: true, compact: (rule, pattern) }
}

const fn all(kind: &'static str, rule: &'static str) -> Landmark {
    some(kind, rule, "_")
}

const fn rule(name: &'static str) -> Landmark {
    all(name, name)
}

const fn counted(kind: &'static str, rule: &'static str, pattern: &'static str) -> Landmark {
    Landmark { has_place: false, ..some(kind, rule, pattern) }
}

const fn value(kind: &'static str, pattern: &'static str) -> Landmark {
    counted(kind, "val", pattern)
}

const AGAINST_ANTLR: &[(&str, Program)] = &[(RDGEN, Program::Generated), ("antlr", Program::Antlr)];
const AGAINST_RELEASE: &[(&str, Program)] =
    &[(RDGEN, Program::Generated), (FIRST_RELEASE, Program::FirstRelease)];
const COMPACT_TREE: (&str, Program) = (COMPACT, Program::Compact);
const TREE_SITTER: (&str, Program) = ("tree-sitter", Program::Specialist("tree-sitter"));
const SQLPARSER: (&str, Program) = ("sqlparser", Program::Specialist("sql"));
const ANTLR_IN_RUST: (&str, Program) = (ANTLR_RUST, Program::AntlrRust);

pub const ALL: [&Language; 15] = [
    &JDK,
    &SQLITE_TESTS,
    &POSTGRESQL,
    &GO,
    &PYTHON,
    &TOML,
    &JAVA,
    &KOTLIN,
    &SQLITE,
    &TSQL,
    &JSON,
    &SCRIPT,
    &LUA,
    &RELEASE_SCRIPT,
    &RELEASE_LUA,
];

pub const FROM_ANTLR: [&Language; 4] = [&JAVA, &KOTLIN, &SQLITE, &TSQL];

pub const JDK: Language = Language {
    name: "jdk",
    parsers: &[(RDGEN, Program::Generated), ("javac", Program::Javac), ANTLR_IN_RUST, COMPACT_TREE],
    extensions: &["java"],
    inputs: inputs::jdk_source,
    sample_bytes: Some(4 * MEGABYTE),
    grammar: Some(Grammar {
        origin: Origin::Antlr("java/java", "Java"),
        start: "compilationUnit",
        landmarks: &[
            counted("if", "statement", "Statement::If { .. }"),
            counted("return", "statement", "Statement::Return { .. }"),
        ],
    }),
};

pub const SQLITE_TESTS: Language = Language {
    name: "sqlite-tests",
    parsers: &[
        (RDGEN, Program::Generated),
        ("sqlite3-parser", Program::Specialist("sql")),
        SQLPARSER,
        ANTLR_IN_RUST,
    ],
    extensions: &["sql"],
    inputs: inputs::sql::sqlite_tests,
    sample_bytes: Some(4 * MEGABYTE),
    grammar: Some(Grammar {
        origin: Origin::Antlr("sql/sqlite", "SQLite"),
        start: "parse",
        landmarks: &[counted("statement", "sql_stmt", "_")],
    }),
};

pub const POSTGRESQL: Language = Language {
    name: "postgresql",
    parsers: &[(RDGEN, Program::Generated), SQLPARSER, ANTLR_IN_RUST],
    extensions: &["sql"],
    inputs: inputs::sql::postgresql_tests,
    sample_bytes: Some(4 * MEGABYTE),
    grammar: Some(Grammar {
        origin: Origin::Antlr("sql/postgresql", "PostgreSQL"),
        start: "root",
        landmarks: &[counted("statement", "stmt", "_")],
    }),
};

pub const GO: Language = Language {
    name: "go",
    parsers: &[(RDGEN, Program::Generated), ("go/parser", Program::Go), TREE_SITTER, COMPACT_TREE],
    extensions: &["go"],
    inputs: inputs::go_library,
    sample_bytes: Some(4 * MEGABYTE),
    grammar: Some(Grammar {
        origin: Origin::Completed("tests/published/go.ebnf", "published/go119.ebnf"),
        start: "SourceFile",
        landmarks: &[
            all("function", "FunctionDecl"),
            all("method", "MethodDecl"),
            all("closure", "FunctionLit"),
            all("if", "IfStmt"),
            all("for", "ForStmt"),
            all("return", "ReturnStmt"),
            all("composite", "CompositeLit"),
            some("binary", "Expression", "Expression::BinaryOp { .. }")
                .in_compact("Expression", "Expression::Binary { .. }"),
        ],
    }),
};

pub const PYTHON: Language = Language {
    name: "python",
    parsers: &[
        (RDGEN, Program::Generated),
        ("ruff", Program::Specialist("ruff")),
        TREE_SITTER,
        COMPACT_TREE,
    ],
    extensions: &["py"],
    inputs: inputs::python_library,
    sample_bytes: Some(4 * MEGABYTE),
    grammar: Some(Grammar {
        origin: Origin::Project("examples/python/src/python.ebnf"),
        start: "module",
        landmarks: &[
            some("if", "statement", "Statement::If { .. }"),
            some("while", "statement", "Statement::While { .. }"),
            some("try", "statement", "Statement::Try { .. }"),
            some("return", "simple", "Simple::Return { .. }"),
            some("lambda", "expression", "Expression::Lambda { .. }"),
            some("binary", "arithmetic", "Arithmetic::Binary { .. }").in_compact(
                "expression",
                r#"Expression::Binary { op, .. } if !["and", "or"].contains(&op.text())"#,
            ),
            rule("arguments"),
            all("arguments", "bases"),
        ],
    }),
};

pub const TOML: Language = Language {
    name: "toml",
    parsers: &[(RDGEN, Program::Generated), ("toml", Program::Specialist("toml"))],
    extensions: &["toml", "lock"],
    inputs: inputs::cargo_files,
    sample_bytes: Some(2 * MEGABYTE),
    grammar: Some(Grammar {
        origin: Origin::Corpus("abnf/toml-1.0.0.abnf"),
        start: "toml",
        landmarks: &[
            value("string", "Val::String(_)"),
            value("integer", "Val::Integer(_)"),
            value("float", "Val::Float(_)"),
            value("boolean", "Val::Boolean(_)"),
            value("datetime", "Val::DateTime(_)"),
        ],
    }),
};

pub const JAVA: Language = Language {
    name: "java",
    parsers: AGAINST_ANTLR,
    extensions: &["java"],
    inputs: || inputs::examples(&["java/java20"]),
    sample_bytes: Some(100_000),
    grammar: Some(Grammar {
        origin: Origin::Antlr("java/java20", "Java20"),
        start: "start_",
        landmarks: &[
            rule("methodDeclaration"),
            rule("blockStatement"),
            rule("unannType"),
            rule("expression"),
            rule("additiveExpression"),
            rule("primary"),
        ],
    }),
};

pub const KOTLIN: Language = Language {
    name: "kotlin",
    parsers: AGAINST_ANTLR,
    extensions: &["kt"],
    inputs: || inputs::examples(&["kotlin/kotlin", "kotlin/kotlin-formal"]),
    sample_bytes: Some(100_000),
    grammar: Some(Grammar {
        origin: Origin::Antlr("kotlin/kotlin", "Kotlin"),
        start: "kotlinFile",
        landmarks: &[
            rule("classDeclaration"),
            rule("functionDeclaration"),
            rule("statement"),
            rule("expression"),
            rule("callSuffix"),
        ],
    }),
};

pub const SQLITE: Language = Language {
    name: "sqlite",
    parsers: AGAINST_ANTLR,
    extensions: &["sql"],
    inputs: || inputs::examples(&["sql/sqlite"]),
    sample_bytes: Some(200_000),
    grammar: Some(Grammar {
        origin: Origin::Antlr("sql/sqlite", "SQLite"),
        start: "parse",
        landmarks: &[
            rule("sql_stmt"),
            rule("select_core"),
            rule("table_or_subquery"),
            rule("expr"),
        ],
    }),
};

pub const TSQL: Language = Language {
    name: "tsql",
    parsers: AGAINST_ANTLR,
    extensions: &["sql"],
    inputs: || inputs::examples(&["sql/tsql"]),
    sample_bytes: Some(200_000),
    grammar: Some(Grammar {
        origin: Origin::Antlr("sql/tsql", "TSql"),
        start: "tsql_file",
        landmarks: &[
            rule("sql_clauses"),
            rule("query_specification"),
            rule("search_condition"),
            rule("expression"),
        ],
    }),
};

pub const JSON: Language = Language {
    name: "json",
    parsers: &[
        (RDGEN, Program::Toolkits),
        ("serde_json", Program::Toolkits),
        ("limit", Program::Toolkits),
        ("lelwel", Program::Toolkits),
        ("winnow", Program::Toolkits),
        ("peg", Program::Toolkits),
        ("lalrpop", Program::Toolkits),
        ("pest", Program::Toolkits),
    ],
    extensions: &["json"],
    inputs: inputs::json_files,
    sample_bytes: None,
    grammar: None,
};

pub const SCRIPT: Language = Language {
    name: "script",
    parsers: &[
        (RDGEN, Program::Toolkits),
        ("peg", Program::Toolkits),
        ("lalrpop", Program::Toolkits),
    ],
    extensions: &["script"],
    inputs: inputs::script_file,
    sample_bytes: None,
    grammar: None,
};

pub const LUA: Language = Language {
    name: "lua",
    parsers: &[
        (RDGEN, Program::Toolkits),
        ("full_moon", Program::Toolkits),
        ("lua5.4", Program::Lua),
    ],
    extensions: &["lua", "nse"],
    inputs: inputs::lua_files,
    sample_bytes: Some(4 * MEGABYTE),
    grammar: None,
};

/// Here each of the two parsers has a process to itself.
pub const RELEASE_SCRIPT: Language = Language {
    name: "release-script",
    parsers: AGAINST_RELEASE,
    grammar: Some(Grammar {
        origin: Origin::Project("tests/peers/toolkits/src/script/script.ebnf"),
        start: "program",
        landmarks: &[rule("statement"), rule("expr")],
    }),
    ..SCRIPT
};

pub const RELEASE_LUA: Language = Language {
    name: "release-lua",
    parsers: AGAINST_RELEASE,
    grammar: Some(Grammar {
        origin: Origin::Project("examples/lua/src/lua.ebnf"),
        start: "block",
        landmarks: &[rule("statement"), rule("expression")],
    }),
    ..LUA
};
