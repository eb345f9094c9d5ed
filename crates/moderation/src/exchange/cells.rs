//! Splits a row into cells. The csv crate is not used for reading: after a quote that is never closed
//! it silently takes the following rows for one cell, and it does not see a quote behind a space.

use std::borrow::Cow;

use ethos_domain::Invalid;

/// The cells of the row at the start of `text`, and how many bytes the row takes with its line's end.
pub fn split(text: &str, separator: char) -> Result<(Vec<Cow<'_, str>>, usize), Invalid> {
    let (mut cells, mut rest) = (Vec::new(), text);
    loop {
        let (cell, after) = match quoted(rest, separator)? {
            Some(found) => found,
            None => {
                let (cell, after) = rest.split_at(rest.find([separator, '\n']).unwrap_or(rest.len()));
                (cell.into(), after)
            }
        };
        cells.push(cell);
        match after.strip_prefix(separator) {
            Some(next) => rest = next,
            None => return Ok((cells, text.len() - after.strip_prefix('\n').unwrap_or(after).len())),
        }
    }
}

/// `None` if the cell is not in quotes. One that merely begins with a quoted word is not.
fn quoted(text: &str, separator: char) -> Result<Option<(Cow<'_, str>, &str)>, Invalid> {
    let is_padding = |c: char| c.is_whitespace() && c != separator && c != '\n';
    let Some(inside) = text.trim_start_matches(is_padding).strip_prefix('"') else { return Ok(None) };

    let mut end = 0;
    loop {
        end += inside[end..].find('"').ok_or_else(never_closed)?;
        if !inside[end + 1..].starts_with('"') {
            break;
        }
        end += 2;
    }
    let (cell, after) = (&inside[..end], inside[end + 1..].trim_start_matches(is_padding));
    if after.is_empty() || after.starts_with([separator, '\n']) {
        Ok(Some((if cell.contains('"') { cell.replace("\"\"", "\"").into() } else { cell.into() }, after)))
    } else if cell.contains('\n') {
        Err(never_closed())
    } else {
        Ok(None)
    }
}

pub fn never_closed() -> Invalid {
    Invalid::new("A quotation mark is opened and never closed.")
}
