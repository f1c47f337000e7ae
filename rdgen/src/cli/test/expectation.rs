//! What an input gives, and what a test expects of it, both as text.

use rdgen_runtime::ParseError;

use crate::analysis::Analysis;
use crate::diagnostic::visible;
use crate::grammar::RuleId;
use crate::interpret::Interpreter;
use crate::interpret::derivation::Derivation;
use crate::json::Quoted;
use crate::report::trees::Printer;

const WIDTH: usize = 80;
/// Deeper nodes are indented no further, so that the text is linear in the size of the tree.
const MAX_DEPTH: usize = 40;
pub const ERROR: &str = "error:";
/// The line between the errors and the tree of a repaired input.
pub const RECOVERED: &str = "recovered:";

pub struct Actual {
    /// A line for each error, and then any tree.
    pub text: String,
    pub accepted: Option<Derivation>,
    /// The first.
    pub error: Option<ParseError>,
}

impl Actual {
    pub fn new(
        analysis: &Analysis,
        interpreter: &Interpreter<'_>,
        start: RuleId,
        input: &str,
    ) -> Self {
        let (tree, errors) = if analysis.grammar.recover.is_empty() {
            let result = interpreter.parse(start, input);
            result.map_or_else(|error| (None, vec![error]), |tree| (Some(tree), Vec::new()))
        } else {
            interpreter.parse_recovering(start, input)
        };
        let lines = errors.iter().map(|error| format!("{ERROR} {}", visible(&error.to_string())));
        let sexp = tree.as_ref().map(|tree| Printer { analysis, source: input, tree }.sexp());
        let heading = (tree.is_some() && !errors.is_empty()).then(|| RECOVERED.to_owned());
        let text = laid_out(&lines.chain(heading).chain(sexp).collect::<Vec<_>>().join("\n"));
        Self {
            text,
            accepted: tree.filter(|_| errors.is_empty()),
            error: errors.into_iter().next(),
        }
    }
}

pub enum Expectation {
    Missing,
    /// `accept` or `reject`. The author says so, and no update overrules that.
    Verdict(bool),
    Exactly(String),
}

impl Expectation {
    pub fn new(text: &str) -> Self {
        match text.trim() {
            "" => Self::Missing,
            "accept" => Self::Verdict(true),
            "reject" => Self::Verdict(false),
            text => Self::Exactly(laid_out(text)),
        }
    }

    pub fn is_met_by(&self, actual: &Actual) -> bool {
        match self {
            Self::Missing => false,
            Self::Verdict(is_accepted) => *is_accepted == actual.accepted.is_some(),
            Self::Exactly(text) => *text == actual.text,
        }
    }

    pub fn text(&self) -> String {
        match self {
            Self::Missing => String::new(),
            Self::Verdict(true) => "accept\n".into(),
            Self::Verdict(false) => "reject\n".into(),
            Self::Exactly(text) => text.clone(),
        }
    }

    pub fn help(&self) -> &'static str {
        match self {
            Self::Missing => {
                "help: nothing is expected yet; if this is right, run with `--update`\n"
            }
            Self::Verdict(_) => "",
            Self::Exactly(_) => {
                "help: `-` was expected and `+` is the result; `--update` takes it\n"
            }
        }
    }
}

/// One spelling for all texts that say the same. A node that does not fit has a line for each child.
fn laid_out(text: &str) -> String {
    let (errors, tree): (Vec<&str>, Vec<&str>) =
        text.lines().map(str::trim).partition(|line| line.starts_with(ERROR) || *line == RECOVERED);
    let mut text: String = errors.iter().flat_map(|line| [line, "\n"]).collect();
    let atoms = atoms(&tree.join(" "));
    let widths = widths(&atoms);
    // For each open node, whether its children have a line each.
    let mut open: Vec<bool> = Vec::new();
    for (index, atom) in atoms.iter().enumerate() {
        let indent = 2 * open.len().min(MAX_DEPTH);
        if atom == ")" {
            open.pop();
        } else if open.last() == Some(&true) {
            text += &format!("\n{:indent$}", "");
        } else if index > 0 {
            text.push(' ');
        }
        if atom.starts_with('(') {
            let may_break = open.last() != Some(&false);
            open.push(may_break && indent + widths[index] > WIDTH.max(indent + WIDTH / 2));
        }
        text += atom;
    }
    text + if atoms.is_empty() { "" } else { "\n" }
}

/// Each `(name`, `)` and string.
fn atoms(text: &str) -> Vec<String> {
    let (mut atoms, mut rest) = (Vec::<String>::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<String>();
        let string = (first == '"').then(|| strings.next()?.ok()).flatten();
        let ends_word = |c: char| c.is_whitespace() || "()\"".contains(c);
        let length = match (&string, first) {
            (Some(_), _) => strings.byte_offset(),
            (None, '(' | ')' | '"') => 1,
            (None, _) => rest.find(ends_word).unwrap_or(rest.len()),
        };
        match (string, atoms.last_mut()) {
            (Some(string), _) => atoms.push(Quoted(&string).to_string()),
            (None, Some(last)) if last == "(" && !ends_word(first) => *last += &rest[..length],
            (None, _) => atoms.push(rest[..length].to_owned()),
        }
        rest = rest[length..].trim_start();
    }
    atoms
}

/// For each atom that opens a node, the width of that node on one line.
fn widths(atoms: &[String]) -> Vec<usize> {
    let (mut widths, mut open, mut total) = (vec![0; atoms.len()], Vec::new(), 0);
    for (index, atom) in atoms.iter().enumerate() {
        total += usize::from(atom != ")");
        open.extend(atom.starts_with('(').then_some((index, total)));
        total += atom.chars().count();
        if atom == ")"
            && let Some((opener, start)) = open.pop()
        {
            widths[opener] = total - start;
        }
    }
    widths
}
