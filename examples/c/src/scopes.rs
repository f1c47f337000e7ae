//! The hooks of the grammar: a table that knows which names are types.

use rdgen_runtime::Token;
use rustc_hash::FxHashSet;

use crate::parser::{Here, Hooks};

/// The types that GCC knows without a declaration.
const BUILT_IN: [&str; 8] = [
    "__builtin_va_list",
    "__int128_t",
    "__uint128_t",
    "_Float32",
    "_Float32x",
    "_Float64",
    "_Float64x",
    "_Float128",
];

/// The names in scope at the place that the parser has reached.
pub struct Scopes<'a> {
    types: FxHashSet<&'a str>,
    /// The names that have become types or ceased to be, in order. Closing a scope undoes its own.
    changes: Vec<&'a str>,
    /// The open scopes, the innermost last. The first is that of the file.
    open: Vec<Scope>,
    /// The declarators that have a name and have not ended yet, the innermost last.
    declarators: Vec<Declarator<'a>>,
    /// The changes in the parameters of the last declarator that has ended.
    parameters: Vec<&'a str>,
}

#[derive(Default)]
struct Scope {
    first_change: usize,
    is_in_typedef: bool,
}

struct Declarator<'a> {
    name: &'a str,
    /// How many scopes were open at the name.
    depth: usize,
    /// The changes in its own list of parameters, which is the first after the name.
    parameters: Option<Vec<&'a str>>,
}

impl Default for Scopes<'_> {
    fn default() -> Self {
        Self {
            types: BUILT_IN.into_iter().collect(),
            changes: Vec::new(),
            open: vec![Scope::default()],
            declarators: Vec::new(),
            parameters: Vec::new(),
        }
    }
}

impl<'a> Scopes<'a> {
    fn push(&mut self) {
        self.open.push(Scope { first_change: self.changes.len(), is_in_typedef: false });
    }

    /// Closes the innermost scope, and gives its changes.
    fn pop(&mut self) -> Vec<&'a str> {
        let first_change: usize = self.open.pop().map_or(0, |scope| scope.first_change);
        let changes: Vec<&'a str> = self.changes.split_off(first_change);
        changes.iter().for_each(|name| self.flip(name));
        changes
    }

    fn flip(&mut self, name: &'a str) {
        if !self.types.remove(name) {
            self.types.insert(name);
        }
    }

    /// The scope of a name begins where its declarator ends.
    fn end_declarator(&mut self, is_type: bool) {
        let Some(Declarator { name, parameters, .. }) = self.declarators.pop() else { return };
        if self.types.contains(name) != is_type {
            self.flip(name);
            self.changes.push(name);
        }
        self.parameters = parameters.unwrap_or_default();
    }

    fn set_typedef(&mut self, is_in_typedef: bool) {
        self.open.last_mut().into_iter().for_each(|scope| scope.is_in_typedef = is_in_typedef);
    }
}

impl<'a> Hooks<'a> for Scopes<'a> {
    fn is_type(&self, token: Token<'a>) -> bool {
        self.types.contains(token.text())
    }

    fn open_scope(&mut self, _: Here<'_, 'a>) -> Result<(), String> {
        self.push();
        Ok(())
    }

    fn close_scope(&mut self, _: Here<'_, 'a>) -> Result<(), String> {
        self.pop();
        Ok(())
    }

    fn close_parameters(&mut self, _: Here<'_, 'a>) -> Result<(), String> {
        let (changes, depth): (Vec<&'a str>, usize) = (self.pop(), self.open.len());
        if let Some(own) = self.declarators.last_mut().filter(|last| last.depth == depth) {
            own.parameters.get_or_insert(changes);
        }
        Ok(())
    }

    /// The parameters come into scope again.
    fn open_function(&mut self, _: Here<'_, 'a>) -> Result<(), String> {
        if self.open.last().is_some_and(|scope| scope.is_in_typedef) {
            return Err("a typedef cannot have a body".to_owned());
        }
        self.push();
        for name in std::mem::take(&mut self.parameters) {
            self.flip(name);
            self.changes.push(name);
        }
        Ok(())
    }

    fn begin_typedef(&mut self, _: Here<'_, 'a>) -> Result<(), String> {
        self.set_typedef(true);
        Ok(())
    }

    fn end_declaration(&mut self, _: Here<'_, 'a>) -> Result<(), String> {
        self.set_typedef(false);
        Ok(())
    }

    fn begin_name(&mut self, here: Here<'_, 'a>) -> Result<(), String> {
        let (name, depth): (&'a str, usize) = (here.previous().text(), self.open.len());
        self.declarators.push(Declarator { name, depth, parameters: None });
        Ok(())
    }

    fn declare(&mut self, _: Here<'_, 'a>) -> Result<(), String> {
        self.end_declarator(self.open.last().is_some_and(|scope| scope.is_in_typedef));
        Ok(())
    }

    fn declare_constant(&mut self, _: Here<'_, 'a>) -> Result<(), String> {
        self.end_declarator(false);
        Ok(())
    }

    /// The fields of a record hide no type.
    fn drop_name(&mut self, _: Here<'_, 'a>) -> Result<(), String> {
        self.declarators.pop();
        Ok(())
    }
}
