//! What a definition has if it is one of the list of rules that make up a lexer.

use super::Item;
use crate::source::Location;

/// Such a rule is tried whether or not the parser uses it, and the earlier one wins a tie.
#[derive(Debug, Clone, Default)]
pub struct Listing {
    /// None for the mode in which the lexer begins.
    pub mode: Option<String>,
    /// The further modes that have this rule.
    pub other_modes: Vec<Option<String>>,
    /// It matches only at the start of a line.
    pub begins_line: bool,
    /// What must follow. It counts for the longest match, and is then read again.
    pub trailing: Option<Item>,
    /// Its position among the lexer rules of all files, once they are joined.
    pub rank: usize,
    /// It is only a part of other rules.
    pub is_fragment: bool,
    /// Overrules what `%ignore_case` says of all rules.
    pub ignores_case: Option<bool>,
    pub commands: Vec<Command>,
}

/// What the lexer does after a match.
#[derive(Debug, Clone)]
pub enum Command {
    Skip,
    /// The next match goes on from this one.
    More,
    /// The token is of the kind that this names.
    Type(Item),
    /// The input ends here.
    End,
    /// The text is an error.
    Reject,
    /// Whether the token goes to a channel that the parser does not read.
    Hide(bool),
    SetMode(ModeName),
    PushMode(ModeName),
    PopMode,
}

#[derive(Debug, Clone)]
pub struct ModeName {
    /// As in [`Listing::mode`].
    pub name: Option<String>,
    pub at: Location,
}

impl Listing {
    /// The listing of a rule that replaces this one. It keeps at least the rank and the mode.
    pub fn overridden_by(self, own: Option<Self>) -> Self {
        match own {
            Some(own) => {
                Self { rank: self.rank, mode: self.mode, other_modes: self.other_modes, ..own }
            }
            None => self,
        }
    }

    pub fn modes(&self) -> impl Iterator<Item = Option<&str>> {
        [&self.mode].into_iter().chain(&self.other_modes).map(Option::as_deref)
    }

    /// Of `skip`, `more` and `type`, the last counts.
    pub fn outcome(&self) -> Option<&Command> {
        use Command::{End, More, Reject, Skip, Type};
        self.commands
            .iter()
            .rfind(|command| matches!(command, Skip | More | Type(_) | End | Reject))
    }

    /// What its last `channel` says.
    pub fn hides(&self) -> Option<bool> {
        self.commands.iter().rev().find_map(|command| match *command {
            Command::Hide(hides) => Some(hides),
            _ => None,
        })
    }

    /// The tokens that its commands name.
    pub fn types(&self) -> impl Iterator<Item = &Item> {
        self.commands.iter().filter_map(|command| match command {
            Command::Type(name) => Some(name),
            _ => None,
        })
    }
}
