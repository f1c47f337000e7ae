//! Turns an automaton into structured code: matches, loops and labelled blocks.
//!
//! A node that several paths lead to is written once, after a block that they break out of. A loop
//! with two entries is irreducible, so part of it is written twice.
//!
//! A node that several paths lead to is written once, after a block that they leave. A loop with
//! two entrances has no such form, so part of it is written twice.

use super::automaton::{Automaton, Skip, Target};

/// Labels are the indices of nodes.
#[derive(Debug, Clone, PartialEq)]
pub enum Statement {
    /// Goes by the current token, with an arm for each edge of the node.
    Choose {
        node: usize,
        arms: Vec<Vec<Statement>>,
    },
    Skip(Skip),
    /// A loop that starts at the node `head`. A `break` leads to the node `exit`.
    Loop {
        head: usize,
        exit: Option<usize>,
        body: Vec<Statement>,
    },
    Block {
        exit: usize,
        body: Vec<Statement>,
    },
    Continue(usize),
    Break(usize),
    Answer(bool),
    Open,
}

/// A set of nodes, as bits.
type Nodes = u32;

pub fn of(automaton: &Automaton) -> Vec<Statement> {
    within(automaton, usize::MAX).unwrap_or_default()
}

/// About how many lines the code has, unless that is more than `limit`.
pub fn length(automaton: &Automaton, limit: usize) -> Option<usize> {
    Some(lines(automaton, &within(automaton, limit)?)).filter(|&lines| lines <= limit)
}

fn within(automaton: &Automaton, choices: usize) -> Option<Vec<Statement>> {
    let mut writer = Writer { automaton, heads: 0, exits: 0, choices };
    let mut code = match automaton.start {
        Target::Node(_, node) => writer.node(node)?,
        end => writer.edge(end)?,
    };
    drop_needless_jumps(&mut code, None);
    Some(code)
}

fn lines(automaton: &Automaton, code: &[Statement]) -> usize {
    const TOKENS_PER_LINE: usize = 5;
    const NAMED: usize = 12;
    let one = |statement: &Statement| match statement {
        Statement::Choose { node, arms } => {
            let node = &automaton.nodes[*node];
            let arm = |(index, arm): (usize, &Vec<Statement>)| {
                let listed = Some(node.edges[index].0.len())
                    .filter(|&it| it <= NAMED && index != node.default);
                let body = lines(automaton, arm);
                let pattern = listed.filter(|&it| it > TOKENS_PER_LINE).unwrap_or(1);
                pattern + if body > 1 { body + 1 } else { 0 }
            };
            2 + arms.iter().enumerate().map(arm).sum::<usize>()
        }
        Statement::Loop { body, .. } | Statement::Block { body, .. } => 2 + lines(automaton, body),
        _ => 1,
    };
    code.iter().map(one).sum()
}

struct Writer<'w> {
    automaton: &'w Automaton,
    /// The heads of the loops around this place, and the nodes after the blocks around it.
    heads: Nodes,
    exits: Nodes,
    /// How many more `Choose` statements may be written.
    choices: usize,
}

