//! From definitions to a [`Grammar`]: which of them count, and what each name stands for.

mod at_end;
pub mod code;
mod declared;
mod difference;
mod expand;
mod externals;
mod levels;
mod lexing;
mod lines;
mod listed;
mod missing;
mod mistakes;
mod negations;
mod order;
mod pattern;
mod precedence;
mod regex;
mod runaway;
mod semantics;
mod settings;
mod start;
mod suffixes;
mod terms;
mod tokens;
mod tree;
mod typos;
mod undefined;
mod usual_texts;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use super::guess;
use super::input::Options;
use super::symbol_table::SymbolTable;
use super::syntax::{DirectiveKind, Item, escaped, key};
use crate::diagnostic::{Diagnostic, Suggestion, has_errors};
use crate::grammar::print::listing;
use crate::grammar::{
    ConditionId, Grammar, LexicalGrammar, Lexing, Lines, Mistakes, Mode, Pattern, Preference,
    RuleId, Semantics, TokenDef, TokenId, TreeSettings,
};
use crate::graph::reachable;
use levels::{Level, Levels};
pub use listed::chars::class as class_in_any_case;
use pattern::Patterns;
pub use regex::{Binding, RegexText, class_of, show_class};
use typos::Typos;
use undefined::{Context, Undefined};

struct Builder<'b> {
    table: &'b SymbolTable,
    levels: &'b Levels,
    undefined: Undefined<'b>,
    typos: &'b Typos<'b>,
    external_lexer: bool,
    patterns: Patterns<'b>,
    /// For each definition, the rule that it became.
    rules: Vec<Option<RuleId>>,
    literals: HashMap<String, TokenId>,
    /// ABNF's strings, in small letters.
    any_case_literals: HashMap<String, TokenId>,
    /// By name, or by the text of a pattern that has none.
    named_tokens: HashMap<String, TokenId>,
    /// The definitions that match the empty string, unlike their tokens.
    optional_tokens: HashSet<usize>,
    /// What some `%prec` names.
    level_names: HashSet<String>,
    /// From `%skip`. They become token rules once all tokens are known.
    skips: Vec<Pattern>,
    /// The labels that a `%same` can name here.
    remembered: Vec<(String, ConditionId)>,
    grammar: Grammar,
    diagnostics: &'b mut Vec<Diagnostic>,
}

