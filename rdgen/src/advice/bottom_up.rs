//! Analyses a grammar with `%prefer shift`, and checks its parser against the LR table.
//!
//! A restriction that holds only in some contexts needs copies of rules, though the parser's own
//! preference mostly gives the same tree. So copies are made only once an input shows the need.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use rdgen_runtime::Span;

use crate::analysis::Analysis;
use crate::conflicts::{Examples, quoted};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Rule, RuleId, TokenId, TokenSet};
use crate::interpret::Interpreter;
use crate::interpret::derivation::{Derivation, Event};
use crate::lr::{Loss, LrParser, Restricted, StateId, Verdict};
use crate::source::Location;

/// How often the grammar is planned again with more copies.
const ROUNDS: usize = 4;
/// Copies of this many symbols are made at once, which leaves nothing to search for.
const FEW_SYMBOLS: usize = 150;
/// The sentences of one search, and their number times the size of the grammar.
const SENTENCES: usize = 3_000;
const SEARCH_SIZE: usize = 2_000_000;
/// How many choices in each part of a sentence need not be the shortest.
const LIBERTY: usize = 6;
const MAX_TOLD: usize = 20;

/// A sentence that the parser treats otherwise than the LR parser.
struct Difference {
    sentence: Vec<TokenId>,
    is_forbidden: bool,
    /// Where they part, and the alternative that one of them ends there.
    states: Vec<StateId>,
    alternative: Option<(RuleId, usize)>,
}

