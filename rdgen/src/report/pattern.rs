//! The Rust pattern that matches a tree. Nothing here recurses, and the text is linear in the size
//! of the tree.

use super::path;
use crate::emit::WIDTH;
use crate::interpret::forest::{Forest, Slot};
use crate::tree::words::escape;
use crate::tree::{Form, Tree};

/// Deeper patterns are indented no further.
const MAX_DEPTH: usize = 40;
/// How many characters of a token its comment shows.
const EXCERPT: usize = 40;

/// A pattern, with the name of its field before it.
struct Pattern {
    head: String,
    /// The patterns inside it. They come later in the list.
    parts: std::ops::Range<usize>,
    brackets: Brackets,
    /// On one line.
    width: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Brackets {
    None,
    Round,
    Square,
    Curly,
}

enum Task {
    /// With its depth, and how much room its first line has.
    Write(usize, usize, usize),
    Text(&'static str),
    Line(usize),
}

impl Brackets {
    /// On one line.
    fn ends(self) -> [&'static str; 2] {
        match self {
            Self::None => ["", ""],
            Self::Round => ["(", ")"],
            Self::Square => ["[", "]"],
            Self::Curly => [" { ", " }"],
        }
    }
}

/// A token cannot be taken apart, so it is `_`, with its text in a comment.
pub fn of(tree: &Tree, (forest, root): (&Forest, Slot), source: &str) -> String {
    let patterns = patterns(tree, (forest, root), source);
    let (mut text, mut tasks) = (String::new(), vec![Task::Write(0, 0, WIDTH)]);
    let indent = |depth: usize| 4 * depth.min(MAX_DEPTH);
    while let Some(task) = tasks.pop() {
        let (pattern, depth, room) = match task {
            Task::Write(index, depth, room) => (&patterns[index], depth, room),
            Task::Text(piece) => {
                text += piece;
                continue;
            }
            Task::Line(depth) => {
                text.extend(["\n", &" ".repeat(indent(depth))]);
                continue;
            }
        };
        let ([open, close], parts) = (pattern.brackets.ends(), pattern.parts.clone());
        text += &pattern.head;
        // What stands alone in round or square brackets begins on their line, while that has room.
        let rest = room.saturating_sub(pattern.head.len() + 2);
        let hugs = parts.len() == 1
            && pattern.brackets != Brackets::Curly
            && patterns[parts.start].head.len() + 2 < rest;
        if pattern.width <= room || parts.is_empty() || hugs {
            text += open;
            tasks.push(Task::Text(close));
            for part in parts.clone().rev() {
                tasks.push(Task::Write(part, depth, rest + 2 * usize::from(pattern.width <= room)));
                tasks.extend((part > parts.start).then_some(Task::Text(", ")));
            }
            continue;
        }
        text += open.trim_end();
        tasks.extend([Task::Text(close.trim_start()), Task::Line(depth)]);
        let room = WIDTH.saturating_sub(indent(depth + 1) + 1).max(WIDTH / 2);
        for part in parts.rev() {
            tasks.extend((patterns[part].head != "..").then_some(Task::Text(",")));
            tasks.extend([Task::Write(part, depth + 1, room), Task::Line(depth + 1)]);
        }
    }
    text
}

/// The root first, and then level by level.
fn patterns(tree: &Tree, (forest, root): (&Forest, Slot), source: &str) -> Vec<Pattern> {
    let (mut values, mut patterns) = (vec![(None, root)], Vec::new());
    while let Some(&(field, slot)) = values.get(patterns.len()) {
        let token = || (token(&source[forest.span(slot).range()]), Brackets::None, &[][..]);
        let (head, brackets, fields) = match slot {
            Slot::Nothing => ("..".to_owned(), Brackets::None, &[][..]),
            Slot::Span(_) => token(),
            Slot::Bool(flag) => (flag.to_string(), Brackets::None, &[][..]),
            Slot::None => ("None".to_owned(), Brackets::None, &[][..]),
            Slot::Some(_) | Slot::Corner(..) => ("Some".to_owned(), Brackets::Round, &[][..]),
            Slot::List(_) => (String::new(), Brackets::Square, &[][..]),
            Slot::Node(node) => {
                let constructor = forest.nodes[node].constructor;
                match &tree.variant(constructor).form {
                    _ if tree.types[constructor.of].is_text => token(),
                    Form::Unit => (path(tree, constructor), Brackets::None, &[][..]),
                    Form::Tuple(_) => (path(tree, constructor), Brackets::Round, &[][..]),
                    Form::Fields(fields) => (path(tree, constructor), Brackets::Curly, &fields[..]),
                }
            }
        };
        let first = values.len();
        if brackets != Brackets::None {
            let inside = Vec::from_iter(forest.inside(slot)).into_iter().rev();
            values.extend(inside.enumerate().map(|(place, it)| (fields.get(place), it)));
        }
        // This stands for the span.
        values.extend((brackets == Brackets::Curly).then_some((None, Slot::Nothing)));
        let head = field.map_or(String::new(), |it| format!("{}: ", escape(&it.name))) + &head;
        patterns.push(Pattern { head, parts: first..values.len(), brackets, width: 0 });
    }
    for index in (0..patterns.len()).rev() {
        let Pattern { head, parts, brackets, .. } = &patterns[index];
        let inside: usize = patterns[parts.clone()].iter().map(|part| part.width + 2).sum();
        patterns[index].width =
            head.len() + brackets.ends().concat().len() + inside.saturating_sub(2);
    }
    patterns
}

fn token(text: &str) -> String {
    let mut characters = text.chars();
    let mut excerpt: String = characters.by_ref().take(EXCERPT).collect();
    excerpt.extend(characters.next().map(|_| '…'));
    // A comment of Rust ends at the one, and nests at the other.
    let quoted = format!("{excerpt:?}").replace("*/", r"*\x2f").replace("/*", r"\x2f*");
    format!("_ /* {quoted} */")
}
