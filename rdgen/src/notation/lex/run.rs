//! Runs an action on what is known when generating, along each path that the rest leaves open.

use std::cell::Cell;
use std::collections::HashMap;

use super::c::syntax::{Expression, Kind, Statement, is_assignment};
use super::c::{Program, last_part};
use super::vocabulary::Vocabulary;
use crate::grammar::Switch;

const MAX_PATHS: usize = 200;
const MAX_STEPS: usize = 5000;
/// How often a loop is followed that only an unknown condition can end.
const OPEN_ROUNDS: usize = 2;
/// The value of the first token. Below it are characters and start conditions.
pub const TOKENS: i64 = 1 << 32;

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Unknown,
    Number(i64),
    Text(String),
    /// A name in capitals that the file does not define.
    Constant,
    /// `yytext`.
    Matched,
    /// `yyleng`, less so many.
    Length(i64),
    /// The character that stands so far before the end of `yytext`. The last has 1.
    FromEnd(i64),
}

/// What is the same for all actions.
pub struct Setting<'s> {
    pub program: Program,
    pub vocabulary: &'s Vocabulary,
    pub conditions: Vec<&'s str>,
    /// The variables that `BEGIN` takes. To set one and leave is to push, and to `BEGIN` it is to pop.
    pub callers: Vec<String>,
    /// The steps that are left for the whole file.
    pub budget: Cell<usize>,
}

/// What is known before an action runs.
#[derive(Clone, Default)]
pub struct Known<'k> {
    pub mode: usize,
    /// How the matched text begins.
    pub text: &'k str,
    pub is_whole: bool,
    /// The text is none of those that the action compares it with.
    pub is_other: bool,
    pub variable: Option<(&'k str, i64)>,
    /// What `input()` gives.
    pub input: &'k [char],
}

/// Why a path has ended, or a part of it.
#[derive(Debug, Clone, PartialEq)]
pub enum Stop {
    Return(Value),
    Break,
    Continue,
    Goto(String),
    Exit {
        is_failure: bool,
    },
    /// `REJECT`.
    NextRule,
    /// `input()` has asked for more than is known.
    Starved,
    /// It goes round a loop as an earlier path has.
    Repeated,
    Unclear(&'static str),
}

/// What one path has done.
#[derive(Debug, Clone, Default)]
pub struct Path {
    pub stop: Option<Stop>,
    pub switches: Vec<Switch>,
    pub has_more: bool,
    /// The argument of `yyless`, or what `unput` amounts to.
    pub kept: Option<Value>,
    /// How many characters of the input it has taken.
    pub read: usize,
    pub has_complained: bool,
    /// It has used a text with a word in it.
    pub has_spoken: bool,
    pub asks_text: bool,
    /// The texts that `yytext` was compared with, and whether in any case.
    pub compared: Vec<(String, bool)>,
    /// What it does that has no equal in rdgen.
    pub doubt: Option<&'static str>,
    pub variables: HashMap<String, Value>,
}

pub type Flow<T> = Result<T, Stop>;

pub struct Run<'r> {
    pub setting: &'r Setting<'r>,
    pub known: &'r Known<'r>,
    pub mode: Option<usize>,
    pub path: Path,
    /// The answer to each unknown condition. Further ones are false.
    answers: Vec<bool>,
    asked: usize,
    steps: usize,
    pub calls: usize,
    /// Whether functions are run that cannot steer the lexer.
    pub is_thorough: bool,
}

impl Setting<'_> {
    /// The first path is that on which no unknown condition holds.
    pub fn paths(&self, action: &Statement, known: &Known<'_>) -> Vec<Path> {
        let too_long = || vec![Path { stop: Some(Stop::Unclear(TOO_LONG)), ..Path::default() }];
        let all = self.explore(action, known, true).or_else(|| self.explore(action, known, false));
        all.filter(|paths| !paths.is_empty()).unwrap_or_else(too_long)
    }

    fn explore(
        &self,
        action: &Statement,
        known: &Known<'_>,
        is_thorough: bool,
    ) -> Option<Vec<Path>> {
        let (mut paths, mut answers) = (Vec::new(), Vec::new());
        for _ in 0..MAX_PATHS {
            let variables = known.variable.map(|(name, it)| (name.to_owned(), Value::Number(it)));
            let path = Path { variables: variables.into_iter().collect(), ..Path::default() };
            let (setting, mode, (asked, steps, calls)) =
                (self, Some(known.mode), Default::default());
            let mut run =
                Run { setting, known, mode, path, answers, asked, steps, calls, is_thorough };
            let stop = run.statement(action).err();
            self.budget.set(self.budget.get().checked_sub(run.steps)?);
            (stop != Some(Stop::Unclear(TOO_LONG))).then_some(())?;
            paths.extend((stop != Some(Stop::Repeated)).then_some(Path { stop, ..run.path }));
            answers = run.answers;
            let Some(last) = answers.iter().rposition(|answer| !answer) else { return Some(paths) };
            answers.truncate(last);
            answers.push(true);
        }
        None
    }
}

