//! Railroad diagrams.

use maud::{Markup, PreEscaped};
use railroad::{Choice, Diagram, Empty, Link, Node, NonTerminal, Optional, Repeat, Sequence};
use railroad::{SimpleEnd, SimpleStart, Stack, Terminal};

use super::highlight::Links;
use crate::diagnostic::visible;
use crate::grammar::{Alternative, Grammar, Repetition, RuleId, Term, TermKind};

/// In pixels. A wider sequence goes on in the next row.
const ROW_WIDTH: i64 = 520;

type Part = Box<dyn Node>;

/// The library escapes the text of labels and links.
pub fn of_rule(grammar: &Grammar, rule: RuleId, links: &Links) -> Markup {
    let body = Painter { grammar, links }.choice(&grammar.rules[rule].alternatives);
    let parts: Vec<Part> = vec![Box::new(SimpleStart), body, Box::new(SimpleEnd)];
    let mut diagram = Diagram::new(Sequence::new(parts));
    let width = diagram.width();
    diagram.attr("style".into()).or_insert(format!("--width: {width}px"));
    PreEscaped(diagram.to_string())
}

struct Painter<'p> {
    grammar: &'p Grammar,
    links: &'p Links,
}

impl Painter<'_> {
    fn choice(&self, alternatives: &[Alternative]) -> Part {
        match alternatives {
            [only] => self.sequence(&only.terms),
            _ => Box::new(Choice::new(
                alternatives.iter().map(|it| self.sequence(&it.terms)).collect(),
            )),
        }
    }

    fn sequence(&self, terms: &[Term]) -> Part {
        let (mut rows, mut row, mut width) = (Vec::new(), Vec::new(), 0);
        for part in
            self.grammar.as_written(terms).into_iter().map(|(term, label)| self.term(term, label))
        {
            let own = part.width();
            if width + own > ROW_WIDTH && !row.is_empty() {
                rows.push(Sequence::new(std::mem::take(&mut row)));
                width = 0;
            }
            width += own + 10;
            row.push(part);
        }
        match (rows.is_empty(), row.is_empty()) {
            (true, true) => Box::new(Empty),
            (true, false) => Box::new(Sequence::new(row)),
            (false, _) => {
                Box::new(Stack::new(rows.into_iter().chain([Sequence::new(row)]).collect()))
            }
        }
    }

    /// `label` is the one by which a `%same` names it.
    fn term(&self, term: &Term, label: Option<&str>) -> Part {
        match &term.kind {
            TermKind::Token(id) => {
                let token = &self.grammar.tokens[*id];
                let is_plain = |text: &&String| !text.contains(char::is_whitespace);
                let text =
                    token.literal().map(|it| &it.text).filter(is_plain).unwrap_or(&token.name);
                let terminal = Terminal::new(visible(
                    &label.map_or(text.clone(), |it| format!("{it}:{text}")),
                ));
                match token.literal() {
                    Some(_) => Box::new(terminal),
                    None => Box::new(Link::new(terminal, self.links.to_token(*id))),
                }
            }
            TermKind::Rule(rule) => {
                let name = NonTerminal::new(visible(&self.grammar.symbol(*rule)));
                Box::new(Link::new(name, self.links.to_rule(*rule)))
            }
            &TermKind::Semantic(semantic) => {
                Box::new(railroad::Comment::new(visible(&self.grammar.show_semantic(semantic))))
            }
            TermKind::Group(repetition, alternatives) => {
                let body = self.choice(alternatives);
                match repetition {
                    Repetition::Once => body,
                    Repetition::Optional => Box::new(Optional::new(body)),
                    Repetition::ZeroOrMore => Box::new(Optional::new(Repeat::new(body, Empty))),
                    Repetition::OneOrMore => Box::new(Repeat::new(body, Empty)),
                }
            }
        }
    }
}
