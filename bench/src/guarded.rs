//! The installation of `load` with the local protections on, in a mix that has some of everything.

use std::path::Path;

use anyhow::Result;
use ethos_sandbox::drawing;

use crate::{
    Figure, learning, load, percentile,
    posting::{
        Kind::{Copy, Join, NewPicture, NewVideo, Repeat, Reworking, VariedText},
        Mix, Posters, REWORKED,
    },
    traffic::Traffic,
};

const RUNS: u32 = 5;
const SPAM_A_SECOND: u32 = 50;
const VARIED: Mix = Mix {
    each_second: &[
        (Repeat, 43),
        (Copy, 5),
        (Reworking, 2),
        (NewPicture, 50),
        (NewVideo, 1),
        (Join, 10),
        (VariedText, 889),
    ],
    seconds: 20,
};

pub async fn measure(program: &Path) -> Result<Vec<Figure>> {
    let (install, groups) = load::set_up(program, 100_000).await?;
    for seed in REWORKED {
        std::fs::write(install.folder.path().join("reworked.png"), drawing::png(&drawing::advert(seed)))?;
        install.run("picture add --live --action kick --reworkings remove reworked.png", "").await?;
    }
    learning::teach(&install, 9000, 1000).await?;
    install
        .run("group set default captcha=true trust_score=true learn=true propose=true videos=true", "")
        .await?;
    let sleepers = (RUNS * VARIED.seconds * SPAM_A_SECOND) as usize;
    let posters = Posters::new(&install.sandbox, &groups)?.with_sleepers(&groups, sleepers)?;
    let (mut traffic, mut figures) = (Traffic::open(&install, posters, 1).await?, Vec::new());
    traffic.run(load::INTRODUCTIONS).await?;
    for run in 1..=RUNS {
        let mut outcome = traffic.run(VARIED).await?;
        figures.extend([
            Figure::new(
                format!("Protections on, 1,000 posts a second, run {run}: lost"),
                outcome.lost,
                "",
                Some(0.0),
            ),
            Figure::new("  post to deletion, median", percentile(&mut outcome.delays, 0.5), "ms", None),
            Figure::new(
                "  post to deletion, 99th percentile",
                percentile(&mut outcome.delays, 0.99),
                "ms",
                Some(50.0),
            ),
            Figure::new("  cores in use", outcome.processor_time / outcome.time, "", None),
            Figure::new("  peak memory", traffic.peak_memory()?, "MB", Some(200.0)),
        ]);
    }
    Ok(figures)
}
