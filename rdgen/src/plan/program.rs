//! The small structured program that parses one rule.

pub use super::condition::{Binding, Guard, Question, Side, Test, describe_requirements};
pub use super::value::{Extent, Value, Var};
use crate::grammar::{ActionId, ConditionId, Requirement, RuleId, TokenSet};
use crate::index::index_type;
use crate::tree::Constructor;

index_type! {
    /// Tells the parts of one rule's program apart. The last pass gives them out.
    #[derive(Default)]
    NodeId
}

#[derive(Debug, Clone, Default)]
pub struct Block {
    pub id: NodeId,
    pub steps: Vec<Step>,
    pub end: End,
}

#[derive(Debug, Clone)]
pub enum Step {
    /// Tells a reader why the code departs from the rule.
    Note(String),
    /// Notes where the current token begins.
    Mark(Var),
    /// Notes the span from `start` to here, for a node that is built later.
    Pin {
        var: Var,
        start: Var,
    },
    /// Reads a token. It is `certain` if a decision has already seen it.
    Expect {
        var: Var,
        tokens: TokenSet,
        certain: bool,
    },
    Call {
        var: Var,
        call: Call,
        descent: Descent,
        /// The state of the network that it returns to.
        back: u32,
    },
    Let {
        var: Var,
        value: Value,
    },
    Push {
        id: NodeId,
        list: Var,
        value: Value,
    },
    /// Gives `var` the value that `body` ends in.
    Join {
        var: Var,
        body: Block,
    },
    Repeat(Repeat),
    /// Fails unless the test holds.
    Require(Test),
    Act(ActionId),
    /// Says which token, the last that was read, a `%same` compares with from here on.
    Remember {
        condition: ConditionId,
        token: Var,
    },
}

/// Runs `body` until it ends in [`End::Exit`], or `limit` times.
#[derive(Debug, Clone)]
pub struct Repeat {
    /// Takes the value of each round.
    pub into: Var,
    pub gather: Gather,
    /// With these, a round begins only at an operator that binds tightly enough.
    pub operators: Option<Operators>,
    /// The most rounds that it has.
    pub limit: Option<u32>,
    pub body: Block,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Gather {
    /// Each round is appended to a list.
    Append,
    /// Each round wraps the node so far, and replaces it.
    Wrap,
    /// The rounds leave no value. Those that read an item append it themselves.
    Nothing,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Operators {
    /// The rule whose operator table applies.
    pub of: RuleId,
    /// Whether the caller gives the lowest level, or the loop was copied and takes every level.
    pub from_caller: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Call {
    pub rule: RuleId,
    pub mode: Mode,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mode {
    Whole,
    /// The rule can match nothing, but not here.
    NonEmpty,
    /// The right operand of the enclosing loop's operator.
    Operand,
    /// The operand of a prefix operator: it holds operators of this level and above.
    Above(u8),
}

/// How a call keeps the stack from overflowing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Descent {
    Plain,
    /// It counts as a level of nesting.
    Nested,
    /// It continues a right-recursive list, so the stack grows as far as it must.
    Growing,
}

#[derive(Debug, Clone, Default)]
pub enum End {
    Value(Value),
    /// Takes the first arm whose conditions hold.
    Choose {
        arms: Vec<Arm>,
        otherwise: Box<Block>,
    },
    /// Looks at which variant the node `of` is.
    Narrow {
        of: Var,
        arms: Vec<Variant>,
        otherwise: Box<Block>,
    },
    /// Looks at which rule's node `of` holds, as a [`Value::Corner`]. At first it holds none.
    Corners {
        of: Var,
        arms: Vec<Corner>,
        otherwise: Box<Block>,
    },
    /// Runs `body` for as long as it ends in the [`End::Again`] of this `label`.
    Loop {
        label: usize,
        body: Box<Block>,
    },
    Again {
        label: usize,
        updates: Vec<(Var, Value)>,
    },
    /// Leaves the enclosing [`Repeat`].
    Exit,
    /// A syntax error at the current token.
    #[default]
    Fail,
}

#[derive(Debug, Clone)]
pub struct Arm {
    pub guard: Guard,
    /// What must hold at the current token too.
    pub requires: Vec<Requirement>,
    /// Whether a directive has it taken even where a later arm could go on.
    pub commits: bool,
    /// For a round of an operator loop: it is taken only where this binds tightly enough.
    pub binding: Option<Binding>,
    pub question: Option<Question>,
    pub body: Block,
}

#[derive(Debug, Clone)]
pub struct Variant {
    pub constructor: Constructor,
    /// The node inside it.
    pub var: Var,
    pub body: Block,
}

#[derive(Debug, Clone)]
pub struct Corner {
    pub rule: RuleId,
    /// Its node.
    pub var: Var,
    pub body: Block,
}

impl Arm {
    pub fn new(guard: Guard, body: Block) -> Self {
        Self { guard, requires: Vec::new(), commits: false, binding: None, question: None, body }
    }

    /// Whether its guard is its only condition.
    pub fn is_plain(&self) -> bool {
        self.requires.is_empty() && self.binding.is_none() && self.question.is_none()
    }

    /// Whether the current token alone decides it.
    pub fn is_simple(&self) -> bool {
        self.is_plain() && self.guard.is_one_set()
    }

    /// The tokens at which it is taken whatever follows.
    pub fn sufficient(&self) -> TokenSet {
        if self.is_plain() { self.guard.sufficient() } else { TokenSet::default() }
    }
}

impl Block {
    pub fn new(steps: Vec<Step>, end: End) -> Self {
        Self { id: NodeId::default(), steps, end }
    }

    pub fn ending(end: End) -> Self {
        Self::new(Vec::new(), end)
    }

    /// Calls `visit` on this block and all inside it, outer ones first.
    pub fn walk<'b>(&'b self, visit: &mut impl FnMut(&'b Block)) {
        visit(self);
        self.steps.iter().filter_map(Step::body).for_each(|body| body.walk(visit));
        self.end.branches().into_iter().for_each(|branch| branch.walk(visit));
    }

    /// Calls `change` on this block and all inside it, inner ones first.
    pub fn change(&mut self, change: &mut impl FnMut(&mut Block)) {
        self.steps.iter_mut().filter_map(Step::body_mut).for_each(|body| body.change(change));
        self.end.branches_mut().into_iter().for_each(|branch| branch.change(change));
        change(self);
    }

    /// Calls `visit` each time that a variable is read or changed, here or inside.
    pub fn uses(&self, visit: &mut impl FnMut(Var)) {
        self.walk(&mut |block| {
            block.steps.iter().for_each(|step| step.uses(visit));
            block.end.uses(visit);
        });
    }

    /// The values that its own steps and end make.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        let of_steps = self.steps.iter().filter_map(|step| match step {
            Step::Let { value, .. } | Step::Push { value, .. } => Some(value),
            _ => None,
        });
        let of_end: Vec<&Value> = match &self.end {
            End::Value(value) => vec![value],
            End::Again { updates, .. } => updates.iter().map(|(_, value)| value).collect(),
            _ => Vec::new(),
        };
        of_steps.chain(of_end)
    }

