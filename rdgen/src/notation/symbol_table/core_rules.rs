//! Gives each ABNF file the core rules that it uses.
//!
//! Every RFC has the core rules to itself, so one file's `char` is not another's `CHAR`. A core rule
//! that differs between two files is defined twice.

use std::collections::HashMap;

use super::SymbolTable;
use crate::diagnostic::Diagnostic;
use crate::notation::abnf::{CORE_RULES, CoreRule};
use crate::notation::guess;
use crate::notation::syntax::{Choice, Definition, Item, ItemKind, Standing, Stated, SyntaxFile};
use crate::source::{FileId, Location};

/// Tells a core rule from a namesake.
pub const PREFIX: &str = "CORE-";

/// The first place at which a file names a core rule.
#[derive(Clone, Copy)]
struct Mention<'p> {
    spelling: &'p str,
    at: Location,
    /// The file's own rule of that name.
    own: Option<&'p Definition>,
}

struct Supplier<'t, 'p> {
    table: &'t mut SymbolTable,
    extensions: &'t [&'p Definition],
    diagnostics: &'t mut Vec<Diagnostic>,
    mentions: HashMap<(FileId, &'static str), Mention<'p>>,
    /// How many definitions the files have themselves.
    written: usize,
    /// Each definition that was added, by its core rule and what changes the parts of that.
    added: HashMap<(&'static str, Vec<Location>), usize>,
}

pub fn supply<'p>(
    table: &mut SymbolTable,
    trees: impl Iterator<Item = &'p SyntaxFile>,
    extensions: &[&'p Definition],
    diagnostics: &mut Vec<Diagnostic>,
) {
    let (mut mentions, mut files) = (HashMap::new(), Vec::new());
    for rule in trees.flat_map(SyntaxFile::definitions).filter(|rule| rule.any_case) {
        files.push(rule.at.file);
        let uses = rule.items().filter_map(|item| Some((item.name()?, item.at)));
        for (spelling, at) in [(rule.name.as_str(), rule.at)].into_iter().chain(uses) {
            let Some(core) = CoreRule::named(spelling) else { continue };
            let mention = Mention { spelling, at, own: None };
            let first = mentions.entry((at.file, core.name)).or_insert(mention);
            if at == rule.at && rule.standing != Standing::Extension {
                *first = Mention { own: Some(rule), ..mention };
            }
        }
    }
    files.dedup();
    let (written, added) = (table.definitions.len(), HashMap::new());
    let mut supplier = Supplier { table, extensions, diagnostics, mentions, written, added };
    // What an included file uses belongs to that file, and is left out with its rules.
    for &file in files.iter().rev() {
        for core in CORE_RULES {
            if let Some(&mention) = supplier.mentions.get(&(file, core.name)) {
                supplier.provide(core, mention);
            }
        }
    }
}

impl Supplier<'_, '_> {
    /// A rule that a file defines with the name of `core`.
    fn namesake(&self, core: &CoreRule, spelling: &str) -> Option<usize> {
        let found = [spelling, core.name].map(|name| self.table.find(name));
        found.into_iter().flatten().find(|&found| found < self.written)
    }

    /// The rule that takes the place of `core` in `file`.
    fn replacement(&self, core: &CoreRule, file: FileId) -> Option<usize> {
        let mention = self.mentions.get(&(file, core.name));
        let spelling = mention.map_or(core.name, |it| it.spelling);
        let is_own = mention.and_then(|it| it.own).is_some_and(|it| it.standing != Standing::Core);
        self.namesake(core, spelling).filter(|&found| {
            let (rule, table) = (&self.table.definitions[found], &self.table);
            let is_kin = table.includes(rule.at.file, file) || table.includes(file, rule.at.file);
            let is_meant = if rule.name == core.name { is_kin } else { rule.name == spelling };
            is_own || is_meant || rule.at.file == file || core.is_restated_by(rule)
        })
    }

    /// The rules that make the parts of `core` differ from the RFC's, as `file` sees them.
    fn changes(&self, core: &CoreRule, file: FileId) -> Vec<Location> {
        let mut changes = Vec::new();
        for part in core.parts() {
            let added = self.extensions.iter().filter(|it| it.name.eq_ignore_ascii_case(part.name));
            changes.extend(added.map(|rule| rule.at));
            match self.replacement(part, file).map(|found| &self.table.definitions[found]) {
                Some(rule) if !part.is_restated_by(rule) => changes.push(rule.at),
                _ => changes.extend(self.changes(part, file)),
            }
        }
        changes
    }

    fn provide(&mut self, core: &'static CoreRule, mention: Mention) {
        let Mention { spelling, at, own } = mention;
        let nowhere = Location { end: at.start, ..at };
        let found = self.replacement(core, at.file).unwrap_or_else(|| {
            self.diagnostics.extend(own.iter().flat_map(|prose| prose.diagnostics.clone()));
            if let Some(other) = self.namesake(core, spelling) {
                let note = guess::CORE_RULE_APART.about(core.name, at);
                self.diagnostics
                    .push(note.with_label(self.table.definitions[other].at, "not this"));
            }
            let changes = self.changes(core, at.file);
            let is_changed = !changes.is_empty();
            if let Some(&change) = changes.first() {
                self.diagnostics.push(guess::CORE_RULE_CHANGED.about(core.name, change));
                for part in core.parts() {
                    let written = self.mentions.get(&(at.file, part.name)).copied();
                    let implied = Mention { spelling: part.name, at, own: None };
                    self.provide(part, written.unwrap_or(implied));
                }
            }
            *self.added.entry((core.name, changes)).or_insert_with(|| {
                let regex = Item::new(ItemKind::Regex(core.regex.to_owned()), nowhere);
                let (body, level) = match is_changed {
                    true => (core.body(nowhere), Stated::TokenIfCapitals),
                    false => (vec![Choice::of(regex)], Stated::Nothing),
                };
                let mut name = core.name.to_owned();
                while self.table.find(&name).is_some() {
                    name.insert_str(0, PREFIX);
                }
                let plain = Definition::new(name, at, own.map_or(nowhere, |it| it.whole), body);
                let standing = Standing::Core;
                self.table.add(Definition { any_case: true, standing, level, ..plain });
                self.table.definitions.len() - 1
            })
        });
        let name = self.table.definitions[found].name.clone();
        self.table.core_names.insert((at.file, core.name), name);
    }
}
