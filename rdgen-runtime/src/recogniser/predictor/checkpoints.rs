//! Remembers how long predictions have ended.
//!
//! A list that only its end decides would otherwise be read again from each of its items. A
//! prediction that comes to the checkpoint of an earlier one takes the result of that.

use alloc::vec::Vec;
use core::ops::Range;

use super::Prediction;
use crate::hash::Map;
use crate::recogniser::dfa::Edge;
use crate::recogniser::moves::Row;
use crate::recogniser::network::SetId;

/// A token's position, the state there, and the set that can follow the decision's rule.
type Checkpoint = (u32, Edge, Option<SetId>);

/// The checkpoints of one parse, and the results that they lead to.
#[derive(Default)]
pub struct Checkpoints {
    /// For each checkpoint, an index into `predictions`.
    passed: Map<Checkpoint, u32>,
    /// Each with the frames of the parser's stack that it depends on, the top one last.
    predictions: Vec<(Prediction, Vec<Row>)>,
    /// The checkpoints that the running prediction has passed.
    visited: Vec<Checkpoint>,
    /// How many frames of the parser's stack the running prediction has looked at.
    pub depth: usize,
    farthest: usize,
}

impl Checkpoints {
    /// Forgets all checkpoints, because their states have new numbers.
    pub fn forget(&mut self) {
        *self = Self { depth: self.depth, ..Self::default() };
    }

    /// Whether the running prediction has passed a checkpoint.
    #[inline(always)]
    pub fn has_visited(&self) -> bool {
        !self.visited.is_empty()
    }

    pub fn visit(&mut self, checkpoint: Checkpoint, stack: &[Row]) -> Option<Prediction> {
        let known = self.passed.get(&checkpoint).map(|&index| &self.predictions[index as usize]);
        if let Some((prediction, frames)) = known.filter(|(_, frames)| stack.ends_with(frames)) {
            self.depth = self.depth.max(frames.len());
            return Some(*prediction);
        }
        self.visited.push(checkpoint);
        None
    }

    pub fn close(
        &mut self,
        prediction: Prediction,
        stack: &[Row],
        Range { start, end }: Range<usize>,
    ) {
        // Frees the checkpoints once the replay has passed them all, or when there are too many.
        if self.farthest < start || self.passed.len() > end {
            (self.passed, self.predictions) = Default::default();
        }
        self.farthest = self.farthest.max(end);
        let index = self.predictions.len() as u32;
        self.passed.extend(self.visited.drain(..).map(|checkpoint| (checkpoint, index)));
        let frames = &stack[stack.len().saturating_sub(self.depth)..];
        self.predictions.push((prediction, frames.to_vec()));
    }
}
