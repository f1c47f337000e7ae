//! One `%` line: its name, and what it may list.

use super::body::{Parser, is_one_line};
use super::scan::Lexeme;
use super::style::Style;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Fixity, Rename, Word};
use crate::near::near_miss;
use crate::notation::input::{Notation, TreeShape};
use crate::notation::syntax::{
    CANONICAL, Directive, DirectiveKind, GENERAL, Item, ItemKind, LISTED, Name, SHIFT, between,
    fault,
};
use crate::source::Location;

pub const DIRECTIVES: [(&str, DirectiveKind); 30] = [
    ("start", DirectiveKind::Start),
    ("skip", DirectiveKind::Skip),
    ("include", DirectiveKind::Include),
    ("token", DirectiveKind::Token),
    ("soft", DirectiveKind::Soft),
    ("ignore_case", DirectiveKind::IgnoreCase),
    ("greedy", DirectiveKind::Greedy),
    ("backtrack", DirectiveKind::Backtrack),
    ("recover", DirectiveKind::Recover),
    ("describe", DirectiveKind::Describe),
    ("hook", DirectiveKind::Hook),
    ("notation", DirectiveKind::Notation),
    ("prefer", DirectiveKind::Prefer),
    ("lexer", DirectiveKind::Lexer),
    ("mode", DirectiveKind::Mode),
    ("in", DirectiveKind::In),
    ("tight", DirectiveKind::Tight),
    ("line_end", DirectiveKind::LineEnd),
    ("omit", DirectiveKind::Omit),
    ("indent", DirectiveKind::Indent),
    ("brackets", DirectiveKind::Brackets),
    ("external", DirectiveKind::External),
    ("tree", DirectiveKind::Tree),
    ("inline", DirectiveKind::Inline),
    ("rename", DirectiveKind::Rename),
    ("left", DirectiveKind::Precedence(Fixity::Left)),
    ("right", DirectiveKind::Precedence(Fixity::Right)),
    ("nonassoc", DirectiveKind::Precedence(Fixity::NonAssociative)),
    ("prefix", DirectiveKind::Precedence(Fixity::Prefix)),
    ("postfix", DirectiveKind::Precedence(Fixity::Postfix)),
];

