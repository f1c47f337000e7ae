//! One file: from its text to its rules and directives.

use super::body::{Parser, lone_mark};
use super::detect::{Detected, detect};
use super::outline::{Outline, Part, RuleText};
use super::scan::{Gap, Kind, Lexeme, scan};
use super::syntax::{Definition, Statement, Style, between};
use super::textbook::Habits;
use super::{Notation, directive, guess, limits};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Location};

pub fn parse(
    file: FileId,
    text: &str,
    requested: Option<Notation>,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Style, Vec<Statement>) {
    let Detected { style, reason } = detect(file, text, requested);
    let lexemes = scan(file, text, &style);
    if let Some(error) = excess(&lexemes) {
        diagnostics.push(error);
        return (style, Vec::new());
    }
    let outline = Outline::new(text, &lexemes, &style);
    if let Some(first) = outline.rules().next() {
        diagnostics.push(notation_note(first.head[0].at, style.notation, reason));
    }
    diagnostics.extend(backslash_notes(&lexemes, text, &style));
    let habits =
        (style.notation == Notation::Textbook).then(|| Habits::new(&outline, text, &style));
    let has_spaced_names = outline.rules().any(|rule| rule.head.len() > 1);
    let reader = Reader { style: &style, habits, has_spaced_names };
    let (mut statements, mut terminal) = (Vec::new(), false);
    for (place, part) in outline.parts.iter().enumerate() {
        match *part {
            Part::Rule(rule) => {
                statements
                    .push(Statement::Definition(Definition { terminal, ..reader.rule(rule) }));
            }
            Part::Directive(name, line) => match directive::parse(name, line, &style) {
                Ok(directive) => statements.push(Statement::Directive(directive)),
                Err(error) => diagnostics.push(*error),
            },
            Part::Terminals => terminal = true,
            Part::Stray(lexemes) => {
                let may_be_title = place == 0 && outline.parts.len() > 1;
                diagnostics.push(stray(lexemes, may_be_title, text, outline.definer));
            }
        }
    }
    (style.clone(), statements)
}

fn excess(lexemes: &[Lexeme]) -> Option<Diagnostic> {
    let long =
        lexemes.iter().find(|one| one.word().is_some_and(|word| word.len() > limits::NAME_BYTES));
    let (at, message) = match (lexemes.get(limits::LEXEMES), long) {
        (Some(extra), _) => {
            (extra.at, format!("a grammar file may have at most {} symbols", limits::LEXEMES))
        }
        (None, long) => {
            (long?.at, format!("a name may be at most {} bytes long", limits::NAME_BYTES))
        }
    };
    Some(Diagnostic::error(message).with_label(at, "here"))
}

struct Reader<'a> {
    style: &'a Style,
    habits: Option<Habits<'a>>,
    /// As in ISO 14977, where only a comma separates symbols.
    has_spaced_names: bool,
}

impl Reader<'_> {
    fn rule(&self, rule: RuleText) -> Definition {
        let at = between(rule.head[0].at, rule.head[rule.head.len() - 1].at);
        let mut diagnostics = Vec::new();
        let body = match &self.habits {
            Some(habits) if !rule.is_regex() => habits.translate(rule, &mut diagnostics),
            _ => {
                diagnostics.extend(doubtful_readings(rule.body, self.style));
                self.join_words(rule.body)
            }
        };
        let choices = Parser::new(&body, at, self.style).rule().unwrap_or_else(|error| {
            diagnostics.push(*error);
            Vec::new()
        });
        let (name, doc) = (rule.name(), rule.head[0].doc.clone());
        Definition {
            name,
            angled: rule.is_angled(),
            at,
            doc,
            choices,
            terminal: false,
            diagnostics,
        }
    }

    /// Makes one name of words that stand side by side, if names may have spaces.
    fn join_words(&self, body: &[Lexeme]) -> Vec<Lexeme> {
        let mut joined = Vec::new();
        for run in body.chunk_by(|a, b| a.word().and(b.word()).is_some()) {
            let name = run.iter().filter_map(Lexeme::word).collect::<Vec<_>>().join(" ");
            if run.len() > 1 && self.has_spaced_names {
                let at = between(run[0].at, run[run.len() - 1].at);
                joined.push(Lexeme { kind: Kind::Word(name), at, ..run[0].clone() });
            } else {
                joined.extend_from_slice(run);
            }
        }
        joined
    }
}

