mod braced;
mod edges;
mod indented;
mod resp;

use std::cell::{Cell, RefCell};
use std::ops::Range;

use fastrand::Rng;
use rdgen_runtime::text::PieceKind;
use rdgen_runtime::{Arena, ErrorKind, Token};

#[derive(Default)]
struct State {
    length: usize,
    /// How many values each open array still lacks.
    missing: Vec<usize>,
    fields: Vec<Range<usize>>,
    scans: Cell<usize>,
}

impl State {
    fn set(&mut self, number: Token) -> Result<(), String> {
        self.length = number.text().parse().map_err(|_| "too long")?;
        Ok(())
    }

    fn scan(&self) -> Option<usize> {
        self.scans.set(self.scans.get() + 1);
        Some(self.length)
    }
}

impl resp::Hooks<'_> for State {
    fn open(&mut self, here: resp::Here) -> Result<(), String> {
        self.missing.push(here.token(-2).text().parse().map_err(|_| "too long")?);
        Ok(())
    }

    fn has_more(&self, _: resp::Here) -> bool {
        self.missing.last() > Some(&0)
    }

    fn count(&mut self, _: resp::Here) -> Result<(), String> {
        *self.missing.last_mut().unwrap() -= 1;
        Ok(())
    }

    fn close(&mut self, _: resp::Here) -> Result<(), String> {
        self.missing.pop();
        Ok(())
    }

    fn set_length(&mut self, here: resp::Here) -> Result<(), String> {
        self.set(here.token(-2))
    }

    fn scan_data(&self, _: resp::Here, _: &str) -> Option<usize> {
        self.scan()
    }
}

/// Text that would mislead a lexer.
fn data(rng: &mut Rng) -> String {
    let pieces = [" ", "\r\n", "\n  ", "\"", "(", ")", "}", "#", "/*", "$1", "2'", "abc", "é", "*"];
    (0..rng.usize(0..5)).map(|_| pieces[rng.usize(0..pieces.len())]).collect()
}

fn write_value(rng: &mut Rng, depth: usize) -> String {
    match rng.u8(0..if depth < 3 { 4 } else { 3 }) {
        0 => format!("+{}\r\n", ["", "OK", " $1"][rng.usize(0..3)]),
        1 | 2 => {
            let data = data(rng);
            format!("${}\r\n{data}\r\n", data.len())
        }
        _ => {
            let count = rng.usize(0..4);
            let values = String::from_iter((0..count).map(|_| write_value(rng, depth + 1)));
            format!("*{count}\r\n{values}")
        }
    }
}

/// The oracle: reads one value at `at`, and describes it.
fn read_value(source: &str, at: &mut usize) -> Option<String> {
    let line = source[*at..].split_once("\r\n").filter(|it| !it.0.contains(['\r', '\n']))?.0;
    let (sign, text) = line.split_at_checked(1)?;
    let number = || text.parse::<usize>().ok().filter(|_| !text.starts_with('+'));
    *at += line.len() + 2;
    match sign {
        "+" => Some(format!("{text:?}")),
        "$" => {
            let range = *at..at.checked_add(number()?)?;
            source.get(range.end..)?.strip_prefix("\r\n")?;
            *at = range.end + 2;
            Some(format!("{range:?}"))
        }
        "*" => {
            let values = (0..number()?).map(|_| read_value(source, at));
            Some(format!("{:?}", values.collect::<Option<Vec<_>>>()?))
        }
        _ => None,
    }
}

fn describe(value: &resp::Value) -> String {
    match value {
        resp::Value::Simple { line, .. } => format!("{:?}", line.map_or("", |it| it.text())),
        resp::Value::Bulk { payload, .. } => {
            assert_eq!(payload.span(), payload.data.span());
            format!("{:?}", payload.span().range())
        }
        resp::Value::Array { values, .. } => {
            format!("{:?}", Vec::from_iter(values.iter().map(|it| describe(it))))
        }
    }
}

fn agrees_with_a_plain_reader(seeds: u64) {
    let mut valid = 0;
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let mut text = Vec::from_iter((write_value(rng, 0) + &write_value(rng, 0)).chars());
        let (at, other) =
            (rng.usize(0..text.len()), rng.choice(Vec::from_iter("019$*+ \r\né".chars())).unwrap());
        match seed % 4 {
            0 => {}
            1 => text[at] = other,
            2 => text.insert(at, other),
            _ => _ = text.remove(at),
        }
        let (source, mut at) = (String::from_iter(text), 0);
        let next = || (at < source.len()).then(|| read_value(&source, &mut at).ok_or(()));
        let wanted: Result<Vec<String>, ()> = std::iter::from_fn(next).collect();
        let arena = Arena::new();
        let (file, tokens) = resp::parse_keeping_tokens(&arena, &source, &mut State::default());
        let found = file.map(|file| Vec::from_iter(file.values.iter().map(|it| describe(it))));
        assert_eq!(found.as_ref().ok(), wanted.as_ref().ok(), "{source:?}: {found:?}");
        assert_eq!(String::from_iter(tokens.iter().map(|it| it.text())), source);
        // Repairs take long in a debug build.
        if seed % 15 == 0 {
            let errors = resp::parse_recovering(&arena, &source, &mut State::default()).errors;
            assert_eq!(
                errors.first().map(|it| it.span()),
                found.err().map(|it| it.span()),
                "{source:?}"
            );
            assert!(!(wanted.is_ok() && resp::is_incomplete(&source)), "{source:?}");
        }
        valid += u64::from(wanted.is_ok());
    }
    assert!((seeds / 4..seeds * 3 / 4).contains(&valid), "{valid}");
}

