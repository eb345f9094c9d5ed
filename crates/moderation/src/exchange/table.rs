//! A CSV file: its header is found, and then says what each cell is.

use std::{borrow::Cow, collections::HashMap};

use ethos_domain::Invalid;

use super::{
    cells,
    fields::{Fields, Row, Signal, bare, is_hash},
    formulas::unguard,
};

pub const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
/// How far down the header is looked for, not counting empty lines.
const LINES_ABOVE: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Column {
    Md5,
    Pdq,
    /// Of either kind.
    Hash,
    Description,
    Labels,
    Action,
    Reworkings,
    Status,
    SignalType,
    SignalValue,
    Collab,
    Category,
    Tags,
}

impl Column {
    fn named(name: &str) -> Option<Self> {
        let name: String =
            name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
        Some(match name.as_str() {
            "md5" | "md5hash" | "md5sum" => Self::Md5,
            "pdq" | "pdqhash" => Self::Pdq,
            "hash" => Self::Hash,
            "description" => Self::Description,
            "labels" | "label" => Self::Labels,
            "action" => Self::Action,
            "reworkings" => Self::Reworkings,
            "status" => Self::Status,
            "signaltype" => Self::SignalType,
            "signalstr" => Self::SignalValue,
            "collab" => Self::Collab,
            "category" => Self::Category,
            "tags" => Self::Tags,
            _ => return None,
        })
    }
}

#[derive(Clone)]
pub struct Table {
    /// The number of the header's line.
    pub line: u64,
    pub separator: char,
    header: Vec<Option<Column>>,
    /// Written by Ethos, so its quotes are sound whatever a description holds.
    is_export: bool,
}

impl Table {
    /// The line near the top that names the most columns, if one names a hash's.
    pub fn find(text: &str) -> Result<Option<Self>, Invalid> {
        let has_content = |(_, line): &(u64, &str)| line.contains(char::is_alphanumeric);
        let top: Vec<_> = (1..).zip(text.lines()).filter(has_content).take(LINES_ABOVE).collect();
        let declared = top.first().and_then(|(_, line)| declared_separator(line));
        let separators = declared.into_iter().chain(SEPARATORS);
        let candidates = top.iter().flat_map(|&(line, content)| {
            separators.clone().filter_map(move |separator| Self::at(line, content, separator))
        });
        let known = |table: &Self| table.header.iter().flatten().count();
        let best = candidates.min_by_key(|table| std::cmp::Reverse((known(table), table.header.len())));
        best.map(Self::check).transpose()
    }

    /// The table whose header this line is, if it is one.
    pub fn at(line: u64, content: &str, separator: char) -> Option<Self> {
        // Each row is tried, and nearly all are ruled out by this.
        if content.split(separator).any(is_hash) {
            return None;
        }
        let (names, _) = cells::split(content, separator).ok()?;
        let table = Self {
            line,
            separator,
            header: names.iter().map(|name| Column::named(name)).collect(),
            is_export: names.iter().any(|name| name == "times_seen"),
        };
        let has_hashes = [Column::Md5, Column::Pdq, Column::Hash, Column::SignalValue]
            .iter()
            .any(|column| table.has(*column));
        let is_comment = content.starts_with('#') && names[0].len() > 1;
        // A row whose hash is spoilt may have the word `md5` in another cell.
        let is_spoilt = |name: &Cow<'_, str>| {
            name.chars().filter(char::is_ascii_hexdigit).count() > 24 || name.contains("E+")
        };
        let is_data = is_comment || content.starts_with('{') || names.iter().any(is_spoilt);
        (has_hashes && !is_data).then_some(table)
    }

    pub fn check(self) -> Result<Self, Invalid> {
        let mut places = HashMap::new();
        for (place, column) in (1..).zip(&self.header) {
            if let Some(first) = column.and_then(|column| places.insert(column, place)) {
                let line = self.line;
                return Err(Invalid(format!(
                    "Columns {first} and {place} have the same name, on line {line}. Remove or rename one."
                )));
            }
        }
        Ok(self)
    }

    fn has(&self, column: Column) -> bool {
        self.header.contains(&Some(column))
    }

    /// Whether a cell in quotes has run on over lines that are really rows of their own.
    pub fn has_swallowed_rows(&self, cells: &[Cow<'_, str>]) -> bool {
        let is_a_row = |line: &str| line.contains(self.separator) && line.split(self.separator).any(is_hash);
        !self.is_export && cells.iter().any(|cell| cell.lines().skip(1).any(is_a_row))
    }

    /// `None` for an empty row or a comment.
    pub fn read(&self, cells: &[Cow<'_, str>]) -> Result<Option<Row>, Invalid> {
        let is_filled = |cell: &&Cow<'_, str>| !bare(cell).is_empty();
        let (filled, has_hash) =
            (cells.iter().filter(is_filled).count(), cells.iter().any(|cell| is_hash(cell)));
        let is_marked = cells[0].starts_with('#');
        if filled == 0 || (is_marked && !has_hash && (filled == 1 || cells[0].starts_with("# "))) {
            return Ok(None);
        }
        if is_marked && has_hash && self.header[0] != Some(Column::Description) {
            return Err(Invalid::new(
                "It begins with #, so it may be commented out. Remove the # or the line.",
            ));
        }
        if cells.iter().skip(self.header.len()).any(|cell| is_filled(&cell)) {
            let (found, wanted, separator) = (cells.len(), self.header.len(), self.separator);
            return Err(Invalid(format!(
                "It has {found} cells, and the header {wanted}. Put a cell that holds {separator:?} in quotation marks."
            )));
        }
        let cell = |column| {
            let place = self.header.iter().position(|named| *named == Some(column));
            place.and_then(|place| cells.get(place)).map_or("", |cell| cell.trim())
        };
        let description = unguard(cell(Column::Description));
        let fields = Fields {
            md5: cell(Column::Md5),
            pdq: cell(Column::Pdq),
            description: &description,
            labels: cell(Column::Labels),
            action: cell(Column::Action),
            reworkings: cell(Column::Reworkings),
            status: cell(Column::Status),
        };
        let row = if self.has(Column::Md5) || self.has(Column::Pdq) {
            fields.read()
        } else if self.has(Column::SignalValue) {
            let [kind, value, collab, category, tags] =
                [Column::SignalType, Column::SignalValue, Column::Collab, Column::Category, Column::Tags]
                    .map(cell);
            Signal { kind, value, collab, category, tags, status: fields.status }.read()
        } else {
            fields.with_hash(cell(Column::Hash)).read()
        };
        row.map(Some)
    }
}

/// Excel's `sep=;`, which may itself have been saved in quotes.
pub fn declared_separator(line: &str) -> Option<char> {
    let (start, rest) = line.trim_start().trim_start_matches('"').split_at_checked(4)?;
    start.eq_ignore_ascii_case("sep=").then(|| rest.chars().next()).flatten()
}
