//! A plain derivation with its options and loops, which are found by matching the children of each
//! node against its alternative.

use std::collections::HashSet;
use std::ops::Range;

use crate::grammar::{Alternative, Grammar, Repetition, Role, RuleId, Term, TermKind, TokenId};
use crate::interpret::derivation::{Derivation, Event};

/// What an alternative of a rule or of a group has matched.
pub struct Round<'r> {
    pub alternative: &'r Alternative,
    pub parts: Vec<Part<'r>>,
    pub tokens: Range<usize>,
}

/// What a term has matched. A rule has one round, and a token or a text has none.
pub struct Part<'r> {
    pub term: &'r Term,
    pub rounds: Vec<Round<'r>>,
    pub tokens: Range<usize>,
}

enum Child<'r> {
    Token(TokenId),
    /// A text has no round.
    Node(RuleId, Option<Round<'r>>),
}

#[derive(Clone, Copy)]
enum Instruction<'r> {
    Token(TokenId),
    Node(RuleId),
    AnyToken,
    /// Goes on, and else there.
    Try(usize),
    Jump(usize),
    Part(&'r Term),
    Round(&'r Alternative),
    Close,
}

pub struct Matcher<'r> {
    pub grammar: &'r Grammar,
    /// The alternatives of each rule.
    pub rules: &'r [Vec<Alternative>],
}

impl<'r> Matcher<'r> {
    pub fn root(&self, derivation: &Derivation) -> Result<Option<Round<'r>>, String> {
        let (mut open, mut next) = (Vec::new(), 0);
        let mut children: Vec<(Child<'r>, Range<usize>)> = Vec::new();
        for &event in &derivation.events {
            match event {
                Event::Enter { rule, alternative } => {
                    open.push((rule, alternative as usize, next, std::mem::take(&mut children)));
                }
                Event::Token(index) => {
                    let token = self.grammar.plain_kind(derivation.tokens[index as usize].0);
                    children.push((Child::Token(token), next..next + 1));
                    next += 1;
                }
                Event::Exit => {
                    let (rule, alternative, first, outer) = open.pop().unwrap();
                    let inner = std::mem::replace(&mut children, outer);
                    let is_text = |rule: RuleId| self.grammar.text(rule).is_some();
                    let round = match is_text(rule) || open.iter().any(|it| is_text(it.0)) {
                        true => None,
                        false => {
                            let round =
                                self.matched(&self.rules[rule.index()][alternative], inner, first);
                            let name = &self.grammar.rules[rule].name;
                            Some(
                                round.ok_or_else(|| {
                                    format!("a plain `{name}` fits no alternative")
                                })?,
                            )
                        }
                    };
                    children.push((Child::Node(rule, round), first..next));
                }
            }
        }
        Ok(match children.pop() {
            Some((Child::Node(_, round), _)) => round,
            _ => None,
        })
    }

    fn compile(&self, alternative: &'r Alternative, program: &mut Vec<Instruction<'r>>) {
        program.push(Instruction::Round(alternative));
        for term in &alternative.terms {
            program.push(Instruction::Part(term));
            self.compile_term(term, program);
            program.push(Instruction::Close);
        }
        program.push(Instruction::Close);
    }

    fn compile_term(&self, term: &'r Term, program: &mut Vec<Instruction<'r>>) {
        use Instruction::{AnyToken, Jump, Node, Token, Try};
        let start = program.len();
        match &term.kind {
            TermKind::Semantic(_) => unreachable!("these grammars have no conditions"),
            &TermKind::Token(TokenId::END) => {}
            &TermKind::Token(token) => program.push(Token(token)),
            // Such a text may have left only its characters.
            &TermKind::Rule(rule)
                if self.grammar.is_nameless(rule) || self.grammar.is_letter(rule) =>
            {
                program.extend([Try(start + 3), Node(rule), Jump(start)]);
                self.compile_choice(&self.rules[rule.index()], program);
                program[start + 2] = Jump(program.len());
            }
            // A plain tree has no nodes in there.
            _ if term.role == Role::Dropped => {
                program.extend([Try(start + 2), Jump(start + 4), AnyToken, Jump(start)]);
            }
            &TermKind::Rule(rule) => program.push(Node(rule)),
            TermKind::Group(Repetition::Once, inner) => self.compile_choice(inner, program),
            TermKind::Group(repetition, inner) => {
                if *repetition == Repetition::OneOrMore {
                    self.compile_choice(inner, program);
                }
                let test = program.len();
                program.extend([Try(test + 2), Jump(test + 2)]);
                self.compile_choice(inner, program);
                program.extend((*repetition != Repetition::Optional).then_some(Jump(test)));
                match term.role {
                    Role::Lazy => program[test + 1] = Jump(program.len()),
                    _ => program[test] = Try(program.len()),
                }
            }
        }
    }

