//! A CSV file: its header is found, and then says what each cell is.

use std::borrow::Cow;

use ethos_domain::Invalid;

use super::{
    cells,
    columns::{Column, Header, Ignored},
    fields::{Row, bare, is_a_wrapping, is_hash},
    formulas::unguard,
};

pub const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
/// How far down the header is looked for, not counting empty lines.
const LINES_ABOVE: usize = 50;

#[derive(Clone)]
pub struct Table {
    /// The number of the header's line.
    pub line: u64,
    pub separator: char,
    header: Header,
    names: Vec<String>,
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
        let best = candidates.min_by_key(|table| std::cmp::Reverse((table.header.known, table.header.len())));
        best.map(Self::check).transpose()
    }

    /// The table whose header this line is, if it is one.
    pub fn at(line: u64, content: &str, separator: char) -> Option<Self> {
        // Each row is tried, and nearly all are ruled out by this.
        if content.split(separator).any(is_hash) {
            return None;
        }
        let (names, _) = cells::split(content, separator).ok()?;
        let header = Header::of(names.iter().map(AsRef::as_ref));
        let is_comment = content.starts_with('#') && names[0].len() > 1;
        // A row whose hash is spoilt may have the word `md5` in another cell.
        let is_spoilt = |name: &Cow<'_, str>| {
            name.chars().filter(char::is_ascii_hexdigit).count() > 24 || name.contains("E+")
        };
        let is_data = is_comment || content.starts_with('{') || names.iter().any(is_spoilt);
        (header.has_hashes() && !is_data).then(|| Self {
            line,
            separator,
            header,
            is_export: names.iter().any(|name| name == "times_seen"),
            names: names.iter().map(|name| bare(name).into()).collect(),
        })
    }

    pub fn check(self) -> Result<Self, Invalid> {
        let Some((first, second)) = self.header.twins else { return Ok(self) };
        let (first, second, line) = (first + 1, second + 1, self.line);
        Err(Invalid(format!(
            "Columns {first} and {second} have the same name, on line {line}. Remove or rename one."
        )))
    }

    pub fn note_ignored(&self, ignored: &mut Ignored) {
        self.unread().filter(|(_, name)| !name.is_empty()).for_each(|(_, name)| ignored.add(name));
    }

    fn unread(&self) -> impl Iterator<Item = (usize, &String)> {
        self.names.iter().enumerate().filter(|(place, _)| self.header.at(*place).is_none())
    }

    /// Whether a cell in quotes has run on over lines that are really rows of their own.
    pub fn has_swallowed_rows(&self, cells: &[Cow<'_, str>]) -> bool {
        let is_a_row = |line: &str| line.contains(self.separator) && line.split(self.separator).any(is_hash);
        !self.is_export && cells.iter().any(|cell| cell.lines().skip(1).any(is_a_row))
    }

    /// `None` for an empty row or a comment.
    pub fn read(&self, cells: &[Cow<'_, str>], ignored: &mut Ignored) -> Result<Option<Row>, Invalid> {
        let is_filled = |cell: &&Cow<'_, str>| !bare(cell).is_empty();
        let (filled, has_hash) =
            (cells.iter().filter(is_filled).count(), cells.iter().any(|cell| is_hash(cell)));
        let is_marked = cells[0].starts_with('#');
        if filled == 0
            || (filled == 1 && is_a_wrapping(&cells[0]))
            || (is_marked && !has_hash && (filled == 1 || cells[0].starts_with("# ")))
        {
            return Ok(None);
        }
        if is_marked && has_hash && self.header.at(0) != Some(Column::Description) {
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
        for (place, _) in self.unread().filter(|(_, name)| name.is_empty()) {
            if cells.get(place).is_some_and(|cell| is_filled(&cell)) {
                ignored.add(&format!("column {}, which has no name", place + 1));
            }
        }
        let texts = cells.iter().enumerate().map(|(place, cell)| match self.header.at(place) {
            Some(Column::Description) => unguard(cell.trim()).into(),
            _ => Cow::Borrowed(cell.as_ref()),
        });
        let texts: Vec<Cow<'_, str>> = texts.collect();
        self.header.read(|place| texts.get(place).map_or("", AsRef::as_ref)).map(Some)
    }
}

/// Excel's `sep=;`, which may itself have been saved in quotes.
pub fn declared_separator(line: &str) -> Option<char> {
    let (start, rest) = line.trim_start().trim_start_matches('"').split_at_checked(4)?;
    start.eq_ignore_ascii_case("sep=").then(|| rest.chars().next()).flatten()
}
