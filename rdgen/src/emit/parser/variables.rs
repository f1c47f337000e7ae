//! Names a function's variables after the fields that they fill.

use std::collections::{HashMap, HashSet};

use proc_macro2::Ident;

use crate::analysis::Analysis;
use crate::emit::names::{PLACEHOLDERS, ident};
use crate::grammar::ConditionId;
use crate::plan::RulePlan;
use crate::plan::program::{Block, End, Extent, Gather, Step, Value, Var};
use crate::tree::words::{Namer, plural, snake};
use crate::tree::{FieldType, Form, Tree};

/// A type with a longer name would only make `…_start` hard to read.
const LONG_NAME: usize = 20;
/// With more variables in scope, finding one to shadow would take quadratic time.
const MANY: usize = 200;

/// Whether the code itself uses `name`, or Clippy disallows it.
fn is_reserved(name: &str) -> bool {
    ["p", "min_level", "precedence", "matched"].contains(&name) || PLACEHOLDERS.contains(&name)
}

pub struct Variables {
    /// The names that each variable would like, the best first.
    wishes: HashMap<Var, Vec<String>>,
    uses: Vec<usize>,
    changed: HashSet<Var>,
    names: HashMap<Var, String>,
    /// Every name in `names`.
    taken: HashSet<String>,
    /// The variables in scope, the latest last.
    pub scope: Vec<Var>,
    /// Those that enclosing loops still assign to.
    pub held: Vec<Var>,
    /// Those that a `%same` compares with, wherever they are in scope.
    remembered: Vec<(ConditionId, Var)>,
}

impl Variables {
    /// A name for a value that is used at once, and that hides no variable.
    pub fn unused_name(&self, wish: &str) -> Ident {
        ident(&Namer::reserving(self.taken.iter().map(String::as_str)).unique(wish))
    }

    pub fn new(analysis: &Analysis, plan: &RulePlan) -> Self {
        let mut variables = Self {
            wishes: HashMap::new(),
            uses: vec![0; plan.vars],
            changed: HashSet::new(),
            names: HashMap::new(),
            taken: HashSet::new(),
            scope: Vec::new(),
            held: Vec::new(),
            remembered: Vec::new(),
        };
        plan.body.uses(&mut |var| variables.uses[var] += 1);
        plan.body.walk(&mut |block| {
            block.values().for_each(|value| variables.learn_fields(&analysis.tree, value))
        });
        plan.body.walk(&mut |block| variables.learn_origins(analysis, block));
        variables
    }

    fn wish(&mut self, var: Var, name: String) {
        self.wishes.entry(var).or_default().push(name);
    }

    fn learn_fields(&mut self, tree: &Tree, value: &Value) {
        match value {
            Value::Some(inner) => self.learn_fields(tree, inner),
            Value::Node { constructor, fields, span } => {
                let own = match snake(&tree.types[constructor.of].name) {
                    name if name.len() > LONG_NAME => "inner".to_owned(),
                    name => name,
                };
                match *span {
                    Some(Extent::From(var) | Extent::EmptyAt(var)) => {
                        ["start".to_owned(), format!("{own}_start")]
                            .map(|name| self.wish(var, name))
                    }
                    Some(Extent::Pinned(var)) => {
                        ["span".to_owned(), format!("{own}_span")].map(|name| self.wish(var, name))
                    }
                    None => [(); 2],
                };
                for (index, field) in fields.iter().enumerate() {
                    let name = match &tree.variant(*constructor).form {
                        Form::Fields(fields) => Some(fields[index].name.clone()),
                        Form::Tuple(FieldType::Node(rule)) => Some(tree.stems[*rule].clone()),
                        Form::Tuple(_) | Form::Unit => None,
                    };
                    holder(field)
                        .zip(name)
                        .into_iter()
                        .for_each(|(var, name)| self.wish(var, name));
                    self.learn_fields(tree, field);
                }
            }
            _ => {}
        }
    }

