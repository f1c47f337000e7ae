//! Sorts bundles by the current token, which is all that an LL(1) decision needs.

use std::collections::BTreeMap;

use super::state::{Bundle, State};
use crate::grammar::{TokenId, TokenSet};
use crate::plan::lookahead::Lookahead;

/// The bundles of a state, each with the tokens at which it can go on.
pub struct Decision {
    pub bundles: Vec<Bundle>,
    pub predict_sets: Vec<TokenSet>,
}

/// Some tokens, and the indices of the bundles that can go on at them.
pub struct TokenClass {
    tokens: TokenSet,
    bundles: Vec<usize>,
}

impl Decision {
    pub fn new(look: &Lookahead<'_>, state: &State, bundles: Vec<Bundle>) -> Self {
        let predict_sets = bundles.iter().map(|bundle| state.tokens_for(look, bundle)).collect();
        Self { bundles, predict_sets }
    }

    /// Classes that have no bundle in common, if there are several.
    pub fn disjoint_classes(&self) -> Option<Vec<TokenClass>> {
        let (mut classes, mut seen): (Vec<TokenClass>, TokenSet) = Default::default();
        for (index, tokens) in self.predict_sets.iter().enumerate() {
            let mut class = TokenClass { tokens: tokens.clone(), bundles: vec![index] };
            if seen.intersects(tokens) {
                for other in classes.extract_if(.., |other| other.tokens.intersects(tokens)) {
                    class.tokens.add(&other.tokens);
                    class.bundles.extend(other.bundles);
                }
            }
            seen.add(tokens);
            classes.push(class);
        }
        classes.sort_by_key(|class| class.bundles.iter().copied().min());
        (classes.len() > 1).then_some(classes)
    }

    /// A class for each combination of bundles that some token predicts, if there are several.
    pub fn finest_classes(&self) -> Option<Vec<TokenClass>> {
        let sets = &self.predict_sets;
        let mut classes: BTreeMap<Vec<usize>, TokenSet> = BTreeMap::new();
        for token in sets.iter().sum::<TokenSet>().iter() {
            let bundles = (0..sets.len()).filter(|&index| sets[index].contains(token)).collect();
            classes.entry(bundles).or_default().insert(token);
        }
        let classes = classes.into_iter().map(|(bundles, tokens)| TokenClass { tokens, bundles });
        (classes.len() > 1).then(|| classes.collect())
    }

    /// A state for each class. The last takes all other tokens: it is the class that can end the
    /// block, or else one without threads.
    pub fn split(&self, state: &State, mut classes: Vec<TokenClass>) -> Vec<State> {
        let covered: TokenSet = classes.iter().map(|class| &class.tokens).sum();
        let default = classes.iter().position(|class| class.tokens.contains(TokenId::INVALID));
        let default = default.or(state.possible.is_subset(&covered).then(|| classes.len() - 1));
        let default = default.map(|index| classes.remove(index));
        let threads = |class: &TokenClass| {
            state.in_order(class.bundles.iter().flat_map(|&index| &self.bundles[index]))
        };
        let left = state.possible.without(&classes.iter().map(|class| &class.tokens).sum());
        let last = state.with(default.as_ref().map(threads).unwrap_or_default(), left);
        let sides = classes.iter().map(|class| state.with(threads(class), class.tokens.clone()));
        sides.chain([last]).collect()
    }
}