impl Writer<'_> {
    fn edge(&mut self, target: Target) -> Option<Vec<Statement>> {
        Some(match target {
            Target::Answer(answer) => vec![Statement::Answer(answer)],
            Target::Open => vec![Statement::Open],
            Target::Node(skip, node) => [vec![Statement::Skip(skip)], self.jump(node)?].concat(),
        })
    }

    fn jump(&mut self, node: usize) -> Option<Vec<Statement>> {
        match 1 << node {
            bit if self.heads & bit != 0 => Some(vec![Statement::Continue(node)]),
            bit if self.exits & bit != 0 => Some(vec![Statement::Break(node)]),
            _ => self.node(node),
        }
    }

    fn node(&mut self, node: usize) -> Option<Vec<Statement>> {
        let outer = (self.heads, self.exits);
        let code = if let Some(exit) = self.meeting_point(node) {
            self.exits |= 1 << exit;
            let mut body = self.node(node)?;
            self.exits = outer.1;
            match &mut body[..] {
                [Statement::Loop { exit: own @ None, .. }] => *own = Some(exit),
                _ => body = vec![Statement::Block { exit, body }],
            }
            [body, self.node(exit)?].concat()
        } else if self.beyond(node, 0) & !self.heads & 1 << node != 0 {
            self.heads |= 1 << node;
            vec![Statement::Loop { head: node, exit: None, body: self.node(node)? }]
        } else {
            self.choices = self.choices.checked_sub(1)?;
            let edges = self.automaton.nodes[node].edges.iter();
            let arms = edges.map(|it| self.edge(it.1)).collect::<Option<_>>()?;
            vec![Statement::Choose { node, arms }]
        };
        (self.heads, self.exits) = outer;
        Some(code)
    }

    fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        self.automaton.nodes[node].edges.iter().filter_map(|(_, target)| target.node())
    }

    /// The nodes that one or more edges lead to from `from`, without a jump and without `avoided`.
    fn beyond(&self, from: usize, avoided: Nodes) -> Nodes {
        let (mut found, mut pending) = (0, vec![from]);
        while let Some(node) = pending.pop() {
            for next in self.successors(node) {
                if (found | avoided | self.heads | self.exits) & 1 << next == 0 {
                    found |= 1 << next;
                    pending.push(next);
                }
            }
        }
        found
    }

    /// The node to write after the code of `node`: the last at which its paths join, or else an
    /// exit of its loop.
    fn meeting_point(&self, node: usize) -> Option<usize> {
        let all = self.beyond(node, 0);
        let members =
            |nodes: Nodes| (0..self.automaton.nodes.len()).filter(move |it| nodes & 1 << it != 0);
        let leads_back = |other: usize| self.beyond(other, 0) & 1 << node != 0;
        let entrances = |other: usize| {
            let before = self.beyond(node, 1 << other) | 1 << node;
            members(before).flat_map(|it| self.successors(it)).filter(|&it| it == other).count()
        };
        // A node that another dominates is better written with that one.
        let is_own = |other: usize| {
            let mut between =
                members(all & !(1 << other)).filter(|&it| it != node && !leads_back(it));
            between.all(|it| self.beyond(node, 1 << it) & 1 << other != 0)
        };
        let is_short = |other: usize| {
            self.successors(other).next().is_none()
                && self.automaton.nodes[other].edges.len() <= 2
                && !self.automaton.nodes[other].edges.iter().any(|it| it.1 == Target::Open)
        };
        let later = members(all).filter(|&it| it != node && !leads_back(it) && is_own(it));
        let later = Vec::from_iter(later);
        let size = |&other: &usize| (self.beyond(other, 0) | 1 << other).count_ones();
        let met =
            later.iter().copied().filter(|&it| entrances(it) > 1 && !is_short(it)).min_by_key(size);
        let is_loop = all & 1 << node != 0;
        let has_exit = |head: usize| self.successors(head).any(|it| self.exits & 1 << it != 0);
        let loop_exits =
            later.iter().copied().filter(|&it| is_loop && !has_exit(node) && !is_short(it));
        met.or(loop_exits.max_by_key(size))
    }
}

/// Removes jumps to where control goes anyway. At the end of `code`, that is `next`.
fn drop_needless_jumps(code: &mut Vec<Statement>, next: Option<&Statement>) {
    if code.last() == next {
        code.pop();
    }
    let mut index = 0;
    while index < code.len() {
        let is_last = index + 1 == code.len();
        match &mut code[index] {
            Statement::Choose { arms, .. } => {
                arms.iter_mut().for_each(|arm| drop_needless_jumps(arm, next.filter(|_| is_last)));
            }
            Statement::Loop { head, body, .. } => {
                drop_needless_jumps(body, Some(&Statement::Continue(*head)));
            }
            Statement::Block { exit, body } => {
                let exit = Statement::Break(*exit);
                drop_needless_jumps(body, Some(&exit));
                if !contains(body, &exit) {
                    let body = std::mem::take(body);
                    let count = body.len();
                    code.splice(index..=index, body);
                    index += count;
                    continue;
                }
            }
            _ => {}
        }
        index += 1;
    }
}

pub fn contains(code: &[Statement], wanted: &Statement) -> bool {
    code.iter().any(|statement| match statement {
        Statement::Choose { arms, .. } => arms.iter().any(|arm| contains(arm, wanted)),
        Statement::Loop { body, .. } | Statement::Block { body, .. } => contains(body, wanted),
        other => other == wanted,
    })
}
