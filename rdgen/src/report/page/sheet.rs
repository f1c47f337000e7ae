//! What a compiler course works out on paper: sets, LL(1) tables and rewritings.

use maud::{Markup, html};

use super::highlight::Links;
use crate::grammar::TokenSet;
use crate::report::counted;
use crate::report::explain::{Explanation, History, Sheet, TOO_LARGE};
use crate::report::symbols::end_last;
use crate::report::textbook::table::Row;

/// A table with more tokens than this is mostly empty, and is listed row by row.
const MAX_COLUMNS: usize = 16;

pub fn tokens(names: &[&str]) -> Markup {
    html! { @for name in names { code.token { (name) } " " } }
}

/// The sets and the table of the grammar as written, and as rewritten if that differs.
pub fn sets_and_tables(explanation: &Explanation<'_>) -> Markup {
    let rewritten = explanation.rewritten.as_ref().filter(|it| !it.steps.is_empty());
    html! {
        (sheet(&Sheet::new(&explanation.analysis.grammar), "as written"))
        @if let Some(rewritten) = rewritten { (sheet(&Sheet::of_rewritten(rewritten), "rewritten")) }
    }
}

/// Each step that takes a rule to the textbook's form.
pub fn steps(history: &History) -> Markup {
    html! {
        @for step in &history.steps {
            p.step { (step.title) ":" }
            pre.before { (step.before) }
            pre.after { (step.after.join("\n")) }
        }
    }
}

/// The form of a rule that its function follows, if that is not the written one.
pub fn loops(history: &History, links: &Links) -> Markup {
    html! {
        @if let Some(loops) = &history.loops {
            h3 { "Rewritten for the code" }
            pre { (links.in_grammar(loops)) }
            @if let Some(remark) = &history.remark { p.means { (remark) } }
        }
    }
}

/// The history of each rule that has one, and the grammar that comes of them.
pub fn rewriting(explanation: &Explanation<'_>, links: &Links) -> Markup {
    let Some(rewritten) = &explanation.rewritten else {
        return html! { section { p { "Left out: " (TOO_LARGE) "." } } };
    };
    if rewritten.steps.is_empty() {
        return html! { section { p { "Nothing to rewrite: there is no left recursion and no common prefix." } } };
    }
    let (grammar, sheet) = (&explanation.analysis.grammar, Sheet::of_rewritten(rewritten));
    let show = |rule| sheet.symbols.rule(rule, &rewritten.primes.rules[rule].alternatives);
    html! {
        @for (rule, history) in grammar.rule_ids().zip(explanation.histories()) {
            @if !history.steps.is_empty() || history.loops.is_some() {
                section { h2.symbol { (grammar.symbol(rule)) } (steps(&history)) (loops(&history, links)) }
            }
        }
        section { h2 { "The rewritten grammar" } pre { (Vec::from_iter(sheet.rules().map(show)).join("\n")) } }
    }
}

fn sheet(sheet: &Sheet<'_>, which: &str) -> Markup {
    let columns: TokenSet = sheet.table.rows.iter().map(Row::tokens).sum();
    let conflicts = sheet.table.conflicts();
    html! {
        section {
            h2 { "Sets, " (which) }
            figure tabindex="0" { (sets(sheet)) }
            @if let Some(caveat) = sheet.caveat() { p.means { (caveat) } }
        }
        section {
            h2 {
                "LL(1) table, " (which) " "
                span.badge.clash[conflicts > 0] {
                    @if conflicts > 0 { (counted(conflicts, "conflict")) } @else { "no conflict" }
                }
            }
            figure tabindex="0" {
                @if columns.len() <= MAX_COLUMNS { (matrix(sheet, &columns)) } @else { (listing(sheet)) }
            }
        }
    }
}

fn sets(sheet: &Sheet<'_>) -> Markup {
    html! {
        table.sets {
            tr { td {} @for name in ["Nullable", "FIRST", "FOLLOW"] { th scope="col" { (name) } } }
            @for rule in sheet.rules() {
                tr {
                    th scope="row" { (sheet.grammar.symbol(rule)) }
                    td { @if sheet.table.sets.nullable(rule) { "yes" } @else { "no" } }
                    td { (tokens(&sheet.first(rule))) }
                    td { (tokens(&sheet.follow(rule))) }
                }
            }
        }
    }
}

fn matrix(sheet: &Sheet<'_>, columns: &TokenSet) -> Markup {
    html! {
        table.matrix {
            tr { td {} @for name in sheet.symbols.tokens(columns) { th scope="col" { code.token { (name) } } } }
            @for row in &sheet.table.rows {
                tr {
                    th scope="row" { (sheet.heading(row)) }
                    @for token in end_last(columns) {
                        @let clashes = row.conflicts.contains(token);
                        td.clash[clashes] {
                            @for terms in row.cell(token) { div { (arrow(clashes)) (sheet.symbols.terms(terms)) } }
                        }
                    }
                }
            }
        }
    }
}

fn listing(sheet: &Sheet<'_>) -> Markup {
    let lines = |row: &Row<'_>| {
        let entries = row.entries.iter().flat_map(|entry| {
            let (clear, clashing) =
                (entry.on.without(&row.conflicts), entry.on.intersection(&row.conflicts));
            [(clear, false, entry.terms), (clashing, true, entry.terms)]
        });
        html! {
            @for (on, clashes, terms) in entries.filter(|(on, ..)| !on.is_empty()) {
                tr.clash[clashes] {
                    td { (tokens(&sheet.symbols.tokens(&on))) }
                    td { (arrow(clashes)) (sheet.symbols.terms(terms)) }
                }
            }
        }
    };
    html! {
        table.listing {
            @for row in &sheet.table.rows {
                tbody { tr { th scope="rowgroup" colspan="2" { (sheet.heading(row)) } } (lines(row)) }
            }
        }
    }
}

fn arrow(clashes: bool) -> &'static str {
    if clashes { "✗ " } else { "→ " }
}
