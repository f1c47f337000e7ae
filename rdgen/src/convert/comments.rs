//! Gives each comment of the original to the statement near which it stood.

use std::collections::{BTreeSet, HashMap};

use super::draft::{Original, extent};
use crate::notation::syntax::{Definition, EMPTY_WORDS, PieceKind, Statement, is_word_char};
use crate::source::Location;

#[derive(Clone)]
pub struct Comment {
    /// In the `ebnf` notation. It never documents a rule.
    pub text: String,
    pub at: Location,
    pub begins_line: bool,
    pub follows_blank: bool,
    /// It is indented right below the statement that it is about.
    pub is_remark: bool,
}

/// A statement that will be written.
pub struct Owner<'d> {
    /// Empty if the original does not have it.
    pub extent: Location,
    pub definition: Option<&'d Definition>,
}

/// The comments that head the file, and those of each owner, in order.
pub fn assign(original: &Original, owners: &[Owner<'_>]) -> (Vec<Comment>, Vec<Vec<Comment>>) {
    let (mut header, mut owned) = (Vec::new(), vec![Vec::new(); owners.len()]);
    let by_name: HashMap<&str, usize> =
        (0..owners.len()).filter_map(|it| Some((&*owners[it].definition?.name, it))).collect();
    for (&file, tree) in &original.project.trees {
        let text = &original.sources.files[file].text;
        let between = |start: usize, end: usize| text.get(start..end).unwrap_or_default();
        let places = places(original, &tree.statements, owners, file);
        let is_code = |kind| !matches!(kind, PieceKind::Space | PieceKind::Comment);
        let first_code = tree.pieces.iter().find(|it| is_code(it.kind)).map_or(0, |it| it.at.start);
        let all = comments(original, file);
        // Where the block of comments ends that each one is in.
        let mut ends = Vec::from_iter(all.iter().map(|it| it.at.end));
        for at in (1..all.len()).rev() {
            if is_close(between(all[at - 1].at.end, all[at].at.start)) {
                ends[at - 1] = ends[at];
            }
        }
        let column = |offset: usize| offset - text[..offset].rfind('\n').map_or(0, |it| it + 1);
        // A lex file indents every comment among its rules.
        let (has_layout, mut attached) = (tree.definitions().any(Definition::is_written), 0);
        for (mut comment, end) in all.into_iter().zip(ends) {
            let at = comment.at;
            let next = places.partition_point(|it| it.0.end <= at.start);
            let last = next.checked_sub(1).map(|it| places[it]);
            let near = (places.get(next).copied().filter(|it| it.0.start <= at.start))
                .or(last.filter(|it| !between(it.0.end, at.start).contains('\n')));
            comment.is_remark = has_layout
                && near.is_none()
                && last.is_some_and(|it| {
                    is_close(between(it.0.end.max(attached), at.start))
                        && column(at.start) > column(it.0.start)
                });
            let near = near.or(last.filter(|_| comment.is_remark));
            attached = if near.is_some() { at.end } else { attached };
            let is_above = places.get(next).is_some_and(|it| is_close(between(end, it.0.start)));
            let declared = tree
                .declared_tokens
                .iter()
                .rfind(|it| it.at.end <= at.start && !between(it.at.end, at.start).contains('\n'));
            let owner = match near.or(places.get(next).copied().filter(|_| is_above)) {
                Some((_, Fate::Kept(owner))) => Some(owner),
                Some((_, Fate::Unused)) => continue,
                _ if file == original.project.root && at.start < first_code => {
                    header.push(comment);
                    continue;
                }
                _ => declared.and_then(|it| by_name.get(&*it.name).copied()),
            };
            let subject =
                near.map(|it| it.0).or(declared.map(|it| it.at)).filter(|_| owner.is_none());
            if let Some(subject) = subject.filter(|_| !comment.begins_line) {
                let mut words = original.text(subject).split_whitespace();
                let name =
                    words.find(|&it| it != "fragment").unwrap_or_default().trim_end_matches(':');
                if !name.contains(['*', '(']) {
                    comment.text.insert_str(2, &format!(" {name}:"));
                }
            }
            let kept = |it: &(Location, Fate)| {
                if let Fate::Kept(owner) = it.1 { Some(owner) } else { None }
            };
            comment.begins_line |= owner.is_none();
            let later = || places[next..].iter().find_map(kept);
            let owner = owner.or_else(later).or_else(|| places.iter().rev().find_map(kept));
            owner.map_or(&mut header, |it| &mut owned[it]).push(comment);
        }
    }
    for (owner, comments) in owners.iter().zip(&mut owned) {
        if let Some(definition) = owner.definition.filter(|it| !it.doc.is_empty()) {
            remove_doc(original, definition, comments);
        }
    }
    (header, owned)
}

/// Whether no blank line and no code is in `gap`.
fn is_close(gap: &str) -> bool {
    gap.trim().is_empty() && gap.matches('\n').count() < 2
}

/// What becomes of a statement of the original.
#[derive(Clone, Copy)]
enum Fate {
    Kept(usize),
    /// Other statements say the same.
    Needless,
    /// It is an included rule that nothing uses, or that another replaces.
    Unused,
}

/// The statements that are written in `file`, in order.
fn places(
    original: &Original,
    statements: &[Statement],
    owners: &[Owner<'_>],
    file: crate::source::FileId,
) -> Vec<(Location, Fate)> {
    // A rule may be defined in several places.
    let mut starts = BTreeSet::new();
    for (index, owner) in owners.iter().enumerate() {
        let choices =
            owner.definition.iter().filter(|it| it.is_written()).flat_map(|it| &it.choices);
        let own =
            choices.map(|it| it.at).filter(|at| at.start < at.end || at.start > owner.extent.start);
        let all = own.chain((owner.extent.start < owner.extent.end).then_some(owner.extent));
        starts.extend(all.filter(|at| at.file == file).map(|at| (at.start, index)));
    }
    let mut places = Vec::from_iter(statements.iter().filter_map(|statement| {
        let (at, is_rule) = match statement {
            Statement::Definition(it) => (extent(it), it.listing.is_none()),
            Statement::Directive(it) => (it.at, false),
            Statement::Unreadable(_) => return None,
        };
        let fate = match starts.range((at.start, 0)..(at.end.max(at.start), 0)).next() {
            Some(&(_, owner)) => Fate::Kept(owner),
            None if is_rule && original.table.is_included(file) => Fate::Unused,
            None => Fate::Needless,
        };
        (at.start < at.end && original.text(at) != "%%").then_some((at, fate))
    }));
    places.sort_by_key(|it| it.0);
    places
}

/// With the predicates that are dropped, which a reader may want to restore.
fn comments(original: &Original, file: crate::source::FileId) -> Vec<Comment> {
    let (tree, text) = (&original.project.trees[&file], &original.sources.files[file].text);
    let pieces = tree.pieces.iter().filter(|it| it.kind == PieceKind::Comment);
    let written = pieces.filter_map(|it| Some((it.at, translated(original.text(it.at))?)));
    let code = tree.definitions().flat_map(Definition::code);
    let dropped = code.filter(|it| it.is_predicate && !original.table.hooked.contains_key(&it.at));
    let dropped = dropped.map(|it| {
        let words = Vec::from_iter(it.text.split_whitespace()).join(" ");
        (it.at, format!("/* {{{}}}? */", words.replace("*/", "* /")))
    });
    let mut all = Vec::from_iter(written.chain(dropped).map(|(at, own)| {
        let begins_line =
            text[..at.start].rsplit('\n').next().is_some_and(|it| it.trim().is_empty());
        Comment {
            is_remark: false,
            text: own,
            at,
            begins_line,
            follows_blank: follows_blank(text, at.start),
        }
    }));
    all.sort_by_key(|it| it.at);
    all
}

pub fn follows_blank(text: &str, offset: usize) -> bool {
    let before = &text[..offset];
    before[before.trim_end().len()..].matches('\n').count() > 1
}

/// None if it only says that an alternative is empty.
fn translated(comment: &str) -> Option<String> {
    let comment = comment.trim().replace("\r\n", "\n").replace('\r', "\n");
    let word = comment.trim_matches(|c| !is_word_char(c)).to_lowercase();
    let is_block = comment.starts_with("/*") || comment.starts_with("(*");
    match comment.strip_prefix("///") {
        _ if is_block && (EMPTY_WORDS.contains(&&*word) || word == "nothing") => None,
        Some(rest) if !rest.starts_with('/') => Some(format!("//{rest}")),
        _ if is_block || comment.starts_with("//") => Some(comment),
        _ => {
            let mark = comment.chars().next()?;
            let rest = comment.trim_start_matches(mark);
            Some(format!("//{}{rest}", if rest.starts_with('/') { " " } else { "" }))
        }
    }
}

/// Removes the comments from which the documentation of `definition` was read.
fn remove_doc(original: &Original, definition: &Definition, comments: &mut Vec<Comment>) {
    let text = |comment: &Comment| original.text(comment.at).trim();
    let block =
        comments.iter().rposition(|it| it.at < definition.at && text(it).starts_with("/**"));
    let count = comments.len();
    comments.retain(|comment| {
        let line = text(comment).strip_prefix("///").filter(|it| !it.starts_with('/'));
        !(comment.begins_line
            && line.is_some_and(|line| definition.doc.iter().any(|it| it.trim() == line.trim())))
    });
    if let Some(block) = block.filter(|_| comments.len() == count) {
        comments.remove(block);
    }
}
