//! Compares the trees of one grammar with what the steps make of its plain ones.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use rdgen_runtime::{ParseError, Span};

use super::actual::{Found, Value};
use super::derived::Matcher;
use super::expected::{Class, Expected, Steps};
use super::rules::Rules;
use crate::analysis::Analysis;
use crate::grammar::{RuleId, TermKind};
use crate::interpret::Interpreter;
use crate::interpret::derivation::Derivation;

pub struct Judge<'a> {
    pub rules: Rules<'a>,
    /// The plain parser, and the shaped one.
    parsers: [(&'a Analysis, Interpreter<'a>); 2],
    /// What has been seen in each variant of each type.
    variants: BTreeMap<RuleId, BTreeMap<String, BTreeSet<Class>>>,
    /// For each shaped tree without its spans, the plain one and the input.
    origins: HashMap<String, (String, String)>,
    /// Whether the tree at hand has a variant of several alternatives with one label.
    has_repeated_label: bool,
    /// The spans of the plain nodes that end where the input does. `[ EOF ]` takes them past the
    /// last token.
    to_the_end: Vec<Span>,
    pub accepted: usize,
    pub nodes: usize,
}

/// The wording may differ, since a climbing loop knows more of operators.
fn essence(error: &ParseError) -> (Span, BTreeSet<String>) {
    (error.span(), error.expected().iter().map(|it| it.to_string()).collect())
}

fn error_line(error: &ParseError) -> String {
    format!("error: {:?} {error} {:?}", error.span(), error.expected())
}

fn tokens_in(found: &[Found], tokens: &mut HashSet<Span>) {
    for one in found {
        match one {
            Found::Token(span) => _ = tokens.insert(*span),
            Found::Slice(_) => {}
            Found::Node { children, .. } => tokens_in(children, tokens),
        }
    }
}

fn spans_to(end: usize, found: &[Found]) -> Vec<Span> {
    let of_one = |one: &Found| match one {
        Found::Node { span, children, .. } if span.end() == end => {
            [vec![*span], spans_to(end, children)].concat()
        }
        _ => Vec::new(),
    };
    found.iter().flat_map(of_one).collect()
}

impl<'a> Judge<'a> {
    pub fn new(plain: &'a Analysis, with_helpers: bool) -> Result<Self, String> {
        // With helpers, the outcomes are compared with those of compiled parsers.
        let interpreter = |shaped| match with_helpers {
            true => Interpreter::new(shaped).with_repairs(),
            false => Interpreter::without_helpers(shaped),
        };
        Ok(Self {
            rules: Rules::new(plain.shaped())?,
            parsers: [
                (plain, Interpreter::without_helpers(plain)),
                (plain.shaped(), interpreter(plain.shaped())),
            ],
            variants: BTreeMap::new(),
            origins: HashMap::new(),
            has_repeated_label: false,
            to_the_end: Vec::new(),
            accepted: 0,
            nodes: 0,
        })
    }

