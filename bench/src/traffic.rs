//! Posts at a steady rate, whether or not the server keeps up, and then counts what became of each post.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use ethos_domain::{PictureId, Status};
use ethos_sandbox::{Draft, Media, drawing};
use image::imageops::{self, FilterType};

use crate::install::{Install, Server};

const MEMBERS_A_GROUP: usize = 20;
/// Each is uploaded again and again, and a new file id is all that makes a picture new to a bot.
const INNOCENT_PHOTOS: u64 = 40;
pub const RAID_PHOTOS: u64 = 10;
/// The bots look at each of their groups after starting.
const SURVEY: Duration = Duration::from_secs(23);
const TIME_TO_CATCH_UP: Duration = Duration::from_secs(300);

/// Posts a second of each kind.
#[derive(Clone, Copy)]
pub struct Mix {
    pub texts: u32,
    pub new_pictures: u32,
    pub repeats: u32,
    pub seconds: u32,
}

impl Mix {
    fn rate(self) -> u32 {
        self.texts + self.new_pictures + self.repeats
    }

    pub fn posts(self) -> u32 {
        self.rate() * self.seconds
    }
}

/// Times are in seconds.
pub struct Measurement {
    pub lost: f64,
    /// From post to deletion, in milliseconds.
    pub delays: Vec<f64>,
    pub posting_time: f64,
    pub time: f64,
    pub processor_time: f64,
    pub most_in_hand: f64,
}

#[derive(Default)]
pub struct Posted {
    /// Group, sender and message.
    spam: Vec<(i64, i64, i32)>,
    photos: Vec<Media>,
}

pub struct Traffic<'a> {
    install: &'a Install,
    servers: Vec<Server>,
    secret: String,
    /// Each with its group.
    members: Vec<(i64, i64)>,
    innocent: Vec<Media>,
    raid: Vec<Media>,
}

impl<'a> Traffic<'a> {
    pub async fn open(install: &'a Install, groups: Vec<i64>, server_count: usize) -> Result<Self> {
        let sandbox = &install.sandbox;
        let member = |group: &i64| {
            let who = sandbox.add_person("Member");
            sandbox.join(*group, who).map(|()| (*group, who))
        };
        let members = groups
            .iter()
            .cycle()
            .take(groups.len() * MEMBERS_A_GROUP)
            .map(member)
            .collect::<Result<_, _>>()?;
        let client: serde_json::Value =
            serde_json::from_str(&install.run("client add Bench --json", "").await?)?;
        let mut servers = Vec::new();
        for _ in 0..server_count {
            servers.push(install.serve().await?);
        }
        let began = Instant::now();
        let photo = |picture, seed| {
            let large = imageops::resize(&picture, 1280, 960, FilterType::Triangle);
            sandbox.upload_photo(&drawing::bmp(&drawing::with_grain(&large, 6, seed)))
        };
        let innocent = (0..INNOCENT_PHOTOS)
            .map(|seed| photo(drawing::scenery(5000 + seed), seed))
            .collect::<Result<_, _>>()?;
        let raid =
            (0..RAID_PHOTOS).map(|seed| photo(drawing::advert(seed), seed)).collect::<Result<_, _>>()?;
        tokio::time::sleep_until((began + SURVEY).into()).await;
        let secret = client["secret"].as_str().context("no secret")?.into();
        Ok(Self { install, servers, secret, members, innocent, raid })
    }

