//! Rewrites each rule until it can be parsed top-down.

mod empty;
mod end;
mod left_corner;
mod left_recursion;
mod lower;
mod precedence;
mod restrictions;
mod tight;
mod unlower;

use std::collections::{BTreeMap, HashMap};

pub use left_recursion::Narrowing;
pub use precedence::{Borrowed, OperatorTable, Undeclared};
pub use restrictions::leaning;
pub use unlower::without_left_recursion;

use super::item::{Effect, Item, ItemId, Items, Seq};
use super::wording::Wording;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Condition, ConditionId, Grammar, Restrictions, Rule, RuleId, Sets, TokenSet};
use crate::graph;
use crate::source::Location;
use crate::tree::Tree;

/// How many items one rule may hold when written out, and how many all rewriting may copy.
const MAX_RULE_SIZE: usize = 200_000;
const BUDGET: usize = 5_000_000;
/// Rewriting may give each symbol this many items, and all rules together this many more.
const ITEMS_PER_SYMBOL: usize = 16;
const MAX_GROWTH: usize = 30_000;
/// The left-corner transform copies the symbols of a cycle for each of its rules.
const MAX_CORNER_SYMBOLS: usize = 100_000;

/// A rule that would grow past a budget.
#[derive(Debug)]
pub enum TooLarge {
    Rewritten(RuleId),
    /// `a = b b; b = c c; ..` takes exponential time to match nothing.
    Empty(RuleId),
}

impl TooLarge {
    pub fn with_rule(self, change: impl FnOnce(RuleId) -> RuleId) -> Self {
        match self {
            Self::Rewritten(rule) => Self::Rewritten(change(rule)),
            Self::Empty(rule) => Self::Empty(change(rule)),
        }
    }

    pub fn diagnostic(&self, grammar: &Grammar) -> Diagnostic {
        let (Self::Rewritten(rule) | Self::Empty(rule)) = *self;
        let Rule { name, at, .. } = &grammar.rules[rule];
        let error = match self {
            Self::Rewritten(_) => {
                Diagnostic::error(format!("`{name}` grows too large when it is rewritten"))
                    .with_note(
                        "rewriting copies the rules that begin with each other, \
                         the inside of `x+` and `x ++ y`, and a loop whose parts are all optional",
                    )
                    .with_help(
                        "move such parts into rules of their own, \
                         or write some of the left recursion as `< >`",
                    )
            }
            Self::Empty(_) => {
                Diagnostic::error(format!("the tree of an empty `{name}` is too large"))
                    .with_note(format!("a rule may take {MAX_RULE_SIZE} steps to match nothing"))
            }
        };
        error.with_label(*at, "")
    }
}

/// What the planner knows of a condition.
#[derive(Debug, Clone)]
pub enum ConditionForm {
    /// It holds if the next token is one of these.
    Next(TokenSet),
    Same,
    Other,
}

/// What became of a left-recursive rule, or of a level of a ladder.
#[derive(Debug, Clone)]
pub enum Rewriting {
    Loop,
    /// It is parsed as this rule, of which it is one alternative.
    Narrowed(RuleId),
    Precedence(OperatorTable),
    /// Its alternatives end in an [`Item::Corner`].
    LeftCorners,
    /// Its loop has the operators of all levels of a ladder, down to this rule.
    Ladder(OperatorTable, RuleId),
    /// It is a level in the loop of this rule.
    Level(RuleId),
}

/// The alternatives of a rule in a left-recursive cycle.
#[derive(Clone, Default)]
struct Equation {
    bases: Vec<Seq>,
    /// What follows each member of the cycle at the left edge.
    tails: BTreeMap<RuleId, Vec<Seq>>,
}

