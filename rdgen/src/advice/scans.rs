//! Warns of a decision that looks at an `%external` token before an action that comes first.

use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::grammar::{RuleId, Semantic};
use crate::plan::{EarlyTest, early_tests};

pub fn warnings(Analysis { grammar, plan, .. }: &Analysis) -> Vec<Diagnostic> {
    let warning = |decider: RuleId, EarlyTest { token, action, rule }: EarlyTest| {
        let hook = &grammar.semantics.hooks[grammar.semantics.actions[action].hook];
        let mut place = None;
        for alternative in &grammar.rules[rule].alternatives {
            alternative.walk(&mut |term| {
                place =
                    place.or((term.semantic() == Some(Semantic::Act(action))).then_some(term.at));
            });
        }
        let (token, name, decider) =
            (&grammar.tokens[token].name, &hook.name, &grammar.rules[decider]);
        Diagnostic::warning(format!("a decision looks at `{token}` before `{name}` has run"))
            .with_label(place.unwrap_or(hook.at), format!("this runs only once `{token}` is found"))
            .with_label(decider.at, "the decision is in this rule")
            .with_note("the scanner then sees your state as it was before the action")
            .with_help("move the action before the decision, or behind the token")
    };
    let may_change = grammar.semantics.actions_change_tokens();
    let rules = grammar.rule_ids().filter(|&rule| may_change && plan.rules[rule].is_called);
    let of_rule =
        |rule| early_tests(grammar, &plan.rules, rule).into_iter().map(move |it| (rule, it));
    rules.flat_map(of_rule).map(|(rule, test)| warning(rule, test)).collect()
}
