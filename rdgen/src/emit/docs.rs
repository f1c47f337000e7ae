//! Doc comments: the author's own, and those that show a rule and its rewriting.

use super::text::{WIDTH, code, fill};
use crate::analysis::Analysis;
use crate::grammar::print::{lay_out_rule, listing};
use crate::grammar::{Labels, RuleId};
use crate::plan::Rewriting;

/// A rewritten rule is shown within a line up to the first length, and not at all past the second.
const INLINE: usize = 56;
const TOO_LONG: usize = 800;
const MAX_PARTNERS: usize = 4;
/// What `/// ` and the closing ` ;` leave of a line.
const RULE_WIDTH: usize = WIDTH - 6;
const MAX_INDENT: usize = 24;

/// The author's `///` lines, changed so that rustdoc finds no test in them.
pub fn authored(lines: &[String]) -> String {
    let (mut text, mut fence) = (String::new(), None::<String>);
    for line in lines {
        let line = line.replace('\t', "    ");
        let words = line.trim();
        let marks: String = words
            .chars()
            .take_while(|&mark| "`~".contains(mark) && words.starts_with(mark))
            .collect();
        match &fence {
            Some(open) if marks.starts_with(open) && marks == words => {
                (text, fence) = (text + words, None)
            }
            Some(_) => text += &line,
            None if marks.len() >= 3 && !words[marks.len()..].contains('`') => {
                text += &format!("{marks}text");
                fence = Some(marks);
            }
            // Four spaces, or a fence inside a list or quotation, would begin a block of Rust.
            None => {
                text += &" ".repeat((line.len() - line.trim_start().len()).min(3));
                text += &words
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" ")
                    .replace("```", "\\`\\`\\`")
                    .replace("~~~", "\\~\\~\\~");
            }
        }
        text += "\n";
    }
    text + &fence.map(|open| open + "\n").unwrap_or_default()
}

/// The doc comment of a rule's function.
pub fn of_function(analysis: &Analysis, rule: RuleId) -> String {
    let grammar = &analysis.grammar;
    let paragraphs = [
        authored(&grammar.rules[rule].doc),
        block(&grammar.show_rule(rule)),
        rewriting(analysis, rule),
    ];
    paragraphs.into_iter().filter(|paragraph| !paragraph.is_empty()).collect::<Vec<_>>().join("\n")
}

fn block(rule: &str) -> String {
    let indent = " ".repeat(rule.chars().take_while(|&c| c != ' ').count().min(MAX_INDENT) + 5);
    let lines = String::from_iter(rule.lines().map(|line| wrap(line, &indent)));
    format!("```ebnf\n{lines}```\n")
}

/// Breaks a line of a rule that is too long, inside as few brackets as it can.
fn wrap(line: &str, indent: &str) -> String {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let words = line.split_inclusive(|c: char| {
        is_quoted ^= c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        c == ' ' && !is_quoted
    });
    let (mut done, mut last, mut depth) = (String::new(), String::new(), 0);
    // The best place so far: how bad it is, and its offset.
    let mut best = None::<((i32, bool), usize)>;
    for word in words {
        let (symbol, badness) = (word.trim_end(), (depth, word != "| "));
        let closes = symbol.starts_with([')', ']', '>', ';']);
        if last.len() > RULE_WIDTH / 2 && !closes && best.is_none_or(|it| badness <= it.0) {
            best = Some((badness, last.len()));
        }
        let overflows = last.chars().count() + symbol.chars().count() > RULE_WIDTH;
        if let Some((_, offset)) = best.take_if(|_| overflows) {
            let rest = last.split_off(offset);
            (done, last) = (done + last.trim_end() + "\n", format!("{indent}{rest}"));
        }
        depth += i32::from(symbol.ends_with(['(', '[', '<'])) - i32::from(closes);
        last += word;
    }
    done + &last + "\n"
}

fn rewriting(Analysis { grammar, plan, .. }: &Analysis, rule: RuleId) -> String {
    let (plan, name) = (&plan.rules[rule], grammar.symbol(rule));
    let partners: Vec<String> = plan
        .cycle
        .iter()
        .filter(|&&member| member != rule)
        .map(|&member| code(&grammar.symbol(member)))
        .collect();
    let through = match partners.len() {
        0 => String::new(),
        1..=MAX_PARTNERS => format!(", through {},", listing(&partners, "and")),
        count => format!(", through {count} other rules,"),
    };
    let wrapped = |text: String| {
        fill("    ", text.split(' ')).replace("\n    ", "\n").trim_start().to_owned()
    };
    match &plan.rewriting {
        None => String::new(),
        Some(Rewriting::Level(top)) => {
            format!("This is a level in the loop of {}.\n", code(&grammar.symbol(*top)))
        }
        Some(Rewriting::Narrowed(hub)) => {
            let hub = code(&grammar.symbol(*hub));
            wrapped(format!(
                "This is left-recursive through {hub}, of which it is one alternative: parse that, then see which alternative it turned out to be."
            ))
        }
        Some(Rewriting::Precedence(_)) => {
            wrapped(format!("The left recursion{through} is one precedence-climbing loop."))
        }
        Some(Rewriting::Ladder(_, base)) => wrapped(format!(
            "One precedence-climbing loop reads this level and those between it and {}.",
            code(&grammar.symbol(*base))
        )),
        Some(Rewriting::LeftCorners) => wrapped(format!(
            "The left recursion{through} is one loop. It keeps the node so far, and each round wraps that in another."
        )),
        Some(Rewriting::Loop) => {
            let alternatives: Vec<String> = plan
                .rewritten
                .iter()
                .map(|one| grammar.show_alternative(one, Labels::Hidden))
                .collect();
            let one_line = format!("{name} = {}", alternatives.join(" | "));
            let claim = format!("The left recursion{through} is a loop here");
            let shown = match one_line.chars().count() {
                ..=INLINE if through.is_empty() => format!("{claim}: {}.\n", code(&one_line)),
                ..=TOO_LONG => format!(
                    "{}\n{}\n",
                    wrapped(format!("{claim}:")),
                    block(&lay_out_rule(&name, &alternatives))
                ),
                _ => wrapped(format!("{claim}.")),
            };
            shown + "Each round wraps what came before, so the tree still leans left.\n"
        }
    }
}
