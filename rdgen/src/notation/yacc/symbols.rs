//! What the symbols of a yacc file stand for.

use std::collections::{HashMap, HashSet};

use super::scan::{Kind, Lexeme, unescaped};
use crate::diagnostic::Diagnostic;
use crate::notation::syntax::{DeclaredToken, IfUndefined, Item, ItemKind, Name, fault};

pub struct Symbols<'s> {
    pub rules: HashSet<&'s str>,
    tokens: HashMap<&'s str, &'s DeclaredToken>,
    aliases: HashMap<&'s str, &'s DeclaredToken>,
    /// Without declarations, any name that has no rule is a token.
    declares_tokens: bool,
}

impl<'s> Symbols<'s> {
    pub fn new(
        rules: HashSet<&'s str>,
        tokens: &'s [DeclaredToken],
        declares_tokens: bool,
    ) -> Self {
        Self {
            rules,
            tokens: tokens.iter().map(|it| (it.name.as_str(), it)).collect(),
            aliases: tokens.iter().filter_map(|it| Some((it.alias.as_deref()?, it))).collect(),
            declares_tokens,
        }
    }

    pub fn item(&self, symbol: Lexeme<'_>, errors: &mut Vec<Diagnostic>) -> Item {
        let kind = match symbol.kind {
            Kind::Word => self.named(symbol.text),
            _ => match unescaped(symbol.text).filter(|text| !text.is_empty()) {
                Some(text) => self.quoted(text, symbol.kind == Kind::Text),
                None => {
                    errors.push(*fault(
                        symbol.at,
                        "this is no token",
                        "it is empty, or has a bad escape",
                    ));
                    ItemKind::Error
                }
            },
        };
        Item::new(kind, symbol.at)
    }

    fn quoted(&self, text: String, may_be_alias: bool) -> ItemKind {
        match self.aliases.get(text.as_str()).filter(|_| may_be_alias) {
            // `%token '+' "plus"`.
            Some(token) if token.name.starts_with('\'') => {
                ItemKind::Literal(unescaped(&token.name).unwrap_or(text))
            }
            Some(token) => self.named(&token.name),
            None if text == "\0" => ItemKind::End,
            None => ItemKind::Literal(text),
        }
    }

    fn named(&self, name: &str) -> ItemKind {
        let token = self.tokens.get(name);
        let is_token = token.is_some() || !self.declares_tokens || name == "YYUNDEF";
        match self.rules.contains(name) {
            false if name == "YYEOF" || token.is_some_and(|it| it.number == Some(0)) => {
                ItemKind::End
            }
            false if is_token => {
                ItemKind::Name(Name { if_undefined: IfUndefined::Token, ..Name::strict(name) })
            }
            _ => ItemKind::Name(Name::strict(name)),
        }
    }
}
