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
/// Talk can raise the threshold only so far, or one member who pasted adverts would blind every group. At this logit
/// a message is seven times as like the spam as like the rest.
const HIGHEST_BY_TALK: f32 = 2.0;
/// One group's lessons of a kind weigh no more than all the others' together, or than this many.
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
    teacher: Teacher,
}

/// A group, by its id, has only a bounded share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Teacher {
    Operator,
    Verdict(i64),
    /// Nobody has looked at it.
    Talk(i64),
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

    /// `features` are stored ones, and `points` what the rules took off.
    pub fn add(&mut self, features: &[u8], is_spam: bool, points: u32, teacher: Teacher) {
        let start = self.features.len();
        self.features.extend(read_back(features));
        self.lessons.push(Lesson { features: start..self.features.len(), is_spam, points, teacher });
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
        let (unseen, weights) = self.fit_and_try(&examples);
        let threshold = self.threshold(&unseen);
        let flagged = |is_spam| {
            self.lessons
                .iter()
                .zip(&unseen)
                .filter(|(lesson, score)| lesson.is_spam == is_spam && **score > threshold)
                .count() as u64
        };
        let trial = Trial { spam_flagged: flagged(true), innocent_flagged: flagged(false) };
        Some((Model::new(&weights, threshold, &self.common_slots()), trial))
    }

    /// Each lesson's score by a model that had not seen it, and the weights that have seen them all.
    fn fit_and_try(&self, examples: &[Example<'_>]) -> (Vec<f32>, Weights) {
        // Each kind is dealt out in turn, so that every fold has some spam.
        let mut dealt = [0, 0];
        let deal = |lesson: &Lesson| {
            dealt[usize::from(lesson.is_spam)] += 1;
            dealt[usize::from(lesson.is_spam)] % FOLDS
        };
        let folds: Vec<_> = self.lessons.iter().map(deal).collect();
        let score_unseen = |fold| {
            let (held_out, known): (Vec<_>, Vec<_>) =
                (0..folds.len()).partition(|place| folds[*place] == fold);
            let weights = Weights::fit(&known.into_iter().map(|place| examples[place]).collect::<Vec<_>>());
            let score = move |place: usize| {
                combined(weights.logit(examples[place].features), self.lessons[place].points)
            };
            held_out.into_iter().map(move |place| (place, score(place)))
        };
        // Two threads, with three fits each.
        let (scores, weights) = std::thread::scope(|scope| {
            let other = scope.spawn(|| (FOLDS / 2..FOLDS).flat_map(score_unseen).collect::<Vec<_>>());
            let mut scores: Vec<_> = (0..FOLDS / 2).flat_map(score_unseen).collect();
            let weights = Weights::fit(examples);
            scores.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            (scores, weights)
        });
        let mut unseen = vec![0.0; examples.len()];
        scores.into_iter().for_each(|(place, score)| unseen[place] = score);
        (unseen, weights)
    }

    /// `unseen` has each lesson's score by a model that had not seen it.
    fn threshold(&self, unseen: &[f32]) -> f32 {
        let bounded = |(lesson, score): (&Lesson, &f32)| match lesson.teacher {
            Teacher::Talk(_) => score.min(HIGHEST_BY_TALK),
            _ => *score,
        };
        let mut innocent: Vec<_> =
            self.lessons.iter().zip(unseen).filter(|(lesson, _)| !lesson.is_spam).map(bounded).collect();
        innocent.sort_by(|a, b| b.total_cmp(a));
        innocent[innocent.len() / INNOCENT_A_FLAG]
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
        let source = |lesson: &Lesson| match lesson.teacher {
            Teacher::Operator => (lesson.is_spam, None),
            Teacher::Verdict(group) | Teacher::Talk(group) => (lesson.is_spam, Some(group)),
        };
        let mut counts = HashMap::<_, f32>::new();
        self.lessons.iter().for_each(|lesson| *counts.entry(source(lesson)).or_default() += 1.0);
        let totals = [false, true].map(|is_spam| self.count(is_spam) as f32);
        let example = |lesson: &Lesson| {
            let (own, is_spam) = (counts[&source(lesson)], lesson.is_spam);
            let most = if lesson.teacher == Teacher::Operator {
                own
            } else {
                ALWAYS_COUNTED.max(totals[usize::from(is_spam)] - own)
            };
            Example {
                features: &self.features[lesson.features.clone()],
                is_spam,
                weight: (most / own).min(1.0),
            }
        };
        self.lessons.iter().map(example).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::{Teacher::*, *};

    #[test]
    fn a_group_weighs_no_more_than_the_others_together_and_an_operator_is_not_bounded() {
        let totals = |counts: [(Teacher, usize); 2]| {
            let mut lessons = Lessons::default();
            counts
                .iter()
                .for_each(|(teacher, count)| (0..*count).for_each(|_| lessons.add(&[1], false, 0, *teacher)));
            let examples = lessons.examples();
            let (first, second) = examples.split_at(counts[0].1);
            [first, second].map(|own| own.iter().map(|example| example.weight).sum::<f32>().round())
        };
        assert_eq!(totals([(Talk(-1), 2000), (Operator, 300)]), [300.0, 300.0]);
        assert_eq!(totals([(Verdict(-1), 2000), (Talk(-2), 30)]), [100.0, 30.0]);
        assert_eq!(totals([(Operator, 2000), (Talk(-2), 30)]), [2000.0, 30.0]);
    }
}
