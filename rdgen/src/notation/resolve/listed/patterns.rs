//! What the rules of a lexer match, with the rules that they use written out.

use std::collections::HashMap;

use regex_syntax::hir::ClassUnicode;

use super::chars;
use crate::diagnostic::Diagnostic;
use crate::grammar::regex::{LexerHook, Regex};
use crate::grammar::{Pattern, PatternKind, Repetition, RuleId};
use crate::graph::{component_numbers, components};
use crate::notation::limits;
use crate::notation::resolve::code;
use crate::notation::resolve::pattern::Patterns;
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::{Choice, Item, ItemKind, SemanticItem, Stated, fault};
use crate::source::Location;

type Built<T> = Result<T, Box<Diagnostic>>;

/// A definition written out. Its calls name definitions.
#[derive(Clone)]
struct Written {
    regex: Regex,
    size: usize,
    depth: usize,
}

pub struct PatternWriter<'b> {
    table: &'b SymbolTable,
    /// For what only the printed notations can say.
    patterns: Patterns<'b>,
    all_ignore_case: bool,
    hooks: HashMap<Location, LexerHook>,
    is_recursive: Vec<bool>,
    written: HashMap<usize, Written>,
    /// The parts of the rule being written, and of all rules so far.
    size: usize,
    total: usize,
    depth: usize,
    deepest: usize,
}

impl<'b> PatternWriter<'b> {
    pub fn new(
        table: &'b SymbolTable,
        all_ignore_case: bool,
        hooks: HashMap<Location, LexerHook>,
    ) -> Self {
        let uses = table.definitions.iter().map(|definition| {
            let items = definition.choices.iter().flat_map(|choice| &choice.items);
            let used = items.flat_map(Item::descendants).filter_map(|item| table.meaning(item));
            used.map(RuleId::new).collect()
        });
        let uses: Vec<Vec<RuleId>> = uses.collect();
        let component = component_numbers(&uses);
        let is_on_cycle = |at: usize| uses[at].iter().any(|&to| component[to] == component[at]);
        Self {
            table,
            patterns: Patterns::new(table),
            all_ignore_case,
            hooks,
            is_recursive: (0..uses.len()).map(is_on_cycle).collect(),
            written: HashMap::new(),
            size: 0,
            total: 0,
            depth: 0,
            deepest: 0,
        }
    }

    pub fn of_literal(&self, text: &str) -> Regex {
        literal(text, self.all_ignore_case)
    }

    /// What an item matches that calls no recursive rule.
    pub fn of_item(&mut self, item: &Item) -> Built<Regex> {
        (self.size, self.depth) = (0, 0);
        self.item(item, self.all_ignore_case)
    }

    /// What a definition matches, and the recursive rules that it calls.
    pub fn of_definition(&mut self, at: usize) -> Built<(Regex, Vec<Regex>)> {
        (self.size, self.depth) = (0, 0);
        let (mut order, mut called) = (Vec::new(), Vec::new());
        let mut root = self.body(at)?;
        number_calls(&mut root, &mut order);
        while let Some(&next) = order.get(called.len()) {
            let mut regex = self.used_body(next)?;
            number_calls(&mut regex, &mut order);
            called.push(regex);
        }
        match left_recursive(&called) {
            None => Ok((root, called)),
            Some(index) => {
                let culprit = &self.table.definitions[order[index]];
                let message = format!("the lexer rule `{}` begins with itself", culprit.name);
                let help = "write the repetition with `*` or `+`";
                Err(Box::new(fault(culprit.at, message, "").with_help(help)))
            }
        }
    }

    /// The actions of a rule run only where that rule gives the token.
    fn used_body(&mut self, at: usize) -> Built<Regex> {
        let body = self.body(at)?;
        Ok(if self.hooks.is_empty() { body } else { body.with_hooks(LexerHook::is_predicate) })
    }

