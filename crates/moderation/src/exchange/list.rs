//! A file to be imported, and the walk through its rows.

use ethos_domain::{Invalid, exchange};

use super::{
    cells,
    fields::{Row, is_hash},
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
}

impl List {
    /// Fails only for a file of which no row can be read.
    pub async fn read(bytes: Vec<u8>) -> Result<Self, Invalid> {
        exchange::check_size(bytes.len() as u64)?;
        blocking(move || Self::of(&bytes)).await
    }

    pub fn of(bytes: &[u8]) -> Result<Self, Invalid> {
        let text = text::decode(bytes)?;
        let start = text.content.trim_start();
        if start.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '"'])) {
            return Err(Invalid::new(
                "The file is one JSON list. Write it as JSON Lines: one object on each line.",
            ));
        }
        Ok(Self { table: Table::find(&text.content)?, text })
    }

    /// What was guessed about the file, for whoever imports it to check.
    pub fn caveat(&self) -> Option<&'static str> {
        self.text.is_windows_1252.then_some(
            "The file is not UTF-8, so it is read as Windows-1252. If descriptions look wrong, save it as UTF-8.",
        )
    }

    pub fn rows(&self) -> Rows<'_> {
        Rows { list: self, table: self.table.clone(), rest: &self.text.content, line: 1 }
    }
}

impl Rows<'_> {
    pub fn percent_read(&self) -> u8 {
        let whole = self.list.text.content.len().max(1) as u64;
        (100 - self.rest.len() as u64 * 100 / whole) as u8
    }

    /// What the next row holds, and how many bytes it takes.
    fn read(&mut self) -> (Result<Option<Row>, Invalid>, usize) {
        let line = self.rest.split_inclusive('\n').next().unwrap_or_default();
        let below = self.table.as_ref().filter(|table| self.line > table.line);
        if let Some(header) = below.and_then(|table| Table::at(self.line, line, table.separator)) {
            self.table = Some(header.clone());
            return (header.check().map(|_| None), line.len());
        }
        match &self.table {
            _ if line.contains(text::UNREADABLE)
                && self.table.as_ref().is_none_or(|table| self.line > table.line) =>
            {
                (
                    Err(Invalid::new("It is neither UTF-8 nor Windows-1252 text. Save the file as UTF-8.")),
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
                Ok((cells, length)) => (table.read(&cells), length),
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
        None
    }
}
