//! The sets that ANTLR knows as `\p{…}`.

use std::fmt::Write;

pub const NO_CHARACTER: &str = r"[^\x00-\x{10FFFF}]";

/// The sets that regex-syntax lacks or means differently. Its head gives the format.
const TABLE: &str = include_str!("table.txt");

/// The set, as it stands in a class of a regular expression.
pub fn property(name: &str) -> Option<String> {
    let plain = plain(name);
    let (family, value) = plain.split_once('=').unwrap_or(("", &plain));
    let block = || listed("blk", plain.strip_prefix("in")?);
    listed(family, value).or_else(|| computed(name)).or_else(|| listed("sc", &plain)).or_else(block)
}

pub fn plain(name: &str) -> String {
    name.to_lowercase().replace(['-', '_'], "")
}

/// What needs no table of ours.
pub fn computed(name: &str) -> Option<String> {
    let set = match plain(name).as_str() {
        "alnum" => r"\p{Alphabetic}\p{Nd}",
        "blank" => r"\t\p{Zs}",
        "control" => r"\p{C}",
        "graph" => r"[^\p{White_Space}\p{Cc}\p{Cn}]",
        "print" => r"[^\p{Zl}\p{Zp}\p{Cc}\p{Cn}]",
        "xdigit" => r"\p{Hex_Digit}\p{Nd}",
        "emojipresentation=emojidefault" => r"[\p{Emoji}&&\p{Emoji_Presentation}]",
        "emojipresentation=textdefault" => r"[\p{Emoji}--\p{Emoji_Presentation}]",
        "emojipresentation=text" => r"\P{Emoji}",
        "cs" | "surrogate" => NO_CHARACTER,
        _ => return Some(format!(r"\p{{{name}}}")).filter(|it| regex_syntax::parse(it).is_ok()),
    };
    Some(set.to_owned())
}

fn listed(family: &str, value: &str) -> Option<String> {
    let runs = TABLE.lines().find_map(|line| {
        let (names, runs) = line.split_once(':')?;
        let (families, values) = names.split_once('=')?;
        let has = |all: &str, one: &str| all.split('|').any(|it| it == one);
        (has(families, family) && has(values, value)).then_some(runs)
    })?;
    let mut lengths = runs.split_whitespace().filter_map(|it| u32::from_str_radix(it, 36).ok());
    let (mut ranges, mut end) = (String::new(), 0);
    while let Some((outside, inside)) = lengths.next().zip(lengths.next()) {
        end += outside + inside;
        _ = write!(ranges, r"\x{{{:X}}}-\x{{{:X}}}", end - inside, end - 1);
    }
    Some(if ranges.is_empty() { NO_CHARACTER.to_owned() } else { format!("[{ranges}]") })
}

#[cfg(test)]
mod tests;
