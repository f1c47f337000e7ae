//! What the trait of hooks and its dispatch have for the predicates and actions of lexer rules.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::names::lexer_calls;
use super::text::code;
use crate::grammar::regex::LexerHook;
use crate::grammar::{HookId, HookKind, TokenRule};

impl Emitter<'_> {
    pub(super) fn has_lexer_hooks(&self) -> bool {
        !self.analysis.grammar.semantics.lexer_calls.is_empty()
    }

    /// The type that the methods take.
    pub(super) fn lexer_here(&self) -> Option<TokenStream> {
        let name = self.names.hooks.as_ref()?.lexer_here.as_ref()?;
        Some(quote!(#name<'a>))
    }

    pub(super) fn lexer_here_alias(&self) -> Option<TokenStream> {
        let (here, kind) = (self.lexer_here()?, &self.names.token_kind);
        Some(quote! {
            /// The place inside a token at which the lexer calls a hook.
            pub type #here = rdgen_runtime::LexerHere<'a, #kind>;
        })
    }

    /// The names of the lexer rules that call `hook`.
    pub(super) fn lexer_users(&self, hook: HookId) -> impl Iterator<Item = String> {
        let grammar = &self.analysis.grammar;
        let calls = move |rule: &&TokenRule| {
            let regexes = rule.hooked.iter().flat_map(|it| it.called.iter().chain([&it.root]));
            regexes.flat_map(|regex| regex.hooks()).any(|used| {
                let (LexerHook::Require { call, .. } | LexerHook::Act(call)) = used;
                grammar.semantics.lexer_calls[call].hook == hook
            })
        };
        grammar.token_rules().filter(calls).map(|rule| code(&rule.name))
    }

    /// The methods of `Dispatch` that the lexer calls.
    pub(super) fn lexer_dispatch(&self) -> Vec<TokenStream> {
        let Some(here) = self.lexer_here() else { return Vec::new() };
        let (grammar, names) = (&self.analysis.grammar, lexer_calls(&self.analysis.grammar));
        let arms = |kind: HookKind| {
            let calls = grammar.semantics.lexer_calls.iter().zip(&names);
            let own = calls.filter(|(call, _)| grammar.semantics.hooks[call.hook].kind == kind);
            let arms = TokenStream::from_iter(own.map(|(call, name)| {
                let call = self.hook_call(call);
                quote!(lexer::hook::#name => #call,)
            }));
            (!arms.is_empty()).then_some(arms)
        };
        let holds = arms(HookKind::LexerCondition).map(|arms| {
            quote! {
                #[inline]
                fn holds_in_lexer(&self, predicate: u32, here: #here) -> bool {
                    let hooks = &**self;
                    match predicate { #arms _ => false, }
                }
            }
        });
        let act = arms(HookKind::LexerAction).map(|arms| {
            let outcome = self.action_result();
            quote! {
                #[inline]
                fn act_in_lexer(&mut self, action: u32, here: #here) -> #outcome {
                    let hooks = &mut **self;
                    match action { #arms _ => Ok(()), }
                }
            }
        });
        holds.into_iter().chain(act).collect()
    }

    /// The items of `Lexicon` that run the lexer.
    pub(super) fn lex_methods(&self) -> TokenStream {
        let blank = self.layout.blank_line();
        let none =
            self.has_lexer_hooks().then(|| quote!(, &mut rdgen_runtime::LexerHooks::default()));
        let hooked = self.has_lexer_hooks().then(|| {
            quote! {
                #blank
                const LEXER_HOOKS: bool = true;
                #blank
                #[inline(always)]
                fn lex_with_hooks(
                    scanner: &mut rdgen_runtime::Scanner<'_>,
                    hooks: &mut rdgen_runtime::LexerHooks<'_>,
                ) -> Self {
                    lexer::next_token(scanner, hooks)
                }
            }
        });
        quote! {
            #blank
            #[inline(always)]
            fn lex(scanner: &mut rdgen_runtime::Scanner<'_>) -> Self {
                lexer::next_token(scanner #none)
            }
            #hooked
        }
    }
}
