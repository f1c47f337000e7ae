//! The grammar that is being converted, and the file that it becomes.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::analysis::Analysis;
use crate::grammar::{Grammar, Lexing, RuleId, TermKind, TokenId};
use crate::lr::LrParser;
use crate::notation::syntax::{
    Choice, Command, Definition, Directive, DirectiveKind, Item, ItemKind, Name,
};
use crate::notation::{Project, SymbolTable};
use crate::source::{Location, Sources};

/// Every stage of reading a grammar without errors.
pub struct Original {
    pub sources: Sources,
    pub project: Project,
    pub table: SymbolTable,
    /// As it was resolved, with its mistakes.
    pub grammar: Grammar,
    pub analysis: Analysis,
    /// Present under `%prefer shift`.
    pub lr_parser: Option<LrParser>,
    pub warnings: HashSet<String>,
    pub external_lexer: bool,
    /// The names of the definitions that are tokens, and of those that are tokens or parts of one.
    pub lexical_names: [HashSet<String>; 2],
    /// What the symbols of the rules have become, by their places.
    pub tokens_at: BTreeMap<Location, Vec<TokenId>>,
}

impl Original {
    pub fn has_lexer(&self) -> bool {
        self.grammar.lexical.lexing != Lexing::Characters
    }

    pub fn is_token(&self, definition: &Definition) -> bool {
        self.lexical_names[0].contains(&definition.name)
    }

    /// Whether its symbols are characters, and not tokens.
    pub fn spells(&self, definition: &Definition) -> bool {
        self.is_token(definition)
            || (self.lexical_names[1].contains(&definition.name)
                && rule_of(&self.grammar, definition).is_none())
    }

    pub fn token_at(&self, at: Location) -> Option<TokenId> {
        let tokens = self.tokens_at.get(&at)?;
        tokens.iter().all(|it| *it == tokens[0]).then_some(tokens[0])
    }

    pub fn text(&self, at: Location) -> &str {
        self.sources.files[at.file].text.get(at.start..at.end).unwrap_or_default()
    }

    /// The place of what is written nowhere.
    pub fn nowhere(&self) -> Location {
        Location { file: self.project.root, start: 0, end: 0 }
    }
}

pub fn tokens_by_place(grammar: &Grammar) -> BTreeMap<Location, Vec<TokenId>> {
    let mut tokens = BTreeMap::<Location, Vec<TokenId>>::new();
    let ahead = grammar.semantics.conditions.iter().flat_map(|condition| match condition {
        crate::grammar::Condition::Ahead(inner, _) => &inner[..],
        _ => &[],
    });
    for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives).chain(ahead) {
        alternative.walk(&mut |term| {
            if let TermKind::Token(token) = term.kind {
                let own = tokens.entry(term.at).or_default();
                own.extend((!own.contains(&token)).then_some(token));
            }
        });
    }
    tokens
}

/// The rule that a definition, of the original or of a draft, has become.
pub fn rule_of(grammar: &Grammar, definition: &Definition) -> Option<RuleId> {
    let is_own =
        |&rule: &RuleId| grammar.rules[rule].at == definition.at && !grammar.is_nameless(rule);
    grammar.rule_ids().find(is_own)
}

/// Its nodes keep their places in the original, by which comments and line breaks find them.
#[derive(Clone, Default)]
pub struct Draft {
    /// Each name is spelled as its definition has it. Only tokens of a lexer are undefined.
    pub definitions: Vec<Definition>,
    pub directives: Vec<Directive>,
    /// The definitions that are tokens.
    pub tokens: HashSet<String>,
    /// The definitions that describe characters.
    pub spelling: HashSet<String>,
    /// Its lexer is a list of rules.
    pub is_listed: bool,
    /// It says `%prefer shift`.
    pub shifts: bool,
    /// The usual white space takes the place of a rule that skipped just that.
    pub skips_white_space: bool,
    /// For the user, about what has changed.
    pub notes: Vec<String>,
}

impl Draft {
    pub fn direct(&mut self, kind: DirectiveKind, arguments: Vec<Item>, at: Location) {
        self.directives.push(Directive::new(kind, arguments, at));
    }

