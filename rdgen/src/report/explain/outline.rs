//! A rule's plan in words.

use crate::analysis::Analysis;
use crate::grammar::{RuleId, Semantic, TokenSet};
use crate::plan::program::{
    Arm, Block, Call, End, Guard, Mode, Step, Value, describe_requirements,
};
use crate::predict::Prediction;
use crate::report::{asks_condition, function_name, node_text};

pub struct Outline {
    pub function: String,
    /// The most tokens that one of its decisions looks at.
    pub lookahead: usize,
    /// Whether precedence decides its loop.
    pub climbs: bool,
    pub has_hard_decisions: bool,
    asks_conditions: bool,
    pub lines: Vec<String>,
}

impl Outline {
    pub fn new(analysis: &Analysis, rule: RuleId) -> Self {
        let plan = &analysis.plan.rules[rule];
        let mut writer = Writer { analysis, lookahead: 0, lines: Vec::new() };
        writer.block(&plan.body, 0);
        let mut asks_conditions = false;
        plan.body.walk(&mut |block| {
            let End::Choose { arms, .. } = &block.end else { return };
            asks_conditions |= arms.iter().any(asks_condition);
        });
        Self {
            asks_conditions,
            function: function_name(analysis, rule),
            lookahead: writer.lookahead,
            climbs: plan.operators().is_some(),
            has_hard_decisions: plan.body.asks(),
            lines: writer.lines,
        }
    }

    /// Goes on from the function's name.
    pub fn summary(&self) -> String {
        let means = match (self.lookahead, self.has_hard_decisions) {
            (_, true) => "has a hard decision, and looks ahead as far as that takes".to_owned(),
            (0, false) if self.asks_conditions => "decides by conditions".to_owned(),
            (1, false) if self.asks_conditions => {
                "decides by the next token and by conditions".to_owned()
            }
            (tokens, false) if self.asks_conditions => {
                format!("looks up to {tokens} tokens ahead, and asks conditions")
            }
            (0, false) => "has no choice to make".to_owned(),
            (1, false) => "decides by the next token".to_owned(),
            (tokens, false) => format!("looks up to {tokens} tokens ahead"),
        };
        if self.climbs { means + ", and orders operators by precedence" } else { means }
    }
}

struct Writer<'a> {
    analysis: &'a Analysis,
    lookahead: usize,
    lines: Vec<String>,
}

