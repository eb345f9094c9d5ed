//! What is worked out from a posted video in one playing, which is all that an innocent one costs.

use std::ops::ControlFlow;

use ethos_domain::picture_file::{MAX_VIDEO_SECONDS, Unreadable};
use image::RgbImage;

use super::glance::Small;
use crate::{Frame, Listing, Pace, Post, Reel, grey};

/// Past this many, every other one is dropped, and later ones are taken half as often.
const MOST_SEARCHED: usize = 96;
const SAMPLES_BETWEEN_SEARCHED: usize = 2;
/// Where in a video the frames lie that are kept for clean-ups. The first comes after a short cover.
const KEPT_AT: [f32; 4] = [0.3, 0.5, 0.7, 0.95];

pub struct Footage {
    pub(super) reel: Box<dyn Reel>,
    /// At [`Pace::Samples`]. There is at least one.
    pub(super) samples: Vec<Sample>,
    /// The samples that are looked up, by their numbers. Each shows something other than the one before it.
    pub(super) searched: Vec<(usize, Post)>,
}

pub(super) struct Sample {
    pub at: u32,
    pub small: Small,
}

impl Footage {
    pub fn read(reel: Box<dyn Reel>) -> Result<Self, Unreadable> {
        let (mut samples, mut searched) = (Vec::<Sample>::new(), Vec::<(usize, Post)>::new());
        let mut spacing = SAMPLES_BETWEEN_SEARCHED;
        // The last sample of a video that is exactly as long as is allowed may be rounded up.
        let most = (MAX_VIDEO_SECONDS * Pace::SAMPLES_A_SECOND) as usize + 1;
        reel.play(Pace::Samples, &mut |frame| {
            let (grey, number) = (frame.grey(), samples.len());
            let small = Small::of(&grey);
            if searched
                .last()
                .is_none_or(|(last, _)| number - last >= spacing && !small.is_same_as(&samples[*last].small))
            {
                searched.push((number, Post::of(grey::fit(&grey, Listing::PIXELS as f32))));
            }
            if searched.len() > MOST_SEARCHED {
                (searched, spacing) =
                    (std::mem::take(&mut searched).into_iter().step_by(2).collect(), 2 * spacing);
            }
            samples.push(Sample { at: frame.at, small });
            if samples.len() > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        match samples.len() {
            0 => Err(Unreadable::NotAPicture),
            count if count > most => Err(Unreadable::TooLong),
            _ => Ok(Self { reel, samples, searched }),
        }
    }

    pub fn milliseconds(&self) -> u32 {
        self.samples.len() as u32 * Pace::MILLISECONDS_A_SAMPLE
    }

    /// Each frame that is looked up.
    pub fn frames(&self) -> impl Iterator<Item = &Post> {
        self.searched.iter().map(|(_, frame)| frame)
    }

    /// A few of those, spread over its length.
    pub fn frames_to_keep(&self) -> Vec<&Post> {
        let showing = |share: f32| {
            self.searched.partition_point(|(number, _)| *number as f32 <= share * self.samples.len() as f32)
                - 1
        };
        let mut places = KEPT_AT.map(showing).to_vec();
        places.dedup();
        places.into_iter().map(|place| &self.searched[place].1).collect()
    }

    /// Whether it shows one picture from start to end.
    pub fn is_still(&self) -> bool {
        self.samples.iter().all(|sample| sample.small.is_same_as(&self.samples[0].small))
    }

    /// The frame that stands for it: the one with the most to see, of those that come after any cover.
    pub fn poster(&self) -> Result<RgbImage, Unreadable> {
        let after_the_cover =
            self.searched.iter().skip(self.searched.len().div_ceil(3).min(self.searched.len() - 1));
        let richest = after_the_cover
            .max_by_key(|(_, frame)| frame.sketch.keypoints.len())
            .map_or(0, |(number, _)| *number);
        let mut poster = None;
        self.replay(&[richest], |_, frame| poster = Some(frame.colour()))?;
        poster.ok_or(Unreadable::NotAPicture)
    }

    /// Shows these samples again at their full size. Their numbers are in order.
    pub(super) fn replay(
        &self,
        numbers: &[usize],
        mut show: impl FnMut(usize, Frame<'_>),
    ) -> Result<(), Unreadable> {
        let mut next = 0..;
        self.reel.play(Pace::Samples, &mut |frame| {
            let number = next.next().unwrap_or_default();
            if numbers.contains(&number) {
                show(number, frame);
            }
            if numbers.last().is_some_and(|last| number < *last) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        })
    }

    /// Whether listed content in so many of its samples fills it, bar a short cover.
    pub(super) fn is_filled_by(&self, samples: usize) -> bool {
        const LONGEST_COVER: usize = 2 * Pace::SAMPLES_A_SECOND as usize;
        const LARGEST_SHARE: f32 = 0.3;
        let cover = self.samples.len() - samples;
        cover <= LONGEST_COVER && cover as f32 <= LARGEST_SHARE * self.samples.len() as f32
    }
}
