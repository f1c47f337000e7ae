//! The files of a grammar as one list of definitions, and what each name stands for.

mod core_rules;

use std::collections::{BTreeMap, HashMap, HashSet};

use super::abnf::CoreRule;
use super::limits;
use super::load::Project;
use super::syntax::{
    DeclaredToken, Definition, Directive, DirectiveKind, IfUndefined, Item, ItemKind, LISTED,
    Listing, NameForm, SemanticItem, Standing, Stated, Statement, key,
};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Location};

pub const END_WORDS: [&str; 3] = ["EOF", "eof", "ENDMARKER"];

#[derive(Default)]
pub struct SymbolTable {
    /// In the order of the text. A rule that replaces another takes its place.
    pub definitions: Vec<Definition>,
    pub directives: Vec<Directive>,
    /// What embedded code stands for, by its place. Code that is not here is dropped.
    pub hooked: HashMap<Location, SemanticItem>,
    /// By name. A rule may or may not define them.
    pub declared_tokens: BTreeMap<String, DeclaredToken>,
    /// The name of the file that the user named, without its folder.
    pub root_name: String,
    indices: HashMap<String, usize>,
    /// The same for case-insensitive names, in lower case.
    folded_indices: HashMap<String, usize>,
    /// The definition that an ABNF file means by the name of a core rule.
    core_names: HashMap<(FileId, &'static str), String>,
    /// For each file, those that include it, directly or not.
    includers: HashMap<FileId, Vec<FileId>>,
    imported: HashSet<FileId>,
    listings: usize,
}

impl SymbolTable {
    /// Works on a project with errors too.
    pub fn new(project: &Project, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let declared = project.trees.values().flat_map(|tree| &tree.declared_tokens);
        let declared_tokens = declared.map(|it| (it.name.clone(), it.clone())).collect();
        let root_name = project.root_name.clone();
        let mut table = Self { declared_tokens, root_name, ..Self::default() };
        let mut extensions = Vec::new();
        table.add_file(project, project.root, &[], &mut extensions, diagnostics);
        core_rules::supply(&mut table, project.trees.values(), &extensions, diagnostics);
        extensions.into_iter().for_each(|extension| table.extend(extension));
        for definition in &mut table.definitions {
            diagnostics.append(&mut definition.diagnostics);
        }
        if let Some(extra) = table.definitions.get(limits::RULES) {
            let message = format!("a grammar may have at most {} rules", limits::RULES);
            diagnostics.push(Diagnostic::error(message).with_label(extra.at, "one too many"));
        }
        table
    }

    /// The same files with other contents.
    pub fn rewritten(&self, definitions: Vec<Definition>, directives: Vec<Directive>) -> Self {
        let (includers, imported) = (self.includers.clone(), self.imported.clone());
        let (core_names, hooked) = (self.core_names.clone(), self.hooked.clone());
        let mut table =
            Self { directives, hooked, core_names, includers, imported, ..Self::default() };
        table.declared_tokens.clone_from(&self.declared_tokens);
        table.root_name.clone_from(&self.root_name);
        definitions.into_iter().for_each(|definition| table.add(definition));
        table
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        let folded = || self.folded_indices.get(&name.to_ascii_lowercase());
        self.indices.get(&key(name)).or_else(folded).copied()
    }

    fn find_from(&self, file: FileId, name: &str) -> Option<usize> {
        let core = CoreRule::named(name).and_then(|core| self.core_names.get(&(file, core.name)));
        self.find(core.map_or(name, String::as_str))
    }

    /// The definition that has the same name as `new`.
    fn same_name(&self, new: &Definition) -> Option<usize> {
        match new.any_case {
            true => self.find_from(new.at.file, &new.name),
            false => self.indices.get(&key(&new.name)).copied(),
        }
    }

    /// The definition that a name in the text stands for.
    pub fn meaning(&self, item: &Item) -> Option<usize> {
        let name = item.as_name()?;
        let is_word = name.form == NameForm::BareAmongAngled;
        self.find_from(item.at.file, &name.text)
            .filter(|&found| !(is_word && self.definitions[found].angled))
    }