    fn body(&mut self, at: usize) -> Built<Regex> {
        let definition = &self.table.definitions[at];
        if let Some(Written { regex, size, depth }) = self.written.get(&at).cloned() {
            self.grow(size, depth, definition.at)?;
            return Ok(regex);
        }
        let own = definition.listing.as_ref().and_then(|listing| listing.ignores_case);
        let (size, outer) = (self.size, std::mem::replace(&mut self.deepest, self.depth));
        let regex = self.choices(&definition.choices, own.unwrap_or(self.all_ignore_case))?;
        let (size, depth) = (self.size - size, self.deepest - self.depth);
        self.deepest = self.deepest.max(outer);
        self.written.insert(at, Written { regex: regex.clone(), size, depth });
        Ok(regex)
    }

    fn grow(&mut self, size: usize, depth: usize, at: Location) -> Built<()> {
        (self.size, self.total) = (self.size + size, self.total + size);
        self.deepest = self.deepest.max(self.depth + depth);
        let message = if self.depth + depth > limits::PATTERN_DEPTH {
            format!("the parts of a token nest more than {} deep", limits::PATTERN_DEPTH)
        } else if self.size > limits::PATH_PARTS {
            format!("written out, a token has more than {} parts", limits::PATH_PARTS)
        } else if self.total > limits::ALL_PATH_PARTS {
            format!("written out, the tokens have more than {} parts", limits::ALL_PATH_PARTS)
        } else {
            return Ok(());
        };
        Err(fault(at, message, "here"))
    }

    fn choices(&mut self, choices: &[Choice], ignores_case: bool) -> Built<Regex> {
        let mut branches = Vec::new();
        for choice in choices {
            let items = code::items(self.table, choice);
            let items = items.iter().map(|item| self.item(item, ignores_case));
            branches.push(Regex::sequence(items.collect::<Built<Vec<_>>>()?));
        }
        Ok(Regex::choice(branches))
    }

    fn item(&mut self, item: &Item, ignores_case: bool) -> Built<Regex> {
        self.grow(self.table.spelling(item).map_or(1, str::len), 1, item.at)?;
        self.depth += 1;
        let regex = self.write_out(item, ignores_case);
        self.depth -= 1;
        regex
    }

    fn write_out(&mut self, item: &Item, ignores_case: bool) -> Built<Regex> {
        Ok(match (&item.kind, self.table.meaning(item)) {
            (_, Some(used)) if self.table.definitions[used].level == Stated::Rule => {
                return Err(fault(item.at, "a lexer rule cannot use a parser rule", ""));
            }
            (_, Some(used)) if self.is_recursive[used] => Regex::Call(used),
            (_, Some(used)) => self.used_body(used)?,
            (ItemKind::Semantic(it), _) if !matches!(**it, SemanticItem::Same { .. }) => {
                Regex::sequence(self.hooks.get(&item.at).copied().map(Regex::Hook))
            }
            (ItemKind::Literal(text), _) => literal(text, ignores_case),
            (ItemKind::AnyCase(text), _) => literal(text, true),
            (ItemKind::Class(text), _) => Regex::Char(chars::class(text, ignores_case)),
            (ItemKind::End, _) => Regex::End,
            (ItemKind::Group(repetition, choices), _) => {
                repeated(self.choices(choices, ignores_case)?, *repetition)
            }
            (ItemKind::Lazy(group), _) => match self.write_out(group, ignores_case)? {
                repeat @ Regex::Repeat { .. } => Regex::Lazy(Box::new(repeat)),
                other => other,
            },
            (ItemKind::AnyBut(members), _) => {
                let mut set = ClassUnicode::empty();
                for member in members {
                    match self.item(member, ignores_case)?.without_hooks() {
                        Regex::Char(more) => set.union(&more),
                        Regex::End => {}
                        _ => return Err(fault(member.at, "`~` takes single characters", "")),
                    }
                }
                set.negate();
                Regex::Char(set)
            }
            _ => match self.patterns.of_items(std::slice::from_ref(item))? {
                Pattern { kind: PatternKind::Regular(regex), not_before: None, .. } => {
                    self.without_counts(&regex, item.at)?
                }
                _ => return Err(fault(item.at, "this must be the whole of a token", "")),
            },
        })
    }

