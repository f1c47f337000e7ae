//! Random yacc files with random lines of precedence. Every token is one character.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;

/// A capital is a rule, `o` any operator, and `m` an action. `E` and `S` are always there.
const OPERATIONS: [&str; 30] = [
    "EoE", "EoE", "EoE", "EoE", "EoE", "EoE", "oE", "oE", "Eo", "(E)", "E?E:E", "E?E", "E[E]",
    "E(L)", "EOE", "B", "U", "EE", "EbEoE", "iEtE", "iEtEeE", "fxoS", "V", "V=E", "EooE", "(x)E",
    "EomE", "EoEP", "EoV", "T",
];
const STATEMENTS: [&str; 10] =
    ["E", "E;", "iEtS", "iEtSeS", "iEtSA", "wES", "pE", "pL", "{Q}", "V=E"];
const HELPERS: [(char, &[&str]); 9] = [
    ('A', &["", "eS"]),
    ('B', &["EoE", "EoE"]),
    ('L', &["E", "L,E"]),
    ('O', &["o", "o"]),
    ('P', &["", "oE"]),
    ('Q', &["", "QS"]),
    ('T', &["ToT", "y"]),
    ('U', &["oE", "Eo"]),
    ('V', &["v", "V[E]", "oV"]),
];

/// Even seeds give expressions and statements, and odd ones arbitrary rules.
pub fn random_yacc(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let rules = if seed.is_multiple_of(2) { language(random) } else { arbitrary(random) };
    let symbols = rules.iter().flat_map(|(_, all)| all).flat_map(|one| one.chars());
    let tokens = BTreeSet::from_iter(symbols.filter(|&it| !it.is_uppercase() && it != 'm'));
    let mut names = Vec::from_iter(
        tokens.iter().map(|it| format!("'{it}'")).chain(["HIGH".into(), "LOW".into()]),
    );
    random.shuffle(&mut names);
    names.truncate(random.usize(names.len() / 2..=names.len()));
    let (mut text, mut left) = (String::new(), &names[..]);
    while !left.is_empty() {
        let kind =
            ["left", "left", "left", "right", "right", "nonassoc", "precedence"][random.usize(..7)];
        let line = left.split_off(..random.usize(1..=3).min(left.len())).unwrap_or_default();
        _ = writeln!(text, "%{kind} {}", line.join(" "));
    }
    text += "%%\n";
    for (head, alternatives) in &rules {
        for (index, one) in alternatives.iter().enumerate() {
            text +=
                &if index == 0 { format!("{} :", head.to_lowercase()) } else { "\n  |".to_owned() };
            for symbol in one.chars() {
                _ = match symbol {
                    'm' => write!(text, " {{ }}"),
                    'A'..='Z' => write!(text, " {}", symbol.to_lowercase()),
                    _ => write!(text, " '{symbol}'"),
                };
            }
            text.extend(
                (random.usize(..6) == 0)
                    .then(|| format!(" %prec {}", names[random.usize(..names.len())])),
            );
        }
        text += " ;\n";
    }
    text
}

fn language(random: &mut Rng) -> Vec<(char, Vec<String>)> {
    let operators = &b"+-*/^<!&"[..random.usize(3..=8)];
    let pick = |random: &mut Rng, all: &[&'static str], count: usize| {
        Vec::from_iter((0..count).map(|_| all[random.usize(..all.len())]))
    };
    let (statements, operations) = (random.usize(..4), random.usize(2..8));
    let mut pending = vec![
        ('S', [pick(random, &STATEMENTS[..2], 1), pick(random, &STATEMENTS, statements)].concat()),
        ('E', [pick(random, &OPERATIONS, operations), vec!["x"]].concat()),
    ];
    let mut rules = Vec::new();
    while let Some((head, forms)) = pending.get(rules.len()).cloned() {
        let is_new = |it: &&(char, &[&str])| {
            forms.concat().contains(it.0) && pending.iter().all(|own| own.0 != it.0)
        };
        let used = Vec::from_iter(HELPERS.iter().filter(is_new).map(|it| (it.0, it.1.to_vec())));
        pending.extend(used);
        let mut symbol = |it: char| {
            if it == 'o' { char::from(operators[random.usize(..operators.len())]) } else { it }
        };
        let filled = BTreeSet::from_iter(
            forms.iter().map(|form| String::from_iter(form.chars().map(&mut symbol))),
        );
        let mut filled = Vec::from_iter(filled);
        random.shuffle(&mut filled);
        rules.push((head, filled));
    }
    rules
}

/// Each rule derives something, and the one before leads to it.
fn arbitrary(random: &mut Rng) -> Vec<(char, Vec<String>)> {
    let (heads, tokens) = (&b"SABC"[..random.usize(1..=4)], &b"abcde"[..random.usize(2..=5)]);
    let rule = |(index, &head): (usize, &u8)| {
        let mut sequence = |rules: &[u8], longest: usize| {
            let (length, mut text) = (random.usize(..=longest), String::new());
            for _ in 0..length {
                let all = if random.bool() && !rules.is_empty() { rules } else { tokens };
                text.push(char::from(all[random.usize(..all.len())]));
            }
            text
        };
        let mut all = BTreeSet::from([
            sequence(&heads[index + 1..], 2),
            sequence(heads, 4),
            sequence(heads, 3),
        ]);
        all.extend(heads.get(index + 1).map(|&next| {
            format!("{}{}{}", sequence(heads, 1), char::from(next), sequence(heads, 1))
        }));
        let mut all = Vec::from_iter(all);
        random.shuffle(&mut all);
        (char::from(head), all)
    };
    heads.iter().enumerate().map(rule).collect()
}
