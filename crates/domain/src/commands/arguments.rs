//! Sorts the words after a command under `-d`, `-l` and `-a`, as people type them on phones.

use super::vocabulary;

/// Apps turn `-` and `--` into any of these.
const DASHES: &[char] = &['-', '‐', '‑', '‒', '–', '—', '―', '−'];
const DOUBLE_QUOTES: &[char] = &['"', '“', '”', '„', '«', '»'];
const SINGLE_QUOTES: &[char] = &['\'', '‘', '’', '‚'];

#[derive(Default)]
pub struct Typed {
    pub description: String,
    pub labels: String,
    pub action: String,
    pub is_for_album: bool,
}

#[derive(Clone, Copy)]
enum Flag {
    Description,
    Labels,
    Action,
}

/// Words before the first flag are the description, and a repeated flag adds to its value.
pub fn split(text: &str) -> Typed {
    let mut typed = Typed::default();
    let mut current = Flag::Description;
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        if let Some(after) = album_flag(rest) {
            (typed.is_for_album, rest) = (true, after.trim_start());
            continue;
        }
        if let Some((flag, after)) = flag(rest) {
            current = flag;
            rest = after.trim_start();
            continue;
        }
        let (word, after) = quotation(rest).unwrap_or_else(|| first_word(rest));
        let value = match current {
            Flag::Description => &mut typed.description,
            Flag::Labels => &mut typed.labels,
            Flag::Action => &mut typed.action,
        };
        if !value.is_empty() {
            value.push(' ');
        }
        value.push_str(word);
        rest = after.trim_start();
    }
    if let Some((whole, "")) = quotation(&typed.description) {
        let mut inside = whole.chars();
        inside.next();
        inside.next_back();
        typed.description = inside.as_str().into();
    }
    typed
}

/// A word also ends at a comma that a flag follows, as in `spam,-a ban`.
fn first_word(text: &str) -> (&str, &str) {
    let (word, _) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
    let before_flag =
        word.match_indices([',', ';']).map(|(at, _)| at + 1).find(|&end| flag(&text[end..]).is_some());
    text.split_at(before_flag.unwrap_or(word.len()))
}

/// What follows `--album`, if `text` starts with that.
fn album_flag(text: &str) -> Option<&str> {
    let (name, after) = first_word(text.strip_prefix(DASHES)?.trim_start_matches(DASHES));
    name.eq_ignore_ascii_case("album").then_some(after)
}

/// A flag at the start of `text`, and what follows it.
fn flag(text: &str) -> Option<(Flag, &str)> {
    let undashed = text.strip_prefix(DASHES)?.trim_start_matches(DASHES);
    if let Some(spaced) = undashed.strip_prefix(' ') {
        return spaced_flag(spaced);
    }
    let end = undashed.find(|c: char| c.is_whitespace() || "=:".contains(c) || DOUBLE_QUOTES.contains(&c));
    let (name, after) = undashed.split_at(end.unwrap_or(undashed.len()));
    let after = after.strip_prefix(['=', ':']).unwrap_or(after);
    match name.to_lowercase().as_str() {
        "d" | "desc" | "description" => Some((Flag::Description, after)),
        "l" | "label" | "labels" => Some((Flag::Labels, after)),
        // The second is Cyrillic, and looks the same.
        "a" | "а" | "action" => Some((Flag::Action, after)),
        // `-lspam` is a flag with its space missing, but `-link` is only a word.
        glued => match glued.split_at_checked(1)? {
            ("l", value) if vocabulary::is_label(value) => Some((Flag::Labels, undashed.get(1..)?)),
            ("a", value) if vocabulary::is_action(value) => Some((Flag::Action, undashed.get(1..)?)),
            _ => None,
        },
    }
}

/// Phones put a space after a dash. `- a ban` is a flag, but `- a fake prize` is only words.
fn spaced_flag(text: &str) -> Option<(Flag, &str)> {
    let (name, after) = text.split_once(' ')?;
    let value = after.split_whitespace().next()?;
    match name.to_lowercase().as_str() {
        "d" => Some((Flag::Description, after)),
        "l" => Some((Flag::Labels, after)),
        "a" if vocabulary::is_action(value) => Some((Flag::Action, after)),
        _ => None,
    }
}

/// A quotation at the start of `text`, with its marks, and what follows it. A mark closes it only
/// at the end of a word, so apostrophes do not.
fn quotation(text: &str) -> Option<(&str, &str)> {
    let marks = [DOUBLE_QUOTES, SINGLE_QUOTES].into_iter().find(|marks| text.starts_with(*marks))?;
    let ends =
        text.char_indices().skip(1).filter(|(_, c)| marks.contains(c)).map(|(at, c)| at + c.len_utf8());
    ends.map(|end| text.split_at(end))
        .find(|(_, after)| !after.starts_with(char::is_alphanumeric))
        .filter(|(_, after)| after.is_empty() || after.starts_with(char::is_whitespace))
}
