//! A file that says `%lexer listed`: its commands, and the signs that it shares with ANTLR.

use std::collections::HashSet;

use super::body::Parser;
use super::scan::{Kind, Lexeme};
use super::style::Style;
use crate::diagnostic::Diagnostic;
use crate::notation::syntax::{
    Command, Directive, DirectiveKind, IfUndefined, Item, ItemKind, LISTED, Listing, ModeName,
    Name, fault, single,
};
use crate::source::Location;

/// Whether a line of `text` is `%lexer listed`.
pub fn is_stated(text: &str) -> bool {
    let mut lines = text.split(['\n', '\r']);
    lines.any(|line| line.split_whitespace().take(2).eq(["%lexer", LISTED]))
}

/// What the rules below `directive` have in common, if it begins a part of the list.
pub fn section(directive: &Directive) -> Option<Listing> {
    let first = directive.arguments.first().and_then(Item::name);
    match directive.kind {
        DirectiveKind::Lexer if first == Some(LISTED) => Some(Listing::default()),
        DirectiveKind::In => {
            let names = directive.arguments.iter().filter_map(Item::name);
            let mut modes = Vec::from_iter(names.map(|name| mode(name, directive.at).name));
            let mut seen = HashSet::new();
            modes.retain(|mode| seen.insert(mode.clone()));
            let other_modes = modes.split_off(1);
            Some(Listing { mode: modes.pop()?, other_modes, ..Listing::default() })
        }
        _ => None,
    }
}

fn mode(name: &str, at: Location) -> ModeName {
    ModeName { name: (name != crate::grammar::Mode::FIRST).then(|| name.to_owned()), at }
}

/// `body` without its commands, which go to `listing`. A `.` or an `EOF` becomes a symbol.
pub fn body(
    body: &[Lexeme],
    mut listing: Option<&mut Listing>,
    style: &Style,
    errors: &mut Vec<Diagnostic>,
) -> Vec<Lexeme> {
    let body = body.split_last().filter(|(end, _)| end.is_any(";.")).map_or(body, |it| it.1);
    let first = body.iter().position(|it| matches!(it.kind, Kind::Command(_)));
    let (symbols, mut commands) = body.split_at(first.unwrap_or(body.len()));
    while !commands.is_empty() {
        if let Err(error) = command(&mut commands, listing.as_deref_mut(), style) {
            errors.push(*error);
            break;
        }
    }
    // A token outside the list has its own meaning for `EOF`.
    let is_token = listing.is_none() && symbols.iter().any(|it| matches!(it.kind, Kind::Regex(_)));
    let mut symbols = symbols.to_vec();
    for at in 0..symbols.len() {
        let (before, own, next) = (symbols[..at].last(), &symbols[at], symbols.get(at + 1));
        let is_range = (own.is_glued() && before.is_some_and(|it| it.is('.')))
            || next.is_some_and(|it| it.is('.') && it.is_glued());
        let is_end = own.word() == Some("EOF") && !style.defines("EOF") && !is_token;
        if own.is('.') && !is_range {
            symbols[at].kind = Kind::Any;
        } else if is_end && !before.is_some_and(|it| it.is('!')) {
            symbols[at].kind = Kind::End;
        }
    }
    symbols
}

/// Takes one command from `rest`.
fn command(
    rest: &mut &[Lexeme],
    listing: Option<&mut Listing>,
    style: &Style,
) -> Result<(), Box<Diagnostic>> {
    let (Lexeme { kind, at, .. }, next) = (&rest[0], rest.get(1));
    let Kind::Command(name) = kind else {
        return Err(fault(*at, "commands must end their rule", "this comes after one"));
    };
    let Some(listing) = listing else {
        let error = fault(*at, format!("only a rule of the lexer can have `%{name}`"), "");
        return Err(Box::new(error.with_help("move the rule below `%lexer listed`")));
    };
    *rest = &rest[1..];
    if name == "before" {
        let length = rest.iter().take_while(|it| !matches!(it.kind, Kind::Command(_))).count();
        let items = Parser::new(&body(&rest[..length], None, style, &mut Vec::new()), *at, style)
            .arguments()?;
        let named = items.iter().flat_map(Item::descendants).find(|it| it.name().is_some());
        if items.is_empty() || named.is_some() {
            let message = "`%before` takes literals and regular expressions";
            return Err(fault(named.map_or(*at, |it| it.at), message, ""));
        }
        *rest = &rest[length..];
        listing.trailing = Some(single(items, *at));
        return Ok(());
    }
    let mut argument = |what: &str| {
        let word = next.and_then(|it| Some((it.word()?, it.at)));
        *rest = rest.get(1..).unwrap_or_default();
        word.ok_or_else(|| fault(*at, format!("`%{name}` takes the name of a {what}"), ""))
    };
    let commands = &mut listing.commands;
    match name.as_str() {
        "fragment" => listing.is_fragment = true,
        "ignore_case" | "exact_case" => listing.ignores_case = Some(name == "ignore_case"),
        "line_start" => listing.begins_line = true,
        "reject" => commands.push(Command::Reject),
        "skip" => commands.push(Command::Skip),
        "more" => commands.push(Command::More),
        "hide" | "show" => commands.push(Command::Hide(name == "hide")),
        "pop" => commands.push(Command::PopMode),
        "begin" | "push" => {
            let (to, at) = argument("mode")?;
            let switch = if name == "push" { Command::PushMode } else { Command::SetMode };
            commands.push(switch(mode(to, at)));
        }
        _ => commands.push(match argument("token")? {
            ("EOF", _) => Command::End,
            (name, at) => {
                let name = Name { if_undefined: IfUndefined::Token, ..Name::strict(name) };
                Command::Type(Item::new(ItemKind::Name(name), at))
            }
        }),
    }
    Ok(())
}
