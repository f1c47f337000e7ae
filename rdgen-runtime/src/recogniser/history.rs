//! Keeps the budget of a parse from depending on the parses before it.
//!
//! Tables from a cache save work, so an input could fit its budget only when they are at hand.
//! Therefore all the work that has gone into them counts too. If the budget then runs out, the
//! recogniser begins again without them, and is asked once more all that it has been asked.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::network::StateId;
use super::{Exhausted, Input, Recogniser};

/// What the functions have told the recogniser, with the position of their token.
#[derive(Clone, Copy)]
pub enum Event {
    Enter(u32, u32),
    Jump(u32),
    Ask(StateId, u32),
}

/// The events of a parse, for as long as it may have to begin again.
#[derive(Default)]
pub struct History(Option<Vec<Event>>);

impl History {
    pub fn new() -> Self {
        Self(Some(Vec::new()))
    }

    #[inline]
    pub fn note(&mut self, event: Event) {
        self.0.iter_mut().for_each(|events| events.push(event));
    }
}

impl Recogniser<'_> {
    /// Whether this `question` is answered with its preferred side at `position`.
    #[inline(always)]
    pub fn answer(
        &mut self,
        question: StateId,
        position: usize,
        input: &mut impl Input,
    ) -> Result<bool, Exhausted> {
        self.take_tables();
        self.history.note(Event::Ask(question, position as u32));
        match self.find_answer(question, position, input) {
            Err(Exhausted::Budget) if self.is_warm => self.begin_again(input),
            answer => answer,
        }
    }

    /// Most parses never need the tables.
    #[inline(always)]
    pub(super) fn take_tables(&mut self) {
        if !core::mem::replace(&mut self.has_tables, true) {
            self.tables = self.source.take();
            (self.spent, self.is_warm) = (self.tables.work, self.tables.work > 0);
            if !self.is_warm {
                self.history = History::default();
            }
        }
    }

    #[cold]
    fn begin_again(&mut self, input: &mut impl Input) -> Result<bool, Exhausted> {
        let events = core::mem::take(&mut self.history).0.unwrap_or_default();
        let Self { origin, max_depth, looked_at, .. } = *self;
        *self = Self {
            origin,
            max_depth,
            looked_at,
            has_tables: true,
            tables: Box::default(),
            history: History::default(),
            ..Self::new(self.source)
        };
        let mut answer = false;
        for event in events {
            match event {
                Event::Enter(rule, position) => self.enter(rule, position as usize),
                Event::Jump(position) => self.jump(position as usize),
                Event::Ask(question, position) => {
                    answer = self.find_answer(question, position as usize, input)?;
                }
            }
        }
        Ok(answer)
    }
}
