//! Against oracles that enumerate.

use std::collections::{BTreeMap, BTreeSet};

use rdgen_tests::{LexicalGrammar, RandomGrammar};

use crate::tests::{Subject, assert_no_faults, on_two_threads, seeds};

#[test]
fn tokens_rules_and_prefixes_are_those_of_the_language() {
    let examine = |seed: u64| {
        let grammar = RandomGrammar::new(seed);
        let (subject, around) =
            (Subject::unexplained(&grammar.to_string()), grammar.rules_around());
        let verdicts = BTreeMap::from_iter(grammar.verdicts());
        subject.with_partial(|partial| {
            verdicts.iter().find_map(|(input, verdict)| {
                let tokens = input.len().div_ceil(2);
                let is_viable = verdict.as_ref().err().is_none_or(|it| it.at == tokens);
                let mut ends = (0..=tokens).rev().map(|count| (2 * count).saturating_sub(1));
                let end = ends.find(|&end| verdicts[&input[..end]].is_ok());
                let next = grammar.letters.chars().filter_map(|letter| {
                    let rules = around.get(&(input.clone(), letter))?.iter();
                    Some((letter.to_string(), rules.map(|it| (it.0.to_owned(), it.1)).collect()))
                });
                let next: BTreeMap<String, BTreeSet<(String, bool)>> = next.collect();
                let wanted = (is_viable && verdict.is_err(), end, is_viable.then_some(next));

                let text = format!("{input} ");
                let next = partial.complete(&text, text.len(), |found| {
                    let each = found.iter().map(|one| {
                        let rules =
                            one.rules().iter().map(|it| (it.name().to_owned(), it.is_open()));
                        (one.text().unwrap_or_default().to_owned(), rules.collect())
                    });
                    each.collect()
                });
                let end = partial.parse_prefix(input).ok().map(|prefix| prefix.end());
                let found = (partial.is_incomplete(input), end, is_viable.then_some(next));
                (found != wanted)
                    .then(|| format!("seed {seed}\n{grammar}{input:?}: {found:?}, not {wanted:?}"))
            })
        })
    };
    assert_no_faults(on_two_threads(seeds(0..320), examine).into_iter().flatten());
}

#[test]
fn a_text_is_incomplete_if_some_characters_let_it_go_on() {
    const INPUTS: usize = 4;
    let examine = |seed: u64| {
        let grammar = LexicalGrammar::new(seed);
        let (subject, mut counts) = (Subject::unexplained(&grammar.text()), [0, 0]);
        let inputs = grammar.inputs(INPUTS, seed);
        let beginnings = inputs.iter().flat_map(|it| (0..=it.len().min(8)).map(|end| &it[..end]));
        let fault = subject.with_partial(|partial| {
            BTreeSet::from_iter(beginnings).into_iter().find_map(|text| {
                let found = partial.is_incomplete(text);
                counts[usize::from(found)] += 1;
                // The search ends at the first continuation, so it may go deeper where there is one.
                let wanted =
                    !grammar.accepts(text)? && grammar.goes_on(text, if found { 6 } else { 3 });
                (found != wanted)
                    .then(|| format!("seed {seed}\n{}{text:?}: {found}", grammar.text()))
            })
        });
        (fault, counts)
    };
    let results = on_two_threads(seeds(0..240), examine);
    assert_no_faults(results.iter().filter_map(|(fault, _)| fault.clone()));
    for verdict in 0..2 {
        assert!(results.iter().map(|(_, counts)| counts[verdict]).sum::<usize>() > results.len());
    }
}

