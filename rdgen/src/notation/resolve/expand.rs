//! Writes out counts and rules with parameters, so that no later pass meets them.
//!
//! A use of a rule with parameters is replaced by its body. If the rule is recursive, it becomes
//! one ordinary rule for each list of arguments.

use std::collections::{HashMap, HashSet, VecDeque};

use crate::diagnostic::Diagnostic;
use crate::grammar::{Repetition, RuleId};
use crate::graph::component_numbers;
use crate::notation::limits;
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::{
    Choice, Definition, Directive, DirectiveKind, Item, ItemKind, Name, fault, is_word_char, key,
    single,
};
use crate::source::Location;

type Expanded<T> = Result<T, Box<Diagnostic>>;

/// The argument for each parameter.
type Bindings = HashMap<String, Vec<Choice>>;

/// A recursive rule with its arguments, yet to be written out.
struct Instance {
    name: String,
    rule: usize,
    bindings: Bindings,
    /// How many instances lead to it.
    generation: usize,
}

struct Expander<'b> {
    table: &'b SymbolTable,
    is_recursive: Vec<bool>,
    is_used: Vec<bool>,
    /// By the rule and the outline of its arguments.
    instances: HashMap<(usize, String), String>,
    instance_names: HashSet<String>,
    pending: VecDeque<Instance>,
    generation: usize,
    depth: usize,
    /// Symbols that counts have added to the current rule.
    copied: usize,
    /// Symbols that parameters and lists have added to the grammar.
    added: usize,
}

pub fn expand(table: &SymbolTable, diagnostics: &mut Vec<Diagnostic>) -> Option<SymbolTable> {
    let mut expander = Expander {
        table,
        is_recursive: recursive_rules(table),
        is_used: vec![false; table.definitions.len()],
        instances: HashMap::new(),
        instance_names: HashSet::new(),
        pending: VecDeque::new(),
        generation: 0,
        depth: 0,
        copied: 0,
        added: 0,
    };
    let expanded = expander.expand_all().map_err(|error| diagnostics.push(*error)).ok()?;
    for (rule, is_used) in table.definitions.iter().zip(expander.is_used) {
        if !rule.parameters.is_empty() && !is_used && !table.is_included(rule.at.file) {
            let warning = Diagnostic::warning(format!("no rule uses `{}`", rule.name));
            diagnostics.push(warning.with_label(rule.at, "left out"));
        }
    }
    Some(expanded)
}

fn recursive_rules(table: &SymbolTable) -> Vec<bool> {
    let called = |item: &Item| match &item.kind {
        ItemKind::Call(name, _) => table.meaning(name).map(RuleId::new),
        _ => None,
    };
    let calls = table.definitions.iter().map(|rule| rule.items().filter_map(called).collect());
    let calls: Vec<Vec<RuleId>> = calls.collect();
    let component = component_numbers(&calls);
    let is_on_cycle = |at: usize| calls[at].iter().any(|&to| component[to] == component[at]);
    (0..calls.len()).map(is_on_cycle).collect()
}

