//! Advice works: each suggestion ends its message, and loses no sentence without saying which.

use std::path::Path;

use rdgen_tests::{OperatorGrammar, RandomGrammar};

use super::{Subject, assert_no_faults, on_two_threads, seeds};
use crate::advice::{self, Shown};
use crate::diagnostic::{Colors, Diagnostic, Findings, Severity, Suggestion};
use crate::interpret::earley::{Earley, Outcome};
use crate::notation::Options;

/// What `rdgen check` says of a grammar.
pub struct Checked(Findings);

impl Checked {
    pub fn new(grammar: &str) -> Self {
        let (path, mut findings) = (Path::new("g.ebnf"), Findings::default());
        crate::stack::with_room(|| {
            let options = &Options::default();
            advice::analyze(path, grammar.as_bytes(), options, Shown::Notes, &mut findings);
        });
        Self(findings)
    }

    pub fn rendered(&self, severity: Severity) -> Vec<String> {
        self.0.render(severity..=severity, Colors::Off)
    }

    fn grave(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.diagnostics.iter().filter(|diagnostic| diagnostic.severity != Severity::Note)
    }

    pub fn suggestions(&self) -> impl Iterator<Item = &Suggestion> {
        self.grave().flat_map(|diagnostic| &diagnostic.suggestions)
    }

    /// The grammar after the suggestion of the message that holds `words`.
    #[track_caller]
    pub fn mended(&self, words: &str) -> String {
        let mut about = self.0.diagnostics.iter().filter(|it| it.message.contains(words));
        let suggestion = about.next().and_then(|it| it.suggestions.first());
        self.with(suggestion.unwrap_or_else(|| panic!("{words}: {:?}", self.0.diagnostics)))
    }

    /// The grammar as an editor would leave it.
    pub fn with(&self, suggestion: &Suggestion) -> String {
        let mut edits =
            Vec::from_iter(suggestion.edits.iter().map(|it| it.resolve(&self.0.sources)));
        edits.sort_by_key(|&(at, _)| at);
        let mut text = self.0.sources.files[0].text.clone();
        edits.iter().rev().for_each(|(at, new)| text.replace_range(at.start..at.end, new));
        text
    }

    pub fn with_first_suggestion(&self) -> String {
        self.with(self.suggestions().next().expect("a suggestion"))
    }
}

#[derive(Default)]
struct Tally {
    warnings: usize,
    advised: usize,
    suggestions: usize,
    faults: Vec<String>,
}

/// Applies each suggestion for `text`, and compares the parsers on `inputs`.
fn follow_all(text: &str, inputs: &[String]) -> Tally {
    let (checked, mut tally) = (Checked::new(text), Tally::default());
    let before = Subject::new(text);
    let accepted = Vec::from_iter(inputs.iter().filter(|input| before.parse(input).is_ok()));
    for diagnostic in checked.grave() {
        let count = |subject: &Subject| {
            let title = format!("warning: {}\n", diagnostic.message);
            subject.warnings.iter().filter(|warning| warning.starts_with(&title)).count()
        };
        tally.warnings += 1;
        tally.advised += usize::from(!diagnostic.suggestions.is_empty());
        for suggestion in &diagnostic.suggestions {
            tally.suggestions += 1;
            let after = Subject::new(&checked.with(suggestion));
            let named = suggestion.message.split_once("gives up ").map(|(_, input)| input);
            let named = named.map(|input| input.trim_matches('`'));
            let fault = match named {
                _ if after.warnings.len() > before.warnings.len() => Some("more warnings".into()),
                // Another ambiguity of the rule may come to light, with another example.
                _ if count(&after) >= count(&before)
                    && diagnostic.notes.first().is_none_or(|note| {
                        after.warnings.concat().contains(note.lines().next().unwrap())
                            && after.warnings.len() == before.warnings.len()
                            && suggestion.message.contains("%backtrack")
                    }) =>
                {
                    Some("the message stays".to_owned())
                }
                Some(lost) if before.parse(lost).is_err() || after.parse(lost).is_ok() => {
                    Some("that sentence is not lost".to_owned())
                }
                Some(_) => None,
                None => (accepted.iter().find(|input| after.parse(input).is_err()))
                    .map(|lost| format!("{lost:?} is lost in silence")),
            };
            let (message, advice) = (&diagnostic.message, &suggestion.message);
            tally.faults.extend(fault.map(|fault| format!("{text}{message}\n{advice}\n{fault}")));
        }
    }
    tally
}