    fn learn_origins(&mut self, Analysis { tree, .. }: &Analysis, block: &Block) {
        let built = |value: &Value| match value {
            Value::Node { constructor, .. } => Some(snake(&tree.types[constructor.of].name)),
            _ => None,
        };
        let built_in = |body: &Block| {
            body.leaves().into_iter().find_map(|leaf| leaf.values().last().and_then(built))
        };
        let into = |step: &Step| if let Step::Repeat(it) = step { Some(it.into) } else { None };
        let wrapped: HashSet<Var> = block.steps.iter().filter_map(into).collect();
        for step in &block.steps {
            match step {
                Step::Mark(var) => self.wish(*var, "start".to_owned()),
                Step::Expect { var, tokens, .. } => tokens
                    .only()
                    .into_iter()
                    .for_each(|token| self.wish(*var, snake(&tree.token_variants[token]))),
                Step::Call { var, call, .. } => self.wish(*var, tree.stems[call.rule].clone()),
                // A node that a loop wraps is named after the field that it fills.
                Step::Let { var, .. } if self.wishes.contains_key(var) && wrapped.contains(var) => {
                }
                Step::Let { var, value } => {
                    built(value).into_iter().for_each(|name| self.wish(*var, name))
                }
                Step::Join { var, body } => {
                    built_in(body).into_iter().for_each(|name| self.wish(*var, name))
                }
                Step::Push { list, .. } => _ = self.changed.insert(*list),
                Step::Repeat(repeat) => {
                    self.changed.insert(repeat.into);
                    if repeat.gather != Gather::Wrap {
                        self.wish(
                            repeat.into,
                            plural(&built_in(&repeat.body).unwrap_or("item".to_owned())),
                        );
                    } else if let Some(wishes) = self.wishes.get_mut(&repeat.into)
                        && !tree.is_compact
                        && wishes.iter().any(|wish| *wish != wishes[0])
                    {
                        // It fills a different field in each kind of round.
                        wishes.splice(..0, built_in(&repeat.body));
                    }
                }
                Step::Note(_)
                | Step::Pin { .. }
                | Step::Require(_)
                | Step::Act(_)
                | Step::Remember { .. } => {}
            }
        }
        match &block.end {
            End::Again { updates, .. } => self.changed.extend(updates.iter().map(|&(var, _)| var)),
            End::Corners { of, arms, .. } => {
                self.wish(*of, "corner".to_owned());
                arms.iter().for_each(|arm| self.wish(arm.var, tree.stems[arm.rule].clone()));
            }
            End::Narrow { arms, .. } => arms
                .iter()
                .for_each(|arm| self.wish(arm.var, snake(&tree.variant(arm.constructor).name))),
            _ => {}
        }
    }

    pub fn uses(&self, var: Var) -> usize {
        self.uses[var]
    }

    pub fn is_changed(&self, var: Var) -> bool {
        self.changed.contains(&var)
    }

    /// Brings `var` into scope. It may shadow a variable that is not `needed` any more.
    pub fn declare(&mut self, var: Var, functions: &Namer, needed: impl Fn(Var) -> bool) -> Ident {
        let may_shadow = self.scope.len() <= MANY;
        let is_dead = |name: &String| {
            let holder = self.scope.iter().rev().find(|held| self.names[held] == *name);
            let is_remembered = |var: Var| self.remembered.iter().any(|it| it.1 == var);
            holder.is_none_or(|&held| {
                !self.held.contains(&held) && !is_remembered(held) && !needed(held)
            })
        };
        let is_free = |name: &String| {
            !is_reserved(name)
                && !functions.is_taken(name)
                && (!self.taken.contains(name) || (may_shadow && is_dead(name)))
        };
        let wishes = self.wishes.get(&var).map_or(&[][..], Vec::as_slice);
        let best = wishes.first().map_or("item", String::as_str);
        let stem = if is_reserved(best) { format!("{best}_node") } else { best.to_owned() };
        let numbered = (if may_shadow { 2 } else { self.names.len() }..).map(|number| {
            format!("{stem}{}{number}", if stem.ends_with(char::is_numeric) { "_" } else { "" })
        });
        let name = wishes
            .iter()
            .cloned()
            .chain([stem.clone()])
            .chain(numbered)
            .find(is_free)
            .unwrap_or_default();
        self.taken.insert(name.clone());
        self.names.insert(var, name);
        self.scope.push(var);
        self.name(var)
    }

    pub fn remember(&mut self, condition: ConditionId, token: Var) {
        self.remembered.push((condition, token));
    }

    /// The token that `condition` compares with here, if it is a `%same`.
    pub fn remembered(&self, condition: ConditionId) -> Option<Ident> {
        let is_meant = |&&var: &&Var| self.remembered.contains(&(condition, var));
        self.scope.iter().rfind(is_meant).map(|&var| self.name(var))
    }

    pub fn name(&self, var: Var) -> Ident {
        ident(&self.names[&var])
    }
}

/// The variable that `value` merely wraps.
fn holder(value: &Value) -> Option<Var> {
    match value {
        Value::Var(var) | Value::Slice(var) => Some(*var),
        Value::Some(inner) => holder(inner),
        _ => None,
    }
}
