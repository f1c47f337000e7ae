//! Messages from and to the client.
//!
//! `lsp_server` ends at the first damaged message, and allocates whatever length a header claims,
//! so the frames that come in are cut here.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, Notification, Request};
use serde_json::{Value, json};

use super::uri;

const LENGTH: &str = "content-length:";
/// A grammar of the greatest size fits many times, however it is escaped.
const MAX_BYTES: u64 = 64 << 20;

/// A frame that is not a valid message, with its id if that can be read.
pub struct Damaged {
    id: Value,
    code: ErrorCode,
    why: String,
    pub may_be_change: bool,
}

/// The messages that are still to be sent.
#[derive(Default)]
pub struct Outbox {
    pub messages: Vec<Message>,
    last_id: i32,
}

impl Outbox {
    pub fn tell(&mut self, method: &str, params: Value) {
        self.messages.push(Notification::new(method.into(), params).into());
    }

    /// No answer matters to the server.
    pub fn ask(&mut self, method: &str, params: Value) {
        self.last_id += 1;
        self.messages.push(Request::new(self.last_id.into(), method.into(), params).into());
    }

    pub fn send(&mut self, output: &mut impl Write) -> io::Result<()> {
        self.messages.drain(..).try_for_each(|message| message.write(output))
    }
}

/// None at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Damaged>> {
    let length = header(input)?;
    if length > MAX_BYTES {
        // Looking for the next header skips the body, whether or not the length is true.
        let why = format!("a message may be at most {} MiB", MAX_BYTES >> 20);
        let (id, code) = (Value::Null, ErrorCode::InvalidRequest);
        return Some(Err(Damaged { id, code, why, may_be_change: true }));
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    let body = well_formed(&body);
    let damaged =
        |id, code, why| Damaged { id, code, why, may_be_change: body.contains("didChange") };
    let mut value: Value = match serde_json::from_str(&body) {
        Ok(value) => value,
        Err(why) => return Some(Err(damaged(Value::Null, ErrorCode::ParseError, why.to_string()))),
    };
    uri::escape_uris(&mut value);
    let id = value.get("id").filter(|id| id.is_number() || id.is_string()).cloned();
    Some(match serde_json::from_value(value) {
        Ok(message) if id.is_none() || !matches!(message, Message::Notification(_)) => Ok(message),
        _ => {
            let why = "this is no request, response or notification".into();
            Err(damaged(id.unwrap_or_default(), ErrorCode::InvalidRequest, why))
        }
    })
}

/// Editors send what a buffer holds, even a stray byte or half of a surrogate pair. Each becomes a
/// character of the same width in every unit, so that positions stay true.
fn well_formed(body: &[u8]) -> String {
    let mut text = String::new();
    for chunk in body.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| '\x7f'));
    }
    let unit = |text: &str, at: usize| {
        u16::from_str_radix(text.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok()
    };
    let mut at = 0;
    while at < text.len() {
        if text.as_bytes()[at] != b'\\' {
            at += 1;
            continue;
        }
        at += match (unit(&text, at), unit(&text, at + 6)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => 12,
            (Some(0xD800..0xE000), _) => {
                text.replace_range(at..at + 6, "\\uFFFD");
                6
            }
            _ => 2,
        };
    }
    text
}

/// The length of the next body. After a wrong length, a header begins in the middle of a line.
fn header(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(MAX_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.rsplit_once(LENGTH) {
            Some((_, number)) => length = number.trim().parse().ok(),
            None if length.is_some() && line.trim().is_empty() => return length,
            None => {}
        }
    }
}

impl Damaged {
    /// A `Response` cannot have such an id.
    pub fn answer(&self, output: &mut dyn Write) -> io::Result<()> {
        let error = json!({ "code": self.code as i32, "message": self.why });
        let text = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{text}", text.len())?;
        output.flush()
    }
}
