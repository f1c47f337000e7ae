//! Puts back on one line what prettyplease breaks at a narrower margin than rustfmt's.

use super::layout::WIDTH;

pub fn rejoin(text: &str) -> String {
    let lines: Vec<&str> = text.lines().collect();
    let (mut joined, mut rest) = (String::with_capacity(text.len()), &lines[..]);
    while let [first, ..] = rest {
        let fitting = signature(rest)
            .or_else(|| short_choice(rest))
            .filter(|(line, _)| line.chars().count() <= WIDTH);
        let (line, count) = fitting.unwrap_or(((*first).to_owned(), 1));
        joined += &line;
        joined.push('\n');
        rest = &rest[count..];
    }
    joined
}

/// A function's head as one line, and how many lines it was.
fn signature(lines: &[&str]) -> Option<(String, usize)> {
    let head = lines[0].trim_start();
    if !(head.starts_with("pub fn ") || head.starts_with("fn ")) || !head.ends_with('(') {
        return None;
    }
    let close = lines.iter().position(|line| line.trim_start().starts_with(')'))?;
    let parameters: Vec<&str> =
        lines[1..close].iter().map(|line| line.trim().trim_end_matches(',')).collect();
    Some((format!("{}{}{}", lines[0], parameters.join(", "), lines[close].trim_start()), close + 1))
}

/// `let x = if c { a } else { b };`.
fn short_choice(lines: &[&str]) -> Option<(String, usize)> {
    let [head, then, middle, otherwise, end, ..] = lines else { return None };
    let is_choice =
        head.trim_start().starts_with("let ") && head.contains(" = if ") && head.ends_with('{');
    (is_choice && middle.trim() == "} else {" && end.trim() == "};")
        .then(|| (format!("{head} {} }} else {{ {} }};", then.trim(), otherwise.trim()), 5))
}
