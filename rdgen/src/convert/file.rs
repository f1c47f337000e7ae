//! A draft as the text of a file. `format` lays that out.

use super::comments::{Comment, Owner, assign, follows_blank};
use super::draft::{Draft, Original, extent};
use super::items::{Printer, plain};
use crate::grammar::Mode;
use crate::notation::DIRECTIVES;
use crate::notation::syntax::{
    Command, Definition, Directive, DirectiveKind, LISTED, Listing, ModeName,
};
use crate::source::Location;

/// A directive that may be repeated goes on in another past this width.
const WIDTH: usize = 100;

#[derive(Clone, Copy)]
enum Statement<'d> {
    Definition(&'d Definition),
    Directive(&'d Directive),
}

/// The parts of a file, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Settings,
    Levels,
    Rules,
    Tokens,
    Supplied,
    List,
}

impl Statement<'_> {
    fn extent(self) -> Location {
        match self {
            Self::Definition(definition) => definition.whole,
            Self::Directive(directive) => directive.at,
        }
    }
}

pub fn print(draft: &Draft, original: &Original) -> String {
    let statements = in_order(draft, original);
    let owner = |&(_, statement): &(Part, _)| match statement {
        Statement::Definition(it) => Owner { extent: it.whole, definition: Some(it) },
        Statement::Directive(it) => Owner { extent: it.at, definition: None },
    };
    let (header, comments) = assign(original, &Vec::from_iter(statements.iter().map(owner)));
    let (mut text, mut last, mut mode) = (String::new(), None, None);
    header.iter().for_each(|comment| add_comment(&mut text, comment));
    for (&(part, statement), comments) in statements.iter().zip(comments) {
        let at = statement.extent();
        if last != Some((part, at.file))
            && (part > Part::Levels || last.is_none_or(|it| it.0 != part))
        {
            add_blank(&mut text);
        }
        last = Some((part, at.file));
        if let Statement::Definition(Definition { listing: Some(own), .. }) = statement
            && draft.is_listed
        {
            begin_section(&mut text, own, &mut mode);
        }
        // After the sign, a comment could be taken for a description of the rule.
        let body = match statement {
            Statement::Definition(it) => it.choices[0]
                .items
                .iter()
                .flat_map(|it| it.descendants())
                .map(|it| it.at)
                .find(|&it| it > at)
                .unwrap_or(at),
            Statement::Directive(_) => at,
        };
        let is_above = |it: &Comment| it.at < body || (it.at.file != at.file && at.start == at.end);
        let (above, others): (Vec<_>, Vec<_>) = comments.into_iter().partition(is_above);
        let source = &original.sources.files[at.file].text;
        let (before, inside): (Vec<_>, Vec<_>) = above.iter().partition(|it| it.at < at);
        before.into_iter().for_each(|comment| add_comment(&mut text, comment));
        let has_doc = matches!(statement, Statement::Definition(it) if !it.doc.is_empty());
        if at.start < at.end && is_set_off(source, at.start, has_doc) {
            add_blank(&mut text);
        }
        inside.into_iter().for_each(|comment| text += &format!("{}\n", comment.text));
        let mut printer = Printer::default();
        (printer.sources, printer.comments) = (Some(&original.sources), others.into());
        match statement {
            Statement::Definition(it) => definition(it, draft, &mut printer),
            Statement::Directive(it) => printer.text = directive(it),
        }
        text += &printer.text;
        let mut is_open = true;
        for comment in &printer.comments {
            if is_open && !comment.begins_line {
                text += &format!(" {}", comment.text);
                is_open = !comment.text.starts_with("//");
            } else {
                text.extend((!text.ends_with('\n')).then_some('\n'));
                text += if comment.is_remark && !comment.follows_blank { "    " } else { "" };
                add_comment(&mut text, comment);
                is_open = false;
            }
        }
        text.extend((!text.ends_with('\n')).then_some('\n'));
    }
    if draft.is_listed && mode.is_none() {
        begin_section(&mut text, &Listing::default(), &mut mode);
    }
    text.trim_end().to_owned() + "\n"
}

/// One file keeps its order. Among patterns, the order of the original settles ties.
fn in_order<'d>(draft: &'d Draft, original: &Original) -> Vec<(Part, Statement<'d>)> {
    let definitions = || draft.definitions.iter();
    let is_one_file = !original.table.lists_tokens() && original.project.trees.len() == 1;
    let mut all = Vec::new();
    for (index, it) in draft.directives.iter().enumerate() {
        let part = match it.kind {
            _ if is_one_file && it.at.start < it.at.end => Part::Rules,
            DirectiveKind::Skip if !it.says_none() => Part::Tokens,
            DirectiveKind::Precedence(_) => Part::Levels,
            _ => Part::Settings,
        };
        let rank = rank_at(original, it.at);
        let key =
            if part <= Part::Levels { (index, None) } else { (rank.unwrap_or(0), Some(it.at)) };
        all.push((part, key, Statement::Directive(it)));
    }
    for (index, it) in definitions().enumerate() {
        let is_supplied =
            it.standing == crate::notation::syntax::Standing::Core && !it.is_written();
        let (part, key) = match &it.listing {
            Some(own) if draft.is_listed => (Part::List, (own.rank, None)),
            Some(own) => (Part::Tokens, (own.rank, Some(it.whole))),
            None if is_supplied => (Part::Supplied, (index, None)),
            None if is_one_file => (Part::Rules, (0, Some(it.whole))),
            None if draft.spelling.contains(&it.name) && original.has_lexer() => {
                (Part::Tokens, (0, Some(it.at)))
            }
            None => (Part::Rules, (index, None)),
        };
        all.push((part, key, Statement::Definition(it)));
    }
    all.sort_by_key(|it| (it.0, it.1));
    all.into_iter().map(|it| (it.0, it.2)).collect()
}

