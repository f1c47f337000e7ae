//! The identifiers of the generated file.
//!
//! The grammar's rules always get their own names. Whatever rdgen adds makes way for them.

use std::cell::RefCell;
use std::collections::BTreeSet;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use crate::analysis::Analysis;
use crate::grammar::{Argument, Grammar, HookCall, RuleId, TokenId};
use crate::tree::words::{Namer, escape, literal_words, snake, unnumbered};
use crate::tree::{Constructor, FieldType, Tree, TypeId};

/// The names that Clippy disallows for variables and fields.
pub const PLACEHOLDERS: [&str; 3] = ["foo", "baz", "quux"];

pub struct Names {
    pub parser: Ident,
    pub token_kind: Ident,
    /// The short alias of `token_kind`.
    pub kind: Ident,
    pub visitor: Ident,
    /// The enum inside a function with left corners.
    pub corner: Ident,
    pub visitor_parameter: Ident,
    pub fold: Ident,
    pub fold_parameter: Ident,
    pub error_parameter: Ident,
    /// Present if a parse can keep its tokens.
    pub token_list: Option<Ident>,
    /// Present if the grammar has hooks.
    pub hooks: Option<HookNames>,
    pub token_variants: Vec<Ident>,
    pub functions: Namer,
    types: Namer,
    /// The runtime's items that the code has named so far.
    imports: RefCell<BTreeSet<&'static str>>,
}

#[derive(Clone)]
pub struct HookNames {
    pub of_trait: Ident,
    /// The alias of the runtime's `Here`.
    pub here: Ident,
    /// The alias of its `LexerHere`, if the lexer has hooks.
    pub lexer_here: Option<Ident>,
    pub methods: Vec<Ident>,
}

/// An identifier, raw if `name` is a keyword.
pub fn ident(name: &str) -> Ident {
    let name = escape(name);
    name.strip_prefix("r#").map_or_else(
        || Ident::new(&name, Span::call_site()),
        |raw| Ident::new_raw(raw, Span::call_site()),
    )
}

pub fn number(value: impl Into<usize>) -> Literal {
    Literal::usize_unsuffixed(value.into())
}

pub fn parse_function(tree: &Tree, rule: RuleId) -> Ident {
    ident(&format!("parse_{}", tree.stems[rule]))
}

/// The function of a precedence rule that takes a level.
pub fn climb_function(tree: &Tree, rule: RuleId) -> Ident {
    ident(&format!("climb_{}", tree.stems[rule]))
}

/// The function by which helpers pass over a rule.
pub fn skip_function(tree: &Tree, rule: RuleId) -> Ident {
    ident(&unnumbered(&[format!("skip_{}", tree.stems[rule])], |_| false))
}

pub fn precedence_function(tree: &Tree, rule: RuleId) -> Ident {
    ident(&format!("precedence_in_{}", tree.stems[rule]))
}