/// The rules of a grammar as items, rewritten.
#[derive(Clone)]
pub struct Rules<'g> {
    pub tree: &'g Tree,
    pub items: Items<'g>,
    /// Free of left recursion, and of loops that can run without reading.
    pub bodies: Vec<Seq>,
    pub rewritings: Vec<Option<Rewriting>>,
    /// For a left-recursive rule, the members of its cycle.
    pub cycles: Vec<Vec<RuleId>>,
    /// See [`Grammar::opaque`].
    pub opaque: Vec<(RuleId, RuleId)>,
    /// The grammar's own, and then one for each set of barred tokens.
    pub conditions: Vec<ConditionForm>,
    written_conditions: usize,
    pub restrictions: Option<&'g Restrictions>,
    /// Where each group stands in the grammar.
    pub locations: HashMap<ItemId, Vec<Location>>,
    /// The level of each alternative that says `%prec`, by its place.
    levels: HashMap<Location, u8>,
    waived: Vec<ConditionId>,
    /// The alternatives of each rule before left recursion is removed.
    written: Vec<Vec<Seq>>,
    /// For a nullable rule, the item that builds its node from no input.
    empty_matches: Vec<Option<ItemId>>,
    /// By a rule with operators, a rule at its right edge and the depth of that: the body of the
    /// latter, with its operands revealed.
    inlined: HashMap<(RuleId, RuleId, usize), Seq>,
    spent: usize,
    budget: usize,
    corner_symbols: usize,
}

impl<'g> Rules<'g> {
    pub fn new(
        grammar: &'g Grammar,
        sets: &'g Sets,
        tree: &'g Tree,
        wording: &Wording,
        narrowing: Narrowing,
    ) -> Result<Self, TooLarge> {
        let mut rules =
            Self::without_left_recursion(grammar, grammar.restrictions(), sets, tree, narrowing)?;
        for rule in grammar.rule_ids() {
            let restrictions =
                rules.restrictions.filter(|it| it.gaps[rule].iter().any(|it| !it.is_empty()));
            if let Some(restrictions) = restrictions {
                restrictions.climbs[rule].then(|| rules.apply_floors(grammar, rule));
            } else if matches!(rules.rewritings[rule], Some(Rewriting::Loop))
                && !grammar.precedence.is_empty()
            {
                rules.apply_precedence(grammar, wording, rule);
            }
            rules.check_size(rule)?;
        }
        Ok(rules)
    }

