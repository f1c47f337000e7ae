//! In a grammar over characters, a literal and a run of a class are one call each.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Writer;
use crate::emit::names::number;
use crate::grammar::TokenSet;
use crate::plan::program::{Arm, Block, End, Gather, Repeat, Step, Value, Var};

impl Writer<'_, '_> {
    /// The call for the literal with which `steps` begin, and how many steps it stands for.
    pub(super) fn spelled(&self, steps: &[Step]) -> Option<(TokenStream, usize)> {
        let text = |ignore_case: bool| -> String {
            steps.iter().map_while(|step| self.letter(step, ignore_case)).collect()
        };
        let (exact, any_case) = self.emitter.has_alphabet().then(|| (text(false), text(true)))?;
        let (verb, text) = match any_case.len() > exact.len() {
            true => (quote!(spell_in_any_case), any_case),
            false => (quote!(spell), exact),
        };
        let literal = Literal::string(&text);
        (text.len() > 1).then(|| (quote!(p.#verb(#literal)?;), text.len()))
    }

    /// The ASCII character that `step` reads and does not keep.
    fn letter(&self, step: &Step, ignore_case: bool) -> Option<char> {
        let Step::Expect { var, tokens, .. } = step else { return None };
        let definitions = &self.emitter.analysis.grammar.tokens;
        let mut ranges: Vec<(char, char)> =
            tokens.iter().take(3).flat_map(|token| definitions[token].characters()).collect();
        ranges.sort_unstable();
        let &(letter, _) = ranges.last().filter(|(letter, _)| letter.is_ascii())?;
        let mut cases = vec![letter.to_ascii_uppercase(), letter.to_ascii_lowercase()];
        cases.retain(|&case| ignore_case || case == letter);
        cases.dedup();
        let is_letter = ranges.into_iter().eq(cases.into_iter().map(|case| (case, case)));
        (is_letter && self.variables.uses(*var) == 0).then_some(letter)
    }

    /// The call for a loop that only reads a class. For any other loop, notes the classes that it
    /// would go round to again and again.
    pub(super) fn run(&mut self, repeat: &Repeat) -> Option<TokenStream> {
        let Block { steps, end: End::Choose { arms, otherwise }, .. } = &repeat.body else {
            return None;
        };
        if !self.emitter.has_alphabet() || repeat.gather != Gather::Nothing {
            return None;
        }
        if let Some(limit) = repeat.limit {
            let ([], [arm]) = (&steps[..], &arms[..]) else { return None };
            let is_one_class = only_read(arm).is_some() && matches!(otherwise.end, End::Exit);
            let (limit, class) = (number(limit as usize), arm.guard.first());
            let class = is_one_class.then(|| self.set(&class, self.rule))?;
            return Some(quote!(p.eat_at_most(#limit, #class);));
        }
        let goes_on: TokenSet = arms.iter().map(Arm::sufficient).sum();
        let arms = match (&steps[..], &arms[..]) {
            ([], _) => arms,
            // The loop tests last, and only for the tokens with which a round can begin.
            (
                [Step::Join { body: Block { steps, end: End::Choose { arms, .. }, .. }, .. }],
                [test],
            ) if steps.is_empty() && test.body.steps.is_empty() => arms,
            _ => return None,
        };
        let mut earlier = TokenSet::default();
        for arm in arms.iter().take_while(|arm| !arm.guard.cases.is_empty()) {
            let class = arm.guard.first();
            if let Some(var) = only_read(arm)
                && !class.intersects(&earlier)
                && class.without(&goes_on).is_empty()
            {
                self.runs.push(var);
            }
            earlier.add(&class);
        }
        match (&steps[..], &arms[..], &otherwise.steps[..], &otherwise.end) {
            ([], [only], [], End::Exit) => self.run_in(only),
            _ => None,
        }
    }

    /// The call that stands for the body of `arm`, if [`run`](Self::run) has noted it.
    pub(super) fn run_in(&mut self, arm: &Arm) -> Option<TokenStream> {
        let read = arm.body.steps.first().and_then(Step::defines);
        let class = read.filter(|var| self.runs.contains(var)).map(|_| arm.guard.first())?;
        let class = self.set(&class, self.rule);
        Some(quote!(p.eat_while(#class);))
    }
}

/// The variable of the read, if all that `arm` does is consume the character that its guard tests.
fn only_read(arm: &Arm) -> Option<Var> {
    match (&arm.body.steps[..], &arm.body.end) {
        ([Step::Expect { var, certain: true, .. }], End::Value(Value::Nothing)) => {
            (arm.sufficient() == arm.guard.first()).then_some(*var)
        }
        _ => None,
    }
}
