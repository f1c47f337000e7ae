//! A `.tokens` file: lines such as `PLUS=7` and `'+'=7`. Those with one number are one token.

use std::collections::HashMap;

use super::scan::{Brackets, Kind, scan};
use super::{chars, rule};
use crate::notation::input::Input;
use crate::notation::limits;
use crate::notation::syntax::{
    Choice, Definition, Directive, DirectiveKind, Item, Listing, Standing, Stated, Statement,
    SyntaxFile, fault,
};
use crate::source::Location;

pub fn parse(Input { file, text, .. }: Input) -> SyntaxFile {
    let (mut names, mut literals, mut diagnostics) = (Vec::new(), HashMap::new(), Vec::new());
    let mut start = 0;
    for line in text.split(['\n', '\r']) {
        let symbol = scan(line, 0, Brackets::List);
        let at = Location { file, start: start + symbol.start, end: start + symbol.end() };
        let number = line[symbol.end()..].trim().strip_prefix('=');
        match (symbol.kind, number.and_then(|it| it.trim().parse::<u32>().ok())) {
            (Kind::End, _) => {}
            (Kind::Word, Some(number)) => names.push((symbol.text, at, number)),
            (Kind::Literal, Some(number)) => match chars::literal(symbol.text, at) {
                Ok(kind) => _ = literals.insert(number, Item::new(kind, at)),
                Err(error) => diagnostics.push(*error),
            },
            _ => diagnostics.push(*fault(at, "expected `NAME=1` or `'text'=1`", "")),
        }
        start += line.len() + 1;
    }
    diagnostics.extend(limits::excess(names.iter().map(|&(_, at, _)| (at, true))));
    let arguments = names.iter().map(|&(name, at, _)| rule::token_name(name, at)).collect();
    let at = Location { file, start: 0, end: 0 };
    let mut statements =
        vec![Statement::Directive(Directive::new(DirectiveKind::Token, arguments, at))];
    for (name, at, number) in names {
        let Some(literal) = literals.remove(&number) else { continue };
        statements.push(Statement::Definition(Definition {
            level: Stated::Token,
            standing: Standing::Default,
            listing: Some(Listing::default()),
            ..Definition::new(name.to_owned(), at, at, vec![Choice::of(literal)])
        }));
    }
    SyntaxFile::new(file, text, Vec::new(), statements, diagnostics)
}
