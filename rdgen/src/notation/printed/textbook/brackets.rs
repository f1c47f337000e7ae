//! Which bare brackets and postfix operators are notation, and which are terminals.

use super::Conventions;
use crate::diagnostic::Diagnostic;
use crate::notation::guess::{self, Guess};
use crate::notation::printed::ellipsis;
use crate::notation::printed::outline::RuleText;
use crate::notation::printed::scan::{Kind, Lexeme};
use crate::notation::syntax::{between, is_one_letter};
use crate::source::Location;

const PAIRS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')];

/// How many alternatives, or open angles, a guess looks through.
const NEARBY: usize = 16;

/// A bracket and its partner, within one rule.
struct Pair<'a> {
    open: char,
    before: &'a [Lexeme],
    inside: &'a [Lexeme],
    after: &'a [Lexeme],
    /// A `|` stands between them, outside any inner pair.
    has_bar: bool,
    rule: &'a str,
    conventions: &'a Conventions<'a>,
}

struct Reading {
    holds: fn(&Pair) -> bool,
    is_notation: bool,
    /// Readings that leave no doubt have none.
    guess: Option<&'static Guess>,
}

/// The first that holds decides.
const READINGS: [Reading; 20] = [
    Reading { holds: |pair| pair.has_empty_part(), is_notation: false, guess: None },
    Reading {
        holds: |pair| pair.open == '<' && !pair.is_repeating_angle(),
        is_notation: false,
        guess: None,
    },
    Reading {
        holds: |pair| pair.conventions.writes_ellipsis && "[{".contains(pair.open),
        is_notation: true,
        guess: None,
    },
    Reading {
        holds: |pair| pair.has_operator(),
        is_notation: true,
        guess: Some(&guess::BRACKETS_WITH_OPERATOR),
    },
    Reading {
        holds: |pair| pair.has_bar,
        is_notation: true,
        guess: Some(&guess::BRACKETS_WITH_BAR),
    },
    Reading { holds: |pair| pair.open == '(', is_notation: false, guess: None },
    Reading {
        holds: |pair| pair.conventions.marks_repetition,
        is_notation: false,
        guess: Some(&guess::BRACKETS_BESIDE_STARS),
    },
    Reading {
        holds: |pair| pair.conventions.writes_opt,
        is_notation: false,
        guess: Some(&guess::BRACKETS_BESIDE_OPT),
    },
    Reading {
        holds: |pair| pair.repeats_what_precedes(),
        is_notation: true,
        guess: Some(&guess::BRACKETS_REPEATING),
    },
    Reading {
        holds: |pair| pair.is_written_as_a_group_elsewhere(),
        is_notation: false,
        guess: Some(&guess::BRACKETS_BESIDE_GROUPS),
    },
    Reading {
        holds: |pair| pair.is_in_plain_bnf() && !pair.is_notation_elsewhere(),
        is_notation: false,
        guess: Some(&guess::BRACKETS_IN_PLAIN_BNF),
    },
    Reading {
        holds: |pair| pair.holds_only_what_is_optional(),
        is_notation: false,
        guess: Some(&guess::BRACKETS_AROUND_OPTION),
    },
    Reading {
        holds: |pair| pair.encloses_one_of_several_alternatives(),
        is_notation: false,
        guess: Some(&guess::BRACKETS_AROUND_ALTERNATIVE),
    },
    Reading {
        holds: |pair| pair.would_let_the_rule_derive_itself(),
        is_notation: false,
        guess: Some(&guess::BRACKETS_AFTER_OWN_NAME),
    },
    Reading {
        holds: |pair| pair.is_also_listed_without(),
        is_notation: false,
        guess: Some(&guess::BRACKETS_ALSO_LEFT_OUT),
    },
    Reading {
        holds: |pair| pair.is_named_for_its_brackets(),
        is_notation: false,
        guess: Some(&guess::BRACKETS_IN_NAME),
    },
    Reading {
        holds: |pair| pair.is_in_plain_bnf() && pair.looks_like_block_or_index(),
        is_notation: false,
        guess: Some(&guess::BRACKETS_UNLIKE_ELSEWHERE),
    },
    Reading {
        holds: |pair| pair.is_in_plain_bnf(),
        is_notation: true,
        guess: Some(&guess::BRACKETS_AS_ELSEWHERE),
    },
    Reading {
        holds: |pair| {
            pair.may_be_subscript_among_groups() && !pair.conventions.group_operators.contains(&'?')
        },
        is_notation: true,
        guess: Some(&guess::BRACKETS_LIKE_SUBSCRIPT),
    },
    Reading { holds: |_| true, is_notation: true, guess: Some(&guess::PLAIN_BRACKETS) },
];

