//! Helpers give the answers of the recogniser, which the tests of exactness check against oracles.

use fastrand::Rng;

use super::{Subject, assert_compiled_agree, assert_no_faults, on_two_threads, seeds};
use crate::grammar::RuleId;
use crate::interpret::Interpreter;
use crate::predict::Predictions;
use crate::predict::automaton::{Means, Skip, Target};
use crate::report::decisions;
use crate::report::sample::Sampler;

/// Declarations, casts, lambdas and type arguments, which need every kind of skip and a caller.
const LANGUAGE: &str = r#"
    %prefer first
    block = < statement > ;
    statement = declaration | call ";" | expression ";" | "{" block "}" ;
    declaration = < note > type NAME [ "=" expression ] ";" ;
    call = < note > path "." NAME "(" [ list ] ")" ;
    note = "@" path [ "(" list ")" ] ;
    type = path [ "<" type < "," type > ">" ] < "[" "]" > ;
    path = NAME [ "." path ] ;
    list = expression < "," expression > ;
    expression = lambda | term < ( "+" | "<" ) term > ;
    lambda = "(" [ NAME < "," NAME > ] ")" "->" "{" block "}" ;
    term = "(" type ")" term | "(" expression ")" | type "::" "new" | path < "[" expression "]" > ;
    NAME = /[a-z]/ ;
"#;

/// Five rules with brackets, and with alternatives that begin alike.
fn bracketed_grammar(seed: u64) -> String {
    fn sequence(rng: &mut Rng, depth: usize) -> String {
        let symbol = |_| match rng.usize(..if depth < 2 { 16 } else { 9 }) {
            0..5 => ["\"a\"", "\"a\"", "\"b\"", "\",\"", "\"<\""][rng.usize(..5)].to_owned(),
            5..9 => format!("r{}", rng.usize(..5)),
            9 | 10 => format!("\"(\" {} \")\"", sequence(rng, depth + 1)),
            11 => format!("\"<\" {} \">\"", sequence(rng, depth + 1)),
            12 | 13 => format!("[ {} ]", sequence(rng, depth + 1)),
            14 => format!("< \",\" {} >", sequence(rng, depth + 1)),
            _ => format!("\"@\" r{}", rng.usize(3..5)),
        };
        let count = 1 + depth % 2 + usize::from(depth == 0);
        Vec::from_iter((0..count).map(symbol)).join(" ")
    }
    let mut rng = Rng::with_seed(seed);
    let directives =
        ["", "%prefer first\n", "%prefer first\n", "%greedy r1\n", "%left \",\"\n%left \"<\"\n"];
    let mut text = directives[rng.usize(..directives.len())].to_owned();
    for rule in 0..5 {
        let (shared, leaf) =
            (sequence(&mut rng, 1), ["\"a\"", "\"b\"", "\"(\" \"a\" \")\""][rng.usize(..3)]);
        let operators = if rule == 2 && text.starts_with("%left") {
            "r2 \",\" r2 | r2 \"<\" r2 | "
        } else {
            ""
        };
        let [one, other] = [0, 2].map(|depth| sequence(&mut rng, depth));
        let start = ["\"a\"", "\"b\"", "\"(\" r0 \")\""][rng.usize(..3)];
        text +=
            &format!("r{rule} = {operators}{start} {shared} {one} | {start} {other} | {leaf} ;\n");
    }
    text
}

/// Sentences of `rule`, each also with a token left out.
fn inputs(subject: &Subject, rule: RuleId, count: usize) -> Vec<String> {
    let (analysis, mut rng) = (&subject.analysis, Rng::with_seed(1));
    let sentences = Sampler::new(analysis, rule, analysis.sets.shortest[rule] + 40, 1).take(count);
    let broken = |sentence: String| {
        let mut words = Vec::from_iter(sentence.split_whitespace());
        if !words.is_empty() {
            words.remove(rng.usize(..words.len()));
        }
        [words.join(" "), sentence]
    };
    sentences.flat_map(broken).collect()
}

/// The first input on which `predictions` do not give what the recogniser alone does. Errors are
/// only exact from a start rule.
fn difference(
    subject: &Subject,
    predictions: &Predictions,
    rule: RuleId,
    inputs: &[String],
) -> Option<String> {
    let (analysis, grammar) = (&subject.analysis, &subject.analysis.grammar);
    let both =
        [Interpreter::without_helpers(analysis), Interpreter::with_helpers(analysis, predictions)];
    inputs.iter().find_map(|input| {
        let [wanted, found] =
            both.each_ref().map(|interpreter| match interpreter.parse(rule, input) {
                Ok(tree) => tree.sexp(grammar, input),
                Err(error) if grammar.starts.contains(&rule) => {
                    format!("{error} {:?}", error.expected())
                }
                Err(_) => "an error".to_owned(),
            });
        (wanted != found).then(|| {
            format!("{input:?} as {}:\n  {found}, not\n  {wanted}", grammar.rules[rule].name)
        })
    })
}