impl Writer<'_> {
    fn line(&mut self, depth: usize, text: &str) {
        self.lines.push(format!("{}{text}", "  ".repeat(depth)));
    }

    /// Plain actions in a row share a line.
    fn flush(&mut self, depth: usize, actions: &mut Vec<String>) {
        if !actions.is_empty() {
            self.line(depth, &std::mem::take(actions).join(", "));
        }
    }

    /// `heading`, with `body` after it if that is one line, or else below it.
    fn branch(&mut self, depth: usize, heading: &str, body: &Block) {
        let first = self.lines.len();
        self.line(depth, &format!("{heading}:"));
        self.block(body, depth + 1);
        if self.lines.len() <= first + 2 {
            let only = self.lines.drain(first + 1..).next().unwrap_or_else(|| "go on".into());
            self.lines[first] += &format!(" {}", only.trim_start());
        }
    }

    fn block(&mut self, block: &Block, depth: usize) {
        let mut actions = Vec::new();
        for step in &block.steps {
            match step {
                Step::Mark(_) | Step::Pin { .. } | Step::Remember { .. } => {}
                Step::Require(test) => {
                    actions.push(format!("require {}", test.describe(&self.analysis.grammar)))
                }
                &Step::Act(action) => {
                    actions.push(self.analysis.grammar.show_semantic(Semantic::Act(action)))
                }
                Step::Expect { tokens, .. } => {
                    actions.push(format!("read {}", self.choice_of(tokens)))
                }
                Step::Call { call, .. } => actions.push(self.call(*call)),
                Step::Let { value, .. } | Step::Push { value, .. } => {
                    self.builds(value, &mut actions)
                }
                Step::Note(note) => {
                    self.flush(depth, &mut actions);
                    self.line(depth, &format!("// {note}"));
                }
                Step::Join { body, .. } => {
                    self.flush(depth, &mut actions);
                    self.block(body, depth);
                }
                Step::Repeat(repeat) => {
                    self.flush(depth, &mut actions);
                    let heading = match (repeat.operators, repeat.limit) {
                        (Some(_), _) => {
                            "repeat, while the operator binds tightly enough".to_owned()
                        }
                        (None, Some(limit)) => format!("repeat {limit} times"),
                        (None, None) => "repeat".to_owned(),
                    };
                    self.branch(depth, &heading, &repeat.body);
                }
            }
        }
        self.end(&block.end, depth, actions);
    }

    fn end(&mut self, end: &End, depth: usize, mut actions: Vec<String>) {
        let mut branches: Vec<(String, &Block)> = Vec::new();
        match end {
            End::Value(value) => self.builds(value, &mut actions),
            End::Again { updates, .. } => {
                updates.iter().for_each(|(_, value)| self.builds(value, &mut actions));
                actions.push("go round again".into());
            }
            End::Exit => actions.push("leave the loop".into()),
            End::Fail => actions.push("syntax error".into()),
            End::Choose { arms, otherwise } => {
                self.lookahead =
                    arms.iter().map(|arm| arm.guard.depth()).fold(self.lookahead, usize::max);
                branches.extend(arms.iter().map(|arm| (self.condition(arm), &arm.body)));
                branches.push(("otherwise".into(), otherwise));
            }
            End::Narrow { arms, otherwise, .. } => {
                let heading =
                    |constructor| format!("if that is {}", node_text(self.analysis, constructor));
                branches.extend(arms.iter().map(|arm| (heading(arm.constructor), &arm.body)));
                branches.push(("otherwise".into(), otherwise));
            }
            End::Corners { arms, otherwise, .. } => {
                branches.push(("at first".into(), otherwise));
                let heading = |rule| format!("after {}", self.analysis.grammar.symbol(rule));
                branches.extend(arms.iter().map(|arm| (heading(arm.rule), &arm.body)));
            }
            End::Loop { body, .. } => branches.push(("loop".into(), body)),
        }
        self.flush(depth, &mut actions);
        let (grammar, predictions) = (&self.analysis.grammar, self.analysis.predictions());
        if let Some(stakes) = predictions.describe_choice(grammar, end) {
            self.line(depth, &format!("// {stakes}"));
        }
        for Prediction { helper, name, .. } in end.questions().map(|it| predictions.of(it)) {
            let automata = helper.automata().filter(|it| name.is_some() || !it.nodes.is_empty());
            for (index, automaton) in automata.enumerate() {
                let place = predictions.in_caller(grammar, helper, index).unwrap_or_default();
                let name = name.as_deref().unwrap_or("The next tokens");
                let sentences = predictions.describe(grammar, automaton).join(" ");
                self.line(depth, &format!("// {name}{place}: {sentences}"));
            }
        }
        for (heading, body) in branches {
            self.branch(depth, &heading, body);
        }
    }

    fn call(&self, call: Call) -> String {
        let purpose = match call.mode {
            Mode::Whole => "",
            Mode::NonEmpty => " for at least one token",
            Mode::Operand | Mode::Above(_) => " for the operand",
        };
        format!("call {}{purpose}", function_name(self.analysis, call.rule))
    }

    /// Adds the nodes of rules that `value` makes, the inner ones first.
    fn builds(&self, value: &Value, actions: &mut Vec<String>) {
        match value {
            Value::Some(inner) => self.builds(inner, actions),
            Value::Node { constructor, fields, .. } => {
                fields.iter().for_each(|field| self.builds(field, actions));
                let is_rule = self.analysis.tree.rule_of(constructor.of).is_some();
                actions.extend(
                    is_rule.then(|| format!("build {}", node_text(self.analysis, *constructor))),
                );
            }
            _ => {}
        }
    }

    fn condition(&self, arm: &Arm) -> String {
        let tokens =
            (!arm.guard.cases.is_empty()).then(|| format!("on {}", self.guard(&arm.guard)));
        let level = arm.binding.map(|it| format!("if level {} binds tightly enough", it.level));
        let question = arm.question.as_ref().map(|question| {
            let reading = question.name().unwrap_or("ending here");
            let helper = self.analysis.predictions().of(question).name.as_deref();
            format!("if {} shows that {reading} fits", helper.unwrap_or("looking ahead"))
        });
        let requires = describe_requirements(&self.analysis.grammar, &arm.requires);
        let requires = (!requires.is_empty()).then(|| requires.trim_start().to_owned());
        [tokens, requires, level, question].into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    fn guard(&self, guard: &Guard) -> String {
        let cases = guard.cases.iter().map(|(tokens, then)| {
            let first = self.choice_of(tokens)
                + &describe_requirements(&self.analysis.grammar, &then.requires);
            match then.cases.len() {
                0 => first,
                1 => format!("{first} then {}", self.guard(then)),
                _ => format!("{first} then ({})", self.guard(then)),
            }
        });
        cases.collect::<Vec<_>>().join("; or ")
    }

    fn choice_of(&self, tokens: &TokenSet) -> String {
        self.analysis.grammar.show_choice_of(tokens)
    }
}
