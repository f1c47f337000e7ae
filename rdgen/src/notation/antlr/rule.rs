//! One rule, of the parser or of the lexer.

use super::chars;
use super::cursor::{Cursor, Parsed};
use super::scan::{Brackets, Kind, Lexeme};
use crate::diagnostic::Diagnostic;
use crate::grammar::Repetition;
use crate::near::near_miss;
use crate::notation::limits;
use crate::notation::syntax::{
    Choice, Code, Command, Definition, IfUndefined, Item, ItemKind, Listing, ModeName, Name,
    Standing, Stated, fault,
};
use crate::source::Location;

const MODIFIERS: [&str; 4] = ["fragment", "public", "private", "protected"];
const COMMANDS: [&str; 7] = ["skip", "more", "type", "channel", "mode", "pushMode", "popMode"];

struct RuleParser<'c, 't> {
    cursor: &'c mut Cursor<'t>,
    /// Present in a rule of the lexer.
    listing: Option<Listing>,
    depth: usize,
    warnings: Vec<Diagnostic>,
}

/// The cursor is at a word. A rule with a mistake keeps the names that it has.
pub fn rule(cursor: &mut Cursor, mode: Option<&str>) -> Definition {
    let (start, doc) = (cursor.next.start, cursor.doc.map(doc_lines).unwrap_or_default());
    let mut is_fragment = false;
    while MODIFIERS.contains(&cursor.next.text) && cursor.peek().kind == Kind::Word {
        is_fragment |= cursor.next.is("fragment");
        cursor.bump_keyword();
    }
    let is_token = is_token_name(cursor.next.text);
    cursor.brackets = if is_token { Brackets::LexerRule } else { Brackets::ParserRule };
    let name = cursor.bump();
    let listing = Listing { mode: mode.map(str::to_owned), is_fragment, ..Listing::default() };
    let listing = is_token.then_some(listing);
    let mut parser = RuleParser { cursor, listing, depth: 0, warnings: Vec::new() };
    let mut choices = Vec::new();
    if let Err(error) = parser.after_name(&mut choices) {
        parser.warnings.push(*error);
        choices.push(parser.recover());
    }
    let RuleParser { listing, warnings: diagnostics, .. } = parser;
    Definition {
        doc,
        level: if is_token { Stated::Token } else { Stated::Rule },
        standing: Standing::Default,
        binds_in_order: !is_token,
        listing,
        diagnostics,
        ..Definition::new(name.text.to_owned(), cursor.place(name), cursor.since(start), choices)
    }
}

pub fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// A name that is a token even if no rule defines it.
pub fn token_name(name: &str, at: Location) -> Item {
    Item::new(ItemKind::Name(Name { if_undefined: IfUndefined::Token, ..Name::strict(name) }), at)
}

/// None for the mode in which the lexer begins.
pub fn mode_name(name: &str) -> Option<&str> {
    Some(name).filter(|name| !matches!(*name, "DEFAULT_MODE" | "0"))
}

fn doc_lines(comment: &str) -> Vec<String> {
    let lines = comment.lines().map(|line| line.trim().trim_matches('*').trim());
    let text = Vec::from_iter(lines).join("\n");
    text.trim().lines().map(str::to_owned).collect()
}

