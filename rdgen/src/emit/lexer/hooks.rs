//! The predicates and actions of token rules. Generated code calls them through `h`.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::dispatch::Arms;
use crate::emit::text::{code, doc};
use crate::lexer::hooked::{Actions, Step, Test};
use crate::lexer::order::Candidate;

impl Emitter<'_> {
    /// The number of each call of a hook.
    pub(super) fn hook_constants(&self) -> Option<TokenStream> {
        let (names, numbers) = (self.hooks, (0..).map(Literal::u32_unsuffixed));
        (!names.is_empty()).then(|| {
            quote! {
                /// The numbers of the predicates and the actions.
                pub mod hook { #(pub const #names: u32 = #numbers;)* }
            }
        })
    }

    pub(super) fn hook(&self, call: usize) -> TokenStream {
        let name = &self.hooks[call];
        quote!(hook::#name)
    }

    /// The second parameter of `next_token`.
    pub(super) fn hooks_parameter(&self, is_used: bool) -> Option<TokenStream> {
        let name = if is_used { quote!(h) } else { quote!(_) };
        (!self.hooks.is_empty()).then(|| quote!(, #name: &mut LexerHooks<'_>))
    }

    /// The lexemes with predicates go first. If none of them wins, the other arms can ignore them.
    pub(super) fn add_tested_arms(&mut self, mode: usize, arms: &mut Arms) {
        let lexer = self.lexer;
        for index in lexer.lexemes_in(mode).filter(|&it| lexer.lexemes[it].test().is_some()) {
            let first = lexer.lexemes[index].regex().first();
            if first.ranges().is_empty() {
                continue;
            }
            let (scan, mut earlier, mut later) = (self.hooked_scan(index), Vec::new(), Vec::new());
            for rival in lexer.rivals_of_tested(index) {
                let side = if rival < index { &mut earlier } else { &mut later };
                side.push(self.hooked_scan(rival));
            }
            let guard = quote!(h.wins(s, #scan, &[#(#earlier),*], &[#(#later),*]));
            let outcome = self.outcome(&Candidate::alone(index));
            arms.add(first, Some(guard), &outcome);
        }
    }

    /// The scan of any lexeme, as a function of `s` and `h`.
    pub(super) fn hooked_scan(&mut self, index: usize) -> TokenStream {
        let lexeme = &self.lexer.lexemes[index];
        let Some(test) = lexeme.test() else {
            let scan = self.scan(index).call();
            return quote!(|s, _| #scan);
        };
        self.calls_hooks = true;
        if let Some(known) = self.scans.tested.get(&index) {
            return quote!(#known);
        }
        let body = match test {
            Test::Steps(steps) => {
                let steps = Vec::from_iter(steps.iter().map(|step| self.hooked_step(index, step)));
                quote!(#(#steps)&&*)
            }
            Test::Network(network) => self.network(network, &quote!(h.run_network(s, PROGRAM))),
        };
        let name = self.scans.name("allowed", index);
        let about = doc(&format!("{}, where its predicates allow it.", code(&lexeme.name)));
        let function = quote!(fn #name(s: &mut Scanner<'_>, h: &LexerHooks<'_>) -> bool { #body });
        self.scans.functions.push((about, function));
        self.scans.tested.insert(index, name.clone());
        quote!(#name)
    }

    fn hooked_step(&mut self, index: usize, step: &Step) -> TokenStream {
        let lexeme = &self.lexer.lexemes[index];
        match step {
            &Step::Require { call, holds } => {
                let (verb, hook) =
                    (if holds { quote!(holds) } else { quote!(fails) }, self.hook(call));
                quote!(h.#verb(s, #hook))
            }
            Step::Read(part) if part.regex == *lexeme.regex() => self.scan(index).call(),
            Step::Read(part) => {
                let about = format!("A part of {}.", code(&lexeme.name));
                let scan = self.part("part_of", index, &about, part);
                let attempt = scan.attempt();
                if part.regex.is_nullable() { quote!((#attempt || s.eat(""))) } else { scan.call() }
            }
        }
    }

    /// The statements that run the actions of a lexeme that has won.
    pub(super) fn actions(&mut self, index: usize) -> TokenStream {
        let lexeme = &self.lexer.lexemes[index];
        let statements = match lexeme.hooked.as_ref().map(|hooked| &hooked.actions) {
            None => quote!(),
            Some(Actions::AtEnd(calls)) => {
                let hooks = calls.iter().map(|&call| self.hook(call));
                quote!(#(h.act(s, #hooks);)*)
            }
            Some(Actions::OnPath(network)) => {
                let name = self.scans.name("act_in", index);
                let body = self.network(network, &quote!(h.act_along(s, PROGRAM);));
                let about =
                    doc(&format!("Runs the actions that {} has passed.", code(&lexeme.name)));
                let function = quote!(fn #name(s: &Scanner<'_>, h: &mut LexerHooks<'_>) { #body });
                self.scans.functions.push((about, function));
                quote!(#name(s, h);)
            }
        };
        self.calls_hooks |= !statements.is_empty();
        statements
    }
}
