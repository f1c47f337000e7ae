//! Which predicates and actions in another language become hooks, and what those are called.

mod call;
mod warnings;

use std::collections::HashSet;
use std::mem::{Discriminant, discriminant};

use super::load::Project;
use super::symbol_table::SymbolTable;
use super::syntax::{Code, Definition, DirectiveKind, NamedCall, SemanticItem};
use crate::diagnostic::Diagnostic;
use crate::grammar::Argument;
use crate::source::Location;
use call::Call;

/// The methods by which an action steers ANTLR's own lexer. No hook can do that.
const COMMANDS: [&str; 9] =
    ["skip", "more", "mode", "pushMode", "popMode", "setType", "setChannel", "setText", "emit"];

/// What tells one method from another of the same name.
#[derive(PartialEq)]
struct Signature {
    is_in_lexer: bool,
    is_action: bool,
    parameters: Vec<Discriminant<Argument>>,
}

/// A `%hook`.
struct Naming {
    name: String,
    /// As [`Code::bare`] gives it.
    code: String,
    at: Location,
    is_used: bool,
}

/// Fills [`SymbolTable::hooked`], and warns of the other code. With `takes_calls`, code that is one
/// call needs no `%hook`.
pub fn name_hooks(
    project: &Project,
    table: &mut SymbolTable,
    takes_calls: bool,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut namings = take_namings(table);
    let (mut uses, mut calls) = (Vec::new(), HashSet::new());
    for rule in &table.definitions {
        for code in rule.code().filter(|code| can_run(rule, code)) {
            let text = Code::bare(&code.text);
            let mut matching = Vec::from_iter(namings.iter_mut().filter(|it| it.code == text));
            matching.iter_mut().for_each(|naming| naming.is_used = true);
            // An including file overrules what it includes.
            let named = matching.into_iter().min_by_key(|it| it.at.file).map(|it| Call {
                call: NamedCall { name: it.name.clone(), arguments: Vec::new() },
                is_negated: false,
            });
            let own = own_call(rule, code);
            calls.extend(own.is_some().then_some(code.at));
            let Some(call) = named.or(own.filter(|_| takes_calls)) else { continue };
            let signature = Signature {
                is_in_lexer: rule.listing.is_some(),
                is_action: !code.is_predicate,
                parameters: call.call.arguments.iter().map(discriminant).collect(),
            };
            uses.push((code.at, call, signature));
        }
    }
    table.hooked = items(&uses).collect();
    diagnostics.extend(namings.iter().filter(|it| !it.is_used).map(|it| warnings::idle(it.at)));
    warnings::add(project, table, &calls, diagnostics);
}

/// Removes the directives, whose names are no rules.
fn take_namings(table: &mut SymbolTable) -> Vec<Naming> {
    let namings = table.directives(DirectiveKind::Hook).filter_map(|directive| {
        let [name, code] = &directive.arguments[..] else { return None };
        let (name, at) = (name.name()?.to_owned(), code.at);
        Some(Naming { name, code: Code::bare(table.spelling(code)?), at, is_used: false })
    });
    let namings = namings.collect();
    table.directives.retain(|directive| directive.kind != DirectiveKind::Hook);
    namings
}

/// ANTLR runs only the actions of the lexer rule that gives the token.
fn can_run(rule: &Definition, code: &Code) -> bool {
    code.is_predicate || !rule.listing.as_ref().is_some_and(|listing| listing.is_fragment)
}

fn own_call(rule: &Definition, code: &Code) -> Option<Call> {
    let steers = |name: &str| {
        rule.listing.is_some() && COMMANDS.iter().any(|it| it.eq_ignore_ascii_case(name))
    };
    call::read(&code.text)
        .filter(|it| code.is_predicate || !(it.is_negated || steers(&it.call.name)))
}

/// ANTLR's lexer and parser are two classes, whose methods may be overloaded and whose results may
/// be ignored. Here each use of a name has one signature, so the others get longer names.
fn items(uses: &[(Location, Call, Signature)]) -> impl Iterator<Item = (Location, SemanticItem)> {
    let mut methods: Vec<(&str, &Signature, String)> = Vec::new();
    let mut taken: HashSet<String> = uses.iter().map(|it| it.1.call.name.clone()).collect();
    let mut ordered = Vec::from_iter(uses);
    ordered.sort_by_key(|(at, _, own)| (own.is_in_lexer, own.is_action, *at));
    ordered.into_iter().map(move |(at, Call { call, is_negated }, own)| {
        let namesakes = Vec::from_iter(methods.iter().filter(|it| it.0 == call.name));
        let known = namesakes.iter().find(|it| it.1 == own).map(|it| it.2.clone());
        let differs = |test: fn(&Signature) -> bool| {
            test(own) && namesakes.iter().any(|other| !test(other.1))
        };
        let (is_first, mut name) = (namesakes.is_empty(), call.name.clone());
        name.extend(differs(|it| it.is_action).then_some("_action"));
        name.extend(differs(|it| it.is_in_lexer).then_some("_in_lexer"));
        let name = known.unwrap_or_else(|| {
            let mut names =
                [name.clone()].into_iter().chain((2..).map(|it| format!("{name}_{it}")));
            let free = names.find(|it| is_first || taken.insert(it.clone())).unwrap_or_default();
            methods.push((&call.name, own, free.clone()));
            free
        });
        let call = NamedCall { name, arguments: call.arguments.clone() };
        let item = match own.is_action {
            true => SemanticItem::Do(call),
            false => SemanticItem::If { call, is_negated: *is_negated, is_of_token: false },
        };
        (*at, item)
    })
}
