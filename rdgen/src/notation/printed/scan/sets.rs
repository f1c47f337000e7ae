//! Characters listed in square brackets, as in `['a'-'z' '_']` and `[0..9]`. The same brackets may
//! hold an option, so the whole file decides.

use super::quoted::{code, is_range, literal, span};
use super::{Lexeme, is_word_char};
use crate::notation::syntax::only_char;

const DOTS: [&str; 4] = ["...", "..=", "..", "…"];
const DASHES: [&str; 2] = ["-", "–"];

pub struct Set {
    /// In the syntax of a regular expression.
    pub pattern: String,
    pub length: usize,
    pub has_range: bool,
    /// Members stand side by side, and so would be a sequence in an option.
    pub is_list: bool,
    /// It is spaced as in `[ "0" … "9" ]`, and no `+` follows.
    pub is_like_option: bool,
    /// It begins as `["." "0".."9"]` does.
    has_lead: bool,
    dashes: usize,
}

/// The set that begins `line`.
pub fn set(line: &str, raw: bool) -> Option<Set> {
    let inside = line.strip_prefix('[')?;
    let negated = inside.trim_start().strip_prefix('^');
    let mut rest = negated.unwrap_or(inside).trim_start();
    let mut pattern = if negated.is_some() { "[^" } else { "[" }.to_owned();
    let (mut ranges, mut dashes, mut is_list, mut has_lead) = (0, 0, false, false);
    // `[#x20-#x7E]` is a class as W3C writes it, in which spaces and commas are members.
    let mut is_w3c = true;
    while !rest.starts_with(']') {
        let (first, is_bare, after) = member(rest, raw)?;
        let after_sign = |signs: &[&str]| signs.iter().find_map(|it| after.strip_prefix(it));
        let (dotted, dashed) = (after_sign(&DOTS), after_sign(&DASHES));
        is_w3c &= rest.starts_with('#') && dotted.is_none();
        let (last, ends_bare, after) = member(dotted.or(dashed).unwrap_or(rest).trim_start(), raw)?;
        if last < first || ((is_bare || ends_bare) && !(dotted.is_some() && is_range(first, last)))
        {
            return None;
        }
        pattern += &span(first as u32, last as u32);
        let continues = !after.starts_with([']', '|']);
        has_lead |= continues && ranges == 0 && first == last && ".-+eE0".contains(first);
        is_list |= continues;
        ranges += usize::from(first < last);
        dashes += usize::from(dashed.is_some());
        rest = after.strip_prefix([',', '|']).unwrap_or(after).trim_start();
    }
    let is_like_option = inside.starts_with(' ') && dashes == 0 && !rest.starts_with("]+");
    let (pattern, length, has_range) = (pattern + "]", line.len() - rest.len() + 1, ranges > 0);
    (!is_w3c).then_some(Set {
        pattern,
        length,
        has_range,
        is_list,
        is_like_option,
        has_lead,
        dashes,
    })
}

/// The character that begins `text`, whether it is bare, and the text after it.
fn member(text: &str, raw: bool) -> Option<(char, bool, &str)> {
    let quoted = || literal(text, raw).and_then(|(it, length)| Some((only_char(&it)?, length)));
    let spelled = code(text).and_then(|(it, length)| Some((char::from_u32(it)?, length)));
    let spelled = spelled.or_else(quoted);
    let bare = text.chars().next().filter(|&c| is_word_char(c)).map(|c| (c, c.len_utf8()));
    let (c, length) = spelled.or(bare)?;
    Some((c, spelled.is_none(), text[length..].trim_start()))
}

/// Whether some set in `bodies` can hardly be an option, or the file writes its options otherwise.
pub fn are_meant<'l>(bodies: impl Iterator<Item = &'l [Lexeme]>, text: &str, raw: bool) -> bool {
    let (mut has_sets, mut has_brackets, mut has_postfix) = (false, false, false);
    for body in bodies {
        for (at, lexeme) in body.iter().enumerate() {
            has_postfix |= lexeme.is_any("?*+") && lexeme.is_glued();
            let set = lexeme.is('[').then(|| set(super::nearby(&text[lexeme.at.start..]), raw));
            let Some(set) = set.flatten().filter(|set| set.has_range && !set.is_like_option) else {
                has_brackets |= lexeme.is_any("[{");
                continue;
            };
            let next = body[at..].iter().find(|it| it.at.start >= lexeme.at.start + set.length);
            let is_alone = body[..at].last().is_none_or(|last| last.is_any("|({"))
                && next.is_none_or(|next| next.is_any("|)};."));
            if next.is_some_and(|next| next.is_any("?*+"))
                || (is_alone && !set.has_lead)
                || (set.is_list && set.dashes > 1)
            {
                return true;
            }
            has_sets = true;
        }
    }
    has_sets && has_postfix && !has_brackets
}
