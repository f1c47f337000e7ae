//! Tells a slip of the fingers from another word. The crate strsim needs `std`.

/// Whether `word` is `keyword` in another case, or with one slip. A long one may have two.
#[inline]
pub fn is_misspelling(word: &str, keyword: &str) -> bool {
    let slips = match word.len().max(keyword.len()) {
        ..=2 => 0,
        3..=6 => 1,
        _ => 2,
    };
    word.len() > 1
        && word.len().abs_diff(keyword.len()) <= slips
        && word != keyword
        && is_within(word.as_bytes(), keyword.as_bytes(), slips)
}

/// The ways in which languages write one thing.
const SYNONYMS: [&[&str]; 7] = [
    &["=", "==", "===", ":="],
    &["!=", "~=", "<>", "/=", "!=="],
    &["&&", "and", "&"],
    &["||", "or", "|"],
    &["!", "not"],
    &["<=", "=<"],
    &[">=", "=>"],
];

/// The operators that people write `symbol` for.
pub fn synonyms(symbol: &str) -> &'static [&'static str] {
    let is_short = symbol.len() <= 3 && !symbol.starts_with(char::is_alphanumeric);
    SYNONYMS.into_iter().find(|set| is_short && set.contains(&symbol)).unwrap_or_default()
}

/// A quick test: no slip changes both ends of a word.
#[inline(always)]
pub fn may_be_misspelling(word: &str, keyword: &str) -> bool {
    let (word, keyword) = (word.as_bytes(), keyword.as_bytes());
    let is_same = |one: Option<&u8>, other: Option<&u8>| {
        one.zip(other).is_some_and(|(a, b)| a | 32 == b | 32)
    };
    word.len().abs_diff(keyword.len()) <= 2
        && (is_same(word.first(), keyword.first()) || is_same(word.last(), keyword.last()))
}

/// A slip is a letter too many or too few, a wrong one, or two that have changed places.
fn is_within(one: &[u8], other: &[u8], slips: usize) -> bool {
    let same = one.iter().zip(other).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
    let (one, other) = (&one[same..], &other[same..]);
    if one.is_empty() || other.is_empty() || slips == 0 {
        return one.len().max(other.len()) <= slips;
    }
    let is_swapped = matches!((one, other), ([a, b, ..], [c, d, ..]) if [*a, *b].eq_ignore_ascii_case(&[*d, *c]));
    let rests = [(1, 0), (0, 1), (1, 1)].into_iter().chain(is_swapped.then_some((2, 2)));
    rests.into_iter().any(|(own, others)| is_within(&one[own..], &other[others..], slips - 1))
}

#[cfg(test)]
mod tests {
    use super::is_misspelling;

    #[test]
    fn slips_are_told_from_other_words() {
        for word in ["retrun", "retun", "returnn", "Return", "retorn"] {
            assert!(is_misspelling(word, "return"), "{word}");
        }
        assert!(is_misspelling("fuctoin", "function") && is_misspelling("IF", "if"));
        for (word, keyword) in [("result", "return"), ("i", "if"), ("id", "if"), ("end", "end")] {
            assert!(!is_misspelling(word, keyword), "{word}");
        }
    }
}
