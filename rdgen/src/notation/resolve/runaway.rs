//! Strings that run past their closing quote.
//!
//! A manual writes `'"' { character } '"'` and trusts the reader to stop at the first quote. The
//! longest match does not: it reads `"a" + "b"` as one string.

use crate::diagnostic::{Diagnostic, Edit, Suggestion};
use crate::grammar::regex::{Regex, chars_of, contains};
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::{Definition, key};

pub fn warning(
    table: &SymbolTable,
    definition: &Definition,
    pattern: &Regex,
) -> Option<Diagnostic> {
    let quote = ['"', '\'', '`'].into_iter().find(|&quote| runs_past(pattern, quote))?;
    let name = key(&definition.name);
    let line = format!("{name} = /{quote}[^{quote}\\n]*{quote}/ ;");
    let edit = match table.is_included(definition.at.file) {
        true => Edit::Append(line.clone()),
        false => Edit::Replace(definition.whole, line.clone()),
    };
    Some(
        Diagnostic::warning(format!("the token `{name}` can run past its closing quote"))
            .with_label(definition.at, format!("what it repeats includes {quote}"))
            .with_note("the longest match wins, so two of these can be read as one")
            .with_suggestion(Suggestion::new(format!("leave the quote out: `{line}`"), [edit])),
    )
}

fn runs_past(pattern: &Regex, quote: char) -> bool {
    let is_quote = |run: &[Regex]| run == [Regex::Char(chars_of([quote]))];
    let repeats_quote = |run: &[Regex]| match run {
        [Regex::Repeat { body, max: None, .. }] => can_be(body, quote),
        _ => false,
    };
    pattern.branches().iter().any(|branch| {
        // A quote that is part of a longer text, as in `'''`, is another delimiter.
        let both_texts = |one: &Regex, next: &Regex| one.as_text().and(next.as_text()).is_some();
        let runs: Vec<&[Regex]> = branch.items().chunk_by(both_texts).collect();
        runs.windows(3).any(|it| is_quote(it[0]) && repeats_quote(it[1]) && is_quote(it[2]))
    })
}

/// Whether the pattern matches `quote` alone.
fn can_be(pattern: &Regex, quote: char) -> bool {
    match pattern {
        Regex::Char(chars) => contains(chars, quote),
        Regex::Choice(branches) => branches.iter().any(|branch| can_be(branch, quote)),
        _ => false,
    }
}