#[test]
fn helpers_of_random_grammars_answer_as_the_recogniser_does() {
    let examine = |seed: u64| {
        let text = bracketed_grammar(seed);
        let Ok(subject) = Subject::try_unexplained(&text) else { return (0, None) };
        let (predictions, start) =
            (subject.analysis.predictions(), subject.analysis.grammar.starts[0]);
        let targets =
            predictions.all().flat_map(|it| it.helper.automata()).flat_map(|it| it.targets());
        let skips = targets.filter(|it| matches!(it, Target::Node(Skip::Brackets, _))).count();
        let fault = difference(&subject, predictions, start, &inputs(&subject, start, 60));
        (skips, fault.map(|fault| format!("{text}seed {seed}: {fault}")))
    };
    let results = on_two_threads(seeds(0..240), examine);
    assert!(results.iter().map(|(skips, _)| skips).sum::<usize>() > results.len());
    assert_no_faults(results.into_iter().filter_map(|(_, fault)| fault));
}

#[test]
fn compiled_helpers_agree_with_the_interpreter() {
    let random =
        seeds(0..33).filter_map(|seed| Subject::try_unexplained(&bracketed_grammar(seed)).ok());
    let own = [LANGUAGE.to_owned(), format!("%recover statement\n{LANGUAGE}")]
        .map(|it| Subject::unexplained(&it));
    let with_inputs = |subject: Subject| {
        let inputs = inputs(&subject, subject.analysis.grammar.starts[0], 100);
        (subject, inputs)
    };
    assert_compiled_agree(
        "helpers",
        &Vec::from_iter(own.into_iter().chain(random).map(with_inputs)),
    );
}

#[test]
fn any_rule_can_be_the_whole_input() {
    let subject = Subject::unexplained(LANGUAGE);
    for rule in subject.analysis.grammar.rule_ids() {
        assert_eq!(
            difference(&subject, subject.analysis.predictions(), rule, &inputs(&subject, rule, 60)),
            None
        );
    }
}

#[test]
fn planted_faults_are_caught() {
    let subject = Subject::unexplained(LANGUAGE);
    let start = subject.analysis.grammar.starts[0];
    let inputs = inputs(&subject, start, 1500);
    assert_eq!(difference(&subject, subject.analysis.predictions(), start, &inputs), None);
    type Fault = fn(Target) -> Option<Target>;
    let faults: [(&str, Fault); 5] = [
        ("yes for no", |it| (it == Target::Answer(false)).then_some(Target::Answer(true))),
        ("no for yes", |it| (it == Target::Answer(true)).then_some(Target::Answer(false))),
        ("a guess", |it| (it == Target::Open).then_some(Target::Answer(false))),
        ("no skip of brackets", |it| {
            matches!(it, Target::Node(Skip::Brackets, _)).then(|| Target::Node(Skip::Token, 0))
        }),
        ("an early answer", |it| it.node().map(|_| Target::Answer(false))),
    ];
    for (name, fault) in faults {
        let faulty = subject.analysis.predictions().with_faults(fault);
        let caught =
            faulty.iter().filter(|it| difference(&subject, it, start, &inputs).is_some()).count();
        assert!(
            caught > 0 && 3 * caught >= 2 * faulty.len(),
            "{name}: {caught} of {}",
            faulty.len()
        );
    }
}

#[test]
fn a_rule_asks_a_named_question_and_only_a_helper_calls_the_recogniser() {
    let code = Subject::unexplained(LANGUAGE).code();
    let functions = Vec::from_iter(code.split("\n}\n").filter_map(|it| it.split_once("fn ")));
    let mut helpers = 0;
    for (docs, function) in functions {
        let name = function.split(['(', '<']).next().unwrap();
        let is_helper = name.starts_with("at_");
        assert!(function.matches("p.fits(").count() <= usize::from(is_helper), "{function}");
        assert!(
            !is_helper || (docs.contains("/// Whether ") && !name.ends_with(char::is_numeric)),
            "{name}"
        );
        helpers += usize::from(is_helper);
    }
    assert!(helpers >= 4, "{helpers}");
    for verb in [
        "at_lambda(p)",
        "skip_brackets()",
        "skip_balanced(",
        "run(skip_path)",
        "p.caller(",
        "p.call_from(",
    ] {
        assert!(code.contains(verb), "{verb}\n{code}");
    }
}

