//! The record of a parse, step by step.

use rdgen_runtime::Span;

use super::forest::{Forest, NodeId, Slot};
use crate::grammar::{RuleId, TokenId};
use crate::plan::site::Site;
use crate::tree::Constructor;

#[derive(Default)]
pub struct Trace {
    pub steps: Vec<TraceStep>,
    /// How many steps the parse took, those that were not recorded included.
    pub count: usize,
    /// Holds the nodes that the steps speak of.
    pub forest: Forest,
    max_steps: usize,
    /// Those of the step to come.
    sites: Vec<Site>,
}

#[derive(Debug)]
pub struct TraceStep {
    /// The rule whose function takes the step.
    pub rule: RuleId,
    /// How many calls are open around that function.
    pub depth: usize,
    /// The current token, and its offset. For [`Action::Read`], the token that is read.
    pub token: TokenId,
    pub offset: usize,
    pub action: Action,
    /// Where the program has been since the step before. For [`Action::Enter`], all but the last
    /// are in the caller.
    pub sites: Vec<Site>,
}

#[derive(Debug)]
pub enum Action {
    Enter,
    Return(Slot),
    Fail,
    Read(Span),
    /// Takes a branch, for this reason.
    Decide(String),
    /// Makes a hard decision. `seen` is the last token that its helper looks at.
    Ask {
        /// That of its question.
        state: u32,
        reading: Option<String>,
        /// The name of the helper, if it is a function.
        helper: Option<String>,
        /// Whether that has left it to the recogniser.
        is_open: bool,
        fits: bool,
        seen: Span,
    },
    /// Makes a node that is of no helper type.
    Build {
        constructor: Constructor,
        node: NodeId,
    },
}

impl Trace {
    pub(super) fn new(max_steps: usize) -> Self {
        Self { max_steps, ..Self::default() }
    }

    pub(super) fn pass(&mut self, site: Site) {
        if self.steps.len() < self.max_steps {
            self.sites.push(site);
        }
    }

    pub(super) fn record(&mut self, step: impl FnOnce(Vec<Site>) -> TraceStep) {
        self.count += 1;
        if self.steps.len() < self.max_steps {
            self.steps.push(step(std::mem::take(&mut self.sites)));
        }
    }
}
