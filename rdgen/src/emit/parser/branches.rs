//! The ways in which a block ends.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use super::{Target, Writer};
use crate::emit::names::path_of;
use crate::grammar::TokenSet;
use crate::plan::program::{Arm, Block, End, Step, Value, Var, Variant};

impl Writer<'_, '_> {
    pub(super) fn end(&mut self, end: &End, target: Target) -> TokenStream {
        match end {
            End::Value(value) => self.deliver(&self.value(value), target),
            End::Choose { arms, otherwise } => self.choose(arms, otherwise, target),
            End::Narrow { of, arms, otherwise } => self.narrow(*of, arms, otherwise, target),
            End::Longest(blocks) => self.longest(blocks, target),
            End::Attempt { body, otherwise } => self.attempt(body, otherwise, target),
            End::Loop { label, body } => self.open_loop(*label, body, target),
            End::Again { label, updates } => self.again(*label, updates),
            End::Exit => match target {
                Target::Round { into, ends_function: true, .. } => {
                    let into = self.variables.name(into);
                    quote!(return Ok(#into);)
                }
                Target::Round { .. } => quote!(break;),
                // The round of a recovering loop is a closure.
                _ => quote!(Ok(None)),
            },
            End::Fail => self.fail(&TokenSet::default(), target),
        }
    }

    fn fail(&mut self, expected: &TokenSet, target: Target) -> TokenStream {
        let expected = self.set(expected);
        let error = quote!(Err(p.unexpected(#expected)));
        match target {
            Target::Tail => error,
            Target::Value => quote!(return #error),
            _ => quote!(return #error;),
        }
    }

    pub(super) fn choose(
        &mut self,
        arms: &[Arm],
        otherwise: &Block,
        target: Target,
    ) -> TokenStream {
        if let Some(flag) = self.flag(arms, otherwise).filter(|_| target == Target::Value) {
            return flag;
        }
        let expected: TokenSet = arms.iter().map(|arm| arm.guard.first()).sum();
        if otherwise.fails() && arms.len() >= 2 {
            let (arms, failure) = (self.arms(arms, target), arm_body(self.fail(&expected, target)));
            return quote!(match p.peek() { #arms _ => #failure });
        }
        if arms.len() >= 3 {
            // Consuming the token would clear the note of what else was expected.
            let peek = if let [Step::Expect { certain: true, .. }, ..] = otherwise.steps[..] {
                quote!(p.peek())
            } else {
                let expected = self.set(&expected);
                quote!(p.peek_for(#expected))
            };
            let (arms, otherwise) =
                (self.arms(arms, target), arm_body(self.block(otherwise, target)));
            return quote!(match #peek { #arms _ => #otherwise });
        }
        let mut code = TokenStream::new();
        for arm in arms {
            let (condition, steps) = self.condition(arm);
            let body = self.sequence(steps, &arm.body.end, target);
            code.extend(quote!(if #condition { #body } else));
        }
        let otherwise = if otherwise.fails() {
            self.fail(&expected, target)
        } else {
            self.block(otherwise, target)
        };
        quote!(#code { #otherwise })
    }

    /// For a group such as `( "+" | "-" )`: the value that the current token stands for. The
    /// caller consumes the token, once for all the branches.
    pub(super) fn value_of_token(&mut self, step: &Step) -> Option<TokenStream> {
        let Step::Join { var, body, recovery: None } = step else { return None };
        if self.variables.uses(*var) == 0 || self.variables.is_changed(*var) {
            return None;
        }
        let ([], End::Choose { arms, otherwise }) = (&body.steps[..], &body.end) else {
            return self.constant_after_token(body);
        };
        let constant =
            |arm: &Arm| self.constant_after_token(&arm.body).filter(|_| arm.guard.depth() == 1);
        let values: Vec<TokenStream> = arms.iter().map(constant).collect::<Option<_>>()?;
        let otherwise = if otherwise.fails() {
            self.fail(&arms.iter().map(|arm| arm.guard.first()).sum(), Target::Value)
        } else {
            self.constant_after_token(otherwise)?
        };
        let patterns: Vec<TokenStream> = arms.iter().map(|arm| self.pattern(&arm.guard)).collect();
        Some(quote!(match p.peek() { #(#patterns => #values,)* _ => #otherwise, }))
    }

    /// The value of a block that only consumes the current token and names a variant.
    fn constant_after_token(&self, block: &Block) -> Option<TokenStream> {
        match (&block.steps[..], &block.end) {
            ([Step::Expect { certain: true, .. }], End::Value(value @ Value::Node { .. }))
                if !self.is_built(value) =>
            {
                Some(self.value(value))
            }
            _ => None,
        }
    }

    pub(super) fn arms(&mut self, arms: &[Arm], target: Target) -> TokenStream {
        let arm = |arm: &Arm| {
            let (pattern, body) =
                (self.pattern(&arm.guard), arm_body(self.block(&arm.body, target)));
            quote!(#pattern => #body)
        };
        arms.iter().map(arm).collect()
    }

    fn narrow(
        &mut self,
        of: Var,
        arms: &[Variant],
        otherwise: &Block,
        target: Target,
    ) -> TokenStream {
        let (tree, node) = (&self.emitter.analysis.tree, self.variables.name(of));
        let rest =
            (arms.len() < tree.types[arms[0].constructor.of].variants.len()).then(
                || match otherwise.fails() && arms.len() == 1 {
                    true => self.fail(&TokenSet::default(), Target::Return),
                    false => self.block(otherwise, target),
                },
            );
        let arm = |arm: &Variant| {
            let (scope, path) = (self.variables.scope.len(), path_of(tree, arm.constructor));
            let inside = (self.variables.uses(arm.var) > 0)
                .then(|| self.declare(arm.var, &arm.body.steps, &arm.body.end));
            let inside = inside.map_or(quote!(_), |name| quote!(#name));
            let body = self.block(&arm.body, target);
            self.variables.scope.truncate(scope);
            (quote!(#path(#inside)), body)
        };
        let arms: Vec<(TokenStream, TokenStream)> = arms.iter().map(arm).collect();
        match &arms[..] {
            [(pattern, body)] if otherwise.fails() => {
                quote!(let #pattern = *#node else { #rest }; #body)
            }
            _ => {
                let arms = arms.into_iter().chain(rest.map(|rest| (quote!(_), rest)));
                let (patterns, bodies): (Vec<_>, Vec<_>) =
                    arms.map(|(pattern, body)| (pattern, arm_body(body))).unzip();
                quote!(match *#node { #(#patterns => #bodies)* })
            }
        }
    }

    fn attempt(&mut self, body: &Block, otherwise: &Block, target: Target) -> TokenStream {
        let comment = (self.emitter.layout)
            .comment("The tokens ahead do not decide this: try to read on, or else rewind.");
        let fallback = match (&otherwise.steps[..], &otherwise.end) {
            ([], End::Value(value)) if !self.is_built(value) => Some(value),
            _ => None,
        };
        let code = match (fallback, without_some(body)) {
            (Some(Value::None), Some(body)) => {
                let body = self.closure(&body);
                self.deliver_result(&quote!(p.attempt(#body)), target)
            }
            (Some(fallback), _) => {
                let (body, value) = (self.closure(body), self.value(fallback));
                let or_else = if *fallback == Value::None {
                    quote!(flatten())
                } else {
                    quote!(unwrap_or(#value))
                };
                let result = self.deliver(&quote!(attempt.#or_else), target);
                quote!(let attempt = p.attempt(#body)?; #result)
            }
            (None, _) => {
                let (body, matched) = (self.closure(body), self.deliver(&quote!(matched), target));
                let otherwise = self.block(otherwise, target);
                quote! {
                    let attempt = p.attempt(#body)?;
                    if let Some(matched) = attempt { #matched } else { #otherwise }
                }
            }
        };
        quote!(#comment #code)
    }

    fn longest(&mut self, blocks: &[Block], target: Target) -> TokenStream {
        let comment = self.emitter.layout.comment(
            "The tokens ahead do not decide this: try each reading, and keep the longest.",
        );
        let attempts: Vec<TokenStream> = blocks.iter().map(|block| self.closure(block)).collect();
        let result = self.deliver_result(&quote!(longest.finish(p)), target);
        quote! {
            #comment
            let mut longest = p.longest();
            #(longest.attempt(p, #attempts);)*
            #result
        }
    }
}

/// `block` with the value inside each `Some` that it ends in, if it ends in nothing else.
fn without_some(block: &Block) -> Option<Block> {
    let mut block = block.clone();
    if block.has_end(|end| !end.attempts().is_empty()) {
        return None;
    }
    for leaf in block.leaves_mut() {
        match &mut leaf.end {
            End::Value(Value::Some(inner)) => leaf.end = End::Value((**inner).clone()),
            End::Value(_) => return None,
            _ => {}
        }
    }
    Some(block)
}

/// The right side of a match arm: without braces if it is one short statement.
pub fn arm_body(code: TokenStream) -> TokenStream {
    let mut tokens: Vec<TokenTree> = code.clone().into_iter().collect();
    let is_semicolon =
        |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ';');
    let is_word =
        |word: &str| matches!(tokens.first(), Some(TokenTree::Ident(first)) if first == word);
    let (jumps, is_long) = (
        is_word("return") || is_word("break"),
        is_word("if") || is_word("match") || is_word("loop"),
    );
    if jumps && tokens.last().is_some_and(is_semicolon) {
        tokens.pop();
    }
    if tokens.is_empty() || is_long || tokens.iter().any(is_semicolon) {
        quote!({ #code })
    } else {
        quote!(#(#tokens)*,)
    }
}