fn assert_all_work(tallies: Vec<Tally>) {
    let sum = |part: fn(&Tally) -> usize| tallies.iter().map(part).sum::<usize>();
    let (warnings, advised) = (sum(|it| it.warnings), sum(|it| it.advised));
    let suggestions = sum(|it| it.suggestions);
    println!("{warnings} warnings, {advised} with advice, {suggestions} suggestions");
    assert!(suggestions > tallies.len() / 4);
    assert_no_faults(tallies.into_iter().flat_map(|tally| tally.faults));
}

#[test]
fn every_suggestion_for_a_random_grammar_works() {
    assert_all_work(on_two_threads(seeds(0..33), |seed| {
        let grammar = RandomGrammar::new(seed);
        let directives = if seed % 3 == 0 { grammar.directives(seed) } else { String::new() };
        follow_all(&format!("{directives}{grammar}"), &grammar.short_sentences())
    }));
}

/// With its first suggestion, `grammar` has no error or warning, and accepts `input`.
#[track_caller]
fn mends(grammar: &str, advice: &str, input: &str) {
    let checked = Checked::new(grammar);
    let first = checked.suggestions().next().map_or("", |suggestion| &suggestion.message);
    assert!(first.contains(advice), "{}", checked.rendered(Severity::Error).concat());
    let mended = Subject::new(&checked.with_first_suggestion());
    assert_eq!((mended.parse(input).err(), mended.warnings), (None, Vec::new()));
}

#[test]
fn a_mistyped_name_is_mended_where_it_is_wrong() {
    let letters = "E → T E'\nE' → + T E' | ε\nT → F * F | F\nF → ( E ) | id | 0";
    let glued = "S → aA | bA | Bc\nA → a\nB → b";
    let words = "stmt → print expr | id = expr\nexpr → expr + term | term\nterm → ( expr ) | num";
    let heads = "sum → factor + factor\nfactor → id\nfactor → num";
    let quoted = "s = item item ',' item ; item = 'x' ;";
    let antlr = "grammar G; s : ID NUMBER e | ID ID ; e : '+' ; ID : [a-z]+ ; NUMBER : [0-9]+ ;";
    for (sound, right, wrong) in [
        (letters, "+ T E'", "+ T E''"),
        (letters, "F →", "G →"),
        (letters, "E' →", "E'' →"),
        (glued, "Bc", "Gc"),
        (glued, "A →", "H →"),
        (words, "( expr", "( exp"),
        (words, "( expr", "( Expr"),
        (words, "term →", "trem →"),
        (heads, "factor → num", "fator → num"),
        (quoted, "item =", "itme ="),
        (antlr, "s : ID", "s : Id"),
        (antlr, "s : ID", "s : IDD"),
        (antlr, "ID NUMBER", "ID NUM"),
        (antlr, "s : ID", "s : IDENT"),
        (antlr, "ID :", "IDD :"),
        (antlr, "NUMBER e", "NUMBER E"),
    ] {
        let mistyped = sound.replacen(right, wrong, 1);
        assert!(Checked::new(sound).suggestions().next().is_none(), "{sound}");
        let checked = Checked::new(&mistyped);
        let undefined = checked.grave().find(|it| !it.message.contains("unreachable"));
        let advice = undefined.or(checked.grave().next()).and_then(|it| it.suggestions.first());
        assert_eq!(advice.map(|it| checked.with(it)).as_deref(), Some(sound), "{mistyped}");
    }
}

