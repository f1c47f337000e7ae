//! Configurations: a point in the network with its call stack, like an LR item with its context.
//!
//! Recursion would make their number infinite. So when a call recurs inside itself, the frames in
//! between are *folded* into one that stands for any chain of calls in that cycle.
//!
//! Recursion would make them endless. So where a call is made again from inside itself, the frames
//! between are *folded*: they stand for any chain of calls among the rules of that cycle.

use rdgen_runtime::network::StateId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::brackets::Brackets;
use super::interner::Interner;
use super::network::{CallSite, Network};
use super::summaries::Point;
use crate::grammar::RuleId;
use crate::graph;
use crate::index::index_type;

index_type! { StackId }
index_type! { ConfigId }
index_type! { ContextId }

impl ContextId {
    pub const ANY: Self = Self::new(0);
}

/// What is known of the callers, from the calls that the parser marks.
#[derive(Default)]
pub struct Context {
    pub marked: Vec<CallSite>,
    /// The innermost mark is one of these. With none, there is no mark.
    pub innermost: Vec<CallSite>,
    pub inside: FxHashSet<RuleId>,
}

/// The callers of a rule whose function was running at the decision.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Callers {
    pub of: RuleId,
    pub context: ContextId,
}

/// What lies under all frames.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Base {
    /// The function of the decision, before the end of a choice in which the longest match wins.
    Choice(Callers, Point),
    /// The function of the decision.
    Own(Callers),
    /// A caller that the function of the decision has returned to.
    Outer(Callers),
    /// A rule on its own, after which nothing comes.
    Alone,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stack {
    Base(Base),
    Frame(Point, StackId),
    /// Any calls that lead from the rule `outer` to the rule `inner`.
    Fold {
        outer: RuleId,
        inner: RuleId,
        below: StackId,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Config {
    pub point: Point,
    pub stack: StackId,
}

pub struct Stacks<'n> {
    network: &'n Network<'n>,
    brackets: &'n Brackets,
    /// For each rule, the number of its cycle of calls outside brackets.
    cycles: Vec<usize>,
    pub stacks: Interner<StackId, Stack>,
    /// For each stack, its base and whether it has a fold.
    facts: Vec<(Base, bool)>,
    pushed: FxHashMap<(Point, StackId), StackId>,
    pub configs: Interner<ConfigId, Config>,
}

impl<'n> Stacks<'n> {
    pub fn new(network: &'n Network<'n>, brackets: &'n Brackets) -> Self {
        let callers = network.sites.iter().map(|sites| {
            sites.iter().filter(|site| !brackets.encloses(site.back)).map(|it| it.caller).collect()
        });
        let cycles = graph::component_numbers(&callers.collect::<Vec<Vec<RuleId>>>());
        let (stacks, facts, pushed, configs) = Default::default();
        Self { network, brackets, cycles, stacks, facts, pushed, configs }
    }

    pub fn add(&mut self, stack: Stack) -> StackId {
        let id = self.stacks.add(stack);
        if id.index() == self.facts.len() {
            self.facts.push(match stack {
                Stack::Base(base) => (base, false),
                Stack::Frame(_, below) => self.facts[below],
                Stack::Fold { below, .. } => (self.facts[below].0, true),
            });
        }
        id
    }

    pub fn on_base(&mut self, point: Point, base: Base) -> ConfigId {
        let stack = self.add(Stack::Base(base));
        self.configs.add(Config { point, stack })
    }

    pub fn base(&self, config: ConfigId) -> Base {
        self.facts[self.configs[config].stack].0
    }

    pub fn is_folded(&self, config: ConfigId) -> bool {
        self.facts[self.configs[config].stack].1
    }

    pub fn in_same_cycle(&self, one: RuleId, other: RuleId) -> bool {
        self.cycles[one] == self.cycles[other]
    }

    /// A finished function returns at once, so that equivalent configurations are equal.
    pub fn config(&mut self, point: Point, stack: StackId) -> ConfigId {
        let (point, stack) = match self.stacks[stack] {
            Stack::Frame(back, below) if point == Point::RETURN => (back, below),
            _ => (point, self.under(point.state, stack)),
        };
        self.configs.add(Config { point, stack })
    }

    pub fn push(&mut self, back: Point, stack: StackId) -> StackId {
        if let Some(&known) = self.pushed.get(&(back, stack)) {
            return known;
        }
        let mut below = self.under(back.state, stack);
        if let (Some(rule), Some(earlier)) =
            (self.network.rule_of(back.state), self.under_same_call(back.state, below))
        {
            below = self.add(Stack::Fold { outer: rule, inner: rule, below: earlier });
        }
        let pushed = self.add(Stack::Frame(back, below));
        self.pushed.insert((back, stack), pushed);
        pushed
    }

    /// What lies under an earlier frame for the state `back`, if no bracket is open since.
    fn under_same_call(&self, back: StateId, mut stack: StackId) -> Option<StackId> {
        while let Stack::Frame(point, below) = self.stacks[stack]
            && !self.brackets.encloses(point.state)
        {
            if point.state == back {
                // A fold would hide where the choice ends.
                let is_choice = matches!(self.stacks[below], Stack::Base(Base::Choice(..)));
                return Some(below).filter(|_| !is_choice);
            }
            stack = below;
        }
        None
    }

    /// `stack`, for a function at `state`. A fold of that function's cycle absorbs the top frame.
    fn under(&mut self, state: StateId, stack: StackId) -> StackId {
        let Some(inner) = self.network.rule_of(state) else { return stack };
        let fold = match self.stacks[stack] {
            Stack::Frame(point, below) if !self.brackets.encloses(point.state) => below,
            _ => stack,
        };
        match self.stacks[fold] {
            Stack::Fold { outer, below, .. } if self.in_same_cycle(outer, inner) => {
                self.add(Stack::Fold { outer, inner, below })
            }
            _ => stack,
        }
    }

    /// `config` and the configurations that it returns to, down to the base or the first fold.
    pub fn frames(&self, config: ConfigId) -> impl Iterator<Item = Config> {
        std::iter::successors(Some(self.configs[config]), |above| match self.stacks[above.stack] {
            Stack::Frame(point, stack) => Some(Config { point, stack }),
            Stack::Base(_) | Stack::Fold { .. } => None,
        })
    }
}
