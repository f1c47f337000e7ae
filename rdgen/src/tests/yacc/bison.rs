//! Bison is the oracle. These tests need it installed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use fastrand::Rng;
use rdgen_runtime::Span;
use rdgen_tests::{BisonTable, BisonVerdict, files, is_marker, random_yacc, seeds};

use crate::advice::{Shown, analyze};
use crate::analysis::Analysis;
use crate::diagnostic::{Colors, Findings, Severity};
use crate::grammar::{Grammar, TermKind, TokenId};
use crate::interpret::Interpreter;
use crate::interpret::derivation::{Derivation, Event};
use crate::notation::Options;
use crate::tests::{assert_no_faults, on_two_threads};

#[derive(Debug, Default)]
struct Comparison {
    warnings: Vec<String>,
    faults: Vec<String>,
    /// The distinct sentences that Bison accepts, and those that `%nonassoc` forbids.
    accepted: usize,
    forbidden: usize,
    copies: usize,
}

/// Gives `None` if Bison refuses the file.
fn compare(path: &Path, samples: usize) -> Option<Comparison> {
    let folder = tempfile::tempdir().unwrap();
    let (bison, mut findings) = (BisonTable::new(path, folder.path())?, Findings::default());
    let options = Options { external_lexer: true, ..Options::default() };
    let analysis =
        analyze(path, &std::fs::read(path).unwrap(), &options, Shown::Count, &mut findings);
    let warnings = findings.render(..=Severity::Warning, Colors::Off);
    let Some(analysis) = analysis else {
        return Some(Comparison { faults: warnings, ..Default::default() });
    };
    let mut found =
        Comparison { warnings, copies: analysis.grammar.originals().len(), ..Default::default() };
    let (kinds, random) = (kinds(&bison, &analysis.grammar), &mut Rng::with_seed(0));
    let sentences = (0..samples)
        .map(|count| bison.sample(random, 1 + count % 12 * (1 + bison.rules.len() / 100)));
    let parsers = [&analysis, analysis.shaped()].map(|it| (it, Interpreter::new(it)));
    for mut sentence in BTreeSet::from_iter(sentences) {
        sentence.pop_if(|last| kinds[*last] == TokenId::END);
        let tokens = Vec::from_iter(sentence.iter().map(|it| kinds[it]));
        if tokens.contains(&TokenId::END) {
            continue;
        }
        let [plain, compact] =
            parsers.each_ref().map(|(analysis, parser)| nodes(analysis, parser, &tokens));
        let is_right = match bison.parse(&sentence) {
            BisonVerdict::Tree(expected) => {
                found.accepted += 1;
                let is_node = |own: &Node| expected.iter().any(|it| (it.1, it.2) == (own.1, own.2));
                // An item of a compact list may be a part of one of Bison's nodes.
                let fits = |own: &Node| own.1 == own.2 || is_node(own);
                plain.as_ref() == Some(&expected) && compact.is_some_and(|all| all.iter().all(fits))
            }
            BisonVerdict::Forbidden => {
                found.forbidden += 1;
                plain.is_none() && compact.is_none()
            }
            BisonVerdict::Rejected => true,
        };
        found.faults.extend(
            (!is_right).then(|| {
                format!("{}\n{plain:?}\n{:?}", sentence.join(" "), bison.parse(&sentence))
            }),
        );
    }
    found.faults.sort_by_key(String::len);
    Some(found)
}

/// The kind of each of Bison's tokens. Both must have read the same rules.
fn kinds<'b>(bison: &'b BisonTable, grammar: &Grammar) -> BTreeMap<&'b str, TokenId> {
    let mut kinds = BTreeMap::new();
    for rule in &grammar.rules {
        let theirs = (0..bison.rules.len())
            .filter(|&it| bison.rules[it].0 == rule.name && bison.is_usable(it));
        let mut own = Vec::from_iter(&rule.alternatives);
        own.sort_by_key(|one| one.at);
        for (number, one) in theirs.zip(own) {
            let body = Vec::from_iter(bison.rules[number].1.iter().filter(|it| !is_marker(it)));
            assert_eq!(body.len(), one.terms.len(), "{:?}", bison.rules[number]);
            for (symbol, term) in body.into_iter().zip(&one.terms) {
                match term.kind {
                    TermKind::Token(kind) => {
                        assert_eq!(*kinds.entry(symbol.as_str()).or_insert(kind), kind)
                    }
                    TermKind::Rule(used) => assert_eq!(grammar.rules[used].name, *symbol),
                    _ => panic!("{symbol} is no symbol"),
                }
            }
        }
    }
    kinds
}

