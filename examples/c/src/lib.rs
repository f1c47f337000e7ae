//! A parser for C11, and the names that a file declares.

pub mod parser;
pub mod scopes;

use parser::{
    Declaration, Declarator, Function, Modifier, NamedKind, Unit, Visitor, walk_declaration,
    walk_function,
};
use rdgen_runtime::{Arena, ParseError, Token};

/// Parses `source`, which the preprocessor has expanded.
///
/// # Errors
///
/// Returns the first syntax error.
pub fn parse<'a>(arena: &'a Arena, source: &'a str) -> Result<&'a Unit<'a>, ParseError> {
    parser::parse(arena, source, &mut scopes::Scopes::default())
}

/// What a name is declared as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    /// A name for a type.
    Typedef,
    /// A variable, or a function without its body.
    Object,
    /// A function with its body.
    Definition,
}

/// The names that `unit` declares in any scope, in order. Parameters and fields do not count.
#[must_use]
pub fn declarations<'a>(unit: &'a Unit<'a>) -> Vec<(Sort, Token<'a>)> {
    let mut found = Declarations(Vec::new());
    found.visit_unit(unit);
    found.0.sort_by_key(|(_, name)| name.span().start());
    found.0
}

struct Declarations<'a>(Vec<(Sort, Token<'a>)>);

impl<'a> Visitor<'a> for Declarations<'a> {
    fn visit_function(&mut self, function: &'a Function<'a>) {
        self.0.push((Sort::Definition, name_of(function.declarator)));
        walk_function(self, function);
    }

    fn visit_declaration(&mut self, declaration: &'a Declaration<'a>) {
        if let Declaration::Names { specifiers, init_declarators, .. } = declaration {
            let mut modifiers = specifiers.before.iter().chain(specifiers.after);
            let is_typedef: bool = modifiers.any(|it| matches!(it, Modifier::Typedef(_)));
            let sort: Sort = if is_typedef { Sort::Typedef } else { Sort::Object };
            self.0.extend(init_declarators.iter().map(|it| (sort, name_of(it.declarator))));
        }
        walk_declaration(self, declaration);
    }
}

fn name_of<'a>(mut declarator: &Declarator<'a>) -> Token<'a> {
    loop {
        declarator = match declarator {
            Declarator::Named { kind: NamedKind::Name(name), .. } => return *name,
            Declarator::Named { kind: NamedKind::Paren { declarator, .. }, .. } => declarator,
            Declarator::Pointer { operand, .. } => operand,
        };
    }
}

#[cfg(test)]
mod tests;
