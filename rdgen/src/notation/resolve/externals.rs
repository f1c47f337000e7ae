//! `%external`: the tokens that hooks scan.

use heck::ToSnakeCase;

use super::Builder;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Hook, HookKind, TokenKind};
use crate::notation::syntax::{DirectiveKind, Item, key};

impl Builder<'_> {
    /// Gives each such token its hook, and takes its rules from the lexer.
    pub(super) fn declare_externals(&mut self) {
        for directive in self.table.directives(DirectiveKind::External) {
            if self.external_lexer {
                return self.diagnostics.push(
                    Diagnostic::error("`%external` cannot be used with `--external-lexer`")
                        .with_label(directive.at, "hooks scan these for rdgen's own lexer")
                        .with_help("remove this line, and let your lexer give the tokens"),
                );
            } else if let Some(hook) = self.grammar.semantics.first_lexer_hook() {
                return self.diagnostics.push(
                    Diagnostic::error("`%external` cannot be used with hooks in the lexer")
                        .with_label(directive.at, "these are scanned during the parse")
                        .with_label(hook.at, "this makes the lexer read all input before it"),
                );
            }
            directive.arguments.iter().for_each(|item| self.declare_external(item));
        }
    }

    fn declare_external(&mut self, item: &Item) {
        let Some(token) = self.named_token(item) else { return };
        let (name, grammar) = (key(item.name().unwrap_or_default()), &mut self.grammar);
        if let Some(indent) = &grammar.lexical.lines.indent
            && [indent.newline, indent.indent, indent.dedent].contains(&token)
        {
            return self.diagnostics.push(
                Diagnostic::error(format!(
                    "`{name}` comes from the layout, so no hook can scan it"
                ))
                .with_label(item.at, "declared as external here")
                .with_label(indent.at, "and here as a token of the layout"),
            );
        } else if grammar.semantics.externals().any(|known| known == token) {
            return;
        }
        for mode in &mut grammar.lexical.modes {
            let own = mode.rules.extract_if(.., |rule| rule.token() == Some(token));
            grammar.lexical.stand_ins.extend(own);
        }
        grammar.semantics.hooks.push(Hook {
            name: format!("scan_{}", name.to_snake_case()),
            kind: HookKind::Scanner(token),
            arguments: Vec::new(),
            message: None,
            at: item.at,
        });
        (grammar.tokens[token].name, grammar.tokens[token].kind) = (name, TokenKind::Undefined);
    }
}