    pub async fn run(&mut self, mix: Mix) -> Result<Measurement> {
        let sandbox = &self.install.sandbox;
        let (seen_before, sightings) = (self.metric("ethos_posts_total").await?, self.sightings().await?);
        let (began, processor_time, mut most_in_hand) = (Instant::now(), self.processor_time()?, 0f64);
        let (posted, posting_time) = (self.post(mix).await?, began.elapsed().as_secs_f64());
        let (mut spam, mut photos) = (posted.spam.clone(), posted.photos);
        let unseen = loop {
            let is_out = |group, who| sandbox.role(group, who).is_none() && sandbox.ban(group, who).is_none();
            spam.retain(|&(group, who, post)| sandbox.has_post(group, post) || !is_out(group, who));
            photos.retain(|photo| sandbox.downloads(photo).is_empty());
            let in_hand = self.metric("ethos_events_in_hand").await?;
            let unseen =
                (f64::from(mix.posts()) - (self.metric("ethos_posts_total").await? - seen_before)).max(0.0);
            most_in_hand = most_in_hand.max(in_hand);
            if (spam.is_empty() && photos.is_empty() && in_hand + unseen == 0.0)
                || began.elapsed() > TIME_TO_CATCH_UP
            {
                break unseen;
            }
            tokio::time::sleep(Duration::from_millis(500)).await;
        };
        let (time, processor_time) = (began.elapsed().as_secs_f64(), self.processor_time()? - processor_time);
        let miscounted = (self.sightings().await? - sightings).abs_diff(posted.spam.len() as u64);
        let delays: Vec<_> =
            sandbox.take_lifetimes().iter().map(|delay| delay.as_secs_f64() * 1000.0).collect();
        ensure!(delays.len() <= posted.spam.len(), "an innocent post was deleted");
        ensure!(posted.spam.is_empty() || !delays.is_empty(), "none of the raid's posts was deleted");
        let lost = (spam.len() + photos.len()) as f64 + miscounted as f64 + unseen;
        Ok(Measurement { lost, delays, posting_time, time, processor_time, most_in_hand })
    }

    /// Each repeat comes from someone who joins for it.
    pub async fn post(&self, mix: Mix) -> Result<Posted> {
        let (sandbox, began, mut posted) =
            (&self.install.sandbox, tokio::time::Instant::now(), Posted::default());
        for number in 0..mix.posts() {
            let due = began + Duration::from_secs(1) * number / mix.rate();
            if due > tokio::time::Instant::now() {
                tokio::time::sleep_until(due).await;
            }
            // Primes scatter the kinds within each second, and the posts over the members.
            let (place, index) = (number as usize * 617 % mix.rate() as usize, number as usize);
            let (group, member) = self.members[(index * 7919 + index / 1000) % self.members.len()];
            if place < mix.repeats as usize {
                let who = sandbox.add_person("Spammer");
                sandbox.join(group, who)?;
                let photo = &self.raid[posted.spam.len() % self.raid.len()];
                posted.spam.push((group, who, sandbox.post(group, Draft::media(who, photo))?));
            } else if place < (mix.repeats + mix.new_pictures) as usize {
                let photo =
                    sandbox.upload_again(&self.innocent[posted.photos.len() % self.innocent.len()], 2);
                sandbox.post(group, Draft::media(member, &photo))?;
                posted.photos.push(photo);
            } else {
                sandbox.post(
                    group,
                    Draft::text(member, "Has anyone tried growing these on a balcony that faces north?"),
                )?;
            }
        }
        Ok(posted)
    }

    pub fn processor_time(&self) -> Result<f64> {
        self.servers.iter().map(Server::processor_time).sum()
    }

    /// Of the server that took the most.
    pub fn peak_memory(&self) -> Result<f64> {
        self.servers.iter().try_fold(0f64, |most, server| Ok(most.max(server.peak_memory()?)))
    }

    pub fn take_server(&mut self) -> Result<Server> {
        self.servers.pop().context("no server is left")
    }

    /// Of all the servers together.
    async fn metric(&self, name: &str) -> Result<f64> {
        let (client, mut sum) = (ethos_moderation::services::http_client().no_proxy().build()?, 0.0);
        for server in &self.servers {
            let request = client.get(format!("http://{}/metrics", server.address)).bearer_auth(&self.secret);
            let page = request.send().await?.error_for_status()?.text().await?;
            let value = page.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
            sum += value.with_context(|| format!("no {name}"))?.parse::<f64>()?;
        }
        Ok(sum)
    }

    /// Of the raid's pictures, which are the first after the hashes.
    async fn sightings(&self) -> Result<u64> {
        let (store, mut count) = (self.install.store().await?, 0);
        for id in (100_001..).take(RAID_PHOTOS as usize) {
            count += store
                .picture(PictureId(id))
                .await?
                .filter(|picture| picture.status == Status::Live)
                .context("a picture is missing")?
                .times_seen;
        }
        Ok(store.close().await.map(|()| count)?)
    }
}
