//! What Lua's names mean.

use std::collections::HashSet;

use lua::{AnyNode, Expression, Field, Node, Parameters, Statement, TokenList, Variable};
use rdgen_runtime::text::PieceKind;
use rdgen_runtime::{Span, Token};

/// Where the name stands, if `node` gives one to a function.
pub fn of_function(node: Node<'_, '_>) -> Option<Span> {
    let is_function = |value: &Expression<'_>| matches!(value, Expression::Function { .. });
    let span = match node.typed() {
        AnyNode::Statement(Statement::LocalFunction { name, .. }) => name.span(),
        AnyNode::Statement(Statement::Function { path, method, .. }) => {
            Span::new(path[0].span().start(), method.as_ref().or(path.last())?.span().end())
        }
        AnyNode::Statement(Statement::Assign { targets, values, .. })
            if is_function(values.expressions[0]) =>
        {
            targets[0].span()
        }
        AnyNode::Statement(Statement::Local { bindings, values: Some(values), .. })
            if is_function(values.expressions[0]) =>
        {
            bindings[0].name.span()
        }
        AnyNode::Field(Field::Named { name, value, .. }) if is_function(value) => name.span(),
        _ => return None,
    };
    // Recovery may have inserted it.
    (!span.is_empty()).then_some(span)
}

/// The locals that are in scope at `offset`, and the globals that the file names elsewhere.
pub fn variables<'n, 'a: 'n>(
    nodes: impl Iterator<Item = Node<'n, 'a>>,
    tokens: &TokenList<'_>,
    offset: usize,
) -> Vec<&'a str> {
    // A scope goes on past the last statement of its block, up to the word that ends that.
    let is_open = |end: usize| {
        let mut later = tokens.within(Span::new(end, offset));
        later.all(|piece| !matches!(piece.kind(), PieceKind::Token(_)))
    };
    let (mut visible, mut locals, mut used) = (Vec::new(), HashSet::new(), Vec::new());
    for node in nodes {
        match node.typed() {
            AnyNode::Variable(Variable::Name(name)) => used.push(name),
            AnyNode::Statement(Statement::Function { path, .. }) => used.push(&path[0]),
            _ => {}
        }
        if let Some((names, scope)) = declared(node) {
            let is_visible = scope.start() <= offset && is_open(scope.end());
            visible.extend(names.iter().filter(|_| is_visible).map(Token::text));
            locals.extend(names.iter().map(Token::text));
        }
    }
    used.retain(|name| name.span().start() != offset && !locals.contains(name.text()));
    visible.into_iter().chain(used.into_iter().map(Token::text)).collect()
}

/// The locals that `node` declares, and their scope.
fn declared<'a>(node: Node<'_, 'a>) -> Option<(Vec<Token<'a>>, Span)> {
    let rest_of_block = |start: usize| {
        let block = node.parent()?;
        let is_repeat =
            |it: &Node<'_, '_>| matches!(it.typed(), AnyNode::Statement(Statement::Repeat { .. }));
        Some(Span::new(start, block.parent().filter(is_repeat).unwrap_or(block).span().end()))
    };
    let after = |start: Span, block: Span| Span::new(start.end(), block.end());
    Some(match node.typed() {
        AnyNode::Statement(Statement::Local { bindings, span, .. }) => {
            (bindings.iter().map(|it| it.name).collect(), rest_of_block(span.end() + 1)?)
        }
        AnyNode::Statement(Statement::LocalFunction { name, .. }) => {
            (vec![*name], rest_of_block(name.span().end())?)
        }
        AnyNode::Statement(Statement::NumericFor { name, to, block, .. }) => {
            (vec![*name], after(to.span(), block.span))
        }
        AnyNode::Statement(Statement::GenericFor { names, values, block, .. }) => {
            (names.to_vec(), after(values.span, block.span))
        }
        AnyNode::Body(lua::Body {
            parameters: Some(Parameters::Named { names, span, .. }),
            block,
            ..
        }) => (names.to_vec(), after(*span, block.span)),
        _ => return None,
    })
}

/// The names of all fields and methods, but for the one at `offset`.
pub fn fields<'n, 'a: 'n>(
    nodes: impl Iterator<Item = Node<'n, 'a>>,
    offset: usize,
) -> Vec<&'a str> {
    let names = nodes.flat_map(|node| match node.typed() {
        AnyNode::Variable(Variable::Field { name, .. })
        | AnyNode::Field(Field::Named { name, .. }) => vec![name],
        AnyNode::Call(call) => call.method.iter().collect(),
        AnyNode::Statement(Statement::Function { path, method, .. }) => {
            path[1..].iter().chain(method).collect()
        }
        _ => Vec::new(),
    });
    names.filter(|name| name.span().start() != offset).map(Token::text).collect()
}
