//! Grammar → the node types, their names, and which part of a rule fills which field.

mod descriptions;
mod outcome;
mod part;
mod passage;
mod rename;
mod shape;
mod terms;
mod text;
mod variant_names;
pub mod words;

pub use outcome::repetitions;
pub use part::{Makes, Part, Production, ProductionId, Sequence, Template};

use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Lexing, RuleId, Sets, Text, TokenId};
use crate::graph;
use crate::index::index_type;
use outcome::{Outcome, Outcomes};
use words::Namer;

index_type! {
    /// A node type. Each rule has one, in their order, and helper types follow.
    TypeId
}

impl From<RuleId> for TypeId {
    fn from(rule: RuleId) -> Self {
        Self::new(rule.index())
    }
}

#[derive(Clone)]
pub struct Tree {
    pub is_compact: bool,
    pub types: Vec<NodeType>,
    /// The alternatives of each rule.
    pub shapes: Vec<Vec<Sequence>>,
    pub productions: Vec<Production>,
    /// What the function of each rule gives.
    pub results: Vec<FieldType>,
    /// The `x` of each rule's `parse_x`.
    pub stems: Vec<String>,
    /// The variant of `TokenKind` for each token.
    pub token_variants: Vec<String>,
}

#[derive(Clone, Default)]
pub struct NodeType {
    pub name: String,
    /// For a helper type: its rule, and the group that it stands for.
    pub helper_of: Option<(RuleId, String)>,
    /// A struct has exactly one, and a rule that gives some other type has none.
    pub variants: Vec<Variant>,
    /// Whether it has the lifetime `'a`.
    pub borrows: bool,
    /// Whether it is not declared, because a `Token` stands for it.
    pub is_text: bool,
    /// Whether `%rename` gave it its name.
    pub is_renamed: bool,
}

#[derive(Clone)]
pub struct Variant {
    pub name: String,
    /// Its alternatives without labels, a line each.
    pub text: String,
    pub form: Form,
}

#[derive(Clone)]
pub enum Form {
    /// One literal of a group of literals.
    Unit,
    Tuple(FieldType),
    /// These, and a `span`.
    Fields(Vec<Field>),
}

#[derive(Clone)]
pub struct Field {
    /// Not yet escaped.
    pub name: String,
    pub kind: FieldType,
}

