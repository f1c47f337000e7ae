//! Semantic tokens.

use lsp_types::{
    SemanticToken, SemanticTokenModifier, SemanticTokenType as Type, SemanticTokens,
    SemanticTokensLegend,
};

use super::names::{Symbol, looks_like_a_token};
use super::snapshot::Cursor;
use crate::notation::syntax::PieceKind;

static TYPES: [Type; 9] = [
    Type::FUNCTION,
    Type::TYPE,
    Type::PARAMETER,
    Type::PROPERTY,
    Type::KEYWORD,
    Type::STRING,
    Type::REGEXP,
    Type::OPERATOR,
    Type::COMMENT,
];

pub fn legend() -> SemanticTokensLegend {
    let token_modifiers = vec![SemanticTokenModifier::DECLARATION];
    SemanticTokensLegend { token_types: TYPES.to_vec(), token_modifiers }
}

pub fn tokens(Cursor { snapshot, file, .. }: Cursor<'_>) -> SemanticTokens {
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
        // Not every client takes a token of several lines.
        for (start, end) in positions.by_line(start, end) {
            let (from, to) = (positions.position(start), positions.position(end));
            data.push(SemanticToken {
                delta_line: from.line - last.line,
                delta_start: from.character
                    - if from.line == last.line { last.character } else { 0 },
                length: to.character - from.character,
                token_type: TYPES.iter().take_while(|it| **it != kind).count() as u32,
                token_modifiers_bitset: u32::from(name.is_some_and(|name| name.defines)),
            });
            last = from;
        }
    }
    SemanticTokens { result_id: None, data }
}
