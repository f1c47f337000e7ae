//! The Earley parser and the warnings of ambiguity, against the oracle.
//!
//! The oracle notes only actions. So each node, and each use of a hook, is turned into actions.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rdgen_runtime::Span;

use super::oracle;
use super::random::{self, Choice, Item, NameTest, Sample};
use crate::advice::{Shown, analyze};
use crate::diagnostic::{Findings, Severity};
use crate::grammar::{Condition, ConditionId, Grammar, Preference};
use crate::interpret::earley::{Earley, Outcome};
use crate::interpret::hooks::Answers;
use crate::tests::{Subject, assert_no_faults, on_two_threads, seeds};

/// Actions below this one enter the rule with their number.
const EXIT: usize = 10;
/// From here on, two for each hook: that it must not hold, and that it must.
const NEEDS: usize = 20;

/// By the hook and the index of the next token.
type Needs = BTreeMap<(usize, usize), bool>;

/// The hooks of the random grammars.
pub struct Fixed<'g>(pub &'g Grammar);

impl Answers for Fixed<'_> {
    fn answer(&self, condition: ConditionId, source: &str, next: Span) -> bool {
        let Condition::Hook(call) = &self.0.semantics.conditions[condition] else { panic!() };
        let text = &source[next.range()];
        match self.0.semantics.hooks[call.hook].name.strip_prefix("place") {
            Some(hook) => {
                random::place_holds(hook.parse().unwrap(), next.start().div_ceil(2), text)
            }
            None => random::name_holds(text),
        }
    }
}

/// With `are_hooks_open`, every hook passes and is noted.
fn marked(seed: u64, are_hooks_open: bool) -> Sample {
    fn mark(choice: &mut Choice, are_hooks_open: bool) {
        let need = |hook: usize, holds: bool| Item::Do(NEEDS + 2 * hook + usize::from(holds));
        for items in choice {
            for mut item in std::mem::take(items) {
                match item {
                    Item::Do(_) => continue,
                    Item::If(hook, holds) if are_hooks_open => item = need(hook, holds),
                    Item::Name { test: Some((NameTest::Hook, holds)), .. } if are_hooks_open => {
                        items.push(need(2, holds));
                        item = Item::Name { label: None, test: None };
                    }
                    Item::Group(.., ref mut inner) => mark(inner, are_hooks_open),
                    _ => {}
                }
                items.push(item);
            }
        }
    }
    let mut sample = Sample::new(seed);
    for (rule, choice) in sample.rules.iter_mut().enumerate() {
        mark(choice, are_hooks_open);
        for items in choice {
            items.insert(0, Item::Do(rule));
            items.push(Item::Do(EXIT));
        }
    }
    sample
}

/// Each tree of `input` with what it needs of hooks. None if there are too many.
fn trees(marked: &Sample, input: &str) -> Option<Vec<(String, Needs)>> {
    let (tokens, mut all) = (Vec::from_iter(input.split_whitespace()), Vec::new());
    for run in oracle::runs(marked, &tokens) {
        let (mut tree, mut needs, mut read, mut is_possible) =
            (String::new(), Needs::new(), 0, true);
        for (action, index) in run? {
            tree.extend(tokens[read..index].iter().map(|token| format!(" {token:?}")));
            read = index;
            match action {
                ..EXIT => tree += &format!(" (r{action}"),
                EXIT => tree += ")",
                _ => {
                    let holds = action % 2 == 1;
                    is_possible &= needs.insert((action / 2, index), holds) != Some(!holds);
                }
            }
        }
        all.extend(is_possible.then(|| (tree.trim().to_owned(), needs)));
    }
    Some(all)
}

/// Short inputs with their trees, until one has too many. The oracle is slow on such grammars.
fn short_inputs(
    marked: &Sample,
    seed: u64,
) -> impl Iterator<Item = (String, Vec<(String, Needs)>)> {
    let is_tried = |(index, input): &(usize, String)| match input.len().div_ceil(2) {
        3 => index % 4 == 0,
        tokens => tokens <= 4,
    };
    let inputs = marked.inputs(seed).into_iter().enumerate().filter(is_tried);
    let mut inputs = Vec::from_iter(inputs.map(|(_, input)| input));
    inputs.sort_by_key(String::len);
    inputs.into_iter().map_while(|input| trees(marked, &input).map(|all| (input, all)))
}