#[test]
fn advice_on_undefined_names_gives_the_grammar_that_was_meant() {
    mends("s = 'v' 4 '.' 4 ;", "did you mean `\"4\"`?", "v 4.4");
    mends("s = exp ';' exp ; expr = 'x' | '(' exp ')' ;", "did you mean `expr`?", "x;(x)");
    mends("<s> ::= do <if stta>\n<if stat> ::= if x", "did you mean `if stat`?", "do if x");
    mends("s = exrp exrp ; expr = 'x' ;", "did you mean `expr`?", "x x");
    mends("s = 'let' ident ; ident = ? a word ? ;", "ident = /[A-Za-z_]", "let x");
    mends("s = 'a' ; t = 'b' ;", "`%start s t`", "a");
    mends("%start s u\ns = 'a' ; t = 'b' ; u = 'c' ;", "`%start s t`", "a");
    mends("s = 'a' ; COMMENT = /#.*/ ;", "`%skip COMMENT`", "a # b");
    mends("s = S S ; S = '\"' { /./ } '\"' ;", "leave the quote out", r#""a" "b""#);
    let block = "s = 'do' ':' NEWLINE INDENT 'b' NEWLINE DEDENT ;";
    for rule in ["", "\nNEWLINE = /\\n/ ;"] {
        mends(&format!("{block}{rule}"), "%indent NEWLINE INDENT DEDENT", "do:\n  b\n");
    }
}

#[test]
fn a_suggestion_that_does_not_work_is_not_given() {
    // A token that can be empty cannot be skipped.
    let checked = Checked::new("s = 'a' ; SPACE = /_*/ ;");
    assert_eq!((checked.rendered(Severity::Warning).len(), checked.suggestions().count()), (1, 0));
}

#[test]
fn every_suggestion_for_random_operators_works() {
    assert_all_work(on_two_threads(seeds(0..150), |seed| {
        let grammar = OperatorGrammar::new(seed);
        // Without some of its lines, operators have no level or borrow one.
        let text = grammar.to_string();
        let is_kept = |&(index, line): &(usize, &str)| {
            !line.starts_with('%') || (seed % 5 != 0 && !(seed as usize + index).is_multiple_of(3))
        };
        let lines = text.lines().enumerate().filter(is_kept);
        let text: String = lines.map(|(_, line)| format!("{line}\n")).collect();
        match Subject::try_new(&text) {
            Ok(_) => follow_all(&text, &grammar.sentences(seed, 40)),
            Err(_) => Tally::default(),
        }
    }));
}

#[test]
fn warnings_are_for_ambiguity() {
    let examine = |seed: u64| {
        let grammar = RandomGrammar::new(seed);
        let subject = Subject::new(&grammar.to_string());
        let earley = Earley::new(&subject.analysis.grammar, &[]);
        let has_two_trees = |input: &String| {
            let (start, lexer) = (subject.analysis.grammar.starts[0], &subject.analysis.lexer);
            let outcome = earley.parse(start, &lexer.tokenize(input), usize::MAX);
            matches!(outcome, Outcome::Accepted { other: Some(_), .. })
        };
        for warning in subject.warnings.iter().filter(|it| it.contains("has two trees")) {
            let (shown, trees) = warning.split_once(" has two trees").unwrap();
            let input = shown.strip_suffix('`').map_or("", |it| it.rsplit('`').next().unwrap());
            let [one, other] = [1, 2].map(|line| trees.lines().nth(line).unwrap().trim());
            if trees.starts_with(':') {
                assert_eq!(subject.parse(input).unwrap(), one, "{warning}");
                assert!(one != other && grammar.is_derivation(other, input), "{warning}");
            }
        }
        let is_ambiguous = grammar.short_sentences().iter().any(has_two_trees);
        is_ambiguous.then(|| subject.warnings.is_empty().then(|| grammar.to_string()))
    };
    let ambiguous = Vec::from_iter(on_two_threads(seeds(0..600), examine).into_iter().flatten());
    let missed = Vec::from_iter(ambiguous.iter().flatten());
    println!("{} ambiguous grammars, {} without a warning", ambiguous.len(), missed.len());
    assert!(missed.len() * 50 < ambiguous.len(), "{missed:#?}");
}

#[test]
fn a_note_shows_what_levels_rule_out_inside_an_operation() {
    let notes = |like: &str| {
        let levels = "%left \"or\"\n%left \"like\"\n%backtrack e";
        let grammar = format!("{levels}\ne = e \"or\" e | e \"like\" e {like} | \"x\" ;");
        Checked::new(&grammar).rendered(Severity::Note).concat()
    };
    assert!(notes(r#"[ "escape" e ]"#).contains("rule out `x like x or x escape x`"));
    assert!(!notes(r#""escape" e"#).contains("rule out"));
}
