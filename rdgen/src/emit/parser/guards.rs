//! Guards, as conditions and as the patterns of a `match`.

use proc_macro2::TokenStream;
use quote::quote;

use super::Writer;
use crate::emit::names::number;
use crate::grammar::{Fixity, RuleId, TokenSet};
use crate::plan::program::{Arm, Block, End, Guard, Step, Value};
use crate::plan::site::Site;

/// More tokens than this are better named than listed in a pattern.
const LONG_PATTERN: usize = 4;
/// The same, where they need a name made up for them.
const LONG_UNNAMED_PATTERN: usize = 24;

impl Writer<'_, '_> {
    /// The condition of `arm`, and the steps of its body that the condition has not taken.
    pub(super) fn condition<'b>(&mut self, arm: &'b Arm) -> (TokenStream, &'b [Step]) {
        if let [(tokens, then)] = &arm.guard.cases[..]
            && let Some(token) = tokens.only().filter(|_| then.is_empty())
            && let [Step::Expect { var, certain: true, .. }, later @ ..] = &arm.body.steps[..]
            && self.variables.uses(*var) == 0
            && arm.is_plain()
        {
            let (mark, token) =
                (self.mark(Site::Arm(arm.body.id)), self.emitter.names.token(token));
            return (quote!(#mark p.eat(#token)), later);
        }
        (self.whole_test(arm), &arm.body.steps)
    }

    /// All the conditions of `arm`.
    pub(super) fn whole_test(&mut self, arm: &Arm) -> TokenStream {
        let (mark, tests) = (
            self.mark(Site::Arm(arm.body.id)),
            self.tests(&arm.guard, 0, arm).unwrap_or(quote!(true)),
        );
        quote!(#mark #tests)
    }

    /// `guard` at `distance`, and the conditions that `arm` has besides its guard.
    fn tests(&mut self, guard: &Guard, distance: usize, arm: &Arm) -> Option<TokenStream> {
        let tokens = match (guard.cases.len(), self.test(guard, distance, self.entered(arm))) {
            (0, _) => None,
            (2.., test) if !arm.is_plain() || !guard.requires.is_empty() => Some(quote!((#test))),
            (_, test) => Some(test),
        };
        let [before, requires] = [&guard.requires, &arm.requires]
            .map(|all| Vec::from_iter(all.iter().map(|&one| self.requirement(one, 0))));
        let level = arm.binding.map(|binding| match binding.fixity {
            Fixity::NonAssociative => {
                let precedence = self.emitter.precedence(binding);
                quote!(p.binds(#precedence, min_level))
            }
            _ => {
                let level = number(binding.level);
                quote!(min_level <= #level)
            }
        });
        let question = arm.question.as_ref().and_then(|question| {
            let test = self.emitter.question(question)?;
            let mark = self.mark(Site::Question(question.state));
            Some(quote!(#mark #test))
        });
        let tests = before.into_iter().chain(tokens).chain(requires).chain(level).chain(question);
        let tests = Vec::from_iter(tests);
        (!tests.is_empty()).then(|| quote!(#(#tests)&&*))
    }

    /// `p.eat(..)`, for a choice that only tells whether a token is there.
    pub(super) fn flag(&mut self, arms: &[Arm], otherwise: &Block) -> Option<TokenStream> {
        let [arm] = arms else { return None };
        let is_flag = |block: &Block, flag: bool| matches!(block.end, End::Value(Value::Bool(own)) if own == flag);
        if !otherwise.steps.is_empty() || !is_flag(&arm.body, true) || !is_flag(otherwise, false) {
            return None;
        }
        let [read @ Step::Expect { tokens, certain: true, .. }] = &arm.body.steps[..] else {
            return None;
        };
        let token = tokens.only().filter(|_| arm.guard.cases.len() == 1)?;
        let predictions = self.emitter.analysis.predictions();
        let is_settled = arm.question.as_ref().is_some_and(|it| predictions.of(it).is_settled());
        if is_settled && arm.binding.is_none() && arm.requires.is_empty() && arm.guard.is_one_set()
        {
            let (marks, token) = (
                [self.mark(Site::Arm(arm.body.id)), self.mark(Site::of(read))],
                self.emitter.names.token(token),
            );
            return Some(quote!(#(#marks)* p.eat(#token)));
        }
        let (test, unread) = self.condition(arm);
        if unread.is_empty() {
            return Some(test);
        }
        let (mark, token) = (self.mark(Site::of(read)), self.emitter.names.token(token));
        Some(quote!(#test && #mark p.eat(#token)))
    }

    fn test(&mut self, guard: &Guard, distance: usize, entered: RuleId) -> TokenStream {
        let case = |(tokens, then): &(TokenSet, Guard)| {
            let at = self.at_token(tokens, distance, entered);
            let requires =
                Vec::from_iter(then.requires.iter().map(|&one| self.requirement(one, distance)));
            let test = quote!(#at #(&& #requires)*);
            let both = match (then.cases.len(), self.test(then, distance + 1, entered)) {
                (0, _) if requires.is_empty() => return test,
                (0, _) => test,
                (1, then) => quote!(#test && #then),
                (_, then) => quote!(#test && (#then)),
            };
            if guard.cases.len() > 1 { quote!((#both)) } else { both }
        };
        let cases: Vec<TokenStream> = guard.cases.iter().map(case).collect();
        quote!(#(#cases)||*)
    }

    /// Whether the token at `distance` is one of `tokens`.
    pub(super) fn at_token(
        &mut self,
        tokens: &TokenSet,
        distance: usize,
        entered: RuleId,
    ) -> TokenStream {
        match (distance, tokens.only()) {
            (0, Some(token)) => {
                let token = self.emitter.names.token(token);
                quote!(p.at(#token))
            }
            (0, None) => {
                let set = self.set(tokens, entered);
                quote!(p.at_any(#set))
            }
            _ => {
                let (distance, set) = (number(distance), self.set(tokens, entered));
                quote!(p.ahead(#distance, #set))
            }
        }
    }

    pub(super) fn pattern(&mut self, arm: &Arm) -> TokenStream {
        let is_short = |tokens: &TokenSet| {
            let has_name =
                self.emitter.sets.is_first_of_a_rule(tokens) || self.emitter.has_alphabet();
            tokens.len() <= if has_name { LONG_PATTERN } else { LONG_UNNAMED_PATTERN }
        };
        match &arm.guard.cases[..] {
            [(tokens, then)] if is_short(tokens) => {
                let test = self.tests(then, 1, arm).map(|test| quote!(if #test));
                let mark = self.mark(Site::Arm(arm.body.id));
                let tokens = tokens.iter().map(|token| self.emitter.names.token(token));
                quote!(#mark #(#tokens)|* #test)
            }
            _ => {
                let test = self.whole_test(arm);
                quote!(_ if #test)
            }
        }
    }

    /// The rule whose beginning the guard of `arm` most likely tests for.
    fn entered(&self, arm: &Arm) -> RuleId {
        arm.body.calls().first().map_or(self.rule, |call| call.rule)
    }

    /// Many rules may begin alike. The set is called after the `likeliest`, or else after one that
    /// this function has to do with.
    pub(super) fn set(&mut self, tokens: &TokenSet, likeliest: RuleId) -> TokenStream {
        let ending = if self.emitter.has_alphabet() { "chars" } else { "next" };
        let words = format!("{}_{ending}", self.stem());
        let near = [likeliest].into_iter().chain(self.callees.iter().copied()).chain([self.rule]);
        self.emitter.token_set_near(tokens, near, &words)
    }
}
