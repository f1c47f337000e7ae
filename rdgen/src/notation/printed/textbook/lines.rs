//! Alternatives that no `|` separates.

use super::Conventions;
use crate::diagnostic::Diagnostic;
use crate::notation::guess;
use crate::notation::printed::outline::RuleText;
use crate::notation::printed::scan::{Gap, Kind, Lexeme, is_unmistakable};
use crate::notation::syntax::is_one_letter;

impl Conventions<'_> {
    /// Whether `rule` makes sense only if its `/` separates alternatives, as in `S → aS / ε`. The
    /// caller knows that the file has no other way to write them.
    pub(super) fn needs_slashes(&self, rule: RuleText) -> bool {
        let name = rule.name();
        let is_sign = |one: &Lexeme| one.name() == Some(&name) || self.is_empty(one);
        (1..rule.body.len().saturating_sub(1))
            .any(|at| rule.body[at].is('/') && !is_doubled(rule.body, at))
            && !rule.body.iter().any(|one| one.is_any("[{<"))
            && (is_one_letter(&name) || rule.body.iter().any(is_sign))
    }

    /// Turns each `/` between two symbols into a `|`, in a file that means it so.
    pub(super) fn with_bars(&self, body: &[Lexeme]) -> Vec<Lexeme> {
        let mut body = body.to_vec();
        for at in (1..body.len().saturating_sub(1)).filter(|_| self.slashes_separate) {
            // The middle one of `/ / /` is the terminal.
            if body[at].is('/') && !body[at - 1].is('|') {
                body[at].kind = Kind::Mark('|');
            }
        }
        body
    }

    /// Whether `symbol` begins a line with the sign that defines rules.
    pub(super) fn repeats_definer(&self, symbol: &Lexeme) -> bool {
        symbol.begins_line()
            && is_unmistakable(self.definer)
            && self.text[symbol.at.start..].starts_with(self.definer)
    }

    /// Decides what each further line of a rule is.
    pub(super) fn check_lines(
        &self,
        symbols: &mut Vec<Lexeme>,
        rule: RuleText,
        notes: &mut Vec<Diagnostic>,
    ) {
        let mut checked: Vec<Lexeme> = Vec::new();
        for line in symbols.chunk_by(|_, next| !next.begins_line()) {
            let first = &line[0];
            let is_joined = first.is('|') || checked.last().is_none_or(|last| last.is('|'));
            let sign = line.iter().find(|one| &self.text[one.at.start..one.at.end] == self.definer);
            if !is_joined
                && self.repeats_definer(first)
                && sign.is_some_and(|sign| sign.at == first.at)
            {
                notes.push(guess::REPEATED_ARROW.at(first.at));
                checked.push(Lexeme { kind: Kind::Mark('|'), ..first.clone() });
                checked.extend_from_slice(&line[1..]);
                continue;
            }
            if is_joined {
            } else if self.lists_by_line {
                notes.push(guess::ALTERNATIVE_A_LINE.at(first.at));
                checked.push(Lexeme { kind: Kind::Mark('|'), ..first.clone() });
            } else if let Some(sign) = sign.filter(|_| is_unmistakable(self.definer)) {
                notes.push(
                    Diagnostic::error("the left side of a rule must be one name")
                        .with_label(sign.at, "what comes before this is not one name")
                        .with_help("write a name with spaces as `<if stat>`; if this sign is a terminal, put it in quotes"),
                );
            } else {
                let stands_apart =
                    first.gap == Gap::BlankLine || first.indent <= rule.head[0].indent;
                let guess = if stands_apart { guess::STRAY_LINE } else { guess::CONTINUED_LINE };
                notes.push(guess.about(&rule.name(), first.at));
            }
            checked.extend_from_slice(line);
        }
        *symbols = checked;
    }
}

/// Whether the slash at `at` is half of a `//`.
fn is_doubled(body: &[Lexeme], at: usize) -> bool {
    body[at - 1..=at + 1]
        .windows(2)
        .any(|two| two[0].is('/') && two[1].is('/') && two[1].is_glued())
}
