//! What becomes of names that no rule defines, and of definitions left to prose.

use std::collections::{HashMap, HashSet};

use super::levels::{Levels, is_upper_case};
use super::missing::{self, Missing, misspelt, not_defined};
use super::typos::Typos;
use crate::diagnostic::Diagnostic;
use crate::grammar::print::listing;
use crate::near::near_miss;
use crate::notation::symbol_table::{END_WORDS, SymbolTable};
use crate::notation::syntax::{
    DeclaredToken, Definition, DirectiveKind, EMPTY_WORDS, IfUndefined, Item, ItemKind, NameForm,
};
use crate::notation::{guess, limits};
use crate::source::{FileId, Location};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    /// A terminal spelled as itself.
    Keyword,
    Empty,
    /// The end of the input.
    End,
    /// Left to the user's own lexer, or declared by `%indent` or `%external`.
    External,
}

/// Words that name a kind of token and are hardly ever keywords.
const NEVER_KEYWORDS: [&str; 7] = ["identifier", "ident", "id", "name", "number", "numeral", "num"];

pub struct Undefined<'b> {
    pub meanings: HashMap<(FileId, &'b str), Meaning>,
    /// Each `EOF` that ends a start rule. Every entry point checks for the end anyway.
    pub dropped: HashSet<Location>,
}

pub struct Context<'b> {
    pub table: &'b SymbolTable,
    pub levels: &'b Levels,
    /// The definitions that are part of the grammar.
    pub kept: &'b [bool],
    pub starts: &'b [usize],
    pub typos: &'b Typos<'b>,
    pub external_lexer: bool,
}

impl<'b> Context<'b> {
    fn definitions(&self) -> impl Iterator<Item = (usize, &'b Definition)> + use<'b, '_> {
        self.table.definitions.iter().enumerate().filter(|&(at, _)| self.kept[at])
    }

    pub fn settle(&self, diagnostics: &mut Vec<Diagnostic>) -> Undefined<'b> {
        let mut undefined =
            Undefined { meanings: HashMap::new(), dropped: self.trailing_ends(diagnostics) };
        let mut seen = HashSet::new();
        let items = self.definitions().flat_map(|(_, definition)| definition.items());
        let mut uses: Vec<(&Item, &str)> = items
            .filter(|item| {
                self.table.meaning(item).is_none() && !undefined.dropped.contains(&item.at)
            })
            .filter_map(|item| Some((item, item.name()?)))
            .filter(|(item, name)| {
                seen.insert((item.at.file, *name, form(item), if_undefined(item)))
            })
            .collect();
        uses.sort_by_key(|(item, _)| item.at);
        let declaring = [DirectiveKind::Indent, DirectiveKind::External].into_iter();
        let declared =
            declaring.flat_map(|kind| self.table.directives(kind)).flat_map(|one| &one.arguments);
        let declared: Vec<&str> = declared.filter_map(Item::name).collect();
        let is_token = |(item, name): &mut (&Item, &str)| {
            declared.contains(name) || if_undefined(item) == IfUndefined::Token
        };
        for (item, name) in uses.extract_if(.., is_token) {
            undefined.meanings.insert((item.at.file, name), Meaning::External);
        }
        let tokens = || self.table.directives(DirectiveKind::Token).flat_map(|it| &it.arguments);
        let is_listed = |name: &str| tokens().any(|token| token.name() == Some(name));
        let mut missing = Vec::new();
        for in_file in uses.chunk_by(|a, b| a.0.at.file == b.0.at.file) {
            let is_keyword = self.keyword_test(in_file);
            // A file that declares its tokens leaves no other name to a lexer.
            let declares = |it: &DeclaredToken| it.at.file == in_file[0].0.at.file;
            let may_be_external =
                self.external_lexer && !self.table.declared_tokens.values().any(declares);
            let mut keywords = Vec::new();
            for (count, &(item, name)) in in_file.iter().enumerate() {
                let near = (count < limits::SUGGESTIONS).then(|| self.near_rule(name)).flatten();
                let is_bare = self.table.spelling(item).is_some();
                let is_keyword = match if_undefined(item) {
                    IfUndefined::Literal | IfUndefined::Keyword => true,
                    IfUndefined::PerhapsKeyword => is_keyword(name),
                    IfUndefined::Error | IfUndefined::Token => false,
                };
                // `CASE` beside the rule `case`, or `const` beside `<const>`, is no slip.
                let is_apart = |near: &str| {
                    near.eq_ignore_ascii_case(name) || form(item) == NameForm::BareAmongAngled
                };
                let resolved = match near.filter(|near| !(is_keyword && is_apart(near))) {
                    _ if EMPTY_WORDS.contains(&name) && !is_bare => {
                        diagnostics.push(guess::EMPTY_SIGN.about(name, item.at));
                        Meaning::Empty
                    }
                    _ if END_WORDS.contains(&name) && !is_keyword && !self.external_lexer => {
                        diagnostics.push(guess::END_OF_INPUT.at(item.at));
                        Meaning::End
                    }
                    Some(_) if is_bare => Meaning::Keyword,
                    None if is_keyword => Meaning::Keyword,
                    None if may_be_external => Meaning::External,
                    Some(_) if self.external_lexer && !is_keyword && is_listed(name) => {
                        Meaning::External
                    }
                    Some(_) if may_be_external && is_upper_case(name) => {
                        if is_keyword {
                            Meaning::Keyword
                        } else {
                            Meaning::External
                        }
                    }
                    _ => {
                        let intended =
                            (count < limits::SUGGESTIONS).then(|| self.typos.intended(name));
                        match intended.flatten() {
                            Some(rule) => {
                                let suggestions = self.typos.suggestions(item.at, name, rule);
                                diagnostics
                                    .push(Diagnostic { suggestions, ..not_defined(name, item.at) });
                            }
                            None => missing.push(Missing { name, at: item.at, is_prose: false }),
                        }
                        continue;
                    }
                };
                keywords.extend((resolved == Meaning::Keyword).then_some((name, item.at)));
                undefined.meanings.insert((item.at.file, name), resolved);
            }
            diagnostics.extend(self.typos.suspects(&keywords));
            diagnostics.extend(keyword_note(&keywords));
        }
        for (at, definition) in self.definitions() {
            let prose = definition.items().find(|item| matches!(item.kind, ItemKind::Prose));
            let prose = prose.filter(|_| !(self.external_lexer && self.levels.is_token(at)));
            missing.extend(prose.map(|item| Missing {
                name: &definition.name,
                at: item.at,
                is_prose: true,
            }));
        }
        diagnostics.extend(missing::errors(self.table, missing));
        undefined
    }

    fn trailing_ends(&self, diagnostics: &mut Vec<Diagnostic>) -> HashSet<Location> {
        let choices = self.starts.iter().flat_map(|&start| &self.table.definitions[start].choices);
        let ends = choices.filter_map(|choice| choice.items.last()).filter(|item| {
            item.name().is_some_and(|name| END_WORDS.contains(&name))
                && self.table.meaning(item).is_none()
        });
        let noted = ends.inspect(|item| diagnostics.push(guess::END_OF_INPUT.at(item.at)));
        noted.map(|item| item.at).collect()
    }

    fn near_rule(&self, name: &str) -> Option<&'b str> {
        near_miss(name, self.table.definitions.iter().map(|definition| definition.name.as_str()))
    }

    /// A file leaves its keywords bare if it quotes none and has several undefined words
    /// in one case. Words in another case, like Lua's `Name`, are tokens that it does not define.
    fn keyword_test(&self, uses: &[(&Item, &str)]) -> impl Fn(&str) -> bool + use<> {
        let file = uses[0].0.at.file;
        let own = self
            .definitions()
            .filter(|(at, one)| one.at.file == file && !self.levels.is_token(*at));
        let quoted: Vec<&str> = own
            .flat_map(|(_, one)| one.items())
            .filter_map(|item| self.table.spelling(item))
            .collect();
        let quotes_keywords =
            quoted.iter().any(|text| text.len() > 1 && text.chars().all(char::is_alphabetic));
        let fits = |name: &str, upper: bool| {
            name.chars().all(|c| if upper { c.is_uppercase() } else { c.is_lowercase() })
                && !NEVER_KEYWORDS.contains(&name.to_lowercase().as_str())
        };
        let count = |upper| {
            uses.iter()
                .filter(|(item, name)| {
                    if_undefined(item) == IfUndefined::PerhapsKeyword && fits(name, upper)
                })
                .count()
        };
        let upper = count(true) > count(false);
        let several = if quoted.is_empty() { 2 } else { 3 };
        let is_bare =
            !quotes_keywords && count(upper) >= several && !(upper && self.external_lexer);
        move |name| is_bare && fits(name, upper)
    }
}

