//! The trait of hooks, and the code by which the runtime calls it.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::names::{HookNames, ident};
use super::text::{code, doc};
use crate::grammar::print::listing;
use crate::grammar::{
    ActionId, Argument, Condition, Hook, HookCall, HookId, HookKind, RuleId, Semantic, Term,
    TermKind,
};

/// Clippy expects methods that begin so to take `self` in some other way.
const CONVENTIONS: [&str; 4] = ["from_", "into_", "to_", "as_"];
/// The most rules that the documentation of a method names.
const NAMED_USERS: usize = 6;

impl Emitter<'_> {
    /// The trait, and the type that its methods take.
    pub(super) fn hooks_trait(&mut self) -> Vec<TokenStream> {
        let Some(HookNames { of_trait, here, methods, .. }) = self.names.hooks.clone() else {
            return Vec::new();
        };
        let (hooks, blank) = (&self.analysis.grammar.semantics.hooks, self.layout.blank_line());
        let signatures = (0..hooks.len()).map(|hook| {
            let (hook, blank) = (HookId::new(hook), (hook > 0).then_some(&blank));
            let (docs, signature) = (doc(&self.hook_docs(hook)), self.signature(hook, &here));
            let name = &methods[hook];
            quote!(#blank #docs fn #name #signature;)
        });
        let is_unusual = |name: &Ident| {
            let name = name.to_string();
            name == "new" || CONVENTIONS.iter().any(|prefix| name.starts_with(prefix))
        };
        let lints = methods
            .iter()
            .any(is_unusual)
            .then(|| quote!(#[allow(clippy::wrong_self_convention, clippy::new_ret_no_self)]));
        let kind = &self.names.token_kind;
        let lexing = match self.has_lexer_hooks() {
            true => {
                "\n\nThe lexer reads the whole input, and calls its hooks, before the parse begins."
            }
            false => "",
        };
        let docs = doc(&format!(
            "What the grammar leaves to your program.\n\n\
             A condition may be asked any number of times, also while the parser looks ahead. It then\n\
             sees your state as it is at the decision. An action runs once, in the order of the text,\n\
             and its error is a syntax error with that message.{lexing}"
        ));
        let mut items = vec![quote!(#docs #lints pub trait #of_trait<'a> { #(#signatures)* })];
        items.extend(hooks.iter().any(|hook| !hook.kind.is_in_lexer()).then(|| {
            quote! {
                /// The place at which a hook is called, with the tokens around it.
                pub type #here<'h, 'a> = rdgen_runtime::Here<'h, 'a, #kind>;
            }
        }));
        items.extend(self.lexer_here_alias());
        items
    }

    /// The parameters and the result of a method.
    fn signature(&self, hook: HookId, here: &Ident) -> TokenStream {
        let Hook { kind, arguments, .. } = &self.analysis.grammar.semantics.hooks[hook];
        let parameters = arguments.iter().enumerate().map(|(index, argument)| {
            let (name, of) = match argument {
                Argument::Text(_) => ("text", quote!(&str)),
                Argument::Number(_) => ("number", quote!(i64)),
                Argument::Bool(_) => ("flag", quote!(bool)),
            };
            let place = if arguments.len() > 1 { (index + 1).to_string() } else { String::new() };
            let name = ident(&format!("{name}{place}"));
            quote!(, #name: #of)
        });
        match kind {
            HookKind::TokenCondition => {
                let token = self.names.runtime("Token");
                quote!((&self, token: #token<'a> #(#parameters)*) -> bool)
            }
            HookKind::Condition => quote!((&self, here: #here<'_, 'a> #(#parameters)*) -> bool),
            HookKind::LexerCondition => {
                let here = self.lexer_here();
                quote!((&self, here: #here #(#parameters)*) -> bool)
            }
            HookKind::LexerAction => {
                let (here, outcome) = (self.lexer_here(), self.action_result());
                quote!((&mut self, here: #here #(#parameters)*) -> #outcome)
            }
            HookKind::Action => {
                let outcome = self.action_result();
                quote!((&mut self, here: #here<'_, 'a> #(#parameters)*) -> #outcome)
            }
            HookKind::Scanner(_) => {
                let option = self.names.prelude("option", "Option");
                quote!((&self, here: #here<'_, 'a>, rest: &'a str) -> #option<usize>)
            }
        }
    }

    pub(super) fn action_result(&self) -> TokenStream {
        let (result, string) = (self.names.prelude("result", "Result"), self.names.string());
        quote!(#result<(), #string>)
    }

    fn hook_docs(&self, hook: HookId) -> String {
        let grammar = &self.analysis.grammar;
        let Hook { name, kind, .. } = &grammar.semantics.hooks[hook];
        let calls = |term: &Term| match term.semantic() {
            Some(Semantic::Act(action)) => grammar.semantics.actions[action].hook == hook,
            Some(Semantic::Require(own)) => {
                matches!(&grammar.semantics.conditions[own.condition], Condition::Hook(it) if it.hook == hook)
            }
            _ => matches!(term.kind, TermKind::Token(token) if *kind == HookKind::Scanner(token)),
        };
        let is_user = |&rule: &RuleId| {
            let mut is_user = false;
            grammar.rules[rule]
                .alternatives
                .iter()
                .for_each(|it| it.walk(&mut |term| is_user |= calls(term)));
            is_user
        };
        let mut users =
            Vec::from_iter(grammar.rule_ids().filter(is_user).map(|it| code(&grammar.symbol(it))));
        users.extend(self.lexer_users(hook));
        if users.len() > NAMED_USERS {
            users.splice(NAMED_USERS - 1.., ["others".to_owned()]);
        }
        let place = if users.is_empty() {
            String::new()
        } else {
            format!(" in {}", listing(&users, "and"))
        };
        let [condition, action] = ["if", "do"].map(|word| code(&format!("%{word} {name}")));
        match kind {
            HookKind::TokenCondition => format!("Whether {condition} holds for `token`{place}."),
            HookKind::Condition => {
                format!("Whether {condition} holds before `here.next()`{place}.")
            }
            HookKind::LexerCondition => {
                format!(
                    "Whether the lexer's predicate {} holds after `here.text()`{place}.",
                    code(name)
                )
            }
            HookKind::LexerAction => {
                format!("Runs the lexer's action {} after `here.text()`{place}.", code(name))
            }
            HookKind::Action => format!("Runs {action} after `here.previous()`{place}."),
            HookKind::Scanner(token) => format!(
                "The length in bytes of the {} with which `rest` begins{place}, if it does.\n\n\
                 It may be asked before the actions that come first have run, and is then asked again.",
                code(&grammar.tokens[*token].name)
            ),
        }
    }

    /// Turns the numbers of conditions and actions into calls.
    pub(super) fn dispatch(&mut self) -> Option<TokenStream> {
        let HookNames { of_trait, here, .. } = self.names.hooks.clone()?;
        let semantics = &self.analysis.grammar.semantics;
        let conditions =
            semantics.condition_ids().filter_map(|id| match &semantics.conditions[id] {
                Condition::Hook(call) => Some((self.condition_name(id), self.hook_call(call))),
                Condition::Ahead(..) | Condition::Same(_) => None,
            });
        let (conditions, tests): (Vec<Ident>, Vec<TokenStream>) = conditions.unzip();
        let holds = (!conditions.is_empty()).then(|| {
            quote! {
                #[inline]
                fn holds(&self, condition: u32, here: #here<'_, 'a>) -> bool {
                    let hooks = &**self;
                    match condition { #(#conditions => #tests,)* _ => false, }
                }
            }
        });
        let action = |(index, call): (usize, &HookCall)| {
            let (name, call) = (self.action_name(ActionId::new(index)), self.hook_call(call));
            quote!(#name => #call,)
        };
        let actions = Vec::from_iter(semantics.actions.iter().enumerate().map(action));
        let act = (!actions.is_empty()).then(|| {
            let outcome = self.action_result();
            quote! {
                #[inline]
                fn act(&mut self, action: u32, here: #here<'_, 'a>) -> #outcome {
                    let hooks = &mut **self;
                    match action { #(#actions)* _ => Ok(()), }
                }
            }
        });
        let (kind, blank) = (&self.names.token_kind, self.layout.blank_line());
        let methods =
            [holds, act, self.scan_method()].into_iter().flatten().chain(self.lexer_dispatch());
        let methods = methods.reduce(|before, method| quote!(#before #blank #method));
        Some(quote! {
            impl<'a> rdgen_runtime::Dispatch<'a, #kind> for &mut (dyn #of_trait<'a> + '_) {
                #methods
            }
        })
    }

    fn scan_method(&self) -> Option<TokenStream> {
        let HookNames { here, methods, .. } = self.names.hooks.as_ref()?;
        let hooks = self.analysis.grammar.semantics.hooks.iter().zip(methods);
        let arms = Vec::from_iter(hooks.filter_map(|(hook, method)| {
            let HookKind::Scanner(token) = hook.kind else { return None };
            let token = self.names.token(token);
            Some(quote!(#token => hooks.#method(here, rest),))
        }));
        arms.first()?;
        let (kind, option) = (&self.names.token_kind, self.names.prelude("option", "Option"));
        Some(quote! {
            #[inline]
            fn scan(&self, kind: #kind, here: #here<'_, 'a>, rest: &'a str) -> #option<usize> {
                let hooks = &**self;
                match kind { #(#arms)* _ => None, }
            }
        })
    }

    pub(super) fn hook_call(&self, HookCall { hook, arguments }: &HookCall) -> TokenStream {
        let method = self.names.hooks.as_ref().map(|names| &names.methods[*hook]);
        let subject = match self.analysis.grammar.semantics.hooks[*hook].kind {
            HookKind::TokenCondition => quote!(here.next()),
            _ => quote!(here),
        };
        let arguments = arguments.iter().map(|argument| match argument {
            Argument::Text(text) => quote!(#text),
            Argument::Number(number) => {
                let number = Literal::i64_unsuffixed(*number);
                quote!(#number)
            }
            Argument::Bool(flag) => quote!(#flag),
        });
        quote!(hooks.#method(#subject #(, #arguments)*))
    }
}
