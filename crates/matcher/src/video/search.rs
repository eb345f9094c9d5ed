//! Finds the records that a posted video may show, and has each judged.

use std::{cmp::Reverse, collections::BTreeMap};

use ethos_domain::{Evidence, Finding, Moment, PictureId, Placement};
use image::GrayImage;

use super::{Footage, glance::Small, pairs, stills, timeline::Timeline};
use crate::{Index, Match, Pictures, Post, clip::Key, find::Candidate};

/// A record with this many agreeing keypoints is more than a chance likeness, such as the same lettering.
const STRONG: usize = 30;
/// What a close PDQ hash counts as.
const BY_HASH: usize = 15;
/// How many records get a first look: of those that are weak, and of all.
const LOOKED_AT: (usize, usize) = (3, 24);
/// Each costs playing the listed video and the post again.
const MOST_VIDEOS_JUDGED: usize = 8;
/// So many videos whose leads came to nothing are looked for at a glance, at which a key frame must be this close.
const SECOND_TRIES: usize = 2;
const AT_A_GLANCE: f32 = 0.15;

/// A frame of the post, by its sample's number, in which a listed picture or key frame may lie.
struct Lead<'a> {
    sample: usize,
    frame: &'a Post,
    candidate: Candidate,
}

impl Lead<'_> {
    fn support(&self) -> usize {
        if self.candidate.agreeing == 0 { BY_HASH } else { self.candidate.agreeing }
    }
}

impl Index {
    /// The closest match of a video. `None` is the verdict `none`.
    pub fn judge_video(&self, footage: &Footage, pictures: &mut dyn Pictures) -> Option<Match> {
        let found = self.video_matches(footage, &|_| true, pictures);
        // Of two with one verdict, the likelier stands, unless only the other shows all that was listed.
        let closest =
            found.into_iter().min_by_key(|found| (found.verdict(), !found.evidence.finding.is_reworking()));
        closest
            .or_else(|| footage.frames_to_keep().iter().find_map(|frame| self.by_hash_alone(&frame.sketch)))
    }

    /// Those of the wanted records that a video matches, the likeliest first. It ends at the first plain copy.
    pub fn video_matches(
        &self,
        footage: &Footage,
        is_wanted: &dyn Fn(PictureId) -> bool,
        pictures: &mut dyn Pictures,
    ) -> Vec<Match> {
        let (mut found, mut videos, mut second_tries) = (Vec::new(), 0, 0);
        for (picture, leads) in self.leads(footage, is_wanted) {
            let Some(reference) = pictures.reference(picture) else { continue };
            let tries = if leads[0].support() >= STRONG { 3 } else { 1 };
            let mut looks = leads
                .iter()
                .take(tries)
                .filter_map(|lead| Some((lead, self.first_look(&reference, lead.frame, &lead.candidate)?)));
            let Some((lead, look)) = looks.next() else {
                if second_tries < SECOND_TRIES && self.listed(&leads[0].candidate).1.is_some() {
                    second_tries += 1;
                    let evidence = judge_by_glances(footage, picture, &reference, &leads[0], pictures);
                    found.extend(evidence.map(|evidence| Match { picture, evidence }));
                }
                continue;
            };
            let listed = self.listed(&lead.candidate).1;
            let moment =
                Moment { listed: listed.map(|key| key.at), posted: Some(footage.samples[lead.sample].at) };
            let glimpse = Evidence { moment: Some(moment), ..look.evidence };
            let evidence = match listed.and_then(|key| key.picture_in(&reference)) {
                None => Some(stills::judge(self, footage, picture, glimpse, pictures)),
                Some(_) if videos == MOST_VIDEOS_JUDGED => Some(glimpse),
                Some(key) => {
                    videos += 1;
                    let placements = placements(
                        &key,
                        &lead.frame.pixels.grey,
                        glimpse.placement.unwrap_or(Placement::SAME),
                    );
                    judge_as_video(footage, picture, &placements, look.inverted, glimpse, pictures)
                }
            };
            found.extend(evidence.map(|evidence| Match { picture, evidence }));
            if found.last().is_some_and(|last| last.evidence.finding == Finding::SameContent) {
                break;
            }
        }
        found
    }

