//! The limits on the time and the memory that lookahead may take.

/// An automaton is emptied when it passes this size.
pub const MAX_TABLE_BYTES: usize = 64 << 20;

/// A long prediction has a checkpoint at each multiple of this position. It is a power of two.
pub const CHECKPOINT_INTERVAL: usize = 16;

/// What moving one thread costs, in steps. Following a known edge costs one.
pub const THREAD_COST: u64 = 4;

/// How many steps of lookahead this many tokens may take.
pub fn allowed_steps(tokens: usize) -> u64 {
    const ALLOWANCE: u64 = 1 << 28;
    const PER_TOKEN: u64 = 512;
    ALLOWANCE + PER_TOKEN * tokens as u64
}

/// The limit that a prediction has met.
pub enum Exhausted {
    Budget,
    Depth,
}

/// What the predictions of one parse may use, and have used.
#[derive(Clone, Copy)]
pub struct Budget {
    pub max_depth: usize,
    /// In steps.
    pub spent: u64,
    /// For [`Cache::tokens_looked_at`](crate::Cache::tokens_looked_at).
    pub looked_at: u64,
    /// The steps that are allowed grow with the farthest position that has been seen.
    farthest: usize,
}

impl Budget {
    pub fn new(max_depth: usize) -> Self {
        Self { max_depth, spent: 0, looked_at: 0, farthest: 0 }
    }

    pub fn check(&mut self, position: usize) -> Result<(), Exhausted> {
        self.farthest = self.farthest.max(position);
        if self.spent > allowed_steps(self.farthest) { Err(Exhausted::Budget) } else { Ok(()) }
    }
}
