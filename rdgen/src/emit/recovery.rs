//! The constants that tell the runtime how to recover.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::names::{number, parse_function};
use super::text::doc;
use crate::grammar::TokenSet;
use crate::plan::program::RecoveryId;
use crate::plan::recovery::Recovery;

impl Emitter<'_> {
    pub(super) fn recovery_name(&mut self, id: RecoveryId) -> Ident {
        if let Some((_, name)) = self.recoveries.iter().find(|(known, _)| *known == id) {
            return name.clone();
        }
        let stem = &self.analysis.tree.stems[self.analysis.plan.recoveries[id].rule];
        let name = self.sets.constant_name(&format!("{stem}_recovery"));
        self.recoveries.push((id, name.clone()));
        name
    }

    pub(super) fn recovery_constants(&mut self) -> Vec<TokenStream> {
        let mut constants: Vec<TokenStream> = self
            .recoveries
            .clone()
            .into_iter()
            .map(|(id, name)| self.recovery(id, &name))
            .collect();
        if self.recovers() {
            constants.push(self.landmarks());
        }
        constants
    }

    fn recovery(&mut self, id: RecoveryId, name: &Ident) -> TokenStream {
        let analysis = self.analysis;
        let Recovery { rule, first, follow, outermost, siblings, salvages, is_recursive, .. } =
            &analysis.plan.recoveries[id];
        let mut set = |tokens: &TokenSet, what: &str| {
            self.token_set(tokens, &format!("{}_{what}", analysis.tree.stems[*rule]))
        };
        let (first_set, follow_set) = (set(first, "restart"), set(follow, "end"));
        let outermost = (outermost != follow)
            .then(|| set(outermost, "outermost_end"))
            .map(|set| quote!(.outermost(#set)));
        let siblings = (!siblings.is_empty())
            .then(|| set(siblings, "siblings"))
            .map(|set| quote!(.siblings(#set)));
        let salvaging = salvages.then(|| quote!(.salvaging()));
        let recursive = is_recursive.then(|| quote!(.recursive()));
        let docs = doc(&format!(
            "Where [`{}`] resumes after an error.",
            parse_function(&analysis.tree, *rule)
        ));
        let (recovery, kind) = (self.names.runtime("Recovery"), &self.names.token_kind);
        quote!(#docs const #name: #recovery<'static, #kind> = #recovery::at(#first_set).until(#follow_set) #outermost #siblings #salvaging #recursive;)
    }

    fn landmarks(&self) -> TokenStream {
        let rules = self.analysis.grammar.recover.iter().map(|(rule, _)| number(rule.index()));
        let (landmarks, kind) = (self.names.runtime("Landmarks"), &self.names.token_kind);
        quote! {
            /// The rules that recovery skips whole, by their numbers.
            pub const LANDMARKS: #landmarks<'static, #kind> = #landmarks::of_statements(&[#(#rules),*]);
        }
    }
}
