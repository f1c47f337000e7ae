//! Files for other parser generators. They are named and refused, since one that was read as a
//! printed grammar would quietly mean something else.

use super::input::Input;
use super::limits;
use super::syntax::{Statement, SyntaxFile};
use crate::diagnostic::Diagnostic;
use crate::source::Location;

struct Tool {
    name: &'static str,
    extensions: &'static [&'static str],
    /// What some line of every such file begins with.
    needs: &'static str,
    /// Whether a line gives the file away. The text from that line on comes second.
    shows: fn(&str, &str) -> bool,
    /// What must change for rdgen to read the grammar.
    advice: &'static str,
}

const TOOLS: [Tool; 4] = [
    Tool {
        name: "pest",
        extensions: &["pest"],
        needs: "",
        shows: is_pest_rule,
        advice: "write `a = { b ~ c }` as `a = b c ;`, an atomic rule as a regular expression, and \
                 `COMMENT` as `%skip`",
    },
    Tool {
        name: "LALRPOP",
        extensions: &["lalrpop"],
        needs: "pub",
        shows: |line, _| {
            let rest = line.strip_prefix("grammar").unwrap_or_default().trim_start();
            rest == ";"
                || (rest.starts_with(['(', '<']) && rest.ends_with(';') && !rest.contains('='))
        },
        advice: "write `A: T = { b c => …, d };` as `A = b c | d ;`: rdgen builds the tree itself",
    },
    Tool {
        name: "tree-sitter",
        extensions: &[],
        needs: "",
        shows: |line, _| {
            let exports = line.starts_with("module.exports") || line.starts_with("export default");
            (exports && line.contains("grammar")) || line.starts_with("\"type\": \"SYMBOL\"")
        },
        advice: "write `seq(a, b)` as `a b`, `choice(a, b)` as `a | b`, and `repeat(a)` as `a*`",
    },
    Tool {
        name: "Lark",
        extensions: &[],
        needs: "",
        shows: |line, _| line.starts_with("%ignore ") || line.starts_with("%import common"),
        advice: "write `%ignore` as `%skip`, remove each `?`, `!` and `-> alias`, and define what \
                 `%import` brings",
    },
];

/// The tree of a file that is for another tool, with the one error that says so.
pub fn refusal(Input { file, path, text, .. }: Input) -> Option<SyntaxFile> {
    let (tool, start, end) = TOOLS.iter().find_map(|tool| {
        let is_possible = text.lines().any(|line| line.starts_with(tool.needs));
        let shown = code_lines(text)
            .find(|&(start, line)| is_possible && (tool.shows)(line, &text[start..]));
        let is_named =
            path.extension().is_some_and(|own| tool.extensions.iter().any(|it| own == *it));
        let (start, line) = shown.or(is_named.then_some((0, "")))?;
        Some((tool, start, start + line.len()))
    })?;
    let error = Diagnostic::error(format!(
        "this is a grammar for {}, which rdgen does not read",
        tool.name
    ))
    .with_label(Location { file, start, end }, "")
    .with_help(tool.advice)
    .with_help("if it is not, name its notation: `%notation ebnf`");
    let all = Statement::Unreadable(Location { file, start: 0, end: text.len() });
    Some(SyntaxFile::new(file, text, Vec::new(), vec![all], vec![error]))
}

/// Trimmed lines and their offsets, without those inside block comments, which may quote any tool.
fn code_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let (mut end, mut closer) = (0, None);
    text.split_inclusive('\n').filter_map(move |line| {
        end += line.len();
        let (start, line) = (end - line.trim_start().len(), line.trim());
        let opened =
            [("/*", "*/"), ("(*", "*)")].into_iter().find(|(open, _)| line.starts_with(open));
        let comment = closer.or(opened.map(|(_, close)| close));
        closer = comment.filter(|close| !line.contains(close));
        (comment.is_none() && !line.starts_with("//") && !line.starts_with('#'))
            .then_some((start, line))
    })
}

/// `name = @{`, or `name = {` with a `~` in it. `list = { item }` is EBNF.
fn is_pest_rule(line: &str, rest: &str) -> bool {
    let is_name = |text: &str| text.trim_end().chars().all(|c| c.is_alphanumeric() || c == '_');
    let Some((name, _)) = line.split_once('=').filter(|(name, _)| is_name(name)) else {
        return false;
    };
    let body = rest[name.len() + 1..].trim_start();
    let (mut quote, mut last) = (None, '{');
    let mut unquoted = body.chars().skip(1).take(limits::LOOKAHEAD_BYTES).filter(|&c| {
        let is_outside = quote.is_none();
        quote =
            if is_outside { "\"'/`".contains(c).then_some(c) } else { quote.filter(|&it| it != c) };
        is_outside && !c.is_whitespace()
    });
    let ends_search =
        |&c: &char| c == '}' || (!"{|(".contains(std::mem::replace(&mut last, c)) && c == '~');
    body.strip_prefix(['_', '@', '$', '!']).is_some_and(|rest| rest.starts_with('{'))
        || (body.starts_with('{') && unquoted.find(ends_search) == Some('~'))
}
