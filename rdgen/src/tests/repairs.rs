//! What repairs and recovery promise for any grammar and any input.

use std::path::Path;

use rdgen_runtime::{ErrorKind, ParseError, Recovered, Repair};
use rdgen_tests::{LexicalGrammar, RandomGrammar, mutated, workspace};

use super::{Subject, assert_no_faults, on_two_threads, seeds};
use crate::interpret::Interpreter;
use crate::interpret::derivation::Derivation;

/// A grammar's interpreter without the search for repairs, and with it.
struct Judge<'j> {
    subject: &'j Subject,
    plain: Interpreter<'j>,
    repairing: Interpreter<'j>,
}

impl<'j> Judge<'j> {
    fn new(subject: &'j Subject) -> Self {
        Self {
            subject,
            plain: subject.interpreter(),
            repairing: subject.interpreter().with_repairs(),
        }
    }

    /// The outcome of recovery, or the promise that it breaks.
    fn recover(&self, input: &str) -> Result<(Derivation, Vec<ParseError>), String> {
        let start = self.subject.analysis.grammar.starts[0];
        let Recovered { tree, errors, skipped, .. } = self.repairing.recover(start, input);
        let tree = tree.ok_or("no tree")?;
        let released = |it: &ParseError| (it.kind(), it.span(), it.expected().to_vec());
        let (plain, first) = (self.plain.accepts(start, input).err(), errors.first());
        let is_in_string = plain.as_ref().is_some_and(|it| it.kind() == ErrorKind::Unclosed)
            && first.is_some_and(|it| it.kind() == ErrorKind::InvalidToken);
        let mut parts = Vec::from_iter(tree.tokens.iter().map(|&(_, span)| span).chain(skipped));
        parts.retain(|span| !span.is_empty());
        parts.sort();
        let is_kept = |&(_, span): &(_, rdgen_runtime::Span)| {
            span.is_empty() || parts.iter().any(|it| it.range().contains(&span.start()))
        };
        let has_bad_string = self.plain.tokenize(start, input).iter().any(|it| it.0.index() == 2);
        let promises = [
            (
                is_in_string || plain.as_ref().map(released) == first.map(released),
                "the exact error",
            ),
            (self.repairing.accepts(start, input).err().as_ref() == first, "the error of `parse`"),
            (errors.is_sorted_by(|one, next| one.span().start() <= next.span().start()), "order"),
            (errors.iter().all(|it| it.render(input).starts_with("error: ")), "rendering"),
            (has_bad_string || self.plain.tokenize(start, input).iter().all(is_kept), "all tokens"),
            (tree.missing.iter().all(|&it| tree.tokens[it].1.is_empty()), "empty missing tokens"),
        ];
        match promises.into_iter().find(|(holds, _)| !holds) {
            Some((_, promise)) => Err(format!("{promise}: {plain:?} {errors:#?}")),
            None => Ok((tree, errors)),
        }
    }

    /// Whether the text after `repair` gets past the token at which `input` has its first `error`.
    fn goes_on(&self, input: &str, error: &ParseError, repair: &Repair) -> bool {
        let mended = repair.apply(input);
        let left = |text: &str, error: &ParseError| text.len() - error.span().start();
        let next = self.plain.accepts(self.subject.analysis.grammar.starts[0], &mended).err();
        next.is_none_or(|next| left(&mended, &next) < left(input, error))
    }
}

#[test]
fn the_tree_is_a_derivation_and_each_repair_goes_on() {
    let examine = |seed: u64| {
        let grammar = RandomGrammar::new(seed);
        let directives =
            if seed.is_multiple_of(2) { grammar.directives(seed) } else { String::new() };
        let text = format!("{directives}{grammar}");
        let subject = Subject::unexplained(&text);
        let (judge, own, mut repairs) = (Judge::new(&subject), &subject.analysis.grammar, 0);
        let inputs = grammar.short_inputs().into_iter().map(|(input, _)| input).step_by(7);
        let fault = inputs.chain(["a b c c b a a b ? c a b".into()]).find_map(|input| {
            let fault = |what: String| Some(format!("{text}seed {seed}, {input:?}: {what}"));
            let (tree, errors) = match judge.recover(&input) {
                Ok(outcome) => outcome,
                // A directive may rule out every sentence.
                Err(what) if what == "no tree" && !directives.is_empty() => return None,
                Err(what) => return fault(what),
            };
            let letter = |&(token, _): &_| subject.analysis.lexer.spell(&[token]).unwrap();
            let mended = Vec::from_iter(tree.tokens.iter().map(letter)).join(" ");
            let spans = (0..tree.tokens.len()).map(|index| (2 * index..2 * index + 1).into());
            let tokens = tree.tokens.iter().map(|it| it.0).zip(spans).collect();
            let sexp = Derivation { tokens, missing: Vec::new(), ..tree }.sexp(own, &mended);
            if !grammar.is_derivation(&sexp, &mended) {
                return fault(format!("{sexp} is no tree"));
            }
            let error = errors.first().filter(|_| directives.is_empty())?;
            repairs += error.repairs().len();
            let wrong = error.repairs().iter().find(|it| !judge.goes_on(&input, error, it))?;
            fault(format!("`{wrong}` does not help"))
        });
        (fault, repairs)
    };
    let results = on_two_threads(seeds(2000..2150), examine);
    assert_no_faults(results.iter().filter_map(|(fault, _)| fault.clone()));
    assert!(results.iter().map(|it| it.1).sum::<usize>() > 5 * results.len());
}

