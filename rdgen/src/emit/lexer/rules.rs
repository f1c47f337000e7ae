//! The constant that tells the runtime what the longest match alone does not.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Emitter;
use crate::context::{Contested, Context, Role};
use crate::emit::text::doc;
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::lexer::comments::line_comment_opener;
use crate::lexer::lexeme::Form;

impl Emitter<'_> {
    /// `RULES`, and the lists that it names.
    pub(super) fn rules(&mut self, grammar: &Grammar, context: &Context) -> Vec<TokenStream> {
        let (mut calls, mut lists) = (Vec::new(), Vec::new());
        let mut list = |name: TokenStream, about: &str, item: TokenStream, items: TokenStream| {
            let about = doc(about);
            lists.push(quote!(#about const #name: &[#item] = #items;));
            name
        };
        let lines = &grammar.lexical.lines;
        if let Some(line_end) = &lines.line_end {
            let (kind, after) =
                (self.kind(line_end.token), self.kinds(line_end.neighbours.iter().copied()));
            let after =
                list(quote!(ENDING_LINES), "After these, a line end is a token.", quote!(T), after);
            calls.push(quote!(line_end(#kind, #after)));
        }
        if let Some(omit) = &lines.omit {
            let before = omit.neighbours.iter().map(|&token| self.kind(token));
            let kind = self.kind(omit.token);
            calls.push(quote!(omit(#kind, &[#(#before),*])));
        }
        if let Some(layout) = lines.layout() {
            let kinds = layout.map(|token| self.kind(token));
            calls.push(quote!(indent(#(#kinds),*)));
        }
        calls.extend(lines.lone_return.map(|_| quote!(lone_return())));
        if !lines.brackets.is_empty() {
            let about = "Between these, a line end is no token.";
            let pairs =
                list(quote!(BRACKET_PAIRS), about, quote!((T, T)), self.pairs(&lines.brackets));
            calls.push(quote!(brackets(#pairs)));
        }
        if !context.tight.is_empty() {
            let about = "Each token that can stand where nothing is skipped, with its kind there.";
            let pairs =
                list(quote!(TIGHT_KINDS), about, quote!((T, T)), self.pairs(&context.tight));
            calls.push(quote!(tight(#pairs)));
        }
        match &context.contested {
            Contested::Everywhere => calls.push(quote!(contested_everywhere())),
            Contested::Tokens(tokens) if tokens.is_empty() => {}
            Contested::Tokens(tokens) => {
                let about = "Where `next_token` finds one of these, the parser may want another.";
                let kinds =
                    list(quote!(CONTESTED_KINDS), about, quote!(T), self.kinds(tokens.iter()));
                calls.push(quote!(contested(#kinds)));
            }
        }
        if context.needs_network(grammar) {
            let kinds = self.kinds(context.openers.iter());
            let openers =
                list(quote!(OPENING_KINDS), "What opens a nested part.", quote!(T), kinds);
            calls.push(quote!(network(&super::NETWORK, #openers)));
        }
        if context.has_externals() {
            let kinds = self.kinds(context.externals.tokens.iter().copied());
            let about = "Hooks scan these, and are asked in this order.";
            let externals = list(quote!(EXTERNAL_KINDS), about, quote!(T), kinds);
            let kinds = self.kinds(context.externals.before.iter());
            let about = "Only after these can one of them come.";
            let before = list(quote!(PRECEDING_EXTERNALS), about, quote!(T), kinds);
            calls.push(quote!(external(#externals, #before)));
        }
        let (listed, blanks) = (context.listed(self.lexer), &context.roles.white_space);
        if !listed.is_empty() || (context.has_externals() && !blanks.is_empty()) {
            let mut lexemes: Vec<TokenStream> =
                listed.iter().map(|&it| self.lexeme(it, context)).collect();
            lexemes.extend((!blanks.is_empty()).then(|| quote!(Lexeme::white_space(#blanks))));
            let about = "How to read each thing by itself, in the order in which they win a tie.";
            let lexemes =
                list(quote!(LEXEMES), about, quote!(Lexeme<'_, T>), quote!(&[#(#lexemes),*]));
            calls.push(quote!(lexemes(#lexemes)));
            self.has_lexemes = true;
        }
        let (invalid, unclosed) = (self.kind(TokenId::INVALID), self.kind(TokenId::UNCLOSED));
        let rules = quote! {
            /// What the longest match does not say about the tokens.
            pub const RULES: &TokenRules<'_, T> = &TokenRules::new(#invalid, #unclosed) #(.#calls)*;
        };
        [rules].into_iter().chain(lists).collect()
    }

    fn kinds(&self, tokens: impl Iterator<Item = TokenId>) -> TokenStream {
        self.layout.slice(tokens.map(|token| self.kind(token)))
    }

    fn pairs(&self, pairs: &[(TokenId, TokenId)]) -> TokenStream {
        let kinds = pairs.iter().map(|&(one, other)| (self.kind(one), self.kind(other)));
        let pairs = kinds.map(|(one, other)| quote!((#one, #other)));
        quote!(&[#(#pairs),*])
    }

    fn lexeme(&mut self, index: usize, context: &Context) -> TokenStream {
        let own = &self.lexer.lexemes[index];
        let first = Literal::string(&own.beginning());
        let kind = own.token.map(|token| self.kind(token));
        let mut lexeme = match (kind, own.text().is_none().then(|| self.scan(index).value())) {
            (Some(kind), None) => quote!(Lexeme::literal(#kind, #first)),
            (Some(kind), Some(scan)) => quote!(Lexeme::pattern(#kind, #first, #scan)),
            (None, scan) => quote!(Lexeme::skip(#first, #scan)),
        };
        if let Form::Until(_, ending) = &own.form {
            let rest = (!ending.is_none()).then(|| self.closing(index, ending));
            lexeme.extend(rest.map_or(quote!(.until(|_| true)), |rest| quote!(.until(|s| #rest))));
        }
        let has = |tokens: &TokenSet| own.token.is_some_and(|token| tokens.contains(token));
        let roles = &context.roles;
        lexeme.extend(has(&roles.splitting_words).then(|| quote!(.splitting_words())));
        lexeme.extend(has(&roles.comments.tokens).then(|| quote!(.special_comment())));
        lexeme.extend(has(&roles.comments.beginning_lines).then(|| quote!(.beginning_lines())));
        let opener = line_comment_opener(own).filter(|_| context.is_contested());
        lexeme.extend(opener.map(|opener| quote!(.opened_by(#opener))));
        lexeme.extend(self.comment_rule(index).map(|rule| quote!(.of_rule(#rule))));
        lexeme.extend(match context.roles.of_lexeme[index] {
            Role::Plain => quote!(),
            Role::Keyword => quote!(.reserved()),
            Role::Name => quote!(.name()),
            Role::EndsWithLine => quote!(.ending_with_line()),
            Role::JoinsLines => quote!(.joining_lines()),
        });
        lexeme
    }
}