    fn without_counts(&mut self, regex: &Regex, at: Location) -> Built<Regex> {
        self.grow(1, 0, at)?;
        let mut all = |parts: &mut dyn Iterator<Item = &Regex>| {
            parts.map(|part| self.without_counts(part, at)).collect::<Built<Vec<_>>>()
        };
        Ok(match regex {
            Regex::Sequence(parts) => Regex::sequence(all(&mut parts.iter())?),
            Regex::Choice(parts) => Regex::choice(all(&mut parts.iter())?),
            Regex::Repeat { body, min, max } => {
                let (required, count) = (*min as usize, max.unwrap_or(min + 1) as usize);
                let mut copies = all(&mut std::iter::repeat_n(&**body, count))?;
                let optional = copies.split_off(required).into_iter();
                copies.extend(optional.map(|copy| copy.repeat(0, max.and(Some(1)))));
                Regex::sequence(copies)
            }
            other => other.clone(),
        })
    }
}

fn literal(text: &str, ignores_case: bool) -> Regex {
    Regex::sequence(text.chars().map(|c| Regex::Char(chars::range(c, c, ignores_case))))
}

fn repeated(body: Regex, repetition: Repetition) -> Regex {
    match repetition {
        Repetition::Once => body,
        Repetition::Optional => body.repeat(0, Some(1)),
        Repetition::ZeroOrMore => body.repeat(0, None),
        Repetition::OneOrMore => body.repeat(1, None),
    }
}

/// Makes each call name its definition's place in `order`, which grows as needed.
fn number_calls(regex: &mut Regex, order: &mut Vec<usize>) {
    match regex {
        Regex::Call(called) => {
            let known = order.iter().position(|known| known == called);
            order.extend(known.is_none().then_some(*called));
            *called = known.unwrap_or(order.len() - 1);
        }
        Regex::Sequence(items) | Regex::Choice(items) => {
            items.iter_mut().for_each(|item| number_calls(item, order));
        }
        Regex::Repeat { body, .. } | Regex::Lazy(body) => number_calls(body, order),
        Regex::Char(_) | Regex::End | Regex::Graph(_) | Regex::Hook(_) => {}
    }
}

/// One of `called` that can come back to itself before it has read anything.
fn left_recursive(called: &[Regex]) -> Option<usize> {
    let mut is_nullable = vec![false; called.len()];
    loop {
        let mut corners = vec![Vec::new(); called.len()];
        let found = called.iter().zip(&mut corners);
        let found: Vec<bool> = found.map(|(it, all)| left_corners(it, &is_nullable, all)).collect();
        if found == is_nullable {
            let is_cycle = |all: &Vec<RuleId>| corners[all[0]].iter().any(|it| all.contains(it));
            return components(&corners).into_iter().find(is_cycle).map(|all| all[0].index());
        }
        is_nullable = found;
    }
}

/// Adds the calls that can begin `regex`, and says whether it can match nothing.
fn left_corners(regex: &Regex, is_nullable: &[bool], corners: &mut Vec<RuleId>) -> bool {
    let mut visit = |regex: &Regex| left_corners(regex, is_nullable, corners);
    match regex {
        Regex::Char(_) | Regex::Graph(_) => false,
        Regex::End | Regex::Hook(_) => true,
        Regex::Sequence(items) => items.iter().all(visit),
        Regex::Choice(branches) => branches.iter().filter(|branch| visit(branch)).count() > 0,
        Regex::Repeat { body, min, .. } => visit(body) || *min == 0,
        Regex::Lazy(repeat) => visit(repeat),
        &Regex::Call(called) => {
            corners.push(RuleId::new(called));
            is_nullable[called]
        }
    }
}
