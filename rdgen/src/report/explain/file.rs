//! A grammar as a file that rdgen reads back.

use crate::grammar::{
    Fixity, Grammar, Labels, Lexing, Literal, Preference, RuleId, Symbol, TokenId, TokenKind,
};
use crate::graph;
use crate::report::textbook::Rewritten;
use crate::source::Location;

/// With every directive that has an effect.
pub fn as_read(grammar: &Grammar) -> String {
    let grammar = grammar.mistakes.as_ref().map_or(grammar, |mistakes| &mistakes.grammar);
    let mut directives = lexical_directives(grammar);
    for level in &grammar.precedence {
        let name = match level.fixity {
            Fixity::Left => "left",
            Fixity::Right => "right",
            Fixity::NonAssociative => "nonassoc",
            Fixity::Prefix => "prefix",
            Fixity::Postfix => "postfix",
        };
        let operators =
            level.operators.iter().map(|&(token, _)| grammar.tokens[token].name.clone());
        directives
            .extend(directive(name, operators.chain(level.names.iter().map(|it| it.0.clone()))));
    }
    let names =
        |rules: &[(RuleId, Location)]| Vec::from_iter(rules.iter().map(|it| grammar.symbol(it.0)));
    directives.extend((grammar.prefer == Preference::First).then(|| "%prefer first".to_owned()));
    directives.extend(grammar.bottom_up.as_ref().map(|it| {
        let kinds = [(it.is_general, " glr"), (it.is_canonical, " canonical")];
        kinds.iter().filter(|kind| kind.0).fold("%prefer shift".to_owned(), |all, it| all + it.1)
    }));
    let (everywhere, limited): (Vec<_>, Vec<_>) =
        grammar.greedy.iter().partition(|greedy| greedy.tokens.is_empty());
    directives.extend(directive("greedy", everywhere.iter().map(|it| grammar.symbol(it.rule))));
    for greedy in limited {
        let (rule, tokens) = (grammar.symbol(greedy.rule), token_names(grammar, &greedy.tokens));
        directives.push(format!("%greedy {rule} {tokens}"));
    }
    directives.extend(directive("backtrack", names(&grammar.backtrack)));
    directives.extend(directive("recover", names(&grammar.recover)));
    for (&symbol, words) in &grammar.descriptions {
        let name = match symbol {
            Symbol::Rule(rule) => grammar.symbol(rule),
            Symbol::Token(token) => grammar.tokens[token].name.clone(),
        };
        directives.push(format!("%describe {name} {words:?}"));
    }
    for hook in &grammar.semantics.hooks {
        directives.extend(hook.message.iter().map(|it| format!("%describe {} {it:?}", hook.name)));
    }
    directives.extend(grammar.tree.is_compact.then(|| "%tree compact".to_owned()));
    directives.extend(directive("inline", names(&grammar.tree.inline)));
    directives.extend(grammar.tree.renames.iter().map(ToString::to_string));
    let written = grammar.rule_ids().filter(|&rule| !grammar.is_nameless(rule));
    file(grammar, directives, written.map(|rule| grammar.show_rule(rule)).collect())
}

impl Rewritten {
    /// The form with loops. `written` is the grammar that it was made from.
    pub fn to_ebnf(&self, written: &Grammar) -> String {
        rewritten(written, &self.loops, self.loops.rule_ids(), |rule| self.loops.show_rule(rule))
    }

    /// The form with primes.
    pub fn to_bnf(&self, written: &Grammar) -> String {
        rewritten(written, &self.primes, self.in_order(), |rule| {
            let alternatives = &self.primes.rules[rule].alternatives;
            let sides = self.primes.show_alternatives(alternatives, Labels::Hidden);
            format!("{} ::= {sides} ;", self.primes.symbol(rule))
        })
    }
}

/// Leaves out the rules that rewriting has made unreachable, and the directives that choose among
/// trees: they speak of alternatives that are gone.
fn rewritten(
    written: &Grammar,
    grammar: &Grammar,
    order: impl IntoIterator<Item = RuleId>,
    show: impl Fn(RuleId) -> String,
) -> String {
    let was_reached = graph::reachable(&calls(written), &written.starts);
    let strays = written.rule_ids().filter(|&rule| !was_reached[rule]);
    let roots: Vec<RuleId> = written.starts.iter().copied().chain(strays).collect();
    let is_kept = graph::reachable(&calls(grammar), &roots);
    // Nothing is left to guess, since the new rules could lead to other guesses.
    let mut directives = vec!["%notation ebnf".to_owned(), "%token none".to_owned()];
    directives.extend(lexical_directives(grammar));
    if !written.precedence.is_empty() {
        directives.push("// The precedence declarations are left out.".into());
    }
    file(
        grammar,
        directives,
        order
            .into_iter()
            .filter(|&rule| is_kept[rule] && !grammar.is_nameless(rule))
            .map(show)
            .collect(),
    )
}

