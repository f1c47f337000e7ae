//! `%rename`: the last step of shaping. It changes names, and nothing else.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::words::{Namer, camel, escape, literal_words, snake};
use super::{Field, FieldType, Form, Tree, TypeId};
use crate::diagnostic::Diagnostic;
use crate::grammar::print::listing;
use crate::grammar::{Grammar, Rename, Word};
use crate::near::near_miss;

/// How many names an error lists.
const LISTED: usize = 12;

/// Something that has a name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Target {
    Type(TypeId),
    Variant(TypeId, usize),
    Field(TypeId, usize, usize),
}

struct Renamer<'r> {
    grammar: &'r Grammar,
    tree: &'r Tree,
    types: Vec<Target>,
    chosen: BTreeMap<Target, &'r Rename>,
    /// The new names from included files that have given way. Other lines may still use them.
    overruled: Vec<(Target, &'r str)>,
}

impl Tree {
    pub(super) fn renamed(mut self, grammar: &Grammar) -> Result<Self, Vec<Diagnostic>> {
        let types = self.node_type_ids().map(Target::Type).collect();
        let (chosen, overruled) = Default::default();
        let mut renamer = Renamer { grammar, tree: &self, types, chosen, overruled };
        // A line may use the new name of its type or variant, or one that an included file gave.
        let mut lines = Vec::from_iter(&grammar.tree.renames);
        lines.sort_by_key(|it| {
            (it.field.is_some(), it.variant.is_some(), Reverse(it.includers.len()))
        });
        let mut errors = Vec::from_iter(lines.into_iter().filter_map(|it| renamer.add(it).err()));
        errors.extend(renamer.chosen.keys().filter_map(|&target| renamer.clash(target)));
        if !errors.is_empty() {
            errors.sort_by_key(|error| error.labels[0].0);
            return Err(errors);
        }
        let names = renamer.chosen.iter().map(|(&target, it)| (target, it.new.text.clone()));
        for (target, name) in Vec::from_iter(names) {
            self.set_name(target, name);
        }
        self.keep_type_names_apart();
        Ok(self)
    }

    fn set_name(&mut self, target: Target, name: String) {
        match target {
            Target::Type(of) => (self.types[of].name, self.types[of].is_renamed) = (name, true),
            Target::Variant(of, variant) => self.types[of].variants[variant].name = name,
            Target::Field(of, variant, field) => {
                if let Form::Fields(fields) = &mut self.types[of].variants[variant].form {
                    fields[field].name = name;
                }
            }
        }
    }

    /// A type that is not declared may have lost its name, which functions still use inside.
    fn keep_type_names_apart(&mut self) {
        let mut namer = Namer::reserving(self.types.iter().map(|it| it.name.as_str()));
        let renamed = self.types.iter().filter(|it| it.is_renamed);
        let new = Namer::reserving(renamed.map(|it| it.name.as_str()));
        for hidden in self.types.iter_mut().filter(|it| !it.is_renamed && new.is_taken(&it.name)) {
            hidden.name = namer.unique(&hidden.name);
        }
    }
}

impl<'r> Renamer<'r> {
    fn add(&mut self, line: &'r Rename) -> Result<(), Diagnostic> {
        let (target, old) = self.target(line)?;
        let Word { text: new, at } = &line.new;
        match self.chosen.get(&target) {
            Some(&first) if first.includers.contains(&at.file) => {
                self.overruled.push((target, &first.new.text));
            }
            Some(first) => {
                let error = Diagnostic::error(format!("`{}` is renamed twice", self.path(target)));
                let label = format!("it is `{}` since here", first.new.text);
                return Err(error.with_label(old.at, "").with_label(first.new.at, label));
            }
            None if self.old_name(target) == *new => {
                let message = format!("`{}` has this name already", self.path(target));
                return Err(Diagnostic::error(message).with_label(*at, "this changes nothing"));
            }
            None => {}
        }
        check_name(&line.new, target)?;
        self.chosen.insert(target, line);
        Ok(())
    }

