//! The front end for yacc, Bison and their relatives for Go and Rust.
//!
//! What a file means without saying it becomes implied directives, above all `%prefer shift`.

pub mod code;
mod cursor;
mod declarations;
mod recovery;
mod rule;
pub mod scan;
mod symbols;

use std::collections::HashSet;
use std::path::Path;

use super::input::Input;
use super::limits;
use super::syntax::{
    CANONICAL, Choice, Definition, Directive, DirectiveKind, GENERAL, IfUndefined, Item, ItemKind,
    Name, SHIFT, Stated, Statement, SyntaxFile, fault,
};
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use cursor::Cursor;
use declarations::Declarations;
use rule::{Alternative, Rule};
use scan::{Kind, Lexeme};
use symbols::Symbols;

const EXTENSIONS: [&str; 7] = ["y", "yy", "ypp", "yxx", "y++", "yacc", "bison"];

/// Whether the name of a file says that it is for yacc.
pub fn is_named(path: &Path) -> bool {
    path.extension().is_some_and(|own| EXTENSIONS.iter().any(|it| own.eq_ignore_ascii_case(it)))
}

/// Where `text` has what only a yacc file has: one of its declarations, or an action with `$$` or
/// a statement of C.
pub fn evidence(Input { file, text, .. }: Input) -> Option<Location> {
    const OWN: [&str; 7] =
        ["%union", "%type", "%define", "%code", "%nterm", "%precedence", "%parse-param"];
    let lexemes = text.contains(':').then(|| scan::scan(file, text).0)?;
    let has_value = |code: &str| {
        let dollars = code::plain_places(code, 0).filter(|&(_, character)| character == '$');
        dollars.into_iter().any(|(at, _)| code[at + 1..].starts_with(['$', '1', '2', '3', '<']))
    };
    let is_statement = |code: &str| {
        let inside = code[..code.len() - 1].trim_end();
        inside.ends_with(';') && [");", "++;", "--;", " = "].iter().any(|it| inside.contains(it))
    };
    let shows = |pair: &&[Lexeme<'_>]| match pair[0].kind {
        Kind::Directive => {
            OWN.contains(&pair[0].text) || (pair[1].kind == Kind::Tag && pair[0].is("%token"))
        }
        Kind::Code => has_value(pair[0].text) || is_statement(pair[0].text),
        kind => kind == Kind::Prologue,
    };
    lexemes.windows(2).find(shows).map(|pair| Location { end: pair[0].at.start + 1, ..pair[0].at })
}

pub fn parse(Input { file, text, .. }: Input) -> SyntaxFile {
    let (lexemes, pieces) = scan::scan(file, text);
    if let Some(error) = limits::excess(lexemes.iter().map(|it| (it.at, it.kind == Kind::Word))) {
        return SyntaxFile::new(file, text, pieces, Vec::new(), vec![error]);
    }
    let (mut cursor, mut declarations) = (Cursor::new(lexemes), Declarations::default());
    let (mut rules, mut statements, mut diagnostics) = (Vec::new(), Vec::new(), Vec::new());
    while let next @ Lexeme { kind, .. } = cursor.next()
        && kind != Kind::End
    {
        let read = match kind {
            Kind::Directive if next.text == "%notation" => Ok(_ = [cursor.bump(), cursor.bump()]),
            Kind::Directive => declarations.read(&mut cursor),
            Kind::Separator | Kind::Prologue => Ok(_ = cursor.bump()),
            _ if cursor.eat(";") => Ok(()),
            _ if cursor.at_head() => {
                rules.push(rule::read(&mut cursor));
                Ok(())
            }
            _ => Err(Box::new(cursor.unexpected("a rule or a declaration").with_help(
                "a rule begins with its name and `:`; rules stand after the first `%%`, and code after the second",
            ))),
        };
        if let Err(error) = read {
            diagnostics.push(*error);
            while !cursor.at_statement() {
                cursor.bump();
            }
            statements.push(Statement::Unreadable(cursor.since(next.at)));
        }
    }
    let top = Location { file, start: 0, end: 0 };
    diagnostics.extend(notes(&declarations, &rules));
    statements.extend(translate(&declarations, rules, top, &mut diagnostics));
    let tree = SyntaxFile::new(file, text, pieces, statements, diagnostics);
    SyntaxFile { declared_tokens: declarations.tokens, ..tree }
}