    /// The branches in which it finally ends.
    pub fn leaves(&self) -> Vec<&Self> {
        match self.end.branches() {
            branches if branches.is_empty() => vec![self],
            branches => branches.into_iter().flat_map(Self::leaves).collect(),
        }
    }

    pub fn leaves_mut(&mut self) -> Vec<&mut Self> {
        if self.end.branches().is_empty() {
            return vec![self];
        }
        self.end.branches_mut().into_iter().flat_map(Self::leaves_mut).collect()
    }

    /// Whether it only reads, and has no value to give.
    pub fn is_statement(&self) -> bool {
        self.leaves().iter().any(|leaf| matches!(leaf.end, End::Value(Value::Nothing)))
    }

    /// Whether all that it does is fail.
    pub fn fails(&self) -> bool {
        self.steps.is_empty() && matches!(self.end, End::Fail)
    }

    /// Whether it only chooses between single tokens and single calls, and has some of the former.
    pub fn only_dispatches(&self) -> bool {
        let reads = |block: &Self| block.steps.iter().filter(|step| step.reads()).count();
        let is_single = |block: &Self| {
            reads(block) <= 1
                && block.steps.iter().all(|step| step.body().is_none())
                && block.end.branches().is_empty()
        };
        let branches = self.end.branches();
        matches!(self.end, End::Choose { .. })
            && reads(self) == 0
            && branches.iter().all(|branch| is_single(branch))
            && branches.iter().any(|branch| reads(branch) == 1 && branch.calls().is_empty())
    }

    /// Every call in this block and inside it.
    pub fn calls(&self) -> Vec<Call> {
        let mut calls = Vec::new();
        self.walk(&mut |block| {
            calls.extend(block.steps.iter().filter_map(|step| match step {
                Step::Call { call, .. } => Some(*call),
                _ => None,
            }));
        });
        calls
    }

    /// Whether it has a hard decision, at any depth.
    pub fn asks(&self) -> bool {
        self.has_end(|end| end.questions().next().is_some())
    }

