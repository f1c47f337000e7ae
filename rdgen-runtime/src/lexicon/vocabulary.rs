//! How errors name tokens.

/// Some words, the kinds that they stand for, and those after which they do.
type Group<'v, K> = (&'v str, &'v [K], &'v [K]);

/// From a state, by a range of characters, to a state, and whether that accepts.
pub(crate) type Edge = (u16, char, char, u16, bool);

/// What `%error` has said.
#[derive(Debug, Clone, Copy)]
pub(crate) struct KnownMistakes<'v> {
    pub network: &'v [u32],
    pub messages: &'v [&'v str],
    pub literals: &'v [(&'v str, bool)],
    pub patterns: &'v [&'v [Edge]],
}

/// The words in which errors speak of a grammar's tokens.
#[derive(Debug, Clone, Copy)]
pub struct Vocabulary<'v, K> {
    pub(crate) names: &'v [&'v str],
    pub(crate) words: &'v [(K, &'v str)],
    pub(crate) groups: &'v [Group<'v, K>],
    pub(crate) mistakes: KnownMistakes<'v>,
    pub(crate) operators: &'v [K],
    pub(crate) phrases: &'v [(&'v str, &'v [K])],
    pub(crate) reserved: &'v [(K, &'v [K])],
    pub(crate) soft: &'v [(K, &'v [K])],
    pub(crate) alike: &'v [(K, &'v [K])],
    pub(crate) line_end: &'v [K],
    pub(crate) indent: &'v [K],
    pub(crate) kinds: &'v [K],
    pub(crate) examples: &'v [(K, &'v str)],
    pub(crate) rules: &'v [&'v str],
    pub(crate) network: &'v [u32],
    pub(crate) start: u32,
    pub(crate) openers: &'v [K],
}

impl<'v, K> Vocabulary<'v, K> {
    /// A vocabulary with the name of each kind, by index.
    #[must_use]
    pub const fn new(names: &'v [&'v str]) -> Self {
        Self {
            names,
            words: &[],
            groups: &[],
            mistakes: KnownMistakes { network: &[], messages: &[], literals: &[], patterns: &[] },
            operators: &[],
            phrases: &[],
            reserved: &[],
            soft: &[],
            alike: &[],
            line_end: &[],
            indent: &[],
            kinds: &[],
            examples: &[],
            rules: &[],
            network: &[],
            start: 0,
            openers: &[],
        }
    }

    pub(crate) fn name(&self, index: usize) -> &'v str {
        self.names.get(index).copied().unwrap_or("a token")
    }

    /// Adds what messages call some kinds instead of their names, in the order of the kinds.
    #[must_use]
    pub const fn words(mut self, words: &'v [(K, &'v str)]) -> Self {
        self.words = words;
        self
    }

    /// Adds words that stand for some tokens wherever all of those are expected. The earlier win.
    /// Unless the second list is empty, one of its tokens must come just before.
    #[must_use]
    pub const fn groups(mut self, groups: &'v [Group<'v, K>]) -> Self {
        self.groups = groups;
        self
    }

    /// Adds the tokens that a long list calls "an operator".
    #[must_use]
    pub const fn operators(mut self, operators: &'v [K]) -> Self {
        self.operators = operators;
        self
    }

    /// Adds the network of the grammar with its known mistakes, and the message for each. Like any
    /// network, it must be a `static`.
    #[must_use]
    pub const fn mistakes(mut self, network: &'v [u32], messages: &'v [&'v str]) -> Self {
        (self.mistakes.network, self.mistakes.messages) = (network, messages);
        self
    }

    /// Adds the literals that only mistakes use, each with whether it ignores case.
    #[must_use]
    pub const fn mistaken_literals(mut self, literals: &'v [(&'v str, bool)]) -> Self {
        self.mistakes.literals = literals;
        self
    }

    /// Adds the patterns that only mistakes use, each as the edges of an automaton, in order.
    #[must_use]
    pub const fn mistaken_patterns(mut self, patterns: &'v [&'v [Edge]]) -> Self {
        self.mistakes.patterns = patterns;
        self
    }

    /// Adds rule names, each with the tokens that begin the rule, to shorten long lists.
    #[must_use]
    pub const fn phrases(mut self, phrases: &'v [(&'v str, &'v [K])]) -> Self {
        self.phrases = phrases;
        self
    }

    /// Adds identifier tokens, each with the keywords that it would otherwise match.
    #[must_use]
    pub const fn reserved(mut self, reserved: &'v [(K, &'v [K])]) -> Self {
        self.reserved = reserved;
        self
    }

    /// Adds identifier tokens, each with the soft keywords that a message leaves out beside it.
    #[must_use]
    pub const fn soft(mut self, soft: &'v [(K, &'v [K])]) -> Self {
        self.soft = soft;
        self
    }

    /// Adds tokens, each with the patterns that match some of its texts too.
    #[must_use]
    pub const fn alike(mut self, alike: &'v [(K, &'v [K])]) -> Self {
        self.alike = alike;
        self
    }

    /// Adds the tokens that a line end can stand for.
    #[must_use]
    pub const fn line_end(mut self, line_end: &'v [K]) -> Self {
        self.line_end = line_end;
        self
    }

    /// Adds the tokens for the end of a line, more indentation and less.
    #[must_use]
    pub const fn indent(mut self, indent: &'v [K]) -> Self {
        self.indent = indent;
        self
    }

    /// Adds all kinds, by index.
    #[must_use]
    pub const fn kinds(mut self, kinds: &'v [K]) -> Self {
        self.kinds = kinds;
        self
    }

    /// Adds a text for each kind whose name does not give one. Repairs insert it.
    #[must_use]
    pub const fn examples(mut self, examples: &'v [(K, &'v str)]) -> Self {
        self.examples = examples;
        self
    }

    /// Adds what messages call each rule, by its number.
    #[must_use]
    pub const fn rules(mut self, rules: &'v [&'v str]) -> Self {
        self.rules = rules;
        self
    }

    /// Adds the network on which repairs are tried, and the number of its usual `start` rule. The
    /// search is faster if it knows the `openers` of nested parts.
    #[must_use]
    pub const fn network(mut self, network: &'v [u32], start: u32, openers: &'v [K]) -> Self {
        (self.network, self.start, self.openers) = (network, start, openers);
        self
    }
}