    /// Gives the tree that was judged as `{:?}` prints it, or else the errors.
    pub fn examine(&mut self, start: RuleId, source: &str) -> Result<String, String> {
        let values = self
            .parsers
            .each_ref()
            .map(|(analysis, it)| Value::parse((analysis, it), start, source));
        let is_greedy = !self.rules.grammar.greedy.is_empty();
        let (plain, shaped) = match values {
            [Ok(plain), Ok(shaped)] => (plain, shaped),
            // Where `%greedy` commits depends on how much is factored, and so on the shape.
            [_, Ok(shaped)] if is_greedy => return Ok(shaped.debug(true)),
            [plain, Err(shaped)]
                if is_greedy || plain.as_ref().is_err_and(|it| essence(it) == essence(&shaped)) =>
            {
                let (analysis, interpreter) = &self.parsers[1];
                let mut errors = vec![shaped];
                if !analysis.grammar.recover.is_empty() {
                    errors.extend(interpreter.parse_recovering(start, source).1);
                }
                return Ok(Vec::from_iter(errors.iter().map(error_line)).join("\t"));
            }
            values => {
                return Err(format!(
                    "the errors differ: {:?}",
                    values.map(|it| it.err().map(|it| error_line(&it)))
                ));
            }
        };
        let (tokens, mut kept) = (self.parsers[0].1.tokenize(start, source), HashSet::new());
        tokens_in(&plain.found(), &mut kept);
        let derivation = Derivation { events: plain.events(&tokens), tokens, missing: Vec::new() };
        let Rules { grammar, alternatives, .. } = &self.rules;
        let root = Matcher { grammar, rules: alternatives }.root(&derivation)?;
        let steps = Steps { rules: &self.rules, tokens: &derivation.tokens, source, kept };
        let expected = steps.rule(start, root.as_ref(), 0..derivation.tokens.len());
        self.to_the_end = spans_to(source.len(), &plain.found());
        self.compare(&expected, shaped.found().iter().collect()).map_err(|(span, fault)| {
            let excerpt: String =
                source.get(span.range()).unwrap_or_default().chars().take(200).collect();
            format!("{fault}, in {excerpt:?} at {span:?}")
        })?;
        self.accepted += 1;

        // What the plain tree tells without its spans, the other must tell too, unless the
        // author has given one label to several alternatives.
        let origin = (plain.debug(false), source.to_owned());
        let known = self.origins.entry(shaped.debug(false)).or_insert_with(|| origin.clone());
        let is_respaced = || known.1.replace(' ', "") == source.replace(' ', "");
        if !std::mem::take(&mut self.has_repeated_label) && known.0 != origin.0 && !is_respaced() {
            return Err(format!("its tree is also that of {:?}", known.1));
        }
        Ok(shaped.debug(true))
    }

    fn is_same_span(&self, expected: Span, found: Span) -> bool {
        expected == found
            || expected.is_empty() && found.is_empty()
            || expected.start() == found.start() && self.to_the_end.contains(&found)
    }

    fn is_repeated(&self, label: &str) -> bool {
        let alternatives = self.rules.grammar.rules.iter().flat_map(|it| &it.alternatives);
        alternatives.filter(|it| it.label.as_deref() == Some(label)).count() > 1
    }

    /// The children of one node.
    fn compare(&mut self, expected: &[Expected], found: Vec<&Found>) -> Result<(), (Span, String)> {
        let grammar = self.rules.grammar;
        let mut lengths = Vec::new();
        lengths.extend(
            found.iter().filter_map(|it| if let Found::Slice(it) = it { Some(*it) } else { None }),
        );
        let mut found = found.into_iter().filter(|it| !matches!(it, Found::Slice(_))).peekable();
        let describe = |found: Option<&Found>| match found {
            Some(Found::Node { of, variant, span, .. }) => {
                format!("{}::{variant} at {span:?}", grammar.rules[*of].name)
            }
            other => format!("{other:?}"),
        };
        for expected in expected {
            match expected {
                Expected::Slice(length) => match lengths.iter().position(|it| it == length) {
                    Some(at) => _ = lengths.swap_remove(at),
                    None => return Err((Span::default(), format!("no slice has {length} items"))),
                },
                &Expected::Token { span, is_kept } => {
                    let token = found.next_if(|it| matches!(it, Found::Token(at) if *at == span));
                    if is_kept && token.is_none() {
                        return Err((
                            span,
                            format!("a token is lost before {}", describe(found.next())),
                        ));
                    }
                }
                Expected::Node { of, class, span, children } => match found.next() {
                    Some(Found::Node { of: own, variant, span: at, children: inner })
                        if own == of && self.is_same_span(*span, *at) =>
                    {
                        let classes = self.variants.entry(*of).or_default().entry(variant.clone());
                        classes.or_default().insert(class.clone());
                        self.nodes += 1;
                        // Alternatives with one label may have its fields in different orders.
                        let mut inner = Vec::from_iter(inner);
                        if matches!(class, Class::Labelled(label) if self.is_repeated(label)) {
                            inner.sort_by_key(|it| it.span().map(Span::start));
                            self.has_repeated_label = true;
                        }
                        self.compare(children, inner).map_err(|(at, fault)| {
                            match at == Span::default() {
                                true => (
                                    *span,
                                    format!("{fault} in {}::{variant}", grammar.rules[*of].name),
                                ),
                                false => (at, fault),
                            }
                        })?;
                    }
                    other => {
                        let name = &grammar.rules[*of].name;
                        return Err((
                            *span,
                            format!("expected {name} {class:?}, found {}", describe(other)),
                        ));
                    }
                },
            }
        }
        match found.next() {
            None => Ok(()),
            extra => Err((Span::default(), format!("unexpected {}", describe(extra)))),
        }
    }

