//! The constants for conditions and actions, and what the runtime is told about them.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::names::{call_words, number};
use super::token_sets::TokenSets;
use crate::analysis::Analysis;
use crate::grammar::{ActionId, Condition, ConditionId, TermKind};
use crate::runtime_conditions::{Form, RuntimeCondition};
use crate::tree::words::snake;

/// A lookahead is named after this many of its symbols.
const NAMING_SYMBOLS: usize = 3;

/// The names of the constants.
pub struct Constants {
    /// Each with whether the code has named it. A condition that the functions test themselves has
    /// none.
    conditions: Vec<Option<(Ident, std::cell::Cell<bool>)>>,
    actions: Vec<Ident>,
}

impl Constants {
    pub fn new(
        Analysis { grammar, tree, lookaheads, .. }: &Analysis,
        sets: &mut TokenSets,
    ) -> Self {
        let semantics = &grammar.semantics;
        let words = |id: ConditionId| match &semantics.conditions[id] {
            Condition::Hook(call) => Some(call_words(grammar, call)),
            Condition::Ahead(alternatives, _) => {
                let mut words = Vec::new();
                alternatives[0].walk(&mut |term| match term.kind {
                    TermKind::Token(token) => words.push(snake(&tree.token_variants[token])),
                    TermKind::Rule(rule) => words.push(tree.stems[rule].clone()),
                    TermKind::Group(..) | TermKind::Semantic(_) => {}
                });
                words.truncate(NAMING_SYMBOLS);
                lookaheads.rule_of(id).map(|_| snake(&format!("{} ahead", words.join(" "))))
            }
            Condition::Same(_) => None,
        };
        let name = |id| Some((sets.constant_name(&words(id)?), false.into()));
        let conditions = semantics.condition_ids().map(name).collect();
        let actions =
            semantics.actions.iter().map(|it| sets.constant_name(&call_words(grammar, it)));
        Self { conditions, actions: actions.collect() }
    }
}

impl Emitter<'_> {
    pub(super) fn condition_name(&self, condition: ConditionId) -> Ident {
        let Some((name, is_used)) = &self.constants.conditions[condition] else {
            unreachable!("the functions test the others themselves")
        };
        is_used.set(true);
        name.clone()
    }

    pub(super) fn action_name(&self, action: ActionId) -> Ident {
        self.constants.actions[action].clone()
    }

    /// They come after all code that names them.
    pub(super) fn semantic_constants(&self) -> Vec<TokenStream> {
        let conditions = self.constants.conditions.iter().enumerate();
        let conditions = conditions
            .filter_map(|(index, it)| Some((index, &it.as_ref().filter(|it| it.1.get())?.0)));
        let actions = self.constants.actions.iter().enumerate();
        let lists =
            [("conditions", Vec::from_iter(conditions)), ("actions", Vec::from_iter(actions))];
        let section = |(subject, constants): &(&str, Vec<(usize, &Ident)>)| {
            let comment = self.layout.comment(&format!("The numbers of the {subject}."));
            let constants = constants.iter().map(|&(index, name)| {
                let index = number(index);
                quote!(const #name: u32 = #index;)
            });
            quote!(#comment #(#constants)*)
        };
        lists.iter().filter(|(_, constants)| !constants.is_empty()).map(section).collect()
    }

    /// The item of `Lexicon`, and the constant that it names.
    pub(super) fn semantics(&self) -> Option<[TokenStream; 2]> {
        let analysis = Some(self.analysis).filter(|it| !it.grammar.semantics.is_empty())?;
        let (semantics, condition) =
            (self.names.runtime("Semantics"), || self.names.runtime("Condition"));
        let entry = |RuntimeCondition { text, form, message }: RuntimeCondition| {
            let (new, message) = (
                match form {
                    Form::OnToken => quote!(on_token(#text)),
                    Form::OnPlace => quote!(on_place(#text)),
                    Form::Inline => quote!(inline(#text)),
                    Form::Ahead(rule) => {
                        let rule = number(rule.index());
                        quote!(ahead(#text, #rule))
                    }
                },
                message.into_iter(),
            );
            let condition = condition();
            quote!(#condition::#new #(.message(#message))*)
        };
        let entries = self.layout.slice(RuntimeCondition::all(analysis).into_iter().map(entry));
        let lookaheads =
            (!analysis.lookaheads.network.is_empty()).then(|| quote!(.lookaheads(&LOOKAHEADS)));
        let actions = (!analysis.grammar.semantics.actions.is_empty()).then(|| {
            let replays =
                analysis.predictions().are_open().then(|| quote!(.replay_before_actions()));
            quote!(.with_actions() #replays)
        });
        let (option, list) =
            (self.names.prelude("option", "Option"), self.names.runtime("Condition"));
        Some([
            quote!(const SEMANTICS: #option<&#semantics<'_>> = Some(&SEMANTICS);),
            quote! {
                const CONDITIONS: &[#list<'static>] = #entries;
                /// What the runtime knows of the conditions and the actions.
                const SEMANTICS: #semantics<'static> = #semantics::new(CONDITIONS) #lookaheads #actions;
            },
        ])
    }
}