impl Pair<'_> {
    fn parts(&self) -> impl Iterator<Item = &[Lexeme]> {
        self.inside.split(|symbol| symbol.is('|'))
    }

    fn has_empty_part(&self) -> bool {
        self.inside.is_empty() || (self.has_bar && self.parts().any(<[Lexeme]>::is_empty))
    }

    /// `T < + T >` repeats, and `E < E | E > E` compares.
    fn is_repeating_angle(&self) -> bool {
        let is_tail = |part: &[Lexeme]| part.len() > 1 && part[0].name().is_none();
        !self.conventions.style.angled && (!self.has_bar || self.parts().all(is_tail))
    }

    fn has_operator(&self) -> bool {
        let is_regular_expression =
            self.open == '(' && is_one_letter(self.rule) && self.inside.len() == 1;
        self.open != '<' && begins_with_postfix(self.after) && !is_regular_expression
    }

    fn is_in_plain_bnf(&self) -> bool {
        // `f ( [ x { , x } ] )` is EBNF throughout.
        let holds_arguments = self.before.last().is_some_and(|last| last.is('('))
            && self.after.first().is_some_and(|next| next.is(')'))
            && plain_notation(self.inside).next().is_some();
        self.conventions.spells_empty
            && !begins_with_separator(self.open, self.inside)
            && !holds_arguments
    }

    fn is_notation_elsewhere(&self) -> bool {
        self.conventions.notation_brackets.contains(self.open)
    }

    /// `{ }` in a file that writes `{ ( x )* }`, and `id [ expr ]` in one that writes `( )?`. Groups
    /// alone prove nothing, because a file may mix both ways.
    fn is_written_as_a_group_elsewhere(&self) -> bool {
        let has_subscripts = |name: &str| {
            self.conventions.style.defines(name)
                || ["id", "ident", "identifier", "name", "int"].contains(&&*name.to_lowercase())
        };
        let is_terminal = match self.open {
            '{' => self.conventions.braces_hold_repetition,
            _ => {
                self.may_be_subscript_among_groups()
                    && self.conventions.group_operators.contains(&'?')
                    && self.lead().last().and_then(Lexeme::name).is_some_and(has_subscripts)
            }
        };
        is_terminal && !self.is_notation_elsewhere()
    }

    fn may_be_subscript_among_groups(&self) -> bool {
        self.open == '['
            && !self.conventions.group_operators.is_empty()
            && self.looks_like_block_or_index()
    }

    /// `digit { digit }` and `term { addop term }`, but not `if cond { cond }` or `e { e }` in `e`.
    fn repeats_what_precedes(&self) -> bool {
        let name = self.inside.last().and_then(Lexeme::name);
        self.open == '{'
            && matches!(self.lead(), [only] if name.is_some() && only.name() == name)
            && name != Some(self.rule)
    }

    /// `{ statements }` and `id [ expr ]`.
    fn looks_like_block_or_index(&self) -> bool {
        let is_subscript = |name: &str| {
            let name = name.to_lowercase();
            name == "e"
                || ["exp", "num", "int", "index", "size", "const"]
                    .iter()
                    .any(|it| name.contains(it))
        };
        match self.inside {
            [only] if self.open == '[' && only.name().is_some_and(is_subscript) => true,
            inside => self.open == '{' && inside.iter().all(|one| self.conventions.is_list(one)),
        }
    }

    /// `{ {member} }` and `{ fields? }`.
    fn holds_only_what_is_optional(&self) -> bool {
        self.open != '<'
            && match self.inside {
                [name, operator] => {
                    name.name().is_some() && operator.is_any("?*") && operator.is_glued()
                }
                [first, inner @ .., last] => {
                    first.is_any("[{")
                        && last.is_any("]}")
                        && !inner.iter().any(|one| one.is_any("]}"))
                }
                _ => false,
            }
    }

    fn ends_alternative(&self) -> bool {
        self.after.first().is_none_or(|next| next.is('|'))
    }

    fn encloses_one_of_several_alternatives(&self) -> bool {
        let is_alone = self.before.is_empty() && self.after.is_empty();
        self.before.last().is_none_or(|last| last.is('|'))
            && self.ends_alternative()
            && (!is_alone || self.conventions.repeated_heads.contains(self.rule))
    }

    /// What precedes them in their alternative.
    fn lead(&self) -> &[Lexeme] {
        self.before.rsplit(|symbol| symbol.is('|')).next().unwrap_or_default()
    }

    /// `id [ expr ] | id`.
    fn is_also_listed_without(&self) -> bool {
        if !self.ends_alternative() {
            return false;
        }
        let lead = self.lead();
        let others = [&self.before[..self.before.len() - lead.len()], self.after];
        let mut others =
            others.into_iter().flat_map(|side| side.split(|symbol| symbol.is('|')).take(NEARBY));
        !lead.is_empty()
            && others
                .any(|other| other.iter().map(|one| &one.kind).eq(lead.iter().map(|one| &one.kind)))
    }

    /// `block → { stmts }`.
    fn is_named_for_its_brackets(&self) -> bool {
        let words: &[&str] =
            if self.open == '[' { &["array", "index"] } else { &["block", "compound", "object"] };
        let name = self.rule.to_lowercase();
        self.open != '<'
            && self.before.is_empty()
            && self.after.is_empty()
            && words.iter().any(|word| name.contains(word))
    }

    fn would_let_the_rule_derive_itself(&self) -> bool {
        self.ends_alternative() && matches!(self.lead(), [only] if only.name() == Some(self.rule))
    }
}