    fn compile_choice(&self, choice: &'r [Alternative], program: &mut Vec<Instruction<'r>>) {
        let Some((first, others @ [_, ..])) = choice.split_first() else {
            return self.compile(&choice[0], program);
        };
        let test = program.len();
        program.push(Instruction::Close);
        self.compile(first, program);
        let exit = program.len();
        program.push(Instruction::Close);
        self.compile_choice(others, program);
        program[test] = Instruction::Try(exit + 1);
        program[exit] = Instruction::Jump(program.len());
    }

    /// The first match that backtracking finds.
    fn matched(
        &self,
        alternative: &'r Alternative,
        mut children: Vec<(Child<'r>, Range<usize>)>,
        first: usize,
    ) -> Option<Round<'r>> {
        let (mut program, mut path, mut tried) = (Vec::new(), Vec::new(), HashSet::new());
        self.compile(alternative, &mut program);
        let (mut at, mut read, mut others) = (0, 0, Vec::new());
        while at < program.len() || read < children.len() {
            path.push(at);
            let step = match (program.get(at), children.get(read).map(|it| &it.0)) {
                (Some(&Instruction::Try(other)), _) => tried.insert((at, read)).then(|| {
                    others.push((other, read, path.len()));
                    (at + 1, read)
                }),
                (Some(&Instruction::Jump(to)), _) => Some((to, read)),
                (Some(Instruction::Part(_) | Instruction::Round(_) | Instruction::Close), _) => {
                    Some((at + 1, read))
                }
                (Some(Instruction::AnyToken), Some(Child::Token(_))) => Some((at + 1, read + 1)),
                (Some(Instruction::Token(wanted)), Some(Child::Token(found))) => {
                    (wanted == found).then_some((at + 1, read + 1))
                }
                (Some(Instruction::Node(wanted)), Some(Child::Node(found, _))) => {
                    (wanted == found).then_some((at + 1, read + 1))
                }
                _ => None,
            };
            (at, read) = step.or_else(|| {
                let (at, read, length) = others.pop()?;
                path.truncate(length);
                Some((at, read))
            })?;
        }
        let (mut children, mut next) = (children.drain(..), first);
        let (mut rounds, mut parts): (Vec<Round<'r>>, Vec<Part<'r>>) = Default::default();
        for at in path {
            match program[at] {
                Instruction::Try(_) | Instruction::Jump(_) => {}
                Instruction::Token(_) | Instruction::Node(_) | Instruction::AnyToken => {
                    let (child, tokens) = children.next()?;
                    next = tokens.end;
                    if let Child::Node(_, round) = child {
                        parts.last_mut()?.rounds.extend(round);
                    }
                }
                Instruction::Round(alternative) => {
                    rounds.push(Round { alternative, parts: Vec::new(), tokens: next..next });
                }
                Instruction::Part(term) => {
                    parts.push(Part { term, rounds: Vec::new(), tokens: next..next });
                }
                Instruction::Close if parts.len() == rounds.len() => {
                    let mut part = parts.pop()?;
                    part.tokens.end = next;
                    if matches!(part.term.kind, TermKind::Rule(it) if self.grammar.text(it).is_some())
                    {
                        part.rounds.clear();
                    }
                    rounds.last_mut()?.parts.push(part);
                }
                Instruction::Close => {
                    let mut round = rounds.pop()?;
                    round.tokens.end = next;
                    match parts.last_mut() {
                        Some(part) => part.rounds.push(round),
                        None => return Some(round),
                    }
                }
            }
        }
        None
    }
}