fn takes_linear_work() {
    const FIELDS: usize = 10_000;
    let fields = String::from_iter((0..FIELDS).map(|n| ["$1\r\n$\r\n", "$3\r\n*9\r\r\n"][n % 2]));
    let nested = "*1\r\n".repeat(20) + &format!("*{FIELDS}\r\n{fields}");
    for (source, most) in [(&fields, 2), (&nested, 6)] {
        let mut state = State::default();
        resp::parse(&Arena::new(), source, &mut state).unwrap();
        assert!((FIELDS..=most * FIELDS).contains(&state.scans.get()), "{}", state.scans.get());
    }
}

fn refuses_bad_lengths() {
    let error = |source: &str| {
        let error = resp::parse(&Arena::new(), source, &mut State::default()).unwrap_err();
        (error.kind(), error.to_string())
    };
    let past_end = |length: usize, left: usize| {
        let message = format!("should be {length} bytes long, but the input ends after {left}");
        (ErrorKind::UnexpectedEnd, format!("2:1: DATA {message}"))
    };
    assert_eq!(error("$5\r\nab\r\n"), past_end(5, 4));
    assert_eq!(error("$5\r\n"), past_end(5, 0));
    assert_eq!(error(&format!("${}\r\nab", usize::MAX)), past_end(usize::MAX, 2));
    let inside = "2:1: DATA should be 1 byte long, but that ends inside a character";
    assert_eq!(error("$1\r\né\r\n"), (ErrorKind::InvalidToken, inside.into()));
    assert!(error("?\r\n$5\r\nab").1.starts_with("1:1: expected"));
}

/// A random program, with what a parser must find in it.
struct Program {
    rng: Rng,
    text: String,
    fields: Vec<Range<usize>>,
    comments: Vec<Range<usize>>,
}

impl Program {
    fn new(seed: u64, has_braces: bool) -> Self {
        let (text, fields, comments) = Default::default();
        let mut program = Self { rng: Rng::with_seed(seed), text, fields, comments };
        program.block(0, has_braces);
        program
    }

    fn block(&mut self, depth: usize, has_braces: bool) {
        for left in (0..self.rng.usize(1..4)).rev() {
            self.text += &"  ".repeat(depth);
            (0..self.rng.usize(1..4)).for_each(|_| self.item(0));
            let is_nested = depth < 4 && self.rng.u8(0..3) == 0;
            if is_nested && has_braces {
                self.text += "{";
                self.block(depth + 1, true);
                self.text += "}";
            }
            if has_braces && left == 0 && depth > 0 && self.rng.bool() {
                return;
            } else if self.rng.u8(0..4) == 0 {
                self.comment("# 1'(");
            }
            self.text += "\n";
            if is_nested && !has_braces {
                self.block(depth + 1, false);
            }
        }
    }

    fn item(&mut self, depth: usize) {
        match self.rng.u8(0..if depth < 3 { 8 } else { 7 }) {
            0 => {
                self.text +=
                    &("abc ".repeat(self.rng.usize(1..7)) + ["?", "!"][self.rng.usize(0..2)])
            }
            1 => self.text += "\"2'#\"",
            2 => self.text += ["@[[[]]]=", "@[[]]]]="][self.rng.usize(0..2)],
            3..7 => {
                let data = data(&mut self.rng);
                self.text += &format!("{}'{data}", data.len());
                self.fields.push(self.text.len() - data.len()..self.text.len());
            }
            _ => {
                self.text += "(\n";
                (0..self.rng.usize(0..3)).for_each(|_| self.item(depth + 1));
                self.text += ")";
            }
        }
        match self.rng.u8(0..4) {
            0 => self.comment("/* 3' */"),
            1 => {}
            _ => self.text += " ",
        }
    }

    fn comment(&mut self, comment: &str) {
        self.comments.push(self.text.len()..self.text.len() + comment.len());
        self.text += comment;
    }
}

