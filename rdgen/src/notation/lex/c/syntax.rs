//! The statements and expressions of C, without types. What cannot be read stays as its tokens.

use super::tokens::{Token, closer, nesting, split};

/// Statements, operators and brackets inside one another.
const MAX_DEPTH: usize = 400;

#[derive(Debug)]
pub enum Expression {
    Number(i64),
    Text(String),
    Name(String),
    Unary(&'static str, Box<Expression>),
    /// Also `a[b]`, as `[`, and each assignment. `++a` is `a += 1`.
    Binary(&'static str, Box<[Expression; 2]>),
    Conditional(Box<[Expression; 3]>),
    Call(String, Vec<Expression>),
    /// It has these parts, and a value that is not known.
    Other(Vec<Expression>),
}

#[derive(Debug)]
pub struct Statement {
    pub kind: Kind,
    /// Nothing in it steers the lexer or leaves the statement.
    pub is_idle: bool,
    /// The variables that it may change.
    pub changes: Vec<String>,
}

#[derive(Debug)]
pub enum Kind {
    Expression(Expression),
    Block(Vec<Statement>),
    If(Expression, Box<[Statement; 2]>),
    /// The test, and a round: the body and the step. `do` does not test before the first.
    Loop {
        test: Expression,
        round: Box<[Statement; 2]>,
        tests_first: bool,
    },
    Switch(Expression, Vec<Statement>),
    /// None for `default`.
    Case(Option<Expression>),
    Return(Expression),
    Break,
    Continue,
    Label(String),
    Goto(String),
    Unread,
}

const LEVELS: [&str; 12] = [
    ",",
    "= += -= *= /= %= &= |= ^= <<= >>=",
    "||",
    "&&",
    "|",
    "^",
    "&",
    "== !=",
    "< <= > >=",
    "<< >>",
    "+ -",
    "* / %",
];

pub fn is_assignment(mark: &str) -> bool {
    mark.ends_with('=') && !matches!(mark, "==" | "!=" | "<=" | ">=")
}

/// What a word or a text can mean to the lexer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bearing {
    None,
    Reports,
    Steers,
}

pub fn block(tokens: &[Token], bearing: &dyn Fn(&Token) -> Bearing) -> Statement {
    Parser { rest: tokens, bearing, depth: 0 }.block(tokens)
}

struct Parser<'p> {
    rest: &'p [Token],
    bearing: &'p dyn Fn(&Token) -> Bearing,
    depth: usize,
}

