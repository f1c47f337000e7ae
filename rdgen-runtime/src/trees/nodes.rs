//! Any node as one type, with its parent.

use alloc::vec::Vec;
use core::iter::successors;
use core::ops::Range;
use core::{fmt, ptr};

use crate::text::{Attached, TokenList};
use crate::{Comment, Lexicon, Span};

/// A reference to a node of any type. The generated `AnyNode` implements it.
pub trait Typed: Copy {
    /// The generated `NodeKind`.
    type Kind: Copy + fmt::Debug;

    /// Which type the node has.
    fn kind(self) -> Self::Kind;

    /// The node's span.
    fn span(self) -> Span;

    /// Adds the nodes and tokens in its fields.
    fn push_children(self, children: &mut Vec<Self>);
}

/// An index of a tree, in which each [`Node`] knows its parent. No method recurses.
#[derive(Clone)]
pub struct Nodes<T> {
    /// Level by level, so that siblings stand side by side. The first is the root.
    typed: Vec<T>,
    links: Vec<Links>,
}

#[derive(Clone, Copy)]
struct Links {
    parent: usize,
    /// The children go on to the `first_child` of the next node.
    first_child: usize,
    /// The farthest end of this node and its earlier siblings, unless they are empty. An empty node
    /// may stand out of order, but this never falls.
    reach: u32,
}

impl<T: Typed> Nodes<T> {
    /// Walks the tree below `root` once.
    pub fn new(root: T) -> Self {
        let mut typed = Vec::from([root]);
        let mut links = Vec::from([Links { parent: 0, first_child: 0, reach: 0 }]);
        let mut parent = 0;
        while let Some(&node) = typed.get(parent) {
            let (first_child, mut reach) = (typed.len(), 0);
            links[parent].first_child = first_child;
            node.push_children(&mut typed);
            // A variant that alternatives share may have its fields in another order.
            let spans = typed[first_child..].iter().map(|child| child.span());
            if !spans.filter(|span| !span.is_empty()).is_sorted() {
                typed[first_child..].sort_by_key(|child| child.span());
            }
            links.extend(typed[first_child..].iter().map(|child| {
                let span = child.span();
                reach = reach.max(if span.is_empty() { 0 } else { span.end });
                Links { parent, first_child: 0, reach }
            }));
            parent += 1;
        }
        Self { typed, links }
    }

    /// The node that it was made from.
    #[must_use]
    pub fn root(&self) -> Node<'_, T> {
        Node { nodes: self, index: 0 }
    }

    /// The innermost node that holds the byte at `offset`. Between two tokens, that is the node
    /// around both. It is never an empty one.
    #[must_use]
    pub fn at(&self, offset: usize) -> Option<Node<'_, T>> {
        self.covering(Span::new(offset, offset.saturating_add(1)))
            .filter(|it| offset < it.span().end())
    }

    /// The innermost node that is not empty and holds all of `span`. Where two meet at an empty
    /// span, it is the first.
    #[must_use]
    pub fn covering(&self, span: Span) -> Option<Node<'_, T>> {
        let covers = |node: &Node<'_, T>| {
            let own = node.span();
            !own.is_empty() && own.start <= span.start && span.end <= own.end
        };
        let inward = successors(Some(self.root()).filter(covers), |node| {
            let mut children = node.child_indices();
            let before = |links: &Links| links.reach < span.end.max(1);
            let passed = self.links[children.clone()].partition_point(before);
            children.nth(passed).map(|index| node.with(index)).filter(covers)
        });
        inward.last()
    }
}

impl<T: Typed> fmt::Debug for Nodes<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.root().descendants()).finish()
    }
}

/// A node or a token of a tree, and its place there.
#[derive(Clone, Copy)]
pub struct Node<'n, T> {
    nodes: &'n Nodes<T>,
    index: usize,
}

impl<'n, T: Typed> Node<'n, T> {
    /// The node with its own type, to match on.
    #[must_use]
    pub fn typed(self) -> T {
        self.nodes.typed[self.index]
    }