    fn without_left_recursion(
        grammar: &Grammar,
        restrictions: Option<&'g Restrictions>,
        sets: &'g Sets,
        tree: &'g Tree,
        narrowing: Narrowing,
    ) -> Result<Self, TooLarge> {
        let count = tree.shapes.len();
        let form = |id: ConditionId| match grammar.semantics.conditions[id] {
            Condition::Same(_) => ConditionForm::Same,
            _ => grammar.one_token_ahead(id).map_or(ConditionForm::Other, ConditionForm::Next),
        };
        let mut rules = Self {
            tree,
            items: Items::new(sets),
            bodies: vec![Vec::new(); count],
            rewritings: vec![None; count],
            cycles: vec![Vec::new(); count],
            opaque: grammar.opaque.clone(),
            conditions: grammar.semantics.condition_ids().map(form).collect(),
            written_conditions: grammar.semantics.conditions.len(),
            restrictions,
            locations: HashMap::new(),
            levels: lower::named_levels(grammar),
            waived: grammar.semantics.waived.clone(),
            written: vec![Vec::new(); count],
            empty_matches: vec![None; count],
            inlined: HashMap::new(),
            spent: 0,
            budget: BUDGET,
            corner_symbols: 0,
        };
        for rule in rules.rule_ids() {
            let restricted = restrictions.map(|it| rules.restricted(grammar, it, rule));
            let alternatives = rules.lower_all(restricted.as_ref().unwrap_or(&tree.shapes[rule]));
            rules.set_written(rule, alternatives)?;
        }
        rules.find_empty_matches();
        if !grammar.semantics.is_empty() || !rules.conditions.is_empty() {
            rules.find_semantic_empty_matches()?;
        }
        for rule in rules.rule_ids() {
            let written = rules.written[rule].clone();
            let alternatives = written.iter().map(|one| rules.without_empty_rounds(one)).collect();
            rules.set_written(rule, alternatives)?;
        }
        rules.break_cycles_at_end()?;
        let kinds = tight::kinds(grammar);
        for rule in rules.rule_ids().filter(|&rule| grammar.is_tight(rule) && !kinds.is_empty()) {
            let written = rules.written[rule].clone();
            let alternatives = written.iter().flat_map(|one| rules.tight(one, &kinds)).collect();
            rules.set_written(rule, alternatives)?;
        }
        let corners: Vec<Vec<RuleId>> =
            rules.bodies.iter().map(|body| rules.items.left_corners(body)).collect();
        for members in graph::components(&corners) {
            if corners[members[0]].iter().any(|corner| members.contains(corner)) {
                rules.remove_cycle(grammar, &members, narrowing)?;
                members.iter().try_for_each(|&member| rules.check_size(member))?;
            }
        }
        rules.check_growth(grammar)?;
        let mut known = HashMap::new();
        let is_slow = |rule: &RuleId| {
            rules.empty_match_steps(&rules.bodies[*rule], &mut known) > MAX_RULE_SIZE
        };
        let slow = rules.rule_ids().find(is_slow);
        slow.map_or(Ok(rules), |rule| Err(TooLarge::Empty(rule)))
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.bodies.len()).map(RuleId::new)
    }

    pub fn operator_table(&self, rule: RuleId) -> Option<&OperatorTable> {
        match &self.rewritings[rule] {
            Some(Rewriting::Precedence(table)) => Some(table),
            _ => None,
        }
    }

    /// The sequences in a group, or the body of the rule that `item` calls.
    pub fn inside(&self, item: ItemId) -> &[Seq] {
        match &self.items[item] {
            Item::Call(call) => std::slice::from_ref(&self.bodies[call.rule]),
            _ => self.items.ways(item),
        }
    }

    pub fn has_corners(&self, rule: RuleId) -> bool {
        matches!(self.rewritings[rule], Some(Rewriting::LeftCorners))
    }

    /// The members of the cycle of `rule` that it has as corners, each with what may follow it.
    pub fn corners(&self, rule: RuleId) -> Vec<(RuleId, ItemId)> {
        let members = self.cycles[rule].iter().filter(|_| self.has_corners(rule));
        let rest =
            |&corner: &RuleId| Some((corner, self.items.id(&Item::Corner { goal: rule, corner })?));
        members.filter_map(rest).collect()
    }

    /// The items of the function of `rule`.
    pub fn all_items(&self, rule: RuleId) -> Seq {
        let corners = self.corners(rule).into_iter().flat_map(|(_, it)| &self.items.corners[&it]);
        self.bodies[rule].iter().chain(corners).copied().collect()
    }

    /// Adds `item`, and gives it the locations of the `old` one that it replaces.
    fn in_place_of(&mut self, old: ItemId, item: Item) -> ItemId {
        let new = self.items.add(item);
        if let Some(locations) = self.locations.get(&old).cloned() {
            self.locations.insert(new, locations);
        }
        new
    }

    fn set_written(&mut self, rule: RuleId, alternatives: Vec<Seq>) -> Result<(), TooLarge> {
        self.bodies[rule] = self.items.choice(alternatives.clone(), Effect::Pushes);
        self.written[rule] = alternatives;
        self.check_size(rule)
    }

    fn check_size(&self, rule: RuleId) -> Result<(), TooLarge> {
        if self.items.size(&self.bodies[rule]) > MAX_RULE_SIZE {
            Err(TooLarge::Rewritten(rule))
        } else {
            Ok(())
        }
    }

    fn check_growth(&self, grammar: &Grammar) -> Result<(), TooLarge> {
        let symbols: Vec<usize> = grammar.rules.iter().map(|rule| rule.symbols() + 1).collect();
        let growth = |&rule: &RuleId| {
            let cycle: usize = self.cycles[rule].iter().map(|&member| symbols[member]).sum();
            let size = self.items.size(&self.bodies[rule]);
            size.saturating_sub(ITEMS_PER_SYMBOL * cycle.max(symbols[rule]))
        };
        let total: usize = self.rule_ids().map(|rule| growth(&rule)).sum();
        let worst = self.rule_ids().max_by_key(growth).filter(|_| total > MAX_GROWTH);
        worst.map_or(Ok(()), |rule| Err(TooLarge::Rewritten(rule)))
    }

    fn spend(&mut self, items: usize, rule: RuleId) -> Result<(), TooLarge> {
        self.spent = self.spent.saturating_add(items);
        if self.spent > self.budget { Err(TooLarge::Rewritten(rule)) } else { Ok(()) }
    }
}
