//! Values and calls, as expressions.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Writer;
use crate::emit::names::{climb_function, ident, number, parse_function, path_of};
use crate::plan::program::{Call, Descent, Extent, Mode, Value};
use crate::predict::network::CallSite;
use crate::tree::{Constructor, Form};

impl Writer<'_, '_> {
    pub(super) fn value(&self, value: &Value) -> TokenStream {
        let method = |var, method: TokenStream| {
            let name = self.variables.name(var);
            quote!(#name #method)
        };
        match value {
            Value::Var(var) => method(*var, quote!()),
            &Value::Field { of, constructor, index } => {
                let field = ident(
                    &self.emitter.analysis.tree.variant(constructor).form.fields()[index].name,
                );
                method(of, quote!(.#field))
            }
            Value::CopyOfList(list) => method(*list, quote!(.clone())),
            Value::Slice(list) => method(*list, quote!(.finish())),
            Value::EmptySlice => quote!(&[][..]),
            Value::NewList => quote!(p.list()),
            Value::Nothing => quote!(()),
            Value::Bool(flag) => quote!(#flag),
            Value::None => quote!(None),
            Value::Some(inner) => {
                let inner = self.value(inner);
                quote!(Some(#inner))
            }
            Value::Corner(rule, node) => self.corner(*rule, &self.value(node)),
            Value::Node { constructor, fields, span } => self.node(*constructor, fields, *span),
        }
    }

    /// Whether making `value` is work, which should be done only where it is needed.
    pub(super) fn is_built(&self, value: &Value) -> bool {
        let tree = &self.emitter.analysis.tree;
        match value {
            Value::Node { constructor, .. } => {
                !tree.types[constructor.of].is_plain() || tree.rule_of(constructor.of).is_some()
            }
            Value::Some(inner) | Value::Corner(_, inner) => self.is_built(inner),
            Value::Slice(_) | Value::CopyOfList(_) | Value::NewList => true,
            Value::Var(_)
            | Value::Field { .. }
            | Value::Nothing
            | Value::Bool(_)
            | Value::None
            | Value::EmptySlice => false,
        }
    }

    fn node(
        &self,
        constructor: Constructor,
        values: &[Value],
        span: Option<Extent>,
    ) -> TokenStream {
        let tree = &self.emitter.analysis.tree;
        if let Some(extent) = span.filter(|_| tree.types[constructor.of].is_text) {
            return self.text(extent);
        }
        let path = path_of(tree, constructor);
        let values = values
            .iter()
            .map(|value| if *value == Value::EmptySlice { quote!(&[]) } else { self.value(value) });
        let node = match &tree.variant(constructor).form {
            Form::Unit => path,
            Form::Tuple(_) => quote!(#path(#(#values)*)),
            Form::Fields(fields) => {
                let fields = fields.iter().map(|field| ident(&field.name).to_string()).zip(values);
                self.emitter.layout.struct_literal(
                    &path,
                    fields.chain(span.map(|span| ("span".to_owned(), self.span(span)))),
                )
            }
        };
        if tree.rule_of(constructor.of).is_some() { quote!(p.node(#node)) } else { node }
    }

    fn text(&self, extent: Extent) -> TokenStream {
        let (verb, argument) = match extent {
            Extent::From(start) => (quote!(text_from), self.value(&Value::Var(start))),
            Extent::Pinned(_) | Extent::EmptyAt(_) => (quote!(text_at), self.span(extent)),
        };
        quote!(p.#verb(#argument))
    }

    fn span(&self, extent: Extent) -> TokenStream {
        let (Extent::From(var) | Extent::Pinned(var) | Extent::EmptyAt(var)) = extent;
        let name = self.variables.name(var);
        match extent {
            Extent::From(_) => quote!(p.span_from(#name)),
            Extent::Pinned(_) => quote!(#name),
            Extent::EmptyAt(_) => {
                let span = self.emitter.names.runtime("Span");
                quote!(#span::empty(#name))
            }
        }
    }

    /// The name of the call that returns to the state `back`, if a helper asks about it.
    pub(super) fn caller_name(&self, call: Call, back: u32) -> Option<&Ident> {
        let site = CallSite { caller: self.rule, callee: call.rule, back };
        Some(&self.emitter.callers[self.emitter.analysis.predictions().mark(site)?])
    }

    /// The call, which gives a `Result`.
    pub(super) fn call(&self, call: Call, descent: Descent, back: u32) -> TokenStream {
        let tree = &self.emitter.analysis.tree;
        let (parse, climb) = (parse_function(tree, call.rule), climb_function(tree, call.rule));
        let plain = match call.mode {
            Mode::Whole => quote!(#parse(p)),
            Mode::NonEmpty => quote!(p.non_empty(#parse)),
            Mode::Operand => quote!(#climb(p, precedence.operand())),
            Mode::Above(level) => {
                let level = number(level);
                quote!(#climb(p, #level))
            }
        };
        let callee = if call.mode == Mode::Whole { quote!(#parse) } else { quote!(|p| #plain) };
        let (plain, callee) = match self.caller_name(call, back) {
            Some(site) => {
                (quote!(p.call_from(#site, #callee)), quote!(|p| p.call_from(#site, #callee)))
            }
            None => (plain, callee),
        };
        let guard = match descent {
            Descent::Plain => None,
            Descent::Nested => Some(quote!(nested)),
            Descent::Growing => Some(quote!(recurse)),
        };
        let list = self.emitter.analysis.list.as_ref();
        match (guard, list.is_some_and(|list| list.is_item_call(self.rule, call.rule))) {
            (None, false) => plain,
            (None, true) => quote!(p.item(#callee)),
            (Some(guard), false) => quote!(p.#guard(#callee)),
            (Some(guard), true) => quote!(p.item(|p| p.#guard(#callee))),
        }
    }
}