    /// Which type it has.
    #[must_use]
    pub fn kind(self) -> T::Kind {
        self.typed().kind()
    }

    /// Where it stands in the source.
    #[must_use]
    pub fn span(self) -> Span {
        self.typed().span()
    }

    /// None for the root.
    #[must_use]
    pub fn parent(self) -> Option<Self> {
        (self.index > 0).then(|| self.with(self.nodes.links[self.index].parent))
    }

    /// This node, its parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        successors(Some(self), |node| node.parent())
    }

    /// The nodes and tokens in its fields, in the order of the text.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        self.child_indices().map(move |index| self.with(index))
    }

    /// This node and all below it, each before its children.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        successors(Some(self), move |node| {
            let mut upward = node.ancestors().take_while(|&it| it != self);
            node.children().next().or_else(|| upward.find_map(Self::next_sibling))
        })
    }

    fn next_sibling(self) -> Option<Self> {
        self.parent()?
            .child_indices()
            .contains(&(self.index + 1))
            .then(|| self.with(self.index + 1))
    }

    fn child_indices(self) -> Range<usize> {
        let links = &self.nodes.links;
        links[self.index].first_child
            ..links.get(self.index + 1).map_or(links.len(), |next| next.first_child)
    }

    fn with(self, index: usize) -> Self {
        Self { index, ..self }
    }
}

/// # Comments
///
/// Each comment of a [`TokenList`] is given by exactly one of these methods, for exactly one node.
impl<T: Typed> Node<'_, T> {
    /// Those that lead its first token, unless its parent begins with that too. The root has all
    /// before it.
    pub fn leading_comments<'a, K: Lexicon>(
        self,
        tokens: &TokenList<'a, K>,
    ) -> impl Iterator<Item = Comment<'a>> {
        tokens.comments_in(self.attached(tokens).leading)
    }

    /// Those that trail its last token, unless its parent ends with that too. The root has all
    /// after it.
    pub fn trailing_comments<'a, K: Lexicon>(
        self,
        tokens: &TokenList<'a, K>,
    ) -> impl Iterator<Item = Comment<'a>> {
        tokens.comments_in(self.attached(tokens).trailing)
    }

    /// Those between its tokens that belong to no node below it, as in an empty block.
    pub fn inner_comments<'a, K: Lexicon>(
        self,
        tokens: &TokenList<'a, K>,
    ) -> impl Iterator<Item = Comment<'a>> {
        let Attached { leading, trailing } = tokens.attached(self.span()).unwrap_or_default();
        let children = self.children().filter_map(|child| tokens.attached(child.span()));
        let taken = children.map(|child| child.leading.start..child.trailing.end);
        let mut from = leading.end;
        taken.chain([trailing]).flat_map(move |taken| {
            let free = from..taken.start;
            from = from.max(taken.end);
            tokens.comments_in(free)
        })
    }

    fn attached<K: Lexicon>(self, tokens: &TokenList<'_, K>) -> Attached {
        let own = tokens.attached(self.span());
        let Some(parent) = self.parent() else {
            let Attached { leading, trailing } = own.unwrap_or_default();
            return Attached { leading: 0..leading.end, trailing: trailing.start..usize::MAX };
        };
        let (own, outer) = (own.unwrap_or_default(), tokens.attached(parent.span()));
        let outer = outer.unwrap_or_default();
        let unless = |own: Range<usize>, outer: Range<usize>| if own == outer { 0..0 } else { own };
        Attached {
            leading: unless(own.leading, outer.leading),
            trailing: unless(own.trailing, outer.trailing),
        }
    }
}

/// Nodes are equal if they are the same one of the same [`Nodes`].
impl<T> PartialEq for Node<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self.nodes, other.nodes) && self.index == other.index
    }
}

impl<T> Eq for Node<'_, T> {}

impl<T> core::hash::Hash for Node<'_, T> {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl<T: Typed> fmt::Debug for Node<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{:?}", self.kind(), self.span())
    }
}
