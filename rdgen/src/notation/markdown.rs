//! A grammar that stands in the code blocks of a Markdown page.

use std::collections::BTreeSet;
use std::ops::Range;

use super::guess;
use super::input::Input;
use super::printed::defining_sign;
use super::syntax::{Piece, PieceKind, SyntaxFile};
use crate::source::Location;

struct Block<'t> {
    /// What follows the fence that opens it.
    language: &'t str,
    at: Range<usize>,
}

/// What `parse` makes of the blocks that hold rules, if the file is such a page.
pub fn parse(input: Input, parse: impl Fn(Input) -> SyntaxFile) -> Option<SyntaxFile> {
    let Input { file, path, text, .. } = input;
    path.extension().filter(|own| ["md", "markdown"].iter().any(|it| own == it))?;
    let (mut blocks, outside) = blocks(text);
    let is_labelled = |block: &Block| {
        let language = block.language.to_lowercase();
        language.contains("bnf") || ["grammar", "antlr", "g4"].contains(&&*language)
    };
    let signs = |block: &Block| text[block.at.clone()].lines().filter_map(defining_sign);
    let is_plain = |block: &Block| {
        let language = block.language.split_whitespace().next().unwrap_or("text");
        ["text", "txt", "plain", "none"].contains(&language)
    };
    if blocks.iter().any(is_labelled) {
        blocks.retain(is_labelled);
    } else if blocks.iter().any(|block| is_plain(block) && signs(block).count() > 2) {
        blocks.retain(|block| is_plain(block) || signs(block).any(|sign| sign == "::="));
    }
    // Examples assign with `=` and label with `:`, so any other sign goes before those.
    let weight = |sign: &&str| {
        let count = blocks.iter().flat_map(signs).filter(|other| other == sign).count();
        (count > 2 && !["=", ":"].contains(sign), count)
    };
    let kinds = BTreeSet::from_iter(blocks.iter().flat_map(signs));
    let sign = kinds.into_iter().max_by_key(weight)?;
    // A plain grammar may have this extension too.
    let heads = outside.iter().filter(|line| defining_sign(line) == Some(sign)).count();
    let by_chance = if text.contains("```") { 2 } else { 0 };
    if heads > by_chance && parse(input).is_sound() {
        return None;
    }
    blocks.retain(|block| is_labelled(block) || signs(block).any(|other| other == sign));
    // Places stay as they are, since each other byte becomes a space.
    let blank = |byte| if b"\n\r".contains(&byte) { byte as char } else { ' ' };
    let mut rules = String::new();
    for Block { at, .. } in &blocks {
        rules.extend(text[rules.len()..at.start].bytes().map(blank));
        rules += &text[at.clone()];
    }
    let SyntaxFile { mut pieces, statements, mut diagnostics, actions, .. } =
        parse(Input { text: &rules, ..input });
    pieces.retain(|Piece { kind, .. }| *kind != PieceKind::Space);
    let start = blocks[0].at.start;
    diagnostics.push(guess::MARKDOWN.about(sign, Location { file, start, end: start }));
    Some(SyntaxFile { actions, ..SyntaxFile::new(file, text, pieces, statements, diagnostics) })
}

/// Fenced and indented blocks, and the lines outside them.
fn blocks(text: &str) -> (Vec<Block<'_>>, Vec<&str>) {
    let (mut blocks, mut outside) = (Vec::<Block>::new(), Vec::new());
    let (mut end, mut fence, mut is_indented, mut follows_blank) = (0, None, false, true);
    for line in text.split_inclusive('\n') {
        let (start, trimmed) = (end, line.trim());
        end += line.len();
        let mark = ["```", "~~~"].into_iter().find(|mark| trimmed.starts_with(mark));
        let has_indent = line.starts_with("    ") || line.starts_with('\t');
        if fence.is_some() && mark == fence {
            fence = None;
        } else if fence.is_some() || (is_indented && has_indent) {
            blocks.iter_mut().rev().take(1).for_each(|block| block.at.end = end);
        } else if mark.is_some() {
            (fence, is_indented) = (mark, false);
            blocks.push(Block { language: trimmed.trim_matches(['`', '~']), at: end..end });
        } else if !trimmed.is_empty() {
            is_indented = has_indent && follows_blank;
            match is_indented {
                true => blocks.push(Block { language: "", at: start..end }),
                false => outside.push(line),
            }
        }
        follows_blank = trimmed.is_empty();
    }
    (blocks, outside)
}
