//! Every place where a grammar names something, and what it names there.

use std::collections::HashSet;

use crate::notation::syntax::{
    Choice, Definition, Directive, DirectiveKind, Item, ItemKind, SemanticItem, Stated, Statement,
    is_word_char, key,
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
    Hook(String),
    /// One that a `%same` names, by the place of its token.
    Label(Location),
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
        let mut finder = Finder { reading, sources, found: Vec::new(), hooks: HashSet::new() };
        for definition in reading.project.trees.values().flat_map(|tree| tree.definitions()) {
            finder.semantics(&definition.choices, &mut Vec::new());
        }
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
    hooks: HashSet<String>,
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

    /// Adds hooks and labels. `labels` has the labelled items that a `%same` can name here.
    fn semantics<'i>(&mut self, choices: &'i [Choice], labels: &mut Vec<&'i Item>) {
        for choice in choices {
            let outer = labels.len();
            choice.items.iter().for_each(|item| self.semantic(item, labels));
            labels.truncate(outer);
        }
    }

    fn semantic<'i>(&mut self, item: &'i Item, labels: &mut Vec<&'i Item>) {
        match &item.kind {
            ItemKind::Group(_, choices) => self.semantics(choices, labels),
            ItemKind::Ahead { item, .. } => self.semantic(item, &mut Vec::new()),
            ItemKind::Semantic(semantic) => match &**semantic {
                SemanticItem::If { call, .. } | SemanticItem::Do(call) => {
                    // The grammar has no other place that could be called its definition.
                    let is_first = self.hooks.insert(call.name.clone());
                    let found = self.word_in(item.at, &call.name);
                    found
                        .into_iter()
                        .for_each(|at| self.add(at, Symbol::Hook(call.name.clone()), is_first));
                }
                SemanticItem::Same { label, .. } => {
                    let token = labels.iter().rfind(|it| it.label.as_ref() == Some(label));
                    let Some((token, used)) = token.zip(self.word_in(item.at, label)) else {
                        return;
                    };
                    let before =
                        self.sources.files[token.at.file].text[..token.at.start].trim_end();
                    let Some(before) = before.strip_suffix(&format!("{label}:")) else { return };
                    let own = Location {
                        start: before.len(),
                        end: before.len() + label.len(),
                        ..token.at
                    };
                    self.add(own, Symbol::Label(token.at), true);
                    self.add(used, Symbol::Label(token.at), false);
                }
            },
            _ => item.children().into_iter().for_each(|child| self.semantic(child, labels)),
        }
        labels.extend(item.label.is_some().then_some(item));
    }

    /// The first place in `at` where `name` is a word of its own.
    fn word_in(&self, at: Location, name: &str) -> Option<Location> {
        let text = self.sources.files[at.file].text.get(at.start..at.end)?;
        let is_alone = |&(start, _): &(usize, &str)| {
            !text[..start].ends_with(|it| is_word_char(it) || it == '%')
                && !text[start + name.len()..].starts_with(is_word_char)
        };
        let start = at.start + text.match_indices(name).find(is_alone)?.0;
        Some(Location { start, end: start + name.len(), ..at })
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
        if let (DirectiveKind::Describe, [subject, ..]) = (directive.kind, &directive.arguments[..])
            && let Some(name) = subject.name().filter(|&it| self.hooks.contains(it))
            && self.reading.table.meaning(subject).is_none()
        {
            return self.add(subject.at, Symbol::Hook(name.to_owned()), false);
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
