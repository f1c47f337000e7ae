//! The Python example against `ast.parse`, on Debian's standard library and test suite.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use rdgen_runtime::Arena;
use rdgen_tests::{Syntax, files, mutated, seeds};
use serde::de::DeserializeOwned;

const LIBRARY: &str = "/usr/lib/python3.11";

/// The tests of Python's own syntax. Their strings hold many programs that it refuses.
const SOURCES: &str = "grammar syntax patma string_literals tokenize named_expressions \
    positional_only_arg keywordonlyarg except_star with unpack_ex eof pep646_syntax";

const VALID: [&str; 9] = [
    "a[*b or c]",
    "a = \\\r\n  1",
    "if a:\r  b = \\\r1 # c\rd",
    "x = \"\"'a'\"b\"\"c\"",
    "[1if a else 0x1for b]",
    "def f(a, b=1, /, c=2, *, d, **e): pass",
    "f(a, *b, c=1, *d, **e, f=2)",
    "match *a,:\n  case {_.b: 1 + 2j, **c}: pass",
    "rb'\\x', '\\U0010FFFF'",
];
const INVALID: [&str; 18] = [
    "x = \"\"\"a\" \"b\"",
    "del *a",
    "[*a for a in b]",
    "a\\\n",
    "(*a) = b",
    "{a := 1: b}",
    "class A(a for a in b): pass",
    "lambda a=1, b: 0",
    "f(**a, *b)",
    "try: a\nexcept b: c\nexcept* d: e",
    "match a:\n  case b as _: pass",
    "match a:\n  case 1 + 2: pass",
    "0or 1",
    "0.assume",
    "with 1as a: pass",
    "b'é'",
    "'\\x4'",
    "a\u{30fb}",
];

/// Cuts files into short statements, strings and examples.
const CUT: &str = r"
def cut(path):
    text = open(path, encoding='utf-8').read()
    lines = text.split('\n')
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.stmt):
            yield textwrap.dedent('\n'.join(lines[node.lineno - 1:node.end_lineno]) + '\n')
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield textwrap.dedent(node.value)
            for example in re.findall(r'>>> .*\n(?: *\.\.\..*\n)*', node.value):
                yield re.sub(r'(?m)^ *(>>>|\.\.\.) ?', '', example)

def answer(paths):
    texts = {it for path in paths for it in cut(path) if len(it) < 200}
    return sorted(it for it in texts if not re.search('[\ud800-\udfff]', it))
";

/// Gives no verdict on what the header of the grammar excepts.
const JUDGE: &str = r"
def judge(text):
    if re.search(r'(^|[\r\n\f])\\[\r\n]', text):
        return None
    try:
        ast.parse(text.removeprefix('\ufeff'))
        return True
    except (SyntaxError, ValueError) as error:
        inside = 'invalid character' in str(error) and re.search(r'\bf[\x22\x27]', text)
        return None if inside or re.search('f-string|unknown Unicode', str(error)) else False

def answer(texts):
    return [judge(text) for text in texts]
";

fn ask_python<T: DeserializeOwned>(script: &str, input: &[String]) -> T {
    let script = format!(
        "import ast, json, re, sys, textwrap\n{script}\nprint(json.dumps(answer(json.load(sys.stdin.buffer))))"
    );
    let mut python = Command::new("python3.11");
    python.args(["-W", "ignore", "-c", &script]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut python = python.spawn().unwrap();
    python.stdin.take().unwrap().write_all(&serde_json::to_vec(input).unwrap()).unwrap();
    serde_json::from_slice(&python.wait_with_output().unwrap().stdout).unwrap()
}

fn accepts(text: &str) -> bool {
    python::parse(&Arena::new(), text).is_ok()
}

#[test]
fn the_example_knows_the_corners_of_the_syntax() {
    VALID.iter().for_each(|text| assert!(accepts(text), "{text:?}"));
    INVALID.iter().for_each(|text| assert!(!accepts(text), "{text:?}"));
}

#[test]
#[ignore = "needs Debian's python3.11 and libpython3.11-testsuite"]
fn the_example_accepts_the_library() {
    let read = |path| String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
    let texts = files(Path::new(LIBRARY), &["py"]).into_iter().map(read);
    let (sound, refused): (Vec<_>, Vec<_>) = texts.partition(|text| accepts(text));
    println!("{} files are accepted, and {} refused", sound.len(), refused.len());
    let verdicts: Vec<Option<bool>> = ask_python(JUDGE, &refused);
    assert!(sound.len() > 1500 && !verdicts.contains(&Some(true)), "{verdicts:?}");
}

#[test]
#[ignore = "needs Debian's python3.11 and libpython3.11-testsuite"]
fn the_example_agrees_with_python_on_mutants() {
    let path = |name| format!("{LIBRARY}/test/test_{name}.py");
    let mut sources: Vec<String> = ask_python(CUT, &Vec::from_iter(SOURCES.split(' ').map(path)));
    sources.extend(VALID.into_iter().chain(INVALID).map(String::from));
    let mutants = |seed: u64| {
        let changed = Syntax::PYTHON.with_token_changed(&sources, seed).text;
        let source = &sources[seed as usize * 7919 % sources.len()];
        [changed.replace('\n', ["\n", "\r", "\r\n"][seed as usize % 3]), mutated(source, seed)]
    };
    let texts = Vec::from_iter(seeds(0..2000).flat_map(mutants).chain(sources.clone()));
    let verdicts: Vec<Option<bool>> = ask_python(JUDGE, &texts);
    let judged = texts.iter().zip(&verdicts).filter_map(|(text, &verdict)| Some((verdict?, text)));
    let differences = Vec::from_iter(judged.filter(|&(verdict, text)| accepts(text) != verdict));
    let valid = verdicts.iter().filter(|&&verdict| verdict == Some(true)).count();
    println!("{} texts, of which {valid} are valid", texts.len());
    assert!(differences.is_empty() && valid > 3000, "{differences:?}");
}
