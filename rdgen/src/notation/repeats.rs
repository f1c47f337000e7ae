//! Merges repeated diagnostics, so that one cause gives one message.

use std::collections::HashMap;

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Location;

/// How many places one message shows.
const PLACES: usize = 4;
/// A message that occurs this often in a file is shown once, with several labels.
const MIN_REPEATS: usize = 3;
const ERRORS: usize = 10;

/// The result is in the order of the text.
pub fn merge(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.sort_by_key(place);
    let kind = |one: &Diagnostic| (one.message.clone(), place(one).map(|at| at.file));
    let mut places = HashMap::<_, Vec<Option<Location>>>::new();
    diagnostics.retain(|one| {
        let known = places.entry(kind(one)).or_default();
        let is_new = known.last() != Some(&place(one));
        known.extend(is_new.then(|| place(one)));
        is_new
    });
    let (mut merged, mut firsts) = (Vec::<Diagnostic>::new(), HashMap::new());
    for one in diagnostics {
        let is_repeated =
            one.severity == Severity::Note || places[&kind(&one)].len() >= MIN_REPEATS;
        // A suggestion fixes only one place, so its diagnostic stays separate.
        let joins = is_repeated && one.suggestions.is_empty();
        let first =
            if joins { *firsts.entry(kind(&one)).or_insert(merged.len()) } else { merged.len() };
        match merged.get_mut(first) {
            None => merged.push(one),
            Some(first) if first.labels.len() < PLACES => first.labels.extend(one.labels),
            Some(first) if first.notes.is_empty() => {
                first.notes.push("and likewise further on".into())
            }
            Some(_) => {}
        }
    }
    let is_error = |one: &Diagnostic| one.severity == Severity::Error;
    let errors: Vec<usize> = (0..merged.len()).filter(|&at| is_error(&merged[at])).collect();
    if errors.len() > ERRORS {
        let last = errors[ERRORS - 1];
        merged[last].notes.push(format!("further errors are not shown: {}", errors.len() - ERRORS));
        let rest = merged.split_off(last + 1);
        merged.extend(rest.into_iter().filter(|one| !is_error(one)));
    }
    merged
}

fn place(diagnostic: &Diagnostic) -> Option<Location> {
    diagnostic.labels.first().map(|label| label.0)
}
