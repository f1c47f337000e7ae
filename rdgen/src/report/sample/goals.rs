//! The alternatives that no sentence has used yet, and the shortest way to each.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::ptr;

use crate::grammar::{Alternative, Grammar, RuleId, Sets, TermKind};

/// Drafts aimed at one alternative before it counts as one that the parser never takes.
const ATTEMPTS: usize = 24;

/// Takes `alternative` for the term at index `term` of the step before.
#[derive(Clone, Copy)]
pub struct Step<'g> {
    pub term: usize,
    pub alternative: &'g Alternative,
}

struct Goal<'g> {
    step: Step<'g>,
    parent: Option<usize>,
}

pub struct Goals<'g> {
    /// Every alternative of a rule or group that a sentence within the bound can use.
    goals: Vec<Goal<'g>>,
    reached: HashSet<*const Alternative>,
    /// The goals from here on are done with. The longest go first, as they take others along.
    open: usize,
    attempts: usize,
}

impl<'g> Goals<'g> {
    /// Dijkstra's search, by the length of the shortest sentence that uses an alternative.
    pub fn new(grammar: &'g Grammar, sets: &Sets, start: RuleId, max_tokens: usize) -> Self {
        let mut goals = Vec::new();
        let mut entered = HashSet::new();
        // Rules and groups with the place of their use, queued by the tokens around them.
        let mut choices = vec![(&grammar.rules[start].alternatives, 0, None)];
        let mut queue = BinaryHeap::from([Reverse((0, 0))]);
        while let Some(Reverse((around, choice))) = queue.pop() {
            let (alternatives, term, parent) = choices[choice];
            if !entered.insert(ptr::from_ref(alternatives)) {
                continue;
            }
            for alternative in alternatives {
                let length = around + sets.length_of(&alternative.terms);
                if length > max_tokens {
                    continue;
                }
                for (index, term) in alternative.terms.iter().enumerate() {
                    let inner = match &term.kind {
                        TermKind::Token(_) | TermKind::Semantic(_) => continue,
                        TermKind::Rule(rule) => &grammar.rules[*rule].alternatives,
                        TermKind::Group(_, inner) => inner,
                    };
                    let own = sets.length_of(std::slice::from_ref(term));
                    queue.push(Reverse((length - own, choices.len())));
                    choices.push((inner, index, Some(goals.len())));
                }
                goals.push(Goal { step: Step { term, alternative }, parent });
            }
        }
        Self { open: goals.len(), goals, reached: HashSet::new(), attempts: 0 }
    }

    /// The steps from the start rule to an alternative that is still unused, or none.
    pub fn next_route(&mut self) -> Vec<Step<'g>> {
        while let Some(goal) = self.open.checked_sub(1) {
            if self.attempts < ATTEMPTS && !self.is_reached(self.goals[goal].step.alternative) {
                self.attempts += 1;
                let way_up = std::iter::successors(Some(goal), |&goal| self.goals[goal].parent);
                let mut route: Vec<Step<'g>> = way_up.map(|goal| self.goals[goal].step).collect();
                route.reverse();
                return route;
            }
            (self.open, self.attempts) = (goal, 0);
        }
        Vec::new()
    }

    /// Whether a draft should take `alternative` if it can. Only the first attempt at a goal is
    /// eager, or an alternative that the parser never takes would spoil every draft.
    pub fn wants(&self, alternative: &Alternative) -> bool {
        self.attempts == 1 && !self.is_reached(alternative)
    }

    pub fn reach(&mut self, alternatives: &HashSet<*const Alternative>) {
        self.reached.extend(alternatives);
    }

    fn is_reached(&self, alternative: &Alternative) -> bool {
        self.reached.contains(&ptr::from_ref(alternative))
    }
}