pub fn parse(name: &str, line: &[Lexeme], style: &Style) -> Result<Directive, Box<Diagnostic>> {
    let at = between(line[0].at, line[line.len() - 1].at);
    let Some(&(_, kind)) = DIRECTIVES.iter().find(|(known, _)| *known == name) else {
        let names = DIRECTIVES.map(|(name, _)| name);
        let help = match near_miss(name, names) {
            Some(near) => format!("did you mean `%{near}`?"),
            None => format!("the directives are %{}", names.join(", %")),
        };
        let error = fault(line[0].at, format!("unknown directive `%{name}`"), "");
        return Err(Box::new(error.with_help(help)));
    };
    let arguments = match kind {
        DirectiveKind::Rename => return rename(&line[1..], at),
        DirectiveKind::Precedence(_) if style.notation == Notation::Textbook => {
            Parser::new(&super::textbook::operators(&line[1..]), line[0].at, style).arguments()?
        }
        _ => Parser::new(&line[1..], line[0].at, style).arguments()?,
    };
    let is_name = |item: &Item| item.name().is_some();
    let is_literal = |item: &Item| matches!(item.kind, ItemKind::Literal(_));
    let is_token = |item: &Item| is_name(item) || is_literal(item);
    let has_second = |word| arguments.len() > 2 && arguments[1].name() == Some(word);
    let is_single = arguments.len() == 1;
    let (expected, fits): (&str, &dyn Fn(&Item) -> bool) = match kind {
        DirectiveKind::Skip => ("patterns, such as `/#.*/` or `\"/*\" until \"*/\"`", &|_| true),
        DirectiveKind::Include => {
            ("one file name in quotes", &|item| is_single && is_literal(item))
        }
        DirectiveKind::Notation => {
            ("one of `ebnf`, `w3c`, `textbook`, `abnf`, `antlr` and `yacc`", &|item| {
                is_single && item.name().is_some_and(|name| name.parse::<Notation>().is_ok())
            })
        }
        DirectiveKind::Soft | DirectiveKind::IgnoreCase | DirectiveKind::Precedence(_) => {
            ("tokens, such as `\"and\"`", &|item| is_name(item) || is_literal(item))
        }
        DirectiveKind::Describe => {
            ("a rule or a token, and its words: `expr \"an expression\"`", &|item| {
                is_token(item)
                    && matches!(&arguments[..], [_, Item { kind: ItemKind::Literal(words), .. }] if is_one_line(words))
            })
        }
        DirectiveKind::Hook => (
            "a name, and the code that it stands for: `is_nested \"depth > 0\"`",
            &|_| matches!(&arguments[..], [name, code] if is_name(name) && is_literal(code)),
        ),
        DirectiveKind::Prefer => ("`first`, `longest` or `shift`", &|item| {
            let is_method = matches!(item.name(), Some(SHIFT | GENERAL | CANONICAL));
            (is_single && matches!(item.name(), Some("first" | "longest")))
                || (is_method && arguments[0].name() == Some(SHIFT))
        }),
        DirectiveKind::Tree => ("`compact` or `plain`", &|item| {
            is_single && item.name().is_some_and(|name| name.parse::<TreeShape>().is_ok())
        }),
        DirectiveKind::Lexer => ("`context`, `longest`, `characters` or `listed`", &|item| {
            let is_listed = item.name() == Some(LISTED) && style.is_listed;
            is_single
                && (is_listed || matches!(item.name(), Some("context" | "longest" | "characters")))
        }),
        DirectiveKind::In => ("the modes of the rules below it, after `%lexer listed`", &|item| {
            is_name(item) && style.is_listed
        }),
        DirectiveKind::Mode => ("a mode of the lexer, and the rules that begin in it", &|item| {
            is_name(item) && !is_single
        }),
        DirectiveKind::Greedy => ("the names of rules, each with any tokens after it", &|item| {
            is_token(item) && is_name(&arguments[0])
        }),
        DirectiveKind::LineEnd => {
            ("a token, `after` and tokens: `\";\" after NAME \")\"`", &|item| {
                let is_return = matches!(&item.kind, ItemKind::Literal(text) if text == "\r");
                (is_token(item) && has_second("after")) || (is_single && is_return)
            })
        }
        DirectiveKind::Omit => {
            ("a token, `before` and tokens: `\";\" before \")\" \"}\"`", &|item| {
                is_token(item) && has_second("before")
            })
        }
        DirectiveKind::Indent => ("three names, such as `NEWLINE INDENT DEDENT`", &|item| {
            is_name(item) && arguments.len() == 3
        }),
        DirectiveKind::Brackets => ("pairs of tokens, such as `\"(\" \")\"`", &|item| {
            is_token(item) && arguments.len() % 2 == 0
        }),
        DirectiveKind::External => ("the names of tokens", &is_name),
        _ => ("the names of rules", &is_name),
    };
    let message = format!("`%{name}` takes {expected}");
    match arguments.iter().find(|item| !fits(item)) {
        Some(item) => Err(fault(item.at, message, "not this")),
        None if arguments.is_empty() && kind != DirectiveKind::IgnoreCase => {
            Err(fault(at, message, "a directive ends at the end of its line"))
        }
        None => Ok(Directive::new(kind, arguments, at)),
    }
}

/// `Type::Variant.field new`, with or without the variant and the field.
fn rename(mut rest: &[Lexeme], at: Location) -> Result<Directive, Box<Diagnostic>> {
    let malformed = |rest: &[Lexeme]| {
        let message = "`%rename` takes an old name and a new one";
        let error = match rest.first() {
            Some(next) => fault(next.at, message, "not this"),
            None => fault(at, message, "a directive ends at the end of its line"),
        };
        let help = "the old one is `Type`, `Type::Variant`, `Type.field` or `Type::Variant.field`, \
                    and the new one is a single word";
        Box::new(error.with_help(help))
    };
    let of = word_after("", &mut rest).ok_or_else(|| malformed(rest))?;
    let (variant, field) = (word_after("::", &mut rest), word_after(".", &mut rest));
    let new = word_after("", &mut rest).ok_or_else(|| malformed(rest))?;
    if rest.len() > usize::from(rest.first().is_some_and(|end| end.is(';'))) {
        return Err(malformed(rest));
    }
    let arguments = vec![Item::new(ItemKind::Name(Name::strict(&of.text)), of.at)];
    let rename = Rename { of, rule: None, variant, field, new, includers: Vec::new() };
    Ok(Directive { kind: DirectiveKind::Rename, arguments, rename: Some(Box::new(rename)), at })
}

/// Takes `marks` and a name from `rest`, or nothing. A field may be written as Rust does: `r#type`.
fn word_after(marks: &str, rest: &mut &[Lexeme]) -> Option<Word> {
    let (before, after) = rest.split_at_checked(marks.len())?;
    let (name, after) = match after {
        [r, hash, name, after @ ..] if r.word() == Some("r") && hash.is('#') => (name, after),
        _ => after.split_first()?,
    };
    let word = Word { text: name.name()?.to_owned(), at: name.at };
    before
        .iter()
        .zip(marks.chars())
        .all(|(lexeme, mark)| lexeme.is(mark))
        .then(|| *rest = after)?;
    Some(word)
}