    /// After all inputs: whether just those alternatives share a variant that should.
    pub fn check_variants(&self) -> Result<(), String> {
        let is_compact = self.rules.grammar.tree.is_compact;
        for (&of, variants) in &self.variants {
            let name = &self.rules.grammar.rules[of].name;
            let all = Vec::from_iter(variants.iter().flat_map(|(variant, classes)| {
                classes.iter().map(move |class| (variant, classes.len() > 1, class))
            }));
            for (index, &(variant, is_shared, class)) in all.iter().enumerate() {
                if matches!(class, Class::Operation(name) if !variant.contains(name)) {
                    return Err(format!("{name}::{variant} is {class:?}"));
                }
                for &(other_variant, is_other_shared, other) in &all[..index] {
                    let is_right = match (variant == other_variant, is_compact) {
                        (true, true) => may_share(class, other),
                        (true, false) => false,
                        // An alternative may be like two others that are not like each other.
                        (false, true) if self.has_third(class, other) => true,
                        (false, true) => !must_share(
                            class,
                            other,
                            is_shared || is_other_shared,
                            self.rules.is_ladder[of],
                        ),
                        (false, false) => true,
                    };
                    if !is_right {
                        return Err(format!(
                            "{name}::{variant} has {class:?}, and {other_variant} {other:?}"
                        ));
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether a keyword in which two alternatives differ stands elsewhere in their rule too.
    fn has_third(&self, one: &Class, other: &Class) -> bool {
        let (Class::Symbols(one, (rule, _)), Class::Symbols(other, _)) = (one, other) else {
            return false;
        };
        let (grammar, mut names) = (self.rules.grammar, Vec::new());
        for alternative in &grammar.rules[*rule].alternatives {
            alternative.walk(&mut |term| match term.kind {
                TermKind::Semantic(_) => unreachable!("these grammars have no conditions"),
                TermKind::Token(token) => names.push(&grammar.tokens[token].name),
                TermKind::Rule(text) => names.push(&grammar.rules[text].name),
                TermKind::Group(..) => {}
            });
        }
        let mut keywords = one.iter().zip(other).filter(|it| it.0 != it.1).flat_map(<[_; 2]>::from);
        keywords.any(|(word, _)| names.iter().filter(|&&it| it == word).count() > 1)
    }
}

fn may_share(one: &Class, other: &Class) -> bool {
    let (Class::Symbols(one, choice), Class::Symbols(other, other_choice)) = (one, other) else {
        return one.name().is_some() && one.name() == other.name();
    };
    let differences = Vec::from_iter(one.iter().zip(other).filter(|(one, other)| one != other));
    let is_keyword = matches!(differences[..], [((_, true), (_, true))]) && choice == other_choice;
    one.len() == other.len() && (differences.is_empty() || is_keyword)
}

fn must_share(one: &Class, other: &Class, is_either_shared: bool, is_ladder: bool) -> bool {
    let Class::Symbols(symbols, choice) = one else { return may_share(one, other) };
    // Groups in different rules may have different helper types.
    let has_group = symbols.iter().any(|it| it.0.ends_with(')'));
    let is_here = matches!(other, Class::Symbols(_, own) if own == choice);
    may_share(one, other) && !is_either_shared && (is_here || is_ladder && !has_group)
}
