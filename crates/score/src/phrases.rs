//! Finds the listed phrases in a text, in one pass. `lists/README.md` describes how they are written.

use std::collections::HashMap;

use aho_corasick::{AhoCorasick, AhoCorasickKind};

use crate::{LISTS, Reason, Signal, words::Words};

const CLASSES: &str = include_str!("../lists/classes.txt");
/// How many words `..` may stand for.
const GAP: u32 = 3;
const POINTS_WHEN_ADDED: u32 = 30;
const SIGNS: [&str; 7] = ["#", "##", "$", "&", "@", ">", "%"];
const LONGEST_PHRASE: usize = 200;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadPhrase {
    #[error("A phrase needs a word of at least 3 letters, or it would be found everywhere.")]
    TooShort,
    #[error("A phrase has at most {LONGEST_PHRASE} characters.")]
    TooLong,
    #[error("\"{0}\" has no letter or digit, so it is never read.")]
    Unreadable(String),
}

pub struct Phrases {
    terms: AhoCorasick,
    /// For each term: how many words it has, and the steps that it can take.
    uses: Vec<(u32, Vec<usize>)>,
    /// The steps of all phrases, each phrase's in order.
    steps: Vec<Step>,
}

struct Step {
    /// How many words may lie between it and the step before; `None` for a first step.
    gap: Option<u32>,
    /// For a last step: the phrase's list and its points.
    worth: Option<(usize, u32)>,
}

/// Where a step was last taken: the number of its word, and where in the text the phrase began.
#[derive(Clone, Copy, Default)]
struct Taken {
    word: u32,
    start: u32,
}

/// Each step's gap and its terms.
type Parsed = Vec<(Option<u32>, Vec<String>)>;

pub fn check_phrase(phrase: &str) -> Result<(), BadPhrase> {
    if phrase.chars().count() > LONGEST_PHRASE {
        return Err(BadPhrase::TooLong);
    }
    let is_long = |term: &String| term.chars().filter(|c| c.is_alphabetic()).count() >= 3;
    let has_a_word = parse(phrase)?.iter().any(|(_, terms)| terms.iter().all(is_long));
    if has_a_word { Ok(()) } else { Err(BadPhrase::TooShort) }
}

fn parse(phrase: &str) -> Result<Parsed, BadPhrase> {
    let (mut steps, mut gap) = (Vec::new(), None);
    for word in phrase.split_whitespace() {
        if word == ".." {
            gap = gap.map(|_| GAP);
            continue;
        }
        let choices = word.split('|').flat_map(|choice| class(choice).unwrap_or(choice).split('|'));
        steps.push((gap.replace(0), choices.map(term).collect::<Result<_, _>>()?));
    }
    Ok(steps)
}

fn class(name: &str) -> Option<&'static str> {
    let name = name.strip_prefix('{')?.strip_suffix('}')?;
    CLASSES.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(" = "))
}

/// As it stands in [`Words::text`]: after a space, and before one unless it is a stem.
fn term(written: &str) -> Result<String, BadPhrase> {
    let (bare, end) = written.strip_suffix('*').map_or((written, " "), |stem| (stem, ""));
    let mut words = Words::default();
    for word in bare.split('_') {
        if SIGNS.contains(&word) { words.text.extend([word, " "]) } else { words.read(word, |_| None) }
    }
    match words.text.trim_end() {
        "" => Err(BadPhrase::Unreadable(written.into())),
        term => Ok(format!("{term}{end}")),
    }
}

/// Each phrase of a list with its points.
fn entries(source: &str) -> impl Iterator<Item = (&str, u32)> {
    let mut points = 0;
    source.lines().filter(|line| !line.is_empty() && !line.starts_with("//")).filter_map(move |line| {
        let heading = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')?.parse().ok());
        points = heading.unwrap_or(points);
        heading.is_none().then_some((line, points))
    })
}

