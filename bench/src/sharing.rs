//! 10,000 pictures go to a publisher in a bundle, and on from there to a new subscriber.

use std::{
    path::Path,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use ethos_domain::{
    Status,
    picture_file::{FileFacts, Format},
};
use ethos_matcher::Fingerprint;
use ethos_sandbox::drawing;
use ethos_store::{NewFile, NewFingerprint, NewPicture};

use crate::{
    Figure,
    install::{Install, PATIENCE, Watched},
    matching::on_two_cores,
    percentile,
    removal::time_to_deletion,
    say,
};

const PICTURES: usize = 10_000;
const GIVE_UP_AFTER: Duration = Duration::from_secs(1800);
const BETWEEN_REMOVALS: Duration = Duration::from_millis(200);

pub async fn measure(program: &Path) -> Result<Vec<Figure>> {
    let (source, publisher) = (Install::new(program).await?, Install::new(program).await?);
    say("Drawing 10,000 adverts");
    let originals = on_two_cores(PICTURES, |seed| Ok(drawing::jpeg(&drawing::advert(seed as u64), 87)))?;
    store_unread(&source, &originals).await?;
    say("Exporting and importing them");
    let bundle = publisher.folder.path().join("list.zip");
    let (export_time, export_memory) = source.watch("export --format bundle", &bundle).await?;
    let (import_time, import_memory) =
        publisher.watch("import --live list.zip", &bundle.with_extension("log")).await?;

    let Watched { bot, group, .. } = publisher.add_a_watched_group().await?;
    let sandbox = &publisher.sandbox;
    let photo = sandbox.upload_photo(&drawing::bmp(&drawing::advert(PICTURES as u64)))?;
    std::fs::write(publisher.folder.path().join("listed.jpg"), photo.bytes())?;
    publisher.run("picture add --live --action ban listed.jpg", "").await?;
    let client: serde_json::Value =
        serde_json::from_str(&publisher.run("client add Bench --rights mirror --json", "").await?)?;
    let server = publisher.serve().await?;
    ensure!(sandbox.wait_until(PATIENCE, || sandbox.is_online(bot)).await, "the bot never logged in");

    say("Subscribing to them");
    let subscriber = Install::new(program).await?;
    let (following, store) = (subscriber.serve().await?, subscriber.store().await?);
    let (began, mut delays) = (Instant::now(), Vec::new());
    let line = format!("subscription add Bench http://{} --live", server.address);
    subscriber.run(&line, client["secret"].as_str().context("no secret")?).await?;
    while store.count_pictures(Status::Live).await? <= PICTURES as u64 {
        ensure!(began.elapsed() < GIVE_UP_AFTER, "the subscriber never caught up");
        delays.push(time_to_deletion(sandbox, group, &sandbox.upload_again(&photo, 2)).await?);
        tokio::time::sleep(BETWEEN_REMOVALS).await;
    }
    std::fs::write(subscriber.folder.path().join("copy.png"), drawing::png(&drawing::advert(1)))?;
    ensure!(subscriber.run("match copy.png", "").await?.starts_with("copy"), "the subscriber finds no copy");
    Ok(vec![
        Figure::new(
            "A bundle of 10,000 pictures: its size",
            bundle.metadata()?.len() as f64 / 1e6,
            "MB",
            None,
        ),
        Figure::new("  exporting it", export_time, "s", None),
        Figure::new("  peak memory of that", export_memory, "MB", Some(200.0)),
        Figure::new("  importing it", import_time, "s", None),
        Figure::new("  peak memory of that", import_memory, "MB", Some(200.0)),
        Figure::new(
            "A new subscriber has them all matching after",
            began.elapsed().as_secs_f64(),
            "s",
            Some(600.0),
        ),
        Figure::new("  its peak memory", following.peak_memory()?, "MB", None),
        Figure::new("  the publisher's removals meanwhile, median", percentile(&mut delays, 0.5), "ms", None),
        Figure::new("  the same, 99th percentile", percentile(&mut delays, 0.99), "ms", Some(50.0)),
    ])
}

/// Without fingerprints, which an export does not read.
async fn store_unread(install: &Install, originals: &[Vec<u8>]) -> Result<()> {
    let store = install.store().await?;
    let mut tx = store.begin().await?;
    for original in originals {
        let bytes = original.len() as u64;
        let file = NewFile {
            facts: FileFacts { format: Format::Jpeg, width: 0, height: 0, bytes, milliseconds: None },
            original: original.clone(),
            thumbnail: Vec::new(),
            fingerprint: NewFingerprint { version: Fingerprint::VERSION, content: None },
        };
        let md5 = Some(ethos_matcher::md5(original));
        tx.insert_picture(NewPicture { md5, file: Some(file), ..NewPicture::blank(Status::Live, "bench") })
            .await?;
    }
    tx.commit().await?;
    Ok(store.close().await?)
}
