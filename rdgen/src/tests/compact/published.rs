//! The oracle on other people's grammars: the corpus's textbook ones, and on request those of
//! antlr/grammars-v4, which take too long for CI. Set `RDGEN_COMPACT` to nothing for all of those, or
//! to words with commas between them, of which a path must hold one.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use rdgen_tests::{Batch, corpus, files};

use super::actual::{Found, Value, names};
use super::judge::Judge;
use crate::analysis::Analysis;
use crate::diagnostic::Findings;
use crate::grammar::{Grammar, RuleId};
use crate::interpret::Interpreter;
use crate::tests::assert_no_faults;
use crate::{emit, notation};

const BATCH_BYTES: usize = 2 << 20;

/// A grammar, its start rule, the rule of its statements, and a text whose last `1` is measured.
const MEASURED: [[&str; 4]; 5] = [
    [
        "java/java/JavaParser.g4",
        "compilationUnit",
        "statement",
        "class A { int f() { return 1; } }",
    ],
    ["sql/sqlite/SQLiteParser.g4", "parse", "sql_stmt", "SELECT 1"],
    ["sql/postgresql/PostgreSQLParser.g4", "root", "stmt", "SELECT 1"],
    ["c/CParser.g4", "compilationUnit", "statement", "int f() { return 1; }"],
    ["golang/GoParser.g4", "sourceFile", "statement", "package p; func f() { x = 1; };"],
];

fn rule_named(grammar: &Grammar, name: &str) -> RuleId {
    grammar.rule_ids().find(|&rule| grammar.rules[rule].name == name).unwrap()
}

fn compact(path: &Path, start: &str) -> Option<Analysis> {
    let (tree, start) = (Some(notation::TreeShape::Compact), Some(start.to_owned()));
    let options = notation::Options { tree, start, ..Default::default() };
    let Findings { sources, diagnostics } = &mut Findings::default();
    let grammar = notation::read(path, &std::fs::read(path).ok()?, &options, sources, diagnostics)?;
    Analysis::of_grammar(grammar, diagnostics)?.with_shape(diagnostics)
}

/// The nodes around the byte at `offset`, the outermost first.
fn path_to(found: &[Found], offset: usize, path: &mut Vec<(RuleId, String)>) {
    for one in found {
        if let Found::Node { of, variant, span, children } = one
            && span.range().contains(&offset)
        {
            path.push((*of, variant.clone()));
            path_to(children, offset, path);
        }
    }
}

fn measures(shaped: &Analysis, [_, start, statement, text]: [&str; 4]) -> String {
    let (grammar, mut words) = (&shaped.grammar, Vec::new());
    words.extend(grammar.tokens.iter().map(|it| it.name.clone()));
    for rule in &grammar.rules {
        words.push(rule.name.clone());
        for alternative in &rule.alternatives {
            words.extend(alternative.label.clone());
            alternative.walk(&mut |term| words.extend(term.label.clone()));
        }
    }
    let bare = |it: &str| it.to_lowercase().replace(|it: char| !it.is_alphanumeric(), "");
    let is_numbered = |it: &str| it.ends_with(|it: char| it.is_ascii_digit());
    let words = Vec::from_iter(words.iter().map(|it| bare(it)).filter(|it| is_numbered(it)));
    let (names, optional_flags) = names(shaped);
    let is_made_up =
        |it: &&String| is_numbered(it) && !words.iter().any(|own| bare(it).ends_with(own));
    let numbered = Vec::from_iter(names.iter().filter(is_made_up));

    let (interpreter, mut path) = (Interpreter::new(shaped), Vec::new());
    if let Ok(value) = Value::parse((shaped, &interpreter), rule_named(grammar, start), text) {
        path_to(&value.found(), text.rfind('1').unwrap(), &mut path);
    }
    let below = path.rsplit(|it| it.0 == rule_named(grammar, statement)).next().unwrap();
    let below =
        Vec::from_iter(below.iter().map(|(of, it)| format!("{}::{it}", grammar.rules[*of].name)));
    format!(
        "\n  {} of {} names are numbered: {numbered:?}\n  {optional_flags} Option<bool>\n  \
         {} nodes between `{statement}` and the 1 in {text:?}: {below:?}",
        numbered.len(),
        names.len(),
        below.len()
    )
}