/// Reports the names that `%token` lists and no rule defines, and says whether there are any.
pub fn declared_tokens(table: &SymbolTable, diagnostics: &mut Vec<Diagnostic>) -> bool {
    let declared = table.directives(DirectiveKind::Token).filter(|one| !one.says_none());
    let items = declared.flat_map(|one| &one.arguments);
    let items = items.filter(|item| if_undefined(item) != IfUndefined::Token);
    let names = items.filter_map(|it| Some((it.name()?, it.at)));
    let (before, mut missing) = (diagnostics.len(), Vec::new());
    for (name, at) in names.filter(|(name, _)| table.find(name).is_none()) {
        let known = table.definitions.iter().map(|definition| definition.name.as_str());
        let near = (missing.len() < limits::SUGGESTIONS).then(|| near_miss(name, known)).flatten();
        match near.filter(|near| !near.eq_ignore_ascii_case(name)) {
            Some(near) => diagnostics.push(misspelt(table, at, name, near)),
            None => missing.push(Missing { name, at, is_prose: false }),
        }
    }
    let note =
        "in a grammar for yacc, `%token` declares a token; rdgen needs a rule that spells it";
    diagnostics
        .extend(missing::errors(table, missing).into_iter().map(|error| error.with_note(note)));
    diagnostics.len() > before
}

fn form(item: &Item) -> NameForm {
    item.as_name().map_or(NameForm::Bare, |name| name.form)
}

fn if_undefined(item: &Item) -> IfUndefined {
    item.as_name().map_or(IfUndefined::Error, |name| name.if_undefined)
}

fn keyword_note(keywords: &[(&str, Location)]) -> Option<Diagnostic> {
    const SHOWN: usize = 60;
    let (_, at) = keywords.first()?;
    let names = keywords.iter().take(SHOWN).map(|(name, _)| format!("`{name}`"));
    let more = (keywords.len() > SHOWN).then(|| format!("{} more", keywords.len() - SHOWN));
    let note = guess::BARE_KEYWORDS.at(*at);
    Some(
        note.with_note(format!(
            "they are {}",
            listing(&names.chain(more).collect::<Vec<_>>(), "and")
        )),
    )
}