#[test]
fn one_hard_decision_leaves_the_others_their_two_tokens() {
    let subject = Subject::unexplained(
        r#"%prefer first
           s = [ name "." ] name [ t ] ;  t = "a" t "a" | "a" "a" ;
           name = "w" | "x" | "y" | "z" ;"#,
    );
    let mut means = Vec::from_iter(subject.analysis.predictions().all().map(|it| it.means));
    means.sort();
    assert_eq!(means, [Means::Tokens, Means::Recogniser]);
    assert!(subject.code().contains("p.followed_by(&[Tk::Dot])"), "{}", subject.code());
}

#[test]
fn a_helper_reads_into_a_nest_that_only_its_core_decides() {
    let subject =
        Subject::unexplained(r#"s = a | b ;  a = "(" a ")" | "x" ;  b = "(" b ")" | "y" ;"#);
    assert!(!subject.code().contains("p.fits(") && subject.parse("((((((y))))))").is_ok());
}

#[test]
fn a_caller_is_asked_again_at_each_level_of_one_token() {
    // The inner `t` knows that it must stop, and the outer one needs the recogniser.
    let subject = Subject::unexplained(
        r#"%prefer first
           s = t "!" | "?" t u "!" ;  t = "x" [ "-" t ] [ u ] | "y" t u ;
           u = "a" u "a" | "a" "a" ;"#,
    );
    let start = subject.analysis.grammar.starts[0];
    assert_eq!(
        difference(&subject, subject.analysis.predictions(), start, &inputs(&subject, start, 400)),
        None
    );
}

/// The tokens that the recogniser looks at for a sentence.
fn tokens_looked_at(subject: &Subject, input: &str) -> u64 {
    let interpreter = subject.interpreter();
    interpreter.accepts(subject.analysis.grammar.starts[0], input).unwrap();
    interpreter.cache.tokens_looked_at()
}

#[test]
fn the_recogniser_passes_brackets_that_cannot_matter_and_errors_inside_stay_exact() {
    let subject = Subject::unexplained(
        r#"%prefer first
           s = < block > t < "a" "b" > ;  t = u t u | u u ;  u = "a" [ block ] ;
           block = "{" < "x" | block > "}" ;"#,
    );
    let text = |inside: &str| format!("{{ {inside} }} a a a a a {{ {inside} }} a a a a a a a a b");
    let [few, many] = [1, 1000].map(|count| tokens_looked_at(&subject, &text(&"x ".repeat(count))));
    assert!(few > 0 && many < 2 * few, "{few} {many}");
    let broken = ["x a", "{ x", "x }"].map(|it| format!("a a a a a {{ {it} }} a a a a a a a"));
    let start = subject.analysis.grammar.starts[0];
    assert_eq!(difference(&subject, subject.analysis.predictions(), start, &broken), None);
}

#[test]
fn a_comment_names_both_readings_by_their_symbols() {
    let code = Subject::unexplained(
        r#"%prefer first
           s = t "," u "!" ;  t = u < "," u > ;  u = "(" < u > ")" ;"#,
    )
    .code();
    let words = code.replace("\n/// ", " ");
    let wanted = r#"Whether `"," u` comes next, rather than what follows, such as `"," u` in `s`."#;
    assert!(words.contains(wanted), "{code}");
}

#[test]
fn chains_of_casts_comparisons_and_joins_take_linear_time() {
    let subject = Subject::unexplained(
        r#"%prefer first
           %left "<" ">"
           %left "-"
           %prefix SIGN
           s = e < "," e > | "from" table ;
           e = "(" e ")" | NAME | type "::" | "(" type ")" e %prec SIGN | "-" e %prec SIGN
             | e "-" e | e "<" e | e ">" e ;
           type = NAME [ "<" type < "," type > ">" ] ;
           table = NAME < "cross" table | "join" table "on" e > ;
           NAME = /[a-z]/ ;"#,
    );
    for [first, more] in [["(x)", "-(x)"], ["a<b", ",a<b"], ["from t", " cross u"]] {
        let input = first.to_owned() + &more.repeat(3000);
        let tokens = crate::stack::with_room(|| tokens_looked_at(&subject, &input));
        assert!(tokens <= 3 * input.len() as u64, "{more}: {tokens}");
    }
}

#[test]
fn check_names_what_reaches_the_recogniser_with_an_input_that_does() {
    let subject = Subject::new(r#"s = t "." [ "b" ] ;  t = "a" t "a" | "a" "a" ;"#);
    let summary = decisions::summary(&subject.analysis);
    assert!(summary.contains("1 by a helper or else the recogniser"), "{summary}");
    let [note] = &decisions::notes(&subject.analysis)[..] else { panic!() };
    assert_eq!(note.message, "a decision of `t` can reach the recogniser");
    let input = note.notes[1].split('`').nth(1).unwrap();
    let interpreter = subject.interpreter();
    assert!(interpreter.accepts(subject.analysis.grammar.starts[0], input).is_ok(), "{input}");
    assert!(interpreter.cache.tokens_looked_at() > 0 && !note.help.is_empty());
}
