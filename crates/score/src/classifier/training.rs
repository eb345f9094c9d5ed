//! From lessons to a model, whose threshold is set on lessons that it was not fitted to.

use std::{collections::HashMap, ops::Range};

use super::{
    Model, combined,
    features::{SLOT_BITS, read_back},
    regression::{Example, Weights},
};

const FOLDS: usize = 5;
/// So many innocent messages go to one that is flagged.
const INNOCENT_A_FLAG: usize = 1000;
/// A feature is common if it is in one of so many lessons.
const LESSONS_A_COMMON_FEATURE: usize = 200;
/// One source's lessons of a kind weigh no more than all the others' together, or than this many.
const ALWAYS_COUNTED: f32 = 100.0;

/// All in one run of memory, which goes back to the system when it is dropped.
#[derive(Default)]
pub struct Lessons {
    features: Vec<u32>,
    lessons: Vec<Lesson>,
}

struct Lesson {
    features: Range<usize>,
    is_spam: bool,
    points: u32,
    source: Option<i64>,
}

/// How the lessons fared with models that had not seen them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Trial {
    pub spam_flagged: u64,
    pub innocent_flagged: u64,
}

impl Lessons {
    pub const FEWEST_SPAM: u64 = 20;
    pub const FEWEST_INNOCENT: u64 = 500;

    /// `features` are stored ones, and `points` what the rules took off. A `source` has only a bounded share.
    pub fn add(&mut self, features: &[u8], is_spam: bool, points: u32, source: Option<i64>) {
        let start = self.features.len();
        self.features.extend(read_back(features));
        self.lessons.push(Lesson { features: start..self.features.len(), is_spam, points, source });
    }

    pub fn count(&self, is_spam: bool) -> u64 {
        self.lessons.iter().filter(|lesson| lesson.is_spam == is_spam).count() as u64
    }

    pub fn are_enough(spam: u64, innocent: u64) -> bool {
        spam >= Self::FEWEST_SPAM && innocent >= Self::FEWEST_INNOCENT
    }

    /// `None` until there are enough.
    pub fn train(&self) -> Option<(Model, Trial)> {
        if !Self::are_enough(self.count(true), self.count(false)) {
            return None;
        }
        let examples = self.examples();
        let mut unseen = [Vec::new(), Vec::new()];
        // Each kind is dealt out in turn, so that every fold has some spam.
        let mut dealt = [0, 0];
        let deal = |lesson: &Lesson| {
            dealt[usize::from(lesson.is_spam)] += 1;
            dealt[usize::from(lesson.is_spam)] % FOLDS
        };
        let folds: Vec<_> = self.lessons.iter().map(deal).collect();
        for fold in 0..FOLDS {
            let known = examples.iter().zip(&folds).filter(|(_, own)| **own != fold);
            let weights = Weights::fit(&known.map(|(example, _)| *example).collect::<Vec<_>>());
            for ((example, lesson), _) in
                examples.iter().zip(&self.lessons).zip(&folds).filter(|(_, own)| **own == fold)
            {
                unseen[usize::from(lesson.is_spam)]
                    .push(combined(weights.logit(example.features), lesson.points));
            }
        }
        let [mut innocent, spam] = unseen;
        innocent.sort_by(|a, b| b.total_cmp(a));
        let threshold = innocent[innocent.len() / INNOCENT_A_FLAG];
        let flagged = |scores: &[f32]| scores.iter().filter(|score| **score > threshold).count() as u64;
        let trial = Trial { spam_flagged: flagged(&spam), innocent_flagged: flagged(&innocent) };
        Some((Model::new(&Weights::fit(&examples), threshold, &self.common_slots()), trial))
    }

    fn common_slots(&self) -> Vec<bool> {
        let mut counts = vec![0u32; 1 << SLOT_BITS];
        self.features.iter().for_each(|slot| counts[*slot as usize] += 1);
        counts
            .into_iter()
            .map(|count| count as usize * LESSONS_A_COMMON_FEATURE >= self.lessons.len())
            .collect()
    }

    fn examples(&self) -> Vec<Example<'_>> {
        let mut counts = HashMap::<_, f32>::new();
        self.lessons
            .iter()
            .for_each(|lesson| *counts.entry((lesson.is_spam, lesson.source)).or_default() += 1.0);
        let totals = [false, true].map(|is_spam| self.count(is_spam) as f32);
        let example = |&Lesson { ref features, is_spam, source, .. }| {
            let own = counts[&(is_spam, source)];
            let most =
                if source.is_some() { ALWAYS_COUNTED.max(totals[usize::from(is_spam)] - own) } else { own };
            Example { features: &self.features[features.clone()], is_spam, weight: (most / own).min(1.0) }
        };
        self.lessons.iter().map(example).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_source_weighs_no_more_than_the_others_together_and_an_operator_is_not_bounded() {
        let totals = |counts: [(Option<i64>, usize); 2]| {
            let mut lessons = Lessons::default();
            counts
                .iter()
                .for_each(|(source, count)| (0..*count).for_each(|_| lessons.add(&[1], true, 0, *source)));
            let examples = lessons.examples();
            let (first, second) = examples.split_at(counts[0].1);
            [first, second].map(|own| own.iter().map(|example| example.weight).sum::<f32>().round())
        };
        assert_eq!(totals([(Some(-1), 2000), (None, 300)]), [300.0, 300.0]);
        assert_eq!(totals([(Some(-1), 2000), (Some(-2), 30)]), [100.0, 30.0]);
        assert_eq!(totals([(None, 2000), (Some(-2), 30)]), [2000.0, 30.0]);
    }
}
