//! Whether rdgen's time and memory stay linear, on the inputs most likely to break that.

use anyhow::{Context, Result};

use crate::inputs::{self, MEGABYTE, Random, json, lua};
use crate::language::{GO, JDK, JSON, LUA, Language, POSTGRESQL, TOML};
use crate::markdown::{Table, figure};
use crate::process::Cost;
use crate::programs::Programs;
use crate::speed::megabytes;

const RUNS: usize = 3;
/// An input of nests has this many, whatever its size. So their depth is what grows.
const NESTS: usize = 10;

pub const ARGUMENTS: &str = "Java: one list of arguments";
pub const RESCANNING: &str = "`aaa…` with the tokens `a` and `a+b`";
pub const ORDINARY: &str = "`aaa…` with the tokens `a` and `c+b`";

pub struct Case {
    pub name: &'static str,
    /// Its worker holds the parser.
    pub language: &'static Language,
    /// If that is not the language's own.
    parser: Option<&'static str>,
    /// The larger size.
    bytes: usize,
    /// Makes an input of about so many bytes.
    input: fn(usize) -> String,
}

const fn case(language: &'static Language, name: &'static str, input: fn(usize) -> String) -> Case {
    Case { name, language, parser: None, bytes: 2 * MEGABYTE, input }
}

/// A few hundred levels are as deep as all of these parsers allow.
const fn deep(language: &'static Language, name: &'static str, input: fn(usize) -> String) -> Case {
    Case { bytes: 30_000, ..case(language, name, input) }
}

const fn extreme(parser: &'static str, name: &'static str, input: fn(usize) -> String) -> Case {
    Case { parser: Some(parser), ..case(&JSON, name, input) }
}

pub const CASES: &[Case] = &[
    case(&GO, "Go: functions", |bytes| list(bytes, "package p\n", GO_FUNCTION, "")),
    case(&GO, "Go: one list of parameters", |bytes| {
        list(bytes, "package p\nfunc f(", "a, ", "z int)\n")
    }),
    case(&GO, "Go: one list before `:=`", |bytes| {
        list(bytes, "package p\nfunc f() { ", "a, ", "z := g() }\n")
    }),
    case(&GO, "Go: one composite literal", |bytes| {
        list(bytes, "package p\nvar v = T{", "k: T{1}, ", "}\n")
    }),
    deep(&GO, "Go: nests of `(*…)(x)`", |bytes| {
        nests(bytes, "package p\n", ["var v = ", "(*", "p", ")(x)", "\n"], "")
    }),
    deep(&GO, "Go: nests of `if f(func() {…}) {}`", |bytes| {
        nests(bytes, "package p\n", ["func f() {", "if f(func() {", "", "}) {}", "}\n"], "")
    }),
    case(&JDK, "Java: methods", |bytes| list(bytes, "class C {\n", JAVA_METHOD, "}")),
    case(&JDK, ARGUMENTS, |bytes| list(bytes, "class C { int v = f(", "(a) + b, ", "z); }")),
    case(&JDK, "Java: one chain of calls", |bytes| {
        list(bytes, "class C { void m() { a", ".b(c)", "; } }")
    }),
    deep(&JDK, "Java: nests of casts", |bytes| {
        nests(bytes, "class C {\n", ["int v = ", "((Thing) (", "a", ").field)", ";\n"], "}")
    }),
    deep(&JDK, "Java: nests of lambdas", |bytes| {
        nests(bytes, "class C {\n", ["F v = ", "f((a) -> { ", "g()", "; })", ";\n"], "}")
    }),
    case(&JDK, "Java: arguments `a < b, a < b, …`", |bytes| {
        list(bytes, "class C { int v = f(", "a < b, ", "z); }")
    }),
    case(&JDK, "Java: `(x)-(x)-…`", |bytes| list(bytes, "class C { int v = ", "(x)-", "z; }")),
    Case {
        bytes: 390_000,
        ..case(&POSTGRESQL, "PostgreSQL: cross joins", |bytes| {
            list(bytes, "select 1 from t", " cross join u", "")
        })
    },
    case(&TOML, "TOML: tables", |bytes| list(bytes, "", TOML_TABLE, "")),
    case(&TOML, "TOML: one array", |bytes| list(bytes, "a = [\n", "  1979, # year\n", "]\n")),
    case(&TOML, "TOML: one dotted key", |bytes| list(bytes, "", "key . ", "z = 1\n")),
    deep(&TOML, "TOML: nests of arrays and tables", |bytes| {
        nests(bytes, "", ["a = ", "[ { key = ", "1", " } ]", "\n"], "")
    }),
    case(&JSON, "JSON: records", json::records),
    case(&LUA, "Lua: functions", lua::module),
    extreme("list", "A list written `l = x l | ε`", |bytes| {
        Random::fill(bytes, |random| random.name() + "\n")
    }),
    extreme("plain", ORDINARY, |bytes| "a".repeat(bytes)),
    extreme("rescan", RESCANNING, |bytes| "a".repeat(bytes)),
    extreme("recover", "An error on each line, with recovery", |bytes| {
        Random::fill(bytes, |random| format!("let {}_x = ;\n", random.name()))
    }),
];