impl Expander<'_> {
    fn expand_all(&mut self) -> Expanded<SymbolTable> {
        let (table, none) = (self.table, Bindings::new());
        let mut definitions = Vec::new();
        for rule in table.definitions.iter().filter(|rule| rule.parameters.is_empty()) {
            definitions.push(self.definition(rule, &rule.name, &none)?);
        }
        if definitions.is_empty() {
            let message = "every rule takes parameters, so parsing cannot start at any";
            return Err(fault(table.definitions[0].at, message, ""));
        }
        let mut directives = Vec::new();
        for directive in &table.directives {
            let has_parameters = |item: &&Item| {
                table.meaning(item).is_some_and(|at| !table.definitions[at].parameters.is_empty())
            };
            let mut inlined =
                directive.arguments.iter().filter(|_| directive.kind == DirectiveKind::Inline);
            if let Some(item) = inlined.find(has_parameters) {
                let label = "it is written out in place already, unless it is recursive";
                return Err(fault(item.at, "a rule with parameters cannot be inlined", label));
            }
            let arguments = match directive.kind {
                DirectiveKind::Rename => directive.arguments.clone(),
                _ => self.sequence(&directive.arguments, &none)?,
            };
            directives.push(Directive {
                arguments,
                rename: directive.rename.clone(),
                ..*directive
            });
        }
        while let Some(Instance { name, rule, bindings, generation }) = self.pending.pop_front() {
            self.generation = generation;
            definitions.push(self.definition(&table.definitions[rule], &name, &bindings)?);
        }
        Ok(table.rewritten(definitions, directives))
    }

    fn definition(
        &mut self,
        rule: &Definition,
        name: &str,
        bindings: &Bindings,
    ) -> Expanded<Definition> {
        self.copied = 0;
        let choices = self.choices(&rule.choices, bindings)?;
        let plain = Definition::new(name.to_owned(), rule.at, rule.whole, choices);
        Ok(Definition {
            angled: rule.angled,
            any_case: rule.any_case,
            doc: rule.doc.clone(),
            level: rule.level,
            standing: rule.standing,
            listing: rule.listing.clone(),
            binds_in_order: rule.binds_in_order,
            ..plain
        })
    }

    fn choices(&mut self, choices: &[Choice], bindings: &Bindings) -> Expanded<Vec<Choice>> {
        let mut expanded = Vec::new();
        for choice in choices {
            let is_plain =
                choice.label.is_none() && choice.precedence.is_none() && choice.mistake.is_none();
            if let [only @ Item { label: None, .. }] = &choice.items[..]
                && is_plain
                && let Some(replacement) = self.replacement(only, bindings)?
            {
                expanded.extend(replacement);
                continue;
            }
            let (label, precedence) = (choice.label.clone(), choice.precedence.clone());
            let items = self.sequence(&choice.items, bindings)?;
            expanded.push(Choice {
                label,
                items,
                precedence,
                mistake: choice.mistake.clone(),
                code: choice.code.clone(),
                markers: choice.markers.clone(),
                ..*choice
            });
        }
        Ok(expanded)
    }

    fn sequence(&mut self, items: &[Item], bindings: &Bindings) -> Expanded<Vec<Item>> {
        let mut expanded = Vec::new();
        for item in items {
            let items = self.item(item, bindings)?;
            match &item.label {
                None => expanded.extend(items),
                label => expanded.push(Item { label: label.clone(), ..single(items, item.at) }),
            }
        }
        Ok(expanded)
    }

    fn operand(&mut self, item: &Item, bindings: &Bindings) -> Expanded<Item> {
        Ok(single(self.sequence(std::slice::from_ref(item), bindings)?, item.at))
    }

    fn pair(&mut self, [left, right]: &[Item; 2], bindings: &Bindings) -> Expanded<Box<[Item; 2]>> {
        Ok(Box::new([self.operand(left, bindings)?, self.operand(right, bindings)?]))
    }

    /// Without its label.
    fn item(&mut self, item: &Item, bindings: &Bindings) -> Expanded<Vec<Item>> {
        if let Some(mut choices) = self.replacement(item, bindings)? {
            return Ok(match &mut choices[..] {
                [Choice { label: None, precedence: None, mistake: None, items, .. }] => {
                    std::mem::take(items)
                }
                _ => vec![Item::new(ItemKind::Group(Repetition::Once, choices), item.at)],
            });
        }
        let kind = match &item.kind {
            ItemKind::Group(repetition, choices) => {
                ItemKind::Group(*repetition, self.choices(choices, bindings)?)
            }
            ItemKind::Counted { item: inner, min, max } => {
                let inner = self.operand(inner, bindings)?;
                return self.counted(inner, *min, *max, item.at);
            }
            ItemKind::Separated(repetition, pair) => {
                let pair = self.pair(pair, bindings)?;
                // The item stands twice in the grammar, so lists of lists double.
                self.add(weight(&pair[0]), item.at)?;
                ItemKind::Separated(*repetition, pair)
            }
            ItemKind::Except(pair) => ItemKind::Except(self.pair(pair, bindings)?),
            ItemKind::NotBefore(pair) => ItemKind::NotBefore(self.pair(pair, bindings)?),
            &ItemKind::Ahead { ref item, is_negated } => {
                ItemKind::Ahead { item: Box::new(self.operand(item, bindings)?), is_negated }
            }
            leaf => leaf.clone(),
        };
        Ok(vec![Item::new(kind, item.at)])
    }

    /// `2*4x` is `x x [ x [ x ] ]`. A wide count is left for a pattern to say.
    fn counted(
        &mut self,
        item: Item,
        min: usize,
        max: Option<usize>,
        at: Location,
    ) -> Expanded<Vec<Item>> {
        let optional = max.map_or(0, |max| max - min);
        if min > limits::COPIES || optional > limits::OPTIONAL_COPIES {
            return Ok(vec![Item::new(ItemKind::Counted { item: Box::new(item), min, max }, at)]);
        }
        if min + optional > 1 {
            self.copied += (min + optional) * item.descendants().len();
            if self.copied > limits::COPIED_SYMBOLS {
                let most = limits::COPIED_SYMBOLS;
                let message = format!("counts may add at most {most} symbols to a rule");
                return Err(fault(item.at, message, "repeated too often"));
            }
        }
        let mut items = vec![item.clone(); min];
        if max.is_none() {
            items.push(Item::group(Repetition::ZeroOrMore, vec![item.clone()], at));
        }
        items.extend((0..optional).fold(None, |inner, _| {
            let items = [item.clone()].into_iter().chain(inner).collect();
            Some(Item::group(Repetition::Optional, items, at))
        }));
        Ok(items)
    }

    /// What a parameter, or a use of a rule with parameters, stands for.
    fn replacement(&mut self, item: &Item, bindings: &Bindings) -> Expanded<Option<Vec<Choice>>> {
        let (name, arguments) = match &item.kind {
            ItemKind::Call(name, arguments) => (&**name, &arguments[..]),
            ItemKind::Name(_) => (item, &[][..]),
            _ => return Ok(None),
        };
        let bound = name.name().filter(|_| !bindings.is_empty() && arguments.is_empty());
        let choices =
            match (bound.and_then(|name| bindings.get(&key(name))), self.table.meaning(name)) {
                (Some(argument), _) => argument.clone(),
                (None, Some(rule))
                    if self.table.definitions[rule].parameters.len() != arguments.len() =>
                {
                    return Err(miscounted(
                        &self.table.definitions[rule],
                        arguments.len(),
                        item.at,
                    ));
                }
                (None, Some(rule)) if !arguments.is_empty() => {
                    self.call(rule, arguments, item.at, bindings)?
                }
                (None, None) if !arguments.is_empty() => {
                    return Err(fault(name.at, "no rule with parameters has this name", ""));
                }
                (None, _) => return Ok(None),
            };
        let items = || choices.iter().flat_map(|choice| &choice.items);
        self.add(choices.len() + items().map(weight).sum::<usize>(), item.at)?;
        if items().any(|item| item.height() > limits::NESTING) {
            return Err(
                self.too_large(item.at, format!("nests more than {} deep", limits::NESTING))
            );
        }
        Ok(Some(choices))
    }

    fn call(
        &mut self,
        rule: usize,
        arguments: &[Item],
        at: Location,
        outer: &Bindings,
    ) -> Expanded<Vec<Choice>> {
        let definition = &self.table.definitions[rule];
        self.is_used[rule] = true;
        let (mut bindings, mut outlines) = (Bindings::new(), Vec::new());
        for ((parameter, place), argument) in definition.parameters.iter().zip(arguments) {
            let ItemKind::Group(_, choices) = &argument.kind else { continue };
            let choices = self.choices(choices, outer)?;
            outlines.extend(self.is_recursive[rule].then(|| outline(&choices)));
            if bindings.insert(key(parameter), choices).is_some() {
                return Err(fault(*place, format!("two parameters are called `{parameter}`"), ""));
            }
        }
        if self.is_recursive[rule] {
            let name = self.instance(rule, outlines.join(" , "), bindings, at)?;
            return Ok(vec![Choice::of(Item::new(ItemKind::Name(Name::strict(name)), at))]);
        }
        if self.depth == limits::EXPANSIONS {
            return Err(self.too_large(at, format!("nests more than {} deep", limits::EXPANSIONS)));
        }
        self.depth += 1;
        let choices = self.choices(&definition.choices, &bindings);
        self.depth -= 1;
        choices
    }

    /// The name of the rule that `rule` is with these arguments.
    fn instance(
        &mut self,
        rule: usize,
        outline: String,
        bindings: Bindings,
        at: Location,
    ) -> Expanded<String> {
        const WORDS: usize = 4;
        let identity = (rule, outline);
        if let Some(name) = self.instances.get(&identity) {
            return Ok(name.clone());
        }
        if self.generation == limits::EXPANSIONS || self.instances.len() == limits::INSTANCES {
            return Err(self.too_large(at, format!("gives more than {} rules", limits::INSTANCES)));
        }
        let words = identity.1.split(|c| !is_word_char(c)).filter(|word| !word.is_empty());
        let words =
            [self.table.definitions[rule].name.as_str()].into_iter().chain(words.take(WORDS));
        let stem = key(&Vec::from_iter(words).join("_"));
        let is_taken =
            |name: &str| self.table.find(name).is_some() || self.instance_names.contains(name);
        let (mut name, mut number) = (stem.clone(), 1);
        while is_taken(&name) {
            number += 1;
            name = format!("{stem}{number}");
        }
        self.instance_names.insert(name.clone());
        self.instances.insert(identity, name.clone());
        let generation = self.generation + 1;
        self.pending.push_back(Instance { name: name.clone(), rule, bindings, generation });
        Ok(name)
    }

    fn add(&mut self, symbols: usize, at: Location) -> Expanded<()> {
        self.added = self.added.saturating_add(symbols);
        match self.added > limits::LEXEMES {
            true => Err(self.too_large(at, format!("adds more than {} symbols", limits::LEXEMES))),
            false => Ok(()),
        }
    }

    fn too_large(&self, at: Location, how: String) -> Box<Diagnostic> {
        if self.generation < 2 {
            return fault(at, format!("written out, this {how}"), "");
        }
        let error =
            fault(at, "writing out this rule never ends", "its arguments grow with each use");
        Box::new(error.with_help("where a rule uses itself, pass its parameters on as they are"))
    }
}

