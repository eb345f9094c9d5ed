//! Files without a header, in which each line stands alone: `md5sum`'s output, or a hash.

use ethos_domain::Invalid;

use super::{
    fields::{Fields, Row, Signal, bare, is_a_wrapping, is_hash},
    table::{SEPARATORS, declared_separator},
};

/// `None` for an empty line or a comment.
pub fn read(line: &str) -> Result<Option<Row>, Invalid> {
    let line = line.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || SEPARATORS.contains(&c));
    if bare(line).is_empty()
        || line.starts_with('#')
        || is_a_wrapping(line)
        || declared_separator(line).is_some()
    {
        return Ok(None);
    }
    hashes(line).map(Some)
}

fn hashes(line: &str) -> Result<Row, Invalid> {
    // md5sum marks a line whose file name it had to escape, and a spreadsheet may quote the whole line.
    let line = line.trim_start_matches(['\\', '"']);
    // As BSD's md5 and OpenSSL write it: `MD5 (name) = hash`.
    let is_tagged = line.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("md5"))
        && line[3..].trim_start().starts_with('(');
    if let Some((_, md5)) = line.rsplit_once('=').filter(|_| is_tagged) {
        return Fields { md5, ..Fields::default() }.read();
    }
    let end = line.find(|c: char| c.is_whitespace() || SEPARATORS.contains(&c)).unwrap_or(line.len());
    let (first, rest) = line.split_at(end);
    let more = rest.trim_start_matches(|c: char| c.is_whitespace() || SEPARATORS.contains(&c));
    if Signal::is_kind(bare(first)) {
        return Signal { kind: bare(first), value: more, ..Signal::default() }.read();
    }
    let fields = Fields::default().with_hash(first);
    if !is_hash(first) {
        // A spreadsheet may write `1,2E+31`, and the error should show all of that.
        return Fields::default()
            .with_hash(if more.contains(['e', 'E']) && more.len() < 24 { line } else { first })
            .read();
    }
    let (is_md5, is_spaced) = (fields.pdq.is_empty(), !rest.trim_start_matches(' ').starts_with(SEPARATORS));
    let is_file_name = !more.contains(SEPARATORS)
        && more.rsplit_once('.').is_some_and(|(_, extension)| {
            ["jpg", "jpeg", "png", "gif", "webp", "bmp"].contains(&bare(extension).to_lowercase().as_str())
        });
    // Meta's tools write `hash,quality,name`.
    let has_quality = more.split(SEPARATORS).next().is_some_and(|quality| quality.parse::<u8>().is_ok());
    match (is_md5, is_spaced) {
        _ if more.is_empty() || more.starts_with('#') => fields.read(),
        _ if is_hash(more) && bare(more).len() != bare(first).len() && !rest.starts_with("  ") => {
            fields.with_hash(more).read()
        }
        (true, true) => fields.read(),
        (true, false) if is_file_name => fields.read(),
        (false, false) if has_quality => fields.read(),
        (false, true) => {
            Err(Invalid::new("It looks like sha256sum's output. Ethos takes MD5 and PDQ hashes."))
        }
        _ => Err(Invalid::new(
            "It has several cells, but no header says what they are. Add one, such as md5,description,labels,action.",
        )),
    }
}
