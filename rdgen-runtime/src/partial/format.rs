//! The layout of the two tables of a `WrittenGrammar`, which rdgen writes and the runtime reads.
//!
//! A table is a row of *lists*, each its length and then its numbers. Kinds are indices, and 0
//! stands for none.
//!
//! | List of the lexemes | Holds |
//! |---|---|
//! | Lexemes | The kind and the flags of each. Its text has the same index. |
//! | Starts | The state in which each mode begins |
//! | Runs | In order, the first character of each run that has one symbol, and that symbol |
//! | Letters | A character of each symbol |
//! | Two for each state | The lexemes that have matched. Then in order, the first of each run of symbols that has one target, and that target. State 0 is dead. |
//!
//! | List of the rules | Holds |
//! |---|---|
//! | Rules | The form and the first state of each. Its name has the same index, and its next state is its end. |
//! | Stand-ins | Pairs of a kind and another that it may stand for |
//! | One for each state | The symbol, the label and the target of each edge |
//!
//! A symbol is 0 for an edge that reads nothing, a kind, or [`FIRST_RULE`] plus the index of a rule.
//! A label is 0 or the index of a name. In a [`SPELLS_LITERAL`] rule, it counts the characters
//! before the edge instead.

/// The lexeme matches only its text. Without this flag, the text is an example.
pub const LITERAL: u32 = 1;
/// It matches that text in any case.
pub const ANY_CASE: u32 = 2;
/// The automaton knows only its opener.
pub const UNTIL: u32 = 4;
/// It matches only if certain text does not follow.
pub const GUARDED: u32 = 8;
/// It changes the state of the lexer.
pub const SWITCHES: u32 = 16;
/// Its text is the beginning of the next match.
pub const MORE: u32 = 32;
/// It is no lexeme, but a [`GUARDED`] one together with what must not follow.
pub const FORBIDDEN: u32 = 64;
/// It is a class of a grammar over characters.
pub const CHARACTER: u32 = 128;

/// The author has written the rule.
pub const NAMED: u32 = 0;
/// The rule spells a pattern, in a grammar over characters.
pub const NAMELESS: u32 = 1;
/// The rule spells the literal that is its name.
pub const SPELLS_LITERAL: u32 = 2;

/// It is above every kind.
pub const FIRST_RULE: u32 = 5000;

pub(super) fn lists(mut table: &[u32]) -> impl Iterator<Item = &[u32]> {
    core::iter::from_fn(move || {
        let (&length, rest) = table.split_first()?;
        let list;
        (list, table) = rest.split_at_checked(length as usize)?;
        Some(list)
    })
}