fn calls(grammar: &Grammar) -> Vec<Vec<RuleId>> {
    grammar.rules.iter().map(|rule| grammar.rules_named_in(&rule.alternatives)).collect()
}

fn lexical_directives(grammar: &Grammar) -> Vec<String> {
    let literals = |test: fn(&Literal) -> bool| {
        let chosen = grammar.tokens.iter().filter(move |token| token.literal().is_some_and(test));
        chosen.map(|token| token.name.clone())
    };
    let mut directives =
        Vec::from_iter(directive("start", grammar.starts.iter().map(|&it| grammar.symbol(it))));
    directives.extend((!grammar.lexical.skips_white_space).then(|| "%skip none".to_owned()));
    directives.extend(directive("soft", literals(|literal| literal.soft.is_some())));
    directives.extend(directive("ignore_case", literals(|literal| literal.ignore_case)));
    let lexing = match grammar.lexical.lexing {
        Lexing::InContext => (!grammar.lexical.skips_white_space).then_some("context"),
        Lexing::Longest => Some("longest"),
        Lexing::Characters => Some("characters"),
    };
    directives.extend(lexing.map(|word| format!("%lexer {word}")));
    directives
        .extend(directive("tight", grammar.lexical.tight.iter().map(|it| grammar.symbol(it.0))));
    directives.extend(line_directives(grammar));
    directives
}

fn line_directives(grammar: &Grammar) -> Vec<String> {
    let (lines, mut directives) = (&grammar.lexical.lines, Vec::new());
    let names = |tokens: &[TokenId]| token_names(grammar, tokens);
    for (name, side, implied) in
        [("line_end", "after", &lines.line_end), ("omit", "before", &lines.omit)]
    {
        if let Some(implied) = implied {
            let (token, neighbours) = (names(&[implied.token]), names(&implied.neighbours));
            directives.push(format!("%{name} {token} {side} {neighbours}"));
        }
    }
    directives.extend(lines.lone_return.map(|_| r#"%line_end "\r""#.to_owned()));
    let indent = lines.indent.iter().map(|it| names(&[it.newline, it.indent, it.dedent]));
    directives.extend(directive("indent", indent));
    let brackets = lines.brackets.iter().map(|&(open, close)| names(&[open, close]));
    directives.extend(directive("brackets", brackets));
    directives.extend(directive("external", grammar.semantics.externals().map(|it| names(&[it]))));
    directives
}

fn token_names(grammar: &Grammar, tokens: &[TokenId]) -> String {
    Vec::from_iter(tokens.iter().map(|&token| grammar.tokens[token].name.as_str())).join(" ")
}

fn directive(name: &str, words: impl IntoIterator<Item = String>) -> Option<String> {
    let words = Vec::from_iter(words);
    (!words.is_empty()).then(|| format!("%{name} {}", words.join(" ")))
}

fn file(grammar: &Grammar, directives: Vec<String>, rules: Vec<String>) -> String {
    // Of two patterns that match the same text the earlier wins, be it a token or a skip.
    let mut patterns =
        Vec::from_iter(grammar.skips().map(|it| (it.at, format!("%skip {}", it.definition()))));
    // Over characters, a token is a class that is named as it is written.
    for token in grammar.tokens.iter().filter(|_| grammar.texts.is_empty()) {
        if let TokenKind::Pattern(pattern) = &token.kind
            && pattern.text != token.name
        {
            patterns.push((pattern.at, format!("{} = {} ;", token.name, pattern.text)));
        }
    }
    patterns.sort_by_key(|&(at, _)| at);
    let parts = [directives, rules, patterns.into_iter().map(|(_, line)| line).collect()];
    let parts = parts.iter().filter(|lines| !lines.is_empty()).map(|lines| lines.join("\n") + "\n");
    parts.collect::<Vec<_>>().join("\n")
}
