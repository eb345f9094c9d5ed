//! From the texts of one row to an entry, whichever format they came in.

use ethos_domain::{Details, Invalid, Label, Labels, Md5, Pdq, Status, exchange::Entry};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Row {
    Entry(Entry),
    /// It is sound, but names no spam picture, for this reason.
    Skipped(String),
}

/// How much of a bad value an error repeats.
const QUOTED: usize = 70;

/// The columns of Ethos's own CSV and JSON. A missing one is empty.
#[derive(Default)]
pub struct Fields<'a> {
    pub md5: &'a str,
    pub pdq: &'a str,
    pub description: &'a str,
    pub labels: &'a str,
    pub action: &'a str,
    pub reworkings: &'a str,
    pub status: &'a str,
}

impl<'a> Fields<'a> {
    /// For a hash that may be of either kind.
    pub fn with_hash(self, hash: &'a str) -> Self {
        if bare(hash).len() > 48 { Self { pdq: hash, ..self } } else { Self { md5: hash, ..self } }
    }

    pub fn read(&self) -> Result<Row, Invalid> {
        let md5 = hash::<Md5>(self.md5, "an MD5", 32)?;
        let pdq = hash::<Pdq>(self.pdq, "a PDQ hash", 64)?;
        if md5.is_none() && pdq.is_none() {
            return Err(Invalid::new("It has neither an MD5 nor a PDQ hash."));
        }
        let labels = label_names(self.labels)
            .map(|name| shortened(name).parse::<Label>())
            .collect::<Result<_, _>>()?;
        Ok(Row::Entry(Entry {
            md5,
            pdq,
            details: Details::new(self.description, labels, word(self.action)?)?,
            reworkings: word(self.reworkings)?,
            may_be_live: self.status.trim().is_empty() || self.status.parse() == Ok(Status::Live),
        }))
    }
}

/// A row of ThreatExchange's, in its CSV or in one of its list files.
#[derive(Default)]
pub struct Signal<'a> {
    pub kind: &'a str,
    pub value: &'a str,
    pub collab: &'a str,
    pub category: &'a str,
    pub tags: &'a str,
    pub status: &'a str,
}

impl Signal<'_> {
    pub fn is_kind(word: &str) -> bool {
        let kinds = [
            "pdq",
            "md5",
            "photo_md5",
            "video_md5",
            "pdq_ocr",
            "vpdq",
            "tmk",
            "url",
            "url_md5",
            "raw_text",
            "trend_query",
        ];
        kinds.iter().any(|kind| kind.eq_ignore_ascii_case(word))
    }

    pub fn read(&self) -> Result<Row, Invalid> {
        let fields = match self.kind.trim().to_lowercase().as_str() {
            "pdq" => Fields { pdq: self.value, ..Fields::default() },
            "md5" | "photo_md5" => Fields { md5: self.value, ..Fields::default() },
            "" => Fields::default().with_hash(self.value),
            other => {
                return Ok(Row::Skipped(format!(
                    "Its signal type, {}, is no picture's hash.",
                    shortened(other)
                )));
            }
        };
        let status = match self.category.trim().to_uppercase().as_str() {
            "" | "POSITIVE_CLASS" | "TRUE_POSITIVE" => self.status,
            "NEGATIVE_CLASS" | "FALSE_POSITIVE" => {
                return Ok(Row::Skipped("Its category marks it as harmless.".into()));
            }
            _ => Status::Pending.as_str(),
        };
        let (labels, tags): (Vec<_>, Vec<_>) =
            self.tags.split_whitespace().partition(|tag| tag.parse::<Label>().is_ok());
        let description = [self.collab.trim(), &tags.join(" ")].join(": ");
        let description = description.trim_matches([':', ' ']);
        Fields { description, labels: &labels.join(","), status, ..fields }.read()
    }
}

pub fn label_names(cell: &str) -> impl Iterator<Item = &str> {
    let names = cell.split(|c: char| c.is_whitespace() || ",;|".contains(c));
    names.filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case(Labels::NONE))
}

/// Whether a text has a hash in it, or what may have been one before it was spoilt.
pub fn resembles_a_hash(text: &str) -> bool {
    text.split(|c: char| !c.is_ascii_hexdigit()).any(|run| run.len() > 24) || text.contains("E+")
}

pub fn is_hash(text: &str) -> bool {
    let text = bare(text);
    matches!(text.len(), 32 | 64) && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// Without the spaces, marks and wrappers by which people keep a spreadsheet from spoiling a hash.
pub fn bare(hash: &str) -> &str {
    hash.trim_matches(|c: char| c.is_whitespace() || "'\"=\u{feff}\u{200b}\u{200e}\u{200f}".contains(c))
}

fn word<W: Default + std::str::FromStr<Err = Invalid>>(cell: &str) -> Result<W, Invalid> {
    if cell.trim().is_empty() { Ok(W::default()) } else { shortened(cell).parse() }
}

fn hash<H: std::str::FromStr>(cell: &str, noun: &str, digits: usize) -> Result<Option<H>, Invalid> {
    let text = bare(cell);
    if text.is_empty() {
        return Ok(None);
    }
    text.parse().map(Some).map_err(|_| {
        let cause = if text.contains(['.', ',', '+']) && text.replace(',', ".").parse::<f64>().is_ok() {
            "a spreadsheet has turned it into a number. Take it from the original again, into a column formatted as text".into()
        } else if text.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            format!("it has {} hex digits instead of {digits}", text.len())
        } else {
            format!("that has {digits} hex digits and nothing else")
        };
        Invalid(format!("\"{}\" is not {noun}: {cause}.", shortened(text)))
    })
}

/// Also without control characters, which a terminal would obey.
pub fn shortened(text: &str) -> String {
    ethos_domain::shortened(text.trim(), QUOTED).replace(char::is_control, "\u{fffd}")
}

/// The fence around what was copied from a chat, or a programmer's comment.
pub fn is_a_wrapping(line: &str) -> bool {
    line.starts_with("// ")
        || line.strip_prefix("```").is_some_and(|kind| kind.chars().all(char::is_alphabetic))
}
