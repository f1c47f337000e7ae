//! The three sections of a lex file.

use std::ops::Range;

use super::pattern::{self, Definitions, Pattern};
use crate::diagnostic::Diagnostic;
use crate::grammar::print::listing;
use crate::notation::limits;
use crate::notation::syntax::fault;
use crate::notation::yacc::code::{opaque_end, plain_places, prologue_end};
use crate::source::{FileId, Location};

type Parsed<T> = Result<T, Box<Diagnostic>>;

/// They concern only the code that flex writes. Each may also begin with `no`.
const IDLE_OPTIONS: &str = "7bit 8bit align always-interactive ansi-definitions ansi-prototypes \
    array backup batch bison-bridge bison-locations c++ debug ecs extra-type fast full header \
    header-file input interactive line main meta-ecs never-interactive outfile perf-report pointer \
    prefix read reentrant reject stack stdinit stdout tables-file tables-verify unistd unput \
    verbose warn";

pub struct Condition<'t> {
    pub name: &'t str,
    pub is_exclusive: bool,
    pub at: Location,
}

pub struct Rule {
    /// Its start conditions. None if it names none.
    pub modes: Vec<usize>,
    /// None for `<<EOF>>`.
    pub pattern: Option<Pattern>,
    pub at: Location,
    /// Its own action, or the one that its `|` stands for.
    pub action: Location,
}

pub struct LexFile<'t> {
    pub text: &'t str,
    /// The first is `INITIAL`.
    pub conditions: Vec<Condition<'t>>,
    pub rules: Vec<Rule>,
    /// All code outside the rules.
    pub code: String,
    /// The code before the first rule, which runs at each call of `yylex`.
    pub entry_code: Vec<Location>,
    /// False after `%option nodefault`.
    pub skips_unmatched: bool,
    /// The `%%` before the rules.
    pub at: Location,
    /// Those outside all code.
    pub comments: Vec<Location>,
    pub diagnostics: Vec<Diagnostic>,
}

struct Reader<'t> {
    file: FileId,
    place: usize,
    definitions: Definitions<'t>,
    ignores_case: bool,
    idle_options: Vec<(&'t str, Location)>,
    read: LexFile<'t>,
}

pub fn read(file: FileId, text: &str, ignores_case: bool) -> LexFile<'_> {
    let at = Location { file, start: 0, end: 0 };
    let conditions = vec![Condition { name: "INITIAL", is_exclusive: false, at }];
    let (rules, code, entry_code, diagnostics, definitions, idle_options) = Default::default();
    let (skips_unmatched, comments) = (true, Vec::new());
    let read = LexFile {
        text,
        conditions,
        rules,
        code,
        entry_code,
        skips_unmatched,
        at,
        comments,
        diagnostics,
    };
    let mut reader = Reader { file, place: 0, definitions, ignores_case, idle_options, read };
    let is_for_jflex = |line: &&str| {
        ["%byaccj", "%class", "%cup", "%unicode"]
            .contains(&line.split([' ', '\t']).next().unwrap_or(line))
    };
    if let Some(line) = text.lines().find(is_for_jflex) {
        let error =
            fault(reader.place_of(line), "this is a file for JFlex, which rdgen does not read", "");
        reader
            .read
            .diagnostics
            .push(error.with_help("define the tokens in a file that includes the grammar"));
    } else if let Err(error) = reader.declarations().and_then(|()| reader.rules()) {
        reader.read.diagnostics.push(*error);
    }
    if let Some(&(_, first)) = reader.idle_options.first() {
        let names = Vec::from_iter(reader.idle_options.iter().map(|it| format!("`{}`", it.0)));
        let note = Diagnostic::note("options about flex's own output are passed over");
        let names = format!("they are {}", listing(&names, "and"));
        reader.read.diagnostics.push(note.with_label(first, "").with_note(names));
    }
    reader.read
}

