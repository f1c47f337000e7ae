//! Prints items with prettyplease, and adds what it has no syntax for.
//!
//! prettyplease drops comments and blank lines, and breaks `Ok(p.node(Node { .. }))` at every
//! bracket. So the emitter leaves a `piece!(n)` where a comment, a struct literal or a list
//! belongs, and each is written into the printed text as rustfmt would lay it out.

use std::cell::RefCell;
use std::ops::Range;

use proc_macro2::{Literal, Span, TokenStream};
use quote::quote;

use super::lexemes::{first_change, lexemes};
use super::rejoin::rejoin;
use super::text::{WIDTH, fill, printable};

#[derive(Default)]
pub struct Layout {
    pieces: RefCell<Vec<Piece>>,
}

enum Piece {
    Comment(String),
    BlankLine,
    Struct { path: String, fields: Vec<String> },
    List { open: &'static str, items: Vec<String>, close: char },
}

impl Layout {
    /// A statement that prints as a `//` comment, wrapped to the width.
    pub fn comment(&self, text: &str) -> TokenStream {
        let piece = self.add(Piece::Comment(printable(text)));
        quote!(#piece;)
    }

    /// A statement that prints as a blank line.
    pub fn blank_line(&self) -> TokenStream {
        let piece = self.add(Piece::BlankLine);
        quote!(#piece;)
    }

    /// `path { name: value, .. }`, with the shorthand where a value is its field's name.
    pub fn struct_literal(
        &self,
        path: &TokenStream,
        fields: impl IntoIterator<Item = (String, TokenStream)>,
    ) -> TokenStream {
        let field = |(name, value): (String, TokenStream)| match one_line(&value) {
            value if value == name => name,
            value => format!("{name}: {value}"),
        };
        let fields = fields.into_iter().map(field).collect();
        self.add(Piece::Struct { path: one_line(path), fields })
    }

    /// `&[a, b, ..]`, filling its lines.
    pub fn slice(&self, items: impl IntoIterator<Item = TokenStream>) -> TokenStream {
        self.add(Piece::List { open: "&[", items: one_line_each(items), close: ']' })
    }

    /// `(a, b, ..)` of two or more items, filling its lines.
    pub fn tuple(&self, items: impl IntoIterator<Item = TokenStream>) -> TokenStream {
        self.call("(", items)
    }

    /// `open`, which ends in `(`, and then the arguments, filling their lines.
    pub fn call(
        &self,
        open: &'static str,
        items: impl IntoIterator<Item = TokenStream>,
    ) -> TokenStream {
        self.add(Piece::List { open, items: one_line_each(items), close: ')' })
    }

    /// Prints one or more items, without a blank line between them.
    pub fn print(&self, items: TokenStream) -> syn::Result<String> {
        let printed = prettyplease::unparse(&syn::parse2(items)?);
        let text: String = join_markers(&printed).lines().map(|line| self.expand(line)).collect();
        let joined = rejoin(&text);
        match first_change(&text, &joined) {
            None => Ok(joined),
            Some(token) => {
                Err(syn::Error::new(Span::call_site(), format!("its layout changed `{token}`")))
            }
        }
    }

    /// `code` with what its pieces hold, apart from comments, so that it can be compared.
    pub fn spelled_out(&self, code: &str) -> String {
        let (mut text, mut copied) = (String::new(), 0);
        for (place, number) in markers(code) {
            text += &code[copied..place.start];
            text += &self.spelled_out(&match &self.pieces.borrow()[number] {
                Piece::Comment(_) | Piece::BlankLine => String::new(),
                Piece::Struct { path, fields } => format!("{path} {}", fields.join(", ")),
                Piece::List { items, .. } => items.join(", "),
            });
            copied = place.end;
        }
        text + &code[copied..]
    }

    fn add(&self, piece: Piece) -> TokenStream {
        let mut pieces = self.pieces.borrow_mut();
        let number = Literal::usize_unsuffixed(pieces.len());
        pieces.push(piece);
        quote!(piece!(#number))
    }

    /// The lines that are printed for a line that may hold pieces.
    pub fn expand(&self, line: &str) -> String {
        let Some((place, number)) = markers(line).next() else { return format!("{line}\n") };
        let (before, after) = (&line[..place.start], &line[place.end..]);
        let indent = &line[..line.len() - line.trim_start().len()];
        let (flat, broken) = match &self.pieces.borrow()[number] {
            Piece::BlankLine => return "\n".to_owned(),
            Piece::Comment(comment) => return fill(&format!("{indent}// "), comment.split(' ')),
            Piece::Struct { path, fields } => {
                let lines = fields.iter().map(|field| format!("{indent}    {field},\n"));
                let broken = format!("{path} {{\n{}{indent}}}", lines.collect::<String>());
                (format!("{path} {{ {} }}", fields.join(", ")), broken)
            }
            Piece::List { open, items, close } => {
                let lines = fill(&format!("{indent}    "), items.iter().map(|it| format!("{it},")));
                (
                    format!("{open}{}{close}", items.join(", ")),
                    format!("{open}\n{lines}{indent}{close}"),
                )
            }
        };
        let flat = format!("{before}{flat}{after}");
        let flat = (flat.chars().count() <= WIDTH).then(|| self.expand(&flat));
        flat.filter(|text| text.lines().count() == 1).unwrap_or_else(|| {
            format!("{before}{broken}{after}").lines().map(|line| self.expand(line)).collect()
        })
    }
}

fn one_line_each(expressions: impl IntoIterator<Item = TokenStream>) -> Vec<String> {
    expressions.into_iter().map(|expression| one_line(&expression)).collect()
}

fn one_line(expression: &TokenStream) -> String {
    let plain = expression.to_string();
    if expression.clone().into_iter().count() == 1 && !plain.ends_with([')', ']', '}']) {
        return plain;
    }
    // Most are as simple as `T::Comma` or `p.span_from(start)`, and need no printer.
    let parts: Vec<&str> = lexemes(&plain).map(|(_, lexeme)| lexeme).collect();
    let is_sign = |part: &str| matches!(part, "." | "(" | ")" | ":");
    let is_word = |part: &str| part.starts_with(char::is_alphabetic);
    if parts.windows(2).all(|pair| is_sign(pair[0]) || (is_word(pair[0]) && is_sign(pair[1])))
        && parts.last().is_some_and(|last| is_word(last) || *last == ")")
    {
        return parts.concat();
    }
    // What does not parse is left for `print` or the compiler to report.
    let Ok(file) = syn::parse2(quote!(fn f() { #expression })) else { return plain };
    let printed = prettyplease::unparse(&file);
    let lines: Vec<&str> = printed.lines().map(str::trim).collect();
    let mut joined = String::new();
    for line in &lines[1..lines.len() - 1] {
        if line.starts_with([')', ']']) && joined.ends_with(',') {
            joined.pop();
        } else if !joined.is_empty() && !joined.ends_with(['(', '[']) && !line.starts_with('.') {
            joined.push(' ');
        }
        joined.push_str(line);
    }
    joined
}

/// The place and the number of each. The grammar's own text reaches the output only in comments
/// and literals, so it is never taken for one.
fn markers(code: &str) -> impl Iterator<Item = (Range<usize>, usize)> {
    let code = if code.contains("piece") { code } else { "" };
    lexemes(code).filter(|&(_, word)| word == "piece").filter_map(
        |(start, _)| match Vec::from_iter(lexemes(&code[start..]).take(5))[..] {
            [_, (_, "!"), (_, "("), (_, number), (close, ")")] => {
                Some((start..start + close + 1, number.parse().ok()?))
            }
            _ => None,
        },
    )
}

/// Deep in a function, prettyplease breaks even a marker into lines.
fn join_markers(code: &str) -> String {
    let (mut text, mut copied) = (String::with_capacity(code.len()), 0);
    for (place, number) in markers(code) {
        text += &code[copied..place.start];
        text += &format!("piece!({number})");
        copied = place.end;
    }
    text + &code[copied..]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The statements of a function, as they are printed.
    fn printed(layout: &Layout, body: TokenStream) -> String {
        let text = layout.print(quote!(fn f() { #body })).unwrap();
        let lines = Vec::from_iter(text.lines().map(|line| line.get(4..).unwrap_or("")));
        lines[1..lines.len() - 1].join("\n")
    }

    fn long(letter: &str, length: usize) -> TokenStream {
        letter.repeat(length).parse().unwrap()
    }

    #[test]
    fn a_struct_literal_takes_one_line_or_one_for_each_field() {
        let layout = Layout::default();
        let node = |value| {
            let inner = layout.struct_literal(&quote!(B), [("b".to_owned(), quote!(b))]);
            let fields = [("a".to_owned(), value), ("c".to_owned(), quote!(Some(#inner)))];
            let literal = layout.struct_literal(&quote!(E::A), fields);
            printed(&layout, quote!(Ok(p.node(#literal))))
        };
        assert_eq!(node(quote!(a)), "Ok(p.node(E::A { a, c: Some(B { b }) }))");
        let value = long("x", 70);
        let expected = format!("Ok(p.node(E::A {{\n    a: {value},\n    c: Some(B {{ b }}),\n}}))");
        assert_eq!(node(value), expected);
    }

    #[test]
    fn lists_and_comments_fill_their_lines() {
        let (layout, word) = (Layout::default(), long("x", 40));
        let comment = layout.comment(&format!("{word} {word} {word}\npiece!(9)"));
        let (blank, slice) = (layout.blank_line(), layout.slice(vec![word.clone(); 3]));
        let expected = format!(
            "// {word} {word}\n// {word}\\npiece!(9)\n\n&[\n    {word}, {word},\n    {word},\n]"
        );
        assert_eq!(printed(&layout, quote!(#comment #blank #slice)), expected);
    }

    #[test]
    fn calls_and_short_choices_are_joined_again() {
        let (layout, name) = (Layout::default(), long("X", 60));
        let call = printed(&layout, quote!(let a = p.call_on(&#name, |p| { f(p)?; g(p) })?;));
        assert_eq!(call, format!("let a = p.call_on(&{name}, |p| {{\n    f(p)?;\n    g(p)\n}})?;"));
        let choice = printed(&layout, quote!(let a = if b { #name } else { None };));
        assert_eq!(choice, format!("let a = if b {{ {name} }} else {{ None }};"));
    }

    #[test]
    fn text_that_looks_like_a_marker_stays_text() {
        let layout = Layout::default();
        let slice = layout.slice([quote!("piece!(0)"), quote!("piece ! (7)"), quote!(piece)]);
        assert_eq!(printed(&layout, slice), r#"&["piece!(0)", "piece ! (7)", piece]"#);
    }

    #[test]
    fn a_piece_is_written_out_wherever_it_stands() {
        let (layout, name) = (Layout::default(), long("x", 70));
        let slice = layout.slice([quote!(a)]);
        assert_eq!(printed(&layout, quote!(g("text", #slice))), r#"g("text", &[a])"#);
        let deep = (0..30).fold(quote!(let #name = #slice;), |inner, _| quote!(loop { #inner }));
        assert!(printed(&layout, deep).contains("&["));
    }

    #[test]
    fn a_struct_literal_is_broken_before_the_one_inside_it() {
        let (layout, value) = (Layout::default(), long("x", 78));
        let inner = layout.struct_literal(&quote!(B), [("b".to_owned(), value.clone())]);
        let outer = layout.struct_literal(&quote!(Outer), [("a".to_owned(), inner)]);
        assert_eq!(printed(&layout, outer), format!("Outer {{\n    a: B {{ b: {value} }},\n}}"));
    }

    #[test]
    fn conditions_and_patterns_use_the_whole_width() {
        let (layout, name) = (Layout::default(), long("X", 40));
        let choice = printed(&layout, quote!(if f(#name) && g(#name) { a(); }));
        assert_eq!(choice, format!("if f({name}) && g({name}) {{\n    a();\n}}"));
        let arm = printed(&layout, quote!(match a { #name | #name | #name | B => c, }));
        assert_eq!(arm, format!("match a {{\n    {name} | {name}\n    | {name} | B => c,\n}}"));
    }
}
