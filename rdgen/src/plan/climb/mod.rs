//! Joins the levels of a ladder into one precedence-climbing loop.
//!
//! It works on programs, whose decisions are made. A level reads its operand, and then operations
//! that one token selects and that end in an operand again. After such an operand no tighter
//! operator can be next, so one loop over the operators of all levels does just what they did.

mod variables;

use super::RulePlan;
use super::merge::merge_arms;
use super::program::{
    Arm, Binding, Block, Call, Descent, End, Gather, Mode, Operators, Repeat, Step, Value, Var,
};
use super::rewrite::{OperatorTable, Rewriting};
use crate::grammar::{Fixity, RuleId, TokenSet};
use crate::tree::Tree;

/// The runtime has no more levels, and a network no more that do not associate.
const MAX_LEVELS: usize = 127;
const MAX_NON_ASSOCIATIVE: usize = 16;

struct Level {
    operand: RuleId,
    fixity: Fixity,
    /// The variables for where it begins, and for the node so far.
    start: Var,
    left: Var,
    operations: Vec<Arm>,
}

/// `fixities` has that of each level of the grammar, and gains those of the ladders.
pub fn join_ladders(
    rules: &mut [RulePlan],
    (tree, follow): (&Tree, &[TokenSet]),
    fixities: &mut Vec<Fixity>,
) {
    let ids = || (0..tree.results.len()).map(RuleId::new);
    let mut levels =
        Vec::from_iter(ids().map(|rule| Level::of(rule, &rules[rule.index()].body, tree)));
    // The loop would refuse an operator that a caller could take, as in `in in a < b < c`.
    for (level, follow) in levels.iter_mut().zip(follow) {
        level.take_if(|it| it.fixity == Fixity::NonAssociative && it.tokens().intersects(follow));
    }
    let mut is_operand = vec![false; levels.len()];
    levels.iter().flatten().for_each(|level| is_operand[level.operand] = true);
    let mut tops = Vec::from_iter(ids().rev().filter(|&rule| !is_operand[rule]));
    while let Some(mut rule) = tops.pop() {
        let (mut ladder, mut tokens) = (Vec::new(), TokenSet::default());
        let is_apart = |level: &mut Level, tokens: &TokenSet| !level.tokens().intersects(tokens);
        while let Some(level) = levels[rule].take_if(|level| is_apart(level, &tokens)) {
            tokens.add(&level.tokens());
            let next = level.operand;
            ladder.push((std::mem::replace(&mut rule, next), level));
        }
        tops.extend(levels[rule].is_some().then_some(rule));
        let own = Vec::from_iter(ladder.iter().map(|(_, level)| level.fixity));
        if let Some(lowest) = (own.len() > 1).then(|| place(&own, fixities)).flatten() {
            join(rules, ladder, (lowest, rule));
        }
    }
}

/// The lowest level at which `own` fits into `all`. One that does not associate is never shared,
/// because it refuses the operators of its level that follow it.
fn place(own: &[Fixity], all: &mut Vec<Fixity>) -> Option<u8> {
    let is_single = |fixity: &&Fixity| **fixity == Fixity::NonAssociative;
    let fits = |&lowest: &usize| {
        own.iter().zip(&all[lowest..]).all(|(own, it)| own == it && !is_single(&own))
    };
    let lowest = (1..=all.len()).find(fits)?;
    let singles = all.iter().chain(own).filter(is_single).count();
    if lowest + own.len() > MAX_LEVELS || singles > MAX_NON_ASSOCIATIVE {
        return None;
    }
    all.extend(own.iter().skip(all.len() - lowest));
    Some(lowest as u8)
}