impl<'t> Reader<'t> {
    fn rest(&self) -> &'t str {
        &self.read.text[self.place..]
    }

    /// The rest of the line, without its end.
    fn line(&self) -> &'t str {
        self.rest().lines().next().unwrap_or_default()
    }

    fn at(&self, Range { start, end }: Range<usize>) -> Location {
        Location { file: self.file, start, end }
    }

    /// The place of a slice of the text.
    fn place_of(&self, part: &str) -> Location {
        let start = part.as_ptr().addr() - self.read.text.as_ptr().addr();
        self.at(start..start + part.len())
    }

    fn pass_line(&mut self) {
        self.place += self.rest().find('\n').map_or(self.rest().len(), |end| end + 1);
    }

    /// Says whether there were any.
    fn pass_blanks(&mut self) -> bool {
        let blanks = self.rest().len() - self.rest().trim_start_matches([' ', '\t', '\r']).len();
        self.place += blanks;
        blanks > 0
    }

    fn pass_comment(&mut self) -> bool {
        let end = self.rest().starts_with('/').then(|| opaque_end(self.read.text, self.place));
        self.read.comments.extend(end.flatten().map(|end| self.at(self.place..end)));
        end.flatten().map(|end| self.place = end).is_some()
    }

    /// Reads `%{ … %}`, and gives what is inside.
    fn code_block(&mut self) -> Parsed<Location> {
        let unclosed = || fault(self.at(self.place..self.place + 2), "this is never closed", "");
        let end = prologue_end(self.read.text, self.place).ok_or_else(unclosed)?;
        let start = std::mem::replace(&mut self.place, end);
        Ok(self.at(start + 2..end - 2))
    }

    fn add_code(&mut self, at: Location) {
        self.read.code.extend([&self.read.text[at.start..at.end], "\n"]);
    }

    fn declarations(&mut self) -> Parsed<()> {
        while !self.rest().is_empty() {
            let (is_indented, line) = (self.pass_blanks(), self.line());
            if line.starts_with("%%") {
                self.read.at = self.place_of(&line[..2]);
                self.pass_line();
                return Ok(());
            } else if line.starts_with("%{") {
                self.code_block().map(|code| self.add_code(code))?;
            } else if let Some(top) = line.strip_prefix("%top") {
                self.place = self.place_of(top.trim_start()).start;
                self.action().map(|code| self.add_code(code))?;
            } else if self.pass_comment() {
                continue;
            } else if is_indented || line.starts_with('#') {
                self.add_code(self.place_of(line));
            } else if line.starts_with('%') {
                self.declaration(line)?;
            } else if !line.trim().is_empty() {
                let body = line.trim_start_matches(pattern::is_name_char);
                if body.len() == line.len() || body.trim().is_empty() {
                    let error = "expected a name and its pattern, a declaration or `%%`";
                    return Err(fault(self.place_of(line), error, "not this"));
                }
                let at = self.place_of(body.trim());
                self.definitions.insert(&line[..line.len() - body.len()], at.start..at.end);
            }
            self.pass_line();
        }
        Err(fault(self.at(0..0), "this lex file has no `%%` before its rules", ""))
    }

    fn declaration(&mut self, line: &'t str) -> Parsed<()> {
        let line =
            &line[..["/*", "//"].iter().filter_map(|it| line.find(it)).min().unwrap_or(line.len())];
        let mut words = line.split([' ', '\t', '\r', ',']).filter(|word| !word.is_empty());
        let head = words.next().unwrap_or(line);
        match &head.to_ascii_lowercase().as_bytes()[1..] {
            b"option" => {
                // What is quoted is a value.
                let plain =
                    line[head.len()..].split('"').step_by(2).flat_map(str::split_whitespace);
                plain.for_each(|word| self.option(word.split('=').next().unwrap_or(word)));
            }
            [kind @ (b's' | b'x'), ..] => {
                for name in words {
                    let (is_exclusive, at) = (*kind == b'x', self.place_of(name));
                    if self.read.conditions.len() == limits::START_CONDITIONS {
                        return Err(fault(at, "there are too many start conditions", ""));
                    } else if self.read.conditions.iter().all(|known| known.name != name) {
                        self.read.conditions.push(Condition { name, is_exclusive, at });
                    }
                }
            }
            // The sizes of lex's tables.
            [b'p' | b'n' | b'a' | b'e' | b'k' | b'o', size @ ..]
                if size.iter().all(u8::is_ascii_digit) => {}
            b"array" | b"pointer" => self.option(&head[1..]),
            _ => {
                return Err(fault(
                    self.place_of(head),
                    format!("unknown declaration `{head}`"),
                    "",
                ));
            }
        }
        Ok(())
    }

    fn option(&mut self, word: &'t str) {
        let (name, at) = (word.trim_start_matches("no"), self.place_of(word));
        let is_on = (word.len() - name.len()).is_multiple_of(4);
        match name {
            "case-insensitive" | "caseless" => self.ignores_case = is_on,
            "case-sensitive" | "caseful" => self.ignores_case = !is_on,
            "default" => self.read.skips_unmatched = is_on,
            "" => {}
            _ if name.starts_with("yy") || IDLE_OPTIONS.split(' ').any(|it| it == name) => {
                self.idle_options.push((word, at));
            }
            _ => self.read.diagnostics.push(
                Diagnostic::warning(format!("the option `{word}` is not obeyed"))
                    .with_label(at, "patterns are read as flex reads them without it"),
            ),
        }
    }

    fn rules(&mut self) -> Parsed<()> {
        let (mut scopes, mut waiting) = (Vec::<(Vec<usize>, Location)>::new(), 0);
        while !self.rest().is_empty() {
            let (is_indented, line) = (self.pass_blanks(), self.line());
            let is_first = self.read.rules.is_empty() && scopes.is_empty();
            if line.starts_with("%%") {
                self.pass_line();
                self.add_code(self.at(self.place..self.read.text.len()));
                break;
            } else if self.pass_comment() {
                continue;
            } else if line.starts_with("%{") || (is_indented && is_first) {
                let code = if line.starts_with("%{") { self.code_block()? } else { self.action()? };
                self.add_code(code);
                self.read.entry_code.extend(is_first.then_some(code));
            } else if line.starts_with('}') && scopes.pop().is_some() {
                self.place += 1;
                continue;
            } else if !line.trim().is_empty() {
                let mut modes = self.prefix()?;
                modes.extend(scopes.last().into_iter().flat_map(|(outer, _)| outer));
                modes.sort_unstable();
                modes.dedup();
                let inside = self.line().trim_start().strip_prefix('{');
                if let Some(inside) = inside.filter(|it| !it.starts_with(pattern::is_name_char))
                    && self.place_of(line).start < self.place
                {
                    self.place = self.place_of(inside).start;
                    scopes.push((modes, self.at(self.place - 1..self.place)));
                    continue;
                }
                self.rule(modes, &mut waiting)?;
            }
            self.pass_line();
        }
        match (scopes.pop(), self.read.rules.get(waiting)) {
            (Some((_, at)), _) => Err(fault(at, "this brace is never closed", "")),
            (_, Some(rule)) => Err(fault(rule.action, "no rule with an action follows", "")),
            _ => Ok(()),
        }
    }

    /// The rules from `waiting` on have a `|` for their action.
    fn rule(&mut self, modes: Vec<usize>, waiting: &mut usize) -> Parsed<()> {
        const END: &str = "<<EOF>>";
        let start = self.place;
        let (pattern, end) = match self.rest().starts_with(END) {
            true => (None, start + END.len()),
            false => {
                let source = (self.read.text, self.at(start..self.read.text.len()));
                let (pattern, end) = pattern::read(source, &self.definitions, self.ignores_case)?;
                (Some(pattern), end)
            }
        };
        self.place = end;
        self.pass_blanks();
        let is_shared = self.rest().starts_with('|');
        let action = match self.rest().starts_with("%{") {
            _ if is_shared => self.at(self.place..self.place + 1),
            true => self.code_block()?,
            false => self.action()?,
        };
        let (at, rules) = (self.at(start..end), &mut self.read.rules);
        if rules.len() == limits::RULES / 2 {
            return Err(fault(at, "this lex file has too many rules", "one too many"));
        }
        rules.push(Rule { modes, pattern, at, action });
        if !is_shared {
            rules[*waiting..].iter_mut().for_each(|rule| rule.action = action);
            *waiting = rules.len();
        }
        Ok(())
    }

    /// Reads `<A,B>` or `<*>`, if that is next.
    fn prefix(&mut self) -> Parsed<Vec<usize>> {
        let line = self.line();
        let Some(inside) = line.strip_prefix('<').filter(|it| !it.starts_with("<EOF>>")) else {
            return Ok(Vec::new());
        };
        let quote = "to match a `<`, put it in quotes";
        let unclosed =
            || fault(self.place_of(&line[..1]), "this begins no start conditions", quote);
        let (names, _) = inside.split_once('>').ok_or_else(unclosed)?;
        let mut modes = Vec::new();
        for name in names.split(',').map(str::trim) {
            match self.read.conditions.iter().position(|known| known.name == name) {
                Some(mode) => modes.push(mode),
                None if name == "*" => modes.extend(0..self.read.conditions.len()),
                None => {
                    let error = format!("the start condition `{name}` is not declared");
                    return Err(fault(self.place_of(name), error, "no `%s` or `%x` lists this"));
                }
            }
        }
        self.place = self.place_of(self.rest()[names.len() + 2..].trim_start()).start;
        Ok(modes)
    }

    /// Reads code up to the first end of a line outside its braces.
    fn action(&mut self) -> Parsed<Location> {
        let (text, start, mut open) = (self.read.text, self.place, Vec::new());
        let end = plain_places(text, start).find(|&(at, character)| {
            match character {
                '{' => open.push(at),
                '}' => _ = open.pop(),
                _ => {}
            }
            character == '\n' && open.is_empty()
        });
        self.place = end.map_or(text.len(), |(at, _)| at);
        match open.first() {
            Some(&at) => Err(fault(self.at(at..at + 1), "this brace is never closed", "")),
            None => Ok(self.place_of(text[start..self.place].trim_end())),
        }
    }
}
