//! A file to be imported, and the walk through its rows.

use ethos_domain::{Invalid, exchange};

use super::{
    cells,
    columns::Ignored,
    fields::{Row, is_hash, resembles_a_hash},
    json::{Json, Step},
    lines,
    table::Table,
    text::{self, Text},
};
use crate::blocking;

pub struct List {
    text: Text,
    table: Option<Table>,
}

pub struct Rows<'a> {
    list: &'a List,
    /// Files get joined, so a later header replaces the first.
    table: Option<Table>,
    rest: &'a str,
    line: u64,
    json: Json,
    pub(super) ignored: Ignored,
}

impl List {
    /// Fails only for a file of which no row can be read.
    pub async fn read(bytes: Vec<u8>) -> Result<Self, Invalid> {
        exchange::check_size(bytes.len() as u64)?;
        blocking(move || Self::of(&bytes)).await
    }

    pub fn of(bytes: &[u8]) -> Result<Self, Invalid> {
        let text = text::decode(bytes)?;
        let table = if Json::begins(&text.content) { None } else { Table::find(&text.content)? };
        let list = Self { table, text };
        if list.is_plainly_no_list() {
            return Err(Invalid::new(
                "The file is not a list of pictures: it has no MD5 or PDQ hash in any form that Ethos reads.",
            ));
        }
        Ok(list)
    }

    /// A list whose hashes are all spoilt is still one, and each of its lines says what is wrong.
    fn is_plainly_no_list(&self) -> bool {
        let lines = || self.text.content.lines().filter(|line| line.contains(char::is_alphanumeric));
        self.table.is_none()
            && self.rows().next().is_some()
            && self.rows().all(|(_, row)| row.is_err())
            && lines().filter(|line| resembles_a_hash(line) || line.contains("\"md5\"")).count() * 4
                < lines().count()
    }

    /// What was guessed about the file, for whoever imports it to check.
    pub fn caveat(&self) -> Option<&'static str> {
        self.text.guess.map(|_| "The file is not UTF-8. If descriptions look wrong, save it as UTF-8.")
    }

    /// The name of the encoding that was guessed, if one had to be.
    pub fn guessed_encoding(&self) -> Option<&'static str> {
        self.text.guess.map(encoding_rs::Encoding::name)
    }

    pub fn rows(&self) -> Rows<'_> {
        let mut ignored = Ignored::default();
        self.table.iter().for_each(|table| table.note_ignored(&mut ignored));
        Rows {
            list: self,
            table: self.table.clone(),
            rest: &self.text.content,
            line: 1,
            json: Json::default(),
            ignored,
        }
    }
}

impl Rows<'_> {
    pub fn percent_read(&self) -> u8 {
        let whole = self.list.text.content.len().max(1) as u64;
        (100 - self.rest.len() as u64 * 100 / whole) as u8
    }

    /// What the next row holds, and how many bytes it takes.
    fn read(&mut self) -> Step {
        // An array may be one very long line, whose end must not be looked for again at each object.
        let is_json = self.table.is_none() && !self.rest.starts_with(text::UNREADABLE);
        if let Some(step) = is_json.then(|| self.json.step(self.rest, &mut self.ignored)).flatten() {
            return step;
        }
        let line = self.rest.split_inclusive('\n').next().unwrap_or_default();
        let below = self.table.as_ref().filter(|table| self.line > table.line);
        if let Some(header) = below.and_then(|table| Table::at(self.line, line, table.separator)) {
            header.note_ignored(&mut self.ignored);
            self.table = Some(header.clone());
            return (header.check().map(|_| None), line.len());
        }
        match &self.table {
            _ if line.contains(text::UNREADABLE)
                && self.table.as_ref().is_none_or(|table| self.line > table.line) =>
            {
                (
                    Err(Invalid::new(
                        "It has bytes that are no letters. Mend it, and save the file as UTF-8.",
                    )),
                    line.len(),
                )
            }
            None => (lines::read(line), line.len()),
            Some(table) if self.line < table.line && line.split(table.separator).any(is_hash) => (
                Err(Invalid(format!("It stands above the header, which is on line {}.", table.line))),
                line.len(),
            ),
            Some(table) if self.line <= table.line => (Ok(None), line.len()),
            Some(table) => match cells::split(self.rest, table.separator) {
                Ok((cells, _)) if table.has_swallowed_rows(&cells) => {
                    (Err(cells::never_closed()), line.len())
                }
                Ok((cells, length)) => (table.read(&cells, &mut self.ignored), length),
                Err(cause) => (Err(cause), line.len()),
            },
        }
    }
}

impl Iterator for Rows<'_> {
    /// The line on which a row begins, and the row or what is wrong with it.
    type Item = (u64, Result<Row, Invalid>);

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let (line, (row, length)) = (self.line, self.read());
            let (read, rest) = self.rest.split_at(length);
            (self.line, self.rest) = (line + read.matches('\n').count() as u64, rest);
            if let Some(row) = row.transpose() {
                return Some((line, row));
            }
        }
        let cut_short =
            || Invalid::new("The file ends before its JSON array does, so some of it may be missing.");
        let last = self.line - u64::from(self.list.text.content.ends_with('\n'));
        self.json.was_cut_short().then(|| (last, Err(cut_short())))
    }
}
