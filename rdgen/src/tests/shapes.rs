//! Shapes of grammar that defeat simpler generators, on all short inputs, against the Earley parser.

use super::{Subject, assert_compiled_agree};
use crate::interpret::earley::{Earley, Outcome};

/// Rewriting and a few tokens decide these.
const PREDICTIVE: [&str; 16] = [
    "v = index | 'x' ; index = v '[' ']' ;",
    "s = 'x' ':' v | v ; v = v '-' 'x' | 'x' ;",
    "s = < 'x' > 'x' ';' ;",
    "v = u '-' v | u ; u = '[' v ']' | 'x' ;",
    "s = sign '-' 'x' ; sign = [ '-' ] ;",
    "s = get | put ; get = path ';' ; put = path ':' 'x' ; path = 'x' < '-' 'x' > ;",
    "s = left ';' | right ':' ; left = 'x' < 'x' > ; right = 'x' < 'x' > ;",
    "items = items 'x' ';' | ε ;",
    "v = ( v ) '-' | 'x' ;",
    "v = [ v ':' ] 'x' ;",
    "s = v ':' 'x' | call ; v = 'x' | base '-' ; base = v | call ; call = base '[' [ s ] ']' ;",
    "u = v '-' | 'x' ; v = w ':' | '[' ; w = u ';' | ']' ;",
    "s = '[' [ 'x' < ';' 'x' > [ ';' ] ] ']' ;",
    "u = u '-' | v ':' | 'x' ; v = v ';' | u ']' | '[' ;",
    "s = 'x' | 'x' '-' s ;",
    "s = '[' u ']' ; u = 'x' ';' | 'x' ;",
];

/// These have one tree for each sentence, but only the caller or the end of the input decides.
const HARD: [&str; 5] = [
    "s = '-' u '-' '-' | ':' u ':' '-' ; u = ':' | ε ;",
    "s = u | v ; u = '[' u ']' | 'x' ; v = '[' v ']' ']' | '-' ;",
    "v = '[' 'x' < ';' 'x' > ']' ':' v | '[' v < ';' v > ']' | 'x' ;",
    "s = '-' s '-' | '-' '-' ;",
    "s = '-' s '-' | ':' s ':' | ε ;",
];

const AMBIGUOUS: [&str; 4] = [
    "s = '[' s [ ']' s ] | 'x' ;",
    "v = [ '-' ] v ';' | 'x' ;",
    "v = v ':' v | 'x' ;",
    "v = v | '-' 'x' ;",
];

const MAX_TOKENS: usize = 7;

/// Checks every prefix of a sentence and each token after it, and gives those inputs.
fn checked_inputs(subject: &Subject, text: &str) -> Vec<String> {
    let (grammar, lexer) = (&subject.analysis.grammar, &subject.analysis.lexer);
    let tokens = Vec::from_iter("x-:;[]".chars().filter(|it| text.contains(&format!("'{it}'"))));
    let (earley, mut inputs) = (Earley::new(grammar, &[]), vec![String::new()]);
    let (mut done, mut sentences) = (0, 0);
    while let Some(input) = inputs.get(done).cloned() {
        let (found, length) = (subject.parse(&input), input.len() / 2);
        let goes_on = match earley.parse(grammar.starts[0], &lexer.tokenize(&input), usize::MAX) {
            Outcome::Accepted { tree, other } => {
                let wanted = Ok(tree.sexp(grammar, &input));
                assert!(found == wanted || (other.is_some() && found.is_ok()), "{text} {input}");
                sentences += 1;
                true
            }
            Outcome::Rejected { at, .. } => {
                assert!(found.is_err(), "{text} {input}");
                at == length
            }
            Outcome::OutOfBudget => unreachable!(),
        };
        if goes_on && length < MAX_TOKENS {
            inputs.extend(tokens.iter().map(|token| format!("{input}{token} ")));
        }
        done += 1;
    }
    assert!(sentences > 0, "{text}");
    inputs
}

#[test]
fn each_shape_is_exact_and_only_ambiguity_is_warned_of() {
    let subject = |text: &str| {
        let subject = Subject::new(text);
        let warnings = subject.warnings.concat();
        assert_eq!(warnings.is_empty(), !AMBIGUOUS.contains(&text), "{text}\n{warnings}");
        assert!(!PREDICTIVE.contains(&text) || !subject.backtracks(), "{text}");
        let inputs = checked_inputs(&subject, text);
        (subject, inputs)
    };
    let all = PREDICTIVE.into_iter().chain(HARD).chain(AMBIGUOUS);
    assert_compiled_agree("shapes", &Vec::from_iter(all.map(subject)));
}
