//! 10 bots in 1,000 groups, with 100,000 listed hashes and 1,000 listed pictures: at 1,000 posts a second, at ten times
//! that, and with ten times the history.

use std::{
    path::Path,
    time::{Duration, Instant},
};

use anyhow::Result;
use ethos_domain::{BotId, Group, GroupId, GroupKind, Rights};
use ethos_matcher::Listing;
use ethos_sandbox::{Kind, Role};

use crate::{
    Figure,
    install::Install,
    matching, percentile, removal,
    traffic::{Mix, Traffic},
};

const BOTS: usize = 10;
const GROUPS: usize = 1000;
pub const USUAL: Mix = Mix { texts: 900, new_pictures: 50, repeats: 50, seconds: 60 };
const TENFOLD: Mix = Mix { texts: 9000, new_pictures: 500, repeats: 500, seconds: 20 };
const NONE: Mix = Mix { texts: 0, new_pictures: 0, repeats: 0, seconds: 5 };

pub async fn measure(program: &Path) -> Result<Vec<Figure>> {
    let (listings, mut figures) = (matching::draw_list(1000)?, Vec::new());
    let mut add = |name: &str, value, unit, bar| figures.push(Figure::new(name, value, unit, bar));
    for (sightings, name) in [(1_000_000, "With 1,000,000 sightings"), (100_000, "With 100,000 sightings")] {
        let (install, groups) = set_up(program, &listings, sightings).await?;
        let mut traffic = Traffic::open(&install, groups, 1).await?;
        let mut usual = traffic.run(USUAL).await?;
        add(&format!("{name}, 1,000 posts a second: lost"), usual.lost, "", Some(0.0));
        add("  post to deletion, median", percentile(&mut usual.delays, 0.5), "ms", None);
        add("  post to deletion, 99th percentile", percentile(&mut usual.delays, 0.99), "ms", Some(50.0));
        add("  cores in use", usual.processor_time / f64::from(USUAL.seconds), "", None);
        add("  peak memory", traffic.peak_memory()?, "MB", Some(150.0));
    }
    Ok(figures)
}

pub async fn measure_saturation(program: &Path) -> Result<Vec<Figure>> {
    let (install, groups) = set_up(program, &matching::draw_list(1000)?, 100_000).await?;
    let (mut traffic, mut figures) = (Traffic::open(&install, groups, 1).await?, Vec::new());
    let mut add = |name: &str, value, unit, bar| figures.push(Figure::new(name, value, unit, bar));
    let (before, rest) = (traffic.processor_time()?, Duration::from_secs(10));
    tokio::time::sleep(rest).await;
    let idle = (traffic.processor_time()? - before) * 1000.0 / rest.as_secs_f64() / BOTS as f64;
    add("Processor time for a second of an idle bot", idle, "ms", None);
    // Everyone is new at first, and is written down.
    traffic.run(Mix { texts: 5000, ..NONE }).await?;
    for (name, mix) in [
        ("a text", Mix { texts: 5000, ..NONE }),
        ("a picture not seen before", Mix { new_pictures: 80, ..NONE }),
        ("a raid's repeat, to the end of its kick", Mix { repeats: 100, ..NONE }),
    ] {
        let cost = traffic.run(mix).await?.processor_time * 1000.0 / f64::from(mix.posts());
        add(&format!("Processor time for {name}"), cost, "ms", None);
    }

    let kept = sqlx::query_scalar::<_, f64>("SELECT avg(bytes) / 1000 FROM recent_file");
    add("Kept of a picture for clean-ups", kept.fetch_one(&mut install.sqlite().await?).await?, "KB", None);

    let mut flood = traffic.run(TENFOLD).await?;
    add("10,000 posts a second for 20 s: lost", flood.lost, "", Some(0.0));
    add("  posts made a second", f64::from(TENFOLD.posts()) / flood.posting_time, "", None);
    add("  posts dealt with a second", f64::from(TENFOLD.posts()) / flood.time, "", None);
    add("  caught up after", flood.time - flood.posting_time, "s", None);
    add("  post to deletion, 99th percentile", percentile(&mut flood.delays, 0.99) / 1000.0, "s", None);
    add("  cores in use", flood.processor_time / flood.time, "", None);
    add("  most events in hand", flood.most_in_hand, "", None);
    add("  peak memory", traffic.peak_memory()?, "MB", None);

    traffic.post(Mix { seconds: 3, ..TENFOLD }).await?;
    let began = Instant::now();
    traffic.take_server()?.terminate().await?;
    add("From SIGTERM to exit, in the middle of that", began.elapsed().as_secs_f64(), "s", Some(5.0));
    Ok(figures)
}

/// Returns the groups.
pub async fn set_up(program: &Path, listings: &[Listing], sightings: u32) -> Result<(Install, Vec<i64>)> {
    let install = Install::new(program).await?;
    removal::list_hashes(&install).await?;
    matching::store(&install, listings).await?;
    let (sandbox, mut bots, mut groups) = (&install.sandbox, Vec::new(), Vec::new());
    for number in 0..BOTS {
        let bot = sandbox.add_bot(&format!("bench{number}_bot"));
        install.run(&format!("bot add --name Bench{number} --run-level 2 --activate"), &bot.token).await?;
        bots.push(bot.id);
    }
    let (store, owner) = (install.store().await?, sandbox.add_person("Owner"));
    let mut tx = store.begin().await?;
    for (number, bot) in (0..GROUPS).zip(bots.iter().cycle()) {
        let title = format!("Group number {number}");
        let id = GroupId(sandbox.add_group(&title, Kind::Supergroup, owner));
        sandbox.set_role(id.0, owner, *bot, Some(Role::FULL_ADMIN))?;
        tx.describe_group(&Group { id, title: Some(title), kind: Some(GroupKind::Supergroup) }).await?;
        tx.set_rights(BotId(*bot), id, Rights::ALL).await?;
        groups.push(id.0);
    }
    tx.commit().await?;
    store.close().await?;
    install.write_history(sightings, "").await?;
    Ok((install, groups))
}
