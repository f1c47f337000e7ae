//! Alternatives that are one symbol each, at one line each.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Target, Writer};
use crate::emit::names::path_of;
use crate::plan::program::{Arm, Block, End, Step, Value};
use crate::plan::site::Site;
use crate::tree::{Constructor, Form};

impl Writer<'_, '_> {
    /// The only step, if that reads one symbol, and the variant in which `end` puts it.
    fn wrapping<'b>(&self, steps: &'b [Step], end: &End) -> Option<(&'b Step, Constructor)> {
        let (
            [step @ (Step::Expect { var, certain: true, .. } | Step::Call { var, .. })],
            End::Value(Value::Node { constructor, fields, .. }),
        ) = (steps, end)
        else {
            return None;
        };
        let form = &self.emitter.analysis.tree.variant(*constructor).form;
        let wraps = matches!(form, Form::Tuple(_)) && *fields == [Value::Var(*var)];
        wraps.then_some((step, *constructor))
    }

    fn is_in_arena(&self, constructor: Constructor) -> bool {
        self.emitter.analysis.tree.rule_of(constructor.of).is_some()
    }

    /// `Type::Variant(parse_x(p)?)`, with `token` for what a token is read by.
    fn wrapped(&mut self, step: &Step, variant: Constructor, token: &TokenStream) -> TokenStream {
        let (mark, path) =
            (self.mark(Site::of(step)), path_of(&self.emitter.analysis.tree, variant));
        let Step::Call { call, descent, back, .. } = step else {
            return quote!(#mark #path(#token));
        };
        let call = self.call(*call, *descent, *back);
        quote!(#mark #path(#call?))
    }

    /// `p.leaf(Atom::Number)`, or a variant that needs no room in the arena.
    pub(super) fn leaf(
        &mut self,
        steps: &[Step],
        block: &Block,
        target: Target,
    ) -> Option<TokenStream> {
        let (step, variant) = self.wrapping(steps, &block.end)?;
        let node = match (self.is_in_arena(variant), step) {
            (false, _) if target == Target::Statement => return None,
            (false, _) => self.wrapped(step, variant, &quote!(p.bump())),
            // `p.node` would borrow the parser while the rule runs.
            (true, Step::Call { .. }) => return None,
            (true, _) => {
                let (mark, path) =
                    (self.mark(Site::of(step)), path_of(&self.emitter.analysis.tree, variant));
                quote!(#mark p.leaf(#path))
            }
        };
        let (mark, code) = (self.mark(Site::End(block.id)), self.deliver(&node, target));
        Some(quote!(#mark #code))
    }

    /// A rule whose alternatives are all one symbol. Building the node once, after the `match`,
    /// also leaves rustc little to do for a rule of hundreds of keywords.
    pub(super) fn choice_of_symbols(
        &mut self,
        block: &Block,
        target: Target,
    ) -> Option<TokenStream> {
        let End::Choose { arms, otherwise } = &block.end else { return None };
        let wrapping = |arm: &'_ Arm| {
            let (step, variant) = self.wrapping(&arm.body.steps, &arm.body.end)?;
            let is_call = matches!(step, Step::Call { .. });
            (self.is_in_arena(variant) && arm.binding.is_none()).then_some((is_call, variant))
        };
        let variants: Vec<(bool, Constructor)> =
            arms.iter().map(wrapping).collect::<Option<_>>()?;
        let calls = variants.iter().filter(|(is_call, _)| *is_call).count();
        // With few calls, `p.leaf` is as short.
        let is_worthwhile = arms.len() >= 3 && (2 * calls > arms.len() || calls == 0);
        if target != Target::Tail || !otherwise.fails() || !is_worthwhile {
            return None;
        }
        let (before, token, after) = match calls {
            0 => (quote!(let token = p.token();), quote!(token), quote!(p.bump();)),
            _ => (quote!(), quote!(p.bump()), quote!()),
        };
        let (mark, mut cases) = (self.mark(Site::End(block.id)), TokenStream::new());
        for (arm, (_, variant)) in arms.iter().zip(variants) {
            let (pattern, node) =
                (self.pattern(arm), self.wrapped(&arm.body.steps[0], variant, &token));
            cases.extend(quote!(#pattern => #node,));
        }
        let expected = arms.iter().map(|arm| arm.guard.first()).sum();
        let failure = self.failure(otherwise, &expected, Target::Value);
        let built: TokenStream = arms.iter().map(|arm| self.mark(Site::End(arm.body.id))).collect();
        Some(quote! {
            #before
            #mark
            let node = match p.peek() { #cases _ => #failure, };
            #after
            #built
            Ok(p.node(node))
        })
    }
}
