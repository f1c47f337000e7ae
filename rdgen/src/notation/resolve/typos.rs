//! Finds the rule that an undefined name was meant for, and which of the two is mistyped.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use heck::ToSnakeCase;

use super::missing::{did_you_mean, is_usual_token};
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::near::near_miss;
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::{Definition, Item, ItemKind, is_one_letter, is_subscript, key};
use crate::notation::{guess, limits};
use crate::source::Location;

/// Short words that are keywords in many languages, and so no slips for a rule.
const KEYWORDS: &str = "and array as begin bool by case const def div do else end eof eq false fi fn for fun \
    func ge get go gt if in is le let lt mod ne new nil not null od of or out proc put read ref set then to \
    true try type use val var void while xor";

/// Words that many grammars have in the names of their rules. They tell which spelling is right.
const RULE_WORDS: &str = "arg args argument assign assignment atom block body call clause cond condition decl \
    declaration def definition element expr expression factor field function id identifier item list literal name \
    number op operator param parameter params primary program stat statement stmt stmts string tail term type \
    value var variable a b c e f s t";

/// How a name is written. Authors write their rules in one way, and their terminals in another.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// `E`, `E'` or `A1`.
    Letter,
    Capitals,
    Capitalised,
    SmallLetter,
    Other,
}

pub struct Typos<'b> {
    table: &'b SymbolTable,
    /// Nothing leads to it from the start, though it is no start itself.
    is_stray: Vec<bool>,
    /// Some item names it.
    is_named: Vec<bool>,
    uses: HashMap<&'b str, Vec<Use<'b>>>,
    /// Two names touch somewhere, as in `aB`.
    has_glued_names: bool,
}

/// A place where an undefined name stands.
struct Use<'b> {
    owner: usize,
    /// Its alternative, and its position in that.
    items: &'b [Item],
    position: usize,
}

impl<'b> Typos<'b> {
    pub fn new(table: &'b SymbolTable, is_stray: Vec<bool>) -> Self {
        let mut is_named = vec![false; is_stray.len()];
        let (mut uses, mut has_glued_names) = (HashMap::<_, Vec<_>>::new(), false);
        for (owner, rule) in table.definitions.iter().enumerate() {
            let inner = rule.items().flat_map(|item| match &item.kind {
                ItemKind::Group(_, choices) => &choices[..],
                _ => &[],
            });
            for items in rule.choices.iter().chain(inner).map(|choice| &choice.items[..]) {
                for (position, item) in items.iter().enumerate() {
                    let Some(name) = item.name() else { continue };
                    let touches =
                        |next: &Item| next.name().is_some() && next.at.start == item.at.end;
                    has_glued_names |= items.get(position + 1).is_some_and(touches);
                    match table.meaning(item) {
                        Some(used) => is_named[used] = true,
                        None => uses.entry(name).or_default().push(Use { owner, items, position }),
                    }
                }
            }
        }
        Self { table, is_stray, is_named, uses, has_glued_names }
    }

    fn uses(&self, name: &str) -> &[Use<'b>] {
        self.uses.get(name).map_or(&[], Vec::as_slice)
    }

    /// The closest rule that `fits`. A stray one is likelier.
    fn closest(&self, name: &str, fits: impl Fn(usize, &str) -> bool) -> Option<usize> {
        let rules = self.table.definitions.iter().map(|rule| rule.name.as_str()).enumerate();
        let found =
            rules.filter(|&(at, rule)| rule.len() <= limits::NAME_BYTES / 4 && fits(at, rule));
        found.min_by_key(|&(at, rule)| (!self.is_stray[at], distance(name, rule))).map(|it| it.0)
    }

    /// The rule that a name which must be defined is a slip for.
    pub fn intended(&self, name: &str) -> Option<usize> {
        let is_token = |at: usize| self.table.definitions[at].listing.is_some();
        self.closest(name, |at, rule| {
            let is_close = is_one_edit(name, rule) || abbreviates(name, rule);
            near_miss(name, [rule]).is_some()
                || stem(name).eq_ignore_ascii_case(stem(rule))
                || self.is_stray[at] && (is_close || is_one_letter(name) && is_one_letter(rule))
                || is_close && style(name) == style(rule) && (!is_usual_token(name) || is_token(at))
        })
    }

