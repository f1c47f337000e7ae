//! What a generated file tells the runtime about its conditions, and how the runtime calls hooks.

mod here;
mod lexer_here;

use alloc::string::String;

pub use here::Here;
pub use lexer_here::LexerHere;

/// Calls the user's hooks by the numbers that the functions and the network have for them. A
/// generated file implements it for its trait of hooks.
pub trait Dispatch<'a, K> {
    /// Whether this `condition` holds `here`.
    fn holds(&self, _condition: u32, _here: Here<'_, 'a, K>) -> bool {
        false
    }

    /// Runs this `action`.
    ///
    /// # Errors
    ///
    /// The message with which the action ends the parse.
    fn act(&mut self, _action: u32, _here: Here<'_, 'a, K>) -> Result<(), String> {
        Ok(())
    }

    /// The length of the `%external` token of this `kind` with which `rest` begins.
    fn scan(&self, _kind: K, _here: Here<'_, 'a, K>, _rest: &'a str) -> Option<usize> {
        None
    }

    /// Whether this `predicate` of a lexer rule holds `here`.
    fn holds_in_lexer(&self, _predicate: u32, _here: LexerHere<'a, K>) -> bool {
        false
    }

    /// Runs this `action` of a lexer rule.
    ///
    /// # Errors
    ///
    /// The message with which the action ends the parse.
    fn act_in_lexer(&mut self, _action: u32, _here: LexerHere<'a, K>) -> Result<(), String> {
        Ok(())
    }
}

/// For a grammar without hooks.
impl<K> Dispatch<'_, K> for () {}

/// The conditions of a grammar, by their numbers.
#[derive(Debug, Clone, Copy)]
pub struct Semantics<'s> {
    pub(crate) conditions: &'s [Condition<'s>],
    pub(crate) lookaheads: &'s [u32],
    pub(crate) acts: bool,
    pub(crate) replays: bool,
}

/// One `%if`, `%same` or `&`.
#[derive(Debug, Clone, Copy)]
pub struct Condition<'s> {
    /// As the grammar writes it.
    pub(crate) text: &'s str,
    pub(crate) form: Form,
    pub(crate) message: Option<&'s str>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// Its hook is given one token.
    OnToken,
    /// Its hook may look at any token.
    OnPlace,
    /// The input goes on with this rule of the network of lookaheads.
    Ahead(u32),
    /// The functions and the network test it themselves.
    Inline,
}

impl<'s> Semantics<'s> {
    /// A grammar with these `conditions`.
    #[must_use]
    pub const fn new(conditions: &'s [Condition<'s>]) -> Self {
        Self { conditions, lookaheads: &[], acts: false, replays: false }
    }

    /// Adds the network of what `&` and `!` look for.
    #[must_use]
    pub const fn lookaheads(mut self, network: &'s [u32]) -> Self {
        self.lookaheads = network;
        self
    }

    /// Says that the grammar has actions, so that no text may be parsed on trial.
    #[must_use]
    pub const fn with_actions(mut self) -> Self {
        self.acts = true;
        self
    }

    /// Makes the recogniser catch up with the functions before each action, while the hooks still
    /// answer as they did. A grammar needs that if it has actions and asks the recogniser.
    #[must_use]
    pub const fn replay_before_actions(mut self) -> Self {
        self.replays = true;
        self
    }
}

impl<'s> Condition<'s> {
    /// `TOKEN %if hook`.
    #[must_use]
    pub const fn on_token(hook: &'s str) -> Self {
        Self { text: hook, form: Form::OnToken, message: None }
    }

    /// `%if hook`.
    #[must_use]
    pub const fn on_place(hook: &'s str) -> Self {
        Self { form: Form::OnPlace, ..Self::on_token(hook) }
    }

    /// `&symbols`, which are this `rule` in the network of lookaheads.
    #[must_use]
    pub const fn ahead(symbols: &'s str, rule: u32) -> Self {
        Self { form: Form::Ahead(rule), ..Self::on_token(symbols) }
    }

    /// A `%same`, or a `&` of one token. It only keeps the numbers in order.
    #[must_use]
    pub const fn inline(text: &'s str) -> Self {
        Self { form: Form::Inline, ..Self::on_token(text) }
    }

    /// Sets the error for where it does not hold.
    #[must_use]
    pub const fn message(mut self, message: &'s str) -> Self {
        self.message = Some(message);
        self
    }
}
