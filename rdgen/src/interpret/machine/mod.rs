//! Runs the steps of a plan, with the same calls to the runtime that the emitter prints.
//!
//! A set of tokens is large here. Functions that copy one are not inlined, so that it takes no room
//! in the frames of a long recursion.

mod branch;
mod conditions;
mod helper;

use rdgen_runtime::{Failed, Precedence, Span};

use super::forest::{Forest, Slot};
use super::trace::{Action, Trace, TraceStep};
use super::{Kind, Parser, kinds};
use crate::analysis::Analysis;
use crate::grammar::{ConditionId, Fixity, RuleId, TokenId, TokenSet};
use crate::plan::program::{
    Binding, Block, Call, Descent, Extent, Gather, Mode, Operators, Repeat, Step, Value, Var,
};
use crate::plan::site::Site;
use crate::predict::Predictions;
use crate::predict::network::CallSite;

pub struct Machine<'m> {
    analysis: &'m Analysis,
    /// Without them, the recogniser makes every hard decision.
    predictions: Option<&'m Predictions>,
    pub forest: Forest,
    pub trace: Option<Trace>,
    /// If present, the tokens that have been read, and whether recovery has inserted them.
    pub read: Option<Vec<(TokenId, Span, bool)>>,
    /// The variables of all open calls.
    slots: Vec<Slot>,
    /// The tokens that they keep for `%same`, each with the depth of its call.
    remembered: Vec<(usize, ConditionId, Span)>,
}

/// One open call.
#[derive(Clone, Copy)]
struct Frame {
    rule: RuleId,
    depth: usize,
    /// Where its variables begin.
    base: usize,
    /// The lowest level of operator that it takes.
    floor: u8,
    /// The lowest level inside the operand of the operator at hand.
    operand: u8,
}

/// How a block ends, unless it fails.
#[derive(Clone, Copy)]
enum Flow {
    Value(Slot),
    Exit,
    Again(usize),
}

impl Flow {
    fn slot(self) -> Slot {
        match self {
            Self::Value(slot) => slot,
            Self::Exit | Self::Again(_) => {
                unreachable!("only the body of a loop ends without a value")
            }
        }
    }
}

impl<'m> Machine<'m> {
    pub fn new(analysis: &'m Analysis, predictions: Option<&'m Predictions>) -> Self {
        Self {
            analysis,
            predictions,
            forest: Forest::default(),
            trace: None,
            read: None,
            slots: Vec::new(),
            remembered: Vec::new(),
        }
    }

    pub fn start(&mut self, p: &mut Parser<'_, '_>, rule: RuleId) -> Result<Slot, Failed> {
        self.rule(p, rule, 0, 0)
    }

    fn rule(
        &mut self,
        p: &mut Parser<'_, '_>,
        rule: RuleId,
        depth: usize,
        floor: u8,
    ) -> Result<Slot, Failed> {
        let frame = Frame { rule, depth, base: self.slots.len(), floor, operand: 0 };
        let plan = &self.analysis.plan.rules[rule];
        self.pass(if floor == 0 { Site::Function } else { Site::Climb });
        self.note(p, frame, || Action::Enter);
        self.slots.resize(frame.base + plan.vars, Slot::default());
        if floor == 0 && self.analysis.plan.announces(&self.analysis.grammar, rule) {
            p.enter(rule.index() as u32);
        }
        let result = self.block(p, frame, &plan.body).map(Flow::slot);
        self.slots.truncate(frame.base);
        while self.remembered.pop_if(|it| it.0 == depth).is_some() {}
        self.note(p, frame, || result.map_or(Action::Fail, Action::Return));
        result
    }

    fn block(
        &mut self,
        p: &mut Parser<'_, '_>,
        frame: Frame,
        block: &Block,
    ) -> Result<Flow, Failed> {
        for step in &block.steps {
            self.step(p, frame, step)?;
        }
        self.end(p, frame, block)
    }

