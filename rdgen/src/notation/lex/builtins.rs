//! The names and functions of flex, Bison and C, for a path through an action.

use super::c::syntax::{Bearing, Expression};
use super::c::tokens::Token;
use super::c::{Program, is_complaint, last_part, reports};
use super::run::{Flow, Run, Stop, TOKENS, Value};
use crate::grammar::{ModeId, Switch};

const SWITCHES_INPUT: &str = "it goes on with other input";

impl Run<'_> {
    fn token(&self, name: &str) -> Option<Value> {
        let (vocabulary, name) = (self.setting.vocabulary, last_part(name));
        let token = vocabulary.named(name)?;
        let is_end = vocabulary.terminals[token].number == Some(0);
        Some(Value::Number(if is_end { 0 } else { TOKENS + token as i64 }))
    }

    /// The value of a name that the path has not assigned.
    pub fn name(&mut self, name: &str) -> Flow<Value> {
        let mode = self.setting.conditions.iter().position(|it| *it == name);
        if let Some(known) = mode.map(|it| Value::Number(it as i64)).or_else(|| self.token(name)) {
            return Ok(known);
        }
        Ok(match last_part(name) {
            "yytext" => Value::Matched,
            "yyleng" => self.length(),
            "YY_START" | "YYSTATE" => {
                self.mode.map_or(Value::Unknown, |it| Value::Number(it as i64))
            }
            "false" | "NULL" | "nullptr" | "YY_NULL" | "YYEOF" => Value::Number(0),
            "true" => Value::Number(1),
            "EOF" => Value::Number(-1),
            "REJECT" => return Err(Stop::NextRule),
            "YYerror" => Value::Constant,
            name if !name.contains(char::is_lowercase) => Value::Constant,
            _ => Value::Unknown,
        })
    }

    fn length(&mut self) -> Value {
        self.path.asks_text = true;
        let text = self.known.text;
        if self.known.is_whole && text.is_ascii() {
            Value::Number(text.len() as i64)
        } else {
            Value::Length(0)
        }
    }

    pub fn text(&mut self, text: &str) -> Value {
        self.path.has_complained |= is_complaint(text);
        self.path.has_spoken |= text.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 2);
        Value::Text(text.to_owned())
    }

    /// `yytext[index]`.
    pub fn character(&mut self, index: &Value) -> Value {
        self.path.asks_text = true;
        let text = self.known.text.as_bytes();
        match *index {
            Value::Number(index) => match usize::try_from(index).ok().and_then(|it| text.get(it)) {
                Some(&byte) => Value::Number(byte.into()),
                None if self.known.is_whole => Value::Number(0),
                None => Value::Unknown,
            },
            Value::Length(less @ 1..) => Value::FromEnd(less),
            _ => Value::Unknown,
        }
    }

    /// `strcmp`, as far as it tells equal from unequal.
    pub fn compare(&mut self, left: &Value, right: &Value, any_case: bool) -> Value {
        let ((Value::Matched, Value::Text(text)) | (Value::Text(text), Value::Matched)) =
            (left, right)
        else {
            return Value::Unknown;
        };
        self.path.asks_text = true;
        self.path.compared.push((text.clone(), any_case));
        let own = self.known.text;
        match self.known.is_whole {
            true => Value::of(own != text && !(any_case && own.eq_ignore_ascii_case(text))),
            false if self.known.is_other => Value::Number(1),
            false => Value::Unknown,
        }
    }

    pub fn call(
        &mut self,
        full_name: &str,
        arguments: &[Expression],
        is_needed: bool,
    ) -> Flow<Value> {
        let values = arguments.iter().map(|it| self.value(it)).collect::<Flow<Vec<_>>>()?;
        let (name, first) =
            (last_part(full_name), values.first().cloned().unwrap_or(Value::Unknown));
        self.path.has_complained |= reports(full_name);
        let letter = if let Value::Number(code @ 0..128) = first { Some(code as u8) } else { None };
        let of_letter =
            |f: fn(u8) -> u8| letter.map_or(Value::Unknown, |it| Value::Number(f(it).into()));
        match name {
            "BEGIN" | "yy_push_state" => self.enter(name == "BEGIN", &first, arguments),
            "yy_pop_state" => self.change_mode(Switch::Pop, None),
            "yymore" => self.path.has_more = true,
            "yyless" => self.path.kept = Some(first),
            "unput" | "yyunput" => self.unput(&first),
            "input" | "yyinput" => {
                let next = *self.known.input.get(self.path.read).ok_or(Stop::Starved)?;
                self.path.read += 1;
                return Ok(Value::Number(next as i64));
            }
            "yyterminate" => return Err(Stop::Return(Value::Number(0))),
            "yylex" => return Err(Stop::Break),
            "exit" | "abort" | "throw" | "YY_FATAL_ERROR" => {
                let is_success = first == Value::Number(0)
                    || matches!(arguments, [Expression::Name(it)] if it == "EXIT_SUCCESS");
                return Err(Stop::Exit { is_failure: !is_success });
            }
            "yy_switch_to_buffer" | "yypush_buffer_state" | "yypop_buffer_state" | "yyrestart" => {
                self.path.doubt = Some(SWITCHES_INPUT);
            }
            "YYText" => return Ok(Value::Matched),
            "YYLeng" => return Ok(self.length()),
            "strlen" if first == Value::Matched => return Ok(self.length()),
            "strcmp" | "strcasecmp" | "stricmp" | "strcmpi" if values.len() == 2 => {
                return Ok(self.compare(&first, &values[1], name != "strcmp"));
            }
            "isupper" => return Ok(of_letter(|it| it.is_ascii_uppercase().into())),
            "islower" => return Ok(of_letter(|it| it.is_ascii_lowercase().into())),
            "toupper" => return Ok(of_letter(|it| it.to_ascii_uppercase())),
            "tolower" => return Ok(of_letter(|it| it.to_ascii_lowercase())),
            "string" | "strdup" | "int" | "char" | "symbol_type" | "token_type"
            | "token_kind_type" => {
                return Ok(first);
            }
            _ => return self.call_own(name, values, is_needed),
        }
        Ok(Value::Unknown)
    }

    /// Calls a function of the file, or one of Bison's `make_X`.
    fn call_own(&mut self, name: &str, values: Vec<Value>, is_needed: bool) -> Flow<Value> {
        let program = &self.setting.program;
        let matters = match program.bearing(&Token::Word(name.to_owned())) {
            Bearing::Steers => true,
            Bearing::Reports => self.is_thorough,
            Bearing::None => self.is_thorough && is_needed,
        };
        match name.strip_prefix("make_").map(|made| (made, self.token(made))) {
            Some((_, Some(token))) => return Ok(token),
            Some(("YYEOF", _)) => return Ok(Value::Number(0)),
            Some(("YYerror" | "YYUNDEF", _)) => return Ok(Value::Constant),
            _ => {}
        }
        let Some(function) = program.functions.get(name) else { return Ok(Value::Unknown) };
        if self.calls == Program::MAX_CALLS || !matters {
            function.body.changes.iter().for_each(|it| _ = self.path.variables.remove(it));
            return Ok(Value::Unknown);
        }
        let bind =
            |(name, value): (&String, Value)| self.path.variables.insert(name.clone(), value);
        let outer = Vec::from_iter(function.parameters.iter().zip(values).map(bind));
        self.calls += 1;
        let flow = self.statement(&function.body);
        self.calls -= 1;
        for (name, outer) in function.parameters.iter().zip(outer) {
            self.path.variables.remove(name);
            self.path.variables.extend(outer.map(|value| (name.clone(), value)));
        }
        match flow {
            Err(Stop::Return(value)) => Ok(value),
            flow => flow.map(|()| Value::Unknown),
        }
    }

    fn enter(&mut self, replaces: bool, target: &Value, arguments: &[Expression]) {
        let mode = if let Value::Number(it) = *target { usize::try_from(it).ok() } else { None };
        match (mode.filter(|&it| it < self.setting.conditions.len()), arguments) {
            (Some(to), _) if replaces => self.change_mode(Switch::Set(ModeId::new(to)), Some(to)),
            (Some(to), _) => self.change_mode(Switch::Push(ModeId::new(to)), Some(to)),
            (None, [Expression::Name(name)]) if replaces && self.setting.callers.contains(name) => {
                self.change_mode(Switch::Pop, None);
            }
            (None, _) => self.path.doubt = Some("its start condition is computed"),
        }
    }

    fn change_mode(&mut self, switch: Switch, mode: Option<usize>) {
        self.path
            .switches
            .pop_if(|last| matches!((last, switch), (Switch::Set(_), Switch::Set(_))));
        self.path.switches.push(switch);
        self.mode = mode;
    }

    /// Understood if it gives back the character that was read last.
    fn unput(&mut self, character: &Value) {
        self.path.asks_text = true;
        let is = |own: Option<&char>| own.is_some_and(|&it| *character == Value::Number(it as i64));
        let given = if let Some(Value::Length(less)) = self.path.kept { less } else { 0 };
        let last =
            self.known.text.chars().rev().nth(given as usize).filter(|_| self.known.is_whole);
        if is(self.known.input[..self.path.read].last()) {
            self.path.read -= 1;
        } else if self.path.read == 0
            && (is(last.as_ref()) || *character == Value::FromEnd(given + 1))
        {
            self.path.kept = Some(Value::Length(given + 1));
        } else {
            self.path.doubt = Some("it puts other text into the input");
        }
    }
}