fn examine(analysis: &Analysis, start: &str, files: &[PathBuf]) -> Result<String, String> {
    let mut judge = Judge::new(analysis, true)?;
    let start = rule_named(&analysis.grammar, start);
    for file in files {
        let Ok(bytes) = std::fs::read(file) else { continue };
        let outcome = judge.examine(start, &String::from_utf8_lossy(&bytes));
        outcome.map_err(|fault| format!("{}: {fault}", file.display()))?;
    }
    judge.check_variants()?;
    Ok(format!("{} files, {} accepted, {} nodes", files.len(), judge.accepted, judge.nodes))
}

fn lint(parsers: &[(String, String)]) -> Option<String> {
    let (batch, mut modules) = (Batch::new("compact-antlr"), String::new());
    for (name, code) in parsers {
        batch.write(&format!("src/{name}.rs"), code);
        modules += &format!("pub mod {name};\n");
    }
    batch.write("src/lib.rs", &modules);
    catch_unwind(|| batch.lint()).err().map(|_| format!("warnings or errors in\n{modules}"))
}

#[test]
#[ignore = "needs the corpus, and with RDGEN_COMPACT the folder RDGEN_GRAMMARS_V4"]
fn compact_trees_of_published_grammars() {
    let textbook = |path: PathBuf| {
        let text = format!("%tree compact\n{}", std::fs::read_to_string(&path).unwrap());
        super::judged(&text, 0, true).map(|it| it.expect("a grammar without errors")).err()
    };
    assert_no_faults(files(&corpus("textbook"), &["ebnf"]).into_iter().filter_map(textbook));
    std::env::var("RDGEN_COMPACT").into_iter().for_each(|words| antlr_grammars(&words));
}

fn antlr_grammars(word: &str) {
    let root = PathBuf::from(std::env::var_os("RDGEN_GRAMMARS_V4").unwrap());
    let cases = std::fs::read_to_string(corpus("antlr/cases.tsv")).unwrap();
    let mut inputs: BTreeMap<(&str, &str), Vec<PathBuf>> = BTreeMap::new();
    for line in cases.lines().skip(1) {
        let [grammar, start, input, _] = Vec::from_iter(line.split('\t'))[..] else { continue };
        inputs.entry((grammar, start)).or_default().push(root.join(input));
    }
    for [grammar, start, ..] in MEASURED {
        let folder = std::fs::read_dir(root.join(grammar).with_file_name("examples")).unwrap();
        let is_small =
            |it: &PathBuf| it.metadata().is_ok_and(|it| it.is_file() && it.len() < 20_000);
        let files = folder.flatten().map(|it| it.path()).filter(is_small);
        inputs.entry((grammar, start)).or_insert_with(|| files.collect()).sort();
    }
    let (mut faults, mut parsers) = (Vec::new(), Vec::new());
    for ((grammar, start), files) in
        inputs.iter().filter(|it| word.split(',').any(|word| it.0.0.contains(word)))
    {
        let work = || {
            let analysis = compact(&root.join(grammar), start).ok_or("it has errors")?;
            let code = emit::emit(analysis.shaped(), "g.g4", &Default::default()).unwrap();
            parsers.push((
                format!("g_{grammar}_{start}")
                    .replace(|it: char| !it.is_alphanumeric(), "")
                    .to_lowercase(),
                code,
            ));
            let measured = MEASURED.iter().find(|it| it[0] == *grammar);
            let measures = measured.map_or(String::new(), |it| measures(analysis.shaped(), *it));
            Ok(examine(&analysis, start, files).map_err(|it| it + &measures)? + &measures)
        };
        let result: Result<String, String> =
            catch_unwind(AssertUnwindSafe(|| crate::stack::with_room(work)))
                .unwrap_or_else(|_| Err("a panic".to_owned()));
        println!("{grammar}\t{}", result.clone().unwrap_or_else(|fault| format!("FAULT {fault}")));
        faults.extend(result.err().map(|fault| format!("{grammar}: {fault}")));
        if parsers.iter().map(|it| it.1.len()).sum::<usize>() > BATCH_BYTES {
            faults.extend(lint(&std::mem::take(&mut parsers)));
        }
    }
    assert_no_faults(faults.into_iter().chain(lint(&parsers)));
}
