//! Streams of each kind of lexer and list, what is refused, and what readers do.

use std::cell::Cell;
use std::io::{self, Read};

use rdgen_runtime::Span;
use rdgen_runtime::stream::interpreted::{Findings, ItemPlace, OnError, Windows};

use super::{CUTS, Short, Streamed};
use crate::interpret::Interpreter;
use crate::interpret::stream::Step;

const LIVE: OnError = OnError { recovers: false, is_live: true };
const RECOVER: OnError = OnError { recovers: true, is_live: false };

const STATEMENTS: &str = r#"%lexer longest
    script = < statement > ;
    statement = NAME "=" sum ";" | "(" NAME ")" "=>" sum ";" | "{" < statement > "}" | sum "!" ;
    sum = sum ( "+" | "/" | "*" ) term | term ;
    term = NAME | STRING | "*" term | "(" sum ")" | "[" sum ++ "," "]" ;
    NAME = /\p{L}+/ ; STRING = /"[^"]*"/ ;
    %skip /\/\*([^*]|\*+[^*\/])*\*+\//"#;
const BLOCKS: &str = r#"%indent NEWLINE INDENT DEDENT
    %brackets "(" ")"
    file = < line > ;
    line = NAME < NAME | "(" < NAME > ")" > ( NEWLINE | ":" NEWLINE INDENT line+ DEDENT ) ;
    NAME = /[a-z]+/ ;
    %skip /#[^\n]*/"#;
const LINE_ENDS: &str = r#"%line_end ";" after NAME "}"
    %omit ";" before "}"
    file = "package" NAME ";" < statement ";" > ;
    statement = NAME < "+" NAME > | "{" < statement ";" > "}" ;
    NAME = /[a-z]+/ ;"#;
const PAIRS: &str =
    r#"file = < KEY "=" VALUE "\n" > ; KEY = /[a-z]+/ ; VALUE = /[^ \r\n][^\r\n]*/ ;"#;
const NUMBERS: &str = r#"file = "[" NUMBER ++ "," "]" ; NUMBER = /[0-9]+(\.[0-9]+)?/ ;"#;
const TABLE: &str = "%notation abnf\nfile = [header CRLF] record *(CRLF record)\nheader = name *(\",\" name)\n\
    record = field *(\",\" field)\nname = 1*ALPHA\nfield = 1*(ALPHA / DIGIT)\n";
const SCHEMA: &str = r#"file = "syntax" NAME ";" < import > < "enum" NAME | NAME "=" NAME | ";" > ;
    import = "import" NAME ; NAME = /[a-z]+/ ;"#;
const LINES: &str = r#"file = ( [ line ] "\n" )+ [ line ] ; line = NAME+ ; NAME = /[a-z]+/ ;"#;
const GLUED: &str = r#"%lexer longest
    file = "[" < item > "]" ; item = NAME | "[" NAME "]" | "[[" NAME "]" ; NAME = /[a-z]+/ ;"#;

const CASES: [(&str, &[&str]); 9] = [
    (
        SCHEMA,
        &["syntax a; import b import c enum d e = f; enum g", "syntax a; b = c d = e import f"],
    ),
    (LINES, &["a\nb c\n\nd\ne", "a", "\na\nb\nc ?"]),
    (
        STATEMENTS,
        &[
            "\u{feff}a = b;\r\n(é) => c; (d)! { e = \"x;\ny;\"; { } } ",
            "a = b /*c;\nd = e; f! */ + g; h = i /*j; k!",
            "a!\n(b + [c,\nd; e! f!",
            "a! b! \"c! d!",
        ],
    ),
    (
        BLOCKS,
        &["a b\nc:\n  d (e\nf)\n  # g\n\n  h:\n     i\nj\n# k\nl", "a:\n  b\nc:\n    d\n  e\nf\n"],
    ),
    (LINE_ENDS, &["// a\n", "package p\na +\nb\n{ c }\nd; e\n", "package p\na\nb\n+ c\n"]),
    (PAIRS, &["a=b\nurl = x?y=z\nc=d\n", "a=b\nc=d\ne=\nf=g\n"]),
    (NUMBERS, &["[1, 22.5, 333, 4.25]", "[1, 2, 3., 4]", "[1, 2, 3] 4", ""]),
    (TABLE, &["a,b\r\n1,2\r\nc,d\r\n3", "1\r\na\r\nb\r\n", "a"]),
    (GLUED, &["[a b [c] [d] e [[f] g]"]),
];

