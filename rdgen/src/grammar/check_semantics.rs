//! Conditions and actions at places where no parser could follow them.

use super::{
    Alternative, Condition, Grammar, Repetition, Requirement, RuleId, Semantic, Sets, Term,
    TermKind,
};
use crate::diagnostic::Diagnostic;
use crate::graph::component_numbers;
use crate::source::Location;

/// A rule that can be entered before any token is read.
struct Corner {
    rule: RuleId,
    /// A condition or an action that comes before it, or the `&` that it stands in.
    behind: Option<Location>,
}

pub fn check(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    for (rule, at) in before_left_recursion(grammar) {
        let name = &grammar.rules[rule].name;
        diagnostics.push(
            Diagnostic::error(
                "a condition, a lookahead or an action cannot come before left recursion",
            )
            .with_label(at, format!("`{name}` can come back here before it has read a token"))
            .with_help("move it behind the left operand: `e = e ( %if allowed \"+\" ) t`"),
        );
    }
}

/// The rules that pass a condition or an action and come back to themselves before they have read a
/// token, each with the first such place.
pub fn before_left_recursion(grammar: &Grammar) -> Vec<(RuleId, Location)> {
    if grammar.semantics.is_empty() {
        return Vec::new();
    }
    let sets = Sets::new(grammar);
    let mut edges = LeftEdges { grammar, sets: &sets, in_empty: vec![None; grammar.rules.len()] };
    grammar.until_stable(|rule| {
        let found = edges.in_empty_match(&grammar.rules[rule].alternatives);
        edges.in_empty[rule].is_none() && found.inspect(|_| edges.in_empty[rule] = found).is_some()
    });
    let corners = Vec::from_iter(grammar.rules.iter().map(|rule| {
        let mut corners = Vec::new();
        edges.add_corners(&rule.alternatives, None, &mut corners);
        corners
    }));
    let rules = |corners: &Vec<Corner>| corners.iter().map(|corner| corner.rule).collect();
    let cycles = component_numbers(&Vec::<Vec<RuleId>>::from_iter(corners.iter().map(rules)));
    let first = |rule: RuleId| {
        let mut recursive = corners[rule].iter().filter(|it| cycles[it.rule] == cycles[rule]);
        Some((rule, recursive.find_map(|corner| corner.behind)?))
    };
    grammar.rule_ids().filter_map(first).collect()
}

struct LeftEdges<'e> {
    grammar: &'e Grammar,
    sets: &'e Sets,
    /// For each rule, a condition or an action that it may pass while it matches nothing.
    in_empty: Vec<Option<Location>>,
}

impl LeftEdges<'_> {
    fn in_empty_match(&self, alternatives: &[Alternative]) -> Option<Location> {
        let empty = alternatives.iter().filter(|one| self.sets.length_of(&one.terms) == 0);
        empty.flat_map(|one| &one.terms).find_map(|term| self.in_empty_term(term))
    }

    fn in_empty_term(&self, term: &Term) -> Option<Location> {
        match &term.kind {
            TermKind::Token(_) => None,
            TermKind::Rule(rule) => self.in_empty[*rule],
            TermKind::Group(_, inner) => self.in_empty_match(inner),
            TermKind::Semantic(_) => Some(term.at),
        }
    }

    fn add_corners(&self, all: &[Alternative], before: Option<Location>, found: &mut Vec<Corner>) {
        for alternative in all {
            let mut behind = before;
            for term in &alternative.terms {
                match &term.kind {
                    &TermKind::Rule(rule) => found.push(Corner { rule, behind }),
                    TermKind::Group(Repetition::OneOrMore, inner) => {
                        self.add_corners(inner, behind.or(self.in_empty_match(inner)), found);
                    }
                    TermKind::Group(_, inner) => self.add_corners(inner, behind, found),
                    &TermKind::Semantic(Semantic::Require(Requirement { condition, .. })) => {
                        let condition = &self.grammar.semantics.conditions[condition];
                        if let Condition::Ahead(inner, _) = condition {
                            self.add_corners(inner, Some(term.at), found);
                        }
                    }
                    TermKind::Token(_) | TermKind::Semantic(_) => {}
                }
                if self.sets.length_of(std::slice::from_ref(term)) > 0 {
                    break;
                }
                behind = behind.or(self.in_empty_term(term));
            }
        }
    }
}