fn begins_with_separator(open: char, inside: &[Lexeme]) -> bool {
    open != '[' && inside.len() > 1 && inside[0].is_any(",;+-*/")
}

/// The openers of the brackets in `body` that hardly can be terminals: `{ , x }` and `[ + | - ]`.
pub fn plain_notation(body: &[Lexeme]) -> impl Iterator<Item = char> {
    pairs(body).into_iter().filter_map(|(start, end, has_bar)| {
        let open = ['[', '{'].into_iter().find(|&open| body[start].is(open))?;
        let inside = &body[start + 1..end];
        let has_choice = has_bar && !inside.split(|one| one.is('|')).any(<[Lexeme]>::is_empty);
        (has_choice || begins_with_separator(open, inside)).then_some(open)
    })
}

/// Whether `rule` has `{ ( x )* }`, which as notation would repeat a repetition.
pub fn braces_hold_repetition(rule: RuleText) -> bool {
    pairs(rule.body).into_iter().any(|(start, end, _)| match &rule.body[start..end] {
        [brace, open, .., close, star] => {
            brace.is('{') && open.is('(') && close.is(')') && star.is('*') && star.is_glued()
        }
        _ => false,
    })
}

/// The `*` and `?` that follow groups of `rule`.
pub fn group_operators(rule: RuleText) -> impl Iterator<Item = char> {
    // In `R → (R)*` the star belongs to the language.
    let body = if is_one_letter(&rule.name()) { &[] } else { rule.body };
    let ends =
        (1..body.len()).filter(|&at| body[at - 1].is(')') && begins_with_postfix(&body[at..]));
    ends.filter_map(|at| ['*', '?'].into_iter().find(|&operator| body[at].is(operator)))
}

/// Whether `symbols` begin with a `*`, `+` or `?` that clings to what is before it alone.
pub fn begins_with_postfix(symbols: &[Lexeme]) -> bool {
    let [operator, after @ ..] = symbols else { return false };
    operator.is_any("*+?")
        && operator.is_glued()
        && after.first().is_none_or(|next| !next.is_glued() || next.is_any("|)]};"))
}

