//! What can be written at the cursor.

use std::collections::BTreeSet;

use lsp_types::{CompletionItem, CompletionItemKind, CompletionTextEdit, Documentation, TextEdit};

use super::capabilities::Capabilities;
use super::names::looks_like_a_token;
use super::snapshot::Cursor;
use crate::notation::syntax::{
    Definition, DirectiveKind, ItemKind, PieceKind, SemanticItem, is_word_char, key,
};
use crate::notation::{DIRECTIVES, Notation, TreeShape};
use crate::source::Location;

/// How much of a definition is shown beside its name.
const DETAIL: usize = 80;
const SEMANTIC_WORDS: [&str; 3] = ["if", "do", "same"];

pub fn complete(cursor: Cursor<'_>, client: &Capabilities) -> Vec<CompletionItem> {
    let Cursor { snapshot, file, offset } = cursor;
    if is_in_text(cursor) {
        return Vec::new();
    }
    let text = snapshot.text(file);
    let line = text[..offset].rsplit(['\n', '\r']).next().unwrap_or_default();
    let typed = line.trim_end_matches(|c| is_word_char(c) || c == '-' || c == '\'');
    let word = line[typed.len()..].trim_start_matches(['-', '\'']);
    let before = &line[..line.len() - word.len()];
    let item = |label: String, kind, insert: String| {
        let range = snapshot.range(Location { file, start: offset - word.len(), end: offset });
        let text_edit = Some(CompletionTextEdit::Edit(TextEdit::new(range, insert)));
        CompletionItem { label, kind: Some(kind), text_edit, ..CompletionItem::default() }
    };
    let keywords = |words: &[&str]| {
        let keyword = |&word: &&str| item(word.into(), CompletionItemKind::KEYWORD, word.into());
        Vec::from_iter(words.iter().map(keyword))
    };
    if before.trim_start() == "%" {
        return keywords(&[&DIRECTIVES.map(|(name, _)| name)[..], &SEMANTIC_WORDS].concat());
    } else if before.ends_with('%') {
        return keywords(&[&["prec", "error"][..], &SEMANTIC_WORDS].concat());
    } else if before.ends_with('@') {
        return Vec::new();
    }
    let own = || snapshot.tree(file).into_iter().flat_map(|tree| tree.definitions());
    let around = own().take_while(|it| it.whole.start < offset).last();
    let last_word = before.trim_end_matches([' ', '\t', '!']).rsplit_once('%').map(|it| it.1);
    if let Some(word) = last_word.filter(|word| SEMANTIC_WORDS.contains(word)) {
        let (kind, names) = match word {
            "same" => (CompletionItemKind::FIELD, labels(around, offset)),
            _ => (CompletionItemKind::METHOD, hooks(cursor, word == "do")),
        };
        return names.into_iter().map(|name| item(name.into(), kind, name.into())).collect();
    }
    let directive =
        before.trim_start().strip_prefix('%').and_then(|it| it.split_whitespace().next());
    let directive = directive.filter(|word| !SEMANTIC_WORDS.contains(word));
    let mut items =
        match DIRECTIVES.iter().find(|(name, _)| Some(*name) == directive).map(|it| it.1) {
            Some(DirectiveKind::Notation) => {
                return keywords(&Vec::from_iter(Notation::ALL.iter().map(|it| it.name())));
            }
            Some(DirectiveKind::Prefer) => return keywords(&["first", "longest"]),
            Some(DirectiveKind::Lexer) => {
                return keywords(&["context", "longest", "characters", "listed"]);
            }
            Some(DirectiveKind::Tree) => return keywords(&TreeShape::NAMES),
            // Only its first word may name a rule.
            Some(DirectiveKind::Rename | DirectiveKind::Describe)
                if before.split_whitespace().count() > 1 =>
            {
                return Vec::new();
            }
            Some(DirectiveKind::Include | DirectiveKind::Hook) => return Vec::new(),
            Some(DirectiveKind::Skip | DirectiveKind::Token) => keywords(&["none"]),
            Some(DirectiveKind::LineEnd) => keywords(&["after"]),
            Some(DirectiveKind::Omit) => keywords(&["before"]),
            _ => Vec::new(),
        };
    let around = around.filter(|_| directive.is_none());
    let parameters = around.into_iter().flat_map(|definition| &definition.parameters);
    items.extend(
        parameters.map(|(name, _)| item(name.clone(), CompletionItemKind::VARIABLE, key(name))),
    );
    let has_angles = own().any(|definition| definition.angled);
    let opener = if before.ends_with('<') { "" } else { "<" };
    let closer = if text[offset..].starts_with('>') { "" } else { ">" };
    items.extend(snapshot.reading.table.definitions.iter().map(|definition: &Definition| {
        let Definition { name, angled, doc, whole, .. } = definition;
        let kind = match looks_like_a_token(definition) {
            true if client.all_completion_kinds => CompletionItemKind::CONSTANT,
            true => CompletionItemKind::VALUE,
            false => CompletionItemKind::FUNCTION,
        };
        let insert =
            if *angled && has_angles { format!("{opener}{name}{closer}") } else { key(name) };
        let words = snapshot.slice(*whole).split_whitespace().flat_map(|word| [word, " "]);
        let detail: String = words.flat_map(str::chars).take(DETAIL).collect();
        CompletionItem {
            detail: Some(detail.trim_end().to_owned()),
            documentation: (!doc.is_empty()).then(|| Documentation::String(doc.join("\n"))),
            ..item(name.clone(), kind, insert)
        }
    }));
    items
}

/// Those that the rule around `offset` has before it.
fn labels(around: Option<&Definition>, offset: usize) -> BTreeSet<&str> {
    let earlier = around.into_iter().flat_map(Definition::items).filter(|it| it.at.end <= offset);
    earlier.filter_map(|item| item.label.as_deref()).filter(|&label| label != "_").collect()
}

/// The actions or the conditions that the grammar has, apart from the one that is being typed.
fn hooks(Cursor { snapshot, file, offset }: Cursor<'_>, wants_actions: bool) -> BTreeSet<&str> {
    let items = snapshot.reading.table.definitions.iter().flat_map(Definition::items);
    let others =
        items.filter(|it| it.at.file != file || !(it.at.start..=it.at.end).contains(&offset));
    let names = others.filter_map(|item| match &item.kind {
        ItemKind::Semantic(semantic) => match &**semantic {
            SemanticItem::If { call, .. } if !wants_actions => Some(call.name.as_str()),
            SemanticItem::Do(call) if wants_actions => Some(call.name.as_str()),
            _ => None,
        },
        _ => None,
    });
    names.collect()
}

/// Whether the cursor is inside a comment, a pattern or a quoted literal.
fn is_in_text(Cursor { snapshot, file, offset }: Cursor<'_>) -> bool {
    let pieces = snapshot.tree(file).map_or(&[][..], |tree| &tree.pieces);
    let Some(piece) = pieces[..pieces.partition_point(|it| it.at.start < offset)].last() else {
        return false;
    };
    let text = snapshot.slice(piece.at);
    match piece.kind {
        PieceKind::Comment => offset < piece.at.end || !text.ends_with(['/', ')']),
        PieceKind::Literal | PieceKind::Pattern | PieceKind::Prose => {
            offset < piece.at.end && !text.starts_with(is_word_char)
        }
        PieceKind::Error => text.starts_with(['"', '\'']),
        _ => false,
    }
}
