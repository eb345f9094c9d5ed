//! 10 bots in 1,000 groups, with 100,000 listed hashes and 1,000 listed pictures, in the plain mix: at 1,000 posts a
//! second, at ten times that, and with ten times the history.

use std::{
    path::Path,
    time::{Duration, Instant},
};

use anyhow::Result;

use crate::{
    Figure,
    figure::Bar,
    install::Install,
    percentile,
    posting::{
        Kind::{NewPicture, Repeat, Text},
        Mix, Posters,
    },
    seeding,
    traffic::Traffic,
};

const BOTS: usize = 10;
const GROUPS: usize = 1000;
pub const USUAL: Mix = Mix { each_second: &[(Repeat, 50), (NewPicture, 50), (Text, 900)], seconds: 60 };
const TENFOLD: Mix = Mix { each_second: &[(Repeat, 500), (NewPicture, 500), (Text, 9000)], seconds: 10 };
/// Everyone is new at first, and is written down.
pub const INTRODUCTIONS: Mix = Mix { each_second: &[(Text, 5000)], seconds: 5 };

pub async fn measure(program: &Path) -> Result<Vec<Figure>> {
    let mut figures = Vec::new();
    let mut add = |name: &str, value, unit, bar| figures.push(Figure::new(name, value, unit, bar));
    for (sightings, name) in [(1_000_000, "With 1,000,000 sightings"), (100_000, "With 100,000 sightings")] {
        let (install, groups) = set_up(program, sightings).await?;
        let mut traffic = Traffic::open(&install, Posters::new(&install.sandbox, &groups)?, 1).await?;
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
    let (install, groups) = set_up(program, 100_000).await?;
    let mut traffic = Traffic::open(&install, Posters::new(&install.sandbox, &groups)?, 1).await?;
    let mut figures = measure_rest(&traffic).await?;
    traffic.run(INTRODUCTIONS).await?;
    // The first of each is judged, and the rest are repeats.
    traffic.run(Mix { each_second: &[(Repeat, 20)], seconds: 1 }).await?;
    for (name, each_second, ratio_bar) in [
        ("a text", &[(Text, 5000)], None),
        ("a picture not seen before", &[(NewPicture, 80)], Some(Bar::AtMost(0.6))),
        ("a raid's repeat, to the end of its kick", &[(Repeat, 100)], Some(Bar::AtMost(0.4))),
    ] {
        let mix = Mix { each_second, seconds: 5 };
        let cost = traffic.run(mix).await?.processor_time * 1000.0 / f64::from(mix.events());
        figures.push(Figure {
            ratio_bar,
            ..Figure::new(format!("Processor time for {name}"), cost, "ms", None)
        });
    }
    let kept = install.count("SELECT CAST(avg(bytes) AS bigint) FROM recent_file").await? as f64 / 1000.0;
    figures.push(Figure::new("Kept of a picture for clean-ups", kept, "KB", Some(15.0)));

    let (mut flood, posts) = (traffic.run(TENFOLD).await?, f64::from(TENFOLD.events()));
    figures.extend([
        Figure::new("10,000 posts a second for 10 s: lost", flood.lost, "", Some(0.0)),
        Figure::new("  posts made a second", posts / flood.posting_time, "", None),
        Figure::new("  posts dealt with a second", posts / flood.time, "", None)
            .over_the_baseline(Bar::AtLeast(2.5)),
        Figure::new("  caught up after", flood.time - flood.posting_time, "s", None),
        Figure::new(
            "  post to deletion, 99th percentile",
            percentile(&mut flood.delays, 0.99) / 1000.0,
            "s",
            None,
        ),
        Figure::new(
            "  pictures not kept for clean-ups",
            traffic.metric("ethos_pictures_unkept_total").await?,
            "",
            None,
        ),
        Figure::new("  cores in use", flood.processor_time / flood.time, "", None),
        Figure::new("  most events in hand", flood.most_in_hand, "", None),
        Figure::new("  peak memory", traffic.peak_memory()?, "MB", None),
    ]);

    traffic.posters.post(Mix { seconds: 3, ..TENFOLD }).await?;
    let began = Instant::now();
    traffic.take_server()?.terminate().await?;
    figures.push(Figure::new(
        "From SIGTERM to exit, in the middle of that",
        began.elapsed().as_secs_f64(),
        "s",
        Some(5.0),
    ));
    Ok(figures)
}

async fn measure_rest(traffic: &Traffic<'_>) -> Result<Vec<Figure>> {
    // A request for the metrics is counted in the database, which wakes every chore for up to half a minute. So
    // the rate is the difference between a shorter rest and a longer one.
    let (shorter, longer, mut counts) = (35, 65, Vec::new());
    let processor_time = traffic.processor_time()?;
    for seconds in [0, shorter, longer] {
        tokio::time::sleep(Duration::from_secs(seconds)).await;
        counts.push(traffic.metric("ethos_queries_total").await?);
    }
    let idle =
        (traffic.processor_time()? - processor_time) * 1000.0 / (shorter + longer) as f64 / BOTS as f64;
    let rate = ((counts[2] - counts[1]) - (counts[1] - counts[0])) / (longer - shorter) as f64;
    Ok(vec![
        Figure::new("Processor time for a second of an idle bot", idle, "ms", None),
        Figure::new("Queries of the whole idle process, leases apart", rate, "/s", Some(1.0)),
    ])
}

/// Returns the groups.
pub async fn set_up(program: &Path, sightings: u32) -> Result<(Install, Vec<i64>)> {
    let install = Install::new(program).await?;
    seeding::list_hashes_and_pictures(&install).await?;
    let groups = seeding::add_groups(&install, &seeding::add_bots(&install, BOTS).await?, GROUPS).await?;
    seeding::write_history(&install, sightings, "").await?;
    Ok((install, groups))
}
