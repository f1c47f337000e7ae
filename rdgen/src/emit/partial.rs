//! The functions for text that is not yet whole, and their tables.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::lexer::mode_constant;
use super::names::{Names, ident, number};
use super::recogniser::table;
use super::text::{doc, fill};
use crate::grammar::RuleId;
use crate::written::{self, Table};

impl Emitter<'_> {
    /// Those that the options ask for. Their names end in `suffix`, as that of `parse` does.
    pub(super) fn partial_functions(
        &mut self,
        start: RuleId,
        parse: &Ident,
        suffix: &str,
    ) -> Vec<TokenStream> {
        let mut items = Vec::new();
        if self.options.complete {
            let name = ident(&self.names.functions.unique(&format!("complete{suffix}")));
            items.push(self.complete(start, &name));
        }
        if self.options.prompt {
            let name = ident(&self.names.functions.unique(&format!("is_incomplete{suffix}")));
            items.push(self.is_incomplete(start, &name));
            // A rule `prefix` has the first name.
            let names = ["parse_prefix", "parse_beginning"].map(|name| format!("{name}{suffix}"));
            let name = &names[usize::from(self.names.functions.is_taken(&names[0]))];
            let name = ident(&self.names.functions.unique(name));
            items.push(self.parse_prefix(start, &name, parse));
        }
        items
    }

    fn is_incomplete(&mut self, start: RuleId, name: &Ident) -> TokenStream {
        let (tokens, parser) = (self.tokens_parameter(), self.parser_of(start));
        let arena = self.names.runtime("Arena");
        self.roots.push(if tokens.is_some() { quote!(|s| #name(s, [])) } else { quote!(#name) });
        quote! {
            /// Whether `source` does not parse, but would with the right text after it.
            #[must_use]
            pub fn #name(source: &str #tokens) -> bool {
                let arena = &#arena::new();
                #parser.is_incomplete(&AS_WRITTEN)
            }
        }
    }

    fn parse_prefix(&mut self, start: RuleId, name: &Ident, parse: &Ident) -> TokenStream {
        let (tokens, hooks) = (self.tokens_parameter(), self.hooks_parameter());
        let passed = hooks.is_some().then(|| quote!(, hooks));
        let [arena, prefix, error] =
            ["Arena", "ParsedPrefix", "ParseError"].map(|name| self.names.runtime(name));
        let result = self.names.prelude("result", "Result");
        let node = self.names.value_of(&self.analysis.tree, start);
        let body = if tokens.is_some() {
            let (parser, start) = (self.parser_without_hooks(), self.with_start(start));
            quote! {
                #parser #start
                    .parse_prefix_of_tokens(&AS_WRITTEN, tokens, |tokens| #parse(arena, source, tokens #passed))
            }
        } else {
            let parser = self.parser_of(start);
            quote!(#parser.parse_prefix(&AS_WRITTEN, |text| #parse(arena, text #passed)))
        };
        let docs = doc(&format!(
            "Like [`{parse}`], but takes the longest beginning that parses, and says where that ends.\n\n\
             # Errors\n\nIf no beginning parses, returns the first syntax error."
        ));
        let more = hooks.is_some().then(|| quote!(, h));
        self.roots.push(if tokens.is_some() {
            quote!(|a, s #more| #name(a, s, [] #more))
        } else {
            quote!(#name)
        });
        quote! {
            #docs
            pub fn #name<'a>(arena: &'a #arena, source: &'a str #tokens #hooks) -> #result<#prefix<#node>, #error> {
                #body
            }
        }
    }

    fn complete(&mut self, start: RuleId, name: &Ident) -> TokenStream {
        let (tokens, parser) = (self.tokens_parameter(), self.parser_of(start));
        let (arena, completion) = (self.names.runtime("Arena"), self.names.runtime("Completion"));
        let kind = &self.names.token_kind;
        let docs = doc(
            "The tokens that can be written at the byte `offset`, each with the rules around it.",
        );
        self.roots.push(match self.options.external_lexer {
            true => quote!(|s, o| #name(s, [], o)),
            false => quote!(#name),
        });
        quote! {
            #docs
            #[must_use]
            pub fn #name(source: &str #tokens, offset: usize) -> alloc::vec::Vec<#completion<'static, #kind>> {
                let arena = &#arena::new();
                #parser.complete(&AS_WRITTEN, offset)
            }
        }
    }

    fn tokens_parameter(&self) -> Option<TokenStream> {
        self.options.external_lexer.then(|| {
            let (span, kind) = (self.names.runtime("Span"), &self.names.token_kind);
            let iterator = self.names.prelude("iter", "IntoIterator");
            quote!(, tokens: impl #iterator<Item = (#kind, #span)>)
        })
    }

    /// A parser of `source` that knows its start rule.
    fn parser_of(&self, start: RuleId) -> TokenStream {
        let (parser, grammar) = (self.parser_without_hooks(), &self.analysis.grammar);
        let mode = grammar.lexical.mode_of(start).index();
        let input = match self.options.external_lexer {
            true => Some(quote!(.with_tokens(tokens))),
            false => (mode > 0).then(|| {
                let mode = mode_constant(&self.analysis.lexer, mode);
                quote!(.with_mode(#mode))
            }),
        };
        let start = self.with_start(start);
        quote!(#parser #input #start)
    }

    /// The tables take every condition to hold, and run no action.
    fn parser_without_hooks(&self) -> TokenStream {
        let Names { parser, token_kind, hooks, .. } = &self.names;
        match hooks {
            Some(_) => quote!(rdgen_runtime::Parser::<#token_kind>::new(arena, source)),
            None => quote!(#parser::new(arena, source)),
        }
    }

    fn with_start(&self, start: RuleId) -> Option<TokenStream> {
        let number = number(start.index());
        (start != self.analysis.grammar.starts[0]).then(|| quote!(.with_start(#number)))
    }

    pub(super) fn written_grammar(&self) -> Option<TokenStream> {
        (self.options.complete || self.options.prompt).then(|| {
            let written = self.names.runtime("WrittenGrammar");
            let rules = self.options.complete.then(|| quote!(.rules(&WRITTEN_RULES, WRITTEN_NAMES)));
            quote! {
                /// What the functions for text that is not yet whole know of the grammar.
                const AS_WRITTEN: #written<'static> = #written::new(&WRITTEN_TOKENS, WRITTEN_TEXTS) #rules;
            }
        })
    }

    pub(super) fn written_tables(&self) -> String {
        let mut text = String::new();
        if self.options.complete || self.options.prompt {
            let about = "The tokens and the skips, with an automaton of their patterns.";
            let lexemes = written::lexemes(self.analysis);
            text += &tables(about, ["WRITTEN_TOKENS", "WRITTEN_TEXTS"], &lexemes);
        }
        if self.options.complete {
            let about = "The rules as the grammar has them, each as an automaton.";
            text +=
                &tables(about, ["WRITTEN_RULES", "WRITTEN_NAMES"], &written::rules(self.analysis));
        }
        text
    }
}

fn tables(about: &str, names: [&str; 2], Table { numbers, texts }: &Table) -> String {
    let texts =
        fill("    ", texts.iter().map(|it| format!("{},", proc_macro2::Literal::string(it))));
    format!("{}const {}: &[&str] = &[\n{texts}];\n", table(about, names[0], numbers), names[1])
}