/// `Expr<'a>`.
pub fn type_of(tree: &Tree, of: TypeId) -> TokenStream {
    let (name, lifetime) =
        (ident(&tree.types[of].name), tree.types[of].borrows.then(|| quote!(<'a>)));
    quote!(#name #lifetime)
}

/// `Expr::Add`, or the name of a struct.
pub fn path_of(tree: &Tree, constructor: Constructor) -> TokenStream {
    let node_type = &tree.types[constructor.of];
    let (name, variant) = (ident(&node_type.name), ident(&tree.variant(constructor).name));
    if node_type.is_enum() { quote!(#name::#variant) } else { quote!(#name) }
}

/// What the constant for a call of a hook is named after.
pub fn call_words(grammar: &Grammar, HookCall { hook, arguments }: &HookCall) -> String {
    let words = arguments.iter().map(|argument| match argument {
        Argument::Text(text) => format!(" {}", literal_words(text)),
        Argument::Number(number) => format!(" {}", number.unsigned_abs()),
        Argument::Bool(flag) => format!(" {flag}"),
    });
    snake(&(grammar.semantics.hooks[*hook].name.clone() + &String::from_iter(words)))
}

/// The constants for the predicates and the actions of lexer rules.
pub fn lexer_calls(grammar: &Grammar) -> Vec<Ident> {
    let words = grammar.semantics.lexer_calls.iter().map(|call| call_words(grammar, call));
    // Not every letter has a capital.
    let words = words.map(|it| if it.is_ascii() { it.to_ascii_uppercase() } else { "CALL".into() });
    Namer::default().unique_all(&Vec::from_iter(words)).iter().map(|it| ident(it)).collect()
}

fn first_free(types: &mut Namer, choices: [&str; 2]) -> Ident {
    let choice = if types.is_taken(choices[0]) { choices[1] } else { choices[0] };
    ident(&types.unique(choice))
}

impl Names {
    pub fn new(analysis: &Analysis) -> Self {
        let Analysis { tree, plan, grammar, .. } = analysis;
        let mut types =
            Namer::reserving(tree.node_type_ids().map(|id| tree.types[id].name.as_str()));
        let mut free = |choices: [&str; 2]| first_free(&mut types, choices);
        let mut functions =
            Vec::from_iter(analysis.predictions().all().flat_map(|it| it.name.clone()));
        for rule in grammar.rule_ids() {
            functions.push(parse_function(tree, rule).to_string());
            if plan.rules[rule].operators().is_some() {
                functions.extend(
                    [climb_function(tree, rule), precedence_function(tree, rule)]
                        .map(|name| name.to_string()),
                );
            }
        }
        let methods = Vec::from_iter(grammar.semantics.hooks.iter().map(|hook| snake(&hook.name)));
        Self {
            parser: free(["Parser", "SyntaxParser"]),
            token_kind: free(["TokenKind", "LexemeKind"]),
            kind: free(["T", "Tk"]),
            visitor: free(["Visitor", "SyntaxVisitor"]),
            visitor_parameter: free(["V", "AnyVisitor"]),
            corner: free(["Corner", "LeftCorner"]),
            fold: free(["Fold", "SyntaxFold"]),
            fold_parameter: free(["F", "AnyFold"]),
            error_parameter: free(["Error", "AnyError"]),
            token_list: None,
            hooks: (!methods.is_empty()).then(|| HookNames {
                of_trait: free(["Hooks", "SyntaxHooks"]),
                here: free(["Here", "HookPlace"]),
                lexer_here: (!grammar.semantics.lexer_calls.is_empty())
                    .then(|| free(["LexerHere", "LexerHookPlace"])),
                methods: Namer::default().unique_all(&methods).iter().map(|it| ident(it)).collect(),
            }),
            token_variants: tree.token_variants.iter().map(|variant| ident(variant)).collect(),
            functions: Namer::reserving(functions.iter().map(String::as_str)),
            types,
            imports: RefCell::default(),
        }
    }

    /// The parser's type, for a tree with this `lifetime`.
    pub fn parser_type(&self, lifetime: &TokenStream) -> TokenStream {
        let (parser, of_hooks) = (&self.parser, self.hooks.is_some().then(|| quote!(, '_)));
        quote!(#parser<#lifetime #of_hooks>)
    }

    /// `String`, which the top of the file imports unless a node type has that name.
    pub fn string(&self) -> TokenStream {
        if self.is_taken("String") { quote!(alloc::string::String) } else { quote!(String) }
    }

    pub fn is_taken(&self, type_name: &str) -> bool {
        self.types.is_taken(type_name)
    }

    /// A new name for a type: the first of the `choices` unless a rule has it.
    pub fn free_type(&mut self, choices: [&str; 2]) -> Ident {
        first_free(&mut self.types, choices)
    }

    /// A new name for the type of a document, which begins with `prefix`.
    pub fn document(&mut self, prefix: &str) -> Ident {
        let choices = [format!("{prefix}Document"), format!("{prefix}SyntaxDocument")];
        self.free_type(choices.each_ref().map(String::as_str))
    }

    /// A new name for a type or a type parameter.
    pub fn new_type(&mut self, name: &str) -> Ident {
        self.free_type([name, &format!("Any{name}")])
    }

    /// An item of the runtime: imported, or by its path if a node type has its name.
    pub fn runtime(&self, name: &'static str) -> TokenStream {
        let item = ident(name);
        if self.types.is_taken(name) {
            return quote!(rdgen_runtime::#item);
        }
        self.imports.borrow_mut().insert(name);
        quote!(#item)
    }

    /// An item of the prelude, by its path if a node type has its name.
    pub fn prelude(&self, module: &str, name: &str) -> TokenStream {
        let (module, item) = (ident(module), ident(name));
        if self.types.is_taken(name) { quote!(core::#module::#item) } else { quote!(#item) }
    }

    pub fn imports(&self) -> Option<TokenStream> {
        let imports: Vec<Ident> = self.imports.borrow().iter().map(|name| ident(name)).collect();
        (!imports.is_empty()).then(|| quote!(use rdgen_runtime::{#(#imports),*};))
    }

    /// What the function of `rule` gives if it succeeds.
    pub fn value_of(&self, tree: &Tree, rule: RuleId) -> TokenStream {
        self.field_type(tree, &tree.results[rule])
    }

    /// What the function of `rule` returns.
    pub fn result_of(&self, tree: &Tree, rule: RuleId) -> TokenStream {
        let FieldType::Node(owner) = tree.results[rule] else {
            let (result, value) = (self.prelude("result", "Result"), self.value_of(tree, rule));
            let failed = self.runtime("Failed");
            return quote!(#result<#value, #failed>);
        };
        let (parsed, node) = (self.runtime("Parsed"), type_of(tree, owner.into()));
        quote!(#parsed<'a, #node>)
    }

    /// `T::Comma`.
    pub fn token(&self, token: TokenId) -> TokenStream {
        let (kind, variant) = (&self.kind, &self.token_variants[token.index()]);
        quote!(#kind::#variant)
    }

    pub fn field_type(&self, tree: &Tree, kind: &FieldType) -> TokenStream {
        match kind {
            FieldType::Token => {
                let token = self.runtime("Token");
                quote!(#token<'a>)
            }
            FieldType::Bool => quote!(bool),
            FieldType::Node(rule) => {
                let node = type_of(tree, (*rule).into());
                quote!(&'a #node)
            }
            FieldType::Helper(helper) => type_of(tree, *helper),
            FieldType::Option(inner) => {
                let (option, inner) =
                    (self.prelude("option", "Option"), self.field_type(tree, inner));
                quote!(#option<#inner>)
            }
            FieldType::Slice(item) => {
                let item = self.field_type(tree, item);
                quote!(&'a [#item])
            }
        }
    }
}
