//! Every step from a grammar to its parser.

pub mod file;
mod json;
pub mod outline;
mod text;

use super::symbols::Symbols;
use super::textbook::table::Table;
use super::textbook::{Rewritten, StepKind, same_alternatives};
use crate::analysis::Analysis;
use crate::grammar::{Alternative, Grammar, RuleId};
use crate::plan::Rewriting;

pub const TOO_LARGE: &str = "the rewritten grammar is too large to show";

pub struct Explanation<'a> {
    pub analysis: &'a Analysis,
    /// `None` if it is too large.
    pub rewritten: Option<Rewritten>,
}

/// A grammar with its sets and its table.
pub struct Sheet<'g> {
    pub grammar: &'g Grammar,
    pub symbols: Symbols<'g>,
    pub table: Table<'g>,
}

/// What became of one written rule.
#[derive(Default)]
pub struct History {
    pub steps: Vec<ToldStep>,
    /// The rule with loops and options instead of primed rules, if it has changed.
    pub loops: Option<String>,
    /// Where the code goes beyond `loops`.
    pub remark: Option<String>,
}

pub struct ToldStep {
    pub kind: StepKind,
    pub title: String,
    pub before: String,
    pub after: Vec<String>,
}

impl<'a> Explanation<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Self {
            analysis,
            rewritten: Rewritten::new(&analysis.grammar, &analysis.sets, &analysis.tree),
        }
    }

    /// One for each written rule.
    pub fn histories(&self) -> Vec<History> {
        let grammar = &self.analysis.grammar;
        let mut histories: Vec<History> = grammar.rule_ids().map(|_| History::default()).collect();
        let Some(Rewritten { loops, primes, origins, steps }) = &self.rewritten else {
            return histories;
        };
        let symbols = Symbols::new(primes);
        let show =
            |(rule, alternatives): &(RuleId, Vec<Alternative>)| symbols.rule(*rule, alternatives);
        for step in steps {
            histories[origins[step.before.0]].steps.push(ToldStep {
                kind: step.kind,
                title: title(step.kind, step.before.0, primes),
                before: show(&step.before),
                after: step.after.iter().map(show).collect(),
            });
        }
        for rule in grammar.rule_ids() {
            let is_same = same_alternatives(
                &loops.rules[rule].alternatives,
                &grammar.rules[rule].alternatives,
            );
            histories[rule].loops = (!is_same).then(|| loops.show_rule(rule));
            histories[rule].remark = remark(self.analysis, rule);
        }
        histories
    }
}

impl<'g> Sheet<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        Self { grammar, symbols: Symbols::new(grammar), table: Table::new(grammar) }
    }

    /// With each primed rule after the one that it came from.
    pub fn of_rewritten(rewritten: &'g Rewritten) -> Self {
        let mut sheet = Self::new(&rewritten.primes);
        sheet.table.rows.sort_by_key(|row| rewritten.origins[row.rule]);
        sheet
    }

    /// What a reader must know if the grammar has conditions.
    pub fn caveat(&self) -> Option<&'static str> {
        (!self.grammar.semantics.conditions.is_empty()).then_some(
            "The sets take every condition to be met, so they may hold more than can occur.\n\
             A condition may also settle a conflict of the table.",
        )
    }

    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.table.rows.iter().filter(|row| row.group.is_none()).map(|row| row.rule)
    }

    /// With ε for a nullable rule, as the textbooks have it.
    pub fn first(&self, rule: RuleId) -> Vec<&str> {
        let mut first = self.symbols.tokens(&self.table.sets.first[rule]);
        first.extend(self.table.sets.nullable(rule).then_some("ε"));
        first
    }

    pub fn follow(&self, rule: RuleId) -> Vec<&str> {
        self.symbols.tokens(&self.table.follow[rule])
    }
}

fn remark(analysis: &Analysis, rule: RuleId) -> Option<String> {
    let name = |rule| analysis.grammar.symbol(rule);
    match analysis.plan.rules[rule].rewriting.as_ref()? {
        Rewriting::Loop | Rewriting::LeftCorners | Rewriting::Ladder(..) | Rewriting::Level(_) => {
            None
        }
        Rewriting::Precedence(_) => Some("Precedence decides where each operand ends.".into()),
        Rewriting::Narrowed(hub) => Some(format!(
            "The function takes a shortcut: it parses {}, and checks that this is {}.",
            name(*hub),
            name(rule)
        )),
    }
}

fn title(kind: StepKind, rule: RuleId, grammar: &Grammar) -> String {
    let name = grammar.symbol(rule);
    match kind {
        StepKind::Substitution(other) => format!("Substitute {} in {name}", grammar.symbol(other)),
        StepKind::DirectRecursion => format!("Remove the direct left recursion of {name}"),
        StepKind::GeneralRecursion => format!("Remove the left recursion of {name}"),
        StepKind::Brackets => format!("Turn the brackets of {name} into rules"),
        StepKind::Factoring => format!("Factor {name} on the left"),
    }
}