/// The rank of the lexer rule from which a `%skip` was made.
fn rank_at(Original { table, .. }: &Original, at: Location) -> Option<usize> {
    let is_own = |whole: Location| whole.file == at.file && whole.end == at.end;
    table.listed().find(|it| is_own(extent(&table.definitions[it.0]))).map(|it| it.1.rank)
}

/// Whether a blank line is above the statement at `start`, or above its documentation.
fn is_set_off(source: &str, start: usize, has_doc: bool) -> bool {
    let line = source[..start].rfind('\n').map_or(0, |it| it + 1);
    let above = source[..line].split_inclusive('\n').rev();
    let doc: usize = above.take_while(|it| it.trim_start().starts_with("///")).map(str::len).sum();
    let first = match source[..line].trim_end().ends_with("*/") {
        true if has_doc && doc == 0 => source[..line].rfind("/**").unwrap_or(line),
        _ if has_doc => line - doc,
        _ => line,
    };
    follows_blank(source, first) && !source[line..start].contains(';')
}

fn add_blank(text: &mut String) {
    text.extend((!text.is_empty() && !text.ends_with("\n\n")).then_some('\n'));
}

fn add_comment(text: &mut String, comment: &Comment) {
    comment.follows_blank.then(|| add_blank(text));
    *text += &format!("{}\n", comment.text);
}

fn begin_section(text: &mut String, listing: &Listing, last: &mut Option<String>) {
    let mode = Vec::from_iter(listing.modes().map(|it| it.unwrap_or(Mode::FIRST))).join(" ");
    if last.is_none() {
        add_blank(text);
        *text += &format!("%lexer {LISTED}\n\n");
    }
    if last.replace(mode.clone()).as_deref().unwrap_or(Mode::FIRST) != mode {
        add_blank(text);
        *text += &format!("%in {mode}\n\n");
    }
}

fn definition(definition: &Definition, draft: &Draft, printer: &mut Printer<'_>) {
    let Definition { name, doc, parameters, choices, listing, .. } = definition;
    printer.text =
        doc.iter().map(|line| format!("/// {line}").trim_end().to_owned() + "\n").collect();
    printer.text += name;
    if !parameters.is_empty() {
        printer.text +=
            &format!("({})", Vec::from_iter(parameters.iter().map(|it| &*it.0)).join(", "));
    }
    printer.word("=");
    printer.spells = draft.spelling.contains(name);
    printer.choices(choices);
    for command in listing.iter().filter(|_| draft.is_listed).flat_map(commands) {
        printer.word(&format!("%{command}"));
    }
    printer.word(";");
}

fn commands(listing: &Listing) -> Vec<String> {
    let mode = |it: &ModeName| it.name.as_deref().unwrap_or(Mode::FIRST).to_owned();
    let case = listing.ignores_case.map(|it| if it { "ignore_case" } else { "exact_case" });
    let words = listing.is_fragment.then_some("fragment").into_iter().chain(case);
    let words = words.chain(listing.begins_line.then_some("line_start")).map(str::to_owned);
    let trailing = listing.trailing.iter().map(|item| format!("before {}", plain(item)));
    let commands = listing.commands.iter().map(|command| match command {
        Command::Skip => "skip".to_owned(),
        Command::Reject => "reject".to_owned(),
        Command::More => "more".to_owned(),
        Command::Type(token) => format!("type {}", plain(token)),
        Command::End => "type EOF".to_owned(),
        Command::Hide(hides) => if *hides { "hide" } else { "show" }.to_owned(),
        Command::SetMode(to) => format!("begin {}", mode(to)),
        Command::PushMode(to) => format!("push {}", mode(to)),
        Command::PopMode => "pop".to_owned(),
    });
    words.chain(trailing).chain(commands).collect()
}

fn directive(directive: &Directive) -> String {
    use DirectiveKind::{IgnoreCase, Inline, Recover, Soft, Start, Token};
    if let Some(rename) = &directive.rename {
        return rename.to_string();
    }
    let name = DIRECTIVES.iter().find(|it| it.1 == directive.kind).map_or("", |it| it.0);
    let may_repeat = matches!(directive.kind, IgnoreCase | Inline | Recover | Soft | Start | Token);
    let (mut text, mut width) = (format!("%{name}"), 0);
    for word in directive.arguments.iter().map(plain) {
        if may_repeat && width > 0 && 1 + name.len() + width + word.len() >= WIDTH {
            (text, width) = (format!("{text}\n%{name}"), 0);
        }
        text += &format!(" {word}");
        width += 1 + word.len();
    }
    text
}
