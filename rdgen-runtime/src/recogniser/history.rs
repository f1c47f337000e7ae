//! Keeps the budget of a parse from depending on the parses before it.
//!
//! Tables from a cache save work, so an input might fit its budget only after other parses. To rule
//! that out, the work that has filled the tables counts too. If the budget then runs out, the
//! recogniser begins again with empty tables, and repeats the events recorded here.

use alloc::vec::Vec;

use super::network::StateId;

/// What the functions have told the recogniser, with the position of their token.
#[derive(Clone, Copy)]
pub enum Event {
    Enter(u32, u32),
    Jump(u32),
    Ask(StateId, u32),
}

/// The events of a parse, for as long as it may have to begin again.
pub struct History(Option<Vec<Event>>);

impl History {
    pub fn recording() -> Self {
        Self(Some(Vec::new()))
    }

    /// Stops recording, and gives the events so far.
    pub fn stop(&mut self) -> Vec<Event> {
        self.0.take().unwrap_or_default()
    }

    #[inline]
    pub fn note(&mut self, event: Event) {
        self.0.iter_mut().for_each(|events| events.push(event));
    }
}
