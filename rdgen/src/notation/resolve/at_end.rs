//! A token that holds `EOF` is two patterns: one without it, and one that the input must end with.

use crate::grammar::regex::Regex;

/// The matches that pass no `EOF`.
pub fn before_end(regex: &Regex) -> Option<Regex> {
    match regex {
        Regex::End => None,
        Regex::Choice(branches) => any_of(branches.iter().filter_map(before_end)),
        Regex::Sequence(items) => all_before_end(items),
        Regex::Repeat { body, min, max } => match before_end(body) {
            Some(body) => Some(body.repeat(*min, *max)),
            None => (*min == 0).then(|| Regex::sequence([])),
        },
        other => Some(other.clone()),
    }
}

/// The matches that pass an `EOF`, up to that.
pub fn at_end(regex: &Regex) -> Option<Regex> {
    match regex {
        Regex::End => Some(Regex::sequence([])),
        Regex::Choice(branches) => any_of(branches.iter().filter_map(at_end)),
        Regex::Sequence(items) => {
            let can_be_empty =
                |it: &Regex| it.is_nullable() || at_end(it).is_some_and(|it| it.is_nullable());
            let last = items.iter().rposition(|it| !can_be_empty(it)).unwrap_or(0);
            any_of((last..items.len()).filter_map(|index| {
                let own = at_end(&items[index])?;
                Some(Regex::sequence([all_before_end(&items[..index])?, own]))
            }))
        }
        Regex::Repeat { body, max, .. } => {
            let (last, most) = (at_end(body)?, max.map(|max| max.saturating_sub(1)));
            let earlier = before_end(body).filter(|_| most != Some(0)).map(|it| it.repeat(0, most));
            Some(Regex::sequence(earlier.into_iter().chain([last])))
        }
        _ => None,
    }
}

fn all_before_end(items: &[Regex]) -> Option<Regex> {
    items.iter().map(before_end).collect::<Option<Vec<Regex>>>().map(Regex::sequence)
}

fn any_of(branches: impl Iterator<Item = Regex>) -> Option<Regex> {
    let branches = Vec::from_iter(branches);
    (!branches.is_empty()).then(|| Regex::choice(branches))
}
