//! Puts back on one line what prettyplease breaks where rustfmt would not.
//!
//! Only white space and trailing commas change. Comments are never joined with code.

use super::text::WIDTH;

const INDENT: &str = "    ";

/// The lines that take the place of some first lines, and how many those are.
type Change = Option<(Vec<String>, usize)>;

pub fn rejoin(text: &str) -> String {
    let rules: [fn(&[String]) -> Change; 6] =
        [lone_receiver, arguments, condition, lone_brace, short_choice, pattern];
    let lines = rules.into_iter().fold(text.lines().map(String::from).collect(), apply);
    lines.into_iter().map(|line| line + "\n").collect()
}

/// No change adds lines, so each is made in the place of the lines that it replaces.
fn apply(mut lines: Vec<String>, rule: fn(&[String]) -> Change) -> Vec<String> {
    let (mut done, mut at) = (Vec::with_capacity(lines.len()), 0);
    while at < lines.len() {
        let change = rule(&lines[at..]).filter(|_| !is_comment(&lines[at]));
        match change.filter(|(new, _)| new[0].chars().count() <= WIDTH) {
            Some((new, count)) => {
                at += count - new.len();
                lines[at..].iter_mut().zip(new).for_each(|(old, new)| *old = new);
            }
            None => {
                done.push(std::mem::take(&mut lines[at]));
                at += 1;
            }
        }
    }
    done
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with("//")
}

fn opens_if(line: &str) -> bool {
    let line = line.trim_start();
    line.starts_with("if ") || (line.starts_with("let ") && line.contains(" = if "))
}

fn depth(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

fn outdented(lines: &[String]) -> impl Iterator<Item = String> {
    lines.iter().map(|line| line.strip_prefix(INDENT).unwrap_or(line).to_owned())
}

/// `p` on one line, and its only `.call(..)` on the next.
fn lone_receiver(lines: &[String]) -> Change {
    let [head, call, rest @ ..] = lines else { return None };
    let is_link = |line: &String| depth(line) == depth(call) && line.trim_start().starts_with('.');
    if !(head.ends_with(" p") || head.ends_with(" s")) || !is_link(call) {
        return None;
    }
    let rest = &rest[..rest.iter().take_while(|line| depth(line) > depth(head)).count()];
    let joined = [format!("{head}{}", call.trim_start())].into_iter().chain(outdented(rest));
    (!rest.iter().any(is_link)).then(|| (joined.collect(), 2 + rest.len()))
}

/// Arguments or parameters on a line each. The last may be a closure of several lines.
fn arguments(lines: &[String]) -> Change {
    let [head, first, ..] = lines else { return None };
    if !head.ends_with('(') {
        return None;
    }
    let close = 1 + lines[1..].iter().position(|line| depth(line) < depth(first))?;
    let (inside, tail) = (&lines[1..close], lines[close].trim_start());
    let is_simple = |line: &&String| line.ends_with(',') && !is_comment(line);
    let (simple, rest) = inside.split_at(inside.iter().take_while(is_simple).count());
    let simple: Vec<&str> = simple.iter().map(|line| line.trim_start()).collect();
    let new = match rest {
        _ if !tail.starts_with(')') => return None,
        [] => vec![format!("{head}{}{tail}", simple.join(" ").strip_suffix(',')?)],
        [opening, body @ .., _]
            if opening.trim() == "|p| {" && body.iter().all(|line| depth(line) > depth(first)) =>
        {
            let opening = format!("{head}{}", [&simple[..], &["|p| {"]].concat().join(" "));
            let closing = format!("{}}}{tail}", &head[..depth(head)]);
            [opening].into_iter().chain(outdented(body)).chain([closing]).collect()
        }
        _ => return None,
    };
    Some((new, close + 1))
}

/// A condition whose last line begins with `&&` or `||`, and the `{` after it.
fn condition(lines: &[String]) -> Change {
    let [head, last, brace, ..] = lines else { return None };
    let goes_on = |line: &str| line.starts_with("&& ") || line.starts_with("|| ");
    let is_whole = brace.trim() == "{" && depth(head) == depth(brace);
    (is_whole && goes_on(last.trim_start()))
        .then(|| (vec![format!("{head} {} {{", last.trim())], 3))
}

/// The alternatives of a pattern, which fill their lines.
fn pattern(lines: &[String]) -> Change {
    let [head, next, ..] = lines else { return None };
    let is_next = depth(head) == depth(next) && next.trim_start().starts_with("| ");
    // Each variant with fields keeps its own line.
    (is_next && !head.ends_with(['}', ')'])).then(|| (vec![format!("{head} {}", next.trim())], 2))
}

/// The `{` after a condition that no longer needs several lines.
fn lone_brace(lines: &[String]) -> Change {
    let [head, brace, ..] = lines else { return None };
    let begins = |word: &str| head.trim_start().starts_with(word);
    let is_condition = opens_if(head) || begins("while ") || begins("})");
    (is_condition
        && !head.ends_with([';', '}'])
        && brace.trim() == "{"
        && depth(head) == depth(brace))
    .then(|| (vec![format!("{head} {{")], 2))
}

/// `if c { a } else { b }`, where `a` and `b` are expressions.
fn short_choice(lines: &[String]) -> Change {
    let [head, then, middle, otherwise, end, ..] = lines else { return None };
    let is_choice = opens_if(head)
        && head.ends_with('{')
        && middle.trim() == "} else {"
        && matches!(end.trim(), "}" | "};");
    let is_value = |line: &String| !line.ends_with(';') && !is_comment(line);
    let line = || format!("{head} {} }} else {{ {} {}", then.trim(), otherwise.trim(), end.trim());
    (is_choice && is_value(then) && is_value(otherwise)).then(|| (vec![line()], 5))
}