/// How many symbols the item gives the grammar.
fn weight(item: &Item) -> usize {
    let copies = if matches!(item.kind, ItemKind::Separated(..)) { 2 } else { 1 };
    let inside = item.children().into_iter().map(weight).fold(0, usize::saturating_add);
    inside.saturating_mul(copies).saturating_add(1)
}

fn miscounted(rule: &Definition, given: usize, at: Location) -> Box<Diagnostic> {
    let count = rule.parameters.len();
    let message =
        format!("`{}` takes {count} argument{}", rule.name, if count == 1 { "" } else { "s" });
    Box::new(
        fault(at, message, &format!("given here: {given}")).with_label(rule.at, "defined here"),
    )
}

/// A text that is the same for arguments that are written alike. Its only words are theirs.
fn outline(choices: &[Choice]) -> String {
    let choice = |choice: &Choice| {
        let items = choice.items.iter().chain(choice.precedence.as_deref()).map(outline_of_item);
        let items = items.chain(choice.mistake.iter().map(|it| format!("#{}", it.0.start)));
        format!("{}@{}", Vec::from_iter(items).join(" "), choice.label.as_deref().unwrap_or(""))
    };
    Vec::from_iter(choices.iter().map(choice)).join(" | ")
}

fn outline_of_item(item: &Item) -> String {
    let sign = |repetition: &Repetition| ["", "?", "*", "+"][*repetition as usize];
    let inside = || Vec::from_iter(item.children().into_iter().map(outline_of_item)).join(" ");
    let text = match &item.kind {
        ItemKind::Name(name) => key(&name.text),
        ItemKind::Literal(text) => format!("{text:?}"),
        ItemKind::AnyCase(text) => format!("%{text:?}"),
        ItemKind::Class(regex) | ItemKind::Regex(regex) => format!("/{regex}/"),
        ItemKind::Group(repetition, choices) => {
            format!("({}){}", outline(choices), sign(repetition))
        }
        ItemKind::Separated(repetition, _) => format!("{0}{0}({1})", sign(repetition), inside()),
        ItemKind::Counted { min, max, .. } => format!("{min}*{max:?}({})", inside()),
        ItemKind::Except(_) => format!("-({})", inside()),
        ItemKind::NotBefore(_) => format!("!({})", inside()),
        ItemKind::Ahead { is_negated, .. } => format!("&{is_negated}({})", inside()),
        ItemKind::Semantic(semantic) => format!("{semantic:?}"),
        ItemKind::Until { nested, .. } => {
            format!("{}({})", if *nested { ">>" } else { ">" }, inside())
        }
        _ => format!("#{}", item.at.start),
    };
    format!("{}:{text}", item.label.as_deref().unwrap_or(""))
}