#[test]
fn overlapping_tokens_recover() {
    let examine = |seed: u64| {
        let grammar = LexicalGrammar::new(seed);
        let subject = Subject::unexplained(&grammar.text());
        let judge = Judge::new(&subject);
        grammar.inputs(20, seed).into_iter().find_map(|input| {
            Some(format!(
                "{}seed {seed}, {input:?}: {}",
                grammar.text(),
                judge.recover(&input).err()?
            ))
        })
    };
    assert_no_faults(on_two_threads(seeds(0..200), examine).into_iter().flatten());
}

/// Inside the brackets, `p` looks nearer to its end than `q`, and what follows it does not show.
#[test]
fn a_completion_is_not_misled_by_readings_that_share_brackets() {
    let subject = Subject::new(
        r#"s = p 60 * "a" 30 * "a" | q ;  p = "(" w ")" | "{" p "}" ;
           q = "(" w "," "b" "b" "b" ")" | "{" q "}" ;  w = "x" | "[" s "]" ;"#,
    );
    let (tree, errors) = Judge::new(&subject).recover("{ ( x").unwrap();
    assert_eq!((errors.len(), tree.tokens.len(), tree.missing.len()), (1, 9, 6));
}

/// A grammar for each kind of lexer, with a valid text.
const SAMPLES: [(&str, &str); 6] = [
    (
        "examples/lua/src/lua.ebnf",
        "local t = { a = 'x\\n', [2] = f(1) }\nfor k in g(t) do\n  if k then\n    h(k) -- c\n  end\nend\n",
    ),
    (
        "examples/python/src/python.ebnf",
        "def f(a, b=1):\n    if a:\n        return [a,\n            b]\n    s = 'x' + \\\n  f'{a}'\nf(2)\n",
    ),
    (
        "examples/template/src/template.ebnf",
        "Dear {{ name }},\n{% if late %}{{ \"so ${ a }\" | upper }}{% end %}\n",
    ),
    ("examples/config/src/config.ebnf", "[server]\nport = 80\nname = \"a\"\n"),
    ("tests/tests/second_release/host.abnf", "www.example.org"),
    ("tests/tests/second_release/TagsParser.g4", "<a>text<b>more</b></a>"),
];

#[test]
fn every_kind_of_lexer_recovers_from_damage() {
    let examine = |number: u64| {
        let (path, text) = SAMPLES[number as usize];
        let subject = Subject::from_file(&workspace().join(Path::new(path)));
        let (judge, mut faults, mut counts) = (Judge::new(&subject), Vec::new(), [0, 0]);
        assert!(judge.recover(text).unwrap().1.is_empty(), "{path}");
        for input in seeds(0..400).map(|seed| mutated(text, seed)) {
            match judge.recover(&input) {
                Err(fault) => faults.push(format!("{path}, {input:?}: {fault}")),
                Ok((_, errors)) => {
                    let Some(error) = errors.first() else { continue };
                    for repair in error.repairs() {
                        let goes_on = judge.goes_on(&input, error, repair);
                        counts[usize::from(goes_on)] += 1;
                        faults.extend((!goes_on).then(|| {
                            format!("{path}, {input:?}: `{repair}` {:?}", repair.edits())
                        }));
                    }
                }
            }
        }
        println!("{path}: {counts:?}");
        assert!(counts[1] > 0, "{path}");
        faults
    };
    assert_no_faults(on_two_threads(0..SAMPLES.len() as u64, examine).into_iter().flatten());
}
