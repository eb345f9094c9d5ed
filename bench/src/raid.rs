//! 500 people join a group with the challenge on, and none of them answers.

use std::{
    collections::HashMap,
    path::Path,
    time::{Duration, Instant},
};

use anyhow::{Result, ensure};
use ethos_sandbox::{Ban, Sandbox};
use tokio::task::JoinSet;

use crate::{
    Figure,
    install::{Install, PATIENCE, Watched},
    milliseconds, percentile,
};

const RAIDERS: u32 = 500;
const RAID: Duration = Duration::from_secs(10);
const TIME_TO_ANSWER: Duration = Duration::from_secs(15);
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

/// From when to when a challenge stood in the group, or a raider did.
#[derive(Clone, Copy)]
struct Stay {
    from: Instant,
    to: Instant,
}

pub async fn measure(program: &Path) -> Result<Vec<Figure>> {
    let install = Install::new(program).await?;
    let sandbox = &install.sandbox;
    let Watched { bot, group, .. } = install.add_a_watched_group().await?;
    install
        .run(&format!("group set {group} captcha=true captcha_timeout={}s", TIME_TO_ANSWER.as_secs()), "")
        .await?;
    let _server = install.serve().await?;
    let has_greeted = || sandbox.posts(group).iter().any(|post| post.from == bot);
    ensure!(sandbox.wait_until(PATIENCE, has_greeted).await, "the bot never logged in");

    let mut raid: JoinSet<_> =
        (0..RAIDERS).map(|place| raid(sandbox.clone(), group, RAID * place / RAIDERS)).collect();
    let (mut challenges, mut raiders) = (HashMap::new(), Vec::new());
    while !raid.is_empty() {
        tokio::time::sleep(BETWEEN_LOOKS).await;
        let now = Instant::now();
        for post in sandbox.posts(group).iter().filter(|post| !post.extras.buttons.is_empty()) {
            challenges.entry(post.id).or_insert(Stay { from: now, to: now }).to = now;
        }
        while let Some(raider) = raid.try_join_next() {
            raiders.push(raider??);
        }
    }

    // A challenge is seen up to one look late, and last seen up to one look early.
    let was_shown = |raider: &Stay| {
        challenges.values().any(|shown| {
            shown.to.min(raider.to).saturating_duration_since(shown.from.max(raider.from)) + 3 * BETWEEN_LOOKS
                >= TIME_TO_ANSWER
        })
    };
    let unshown = raiders.iter().filter(|(_, stay)| !was_shown(stay)).count();
    let mut delays: Vec<_> = raiders.iter().map(|(delay, _)| *delay).collect();
    let messages = sandbox.history(group).iter().filter(|post| post.from == bot).count();
    Ok(vec![
        Figure::new("Raid: join to mute, median", percentile(&mut delays, 0.5), "ms", None),
        Figure::new("Raid: join to mute, slowest of 500", percentile(&mut delays, 1.0), "ms", Some(2000.0)),
        Figure::new(
            "Raid: banned without a challenge in sight for the whole time",
            unshown as f64,
            "",
            Some(0.0),
        ),
        Figure::new("Raid: messages from the bot, its greeting included", messages as f64, "", Some(20.0)),
    ])
}

/// Returns the milliseconds until they were muted, and their stay up to their ban.
async fn raid(sandbox: Sandbox, group: i64, after: Duration) -> Result<(f64, Stay)> {
    tokio::time::sleep(after).await;
    let (who, from) = (sandbox.add_person("Raider"), Instant::now());
    sandbox.join(group, who)?;
    ensure!(
        sandbox.wait_until(PATIENCE, || sandbox.ban(group, who).is_some()).await,
        "a raider was not muted"
    );
    let delay = milliseconds(from);
    while !sandbox.ban(group, who).is_some_and(Ban::keeps_out) {
        ensure!(from.elapsed() < TIME_TO_ANSWER + PATIENCE, "a raider was not banned");
        tokio::time::sleep(BETWEEN_LOOKS).await;
    }
    Ok((delay, Stay { from, to: Instant::now() }))
}
