//! The explanation for scripts. docs/commands.md promises these fields.

use serde_json::{Value, json};

use super::outline::Outline;
use super::{Explanation, Sheet, ToldStep};
use crate::grammar::{Labels, RuleId, Term, TokenSet};
use crate::report::symbols::end_last;
use crate::report::textbook::StepKind;
use crate::report::textbook::table::Row;

impl Explanation<'_> {
    pub fn to_json(&self) -> Value {
        let grammar = &self.analysis.grammar;
        let functions = grammar.rule_ids().zip(self.histories()).map(|(rule, history)| {
            let outline = Outline::new(self.analysis, rule);
            json!({
                "rule": grammar.symbol(rule),
                "steps": history.steps.iter().map(step).collect::<Value>(),
                "loops": history.loops,
                "name": outline.function,
                "lookahead": outline.lookahead,
                "precedence": outline.climbs,
                // No parser backtracks, but released programs read this field.
                "backtracks": false,
                "hard_decisions": outline.has_hard_decisions,
                "outline": outline.lines,
            })
        });
        json!({
            "start": grammar.starts.iter().map(|&rule| grammar.symbol(rule)).collect::<Value>(),
            "has_conditions": !grammar.semantics.conditions.is_empty(),
            "written": Sheet::new(grammar).to_json(),
            "rewritten": self.rewritten.as_ref().map(|it| Sheet::of_rewritten(it).to_json()),
            "functions": functions.collect::<Value>(),
        })
    }
}

fn step(step: &ToldStep) -> Value {
    let kind = match step.kind {
        StepKind::Substitution(_) => "substitution",
        StepKind::DirectRecursion | StepKind::GeneralRecursion => "left-recursion",
        StepKind::Brackets => "brackets",
        StepKind::Factoring => "factoring",
    };
    json!({ "kind": kind, "title": step.title, "before": step.before, "after": step.after })
}

impl Sheet<'_> {
    fn to_json(&self) -> Value {
        json!({
            "rules": self.rules().map(|rule| self.rule_json(rule)).collect::<Value>(),
            "table": self.table.rows.iter().map(|row| self.row_json(row)).collect::<Value>(),
            "ll1": self.table.conflicts() == 0,
        })
    }

    fn rule_json(&self, rule: RuleId) -> Value {
        let alternatives = self.grammar.rules[rule].alternatives.iter();
        json!({
            "name": self.grammar.symbol(rule),
            "alternatives": alternatives.map(|it| self.terms_json(&it.terms)).collect::<Value>(),
            "nullable": self.table.sets.nullable(rule),
            "first": self.tokens_json(&self.table.sets.first[rule]),
            "follow": self.tokens_json(&self.table.follow[rule]),
        })
    }

    fn row_json(&self, row: &Row<'_>) -> Value {
        let entries = row.entries.iter().map(|entry| {
            json!({ "alternative": self.terms_json(entry.terms), "on": self.tokens_json(&entry.on) })
        });
        json!({
            "rule": self.grammar.symbol(row.rule),
            "group": row.group.map(|group| self.grammar.show_term(group, Labels::Hidden)),
            "entries": entries.collect::<Value>(),
            "conflicts": self.tokens_json(&row.conflicts),
        })
    }

    fn terms_json(&self, terms: &[Term]) -> Value {
        self.grammar.show_terms(terms, Labels::Hidden).into()
    }

    fn tokens_json(&self, tokens: &TokenSet) -> Value {
        end_last(tokens).map(|token| self.grammar.tokens[token].name.as_str()).collect()
    }
}
