//! What a lex file must know of the grammar's other files.

use std::collections::{BTreeMap, HashMap, HashSet};

use heck::ToShoutySnakeCase;

use crate::notation::syntax::{
    Code, DeclaredToken, Directive, DirectiveKind, IfUndefined, Item, ItemKind, Name, Statement,
    SyntaxFile, only_char,
};
use crate::source::{FileId, Location, Sources};
use crate::tree::words::literal_words;

/// A token of the grammar.
pub struct Terminal {
    pub name: String,
    /// How the grammar writes it, if not by name.
    pub literal: Option<String>,
    pub alias: Option<String>,
    pub number: Option<u32>,
    pub is_used: bool,
    /// Present if an including file defines it: whether that is as a literal.
    pub is_defined: Option<bool>,
    pub at: Location,
}

#[derive(Default)]
pub struct Vocabulary {
    pub terminals: Vec<Terminal>,
    by_name: HashMap<String, usize>,
    /// No lexer rule may have one of these names, unless it gives that token.
    pub taken: HashSet<String>,
    /// The code that each `%hook` names.
    pub hooks: Vec<String>,
    pub ignores_case: bool,
    /// From `%define api.token.prefix`.
    prefix: String,
    /// The name of the file that the user named, if that is a yacc file.
    pub yacc_root: Option<String>,
}

fn is_yacc(tree: &SyntaxFile) -> bool {
    directives(tree).any(|it| it.kind == DirectiveKind::Prefer && it.at.start == it.at.end)
        && tree.definitions().all(|it| it.listing.is_none())
}

fn directives(tree: &SyntaxFile) -> impl Iterator<Item = &Directive> {
    tree.statements.iter().filter_map(|statement| match statement {
        Statement::Directive(directive) => Some(directive),
        Statement::Definition(_) | Statement::Unreadable(_) => None,
    })
}

impl Vocabulary {
    pub fn new(trees: &BTreeMap<FileId, SyntaxFile>, sources: &Sources) -> Self {
        let mut new = Self::default();
        let definitions = || trees.values().flat_map(SyntaxFile::definitions);
        let defined: HashMap<&str, bool> =
            definitions().map(|it| (it.name.as_str(), it.only_literal().is_some())).collect();
        for token in trees.values().flat_map(|tree| &tree.declared_tokens) {
            if !token.name.starts_with('\'') {
                let terminal = new.add(&token.name, token.at);
                (terminal.alias, terminal.number) = (token.alias.clone(), token.number);
            }
        }
        let mut literals = Vec::new();
        for tree in trees.values() {
            let is_yacc = is_yacc(tree);
            new.taken.extend(tree.definitions().filter(|_| is_yacc).map(|it| it.name.clone()));
            for item in tree.definitions().flat_map(|definition| definition.items()) {
                match &item.kind {
                    ItemKind::Name(Name { text, if_undefined, .. }) => {
                        new.taken.insert(text.clone());
                        if *if_undefined == IfUndefined::Token || !defined.contains_key(&**text) {
                            new.add(text, item.at).is_used = true;
                        }
                    }
                    ItemKind::Literal(text) if is_yacc || only_char(text).is_some() => {
                        literals.push((text, item.at, is_yacc));
                    }
                    _ => {}
                }
            }
            for directive in directives(tree) {
                new.add_directive(directive);
            }
            let source = &sources.files[tree.file];
            if is_yacc && let Some((_, rest)) = source.text.split_once("api.token.prefix") {
                let line = rest.lines().next().unwrap_or_default();
                new.prefix = line.trim_matches(|c: char| !c.is_alphanumeric() && c != '_').into();
            }
            if is_yacc && trees.keys().next() == Some(&tree.file) {
                new.yacc_root = source.path.file_name().map(|it| it.to_string_lossy().into());
            }
        }
        // Without a yacc file to name it, the first rule is the start rule.
        let first = definitions().next().filter(|_| !trees.values().any(is_yacc));
        new.taken.extend(first.map(|first| first.name.clone()));
        new.taken.extend(new.by_name.keys().cloned());
        for terminal in &mut new.terminals {
            terminal.is_defined = defined.get(&*terminal.name).copied();
        }
        let mut seen = HashSet::new();
        for (text, at, is_used) in literals.into_iter().filter(|it| seen.insert(it.0)) {
            let name = fresh(&literal_words(text).to_shouty_snake_case(), &mut new.taken);
            let terminal = new.add(&name, at);
            (terminal.literal, terminal.is_used) = (Some(text.clone()), is_used);
        }
        new
    }

