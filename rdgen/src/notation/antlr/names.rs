//! What ANTLR knows of names and rdgen need not, which matters to whoever renames a rule.

use super::rule::is_token_name;
use crate::notation::syntax::{Definition, Piece, PieceKind, SyntaxFile, is_word_char};
use crate::source::Location;

/// `options`, `tokens` and `channels` are keywords only before a brace.
const RESERVED: &str = "import fragment lexer parser grammar protected public private returns \
    locals throws catch finally mode EOF HIDDEN DEFAULT_TOKEN_CHANNEL DEFAULT_MODE SKIP MORE \
    MAX_CHAR_VALUE MIN_CHAR_VALUE";
/// Every rule has these, and they hide a rule of the same name.
const ATTRIBUTES: [&str; 5] = ["parser", "text", "start", "stop", "ctx"];

/// The `e` of each `$e.text` in the actions, predicates and arguments of a rule.
pub fn mentions(tree: &SyntaxFile, text: &str) -> Vec<Location> {
    let mut found = Vec::new();
    for rule in rules(tree) {
        let pieces =
            &tree.pieces[tree.pieces.partition_point(|it| it.at.start < rule.whole.start)..];
        let inside = pieces.iter().take_while(|piece| piece.at.end <= rule.whole.end);
        for &Piece { at, .. } in inside.filter(|piece| piece.kind == PieceKind::Prose) {
            for (dollar, _) in text[at.start..at.end].match_indices('$') {
                let (before, after) = text.split_at(at.start + dollar + 1);
                let (name, rest) = after.split_at(after.find(|it| !is_word_char(it)).unwrap_or(0));
                let is_hidden = ATTRIBUTES.contains(&name) || has_label(rule, name);
                if !before.ends_with("\\$") && (!is_hidden || rest.starts_with("::")) {
                    found.push(Location {
                        start: before.len(),
                        end: before.len() + name.len(),
                        ..at
                    });
                }
            }
        }
    }
    found
}

/// Why ANTLR would refuse a rule of this name in a grammar that has this file.
pub fn objection(tree: &SyntaxFile, text: &str, name: &str) -> Option<&'static str> {
    rules(tree).next()?;
    // An alternative's label clashes with a rule whatever the case of its first letter.
    let capitalized = |name: &str| {
        let mut letters = name.chars();
        String::from_iter(letters.next().into_iter().flat_map(char::to_uppercase).chain(letters))
    };
    let labels_alternative = |rule: &Definition| {
        let mut labels = rule.choices.iter().filter_map(|choice| choice.label.as_deref());
        labels.any(|label| capitalized(label) == capitalized(name))
    };
    let mut words = tree.pieces.iter().filter(|piece| piece.kind == PieceKind::Word);
    if RESERVED.split(' ').any(|word| word == name) {
        Some("is reserved in ANTLR")
    } else if !name.starts_with(char::is_alphabetic) {
        Some("is no name in ANTLR, since it does not begin with a letter")
    } else if is_token_name(name) {
        let is_taken = words.any(|Piece { at, .. }| text[at.start..at.end] == *name);
        is_taken.then_some("is a mode, a channel or a label already")
    } else {
        let is_taken = rules(tree).any(|rule| has_label(rule, name) || labels_alternative(rule));
        is_taken.then_some("is a label already, and ANTLR lets no rule have a label's name")
    }
}

/// None in a file of another notation.
fn rules(tree: &SyntaxFile) -> impl Iterator<Item = &Definition> {
    tree.definitions().filter(|rule| rule.binds_in_order || rule.listing.is_some())
}

fn has_label(rule: &Definition, name: &str) -> bool {
    rule.items().any(|item| item.label.as_deref() == Some(name))
}