fn translate(
    declarations: &Declarations<'_>,
    mut rules: Vec<Rule<'_>>,
    top: Location,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Statement> {
    let mut starts = declarations.starts.clone();
    starts.extend(rules.first().map(|rule| rule.head).filter(|_| starts.is_empty()));
    let names = rules.iter().map(|rule| rule.head.text).collect();
    let declares_tokens = declarations.tokens.len() > levels_of(declarations).count();
    let symbols = Symbols::new(names, &declarations.tokens, declares_tokens);
    for token in declarations.tokens.iter().filter(|it| symbols.rules.contains(&*it.name)) {
        let message = format!("`{}` is a token, but has a rule", token.name);
        diagnostics.push(*fault(token.at, message, "declared here"));
    }
    // A rule with an error must stay, to show it.
    let is_sound = rules.iter().all(|rule| !crate::diagnostic::has_errors(&rule.diagnostics));
    let start_names = Vec::from_iter(starts.iter().map(|it| it.text));
    let skipped = if is_sound { recovery::extract(&mut rules, &start_names) } else { Vec::new() };
    let definitions =
        Vec::from_iter(rules.into_iter().map(|rule| definition(rule, &symbols, declarations)));

    let mut items =
        |all: &[Lexeme<'_>]| Vec::from_iter(all.iter().map(|&it| symbols.item(it, diagnostics)));
    let word = |word: &str| Item::new(ItemKind::Name(Name::strict(word)), top);
    let method =
        [(SHIFT, true), (GENERAL, declarations.is_general), (CANONICAL, declarations.is_canonical)];
    let method = method.into_iter().filter(|it| it.1).map(|it| word(it.0));
    let mut directives = vec![
        Directive::new(DirectiveKind::Prefer, method.collect(), top),
        Directive::implied(DirectiveKind::Tree, "compact", top),
        Directive::new(DirectiveKind::Start, items(&starts), top),
        Directive::new(DirectiveKind::Token, used_tokens(&definitions), top),
        Directive::new(DirectiveKind::Recover, items(&skipped), top),
    ];
    directives.retain(|directive| !directive.arguments.is_empty());
    for level in &declarations.levels {
        let kind = DirectiveKind::Precedence(level.fixity);
        directives.push(Directive::new(kind, items(&level.symbols), level.at));
    }
    let definitions = definitions.into_iter().map(Statement::Definition);
    directives.into_iter().map(Statement::Directive).chain(definitions).collect()
}

/// The tokens that only a line of precedence declares.
fn levels_of<'d>(declarations: &'d Declarations<'_>) -> impl Iterator<Item = Location> + 'd {
    let places: HashSet<Location> =
        declarations.levels.iter().flat_map(|level| &level.symbols).map(|it| it.at).collect();
    declarations.tokens.iter().map(|token| token.at).filter(move |at| places.contains(at))
}

/// The first use of each token that has a name.
fn used_tokens(definitions: &[Definition]) -> Vec<Item> {
    let (mut seen, items) = (HashSet::new(), definitions.iter().flat_map(Definition::items));
    let is_new = |item: &&Item| {
        item.as_name()
            .is_some_and(|it| it.if_undefined == IfUndefined::Token && seen.insert(it.text.clone()))
    };
    items.filter(is_new).cloned().collect()
}

fn definition(
    rule: Rule<'_>,
    symbols: &Symbols<'_>,
    declarations: &Declarations<'_>,
) -> Definition {
    let Rule { head, mut alternatives, whole, mut diagnostics } = rule;
    if declarations.is_general {
        // Of two readings of the same text, the earlier alternative wins.
        let ranked =
            Vec::from_iter((0..alternatives.len()).filter(|&it| alternatives[it].rank > 0));
        let mut sorted = Vec::from_iter(alternatives.extract_if(.., |one| one.rank > 0));
        sorted.sort_by_key(|one| std::cmp::Reverse(one.rank));
        ranked.into_iter().zip(sorted).for_each(|(place, one)| alternatives.insert(place, one));
    }
    let choice = |one: &Alternative<'_>| {
        let labelled = |&(symbol, label): &(Lexeme<'_>, Option<&str>)| Item {
            label: label.filter(|&it| it != "_").map(str::to_owned),
            ..symbols.item(symbol, &mut diagnostics)
        };
        let items = one.symbols.iter().map(labelled).collect();
        // No level has this name.
        let none = Item::new(ItemKind::Literal(String::new()), one.at);
        let level = one.level.map(|level| symbols.item(level, &mut diagnostics));
        Choice {
            precedence: level.or(declarations.needs_prec.then_some(none)).map(Box::new),
            markers: one.inner_code().collect(),
            ..Choice::new(items, one.at)
        }
    };
    let choices = alternatives.iter().map(choice).collect();
    let definition = Definition::new(head.text.to_owned(), head.at, whole, choices);
    Definition { level: Stated::Rule, diagnostics, ..definition }
}

/// Says what is passed over.
fn notes(declarations: &Declarations<'_>, rules: &[Rule<'_>]) -> Vec<Diagnostic> {
    let mut notes = Vec::new();
    let alternatives = || rules.iter().flat_map(|rule| &rule.alternatives);
    let actions = Vec::from_iter(alternatives().flat_map(|one| &one.code));
    if let Some(first) = actions.first() {
        let label = format!("the first of {}", actions.len());
        let note = Diagnostic::note("actions are dropped, and the parser builds a tree");
        notes.push(note.with_label(Location { end: first.at.start + 1, ..first.at }, label));
    }
    let steers = |code: &&&Lexeme<'_>| {
        ["YYERROR", "YYABORT", "YYACCEPT", "YYBACKUP", "yyclearin"]
            .iter()
            .any(|it| code.text.contains(it))
    };
    if let Some(first) = actions.iter().find(steers) {
        let note = Diagnostic::note("an action can no longer end the parse or reject input");
        let label = format!("the first of {} that do", actions.iter().filter(steers).count());
        let at = Location { end: first.at.start + 1, ..first.at };
        notes.push(note.with_label(at, label).with_help("check that on the tree, or with `%do`"));
    }
    let mut seen = HashSet::new();
    let idle = Vec::from_iter(declarations.idle.iter().filter(|it| seen.insert(it.text)));
    if let Some(first) = idle.first() {
        let names = Vec::from_iter(idle.iter().map(|it| format!("`{}`", it.text)));
        let note = Diagnostic::note("declarations about yacc's own output are passed over");
        let names = format!("they are {}", crate::grammar::print::listing(&names, "and"));
        notes.push(note.with_label(first.at, "").with_note(names));
    }
    notes.extend(declarations.expectations.first().map(|first| {
        Diagnostic::note("conflicts are settled as yacc settles them, and are not counted")
            .with_label(first.at, "passed over")
    }));
    let ranked = alternatives().find(|one| one.rank > 0 && !declarations.is_general);
    notes.extend(ranked.map(|one| {
        Diagnostic::note("`%dprec` has no effect without `%glr-parser`").with_label(one.at, "")
    }));
    notes
}