#[test]
fn a_prefix_ends_at_the_last_token_that_makes_a_sentence() {
    let examine = |seed: u64| {
        let grammar = LexicalGrammar::new(seed);
        let subject = Subject::unexplained(&grammar.text());
        let (interpreter, start) = (subject.interpreter(), subject.analysis.grammar.starts[0]);
        subject.with_partial(|partial| {
            grammar.inputs(12, seed).chunks(2).map(<[String]>::concat).find_map(|text| {
                let last = interpreter.accepts(start, &text).err().map(|error| error.span().end());
                let ends =
                    interpreter.tokenize(start, &text).into_iter().map(|(_, span)| span.end());
                let mut ends =
                    ends.rev().filter(|&end| last.is_none_or(|last| end <= last)).chain([0]);
                let wanted = ends.find(|&end| grammar.accepts(&text[..end]) != Some(false));
                grammar.accepts(&text[..wanted.unwrap_or(0)])?;
                let found = partial.parse_prefix(&text).ok().map(|prefix| prefix.end());
                let is_sentence =
                    found.is_none_or(|end| grammar.accepts(&text[..end]) != Some(false));
                (found < wanted || !is_sentence).then(|| {
                    format!("seed {seed}\n{}{text:?}: {found:?}, not {wanted:?}", grammar.text())
                })
            })
        })
    };
    assert_no_faults(on_two_threads(seeds(0..400), examine).into_iter().flatten());
}

/// Grammars with the pieces of their texts, and with pieces of which three end any that can be ended.
const LAYOUTS: [(&str, &[&str], &[&str]); 3] = [
    (
        r#"%indent NEWLINE INDENT DEDENT
        %brackets "(" ")"
        %skip /#[^\n]*/
        %skip /\\\n/ !EOF
        file = line+ ;
        line = value NEWLINE | value ":" NEWLINE INDENT line+ DEDENT ;
        value = "a" | "(" "a" ")" | "-" "a" ;"#,
        &["a", "a", "a:\n", "a:\n ", "\n", "\n", " ", "\t", "(", "-", "#", "\\"],
        &["a", "\n", "a)", ")", "\n a", "\n  a", "\n\t a", "\n \t a", "\n   a", "\n    a"],
    ),
    (
        r#"%lexer longest
        %line_end ";" after "a" "}"
        %omit ";" before "}"
        %skip /\/\/[^\n]*/ "/*" until "*/"
        block = "{" < "a" [ "+" "a" ] ";" | "a" "!" "a" "!" ";" > "}" ";" ;"#,
        &["{a", "{a!a", "{a!a", "a", "+", "\n", "/", "/", "*", "}", " "],
        &["}", "a}", "!;}", "\n", "*/", "**/", "{}", "a!;}"],
    ),
    (
        r#"grammar G;
        s : ( A | TEXT ) '+' A ;
        A : 'a' ; PLUS : '+' ; SPACE : ' ' -> skip ;
        NOTE : '<' ( NOTE | ~[<>] )* '>' -> skip ;
        TEXT : '"' ( '\\' 'a' | ~["\\] )* '"' ;"#,
        &["a", "+", "<", "<", ">", "\"", "\\", " "],
        &["a", "+a", "a+a", "\"", ">", ">>", ">>>"],
    ),
];

#[test]
fn line_ends_margins_and_comments_are_judged_as_the_parser_would() {
    for (grammar, pieces, endings) in LAYOUTS {
        let subject = Subject::new(grammar);
        let (interpreter, start) = (subject.interpreter(), subject.analysis.grammar.starts[0]);
        let accepts = |text: &str| interpreter.accepts(start, text).is_ok();
        let some = || endings.iter().copied().chain([""]);
        let fault = |seed: u64| {
            let mut random = fastrand::Rng::with_seed(seed);
            let text = String::from_iter(
                (0..random.usize(1..=4)).map(|_| pieces[random.usize(..pieces.len())]),
            );
            let mut all = some()
                .flat_map(|a| some().flat_map(move |b| some().map(move |c| [a, b, c].concat())));
            let wanted = !accepts(&text) && all.any(|ending| accepts(&(text.clone() + &ending)));
            let found = subject.with_partial(|partial| partial.is_incomplete(&text));
            (found != wanted).then(|| format!("{grammar}\n{text:?}: {found}"))
        };
        assert_no_faults(seeds(0..150).filter_map(fault));
    }
}
