//! The tokens, as the recogniser sees them.

use super::network::Pair;

/// The tokens of an input. After the last, there are only end markers.
pub(crate) trait Input {
    /// The index of the kind of the token at `position`.
    fn kind(&mut self, position: usize) -> usize;

    /// The position of the token after that.
    #[inline(always)]
    fn after(&mut self, position: usize) -> usize {
        position + 1
    }

    /// Passes some of the tokens before `limit` whose entry in `row` is `own`. It pays only where
    /// one loop reads many in a row, as it does characters: no step has to wait for the one before.
    #[inline(always)]
    fn past_run(&self, position: usize, _limit: usize, _row: &[u32], _own: u32) -> usize {
        position
    }

    /// The kinds of the opening bracket at `position` and of its closer, if every rule pairs them.
    #[inline(always)]
    fn opens(&mut self, _position: usize) -> Option<Pair> {
        None
    }

    /// The position after the closer of that bracket, if it has one.
    fn past_closer(&mut self, _opener: usize) -> Option<usize> {
        None
    }

    fn kind_after(&mut self, position: usize) -> usize {
        let next = self.after(position);
        self.kind(next)
    }
}

/// The search for an error reads through this, which knows no brackets: it may lie inside one.
impl Input for &mut dyn Input {
    fn kind(&mut self, index: usize) -> usize {
        (**self).kind(index)
    }

    fn after(&mut self, position: usize) -> usize {
        (**self).after(position)
    }
}
