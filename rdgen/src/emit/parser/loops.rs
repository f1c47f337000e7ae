//! Loops.

use proc_macro2::{Punct, Spacing, TokenStream};
use quote::quote;

use super::branches::{arm_body, negated};
use super::{Target, Writer};
use crate::emit::names::{ident, number, precedence_function};
use crate::plan::Rewriting;
use crate::plan::program::{Arm, Block, End, Gather, Mode, Operators, Repeat, Step, Value, Var};
use crate::plan::site::Site;

impl Writer<'_, '_> {
    /// The loop, and whether it returns its variable itself, which it may if `is_result`.
    pub(super) fn repeat(&mut self, repeat: &Repeat, is_result: bool) -> (TokenStream, bool) {
        let round = |ends_function: bool| Target::Round {
            into: repeat.into,
            gather: repeat.gather,
            ends_function,
        };
        let (body, outer_loops) = (&repeat.body, std::mem::take(&mut self.loops));
        self.variables.held.push(repeat.into);
        let code = if let Some(operators) = repeat.operators {
            (self.operator_loop(operators, body, round(false)), false)
        } else if let Some(code) = self.run(repeat) {
            (code, false)
        } else if let Some(limit) = repeat.limit {
            let (limit, body) = (number(limit as usize), self.counted_round(body, round(false)));
            (quote!(for _ in 0..#limit { #body }), false)
        } else if let Some(code) = self.while_loop(body, round(false)) {
            (code, false)
        } else {
            let shared = self.round_of_operations(body, round(is_result));
            let body = shared.unwrap_or_else(|| self.block(body, round(is_result)));
            (quote!(loop { #body }), is_result)
        };
        self.variables.held.pop();
        self.loops = outer_loops;
        code
    }

    /// A round of a count. If it is optional, it begins by leaving the loop where it cannot go on.
    fn counted_round(&mut self, body: &Block, round: Target) -> TokenStream {
        let Some(arm) = only_entry(body).filter(|arm| body.steps.is_empty() && arm.is_plain())
        else {
            return self.block(body, round);
        };
        let (condition, steps) = self.condition(arm);
        let (is_over, body) = (negated(&condition), self.arm_steps(arm, steps, round));
        quote!(if #is_over { break; } #body)
    }

    /// A loop with one way in. Its notes go before it, and its marks inside.
    fn while_loop(&mut self, body: &Block, round: Target) -> Option<TokenStream> {
        let arm = only_entry(body)?;
        let (mut notes, mut marks) = (TokenStream::new(), Vec::new());
        for step in &body.steps {
            match step {
                Step::Note(text) => notes.extend(self.emitter.layout.comment(text)),
                Step::Mark(_) => marks.push(step),
                _ => return None,
            }
        }
        let (condition, steps) = if marks.is_empty() {
            self.condition(arm)
        } else {
            (self.whole_test(arm), &arm.body.steps[..])
        };
        notes.extend(self.stakes(&body.end));
        let steps: Vec<Step> = marks.into_iter().chain(steps).cloned().collect();
        let body = self.arm_steps(arm, &steps, round);
        Some(quote!(#notes while #condition { #body }))
    }

    fn operator_loop(
        &mut self,
        Operators { of, from_caller }: Operators,
        body: &Block,
        round: Target,
    ) -> TokenStream {
        let analysis = self.emitter.analysis;
        let Some(table) = analysis.plan.rules[of].operators() else {
            unreachable!("an operator loop has a table")
        };
        let operators = self
            .emitter
            .token_list(&table.tokens(), &format!("{}_operators", analysis.tree.stems[of]));
        let (precedence, level) = (
            precedence_function(&analysis.tree, of),
            if from_caller { quote!(min_level) } else { quote!(0) },
        );
        let ending = table.has_non_associative().then(|| quote!(p.end_operation(precedence);));
        let verb = match analysis.plan.rules[of].rewriting {
            Some(Rewriting::Ladder(..)) => quote!(operator_from),
            _ if ending.is_some() => quote!(unchained_operator),
            _ => quote!(operator),
        };
        let operator = quote!(p.#verb(#operators, #precedence, #level));
        let is_needed = ending.is_some() || has_operand(body);
        let condition = if is_needed {
            quote!(let Some(precedence) = #operator)
        } else {
            quote!(#operator.is_some())
        };
        let body = match &body.end {
            // The operators have been noted as expected already.
            End::Choose { arms, otherwise } if body.steps.is_empty() && arms.len() > 1 => {
                let (stakes, mark) = (self.stakes(&body.end), self.mark(Site::End(body.id)));
                let (arms, otherwise) =
                    (self.arms(arms, round), arm_body(self.block(otherwise, round)));
                quote!(#stakes #mark match p.peek() { #arms _ => #otherwise })
            }
            _ => self.block(body, round),
        };
        quote!(while #condition { #body #ending })
    }

    pub(super) fn open_loop(&mut self, label: usize, body: &Block, target: Target) -> TokenStream {
        let inner = match target {
            Target::Tail | Target::Return => Target::Return,
            Target::Break(outer) => Target::Break(outer),
            Target::Value | Target::Statement | Target::Round { .. } => Target::Break(label),
        };
        self.loops.push((label, false));
        let body = self.block(body, inner);
        let name = self
            .loops
            .pop()
            .filter(|&(_, is_named)| is_named)
            .map(|_| label_at(self.loops.len()))
            .map(|name| quote!(#name:));
        let code = quote!(#name loop { #body });
        match target {
            Target::Round { gather: Gather::Append | Gather::Wrap, .. } => {
                let gather = self.deliver(&quote!(matched), target);
                quote!(let matched = #code; #gather)
            }
            _ => code,
        }
    }

    pub(super) fn again(&mut self, label: usize, updates: &[(Var, Value)]) -> TokenStream {
        let updates = updates.iter().map(|(var, value)| {
            let (name, value) = (self.variables.name(*var), self.value(value));
            quote!(#name = #value;)
        });
        let updates: TokenStream = updates.collect();
        // Every branch is at the end of the innermost loop, so that one needs no `continue`.
        let jump = self.label(label).map(|label| quote!(continue #label;));
        quote!(#updates #jump)
    }

    /// The label of a loop, unless that is the innermost.
    pub(super) fn label(&mut self, label: usize) -> Option<TokenStream> {
        let depth = self
            .loops
            .iter()
            .position(|&(own, _)| own == label)
            .filter(|&depth| depth + 1 < self.loops.len())?;
        self.loops[depth].1 = true;
        Some(label_at(depth))
    }
}

/// The arm of a loop's body, if the only other branch leaves the loop.
fn only_entry(body: &Block) -> Option<&Arm> {
    let End::Choose { arms, otherwise } = &body.end else { return None };
    match (&arms[..], &otherwise.steps[..], &otherwise.end) {
        ([arm], [], End::Exit) => Some(arm),
        _ => None,
    }
}

fn label_at(depth: usize) -> TokenStream {
    let name =
        ident(&if depth == 0 { "rounds".to_owned() } else { format!("rounds{}", depth + 1) });
    let tick = Punct::new('\'', Spacing::Joint);
    quote!(#tick #name)
}

/// Whether `block` parses the operand of its own loop's operator.
fn has_operand(block: &Block) -> bool {
    let in_step = |step: &Step| match step {
        Step::Call { call, .. } => call.mode == Mode::Operand,
        Step::Repeat(Repeat { operators: Some(_), .. }) => false,
        other => other.body().is_some_and(has_operand),
    };
    block.steps.iter().any(in_step) || block.end.branches().into_iter().any(has_operand)
}
