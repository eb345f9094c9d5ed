//! The trust score, with operators' phrases and each group's countries.

use std::sync::Arc;

use ethos_domain::settings::{self, Values};
use ethos_score::{Countries, LISTS, Score, Scorer, Text};
use ethos_store::Phrase;
use parking_lot::Mutex;

/// The scorer is built when it is first needed, since most groups never turn it on.
#[derive(Default)]
pub struct Scoring(Mutex<(Vec<Phrase>, Option<Arc<Scorer>>)>);

impl Scoring {
    pub fn follow(&self, phrases: Vec<Phrase>) {
        let mut state = self.0.lock();
        if state.0 != phrases {
            *state = (phrases, None);
        }
    }

    fn scorer(&self) -> Arc<Scorer> {
        let (phrases, scorer) = &mut *self.0.lock();
        let added = phrases.iter().filter_map(|phrase| {
            Some((LISTS.iter().find(|list| list.key == phrase.list)?.signal, phrase.text.as_str()))
        });
        Arc::clone(scorer.get_or_insert_with(|| Arc::new(Scorer::new(added))))
    }

    /// With whether it is under the threshold.
    pub fn score(&self, yardstick: &Yardstick, text: &Text<'_>) -> (Score, bool) {
        let score = self.scorer().score(text, &yardstick.countries);
        let is_flagged = score.is_flagged(yardstick.threshold);
        (score, is_flagged)
    }
}

/// What a group's settings mean for a score.
pub struct Yardstick {
    countries: Countries,
    threshold: u32,
}

impl Yardstick {
    pub fn new(own: &Values, defaults: &Values) -> Self {
        let [home, weights] = settings::countries(own, defaults);
        Self { countries: Countries::new(home, weights), threshold: settings::trust_threshold(own, defaults) }
    }
}