    fn step(&mut self, p: &mut Parser<'_, '_>, frame: Frame, step: &Step) -> Result<(), Failed> {
        Site::of(step).into_iter().for_each(|site| self.pass(site));
        let (var, slot) = match step {
            Step::Note(_) => return Ok(()),
            Step::Require(test) => return self.require(p, frame, test),
            Step::Act(action) => return self.act(p, frame, *action),
            &Step::Remember { condition, token } => {
                self.remember(frame, condition, token);
                return Ok(());
            }
            Step::Mark(var) => (var, Slot::Span(Span::empty(p.start()))),
            Step::Pin { var, start } => {
                (var, Slot::Span(p.span_from(self.span(frame, *start).start())))
            }
            Step::Expect { var, tokens, certain } => {
                (var, Slot::Span(self.read(p, frame, tokens, *certain)?))
            }
            &Step::Call { ref var, call, descent, back } => {
                let site = CallSite { caller: frame.rule, callee: call.rule, back };
                let mark = self.predictions.and_then(|it| it.mark(site));
                let list = self.analysis.list.as_ref();
                let is_item = list.is_some_and(|list| list.is_item_call(frame.rule, call.rule));
                let mut call = |p: &mut Parser<'_, '_>| self.call(p, frame, call, descent);
                let mut call = |p: &mut Parser<'_, '_>| match mark {
                    Some(mark) => p.call_from(mark as u32, &mut call),
                    None => call(p),
                };
                (var, if is_item { p.item(call)? } else { call(p)? })
            }
            Step::Let { var, value } => (var, self.value(p, frame, value)),
            Step::Push { list, value, .. } => {
                let item = self.value(p, frame, value);
                (list, self.appended(p, frame, *list, item))
            }
            Step::Join { var, body } => (var, self.block(p, frame, body)?.slot()),
            Step::Repeat(repeat) => return self.repeat(p, frame, repeat),
        };
        self.set(frame, *var, slot);
        Ok(())
    }

    #[inline(never)]
    fn read(
        &mut self,
        p: &mut Parser<'_, '_>,
        Frame { rule, depth, .. }: Frame,
        tokens: &TokenSet,
        certain: bool,
    ) -> Result<Span, Failed> {
        let (token, offset) = (p.peek().0, p.start());
        let read = if certain || tokens.contains(token) {
            p.bump()
        } else {
            p.expect_any(&kinds(tokens))?
        };
        self.read.iter_mut().for_each(|all| all.push((token, read.span(), read.is_missing())));
        if let Some(trace) = &mut self.trace {
            trace.record(|sites| TraceStep {
                rule,
                depth,
                token,
                offset,
                action: Action::Read(read.span()),
                sites,
            });
        }
        Ok(read.span())
    }

    fn call(
        &mut self,
        p: &mut Parser<'_, '_>,
        frame: Frame,
        Call { rule, mode }: Call,
        descent: Descent,
    ) -> Result<Slot, Failed> {
        let mut callee = |p: &mut Parser<'_, '_>| match mode {
            Mode::Whole => self.rule(p, rule, frame.depth + 1, 0),
            Mode::NonEmpty => p.non_empty(|p| self.rule(p, rule, frame.depth + 1, 0)),
            Mode::Operand => self.rule(p, rule, frame.depth + 1, frame.operand),
            Mode::Above(level) => self.rule(p, rule, frame.depth + 1, level),
        };
        match descent {
            Descent::Nested => p.nested(&mut callee),
            // These frames are larger than a compiled parser's, so every call checks the stack.
            Descent::Plain | Descent::Growing => p.recurse(&mut callee),
        }
    }

    fn repeat(
        &mut self,
        p: &mut Parser<'_, '_>,
        mut frame: Frame,
        repeat: &Repeat,
    ) -> Result<(), Failed> {
        for _ in 0..repeat.limit.map_or(u64::MAX, u64::from) {
            let mut operator = None;
            if let Some(operators) = repeat.operators {
                let Some(found) = self.operator(p, frame, operators) else { return Ok(()) };
                (frame.operand, operator) = (found.operand(), Some(found));
            }
            let Flow::Value(round) = self.block(p, frame, &repeat.body)? else {
                return Ok(());
            };
            operator.into_iter().for_each(|operator| p.end_operation(operator));
            let gathered = match repeat.gather {
                Gather::Append => self.appended(p, frame, repeat.into, round),
                Gather::Wrap => round,
                Gather::Nothing => continue,
            };
            self.set(frame, repeat.into, gathered);
            self.pass(Site::Loop(repeat.body.id));
        }
        Ok(())
    }

