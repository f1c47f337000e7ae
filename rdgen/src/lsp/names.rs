//! Every place where a grammar names something, and what it names there.

use std::collections::HashSet;

use crate::notation::syntax::{
    Definition, Directive, DirectiveKind, Item, ItemKind, Stated, Statement, key,
};
use crate::notation::{Reading, mentions};
use crate::source::{FileId, Location, Sources};
use crate::tree::words::camel;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// A rule, a token or a level, defined or not, by the key of its name.
    Global(String),
    /// By its place in the head of its rule.
    Parameter(Location),
}

#[derive(Debug, Clone)]
pub struct Occurrence {
    /// Without angle brackets.
    pub at: Location,
    /// With them.
    pub whole: Location,
    pub symbol: Symbol,
    pub defines: bool,
    /// It is written as the rule's type is, in a `%rename`.
    pub is_type: bool,
}

/// In the order of the text.
pub struct Names(pub Vec<Occurrence>);

impl Names {
    pub fn new(reading: &Reading, sources: &Sources) -> Self {
        let mut finder = Finder { reading, sources, found: Vec::new() };
        for statement in reading.project.trees.values().flat_map(|tree| &tree.statements) {
            match statement {
                Statement::Definition(definition) => finder.definition(definition),
                Statement::Directive(directive) => finder.directive(directive),
                Statement::Unreadable(_) => {}
            }
        }
        let known: HashSet<Symbol> = finder.found.iter().map(|one| one.symbol.clone()).collect();
        for tree in reading.project.trees.values() {
            let text = &sources.files[tree.file].text;
            for at in mentions(tree, text) {
                // Any other name is an argument or a variable.
                let symbol = Symbol::Global(text[at.start..at.end].to_owned());
                if known.contains(&symbol) {
                    finder.add(at, symbol, false);
                }
            }
        }
        let mut found = finder.found;
        found.sort_by_key(|one| (one.at, !one.defines));
        found.dedup_by_key(|one| one.at);
        Self(found)
    }

    /// The name under a cursor, or else the one that ends at it.
    pub fn at(&self, file: FileId, offset: usize) -> Option<&Occurrence> {
        let begun =
            self.0.partition_point(|one| (one.whole.file, one.whole.start) <= (file, offset));
        self.0[..begun].last().filter(|one| one.whole.file == file && offset <= one.whole.end)
    }

    pub fn of<'n>(&'n self, symbol: &'n Symbol) -> impl Iterator<Item = &'n Occurrence> {
        self.0.iter().filter(move |one| one.symbol == *symbol)
    }
}

/// Judged by its text alone, so that the answer is the same while the grammar has errors.
pub fn looks_like_a_token(definition: &Definition) -> bool {
    let is_pattern = |item: &Item| {
        matches!(item.kind, ItemKind::Regex(_) | ItemKind::Until { .. } | ItemKind::Prose)
    };
    match definition.level {
        Stated::TokenIfCapitals if !definition.name.contains(char::is_lowercase) => true,
        Stated::Nothing | Stated::TokenIfCapitals => definition.items().any(is_pattern),
        level => level == Stated::Token,
    }
}

struct Finder<'r> {
    reading: &'r Reading,
    sources: &'r Sources,
    found: Vec<Occurrence>,
}

impl Finder<'_> {
    fn add(&mut self, whole: Location, symbol: Symbol, defines: bool) {
        // What a notation supplies has no text of its own.
        let text = self.sources.files[whole.file].text.get(whole.start..whole.end);
        let Some(text) = text.filter(|text| !text.is_empty()) else { return };
        let inside =
            text.strip_prefix(['<', '⟨', '〈']).and_then(|it| it.strip_suffix(['>', '⟩', '〉']));
        let name = inside.map_or(text, str::trim);
        let start = whole.start + text.find(name).unwrap_or(0);
        let at = Location { start, end: start + name.len(), ..whole };
        self.found.push(Occurrence { at, whole, symbol, defines, is_type: false });
    }

    fn global(&self, name: &str) -> Symbol {
        let table = &self.reading.table;
        Symbol::Global(key(table.find(name).map_or(name, |found| &table.definitions[found].name)))
    }

    fn definition(&mut self, definition: &Definition) {
        if !definition.is_written() {
            return;
        }
        self.add(definition.at, self.global(&definition.name), true);
        for &(_, at) in &definition.parameters {
            self.add(at, Symbol::Parameter(at), true);
        }
        let levels = definition.all_choices().filter_map(|choice| choice.precedence.as_deref());
        for item in definition.items().chain(levels) {
            let is_named = |(name, _): &&(String, _)| item.name().map(key) == Some(key(name));
            match definition.parameters.iter().find(is_named) {
                Some(&(_, at)) => self.add(item.at, Symbol::Parameter(at), false),
                None => self.item(item, false),
            }
        }
    }

    /// The first name of a `%rename` may be that of a rule, or of its type.
    fn renamed(&mut self, item: &Item) {
        let table = &self.reading.table;
        let is_rule = |definition: &&Definition| !looks_like_a_token(definition);
        let named = table.meaning(item).map(|at| &table.definitions[at]).filter(is_rule);
        let has_type = |rule: &&Definition| item.name() == Some(&camel(&rule.name));
        let typed = || table.definitions.iter().filter(is_rule).find(has_type);
        if let Some(rule) = named.or_else(typed) {
            self.add(item.at, self.global(&rule.name), false);
            self.found.last_mut().into_iter().for_each(|it| it.is_type = named.is_none());
        }
    }

    fn directive(&mut self, directive: &Directive) {
        if directive.kind == DirectiveKind::Rename {
            return self.renamed(&directive.arguments[0]);
        }
        let arguments = directive.arguments.iter().enumerate();
        let names = arguments.filter(|&(place, _)| match directive.kind {
            DirectiveKind::Notation
            | DirectiveKind::Prefer
            | DirectiveKind::Lexer
            | DirectiveKind::Hook
            | DirectiveKind::Tree => false,
            DirectiveKind::Mode => place != 0,
            DirectiveKind::LineEnd | DirectiveKind::Omit => place != 1,
            _ => !directive.says_none(),
        });
        let declares = matches!(
            directive.kind,
            DirectiveKind::Indent | DirectiveKind::External | DirectiveKind::Precedence(_)
        );
        names.flat_map(|(_, item)| item.descendants()).for_each(|item| self.item(item, declares));
    }

    /// A directive that `declares` names is the definition of those that have no other.
    fn item(&mut self, item: &Item, declares: bool) {
        let (table, Some(name)) = (&self.reading.table, item.name()) else { return };
        let meaning = table.meaning(item).map(|found| table.definitions[found].name.as_str());
        let (is_defined, name) = (meaning.is_some(), meaning.unwrap_or(name));
        let is_word = table.spelling(item).is_some() || (!is_defined && table.find(name).is_some());
        // A notation may imply a name that the text does not have.
        if !is_word && item.at.start < item.at.end {
            self.add(item.at, self.global(name), declares && !is_defined);
        }
    }
}
