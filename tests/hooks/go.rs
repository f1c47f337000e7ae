//! The hooks of golang in antlr/grammars-v4.

use std::collections::HashSet;

use super::{Here, Hooks, TokenKind as T};

#[derive(Default)]
pub struct State {
    /// The names of the imported packages.
    packages: HashSet<String>,
}

impl State {
    fn is_package(&self, here: Here<'_, '_>) -> bool {
        self.packages.contains(here.next().text())
    }
}

impl<'a> Hooks<'a> for State {
    fn myreset(&mut self, _: Here<'_, 'a>) -> Result<(), String> {
        self.packages.clear();
        Ok(())
    }

    /// The path has just been read, perhaps after a name for it.
    fn add_import_spec(&mut self, here: Here<'_, 'a>) -> Result<(), String> {
        let name = match here.kind(-2) {
            T::Identifier => Some(here.token(-2).text()),
            _ => here.previous().text().rsplit(['"', '/', '\\', '.']).find(|it| !it.is_empty()),
        };
        self.packages.extend(name.map(String::from));
        Ok(())
    }

    fn closing_bracket(&self, here: Here<'_, 'a>) -> bool {
        matches!(here.next().text(), ")" | "}" | "")
    }

    fn is_not_receive(&self, here: Here<'_, 'a>) -> bool {
        here.token(1).text() != "<-"
    }

    /// All but `name.member`, which is an operand only if the name is a package, or `err`.
    fn is_operand(&self, here: Here<'_, 'a>) -> bool {
        let selects = here.kind(0) == T::Identifier
            && here.token(1).text() == "."
            && here.token(2).text() != "(";
        !selects || here.next().text() == "err" || self.is_package(here)
    }

    fn is_conversion(&self, here: Here<'_, 'a>) -> bool {
        here.kind(0) != T::Identifier
    }

    fn is_method_expr(&self, here: Here<'_, 'a>) -> bool {
        here.next().text() == "*" || (here.kind(0) == T::Identifier && !self.is_package(here))
    }

    /// The bracket of a call has just been read.
    fn is_type_argument(&self, here: Here<'_, 'a>) -> bool {
        matches!(here.token(-2).text(), "make" | "new")
    }

    fn is_expression_argument(&self, here: Here<'_, 'a>) -> bool {
        !self.is_type_argument(here)
    }
}