type Node = (String, usize, usize);

/// As in [`BisonVerdict::Tree`].
fn nodes(analysis: &Analysis, parser: &Interpreter<'_>, sentence: &[TokenId]) -> Option<Vec<Node>> {
    let tokens = sentence.iter().enumerate().map(|(at, &it)| (it, Span::new(at, at + 1)));
    let Derivation { events, .. } = parser
        .parse_tokens(analysis.grammar.starts[0], &"x".repeat(sentence.len()), tokens.collect())
        .ok()?;
    let (mut open, mut read, mut nodes) = (Vec::new(), 0, Vec::new());
    for event in events {
        match event {
            Event::Enter { rule, .. } => open.push((&analysis.grammar.rules[rule].name, read)),
            Event::Token(_) => read += 1,
            Event::Exit => {
                nodes.extend(open.pop().map(|(name, start)| (name.clone(), start, read)))
            }
        }
    }
    Some(nodes)
}

#[test]
#[ignore = "needs bison"]
fn random_grammars_get_the_trees_of_bison() {
    let all = on_two_threads(seeds(0..100), |seed| {
        let (folder, text) = (tempfile::tempdir().unwrap(), random_yacc(seed));
        std::fs::write(folder.path().join("g.y"), &text).unwrap();
        (format!("seed {seed}\n{text}"), compare(&folder.path().join("g.y"), 400).expect(&text))
    });
    let count = |test: fn(&Comparison) -> usize| all.iter().map(|(_, it)| test(it)).sum::<usize>();
    let (warned, accepted) =
        (count(|it| usize::from(!it.warnings.is_empty())), count(|it| it.accepted));
    println!(
        "{} grammars, {warned} with a warning and {} with copies; {accepted} sentences accepted, {} forbidden",
        all.len(),
        count(|it| usize::from(it.copies > 0)),
        count(|it| it.forbidden),
    );
    all.iter()
        .for_each(|(text, it)| it.warnings.iter().take(1).for_each(|it| println!("{text}{it}")));
    let is_excused = |it: &Comparison| it.warnings.iter().any(|it| it.contains(" cannot be "));
    let unwarned = all.iter().filter(|(_, it)| !is_excused(it));
    assert_no_faults(
        unwarned.filter_map(|(text, it)| Some(format!("{text}{}", it.faults.first()?))),
    );
    assert!(warned * 20 < all.len() && accepted > 10 * all.len());
}

/// `RDGEN_YACC` names another folder of `.y` files.
#[test]
#[ignore = "needs bison"]
fn published_grammars_get_the_trees_of_bison() {
    let folder = std::env::var("RDGEN_YACC").unwrap_or("/usr/share/doc/bison/examples".to_owned());
    let (mut faults, mut compared) = (Vec::new(), 0);
    for path in files(Path::new(&folder), &["y", "yy"]) {
        let Some(found) = crate::stack::with_room(|| compare(&path, 3000)) else { continue };
        let Comparison { accepted, forbidden, copies, .. } = found;
        println!(
            "{}: {accepted} accepted, {forbidden} forbidden, {copies} copies, {} faults",
            path.display(),
            found.faults.len()
        );
        found.warnings.iter().for_each(|it| println!("{it}"));
        faults.extend(found.faults.iter().take(3).map(|it| format!("{}: {it}", path.display())));
        compared += usize::from(accepted > 0);
    }
    assert_no_faults(faults.into_iter());
    assert!(compared > 0);
}
