//! The part of the page that steps through one parse.

use std::collections::BTreeSet;

use maud::{Markup, PreEscaped, html};
use rdgen_runtime::{ParseError, Span};
use serde_json::{Value, json};

use super::growth::Growth;
use super::highlight::Links;
use super::units::Units;
use crate::analysis::Analysis;
use crate::emit::Function;
use crate::grammar::{RuleId, TokenId};
use crate::interpret::Interpreter;
use crate::interpret::trace::{Action, Trace, TraceStep};
use crate::plan::site::Site;
use crate::report::function_name;
use crate::report::trace::describe;

/// The page replays the steps and draws the tree anew at each.
pub const MAX_STEPS: usize = 10_000;

/// One parse, as the interpreter made it.
pub struct Recording<'r> {
    source: &'r str,
    tokens: Vec<(TokenId, Span)>,
    trace: Trace,
    error: Option<ParseError>,
    /// What it assumes of hooks.
    note: Option<String>,
}

/// What the page shows at one time: a step of the trace, or the call before one that enters.
pub(super) struct Moment<'m> {
    pub step: &'m TraceStep,
    pub is_call: bool,
    /// The function that is running, how many calls are open with it, and its line from 0.
    pub rule: RuleId,
    pub depth: usize,
    pub line: usize,
}

impl<'r> Recording<'r> {
    pub fn new(interpreter: &Interpreter<'_>, start: RuleId, source: &'r str) -> Self {
        let (trace, result) = interpreter.trace(start, source, MAX_STEPS);
        let tokens = interpreter.tokenize(start, source);
        Self { source, tokens, trace, error: result.err(), note: None }
    }

    pub fn with_note(self, note: Option<String>) -> Self {
        Self { note, ..self }
    }

    pub fn is_cut_short(&self) -> bool {
        self.trace.count > self.trace.steps.len()
    }

    pub(super) fn moments(&self, functions: &[Function]) -> Vec<Moment<'_>> {
        let (mut moments, mut calls) = (Vec::new(), Vec::<(RuleId, usize)>::new());
        for step in &self.trace.steps {
            let mut show = |calls: &mut Vec<(RuleId, usize)>, sites: &[Site], is_call| {
                let depth = calls.len();
                let Some((rule, line)) = calls.last_mut() else { return };
                let lines = &functions[rule.index()].lines;
                *line = *sites.iter().rev().find_map(|site| lines.get(site)).unwrap_or(line);
                moments.push(Moment { step, is_call, rule: *rule, depth, line: *line });
            };
            if let Action::Enter = step.action {
                calls.truncate(step.depth);
                show(&mut calls, &step.sites[..step.sites.len() - 1], true);
                calls.push((step.rule, 0));
            }
            calls.truncate(step.depth + 1);
            show(&mut calls, &step.sites, false);
        }
        moments
    }
}

/// `showStepper` in `stepper.js` brings it to life.
pub fn section(
    analysis: &Analysis,
    functions: &[Function],
    links: &Links,
    recording: &Recording<'_>,
) -> Markup {
    // JSON has `<` only in strings, where its escape keeps `</script>` and `<!--` text.
    let data = data(analysis, functions, recording).to_string().replace('<', "\\u003c");
    let called = BTreeSet::from_iter(recording.trace.steps.iter().map(|step| step.rule));
    html! {
        section #stepper {
            h2 { "Step through a parse" }
            @if let Some(note) = &recording.note {
                p.means {
                    "Note: "
                    @for (index, part) in note.split('`').enumerate() { @if index % 2 == 1 { code { (part) } } @else { (part) } }
                    "."
                }
            }
            .controls {
                button #first { "First" }
                button #back title="Left arrow" { "← Back" }
                button #forward title="Right arrow" { "Forward →" }
                button #last { "Last" }
                input #slider type="range" min="0" aria-label="Step";
                span #count {}
            }
            pre #input { span #read {} mark #next {} span #seen {} span #rest {} }
            p #action aria-live="polite" { noscript { "Stepping needs JavaScript." } }
            .columns {
                div { h3 { "Call stack" } ol #stack {} pre #current tabindex="0" aria-label="The running function" {} }
                div { h3 { "Tree so far" } figure.forest #forest { svg role="img" aria-label="The tree so far" {} } }
            }
            @for rule in called {
                template data-rule=(rule.index()) data-name=(function_name(analysis, rule)) {
                    @for line in functions[rule.index()].text.lines() { span.line hidden[is_clutter(line)] { (links.in_rust(line)) "\n" } }
                }
            }
            script #recording type="application/json" { (PreEscaped(data)) }
        }
    }
}

/// The fences around a rule in a doc comment, and attributes.
fn is_clutter(line: &str) -> bool {
    line.starts_with("/// ```") || line.starts_with("#[")
}

/// For a page that has nothing else to do with the arrow keys. `page.html#step-12` opens at a step.
pub fn script() -> Markup {
    const START: &str = r#"
const step = Number(/^#step-(\d+)$/.exec(location.hash)?.[1] ?? 1) - 1;
document.addEventListener("keydown", showStepper(document.getElementById("stepper"), step));
"#;
    html! { script type="module" { (PreEscaped(include_str!("stepper.js"))) (PreEscaped(START)) } }
}

fn data(analysis: &Analysis, functions: &[Function], recording: &Recording<'_>) -> Value {
    let Recording { source, tokens, trace, error, .. } = recording;
    let units = Units::new(source);
    let range = |span: Span| units.range(span.range());
    let mut growth = Growth::new(analysis, &trace.forest, source, tokens);
    let mut steps = Vec::new();
    for Moment { step, is_call, rule, depth, line } in recording.moments(functions) {
        let before = growth.roots.clone();
        let text = if is_call {
            format!("call {}", function_name(analysis, step.rule))
        } else {
            growth.take(step);
            describe(analysis, source, step)
        };
        let kept = before.iter().zip(&growth.roots).take_while(|(old, new)| old == new).count();
        let next = tokens.get(tokens.partition_point(|(_, span)| span.start() < step.offset));
        let mut shown = json!({
            "text": format!("{}: {text}", function_name(analysis, rule)),
            "alarm": matches!(step.action, Action::Fail),
            "rule": rule.index(),
            "line": line,
            "depth": depth,
            "next": range(next.map_or(Span::empty(source.len()), |&(_, span)| span)),
            "kept": kept,
            "added": growth.roots[kept..],
        });
        if let Action::Ask { seen, .. } = step.action {
            shown["seen"] = json!(range(seen)[1]);
        }
        steps.push(shown);
    }
    let (text, place) = match error {
        _ if recording.is_cut_short() => ("The recording ends here.".to_owned(), None),
        Some(error) => (format!("Rejected: {}", error.message()), Some(error.place())),
        None => ("Accepted.".to_owned(), Some(Span::empty(source.len()))),
    };
    steps.extend(steps.last().map(|last| {
        json!({
            "text": text,
            "alarm": error.is_some(),
            "rule": last["rule"],
            "depth": 0,
            "next": place.map_or(last["next"].clone(), |span| json!(range(span))),
            "kept": growth.roots.len(),
            "added": [],
        })
    }));
    let nodes = growth.nodes.iter().enumerate().map(|(id, node)| {
        let kind = if id < growth.tokens { "token" } else { "node" };
        json!({ "label": node.label, "kind": kind, "children": node.children })
    });
    json!({ "source": source, "nodes": nodes.collect::<Value>(), "steps": steps })
}
