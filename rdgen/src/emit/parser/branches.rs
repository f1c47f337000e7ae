//! The ways in which a block ends.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use super::{Target, Writer};
use crate::emit::names::path_of;
use crate::grammar::{Fixity, TokenSet};
use crate::plan::program::{Arm, Block, End, Step, Value, Var, Variant};
use crate::plan::site::Site;

impl Writer<'_, '_> {
    pub(super) fn end(&mut self, block: &Block, target: Target) -> TokenStream {
        if let Some(code) = self.choice_of_symbols(block, target) {
            return code;
        }
        let mark = self.mark(Site::End(block.id));
        let code = match &block.end {
            End::Value(Value::Nothing) if matches!(target, Target::Break(_)) => {
                self.deliver(&quote!(), target)
            }
            End::Value(value) => self.deliver(&self.value(value), target),
            End::Choose { arms, otherwise } => self.choose(arms, otherwise, target),
            End::Narrow { of, arms, otherwise } => self.narrow(*of, arms, otherwise, target),
            End::Corners { of, arms, otherwise } => self.corners(*of, arms, otherwise, target),
            End::Loop { label, body } => self.open_loop(*label, body, target),
            End::Again { label, updates } => self.again(*label, updates),
            End::Exit => match target {
                Target::Round { into, ends_function: true, .. } => {
                    let into = self.variables.name(into);
                    quote!(return Ok(#into);)
                }
                _ => quote!(break;),
            },
            End::Fail => self.fail(&TokenSet::default(), target),
        };
        // Callers leave out a branch that is empty, and a mark must not change that.
        if code.is_empty() { code } else { quote!(#mark #code) }
    }

    /// The code of `block`, which only fails.
    pub(super) fn failure(
        &mut self,
        block: &Block,
        expected: &TokenSet,
        target: Target,
    ) -> TokenStream {
        let (mark, code) = (self.mark(Site::End(block.id)), self.fail(expected, target));
        quote!(#mark #code)
    }

    fn fail(&mut self, expected: &TokenSet, target: Target) -> TokenStream {
        let error = if expected.is_empty() {
            quote!(Err(p.unfinished()))
        } else {
            let expected = self.set(expected, self.rule);
            quote!(Err(p.unexpected(#expected)))
        };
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
            let (arms, failure) =
                (self.arms(arms, target), arm_body(self.failure(otherwise, &expected, target)));
            return quote!(match p.peek() { #arms _ => #failure });
        }
        if arms.len() >= 3 {
            // Consuming the token would clear the note of what else was expected.
            let peek = if let [Step::Expect { certain: true, .. }, ..] = otherwise.steps[..] {
                quote!(p.peek())
            } else {
                let expected = self.set(&expected, self.rule);
                quote!(p.peek_for(#expected))
            };
            let (arms, otherwise) =
                (self.arms(arms, target), arm_body(self.block(otherwise, target)));
            return quote!(match #peek { #arms _ => #otherwise });
        }
        let mut branches = Vec::new();
        for arm in arms {
            let (condition, steps) = self.condition(arm);
            let eats = steps.len() < arm.body.steps.len();
            branches.push((condition, self.arm_steps(arm, steps, target), eats));
        }
        // Alternatives that share a variant may come out alike.
        let text = |code: &TokenStream| self.emitter.layout.spelled_out(&unmarked(code.clone()));
        if let [(one, body, _), (other, same, _)] = &branches[..]
            && self.emitter.analysis.tree.is_compact
            && text(body) == text(same)
        {
            branches = vec![(quote!(#one || #other), body.clone(), false)];
        }
        let otherwise = if otherwise.fails() {
            self.failure(otherwise, &expected, target)
        } else {
            self.block(otherwise, target)
        };
        if let ([(condition, body, _)], true) = (&branches[..], otherwise.is_empty())
            && let Some(joined) = joined_ifs(condition, body)
        {
            return joined;
        }
        let ifs = branches.iter().map(|(condition, body, _)| {
            let condition = unbracketed(condition);
            quote!(if #condition { #body })
        });
        match &branches[..] {
            [(eat, body, true)] if body.is_empty() && otherwise.is_empty() => quote!(#eat;),
            // `[ %if c ]` decides nothing, but its helper is generated.
            [(test, body, false)] if body.is_empty() && otherwise.is_empty() => quote!(_ = #test;),
            [earlier @ .., (eat, body, true)] if body.is_empty() && !otherwise.is_empty() => {
                let ifs = ifs.take(earlier.len());
                quote!(#(#ifs else)* if !#eat { #otherwise })
            }
            [(test, body, false)] if body.is_empty() && !otherwise.is_empty() => {
                let test = negated(test);
                quote!(if #test { #otherwise })
            }
            _ if otherwise.is_empty() => quote!(#(#ifs)else*),
            _ => quote!(#(#ifs else)* { #otherwise }),
        }
    }

    /// For a group such as `( "+" | "-" )`: the value that the current token stands for. The
    /// caller consumes the token, once for all the branches.
    pub(super) fn value_of_token(&mut self, step: &Step) -> Option<TokenStream> {
        let Step::Join { var, body } = step else { return None };
        if self.variables.uses(*var) == 0 || self.variables.is_changed(*var) {
            return None;
        }
        let ([], End::Choose { arms, otherwise }) = (&body.steps[..], &body.end) else {
            return self.constant_after_token(body);
        };
        let constant = |arm: &Arm| self.constant_after_token(&arm.body).filter(|_| arm.is_simple());
        let values: Vec<TokenStream> = arms.iter().map(constant).collect::<Option<_>>()?;
        let otherwise = if otherwise.fails() {
            self.failure(otherwise, &arms.iter().map(|arm| arm.guard.first()).sum(), Target::Value)
        } else {
            self.constant_after_token(otherwise)?
        };
        let patterns: Vec<TokenStream> = arms.iter().map(|arm| self.pattern(arm)).collect();
        let mark = self.mark(Site::End(body.id));
        Some(quote!(#mark match p.peek() { #(#patterns => #values,)* _ => #otherwise, }))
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
                (self.pattern(arm), arm_body(self.arm_steps(arm, &arm.body.steps, target)));
            quote!(#pattern => #body)
        };
        arms.iter().map(arm).collect()
    }

    /// The body of `arm` from `steps` on.
    pub(super) fn arm_steps(&mut self, arm: &Arm, steps: &[Step], target: Target) -> TokenStream {
        if let Some(run) = self.run_in(arm).filter(|_| !steps.is_empty()) {
            return run;
        }
        let body = self.sequence(steps, &arm.body, target);
        let binding = arm.binding.filter(|binding| binding.fixity == Fixity::NonAssociative);
        let precedence = binding.map(|binding| self.emitter.precedence(binding));
        let ending = precedence.map(|precedence| quote!(p.end_operation(#precedence);));
        quote!(#body #ending)
    }

    /// The comment that says what the questions of `end` are about.
    pub(super) fn stakes(&self, end: &End) -> Option<TokenStream> {
        let analysis = self.emitter.analysis;
        let text = analysis.predictions().describe_choice(&analysis.grammar, end)?;
        Some(self.emitter.layout.comment(&text))
    }

    fn why_unfinished(&self, arms: &[Variant]) -> TokenStream {
        let tree = &self.emitter.analysis.tree;
        let names = Vec::from_iter(arms.iter().map(|arm| &*tree.variant(arm.constructor).name));
        let (node, names) = (&tree.types[arms[0].constructor.of].name, names.join(" or "));
        self.emitter.layout.comment(&format!("This {node} had to go on, to become {names}."))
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
                    true => self.failure(otherwise, &TokenSet::default(), Target::Return),
                    false => self.block(otherwise, target),
                },
            );
        let rest = rest.map(|rest| {
            let reason = otherwise.fails().then(|| self.why_unfinished(arms));
            quote!(#reason #rest)
        });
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

/// The opposite of `test`, in the form that clippy finds simplest.
pub(super) fn negated(test: &TokenStream) -> TokenStream {
    let trees = Vec::from_iter(test.clone());
    if trees.iter().any(|tree| is_sign(tree, '|') || is_sign(tree, '<')) {
        return quote!(!(#test));
    }
    let operands = trees.split(|tree| is_sign(tree, '&')).filter(|operand| !operand.is_empty());
    let opposites = operands.map(|operand| {
        let (marks, rest) = operand.split_at(operand.iter().take_while(|it| is_mark(it)).count());
        match rest {
            [not, rest @ ..] if is_sign(not, '!') => quote!(#(#marks)* #(#rest)*),
            [TokenTree::Group(choice)] if is_partly_negated(&Vec::from_iter(choice.stream())) => {
                let trees = Vec::from_iter(choice.stream());
                let tests = trees.split(|tree| is_sign(tree, '|')).filter(|it| !it.is_empty());
                let opposites = tests.map(|test| negated(&quote!(#(#test)*)));
                quote!(#(#marks)* #(#opposites)&&*)
            }
            _ => quote!(!#(#operand)*),
        }
    });
    quote!(#(#opposites)||*)
}

/// `test` without brackets around all of it.
fn unbracketed(test: &TokenStream) -> TokenStream {
    let (marks, rest): (Vec<_>, Vec<_>) = test.clone().into_iter().partition(is_mark);
    match &rest[..] {
        [TokenTree::Group(all)] => marks.into_iter().chain(all.stream()).collect(),
        _ => test.clone(),
    }
}

/// Whether `test` is like `a || !b`.
fn is_partly_negated(test: &[TokenTree]) -> bool {
    let has = |sign: char| test.iter().any(|tree| is_sign(tree, sign));
    has('!') && !has('&') && !has('<')
}

fn is_sign(tree: &TokenTree, sign: char) -> bool {
    matches!(tree, TokenTree::Punct(it) if it.as_char() == sign)
}

fn unmarked(code: TokenStream) -> String {
    let text = |tree: TokenTree| match tree {
        TokenTree::Group(group) => format!("({}) ", unmarked(group.stream())),
        other => format!("{other} "),
    };
    code.into_iter().filter(|tree| !is_mark(tree)).map(text).collect()
}

fn is_mark(tree: &TokenTree) -> bool {
    matches!(tree, TokenTree::Group(group) if group.delimiter() == Delimiter::None)
}

/// `if a && b { … }`, if `body` is nothing but `if b { … }`.
fn joined_ifs(condition: &TokenStream, body: &TokenStream) -> Option<TokenStream> {
    let is_block = |tree: &TokenTree| matches!(tree, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace);
    let mut trees = Vec::from_iter(body.clone());
    // The marks before the inner `if` go behind it.
    let keyword = trees.iter().position(|tree| !is_mark(tree))?;
    trees[..=keyword].rotate_right(1);
    trees.truncate(trees.iter().rposition(|tree| !is_mark(tree))? + 1);
    let [TokenTree::Ident(keyword), inner @ .., block] = &trees[..] else { return None };
    if keyword != "if" || !is_block(block) || inner.iter().any(is_block) {
        return None;
    }
    let [outer, inner] = [condition.clone(), inner.iter().cloned().collect()].map(|test| {
        let is_bar = |tree| matches!(tree, TokenTree::Punct(it) if it.as_char() == '|');
        if test.clone().into_iter().any(is_bar) { quote!((#test)) } else { test }
    });
    Some(quote!(if #outer && #inner #block))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_are_as_simple_as_clippy_wants() {
        let text = |code: TokenStream| code.to_string().replace(' ', "");
        assert_eq!(text(negated(&quote!(a && (b || !c)))), "!a||!b&&c");
        assert_eq!(text(unbracketed(&quote!((a || b)))), "a||b");
        assert_eq!(text(unbracketed(&quote!((a || b) && c))), "(a||b)&&c");
    }
}
