//! The tokens that a grammar declares, and whose text it leaves to a lexer.

use std::collections::HashSet;

use super::{Builder, usual_texts};
use crate::diagnostic::{Diagnostic, Edit, Suggestion};
use crate::grammar::print::listing;
use crate::grammar::{Symbol, TokenId, TokenKind};
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::{
    Choice, DeclaredToken, Definition, DirectiveKind, IfUndefined, Item, ItemKind, Stated, key,
};
use crate::source::Location;

/// The first use of each token that a lexer is to give, and that nothing defines.
fn undefined(table: &SymbolTable) -> Vec<DeclaredToken> {
    let given = [DirectiveKind::Indent, DirectiveKind::External].into_iter();
    let given = given.flat_map(|kind| table.directives(kind)).flat_map(|it| &it.arguments);
    let mut seen: HashSet<&str> = given.filter_map(Item::name).collect();
    let items = table.definitions.iter().flat_map(Definition::items);
    let mut tokens = Vec::from_iter(items.filter_map(|item| {
        let name = item.as_name().filter(|it| it.if_undefined == IfUndefined::Token)?;
        (table.meaning(item).is_none() && seen.insert(&name.text)).then(|| {
            let (name, at) = (name.text.clone(), item.at);
            let bare = DeclaredToken { name, alias: None, number: None, at };
            table.declared_tokens.get(&bare.name).cloned().unwrap_or(bare)
        })
    }));
    tokens.sort_by_key(|token| token.at);
    tokens
}

/// Defines each such token whose alias is only punctuation, which can hardly be a description.
pub fn define_marks(table: SymbolTable, diagnostics: &mut Vec<Diagnostic>) -> SymbolTable {
    let define = |token: DeclaredToken| {
        let text = usual_texts::unquoted(token.alias.as_deref()?);
        let is_mark = |c: char| c.is_ascii_punctuation() && c != '_';
        (!text.is_empty() && text.chars().all(is_mark)).then(|| {
            let body = Choice::of(Item::new(ItemKind::Literal(text.to_owned()), token.at));
            let unwritten = Location { end: token.at.start, ..token.at };
            let plain = Definition::new(token.name.clone(), token.at, unwritten, vec![body]);
            Definition { level: Stated::Token, ..plain }
        })
    };
    let marks = Vec::from_iter(undefined(&table).into_iter().filter_map(define));
    let Some(first) = marks.first() else { return table };
    let note = Diagnostic::note("an alias that is only punctuation is taken as its token's text")
        .with_label(first.at, format!("the first of {}", marks.len()));
    diagnostics.push(note.with_help("to change one, define it in a file that includes this one"));
    table.rewritten([table.definitions.clone(), marks].concat(), table.directives.clone())
}

/// The one error for all tokens that are still without a text, with lines to paste.
pub fn error(table: &SymbolTable) -> Option<Diagnostic> {
    const NAMED: usize = 8;
    let tokens = undefined(table);
    let first = tokens.first()?;
    let mut error = Diagnostic::error(match tokens.len() {
        1 => format!("the token `{}` has no text", first.name),
        count => format!("{count} tokens have no text"),
    });
    let names = tokens.iter().take(NAMED).map(|token| format!("`{}`", token.name));
    let more = (tokens.len() > NAMED).then(|| format!("{} more", tokens.len() - NAMED));
    let label = listing(&Vec::from_iter(names.chain(more)), "and");
    error = error.with_label(first.at, format!("a lexer is to give {label}"));
    let items = table.definitions.iter().flat_map(Definition::items);
    let taken = items.filter_map(|item| match &item.kind {
        ItemKind::Literal(text) => Some(format!("{text:?}")),
        ItemKind::Regex(pattern) => Some(format!("/{pattern}/")),
        _ => None,
    });
    let texts = usual_texts::guess(&tokens, taken.collect());
    let lines = tokens.iter().zip(texts).map(|(it, text)| format!("{} = {text} ;", key(&it.name)));
    let lines = Vec::from_iter(lines).join("\n");
    let lexer = "if there is a lex file, name it with `--lexer` or `%include`";
    Some(match table.is_included(first.at.file) {
        true => error.with_help(lexer).with_suggestion(Suggestion::new(
            format!("adapt these lines:\n{lines}"),
            [Edit::Append(lines)],
        )),
        false => error.with_help(lexer).with_help(format!(
            "or adapt these lines in a file of their own, and name that instead:\n\
             %include {:?}\n{lines}",
            table.root_name
        )),
    })
}

impl Builder<'_> {
    /// The literal that a declared token is, if its definition is no more than that.
    pub(super) fn declared_literal(&mut self, definition: &Definition) -> Option<TokenId> {
        let (table, name, text) = (self.table, key(&definition.name), definition.only_literal()?);
        if let Some(&known) = self.named_tokens.get(&name) {
            return Some(known);
        }
        let declared = table.directives(DirectiveKind::Token).filter(|it| it.at.start == it.at.end);
        let mut declared = declared.flat_map(|it| &it.arguments).filter_map(Item::as_name);
        declared.find(|it| it.if_undefined == IfUndefined::Token && it.text == definition.name)?;
        if let Some(&other) = self.literals.get(text) {
            let note = Diagnostic::note(format!("`{name}` and another token are both {text:?}"))
                .with_label(definition.at, "this is one token with")
                .with_label(self.grammar.tokens[other].at, "this");
            self.diagnostics.push(note);
        }
        let token = (!text.is_empty()).then(|| self.literal(text, definition.at))?;
        self.named_tokens.insert(name, token);
        Some(token)
    }

    /// Messages call a pattern by its alias, unless `%describe` has other words.
    pub(super) fn describe_by_aliases(&mut self) {
        for declared in self.table.declared_tokens.values() {
            if let Some(alias) = &declared.alias
                && let Some(&token) = self.named_tokens.get(&key(&declared.name))
                && !matches!(self.grammar.tokens[token].kind, TokenKind::Literal(_))
            {
                let text = usual_texts::unquoted(alias);
                let is_words = text == alias && text.contains(char::is_alphabetic);
                let words = if is_words { text.to_owned() } else { format!("{text:?}") };
                self.grammar.descriptions.entry(Symbol::Token(token)).or_insert(words);
            }
        }
    }
}
