//! Seeded token sets and inputs for tests, over few characters so that tokens compete.

use fastrand::Rng;

const CHARACTERS: &[char] = &['a', 'a', 'b', 'b', 'c', 'A', '"', '-', ' ', '\n', 'é', '🦀'];
const CLASSES: &[&str] =
    &["[ab]", "[a-c]", "[^a]", "[^\"b]", "[bé]", "[a-zA-Z0-9_]", "[ \\n]", "\\p{Ll}", "[\"c-]"];

/// A grammar whose start rule takes any sequence of its tokens.
pub fn grammar(random: &mut Rng) -> String {
    let (mut directives, mut uses, mut definitions) = (String::new(), Vec::new(), String::new());
    if random.u8(..4) == 0 {
        directives += "%skip none\n";
    }
    for number in 0..random.usize(1..7) {
        let pattern = match random.u8(..12) {
            0..=3 => {
                let literal = literal(random, 3);
                if literal.contains(char::is_alphabetic) && random.u8(..3) == 0 {
                    directives += &format!("%ignore_case {literal}\n");
                }
                uses.push(literal);
                continue;
            }
            4 => until(random),
            _ => pattern(random, 3),
        };
        if random.u8(..5) == 0 {
            directives += &format!("%skip {pattern}\n");
        } else {
            uses.push(format!("T{number}"));
            definitions += &format!("T{number} = {pattern} ;\n");
        }
    }
    uses.push("\";\"".to_owned());
    format!("%notation ebnf\n{directives}s = < {} > ;\n{definitions}", uses.join(" | "))
}

/// Text with long repeats, which make a lexer fall a long way back.
pub fn input(random: &mut Rng) -> String {
    let mut input = String::from(if random.u8(..20) == 0 { "\u{feff}" } else { "" });
    for _ in 0..random.usize(..10) {
        let times = if random.u8(..12) == 0 { random.usize(..150) } else { 1 };
        input += &text(random, 3).repeat(times);
    }
    input
}

fn text(random: &mut Rng, longest: usize) -> String {
    (0..random.usize(1..=longest)).map(|_| CHARACTERS[random.usize(..CHARACTERS.len())]).collect()
}

fn literal(random: &mut Rng, longest: usize) -> String {
    format!("{:?}", text(random, longest))
}

fn until(random: &mut Rng) -> String {
    let delimiter =
        |random: &mut Rng| if random.bool() { literal(random, 2) } else { pattern(random, 1) };
    match random.u8(..5) {
        0 => r#"/c([ab]*)-/ until "\1c""#.to_owned(),
        1 => format!("{} until {} nested", delimiter(random), delimiter(random)),
        _ => format!("{} until {}", delimiter(random), delimiter(random)),
    }
}

/// One that does not match the empty string.
fn pattern(random: &mut Rng, depth: u8) -> String {
    loop {
        let regex = regex(random, depth);
        let hir = regex_syntax::parse(&regex).unwrap();
        if hir.properties().minimum_len() > Some(0) {
            return format!("/{regex}/");
        }
    }
}

fn regex(random: &mut Rng, depth: u8) -> String {
    let parts = |random: &mut Rng| -> Vec<String> {
        (0..random.usize(2..4)).map(|_| regex(random, depth - 1)).collect()
    };
    match random.u8(if depth == 0 { 0..2 } else { 0..10 }) {
        0 => text(random, 1).replace('\n', "\\n").replace(' ', "\\x20"),
        1 => CLASSES[random.usize(..CLASSES.len())].to_owned(),
        2..=4 => parts(random).concat(),
        5 | 6 => format!("({})", parts(random).join("|")),
        _ => {
            let counts = ["*", "*", "+", "+", "?", "?", "{2}", "{1,3}", "{2,}"];
            format!("({}){}", regex(random, depth - 1), counts[random.usize(..counts.len())])
        }
    }
}