    /// The ways to make `name` and a rule agree, the likelier first.
    pub fn suggestions(&self, at: Location, name: &str, rule: usize) -> Vec<Suggestion> {
        let definition = &self.table.definitions[rule];
        let head = definition.name.as_str();
        let letter = self.glued_letter(name).filter(|_| is_one_letter(head));
        let mended = letter.map_or(head.to_owned(), |letter| name.replace(letter, head));
        let mut suggestions = vec![did_you_mean(self.table, at, name, &mended)];
        if !self.is_named[rule] && definition.at.file == at.file && definition.is_written() {
            let wanted = letter.unwrap_or(name);
            let spelled = if definition.angled { format!("<{wanted}>") } else { key(wanted) };
            let message = format!("if the head `{head}` is mistyped, change it to `{wanted}`");
            let is_likelier = (self.is_well_spelled(wanted, rule), self.count(wanted))
                > (self.is_well_spelled(head, rule), 1);
            let suggestion = Suggestion::replace(message, definition.at, spelled);
            suggestions.insert(usize::from(!is_likelier), suggestion);
        }
        suggestions
    }

    /// How often an undefined name is used, alone or glued to others.
    fn count(&self, name: &str) -> usize {
        let holds = |word: &str| {
            word == name || is_one_letter(name) && self.glued_letter(word) == Some(name)
        };
        self.uses.iter().filter(|(word, _)| holds(word)).map(|(_, uses)| uses.len()).sum()
    }

    /// Whether its words are usual ones, or those of other rules than `except`.
    fn is_well_spelled(&self, name: &str, except: usize) -> bool {
        let others = self.table.definitions.iter().enumerate().filter(|&(at, _)| at != except);
        let others = Vec::from_iter(others.map(|(_, rule)| rule.name.as_str()));
        if let Some(unprimed) = name.strip_suffix('\'') {
            return others.contains(&unprimed) && !unprimed.ends_with('\'');
        }
        let phrases = Vec::from_iter(others.iter().map(|name| name.to_snake_case()));
        let known = phrases.iter().flat_map(|name| name.split('_')).chain(RULE_WORDS.split(' '));
        let known: HashSet<&str> = known.collect();
        let is_capital = |name: &str| name.starts_with(char::is_uppercase);
        others.iter().any(|other| is_capital(other) == is_capital(name))
            && name.to_snake_case().split('_').all(|word| known.contains(word))
    }

