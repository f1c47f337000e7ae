//! The text of a file of tests. docs/commands.md gives the format.

use std::ops::Range;

use super::expectation::ERROR;
use crate::grammar::RuleId;
use crate::json::{Quoted, steers_terminal};

pub const FORMAT: &str = "\
help: a test is a line `=== title` and then its input; `--update` adds what the input gives, below a line `---`";

/// The fewest `=` of a heading.
const RULER: usize = 3;

pub struct Case {
    pub title: String,
    /// Of its heading, from 1.
    pub line: usize,
    pub start: RuleId,
    /// With LF for every line end, since git may have changed them on checkout.
    pub input: String,
    pub expected: String,
    /// From the end of the input's last line to the end of the expectation's.
    tail: Range<usize>,
    ruler: usize,
    line_end: &'static str,
}

#[derive(Clone, Copy)]
struct Line<'t> {
    text: &'t str,
    /// The offset of its line end.
    end: usize,
    line_end: &'static str,
}

impl Line<'_> {
    /// How many `=` it begins with, if it is a heading.
    fn heading(&self) -> Option<usize> {
        let title = self.text.trim_start_matches('=');
        let ruler = self.text.len() - title.len();
        (ruler >= RULER && title.chars().next().is_none_or(char::is_whitespace)).then_some(ruler)
    }

    /// Whether it is past the expectation of the test above.
    fn is_comment_after(&self, before: Self) -> bool {
        let text = self.text.trim();
        let is_expected = text.starts_with(['(', ')', '"'])
            || text.starts_with(ERROR)
            || ["", "accept", "reject"].contains(&text);
        before.text.trim().is_empty() && !is_expected
    }

    fn is_divider(&self, ruler: usize) -> bool {
        let dashes = self.text.trim_end();
        dashes.len() == ruler && dashes.bytes().all(|byte| byte == b'-')
    }
}

fn lines(text: &str) -> Vec<Line<'_>> {
    let (mut lines, mut start) = (Vec::<Line<'_>>::new(), 0);
    while start < text.len() {
        let end = text[start..].find(['\n', '\r']).map_or(text.len(), |length| start + length);
        let own = ["\r\n", "\n", "\r"].into_iter().find(|it| text[end..].starts_with(it));
        let line_end = own.or(lines.last().map(|line| line.line_end)).unwrap_or("\n");
        lines.push(Line { text: &text[start..end], end, line_end });
        start = end + line_end.len();
    }
    lines
}

fn without_blank_end<'l, 't>(lines: &'l [Line<'t>]) -> &'l [Line<'t>] {
    &lines[..lines.iter().rposition(|line| !line.text.trim().is_empty()).map_or(0, |at| at + 1)]
}

fn joined(lines: &[Line<'_>]) -> String {
    lines.iter().map(|line| line.text).collect::<Vec<_>>().join("\n")
}

/// `start` finds the rule that a heading names. An error has the number of its line.
pub fn read(
    text: &str,
    start: &dyn Fn(Option<&str>) -> Result<RuleId, String>,
) -> Result<Vec<Case>, (usize, String)> {
    let (lines, mut cases, mut next) = (lines(text), Vec::new(), 0);
    while let Some(heading) = lines.get(next) {
        next += 1;
        let Some(ruler) = heading.heading() else {
            if heading.is_divider(RULER) {
                return Err((next, format!("this `---` belongs to no test\n{FORMAT}")));
            }
            continue;
        };
        let (line, rest) = (next, &lines[next..]);
        let ends_input = |it: &Line<'_>| it.is_divider(ruler) || it.heading() >= Some(ruler);
        let (input, rest) = rest.split_at(rest.iter().position(ends_input).unwrap_or(rest.len()));
        let (input, tail) = if rest.first().is_some_and(|it| it.is_divider(ruler)) {
            let length = rest.iter().position(|it| it.heading().is_some()).unwrap_or(rest.len());
            let comment = rest[..length].windows(2).position(|two| two[1].is_comment_after(two[0]));
            (input, without_blank_end(&rest[..comment.map_or(length, |before| before + 1)]))
        } else if ruler > RULER {
            let dashes = "-".repeat(ruler);
            return Err((line, format!("a test with this heading needs a line `{dashes}`")));
        } else {
            (without_blank_end(input), &rest[..0])
        };
        next += input.len() + tail.len();
        if let Some(extra) = tail.iter().skip(1).position(|it| it.is_divider(ruler)) {
            let help =
                "help: if the input has such a line, add a `=` to the heading and a `-` here";
            let line = line + input.len() + extra + 2;
            return Err((line, format!("this test has a second line of dashes\n{help}")));
        }
        let input_end = input.last().unwrap_or(heading).end;
        let tail_end = tail.last().map_or(input_end, |last| last.end);
        let Heading { title, rule, is_quoted } =
            Heading::new(&heading.text[ruler..]).map_err(|message| (line, message))?;
        let input = match joined(input) {
            input if is_quoted => serde_json::from_str(&input)
                .map_err(|_| (line + 1, "after `--quoted`, the input is one JSON string".into()))?,
            input => input,
        };
        cases.push(Case {
            title,
            line,
            start: start(rule).map_err(|message| (line, message))?,
            input,
            expected: joined(tail.get(1..).unwrap_or_default()),
            tail: input_end..tail_end,
            ruler,
            line_end: heading.line_end,
        });
    }
    Ok(cases)
}

struct Heading<'t> {
    title: String,
    rule: Option<&'t str>,
    is_quoted: bool,
}

impl<'t> Heading<'t> {
    fn new(text: &'t str) -> Result<Self, String> {
        let (mut words, mut title) = (text.split_whitespace(), Vec::new());
        let (mut rule, mut is_quoted) = (None, false);
        while let Some(word) = words.next() {
            match word {
                "--start" => rule = Some(words.next().ok_or("`--start` takes the name of a rule")?),
                _ if word.starts_with("--start=") => rule = word.strip_prefix("--start="),
                "--quoted" => is_quoted = true,
                _ => title.push(word),
            }
        }
        Ok(Self { title: title.join(" "), rule, is_quoted })
    }
}

/// `text` with a new expectation for some of its cases, which are in order.
pub fn updated(text: &str, updates: &[(&Case, String)]) -> String {
    let (mut new, mut done) = (String::new(), 0);
    for (case, expected) in updates {
        let tail = format!("\n{}\n{}", "-".repeat(case.ruler), expected.trim_end());
        new.extend([&text[done..case.tail.start], &tail.replace('\n', case.line_end)]);
        done = case.tail.end;
        if done == text.len() {
            new += case.line_end;
        }
    }
    new + &text[done..]
}

/// One test, such that it reads back.
pub fn written(title: &str, input: &str, expected: &str) -> String {
    let is_plain = !input.starts_with(['=', '-']) && !input.contains(steers_terminal);
    if is_plain {
        format!("=== {title}\n{input}\n---\n{expected}")
    } else {
        format!("=== {title} --quoted\n{}\n---\n{expected}", Quoted(input))
    }
}
