//! What each kind of token means to the tokenizer, as bits.

use alloc::vec;
use alloc::vec::Vec;

use crate::Lexicon;
use crate::lexicon::{END, TokenRules};

pub const ENDS_LINE: u8 = 1;
pub const OPENS: u8 = 2;
pub const CLOSES: u8 = 4;
pub const MAY_FOLLOW_OMITTED: u8 = 8;
pub const CONTESTED: u8 = 16;
pub const ENDS_INPUT: u8 = 32;
pub const EXTERNAL: u8 = 64;
pub const MAY_PRECEDE_EXTERNAL: u8 = 128;

pub fn of_kinds<K: Lexicon>(rules: &TokenRules<'_, K>) -> Vec<u8> {
    let mut flags = vec![0; END + 1];
    flags[END] = ENDS_INPUT;
    let mut flag = |kinds: &[K], bit: u8| {
        for kind in kinds {
            flags.resize(flags.len().max(kind.index() + 1), 0);
            flags[kind.index()] |= bit;
        }
    };
    flag(rules.contested.unwrap_or_default(), CONTESTED);
    flag(rules.line_end.map_or(&[], |(_, after)| after), ENDS_LINE);
    flag(rules.omit.map_or(&[], |(_, before)| before), MAY_FOLLOW_OMITTED);
    flag(rules.externals, EXTERNAL);
    flag(rules.before_externals, MAY_PRECEDE_EXTERNAL);
    for &(opener, closer) in rules.brackets {
        flag(&[opener], OPENS);
        flag(&[closer], CLOSES);
    }
    for &(plain, tight) in rules.tight {
        flags.resize(flags.len().max(plain.index().max(tight.index()) + 1), 0);
        flags[tight.index()] = flags[plain.index()];
    }
    flags
}
