//! A parsed file, and the answers about it.

use std::collections::{BTreeMap, HashMap};

use lsp_types::*;
use lua::{AnyNode, Node, Nodes, Statement, TokenKind, TokenList};
use rdgen_runtime::text::{self, LineIndex, Unit};
use rdgen_runtime::{Arena, Edit, Note, ParseError, Repair, Span};

use crate::names;

pub struct File<'a> {
    uri: Uri,
    errors: Vec<ParseError>,
    nodes: Option<Nodes<'a>>,
    tokens: TokenList<'a>,
    lines: LineIndex,
}

impl<'a> File<'a> {
    pub fn new(arena: &'a Arena, uri: Uri, source: &'a str) -> Self {
        let (recovered, tokens) = lua::parse_recovering_keeping_tokens(arena, source);
        let nodes = recovered.tree.map(AnyNode::Block).map(Nodes::new);
        Self { uri, errors: recovered.errors, nodes, tokens, lines: LineIndex::new(source) }
    }

    fn nodes(&self) -> impl Iterator<Item = Node<'_, 'a>> {
        self.nodes.iter().flat_map(|nodes| nodes.root().descendants())
    }

    fn range(&self, span: Span) -> Range {
        let [start, end] = [span.start(), span.end()].map(|offset| {
            let text::Position { line, column } = self.lines.position(offset, Unit::Utf16);
            Position::new(line as u32, column as u32)
        });
        Range { start, end }
    }

    fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.range(span))
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let related = |note: &Note| DiagnosticRelatedInformation {
            location: self.location(note.span()),
            message: note.message().into(),
        };
        let diagnostic = |error: &ParseError| Diagnostic {
            severity: Some(DiagnosticSeverity::ERROR),
            related_information: Some(error.notes().iter().map(related).collect()),
            ..Diagnostic::new_simple(self.range(error.place()), error.message().into())
        };
        self.errors.iter().map(diagnostic).collect()
    }

    /// The repairs of the errors in these lines.
    pub fn fixes(&self, Range { start, end }: Range) -> Vec<CodeAction> {
        let is_near = |error: &&ParseError| {
            let place = self.range(error.place());
            place.start.line <= end.line && start.line <= place.end.line
        };
        let edit = |edit: &Edit| TextEdit::new(self.range(edit.span()), edit.text().into());
        let edits = |repair: &Repair| (self.uri.clone(), repair.edits().iter().map(edit).collect());
        let action = |repair: &Repair| CodeAction {
            title: repair.to_string(),
            kind: Some(CodeActionKind::QUICKFIX),
            edit: Some(WorkspaceEdit::new(HashMap::from([edits(repair)]))),
            ..CodeAction::default()
        };
        self.errors.iter().filter(is_near).flat_map(ParseError::repairs).map(action).collect()
    }

    /// The functions that have names, each with the one around it.
    #[expect(deprecated, reason = "the field must be given")]
    pub fn outline(&self) -> Vec<SymbolInformation> {
        let name = |node: Node<'_, '_>| {
            names::of_function(node).map(|span| self.tokens.source()[span.range()].to_owned())
        };
        let symbol = |node: Node<'_, '_>| {
            Some(SymbolInformation {
                name: name(node)?,
                kind: SymbolKind::FUNCTION,
                location: self.location(node.span()),
                container_name: node.ancestors().skip(1).find_map(name),
                tags: None,
                deprecated: None,
            })
        };
        self.nodes().filter_map(symbol).collect()
    }

    /// Statements with blocks, functions, tables, and comments that fill several lines.
    pub fn folds(&self) -> Vec<FoldingRange> {
        let is_block = |node: Node<'_, '_>| matches!(node.typed(), AnyNode::Block(_));
        let folds = |node: &Node<'_, '_>| match node.typed() {
            AnyNode::Table(_) | AnyNode::Statement(Statement::If { .. }) => true,
            _ => node.children().any(is_block),
        };
        let lines = |span: Span| (self.range(span).start.line, self.range(span).end.line);
        let code = self.nodes().filter(folds).map(|node| (lines(node.span()), None));
        let leading =
            self.tokens.iter().map(|it| Vec::from_iter(self.tokens.leading_comments(it.span())));
        let mut runs = Vec::new();
        for group in leading.chain([self.tokens.final_comments().collect()]) {
            for run in group.chunk_by(|one, next| lines(next.span()).0 <= lines(one.span()).1 + 1) {
                let whole = (lines(run[0].span()).0, lines(run[run.len() - 1].span()).1);
                runs.push((whole, Some(FoldingRangeKind::Comment)));
            }
        }
        let long = code.chain(runs).filter(|((start, end), _)| start < end);
        long.map(|((start_line, end_line), kind)| FoldingRange {
            start_line,
            end_line,
            kind,
            ..Default::default()
        })
        .collect()
    }

    /// The keywords that can come, and the variables or the fields where a name can.
    pub fn completions(&self, Position { line, character }: Position) -> Vec<CompletionItem> {
        let position = text::Position { line: line as usize, column: character as usize };
        let (source, offset) = (self.tokens.source(), self.lines.offset(position, Unit::Utf16));
        let mut found = BTreeMap::new();
        for next in lua::complete(source, offset) {
            let (span, is_name) = (next.span(), next.kind() == TokenKind::Name);
            let follows_dot = source[..span.start()].trim_end().ends_with(['.', ':']);
            let (words, kind) = match next.text() {
                Some(word) if word.starts_with(char::is_alphabetic) => {
                    (vec![word], CompletionItemKind::KEYWORD)
                }
                _ if is_name && next.begins("variable") => (
                    names::variables(self.nodes(), &self.tokens, span.start()),
                    CompletionItemKind::VARIABLE,
                ),
                _ if is_name && follows_dot => {
                    (names::fields(self.nodes(), span.start()), CompletionItemKind::FIELD)
                }
                _ => continue,
            };
            let fits =
                |word: &&str| !word.is_empty() && word.starts_with(&source[span.start()..offset]);
            found.extend(words.into_iter().filter(fits).map(|word| (word, (kind, span))));
        }
        let item = |(word, (kind, span)): (&str, _)| CompletionItem {
            label: word.into(),
            kind: Some(kind),
            text_edit: Some(TextEdit::new(self.range(span), word.into()).into()),
            ..CompletionItem::default()
        };
        found.into_iter().map(item).collect()
    }
}
