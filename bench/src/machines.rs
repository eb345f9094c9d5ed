//! The same load on three servers that share a Postgres, and then the death of one of them.

use std::{path::Path, time::Instant};

use anyhow::Result;

use crate::{
    Figure, load, percentile,
    posting::{
        Kind::{NewPicture, Repeat, Text},
        Mix, Posters,
    },
    traffic::Traffic,
};

const HALF: Mix = Mix { each_second: &[(Repeat, 25), (NewPicture, 25), (Text, 450)], seconds: 30 };
/// Begins as the server dies, so its slowest deletion takes in the whole takeover and catching up.
const MEANWHILE: Mix = Mix { each_second: &[(Repeat, 10), (NewPicture, 10), (Text, 180)], seconds: 20 };

pub async fn measure(program: &Path) -> Result<Vec<Figure>> {
    let (mut install, groups) = load::set_up(program, 100_000).await?;
    let mut figures = Vec::new();
    let mut add = |name: &str, value, unit, bar| figures.push(Figure::new(name, value, unit, bar));
    let began = Instant::now();
    install.run("backup moving", "").await?;
    add("Backing up SQLite, with 100,000 sightings", began.elapsed().as_secs_f64(), "s", None);
    install.use_postgres().await?;
    let began = Instant::now();
    install.run("restore moving", "").await?;
    add("Restoring that into Postgres", began.elapsed().as_secs_f64(), "s", None);

    let mut traffic = Traffic::open(&install, Posters::new(&install.sandbox, &groups)?, 3).await?;
    for (mix, name) in
        [(HALF, "Three servers on Postgres, 500 posts a second"), (load::USUAL, "1,000 posts a second")]
    {
        let mut outcome = traffic.run(mix).await?;
        add(&format!("{name}: lost"), outcome.lost, "", Some(0.0));
        add("  post to deletion, median", percentile(&mut outcome.delays, 0.5), "ms", None);
        add("  post to deletion, 99th percentile", percentile(&mut outcome.delays, 0.99), "ms", Some(1000.0));
        add("  caught up after", outcome.time - outcome.posting_time, "s", None);
        add("  cores in use, Postgres apart", outcome.processor_time / outcome.time, "", None);
    }
    add("  peak memory of one", traffic.peak_memory()?, "MB", None);

    traffic.take_server()?.kill().await?;
    let mut meanwhile = traffic.run(MEANWHILE).await?;
    add("After one is killed, 200 posts a second: lost", meanwhile.lost, "", Some(0.0));
    add("  post to deletion, slowest", percentile(&mut meanwhile.delays, 1.0) / 1000.0, "s", Some(15.0));
    Ok(figures)
}
