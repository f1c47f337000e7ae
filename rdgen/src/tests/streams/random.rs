//! Random items in each form of list, and random lexers.

use fastrand::Rng;
use rdgen_tests::{AntlrCase, LexicalGrammar, RandomGrammar, seeds};

use super::{CUTS, Streamed, assert_compiled_agree, cases};
use crate::interpret::Interpreter;
use crate::lexer::random_tokens;
use crate::tests::{assert_no_faults, on_two_threads};

const INPUTS: usize = 8;

/// Each with what stands before, between and after the items `s`.
const LISTS: [(&str, [&str; 3]); 14] = [
    ("file = < s > ;", ["", " ", ""]),
    (r#"file = < s ";" > ;"#, ["", ";", ";"]),
    (r#"file = s < "a" s > [ "a" ] ;"#, ["", " a ", ""]),
    (r#"file = [ s ] < ";" [ s ] > ;"#, [";", ";", ""]),
    (r#"file = "(" s ** "," ")" ;"#, ["(", ",", ")"]),
    (r#"file = file ";" s | s ;"#, ["", ";", ""]),
    (r#"file = s ";" file | ε ;"#, ["", ";", ";"]),
    (r#"file = s rest ; rest = ";" s rest | ε ;"#, ["", ";", ""]),
    (r#"file = head list "." ; head = s ":" ; list = < s ";" > ;"#, ["", ";", ";."]),
    (r#"file = < s ";" s | ":" > ;"#, [":", ";", ""]),
    (r#"file = ( [ s ] ";" )+ [ s ] ;"#, ["", ";", ""]),
    (r#"file = s ":" s ":" s < ":" s > ;"#, ["", ":", ""]),
    (r#"file = < "(" s ")" > < s ";" | ":" s > ;"#, [":", ":", ""]),
    ("file = s ;", ["", " ", ""]),
];

type Case = Option<(Streamed, Vec<String>)>;

fn joined(parts: &[String], [before, between, after]: [&str; 3], random: &mut Rng) -> Vec<String> {
    let input = |_| {
        let items =
            Vec::from_iter((0..random.usize(1..7)).filter_map(|_| random.choice(parts).cloned()));
        let mut input = format!("{before}{}{after}", items.join(between));
        if random.u8(..4) == 0 {
            let places =
                Vec::from_iter(input.char_indices().map(|(at, _)| at).chain([input.len()]));
            input.insert(
                random.choice(places).unwrap(),
                random.choice(['a', 'b', ';', '?']).unwrap(),
            );
        }
        input
    };
    (0..INPUTS).map(input).collect()
}

fn with_random_items(seed: u64) -> Case {
    let (grammar, random) = (RandomGrammar::new(seed), &mut Rng::with_seed(seed));
    let (list, mut marks) = LISTS[seed as usize % LISTS.len()];
    let shape = if random.u8(..3) == 0 { "%tree compact\n" } else { "" };
    let directives = if random.u8(..4) == 0 { grammar.directives(seed) } else { String::new() };
    let subject =
        Streamed::new(&format!("{shape}{directives}{grammar}{list}\n%start file s\n")).ok()?;
    let (interpreter, item) =
        (Interpreter::without_helpers(&subject.whole), subject.whole.grammar.starts[1]);
    let text = |_| {
        Vec::from_iter(
            (0..random.usize(..5))
                .map(|_| char::from(random.choice(grammar.letters.bytes()).unwrap()).to_string()),
        )
        .join(" ")
    };
    let mut parts = Vec::from_iter((0..200).map(text));
    parts.retain(|part| interpreter.accepts(item, part).is_ok());
    let head = parts.first().map(|part| format!("{part}:")).unwrap_or_default();
    if list.contains("head") {
        marks[0] = &head;
    }
    let inputs = joined(&parts, marks, random);
    Some((subject, inputs))
}

fn with_overlapping_tokens(seed: u64) -> Case {
    let (grammar, random) = (LexicalGrammar::new(seed), &mut Rng::with_seed(seed));
    let (list, marks) = LISTS[[0, 1, 4][seed as usize % 3]];
    let text = grammar.text().replace("%start r0", &format!("%start file\n{list}\ns = r0 ;"));
    let mut parts = grammar.inputs(20, seed);
    parts.retain(|part| grammar.accepts(part) == Some(true));
    Some((Streamed::new(&text).ok()?, joined(&parts, marks, random)))
}

fn with_random_patterns(seed: u64) -> Case {
    let random = &mut Rng::with_seed(seed);
    let lexer = if random.bool() { "%lexer longest\n" } else { "" };
    let text = random_tokens::grammar(random)
        .replace("s = <", "file = < s > ;\ns = (")
        .replace(" > ;\nT", " ) ;\nT");
    let text = text.replace(r#"";" > ;"#, r#"";" ) ;"#);
    let inputs =
        (0..INPUTS).map(|_| random_tokens::input(random).chars().take(120).collect()).collect();
    Some((Streamed::new(&format!("{text}{lexer}")).ok()?, inputs))
}

fn with_modes(seed: u64) -> Case {
    let case = AntlrCase::random(2 * seed + 1);
    let path =
        case.write(&format!("streams-{:?}", std::thread::current().id()).replace(['(', ')'], ""));
    let subject = Streamed::read(&path, &case.files[0].1).ok()?;
    let inputs =
        case.inputs.chunks(2).take(INPUTS).map(|two| two.iter().map(|it| &*it.0).collect());
    Some((subject, inputs.collect()))
}

const MAKERS: [fn(u64) -> Case; 4] =
    [with_random_items, with_overlapping_tokens, with_random_patterns, with_modes];

#[test]
fn streams_agree_with_whole_parses() {
    for (make, all) in MAKERS.into_iter().zip([0..280, 0..150, 0..150, 0..150]) {
        let examine = |seed: u64| {
            let (subject, inputs) = make(seed)?;
            let counts = inputs.iter().map(|input| subject.examine(input, &CUTS));
            Some(
                counts
                    .sum::<Result<usize, String>>()
                    .map_err(|fault| format!("seed {seed}\n{fault}")),
            )
        };
        let seeds = seeds(all);
        let results = Vec::from_iter(on_two_threads(seeds.clone(), examine).into_iter().flatten());
        assert_no_faults(results.iter().filter_map(|result| result.clone().err()));
        let steps: usize = results.iter().flatten().sum();
        assert!(
            2 * results.len() > seeds.count() && steps > 2 * INPUTS * results.len(),
            "{} {steps}",
            results.len()
        );
    }
}

#[test]
fn compiled_streams_agree_with_the_interpreter() {
    let of_maker = |make: fn(u64) -> Case| seeds(0..3).take(60).filter_map(make);
    let subjects = MAKERS.into_iter().flat_map(of_maker).chain(cases::all());
    assert_compiled_agree("streams", &Vec::from_iter(subjects));
}