    /// Writes each use of these names in a rule or a directive as a literal.
    pub fn write_out(&mut self, literals: &HashMap<String, String>) {
        let mut replace = |item: &mut Item| {
            if let Some(text) = item.name().and_then(|name| literals.get(name)) {
                item.kind = ItemKind::Literal(text.clone());
            }
        };
        for rule in self.definitions.iter_mut().filter(|it| !self.spelling.contains(&it.name)) {
            change_items(&mut rule.choices, &mut replace);
        }
        let takes_literals = |it: &&mut Directive| {
            use DirectiveKind::{External, Indent, Lexer, Prefer, Rename, Skip, Token, Tree};
            !matches!(it.kind, External | Indent | Lexer | Prefer | Rename | Skip | Token | Tree)
        };
        let directives = self.directives.iter_mut().filter(takes_literals);
        directives.flat_map(|it| &mut it.arguments).for_each(replace);
    }

    /// Removes the definitions to which neither `is_root` nor a `%skip` leads.
    pub fn prune(&mut self, is_root: impl Fn(&Definition) -> bool) {
        let by_name: HashMap<&str, &Definition> =
            self.definitions.iter().map(|it| (&*it.name, it)).collect();
        let skips = self.directives.iter().filter(|it| it.kind == DirectiveKind::Skip);
        let skipped = skips.flat_map(|it| &it.arguments).flat_map(Item::descendants);
        let roots = self.definitions.iter().filter(|it| is_root(it)).map(|it| &*it.name);
        let mut pending = Vec::from_iter(roots.chain(skipped.filter_map(Item::name)));
        let mut gone: HashSet<String> = by_name.keys().map(|&name| name.to_owned()).collect();
        while let Some(name) = pending.pop() {
            if gone.remove(name) {
                pending.extend(by_name[name].items().filter_map(Item::name));
            }
        }
        self.definitions.retain(|it| !gone.contains(&it.name));
        self.directives.retain_mut(|directive| {
            use DirectiveKind::{Describe, Lexer, Prefer, Rename, Tree};
            let arguments = &mut directive.arguments;
            let is_gone = |item: &Item| item.name().is_some_and(|name| gone.contains(name));
            match directive.kind {
                _ if !arguments.iter().any(is_gone) => true,
                Lexer | Prefer | Rename | Tree => true,
                Describe => false,
                _ => {
                    arguments.retain(|item| !is_gone(item));
                    !arguments.is_empty()
                }
            }
        });
    }
}

/// Where a definition stands. A rule of a lex file has only the place of its pattern.
pub fn extent(definition: &Definition) -> Location {
    if definition.listing.is_some() && !definition.is_written() {
        definition.at
    } else {
        definition.whole
    }
}

pub fn name(text: &str, at: Location) -> Item {
    Item::new(ItemKind::Name(Name::strict(text)), at)
}

pub fn literal(text: &str, at: Location) -> Item {
    Item::new(ItemKind::Literal(text.to_owned()), at)
}

pub fn commands(definition: &Definition) -> &[Command] {
    definition.listing.as_ref().map_or(&[], |listing| &listing.commands)
}

/// The items inside `item` that stand in no sequence.
pub fn operands(item: &mut Item) -> Vec<&mut Item> {
    match &mut item.kind {
        ItemKind::Counted { item, .. } | ItemKind::Lazy(item) | ItemKind::Ahead { item, .. } => {
            vec![item]
        }
        ItemKind::AnyBut(members) => members.iter_mut().collect(),
        ItemKind::Call(name, arguments) => [&mut **name].into_iter().chain(arguments).collect(),
        ItemKind::Separated(_, pair)
        | ItemKind::Except(pair)
        | ItemKind::NotBefore(pair)
        | ItemKind::Until { ends: pair, .. } => pair.iter_mut().collect(),
        _ => Vec::new(),
    }
}

/// Gives `change` each alternative, the inner ones first.
pub fn change_choices(choices: &mut [Choice], change: &mut dyn FnMut(&mut Choice)) {
    fn inside(item: &mut Item, change: &mut dyn FnMut(&mut Choice)) {
        if let ItemKind::Group(_, choices) = &mut item.kind {
            change_choices(choices, change);
        }
        operands(item).into_iter().for_each(|operand| inside(operand, change));
    }
    for choice in choices {
        choice.items.iter_mut().for_each(|item| inside(item, change));
        change(choice);
    }
}

/// Gives `change` each item, the inner ones first, and what each `%prec` names.
pub fn change_items(choices: &mut [Choice], change: &mut dyn FnMut(&mut Item)) {
    for choice in choices {
        let level = choice.precedence.as_deref_mut();
        choice.items.iter_mut().chain(level).for_each(|item| change_item(item, change));
    }
}

pub fn change_item(item: &mut Item, change: &mut dyn FnMut(&mut Item)) {
    if let ItemKind::Group(_, choices) = &mut item.kind {
        change_items(choices, change);
    }
    operands(item).into_iter().for_each(|operand| change_item(operand, change));
    change(item);
}
