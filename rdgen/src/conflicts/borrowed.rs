//! Warns of an operator that uses a precedence level declared for another use of its token, as
//! unary minus may use that of subtraction.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use super::Finding;
use super::example::{Examples, quoted};
use super::levels::{Operator, declare, name};
use super::locator::Locator;
use super::search::Sentence;
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::grammar::{Fixity, Grammar, RuleId, TokenId};
use crate::interpret::Interpreter;
use crate::interpret::derivation::Event;
use crate::plan::program::Binding;
use crate::plan::{Borrowed, OperatorTable};
use crate::source::Location;

/// An expression inside a whole input.
pub struct Grouping {
    start: RuleId,
    text: String,
    tokens: Range<usize>,
}

impl Grouping {
    /// The expression as it stands in the input, and with brackets where `analysis` puts them.
    pub fn by(&self, analysis: &Analysis) -> Option<[String; 2]> {
        let tree = Interpreter::without_helpers(analysis)
            .with_some_answers(|parser| parser.parse(self.start, &self.text).ok())?;
        let (mut nodes, mut open, mut read) = (BTreeSet::new(), Vec::new(), 0);
        for event in &tree.events {
            match event {
                Event::Enter { .. } => open.push(read),
                Event::Token(_) => read += 1,
                Event::Exit => nodes.extend(open.pop().map(|start| (start, read))),
            }
        }
        let Range { start: from, end: to } = self.tokens;
        nodes.retain(|&(start, end)| {
            from <= start && end <= to && (2..to - from).contains(&(end - start))
        });
        let tokens = tree.tokens.get(from..to)?;
        let word = |index: usize| {
            let opens = "(".repeat(nodes.iter().filter(|node| node.0 == index).count());
            let closes = ")".repeat(nodes.iter().filter(|node| node.1 == index + 1).count());
            format!("{opens}{}{closes}", tree.text(index as u32, &self.text))
        };
        let plain = &self.text[tokens.first()?.1.start()..tokens.last()?.1.end()];
        Some([quoted(plain), quoted(&Vec::from_iter((from..to).map(word)).join(" "))])
    }
}

pub fn warnings<'a>(examples: &Examples<'a>, locator: &Locator<'_>) -> Vec<Finding<'a>> {
    let Analysis { grammar, plan, .. } = examples.analysis;
    let (mut findings, mut seen) = (Vec::new(), HashSet::new());
    for rule in grammar.rule_ids().filter(|&rule| plan.rules[rule].is_called) {
        let Some(table) = plan.rules[rule].operators() else { continue };
        for borrowed in &table.borrowed {
            let Some(at) = locator.of_form(&borrowed.form) else { continue };
            if seen.insert((borrowed.token, (!borrowed.is_prefix).then_some(at))) {
                findings.extend(BorrowedForm { examples, rule, table, borrowed, at }.warning());
            }
        }
    }
    findings
}

struct BorrowedForm<'b, 'a> {
    examples: &'b Examples<'a>,
    rule: RuleId,
    table: &'a OperatorTable,
    borrowed: &'a Borrowed,
    at: Location,
}

