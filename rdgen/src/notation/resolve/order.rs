//! Left-recursive rules in which the order of the alternatives is their precedence.

use super::Builder;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Alternative, Fixity, PrecedenceLevel, RuleId, Term, TermKind};
use crate::notation::limits;
use crate::notation::syntax::Choice;

impl Builder<'_> {
    /// All rules share the levels, each taking those that it needs in their order.
    pub(super) fn bind_in_order(&mut self) {
        let declared = self.grammar.precedence.len();
        for (definition, &rule) in self.table.definitions.iter().zip(&self.rules) {
            let Some(rule) = rule.filter(|_| definition.binds_in_order) else { continue };
            let alternatives = &mut self.grammar.rules[rule].alternatives;
            let fixities = alternatives.iter().zip(&definition.choices);
            let fixities: Vec<_> =
                fixities.map(|(one, choice)| fixity(rule, one, choice)).collect();
            if fixities.iter().flatten().all(|&fixity| fixity == Fixity::Prefix) {
                continue;
            }
            let (levels, mut last) = (&mut self.grammar.precedence, None::<usize>);
            for (alternative, fixity) in alternatives.iter_mut().zip(fixities).rev() {
                let Some(fixity) = fixity else { continue };
                // Unary neighbours never compete for an operand.
                let is_unary = matches!(fixity, Fixity::Prefix | Fixity::Postfix);
                let from = last.map_or(declared, |last| last + usize::from(!is_unary));
                let level = (from..levels.len()).find(|&it| levels[it].fixity == fixity);
                last = level.or_else(|| {
                    let name = format!("{fixity:?}_{}", levels.len() + 1).to_uppercase();
                    let names = vec![(name, alternative.at)];
                    levels.push(PrecedenceLevel { fixity, operators: Vec::new(), names });
                    Some(levels.len() - 1)
                });
                alternative.precedence = last;
            }
            if levels.len() > limits::PRECEDENCE_LEVELS {
                let most = limits::PRECEDENCE_LEVELS;
                let error = Diagnostic::error(format!("a rule may have at most {most} operators"));
                let help = "join alternatives of one level: `e ( '+' | '-' ) e`";
                return self.diagnostics.push(error.with_label(definition.at, "").with_help(help));
            }
        }
    }
}

/// An operand is a use of the rule itself at an end of the alternative, outside any brackets.
fn fixity(rule: RuleId, alternative: &Alternative, choice: &Choice) -> Option<Fixity> {
    let is_operand = |term: &Term| matches!(term.kind, TermKind::Rule(used) if used == rule);
    let mut symbols = alternative.symbols();
    let (first, last) = (symbols.next()?, symbols.next_back()?);
    match (is_operand(first), is_operand(last)) {
        (true, true) if choice.leans_right => Some(Fixity::Right),
        (true, true) => Some(Fixity::Left),
        (true, false) => Some(Fixity::Postfix),
        (false, true) => Some(Fixity::Prefix),
        (false, false) => None,
    }
}
