//! The directives about line ends and indentation.

use super::Builder;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Implied, Indent, TokenId, TokenKind};
use crate::notation::guess;
use crate::notation::syntax::{Directive, DirectiveKind};
use crate::source::Location;

impl Builder<'_> {
    /// `%line_end` and `%omit`. Further lines add to the first.
    pub(super) fn imply(&mut self, directive: &Directive) {
        let [token, _, neighbours @ ..] = &directive.arguments[..] else {
            self.grammar.lexical.lines.lone_return = Some(directive.at);
            return;
        };
        let Some(token) = self.named_token(token) else { return };
        let neighbours = self.named_tokens(neighbours);
        let implied = match directive.kind {
            DirectiveKind::LineEnd => &mut self.grammar.lexical.lines.line_end,
            _ => &mut self.grammar.lexical.lines.omit,
        };
        let implied =
            implied.get_or_insert(Implied { token, neighbours: Vec::new(), at: directive.at });
        if implied.token != token {
            return self.diagnostics.push(
                Diagnostic::error("this directive can stand for only one token")
                    .with_label(directive.arguments[0].at, "a second token")
                    .with_label(implied.at, "the first is named here"),
            );
        }
        implied.neighbours.extend(neighbours);
        implied.neighbours.sort();
        implied.neighbours.dedup();
    }

    pub(super) fn indent(&mut self, directive: &Directive) {
        if let Some(first) = &self.grammar.lexical.lines.indent {
            return self.diagnostics.push(
                Diagnostic::error("a grammar may have only one `%indent`")
                    .with_label(directive.at, "given again here")
                    .with_label(first.at, "first given here"),
            );
        }
        let mut tokens = Vec::new();
        for item in &directive.arguments {
            let name = item.name().unwrap_or_default();
            let is_unlisted = |&at: &usize| self.table.definitions[at].listing.is_none();
            if let Some(defined) = self.table.find(name).filter(is_unlisted) {
                return self.diagnostics.push(
                    Diagnostic::error(format!("`%indent` declares `{name}`, which a rule defines"))
                        .with_label(item.at, "declared here")
                        .with_label(self.table.definitions[defined].whole, "remove this rule"),
                );
            }
            let token = self.named(name, &[], item.at, |_| TokenKind::Undefined);
            if tokens.contains(&token) {
                let error = Diagnostic::error("`%indent` takes three different names");
                return self.diagnostics.push(error.with_label(item.at, "given again here"));
            }
            tokens.push(token);
        }
        if let [newline, indent, dedent] = tokens[..] {
            self.grammar.lexical.lines.indent =
                Some(Indent { newline, indent, dedent, at: directive.at });
        }
    }

    /// The first token of `%indent`, if `text` spells it. A literal would take its line ends away.
    pub(super) fn declared_line_end(&mut self, text: &str, at: Location) -> Option<TokenId> {
        let directive = self.table.directives(DirectiveKind::Indent).find(|_| text == "\n")?;
        let name = directive.arguments.first()?.name()?;
        self.diagnostics.push(guess::DECLARED_LINE_END.about(name, at));
        Some(self.named(name, &[], at, |_| TokenKind::Undefined))
    }

    pub(super) fn brackets(&mut self, directive: &Directive) {
        for [open, close] in directive.arguments.as_chunks().0 {
            let pair = self.named_token(open).zip(self.named_token(close));
            self.grammar.lexical.lines.brackets.extend(pair);
        }
    }
}
