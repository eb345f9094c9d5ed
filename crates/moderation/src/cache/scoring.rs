//! The trust score, with operators' phrases and each group's countries.

use std::sync::Arc;

use ethos_domain::{
    GroupId,
    settings::{self, Values},
};
use ethos_score::{Countries, LISTS, Score, Scorer, Text};
use ethos_store::Phrase;
use parking_lot::Mutex;

use super::Cache;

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
}

impl Cache {
    /// The score in a group, or with `None` under the default settings, and whether it is under the threshold.
    pub fn score(&self, group: Option<GroupId>, text: &Text<'_>) -> (Score, bool) {
        let (countries, threshold) = {
            let (directory, none) = (self.directory.read(), Values::new());
            let own = group.and_then(|id| directory.groups.get(&id)).map_or(&none, |state| &state.values);
            let [home, weights] = settings::countries(own, &directory.defaults);
            (Countries::new(home, weights), settings::trust_threshold(own, &directory.defaults))
        };
        let score = self.scoring.scorer().score(text, &countries);
        let is_flagged = score.is_flagged(threshold);
        (score, is_flagged)
    }
}