/// Gives `None` after an error.
pub fn analyse(written: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Analysis> {
    let (parser, mut enforced) = (LrParser::new(written, diagnostics)?, BTreeSet::new());
    let plan = |Restricted { grammar, unenforced, .. }: Restricted,
                reported: &mut Vec<Diagnostic>| {
        let analysis = Analysis::of_grammar(grammar, reported)?;
        let differences = differences(&parser, &analysis, &unenforced);
        Some((analysis, differences))
    };
    let plain = parser.restrict(written, &enforced);
    diagnostics.extend(notes(written, &parser.losses(), &plain.useless));
    let (mut analysis, mut differences) = plan(plain, diagnostics)?;
    let size = |grammar: &Grammar| grammar.rules.iter().map(Rule::symbols).sum::<usize>();
    for round in 1..=ROUNDS {
        if differences.is_empty() {
            break;
        }
        enforced.extend(differences.iter().flat_map(|it| &it.states));
        let full = parser.restrict_fully(written);
        let is_last = round == ROUNDS || size(&full.grammar) <= size(written) + FEW_SYMBOLS;
        let next = if is_last { full } else { parser.restrict(written, &enforced) };
        let is_affordable = size(&next.grammar) <= 3 * size(written) + 10 * FEW_SYMBOLS;
        let Some(planned) = is_affordable.then(|| plan(next, &mut Vec::new())).flatten() else {
            break;
        };
        (analysis, differences) = planned;
        if is_last {
            break;
        }
    }
    diagnostics.extend(differences.iter().take(MAX_TOLD).map(|it| warning(&analysis, it)));
    Some(analysis)
}

/// The shortest that it finds for each alternative.
fn differences(
    parser: &LrParser,
    analysis: &Analysis,
    suspects: &BTreeMap<StateId, TokenSet>,
) -> Vec<Difference> {
    let suspects =
        Vec::from_iter(suspects.iter().map(|(&state, it)| (state, Vec::from_iter(it.iter()))));
    if suspects.is_empty() {
        return Vec::new();
    }
    let (grammar, interpreter) = (&analysis.grammar, Interpreter::without_helpers(analysis));
    let count = SENTENCES.min(SEARCH_SIZE / (grammar.rules.len() + grammar.tokens.len()));
    let (mut sentences, mut seen, mut found) = (parser.sentences(), HashSet::new(), Vec::new());
    for (attempt, (state, tokens)) in suspects.iter().cycle().take(3 * count).enumerate() {
        let token = tokens[sentences.pick(tokens.len())];
        let liberty = (attempt / suspects.len() / 2).min(LIBERTY);
        let Some((start, sentence)) = sentences.through(*state, token, liberty) else { continue };
        let run = parser.run(start, &sentence);
        let counts = matches!(run.verdict, Verdict::Accepted | Verdict::Forbidden);
        if !counts || seen.len() == count || !seen.insert((start, sentence.clone())) {
            continue;
        }
        let spans = sentence.iter().enumerate().map(|(at, &token)| (token, Span::new(at, at + 1)));
        let own = interpreter.parse_tokens(
            grammar.starts[start],
            &"x".repeat(sentence.len()),
            spans.collect(),
        );
        let (own, is_forbidden) =
            (own.ok().map(|tree| postorder(&tree)), run.verdict == Verdict::Forbidden);
        if own.as_ref().map_or(!is_forbidden, |own| is_forbidden || *own != run.steps) {
            let own = own.unwrap_or_default();
            let place = own.iter().zip(&run.steps).take_while(|(own, it)| own == it).count();
            let states = run.conflicts.iter().filter(|it| it.0 == place).map(|it| it.1).collect();
            let alternative = [&run.steps, &own].into_iter().find_map(|it| *it.get(place)?);
            found.push(Difference { sentence, is_forbidden, states, alternative });
        }
    }
    found.sort_by_key(|it| (it.alternative, it.states.clone(), it.sentence.len()));
    found.dedup_by_key(|it| (it.alternative, it.states.clone()));
    found
}

/// The steps in which an LR parser builds `tree`.
fn postorder(tree: &Derivation) -> Vec<Option<(RuleId, usize)>> {
    let mut open = Vec::new();
    let step = |event: &Event| match *event {
        Event::Enter { rule, alternative } => {
            open.push((rule, alternative as usize));
            None
        }
        Event::Token(_) => Some(None),
        Event::Exit => Some(open.pop()),
    };
    tree.events.iter().filter_map(step).collect()
}

fn warning(
    analysis: &Analysis,
    Difference { sentence, is_forbidden, alternative, .. }: &Difference,
) -> Diagnostic {
    let (grammar, input) = (&analysis.grammar, quoted(&Examples::new(analysis).text_of(sentence)));
    let at = |(rule, index): (RuleId, usize)| grammar.rules[rule].alternatives[index].at;
    let message = match is_forbidden {
        true => format!("`%nonassoc` cannot be honoured here: the parser accepts {input}"),
        false => {
            format!("a conflict cannot be settled as yacc does: {input} does not get yacc's tree")
        }
    };
    Diagnostic::warning(message)
        .with_label(
            alternative.map_or(grammar.rules[grammar.starts[0]].at, at),
            "they differ in where this ends",
        )
        .with_help("write the rule so that the input has only one tree")
}

fn notes(grammar: &Grammar, losses: &[Loss], useless: &[Location]) -> Vec<Diagnostic> {
    let loss = |Loss { at, tokens, winner }: &Loss| {
        let label = format!("this does not end before {}", grammar.show_choice_of(tokens));
        match winner {
            Some(winner) => {
                Diagnostic::note("as in yacc, the earlier rule wins a reduce/reduce conflict")
                    .with_label(*at, label)
                    .with_label(*winner, "where this can")
            }
            None => Diagnostic::note("as in yacc, the shift wins a shift/reduce conflict")
                .with_label(*at, format!("{label}, where that can be read instead")),
        }
    };
    let useless = useless.iter().take(MAX_TOLD).map(|&at| {
        Diagnostic::note("as in yacc, conflicts leave no input to this alternative")
            .with_label(at, "")
    });
    let hidden = losses.len().checked_sub(MAX_TOLD + 1).map(|it| it + 1);
    let hidden = hidden.map(|it| Diagnostic::note(format!("{it} more conflicts are not shown")));
    useless.chain(losses.iter().take(MAX_TOLD).map(loss)).chain(hidden).collect()
}
