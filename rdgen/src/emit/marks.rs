//! Finds the line on which each [`Site`] of a program is printed.
//!
//! The functions are made a second time with a mark before the code of each site. Printing changes
//! only white space and punctuation, so a mark's line is found by counting the letters before it.

use std::collections::HashMap;

use proc_macro2::{Delimiter, Group, Literal, TokenStream, TokenTree};

use super::layout::Layout;
use crate::plan::site::Site;

/// They leave no trace in the code unless they are [`wanted`](Self::wanted).
#[derive(Default)]
pub struct Marks {
    are_wanted: bool,
    sites: Vec<Site>,
}

impl Marks {
    pub fn wanted() -> Self {
        Self { are_wanted: true, ..Self::default() }
    }

    /// Stands before the code of `site`.
    pub fn at(&mut self, site: Site) -> TokenStream {
        if !self.are_wanted {
            return TokenStream::new();
        }
        let number = Literal::usize_unsuffixed(self.sites.len());
        self.sites.push(site);
        TokenTree::from(Group::new(Delimiter::None, TokenTree::from(number).into())).into()
    }

    /// The line of `printed`, from 0, for each mark in `marked`.
    pub fn lines(
        &self,
        marked: TokenStream,
        layout: &Layout,
        printed: &str,
    ) -> HashMap<Site, usize> {
        let mut counter = Counter { layout, letters: 0, marks: Vec::new() };
        counter.count(marked);
        let ends = Vec::from_iter(printed.lines().scan(0, |sum, line| {
            *sum += letters(line);
            Some(*sum)
        }));
        assert_eq!(*ends.last().unwrap_or(&0), counter.letters, "marks have changed\n{printed}");
        let line = |letters: usize| ends.partition_point(|&end| end <= letters);
        counter.marks.into_iter().map(|(mark, letters)| (self.sites[mark], line(letters))).collect()
    }
}

struct Counter<'c> {
    layout: &'c Layout,
    letters: usize,
    /// The number of each, and how many letters come before it.
    marks: Vec<(usize, usize)>,
}

impl Counter<'_> {
    fn count(&mut self, code: TokenStream) {
        let tokens = Vec::from_iter(code);
        let mut rest = &tokens[..];
        while let [token, later @ ..] = rest {
            rest = later;
            match (token, later) {
                (TokenTree::Ident(name), [TokenTree::Punct(bang), number, later @ ..])
                    if bang.as_char() == '!' && name == "piece" =>
                {
                    let text = self.layout.expand(&format!("{name}!{number}"));
                    self.letters += text.lines().map(letters).sum::<usize>();
                    rest = later;
                }
                (TokenTree::Punct(hash), [attribute, later @ ..])
                    if hash.as_char() == '#' && attribute.to_string().starts_with("[doc") =>
                {
                    rest = later;
                }
                (TokenTree::Group(group), _) if group.delimiter() == Delimiter::None => {
                    let number = group.stream().to_string().parse().ok();
                    self.marks.extend(number.map(|number| (number, self.letters)));
                }
                (TokenTree::Group(group), _) => self.count(group.stream()),
                _ => self.letters += letters(&token.to_string()),
            }
        }
    }
}

/// A comment has none. It always has its line to itself.
fn letters(line: &str) -> usize {
    if line.trim_start().starts_with("//") {
        return 0;
    }
    line.chars().filter(|&it| it.is_alphanumeric() || it == '_').count()
}