#[derive(Clone, PartialEq)]
pub enum FieldType {
    Token,
    Bool,
    Node(RuleId),
    /// Held by value.
    Helper(TypeId),
    Option(Box<FieldType>),
    Slice(Box<FieldType>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Constructor {
    pub of: TypeId,
    pub variant: usize,
}

impl Tree {
    /// The plain tree.
    pub fn new(grammar: &Grammar, sets: &Sets) -> Self {
        Self::of(&Outcomes::plain(&grammar.without_copies(), sets), grammar)
    }

    /// The tree that the grammar's settings ask for.
    pub fn shaped(grammar: &Grammar, sets: &Sets) -> Result<Self, Vec<Diagnostic>> {
        let written = grammar.without_copies();
        Self::of(&Outcomes::chosen(&written, sets)?, grammar).renamed(&written)
    }

    /// A copy of a rule in the `whole` grammar builds what its original does.
    fn of(outcomes: &Outcomes<'_>, whole: &Grammar) -> Self {
        let grammar = outcomes.symbols.grammar;
        let names = |case: fn(&str) -> String| -> Vec<String> {
            grammar.rule_ids().map(|rule| case(&rule_words(grammar, rule))).collect()
        };
        let (mut type_names, mut namer) = (names(words::camel), Namer::default());
        if outcomes.is_compact {
            let mut rules = Vec::from_iter(grammar.rule_ids());
            rules.sort_by_key(|&rule| outcomes.kinds[rule] != Outcome::Node(rule));
            for rule in rules {
                let wanted = [std::mem::take(&mut type_names[rule])];
                type_names[rule] = descriptions::first_free(&wanted, words::camel, &mut namer);
            }
        } else {
            type_names = namer.unique_all(&type_names);
        }
        let result = |kind: &Outcome| match *kind {
            Outcome::Node(owner) => FieldType::Node(owner),
            Outcome::Text | Outcome::Token | Outcome::Contents => FieldType::Token,
        };
        let named = |name: String| NodeType { name, ..NodeType::default() };
        let copies = || whole.rules[grammar.rules.len()..].iter().map(|copy| &copy.name);
        type_names.extend(copies().map(|name| namer.unique(&words::camel(name))));
        let stems = [names(words::snake), copies().map(|name| words::snake(name)).collect()];
        let mut tree = Self {
            is_compact: outcomes.is_compact,
            types: type_names.into_iter().map(named).collect(),
            shapes: vec![Vec::new(); grammar.rules.len()],
            productions: Vec::new(),
            results: outcomes.kinds.iter().map(result).collect(),
            stems: Namer::default().unique_all(&stems.concat()),
            token_variants: token_variants(grammar),
        };
        shape::fill(&mut tree, outcomes, namer);
        for &original in whole.originals() {
            tree.shapes.push(tree.shapes[original].clone());
            tree.results.push(tree.results[original].clone());
        }
        tree
    }

    fn add_helper(&mut self, name: String, rule: RuleId, text: String) -> TypeId {
        self.types.push(NodeType { name, helper_of: Some((rule, text)), ..NodeType::default() });
        TypeId::new(self.types.len() - 1)
    }

    fn add_production(&mut self, rule: Option<RuleId>, value: Template) -> Makes {
        self.productions.push(Production { rule, value });
        Makes::Value(ProductionId::new(self.productions.len() - 1))
    }

    /// Lets a token stand for `of`.
    fn make_text(&mut self, of: TypeId) -> Constructor {
        let node_type = &mut self.types[of];
        let (name, form) = (node_type.name.clone(), Form::Fields(Vec::new()));
        node_type.variants.push(Variant { name, text: String::new(), form });
        node_type.is_text = true;
        Constructor { of, variant: 0 }
    }

    fn borrows(&self, kind: &FieldType) -> bool {
        match kind {
            FieldType::Token | FieldType::Node(_) | FieldType::Slice(_) => true,
            FieldType::Bool => false,
            FieldType::Helper(helper) => self.types[*helper].borrows,
            FieldType::Option(inner) => self.borrows(inner),
        }
    }

    /// The node that `production` builds.
    pub fn constructor(&self, production: ProductionId) -> Option<Constructor> {
        match self.productions[production].value {
            Template::Node(constructor, _) => Some(constructor),
            _ => None,
        }
    }

    pub fn variant(&self, constructor: Constructor) -> &Variant {
        &self.types[constructor.of].variants[constructor.variant]
    }

    pub fn type_ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len()).map(TypeId::new)
    }

    /// The types that are declared.
    pub fn node_type_ids(&self) -> impl Iterator<Item = TypeId> {
        self.type_ids().filter(|&id| self.is_declared(id))
    }

    pub fn is_declared(&self, of: TypeId) -> bool {
        !self.types[of].is_text && !self.types[of].variants.is_empty()
    }

    /// The rule whose text the type stands for, or a part of it.
    pub fn owner(&self, of: TypeId) -> RuleId {
        self.types[of].helper_of.as_ref().map_or(RuleId::new(of.index()), |&(rule, _)| rule)
    }

    /// The node types in the fields of `of`.
    fn children(&self, of: TypeId) -> impl Iterator<Item = TypeId> {
        self.types[of]
            .variants
            .iter()
            .flat_map(|variant| variant.form.field_types())
            .filter_map(FieldType::node_type)
    }