impl Phrases {
    pub fn new<'a>(added: impl IntoIterator<Item = (Signal, &'a str)>) -> Self {
        let built_in = LISTS.iter().enumerate().flat_map(|(list, file)| {
            entries(file.source).map(move |(phrase, points)| (phrase, list, points))
        });
        let added = added.into_iter().filter(|(_, phrase)| check_phrase(phrase).is_ok()).filter_map(
            |(signal, phrase)| {
                Some((phrase, LISTS.iter().position(|list| list.signal == signal)?, POINTS_WHEN_ADDED))
            },
        );
        let (mut steps, mut uses) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for (phrase, list, points) in built_in.chain(added) {
            let parsed = parse(phrase).unwrap_or_default();
            let last = steps.len() + parsed.len();
            for (gap, terms) in parsed {
                for term in terms {
                    // Later steps first, so that one word never takes two of them.
                    uses.entry(term).or_default().insert(0, steps.len());
                }
                steps.push(Step { gap, worth: (steps.len() + 1 == last).then_some((list, points)) });
            }
        }
        let (terms, uses): (Vec<String>, Vec<_>) = uses.into_iter().unzip();
        let uses = terms.iter().map(|term| term.split_whitespace().count() as u32).zip(uses).collect();
        let terms = AhoCorasick::builder().kind(Some(AhoCorasickKind::ContiguousNFA)).build(terms);
        Self { terms: terms.expect("the lists are far below the automaton's limits"), uses, steps }
    }

    /// A list's weightiest phrase counts in full, and each other one half, unless it lies within one that has counted.
    pub fn find(&self, text: &str) -> Vec<Reason> {
        let mut found = self.matches(text);
        found.sort_by_key(|(list, points, words)| (*list, std::cmp::Reverse((*points, words.len()))));
        let reason = |of_one_list: &[(usize, u32, &str)]| {
            let (list, best, _) = of_one_list[0];
            let (mut counted, mut sum) = (Vec::<&str>::new(), best);
            for (_, points, words) in of_one_list {
                if !counted.iter().any(|earlier| earlier.contains(words) || words.contains(earlier)) {
                    counted.push(words);
                    sum += points;
                }
            }
            counted.truncate(3);
            Reason::new(LISTS[list].signal, (sum / 2).min(LISTS[list].most_points), &counted.join(", "))
        };
        found.chunk_by(|a, b| a.0 == b.0).map(reason).collect()
    }

    /// Each phrase at most once, with its list, its points and the words that it was found in.
    fn matches<'a>(&self, text: &'a str) -> Vec<(usize, u32, &'a str)> {
        let (mut taken, mut found) = (vec![Taken::default(); self.steps.len()], Vec::new());
        let (mut word, mut counted_to) = (0, 0);
        for hit in self.terms.find_overlapping_iter(text) {
            word += text.as_bytes()[counted_to..hit.end() - 1].iter().filter(|byte| **byte == b' ').count()
                as u32;
            counted_to = hit.end() - 1;
            let (length, steps) = &self.uses[hit.pattern()];
            for &index in steps {
                let Step { gap, worth } = self.steps[index];
                let start = match gap.map(|gap| (gap, taken[index - 1])) {
                    None => hit.start() as u32,
                    Some((gap, before))
                        if before.word > 0
                            && (before.word..=before.word + gap).contains(&(word - length)) =>
                    {
                        before.start
                    }
                    Some(_) => continue,
                };
                let is_new = std::mem::replace(&mut taken[index], Taken { word, start }).word == 0;
                if let Some((list, points)) = worth.filter(|_| is_new) {
                    let rest = text.as_bytes()[counted_to..].iter().position(|byte| *byte == b' ');
                    found.push((list, points, text[start as usize..counted_to + rest.unwrap_or(1)].trim()));
                }
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_phrase_can_be_read_and_has_points() {
        for (phrase, points) in LISTS.iter().flat_map(|list| entries(list.source)) {
            let is_known = |choice: &str| !choice.contains('{') || class(choice).is_some();
            assert!(
                parse(phrase).is_ok() && points > 0 && phrase.split([' ', '|']).all(is_known),
                "{phrase}"
            );
        }
    }

    #[test]
    fn a_phrase_has_stems_choices_and_gaps() {
        let phrases = Phrases::new([(Signal::Goods, "zork*|blue_moon .. frob")]);
        let is_found = |text: &str| !phrases.find(&format!(" {text} ")).is_empty();
        assert!(["zorks frob", "blue moon a b c frob"].map(is_found) == [true; 2]);
        assert!(
            ["frob zork", "zork a b c d frob", "azork frob", "zork frobs", "blue frob"].map(is_found)
                == [false; 5]
        );
    }

    #[test]
    fn a_phrase_that_would_be_found_everywhere_or_nowhere_is_refused() {
        assert_eq!(["a*", "..", "the|a", ""].map(check_phrase), [const { Err(BadPhrase::TooShort) }; 4]);
        assert_eq!(check_phrase("free ???"), Err(BadPhrase::Unreadable("???".into())));
    }
}
