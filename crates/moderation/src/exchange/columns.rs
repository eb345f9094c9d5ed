//! What the names of a table's columns, or of an object's keys, stand for.

use ethos_domain::{Invalid, Label};

use super::fields::{Fields, Row, Signal, label_names, shortened};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Column {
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
    /// Like `Tags`, it may hold words that are no labels.
    Category,
    Tags,
}

/// Each column's own names, and then what other programs and people call it, the likeliest first.
const NAMES: [(Column, &[&str], &[&str]); 13] = [
    (
        Column::Md5,
        &["md5", "md5hash", "md5sum"],
        &["hashmd5", "md5hex", "md5checksum", "filemd5", "imagemd5", "photomd5"],
    ),
    (Column::Pdq, &["pdq", "pdqhash"], &["hashpdq", "pdqhex"]),
    (
        Column::Hash,
        &["hash"],
        &["hashvalue", "filehash", "imagehash", "photohash", "picturehash", "checksum", "digest"],
    ),
    (
        Column::Description,
        &["description"],
        &["desc", "reason", "comment", "comments", "note", "notes", "details", "remarks"],
    ),
    (Column::Labels, &["labels", "label"], &[]),
    (Column::Action, &["action"], &[]),
    (Column::Reworkings, &["reworkings"], &[]),
    (Column::Status, &["status"], &[]),
    (Column::SignalType, &["signaltype"], &[]),
    (Column::SignalValue, &["signalstr"], &[]),
    (Column::Collab, &["collab"], &[]),
    (Column::Category, &["category"], &["categories"]),
    (Column::Tags, &["tags"], &["tag"]),
];

/// For each place, the column that is read there.
#[derive(Clone)]
pub struct Header {
    columns: Vec<Option<Column>>,
    /// The first two places that have the same one of a column's own names.
    pub twins: Option<(usize, usize)>,
    /// How many of its names are known, whether or not they are read.
    pub known: usize,
}

impl Header {
    pub fn of<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let named: Vec<_> = names.into_iter().map(column_named).collect();
        let known = || named.iter().enumerate().filter_map(|(place, named)| Some((place, (*named)?)));
        let (mut columns, mut twins) = (vec![None; named.len()], None);
        for (column, ..) in NAMES {
            let claims = known().filter(|(_, (named, _))| *named == column);
            let mut claims: Vec<_> = claims.map(|(place, (_, rank))| (rank, place)).collect();
            claims.sort_unstable();
            if let [(0, first), (0, second), ..] = claims[..] {
                twins = twins.or(Some((first, second)));
            }
            claims.first().into_iter().for_each(|(_, place)| columns[*place] = Some(column));
        }
        let all = Self { columns, twins, known: known().count() };
        Self {
            columns: all.columns.iter().map(|column| column.filter(|column| all.reads(*column))).collect(),
            ..all
        }
    }

    pub fn len(&self) -> usize {
        self.columns.len()
    }

    /// `None` where the column is ignored.
    pub fn at(&self, place: usize) -> Option<Column> {
        *self.columns.get(place)?
    }

    pub fn has_hashes(&self) -> bool {
        [Column::Md5, Column::Pdq, Column::Hash, Column::SignalValue]
            .into_iter()
            .any(|column| self.has(column))
    }

    fn has(&self, column: Column) -> bool {
        self.columns.contains(&Some(column))
    }

    fn is_threat_exchanges(&self) -> bool {
        self.has(Column::SignalValue) && !self.has(Column::Md5) && !self.has(Column::Pdq)
    }

    fn reads(&self, column: Column) -> bool {
        use Column::*;
        match column {
            Md5 | Pdq | Status => true,
            SignalType | SignalValue | Collab => self.is_threat_exchanges(),
            Category | Tags => self.is_threat_exchanges() || !self.has(Labels),
            Hash => !self.has(Md5) && !self.has(Pdq) && !self.has(SignalValue),
            Description | Labels | Action | Reworkings => !self.is_threat_exchanges(),
        }
    }

    /// `cell` gives the text at a place.
    pub fn read<'a>(&self, cell: impl Fn(usize) -> &'a str) -> Result<Row, Invalid> {
        let cell = |column| self.columns.iter().position(|at| *at == Some(column)).map_or("", &cell).trim();
        let status = cell(Column::Status);
        if self.is_threat_exchanges() {
            let [kind, value, collab, category, tags] =
                [Column::SignalType, Column::SignalValue, Column::Collab, Column::Category, Column::Tags]
                    .map(cell);
            return Signal { kind, value, collab, category, tags, status }.read();
        }
        let (mut description, mut labels) =
            (cell(Column::Description).to_owned(), cell(Column::Labels).to_owned());
        // Another program's categories are seldom all labels, and those that are not must not be lost.
        for categories in [Column::Category, Column::Tags].map(cell) {
            let (known, unknown): (Vec<_>, Vec<_>) =
                label_names(categories).partition(|name| name.parse::<Label>().is_ok());
            labels = [&labels, ",", &known.join(",")].concat();
            description = match (unknown.is_empty(), description.is_empty()) {
                (true, _) => description,
                (false, true) => categories.into(),
                (false, false) => format!("{description} ({categories})"),
            };
        }
        let fields = Fields {
            md5: cell(Column::Md5),
            pdq: cell(Column::Pdq),
            description: &description,
            labels: &labels,
            action: cell(Column::Action),
            reworkings: cell(Column::Reworkings),
            status,
        };
        if self.has(Column::Hash) { fields.with_hash(cell(Column::Hash)) } else { fields }.read()
    }
}

/// With its rank, which is 0 for one of the column's own names.
fn column_named(name: &str) -> Option<(Column, usize)> {
    let name: String = name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    NAMES.iter().find_map(|(column, own, others)| match own.contains(&name.as_str()) {
        true => Some((*column, 0)),
        false => others.iter().position(|other| *other == name).map(|rank| (*column, rank + 1)),
    })
}

/// The names of the columns that were not read, in the order in which they were met.
#[derive(Default)]
pub struct Ignored(pub Vec<String>);

impl Ignored {
    const MOST: usize = 100;

    pub fn add(&mut self, name: &str) {
        let name = shortened(name);
        if self.0.len() < Self::MOST && !self.0.contains(&name) {
            self.0.push(name);
        }
    }
}
