//! Recognises the regular expressions that describe strings and comments.

use super::dfa::{Dfa, State};
use crate::grammar::regex::{members, only};

/// A class with more characters than this is no choice of quotes.
const MAX_QUOTES: usize = 4;

/// The delimiters that open a match of `dfa` and have to be closed.
pub fn openers(dfa: &Dfa) -> Vec<String> {
    let mut openers = Vec::new();
    for (symbol, state) in dfa.edges(State::START) {
        let chars = dfa.alphabet.chars(symbol);
        if members(chars).nth(MAX_QUOTES).is_none() {
            let signs = members(chars).filter(|&first| is_sign(first));
            openers.extend(signs.filter_map(|first| opener(dfa, first, state)));
        }
    }
    openers
}

/// An opener is `first` and the signs that must follow it. Either it is a quote, or any amount
/// of text may come next without completing the match.
fn opener(dfa: &Dfa, first: char, mut state: State) -> Option<String> {
    let mut opener = String::from(first);
    for _ in dfa.states() {
        if dfa.accepts(state) {
            return None;
        }
        let forced = only(dfa.edges(state).flat_map(|(s, _)| members(dfa.alphabet.chars(s))));
        let Some(sign) = forced.filter(|&next| is_sign(next)) else { break };
        opener.push(sign);
        state = dfa.read(state, sign);
    }
    let (short, long) = (dfa.read(state, 'x'), dfa.read_all(state, "xx"));
    let takes_text = long != State::DEAD && dfa.read(long, 'x') == long && !dfa.accepts(long);
    let is_quote = matches!(first, '"' | '\'' | '`');
    (!dfa.accepts(short) && (is_quote || takes_text)).then_some(opener)
}

fn is_sign(character: char) -> bool {
    !character.is_alphanumeric() && !character.is_whitespace() && character != '_'
}
