//! Grammars over characters: exact whatever their patterns share, with trees worth using.

use std::collections::HashMap;
use std::fmt::Write;

use rdgen_tests::{Batch, RandomGrammar};

use super::{Subject, assert_no_faults, on_two_threads, seeds};

const OVER_CHARACTERS: &str = "%lexer characters\n";

/// What stands for each token of a random grammar, and every text that it matches.
const SPELLINGS: [(&str, &str, &[&str]); 3] = [
    ("\"a\"", "\"x\"", &["x"]),
    ("/[b]/", "/x?é|x{2,3}/", &["é", "xé", "xx", "xxx"]),
    ("\"c\"", "\"xé\"", &["xé"]),
];
const MAX_LENGTH: usize = 4;

/// A random grammar whose tokens overlap, and whether it derives each short text.
fn overlapping(seed: u64) -> (String, Vec<(String, bool)>) {
    let grammar = RandomGrammar::new(seed);
    let respell = |text: String, &(old, new, _): &(&str, &str, _)| text.replace(old, new);
    let text = SPELLINGS.iter().fold(grammar.to_string(), respell) + OVER_CHARACTERS;
    let longer = |texts: &[String], ends: &[&str]| -> Vec<String> {
        let all = texts.iter().flat_map(|text| ends.iter().map(move |end| format!("{text}{end}")));
        all.filter(|text| text.chars().count() <= MAX_LENGTH).collect()
    };
    let (mut verdicts, mut texts) = (HashMap::new(), vec![String::new()]);
    while !texts.is_empty() {
        verdicts.extend(texts.iter().map(|text| (text.clone(), false)));
        texts = longer(&texts, &["x", "é"]);
    }
    for sentence in grammar.short_sentences() {
        let tokens = sentence.bytes().filter(u8::is_ascii_lowercase);
        let spell =
            |texts: Vec<String>, token| longer(&texts, SPELLINGS[usize::from(token - b'a')].2);
        verdicts.extend(tokens.fold(vec![String::new()], spell).into_iter().map(|it| (it, true)));
    }
    let mut verdicts = Vec::from_iter(verdicts);
    verdicts.sort();
    (text, verdicts)
}

#[test]
fn overlapping_patterns_lose_no_sentence() {
    let examine = |seed: u64| {
        let (grammar, verdicts) = overlapping(seed);
        let subject = Subject::unexplained(&grammar);
        let (input, _) = verdicts.iter().find(|(input, is)| subject.parse(input).is_ok() != *is)?;
        Some(format!("{grammar}seed {seed}, {input:?}: {:?}", subject.parse(input)))
    };
    assert_no_faults(on_two_threads(seeds(0..200), examine).into_iter().flatten());
}

const LINK: &str = r#"%lexer characters
    link    = scheme "://" [ user "@" ] host [ ":" digit+ ] < "/" segment > ;
    scheme  = alpha < alpha | digit | "+" > ;
    user    = < plain | escape | ":" > ;
    host    = address | name ;
    address = octet "." octet ;
    octet   = digit | digit digit ;
    name    = ( plain | "." )+ ;
    segment = < piece > ;
    piece   = plain | escape ;
    plain   = alpha | digit ;
    escape  = "%" digit digit ;
    alpha   = /[a-zA-Zé]/ ;
    digit   = /[0-9]/ ;"#;