    #[inline(never)]
    fn operator(
        &mut self,
        p: &mut Parser<'_, '_>,
        frame: Frame,
        Operators { of, from_caller }: Operators,
    ) -> Option<Precedence> {
        let table = self.analysis.plan.rules[of].operators()?;
        let precedence = |kind: Kind| table.bindings.get(&kind.0).copied().map(precedence);
        let (operators, floor) =
            (kinds(&table.tokens()), if from_caller { frame.floor } else { 0 });
        let found = if matches!(
            self.analysis.plan.rules[of].rewriting,
            Some(crate::plan::Rewriting::Ladder(..))
        ) {
            p.operator_from(&operators, precedence, floor)
        } else if table.has_non_associative() {
            p.unchained_operator(&operators, precedence, floor)
        } else {
            p.operator(&operators, precedence, floor)
        };
        let binding = table.bindings.get(&p.peek().0);
        self.note(p, frame, || {
            Action::Decide(match (binding, found) {
                (None, _) => "no operator: leave the loop".to_owned(),
                (Some(binding), Some(_)) => {
                    format!("an operator of level {}: take it", binding.level)
                }
                (Some(binding), None) if binding.level >= floor => {
                    "the operator does not associate: leave the loop".to_owned()
                }
                (Some(binding), None) => {
                    format!("level {} is below {floor}: leave it to the caller", binding.level)
                }
            })
        });
        found
    }

    fn value(&mut self, p: &mut Parser<'_, '_>, frame: Frame, value: &Value) -> Slot {
        match value {
            &Value::Field { of, index, .. } => self.forest.fields(self.get(frame, of))[index],
            Value::Var(var) | Value::CopyOfList(var) | Value::Slice(var) => self.get(frame, *var),
            Value::Nothing => Slot::Nothing,
            Value::Bool(flag) => Slot::Bool(*flag),
            Value::None => Slot::None,
            Value::NewList | Value::EmptySlice => Slot::List(None),
            Value::Some(inner) => {
                let inner = self.value(p, frame, inner);
                Slot::Some(self.forest.add(inner))
            }
            Value::Corner(rule, inner) => {
                let inner = self.value(p, frame, inner);
                Slot::Corner(*rule, self.forest.add(inner))
            }
            &Value::Node { constructor, ref fields, span } => {
                let first = self.slots.len();
                for field in fields {
                    let field = self.value(p, frame, field);
                    self.slots.push(field);
                }
                let span = span.map(|extent| match extent {
                    Extent::From(start) => p.span_from(self.span(frame, start).start()),
                    Extent::Pinned(var) | Extent::EmptyAt(var) => self.span(frame, var),
                });
                let rule = self.analysis.tree.rule_of(constructor.of);
                let node = self.forest.add_node((constructor, rule), &self.slots[first..], span);
                self.slots.truncate(first);
                if rule.is_some() {
                    self.note(p, frame, || Action::Build { constructor, node });
                }
                Slot::Node(node)
            }
        }
    }

    fn appended(&mut self, p: &mut Parser<'_, '_>, frame: Frame, list: Var, item: Slot) -> Slot {
        if self.analysis.list.as_ref().is_some_and(|it| it.is_item_list(frame.rule, list)) {
            p.item_at(self.forest.span(item), item);
        }
        self.forest.appended(self.get(frame, list), item)
    }

    fn span(&self, frame: Frame, var: Var) -> Span {
        self.forest.span(self.get(frame, var))
    }

    fn get(&self, frame: Frame, var: Var) -> Slot {
        self.slots[frame.base + var.index()]
    }

    fn set(&mut self, frame: Frame, var: Var, slot: Slot) {
        self.slots[frame.base + var.index()] = slot;
    }

    fn pass(&mut self, site: Site) {
        if let Some(trace) = &mut self.trace {
            trace.pass(site);
        }
    }

    fn note(
        &mut self,
        p: &Parser<'_, '_>,
        Frame { rule, depth, .. }: Frame,
        action: impl FnOnce() -> Action,
    ) {
        if let Some(trace) = &mut self.trace {
            trace.record(|sites| TraceStep {
                rule,
                depth,
                token: p.peek().0,
                offset: p.start(),
                action: action(),
                sites,
            });
        }
    }
}

fn precedence(Binding { level, fixity }: Binding) -> Precedence {
    match fixity {
        Fixity::Right => Precedence::right(level),
        Fixity::NonAssociative => Precedence::non_associative(level),
        Fixity::Left | Fixity::Prefix | Fixity::Postfix => Precedence::left(level),
    }
}
