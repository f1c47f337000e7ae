//! Runs the helper of a hard decision.

use rdgen_runtime::Look;
use rdgen_runtime::stream::Items;

use super::{Frame, Machine};
use crate::interpret::forest::Slot;
use crate::interpret::hooks::Calls;
use crate::interpret::trace::Action;
use crate::interpret::{Kind, Parser};
use crate::plan::program::Question;
use crate::plan::site::Site;
use crate::predict::automaton::{Automaton, Helper, Means, Skip, Target};
use crate::predict::{Prediction, Predictions};

impl Machine<'_> {
    pub(super) fn ask(
        &mut self,
        p: &mut Parser<'_, '_>,
        frame: Frame,
        question: &Question,
    ) -> bool {
        let (end, seen) = match self.predictions {
            Some(all) => {
                let Prediction { helper, means, .. } = all.of(question);
                if !helper.by_caller.is_empty() && *means == Means::Recogniser {
                    p.count(question.state);
                }
                let automaton = automaton(all, helper, p);
                let mut ahead = p.look();
                (run(all, automaton, &mut ahead), ahead.span())
            }
            None => (Target::Open, p.token().span()),
        };
        let is_open = end == Target::Open;
        let fits = if is_open { p.fits(question.state) } else { end == Target::Answer(true) };
        self.pass(Site::Question(question.state));
        let predictions = self.predictions;
        self.note(p, frame, || {
            let helper = predictions.and_then(|all| all.of(question).name.clone());
            let (state, reading) = (question.state, question.name().map(str::to_owned));
            Action::Ask { state, reading, helper, is_open, fits, seen }
        });
        fits
    }
}

/// The automaton for the callers that `p` has.
fn automaton<'h>(all: &Predictions, helper: &'h Helper, p: &mut Parser<'_, '_>) -> &'h Automaton {
    let marks = Vec::from_iter(helper.callers().filter_map(|site| Some(all.mark(site)? as u32)));
    let caller = p.caller(&marks).map(|mark| all.marked[mark as usize].0);
    let own =
        helper.by_caller.iter().find(|(sites, _)| caller.is_some_and(|it| sites.contains(&it)));
    own.map_or(&helper.elsewhere, |(_, automaton)| automaton)
}

/// Runs `automaton` over the tokens ahead, and gives its answer.
fn run(
    all: &Predictions,
    automaton: &Automaton,
    ahead: &mut Look<'_, '_, Kind, Items<Slot>, Calls<'_>>,
) -> Target {
    let mut target = automaton.start;
    while let Some(node) = target.node().map(|index| &automaton.nodes[index]) {
        let token = ahead.peek_in(std::ptr::from_ref(node).addr()).0;
        // Generated code asks no condition that makes no difference, and an error may show that.
        let kinds = all.split.kinds_of(token);
        let asks = kinds.iter().any(|&kind| node.target(kind) != node.target(token));
        target = node.target(all.split.kind(token, |it| asks && ahead.holds(it.index() as u32)));
        match target {
            Target::Node(Skip::Token, _) => ahead.bump(),
            Target::Node(Skip::Brackets, _) => ahead.skip_brackets(),
            Target::Node(Skip::Balanced((open, close)), _) => {
                ahead.skip_balanced(Kind(open), Kind(close));
            }
            Target::Node(Skip::Past(closer), _) => ahead.skip_past(Kind(closer)),
            Target::Node(Skip::Rule(rule), _) => {
                ahead.run(|it| _ = run(all, &all.skips[&rule], it))
            }
            Target::Answer(_) | Target::Open => {}
        }
    }
    target
}