    /// What `line` renames, and the word that names that.
    fn target(&self, line: &'r Rename) -> Result<(Target, &'r Word), Diagnostic> {
        let of = self.node_type(line)?;
        let (node_type, name) = (&self.tree.types[of], &line.of.text);
        let variant = match &line.variant {
            Some(word) if !node_type.is_enum() => {
                let error = Diagnostic::error(format!("`{name}` is a struct, and has no variants"));
                return Err(error.with_label(word.at, ""));
            }
            Some(word) => self.member(word, Target::Type(of), "variant")?,
            None if line.field.is_some() && !node_type.is_enum() => Target::Variant(of, 0),
            None => Target::Type(of),
        };
        let Some(field) = &line.field else {
            return Ok((variant, line.variant.as_ref().unwrap_or(&line.of)));
        };
        if field.text == "span" {
            let error = Diagnostic::error("`span` cannot be renamed");
            return Err(error.with_label(field.at, "every node has it under this name"));
        }
        if let Target::Type(_) = variant {
            let has_it = |&it: &Target| self.find(&field.text, &self.members(it)).is_some();
            let owner = self.members(variant).into_iter().find(has_it);
            let owner = owner.map_or("Variant".to_owned(), |it| self.old_name(it));
            let error =
                Diagnostic::error(format!("`{name}` is an enum, so its variants have the fields"));
            let help = match self.find(&field.text, &self.members(variant)) {
                Some(variant) => format!("did you mean `{}`?", self.path(variant)),
                None => format!("name one of them, as in `{name}::{owner}.{}`", field.text),
            };
            return Err(error.with_label(field.at, "").with_help(help));
        }
        Ok((self.member(field, variant, "field")?, field))
    }

    /// An old name comes first, then that of a rule, and then a new one.
    fn node_type(&self, Rename { of: word, rule, .. }: &Rename) -> Result<TypeId, Diagnostic> {
        let old = self.types.iter().copied().find(|&it| self.old_name(it) == word.text);
        // A level of a ladder does not stand for the whole.
        let of_rule = rule.and_then(|rule| {
            let of = match self.tree.results[rule] {
                FieldType::Node(owner) => owner.into(),
                FieldType::Helper(helper) => helper,
                _ => return None,
            };
            (self.tree.owner(of) == rule).then_some(Target::Type(of))
        });
        let found = old.or(of_rule.filter(|it| self.types.contains(it)));
        if let Some(Target::Type(of)) = found.or_else(|| self.find(&word.text, &self.types)) {
            return Ok(of);
        }
        let named =
            || self.grammar.rule_ids().find(|it| self.tree.types[it.index()].name == word.text);
        let shape = self.shape();
        let error = match rule.or_else(named).map(|rule| self.grammar.symbol(rule)) {
            Some(rule) => {
                let message = format!("`{rule}` has no type of its own in the {shape} tree");
                Diagnostic::error(message).with_label(word.at, "")
            }
            None => {
                let rules = self.grammar.rule_ids().map(|rule| self.grammar.symbol(rule));
                let mut names = Vec::from_iter(self.names(&self.types).chain(rules));
                // Where a type and its rule differ only in case, the one that is written alike.
                names.sort_by_key(|it| {
                    it.starts_with(char::is_uppercase) != word.text.starts_with(char::is_uppercase)
                });
                let message = format!("the {shape} tree has no type `{}`", word.text);
                let variant = |&of: &Target| self.find(&word.text, &self.members(of));
                match self.types.iter().find_map(variant) {
                    Some(variant) => missing(word, message, &[])
                        .with_help(format!("did you mean `{}`?", self.path(variant))),
                    None => missing(word, message, &names),
                }
            }
        };
        Err(error.with_note("`rdgen types` shows the types, and what each rule gives"))
    }

    fn member(&self, word: &Word, owner: Target, noun: &str) -> Result<Target, Diagnostic> {
        let members = self.members(owner);
        self.find(&word.text, &members).ok_or_else(|| {
            let message = format!("`{}` has no {noun} `{}`", self.path(owner), word.text);
            let error = missing(word, message, &Vec::from_iter(self.names(&members)));
            let mut names =
                Vec::from_iter(members.iter().map(|&it| format!("`{}`", self.old_name(it))));
            if names.len() > LISTED {
                names.splice(LISTED - 1.., [format!("{} more", names.len() + 1 - LISTED)]);
            }
            error.with_note(match names.is_empty() {
                true => format!("it has no {noun} to rename"),
                false => format!("in the {} tree, it has {}", self.shape(), listing(&names, "and")),
            })
        })
    }

