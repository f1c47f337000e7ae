//! `%tree`, `%inline` and `%rename`, as far as they can be judged without the tree.

use super::Builder;
use super::settings::named;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Rename, Rule};
use crate::graph::reachable;
use crate::notation::input::TreeShape;
use crate::notation::syntax::{DirectiveKind, Item};
use crate::source::Location;

impl Builder<'_> {
    pub(super) fn shape_tree(&mut self, asked: Option<TreeShape>) {
        let table = self.table;
        let shape = asked.or_else(|| table.setting(DirectiveKind::Tree)?.parse().ok());
        self.grammar.tree.is_compact = shape == Some(TreeShape::Compact);
        self.check_one_shape_per_file();
        let calls = Vec::from_iter(self.grammar.rules.iter().map(Rule::calls));
        let is_used = reachable(&calls, &self.grammar.starts);
        for item in table.directives(DirectiveKind::Inline).flat_map(|it| &it.arguments) {
            self.inline(item, &is_used);
        }
        for directive in table.directives(DirectiveKind::Rename) {
            let Some(rename) = directive.rename.as_deref() else { continue };
            let rule = table.meaning(&directive.arguments[0]).and_then(|at| self.rules[at]);
            let includers = table.includers(directive.at.file).to_vec();
            if includers.is_empty() || !self.is_left_out(&rename.of.text) {
                self.grammar.tree.renames.push(Rename { rule, includers, ..rename.clone() });
            }
        }
    }

    fn check_one_shape_per_file(&mut self) {
        let all = self.table.directives(DirectiveKind::Tree).flat_map(|it| &it.arguments);
        let mut written = Vec::from_iter(all.filter(|it| it.at.start < it.at.end));
        written.sort_by_key(|it| it.at);
        for pair in written.windows(2) {
            if pair[0].at.file == pair[1].at.file && pair[0].name() != pair[1].name() {
                let error = Diagnostic::error("a tree has only one shape");
                self.diagnostics.push(again(error, pair[1].at, pair[0].at));
            }
        }
    }

    fn inline(&mut self, item: &Item, is_used: &[bool]) {
        let Some(at) = named(self.table, item, self.diagnostics) else { return };
        let name = &self.table.definitions[at].name;
        let Some(rule) = self.rules[at].filter(|&rule| is_used[rule.index()]) else {
            let error = match self.levels.is_token(at) || self.levels.is_lexical[at] {
                true => {
                    Diagnostic::error(format!("`{name}` is a token, but `%inline` takes rules"))
                        .with_label(item.at, "it has no node")
                }
                // An including file need not use all that it includes.
                false if self.table.is_included(item.at.file) => return,
                false => Diagnostic::error(format!("`{name}` is in no tree"))
                    .with_label(item.at, "no start rule leads to it"),
            };
            return self.diagnostics.push(error);
        };
        match self.grammar.tree.inline.iter().find(|(other, _)| *other == rule) {
            None => self.grammar.tree.inline.push((rule, item.at)),
            Some(&(_, first)) if first.file == item.at.file => {
                let error = Diagnostic::error(format!("`{name}` is inlined twice"));
                self.diagnostics.push(again(error, item.at, first));
            }
            Some(_) => {}
        }
    }

    /// Whether a type of this name would be that of a rule that the grammar leaves out, or a part
    /// of it. The types of a rule begin with its name.
    fn is_left_out(&self, type_name: &str) -> bool {
        let letters = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let (wanted, all) = (letters(type_name), self.table.definitions.iter().enumerate());
        let rules = all.filter(|&(at, _)| !self.levels.is_token(at));
        let owners = rules.filter(|(_, rule)| wanted.starts_with(&letters(&rule.name)));
        let owner = owners.max_by_key(|&(at, it)| (it.name.len(), self.rules[at].is_some()));
        owner.is_some_and(|(at, _)| self.rules[at].is_none())
    }
}

fn again(error: Diagnostic, at: Location, first: Location) -> Diagnostic {
    error.with_label(at, "").with_label(first, "first here")
}
