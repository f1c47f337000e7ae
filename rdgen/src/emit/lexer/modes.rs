//! A function for each mode, and the scans of extended patterns.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};
use rdgen_runtime::Instruction;

use super::classes::character;
use super::dispatch::Arms;
use super::functions::Scan;
use super::{Emitter, Function};
use crate::emit::text::{code, doc};
use crate::grammar::regex::overlap;
use crate::grammar::{ModeId, Switch, TokenId};
use crate::lexer::Lexer;
use crate::lexer::extended::Reading;
use crate::lexer::matcher::Matcher;
use crate::lexer::network::Network;
use crate::lexer::order::Candidate;
use crate::tree::words::{self, Namer};

impl Emitter<'_> {
    /// `next_token`, and then a function for each mode.
    pub(super) fn mode_functions(&mut self) -> Vec<Function> {
        let (candidates, stems) = (self.lexer.candidates(), mode_stems(self.lexer));
        let name = |mode: usize| format_ident!("match_in_{}", stems[mode]);
        let (mut functions, mut calls, mut calls_hooks) = (Vec::new(), Vec::new(), false);
        for (mode, name) in (0..stems.len()).map(name).enumerate() {
            self.calls_hooks = false;
            functions.push(self.mode_function(mode, &name, &candidates));
            calls.push(if self.calls_hooks { quote!(#name(s, h)) } else { quote!(#name(s)) });
            calls_hooks |= self.calls_hooks;
        }
        let (first, others, hooks) = (&calls[0], &calls[1..], self.hooks_parameter(calls_hooks));
        let constants: Vec<Ident> =
            (1..stems.len()).map(|it| mode_constant(self.lexer, it)).collect();
        let token = match constants.is_empty() {
            true => first.clone(),
            false => quote!(match s.mode() { #(#constants => #others,)* _ => #first, }),
        };
        let join = self.has_more().then(|| quote!(s.join_more();));
        let (end, invalid) = (self.kind(TokenId::END), self.kind(TokenId::INVALID));
        let note = self.comments.are_noted().then(|| quote!(s.note_comment();));
        let mut switches = self.lexer.lexemes.iter().flat_map(|it| &it.switches);
        let hide = switches.any(|it| *it == Switch::Hide(true)).then(
            || quote!(if s.take_hidden() && !matches!(kind, #end | #invalid) { #note continue; }),
        );
        let next_token = (
            doc("Reads the next token, by the rules of the current mode."),
            quote! {
                pub fn next_token(s: &mut Scanner<'_> #hooks) -> T {
                    loop {
                        let token = #token;
                        if let Some(kind) = token { #join #hide return kind; }
                    }
                }
            },
        );
        functions.insert(0, next_token);
        functions
    }

    /// A constant for each mode that code names.
    pub(super) fn mode_constants(&self) -> Option<TokenStream> {
        let mut switches = self.lexer.lexemes.iter().flat_map(|it| &it.switches);
        let names_first =
            switches.any(|it| matches!(it, Switch::Set(to) | Switch::Push(to) if to.index() == 0));
        let modes = usize::from(!names_first)..self.lexer.modes.len();
        let constants = modes.clone().map(|mode| {
            let (name, number) = (mode_constant(self.lexer, mode), Literal::usize_unsuffixed(mode));
            let about = doc(&format!(
                "The lexer's mode {}, for `with_mode`.",
                code(&self.lexer.modes[mode])
            ));
            let public =
                (mode > 0 && self.lexer.start_modes.contains(&mode)).then(|| quote!(#about pub));
            quote!(#public const #name: usize = #number;)
        });
        (self.lexer.has_modes() && !modes.is_empty()).then(|| constants.collect())
    }

    fn has_more(&self) -> bool {
        self.lexer.lexemes.iter().any(|lexeme| lexeme.is_more)
    }

    fn mode_function(&mut self, mode: usize, name: &Ident, candidates: &[Candidate]) -> Function {
        let mut arms = self.arms(mode, candidates);
        let lexer = self.lexer;
        for lexeme in lexer.empty_matches(mode) {
            let scan = lexer.lexemes[lexeme].test().map(|_| self.hooked_scan(lexeme)).into_iter();
            let outcome = self.outcome(&Candidate::alone(lexeme));
            arms.arms
                .push(quote!(_ if #(s.before(|s| #scan(s, h)) &&)* s.eat_nothing() => #outcome,));
        }
        let (end, invalid) = (self.kind(TokenId::END), self.kind(TokenId::INVALID));
        let end = match self.lexer.token_at_end(mode).map(|token| self.kind(token)) {
            _ if !self.has_more() => end,
            Some(last) => quote!(if s.has_more() { #last } else { #end }),
            None => quote!(s.finish(#end)),
        };
        let (allow, arms) = (arms.allowed_lints(), arms.arms);
        let body = match arms.is_empty() {
            true => quote!(Some(if s.begin().is_some() { s.stray(#invalid) } else { #end })),
            false => quote! {
                let Some(byte) = s.begin() else { return Some(#end) };
                let kind = match byte { #(#arms)* _ => s.stray(#invalid), };
                Some(kind)
            },
        };
        let about = doc(&format!(
            "Reads the longest match in {}, and gives its token if it has one.",
            code(&self.lexer.modes[mode])
        ));
        let hooks = self.hooks_parameter(true).filter(|_| self.calls_hooks);
        (quote!(#about #allow), quote!(fn #name(s: &mut Scanner<'_> #hooks) -> Option<T> { #body }))
    }

    /// The statements that follow a match of `lexeme`, before its token is given.
    pub(super) fn commands(&self, index: usize) -> TokenStream {
        let lexeme = &self.lexer.lexemes[index];
        let mut statements = TokenStream::new();
        for switch in &lexeme.switches {
            let name = |mode: ModeId| mode_constant(self.lexer, mode.index());
            let (verb, argument) = match *switch {
                Switch::Set(mode) => (quote!(set_mode), name(mode).into_token_stream()),
                Switch::Push(mode) => (quote!(push_mode), name(mode).into_token_stream()),
                Switch::Pop => (quote!(pop_mode), quote!()),
                Switch::Hide(hides) => (quote!(set_hidden), quote!(#hides)),
            };
            statements.extend(quote!(s.#verb(#argument);));
        }
        let is_comment = lexeme.token.is_none() && lexeme.at.is_some();
        if lexeme.is_more {
            statements.extend(quote!(s.more();));
        } else if is_comment {
            let is_kept = self.comments.are_noted();
            let ends_more = self.has_more() && (is_kept || lexeme.matches_nothing);
            statements.extend(ends_more.then(|| quote!(s.join_more();)));
            statements.extend(is_kept.then(|| match self.comment_rule(index) {
                Some(rule) => quote!(s.note_comment_of(#rule);),
                None => quote!(s.note_comment();),
            }));
        }
        statements
    }

    /// The lexemes that the automaton knows only in part go first, and face all possible rivals.
    pub(super) fn add_network_arms(&mut self, mode: usize, arms: &mut Arms) {
        let lexer = self.lexer;
        let untested = || lexer.lexemes_in(mode).filter(|&it| lexer.lexemes[it].test().is_none());
        for index in untested() {
            let Some(network) = &lexer.lexemes[index].network else { continue };
            let first = lexer.lexemes[index].regex().first();
            if first.ranges().is_empty() {
                continue;
            }
            let is_rival = |&other: &usize| {
                let regex = lexer.lexemes[other].regex();
                let is_shorter = regex.as_text().is_some_and(|it| !network.matches_within(&it));
                other != index && overlap(&first, &regex.first()) && !is_shorter
            };
            let scan = self.scan(index).value();
            let (mut earlier, mut later) = (Vec::new(), Vec::new());
            for rival in untested().filter(is_rival) {
                let side = if rival < index { &mut earlier } else { &mut later };
                side.push(self.scan(rival).value());
            }
            let guard = quote!(s.wins(#scan, &[#(#earlier),*], &[#(#later),*]));
            let outcome = self.outcome(&Candidate::alone(index));
            arms.add(first, Some(guard), &outcome);
        }
    }

    /// The scan of a lexeme that is a pattern.
    pub(super) fn pattern_scan(&mut self, index: usize, about: &str, matcher: &Matcher) -> Scan {
        let lexeme = &self.lexer.lexemes[index];
        let body = match (&lexeme.reading, &lexeme.network) {
            (Reading::Regular, _) | (Reading::Network, None) => {
                return self.part("scan", index, about, matcher);
            }
            (Reading::Greedy(regex), _) => self.steps(index).body(regex),
            (Reading::Until { open, close }, _) => {
                let opener = (!open.items().is_empty()).then(|| self.steps(index).operand(open));
                let opener = opener.iter();
                let search = match close.as_text() {
                    Some(text) => quote!(s.until(#text)),
                    None => {
                        let closer = self.steps(index).round(close);
                        quote!(s.until_match(#closer))
                    }
                };
                quote!(#(#opener &&)* s.close(|s| #search))
            }
            (Reading::Network, Some(network)) => {
                self.network(network, &quote!(s.run_network(PROGRAM)))
            }
        };
        Scan::Function(self.scans.function("scan", index, about, &body))
    }

    /// Declares `PROGRAM` for the code that `runs` it.
    pub(super) fn network(&self, network: &Network, runs: &TokenStream) -> TokenStream {
        let call = |name: TokenStream, first: u32, second: u32| {
            let (first, second) = (Literal::u32_unsuffixed(first), Literal::u32_unsuffixed(second));
            quote!(Instruction::#name(#first, #second))
        };
        let hook = |name: TokenStream, call: u32, next: u32| {
            let (call, next) = (self.hook(call as usize), Literal::u32_unsuffixed(next));
            quote!(Instruction::#name(#call, #next))
        };
        let program = network.program().into_iter().map(|instruction| match instruction {
            Instruction::Read(ranges, next) => {
                let firsts = ranges.iter().map(|range| character(range.0));
                let lasts = ranges.iter().map(|range| character(range.1));
                let next = Literal::u32_unsuffixed(next);
                quote!(Instruction::Read(&[#((#firsts, #lasts)),*], #next))
            }
            Instruction::End(next) => {
                let next = Literal::u32_unsuffixed(next);
                quote!(Instruction::End(#next))
            }
            Instruction::Fork(first, second) => call(quote!(Fork), first, second),
            Instruction::LazyFork(first, second) => call(quote!(LazyFork), first, second),
            Instruction::Call(rule, then) => call(quote!(Call), rule, then),
            Instruction::Holds(predicate, next) => hook(quote!(Holds), predicate, next),
            Instruction::Fails(predicate, next) => hook(quote!(Fails), predicate, next),
            Instruction::Act(action, next) => hook(quote!(Act), action, next),
            _ => quote!(Instruction::Return),
        });
        let program = self.layout.slice(program);
        let why = self.layout.comment("All ways through the rule are followed in step.");
        quote! {
            use rdgen_runtime::Instruction;
            const PROGRAM: &[Instruction<'_>] = #program;
            #why
            #runs
        }
    }
}

fn mode_stems(lexer: &Lexer) -> Vec<String> {
    let stem = |name: &String| match words::snake(name) {
        stem if !stem.is_ascii() => "mode".to_owned(),
        stem if stem.ends_with("_mode") => stem,
        stem => format!("{stem}_mode"),
    };
    Namer::default().unique_all(&lexer.modes.iter().map(stem).collect::<Vec<_>>())
}

pub fn mode_constant(lexer: &Lexer, mode: usize) -> Ident {
    format_ident!("{}", mode_stems(lexer)[mode].to_ascii_uppercase())
}
