//! Judges a listed picture inside a video. It is a copy only if it is one for nearly all of the video's length.

use std::{cmp::Reverse, ops::Range};

use ethos_domain::{Evidence, Finding, Moment, PictureId, Placement, Verdict};

use super::Footage;
use crate::{Index, Only, Pictures, Post};

const MOST_JUDGED: usize = 16;
/// A stretch that is not judged counts as the judged one that it is at least this like.
const ALIKE: f32 = 0.05;

/// `glimpse` is what one small frame showed.
pub fn judge(
    index: &Index,
    footage: &Footage,
    picture: PictureId,
    glimpse: Evidence,
    pictures: &mut dyn Pictures,
) -> Evidence {
    let stretches = stretches(footage);
    let (mut judged, mut only) = (Vec::new(), Only { is_wanted: &|id| id == picture, pictures });
    let replayed = footage.replay(&to_judge(&stretches), |sample, frame| {
        let post = Post::in_colour(frame.colour());
        let closest = index
            .close_matches(&post, &mut only)
            .map(|found| found.evidence)
            .min_by_key(|found| found.finding.verdict());
        let moment = Some(Moment { listed: None, posted: Some(frame.at) });
        judged.push((sample, closest.map(|evidence| Evidence { moment, ..evidence })));
    });
    let glance = |sample: usize| footage.samples[sample].small.glance(Placement::SAME, false);
    let glances: Vec<_> = judged.iter().map(|(sample, _)| glance(*sample)).collect();
    let shown = |stretch: &Range<usize>| {
        let own = glance(middle(stretch));
        let (distance, (_, evidence)) = glances
            .iter()
            .map(|other| other.distance(&own))
            .zip(&judged)
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((evidence.as_ref().filter(|_| distance <= ALIKE)?, stretch.len()))
    };
    let shown: Vec<_> = stretches.iter().filter_map(shown).collect();
    let copies = || shown.iter().filter(|(evidence, _)| evidence.finding.verdict() == Verdict::Copy);
    if replayed.is_ok()
        && footage.is_filled_by(copies().map(|(_, samples)| samples).sum())
        && let Some((evidence, _)) = copies().max_by_key(|(evidence, samples)| (evidence.finding, *samples))
    {
        return (*evidence).clone();
    }
    let longest =
        shown.iter().max_by_key(|(evidence, samples)| (Reverse(evidence.finding.verdict()), *samples));
    let evidence = longest.map_or(glimpse, |(evidence, _)| (*evidence).clone());
    if evidence.finding.verdict() == Verdict::Copy {
        Evidence { finding: Finding::Embedded, ..evidence }
    } else {
        evidence
    }
}

/// The runs of samples in which nothing changes.
fn stretches(footage: &Footage) -> Vec<Range<usize>> {
    let mut stretches = Vec::<Range<usize>>::new();
    for (number, sample) in footage.samples.iter().enumerate() {
        match stretches.last_mut().filter(|last| sample.small.is_same_as(&footage.samples[last.start].small))
        {
            Some(last) => last.end = number + 1,
            None => stretches.push(number..number + 1),
        }
    }
    stretches
}

/// A sample from each stretch, or with too many of those, from the ones that evenly spaced times fall in.
fn to_judge(stretches: &[Range<usize>]) -> Vec<usize> {
    let length = stretches.last().map_or(0, |last| last.end);
    let is_taken = |stretch: &&Range<usize>| {
        stretches.len() <= MOST_JUDGED
            || (0..MOST_JUDGED).any(|place| stretch.contains(&((2 * place + 1) * length / (2 * MOST_JUDGED))))
    };
    stretches.iter().filter(is_taken).map(middle).collect()
}

/// A stretch's first frames are often the most worn.
fn middle(stretch: &Range<usize>) -> usize {
    stretch.start.midpoint(stretch.end)
}