/// Gives the first rule of `ladder` the loop, and has the others call that.
fn join(rules: &mut [RulePlan], ladder: Vec<(RuleId, Level)>, (lowest, base): (u8, RuleId)) {
    let (top, start, left) = (ladder[0].0, Var::new(0), Var::new(1));
    let call = |rule: RuleId, mode: Mode| Step::Call {
        var: left,
        call: Call { rule, mode },
        descent: Descent::Plain,
        back: 0,
    };
    let (mut table, mut arms, mut vars) = (OperatorTable::default(), Vec::new(), 2);
    for ((rule, own), level) in ladder.into_iter().zip(lowest..) {
        let binding = Binding { level, fixity: own.fixity };
        table.bindings.extend(own.tokens().iter().map(|token| (token, binding)));
        for mut arm in own.operations {
            variables::renumber(&mut arm.body, &|var| {
                *var = if *var == own.start {
                    start
                } else if *var == own.left {
                    left
                } else {
                    Var::new(vars + var.index())
                };
            });
            right_operands(&mut arm.body)
                .into_iter()
                .flatten()
                .for_each(|call| *call = Call { rule: top, mode: Mode::Operand });
            read_operator(&mut arm, rules);
            arms.push(arm);
        }
        let plan = &mut rules[rule.index()];
        vars += plan.vars;
        plan.body = Block::new(vec![call(top, Mode::Above(level))], End::Value(Value::Var(left)));
        (plan.vars, plan.rewriting) = (2, Some(Rewriting::Level(top)));
    }
    let otherwise = Box::new(arms.pop().map(|last| last.body).unwrap_or_default());
    let mut body = Block::ending(End::Choose { arms, otherwise });
    merge_arms(&mut body);
    let operators = Some(Operators { of: top, from_caller: true });
    let repeat = Repeat { into: left, gather: Gather::Wrap, operators, limit: None, body };
    let plan = &mut rules[top.index()];
    plan.body.steps = vec![Step::Mark(start), call(base, Mode::Whole), Step::Repeat(repeat)];
    (plan.vars, plan.rewriting) = (vars, Some(Rewriting::Ladder(table, base)));
}

/// The loop has seen the operator, so a rule that only chooses among tokens need not be called.
fn read_operator(arm: &mut Arm, rules: &[RulePlan]) {
    if let Some(first @ &mut Step::Call { var, call, .. }) = arm.body.steps.first_mut()
        && let Block { steps, end: End::Value(Value::Var(_)), .. } = &rules[call.rule.index()].body
        && let [Step::Expect { tokens, .. }] = &steps[..]
    {
        *first = Step::Expect { var, tokens: tokens.clone(), certain: true };
    }
}

impl Level {
    fn of(rule: RuleId, body: &Block, tree: &Tree) -> Option<Self> {
        let mut steps = body.steps.iter().filter(|step| !matches!(step, Step::Note(_)));
        let (&Step::Mark(start), &Step::Call { var: left, call, .. }) =
            (steps.next()?, steps.next()?)
        else {
            return None;
        };
        let is_left =
            |block: &Block| matches!(block.end, End::Value(Value::Var(var)) if var == left);
        let (operations, repeats) = match (steps.next(), steps.next(), &body.end) {
            (None, _, End::Choose { arms, otherwise })
                if otherwise.steps.is_empty() && is_left(otherwise) =>
            {
                (arms, false)
            }
            (Some(Step::Repeat(repeat)), None, _) if is_left(body) && repeat.into == left => {
                let End::Choose { arms, otherwise } = &repeat.body.end else { return None };
                let is_plain = repeat.operators.is_none();
                let exits = otherwise.steps.is_empty() && matches!(otherwise.end, End::Exit);
                (is_plain && exits && repeat.body.steps.is_empty()).then_some((arms, true))?
            }
            _ => return None,
        };
        let is_by_token = |arm: &Arm| arm.is_simple() && !arm.commits;
        let mut operations = operations.clone();
        let mut calls = Vec::new();
        for arm in &mut operations {
            calls.extend(right_operands(&mut arm.body)?.into_iter().map(|call| *call));
        }
        let are_all = |rule: RuleId| calls.iter().all(|&it| it == Call { rule, mode: Mode::Whole });
        let fixity = match repeats {
            true if are_all(call.rule) => Fixity::Left,
            false if are_all(call.rule) => Fixity::NonAssociative,
            false if are_all(rule) => Fixity::Right,
            _ => return None,
        };
        let is_level = call.mode == Mode::Whole
            && tree.results[call.rule] == tree.results[rule]
            && !calls.is_empty()
            && operations.iter().all(is_by_token);
        is_level.then_some(Self { operand: call.rule, fixity, start, left, operations })
    }

    fn tokens(&self) -> TokenSet {
        self.operations.iter().map(|arm| arm.guard.first()).sum()
    }
}

/// The last call on each way through `operation`, unless one reads something else last.
fn right_operands(operation: &mut Block) -> Option<Vec<&mut Call>> {
    let mut calls = Vec::new();
    for leaf in operation.leaves_mut().into_iter().filter(|leaf| !leaf.fails()) {
        match (leaf.steps.iter_mut().rfind(|step| step.reads()), &leaf.end) {
            (Some(Step::Call { call, .. }), End::Value(_)) => calls.push(call),
            _ => return None,
        }
    }
    Some(calls)
}