    /// The one undefined capital, with its primes, in a short word such as `aG` or `TE''`.
    fn glued_letter<'n>(&self, name: &'n str) -> Option<&'n str> {
        let letters = name.match_indices(char::is_uppercase).map(|(start, letter)| {
            let rest = name[start + letter.len()..].trim_start_matches('\'');
            &name[start..name.len() - rest.len()]
        });
        let mut undefined = letters.filter(|letter| self.table.find(letter).is_none());
        let is_short = name.chars().filter(|c| c.is_alphabetic()).count() <= 4;
        undefined.next().filter(|&only| is_short && undefined.all(|other| other == only))
    }

    /// Warns of those bare `terminals` of one file that were hardly meant as such.
    pub fn suspects(&self, terminals: &[(&str, Location)]) -> Vec<Diagnostic> {
        let Some(&(_, first)) = terminals.first() else { return Vec::new() };
        let own = self.table.definitions.iter().filter(|rule| rule.at.file == first.file);
        let rules = Vec::from_iter(own.filter(|rule| !rule.angled).map(|rule| style(&rule.name)));
        let is_of_most =
            |it: &Style| 2 * rules.iter().filter(|rule| *rule == it).count() > rules.len();
        let usual =
            [Style::Letter, Style::Capitals, Style::Capitalised].into_iter().find(is_of_most);
        let items = self.table.definitions.iter().flat_map(Definition::items);
        let words = items.filter_map(|item| self.table.spelling(item));
        let words = words.filter(|word| word.starts_with(char::is_alphanumeric));
        let words: BTreeSet<&str> = words.chain(terminals.iter().map(|&(name, _)| name)).collect();
        let has_letters = usual == Some(Style::Letter);
        let symbols = words.iter().map(|word| self.symbol(word, has_letters));
        let symbols: BTreeMap<&str, Style> = symbols.map(|it| (it, style(it))).collect();
        let suspect = |&(name, at): &(&str, Location)| {
            let core = self.symbol(name, has_letters);
            let own = style(core);
            let peers = symbols.iter().filter(|&(&word, &it)| it == own && word != core);
            let peers =
                peers.filter(|(word, _)| own == Style::Other || !is_usual_token(word)).count();
            let near = self.closest(core, |at, rule| self.is_slip(core, peers, at, rule));
            // A start rule that nothing names may be the one that a much used letter stands for.
            let is_much_used = own == Style::Letter && self.count(core) > 1;
            let is_lost = |at: usize| self.is_stray[at] || !self.is_named[at] && is_much_used;
            let lost = || self.closest(core, |at, rule| is_one_letter(rule) && is_lost(at));
            let lost = (own == Style::Letter).then(lost).flatten();
            let is_odd = match own {
                _ if usual != Some(own) || is_usual_token(name) => false,
                Style::Letter => 2 * (peers + 1) <= symbols.len() || peers == 0 && lost.is_some(),
                _ => {
                    peers == 0 && symbols.len() > 1 && !(is_keyword(name) && own == Style::Capitals)
                }
            };
            let guess =
                if near.is_some() { guess::KEYWORD_NEAR_RULE } else { guess::TERMINAL_LIKE_RULE };
            let mut warning = (near.is_some() || is_odd).then(|| guess.about(name, at))?;
            let rule = near.into_iter().chain(lost).min_by_key(|&at| !self.is_stray[at]);
            warning.suggestions = rule.map_or(Vec::new(), |it| self.suggestions(at, name, it));
            Some(warning)
        };
        let whole = terminals
            .iter()
            .filter(|(name, _)| !self.uses(name).iter().any(Use::is_part_of_a_word));
        whole.take(limits::SUGGESTIONS).filter_map(suspect).collect()
    }

    /// Where the rules are letters, `aG` counts as `G`. `If` and `NOT` are words.
    fn symbol<'n>(&self, word: &'n str, has_letters: bool) -> &'n str {
        let is_a_word = is_keyword(word)
            || is_usual_token(word)
            || word.len() > 2 && style(word) == Style::Capitalised;
        let may_be_glued = self.has_glued_names || !word.starts_with(char::is_uppercase);
        let is_glued = has_letters && (word.contains('\'') || may_be_glued && !is_a_word);
        self.glued_letter(word).filter(|_| is_glued).unwrap_or(word)
    }

    /// Whether a bare terminal is a slip for the rule `at`. So many `peers` are written in its style.
    fn is_slip(&self, name: &str, peers: usize, at: usize, rule: &str) -> bool {
        let (uses, is_stray) = (self.uses(name), self.is_stray[at]);
        let is_inside = uses.iter().any(|it| it.owner == at);
        if stem(name) == stem(rule) && name != rule {
            return name.contains('\'') || is_stray && !is_inside;
        }
        if key(name).eq_ignore_ascii_case(&key(rule)) {
            // `CASE` beside the rule `case`, or `const` beside `<const>`, is usually a keyword. So are
            // the first letters of the alphabet.
            let is_usual = is_keyword(name) || is_usual_token(name);
            return match peers {
                _ if style(name) != Style::Capitals && name.to_snake_case().contains('_') => {
                    !is_inside
                }
                _ if is_usual => false,
                0 if style(name) == Style::SmallLetter => {
                    uses.len() == 1 && !is_inside && name > "d"
                }
                0 => !uses
                    .iter()
                    .any(|it| it.owner == at && (it.items.len() == 1 || it.begins_a_phrase())),
                _ if is_inside || uses.iter().any(Use::begins_a_phrase) => false,
                _ => match style(name) {
                    Style::Letter | Style::SmallLetter => false,
                    Style::Capitals => is_stray,
                    Style::Capitalised | Style::Other => is_stray || uses.len() == 1,
                },
            };
        }
        if self.table.definitions[at].angled {
            return false;
        }
        if name.len() > 3 && near_miss(name, [rule]).is_some() {
            return true;
        }
        let is_short = abbreviates(name, rule) && !uses.iter().any(Use::begins_a_phrase);
        let is_close = (is_one_edit(name, rule) || is_short) && !is_one_letter(rule);
        // `args → arg , args` lists a terminal, and `sin | cos | exp` is a choice of terminals.
        let is_listed = is_inside && rule.strip_prefix(name).is_some_and(|it| it.ends_with('s'));
        let is_rare = uses.len() == 1 && name.len() > 2 && !self.is_among_terminals(&uses[0]);
        let is_alike = style(name) == style(rule) || peers == 0;
        is_close
            && is_alike
            && !is_listed
            && !is_keyword(name)
            && !is_usual_token(name)
            && (is_stray || is_rare)
    }

    fn is_among_terminals(&self, place: &Use) -> bool {
        let firsts =
            self.table.definitions[place.owner].choices.iter().filter_map(|it| it.items.first());
        let is_terminal =
            |item: &&Item| item.name().is_some() && self.table.meaning(item).is_none();
        let is_call = |next: &Item| self.table.spelling(next) == Some("(");
        place.position == 0
            && place.items.get(1).is_none_or(is_call)
            && firsts.filter(is_terminal).count() > 2
    }
}

