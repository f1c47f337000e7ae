//! Places in a program, by which a trace finds the lines that were printed for them.

use super::program::{Block, NodeId, Step, Var};

/// Sites are only compared within one rule. A copy of a part of its program has the same sites.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Site {
    /// The head of a rule's function.
    Function,
    /// The head of the function that parses its operands.
    Climb,
    /// The step that defines this variable.
    Definition(Var),
    Push(NodeId),
    /// The loop whose body is this block.
    Loop(NodeId),
    /// The end of this block.
    End(NodeId),
    /// The test of the arm whose body is this block.
    Arm(NodeId),
    /// The hard decision at this state of the network.
    Question(u32),
}

impl Site {
    /// A note has none.
    pub fn of(step: &Step) -> Option<Self> {
        match step {
            Step::Push { id, .. } => Some(Self::Push(*id)),
            Step::Repeat(repeat) => Some(Self::Loop(repeat.body.id)),
            _ => step.defines().map(Self::Definition),
        }
    }
}

/// Gives each block and each push of a finished program its own id.
pub fn number(program: &mut Block) {
    let mut count = 0;
    let mut assign = |id: &mut NodeId| {
        *id = NodeId::new(count);
        count += 1;
    };
    program.change(&mut |block| {
        assign(&mut block.id);
        for step in &mut block.steps {
            if let Step::Push { id, .. } = step {
                assign(id);
            }
        }
    });
}
