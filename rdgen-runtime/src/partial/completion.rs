//! What `complete` returns.

use core::fmt;

use crate::Span;

/// Many tokens have the same rules. Some small targets have no `Arc`.
#[cfg(target_has_atomic = "ptr")]
pub type SharedRules<'g> = alloc::sync::Arc<[EnclosingRule<'g>]>;
#[cfg(not(target_has_atomic = "ptr"))]
pub type SharedRules<'g> = alloc::rc::Rc<[EnclosingRule<'g>]>;

/// A token that can be written at a cursor. `K` is the generated `TokenKind`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Completion<'g, K> {
    pub(super) kind: K,
    pub(super) text: Option<&'g str>,
    pub(super) span: Span,
    pub(super) rules: SharedRules<'g>,
}

impl<'g, K: Copy> Completion<'g, K> {
    /// Its kind. In a grammar over characters, that is the kind of the next character.
    #[must_use]
    pub fn kind(&self) -> K {
        self.kind
    }

    /// Its text, if it has only one, as a keyword or an operator does.
    #[must_use]
    pub fn text(&self) -> Option<&'g str> {
        self.text
    }

    /// The half-typed text that it would replace, or else the empty span at the cursor.
    #[must_use]
    pub fn span(&self) -> Span {
        self.span
    }

    /// The rules that it would stand in, in any reading of the text before it, the nearest first.
    #[must_use]
    pub fn rules(&self) -> &[EnclosingRule<'g>] {
        &self.rules
    }

    /// Whether it could be the first token of the rule with this `name`.
    #[must_use]
    pub fn begins(&self, name: &str) -> bool {
        self.rules.iter().any(|rule| rule.name == name && !rule.is_open)
    }

    pub(crate) fn map<L>(self, convert: impl FnOnce(K) -> L) -> Completion<'g, L> {
        let Self { kind, text, span, rules } = self;
        Completion { kind: convert(kind), text, span, rules }
    }
}

/// A rule that a [`Completion`] would stand in. It is shown as `name`, or as `name.label`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct EnclosingRule<'g> {
    pub(super) name: &'g str,
    pub(super) label: Option<&'g str>,
    pub(super) is_open: bool,
    pub(super) depth: u32,
}

impl<'g> EnclosingRule<'g> {
    /// Its name, as the grammar writes it.
    #[must_use]
    pub fn name(&self) -> &'g str {
        self.name
    }

    /// The label of the part of it that would hold the token, such as `table` for `table:NAME`.
    #[must_use]
    pub fn label(&self) -> Option<&'g str> {
        self.label
    }

    /// Whether it has begun before the token. Otherwise the token would be its first.
    #[must_use]
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// How many rules lie between it and the token, at least. It is 0 if it names the token itself.
    #[must_use]
    pub fn depth(&self) -> usize {
        self.depth as usize
    }
}

impl fmt::Display for EnclosingRule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)?;
        self.label.iter().try_for_each(|label| write!(f, ".{label}"))
    }
}