    fn add(&mut self, name: &str, at: Location) -> &mut Terminal {
        let index = *self.by_name.entry(name.to_owned()).or_insert(self.terminals.len());
        if index == self.terminals.len() {
            let (name, (literal, alias, number, is_used, is_defined)) =
                (name.to_owned(), Default::default());
            self.terminals.push(Terminal { name, literal, alias, number, is_used, is_defined, at });
        }
        &mut self.terminals[index]
    }

    fn add_directive(&mut self, directive: &Directive) {
        match (directive.kind, &directive.arguments[..]) {
            (DirectiveKind::IgnoreCase, []) => self.ignores_case = true,
            (DirectiveKind::Hook, [_, Item { kind: ItemKind::Literal(code), .. }]) => {
                self.hooks.push(Code::bare(code));
            }
            (DirectiveKind::Start, starts) => {
                self.taken.extend(starts.iter().filter_map(Item::name).map(str::to_owned));
            }
            _ => {}
        }
    }

    /// The token that has this name in C.
    pub fn named(&self, name: &str) -> Option<usize> {
        let bare = name.strip_prefix(&self.prefix).and_then(|it| self.by_name.get(it));
        let found = bare.or_else(|| self.by_name.get(name)).copied();
        found.filter(|&it| self.terminals[it].literal.is_none())
    }

    /// The token that the parser takes this number for.
    pub fn numbered(&self, number: u32) -> Option<usize> {
        let is_character = |it: &Terminal| {
            it.literal.as_deref().and_then(only_char).map(u32::from) == Some(number)
        };
        self.terminals.iter().position(|it| it.number == Some(number) || is_character(it))
    }

    /// The tokens for the tree of the lex file to declare: those that the grammar only uses.
    pub fn undeclared(&self) -> Vec<DeclaredToken> {
        let declared = |it: &Terminal| {
            let alias = it.literal.as_ref().map(|text| format!("'{text}'")).or(it.alias.clone());
            DeclaredToken { name: it.name.clone(), alias, number: it.number, at: it.at }
        };
        self.terminals.iter().filter(|it| it.is_used).map(declared).collect()
    }

    /// In a yacc file, a literal is only the name of a token, whose text is up to the lexer. This
    /// gives each its name, and puts the end of the input for the tokens in `ends`.
    pub fn rename(&self, tree: &mut SyntaxFile, ends: &[usize]) {
        let all = self.terminals.iter().enumerate();
        let literals: HashMap<&str, usize> =
            all.filter_map(|(index, it)| Some((it.literal.as_deref()?, index))).collect();
        let rename = |item: &mut Item| {
            let found = match &item.kind {
                ItemKind::Literal(text) => literals.get(text.as_str()),
                _ => item.name().and_then(|name| self.by_name.get(name)),
            };
            match found {
                Some(found) if ends.contains(found) => item.kind = ItemKind::End,
                Some(&found) if item.name().is_none() => item.kind = self.item_kind(found),
                _ => {}
            }
        };
        let statements = if is_yacc(tree) { &mut tree.statements[..] } else { &mut [] };
        for statement in statements {
            match statement {
                Statement::Definition(definition) => {
                    for choice in &mut definition.choices {
                        choice
                            .items
                            .iter_mut()
                            .chain(choice.precedence.as_deref_mut())
                            .for_each(rename);
                    }
                }
                Statement::Directive(Directive {
                    kind: DirectiveKind::Precedence(_),
                    arguments,
                    ..
                }) => {
                    arguments.iter_mut().for_each(rename);
                }
                Statement::Directive(_) | Statement::Unreadable(_) => {}
            }
        }
    }

    pub fn item_kind(&self, token: usize) -> ItemKind {
        let name = Name::strict(&self.terminals[token].name);
        ItemKind::Name(Name { if_undefined: IfUndefined::Token, ..name })
    }

    /// Of these tokens, the one that is most likely an identifier.
    pub fn identifier(&self, tokens: &[usize]) -> Option<usize> {
        let has_word = |token: usize, word: &str| {
            self.terminals[token].name.to_shouty_snake_case().rsplit('_').next() == Some(word)
        };
        let usual = ["IDENTIFIER", "IDENT", "ID", "IDF", "NAME"].into_iter();
        let mut all =
            usual.map(|word| tokens.iter().copied().filter(move |&it| has_word(it, word)));
        all.find_map(|found| found.min_by_key(|&it| self.terminals[it].name.len()))
    }
}

/// `stem`, with a number if that is taken. The name is then taken too.
pub fn fresh(stem: &str, taken: &mut HashSet<String>) -> String {
    let mut names = [stem.to_owned()].into_iter().chain((2..).map(|it| format!("{stem}_{it}")));
    names.find(|name| taken.insert(name.clone())).unwrap_or_default()
}
