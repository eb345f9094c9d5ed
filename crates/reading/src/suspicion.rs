//! Whether what was read in a picture makes it suspect. That only ever asks a person to look.

use std::collections::{BTreeMap, HashMap, HashSet};

use ethos_domain::{PictureId, Reading, shortened};
use ethos_score::{Countries, Scorer, Text};

use crate::codes::destination;

/// A picture has few words, and some are misread, so this is well above the threshold for a message.
const LOW_SCORE: u32 = 80;
/// It repeats a listed picture if it shares this many runs of this many words with it.
const RUNS: usize = 3;
const WORDS_A_RUN: usize = 3;

/// What has been read in the live pictures.
#[derive(Default)]
pub struct ListedWords {
    runs: HashMap<String, Vec<PictureId>>,
    destinations: HashMap<String, PictureId>,
}

impl ListedWords {
    pub fn add(&mut self, picture: PictureId, reading: &Reading) {
        for run in runs(&reading.text).into_iter().collect::<HashSet<_>>() {
            self.runs.entry(run).or_default().push(picture);
        }
        for code in &reading.codes {
            self.destinations.entry(destination(code)).or_insert(picture);
        }
    }

    /// A sentence for each. With none it is not suspect.
    pub fn reasons(&self, reading: &Reading, scorer: &Scorer) -> Vec<String> {
        let leads_alike = reading.codes.iter().find_map(|code| {
            let picture = self.destinations.get(&destination(code))?;
            Some(format!("Its QR code leads where that of picture {picture} does: {}", shortened(code, 80)))
        });
        [leads_alike, self.repetition(&reading.text), low_score(reading, scorer)]
            .into_iter()
            .flatten()
            .collect()
    }

    fn repetition(&self, text: &str) -> Option<String> {
        let (mut shared, mut met) = (BTreeMap::<_, Vec<_>>::new(), HashSet::new());
        for run in runs(text).into_iter().filter(|run| met.insert(run.clone())) {
            for picture in self.runs.get(&run).into_iter().flatten() {
                shared.entry(*picture).or_default().push(run.clone());
            }
        }
        let (picture, runs) = shared.into_iter().rev().max_by_key(|(_, runs)| runs.len())?;
        (runs.len() >= RUNS).then(|| {
            format!("Its words repeat those of picture {picture}, such as \"{}\".", runs[runs.len() / 2])
        })
    }
}

fn low_score(reading: &Reading, scorer: &Scorer) -> Option<String> {
    let score = scorer.score(
        &Text { aside: &reading.text, links: &reading.codes, ..Text::default() },
        &Countries::new("none", "none"),
    );
    let reasons: Vec<_> = score.reasons.iter().map(ToString::to_string).collect();
    (score.value <= LOW_SCORE)
        .then(|| format!("Its words have a trust score of {}: {}.", score.value, reasons.join("; ")))
}

/// Numbers and single letters are left out: any two clocks or tables share some.
fn runs(text: &str) -> Vec<String> {
    let (text, mut words) = (text.to_lowercase(), Vec::new());
    for word in text.split(|c: char| !c.is_alphabetic()) {
        let letters: Vec<_> = word.chars().collect();
        // Chinese and Japanese have no spaces, so each character counts as a word.
        let length = if letters.iter().any(|c| ('\u{3040}'..='\u{9fff}').contains(c)) {
            1
        } else {
            letters.len().max(2)
        };
        words.extend(letters.chunks_exact(length).map(String::from_iter));
    }
    words.windows(WORDS_A_RUN).map(|run| run.join(" ")).collect()
}
