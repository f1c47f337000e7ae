//! One self-contained HTML page about a grammar. maud escapes whatever is not `PreEscaped`.
//!
//! The playground shows the same parts, with `views.css` and `stepper.js`.

mod diagram;
mod growth;
mod highlight;
pub mod rule;
pub mod sheet;
pub mod stepper;
#[cfg(test)]
mod tests;
mod units;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::explain::outline::Outline;
use super::explain::{Explanation, History, Sheet};
use crate::analysis::Analysis;
use crate::diagnostic::{Colors, Diagnostic, Findings, Severity};
use crate::emit::Function;
use crate::grammar::RuleId;
use crate::report::{counted, declarations};
use crate::source::Location;
pub use growth::token_label;
pub use highlight::Links;
pub use stepper::Recording;
pub use units::Units;

/// In lines. The steps of a longer rule are folded away.
const SHORT_RULE: usize = 3;

pub struct Page<'p> {
    pub title: &'p str,
    pub analysis: &'p Analysis,
    pub findings: &'p Findings,
    /// Each rule's generated function.
    pub functions: &'p [Function],
    /// The section that steps through a parse.
    pub stepper: Option<Markup>,
}

impl Page<'_> {
    pub fn to_html(&self) -> String {
        let grammar = &self.analysis.grammar;
        let (sheet, links) = (Sheet::new(grammar), Links::new(self.analysis));
        let explanation = Explanation::new(self.analysis);
        let histories = explanation.histories();
        let warnings = self.warnings();
        // The plain types can be read off the rules.
        let shaped = Some(self.analysis.shaped()).filter(|it| it.is_shaped);
        let types = shaped.map_or(Vec::new(), |it| declarations::of_rules(it, &grammar.starts));
        let warnings_of = |rule: Option<RuleId>| {
            html! { @for (_, text) in warnings.iter().filter(|it| it.0 == rule) { pre.warning { (text) } } }
        };
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) }
                    link rel="icon" href="data:,";
                    style { (PreEscaped(include_str!("views.css"))) (PreEscaped(include_str!("page.css"))) }
                }
                body {
                    header { h1 { (self.title) } p { (self.summary()) } }
                    nav aria-label="Rules" {
                        @for rule in grammar.rule_ids() {
                            a.warned[warnings.iter().any(|it| it.0 == Some(rule))] href=(links.to_rule(rule)) {
                                (grammar.symbol(rule))
                            }
                        }
                    }
                    main {
                        (warnings_of(None))
                        @if let Some(caveat) = sheet.caveat() { p.means { (caveat) } }
                        @if let Some(stepper) = &self.stepper { (stepper) }
                        @for rule in grammar.rule_ids() {
                            section.rule id=(links.to_rule(rule)[1..]) {
                                (rule::heading(grammar, rule, &links))
                                (warnings_of(Some(rule)))
                                .columns {
                                    div { (self.grammar_side(rule, &sheet, &histories[rule], &links)) }
                                    div { (self.code_side(rule, types.get(rule.index()).map_or("", String::as_str), &links)) }
                                }
                            }
                        }
                        (rule::tokens(grammar, &links))
                        details #tables { summary { "Sets and LL(1) tables" } (sheet::sets_and_tables(&explanation)) }
                    }
                    @if self.stepper.is_some() { (stepper::script()) }
                }
            }
        };
        page.into_string() + "\n"
    }

    fn summary(&self) -> String {
        let grammar = &self.analysis.grammar;
        let warnings = self.findings.count(Severity::Warning);
        let counts = [
            (grammar.rules.len(), "rule"),
            (grammar.token_ids().count(), "token"),
            (warnings, "warning"),
        ];
        counts.map(|(count, noun)| counted(count, noun)).join(", ")
    }

    /// Each with the rule that it points into.
    fn warnings(&self) -> Vec<(Option<RuleId>, String)> {
        let grammar = &self.analysis.grammar;
        let owner = |diagnostic: &Diagnostic| {
            let &(at, _) = diagnostic.labels.first()?;
            let holds = |outer: Location| {
                outer.file == at.file && (outer.start..=outer.end).contains(&at.start)
            };
            grammar.rule_ids().find(|&rule| {
                let rule = &grammar.rules[rule];
                holds(rule.at) || rule.alternatives.iter().any(|alternative| holds(alternative.at))
            })
        };
        let warnings =
            || self.findings.diagnostics.iter().filter(|it| it.severity == Severity::Warning);
        warnings().map(owner).zip(self.findings.render_all(warnings(), Colors::Off)).collect()
    }

    fn grammar_side(
        &self,
        rule: RuleId,
        sheet: &Sheet<'_>,
        history: &History,
        links: &Links,
    ) -> Markup {
        let grammar = &self.analysis.grammar;
        html! {
            (rule::picture(grammar, rule, links))
            (sheet::loops(history, links))
            @if !history.steps.is_empty() {
                details open[history.loops.as_ref().is_some_and(|it| it.lines().count() <= SHORT_RULE)] {
                    summary { "In the textbook’s form" }
                    (sheet::steps(history))
                }
            }
            dl {
                dt { "Nullable" } dd { @if sheet.table.sets.nullable(rule) { "yes" } @else { "no" } }
                dt { "FIRST" } dd { (sheet::tokens(&sheet.first(rule))) }
                dt { "FOLLOW" } dd { (sheet::tokens(&sheet.follow(rule))) }
                @if !links.users[rule].is_empty() {
                    dt { "Used by" }
                    dd { @for &user in &links.users[rule] { a href=(links.to_rule(user)) { (grammar.symbol(user)) } " " } }
                }
            }
        }
    }

    fn code_side(&self, rule: RuleId, types: &str, links: &Links) -> Markup {
        // The rule in its doc comment stands beside it already.
        let lines =
            self.functions[rule.index()].text.lines().skip_while(|line| line.starts_with("///"));
        let outline = Outline::new(self.analysis.shaped(), rule);
        html! {
            pre.function { (links.in_rust(&lines.collect::<Vec<_>>().join("\n"))) }
            p.means { (outline.function) " " (outline.summary()) "." }
            @if !types.is_empty() { pre.function { (links.in_rust(types.trim_end())) } }
        }
    }
}
