//! What the paths through an action come to.

use super::c::is_complaint;
use super::run::{Path, Setting, Stop, TOKENS, Value};
use super::vocabulary::Terminal;
use crate::grammar::{ModeId, Switch};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Skip,
    /// The next match goes on from this one.
    More,
    /// One of the vocabulary's terminals.
    Token(usize),
    End,
    Error,
    /// The rule that is next best has its turn.
    NextRule,
    Unknown,
}

/// How much of the match is the token's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kept {
    First(usize),
    AllBut(usize),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Effect {
    pub outcome: Outcome,
    pub switches: Vec<Switch>,
    pub kept: Kept,
}

/// The effect that an action is taken to have.
#[derive(Debug, Clone, PartialEq)]
pub struct Verdict {
    pub effect: Effect,
    /// Why it may have another.
    pub doubt: Option<&'static str>,
    /// The tokens of other paths.
    pub others: Vec<usize>,
    /// Some path is an error, and the effect is none.
    pub has_check: bool,
}

pub const CONDITIONAL: &str = "what it does depends on a condition";
pub const COMPUTED: &str = "its token is computed";

impl Effect {
    pub fn plain(outcome: Outcome) -> Self {
        Self { outcome, switches: Vec::new(), kept: Kept::AllBut(0) }
    }

    /// The mode that it leads to from `mode`. None if that is taken from the stack.
    pub fn target(&self, mode: usize) -> Option<usize> {
        match self.switches.last() {
            Some(Switch::Set(to) | Switch::Push(to)) => Some(to.index()),
            Some(Switch::Pop) => None,
            Some(Switch::Hide(_)) | None => Some(mode),
        }
    }

    /// Whether the two do the same in `mode`.
    fn is_like(&self, other: &Self, mode: usize) -> bool {
        let switches = |it: &Self| {
            Some(it.switches.clone()).filter(|all| *all != [Switch::Set(ModeId::new(mode))])
        };
        (self.outcome, self.kept) == (other.outcome, other.kept)
            && switches(self).unwrap_or_default() == switches(other).unwrap_or_default()
    }
}

impl Verdict {
    pub fn certain(effect: Effect) -> Self {
        Self { effect, doubt: None, others: Vec::new(), has_check: false }
    }
}

impl Setting<'_> {
    /// `paths` is not empty. For a catch-all rule, to print any words is to complain.
    pub fn verdict(&self, paths: &[Path], mode: usize, is_catch_all: bool) -> Verdict {
        let all = Vec::from_iter(paths.iter().map(|path| self.effect(path, is_catch_all)));
        let sound = Vec::from_iter(all.iter().filter(|it| it.0.outcome != Outcome::Error));
        let mut tokens = Vec::new();
        for (effect, _) in &sound {
            if let Outcome::Token(token) = effect.outcome {
                tokens.extend((!tokens.contains(&token)).then_some(token));
            }
        }
        let is_computed = sound.iter().any(|it| it.0.outcome == Outcome::Unknown);
        let likeliest = self.vocabulary.identifier(&tokens).or(tokens.first().copied());
        let wanted = likeliest.map(Outcome::Token).or(is_computed.then_some(Outcome::Unknown));
        let Some((effect, _)) =
            sound.iter().find(|it| wanted.is_none_or(|own| own == it.0.outcome))
        else {
            return Verdict::certain(all[0].0.clone());
        };
        // To end the program is no way of returning.
        let returns_error = |(path, (own, _)): (&Path, &(Effect, _))| {
            own.outcome == Outcome::Error && !matches!(path.stop, Some(Stop::Exit { .. }))
        };
        let differs = sound.iter().any(|it| !it.0.is_like(effect, mode))
            || (likeliest.is_some() && paths.iter().zip(&all).any(returns_error));
        let own = sound.iter().find_map(|it| it.1).or(is_computed.then_some(COMPUTED));
        tokens.retain(|&token| Some(token) != likeliest);
        Verdict {
            effect: effect.clone(),
            doubt: own.or(differs.then_some(CONDITIONAL)),
            others: tokens,
            has_check: sound.len() < all.len(),
        }
    }

    pub fn effect(&self, path: &Path, is_catch_all: bool) -> (Effect, Option<&'static str>) {
        let (mut doubt, has_complained) =
            (path.doubt, path.has_complained || (is_catch_all && path.has_spoken));
        let outcome = match path.stop {
            Some(Stop::Return(Value::Number(token @ TOKENS..)))
                if token - TOKENS < self.vocabulary.terminals.len() as i64 =>
            {
                Outcome::Token((token - TOKENS) as usize)
            }
            Some(Stop::Return(Value::Number(number @ 1..))) => {
                let token = u32::try_from(number).ok().and_then(|it| self.vocabulary.numbered(it));
                token.map_or(Outcome::Error, Outcome::Token)
            }
            Some(Stop::Return(Value::Constant) | Stop::Exit { is_failure: true }) => Outcome::Error,
            Some(Stop::NextRule) => Outcome::NextRule,
            Some(Stop::Unclear(why)) => {
                doubt = Some(why);
                Outcome::Unknown
            }
            Some(Stop::Return(Value::Number(_)) | Stop::Exit { .. }) if !has_complained => {
                Outcome::End
            }
            Some(Stop::Return(Value::Number(_))) => Outcome::Error,
            Some(Stop::Return(_) | Stop::Goto(_)) => Outcome::Unknown,
            _ if has_complained => Outcome::Error,
            _ if path.has_more => Outcome::More,
            _ => Outcome::Skip,
        };
        // A keyword that the grammar does not use stays a token, for messages to name.
        let is_for_errors = |it: &Terminal| {
            !it.is_used && (is_catch_all || is_complaint(&it.name) || it.name.contains("BAD"))
        };
        let outcome = match outcome {
            Outcome::Token(it) if is_for_errors(&self.vocabulary.terminals[it]) => Outcome::Error,
            outcome => outcome,
        };
        let kept = match path.kept {
            None => Kept::AllBut(0),
            Some(Value::Number(count @ 0..)) => Kept::First(count as usize),
            Some(Value::Length(less @ 0..)) => Kept::AllBut(less as usize),
            Some(_) => {
                doubt = Some("the length that it keeps is computed");
                Kept::AllBut(0)
            }
        };
        let caller = self.callers.iter().find_map(|name| match path.variables.get(name)? {
            &Value::Number(mode) => {
                usize::try_from(mode).ok().filter(|&it| it < self.conditions.len())
            }
            _ => None,
        });
        let switches = match (caller, &path.switches[..]) {
            (Some(caller), &[Switch::Set(to)]) => {
                vec![Switch::Set(ModeId::new(caller)), Switch::Push(to)]
            }
            (_, own) => own.to_vec(),
        };
        (Effect { outcome, switches, kept }, doubt)
    }
}
