//! The `TokenKind` enum, and what it tells the runtime.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::names::number;
use super::text::{code, doc};
use super::{Emitter, docs, lints};
use crate::analysis::Analysis;
use crate::grammar::{TokenDef, TokenId, TokenKind, TokenSet};
use crate::mistakes::{Edge, Tables};
use crate::words::Phrase;

impl Emitter<'_> {
    pub(super) fn token_kind(&mut self) -> Vec<TokenStream> {
        let Analysis { grammar, lexer, context, tree, .. } = self.analysis;
        let variant = |(index, token): (usize, &TokenDef)| {
            let definition = match &token.kind {
                TokenKind::Pattern(pattern) => code(&format!("{} = {}", token.name, pattern.text)),
                TokenKind::Undefined if index < TokenId::BUILT_IN => BUILT_IN[index].to_owned(),
                TokenKind::Tight(_) => {
                    format!("{}, with nothing skipped before it.", code(&token.name))
                }
                TokenKind::Literal(_) | TokenKind::Undefined => code(&token.name),
            };
            let authored = docs::authored(&token.doc);
            let (docs, name) = (
                doc(format!("{authored}\n{definition}").trim_start()),
                &self.names.token_variants[index],
            );
            quote!(#docs #name)
        };
        let variants: Vec<TokenStream> = grammar.tokens.iter().enumerate().map(variant).collect();
        let all = (1..grammar.tokens.len()).map(TokenId::new);
        let made = lexer.makes();
        let unmade = all.filter(|&token| self.options.external_lexer || !made.contains(token));
        self.roots.extend(unmade.map(|token| self.names.token(token)));

        let vocabulary = self.vocabulary();
        let (name, end) = (&self.names.token_kind, self.names.token(TokenId::END));
        let lints = lints::on_variants(
            &name.to_string(),
            &tree.token_variants.iter().map(String::as_str).collect::<Vec<_>>(),
        );
        let (words, blank) = (number(grammar.tokens.len().div_ceil(64)), self.layout.blank_line());
        let (external, lex) = if self.options.external_lexer {
            (
                quote!(
                    const EXTERNAL: bool = true;
                ),
                quote!(),
            )
        } else if self.has_alphabet() {
            (self.alphabet_constant(), quote!())
        } else {
            let lex = self.lex_methods();
            let buffered = quote!(
                const BUFFERED: bool = true;
            );
            let option = self.names.prelude("option", "Option");
            let rules = quote! {
                const RULES: #option<&rdgen_runtime::TokenRules<'_, Self>> = Some(lexer::RULES);
            };
            let rules = context.has_rules(grammar).then_some(rules);
            (rules.or(lexer.has_modes().then_some(buffered)).unwrap_or_default(), lex)
        };
        let (reserve, network) = (self.stack_reserve(), self.network_constant());
        let streams = self.stream_constants();
        let (semantics, conditions) = self.semantics().map(|[item, table]| (item, table)).unzip();
        let recovers = self.recovers().then(|| {
            quote!(
                const RECOVERS: bool = true;
            )
        });
        let keeps_tokens = self.options.tokens.then(|| {
            quote!(
                const KEEPS_TOKENS: bool = true;
            )
        });
        let declaration = quote! {
            /// The kinds of token.
            #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
            #lints
            pub enum #name { #(#variants),* }
        };
        let lexicon = quote! {
            impl rdgen_runtime::Lexicon for #name {
                type Set = [u64; #words];
                const END: Self = #end;
                const VOCABULARY: &'static rdgen_runtime::Vocabulary<'static, Self> = &VOCABULARY;
                #external
                #network
                #semantics
                #recovers
                #keeps_tokens
                #streams
                #reserve
                #blank
                #[inline]
                fn index(self) -> usize {
                    self as usize
                }
                #lex
            }
        };
        let alphabet = self.has_alphabet().then(|| self.alphabet());
        [declaration, lexicon, vocabulary].into_iter().chain(conditions).chain(alphabet).collect()
    }

    /// A parse on a stack with less than this left must first map a new one.
    fn stack_reserve(&self) -> TokenStream {
        /// For the lexer, the recogniser, the allocator and a signal handler.
        const RUNTIME_KIB: usize = 48;
        // Twice what was measured with verbs inlined but not optimised, which is the worst case.
        let bytes_per_var = 400 + self.analysis.grammar.tokens.len().div_ceil(64) * 32;
        let kib = (self.analysis.plan.unchecked_vars * bytes_per_var).div_ceil(1024);
        let size = number((RUNTIME_KIB + kib).next_multiple_of(16));
        quote!(const STACK_RESERVE: usize = #size * 1024;)
    }

    /// The calls that tell the runtime about `%error`.
    fn mistakes(&self) -> Option<TokenStream> {
        let Tables { network, messages, literals, patterns } = self.analysis.mistakes();
        network.first()?;
        let messages = self.layout.slice(messages.iter().map(|message| string(message)));
        let literals = literals.iter().map(|(text, ignores_case)| quote!((#text, #ignores_case)));
        let edge = |&(from, first, last, to, accepts): &Edge| {
            let (from, to) = (number(from), number(to));
            quote!((#from, #first, #last, #to, #accepts))
        };
        let patterns = patterns.iter().map(|edges| self.layout.slice(edges.iter().map(edge)));
        let literals = (literals.len() > 0).then(|| self.layout.slice(literals)).into_iter();
        let patterns = (patterns.len() > 0).then(|| self.layout.slice(patterns)).into_iter();
        Some(
            quote!(.mistakes(&MISTAKES, #messages) #(.mistaken_literals(#literals))* #(.mistaken_patterns(#patterns))*),
        )
    }

    fn vocabulary(&mut self) -> TokenStream {
        let Analysis { grammar, tree, wording, .. } = self.analysis;
        let words = self.analysis.words();
        let mut phrase = |Phrase { rule, words, tokens, after }: &Phrase, is_group: bool| {
            let (first, stem) = (wording.widen(tokens.clone()), &tree.stems[*rule]);
            let first = self.token_set(&first, &format!("{stem}_words"));
            if !is_group {
                return quote!((#words, #first));
            }
            let after = self.token_list(&wording.widen(after.clone()), &format!("before_{stem}"));
            quote!((#words, #first, #after))
        };
        let groups = words.groups.iter().map(|group| phrase(group, true)).collect();
        let phrases = words.phrases.iter().map(|one| phrase(one, false)).collect();
        let operators =
            (!words.operators.is_empty()).then(|| self.token_list(&words.operators, "operators"));
        let tokens = words.tokens.iter().map(|(token, words)| {
            let token = self.names.token(*token);
            quote!((#token, #words))
        });
        let tokens = tokens.collect();
        let lists = [&wording.reserved, &wording.soft, &wording.alike];
        let [reserved, soft, alike] =
            [(lists[0], "keywords"), (lists[1], "soft_keywords"), (lists[2], "alike")].map(
                |(lists, name)| {
                    let pair = |(word, keywords): &(TokenId, TokenSet)| {
                        let (word, keywords) =
                            (self.names.token(*word), self.token_list(keywords, name));
                        quote!((#word, #keywords))
                    };
                    lists.iter().map(pair).collect()
                },
            );
        let names = grammar.tokens.iter().map(|token| string(&token.name));
        let (kind, names) = (&self.names.token_kind, self.layout.slice(names));
        let call = |method: TokenStream, items: Vec<TokenStream>| {
            let items = (!items.is_empty()).then(|| self.layout.slice(items))?;
            Some(quote!(.#method(#items)))
        };
        let line_end = grammar.lexical.lines.line_end.iter().map(|it| self.names.token(it.token));
        let indent =
            grammar.lexical.lines.layout().into_iter().flatten().map(|it| self.names.token(it));
        let kinds = (0..grammar.tokens.len()).map(|index| self.names.token(TokenId::new(index)));
        let (kinds, mut examples) = (self.layout.slice(kinds), self.analysis.examples());
        examples.retain(|_| !self.options.external_lexer);
        let examples = examples.iter().map(|(token, text)| {
            let (token, text) = (self.names.token(*token), string(text));
            quote!((#token, #text))
        });
        let rules = words.rules.iter().map(|words| string(words));
        let openers = self.analysis.context.openers.iter().map(|token| self.names.token(token));
        let (start, openers) = (number(grammar.starts[0].index()), self.layout.slice(openers));
        let has_network = !self.analysis.network().is_empty();
        let calls = [
            Some(quote!(.kinds(TOKEN_KINDS))),
            call(quote!(examples), examples.collect()),
            call(quote!(rules), rules.collect()),
            has_network.then(|| quote!(.network(&NETWORK, #start, #openers))),
            call(quote!(words), tokens),
            call(quote!(groups), groups),
            operators.map(|operators| quote!(.operators(#operators))),
            call(quote!(phrases), phrases),
            call(quote!(reserved), reserved),
            call(quote!(soft), soft),
            call(quote!(alike), alike),
            call(quote!(line_end), line_end.collect()),
            call(quote!(indent), indent.collect()),
            self.mistakes(),
        ];
        let vocabulary = self.names.runtime("Vocabulary");
        quote! {
            const TOKEN_NAMES: &[&str] = #names;
            const TOKEN_KINDS: &[#kind] = #kinds;
            /// How error messages speak of the tokens, and what repairs are made of.
            const VOCABULARY: #vocabulary<'static, #kind> = #vocabulary::new(TOKEN_NAMES) #(#calls)*;
        }
    }
}

const BUILT_IN: [&str; TokenId::BUILT_IN] = [
    "The end of the input.",
    "Text that is no token.",
    "The opener of a string or comment that never closes.",
];

fn string(text: &str) -> TokenStream {
    let literal = Literal::string(text);
    quote!(#literal)
}