/// `table` has a definition. The grammar is whole only if no error was added.
pub fn resolve(
    table: &SymbolTable,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Grammar> {
    let mut table = expand::expand(table, diagnostics)?;
    if !options.external_lexer && !table.lists_tokens() {
        table = declared::define_marks(table, diagnostics);
        if let Some(error) = declared::error(&table) {
            diagnostics.push(error);
            return None;
        }
    }
    let table = &negations::reread(table, options.external_lexer, diagnostics);
    let written = mistakes::written(table);
    if written.is_empty() {
        return build(table, options, diagnostics);
    }
    // Only the grammar without the mistakes is worth warnings.
    let mut found = Vec::new();
    let Some(grammar) = build(table, options, &mut found).filter(|_| !has_errors(&found)) else {
        diagnostics.append(&mut found);
        return None;
    };
    let starts = Vec::from_iter(grammar.starts.iter().map(|&it| grammar.rules[it].name.as_str()));
    let valid = mistakes::without(table, &starts);
    if let Some(&start) =
        grammar.starts.iter().find(|&&it| valid.find(&grammar.rules[it].name).is_none())
    {
        let error = Diagnostic::error("this start rule has nothing but mistakes");
        diagnostics
            .push(error.with_label(grammar.rules[start].at, "each alternative needs an `%error`"));
        return None;
    }
    let mistakes = Some(Arc::new(Mistakes { grammar, written }));
    Some(Grammar { mistakes, ..build(&valid, options, diagnostics)? })
}

/// The names of the definitions that are tokens, and of those that are tokens or parts of one.
pub fn lexical_names(table: &SymbolTable, options: &Options) -> [HashSet<String>; 2] {
    let (ignored, external_lexer) = (&mut Vec::new(), options.external_lexer);
    let Some(table) = expand::expand(table, ignored) else { return Default::default() };
    let table = negations::reread(table, external_lexer, ignored);
    let levels = Levels::new(&table, lexing::lexing(&table, external_lexer, ignored));
    let names = |test: &dyn Fn(usize) -> bool| {
        let chosen = (0..table.definitions.len()).filter(|&at| test(at));
        chosen.map(|at| table.definitions[at].name.clone()).collect()
    };
    [names(&|at| levels.is_token(at)), names(&|at| levels.is_lexical[at])]
}

fn build(
    table: &SymbolTable,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Grammar> {
    let external_lexer = options.external_lexer;
    let lexing = lexing::lexing(table, external_lexer, diagnostics);
    let levels = Levels::new(table, lexing);
    if !external_lexer && !table.lists_tokens() && undefined::declared_tokens(table, diagnostics) {
        return None;
    }
    let mut starts = starts(table, &levels, lexing, diagnostics);
    let asked = options.start.as_ref().and_then(|name| table.find(name.trim_matches(['<', '>'])));
    let is_written = table.directives(DirectiveKind::Start).any(|it| !it.arguments.is_empty());
    let mut chosen = starts.clone();
    chosen.truncate(if is_written { starts.len() } else { 1 });
    let in_modes = table.directives(DirectiveKind::Mode).flat_map(|it| &it.arguments[1..]);
    let in_modes = Vec::from_iter(in_modes.filter_map(|item| table.meaning(item)));
    let tried = asked.filter(|at| !starts.contains(at) && !in_modes.contains(at));
    for at in in_modes.into_iter().chain(asked) {
        // A listed token is known only to its lexer, so no rule can wrap it.
        if !(table.lists_tokens() && levels.is_token(at)) {
            starts.extend((!starts.contains(&at)).then_some(at));
            chosen.push(at);
        }
    }
    if starts.is_empty() {
        let error = Diagnostic::error("the grammar has only lexer rules");
        let help = "name the parser grammar instead; its `tokenVocab` leads to this file";
        diagnostics.push(error.with_label(table.definitions[0].at, "").with_help(help));
    }
    let kept = kept(table, &levels, &starts, diagnostics);
    let typos = &Typos::new(table, strays(table, &levels, &starts));
    let undefined =
        Context { table, levels: &levels, kept: &kept, starts: &starts, typos, external_lexer }
            .settle(diagnostics);
    if has_errors(diagnostics) {
        return None;
    }
    let is_rule = |at: usize| kept[at] && (!levels.is_token(at) || starts.contains(&at));
    let used_by_rules = reachable(&levels.calls, &roots(table, &levels, &starts));
    let mut ids = (0..).map(RuleId::new);
    let rules: Vec<_> = (0..kept.len())
        .map(|at| (is_rule(at) && used_by_rules[at]).then(|| ids.next()).flatten())
        .collect();
    let grammar = Grammar {
        texts: Vec::new(),
        rules: Vec::new(),
        tokens: TokenDef::built_in(table.definitions[0].at),
        lexical: LexicalGrammar {
            modes: vec![Mode::named(Mode::FIRST)],
            start_modes: BTreeMap::new(),
            lexing,
            skips_white_space: lexing != Lexing::Characters && !table.lists_tokens(),
            lines: Lines::default(),
            tight: Vec::new(),
            stand_ins: Vec::new(),
        },
        starts: starts.iter().filter_map(|&start| rules[start]).collect(),
        precedence: Vec::new(),
        prefer: Preference::default(),
        bottom_up: precedence::bottom_up(table).filter(|_| lexing != Lexing::Characters),
        greedy: Vec::new(),
        backtrack: Vec::new(),
        recover: Vec::new(),
        opaque: Vec::new(),
        descriptions: BTreeMap::new(),
        mistakes: None,
        semantics: Semantics::default(),
        tree: TreeSettings { tried_start: tried.and_then(|at| rules[at]), ..Default::default() },
    };
    let (literals, named_tokens) = Default::default();
    let patterns = Patterns::new(table);
    let mut builder = Builder {
        table,
        levels: &levels,
        undefined,
        typos,
        external_lexer,
        patterns,
        rules,
        literals,
        any_case_literals: HashMap::new(),
        named_tokens,
        optional_tokens: HashSet::new(),
        level_names: HashSet::new(),
        skips: Vec::new(),
        remembered: Vec::new(),
        grammar,
        diagnostics,
    };
    if table.lists_tokens() {
        builder.list_tokens();
        if has_errors(builder.diagnostics) {
            return None;
        }
    }
    for at in 0..kept.len() {
        if builder.rules[at].is_some() {
            let rule = builder.rule(at);
            builder.grammar.rules.push(rule);
        }
    }
    if !has_errors(builder.diagnostics) {
        builder.clear_way_for_left_recursion();
    }
    table.directives(DirectiveKind::Indent).for_each(|directive| builder.indent(directive));
    table.directives.iter().for_each(|directive| builder.apply(directive));
    builder.describe();
    builder.describe_by_aliases();
    builder.shape_tree(options.tree);
    builder.precedence_levels();
    builder.bind_in_order();
    if !has_errors(builder.diagnostics) && !external_lexer {
        builder.soften_letters_of_numbers();
    }
    builder.finish_tokens();
    builder.declare_externals();
    if table.lists_tokens() || builder.grammar.bottom_up.is_some() {
        builder.end_endless_rules();
    }
    if table.lists_tokens() {
        builder
            .check_start_modes(&Vec::from_iter(chosen.iter().filter_map(|&at| builder.rules[at])));
    }
    builder.note_inferred_tokens();
    Some(builder.grammar)
}

fn starts(
    table: &SymbolTable,
    levels: &Levels,
    lexing: Lexing,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<usize> {
    // An including file overrules what it includes.
    let directives: Vec<_> = table.directives(DirectiveKind::Start).collect();
    let outermost = directives.iter().map(|one| one.at.file).min();
    let items = directives
        .iter()
        .filter(|one| Some(one.at.file) == outermost)
        .flat_map(|one| &one.arguments);
    let mut starts = Vec::new();
    for start in items.filter_map(|item| settings::named(table, item, diagnostics)) {
        starts.extend((!starts.contains(&start)).then_some(start));
    }
    if starts.is_empty() && directives.iter().any(|one| one.arguments.is_empty()) {
        return start::tops(table, levels, diagnostics);
    }
    if starts.is_empty() {
        starts.push(start::infer(table, levels, diagnostics));
        if lexing == Lexing::Characters {
            starts.extend(start::further(table, levels, starts[0], diagnostics));
        }
    }
    starts
}

/// The definitions that the author seems to have lost. A mistyped name can make a start of any rule,
/// so only the first rule and what directives name count as reached.
fn strays(table: &SymbolTable, levels: &Levels, starts: &[usize]) -> Vec<bool> {
    let first = (0..table.definitions.len()).find(|&at| !levels.is_lexical[at]);
    let is_use = |kind| {
        !matches!(kind, DirectiveKind::Tree | DirectiveKind::Rename | DirectiveKind::Describe)
    };
    let uses = table.directives.iter().filter(|it| is_use(it.kind));
    let named = uses.flat_map(|it| &it.arguments).flat_map(Item::descendants);
    let hidden = table.listed().filter(|(_, it)| !it.commands.is_empty()).map(|(at, _)| at);
    let mut roots = ids(named.filter_map(|item| table.meaning(item)).chain(first).chain(hidden));
    roots.extend(starts.iter().flat_map(|&start| &levels.uses[start]));
    reachable(&levels.uses, &roots).into_iter().map(|is_reached| !is_reached).collect()
}

fn ids(definitions: impl IntoIterator<Item = usize>) -> Vec<RuleId> {
    definitions.into_iter().map(RuleId::new).collect()
}

/// Rules of the file that the user named stay even if nothing reaches them, unless they only
/// serve tokens. The check of the grammar reports them.
fn roots(table: &SymbolTable, levels: &Levels, starts: &[usize]) -> Vec<RuleId> {
    let all = 0..table.definitions.len();
    let is_own = |at: usize| !table.is_included(table.definitions[at].at.file);
    let own = all.filter(|&at| !levels.is_lexical[at] && is_own(at));
    ids(own.chain(starts.iter().copied()))
}

/// The definitions that are part of the grammar. Says which are not.
fn kept(
    table: &SymbolTable,
    levels: &Levels,
    starts: &[usize],
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<bool> {
    let mut roots = roots(table, levels, starts);
    roots.extend(table.listed().map(|(at, _)| RuleId::new(at)));
    let skips = table.directives(DirectiveKind::Skip).filter(|one| !one.says_none());
    let items = skips.flat_map(|one| &one.arguments).flat_map(Item::descendants);
    for item in items.filter(|it| it.name() != Some("EOF") || table.meaning(it).is_some()) {
        roots.extend(settings::named(table, item, diagnostics).map(RuleId::new));
    }
    let kept = reachable(&levels.uses, &roots);
    let left_out =
        table.definitions.iter().zip(&kept).filter(|(one, kept)| !**kept && one.is_written());
    for (definition, _) in left_out {
        diagnostics.push(match table.is_included(definition.at.file) {
            true => Diagnostic::note("included rules that nothing uses are left out")
                .with_label(definition.at, ""),
            false => {
                let line = format!("%skip {}", key(&definition.name));
                let message = format!("to ignore what it matches, add `{line}`");
                Diagnostic::warning(format!("no rule uses the token `{}`", definition.name))
                    .with_label(definition.at, "left out")
                    .with_suggestion(Suggestion::append(message, line))
            }
        });
    }
    kept
}

impl Builder<'_> {
    fn note_inferred_tokens(&mut self) {
        let definitions = self.table.definitions.iter().zip(&self.levels.level);
        let inferred: Vec<_> = definitions
            .filter(|&(one, &level)| {
                level == Level::InferredToken && self.named_tokens.contains_key(&key(&one.name))
            })
            .map(|(one, _)| one)
            .collect();
        if let Some(first) = inferred.first() {
            let names: Vec<String> = inferred.iter().map(|one| format!("`{}`", one.name)).collect();
            self.diagnostics.push(guess::SPELLED_TOKENS.about(&listing(&names, "and"), first.at));
        }
    }

    fn finish_tokens(&mut self) {
        if let Some(extra) = self.grammar.tokens.get(TokenId::LIMIT) {
            let message = format!(
                "a grammar may have at most {} kinds of token",
                TokenId::LIMIT - TokenId::BUILT_IN
            );
            self.diagnostics.push(Diagnostic::error(message).with_label(extra.at, "one too many"));
        }
        for &token in self.any_case_literals.values() {
            let token = &mut self.grammar.tokens[token];
            if let Some(literal) = token.literal().filter(|it| self.literals.contains_key(&it.text))
            {
                token.name = format!("/{}/i", String::from_iter(literal.text.chars().map(escaped)));
            }
        }
        self.grammar.complete_token_rules(std::mem::take(&mut self.skips));
    }
}