impl<'t> RuleParser<'_, 't> {
    fn after_name(&mut self, choices: &mut Vec<Choice>) -> Parsed<()> {
        self.head()?;
        self.choices(choices)?;
        if self.cursor.next.is("->") {
            self.commands(choices.len())?;
        }
        if self.at_head() {
            let end = self.cursor.since(usize::MAX);
            return Err(fault(end, "expected `;`", "the next line begins another rule"));
        }
        self.cursor.brackets = Brackets::ParserRule;
        self.cursor.expect(";")?;
        while self.cursor.next.is("catch") && self.cursor.peek().kind == Kind::Arguments {
            self.cursor.bump_keyword();
            self.cursor.bump();
            self.cursor.drop_code(Kind::Action)?;
        }
        if self.cursor.next.is("finally") && self.cursor.peek().kind == Kind::Action {
            self.cursor.bump_keyword();
            self.cursor.drop_code(Kind::Action)?;
        }
        Ok(())
    }

    /// All up to the colon, of a rule or of a group with options.
    fn head(&mut self) -> Parsed<()> {
        while !self.cursor.eat(":") {
            let cursor = &mut *self.cursor;
            if cursor.at_list("options") {
                for setting in cursor.options()? {
                    if let (Some(listing), "caseInsensitive") = (&mut self.listing, setting.name) {
                        listing.ignores_case = Some(setting.truth()?);
                    }
                }
            } else if cursor.next.is("@") {
                cursor.named_action()?;
            } else if cursor.eat_keyword("throws") {
                cursor.qualified_name()?;
                while cursor.eat(",") {
                    cursor.qualified_name()?;
                }
            } else if cursor.next.kind == Kind::Arguments
                || cursor.eat_keyword("returns")
                || cursor.eat_keyword("locals")
            {
                cursor.drop_code(Kind::Arguments)?;
            } else {
                return Err(cursor.unexpected("`:`"));
            }
        }
        Ok(())
    }

    /// Whether another rule begins here, as it does after a forgotten `;`.
    fn at_head(&self) -> bool {
        let cursor = &self.cursor;
        cursor.next.kind == Kind::Word
            && (cursor.peek().is(":") || (cursor.next.is("fragment") && cursor.at_margin()))
    }

    /// Passes the rest of a rule that has a mistake.
    fn recover(&mut self) -> Choice {
        let (start, mut items) = (self.cursor.next.start, Vec::new());
        while self.cursor.next.kind != Kind::End && !self.at_head() && !self.cursor.eat(";") {
            let passed = self.cursor.bump();
            items.extend((passed.kind == Kind::Word).then(|| self.name(passed)));
        }
        Choice::new(items, self.cursor.since(start))
    }

    /// Adds to `choices` all that it could read, even if it fails.
    fn choices(&mut self, choices: &mut Vec<Choice>) -> Parsed<()> {
        loop {
            let mut choice = Choice::new(Vec::new(), self.cursor.here());
            let read = self.choice(&mut choice);
            choices.push(choice);
            read?;
            if !self.cursor.eat("|") {
                return Ok(());
            }
        }
    }

    fn choice(&mut self, choice: &mut Choice) -> Parsed<()> {
        for setting in self.cursor.element_options()? {
            match (setting.name, setting.value) {
                ("assoc", "left" | "right") => choice.leans_right = setting.value == "right",
                ("assoc", _) => return Err(fault(setting.at, "`assoc` is `left` or `right`", "")),
                _ => {}
            }
        }
        let start = self.cursor.next.start;
        let ends = |next: Lexeme| matches!(next.text, "|" | ")" | ";" | "#" | "->" | "");
        while !ends(self.cursor.next) && !self.at_head() {
            match self.cursor.next.kind {
                Kind::Action => choice.code.push(self.code()?),
                _ => self.element(&mut choice.items)?,
            }
        }
        choice.at = self.cursor.since(start);
        if self.cursor.eat("#") {
            choice.label = Some(self.cursor.name()?.text.to_owned());
        }
        Ok(())
    }

    fn element(&mut self, items: &mut Vec<Item>) -> Parsed<()> {
        let is_label =
            self.cursor.next.kind == Kind::Word && matches!(self.cursor.peek().text, "=" | "+=");
        let label = is_label.then(|| [self.cursor.bump(), self.cursor.bump()][0].text.to_owned());
        let start = self.cursor.next.start;
        let mut item = match self.cursor.next.is("(") {
            true => self.group(items)?,
            false => self.atom()?,
        };
        let repetition = match self.cursor.next.text {
            "?" => Repetition::Optional,
            "*" => Repetition::ZeroOrMore,
            "+" => Repetition::OneOrMore,
            _ => Repetition::Once,
        };
        if repetition != Repetition::Once {
            self.cursor.bump();
            let is_lazy = self.cursor.eat("?");
            let at = self.cursor.since(start);
            item = match item.kind {
                ItemKind::Group(_, choices) => Item::new(ItemKind::Group(repetition, choices), at),
                _ => Item::new(ItemKind::Group(repetition, vec![Choice::of(item)]), at),
            };
            if is_lazy {
                item = Item::new(ItemKind::Lazy(Box::new(item)), at);
            }
        }
        items.push(Item { label, ..item });
        Ok(())
    }

    /// An action, or a predicate.
    fn code(&mut self) -> Parsed<Code> {
        let (braces, is_predicate) = (self.cursor.next, self.cursor.peek().is("?"));
        if is_predicate {
            self.cursor.bump();
            self.cursor.bump();
        } else {
            self.cursor.drop_code(Kind::Action)?;
        }
        let text = braces.text[1..braces.text.len() - 1].to_owned();
        let at = self.cursor.since(braces.start);
        self.cursor.element_options()?;
        Ok(Code { text, is_predicate, at })
    }

    /// If it fails, `items` gets what it could read.
    fn group(&mut self, items: &mut Vec<Item>) -> Parsed<Item> {
        // A postfix operator nests as well.
        if 2 * self.depth >= limits::NESTING {
            let message = format!("brackets nest more than {} deep", limits::NESTING / 2);
            return Err(fault(self.cursor.here(), message, "here"));
        }
        let open = self.cursor.bump();
        let cursor = &self.cursor;
        if cursor.at_list("options") || cursor.next.is("@") || cursor.next.is(":") {
            self.head()?;
        }
        let mut choices = Vec::new();
        self.depth += 1;
        let read = self.choices(&mut choices).and_then(|()| self.close(open));
        self.depth -= 1;
        let kind = ItemKind::Group(Repetition::Once, choices);
        let group = Item::new(kind, self.cursor.since(open.start));
        items.extend(read.is_err().then(|| group.clone()));
        read.map(|()| group)
    }

    fn close(&mut self, open: Lexeme) -> Parsed<()> {
        if self.cursor.next.is("->") {
            return Err(misplaced_commands(self.cursor.here()));
        }
        let opened = self.cursor.place(open);
        self.cursor.expect(")").map_err(|error| Box::new(error.with_label(opened, "opened here")))
    }

    fn atom(&mut self) -> Parsed<Item> {
        let start = self.cursor.next.start;
        let is_wildcard = self.cursor.eat(".");
        if !is_wildcard && !self.cursor.eat("~") {
            return self.symbol();
        }
        let mut members = Vec::new();
        if is_wildcard {
            self.cursor.element_options()?;
        } else if self.cursor.eat("(") {
            while members.is_empty() || self.cursor.eat("|") {
                members.push(self.symbol()?);
            }
            self.cursor.expect(")")?;
        } else {
            members.push(self.symbol()?);
        }
        Ok(Item::new(ItemKind::AnyBut(members), self.cursor.since(start)))
    }

    fn symbol(&mut self) -> Parsed<Item> {
        let (next, at) = (self.cursor.next, self.cursor.here());
        let item = match next.kind {
            Kind::Word => {
                self.cursor.bump();
                self.name(next)
            }
            Kind::Set => Item::new(chars::set(self.cursor.bump().text, at)?, at),
            Kind::Literal => self.literal()?,
            _ => return Err(self.cursor.unexpected("a name, a literal or `(`")),
        };
        if self.cursor.next.kind == Kind::Arguments {
            if is_token_name(next.text) || next.kind != Kind::Word {
                return Err(only_in_lexer(self.cursor.here()));
            }
            self.cursor.drop_code(Kind::Arguments)?;
        }
        for setting in self.cursor.element_options()?.iter().filter(|it| it.name == "assoc") {
            self.warnings.push(
                Diagnostic::warning("this has no effect")
                    .with_label(setting.at, "ANTLR 4 ignores it here")
                    .with_help("write it at the beginning of the alternative"),
            );
        }
        Ok(item)
    }

    /// A literal, or a range.
    fn literal(&mut self) -> Parsed<Item> {
        let (at, first) = (self.cursor.here(), self.cursor.bump());
        let kind = if self.cursor.eat("..") {
            let last = self.cursor.take(Kind::Literal, "a literal")?;
            let ends = [(first.text, at), (last.text, self.cursor.place(last))];
            chars::range(ends, self.cursor.since(first.start))?
        } else {
            chars::literal(first.text, at)?
        };
        let item = Item::new(kind, self.cursor.since(first.start));
        match item.kind {
            ItemKind::Class(_) if self.listing.is_none() => Err(only_in_lexer(item.at)),
            _ => Ok(item),
        }
    }

    fn name(&self, word: Lexeme) -> Item {
        let at = self.cursor.place(word);
        match word.text {
            "EOF" => Item::new(ItemKind::End, at),
            name if is_token_name(name) && self.listing.is_none() => token_name(name, at),
            name => Item::new(ItemKind::Name(Name::strict(name)), at),
        }
    }

    /// `-> skip, popMode`.
    fn commands(&mut self, alternatives: usize) -> Parsed<()> {
        let (arrow, mut commands) = (self.cursor.here(), Vec::new());
        self.cursor.bump();
        loop {
            commands.push(self.command()?);
            if !self.cursor.eat(",") {
                break;
            }
        }
        let Some(listing) = &mut self.listing else { return Err(only_in_lexer(arrow)) };
        listing.commands = commands;
        match alternatives > 1 || self.cursor.next.is("|") {
            true => Err(misplaced_commands(arrow)),
            false => Ok(()),
        }
    }

    fn command(&mut self) -> Parsed<Command> {
        let word = self.cursor.next;
        // ANTLR also obeys `Channel(x)`.
        let Some(name) = COMMANDS.into_iter().find(|it| it.eq_ignore_ascii_case(word.text)) else {
            let error = self.cursor.unexpected("a command");
            return Err(Box::new(error.with_help(match near_miss(word.text, COMMANDS) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the commands are `{}`", COMMANDS.join("`, `")),
            })));
        };
        self.cursor.bump_keyword();
        match name {
            "skip" => return Ok(Command::Skip),
            "more" => return Ok(Command::More),
            "popMode" => return Ok(Command::PopMode),
            _ => self.cursor.expect("(")?,
        }
        let (at, argument) = (self.cursor.here(), self.cursor.name()?.text);
        self.cursor.expect(")")?;
        let mode = ModeName { name: mode_name(argument).map(str::to_owned), at };
        Ok(match name {
            "mode" => Command::SetMode(mode),
            "pushMode" => Command::PushMode(mode),
            "channel" => {
                Command::Hide(argument != "DEFAULT_TOKEN_CHANNEL" && argument.parse() != Ok(0))
            }
            _ if argument == "EOF" => Command::End,
            _ if is_token_name(argument) => Command::Type(token_name(argument, at)),
            _ => return Err(fault(at, "`type` takes the name of a token", "")),
        })
    }
}

fn only_in_lexer(at: Location) -> Box<Diagnostic> {
    let error = fault(at, "only a lexer rule can have this", "");
    Box::new(error.with_note("the name of a lexer rule begins with a capital letter"))
}

fn misplaced_commands(at: Location) -> Box<Diagnostic> {
    let error = fault(at, "commands must end a rule that has one alternative", "");
    Box::new(error.with_help("write `( a | b ) -> skip`, or give each alternative its own rule"))
}
