//! How a token that is defined with `until` ends.

use super::dfa::State;
use super::matcher::Matcher;
use crate::diagnostic::Diagnostic;
use crate::grammar::regex::{Regex, overlap};
use crate::grammar::{Closer, Opener};
use crate::source::Location;

#[derive(Debug)]
pub enum Ending {
    /// At the first match of `closer`, or the one that pairs with the opener.
    Closer { closer: Box<Matcher>, nested: bool },
    /// At the first occurrence of the text that `pieces` spell. The opener is cut into `parts`
    /// at the edges of its groups, and each part takes its longest match.
    Template { parts: Vec<Matcher>, pieces: Vec<Piece> },
}

#[derive(Debug)]
pub enum Piece {
    Text(String),
    /// What this part of the opener matched.
    Part(usize),
    /// It takes its longest match.
    Pattern(Box<Matcher>),
}

impl Ending {
    pub fn new(
        open: &Opener,
        close: &Closer,
        nested: bool,
        at: Location,
    ) -> Result<Self, Diagnostic> {
        match &close.parts[..] {
            [only] => {
                let closer = Box::new(Matcher::non_empty(only.clone(), "the closer", at)?);
                Ok(Self::Closer { closer, nested })
            }
            _ if nested => {
                Err(Diagnostic::error("a closer that repeats a group cannot be `nested`")
                    .with_label(at, "")
                    .with_help("drop `nested`: the repeated text already tells the levels apart"))
            }
            _ => Self::template(open, close, at),
        }
    }

    fn template(open: &Opener, close: &Closer, at: Location) -> Result<Self, Diagnostic> {
        let items = &open.items;
        let place = |group: &u32| {
            open.groups.get(group).cloned().ok_or_else(|| {
                Diagnostic::error(format!("group {group} is not in every match of the opener"))
                    .with_label(at, format!("the closer repeats `\\{group}`"))
                    .with_help("put the repetition or choice inside the group: `(=*)`, not `(=)*`")
            })
        };
        let places = close.groups.iter().map(place).collect::<Result<Vec<_>, _>>()?;
        let mut cuts: Vec<usize> = places.iter().flat_map(|at| [at.start, at.end]).collect();
        cuts.extend([0, items.len()]);
        cuts.sort_unstable();
        cuts.dedup();

        let mut parts = Vec::new();
        for cut in cuts.windows(2) {
            let part = Matcher::new(Regex::sequence(items[cut[0]..cut[1]].to_vec()), at)?;
            if can_take_from(&part, &Regex::sequence(items[cut[1]..].to_vec())) {
                return Err(Diagnostic::error(
                    "the opener leaves open where a group begins or ends",
                )
                .with_label(at, "a character could belong to either side")
                .with_help("set the group off with characters that it cannot hold"));
            }
            parts.push(part);
        }

        let part_at = |item: usize| cuts.partition_point(|&cut| cut < item);
        let mut pieces = Vec::new();
        for (index, regex) in close.parts.iter().enumerate() {
            match regex.as_text() {
                Some(text) => pieces.extend((!text.is_empty()).then_some(Piece::Text(text))),
                None => {
                    let pattern = Matcher::new(regex.clone(), at)?;
                    let next = places.get(index).map_or(&[][..], |place| &items[place.clone()]);
                    if can_take_from(&pattern, &Regex::sequence(next.to_vec())) {
                        return Err(Diagnostic::error(
                            "the closer leaves open where a group begins",
                        )
                        .with_label(at, "a character could belong to either side")
                        .with_help("set the group off with characters that it cannot hold"));
                    }
                    pieces.push(Piece::Pattern(Box::new(pattern)));
                }
            }
            if let Some(place) = places.get(index) {
                pieces.extend((part_at(place.start)..part_at(place.end)).map(Piece::Part));
            }
        }
        Ok(Self::Template { parts, pieces })
    }

    /// For a lexeme that is only an opener, and so wins over all patterns.
    pub const NONE: Self = Self::Template { parts: Vec::new(), pieces: Vec::new() };

    pub fn is_none(&self) -> bool {
        matches!(self, Self::Template { pieces, .. } if pieces.is_empty())
    }

    /// Whether the closer is one text, once the opener is known.
    pub fn is_text(pieces: &[Piece]) -> bool {
        !pieces.iter().any(|piece| matches!(piece, Piece::Pattern(_)))
    }

    /// Whether the end of the input closes it too, as it ends a line.
    pub fn is_line(&self) -> bool {
        let Self::Closer { closer, .. } = self else { return false };
        let closes = |text| closer.dfa.accepts(closer.dfa.read_all(State::START, text));
        closes("\n") || closes("\r\n")
    }
}

/// Whether a match of `part` can go on with a character that could begin `rest`.
fn can_take_from(part: &Matcher, rest: &Regex) -> bool {
    let (dfa, first) = (&part.dfa, rest.first());
    let mut edges = dfa.states().filter(|&state| dfa.accepts(state)).flat_map(|s| dfa.edges(s));
    edges.any(|(symbol, _)| overlap(dfa.alphabet.chars(symbol), &first))
}
