//! The trust score, with operators' phrases, each group's countries, and the classifier once it has been taught.

use std::sync::Arc;

use ethos_domain::settings::{self, Values};
use ethos_score::{Countries, LISTS, Model, Score, Scorer, Text};
use ethos_store::{Phrase, Result, Store};
use parking_lot::{Mutex, RwLock};

#[derive(Default)]
pub struct Scoring {
    /// The scorer is built when it is first needed, since most groups never turn it on.
    rules: Mutex<(Vec<Phrase>, Option<Arc<Scorer>>)>,
    /// With its number.
    model: RwLock<Option<(i64, Arc<Model>)>>,
}

impl Scoring {
    pub fn follow(&self, phrases: Vec<Phrase>) {
        let mut state = self.rules.lock();
        if state.0 != phrases {
            *state = (phrases, None);
        }
    }

    pub async fn follow_model(&self, store: &Store) -> Result<()> {
        let known = self.model.read().as_ref().map(|(number, _)| *number);
        if store.model_number().await? != known {
            let stored = store.model().await?;
            *self.model.write() =
                stored.and_then(|(number, bytes)| Some((number, Arc::new(Model::from_bytes(&bytes)?))));
        }
        Ok(())
    }

    /// The rules alone.
    pub fn scorer(&self) -> Arc<Scorer> {
        let (phrases, scorer) = &mut *self.rules.lock();
        let added = phrases.iter().filter_map(|phrase| {
            Some((LISTS.iter().find(|list| list.key == phrase.list)?.signal, phrase.text.as_str()))
        });
        Arc::clone(scorer.get_or_insert_with(|| Arc::new(Scorer::new(added))))
    }

    /// With whether it is under the threshold.
    pub fn score(&self, yardstick: &Yardstick, text: &Text<'_>) -> (Score, bool) {
        let (scorer, model) = (self.scorer(), self.model.read().as_ref().map(|(_, model)| Arc::clone(model)));
        let mut score = scorer.score(text, &yardstick.countries);
        if let Some(model) = model {
            score = model.adjust(score, text);
            // An innocent message does not make up for an advert in its sender's name.
            let of_name = scorer.score(&Text { aside: text.aside, ..Text::default() }, &yardstick.countries);
            if of_name.is_flagged(yardstick.threshold) && of_name.value < score.value {
                score = of_name;
            }
        }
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