    /// By record, each with its best lead first.
    fn leads<'a>(
        &self,
        footage: &'a Footage,
        is_wanted: &dyn Fn(PictureId) -> bool,
    ) -> Vec<(PictureId, Vec<Lead<'a>>)> {
        let mut by_record = BTreeMap::<_, Vec<_>>::new();
        for (sample, frame) in &footage.searched {
            for candidate in self.candidates(&frame.sketch) {
                by_record.entry(self.listed(&candidate).0).or_default().push(Lead {
                    sample: *sample,
                    frame,
                    candidate,
                });
            }
        }
        let mut all: Vec<_> = by_record.into_iter().filter(|(picture, _)| is_wanted(*picture)).collect();
        all.iter_mut().for_each(|(_, leads)| leads.sort_by_key(|lead| Reverse(lead.support())));
        all.sort_by_key(|(_, leads)| Reverse(leads[0].support()));
        let strong = all.iter().take_while(|(_, leads)| leads[0].support() >= STRONG).count();
        all.truncate((strong + LOOKED_AT.0).min(LOOKED_AT.1));
        all
    }
}

/// If either cannot be played again there is no telling, and the `glimpse` of one frame stands.
fn judge_as_video(
    footage: &Footage,
    picture: PictureId,
    placements: &[Placement],
    inverted: bool,
    glimpse: Evidence,
    pictures: &mut dyn Pictures,
) -> Option<Evidence> {
    let Some(listed) = pictures.video(picture) else { return Some(glimpse) };
    let Ok(timeline) = Timeline::of(&*listed, footage, placements, inverted) else { return Some(glimpse) };
    let timeline = timeline?;
    Some(pairs::judge(&*listed, footage, &timeline).ok().flatten().unwrap_or(glimpse))
}

/// Where the camera moves fast, a lead's two frames may share nothing but the advert. Some other key frame then falls
/// on some other sample.
fn judge_by_glances(
    footage: &Footage,
    picture: PictureId,
    reference: &[u8],
    lead: &Lead<'_>,
    pictures: &mut dyn Pictures,
) -> Option<Evidence> {
    let (keys, inverted) = (Key::all_pictures_in(reference).collect::<Vec<_>>(), lead.candidate.inverted);
    let placements = placements(keys.first()?, &lead.frame.pixels.grey, lead.candidate.placement);
    let keys: Vec<_> = keys.iter().map(|key| Small::of(key).glance(Placement::SAME, false)).collect();
    let fits = |placement: &Placement| {
        let mut glances = footage.samples.iter().map(|sample| sample.small.glance(*placement, inverted));
        glances.any(|glance| keys.iter().any(|key| key.distance(&glance) <= AT_A_GLANCE))
    };
    let placement = placements[..2].iter().copied().find(fits)?;
    let listed = pictures.video(picture)?;
    pairs::judge(&*listed, footage, &Timeline::of(&*listed, footage, &[placement], inverted).ok()??).ok()?
}

/// Where the listed video may lie in the post. The two frames that gave `seen` may be moments apart, so if the camera
/// moves it is off by that much. The usual placements are therefore tried too: the whole frame, and all but its border.
fn placements(listed: &GrayImage, posted: &GrayImage, seen: Placement) -> [Placement; 3] {
    let facing = if seen.determinant() < 0.0 { Placement::MIRRORED } else { Placement::SAME };
    [facing, inside_the_border(listed).inverse().then(facing).then(inside_the_border(posted)), seen]
}

/// The part of a frame that is left without its plain edges.
fn inside_the_border(frame: &GrayImage) -> Placement {
    const PLAIN: u8 = 12;
    let (size, corner) = ([frame.width(), frame.height()], frame.first().copied().unwrap_or(0));
    let [(left, width), (top, height)] = [0, 1].map(|axis| {
        let pixel = |line, along| if axis == 0 { frame.get_pixel(line, along) } else { frame.get_pixel(along, line) }[0];
        let is_plain = |line: &u32| (0..size[1 - axis]).all(|along| pixel(*line, along).abs_diff(corner) <= PLAIN);
        let before = (0..size[axis] * 2 / 5).take_while(is_plain).count() as f32;
        let after = (size[axis] * 3 / 5..size[axis]).rev().take_while(is_plain).count() as f32;
        (before / size[axis] as f32, 1.0 - (before + after) / size[axis] as f32)
    });
    Placement { origin: [left, top], ..Placement::scaling(width, height) }
}