impl<'a> BorrowedForm<'_, 'a> {
    /// None if the form's own level would group every input as the borrowed one does.
    fn warning(&self) -> Option<Finding<'a>> {
        let (analysis, token) = (self.examples.analysis, self.borrowed.lender);
        let (binding, line) = declaration(&analysis.grammar, token)?;
        let (inputs, suggestions) = match self.borrowed.is_prefix {
            true => self.as_prefix(binding)?,
            false => self.as_infix(binding)?,
        };
        let mut groupings = inputs.into_iter().filter_map(|input| self.in_context(input));
        let (grouping, [input, grouped]) =
            groupings.find_map(|grouping| grouping.by(analysis).map(|shown| (grouping, shown)))?;
        let name = &analysis.grammar.tokens[token].name;
        let (own, lender) = match self.borrowed.is_prefix {
            true => ("prefix", "after"),
            false => ("infix", "before"),
        };
        let message =
            format!("this {own} form borrows the level that {name} has {lender} an operand");
        let diagnostic = Diagnostic::warning(message)
            .with_label(self.at, "")
            .with_label(line, "its level comes from here")
            .with_note(format!("{input} is grouped as {grouped}"));
        let diagnostic = Diagnostic { suggestions, ..diagnostic };
        Some(Finding { grouping: Some(grouping), ..diagnostic.into() })
    }

    fn as_prefix(&self, binding: Binding) -> Option<(Vec<Sentence>, Vec<Suggestion>)> {
        let Analysis { grammar, conflicts, .. } = self.examples.analysis;
        let Borrowed { token, form, .. } = self.borrowed;
        let operator = Operator::prefix(grammar, *token, conflicts.items.reading(form).len() == 2);
        // Each counts the lines whose operators end the operand.
        let (now, usual) = (usize::from(binding.operand()) - 1, operator.place(grammar));
        let form = self.examples.search().beginning_with(form, *token)?;
        let mut inputs = Vec::new();
        for tail in self.tails(now.min(usual) + 1..now.max(usual) + 1) {
            // `a / -b / c` is plainly wrong where `-b / c` is not.
            let operand = self.operand();
            let operator = tail.strip_suffix(&operand[..]).filter(|_| usual > now);
            inputs.extend(operator.map(|it| [&operand[..], it, &form, &tail].concat()));
            inputs.push([&form[..], &tail].concat());
        }
        let lines = [("to give it the usual level", usual), ("to keep this", now)];
        let lines = lines.map(|(purpose, place)| declare(grammar, purpose, [(place, operator)]));
        Some((inputs, lines.into_iter().flatten().collect()))
    }

    /// In `not in`, the last word says what the operator is.
    fn as_infix(&self, binding: Binding) -> Option<(Vec<Sentence>, Vec<Suggestion>)> {
        let (grammar, Borrowed { token, form, .. }) =
            (&self.examples.analysis.grammar, self.borrowed);
        let tail = self.examples.search().beginning_with(form, *token)?;
        let words = tail.strip_suffix(&self.operand()[..])?.iter().skip(1);
        let (word, (own, _)) = words.rev().find_map(|&it| Some((it, declaration(grammar, it)?)))?;
        let [now, usual] = [binding.level, own.level].map(usize::from);
        let between = self.tails(now.min(usual) + 1..now.max(usual));
        let rivals = between.into_iter().chain(self.tails(usual..usual + 1));
        let inputs = rivals.map(|rival| [&self.operand()[..], &rival, &tail].concat());
        let suggestion = |(purpose, token): (&str, TokenId)| {
            let (text, end) = (format!("%prec {}", name(grammar, token)?), self.at.end);
            let message = format!("{purpose}, end the alternative with `{text}`");
            Some(Suggestion::replace(
                message,
                Location { start: end, ..self.at },
                format!(" {text}"),
            ))
        };
        let lines = [("to give it the level of its last word", word), ("to keep this", *token)];
        (now != usual)
            .then(|| (inputs.collect(), lines.into_iter().filter_map(suggestion).collect()))
    }

    fn operand(&self) -> Sentence {
        self.examples.search().shortest(&self.examples.analysis.conflicts.bodies[self.rule])
    }

    /// What follows the left operand of some operators of these `levels`. Of `*` and `/`, the
    /// later is likelier to be one whose grouping matters.
    fn tails(&self, levels: Range<usize>) -> Vec<Sentence> {
        const TRIED: usize = 8;
        let body = &self.examples.analysis.conflicts.bodies[self.rule];
        let rounds = &body[body.len().saturating_sub(1)..];
        let bindings = self.table.bindings.iter().rev();
        let operators = bindings.filter(|(_, binding)| levels.contains(&binding.level.into()));
        let tail = |(&token, _)| self.examples.search().beginning_with(rounds, token);
        let mut tails = Vec::from_iter(operators.take(TRIED).filter_map(tail));
        tails.sort_by_key(Vec::len);
        tails
    }

    fn in_context(&self, expression: Sentence) -> Option<Grouping> {
        let context = self.examples.search().context(self.rule)?;
        let sentence = [&context.before[..], &expression, &context.after].concat();
        let Analysis { grammar, lexer, context: tokens, .. } = self.examples.analysis;
        let (text, from) = (tokens.spell(grammar, lexer, &sentence)?, context.before.len());
        Some(Grouping { start: context.start, text, tokens: from..from + expression.len() })
    }
}

/// The `%left`, `%right` or `%nonassoc` line that lists `token`.
fn declaration(grammar: &Grammar, token: TokenId) -> Option<(Binding, Location)> {
    grammar.precedence.iter().zip(1..).find_map(|(line, level)| {
        let &(_, at) = line.operators.iter().find(|&&(own, _)| own == token)?;
        let is_infix = !matches!(line.fixity, Fixity::Prefix | Fixity::Postfix);
        is_infix.then_some((Binding { level, fixity: line.fixity }, at))
    })
}
