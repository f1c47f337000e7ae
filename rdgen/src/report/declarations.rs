//! The types of the tree, as Rust to be read: no derives, no methods, and the rules as comments.

use crate::analysis::Analysis;
use crate::emit::{WIDTH, fill, printable};
use crate::grammar::{Rule, RuleId};
use crate::graph::reachable;
use crate::tree::words::escape;
use crate::tree::{FieldType, Form, Tree, TypeId, Variant};

struct Writer<'w> {
    tree: &'w Tree,
    /// By their paths if a node type has their name.
    token: &'static str,
    span: &'static str,
    option: &'static str,
}

/// All that `starts` lead to, with a blank line around each type.
pub fn all(analysis: &Analysis, starts: &[RuleId]) -> String {
    let texts = of_rules(analysis, starts).into_iter().filter(|text| !text.is_empty());
    let (mut all, mut was_remark) = (String::new(), false);
    for text in texts {
        let is_remark = !text.ends_with("}\n");
        if !(all.is_empty() || is_remark && was_remark) {
            all.push('\n');
        }
        (all, was_remark) = (all + &text, is_remark);
    }
    all
}

/// For each rule: its type, or else what it gives, and then the types of its groups. Only what
/// `starts` lead to has a text.
pub fn of_rules(Analysis { grammar, tree, .. }: &Analysis, starts: &[RuleId]) -> Vec<String> {
    let name = |name: &'static str, path: &'static str| {
        if tree.node_type_ids().any(|id| tree.types[id].name == name) { path } else { name }
    };
    let writer = Writer {
        tree,
        token: name("Token", "rdgen_runtime::Token"),
        span: name("Span", "rdgen_runtime::Span"),
        option: name("Option", "core::option::Option"),
    };
    let is_called = reachable(&Vec::from_iter(grammar.rules.iter().map(Rule::calls)), starts);
    let is_held = held_types(tree, starts);
    let mut parts: Vec<Vec<String>> = vec![Vec::new(); grammar.rules.len()];
    for rule in grammar.rule_ids().filter(|&rule| is_called[rule] && !grammar.is_nameless(rule)) {
        let result = &tree.results[rule];
        let own = result.node_type().filter(|&id| tree.owner(id) == rule && is_held[id]);
        if own.is_none() || *result != FieldType::Node(rule) {
            let (name, result) = (grammar.symbol(rule), writer.field_type(result));
            parts[rule].push(comment("", &format!("{name} gives {result}")));
        }
    }
    for id in tree.node_type_ids().filter(|&id| is_held[id]) {
        let (node_type, rule) = (&tree.types[id], grammar.symbol(tree.owner(id)));
        let origin = match (&node_type.helper_of, &node_type.variants[..]) {
            (Some((_, text)), _) => format!("In {rule}: {text}"),
            (None, [only]) => format!("{rule} = {}", only.text.replace('\n', " | ")),
            (None, _) => rule,
        };
        parts[tree.owner(id)].push(comment("", &origin) + &writer.declaration(id));
    }
    parts.into_iter().map(|texts| texts.join("\n")).collect()
}

/// For each type, whether the tree of one of `starts` can hold it.
fn held_types(tree: &Tree, starts: &[RuleId]) -> Vec<bool> {
    let mut is_held = vec![false; tree.types.len()];
    let mut pending = Vec::from_iter(starts.iter().filter_map(|&it| tree.results[it].node_type()));
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut is_held[id], true) {
            let fields = tree.types[id].variants.iter().flat_map(|it| it.form.field_types());
            pending.extend(fields.filter_map(FieldType::node_type));
        }
    }
    is_held
}

fn comment(indent: &str, text: &str) -> String {
    let prefix = format!("{indent}// ");
    text.lines().map(|line| fill(&prefix, printable(line).split(' '))).collect()
}

impl Writer<'_> {
    fn declaration(&self, id: TypeId) -> String {
        let (node_type, name) = (&self.tree.types[id], self.type_name(id));
        if let [only] = &node_type.variants[..] {
            let lines = self.fields(only).into_iter().map(|field| format!("    pub {field},\n"));
            return format!("pub struct {name} {{\n{}}}\n", String::from_iter(lines));
        }
        let variants = node_type.variants.iter().map(|variant| self.variant(variant));
        format!("pub enum {name} {{\n{}}}\n", String::from_iter(variants))
    }

    fn variant(&self, variant: &Variant) -> String {
        let (name, fields) = (&variant.name, self.fields(variant));
        let line = match &variant.form {
            Form::Unit => format!("    {name},"),
            Form::Tuple(kind) => format!("    {name}({}),", self.field_type(kind)),
            Form::Fields(_) => format!("    {name} {{ {} }},", fields.join(", ")),
        };
        let fits = |line: &str| line.chars().count() <= WIDTH;
        let with_text = format!("{line} // {}", printable(&variant.text));
        if fits(&with_text) && !variant.text.contains('\n') {
            return with_text + "\n";
        }
        let above = comment("    ", &variant.text);
        if fits(&line) || fields.is_empty() {
            return format!("{above}{line}\n");
        }
        let lines = String::from_iter(fields.iter().map(|field| format!("        {field},\n")));
        format!("{above}    {name} {{\n{lines}    }},\n")
    }

    /// Each as `name: Type`.
    fn fields(&self, variant: &Variant) -> Vec<String> {
        let Form::Fields(fields) = &variant.form else { return Vec::new() };
        let own =
            fields.iter().map(|it| format!("{}: {}", escape(&it.name), self.field_type(&it.kind)));
        own.chain([format!("span: {}", self.span)]).collect()
    }

    fn type_name(&self, id: TypeId) -> String {
        let node_type = &self.tree.types[id];
        match node_type.is_text {
            true => self.field_type(&FieldType::Token),
            false => format!("{}{}", node_type.name, if node_type.borrows { "<'a>" } else { "" }),
        }
    }

    fn field_type(&self, kind: &FieldType) -> String {
        match kind {
            FieldType::Token => format!("{}<'a>", self.token),
            FieldType::Bool => "bool".to_owned(),
            FieldType::Node(rule) => format!("&'a {}", self.type_name((*rule).into())),
            FieldType::Helper(helper) => self.type_name(*helper),
            FieldType::Option(inner) => format!("{}<{}>", self.option, self.field_type(inner)),
            FieldType::Slice(item) => format!("&'a [{}]", self.field_type(item)),
        }
    }
}
