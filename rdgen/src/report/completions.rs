//! The tokens that can be written at a cursor, in groups that stand in the same rules.

use rdgen_runtime::{EnclosingRule, Span};

use super::grid::{Grid, wrapped};
use crate::analysis::Analysis;
use crate::diagnostic::visible;
use crate::interpret::partial::Completions;

const TOKENS_WIDTH: usize = 28;
const RULES_WIDTH: usize = 36;

pub struct Group {
    /// Each as the grammar writes it, with its text if it has only one.
    pub tokens: Vec<(String, Option<String>)>,
    pub span: Span,
    /// The rules that they would begin, the nearest first.
    pub begun: Vec<String>,
    /// The nearest open rules.
    pub open: Vec<String>,
}

pub fn groups(analysis: &Analysis, found: &Completions<'_>) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for one in found {
        let (open, begun): (Vec<&EnclosingRule<'_>>, _) =
            one.rules().iter().partition(|rule| rule.is_open());
        // The rules farther out are much the same for all tokens.
        let last = begun.last().map(|rule| rule.depth() + 1).max(open.first().map(|it| it.depth()));
        let open = open.into_iter().filter(|rule| Some(rule.depth()) <= last);
        let open = Vec::from_iter(open.map(ToString::to_string));
        let begun = Vec::from_iter(begun.into_iter().map(ToString::to_string));
        let name = &analysis.grammar.tokens[one.kind().0].name;
        let name = one.text().map_or_else(|| name.clone(), |text| format!("{text:?}"));
        let (token, span) = ((name, one.text().map(str::to_owned)), one.span());
        match groups.iter_mut().find(|it| (it.span, &it.begun, &it.open) == (span, &begun, &open)) {
            Some(group) => group.tokens.push(token),
            None => groups.push(Group { tokens: vec![token], span, begun, open }),
        }
    }
    groups
}

pub fn table(analysis: &Analysis, source: &str, found: &Completions<'_>) -> Vec<String> {
    let (mut grid, replaces) = (Grid::default(), found.iter().any(|it| !it.span().is_empty()));
    let mut push = |mut cells: Vec<String>| {
        if !replaces {
            cells.remove(1);
        }
        grid.push(cells);
    };
    if !found.is_empty() {
        push(["Token", "Replaces", "Begins", "Continues"].map(String::from).into());
    }
    for Group { tokens, span, begun, open } in groups(analysis, found) {
        let cell = |words: Vec<&String>, width: usize| {
            let words = Vec::from_iter(words.into_iter().map(|word| visible(word)));
            wrapped(&Vec::from_iter(words.iter().map(String::as_str)), width)
        };
        push(vec![
            cell(tokens.iter().map(|(name, _)| name).collect(), TOKENS_WIDTH),
            visible(&source[span.range()]),
            cell(begun.iter().collect(), RULES_WIDTH),
            cell(open.iter().collect(), RULES_WIDTH),
        ]);
    }
    grid.lines().collect()
}
