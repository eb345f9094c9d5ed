//! JSON: objects one after another, or in an array, however they are laid out in lines.

use ethos_domain::Invalid;
use serde_json::{Deserializer, Map, Value};

use super::{
    columns::{Column, Header, Ignored},
    fields::Row,
    lines,
    table::SEPARATORS,
};

/// What a step has found, if anything, and how many bytes it has taken.
pub type Step = (Result<Option<Row>, Invalid>, usize);

#[derive(Default)]
pub struct Json {
    is_in_array: bool,
}

impl Json {
    /// Whether a file is JSON from its first line on, so that no header need be looked for.
    pub fn begins(text: &str) -> bool {
        let text = text.trim_start();
        text.starts_with('{') || begins_an_array(text)
    }

    /// Whether an array was opened and never closed. It says so once.
    pub fn was_cut_short(&mut self) -> bool {
        std::mem::take(&mut self.is_in_array)
    }

    /// `None` if what comes next is not JSON.
    pub fn step(&mut self, text: &str, ignored: &mut Ignored) -> Option<Step> {
        let is_padding =
            |c: char| (c.is_whitespace() && c != '\n') || c == '\u{feff}' || SEPARATORS.contains(&c);
        let rest = text.trim_start_matches(is_padding);
        let (found, length) = match rest.chars().next()? {
            '[' if !self.is_in_array && begins_an_array(rest) => {
                self.is_in_array = true;
                (Ok(None), 1)
            }
            ']' if self.is_in_array => {
                self.is_in_array = false;
                (Ok(None), 1)
            }
            '\n' => (Ok(None), 1),
            '{' => self.value(rest, ignored),
            _ if self.is_in_array => self.value(rest, ignored),
            _ => return None,
        };
        Some((found, text.len() - rest.len() + length))
    }

    fn value(&mut self, text: &str, ignored: &mut Ignored) -> Step {
        let mut values = Deserializer::from_str(text).into_iter();
        let row = match values.next() {
            Some(Ok(Value::Object(object))) => read_object(&object, ignored).map(Some),
            Some(Ok(Value::String(hash))) => lines::read(&hash),
            Some(Ok(_)) => Err(Invalid::new("It is neither an object nor a hash in quotation marks.")),
            Some(Err(error)) => return self.skip_broken(text, &error),
            None => return (Ok(None), text.len()),
        };
        (row, values.byte_offset())
    }

    /// Goes on at the next line, or after an object that takes several, at the next that begins one.
    fn skip_broken(&mut self, text: &str, error: &serde_json::Error) -> Step {
        let mut lines = text.split_inclusive('\n');
        let first = lines.next().unwrap_or_default();
        let is_spread = first.trim() == "{";
        let is_its_own = |line: &&str| is_spread && !line.trim_start().starts_with(['{', ']']);
        let length = first.len() + lines.take_while(is_its_own).map(str::len).sum::<usize>();
        let has_more_behind = self.is_in_array && !is_spread && first.matches('{').count() > 1;
        self.is_in_array &= !text[length..].trim().is_empty();
        let cause = match error.line() {
            _ if error.is_eof() => "It is not whole JSON: the file ends in the middle of it.".into(),
            _ if has_more_behind => "It is not whole JSON, so the rest of the line could not be read.".into(),
            1 => format!("It is not whole JSON: look at column {}.", error.column()),
            _ => "It is not whole JSON.".into(),
        };
        (Err(Invalid(cause)), length)
    }
}

fn begins_an_array(text: &str) -> bool {
    text.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '"', ']']))
}

pub fn read_object(object: &Map<String, Value>, ignored: &mut Ignored) -> Result<Row, Invalid> {
    let header = Header::of(object.keys().map(String::as_str));
    let mut texts = Vec::new();
    for (place, (key, value)) in object.iter().enumerate() {
        let Some(column) = header.at(place) else {
            ignored.add(key);
            texts.push(String::new());
            continue;
        };
        texts.push(match (text_of(value, column), column) {
            (Some(text), _) => text,
            // Another program's `category` or `details` may be anything.
            (None, Column::Category | Column::Tags | Column::Description) if key != "description" => {
                ignored.add(key);
                String::new()
            }
            (None, _) => return Err(Invalid(format!("Its {} is not text in quotation marks.", key.trim()))),
        });
    }
    header.read(|place| &texts[place])
}

fn text_of(value: &Value, column: Column) -> Option<String> {
    match (value, column) {
        (Value::Null, _) => Some(String::new()),
        (Value::String(text), _) => Some(text.clone()),
        (Value::Array(items), Column::Labels | Column::Category | Column::Tags) => {
            Some(items.iter().map(Value::as_str).collect::<Option<Vec<_>>>()?.join(", "))
        }
        _ => None,
    }
}