impl<'p> Parser<'p> {
    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.rest.first().is_some_and(|first| first.is(text));
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    /// Reads a pair of brackets, and gives what is inside.
    fn brackets(&mut self, opener: &str) -> Option<&'p [Token]> {
        let close = self.rest.first().filter(|it| it.is(opener)).and_then(|_| closer(self.rest))?;
        let inside = &self.rest[1..close];
        self.rest = &self.rest[close + 1..];
        Some(inside)
    }

    /// Reads through the next `mark` outside brackets, and gives what is before it.
    fn through(&mut self, mark: &str) -> &'p [Token] {
        let mut depth = 0;
        let end = self.rest.iter().position(|token| {
            depth += nesting(token);
            depth <= 0 && token.is(mark)
        });
        let before = &self.rest[..end.unwrap_or(self.rest.len())];
        self.rest = self.rest.get(before.len() + 1..).unwrap_or_default();
        before
    }

    fn inner(&self, rest: &'p [Token]) -> Self {
        Self { rest, depth: self.depth + 1, ..*self }
    }

    fn statements(&self, tokens: &'p [Token]) -> Vec<Statement> {
        let mut inner = self.inner(tokens);
        std::iter::from_fn(|| (!inner.rest.is_empty()).then(|| inner.statement())).collect()
    }

    fn block(&self, tokens: &'p [Token]) -> Statement {
        self.summed_up(Kind::Block(self.statements(tokens)), tokens)
    }

    fn statement(&mut self) -> Statement {
        let all = self.rest;
        self.depth += 1;
        let kind = (self.depth < MAX_DEPTH).then(|| self.kind()).flatten().unwrap_or_else(|| {
            self.rest = all;
            self.through(";");
            Kind::Unread
        });
        self.depth -= 1;
        self.summed_up(kind, &all[..all.len() - self.rest.len()])
    }

    fn summed_up(&self, kind: Kind, tokens: &[Token]) -> Statement {
        let leaves = |token: &Token| match token.word() {
            Some("break") => !matches!(kind, Kind::Loop { .. } | Kind::Switch(..)),
            Some("continue") => !matches!(kind, Kind::Loop { .. }),
            word => matches!(word, Some("return" | "goto")),
        };
        let idle = if matches!(kind, Kind::Unread) { Bearing::Reports } else { Bearing::None };
        let is_idle = !tokens.iter().any(|token| leaves(token) || (self.bearing)(token) > idle);
        let plain = Vec::from_iter(tokens.iter().filter(|it| !it.is("(") && !it.is(")")));
        let changed = plain.windows(2).filter_map(|pair| match pair {
            [Token::Word(name), Token::Mark("++" | "--")]
            | [Token::Mark("++" | "--" | "&"), Token::Word(name)] => Some(name.clone()),
            [Token::Word(name), Token::Mark(mark)] if is_assignment(mark) => Some(name.clone()),
            _ => None,
        });
        Statement { kind, is_idle, changes: changed.collect() }
    }

    fn condition(&mut self) -> Option<Expression> {
        let inside = self.brackets("(")?;
        self.expression(inside)
    }

    fn kind(&mut self) -> Option<Kind> {
        let Some(first) = self.rest.first() else { return Some(Kind::Block(Vec::new())) };
        if let Some(inside) = self.brackets("{") {
            return Some(Kind::Block(self.statements(inside)));
        }
        let all = self.rest;
        self.rest = &all[1..];
        Some(match first.word().unwrap_or_default() {
            "if" => {
                let (test, then) = (self.condition()?, self.statement());
                let otherwise = if self.eat("else") { self.statement() } else { self.block(&[]) };
                Kind::If(test, Box::new([then, otherwise]))
            }
            "while" => {
                let (test, round) = (self.condition()?, [self.statement(), self.block(&[])]);
                Kind::Loop { test, round: Box::new(round), tests_first: true }
            }
            "do" => {
                let round = Box::new([self.statement(), self.block(&[])]);
                let test = self.eat("while").then(|| self.condition())??;
                self.eat(";");
                Kind::Loop { test, round, tests_first: false }
            }
            "for" => self.for_loop()?,
            "switch" => {
                let (subject, inside) = (self.condition()?, self.brackets("{")?);
                Kind::Switch(subject, self.statements(inside))
            }
            "case" | "default" => {
                let label = self.through(":");
                Kind::Case(if label.is_empty() { None } else { Some(self.expression(label)?) })
            }
            "try" => self.statement().kind,
            "catch" => {
                self.brackets("(").and(self.brackets("{")).map(|_| Kind::Block(Vec::new()))?
            }
            word @ ("return" | "throw" | "break" | "continue") => {
                let operand = self.through(";");
                match word {
                    "return" => Kind::Return(
                        self.expression(operand).unwrap_or(Expression::Other(Vec::new())),
                    ),
                    "throw" => Kind::Expression(Expression::Call(word.to_owned(), Vec::new())),
                    "break" => Kind::Break,
                    _ => Kind::Continue,
                }
            }
            "goto" => Kind::Goto(self.through(";").first()?.word()?.to_owned()),
            "static" => return None,
            label if !label.is_empty() && self.eat(":") => Kind::Label(label.to_owned()),
            _ => {
                self.rest = all;
                let mut tokens = self.through(";");
                // A macro from a header may bring its own semicolon.
                if let Some(end) = tokens.iter().position(|it| it.is("return") || it.is("if"))
                    && tokens[..end].iter().map(nesting).sum::<i32>() == 0
                {
                    (tokens, self.rest) = all.split_at(end);
                }
                Kind::Expression(self.expression(without_type(tokens))?)
            }
        })
    }

    fn for_loop(&mut self) -> Option<Kind> {
        let (all, head) = (self.rest, self.brackets("(")?);
        let (first, test, step) = match split(head, ";")[..] {
            [first, [], step] => (first, Expression::Number(1), step),
            [first, test, step] => (first, self.expression(test)?, step),
            _ => (&[][..], Expression::Other(Vec::new()), &[][..]),
        };
        let round = Box::new([self.statement(), self.block(step)]);
        let rounds = Kind::Loop { test, round, tests_first: true };
        let rounds = self.summed_up(rounds, &all[..all.len() - self.rest.len()]);
        Some(Kind::Block(vec![self.block(first), rounds]))
    }

    fn expression(&self, tokens: &'p [Token]) -> Option<Expression> {
        if tokens.is_empty() {
            return Some(Expression::Other(Vec::new()));
        }
        let mut inner = self.inner(tokens);
        inner.binary(0).filter(|_| inner.rest.is_empty())
    }

    fn deeper(&mut self) -> Option<()> {
        self.depth += 1;
        (self.depth < MAX_DEPTH).then_some(())
    }

    /// Reads operators of this level and tighter ones.
    fn binary(&mut self, loosest: usize) -> Option<Expression> {
        let (depth, mut left) = (self.depth, self.operand()?);
        while let Some(&Token::Mark(mark)) = self.rest.first() {
            self.deeper()?;
            if loosest <= 1 && self.eat("?") {
                let (then, otherwise) = (self.binary(0)?, self.eat(":").then(|| self.binary(1))??);
                left = Expression::Conditional(Box::new([left, then, otherwise]));
                continue;
            }
            let level = LEVELS.iter().position(|level| level.split(' ').any(|it| it == mark));
            let Some(level) = level.filter(|&level| level >= loosest) else { break };
            self.eat(mark);
            let right = self.binary(level + usize::from(!is_assignment(mark)))?;
            left = Expression::Binary(mark, Box::new([left, right]));
        }
        self.depth = depth;
        Some(left)
    }

    fn operand(&mut self) -> Option<Expression> {
        let binary = |mark, left, right| {
            Expression::Binary(mark, Box::new([left, Expression::Number(right)]))
        };
        self.deeper()?;
        let mut operand = if let Some(inside) = self.brackets("(") {
            if is_cast(inside, self.rest.first()) {
                return self.operand();
            }
            self.expression(inside)?
        } else {
            let first;
            (first, self.rest) = self.rest.split_first()?;
            match first {
                Token::Mark("++") => return Some(binary("+=", self.operand()?, 1)),
                Token::Mark("--") => return Some(binary("-=", self.operand()?, 1)),
                Token::Mark("*") => return Some(binary("[", self.operand()?, 0)),
                Token::Mark("::" | "+") => return self.operand(),
                Token::Mark(mark) => {
                    return Some(Expression::Unary(mark, Box::new(self.operand()?)));
                }
                Token::Word(word) if word == "BEGIN" => {
                    return Some(Expression::Call(word.clone(), vec![self.binary(1)?]));
                }
                Token::Word(word) if word == "new" => return self.operand(),
                Token::Word(word) if word.ends_with("_cast") => {
                    self.through(">");
                    return self.operand();
                }
                Token::Word(word) => Expression::Name(word.clone()),
                Token::Number(number) => Expression::Number(*number),
                Token::Text(text) => Expression::Text(text.clone()),
            }
        };
        loop {
            self.deeper()?;
            operand = if let Some(list) = self.brackets("(") {
                let arguments = split(list, ",").into_iter().filter(|it| !it.is_empty());
                let unread = |tokens: &[Token]| {
                    tokens
                        .iter()
                        .all(|it| (self.bearing)(it) < Bearing::Steers)
                        .then_some(Expression::Other(Vec::new()))
                };
                let arguments = arguments.map(|it| self.expression(it).or_else(|| unread(it)));
                let arguments = arguments.collect::<Option<Vec<_>>>()?;
                match operand {
                    Expression::Name(name) => Expression::Call(name, arguments),
                    other => Expression::Other([other].into_iter().chain(arguments).collect()),
                }
            } else if let Some(index) = self.brackets("[") {
                Expression::Binary("[", Box::new([operand, self.expression(index)?]))
            } else if self.eat("++") {
                binary("-", binary("+=", operand, 1), 1)
            } else if self.eat("--") {
                binary("+", binary("-=", operand, 1), 1)
            } else if let [Token::Mark("." | "->"), _, rest @ ..] | [Token::Text(_), rest @ ..] =
                self.rest
            {
                self.rest = rest;
                Expression::Other(vec![operand])
            } else {
                return Some(operand);
            };
        }
    }
}

/// `int *a = 1, b` as `a = 1, b`.
fn without_type(mut tokens: &[Token]) -> &[Token] {
    while let [Token::Word(word), rest @ ..] = tokens {
        let stars = rest.iter().take_while(|it| it.is("*") || it.is("&")).count();
        if word == "BEGIN" || rest.get(stars).and_then(Token::word).is_none() {
            break;
        }
        tokens = &rest[stars..];
    }
    tokens
}

fn is_cast(inside: &[Token], next: Option<&Token>) -> bool {
    let is_type = inside.iter().all(|it| it.word().is_some() || it.is("*")) && !inside.is_empty();
    let is_surely_type =
        inside.last().is_some_and(|it| ["*", "char", "int", "void"].iter().any(|own| it.is(own)));
    is_type
        && next
            .is_some_and(|next| is_surely_type || next.is("(") || !matches!(next, Token::Mark(_)))
}