macro_rules! layout {
    ($test:ident, $parser:ident, $has_braces:expr) => {
        impl $parser::Hooks<'_> for State {
            fn set_length(&mut self, here: $parser::Here) -> Result<(), String> {
                self.set(here.token(-2))
            }

            fn keep(&mut self, here: $parser::Here) -> Result<(), String> {
                self.fields.push(here.previous().span().range());
                Ok(())
            }

            fn scan_data(&self, _: $parser::Here, _: &str) -> Option<usize> {
                self.scan()
            }
        }

        fn $test(seeds: u64) {
            for seed in 0..seeds {
                let Program { text, fields, comments, mut rng } = Program::new(seed, $has_braces);
                let (arena, mut state) = (Arena::new(), State::default());
                let (tree, tokens) = $parser::parse_keeping_tokens(&arena, &text, &mut state);
                assert_eq!((tree.err(), state.fields), (None, fields), "{text}");
                let kept = Vec::from_iter(tokens.comments().map(|it| it.span().range()));
                let listed = $parser::comments(&arena, &text, &mut State::default());
                let listed = Vec::from_iter(listed.map(|it| it.span().range()));
                assert_eq!([&kept, &listed], [&comments; 2], "{text}");

                let cut = text.char_indices().nth(rng.usize(0..text.len())).map_or(0, |it| it.0);
                let broken = text[..cut].to_owned() + &data(&mut rng) + &text[cut..];
                let (_, tokens) =
                    $parser::parse_keeping_tokens(&arena, &broken, &mut State::default());
                assert_eq!(String::from_iter(tokens.iter().map(|it| it.text())), broken);
            }
        }
    };
}

layout!(follows_indentation, indented, false);
layout!(follows_line_ends, braced, true);

#[derive(Default)]
struct Edges {
    length: Option<usize>,
    /// What was skipped before each question about `FIRST`.
    gaps: RefCell<Vec<String>>,
}

impl edges::Hooks<'_> for Edges {
    fn nothing(&mut self, _: edges::Here) -> Result<(), String> {
        Ok(())
    }

    fn set_length(&mut self, here: edges::Here) -> Result<(), String> {
        self.length = (1..4).find_map(|back| here.token(-back).text().parse().ok()).or(Some(1));
        Ok(())
    }

    fn sees_eight(&self, here: edges::Here) -> bool {
        (here.kind(7), here.kind(8)) == (edges::TokenKind::Name, edges::TokenKind::EndOfInput)
    }

    fn scan_empty(&self, _: edges::Here, _: &str) -> Option<usize> {
        Some(0)
    }

    fn scan_first(&self, here: edges::Here, rest: &str) -> Option<usize> {
        assert_eq!((here.previous().text(), here.next().text()), ("order", ""));
        self.gaps.borrow_mut().push(here.skipped().to_owned());
        rest.starts_with('a').then_some(1)
    }

    fn scan_second(&self, _: edges::Here, rest: &str) -> Option<usize> {
        rest.starts_with(['a', 'b']).then_some(rest.len())
    }

    fn scan_raw(&self, _: edges::Here, _: &str) -> Option<usize> {
        self.length
    }
}

fn keeps_the_rules() {
    let parse = |source: &str, hooks: &mut Edges| {
        let arena = Arena::new();
        let (tree, tokens) = edges::parse_keeping_tokens(&arena, source, hooks);
        let texts = tokens.iter().filter_map(|piece| match piece.kind() {
            PieceKind::Token(kind) => Some(format!("{kind:?}:{}", piece.text())),
            _ => None,
        });
        tree.map(|_| Vec::from_iter(texts.skip(1)).join(" ")).map_err(|it| it.to_string())
    };
    let check = |source: &str, wanted: Result<&str, &str>| {
        let found = parse(source, &mut Edges::default());
        assert_eq!(found.as_deref().map_err(String::as_str), wanted, "{source}");
    };
    let endless = "more than 10000 empty tokens stand here, the last of the kind EMPTY";
    check("empty a b", Err(&format!("1:6: {endless}")));
    check("acts", Err(&format!("1:5: {endless}")));
    check("order a", Ok("First:a"));
    check("order b c", Ok("Second:b c"));
    check("order c", Ok("Name:c Semicolon:"));
    check("choice 2 nil", Ok("Number:2 Nil:nil"));
    check("choice 2 #", Ok("Number:2 Raw: # Semicolon:"));
    check("line 3 a\n  b\n", Ok("Number:3 Name:a Semicolon: Raw:  b Semicolon:"));
    check("<=", Ok(""));
    check(
        "window a b c d e f g h i j",
        Ok(&(String::from_iter(('a'..='j').map(|it| format!("Name:{it} "))) + "Semicolon:")),
    );

    let mut hooks = Edges::default();
    parse("order #x\n a", &mut hooks).unwrap();
    assert_eq!(hooks.gaps.take(), ["", " ", " #x", " #x\n "]);
}

fn main() {
    let scale: u64 = std::env::args().nth(1).map_or(1, |it| it.parse().unwrap());
    agrees_with_a_plain_reader(400 * scale);
    takes_linear_work();
    refuses_bad_lengths();
    follows_indentation(50 * scale);
    follows_line_ends(50 * scale);
    keeps_the_rules();
    print!("done");
}