/// For each symbol, whether it is a bracket or a postfix operator of the notation.
pub fn find_notation(
    symbols: &[Lexeme],
    rule: &str,
    conventions: &Conventions,
    notes: &mut Vec<Diagnostic>,
) -> Vec<bool> {
    let mut is_notation = vec![false; symbols.len()];
    for (start, end, has_bar) in pairs(symbols) {
        let Kind::Mark(open) = symbols[start].kind else { continue };
        let (before, inside, after) =
            (&symbols[..start], &symbols[start + 1..end], &symbols[end + 1..]);
        let pair = Pair { open, before, inside, after, has_bar, rule, conventions };
        let Some(reading) = READINGS.iter().find(|reading| (reading.holds)(&pair)) else {
            continue;
        };
        if reading.is_notation {
            is_notation[end..=end + usize::from(pair.has_operator())].fill(true);
            is_notation[start] = true;
        }
        notes.extend(reading.guess.map(|guess| {
            let at = between(symbols[start].at, symbols[end].at);
            explain(open, reading.is_notation, guess, at)
        }));
    }
    for (at, symbol) in symbols.iter().enumerate() {
        // In `regex → regex*` the star is a terminal, and in `list → ( list* )` it is not.
        let is_left_recursive = symbol.name() == Some(rule) && (at == 0 || symbols[at - 1].is('|'));
        let is_operand = |name: &str| !is_one_letter(name) && conventions.style.defines(name);
        let is_named = !is_left_recursive
            && (matches!(symbol.kind, Kind::Angled(_)) || symbol.word().is_some_and(is_operand));
        is_notation[at] |= ellipsis::is_plus(symbol);
        let is_class = matches!(symbol.kind, Kind::Class(_));
        let is_separator =
            symbol.is_any(",;") && symbols.get(at + 1).is_some_and(|next| next.is('?'));
        let is_list = symbol.is_any(",;") && symbol.is_glued() && !is_separator;
        if is_list && begins_with_postfix(&symbols[at + 1..]) {
            notes.push(guess::SEPARATED_LIST.at(between(symbol.at, symbols[at + 1].at)));
        }
        if (is_named || is_class || is_separator) && begins_with_postfix(&symbols[at + 1..]) {
            is_notation[at + 1] = true;
            let operator = Some(&symbols[at + 1]).filter(|it| !ellipsis::is_plus(it));
            notes.extend(operator.map(|it| guess::GLUED_OPERATOR.at(it.at)));
        }
    }
    is_notation
}

fn explain(open: char, is_notation: bool, guess: &Guess, at: Location) -> Diagnostic {
    let close = PAIRS.iter().find(|pair| pair.0 == open).map_or(open, |pair| pair.1);
    let meaning = match open {
        _ if !is_notation => "terminals",
        '[' => "an option",
        '(' => "a group",
        _ => "a repetition",
    };
    guess.about(&format!("`{open} {close}` are read as {meaning}"), at)
}

/// The places of brackets that pair up, and whether a `|` stands directly between them.
fn pairs(symbols: &[Lexeme]) -> Vec<(usize, usize, bool)> {
    let (mut pairs, mut open) = (Vec::new(), Vec::<(usize, char, bool)>::new());
    for (at, symbol) in symbols.iter().enumerate() {
        if let Some(&(_, close)) = PAIRS.iter().find(|(opener, _)| symbol.is(*opener)) {
            open.push((at, close, false));
        } else if symbol.is('|') {
            // An angle may prove to be an operator, and then the bar belongs to the pair outside.
            let angles =
                open.iter().rev().take(NEARBY).take_while(|(_, close, _)| *close == '>').count();
            open.iter_mut().rev().take(angles + 1).for_each(|(_, _, has_bar)| *has_bar = true);
        } else if symbol.is_any(")]}>") {
            while !symbol.is('>') && open.last().is_some_and(|(_, close, _)| *close == '>') {
                open.pop();
            }
            if let Some((start, _, has_bar)) = open.pop_if(|(_, close, _)| symbol.is(*close)) {
                pairs.push((start, at, has_bar));
            }
        }
    }
    pairs
}
