//! The statements of a block.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Target, Writer};
use crate::analysis::Analysis;
use crate::grammar::TokenSet;
use crate::plan::program::{Block, End, Gather, Step, Value, Var};
use crate::plan::site::Site;
use crate::tree::words::snake;

/// The code of a step that gives a value.
struct Expression {
    code: TokenStream,
    is_result: bool,
}

impl Expression {
    fn unwrapped(&self) -> TokenStream {
        let (code, question) = (&self.code, self.is_result.then(|| quote!(?)));
        quote!(#code #question)
    }
}

impl Writer<'_, '_> {
    pub(super) fn block(&mut self, block: &Block, target: Target) -> TokenStream {
        self.sequence(&block.steps, block, target)
    }

    /// `steps`, and then the end of `block`.
    pub(super) fn sequence(
        &mut self,
        steps: &[Step],
        block: &Block,
        target: Target,
    ) -> TokenStream {
        let scope = self.variables.scope.len();
        let code = self.statements(steps, block, target);
        self.variables.scope.truncate(scope);
        code
    }

    fn statements(&mut self, mut steps: &[Step], block: &Block, target: Target) -> TokenStream {
        let (mut code, end) = (TokenStream::new(), &block.end);
        while let [step, later @ ..] = steps {
            if let Some(leaf) = self.leaf(steps, block, target) {
                return quote!(#code #leaf);
            }
            if let Some((call, count)) = self.spelled(steps) {
                code.extend(
                    steps[..count].iter().map(|read| self.mark(Site::of(read))).chain([call]),
                );
                steps = &steps[count..];
                continue;
            }
            steps = later;
            code.extend(self.mark(Site::of(step)));
            let Some(var) = step.defines() else {
                let ends_function = later.is_empty() && target == Target::Tail;
                let (statement, is_final) =
                    self.statement(step, Some(end).filter(|_| ends_function));
                code.extend(statement);
                if is_final {
                    return code;
                }
                continue;
            };
            if let Some(value) = self.value_of_token(step) {
                let name = self.declare(var, later, end);
                let reads =
                    step.body().into_iter().flat_map(Block::leaves).flat_map(|it| &it.steps);
                let reads: TokenStream = reads.map(|read| self.mark(Site::of(read))).collect();
                code.extend(quote!(let #name = #value; #reads p.bump();));
                continue;
            }
            if let Step::Join { body, .. } = step
                && body.steps.is_empty()
            {
                code.extend(self.stakes(&body.end));
            }
            if let Step::Join { body, .. } = step
                && body.is_statement()
            {
                code.extend(self.join(body, Target::Statement));
                continue;
            }
            let expression = self.expression(step);
            let (value, own) = (expression.unwrapped(), Value::Var(var));
            // A value that goes straight on needs no name, unless its code is long.
            let is_short = self.variables.uses(var) == 1 && step.body().is_none();
            match (later, end) {
                ([Step::Push { list, value: pushed, .. }, after @ ..], _)
                    if is_short && *pushed == own =>
                {
                    code.extend(self.push(*list, &value));
                    steps = after;
                }
                ([], End::Value(result))
                    if *result == own
                        && (is_short || matches!(target, Target::Value | Target::Tail)) =>
                {
                    code.extend(if expression.is_result {
                        self.deliver_result(&expression.code, target)
                    } else {
                        self.deliver(&value, target)
                    });
                    return code;
                }
                ([], End::Value(Value::Some(inner))) if is_short && **inner == own => {
                    code.extend(self.deliver(&quote!(Some(#value)), target));
                    return code;
                }
                _ if self.variables.uses(var) > 0 => {
                    let (mutable, name) = (
                        self.variables.is_changed(var).then(|| quote!(mut)),
                        self.declare(var, later, end),
                    );
                    code.extend(quote!(let #mutable #name = #value;));
                }
                _ if step.body().is_some_and(|body| !body.is_statement()) => {
                    code.extend(quote!(let _ = #value;))
                }
                _ => code.extend(quote!(#value;)),
            }
        }
        code.extend(self.stakes(end));
        code.extend(self.end(block, target));
        code
    }

    /// Names `var`, whose scope is `later` and `end`.
    pub(super) fn declare(&mut self, var: Var, later: &[Step], end: &End) -> Ident {
        let needed = |other: Var| {
            let mut found = false;
            let mut note = |used: Var| found |= used == other;
            later.iter().for_each(|step| step.uses(&mut note));
            end.uses(&mut note);
            later
                .iter()
                .filter_map(Step::body)
                .chain(end.branches())
                .for_each(|inner| inner.uses(&mut note));
            found
        };
        self.variables.declare(var, &self.emitter.names.functions, needed)
    }

    /// A step that gives no value, and whether it has dealt with the function's `last` word too.
    fn statement(&mut self, step: &Step, last: Option<&End>) -> (TokenStream, bool) {
        match step {
            Step::Note(text) => (self.emitter.layout.comment(text), false),
            Step::Push { list, value, .. } => {
                let value = self.value(value);
                (self.push(*list, &value), false)
            }
            Step::Repeat(repeat) => {
                let is_result =
                    matches!(last, Some(End::Value(Value::Var(var))) if *var == repeat.into);
                self.repeat(repeat, is_result && repeat.gather == Gather::Wrap)
            }
            Step::Require(test) => (self.require(test), false),
            Step::Act(action) => {
                let action = self.emitter.action_name(*action);
                (quote!(p.act(#action)?;), false)
            }
            &Step::Remember { condition, token } => {
                self.variables.remember(condition, token);
                (quote!(), false)
            }
            _ => unreachable!("the other steps give a value"),
        }
    }

    fn expression(&mut self, step: &Step) -> Expression {
        let (code, is_result) = match step {
            Step::Mark(_) => (quote!(p.start()), false),
            Step::Pin { start, .. } => {
                let start = self.variables.name(*start);
                (quote!(p.span_from(#start)), false)
            }
            Step::Expect { certain: true, .. } => (quote!(p.bump()), false),
            Step::Expect { tokens, .. } => (self.expect(tokens), true),
            Step::Call { call, descent, back, .. } => (self.call(*call, *descent, *back), true),
            Step::Let { value, .. } => (self.value(value), false),
            Step::Join { body, .. } => (self.join(body, Target::Value), false),
            Step::Note(_)
            | Step::Push { .. }
            | Step::Repeat(_)
            | Step::Require(_)
            | Step::Act(_)
            | Step::Remember { .. } => {
                unreachable!("these give no value")
            }
        };
        Expression { code, is_result }
    }

    fn expect(&mut self, tokens: &TokenSet) -> TokenStream {
        if let Some(token) = tokens.only() {
            let token = self.emitter.names.token(token);
            return quote!(p.expect(#token));
        }
        let Analysis { tree, wording, .. } = self.emitter.analysis;
        let mut words = wording.soft.iter().map(|&(word, _)| word);
        let name = match words.find(|&word| wording.widen(TokenSet::of(word)) == *tokens) {
            Some(word) => format!("any_{}", snake(&tree.token_variants[word])),
            None => format!("{}_tokens", self.stem()),
        };
        let set = match self.emitter.has_alphabet() {
            true => self.set(tokens, self.rule),
            false => self.emitter.kinds(tokens, &name),
        };
        quote!(p.expect_any(#set))
    }

    fn join(&mut self, body: &Block, target: Target) -> TokenStream {
        match (&body.steps[..], &body.end) {
            ([], End::Choose { .. } | End::Value(_)) => self.end(body, target),
            ([Step::Join { .. }], End::Value(Value::Nothing)) => self.block(body, target),
            _ => {
                let code = self.block(body, target);
                quote!({ #code })
            }
        }
    }
}
