//! A rule's program → its function.

mod branches;
mod conditions;
mod corners;
mod guards;
mod leaves;
mod letters;
mod loops;
mod operations;
mod steps;
mod values;
mod variables;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{climb_function, ident, number, parse_function, precedence_function};
use super::text::doc;
use super::{Emitter, docs};
use crate::grammar::{Fixity, RuleId, Text};
use crate::plan::OperatorTable;
use crate::plan::program::{Binding, Call, Gather, Mode, Step, Var};
use crate::plan::site::Site;
pub(super) use branches::arm_body;
use variables::Variables;

/// Writes one function.
struct Writer<'w, 'e> {
    emitter: &'w mut Emitter<'e>,
    rule: RuleId,
    callees: Vec<RuleId>,
    variables: Variables,
    /// The `loop`s of [`End::Loop`](crate::plan::program::End::Loop) around this place, and
    /// whether each needs its label.
    loops: Vec<(usize, bool)>,
    /// The steps that read one character in a loop, and can be `eat_while` instead.
    runs: Vec<Var>,
}

/// What becomes of the value that a block ends in.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    /// The block ends a function.
    Tail,
    /// The same, from inside a loop.
    Return,
    /// The block is an expression.
    Value,
    /// The block has no value.
    Statement,
    /// The value of the loop with this label.
    Break(usize),
    /// One round of a loop. If that `ends_function`, leaving it returns `into`.
    Round { into: Var, gather: Gather, ends_function: bool },
}