    /// The text of a literal, quoted or bare.
    pub fn spelling<'i>(&self, item: &'i Item) -> Option<&'i str> {
        match &item.kind {
            ItemKind::Literal(text) => Some(text),
            ItemKind::Name(name) if name.if_undefined == IfUndefined::Literal => {
                self.meaning(item).is_none().then_some(&name.text)
            }
            _ => None,
        }
    }

    /// Whether `item` is an `EOF` that nothing defines, and that is no unquoted terminal.
    pub fn is_end(&self, item: &Item) -> bool {
        item.name().is_some_and(|name| END_WORDS.contains(&name))
            && self.meaning(item).is_none()
            && self.spelling(item).is_none()
    }

    pub fn directives(&self, kind: DirectiveKind) -> impl Iterator<Item = &Directive> {
        self.directives.iter().filter(move |directive| directive.kind == kind)
    }

    /// The argument of a directive such as `%prefer`. An including file overrules what it includes,
    /// and what a file says overrules what its notation implies.
    pub fn setting(&self, kind: DirectiveKind) -> Option<&str> {
        self.settings(kind).next()
    }

    /// All the arguments of the directive that [`setting`](Self::setting) goes by.
    pub fn settings(&self, kind: DirectiveKind) -> impl Iterator<Item = &str> {
        let rank = |one: &&Directive| (one.at.start == one.at.end, one.at.file);
        let arguments =
            self.directives(kind).min_by_key(rank).into_iter().flat_map(|it| &it.arguments);
        arguments.filter_map(Item::name)
    }

    pub fn is_included(&self, file: FileId) -> bool {
        !self.includers[&file].is_empty()
    }

    pub fn includers(&self, file: FileId) -> &[FileId] {
        &self.includers[&file]
    }

    pub fn is_imported(&self, file: FileId) -> bool {
        self.imported.contains(&file)
    }

    /// Whether the lexer is written as a list of rules.
    pub fn lists_tokens(&self) -> bool {
        let mut arguments = self.directives(DirectiveKind::Lexer).flat_map(|one| &one.arguments);
        arguments.any(|word| word.name() == Some(LISTED))
    }

    /// The definitions of that list, in its order.
    pub fn listed(&self) -> impl Iterator<Item = (usize, &Listing)> {
        let all = self.definitions.iter().enumerate();
        let mut listed =
            Vec::from_iter(all.filter_map(|(at, it)| Some((at, it.listing.as_ref()?))));
        listed.sort_by_key(|(_, listing)| listing.rank);
        listed.into_iter()
    }

    fn add_file<'p>(
        &mut self,
        project: &'p Project,
        file: FileId,
        includers: &[FileId],
        extensions: &mut Vec<&'p Definition>,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        if let Some(known) = self.includers.get_mut(&file) {
            return known.extend(includers);
        }
        self.includers.insert(file, includers.to_vec());
        let open = [includers, &[file]].concat();
        let is_import = |one: &&Statement| matches!(one, Statement::Directive(directive) if directive.kind == DirectiveKind::Import);
        let statements = project.trees.get(&file).into_iter().flat_map(|tree| &tree.statements);
        let (imports, others): (Vec<_>, Vec<_>) = statements.partition(is_import);
        for statement in others.into_iter().chain(imports) {
            match statement {
                Statement::Definition(new) if new.standing == Standing::Extension => {
                    extensions.push(new);
                }
                Statement::Definition(new) if new.standing == Standing::Core => {}
                Statement::Definition(new) => self.define(new.clone(), diagnostics),
                Statement::Directive(directive) => match directive.included() {
                    Some((_, at)) => {
                        if let Some(&included) = project.includes.get(&at) {
                            self.imported.extend(is_import(&statement).then_some(included));
                            self.add_file(project, included, &open, extensions, diagnostics);
                        }
                    }
                    None => self.directives.push(directive.clone()),
                },
                Statement::Unreadable(_) => {}
            }
        }
    }

    fn add(&mut self, new: Definition) {
        self.indices.insert(key(&new.name), self.definitions.len());
        if new.any_case {
            self.folded_indices.insert(new.name.to_ascii_lowercase(), self.definitions.len());
        }
        self.definitions.push(new);
    }

    fn includes(&self, outer: FileId, inner: FileId) -> bool {
        self.includers[&inner].contains(&outer)
    }

    /// An including file that replaces a rule replaces what the included one adds to it too.
    fn extend(&mut self, extension: &Definition) {
        let is_its_core = |rule: &&mut Definition| {
            let name = rule.name.trim_start_matches(core_rules::PREFIX);
            rule.standing == Standing::Core && name.eq_ignore_ascii_case(&extension.name)
        };
        match self.same_name(extension) {
            Some(index) if self.definitions[index].standing == Standing::Core => {
                let copies = self.definitions.iter_mut().filter(is_its_core);
                copies.for_each(|core| append(core, extension.clone()));
            }
            Some(index) if self.includes(self.definitions[index].at.file, extension.at.file) => {}
            Some(index) => append(&mut self.definitions[index], extension.clone()),
            None => self.add(extension.clone()),
        }
    }

    /// A rule that replaces a lexer rule takes its rank, unless both are lexer rules and the
    /// replaced one was imported.
    fn inherit_listing(&mut self, index: usize, replaced: Definition) {
        let (own, Some(theirs)) = (&mut self.definitions[index], replaced.listing) else { return };
        if own.listing.is_none() {
            own.level = replaced.level;
        } else if self.imported.contains(&replaced.at.file) {
            return;
        }
        own.listing = Some(theirs.overridden_by(own.listing.take()));
    }

    fn define(&mut self, mut new: Definition, diagnostics: &mut Vec<Diagnostic>) {
        if let Some(listing) = &mut new.listing {
            self.listings += 1;
            listing.rank = self.listings;
        }
        let Some(index) = self.same_name(&new) else { return self.add(new) };
        if new.any_case {
            self.definitions[index].any_case = true;
            self.folded_indices.insert(new.name.to_ascii_lowercase(), index);
        }
        let old = &self.definitions[index];
        let overrides = self.includes(new.at.file, old.at.file);
        if new.standing == Standing::Default && !overrides {
            return self.inherit_listing(index, new);
        }
        if old.standing == Standing::Default || overrides {
            let is_set = !matches!(old.level, Stated::Nothing | Stated::TokenIfCapitals);
            let level = if is_set { old.level } else { new.level };
            new.listing =
                old.listing.clone().map(|theirs| theirs.overridden_by(new.listing.take()));
            self.indices.insert(key(&new.name), index);
            self.definitions[index] =
                Definition { angled: old.angled, any_case: old.any_case, level, ..new };
        } else if old.at.file == new.at.file {
            let names =
                |one: &Definition| Vec::from_iter(one.parameters.iter().map(|it| key(&it.0)));
            if names(old) != names(&new) {
                return diagnostics.push(
                    Diagnostic::error(format!(
                        "the heads of `{}` differ in their parameters",
                        new.name
                    ))
                    .with_label(new.at, "defined here")
                    .with_label(old.at, "and here"),
                );
            }
            append(&mut self.definitions[index], new);
        } else if !self.includes(old.at.file, new.at.file) {
            diagnostics.push(
                Diagnostic::error(format!("two included files define `{}`", new.name))
                    .with_label(new.at, "defined here")
                    .with_label(old.at, "and here")
                    .with_help("define it above the `%include` lines, to replace both"),
            );
        }
    }
}

fn append(old: &mut Definition, mut new: Definition) {
    old.choices.append(&mut new.choices);
    old.diagnostics.append(&mut new.diagnostics);
    old.doc.append(&mut new.doc);
}
