//! What line ends and indentation mean to a grammar.

use super::TokenId;
use crate::source::Location;

#[derive(Debug, Clone, Default)]
pub struct Lines {
    /// `%line_end ";" after …`: a line end, or the end of the input, counts as the token.
    pub line_end: Option<Implied>,
    /// `%omit ";" before …`: the token may be left out.
    pub omit: Option<Implied>,
    pub indent: Option<Indent>,
    /// Openers and their closers, from `%brackets`. Line ends between them give no token.
    pub brackets: Vec<(TokenId, TokenId)>,
    /// `%line_end "\r"`: a carriage return ends a line even if no line feed follows.
    pub lone_return: Option<Location>,
}

/// A token that need not be written beside certain others.
#[derive(Debug, Clone)]
pub struct Implied {
    pub token: TokenId,
    /// Those listed after `after` or `before`, on all lines of the directive.
    pub neighbours: Vec<TokenId>,
    pub at: Location,
}

/// The tokens that `%indent` declares. Their kind is [`super::TokenKind::Undefined`].
#[derive(Debug, Clone)]
pub struct Indent {
    pub newline: TokenId,
    pub indent: TokenId,
    pub dedent: TokenId,
    pub at: Location,
}

impl Lines {
    pub fn first_directive(&self) -> Option<Location> {
        let implied = self.line_end.iter().chain(&self.omit).map(|it| it.at);
        implied.chain(self.indent.iter().map(|it| it.at)).next()
    }

    /// The tokens for the end of a line, more indentation and less.
    pub fn layout(&self) -> Option<[TokenId; 3]> {
        self.indent.as_ref().map(|it| [it.newline, it.indent, it.dedent])
    }
}