impl Emitter<'_> {
    pub(super) fn rule(&mut self, rule: RuleId) -> Vec<TokenStream> {
        let analysis = self.analysis;
        let (tree, plan) = (&analysis.tree, &analysis.plan.rules[rule]);
        if analysis.grammar.is_nameless(rule) {
            return self.helpers(rule);
        }
        let variables = Variables::new(analysis, plan);
        let callees = plan.body.calls().iter().map(|call| call.rule).collect();
        let (loops, runs) = Default::default();
        let body = Writer { emitter: self, rule, callees, variables, loops, runs }
            .block(&plan.body, Target::Tail);
        let (announcement, corners) = (self.announcement(rule), self.corner_type(&plan.body));
        let name = parse_function(tree, rule);
        let docs = match analysis.grammar.text(rule) {
            // Loops have replaced its calls, but it is public in released parsers.
            Some(Text::Rest) if !plan.is_called => quote!(#[doc(hidden)]),
            _ => doc(&docs::of_function(analysis, rule)),
        };
        let (parser, result) =
            (self.names.parser_type(&quote!('a)), self.names.result_of(tree, rule));
        let calls = || analysis.plan.rules.iter().flat_map(|it| it.body.calls());
        let is_only_climbed = analysis.grammar.restrictions().is_some_and(|it| it.climbs[rule])
            && !analysis.grammar.starts.contains(&rule)
            && !calls().any(|it| it == Call { rule, mode: Mode::Whole });
        if !plan.is_called || is_only_climbed {
            self.roots.push(quote!(#name));
        }
        let inline = self.inlined.contains(&rule).then(|| quote!(#[inline(always)]));
        let head = self.marks.at(Site::Function);
        let Some(table) = plan.operators() else {
            let function = quote!(#docs #inline #head pub fn #name<'a>(p: &mut #parser) -> #result { #corners #announcement #body });
            return [vec![function], self.helpers(rule)].concat();
        };
        let (climb, climb_head) = (climb_function(tree, rule), self.marks.at(Site::Climb));
        let climb_docs =
            doc(&format!("Like [`{name}`], but leaves operators below `min_level` to the caller."));
        // Restrictions can leave a rule no way to its loop.
        let mut has_loop = !table.rounds.is_empty();
        plan.body.walk(&mut |block| {
            has_loop |= block
                .steps
                .iter()
                .any(|it| matches!(it, Step::Repeat(it) if it.operators.is_some()));
        });
        let floor = ident(if has_loop { "min_level" } else { "_min_level" });
        let mut items = vec![
            quote!(#docs #head pub fn #name<'a>(p: &mut #parser) -> #result { #announcement #climb(p, 0) }),
            quote!(#climb_docs #climb_head fn #climb<'a>(p: &mut #parser, #floor: u8) -> #result { #body }),
        ];
        items.extend(
            (has_loop && table.rounds.is_empty()).then(|| self.precedence_table(rule, table)),
        );
        items.extend(self.helpers(rule));
        items
    }

    /// `Precedence::left(3)`.
    fn precedence(&self, Binding { level, fixity }: Binding) -> TokenStream {
        let lean = ident(match fixity {
            Fixity::Right => "right",
            Fixity::NonAssociative => "non_associative",
            Fixity::Left | Fixity::Prefix | Fixity::Postfix => "left",
        });
        let (precedence, level) = (self.names.runtime("Precedence"), number(level));
        quote!(#precedence::#lean(#level))
    }

    fn precedence_table(&self, rule: RuleId, table: &OperatorTable) -> TokenStream {
        let (precedence, option) =
            (self.names.runtime("Precedence"), self.names.prelude("option", "Option"));
        let arms = table.levels().into_iter().map(|(binding, tokens)| {
            let tokens: Vec<TokenStream> = tokens.iter().map(|it| self.names.token(it)).collect();
            let binding = self.precedence(binding);
            quote!(#(#tokens)|* => Some(#binding),)
        });
        let (name, kind) = (precedence_function(&self.analysis.tree, rule), &self.names.token_kind);
        quote! {
            /// A higher level binds tighter.
            fn #name(operator: #kind) -> #option<#precedence> {
                match operator { #(#arms)* _ => None, }
            }
        }
    }
}

impl Writer<'_, '_> {
    fn stem(&self) -> &str {
        &self.emitter.analysis.tree.stems[self.rule]
    }

    /// Stands before the code of `site`, so that the stepper can show its line.
    fn mark(&mut self, site: impl Into<Option<Site>>) -> TokenStream {
        site.into().map(|site| self.emitter.marks.at(site)).unwrap_or_default()
    }

    /// The code that hands `value` to `target`.
    fn deliver(&mut self, value: &TokenStream, target: Target) -> TokenStream {
        match target {
            Target::Tail => quote!(Ok(#value)),
            Target::Return => quote!(return Ok(#value);),
            Target::Value => quote!(#value),
            Target::Statement | Target::Round { gather: Gather::Nothing, .. } => quote!(),
            Target::Break(label) => {
                let label = self.label(label);
                quote!(break #label #value;)
            }
            Target::Round { into, gather: Gather::Append, .. } => self.push(into, value),
            Target::Round { into, .. } => {
                let into = self.variables.name(into);
                quote!(#into = #value;)
            }
        }
    }

    /// The code that appends `value` to `list`.
    fn push(&mut self, list: Var, value: &TokenStream) -> TokenStream {
        let (name, streamed) = (self.variables.name(list), self.emitter.analysis.list.as_ref());
        if !streamed.is_some_and(|streamed| streamed.is_item_list(self.rule, list)) {
            return quote!(#name.push(#value););
        }
        match syn::parse2::<Ident>(value.clone()) {
            Ok(item) => quote!(#name.push(p.item_at(#item.span(), #item));),
            Err(_) => {
                let item = self.variables.unused_name("item");
                quote!(let #item = #value; #name.push(p.item_at(#item.span(), #item));)
            }
        }
    }

    /// The same for an expression that gives a `Result`.
    fn deliver_result(&mut self, result: &TokenStream, target: Target) -> TokenStream {
        match target {
            Target::Tail => quote!(#result),
            Target::Return => quote!(return #result;),
            _ => self.deliver(&quote!(#result?), target),
        }
    }
}
