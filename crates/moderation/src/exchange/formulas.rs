//! Keeps a spreadsheet from running a cell as a formula, or from turning it into a number or a date.
//! Such a cell gets a leading apostrophe, which reading takes off again.

const FORMULA_STARTS: [char; 10] = ['=', '+', '-', '@', '\t', '\r', '＝', '＋', '－', '＠'];
/// Where Excel expects other separators than commas, it begins a new cell after each of these.
const BREAKS: [char; 3] = [';', '\t', '\n'];

pub fn guard(text: &str) -> String {
    let is_number = is_like_a_number(text.trim_start_matches('\''));
    let guarded = |part: &str| if is_number || is_formula(part) { format!("'{part}") } else { part.into() };
    text.split_inclusive(BREAKS).map(guarded).collect()
}

pub fn unguard(cell: &str) -> String {
    let is_number = is_like_a_number(cell.trim_start_matches('\''));
    let parts = cell.split_inclusive(BREAKS);
    parts
        .map(|part| part.strip_prefix('\'').filter(|rest| is_number || is_formula(rest)).unwrap_or(part))
        .collect()
}

/// Apostrophes of its own are looked past, so that text which only looks guarded comes back whole.
fn is_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(FORMULA_STARTS)
}

/// Now and then an MD5 is all digits, or has a single `e` among them.
fn is_like_a_number(text: &str) -> bool {
    let is_numeral = |c: char| c.is_ascii_digit() || ".,:/%+- ".contains(c);
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    [mantissa, exponent]
        .iter()
        .all(|part| part.contains(|c: char| c.is_ascii_digit()) && part.chars().all(is_numeral))
}
