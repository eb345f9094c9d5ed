//! Posts a mix at a steady rate, whether or not the server keeps up.

use std::time::Duration;

use anyhow::{Context, Result};
use ethos_sandbox::{Draft, Media, Sandbox, drawing, filming::Film};
use image::{
    RgbImage,
    imageops::{self, FilterType},
};
use tokio::time::Instant;

use crate::{learning, matching::on_two_cores};

const MEMBERS_A_GROUP: usize = 20;
/// Each is uploaded again and again, and a new file id is all that makes a picture new to a bot.
const INNOCENT_PHOTOS: usize = 40;
/// Of the listed adverts, the first so many are posted.
const RAID_PHOTOS: usize = 10;
/// The seeds of the adverts whose reworkings are posted.
pub const REWORKED: [u64; 3] = [2000, 2001, 2002];
const PLAIN_TEXT: &str = "Has anyone tried growing these on a balcony that faces north?";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Always the same one.
    Text,
    VariedText,
    /// An innocent photo that no bot has seen.
    NewPicture,
    /// An innocent clip of 10 seconds, likewise.
    NewVideo,
    /// Someone who is challenged, and does not answer.
    Join,
    /// A listed photo that the bots have seen.
    Repeat,
    /// A listed picture in a file that they have not.
    Copy,
    /// Likewise, with a bar of other words across it.
    Reworking,
}

#[derive(Clone, Copy)]
pub struct Mix {
    pub each_second: &'static [(Kind, u32)],
    pub seconds: u32,
}

impl Mix {
    pub fn rate(self) -> u32 {
        self.each_second.iter().map(|(_, count)| count).sum()
    }

    pub fn events(self) -> u32 {
        self.rate() * self.seconds
    }
}

/// What a bot must deal with.
#[derive(Default)]
pub struct Posted {
    pub posts: usize,
    /// Group and message.
    pub spam: Vec<(i64, i32)>,
    /// These and the next are each with their group.
    pub spammers: Vec<(i64, i64)>,
    pub joiners: Vec<(i64, i64)>,
    pub innocent_files: Vec<Media>,
}

pub struct Posters {
    sandbox: Sandbox,
    /// Each with its group.
    members: Vec<(i64, i64)>,
    /// Spammers who are inside already. Without any, each joins for their post.
    sleepers: Option<Vec<(i64, i64)>>,
    innocent: Vec<Media>,
    raid: Vec<Media>,
    reworkings: Vec<Media>,
    video: Vec<u8>,
    texts_written: u64,
}

impl Posters {
    pub fn new(sandbox: &Sandbox, groups: &[i64]) -> Result<Self> {
        let photo = |picture: RgbImage, seed: u64| {
            let large = imageops::resize(&picture, 1280, 960, FilterType::Triangle);
            anyhow::Ok(sandbox.upload_photo(&drawing::bmp(&drawing::with_grain(&large, 6, seed)))?)
        };
        let rework =
            |seed| photo(drawing::with_bar(&drawing::advert(seed), "Now at new-address.example"), seed);
        Ok(Self {
            sandbox: sandbox.clone(),
            members: join(sandbox, groups, groups.len() * MEMBERS_A_GROUP, "Member")?,
            sleepers: None,
            innocent: on_two_cores(INNOCENT_PHOTOS, |seed| {
                photo(drawing::scenery(5000 + seed as u64), seed as u64)
            })?,
            raid: on_two_cores(RAID_PHOTOS, |seed| photo(drawing::advert(seed as u64), seed as u64))?,
            reworkings: REWORKED.into_iter().map(rework).collect::<Result<_>>()?,
            video: Film::footage_at(20, 1, 10.0).mp4(),
            texts_written: 0,
        })
    }

    /// For groups with the challenge on, where a spammer who joined would be muted before they could post.
    pub fn with_sleepers(self, groups: &[i64], count: usize) -> Result<Self> {
        Ok(Self { sleepers: Some(join(&self.sandbox, groups, count, "Spammer")?), ..self })
    }

    pub async fn post(&mut self, mix: Mix) -> Result<Posted> {
        let (began, mut posted) = (Instant::now(), Posted::default());
        let second: Vec<_> = mix
            .each_second
            .iter()
            .flat_map(|&(kind, count)| std::iter::repeat_n(kind, count as usize))
            .collect();
        for number in 0..mix.events() {
            let due = began + Duration::from_secs(1) * number / mix.rate();
            if due > Instant::now() {
                tokio::time::sleep_until(due).await;
            }
            // Primes scatter the kinds within each second, and the posts over the members.
            let number = number as usize;
            let member = self.members[(number * 7919 + number / 1000) % self.members.len()];
            self.post_one(second[number * 617 % second.len()], member, &mut posted)?;
        }
        Ok(posted)
    }

    fn post_one(&mut self, kind: Kind, (group, member): (i64, i64), posted: &mut Posted) -> Result<()> {
        let sandbox = &self.sandbox;
        let by_turns = |photos: &[Media]| photos[posted.spam.len() % photos.len()].clone();
        posted.posts += usize::from(kind != Kind::Join);
        match kind {
            Kind::Text => _ = sandbox.post(group, Draft::text(member, PLAIN_TEXT))?,
            Kind::VariedText => {
                self.texts_written += 1;
                // Far from those that the score was taught.
                let text = learning::message(1_000_000 + self.texts_written, false);
                sandbox.post(group, Draft::text(member, &text))?;
            }
            Kind::NewPicture | Kind::NewVideo => {
                let place = posted.innocent_files.len() % self.innocent.len();
                let file = match kind {
                    Kind::NewVideo => {
                        sandbox.upload_with_thumbnail(&self.video, "video/mp4", &drawing::scenery(0))
                    }
                    _ => sandbox.upload_again(&self.innocent[place], 2),
                };
                // With `propose` on, one picture in many groups would be a campaign.
                let home = if kind == Kind::NewVideo { 0 } else { place };
                let (group, member) =
                    if self.sleepers.is_some() { self.members[home] } else { (group, member) };
                sandbox.post(group, Draft::media(member, &file))?;
                posted.innocent_files.push(file);
            }
            Kind::Join => posted.joiners.extend(join(sandbox, &[group], 1, "Joiner")?),
            Kind::Repeat | Kind::Copy | Kind::Reworking => {
                let photo = match kind {
                    Kind::Repeat => by_turns(&self.raid),
                    Kind::Copy => sandbox.upload_again(&by_turns(&self.raid), 2),
                    _ => sandbox.upload_again(&by_turns(&self.reworkings), 2),
                };
                let (group, who) = match &mut self.sleepers {
                    Some(sleepers) => sleepers.pop().context("no spammer is left")?,
                    None => join(sandbox, &[group], 1, "Spammer")?[0],
                };
                posted.spam.push((group, sandbox.post(group, Draft::media(who, &photo))?));
                // A reworking's sender is spared if they are established.
                posted.spammers.extend((kind != Kind::Reworking).then_some((group, who)));
            }
        }
        Ok(())
    }
}

/// New people join the groups by turns.
fn join(sandbox: &Sandbox, groups: &[i64], count: usize, name: &str) -> Result<Vec<(i64, i64)>> {
    let join = |group: &i64| {
        let who = sandbox.add_person(name);
        sandbox.join(*group, who).map(|()| (*group, who))
    };
    Ok(groups.iter().cycle().take(count).map(join).collect::<Result<_, _>>()?)
}
