//! Keeps a spreadsheet from running a cell as a formula, or from turning it into a number or a date.
//! Such a cell gets a leading apostrophe, which reading takes off again.

use std::borrow::Cow;

const FORMULA_STARTS: [char; 10] = ['=', '+', '-', '@', '\t', '\r', '＝', '＋', '－', '＠'];

pub fn guard(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { format!("'{text}").into() } else { text.into() }
}

pub fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or(cell)
}

/// Apostrophes of its own are looked past, so that text which only looks guarded comes back whole.
fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(FORMULA_STARTS) || is_like_a_number(text)
}

/// Now and then an MD5 is all digits, or has a single `e` among them.
fn is_like_a_number(text: &str) -> bool {
    let is_numeral = |c: char| c.is_ascii_digit() || ".,:/%+- ".contains(c);
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    [mantissa, exponent]
        .iter()
        .all(|part| part.contains(|c: char| c.is_ascii_digit()) && part.chars().all(is_numeral))
}