const GO_FUNCTION: &str = "func (s *Set[T]) Add(items ...T) (n int, err error) {
\tfor _, item := range items {
\t\tif old, ok := s.seen[item]; !ok || old.size < len(items)*2 {
\t\t\ts.seen[item] = Entry{size: n + 1}
\t\t}
\t}
\treturn n, fmt.Errorf(\"%d items\", n)
}
";

const JAVA_METHOD: &str = "    public <T> List<T> keep(Map<String, T> items, int limit) {
        List<T> kept = new ArrayList<>();
        for (int i = 0; i < limit; i++) kept.add((T) items.get(\"key\" + i));
        return kept.stream().filter(it -> it != null).toList();
    }
";

const TOML_TABLE: &str = "[[package]]
name = \"parser\" # its name
released = 1979-05-27T07:32:00Z
size = { lines = 1_200, ratio = 0.5 }
dependencies = [
 \"lexer\",
 'arena',
]

";

fn list(bytes: usize, head: &str, item: &str, tail: &str) -> String {
    [head, &item.repeat(bytes / item.len()), tail].concat()
}

fn nests(bytes: usize, head: &str, parts: [&str; 5], tail: &str) -> String {
    let [before, open, core, close, after] = parts;
    let depth = bytes / NESTS / (open.len() + close.len());
    let nest = [before, &open.repeat(depth), core, &close.repeat(depth), after].concat();
    [head, &nest.repeat(NESTS), tail].concat()
}

pub struct Growth {
    pub name: &'static str,
    bytes: usize,
    small: Cost,
    pub large: Cost,
}

impl Case {
    pub fn measure(&self, programs: &mut Programs) -> Result<Growth> {
        let (name, program) = self.language.parsers[0];
        let launch = programs.launch(program, self.language)?;
        let parser = match self.parser {
            Some(parser) => format!("extremes/{parser}"),
            None => format!("{}/{name}", self.language.name),
        };
        let cost = |bytes| -> Result<Cost> {
            let text = (self.input)(bytes);
            let file = inputs::generated("scaling", &text)?;
            let cost =
                launch.once(&parser, &file, RUNS).with_context(|| format!("{bytes} bytes"))?;
            // A whole number of levels can leave an input some way from the size.
            let scale = |figure: f64| figure * bytes as f64 / text.len() as f64;
            Ok(Cost { seconds: scale(cost.seconds), peak_bytes: cost.peak_bytes.map(scale) })
        };
        let Self { name, bytes, .. } = *self;
        Ok(Growth { name, bytes, small: cost(bytes / 10)?, large: cost(bytes)? })
    }
}

impl Growth {
    pub fn of_time(&self) -> f64 {
        self.large.seconds / self.small.seconds
    }

    pub fn of_memory(&self) -> Option<f64> {
        Some(self.large.peak_bytes? / self.small.peak_bytes?)
    }
}

pub fn table(growths: &[Growth]) -> Table {
    let heads = ["kB", "Milliseconds", "Growth from a tenth", "Peak MB", "Growth"];
    let mut table = Table::new("Scaling", &["Input"], &heads);
    for growth in growths {
        table.row([
            growth.name.to_owned(),
            (growth.bytes / 1000).to_string(),
            figure(growth.large.seconds * 1000.0),
            figure(growth.of_time()) + "×",
            growth.large.peak_bytes.map(megabytes).map(figure).unwrap_or_default(),
            growth.of_memory().map(|growth| figure(growth) + "×").unwrap_or_default(),
        ]);
    }
    table
}
