//! With 100,000 listed hashes: time to start, memory when idle, and time from a post to its deletion.

use std::{
    path::Path,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use ethos_sandbox::{Draft, Media, Sandbox, drawing};
use image::imageops::{self, FilterType};

use crate::{
    Figure,
    install::{Install, PATIENCE, Watched},
    milliseconds, percentile,
    seeding::list_hashes,
};

const PHOTO_BYTES: usize = 128 * 1024;
const STARTS: usize = 5;
const POSTS: u64 = 200;
const INNOCENT_POSTS: u64 = 100;
const BETWEEN_POSTS: Duration = Duration::from_millis(25);
const IDLE: Duration = Duration::from_secs(3);

/// Long enough for the threads that did the work to end.
const IDLE_AFTER_WORK: Duration = Duration::from_secs(12);

pub async fn measure(program: &Path) -> Result<Vec<Figure>> {
    let install = Install::new(program).await?;
    let sandbox = &install.sandbox;
    list_hashes(&install).await?;
    let (Watched { bot, owner, group }, photos) = watch_a_group(&install).await?;

    let mut starts = Vec::new();
    let server = loop {
        let began = Instant::now();
        let server = install.serve().await?;
        starts.push(milliseconds(began));
        ensure!(sandbox.wait_until(PATIENCE, || sandbox.is_online(bot)).await, "the bot never logged in");
        if starts.len() == STARTS {
            break server;
        }
        server.kill().await?;
    };
    tokio::time::sleep(IDLE).await;
    let idle = server.memory()?;

    let mut delays = Vec::new();
    for photo in &photos {
        delays.push(time_to_deletion(sandbox, group, photo).await?);
    }
    for seed in 0..INNOCENT_POSTS {
        let photo = sandbox.upload_photo(&drawing::bmp(&imageops::resize(
            &drawing::scenery(seed),
            1280,
            960,
            FilterType::Triangle,
        )))?;
        sandbox.post(group, Draft::media(owner, &photo))?;
        ensure!(
            sandbox.wait_until(PATIENCE, || !sandbox.downloads(&photo).is_empty()).await,
            "a post was not checked"
        );
    }
    tokio::time::sleep(IDLE_AFTER_WORK).await;

    let mean_size =
        photos.iter().map(|photo| photo.bytes().len()).sum::<usize>() as f64 / POSTS as f64 / 1024.0;
    Ok(vec![
        Figure::new("Start to /healthz, slowest of 5", percentile(&mut starts, 1.0), "ms", Some(1000.0)),
        Figure::new("Memory when idle, after starting", idle, "MB", Some(60.0)),
        Figure::new("Memory when idle, after 300 posts", server.memory()?, "MB", Some(60.0)),
        Figure::new("Mean size of the photos", mean_size, "KB", None),
        Figure::new("Post to deletion, median", percentile(&mut delays, 0.5), "ms", Some(15.0)),
        Figure::new("Post to deletion, 99th percentile", percentile(&mut delays, 0.99), "ms", None),
    ])
}

/// With it come photos that are listed.
pub async fn watch_a_group(install: &Install) -> Result<(Watched, Vec<Media>)> {
    let sandbox = &install.sandbox;
    let photos = (0..POSTS).map(|seed| photo(sandbox, seed)).collect::<Result<Vec<_>>>()?;
    let listed = install.folder.path().join("listed");
    std::fs::create_dir(&listed)?;
    for (index, photo) in photos.iter().enumerate() {
        std::fs::write(listed.join(format!("{index}.jpg")), photo.bytes())?;
    }
    install.run("picture add --live --action ban listed", "").await?;

    Ok((install.add_a_watched_group().await?, photos))
}

/// In milliseconds. A new member posts it, and is waited for until they are banned.
pub async fn time_to_deletion(sandbox: &Sandbox, group: i64, photo: &Media) -> Result<f64> {
    let spammer = sandbox.add_person("Spammer");
    sandbox.join(group, spammer)?;
    tokio::time::sleep(BETWEEN_POSTS).await;
    let began = Instant::now();
    let post = sandbox.post(group, Draft::media(spammer, photo))?;
    ensure!(sandbox.wait_until(PATIENCE, || !sandbox.has_post(group, post)).await, "a post was not deleted");
    let delay = milliseconds(began);
    ensure!(
        sandbox.wait_until(PATIENCE, || sandbox.ban(group, spammer).is_some()).await,
        "a sender was not banned"
    );
    Ok(delay)
}

/// An advert at 1280 pixels, with just enough grain for its largest size to reach 128 KB.
fn photo(sandbox: &Sandbox, seed: u64) -> Result<Media> {
    let clean = imageops::resize(&drawing::advert(seed), 1280, 960, FilterType::Triangle);
    let is_large_enough = |picture: &_| drawing::jpeg(picture, 87).len() >= PHOTO_BYTES;
    let grainy = (1..40).map(|strength| drawing::with_grain(&clean, strength, seed)).find(is_large_enough);
    Ok(sandbox.upload_photo(&drawing::png(&grainy.context("no amount of grain was enough")?))?)
}
