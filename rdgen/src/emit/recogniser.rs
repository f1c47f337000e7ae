//! What a parser with hard decisions tells the runtime's recogniser.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::text::fill;
use crate::grammar::RuleId;
use crate::plan::program::Question;
use crate::tree::words::unnumbered;

impl Emitter<'_> {
    /// The first statement of the function of `rule`, if it has to announce itself.
    pub(super) fn announcement(&mut self, rule: RuleId) -> Option<TokenStream> {
        self.analysis.plan.announces(&self.analysis.grammar, rule).then(|| {
            let words = format!("{}_rule", self.analysis.tree.stems[rule]);
            let name = self.numbered(&words, rule.index() as u32);
            quote!(p.enter(#name);)
        })
    }

    /// The constant by which the helper with this `name` leaves `question` to the recogniser.
    pub(super) fn reading(&mut self, name: &str, question: &Question) -> Ident {
        self.numbered(name.trim_start_matches("at_"), question.state)
    }

    fn numbered(&mut self, words: &str, number: u32) -> Ident {
        let choices = [words.to_owned(), format!("{words}_reading")];
        let choices = choices
            .map(|it| if it.starts_with(char::is_alphabetic) { it } else { format!("at_{it}") });
        let name = self.sets.constant_name(&unnumbered(&choices, |it| self.sets.is_taken(it)));
        self.questions.push((name.clone(), number));
        name
    }

    pub(super) fn question_constants(&self) -> Option<TokenStream> {
        let constants = self.questions.iter().map(|(name, number)| {
            let number = Literal::u32_unsuffixed(*number);
            quote!(const #name: u32 = #number;)
        });
        (!self.questions.is_empty()).then(|| {
            let comment =
                self.layout.comment("Where the rules and readings above are in `NETWORK`.");
            quote!(#comment #(#constants)*)
        })
    }

    /// The item of `Lexicon` that names the network.
    pub(super) fn network_constant(&self) -> Option<TokenStream> {
        (!self.analysis.plan.network.is_empty()).then(|| {
            let pairs = &self.analysis.predictions().brackets;
            let brackets = pairs.iter().map(|&(opener, closer)| {
                let (opener, closer) = (self.names.token(opener), self.names.token(closer));
                quote!((#opener, #closer))
            });
            let brackets = self.layout.slice(brackets);
            let brackets = (!pairs.is_empty())
                .then(|| quote!(const BRACKETS: &'static [(Self, Self)] = #brackets;));
            quote!(const NETWORK: &'static [u32] = &NETWORK; #brackets)
        })
    }

    /// The network is only numbers, and so many that it is not worth parsing them to print them.
    pub(super) fn network(&self) -> String {
        let plan = &self.analysis.plan;
        let numbers = self.analysis.network();
        let purpose = match plan.network.is_empty() {
            false => "for hard decisions and to repair errors",
            true if plan.lexer_network.is_empty() => "to try repairs after an error",
            true => "to tell the lexer what can come and to repair errors",
        };
        let own = table(
            &format!("The functions above without their trees, {purpose}."),
            "NETWORK",
            numbers,
        );
        let mistakes = &self.analysis.mistakes().network;
        own + &table("The same with the mistakes that `%error` marks.", "MISTAKES", mistakes)
            + &table("What `&` and `!` look for.", "LOOKAHEADS", &self.analysis.lookaheads.network)
    }
}

pub(super) fn table(doc: &str, name: &str, numbers: &[u32]) -> String {
    if numbers.is_empty() {
        return String::new();
    }
    let lines = fill("    ", numbers.iter().map(|number| format!("{number},")));
    format!("/// {doc}\nstatic {name}: [u32; {}] = [\n{lines}];\n", numbers.len())
}
