//! Sets of tokens.

use smallvec::SmallVec;

use super::TokenId;

/// A set of token kinds, iterated in the order of their ids.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TokenSet {
    /// The last word is never zero, so that equal sets compare equal.
    words: SmallVec<[u64; 2]>,
}

impl TokenSet {
    pub fn of(token: TokenId) -> Self {
        Self::from_iter([token])
    }

    pub fn insert(&mut self, token: TokenId) {
        let word = token.index() / 64;
        if self.words.len() <= word {
            self.words.resize(word + 1, 0);
        }
        self.words[word] |= 1 << (token.index() % 64);
    }

    pub fn contains(&self, token: TokenId) -> bool {
        self.word(token.index() / 64) & (1 << (token.index() % 64)) != 0
    }

    /// Adds all of `other`, and says whether that changed anything.
    pub fn add(&mut self, other: &Self) -> bool {
        if other.is_subset(self) {
            return false;
        }
        self.words.resize(self.words.len().max(other.words.len()), 0);
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word |= other);
        true
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.map_words(|index, word| word & other.word(index))
    }

    pub fn without(&self, other: &Self) -> Self {
        self.map_words(|index, word| word & !other.word(index))
    }

    pub fn intersects(&self, other: &Self) -> bool {
        self.words.iter().zip(&other.words).any(|(word, other)| word & other != 0)
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        let (own, other) = (&self.words[..], &other.words[..]);
        own.len() <= other.len() && own.iter().zip(other).all(|(word, other)| word & !other == 0)
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The token of a set of one.
    pub fn only(&self) -> Option<TokenId> {
        self.iter().next().filter(|_| self.len() == 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = TokenId> + '_ {
        self.words.iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            let bits = rests.take_while(|&rest| rest != 0).map(u64::trailing_zeros);
            bits.map(move |bit| TokenId::new(index * 64 + bit as usize))
        })
    }

    fn word(&self, index: usize) -> u64 {
        self.words.get(index).copied().unwrap_or(0)
    }

    fn map_words(&self, map: impl Fn(usize, u64) -> u64) -> Self {
        let mapped = self.words.iter().enumerate().map(|(index, &word)| map(index, word));
        let mut words: SmallVec<[u64; 2]> = mapped.collect();
        while words.last() == Some(&0) {
            words.pop();
        }
        Self { words }
    }
}

impl FromIterator<TokenId> for TokenSet {
    fn from_iter<I: IntoIterator<Item = TokenId>>(tokens: I) -> Self {
        let mut set = Self::default();
        tokens.into_iter().for_each(|token| set.insert(token));
        set
    }
}

impl<S: std::borrow::Borrow<Self>> std::iter::Sum<S> for TokenSet {
    fn sum<I: Iterator<Item = S>>(sets: I) -> Self {
        sets.fold(Self::default(), |mut union, set| {
            union.add(set.borrow());
            union
        })
    }
}
