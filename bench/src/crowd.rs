//! 100 bots in 100,000 quiet groups: the time to start, the memory, and the time from a post to its deletion.

use std::{path::Path, time::Instant};

use anyhow::{Result, ensure};

use crate::{
    Figure,
    install::{Install, PATIENCE, Watched},
    milliseconds, percentile,
    removal::{time_to_deletion, watch_a_group},
    say, seeding,
};

const BOTS: usize = 100;
const GROUPS: usize = 100_000;

pub async fn measure(program: &Path) -> Result<Vec<Figure>> {
    let install = Install::new(program).await?;
    say("Adding 100 bots and 100,000 groups");
    let (sandbox, mut bots) = (&install.sandbox, seeding::add_bots(&install, BOTS).await?);
    seeding::add_groups(&install, &bots, GROUPS).await?;
    let (Watched { bot, group, .. }, photos) = watch_a_group(&install).await?;
    bots.push(bot);

    let began = Instant::now();
    let server = install.serve().await?;
    let ready = milliseconds(began);
    let are_online = || bots.iter().all(|bot| sandbox.is_online(*bot));
    ensure!(sandbox.wait_until(10 * PATIENCE, are_online).await, "some bot never logged in");
    let online = began.elapsed().as_secs_f64();
    say("Posting, while the bots look at their groups");
    let mut delays = Vec::new();
    for photo in &photos {
        delays.push(time_to_deletion(sandbox, group, photo).await?);
    }
    Ok(vec![
        Figure::new("With 100,000 groups: start to /healthz", ready, "ms", None),
        Figure::new("  start to every bot's login", online, "s", None),
        Figure::new("  post to deletion, median", percentile(&mut delays, 0.5), "ms", None),
        Figure::new("  post to deletion, 99th percentile", percentile(&mut delays, 0.99), "ms", None),
        Figure::new("  peak memory", server.peak_memory()?, "MB", None),
    ])
}