fn notation_note(at: Location, notation: Notation, reason: Option<&str>) -> Diagnostic {
    let message = format!("read in the `{notation}` notation");
    match reason {
        Some(reason) => {
            let help = "to choose, write `%notation ebnf`, `%notation w3c` or `%notation textbook`";
            guess(at, &format!("{message}, because {reason}"), "", help)
        }
        None => Diagnostic::note(message + ", as asked").with_label(at, ""),
    }
}

fn backslash_notes(lexemes: &[Lexeme], text: &str, style: &Style) -> Option<Diagnostic> {
    let is_quoted = |one: &&Lexeme| matches!(one.kind, Kind::Literal(_) | Kind::Class(_));
    let mut quoted = lexemes.iter().filter(is_quoted).filter(|_| style.raw);
    let first = quoted.find(|one| text[one.at.start..one.at.end].contains('\\'))?;
    let message = "a backslash between quotes is read as itself in this file, not as an escape";
    Some(guess(first.at, message, "", "write a line feed as `#xA` and a tab as `#x9`"))
}

/// Places in a quoted rule where its author may have meant something else.
fn doubtful_readings(body: &[Lexeme], style: &Style) -> Vec<Diagnostic> {
    let mut notes = Vec::new();
    for (at, lexeme) in body.iter().enumerate() {
        let is_between_names = at > 0
            && body[at - 1].name().is_some()
            && body.get(at + 1).is_some_and(|next| next.name().is_some() && next.gap == Gap::Space);
        if lexeme.is_any("*+") && lexeme.gap == Gap::Space && is_between_names {
            let message = "this is read as a repetition of the symbol before it";
            let help =
                "for a terminal, put it in quotes; for a repetition, remove the space before it";
            if !body[at - 1].word().is_some_and(|word| word.starts_with(char::is_numeric)) {
                notes.push(Diagnostic::warning(message).with_label(lexeme.at, "").with_help(help));
            }
        } else if lone_mark(&body[at..]).is_some() {
            let message = "a lone mark in brackets is read as an optional terminal";
            notes.push(guess(body[at + 1].at, message, "", "to say so, put it in quotes"));
        } else if let [open, name, close, ..] = &body[at..]
            && open.is('<')
            && close.is('>')
            && name.is_glued()
            && name.word().is_some_and(|word| !style.defines(word))
        {
            let message = "`< >` are read as a repetition, because no rule's head is written so";
            let help = "for one token of this name, leave the angle brackets out";
            notes.push(guess(between(open.at, close.at), message, "", help));
        } else if matches!(lexeme.kind, Kind::Class(_)) && style.notation == Notation::Ebnf {
            let help = "for an option, put spaces inside the brackets";
            notes.push(guess(lexeme.at, "these brackets are read as a character class", "", help));
        }
    }
    notes
}

fn stray(lexemes: &[Lexeme], may_be_title: bool, text: &str, definer: &str) -> Diagnostic {
    let line = lexemes.chunk_by(|_, next| !next.begins_line()).next().unwrap_or(lexemes);
    let at = between(line[0].at, line[line.len() - 1].at);
    let all = &text[at.start..lexemes[lexemes.len() - 1].at.end];
    let is_broken_rule =
        lexemes.iter().any(|one| one.is_any("|;") || one.kind == Kind::Unclosed("comment"))
            || (definer != ":" && all.contains(definer));
    if may_be_title && !is_broken_rule {
        return guess(
            at,
            "the text above the first rule is read as a title",
            "",
            "a rule is written `name = … ;`",
        );
    }
    Diagnostic::error("expected a rule, such as `name = … ;`")
        .with_label(at, "this begins no rule")
        .with_help(
            "a rule is a name followed by `=`, `::=`, `->`, `→` or `:`; a comment begins with `//`",
        )
}
