// The program around a generated parser. `driver.rs` compiles it, and reads what it prints.

use std::hint::black_box;
use std::io::Write;
use std::time::Instant;

use rdgen_runtime::{Arena, ParseError, Span};

/// Lines of `start end variant`.
#[derive(Default)]
struct Statements(String);

impl Statements {
    fn add<T>(&mut self, span: Span, name: &str, node: &T) {
        if !span.is_empty() {
            let variant = std::mem::discriminant(node);
            self.0 += &format!("{} {} {name} {variant:?}\n", span.start(), span.end());
        }
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (black_box(work()), start.elapsed().as_secs_f64())
}

fn shown(error: &ParseError, text: &str) -> String {
    let repairs = error.repairs().iter().map(|repair| {
        let places = repair.edits().iter().map(|edit| edit.span().line_and_column(text));
        let places = Vec::from_iter(places.map(|(line, column)| format!("{line}:{column}")));
        format!("  repair: {repair} ({})\n", places.join(", "))
    });
    format!("{}\n{}", error.render(text).trim_end(), String::from_iter(repairs))
}

fn fields(original: &str, text: &str, recovers: bool, valid_first: bool) -> [String; 8] {
    let arenas = [Arena::new(), Arena::new()];
    let parse_valid = || timed(|| parser::parse(&arenas[0], original).ok());
    let early = valid_first.then(parse_valid);
    let ((tree, errors), broken_time) = timed(|| {
        if recovers {
            let outcome = parser::parse_recovering(&arenas[1], text);
            (outcome.tree, outcome.errors)
        } else {
            (None, Vec::from_iter(parser::parse(&arenas[1], text).err()))
        }
    });
    let (valid, valid_time) = early.unwrap_or_else(parse_valid);
    let repair = errors.first().and_then(|error| error.repairs().first());
    [
        valid_time.to_string(),
        broken_time.to_string(),
        valid.map_or(0, |_| errors.len()).to_string(),
        errors.first().map_or(0, ParseError::line).to_string(),
        errors.iter().map(|error| shown(error, text)).collect(),
        repair.map(|repair| repair.apply(text)).unwrap_or_default(),
        valid.filter(|_| recovers).map(statements).unwrap_or_default(),
        tree.map_or("no tree".into(), statements),
    ]
}

fn main() {
    let recovers = std::env::args().any(|word| word == "parse_recovering");
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    let texts = Vec::from_iter(input.split_terminator('\0'));
    let mut output = std::io::BufWriter::new(std::io::stdout());
    for (index, pair) in texts.chunks(2).enumerate() {
        // Whichever parse is second finds the caches warm, so they take turns.
        let fields =
            std::panic::catch_unwind(|| fields(pair[0], pair[1], recovers, index % 2 == 0));
        let panicked = ["1", "inf", "999", "0", "The parser panicked.\n", "", "", "no tree"];
        for field in fields.unwrap_or(panicked.map(String::from)) {
            write!(output, "{field}\0").unwrap();
        }
    }
}
