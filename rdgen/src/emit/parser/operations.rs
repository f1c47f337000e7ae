//! A loop in which binary operators of many levels build the same node, and so share their code.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Target, Writer, arm_body};
use crate::grammar::{Fixity, TokenSet};
use crate::plan::merge::are_alike;
use crate::plan::program::{Arm, Block, End, Mode, Step};
use crate::plan::site::Site;

/// With fewer, the shared code is no shorter.
const MIN_ALIKE: usize = 3;

impl Writer<'_, '_> {
    /// A round in which the `match` gives the precedence of those operators, and handles the rest.
    pub(super) fn round_of_operations(
        &mut self,
        body: &Block,
        round: Target,
    ) -> Option<TokenStream> {
        let End::Choose { arms, otherwise } = &body.end else { return None };
        let operations = Vec::from_iter(arms.iter().map(operation));
        let shared = operations.iter().flatten().next()?;
        let is_shared = Vec::from_iter(
            operations.iter().map(|it| it.as_ref().is_some_and(|it| are_alike(shared, it))),
        );
        let is_worthwhile = is_shared.iter().filter(|&&it| it).count() >= MIN_ALIKE;
        let only_marks = body.steps.iter().all(|step| matches!(step, Step::Mark(_)));
        let exits = otherwise.steps.is_empty() && matches!(otherwise.end, End::Exit);
        if !is_worthwhile || !only_marks || !exits {
            return None;
        }
        let (mut before, scope) = (TokenStream::new(), self.variables.scope.len());
        for start in body.steps.iter().filter_map(Step::defines) {
            let name = self.declare(start, &[], &body.end);
            before.extend(quote!(let #name = p.start();));
        }
        let (stakes, mark) = (self.stakes(&body.end), self.mark(Site::End(body.id)));
        let expected =
            self.set(&arms.iter().map(|arm| arm.guard.first()).sum::<TokenSet>(), self.rule);
        let mut cases = TokenStream::new();
        for (arm, is_shared) in arms.iter().zip(is_shared) {
            let pattern = self.pattern(arm);
            let value = match arm.binding.filter(|_| is_shared) {
                Some(binding) => self.emitter.precedence(binding),
                None => {
                    let code = self.arm_steps(arm, &arm.body.steps, round);
                    quote!({ #code continue; })
                }
            };
            cases.extend(quote!(#pattern => #value,));
        }
        let (exit, operation) = (arm_body(self.block(otherwise, round)), self.block(shared, round));
        self.variables.scope.truncate(scope);
        Some(quote! {
            #before #stakes #mark
            let precedence = match p.peek_for(#expected) { #cases _ => #exit };
            #operation
        })
    }
}

/// The body of `arm` for any level, if it reads just an operator and the right operand.
fn operation(arm: &Arm) -> Option<Block> {
    let binding = arm.binding.filter(|it| it.fixity != Fixity::NonAssociative)?;
    let [Step::Expect { .. }, Step::Call { call, .. }] = arm.body.steps[..] else { return None };
    let mut body = (call.mode == Mode::Above(binding.operand())).then(|| arm.body.clone())?;
    if let Step::Call { call, .. } = &mut body.steps[1] {
        call.mode = Mode::Operand;
    }
    Some(body)
}