#[test]
fn a_rule_that_spells_text_is_one_token() {
    let subject = Subject::new(LINK);
    assert_eq!(
        subject.parse("a+b://me:%20@1.22:80/x%41/").unwrap(),
        r#"(link (scheme "a+b") "://" (user "me:%20") "@" (host (address (octet "1") "." (octet "22"))) ":" "80" "/" (segment "x%41") "/" (segment))"#
    );
    assert_eq!(
        subject.parse("a://1.222").unwrap(),
        r#"(link (scheme "a") "://" (host (name "1.222")))"#
    );
    let code = subject.code();
    assert!(code.contains("p.eat_while(PLAIN);") && code.contains(r#"p.spell("://")?;"#));
    assert!(!code.contains("mod lexer") && !code.contains("struct Scheme"));
}

#[test]
fn labels_and_recursion_keep_a_node() {
    let tree = |rules: &str, input| Subject::new(&format!("{OVER_CHARACTERS}{rules}")).parse(input);
    let labelled = r#"s = v ; v = major:d+ "." minor:d+ ; d = /[0-9]/ ;"#;
    assert_eq!(tree(labelled, "10.2").unwrap(), r#"(s (v "10" "." "2"))"#);
    let nested = r#"s = "(" s ")" | d ; d = /[0-9]/ ;"#;
    assert_eq!(tree(nested, "(1)").unwrap(), r#"(s "(" (s (d "1")) ")")"#);
    let run = r#"s = n "," n ; n = d | d ds ; ds = d | ds d ; d = /[0-9]/ ;"#;
    assert_eq!(tree(run, "123,4").unwrap(), r#"(s (n "123") "," (n "4"))"#);
}

#[test]
fn operators_that_begin_alike_keep_their_levels() {
    let grammar = r#"%lexer characters
        %left "*"
        %right "**"
        e = e "*" e | e "**" e | /[0-9]/ ;"#;
    assert_eq!(
        Subject::new(grammar).grouped("1*2**3**4*5").unwrap(),
        "((1 * (2 ** (3 ** 4))) * 5)"
    );
}

#[test]
fn compiled_parsers_agree_and_have_plain_fields() {
    let links =
        ["é://a.b", "\u{feff}a://1.2:3", "a://é@", "a:/x", "a://b:c/", "a://1.2/%4x", "a://b/€"];
    let random = (0..16).map(overlapping);
    let random =
        random.map(|(grammar, texts)| (grammar, texts.into_iter().map(|it| it.0).collect()));
    let cases = [(LINK.to_owned(), links.map(String::from).to_vec())].into_iter().chain(random);
    let batch = Batch::new("characters");
    let (mut modules, mut main, mut wanted) = (String::new(), String::new(), String::new());
    for (index, (grammar, inputs)) in cases.enumerate() {
        let (subject, inputs): (_, Vec<String>) = (Subject::unexplained(&grammar), inputs);
        batch.write(&format!("src/g{index}.rs"), &subject.code());
        _ = writeln!(modules, "mod g{index};");
        _ = writeln!(
            main,
            r#"for input in {inputs:?} {{
                println!("{{:?}}", g{index}::parse(&arena, input).err().map(|it| it.to_string()));
            }}"#
        );
        let (interpreter, start) =
            (subject.interpreter().with_repairs(), subject.analysis.grammar.starts[0]);
        for error in inputs.iter().map(|input| interpreter.accepts(start, input).err()) {
            _ = writeln!(wanted, "{:?}", error.map(|it| it.to_string()));
        }
    }
    let fields = r#"let link = g0::parse(&arena, "http://me@x.y:80/a/b").unwrap();
        let (user, port) = (link.user.unwrap(), link.digits.unwrap());
        println!("{} {user} {port} {}", link.scheme.text(), link.segments[1].text());"#;
    let program =
        format!("{modules}fn main() {{ let arena = rdgen_runtime::Arena::new(); {main}{fields} }}");
    batch.write("src/main.rs", &program);
    assert_eq!(batch.run(), wanted + "http me 80 b\n");
}

#[test]
fn a_separator_needs_no_function() {
    let grammar = r#"l = w < "," w > _:"." ; w = "(" l ++ "::" ")" | /[0-9]/ ;"#;
    let subject = Subject::new(&format!("{OVER_CHARACTERS}{grammar}"));
    assert_eq!(subject.parse("1,(2.::3.).").err(), None);
    let code = subject.code();
    let calls = code.split("parse_").skip(1).filter_map(|rest| rest.split_once("(p)"));
    assert!(
        calls.map(|(name, _)| name).all(|name| name.contains(' ') || ["l", "w"].contains(&name))
    );
}

#[test]
fn a_wide_count_is_exact_and_nests_no_deeper_than_a_narrow_one() {
    let subject = Subject::new("line = 2*100ALPHA %x2E *40DIGIT");
    let accepts = |count| subject.parse(&format!("{}.1", "a".repeat(count))).is_ok();
    assert_eq!([1, 2, 18, 19, 100, 101].map(accepts), [false, true, true, true, true, false]);
    assert!(!subject.code().contains(&" ".repeat(100)));
}
