//! The scan functions that have been written, and their names.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::emit::text::doc;
use crate::grammar::regex::members;
use crate::lexer::Lexer;
use crate::lexer::lexeme::{Form, Lexeme};
use crate::tree::words::{self, Namer};

/// A function's attributes, and the rest of it.
pub type Function = (TokenStream, TokenStream);

pub struct Scans {
    pub functions: Vec<Function>,
    /// The indices of those that read a word. They are short, and called for many tokens.
    pub words: Vec<usize>,
    pub has_machine: bool,
    pub has_gap: bool,
    /// For each lexeme, what its functions and classes are named after.
    pub stems: Vec<String>,
    names: Namer,
    pub of_lexeme: HashMap<usize, Scan>,
    pub closing: HashMap<usize, Ident>,
    /// What reads a lexeme without its trailing context.
    pub heads: HashMap<usize, Scan>,
    /// The functions that tell keywords, by their pattern and their bodies.
    pub keywords: HashMap<(usize, String), Ident>,
    /// The scans that ask predicates.
    pub tested: HashMap<usize, Ident>,
    /// By their bodies.
    parts: HashMap<String, Ident>,
}

impl Scans {
    pub fn new(lexer: &Lexer) -> Self {
        Self {
            functions: Vec::new(),
            words: Vec::new(),
            has_machine: false,
            has_gap: false,
            stems: lexer.lexemes.iter().map(stem).collect(),
            names: Namer::default(),
            of_lexeme: HashMap::new(),
            closing: HashMap::new(),
            heads: HashMap::new(),
            keywords: HashMap::new(),
            tested: HashMap::new(),
            parts: HashMap::new(),
        }
    }

    /// Adds a scan, and gives its name.
    pub fn function(
        &mut self,
        prefix: &str,
        lexeme: usize,
        about: &str,
        body: &TokenStream,
    ) -> Ident {
        let (name, doc) = (self.name(prefix, lexeme), doc(about));
        self.functions.push((doc, quote!(fn #name(s: &mut Scanner<'_>) -> bool { #body })));
        name
    }

    /// The function for a part of a pattern. Equal parts share one.
    pub fn part(&mut self, lexeme: usize, about: &str, body: &TokenStream) -> Ident {
        let text = body.to_string();
        let known = self.parts.get(&text).cloned();
        let name = known.unwrap_or_else(|| self.function("part_of", lexeme, about, body));
        self.parts.insert(text, name.clone());
        name
    }

    pub fn name(&mut self, prefix: &str, lexeme: usize) -> Ident {
        format_ident!("{}", self.names.unique(&format!("{prefix}_{}", self.stems[lexeme])))
    }
}

fn stem(lexeme: &Lexeme) -> String {
    let name = match &lexeme.form {
        _ if lexeme.hooked.is_some() => words::snake(&lexeme.name),
        Form::Literal(literal, _) => words::snake(&words::literal_words(&literal.text)),
        _ if lexeme.is_named() => words::snake(&lexeme.name),
        _ if members(&lexeme.regex().first()).all(char::is_whitespace) => "space".to_owned(),
        _ if lexeme.matches("\\\n") => "line_join".to_owned(),
        Form::Until(_, ending) if !ending.is_line() => "block_comment".to_owned(),
        Form::Until(..) | Form::Pattern(_) => "comment".to_owned(),
    };
    // Constants are named after it too, and not every letter has a capital.
    if name.is_ascii() { name } else { "token".to_owned() }
}

/// Reads a lexeme, or a part of one.
#[derive(Clone)]
pub enum Scan {
    /// An expression that reads nothing if it fails.
    Verb(TokenStream),
    Function(Ident),
}

impl Scan {
    /// An expression that runs it, and reads nothing if it fails.
    pub fn attempt(&self) -> TokenStream {
        match self {
            Self::Verb(verb) => verb.clone(),
            Self::Function(name) => quote!(s.attempt(#name)),
        }
    }

    /// An expression that runs it, and may leave the scanner anywhere if it fails.
    pub fn call(&self) -> TokenStream {
        match self {
            Self::Verb(verb) => verb.clone(),
            Self::Function(name) => quote!(#name(s)),
        }
    }

    /// It, as an argument.
    pub fn value(&self) -> TokenStream {
        match self {
            Self::Verb(verb) => quote!(|s| #verb),
            Self::Function(name) => quote!(#name),
        }
    }
}
