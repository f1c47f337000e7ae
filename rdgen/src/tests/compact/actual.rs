//! What a parser gives. Only this part of the oracle sees the generator's types, and it reads no
//! more of them than the generated file declares.

use rdgen_runtime::{ParseError, Span};

use crate::analysis::Analysis;
use crate::grammar::{RuleId, TokenId};
use crate::interpret::Interpreter;
use crate::interpret::derivation::Event;
use crate::interpret::forest::{Forest, Node, Slot};
use crate::tree::{Field, FieldType, Form, Tree};

/// The result of a rule's function.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Signature {
    Token,
    Slice,
    /// Or a `bool`.
    Option,
    Helper,
    Node(RuleId),
}

pub fn signatures(Analysis { tree, .. }: &Analysis) -> Vec<Signature> {
    let signature = |kind: &FieldType| match *kind {
        FieldType::Token => Signature::Token,
        FieldType::Slice(_) => Signature::Slice,
        FieldType::Option(_) | FieldType::Bool => Signature::Option,
        FieldType::Helper(_) => Signature::Helper,
        FieldType::Node(rule) if tree.types[rule.index()].is_text => Signature::Token,
        FieldType::Node(rule) => Signature::Node(rule),
    };
    tree.results.iter().map(signature).collect()
}

/// Whether the type of `rule` is declared as that of a ladder, which may be a single rule.
pub fn has_operations(Analysis { tree, .. }: &Analysis, rule: RuleId) -> bool {
    tree.types[rule.index()].variants.iter().any(|variant| {
        let has = |name: &str| variant.form.fields().iter().any(|field| field.name == name);
        has("operand") || (variant.name.starts_with("Binary") && has("right"))
    })
}

/// The names of all types, variants and fields, and how many fields are an `Option<bool>`.
pub fn names(Analysis { tree, .. }: &Analysis) -> (Vec<String>, usize) {
    let (mut names, mut optional_flags) = (Vec::new(), 0);
    for of in tree.node_type_ids().map(|id| &tree.types[id]) {
        names.push(of.name.clone());
        for variant in &of.variants {
            names.extend(of.is_enum().then(|| variant.name.clone()));
            names.extend(variant.form.fields().iter().map(|it| it.name.clone()));
            let is_flag =
                |it: &&FieldType| matches!(it, FieldType::Option(it) if **it == FieldType::Bool);
            optional_flags += variant.form.field_types().into_iter().filter(is_flag).count();
        }
    }
    (names, optional_flags)
}

/// What lies in a node, without the options and helper types around it.
#[derive(Debug)]
pub enum Found {
    Token(Span),
    /// The length of a slice. Its items follow.
    Slice(usize),
    Node {
        of: RuleId,
        variant: String,
        span: Span,
        children: Vec<Found>,
    },
}

impl Found {
    pub fn span(&self) -> Option<Span> {
        match self {
            Self::Token(span) | Self::Node { span, .. } => Some(*span),
            Self::Slice(_) => None,
        }
    }
}

pub struct Value<'a> {
    tree: &'a Tree,
    forest: Forest,
    root: Slot,
    start: RuleId,
    source: &'a str,
}

impl<'a> Value<'a> {
    pub fn parse(
        (analysis, interpreter): (&'a Analysis, &Interpreter<'_>),
        start: RuleId,
        source: &'a str,
    ) -> Result<Self, ParseError> {
        let (forest, root) = interpreter.value(start, source)?;
        Ok(Self { tree: &analysis.tree, forest, root, start, source })
    }

    pub fn events(&self, tokens: &[(TokenId, Span)]) -> Vec<Event> {
        self.forest.events((self.root, 0), tokens)
    }

    pub fn found(&self) -> Vec<Found> {
        let mut found = Vec::new();
        self.collect(self.root, &mut found);
        found
    }

    fn inside(&self, slot: Slot) -> Vec<Slot> {
        let mut inside = Vec::from_iter(self.forest.inside(slot));
        inside.reverse();
        inside
    }

    fn collect(&self, slot: Slot, found: &mut Vec<Found>) {
        let inside = self.inside(slot);
        match slot {
            Slot::Span(span) => found.push(Found::Token(span)),
            Slot::List(_) => found.push(Found::Slice(inside.len())),
            Slot::Node(node) => {
                let Node { constructor, rule, span, .. } = self.forest.nodes[node];
                if self.tree.types[constructor.of].is_text {
                    return found.push(Found::Token(span));
                } else if let Some(of) = rule {
                    let (variant, mut children) =
                        (self.tree.variant(constructor).name.clone(), Vec::new());
                    inside.into_iter().for_each(|it| self.collect(it, &mut children));
                    return found.push(Found::Node { of, variant, span, children });
                }
            }
            _ => {}
        }
        inside.into_iter().for_each(|it| self.collect(it, found));
    }

    /// As `{:?}` prints it in a compiled parser, or the same without spans.
    pub fn debug(&self, with_spans: bool) -> String {
        self.show(self.root, &self.tree.results[self.start], with_spans)
    }

    fn show(&self, slot: Slot, kind: &FieldType, with_spans: bool) -> String {
        let show = |slot: Slot, kind: &FieldType| self.show(slot, kind, with_spans);
        let (inside, span) = (self.inside(slot), self.forest.span(slot));
        let place = if with_spans { format!("{span:?}") } else { String::new() };
        let token = || format!("{:?}@{place}", &self.source[span.range()]);
        match (slot, kind) {
            (Slot::Span(_) | Slot::Node(_), FieldType::Token) => token(),
            (Slot::Bool(flag), FieldType::Bool) => flag.to_string(),
            (Slot::None, FieldType::Option(_)) => "None".to_owned(),
            (Slot::Some(_), FieldType::Option(item)) => format!("Some({})", show(inside[0], item)),
            (Slot::List(_), FieldType::Slice(item)) => {
                format!("[{}]", Vec::from_iter(inside.iter().map(|&it| show(it, item))).join(", "))
            }
            (Slot::Node(node), _)
                if kind.node_type() == Some(self.forest.nodes[node].constructor.of) =>
            {
                let constructor = self.forest.nodes[node].constructor;
                let (of, variant) =
                    (&self.tree.types[constructor.of], self.tree.variant(constructor));
                let name = if of.is_enum() { &variant.name } else { &of.name };
                match &variant.form {
                    _ if of.is_text => token(),
                    Form::Unit => name.clone(),
                    Form::Tuple(item) => format!("{name}({})", show(inside[0], item)),
                    Form::Fields(fields) => {
                        let field = |(it, &slot): (&Field, &Slot)| {
                            format!("{}: {}, ", it.name, show(slot, &it.kind))
                        };
                        let fields: String = fields.iter().zip(&inside).map(field).collect();
                        format!("{name} {{ {fields}span: {place} }}")
                    }
                }
            }
            _ => panic!("{slot:?} does not have the declared type"),
        }
    }
}