fn small_sample(seed: u64) -> Option<Sample> {
    Some(Sample::new(seed)).filter(|sample| sample.text().len() < 240)
}

#[test]
fn the_earley_parser_finds_the_trees_of_the_oracle() {
    let examine = |seed: u64| {
        let (sample, marked) = (small_sample(seed)?, marked(seed, false));
        let analysis = Subject::try_unexplained(&sample.text()).ok()?.analysis;
        let (grammar, earley) = (&analysis.grammar, Earley::new(&analysis.grammar, &[]));
        short_inputs(&marked, seed).find_map(|(ref input, all)| {
            let expected = BTreeSet::from_iter(all.into_iter().map(|it| it.0));
            let tokens = analysis.lexer.tokenize(input);
            let (outcome, _) =
                earley.parse_with(grammar.starts[0], (input, &tokens), &Fixed(grammar), 1 << 20);
            let found = match outcome {
                Outcome::Accepted { tree, other } => [tree].into_iter().chain(other).collect(),
                _ => Vec::new(),
            };
            let found = BTreeSet::from_iter(found.iter().map(|tree| tree.sexp(grammar, input)));
            let is_right = found.is_subset(&expected) && found.len() == expected.len().min(2);
            (!is_right).then(|| format!("{}{input:?}: {found:?}, not {expected:?}", sample.text()))
        })
    };
    assert_no_faults(on_two_threads(seeds(0..300), examine).into_iter().flatten());
}

/// Whether some answers of the hooks leave `tree` as the only one.
fn can_be_alone(tree: &str, all: &[(String, Needs)]) -> bool {
    let asked = Vec::from_iter(BTreeSet::from_iter(all.iter().flat_map(|it| it.1.keys())));
    (0..1_usize << asked.len()).any(|answers| {
        let is_met = |(hook, &holds): (&(usize, usize), &bool)| {
            (answers >> asked.binary_search(&hook).unwrap() & 1 == 1) == holds
        };
        let left = all.iter().filter(|it| it.1.iter().all(is_met));
        BTreeSet::from_iter(left.map(|it| it.0.as_str())) == [tree].into()
    })
}

/// Whether the grammar is surely ambiguous, and whether that is reported.
fn review(seed: u64) -> Result<[bool; 2], String> {
    let Some(sample) = small_sample(seed) else { return Ok([false; 2]) };
    let (marked, mut findings) = (marked(seed, true), Findings::default());
    let (text, options) = (sample.text(), Default::default());
    let analysis = analyze(Path::new("g"), text.as_bytes(), &options, Shown::Count, &mut findings);
    let Some(grammar) = analysis.map(|it| it.grammar).filter(|it| it.prefer != Preference::First)
    else {
        return Ok([false; 2]);
    };
    // The oracle cannot note a hook inside a lookahead.
    if !grammar.semantics.hooks.is_empty() && grammar.semantics.lookaheads().next().is_some() {
        return Ok([false; 2]);
    }
    let warnings = findings.diagnostics.iter().filter(|it| it.severity == Severity::Warning);
    let notes = warnings.flat_map(|it| &it.notes);
    let examples = Vec::from_iter(notes.filter_map(|note| note.split_once(" has two trees")));
    for (input, shown) in &examples {
        let input = input.strip_prefix('`').unwrap_or_default().trim_end_matches('`');
        let shown = Vec::from_iter(shown.lines().map(str::trim));
        let ([":", first, second], Some(all)) = (&shown[..], trees(&marked, input)) else {
            continue;
        };
        let is_tree = |tree: &str| all.iter().any(|it| it.0 == tree);
        if !is_tree(first) || !is_tree(second) || can_be_alone(second, &all) {
            return Err(format!("seed {seed}\n{text}{input:?} has {all:?}, not {shown:?}"));
        }
    }
    let is_ambiguous = |(_, all): (String, Vec<(String, Needs)>)| {
        all.iter().any(|one| all.iter().any(|other| one.0 != other.0 && one.1 == other.1))
    };
    let is_ambiguous = short_inputs(&marked, seed).any(is_ambiguous);
    Ok([is_ambiguous, is_ambiguous && !examples.is_empty()])
}

