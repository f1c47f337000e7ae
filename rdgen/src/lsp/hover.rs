//! What is known of the name under the cursor: its text, its sets and its function.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

use super::capabilities::Capabilities;
use super::names::Symbol;
use super::snapshot::Cursor;
use crate::grammar::{Grammar, HookKind, RuleId, TokenKind};
use crate::notation::syntax::{DirectiveKind, key};
use crate::report::explain::Sheet;

const MAX_LINES: usize = 200;

/// `functions` has the code of each rule, if the worker has got that far.
pub fn hover(cursor: Cursor<'_>, functions: &[String], client: &Capabilities) -> Option<Hover> {
    let Cursor { snapshot, file, offset } = cursor;
    let occurrence = snapshot.names.at(file, offset)?;
    let table = &snapshot.reading.table;
    let kind = if client.markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let hover = |value: String| {
        let contents = HoverContents::Markup(MarkupContent { kind, value });
        Some(Hover { contents, range: Some(snapshot.range(occurrence.at)) })
    };
    let name = match &occurrence.symbol {
        Symbol::Global(name) => name,
        Symbol::Hook(name) => {
            let text = hook(snapshot.reading.grammar.as_ref()?, name)?;
            return hover(if client.markdown { escaped(&text) } else { text });
        }
        Symbol::Label(_) => {
            return hover("The label of a token whose text is compared.".to_owned());
        }
        Symbol::Parameter(_) => return None,
    };
    let block = |language, code: &str| {
        shortened(code).map(|code| if client.markdown { fenced(language, &code) } else { code })
    };
    let mut parts = Vec::new();
    if let Some(found) = table.find(name) {
        let definition = &table.definitions[found];
        let all = snapshot.tree(definition.at.file).into_iter().flat_map(|tree| tree.definitions());
        let texts = all
            .filter(|one| table.find(&one.name) == Some(found))
            .map(|one| snapshot.slice(one.whole));
        parts.extend(block("ebnf", &texts.collect::<Vec<_>>().join("\n")));
        let doc = Some(definition.doc.join("\n")).filter(|doc| !doc.is_empty());
        parts.extend(doc.map(|doc| if client.markdown { escaped(&doc) } else { doc }));
    }
    for directive in table.directives(DirectiveKind::Describe) {
        let subject = &directive.arguments[0];
        let defined = table.meaning(subject).map(|found| table.definitions[found].name.as_str());
        if defined.or(subject.name()).is_some_and(|it| key(it) == *name) {
            parts.extend(block("ebnf", snapshot.slice(directive.at)));
        }
    }
    if let Some(grammar) = &snapshot.reading.grammar {
        match rule(cursor) {
            Some(rule) => {
                parts.extend(block("text", &sets(grammar, rule)));
                parts.extend(
                    functions.get(rule.index()).and_then(|code| block("rust", &undocumented(code))),
                );
            }
            None => parts.extend(token(grammar, name).map(String::from)),
        }
    }
    hover(Some(parts.join("\n\n")).filter(|value| !value.is_empty())?)
}

fn hook(grammar: &Grammar, name: &str) -> Option<String> {
    let hook = grammar.semantics.hooks.iter().find(|hook| hook.name == name)?;
    let role = match hook.kind {
        HookKind::TokenCondition => "It says whether the token counts.",
        HookKind::Condition => "It says whether the parse may go on here.",
        HookKind::Action => "It runs once here, and may end the parse with a message.",
        _ => "The lexer calls it.",
    };
    let error = hook.message.iter().map(|message| format!(" If not, the error is {message:?}."));
    Some(format!(
        "A hook: your program has a method of this name. {role}{}",
        String::from_iter(error)
    ))
}

/// The rule that the cursor is on, in a grammar without errors.
pub fn rule(Cursor { snapshot, file, offset }: Cursor<'_>) -> Option<RuleId> {
    let (grammar, symbol) =
        (snapshot.reading.grammar.as_ref()?, &snapshot.names.at(file, offset)?.symbol);
    grammar.rule_ids().find(|&rule| *symbol == Symbol::Global(grammar.symbol(rule)))
}

fn sets(grammar: &Grammar, rule: RuleId) -> String {
    let sheet = Sheet::new(grammar);
    let [first, follow] = [sheet.first(rule), sheet.follow(rule)].map(|set| set.join(" "));
    let caveat = sheet.caveat().map_or("", |_| "\n(if every condition is met)");
    format!("FIRST   {first}\nFOLLOW  {follow}{caveat}")
}

/// Its documentation is the rule again.
fn undocumented(code: &str) -> String {
    code.lines().skip_while(|line| line.starts_with("///")).collect::<Vec<_>>().join("\n")
}

fn token(grammar: &Grammar, name: &str) -> Option<&'static str> {
    Some(match grammar.tokens.iter().find(|token| key(&token.name) == name)?.kind {
        TokenKind::Undefined => "A token without a pattern.",
        _ => "A token: nothing is skipped inside it.",
    })
}

fn shortened(code: &str) -> Option<String> {
    let mut lines = code.trim().split(['\n', '\r']).filter(|line| !line.is_empty());
    let shown: Vec<&str> = lines.by_ref().take(MAX_LINES).collect();
    (!shown.is_empty()).then(|| shown.join("\n") + lines.next().map_or("", |_| "\n…"))
}

/// A block of code, in a fence that the code cannot close.
fn fenced(language: &str, code: &str) -> String {
    let longest = code.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{code}\n{fence}")
}

/// Markdown that shows `doc` as it is.
fn escaped(doc: &str) -> String {
    let escape = |it: char| "\\`*_[]<>~#&".contains(it).then_some('\\').into_iter().chain([it]);
    doc.chars().flat_map(escape).collect()
}
