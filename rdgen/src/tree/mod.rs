//! Grammar → the node types, their names, and which part of a rule fills which field.

mod shape;
mod text;
mod variant_names;
pub mod words;

use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Grammar, Lexing, Repetition, Role, RuleId, Sets, Term, Text, TokenId, TokenSet,
};
use crate::graph;
use crate::index::index_type;
use crate::source::Location;
use text::Spelling;
use words::Namer;

index_type! {
    /// A node type. Those of the rules come first, in their order.
    TypeId
}

impl From<RuleId> for TypeId {
    fn from(rule: RuleId) -> Self {
        Self::new(rule.index())
    }
}

pub struct Tree {
    pub types: Vec<NodeType>,
    /// The alternatives of each rule.
    pub shapes: Vec<Vec<Sequence>>,
    /// The `x` of each rule's `parse_x`.
    pub stems: Vec<String>,
    /// The variant of `TokenKind` for each token.
    pub token_variants: Vec<String>,
}

#[derive(Default)]
pub struct NodeType {
    pub name: String,
    /// For a helper type: its rule, and the group that it stands for.
    pub helper_of: Option<(RuleId, String)>,
    /// A struct has exactly one.
    pub variants: Vec<Variant>,
    /// Whether it has the lifetime `'a`.
    pub borrows: bool,
    /// Whether it is not declared, because a `Token` stands for it.
    pub is_text: bool,
}

pub struct Variant {
    pub name: String,
    /// The alternative, without labels.
    pub text: String,
    pub form: Form,
}

pub enum Form {
    /// One literal of a group of literals.
    Unit,
    Tuple(FieldType),
    /// These, and a `span`.
    Fields(Vec<Field>),
}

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

/// An alternative, with what it makes of the parts that it reads.
#[derive(Clone)]
pub struct Sequence {
    pub parts: Vec<Part>,
    pub makes: Makes,
    pub at: Location,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Makes {
    Node(Constructor),
    /// The value of its only part that has one.
    Same,
    Nothing,
}

#[derive(Clone)]
pub enum Part {
    Token {
        token: TokenId,
        kept: bool,
    },
    /// One of these, which is kept.
    Tokens(TokenSet),
    Rule(RuleId),
    /// Its value may be nothing in some alternatives only if it is an item of a list.
    Group(Vec<Sequence>, Location),
    /// An `Option`, or a `bool` if the alternatives make nothing.
    Optional(Vec<Sequence>, Location),
    /// One slice: `first`, then `rounds` at least `min_rounds` (0 or 1) times. Those that make
    /// nothing add no item.
    List {
        first: Option<Box<Part>>,
        rounds: Vec<Sequence>,
        min_rounds: usize,
        at: Location,
    },
    EmptyList,
    /// Reads the part, and makes nothing.
    Dropped(Box<Part>),
    /// The part prefers to match less: a list leaves, and a choice takes its last way first.
    Lazy(Box<Part>),
}

impl Part {
    fn lazy_like(self, term: &Term) -> Self {
        if term.role == Role::Lazy { Self::Lazy(Box::new(self)) } else { self }
    }
}

impl Tree {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Self {
        let names = |case: fn(&str) -> String| -> Vec<String> {
            grammar.rule_ids().map(|rule| case(&rule_words(grammar, rule))).collect()
        };
        let mut type_names = Namer::default();
        let types = type_names.unique_all(&names(words::camel)).into_iter();
        let mut tree = Self {
            types: types.map(|name| NodeType { name, ..NodeType::default() }).collect(),
            shapes: Vec::new(),
            stems: Namer::default().unique_all(&names(words::snake)),
            token_variants: token_variants(grammar),
        };
        let spelling = Spelling { grammar, sets };
        for rule in grammar.rule_ids() {
            let shape = if grammar.text(rule).is_some() {
                let node_type = &mut tree.types[rule.index()];
                let (name, form) = (node_type.name.clone(), Form::Fields(Vec::new()));
                node_type.variants.push(Variant { name, text: String::new(), form });
                node_type.is_text = true;
                vec![spelling.token(rule)]
            } else {
                shape::of_rule(&spelling, rule, &mut tree, &mut type_names)
            };
            tree.shapes.push(shape);
        }
        tree
    }

    /// The tree that the grammar's settings ask for.
    pub fn shaped(grammar: &Grammar, sets: &Sets) -> Result<Self, Vec<Diagnostic>> {
        Ok(Self::new(grammar, sets))
    }

    pub fn variant(&self, constructor: Constructor) -> &Variant {
        &self.types[constructor.of].variants[constructor.variant]
    }

    pub fn type_ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len()).map(TypeId::new)
    }

    /// The types that are declared.
    pub fn node_type_ids(&self) -> impl Iterator<Item = TypeId> {
        self.type_ids().filter(|&id| !self.types[id].is_text)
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
    pub fn field_types(&self) -> Vec<&FieldType> {
        match self {
            Self::Unit => Vec::new(),
            Self::Tuple(kind) => vec![kind],
            Self::Fields(fields) => fields.iter().map(|field| &field.kind).collect(),
        }
    }
}

fn same(parts: Vec<Part>, at: Location) -> Sequence {
    Sequence { parts, makes: Makes::Same, at }
}

fn nothing(at: Location) -> Sequence {
    Sequence { parts: Vec::new(), makes: Makes::Nothing, at }
}

/// How often a repeated group must come; `None` if it is not repeated.
fn min_rounds(repetition: Repetition) -> Option<usize> {
    match repetition {
        Repetition::Once | Repetition::Optional => None,
        Repetition::ZeroOrMore => Some(0),
        Repetition::OneOrMore => Some(1),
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
