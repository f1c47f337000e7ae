//! The tokens, as the recogniser sees them.

use super::network::Query;
use super::texts::Texts;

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

    /// Passes tokens before `limit` for as long as their entry in `row` is `own`, that is, the
    /// automaton stays in its state. This is quicker than stepping only for runs of characters, so
    /// it may also pass none.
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

    /// Whether a hook or a lookahead says yes at `position`.
    fn holds(&mut self, _condition: u32, _position: usize) -> bool {
        true
    }

    fn text(&mut self, _position: usize) -> &str {
        ""
    }

    fn kind_after(&mut self, position: usize) -> usize {
        let next = self.after(position);
        self.kind(next)
    }
}

/// The search for an error reads through this. It passes no brackets in one step, because the error
/// may lie inside them.
impl Input for &mut dyn Input {
    fn kind(&mut self, index: usize) -> usize {
        (**self).kind(index)
    }

    fn after(&mut self, position: usize) -> usize {
        (**self).after(position)
    }
}

/// The answer to a `query` that is not about the stack, at the token at `position`.
pub fn about_input(
    query: Query,
    texts: &mut Texts,
    position: usize,
    input: &mut dyn Input,
) -> Option<u32> {
    match query {
        Query::Frame(_) => None,
        Query::NextToken => Some(input.kind_after(position) as u32),
        Query::Holds(condition) => Some(input.holds(condition, position).into()),
        Query::Same { kept, condition } => {
            texts.is_same(kept, condition, input.text(position)).map(u32::from)
        }
        Query::Keep { kept, condition } => {
            Some(texts.keep(kept, condition, input.text(position.saturating_sub(1))))
        }
    }
}
