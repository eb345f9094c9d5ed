//! The classifier with 100,000 lessons: the time to learn them, a server's memory, and messages scored a second.

use std::{hint::black_box, path::Path, time::Instant};

use anyhow::{Context, Result, ensure};
use ethos_score::{Countries, Model, Scorer};

use crate::{Figure, install::Install, matching::start, score::MESSAGES};

const INNOCENT: u64 = 90_000;
const SPAM: u64 = 10_000;
const ROUNDS: usize = 10_000;

pub async fn measure(program: &Path) -> Result<Vec<Figure>> {
    let install = Install::new(program).await?;
    let (_, untaught) = start(&install).await?;
    let learning = teach(&install, INNOCENT, SPAM).await?;
    let (_, taught) = start(&install).await?;

    let store = install.store().await?;
    let training = store.training().await?.context("it has not learnt")?;
    ensure!(training.spam + training.innocent == SPAM + INNOCENT, "it learnt only {training:?}");
    let model = store.model().await?.and_then(|(_, bytes)| Model::from_bytes(&bytes)).context("no model")?;
    let (scorer, countries, began) = (Scorer::new([]), Countries::new("1,44", "234:3"), Instant::now());
    for text in MESSAGES.iter().cycle().take(ROUNDS * MESSAGES.len()) {
        let text = black_box(*text).into();
        black_box(model.adjust(scorer.score(&text, &countries), &text));
    }
    let rate = (ROUNDS * MESSAGES.len()) as f64 / began.elapsed().as_secs_f64();
    Ok(vec![
        Figure::new("Learning from 100,000 messages", learning, "s", Some(30.0)),
        Figure::new("Memory that the taught model adds to a server", taught - untaught, "MB", Some(20.0)),
        Figure::new("Messages scored with it on one core", rate, "/s", None).at_least(20_000.0),
    ])
}

/// So many lessons of each kind. Returns the seconds that it took.
pub async fn teach(install: &Install, innocent: u64, spam: u64) -> Result<f64> {
    for (name, count, is_spam) in [("talk.txt", innocent, false), ("spam.txt", spam, true)] {
        let lessons: String = (0..count).map(|seed| message(seed, is_spam) + "\n").collect();
        std::fs::write(install.folder.path().join(name), lessons)?;
    }
    let began = Instant::now();
    install.run("learn --spam spam.txt --innocent talk.txt", "").await?;
    Ok(began.elapsed().as_secs_f64())
}

/// About 100 characters of made-up words, a few of them common and most rare, as in real talk. The two kinds share
/// most of their words, so that neither is quickly learnt.
pub fn message(seed: u64, is_spam: bool) -> String {
    let mut state = 2 * seed + u64::from(is_spam);
    let mut random = move || {
        state =
            (state ^ (state >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9).wrapping_add(0x9e37_79b9_7f4a_7c15);
        state >> 16
    };
    let word = |_| {
        let rank = (2 + random() % 50_000) >> (random() % 14);
        let mut letters = (rank + if is_spam && random() % 4 == 0 { 50_000 } else { 1 })
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let letter = |_| {
            letters /= 26;
            char::from(b'a' + (letters % 26) as u8)
        };
        (0..3 + rank % 6).map(letter).collect::<String>()
    };
    (0..8 + seed % 16).map(word).collect::<Vec<_>>().join(" ")
}