    fn shape(&self) -> &'static str {
        if self.tree.is_compact { "compact" } else { "plain" }
    }

    fn find(&self, name: &str, among: &[Target]) -> Option<Target> {
        let old = among.iter().find(|&&it| self.old_name(it) == name);
        let new = || among.iter().find(|&&it| self.new_name(it) == name);
        let overruled = || among.iter().find(|&&it| self.overruled.contains(&(it, name)));
        old.or_else(new).or_else(overruled).copied()
    }

    /// The error if something beside `target` ends up with its new name.
    fn clash(&self, target: Target) -> Option<Diagnostic> {
        let siblings = match target {
            Target::Type(_) => self.types.clone(),
            Target::Variant(of, _) => self.members(Target::Type(of)),
            Target::Field(of, variant, _) => self.members(Target::Variant(of, variant)),
        };
        let new = &self.chosen[&target].new;
        // Of two lines that clash, the later has the error.
        let comes_first =
            |other: Target| self.chosen.get(&other).is_none_or(|it| it.new.at < new.at);
        let other =
            siblings.into_iter().find(|&it| comes_first(it) && self.new_name(it) == new.text)?;
        let message =
            format!("`{}` and `{}` would have the same name", self.path(target), self.path(other));
        let error = Diagnostic::error(message).with_label(new.at, "");
        Some(match self.chosen.get(&other) {
            Some(line) => error.with_label(line.new.at, "the other gets it here"),
            None => error
                .with_help(format!("rename `{}` too, or choose another name", self.path(other))),
        })
    }

    /// The variants of a type, or the fields of a variant.
    fn members(&self, owner: Target) -> Vec<Target> {
        match owner {
            Target::Type(of) => {
                (0..self.tree.types[of].variants.len()).map(|it| Target::Variant(of, it)).collect()
            }
            Target::Variant(of, variant) => (0..self.fields(of, variant).len())
                .map(|it| Target::Field(of, variant, it))
                .collect(),
            Target::Field(..) => Vec::new(),
        }
    }

    fn fields(&self, of: TypeId, variant: usize) -> &[Field] {
        self.tree.types[of].variants[variant].form.fields()
    }

    fn names(&self, all: &[Target]) -> impl Iterator<Item = String> {
        all.iter().flat_map(|&it| [self.old_name(it), self.new_name(it)])
    }

    /// As Rust has it, without `r#`.
    fn old_name(&self, target: Target) -> String {
        match target {
            Target::Type(of) => self.tree.types[of].name.clone(),
            Target::Variant(of, variant) => self.tree.types[of].variants[variant].name.clone(),
            Target::Field(of, variant, field) => {
                escape(&self.fields(of, variant)[field].name).replace("r#", "")
            }
        }
    }

    fn new_name(&self, target: Target) -> String {
        self.chosen.get(&target).map_or_else(|| self.old_name(target), |it| it.new.text.clone())
    }

    /// `Type::Variant.field`, in old names.
    fn path(&self, target: Target) -> String {
        let name = self.old_name(target);
        match target {
            Target::Type(_) => name,
            Target::Variant(of, _) if !self.tree.types[of].is_enum() => self.path(Target::Type(of)),
            Target::Variant(of, _) => format!("{}::{name}", self.path(Target::Type(of))),
            Target::Field(of, variant, _) => {
                format!("{}.{name}", self.path(Target::Variant(of, variant)))
            }
        }
    }
}

fn missing(word: &Word, message: String, names: &[String]) -> Diagnostic {
    let near = near_miss(&word.text, names.iter().map(String::as_str));
    let error = Diagnostic::error(message).with_label(word.at, "");
    near.into_iter().fold(error, |error, near| error.with_help(format!("did you mean `{near}`?")))
}

/// Refuses what rustc would refuse or warn of.
fn check_name(Word { text: name, at }: &Word, target: Target) -> Result<(), Diagnostic> {
    let is_field = matches!(target, Target::Field(..));
    let has_case = |c: char| c.is_lowercase() || c.is_uppercase();
    // `literal_words` spells out each sign that rustc warns of in a name.
    let is_letter =
        |c: char| c.is_ascii_alphanumeric() || literal_words(&c.to_string()) == c.to_string();
    let inner = name.trim_matches('_');
    let letters = Vec::from_iter(inner.chars());
    let parts_words = |pair: &[char]| pair.contains(&'_') && pair.iter().copied().any(has_case);
    let (problem, better) = if inner.is_empty()
        || name.starts_with(char::is_numeric)
        || !name.chars().all(|c| c == '_' || is_letter(c))
        || Namer::default().unique(name) != *name
    {
        ("is no name that Rust takes", true)
    } else if name == "Self" || (is_field && escape(name) != *name) {
        ("is a keyword of Rust", false)
    } else if is_field && name == "span" {
        ("is the field that holds a node's place", false)
    } else if is_field && (inner.contains("__") || inner.contains(char::is_uppercase)) {
        ("is not in snake_case, as a field must be", true)
    } else if !is_field
        && (inner.starts_with(char::is_lowercase)
            || inner.contains("__")
            || letters.windows(2).any(parts_words)
            // Clippy warns of a name in capitals.
            || (name.len() > 2 && name.bytes().all(|byte| byte.is_ascii_uppercase())))
    {
        ("is not in UpperCamelCase, as a type or a variant must be", true)
    } else {
        return Ok(());
    };
    let error = Diagnostic::error(format!("`{name}` {problem}")).with_label(*at, "");
    let other = if is_field { snake(name) } else { camel(name) };
    let is_usable = better && !inner.is_empty() && escape(&other) == other && other != "span";
    Err(if is_usable { error.with_help(format!("did you mean `{other}`?")) } else { error })
}
