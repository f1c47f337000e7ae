//! Everything that is known about a grammar: the passes, in order.

use std::sync::OnceLock;

use crate::characters::spell_out;
use crate::context::Context;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Greedy, Lexing, RuleId, Sets};
use crate::lexer::Lexer;
use crate::plan::conflict::Conflicts;
use crate::plan::{Plan, TooLarge, Wording};
use crate::predict::Predictions;
use crate::tree::Tree;

pub struct Analysis {
    pub grammar: Grammar,
    pub sets: Sets,
    pub lexer: Lexer,
    pub context: Context,
    pub tree: Tree,
    pub wording: Wording,
    pub plan: Plan,
    pub conflicts: Conflicts,
    predictions: OnceLock<Predictions>,
}

impl Analysis {
    /// Gives `None` after an error. Conflicts are left as data, for `advice` to tell.
    pub fn of_grammar(grammar: Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let grammar = match grammar.lexical.lexing {
            Lexing::Characters => spell_out(grammar).map_err(|it| diagnostics.push(it)).ok()?,
            _ => grammar,
        };
        Self::of_tokens(grammar, diagnostics)
    }

    /// What this would be without one line of `%greedy`.
    pub fn without_greedy(&self, line: usize) -> Option<Self> {
        let mut grammar = self.grammar.clone();
        grammar.greedy.remove(line);
        Self::of_tokens(grammar, &mut Vec::new())
    }

    /// What this would be if `%greedy` named these rules too.
    pub fn with_greedy(&self, rules: &[RuleId]) -> Option<Self> {
        let mut grammar = self.grammar.clone();
        let line =
            |&rule: &RuleId| Greedy { rule, tokens: Vec::new(), at: self.grammar.rules[rule].at };
        grammar.greedy.extend(rules.iter().map(line));
        Self::of_tokens(grammar, &mut Vec::new())
    }

    fn of_tokens(mut grammar: Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let lexer = Lexer::new(&grammar, diagnostics)?;
        let sets = Sets::new(&grammar);
        let context = Context::new(&mut grammar, &sets, &lexer, diagnostics)?;
        let tree = Tree::new(&grammar, &sets);
        let wording =
            Wording::new(&grammar, &sets, &lexer).with_stand_ins(context.tight_in_calls());
        let mut report = |too_large: TooLarge| diagnostics.push(too_large.diagnostic(&grammar));
        let (mut plan, conflicts) =
            Plan::new(&grammar, &sets, &tree, &wording).map_err(&mut report).ok()?;
        if context.needs_network(&grammar) && plan.network.is_empty() {
            plan.lexer_network =
                Plan::network_of(&grammar, &sets, &tree, &wording).map_err(report).ok()?;
        }
        let predictions = OnceLock::new();
        Some(Self { grammar, sets, lexer, context, tree, wording, plan, conflicts, predictions })
    }

    /// They are worked out when first needed: the trials of `advice` do without them.
    pub fn predictions(&self) -> &Predictions {
        let Self { grammar, sets, wording, tree, plan, .. } = self;
        self.predictions.get_or_init(|| Predictions::new(grammar, (sets, wording), tree, plan))
    }

    /// Roughly what it took to make, in steps of the planner.
    pub fn work(&self) -> usize {
        const TOKEN: usize = 2_000;
        self.conflicts.steps + TOKEN * self.grammar.tokens.len()
    }
}
