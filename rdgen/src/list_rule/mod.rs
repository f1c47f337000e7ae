//! A start rule as a list: what its items are, so that a stream can give them one by one.
//!
//! The runtime parses a stream in windows. Each has the text before the first item, and then the
//! text from some later one on. That is sound only if the same can follow every item. If
//! that does not hold for the first few, each window has those too.

mod find;
mod outline;

pub use find::Item;

use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, RuleId, Sets, Symbol, TokenSet};
use crate::graph;
use crate::lexer::Lexer;
use crate::plan::Plan;
use crate::plan::program::{Block, Step, Value, Var};
use crate::tree::{FieldType, Form, Tree};
use find::{Finder, Found, Refusal, refusal};
use outline::Letter;

pub struct ListRule {
    /// The start rule, and those through which it comes to the list. The last has the list.
    pub rules: Vec<RuleId>,
    pub item: Item,
    /// The names of what a stream checks but does not give, apart from separators.
    pub others: Vec<String>,
    /// If each window needs the beginning of the stream: how many items that includes.
    pub lead: Option<usize>,
    /// The tokens at the edge of an item that no more text can make longer.
    pub maximal: TokenSet,
    /// For an [`Item::Element`] that has been planned: its list in the program of the last rule.
    variable: Option<Var>,
}

impl ListRule {
    pub fn new(
        (grammar, sets, lexer, tree): (&Grammar, &Sets, &Lexer, &Tree),
        start: RuleId,
    ) -> Result<Self, Diagnostic> {
        if let Some(hook) = grammar.semantics.hooks.first() {
            return Err(Diagnostic::error("a grammar with hooks cannot be read as a stream")
                .with_label(hook.at, "a stream parses some text twice, and a hook cannot go back")
                .with_help("cut the input into items yourself, and call `parse` for each"));
        }
        if let Some(rule) = grammar.token_rules().find(|rule| rule.anchors.begins_line) {
            return Err(Diagnostic::error(
                "a lexer that looks for the start of a line has no stream",
            )
            .with_label(rule.at, "a stream may go on in the middle of a line"));
        }
        let finder = Finder::new(grammar, lexer, tree);
        let Found { rules, item, outline, letter, irregular } =
            finder.list(start).map_err(|why| refusal(grammar, start, why))?;
        let others =
            outline.letters().into_iter().filter(|&it| it != letter && !finder.is_separator(it));
        let others = others.filter_map(|other| match other {
            Letter::Symbol(Symbol::Rule(rule)) => Some(grammar.symbol(rule)),
            Letter::Symbol(Symbol::Token(token)) => Some(grammar.tokens[token].name.clone()),
            Letter::Round => None,
        });
        let others: Vec<String> = others.collect();
        let is_whole_round = |kind: &FieldType| match *kind {
            FieldType::Helper(of) => {
                tree.types[of].variants.iter().all(|it| matches!(it.form, Form::Fields(_)))
            }
            _ => false,
        };
        let begins_inside_round = letter == Letter::Round
            && matches!(&item, Item::Element { kind, .. } if !is_whole_round(kind));
        // Without its optional heading, a window's first item might be taken for that.
        let needs_lead = irregular > 0
            || !others.is_empty()
            || begins_inside_round
            || !outline.can_begin_with(letter);
        let (lead, maximal) = (needs_lead.then_some(irregular), finder.edge_tokens(&rules, sets));
        Ok(Self { rules, item, others, lead, maximal, variable: None })
    }

    /// The rule that has the list.
    pub fn owner(&self) -> RuleId {
        self.rules[self.rules.len() - 1]
    }

    pub fn item_type<'t>(&'t self, tree: &'t Tree) -> &'t FieldType {
        match &self.item {
            Item::Call(rule) => &tree.results[*rule],
            Item::Element { kind, .. } => kind,
        }
    }

    /// Whether the call of `callee` in the program of `caller` gives an item.
    pub fn is_item_call(&self, caller: RuleId, callee: RuleId) -> bool {
        matches!(self.item, Item::Call(item) if item == callee) && self.rules.contains(&caller)
    }

    /// Whether the items are what the program of `rule` appends to `list`.
    pub fn is_item_list(&self, rule: RuleId, list: Var) -> bool {
        self.variable == Some(list) && rule == self.owner()
    }

    /// The calls that must stay calls, or else items would be missed or made up.
    pub fn opaque_calls(&self, grammar: &Grammar) -> Vec<(RuleId, RuleId)> {
        let callees = self.opaque_rules(grammar);
        let of_caller = |&caller: &RuleId| callees.iter().map(move |&callee| (caller, callee));
        self.rules.iter().flat_map(of_caller).collect()
    }

    fn opaque_rules(&self, grammar: &Grammar) -> Vec<RuleId> {
        let Item::Call(item) = self.item else {
            return [vec![self.owner()], grammar.rules[self.owner()].calls()].concat();
        };
        let mut callers: Vec<Vec<RuleId>> = vec![Vec::new(); grammar.rules.len()];
        for caller in grammar.rule_ids().filter(|rule| !self.rules.contains(rule)) {
            grammar.rules[caller].calls().iter().for_each(|&callee| callers[callee].push(caller));
        }
        let reaches_item = graph::reachable(&callers, &[item]);
        let called = self.rules.iter().flat_map(|&rule| grammar.rules[rule].calls());
        called.filter(|&rule| reaches_item[rule]).collect()
    }

    /// Finds the items in the programs.
    pub fn in_plan(mut self, grammar: &Grammar, plan: &Plan) -> Result<Self, Diagnostic> {
        let programs = || self.rules.iter().map(|&rule| &plan.rules[rule]);
        let is_regular = programs().all(|program| {
            program.operators().is_none() && program.cycle.iter().all(|it| self.rules.contains(it))
        });
        let calls = Vec::from_iter(programs().flat_map(|program| program.body.calls()));
        let lists = outermost_lists(&plan.rules[self.owner()].body);
        if let Item::Element { index, slices, .. } = self.item {
            self.variable = lists.get(index).copied().filter(|_| lists.len() == slices);
        }
        let is_found = self.variable.is_some()
            || calls.iter().any(|call| matches!(self.item, Item::Call(item) if item == call.rule));
        match is_regular && is_found {
            true => Ok(self),
            false => Err(refusal(grammar, self.rules[0], Refusal::Entangled)),
        }
    }
}

/// The lists that are begun outside of all repetitions.
fn outermost_lists(block: &Block) -> Vec<Var> {
    let of_step = |step: &Step| match step {
        Step::Let { var, value: Value::NewList | Value::CopyOfList(_) } => vec![*var],
        Step::Join { body, .. } => outermost_lists(body),
        _ => Vec::new(),
    };
    let of_branches = block.end.branches().into_iter().flat_map(outermost_lists);
    block.steps.iter().flat_map(of_step).chain(of_branches).collect()
}
