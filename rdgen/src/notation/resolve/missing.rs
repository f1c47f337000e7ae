//! The errors for names that nothing defines, with what their author most likely meant.

use std::collections::BTreeMap;

use heck::ToSnakeCase;

use super::usual_texts::{FLOAT, IDENTIFIER, NUMBER, STRING};
use crate::diagnostic::{Diagnostic, Edit, Suggestion};
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::{Item, NameForm, key};
use crate::source::Location;

/// Parts of names that authors give to tokens, each with a definition to start from.
const USUAL_TOKENS: [(&str, &str); 19] = [
    ("newline", r"/\n/"),
    ("space", r"/[ \t\r\n]+/"),
    ("letter", r"/\p{L}/"),
    ("digit", "/[0-9]/"),
    ("string", STRING),
    ("str", STRING),
    ("character", r#"/[^"\r\n]/"#),
    ("char", r#"/[^"\r\n]/"#),
    ("identifier", IDENTIFIER),
    ("ident", IDENTIFIER),
    ("name", IDENTIFIER),
    ("id", IDENTIFIER),
    ("float", FLOAT),
    ("real", FLOAT),
    ("number", NUMBER),
    ("numeral", NUMBER),
    ("num", NUMBER),
    ("integer", NUMBER),
    ("int", NUMBER),
];

/// The tokens of `%indent`, in its order, by their usual names.
const LAYOUT: [&[&str]; 3] =
    [&["newline", "nl", "eol"], &["indent"], &["dedent", "outdent", "undent"]];

/// The most names that one grammar is told about.
const SHOWN: usize = 40;

pub struct Missing<'b> {
    pub name: &'b str,
    /// Its first use, or the words that stand for its definition.
    pub at: Location,
    pub is_prose: bool,
}

fn usual_pattern(name: &str) -> Option<&'static str> {
    let (lower, words) = (name.to_lowercase(), name.to_snake_case());
    // `strict` and `print` are keywords, and `intlit` is not.
    let is_short_for = |word: &str, part: &str| {
        ["", "lit", "literal", "const", "constant", "val"]
            .map(Some)
            .contains(&word.strip_prefix(part))
    };
    let fits = |part: &str| match part.len() {
        ..3 => lower == part,
        3 => words.split('_').any(|word| is_short_for(word, part)),
        _ => lower.contains(part),
    };
    USUAL_TOKENS.iter().find(|(part, _)| fits(part)).map(|&(_, pattern)| pattern)
}

/// Whether authors give this name to a token: `id`, `NUMBER` or `StringLiteral`, but not `numbr`.
pub fn is_usual_token(name: &str) -> bool {
    usual_pattern(name).is_some()
}

/// Puts `near` for each use of `name` in the file of `at`.
pub fn did_you_mean(table: &SymbolTable, at: Location, name: &str, near: &str) -> Suggestion {
    let items = table.definitions.iter().flat_map(|definition| definition.items());
    let uses = items.filter(|item| item.at.file == at.file && item.name() == Some(name));
    let is_angled = |item: &Item| item.as_name().is_some_and(|name| name.form == NameForm::Angled);
    let mut places = BTreeMap::from([(at, false)]);
    places.extend(uses.map(|item| (item.at, is_angled(item))));
    // Among rules in angle brackets, a bare word would be a keyword.
    let spelled = |is_angled: bool| if is_angled { format!("<{near}>") } else { key(near) };
    let edits = places.into_iter().map(|(at, is_angled)| Edit::Replace(at, spelled(is_angled)));
    Suggestion::new(format!("did you mean `{near}`?"), edits)
}

pub fn not_defined(name: &str, at: Location) -> Diagnostic {
    Diagnostic::error(format!("`{name}` is not defined")).with_label(at, "no rule has this name")
}

pub fn misspelt(table: &SymbolTable, at: Location, name: &str, near: &str) -> Diagnostic {
    not_defined(name, at).with_suggestion(did_you_mean(table, at, name, near))
}

pub fn errors(table: &SymbolTable, missing: Vec<Missing<'_>>) -> Vec<Diagnostic> {
    let is_number = |it: &Missing<'_>| it.name.bytes().all(|byte| byte.is_ascii_digit());
    let (numbers, names): (Vec<_>, Vec<_>) = missing.into_iter().partition(is_number);
    let terminal = |it: &Missing<'_>| misspelt(table, it.at, it.name, &format!("{:?}", it.name));
    numbers.iter().take(SHOWN).map(terminal).chain(definitions(table, &names)).collect()
}

/// One error for all that the grammar leaves to its reader, with lines to paste.
fn definitions(table: &SymbolTable, missing: &[Missing<'_>]) -> Option<Diagnostic> {
    let mut error = Diagnostic::error(match missing {
        [] => return None,
        [only] => format!("`{}` is not defined", only.name),
        _ => format!("{} names are not defined", missing.len()),
    });
    let named = |usual: &[&str]| {
        missing.iter().map(|it| it.name).find(|name| usual.contains(&&*name.to_lowercase()))
    };
    let [newline, indent, dedent] = LAYOUT.map(named);
    let layout = indent.or(dedent).map(|_| {
        [newline.unwrap_or("NEWLINE"), indent.unwrap_or("INDENT"), dedent.unwrap_or("DEDENT")]
    });
    let mut lines = Vec::from_iter(layout.map(|names| format!("%indent {}", names.join(" "))));
    let mut edits = Vec::from_iter(lines.iter().cloned().map(Edit::Append));
    // The directive declares the end of a line itself.
    let own = layout.and_then(|[newline, ..]| table.find(newline));
    edits.extend(own.map(|at| Edit::Replace(table.definitions[at].whole, String::new())));
    for &Missing { name, at, is_prose } in missing.iter().take(SHOWN) {
        let why = if is_prose { "described only in words" } else { "not defined" };
        error = error.with_label(at, format!("`{name}` is {why}"));
        if layout.is_some_and(|names| names.contains(&name)) {
            continue;
        }
        let body = usual_pattern(name).map_or(format!("{name:?}"), str::to_owned);
        let line = format!("{} = {body} ;", key(name));
        let old = table.find(name).map(|at| &table.definitions[at]);
        edits.push(match old.filter(|old| !table.is_included(old.at.file)) {
            Some(old) => Edit::Replace(old.whole, line.clone()),
            None => Edit::Append(line.clone()),
        });
        lines.push(line);
    }
    let instead = own.map(|at| format!(", in place of the rule `{}`", table.definitions[at].name));
    let message =
        format!("adapt these lines{}:\n{}", instead.unwrap_or_default(), lines.join("\n"));
    Some(error.with_suggestion(Suggestion::new(message, edits)).with_help(
        "put keywords in quotes, and define tokens here or in a file that begins with `%include`",
    ))
}