    /// The types at which a walk over a tree has to look after its stack: one in each cycle, and
    /// one now and then in a long chain.
    pub fn checkpoints(&self) -> Vec<bool> {
        const LONGEST_CHAIN: usize = 16;
        let vertex = |of: TypeId| RuleId::new(of.index());
        let mut edges: Vec<Vec<RuleId>> =
            self.type_ids().map(|of| self.children(of).map(vertex).collect()).collect();
        let mut checked = vec![false; edges.len()];
        for (_, to) in graph::back_edges(&edges, self.type_ids().map(vertex)) {
            checked[to] = true;
        }
        edges.iter_mut().for_each(|children| children.retain(|&child| !checked[child]));
        let mut chains = vec![0; edges.len()];
        for of in graph::components(&edges).into_iter().flatten() {
            let chain = 1 + edges[of].iter().map(|&child| chains[child]).max().unwrap_or(0);
            checked[of] |= chain == LONGEST_CHAIN;
            chains[of] = chain % LONGEST_CHAIN;
        }
        checked
    }

    /// The rule whose node `of` is, unless it is a helper type.
    pub fn rule_of(&self, of: TypeId) -> Option<RuleId> {
        self.types[of].helper_of.is_none().then(|| RuleId::new(of.index()))
    }
}

impl Constructor {
    /// For each chain of nodes, innermost first, the outermost that sets it apart from others.
    pub fn outermost_differing(chains: &[Vec<Self>]) -> Vec<Option<Self>> {
        let at = |chain: &Vec<Self>, depth: usize| chain.iter().rev().nth(depth).copied();
        let is_common = |&depth: &usize| {
            at(&chains[0], depth).is_some()
                && chains.iter().all(|chain| at(chain, depth) == at(&chains[0], depth))
        };
        let common = (0..).take_while(is_common).count();
        chains.iter().map(|chain| at(chain, common)).collect()
    }
}

impl NodeType {
    pub fn is_enum(&self) -> bool {
        self.variants.len() > 1
    }

    /// Whether it is a small enum of literals, which has no span.
    pub fn is_plain(&self) -> bool {
        self.variants.iter().all(|variant| matches!(variant.form, Form::Unit))
    }
}

impl FieldType {
    /// The node type that it holds, in whatever options and slices.
    pub fn node_type(&self) -> Option<TypeId> {
        match self {
            Self::Token | Self::Bool => None,
            Self::Node(rule) => Some((*rule).into()),
            Self::Helper(helper) => Some(*helper),
            Self::Option(inner) | Self::Slice(inner) => inner.node_type(),
        }
    }
}

impl Form {
    /// Those that have names.
    pub fn fields(&self) -> &[Field] {
        if let Self::Fields(fields) = self { fields } else { &[] }
    }

    pub fn field_types(&self) -> Vec<&FieldType> {
        match self {
            Self::Unit => Vec::new(),
            Self::Tuple(kind) => vec![kind],
            Self::Fields(fields) => fields.iter().map(|field| &field.kind).collect(),
        }
    }
}

/// What a token is called in the tree, in words that any case can be made from.
fn token_words(grammar: &Grammar, token: TokenId) -> String {
    let definition = &grammar.tokens[token];
    if grammar.lexical.lexing == Lexing::Characters && definition.name.starts_with(['[', '"']) {
        return text::class_words(definition);
    }
    // A literal goes by its rule's name where another has the same text.
    (definition.literal().filter(|_| !definition.name.starts_with(char::is_alphabetic)))
        .map_or(definition.name.clone(), |literal| words::literal_words(&literal.text))
}

fn rule_words(grammar: &Grammar, rule: RuleId) -> String {
    match grammar.text(rule) {
        Some(Text::Literal(text)) => words::literal_words(text),
        _ => grammar.rule_words(rule).to_owned(),
    }
}

fn token_variants(grammar: &Grammar) -> Vec<String> {
    let own = grammar.token_ids().map(|token| match grammar.plain_kind(token) {
        plain if plain == token => words::camel(&token_words(grammar, token)),
        plain => format!("Tight{}", words::camel(&token_words(grammar, plain))),
    });
    let mut namer = Namer::default();
    let own = namer.unique_all(&own.collect::<Vec<_>>());
    let built_in = ["EndOfInput", "Invalid", "Unclosed"].map(|name| namer.unique(name));
    built_in.into_iter().chain(own).collect()
}
