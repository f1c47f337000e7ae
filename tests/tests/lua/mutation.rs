//! Deletes, inserts or replaces one token.

use fastrand::Rng;
use lua::TokenKind;
use rdgen_runtime::{Lexicon, Scanner, Span};

pub struct Mutant<'f> {
    pub original: &'f str,
    pub text: String,
    /// What is gone from the original.
    pub removed: Span,
}

fn tokens(source: &str) -> Vec<Span> {
    let mut scanner = Scanner::new(source);
    let next = || (TokenKind::lex(&mut scanner) != TokenKind::END).then(|| scanner.span());
    std::iter::from_fn(next).collect()
}

/// The new token is one of the same file, so kinds are as common as in real code.
pub fn mutant(files: &[String], seed: u64) -> Mutant<'_> {
    let mut rng = Rng::with_seed(seed);
    let original = &files[rng.usize(..files.len())];
    let tokens = tokens(original);
    let [place, other] = [(); 2].map(|()| tokens[rng.usize(..tokens.len())]);
    let (removed, inserted) = match rng.u8(..3) {
        0 => (place, " ".to_owned()),
        1 => (Span::empty(place.start()), format!("{} ", &original[other.range()])),
        _ => (place, format!("{} ", &original[other.range()])),
    };
    // A space keeps the neighbours apart, but must not indent a line.
    let before = &original[..removed.start()];
    let gap = if before.ends_with(char::is_whitespace) { "" } else { " " };
    let after = &original[removed.end()..];
    let text = match inserted.as_str() {
        " " if gap.is_empty() => format!("{before}{}", after.trim_start_matches(' ')),
        _ => format!("{before}{gap}{inserted}{after}"),
    };
    Mutant { original, text, removed }
}
