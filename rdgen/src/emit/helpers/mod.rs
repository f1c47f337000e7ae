//! The functions that make hard decisions, and the tests that call them.

mod body;
mod sets;

use std::collections::HashSet;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::names::{ident, skip_function};
use super::text::{code, doc, fill};
use crate::grammar::{RuleId, TokenId, TokenSet};
use crate::plan::program::Question;
use crate::predict::automaton::{Automaton, Helper, Means, Node, Target};
use crate::predict::network::CallSite;
use crate::tree::words::{snake, unnumbered};
use body::{Body, Ending};

impl Emitter<'_> {
    /// The condition that asks `question`, unless it always holds.
    pub(super) fn question(&mut self, question: &Question) -> Option<TokenStream> {
        let prediction = self.analysis.predictions().of(question);
        if let Some(name) = &prediction.name {
            let name = ident(name);
            return Some(quote!(#name(p)));
        }
        let (first, second) = prediction.helper.elsewhere.nodes.split_first()?;
        let tokens = |node: &Node, is_wanted: fn(Target) -> bool| -> TokenSet {
            node.edges.iter().filter(|edge| is_wanted(edge.1)).map(|edge| &edge.0).sum()
        };
        let (is_yes, is_no) = (|it| it == Target::Answer(true), |it| it == Target::Answer(false));
        let (yes, no) = (tokens(first, is_yes), tokens(first, is_no));
        let further = tokens(first, |target| target.node().is_some());
        let next = second.first().map(|second| {
            let (is_negated, set) = self.smaller(&tokens(second, is_yes), &tokens(second, is_no));
            quote!(#is_negated p.followed_by(#set))
        });
        let mut at = |tokens: &TokenSet, others: &TokenSet| {
            let (is_negated, set) = self.smaller(tokens, others);
            quote!(#is_negated p.at_any(#set))
        };
        let Some(next) = next else { return Some(at(&yes, &no)) };
        let viable = (!no.is_empty()).then(|| at(&[&yes, &further].into_iter().sum(), &no));
        let sure = (!yes.is_empty()).then(|| at(&yes, &further));
        let rest = sure.map_or(next.clone(), |sure| quote!((#sure || #next)));
        Some(viable.map_or(rest.clone(), |viable| quote!(#viable && #rest)))
    }

    /// A set that has `tokens` and none of `others`, or else `!` and the opposite. A foreign token
    /// goes with the end of the input.
    fn smaller(
        &mut self,
        tokens: &TokenSet,
        others: &TokenSet,
    ) -> (Option<TokenStream>, TokenStream) {
        let ends = [tokens, others].map(|it| it.contains(TokenId::END));
        match ends[0] || (!ends[1] && others.len() < tokens.len()) {
            true => (Some(quote!(!)), self.set_between(others, tokens)),
            false => (None, self.set_between(tokens, others)),
        }
    }

    /// The helpers that the function of `rule` is the first to call.
    pub(super) fn helpers(&mut self, rule: RuleId) -> Vec<TokenStream> {
        let mut questions = Vec::new();
        let analysis = self.analysis;
        analysis.plan.rules[rule].body.walk(&mut |block| questions.extend(block.end.questions()));
        let mut states = HashSet::new();
        questions.retain(|question| states.insert(question.state));
        let own = questions.into_iter().filter_map(|question| {
            let prediction = analysis.predictions().of(question);
            let name = prediction.name.as_ref().filter(|_| prediction.is_first)?;
            Some(self.helper(name, question, &prediction.helper))
        });
        let mut items = Vec::from_iter(own.flatten());
        items.extend(analysis.predictions().skips.get(&rule).map(|it| self.skip(rule, it)));
        items
    }

    fn skip(&mut self, rule: RuleId, automaton: &Automaton) -> TokenStream {
        let name = skip_function(&self.analysis.tree, rule);
        let symbol = code(&self.analysis.grammar.rules[rule].name);
        let docs = doc(&format!("Passes as much as looks like {symbol}, and builds nothing."));
        let body = Body::of(self, automaton, Ending::Stop);
        let (look, kind) = (self.names.runtime("Look"), &self.names.token_kind);
        match self.parser_parameters(&quote!()) {
            Some(items) => {
                quote!(#docs fn #name<'a>(ahead: &mut #look<'_, 'a, #kind #items>) { #body })
            }
            None => quote!(#docs fn #name(ahead: &mut #look<'_, '_, #kind>) { #body }),
        }
    }

    fn helper(&mut self, name: &str, question: &Question, helper: &Helper) -> Vec<TokenStream> {
        let (grammar, predictions) = (&self.analysis.grammar, self.analysis.predictions());
        let targets = helper.automata().flat_map(Automaton::targets);
        let open = targets.filter(|&target| target == Target::Open).count();
        let reading = (open > 0).then(|| self.reading(name, question));
        let fits = quote!(p.fits(#reading));
        let (is_open, ending) =
            (open > 0, if open > 1 { Ending::Leave } else { Ending::Ask(&fits) });
        let mut paragraphs = vec![predictions.headline(grammar, question)];
        let (is_split, mut parts) = (!helper.elsewhere.parts.is_empty(), Vec::new());
        let body = match &helper.by_caller[..] {
            [] if is_split => {
                paragraphs.push("What decides that depends on the first token.".to_owned());
                let choice = self.by_first_token(name, &helper.elsewhere.parts, &mut parts);
                let end =
                    if is_open { quote!(.unwrap_or_else(|| #fits)) } else { quote!(== Some(true)) };
                quote!(let answer = #choice; answer #end)
            }
            [] => {
                paragraphs.extend(predictions.describe(grammar, &helper.elsewhere));
                Body::of(self, &helper.elsewhere, ending)
            }
            _ => {
                paragraphs.push(
                    "That depends on the caller, which may need these tokens itself.".to_owned(),
                );
                let (count, body) =
                    (is_open.then(|| quote!(p.count(#reading);)), self.by_caller(helper, ending));
                quote!(#count #body)
            }
        };
        let body = if open > 1 && !is_split { quote!('undecided: { #body } #fits) } else { body };
        let docs = filled(&paragraphs);
        let looks = helper.automata().any(|automaton| !automaton.nodes.is_empty());
        let is_used = is_open || looks || !helper.by_caller.is_empty();
        let (name, parser, p) = (
            ident(name),
            self.names.parser_type(&quote!('_)),
            ident(if is_used { "p" } else { "_p" }),
        );
        parts.insert(0, quote!(#docs fn #name(#p: &mut #parser) -> bool { #body }));
        parts
    }

    /// The choice among the `parts` of the helper `name`. Adds a function for each to `functions`.
    fn by_first_token(
        &mut self,
        name: &str,
        parts: &[(TokenSet, Automaton)],
        functions: &mut Vec<TokenStream>,
    ) -> TokenStream {
        let (grammar, predictions) = (&self.analysis.grammar, self.analysis.predictions());
        let mut arms = TokenStream::new();
        // Each function's name, with its body.
        let mut known: Vec<(String, String)> = Vec::new();
        for (index, (first, part)) in parts.iter().enumerate() {
            let later: TokenSet = parts[index + 1..].iter().map(|it| &it.0).sum();
            let pattern =
                if later.is_empty() { quote!(_) } else { self.pattern(&quote!(p), first, &later) };
            let value = match part.start {
                Target::Answer(answer) => quote!(Some(#answer)),
                Target::Open => quote!(None),
                Target::Node(..) => {
                    let body = Body::of(self, part, Ending::Tell);
                    if let Some((same, _)) = known.iter().find(|it| it.1 == body.to_string()) {
                        let function = ident(same);
                        arms.extend(quote!(#pattern => #function(p),));
                        continue;
                    }
                    let example = part.examples.iter().find_map(|it| Some(it.path.first()?.0));
                    let token = example.or(first.iter().next()).filter(|_| index < 2);
                    let token = token.map(|kind| predictions.split.meaning(kind).0);
                    let words = token.map_or("other_token".to_owned(), |it| {
                        snake(&self.analysis.tree.token_variants[it])
                    });
                    let own = format!("{}_from_{words}", name.replacen("at_", "tell_", 1));
                    let own = unnumbered(&[own], |it| known.iter().any(|(name, _)| name == it));
                    let mut paragraphs =
                        vec![format!("Answers {} for some first tokens, if it can.", code(name))];
                    paragraphs.extend(predictions.describe(grammar, part));
                    let docs = filled(&paragraphs);
                    let option = self.names.prelude("option", "Option");
                    let (function, parser) = (ident(&own), self.names.parser_type(&quote!('_)));
                    functions.push(
                        quote!(#docs fn #function(p: &mut #parser) -> #option<bool> { #body }),
                    );
                    known.push((own, body.to_string()));
                    quote!(#function(p))
                }
            };
            arms.extend(quote!(#pattern => #value,));
        }
        quote!(match p.peek() { #arms })
    }

    fn by_caller(&mut self, helper: &Helper, ending: Ending<'_>) -> TokenStream {
        let (grammar, predictions) = (&self.analysis.grammar, self.analysis.predictions());
        // Automata that differ only at tokens which cannot come have the same code, and one arm.
        let mut arms: Vec<(String, Vec<CallSite>, TokenStream)> = Vec::new();
        let cases = helper.by_caller.iter().map(|(sites, automaton)| (&sites[..], automaton));
        for (sites, automaton) in [(&[][..], &helper.elsewhere)].into_iter().chain(cases) {
            let code = Body::of(self, automaton, ending);
            let text = code.to_string();
            if let Some((_, known, _)) = arms.iter_mut().find(|arm| arm.0 == text) {
                known.extend(sites);
                continue;
            }
            let sentences = predictions.describe(grammar, automaton);
            let comments = sentences.iter().map(|it| self.layout.comment(it));
            arms.push((text, sites.to_vec(), quote!({ #(#comments)* #code })));
        }
        let (_, unlisted, elsewhere) = arms.remove(0);
        let name = |site: CallSite| predictions.mark(site).map(|mark| &self.callers[mark]);
        let all = self.layout.slice(helper.callers().filter_map(name).map(|name| quote!(#name)));
        let choice = match &arms[..] {
            [] => quote!(p.caller(callers); #elsewhere),
            [(_, _, only)] if unlisted.is_empty() => {
                quote!(if p.caller(callers).is_some() #only else #elsewhere)
            }
            _ => {
                let arms = arms.iter().map(|(_, sites, code)| {
                    let names = sites.iter().copied().filter_map(name);
                    quote!(Some(#(#names)|*) => #code)
                });
                quote!(match p.caller(callers) { #(#arms)* _ => #elsewhere })
            }
        };
        quote!(let callers = #all; #choice)
    }

    /// What a reader must know of the verbs that the helpers of this parser use.
    pub(super) fn guide_to_helpers(&self) -> Option<TokenStream> {
        let all = || self.analysis.predictions().all().filter(|it| it.name.is_some());
        all().next()?;
        let lines = [
            (
                true,
                "Where one token cannot decide, a function `at_…` looks ahead and consumes \
                 nothing. It is right for all sound input, and for broken input the runtime finds \
                 the exact error afterwards. So `followed_by` tests the next token as `ahead` does, \
                 without noting what was expected. `peek_in_loop` is a `peek` that lets a loop \
                 skip what it has read before.",
            ),
            (
                all().any(|it| it.means == Means::Recogniser),
                "`fits` is the last resort. The runtime's recogniser tries both readings as far \
                 as it takes, and says yes if the parse can succeed with the preferred one.",
            ),
            (
                all().any(|it| !it.helper.by_caller.is_empty()),
                "`caller` gives the innermost open `call_from` of those listed, unless a bracket \
                 has been opened since. `count` keeps the recogniser in step with such a helper.",
            ),
        ];
        Some(lines.iter().filter(|line| line.0).map(|line| self.layout.comment(line.1)).collect())
    }

    pub(super) fn caller_constants(&self) -> Option<TokenStream> {
        let constants = (0..).zip(&self.callers).map(|(mark, name)| {
            let mark = Literal::u32_unsuffixed(mark);
            quote!(const #name: u32 = #mark;)
        });
        (!self.callers.is_empty()).then(|| {
            let comment = self.layout.comment("The calls that helpers ask about.");
            quote!(#comment #(#constants)*)
        })
    }
}

fn filled(paragraphs: &[String]) -> TokenStream {
    let text: String = paragraphs.iter().map(|it| fill("/// ", words(it))).collect();
    doc(&Vec::from_iter(text.lines().map(|line| &line["/// ".len()..])).join("\n"))
}

/// An example in backticks counts as one word, so that no line begins like an item of a list.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let mut is_code = false;
    text.split(move |character: char| {
        is_code ^= character == '`';
        character == ' ' && !is_code
    })
}