impl Use<'_> {
    /// `#push`, or `System` in `System.out`.
    fn is_part_of_a_word(&self) -> bool {
        let around =
            &self.items[self.position.saturating_sub(1)..self.items.len().min(self.position + 2)];
        let is_sign = |item: &Item| matches!(&item.kind, ItemKind::Literal(it) if "#@$.".contains(it.as_str()));
        around.windows(2).any(|two| two[0].at.end == two[1].at.start && two.iter().any(is_sign))
    }

    /// As a keyword does: first in its alternative, and before no operator.
    fn begins_a_phrase(&self) -> bool {
        let is_operator = |next: &Item| matches!(&next.kind, ItemKind::Literal(it) if !"({[:;".contains(it.as_str()));
        self.position == 0 && self.items.get(1).is_some_and(|next| !is_operator(next))
    }
}

fn style(name: &str) -> Style {
    match name.chars().next() {
        _ if is_one_letter(name) => Style::Letter,
        Some(first) if first.is_lowercase() && name.chars().skip(1).all(is_subscript) => {
            Style::SmallLetter
        }
        Some(first) if !first.is_uppercase() => Style::Other,
        _ if name.contains(char::is_lowercase) => Style::Capitalised,
        _ => Style::Capitals,
    }
}

fn is_keyword(name: &str) -> bool {
    KEYWORDS.split(' ').any(|word| word.eq_ignore_ascii_case(name))
}

fn stem(name: &str) -> &str {
    name.trim_end_matches('\'')
}

fn distance(one: &str, other: &str) -> (usize, usize) {
    let folded = strsim::osa_distance(&one.to_lowercase(), &other.to_lowercase());
    (folded, strsim::osa_distance(one, other))
}

fn is_one_edit(one: &str, other: &str) -> bool {
    let (short, long) = (one.len().min(other.len()), one.len().max(other.len()));
    short > 1 && long > 2 && long - short <= 1 && distance(one, other).0 <= 1
}

/// One ends inside a word of the other: `exp` and `expression`, or `ID` and `IDENT`, but not `if` and
/// `if_stmt`, nor `expr` and `exprlist`.
fn abbreviates(one: &str, other: &str) -> bool {
    let shortens = |short: &str, long: &str| {
        let is_capitals = style(long) == Style::Capitals;
        let rest = long.strip_prefix(short).filter(|_| short.len() > 2 - usize::from(is_capitals));
        rest.is_some_and(|rest| {
            rest.starts_with(|c: char| c.is_alphabetic() && c.is_uppercase() == is_capitals)
                && !rest.to_lowercase().ends_with("list")
        })
    };
    shortens(one, other) || shortens(other, one)
}
