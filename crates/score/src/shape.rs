//! How a message is written, whatever it says.

use crate::{Reason, Signal, words::Words};

const MANY_LINES: usize = 6;
const MANY_LETTERS: usize = 200;

pub fn reasons(body: &str, words: &Words, has_suspect_link: bool) -> impl Iterator<Item = Reason> {
    // Where line breaks have become spaces, a paragraph leaves two.
    let lines = body.lines().flat_map(|line| line.split("  ")).filter(|line| !line.trim().is_empty()).count();
    let length = (lines >= MANY_LINES && words.letters >= MANY_LETTERS).then(|| match has_suspect_link {
        true => Reason::new(Signal::Length, 20, &format!("{lines} lines, with such a link")),
        false => Reason::new(Signal::Length, 8, &format!("{lines} lines")),
    });

    let is_shouted = words.letters >= 25 && words.capitals * 2 > words.letters;
    let for_emojis = match words.emojis {
        0..3 => 0,
        3..6 => 10,
        _ => 20,
    };
    let points = (for_emojis + 10 * u32::from(is_shouted) + 10 * u32::from(words.hashtags >= 2)).min(25);
    let loudness = (points > 0).then(|| {
        let counts =
            format!("emojis: {}, capitals: {}, hashtags: {}", words.emojis, words.capitals, words.hashtags);
        Reason::new(Signal::Loudness, points, &counts)
    });

    // One such word is a slip between two keyboard layouts. Nobody writes four by accident.
    let (disguised, example) = &words.disguised;
    let points = [0, 12, 30, 45].get(*disguised).copied().unwrap_or(60);
    let look_alikes = (points > 0)
        .then(|| Reason::new(Signal::LookAlikes, points, &format!("{disguised} such as {example}")));
    let points = [0, 12, 25].get(words.invisible).copied().unwrap_or(40);
    let invisible = (points > 0)
        .then(|| Reason::new(Signal::Invisible, points, &format!("{} inside words", words.invisible)));
    [length, loudness, look_alikes, invisible].into_iter().flatten()
}
