//! The `.l` files of grmtools: on each line a regular expression of Rust, and `"NAME"` or `;`.

use super::definitions::listed;
use super::vocabulary::{Vocabulary, fresh};
use crate::notation::syntax::{Command, Definition, Item, ItemKind, Listing};
use crate::source::{FileId, Location};

/// None if the text is no such file, or has start conditions.
pub fn read(file: FileId, text: &str, vocabulary: &Vocabulary) -> Option<Vec<Definition>> {
    let (mut definitions, mut taken) = (Vec::<Definition>::new(), vocabulary.taken.clone());
    let (head, rules) = text.split_once("%%")?;
    (!head.contains("%s") && !head.contains("%x")).then_some(())?;
    let mut has_names = false;
    for line in rules.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with("// ")) {
        let (pattern, action) = line.rsplit_once([' ', '\t'])?;
        let (start, pattern) = (line.as_ptr().addr() - text.as_ptr().addr(), pattern.trim_end());
        let at = Location { file, start, end: start + pattern.len() };
        let name = action.strip_prefix(['"', '\'']).and_then(|it| it.strip_suffix(['"', '\'']));
        (name.is_some() || action == ";").then_some(())?;
        has_names |= name.is_some();
        let written = vocabulary
            .terminals
            .iter()
            .position(|it| it.literal.is_some() && it.literal.as_deref() == name);
        let token = written.or_else(|| vocabulary.named(name?));
        let (name, command) = match token.map(|it| (it, &vocabulary.terminals[it].name)) {
            Some((_, name)) if definitions.iter().all(|it| it.name != *name) => {
                (name.clone(), None)
            }
            Some((token, name)) => (
                fresh(name, &mut taken),
                Some(Command::Type(Item::new(vocabulary.item_kind(token), at))),
            ),
            None if name.is_some() => (fresh("invalid_text", &mut taken), Some(Command::Reject)),
            None => (fresh("skipped", &mut taken), Some(Command::Skip)),
        };
        let listing = Listing { commands: command.into_iter().collect(), ..Listing::default() };
        let pattern =
            if pattern.contains('.') { format!("(?s){pattern}") } else { pattern.to_owned() };
        definitions.push(listed(name, ItemKind::Regex(pattern), listing, at));
    }
    has_names.then_some(definitions)
}
