//! The nodes that the interpreter builds.
//!
//! Only the nodes of rules are kept. A node's tokens are those in its span that no child covers.

use rdgen_runtime::Span;

use super::derivation::{Derivation, Event};
use crate::grammar::{RuleId, TokenId};
use crate::index::index_type;

index_type! {
    /// A node, or a sequence of nodes.
    PieceId
}

/// The value of a variable.
#[derive(Debug, Clone, Copy, Default)]
pub struct Slot {
    /// The nodes in it.
    pub nodes: Option<PieceId>,
    /// Of a token, a node or a mark.
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Piece {
    Node { rule: RuleId, alternative: u32, span: Span, children: Option<PieceId> },
    Pair(PieceId, PieceId),
}

#[derive(Default)]
pub struct Forest {
    pub pieces: Vec<Piece>,
}

enum Task {
    Visit(PieceId),
    Close(Span),
}

impl Forest {
    pub fn add(&mut self, piece: Piece) -> PieceId {
        self.pieces.push(piece);
        PieceId::new(self.pieces.len() - 1)
    }

    pub fn join(&mut self, left: Option<PieceId>, right: Option<PieceId>) -> Option<PieceId> {
        match (left, right) {
            (Some(left), Some(right)) => Some(self.add(Piece::Pair(left, right))),
            _ => left.or(right),
        }
    }

    /// The tree at `root`, without the tokens in the `skipped` spans, which are in order.
    pub fn derivation(
        &self,
        root: Slot,
        tokens: Vec<(TokenId, Span)>,
        skipped: &[Span],
    ) -> Derivation {
        let (mut events, mut next) = (Vec::new(), 0);
        let mut read_up_to = |offset: usize, events: &mut Vec<Event>| {
            while let Some((_, token)) =
                tokens.get(next).filter(|(_, token)| token.start() < offset)
            {
                let gap = skipped.get(skipped.partition_point(|gap| gap.end() <= token.start()));
                if gap.is_none_or(|gap| gap.start() > token.start()) {
                    events.push(Event::Token(next as u32));
                }
                next += 1;
            }
        };
        let mut tasks = Vec::from_iter(root.nodes.map(Task::Visit));
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(piece) => match self.pieces[piece] {
                    Piece::Pair(left, right) => {
                        tasks.extend([Task::Visit(right), Task::Visit(left)])
                    }
                    Piece::Node { rule, alternative, span, children } => {
                        read_up_to(span.start(), &mut events);
                        events.push(Event::Enter { rule, alternative });
                        tasks.push(Task::Close(span));
                        tasks.extend(children.map(Task::Visit));
                    }
                },
                Task::Close(span) => {
                    read_up_to(span.end(), &mut events);
                    events.push(Event::Exit);
                }
            }
        }
        Derivation { tokens, events }
    }
}