pub fn all() -> impl Iterator<Item = (Streamed, Vec<String>)> {
    let owned = |inputs: &[&str]| inputs.iter().map(|&input| input.to_owned()).collect();
    CASES.into_iter().map(move |(grammar, inputs)| (Streamed::new(grammar).unwrap(), owned(inputs)))
}

#[test]
fn each_kind_of_lexer_and_list_streams() {
    for (subject, inputs) in all() {
        let steps = inputs
            .iter()
            .map(|input| subject.examine(input, &CUTS).unwrap_or_else(|it| panic!("{it}")));
        assert!(steps.sum::<usize>() > 4);
    }
}

/// What `%greedy` gives up depends on factoring, so that must stay as it is inside an item.
#[test]
fn an_item_is_planned_as_without_streams() {
    let subject = Streamed::new(
        r#"%nonassoc "a"
           %greedy q
           file = file ";" s | s ;
           s = B+ p p | p B q | B "a" ;  p = ε ;  q = "a" | s B ;  B = /[b]/ ;"#,
    );
    assert_eq!(subject.unwrap().examine("b; b a; b b", &CUTS), Ok(3));
}

#[test]
fn a_rule_that_is_no_list_is_refused_with_the_reason() {
    for (rules, reason) in [
        (r#"s = a "," a ;"#, "it is not a list"),
        (r#"s = "(" s ")" | a s | ε ;"#, "inside itself"),
        (r#"s = < a > "," | "," < b > ; b = N N ;"#, "no single kind"),
        (r#"s = < a "," a > [ a ":" ] ";" [ a ] ;"#, "which one that is"),
        (r#"s = < N "{" s "}" > a ;"#, "inside itself"),
    ] {
        let error = Streamed::new(&format!("{rules} a = N ; N = /[0-9]/ ;")).err().unwrap();
        assert!(error.contains(reason), "{rules}: {error}");
    }
}

/// Gives one part at each read, and counts them.
struct Parts<'p>(&'p [&'p str], &'p Cell<usize>);

impl Read for Parts<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let part = self.0.get(self.1.replace(self.1.get() + 1));
        part.unwrap_or(&"").as_bytes().read(buffer)
    }
}

#[test]
fn an_item_comes_as_soon_as_nothing_can_change_it() {
    let cases: [(&str, &[&str], &[usize]); 5] = [
        (STATEMENTS, &["a = b;", " c = d", ";\n{ e! ", "}"], &[1, 3, 4]),
        (PAIRS, &["a=b\n", "c=d", "\n"], &[1, 3]),
        (BLOCKS, &["a\n", "b:\n c\n", " d\n", "e\n"], &[1, 4, 4]),
        (LINE_ENDS, &["package p\na\n", "b +\n", "c\n"], &[1, 3]),
        (NUMBERS, &["[1", "2,", "3", "]"], &[2, 4]),
    ];
    for (grammar, parts, wanted) in cases {
        let (subject, reads, mut found) =
            (Streamed::new(grammar).unwrap(), Cell::new(0), Vec::new());
        let (reader, interpreter) =
            (&mut Parts(parts, &reads), Interpreter::new(&subject.streamed));
        _ = interpreter.stream::<()>(subject.list(), reader, (LIVE, false), |step| {
            found.extend((!matches!(step, Step::Pause)).then(|| reads.get()));
            Ok(())
        });
        assert_eq!(found, wanted, "{parts:?}");
    }
}

#[test]
fn a_live_stream_gives_an_error_without_waiting() {
    let (subject, parts) =
        (Streamed::new(PAIRS).unwrap(), ["a=b\n", "=c\n", "d=e\n", "f=g\n", "h=i\n"]);
    for (recovers, wanted) in [(false, "1 E2"), (true, "1 E3 3 3 4 5")] {
        let (reads, mut found) = (Cell::new(0), Vec::new());
        let interpreter = Interpreter::new(&subject.streamed).with_repairs();
        let mode = (OnError { recovers, ..LIVE }, false);
        _ = interpreter.stream::<()>(subject.list(), &mut Parts(&parts, &reads), mode, |step| {
            let mark = if matches!(step, Step::Error(_)) { "E" } else { "" };
            found.extend((!matches!(step, Step::Pause)).then(|| format!("{mark}{}", reads.get())));
            Ok(())
        });
        assert_eq!(found.join(" "), wanted);
    }
}

#[test]
fn an_error_comes_just_before_the_item_that_it_changes() {
    let subject = Streamed::new(PAIRS).unwrap();
    let steps = subject.steps(&mut "=a\nb=c\n=d\ne=f\n".as_bytes(), RECOVER);
    let errors = Vec::from_iter(steps.iter().map(|step| step.contains(" error ")));
    assert_eq!(errors, [true, false, false, true, false, false], "{steps:#?}");
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("the disk is gone"))
    }
}

#[test]
fn a_bad_read_is_located_after_the_items_before_it() {
    let subject = Streamed::new(PAIRS).unwrap();
    for cut in CUTS {
        let steps =
            |reader: &mut dyn Read| subject.steps(reader, OnError::default())[1..].join("|");
        let text = "a=b\nc=é".as_bytes();
        let located = |message: &str| format!("8..8 error 2:4: cannot read on: {message} []");
        assert_eq!(steps(&mut Short(text, cut).chain(Broken)), located("the disk is gone"));
        for rest in [&b"\xff\n"[..], b"\xe2\x82", b"\xe2\x82\nd=e\n"] {
            assert_eq!(
                steps(&mut Short(&[text, rest].concat(), cut)),
                located("the text is not UTF-8")
            );
        }
        assert!(steps(&mut Short(b"a=b\n=\n\xff", cut)).starts_with("4..5 error 2:1: "));
    }
}

/// Longer than the text from which an error is worded.
fn long_script(mistake: impl Fn(usize) -> bool) -> String {
    let line = |number: usize| {
        let (end, comment) = (if mistake(number) { "" } else { ";" }, "é".repeat(number % 150));
        format!("a = [b, (c + d)]{end} /* {comment} */\n")
    };
    (0..1200).map(line).collect()
}

#[test]
fn an_error_far_into_a_stream_is_that_of_a_whole_parse() {
    let subject = Streamed::new(STATEMENTS).unwrap();
    let steps = subject.examine(&long_script(|line| line == 700), &[usize::MAX, 5000]);
    assert_eq!(steps.unwrap_or_else(|fault| panic!("{}", &fault[fault.len() - 900..])), 701);
}

#[test]
fn a_recovering_stream_gives_the_items_and_errors_of_a_whole_parse() {
    let subject = Streamed::new(STATEMENTS).unwrap();
    let input = long_script(|line| line % 97 == 0 || line == 1199);
    let whole = Interpreter::new(&subject.whole).recover(subject.whole.grammar.starts[0], &input);
    let wanted = subject.items_in(&whole.tree.unwrap(), &input);
    for cut in [usize::MAX, 5000] {
        let steps = subject.steps(&mut Short(input.as_bytes(), cut), RECOVER);
        let steps = steps.iter().map(|step| step.split_once(' ').unwrap().1);
        let (errors, items): (Vec<&str>, Vec<&str>) = steps.partition(|it| it.starts_with("error"));
        assert!(items == wanted, "{} items, and not {}", items.len(), wanted.len());
        let shown =
            |error: &rdgen_runtime::ParseError| format!("error {error} {:?}", error.expected());
        assert_eq!(errors, Vec::from_iter(whole.errors.iter().map(shown)));
    }
}

#[test]
fn recovery_passes_a_broken_lead_and_stops_at_a_bad_read() {
    let subject = Streamed::new(LINE_ENDS).unwrap();
    let input = format!("package + p\n{}a b\n", format!("{}\n", "a".repeat(99)).repeat(1500));
    let steps = subject.steps(&mut input.as_bytes().chain(Broken), RECOVER);
    let errors = Vec::from_iter(
        steps.iter().filter_map(|it| Some(it.split_once(" error ")?.1.split_once(": ")?.0)),
    );
    assert_eq!((errors, steps.len()), (vec!["1:9", "1502:3", "1503:1"], 1505));
}

#[test]
fn windows_stay_small_and_a_long_item_takes_linear_time() {
    for (grammar, [lead, item]) in [
        (STATEMENTS, ["", "(a + b) ! (c) => d; "]),
        (BLOCKS, ["", "a:\n  b\n"]),
        (LINE_ENDS, ["package p\n", "{ a }\n"]),
        (NUMBERS, ["[", "12345,"]),
        (SCHEMA, ["syntax a; import b ", "c = d "]),
        (LINES, ["", "a b\n"]),
        (TABLE, ["a\r\n", "b,c\r\n"]),
    ] {
        let (subject, input) =
            (Streamed::new(grammar).unwrap(), lead.to_owned() + &item.repeat(400));
        let (reader, mut longest) = (&mut Short(input.as_bytes(), 100), 0);
        _ = Interpreter::new(&subject.streamed).stream::<()>(
            subject.list(),
            reader,
            (LIVE, false),
            |step| {
                longest = longest.max(if let Step::Item { source, .. } = step {
                    source.len()
                } else {
                    0
                });
                Ok(())
            },
        );
        assert!((1..150).contains(&longest), "{grammar}: {longest}");
    }
    let (input, mut parsed) = ("a".repeat(1 << 24), 0);
    let mut windows = Windows::new(None);
    let (reader, parse) = (&mut Short(input.as_bytes(), 4096), &mut |text: String, _| {
        parsed += text.len();
        Default::default()
    });
    while windows.next(reader, parse).is_some() {}
    assert!(parsed < 5 * input.len(), "{parsed}");
}

/// One line over and over.
struct Endless(Vec<u8>, usize);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = (&self.0[self.1..]).read(buffer)?;
        self.1 = (self.1 + length) % self.0.len();
        Ok(length)
    }
}

#[test]
#[ignore = "reads over 4 GiB, which takes minutes unless it is optimised"]
fn places_count_past_four_gibibytes() {
    const LINE: usize = 1 << 12;
    const LINES: usize = (1 << 20) + 100;
    let line = " ".repeat(LINE - 1) + "\n";
    let reader = Endless(line.repeat(16).into(), 0).take(LINE as u64 * LINES as u64);
    let parse = &mut |text: String, _| {
        let item = |line: usize| ItemPlace {
            span: Span::new(line * LINE, line * LINE + 1),
            is_finished: true,
            is_repaired: false,
        };
        Findings { items: (0..text.len() / LINE).map(item).collect(), ..Default::default() }
    };
    let (mut reader, mut windows, mut last) =
        (reader.chain(&b"ab\xff"[..]), Windows::new(None), None);
    while let Some(delivery) = windows.next(&mut reader, parse) {
        last = Some(delivery);
    }
    let (_, error) = last.unwrap().errors.pop_back().unwrap();
    assert_eq!(
        (error.range().start, error.line_and_column()),
        ((1 << 32) + 100 * 4096 + 2, (LINES + 1, 3))
    );
}