    /// Whether it asks `condition`, at any depth.
    pub fn tests(&self, condition: ConditionId) -> bool {
        let (is_own, mut found) = (|it: &Requirement| it.condition == condition, false);
        self.walk(&mut |block| {
            found |= block.steps.iter().any(|step| {
                matches!(step, Step::Require(Test::Holds { requirement, .. }) if is_own(requirement))
            });
            if let End::Choose { arms, .. } = &block.end {
                found |= arms.iter().any(|it| it.guard.asks(condition) || it.requires.iter().any(is_own));
            }
        });
        found
    }

    /// Whether some block inside it ends in a way that passes `test`.
    pub fn has_end(&self, test: impl Fn(&End) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |block| found |= test(&block.end));
        found
    }
}

impl Step {
    pub fn push(list: Var, value: Value) -> Self {
        Self::Push { id: NodeId::default(), list, value }
    }

    pub fn body(&self) -> Option<&Block> {
        match self {
            Self::Join { body, .. } | Self::Repeat(Repeat { body, .. }) => Some(body),
            _ => None,
        }
    }

    pub fn body_mut(&mut self) -> Option<&mut Block> {
        match self {
            Self::Join { body, .. } | Self::Repeat(Repeat { body, .. }) => Some(body),
            _ => None,
        }
    }

    /// Whether it has to do with the input, and not only with the tree.
    pub fn reads(&self) -> bool {
        !matches!(
            self,
            Self::Note(_) | Self::Mark(_) | Self::Pin { .. } | Self::Let { .. } | Self::Push { .. }
        )
    }

    pub fn defines(&self) -> Option<Var> {
        match self {
            Self::Mark(var)
            | Self::Pin { var, .. }
            | Self::Expect { var, .. }
            | Self::Call { var, .. }
            | Self::Let { var, .. }
            | Self::Join { var, .. } => Some(*var),
            Self::Note(_)
            | Self::Push { .. }
            | Self::Repeat(_)
            | Self::Require(_)
            | Self::Act(_)
            | Self::Remember { .. } => None,
        }
    }

    /// The variables that it reads or changes, apart from those in its body.
    pub fn uses(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Self::Repeat(Repeat { gather: Gather::Nothing, .. }) => {}
            Self::Pin { start: var, .. }
            | Self::Repeat(Repeat { into: var, .. })
            | Self::Remember { token: var, .. } => visit(*var),
            Self::Let { value, .. } => value.uses(visit),
            Self::Push { list, value, .. } => {
                visit(*list);
                value.uses(visit);
            }
            Self::Note(_)
            | Self::Mark(_)
            | Self::Expect { .. }
            | Self::Call { .. }
            | Self::Join { .. }
            | Self::Require(_)
            | Self::Act(_) => {}
        }
    }
}

impl End {
    pub fn branches(&self) -> Vec<&Block> {
        match self {
            Self::Choose { arms, otherwise } => {
                arms.iter().map(|arm| &arm.body).chain([&**otherwise]).collect()
            }
            Self::Narrow { arms, otherwise, .. } => {
                arms.iter().map(|arm| &arm.body).chain([&**otherwise]).collect()
            }
            Self::Corners { arms, otherwise, .. } => {
                arms.iter().map(|arm| &arm.body).chain([&**otherwise]).collect()
            }
            Self::Loop { body, .. } => vec![body],
            Self::Value(_) | Self::Again { .. } | Self::Exit | Self::Fail => Vec::new(),
        }
    }

    pub fn branches_mut(&mut self) -> Vec<&mut Block> {
        match self {
            Self::Choose { arms, otherwise } => {
                arms.iter_mut().map(|arm| &mut arm.body).chain([&mut **otherwise]).collect()
            }
            Self::Narrow { arms, otherwise, .. } => {
                arms.iter_mut().map(|arm| &mut arm.body).chain([&mut **otherwise]).collect()
            }
            Self::Corners { arms, otherwise, .. } => {
                arms.iter_mut().map(|arm| &mut arm.body).chain([&mut **otherwise]).collect()
            }
            Self::Loop { body, .. } => vec![body],
            Self::Value(_) | Self::Again { .. } | Self::Exit | Self::Fail => Vec::new(),
        }
    }

    pub fn questions(&self) -> impl Iterator<Item = &Question> {
        let arms = if let Self::Choose { arms, .. } = self { &arms[..] } else { &[] };
        arms.iter().filter_map(|arm| arm.question.as_ref())
    }

    /// The variables that it reads or changes, apart from those in its branches.
    pub fn uses(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Self::Value(value) => value.uses(visit),
            Self::Narrow { of, .. } | Self::Corners { of, .. } => visit(*of),
            Self::Again { updates, .. } => updates.iter().for_each(|(var, value)| {
                value.uses(visit);
                visit(*var);
            }),
            Self::Choose { .. } | Self::Loop { .. } | Self::Exit | Self::Fail => {}
        }
    }
}