const TOO_LONG: &str = "it has too many paths to follow";

impl Run<'_> {
    fn step(&mut self) -> Flow<()> {
        self.steps += 1;
        if self.steps < MAX_STEPS { Ok(()) } else { Err(Stop::Unclear(TOO_LONG)) }
    }

    fn guess(&mut self) -> bool {
        self.answers.resize(self.answers.len().max(self.asked + 1), false);
        self.asked += 1;
        self.answers[self.asked - 1]
    }

    fn forget(&mut self, statement: &Statement) {
        statement.changes.iter().for_each(|name| _ = self.path.variables.remove(name));
    }

    /// Whether `test` holds. None if that is not known and does not matter to the lexer.
    fn decide(&mut self, test: &Expression, parts: &[Statement]) -> Flow<Option<bool>> {
        let truth = self.value(test)?.truth();
        if truth.is_none() && parts.iter().all(|part| part.is_idle) {
            parts.iter().for_each(|part| self.forget(part));
            return Ok(None);
        }
        Ok(Some(truth.unwrap_or_else(|| self.guess())))
    }

    pub fn statement(&mut self, statement: &Statement) -> Flow<()> {
        self.step()?;
        match &statement.kind {
            Kind::Expression(Expression::Call(name, arguments)) => {
                _ = self.call(name, arguments, false)?
            }
            Kind::Expression(expression) => _ = self.value(expression)?,
            Kind::Block(all) => self.block(all)?,
            Kind::If(test, branches) => {
                if let Some(holds) = self.decide(test, &branches[..])? {
                    self.statement(&branches[usize::from(!holds)])?;
                }
            }
            Kind::Loop { .. } | Kind::Unread if statement.is_idle => self.forget(statement),
            Kind::Loop { test, round, tests_first } => self.repeat(test, round, *tests_first)?,
            Kind::Switch(subject, body) => match (self.value(subject)?, statement.is_idle) {
                (Value::Unknown, true) => self.forget(statement),
                (subject, _) => self.switch(&subject, body)?,
            },
            Kind::Case(_) | Kind::Label(_) => {}
            Kind::Goto(label) => return Err(Stop::Goto(label.clone())),
            Kind::Return(value) => return Err(Stop::Return(self.value(value)?)),
            Kind::Break => return Err(Stop::Break),
            Kind::Continue => return Err(Stop::Continue),
            Kind::Unread => return Err(Stop::Unclear("it has code that rdgen cannot follow")),
        }
        Ok(())
    }

    fn block(&mut self, all: &[Statement]) -> Flow<()> {
        let mut start = 0;
        loop {
            let flow = all[start..].iter().try_for_each(|it| self.statement(it));
            let is_target = |it: &Statement| matches!((&it.kind, &flow), (Kind::Label(own), Err(Stop::Goto(to))) if own == to);
            let Some(target) = all.iter().position(is_target) else { return flow };
            start = target;
        }
    }

    fn repeat(&mut self, test: &Expression, round: &[Statement; 2], mut tests: bool) -> Flow<()> {
        let mut open_rounds = 0;
        loop {
            let before = (self.asked, self.path.read);
            if std::mem::replace(&mut tests, true) && self.decide(test, round)? != Some(true) {
                return Ok(());
            }
            match self.statement(&round[0]) {
                Err(Stop::Break) => return Ok(()),
                Ok(()) | Err(Stop::Continue) => self.statement(&round[1])?,
                stop => return stop,
            }
            if self.asked > before.0 && self.path.read == before.1 {
                round.iter().for_each(|part| self.forget(part));
                open_rounds += 1;
            }
            if open_rounds == OPEN_ROUNDS {
                return Err(Stop::Repeated);
            }
        }
    }

    fn switch(&mut self, subject: &Value, body: &[Statement]) -> Flow<()> {
        let mut start = body.iter().position(|it| matches!(it.kind, Kind::Case(None)));
        for (index, statement) in body.iter().enumerate() {
            if let Kind::Case(Some(label)) = &statement.kind {
                let label = self.value(label)?;
                if self
                    .combine("==", subject.clone(), label)
                    .truth()
                    .unwrap_or_else(|| self.guess())
                {
                    start = Some(index);
                    break;
                }
            }
        }
        match body[start.unwrap_or(body.len())..].iter().try_for_each(|it| self.statement(it)) {
            Err(Stop::Break) => Ok(()),
            flow => flow,
        }
    }

    pub fn value(&mut self, expression: &Expression) -> Flow<Value> {
        self.step()?;
        Ok(match expression {
            Expression::Number(number) => Value::Number(*number),
            Expression::Text(text) => self.text(text),
            Expression::Name(name) => match self.path.variables.get(name) {
                Some(value) => value.clone(),
                None => self.name(name)?,
            },
            Expression::Unary(sign, operand) => match (*sign, self.value(operand)?, &**operand) {
                ("!", value, _) => value.truth().map_or(Value::Unknown, |it| Value::of(!it)),
                ("-", Value::Number(number), _) => Value::Number(number.wrapping_neg()),
                ("&", _, Expression::Name(name)) => {
                    self.path.variables.remove(name);
                    Value::Unknown
                }
                _ => Value::Unknown,
            },
            Expression::Binary(sign, pair) => self.binary(sign, pair)?,
            Expression::Conditional(parts) => {
                let is_plain = |it: &Expression| matches!(it, Expression::Text(_));
                let holds = self.value(&parts[0])?.truth();
                if holds.is_none() && parts[1..].iter().any(is_plain) {
                    return Ok(Value::Unknown);
                }
                let holds = holds.unwrap_or_else(|| self.guess());
                self.value(&parts[if holds { 1 } else { 2 }])?
            }
            Expression::Call(name, arguments) => self.call(name, arguments, true)?,
            Expression::Other(parts) => {
                parts.iter().try_for_each(|part| self.value(part).map(drop))?;
                Value::Unknown
            }
        })
    }

    fn binary(&mut self, sign: &str, [left, right]: &[Expression; 2]) -> Flow<Value> {
        let own = self.value(left)?;
        if let ("&&", Some(false)) | ("||", Some(true)) = (sign, own.truth()) {
            return Ok(Value::of(sign == "||"));
        }
        let is_stored = matches!(left, Expression::Name(name) if name.contains("lval"));
        let other = match right {
            Expression::Call(name, arguments) if is_stored => self.call(name, arguments, false)?,
            _ => self.value(right)?,
        };
        if !is_assignment(sign) {
            return Ok(self.combine(sign, own, other));
        }
        let value =
            if sign == "=" { other } else { self.combine(&sign[..sign.len() - 1], own, other) };
        if let Expression::Name(name) = left
            && !matches!(last_part(name), "yytext" | "yyleng")
        {
            self.path.variables.insert(name.clone(), value.clone());
        }
        Ok(value)
    }

    pub fn combine(&mut self, sign: &str, left: Value, right: Value) -> Value {
        use Value::{Length, Matched, Number, Text, Unknown};
        match (sign, &left, &right) {
            (",", ..) => right,
            ("&&" | "||", ..) => match right.truth() {
                Some(last) if left.truth().is_some() || last == (sign == "||") => Value::of(last),
                _ => Unknown,
            },
            ("[", Matched, _) => self.character(&right),
            ("-", Length(less), Number(more)) => Length(less.wrapping_add(*more)),
            ("==" | "!=", Matched, Text(_)) => {
                let difference = self.compare(&left, &right, false);
                self.combine(sign, difference, Number(0))
            }
            (_, &Number(left), &Number(right)) => match sign {
                "+" => Number(left.wrapping_add(right)),
                "-" => Number(left.wrapping_sub(right)),
                "==" | "!=" => Value::of((left == right) == (sign == "==")),
                "<" | ">=" => Value::of((left < right) == (sign == "<")),
                ">" | "<=" => Value::of((left > right) == (sign == ">")),
                _ => Unknown,
            },
            _ => Unknown,
        }
    }
}

impl Value {
    pub fn of(truth: bool) -> Self {
        Self::Number(truth.into())
    }

    pub fn truth(&self) -> Option<bool> {
        if let Self::Number(number) = self { Some(*number != 0) } else { None }
    }
}
