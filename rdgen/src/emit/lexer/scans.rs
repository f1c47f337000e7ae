//! The functions that read one pattern each.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::functions::Scan;
use super::steps::{Steps, is_word};
use crate::emit::text::{code, doc};
use crate::grammar::regex::{Chars, Regex};
use crate::lexer::dfa::Dfa;
use crate::lexer::greedy::greedy_form;
use crate::lexer::lexeme::{Form, Lexeme};
use crate::lexer::matcher::Matcher;
use crate::lexer::trailing::Cut;
use crate::lexer::until::{Ending, Piece};
use crate::tree::words::Namer;

impl Emitter<'_> {
    /// The scan of a lexeme, or of its opener.
    pub(super) fn scan(&mut self, index: usize) -> Scan {
        if let Some(scan) = self.scans.of_lexeme.get(&index) {
            return scan.clone();
        }
        let lexeme = &self.lexer.lexemes[index];
        if self.lexer.original(index) < index {
            return self.scan(self.lexer.original(index));
        }
        let definition = definition(lexeme);
        let scan = match &lexeme.form {
            Form::Literal(literal, regex) => match &literal.text {
                text if regex.as_text().is_some() => Scan::Verb(quote!(s.eat(#text))),
                text if text.is_ascii() && !lexeme.is_phrase() => {
                    Scan::Verb(quote!(s.eat_ignoring_case(#text)))
                }
                _ => {
                    let body = match lexeme.comments.is_empty() {
                        true => self.steps(index).body(regex),
                        false => self.phrase(index),
                    };
                    let case = if literal.ignore_case { ", in any case" } else { "" };
                    let about = format!("{definition}{case}.");
                    Scan::Function(self.scans.function("scan", index, &about, &body))
                }
            },
            Form::Pattern(matcher) => {
                if lexeme.token.is_some() && is_word(matcher.regex.items()) {
                    self.scans.words.push(self.scans.functions.len());
                }
                self.pattern_scan(index, &definition, matcher)
            }
            Form::Until(opener, _) => {
                self.part("open", index, &format!("The opener of {definition}."), opener)
            }
        };
        let scan = if lexeme.guard().is_some() { self.guarded(index, &scan) } else { scan };
        let attempt = lexeme.begins_line.then(|| scan.attempt());
        let scan = attempt.map_or(scan, |it| Scan::Verb(quote!(s.at_line_start() && #it)));
        self.scans.of_lexeme.insert(index, scan.clone());
        scan
    }

    /// The statement that gives a lexeme's trailing context back.
    pub(super) fn cut(&mut self, index: usize) -> TokenStream {
        let (index, lexeme) = (self.lexer.original(index), &self.lexer.lexemes[index]);
        match &lexeme.cut {
            None => quote!(),
            Some(Cut::GiveBack(count)) => {
                let count = Literal::usize_unsuffixed(*count);
                quote!(s.give_back(#count);)
            }
            Some(Cut::Keep(head)) => {
                let about = format!("{}, without its trailing context.", code(&lexeme.name));
                let known = self.scans.heads.get(&index).cloned();
                let head = known.unwrap_or_else(|| self.part("head_of", index, &about, head));
                let value = head.value();
                self.scans.heads.insert(index, head);
                quote!(s.keep(#value);)
            }
        }
    }

    /// Reads the words of a phrase, with comments between them.
    fn phrase(&mut self, index: usize) -> TokenStream {
        let lexeme = &self.lexer.lexemes[index];
        let (items, is_gap) =
            (lexeme.regex().items(), |it: &Regex| matches!(it, Regex::Repeat { .. }));
        if let Some(blanks) = items.iter().find(|it| is_gap(it)).filter(|_| !self.scans.has_gap) {
            self.add_gap(&blanks.first(), &lexeme.comments);
        }
        let word = |word: &[Regex]| self.steps(index).operand(&Regex::sequence(word.to_vec()));
        let words = items.split(is_gap).map(word).reduce(|a, b| quote!(#a && gap(s) && #b));
        words.unwrap_or_default()
    }

    fn add_gap(&mut self, blanks: &Chars, comments: &[usize]) {
        let blanks = self.classes.name(blanks, "blank");
        let comment = |&index: &usize| {
            let scan = self.scan(index);
            match &self.lexer.lexemes[index].form {
                Form::Until(_, ending) if !ending.is_none() => {
                    let (open, rest) = (scan.attempt(), self.closing(index, ending));
                    quote!(s.attempt(|s| #open && #rest))
                }
                _ => scan.attempt(),
            }
        };
        let comments = Vec::from_iter(comments.iter().map(comment));
        let about = doc("White space and comments between the words of a literal.");
        let body = quote!(s.repeat_some(|s| s.eat_some(#blanks) #(|| #comments)*));
        self.scans.functions.push((about, quote!(fn gap(s: &mut Scanner<'_>) -> bool { #body })));
        self.scans.has_gap = true;
    }

    /// An expression that reads on from a lexeme's opener, and says whether that is closed.
    pub(super) fn closing(&mut self, index: usize, ending: &Ending) -> TokenStream {
        let close = self.closing_scan(index, ending);
        if ending.is_line() { quote!({ #close(s); true }) } else { quote!(s.close(#close)) }
    }

    fn guarded(&mut self, index: usize, scan: &Scan) -> Scan {
        let lexeme = &self.lexer.lexemes[index];
        if let (Some(_), Some(guard)) = (lexeme.literal(), lexeme.guard()) {
            let (scan, class) = (scan.value(), self.classes.name(&guard.regex.first(), "word"));
            return Scan::Verb(quote!(s.unless_before(#scan, #class)));
        }
        let (scan, guard) = (scan.attempt(), self.guard(index));
        let about =
            format!("{}, where what follows allows it.", code(&self.lexer.lexemes[index].name));
        Scan::Function(self.scans.function("guarded", index, &about, &quote!(#scan #guard)))
    }

    /// The last operand of a chain of `&&` that has read the lexeme, if it needs one.
    fn guard(&mut self, index: usize) -> Option<TokenStream> {
        let lexeme = &self.lexer.lexemes[index];
        if lexeme.not_before.as_ref()?.regex.is_nullable() {
            return Some(quote!(&&!s.before(|s| s.eat_end())));
        }
        let about = format!("What must not follow {}.", code(&lexeme.name));
        let guard = self.part("after", index, &about, lexeme.not_before.as_ref()?).value();
        Some(quote!(&& !s.before(#guard)))
    }

    /// The function that reads from the end of a lexeme's opener to the end of its closer.
    pub(super) fn closing_scan(&mut self, index: usize, ending: &Ending) -> Ident {
        let index = self.lexer.original(index);
        if let Some(known) = self.scans.closing.get(&index) {
            return known.clone();
        }
        let definition = definition(&self.lexer.lexemes[index]);
        let body = match ending {
            Ending::Closer { closer, nested } => {
                let about = format!("The closer of {definition}.");
                let (scan, guard) = (self.part("close", index, &about, closer), self.guard(index));
                let (mut close, attempt) = (scan.value(), scan.attempt());
                if guard.is_some() {
                    close = quote!(|s| #attempt #guard);
                }
                match closer.regex.as_text().filter(|_| guard.is_none()) {
                    _ if *nested => {
                        let open = self.scan(index).value();
                        quote!(s.until_balanced(#open, #close))
                    }
                    Some(text) => quote!(s.until(#text)),
                    None => quote!(s.until_match(#close)),
                }
            }
            Ending::Template { parts, pieces } => self.template(index, parts, pieces),
        };
        let name =
            self.scans.function("finish", index, &format!("The rest of {definition}."), &body);
        self.scans.closing.insert(index, name.clone());
        name
    }

    fn template(&mut self, index: usize, parts: &[Matcher], pieces: &[Piece]) -> TokenStream {
        let mut names = Namer::default();
        let mut bindings = vec![None; parts.len()];
        let guard = self.guard(index);
        let is_text = Ending::is_text(pieces) && guard.is_none();
        let about = format!("A part of the closer of {}.", code(&self.lexer.lexemes[index].name));
        let piece = |piece: &Piece| match piece {
            Piece::Text(text) if is_text => quote!(#text),
            Piece::Text(text) => quote!(s.eat(#text)),
            Piece::Part(part) => {
                let name = || format_ident!("{}", names.unique("group"));
                let binding = bindings[*part].get_or_insert_with(name);
                if is_text { quote!(#binding) } else { quote!(s.eat_again(#binding)) }
            }
            Piece::Pattern(pattern) => {
                let attempt = self.part("close", index, &about, pattern).attempt();
                if pattern.regex.is_nullable() { quote!((#attempt || s.eat(""))) } else { attempt }
            }
        };
        let pieces: Vec<_> = pieces.iter().map(piece).collect();
        let search = match is_text {
            true => quote!(s.until_joined(&[#(#pieces),*])),
            false => quote!(s.until_match(|s| #(#pieces)&&* #guard)),
        };
        let bindings =
            bindings.iter().map(|name| name.as_ref().map_or(quote!(_), |it| quote!(#it)));
        let about = format!("A part of the opener of {}.", code(&self.lexer.lexemes[index].name));
        let parts = parts.iter().map(|part| self.part("part_of", index, &about, part).value());
        quote! {
            let [#(#bindings),*] = s.split([#(#parts),*]);
            #search
        }
    }

    pub(super) fn part(
        &mut self,
        prefix: &str,
        index: usize,
        about: &str,
        matcher: &Matcher,
    ) -> Scan {
        if let Some(text) = matcher.regex.as_text() {
            return Scan::Verb(quote!(s.eat(#text)));
        }
        let body = self.body(index, &matcher.regex, &matcher.dfa);
        Scan::Function(self.scans.function(prefix, index, about, &body))
    }

    fn body(&mut self, index: usize, regex: &Regex, dfa: &Dfa) -> TokenStream {
        if let Some(regex) = greedy_form(regex) {
            return self.steps(index).body(&regex);
        }
        self.scans.has_machine = true;
        let why = self.layout.comment("The text alone does not show where each part ends.");
        let machine = super::machine::run(dfa, &mut self.classes, &self.scans.stems[index]);
        quote!(#why #machine)
    }

    pub(super) fn steps(&mut self, index: usize) -> Steps<'_> {
        Steps { classes: &mut self.classes, scans: &mut self.scans, lexeme: index }
    }
}

fn definition(lexeme: &Lexeme) -> String {
    match lexeme.token {
        _ if lexeme.at.is_none() => lexeme.definition.clone(),
        _ if lexeme.is_named() && lexeme.literal().is_none() => {
            code(&format!("{} = {}", lexeme.name, lexeme.definition))
        }
        _ => code(&lexeme.name),
    }
}
