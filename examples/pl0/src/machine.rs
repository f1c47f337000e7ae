//! Runs a program by walking its tree.

use std::collections::HashMap;

use rdgen_runtime::{Span, Token, descend};

use crate::parser::{Block, Condition, Expression, Factor, Relation, Statement, Term};

const MAX_CALLS: usize = 100_000;

/// What went wrong, and where.
pub type Fault = (Span, &'static str);

#[derive(Clone, Copy)]
enum Meaning<'a> {
    Constant(i64),
    Variable(i64),
    Procedure(&'a Block<'a>),
}

struct Frame<'a> {
    names: HashMap<&'a str, Meaning<'a>>,
    /// The frame of the block that this one is written in.
    outer: Option<usize>,
}

pub struct Machine<'a, I, O> {
    frames: Vec<Frame<'a>>,
    input: I,
    output: O,
}

fn number(token: Token<'_>) -> Result<i64, Fault> {
    token.text().parse().map_err(|_| (token.span(), "this number is too large"))
}

impl<'a, I: Iterator<Item = i64>, O: FnMut(i64)> Machine<'a, I, O> {
    pub fn run(block: &'a Block<'a>, input: I, output: O) -> Result<(), Fault> {
        Self { frames: Vec::new(), input, output }.block(block, None)
    }

    fn block(&mut self, block: &'a Block<'a>, outer: Option<usize>) -> Result<(), Fault> {
        let mut names = HashMap::new();
        for constant in block.constants.unwrap_or_default() {
            names.insert(constant.name.text(), Meaning::Constant(number(constant.value)?));
        }
        for variable in block.variables.unwrap_or_default() {
            names.insert(variable.text(), Meaning::Variable(0));
        }
        for procedure in block.procedures {
            names.insert(procedure.name.text(), Meaning::Procedure(procedure.block));
        }
        self.frames.push(Frame { names, outer });
        self.statement(block.body)?;
        self.frames.pop();
        Ok(())
    }

    /// What `name` means here, and the frame that declares it.
    fn find(&self, name: Token<'a>) -> Result<(Meaning<'a>, usize), Fault> {
        std::iter::successors(self.frames.len().checked_sub(1), |&at| self.frames[at].outer)
            .find_map(|at| Some((*self.frames[at].names.get(name.text())?, at)))
            .ok_or((name.span(), "this name is not declared"))
    }

    fn assign(&mut self, name: Token<'a>, value: i64) -> Result<(), Fault> {
        let (Meaning::Variable(_), frame) = self.find(name)? else {
            return Err((name.span(), "this is not a variable"));
        };
        self.frames[frame].names.insert(name.text(), Meaning::Variable(value));
        Ok(())
    }

    fn call(&mut self, name: Token<'a>) -> Result<(), Fault> {
        match self.find(name)? {
            _ if self.frames.len() > MAX_CALLS => Err((name.span(), "too many calls are open")),
            (Meaning::Procedure(block), frame) => self.block(block, Some(frame)),
            _ => Err((name.span(), "this is not a procedure")),
        }
    }

    fn statement(&mut self, statement: &'a Statement<'a>) -> Result<(), Fault> {
        descend(|| {
            match *statement {
                Statement::Assign { name, value, .. } => {
                    self.assign(name, self.expression(value)?)?;
                }
                Statement::Call { name, .. } => self.call(name)?,
                Statement::Read { name, span } => {
                    let value = self.input.next().ok_or((span, "there is no number to read"))?;
                    self.assign(name, value)?;
                }
                Statement::Write { value, .. } => {
                    let value = self.expression(value)?;
                    (self.output)(value);
                }
                Statement::Begin { statements, .. } => {
                    statements.iter().try_for_each(|statement| self.statement(statement))?;
                }
                Statement::If { condition, body, .. } => {
                    if self.holds(condition)? {
                        self.statement(body)?;
                    }
                }
                Statement::While { condition, body, .. } => {
                    while self.holds(condition)? {
                        self.statement(body)?;
                    }
                }
                Statement::Empty { .. } => {}
            }
            Ok(())
        })
    }

    fn holds(&self, condition: &Condition<'a>) -> Result<bool, Fault> {
        Ok(match *condition {
            Condition::Odd { expression, .. } => self.expression(expression)? % 2 != 0,
            Condition::Compare { left, relation, right, .. } => {
                let order = self.expression(left)?.cmp(&self.expression(right)?);
                match relation {
                    Relation::Equal(_) => order.is_eq(),
                    Relation::Unequal(_) => order.is_ne(),
                    Relation::Less(_) => order.is_lt(),
                    Relation::AtMost(_) => order.is_le(),
                    Relation::Greater(_) => order.is_gt(),
                    Relation::AtLeast(_) => order.is_ge(),
                }
            }
        })
    }

    fn expression(&self, expression: &Expression<'a>) -> Result<i64, Fault> {
        descend(|| {
            let value = match *expression {
                Expression::Add { left, right, .. } => {
                    self.expression(left)?.checked_add(self.term(right)?)
                }
                Expression::Subtract { left, right, .. } => {
                    self.expression(left)?.checked_sub(self.term(right)?)
                }
                Expression::Negate { term, .. } => self.term(term)?.checked_neg(),
                Expression::Term { term, .. } => Some(self.term(term)?),
            };
            value.ok_or((expression.span(), "this overflows"))
        })
    }

    fn term(&self, term: &Term<'a>) -> Result<i64, Fault> {
        descend(|| {
            let value = match *term {
                Term::Multiply { left, right, .. } => {
                    self.term(left)?.checked_mul(self.factor(right)?)
                }
                Term::Divide { left, right, .. } => {
                    self.term(left)?.checked_div(self.factor(right)?)
                }
                Term::Factor(factor) => Some(self.factor(factor)?),
            };
            value.ok_or((term.span(), "this overflows or divides by zero"))
        })
    }

    fn factor(&self, factor: &Factor<'a>) -> Result<i64, Fault> {
        match *factor {
            Factor::Name(name) => match self.find(name)?.0 {
                Meaning::Constant(value) | Meaning::Variable(value) => Ok(value),
                Meaning::Procedure(_) => Err((name.span(), "a procedure has no value")),
            },
            Factor::Number(token) => number(token),
            Factor::Group { expression, .. } => self.expression(expression),
        }
    }
}
