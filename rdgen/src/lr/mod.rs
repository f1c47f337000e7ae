//! A grammar with `%prefer shift` → restrictions under which it has just the trees that yacc builds.
//!
//! yacc settles a conflict by taking an action out of its table. Each such action is a step of some
//! alternative, so a top-down parser can be kept from it too:
//!
//! | The table has lost | The restriction |
//! |---|---|
//! | A reduction, as of `IF e s` before `ELSE` | That token must not follow the alternative. |
//! | The shift of an operator, as of `+` after `e * e` | The last `e` is called with a *floor*. |
//! | Any other shift | The alternative cannot go on. |
//!
//! An action is lost in one state, and so only for a rule that begins in certain states: its
//! *contexts*. Mostly they agree. Where they do not, the rule needs a copy, or else that restriction
//! is left out and the parser's own preference must do. `advice/bottom_up/` chooses.
//!
//! The crates that build LR tables settle conflicts in their own ways, and do not say what they drop.

mod automaton;
mod bnf;
mod classes;
mod contexts;
mod floors;
mod follow;
mod restrict;
mod run;
mod sentences;
mod table;

use std::collections::{BTreeMap, BTreeSet};

pub use automaton::StateId;
pub use restrict::Restricted;
pub use run::{Run, Step, Verdict};
pub use sentences::Sentences;
pub use table::Loss;

use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Restrictions, RuleId, Symbol, TokenId, TokenSet};
use automaton::Automaton;
use bnf::Bnf;
use classes::{Classes, Enforced};
use contexts::Contexts;
use floors::Floors;
use follow::Follow;
use table::Table;

/// The LR parser of a grammar.
pub struct LrParser {
    table: Table,
    contexts: Contexts,
    /// For each rule; see [`Restrictions`].
    keeps_recursion: Vec<bool>,
}

/// What is done for the restrictions that do not hold in all contexts.
#[derive(Default)]
pub struct Remedies {
    /// Those of these states get the copies of rules that they need.
    pub states: BTreeSet<StateId>,
    /// The alternatives of some rules, in the order in which they are preferred.
    pub orders: BTreeMap<RuleId, Vec<usize>>,
}

impl LrParser {
    /// Gives `None` after an error.
    pub fn new(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let (settings, at) = (grammar.bottom_up.as_ref()?, grammar.rules[grammar.starts[0]].at);
        let build = |split_on: &TokenSet| {
            let bnf = Bnf::new(grammar, settings);
            let automaton = Automaton::new(&bnf, split_on)?;
            let follow = Follow::new(&bnf, &automaton);
            Some(Table::new(bnf, automaton, follow, settings.is_general))
        };
        let Some(mut table) = build(&Default::default()) else {
            let error = Diagnostic::error("the LR automaton of this grammar is too large");
            diagnostics
                .push(error.with_label(at, "").with_note("it says how yacc settles conflicts"));
            return None;
        };
        let disputed = table.disputed_tokens();
        match (settings.is_canonical && !disputed.is_empty()).then(|| build(&disputed)) {
            Some(Some(canonical)) => table = canonical,
            Some(None) => diagnostics.push(
                Diagnostic::warning(
                    "conflicts are settled as in LALR(1), which may lose sentences",
                )
                .with_label(at, "the canonical automaton of this grammar is too large"),
            ),
            None => {}
        }
        let contexts = Contexts::new(&table, &Floors::new(&table));
        let keeps_recursion = restrict::keeps_recursion(grammar, &table, &contexts);
        Some(Self { table, contexts, keeps_recursion })
    }

    /// `grammar` with the restrictions that hold in all contexts, and with `remedies` for others.
    pub fn restrict(&self, grammar: &Grammar, remedies: &Remedies) -> Restricted {
        self.restrict_in(grammar, Enforced::In(&remedies.states), remedies.orders.clone())
    }

    /// `grammar` with all restrictions, whatever copies that takes.
    pub fn restrict_fully(&self, grammar: &Grammar) -> Restricted {
        self.restrict_in(grammar, Enforced::Everywhere, BTreeMap::new())
    }

    fn restrict_in(
        &self,
        grammar: &Grammar,
        enforced: Enforced<'_>,
        orders: BTreeMap<RuleId, Vec<usize>>,
    ) -> Restricted {
        let classes = Classes::new(&self.table, &self.contexts, enforced);
        let known = Restrictions {
            orders,
            keeps_recursion: self.keeps_recursion.clone(),
            ..Restrictions::default()
        };
        restrict::apply(grammar, &self.table, (&self.contexts, &classes), known)
    }

    /// Parses `sentence` as the start rule of this number.
    pub fn run(&self, start: usize, sentence: &[TokenId]) -> Run {
        Run::new(&self.table, start, sentence)
    }

    pub fn sentences(&self) -> Sentences<'_> {
        Sentences::new(&self.table)
    }

    /// Each state in which a conflict is settled, with each token that it is about.
    pub fn disputes(&self) -> Vec<(StateId, TokenId)> {
        let all = self.table.conflicts.iter().map(|(&state, settled)| (state, settled.lost()));
        all.flat_map(|(state, lost)| Vec::from_iter(lost.iter().map(|it| (state, it)))).collect()
    }

    /// The rules that take part in those conflicts.
    pub fn disputed_rules(&self) -> BTreeSet<RuleId> {
        let (Table { bnf, automaton, conflicts, .. }, mut rules) = (&self.table, BTreeSet::new());
        for (&state, settled) in conflicts {
            let lost = settled.lost();
            let items =
                automaton.states[state].items(bnf).filter(|it| match it.rest(bnf).first() {
                    Some(&Symbol::Token(token)) => lost.contains(token),
                    next => next.is_none(),
                });
            rules.extend(items.map(|item| bnf.productions[item.production].head));
        }
        rules
    }

    /// What conflicts have cost the alternatives, where no precedence was declared for that.
    pub fn losses(&self) -> Vec<Loss> {
        self.table.losses()
    }
}
