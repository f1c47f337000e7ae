//! One self-contained HTML page about a grammar. maud escapes whatever is not `PreEscaped`.

mod diagram;
mod growth;
mod highlight;
mod stepper;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::explain::outline::Outline;
use super::explain::{Explanation, History, Sheet};
use crate::analysis::Analysis;
use crate::diagnostic::{Colors, Diagnostic, Findings, Severity};
use crate::grammar::{Grammar, RuleId, TokenId, TokenKind};
use crate::report::counted;
use crate::source::Location;
use highlight::Links;
pub use stepper::Recording;

/// In lines. The steps of a longer rule are folded away.
const SHORT_RULE: usize = 3;

pub struct Page<'p> {
    pub title: &'p str,
    pub analysis: &'p Analysis,
    pub findings: &'p Findings,
    /// Each rule's generated function.
    pub functions: &'p [String],
    /// A parse to step through.
    pub recording: Option<Recording<'p>>,
}

impl Page<'_> {
    pub fn to_html(&self) -> String {
        let grammar = &self.analysis.grammar;
        let (sheet, links) = (Sheet::new(grammar), Links::new(self.analysis));
        let histories = Explanation::new(self.analysis).histories();
        let warnings = self.warnings();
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
                    style { (PreEscaped(include_str!("page.css"))) }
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
                        @if let Some(recording) = &self.recording { (stepper::section(self.analysis, recording)) }
                        @for rule in grammar.rule_ids() {
                            section.rule id=(links.to_rule(rule)[1..]) {
                                (self.heading(rule, &links))
                                (warnings_of(Some(rule)))
                                .columns {
                                    div { (self.grammar_side(rule, &sheet, &histories[rule], &links)) }
                                    div { (self.code_side(rule, &links)) }
                                }
                            }
                        }
                        (tokens(grammar, &links))
                    }
                    @if self.recording.is_some() { (stepper::script()) }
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

    fn heading(&self, rule: RuleId, links: &Links) -> Markup {
        let grammar = &self.analysis.grammar;
        html! {
            h2 {
                a href=(links.to_rule(rule)) { (grammar.symbol(rule)) }
                @if grammar.starts.contains(&rule) { " " span.badge { "start" } }
            }
            @if !grammar.rules[rule].doc.is_empty() { p.doc { (grammar.rules[rule].doc.join("\n")) } }
        }
    }

    fn grammar_side(
        &self,
        rule: RuleId,
        sheet: &Sheet<'_>,
        history: &History,
        links: &Links,
    ) -> Markup {
        let grammar = &self.analysis.grammar;
        let set = |tokens: Vec<&str>| html! { @for token in tokens { code { (token) } " " } };
        html! {
            figure { (diagram::of_rule(grammar, rule, links)) }
            pre { (links.in_grammar(&grammar.show_rule(rule))) }
            @if let Some(loops) = &history.loops {
                h3 { "Rewritten for the code" }
                pre { (links.in_grammar(loops)) }
                @if let Some(remark) = &history.remark { p.means { (remark) } }
            }
            @if !history.steps.is_empty() {
                details open[history.loops.as_ref().is_some_and(|it| it.lines().count() <= SHORT_RULE)] {
                    summary { "In the textbook’s form" }
                    @for step in &history.steps {
                        p { (step.title) ":" }
                        pre { (step.after.join("\n")) }
                    }
                }
            }
            dl {
                dt { "Nullable" } dd { @if sheet.table.sets.nullable(rule) { "yes" } @else { "no" } }
                dt { "FIRST" } dd { (set(sheet.first(rule))) }
                dt { "FOLLOW" } dd { (set(sheet.follow(rule))) }
                @if !links.users[rule].is_empty() {
                    dt { "Used by" }
                    dd { @for &user in &links.users[rule] { a href=(links.to_rule(user)) { (grammar.symbol(user)) } " " } }
                }
            }
        }
    }

    fn code_side(&self, rule: RuleId, links: &Links) -> Markup {
        // The rule in its doc comment stands beside it already.
        let lines = self.functions[rule.index()].lines().skip_while(|line| line.starts_with("///"));
        let outline = Outline::new(self.analysis, rule);
        html! {
            pre.function { (links.in_rust(&lines.collect::<Vec<_>>().join("\n"))) }
            p.means { (outline.function) " " (outline.summary()) "." }
        }
    }
}

fn tokens(grammar: &Grammar, links: &Links) -> Markup {
    let is_named = |&token: &TokenId| grammar.tokens[token].literal().is_none();
    let named = Vec::from_iter(grammar.token_ids().filter(is_named));
    html! {
        @if !named.is_empty() || !grammar.skips.is_empty() {
            section {
                h2 { "Tokens" }
                @for token in named {
                    pre id=(links.to_token(token)[1..]) {
                        (grammar.tokens[token].name)
                        @if let TokenKind::Pattern(pattern) = &grammar.tokens[token].kind {
                            " = " span.string { (pattern.text) } " ;"
                        } @else {
                            span.comment { " // from your own lexer" }
                        }
                    }
                }
                @for skip in &grammar.skips { pre { "%skip " span.string { (skip.text) } } }
            }
        }
    }
}
