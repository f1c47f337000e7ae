//! Semantic tokens.

use lsp_types::{
    SemanticToken, SemanticTokenModifier, SemanticTokenType as Type, SemanticTokens,
    SemanticTokensLegend,
};
use serde_json::Value;

use super::names::{Symbol, looks_like_a_token};
use super::snapshot::Cursor;
use crate::notation::syntax::PieceKind;

static TYPES: [Type; 10] = [
    Type::FUNCTION,
    Type::TYPE,
    Type::PARAMETER,
    Type::PROPERTY,
    Type::KEYWORD,
    Type::STRING,
    Type::REGEXP,
    Type::OPERATOR,
    Type::COMMENT,
    Type::METHOD,
];

/// Without what a client leaves out of the lists that it has `declared`.
pub fn legend(declared: &Value) -> SemanticTokensLegend {
    let knows = |list: &str, name: &str| {
        declared[list].as_array().is_none_or(|names| names.iter().any(|it| it == name))
    };
    let (mut token_types, mut token_modifiers) =
        (TYPES.to_vec(), vec![SemanticTokenModifier::DECLARATION]);
    token_types.retain(|it| knows("tokenTypes", it.as_str()));
    token_modifiers.retain(|it| knows("tokenModifiers", it.as_str()));
    SemanticTokensLegend { token_types, token_modifiers }
}

pub fn tokens(
    Cursor { snapshot, file, .. }: Cursor<'_>,
    legend: &SemanticTokensLegend,
) -> SemanticTokens {
    let (table, positions) = (&snapshot.reading.table, &snapshot.files[file].positions);
    let is_token: Vec<bool> = table.definitions.iter().map(looks_like_a_token).collect();
    let (text, mut data, mut last) = (snapshot.text(file), Vec::new(), positions.position(0));
    last.character = 0;
    for piece in snapshot.tree(file).into_iter().flat_map(|tree| &tree.pieces) {
        let (start, end) = (piece.at.start, piece.at.end);
        let name = snapshot.names.at(file, start).filter(|name| start < name.whole.end);
        let is_label = text[..start].ends_with('@') || text[end..].starts_with([':', '=']);
        let kind = match (piece.kind, name.map(|name| &name.symbol)) {
            (PieceKind::Space | PieceKind::Error, _) => continue,
            (PieceKind::Comment | PieceKind::Ignored | PieceKind::Prose, _) => Type::COMMENT,
            (_, Some(Symbol::Parameter(_))) => Type::PARAMETER,
            (_, Some(Symbol::Hook(_))) => Type::METHOD,
            (_, Some(Symbol::Label(_))) => Type::PROPERTY,
            (_, Some(Symbol::Global(name))) => match table.find(name) {
                Some(found) if !is_token[found] => Type::FUNCTION,
                _ => Type::TYPE,
            },
            (PieceKind::Word, _) if is_label => Type::PROPERTY,
            (PieceKind::Word | PieceKind::Directive, _) => Type::KEYWORD,
            (PieceKind::Name | PieceKind::Literal, _) => Type::STRING,
            (PieceKind::Pattern, _) => Type::REGEXP,
            (PieceKind::Mark, _) => Type::OPERATOR,
        };
        let Some(token_type) = legend.token_types.iter().position(|it| *it == kind) else {
            continue;
        };
        let declares = name.is_some_and(|name| name.defines) && !legend.token_modifiers.is_empty();
        // Not every client takes a token of several lines.
        for (start, end) in positions.by_line(start, end) {
            let (from, to) = (positions.position(start), positions.position(end));
            data.push(SemanticToken {
                delta_line: from.line - last.line,
                delta_start: from.character
                    - if from.line == last.line { last.character } else { 0 },
                length: to.character - from.character,
                token_type: token_type as u32,
                token_modifiers_bitset: u32::from(declares),
            });
            last = from;
        }
    }
    SemanticTokens { result_id: None, data }
}
