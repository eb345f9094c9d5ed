//! Runs servers under a mix of posts, and then counts what became of each post.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::{
    install::{Install, Server},
    posting::{Mix, Posted, Posters},
    say,
};

/// The bots look at each of their groups after starting.
const SURVEY: Duration = Duration::from_secs(23);
const TIME_TO_CATCH_UP: Duration = Duration::from_secs(300);
/// Of the pictures, which come after the hashes.
const SIGHTINGS: &str = "SELECT CAST(sum(times_seen) AS bigint) FROM picture WHERE id > 100000";

/// Times are in seconds.
pub struct Measurement {
    /// Or counted twice.
    pub lost: f64,
    /// From post to deletion, in milliseconds.
    pub delays: Vec<f64>,
    pub posting_time: f64,
    pub time: f64,
    pub processor_time: f64,
    pub most_in_hand: f64,
}

pub struct Traffic<'a> {
    install: &'a Install,
    pub posters: Posters,
    servers: Vec<Server>,
    secret: String,
}

impl<'a> Traffic<'a> {
    pub async fn open(install: &'a Install, posters: Posters, server_count: usize) -> Result<Self> {
        say("Starting, and waiting for the bots to look at their groups");
        let client: serde_json::Value =
            serde_json::from_str(&install.run("client add Bench --json", "").await?)?;
        let mut servers = Vec::new();
        for _ in 0..server_count {
            servers.push(install.serve().await?);
        }
        tokio::time::sleep(SURVEY).await;
        for server in &servers {
            server.settle().await?;
        }
        let secret = client["secret"].as_str().context("no secret")?.into();
        Ok(Self { install, posters, servers, secret })
    }

    pub async fn run(&mut self, mix: Mix) -> Result<Measurement> {
        say(&format!("Posting {} a second for {} s", mix.rate(), mix.seconds));
        let install = self.install;
        let (sandbox, mut most_in_hand) = (&install.sandbox, 0f64);
        let (seen_before, sightings) =
            (self.metric("ethos_posts_total").await?, install.count(SIGHTINGS).await?);
        let (began, processor_time) = (Instant::now(), self.processor_time()?);
        let Posted { posts, mut spam, mut spammers, mut joiners, mut innocent_files } =
            self.posters.post(mix).await?;
        let (posting_time, spam_count) = (began.elapsed().as_secs_f64(), spam.len());
        let lost = loop {
            spam.retain(|&(group, post)| sandbox.has_post(group, post));
            spammers.retain(|&(group, who)| {
                sandbox.role(group, who).is_some() || sandbox.ban(group, who).is_some()
            });
            joiners.retain(|&(group, who)| sandbox.ban(group, who).is_none());
            innocent_files.retain(|file| sandbox.downloads(file).is_empty());
            let in_hand = self.metric("ethos_events_in_hand").await?;
            let unseen = (posts as f64 - (self.metric("ethos_posts_total").await? - seen_before)).max(0.0);
            let miscounted = (install.count(SIGHTINGS).await? - sightings).abs_diff(spam_count as i64);
            let undone = spam.len() + spammers.len() + joiners.len() + innocent_files.len();
            let lost = undone as f64 + unseen + miscounted as f64;
            most_in_hand = most_in_hand.max(in_hand);
            if lost + in_hand == 0.0 || began.elapsed() > TIME_TO_CATCH_UP {
                break lost;
            }
            tokio::time::sleep(Duration::from_millis(500)).await;
        };
        let (time, processor_time) = (began.elapsed().as_secs_f64(), self.processor_time()? - processor_time);
        let delays: Vec<_> =
            sandbox.take_lifetimes().iter().map(|delay| delay.as_secs_f64() * 1000.0).collect();
        ensure!(delays.len() <= spam_count, "an innocent post was deleted");
        ensure!(spam_count == 0 || !delays.is_empty(), "none of the raid's posts was deleted");
        Ok(Measurement { lost, delays, posting_time, time, processor_time, most_in_hand })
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

    /// Of all the servers together. It is not a number if they have no such metric, as a baseline may not.
    pub async fn metric(&self, name: &str) -> Result<f64> {
        let (client, mut sum) = (ethos_moderation::services::http_client().no_proxy().build()?, 0.0);
        for server in &self.servers {
            let request = client.get(format!("http://{}/metrics", server.address)).bearer_auth(&self.secret);
            let page = request.send().await?.error_for_status()?.text().await?;
            let value = page.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
            sum += value.map_or(Ok(f64::NAN), str::parse)?;
        }
        Ok(sum)
    }
}