#[test]
fn examples_are_true_and_few_ambiguities_are_missed() {
    let outcomes = on_two_threads(seeds(0..300), review);
    let count = |index: usize| outcomes.iter().flatten().filter(|it| it[index]).count();
    let (ambiguous, reported) = (count(0), count(1));
    assert_no_faults(outcomes.into_iter().filter_map(Result::err));
    assert!(10 * reported >= 8 * ambiguous, "{reported} of {ambiguous} are reported");
}

/// The first line of each warning, and the input of its example.
fn warnings(rules: &str) -> Vec<String> {
    let subject = Subject::new(&format!("%notation ebnf\n{rules}\nN = /[a-z]+/ ;"));
    let brief = |warning: &String| {
        let example = warning.lines().find_map(|line| line.split_once(" has two trees"));
        let example =
            example.and_then(|(before, _)| before.split_once("note:")).map_or("", |it| it.1);
        warning.lines().next().unwrap().replace("warning: ", "") + example
    };
    subject.warnings.iter().map(brief).collect()
}

#[test]
fn conditions_settle_ambiguities() {
    const SUM: &str = "\n%left \"+\" \"*\"\ne = e \"+\" e | e \"*\" e | N ;";
    for rules in [
        &format!(r#"s = d | e ";" ; d = N %if is_type "*" N ";" ; {SUM}"#),
        &format!(r#"s = d | e ";" ; d = N %if is_type "*" e ";" ; {SUM}"#),
        &format!(r#"s = "if" e "then" s ( "else" s | !"else" ) | N ; {SUM}"#),
        &format!(r#"s = ( &( N "*" ) a | !( N "*" ) b ) ";" ; a = e ; b = e ; {SUM}"#),
        "s = a | b ; a = N %if !t ; b = N %if t ;",
        "s = a | b ; a = %if one N ; b = %if other N ;",
        "s = a | b ; a = l:N N %same l ; b = l:N N %same !l ;",
        "s = a b ; a = N+ ( !N ) ; b = N* ;",
        "s = &tail N N | \"x\" ; tail = N N ;",
        "s = N %if t | N ;",
    ] {
        assert_eq!(warnings(rules), [""; 0], "{rules}");
    }
}

#[test]
fn other_ambiguities_remain() {
    for (rules, expected) in [
        ("s = a | b ; a = N ; b = N %if t ;", "`s` is ambiguous `a`"),
        ("s = a | b ; a = N %if t ; b = N %if t ;", "`s` is ambiguous `a`"),
        ("s = a | b | c ; a = N %if t ; b = N %if !t ; c = N ;", "`s` is ambiguous `a`"),
        ("s = %if !t \"(\" ( a | b ) ; a = N ; b = N ;", "`s` is ambiguous `( a`"),
        ("s = l:N N %same !l ( a | b ) ; a = \"1\" ; b = \"1\" ;", "`s` is ambiguous `a b 1`"),
        ("s = a | b ; a = l:N N %same l ; b = N N ;", "`s` is ambiguous `a a`"),
        ("s = a | b ; a = !\"1\" c ; b = c ; c = \"1\" | \"2\" | N ;", "`s` is ambiguous `2`"),
        ("s = N | N %if t ;", "a condition of `s` has no effect"),
        ("s = &\"1\" N ;", "`&\"1\"` can never hold"),
        ("s = !\"\" N ;", "`!( ε )` can never hold"),
        ("s = N ( !N ) N ;", "`!N` can never hold"),
        ("s = !( \"1\"? ) N ;", "`![ \"1\" ]` can never hold"),
    ] {
        assert_eq!(warnings(rules), [expected], "{rules}");
    }
}
