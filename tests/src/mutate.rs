//! Seeded damage to a text.

use fastrand::Rng;

/// What breaks readers and lexers most often.
const SPLINTERS: [&str; 32] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "<",
    ">",
    "|",
    ";",
    "=",
    "\"",
    "'",
    "/",
    "\\",
    "*",
    "+",
    "?",
    "%",
    "@",
    ":",
    "\n",
    "\r",
    "\0",
    "ε",
    "→",
    "\u{feff}",
    "😀",
    "--[[",
    "/*",
    "%left ",
    "%recover ",
];

/// `text` after one to four edits: pieces are deleted, copied, or replaced by punctuation.
pub fn mutated(text: &str, seed: u64) -> String {
    let (mut rng, mut text) = (Rng::with_seed(seed), text.chars().collect::<Vec<char>>());
    for _ in 0..rng.usize(1..=4) {
        let mut piece = |longest: usize| {
            let start = rng.usize(..=text.len());
            start..text.len().min(start + rng.usize(..=longest))
        };
        let (removed, copied) = (piece(6), piece(20));
        let inserted: Vec<char> = match rng.u8(..3) {
            0 => Vec::new(),
            1 => text[copied].to_vec(),
            _ => SPLINTERS[rng.usize(..SPLINTERS.len())].chars().collect(),
        };
        text.splice(removed, inserted);
    }
    text.into_iter().collect()
}
