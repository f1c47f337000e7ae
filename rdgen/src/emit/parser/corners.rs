//! The `match` on the node so far, in a rule with left corners.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Target, Writer, arm_body};
use crate::emit::names::ident;
use crate::emit::{Emitter, lints};
use crate::grammar::RuleId;
use crate::plan::program::{Block, Corner, End, Var};

impl Emitter<'_> {
    /// The enum that holds the node so far, if the program `body` has one.
    pub(super) fn corner_type(&self, body: &Block) -> Option<TokenStream> {
        let End::Loop { body, .. } = &body.end else { return None };
        let End::Corners { arms, .. } = &body.end else { return None };
        let (tree, corner) = (&self.analysis.tree, &self.names.corner);
        let names = Vec::from_iter(arms.iter().map(|arm| &*tree.types[arm.rule.index()].name));
        let variants = arms.iter().zip(&names).map(|(arm, name)| {
            let (name, node) = (ident(name), self.names.value_of(tree, arm.rule));
            quote!(#name(#node))
        });
        let lints = lints::on_variants(&corner.to_string(), &names);
        // A tail may drop the node before it.
        Some(quote!(#lints #[allow(dead_code)] enum #corner<'a> { #(#variants),* }))
    }
}

impl Writer<'_, '_> {
    pub(super) fn corner(&self, rule: RuleId, node: &TokenStream) -> TokenStream {
        let name = ident(&self.emitter.analysis.tree.types[rule.index()].name);
        let corner = &self.emitter.names.corner;
        quote!(Some(#corner::#name(#node)))
    }

    pub(super) fn corners(
        &mut self,
        of: Var,
        arms: &[Corner],
        otherwise: &Block,
        target: Target,
    ) -> TokenStream {
        let (of, first) = (self.variables.name(of), arm_body(self.block(otherwise, target)));
        let arm = |Corner { rule, var, body }: &Corner| {
            let scope = self.variables.scope.len();
            let node =
                (self.variables.uses(*var) > 0).then(|| self.declare(*var, &body.steps, &body.end));
            let pattern = self.corner(*rule, &node.map_or(quote!(_), |name| quote!(#name)));
            let body = arm_body(self.block(body, target));
            self.variables.scope.truncate(scope);
            quote!(#pattern => #body)
        };
        let arms: TokenStream = arms.iter().map(arm).collect();
        quote!(match #of { None => #first #arms })
    }
}
