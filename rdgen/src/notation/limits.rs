//! How large a grammar may be. Each limit keeps a later pass quick or its recursion shallow.

use crate::diagnostic::Diagnostic;
use crate::source::Location;

pub const FILE_BYTES: usize = 2 << 20;
/// Names, literals and marks in one file.
pub const LEXEMES: usize = 200_000;
pub const NAME_BYTES: usize = 256;
pub const RULES: usize = 10_000;
/// Brackets and postfix operators inside one another.
pub const NESTING: usize = 64;
/// Each level takes two binding powers, and a power is one byte.
pub const PRECEDENCE_LEVELS: usize = 126;
/// A token's regular expression, with the rules that it uses written out.
pub const PATTERN_BYTES: usize = 64 << 10;
/// Character-level rules and their brackets inside one another.
pub const PATTERN_DEPTH: usize = 100;
/// The characters and brackets of a listed lexer rule, with the rules that it uses written out.
pub const PATH_PARTS: usize = 100_000;
pub const ALL_PATH_PARTS: usize = 1_000_000;
pub const START_CONDITIONS: usize = 256;
pub const INCLUDE_DEPTH: usize = 16;
/// The `n` of ISO's `n * x`.
pub const COPIES: usize = 64;
/// Symbols that `n * x` may add to one rule.
pub const COPIED_SYMBOLS: usize = 1024;
/// How far the scanner looks for the end of a bracket before it takes it for something else.
pub const LOOKAHEAD_BYTES: usize = 256;
/// Undefined names for which a near miss is sought. Each is compared with every rule.
pub const SUGGESTIONS: usize = 200;
/// The copies of `x` that `2*5x` may leave out. A wider count makes a pattern.
pub const OPTIONAL_COPIES: usize = 16;
/// Rules with parameters inside one another.
pub const EXPANSIONS: usize = 32;
/// Rules that recursive rules with parameters may give.
pub const INSTANCES: usize = 1000;
/// The automaton of `a - b`, and the work of building it.
pub const EXCEPTION_STATES: usize = 2000;
pub const EXCEPTION_STEPS: usize = 20_000_000;

/// The error for a file with too many lexemes, or too long a name. Each says whether it is a name.
pub fn excess(lexemes: impl Iterator<Item = (Location, bool)>) -> Option<Diagnostic> {
    lexemes.enumerate().find_map(|(count, (at, is_name))| {
        let message = match is_name && at.end - at.start > NAME_BYTES {
            true => format!("a name may be at most {NAME_BYTES} bytes long"),
            false if count < LEXEMES => return None,
            false => format!("a grammar file may have at most {LEXEMES} symbols"),
        };
        Some(Diagnostic::error(message).with_label(at, "here"))
    })
}
