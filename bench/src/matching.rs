//! With 1,000 and with 10,000 listed pictures: the cost of a query, the memory, and the time to load.

use std::{
    path::Path,
    sync::Arc,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use ethos_domain::{PictureId, Status, Verdict};
use ethos_matcher::{Decoded, Fingerprint, Index, Listing, Post, Record};
use ethos_sandbox::drawing;
use ethos_store::{NewFingerprint, NewPicture};
use image::imageops;

use crate::{Figure, install::Install, milliseconds, percentile, say};

const FEW: usize = 1000;
const MANY: usize = 10_000;
const QUERIES: u64 = 100;
const ROUNDS: usize = 5;
const SETTLE: Duration = Duration::from_secs(2);

pub async fn measure(program: &Path) -> Result<Vec<Figure>> {
    let listings = draw_list(MANY)?;
    let (few, many) = (List::new(&listings[..FEW]), List::new(&listings));
    let send = |picture| drawing::jpeg(&picture, 87);
    let innocent: Vec<_> = (0..QUERIES).map(|seed| send(drawing::scenery(MANY as u64 + seed))).collect();
    let copies: Vec<_> = (0..QUERIES)
        .map(|seed| send(drawing::with_grain(&imageops::flip_horizontal(&drawing::advert(seed)), 10, seed)))
        .collect();
    let [innocent, copies] = [(&innocent, None), (&copies, Some(Verdict::Copy))]
        .map(|(posts, verdict)| time(&few, &many, posts, verdict));
    let ((innocent_few, innocent_many), (copy_few, copy_many)) = (innocent?, copies?);

    let install = Install::new(program).await?;
    let (_, empty) = start(&install).await?;
    store(&install, &listings).await?;
    let (load, full) = start(&install).await?;

    Ok(vec![
        Figure::new("An innocent picture, with 1,000 listed", innocent_few, "ms", None),
        Figure::new("An innocent picture, with 10,000 listed", innocent_many, "ms", None),
        Figure::new("  the second over the first", innocent_many / innocent_few, "x", Some(2.0)),
        Figure::new("A copy, with 1,000 listed", copy_few, "ms", None),
        Figure::new("A copy, with 10,000 listed", copy_many, "ms", None),
        Figure::new("  the second over the first", copy_many / copy_few, "x", Some(2.0)),
        Figure::new(
            "Memory for each of 10,000 listed pictures",
            (full - empty) * 1000.0 / MANY as f64,
            "KB",
            Some(25.0),
        ),
        Figure::new("Start to /healthz with 10,000 listed pictures", load, "ms", Some(2000.0)),
    ])
}

/// Adverts that share a font, a layout and most of their words, which is the hard case for an index.
fn draw_list(count: usize) -> Result<Vec<Listing>> {
    say(&format!("Drawing {count} adverts"));
    let list = |seed: usize| {
        let picture = Decoded::read(&drawing::bmp(&drawing::advert(seed as u64)))?;
        Listing::of(&picture).context("an advert was too plain")
    };
    on_two_cores(count, list)
}

pub fn on_two_cores<T: Send>(count: usize, draw: impl Fn(usize) -> Result<T> + Sync) -> Result<Vec<T>> {
    std::thread::scope(|scope| {
        let second_half = scope.spawn(|| (count / 2..count).map(&draw).collect::<Vec<_>>());
        let first_half: Vec<_> = (0..count / 2).map(&draw).collect();
        first_half.into_iter().chain(second_half.join().ok().context("drawing panicked")?).collect()
    })
}

struct List<'a> {
    index: Index,
    listings: &'a [Listing],
}

impl<'a> List<'a> {
    fn new(listings: &'a [Listing]) -> Self {
        let records = listings.iter().map(|listing| Record::Picture(Arc::new(listing.fingerprint.clone())));
        Self { index: Index::new((0..).map(PictureId).zip(records)), listings }
    }

    /// The mean time from a file's bytes to its verdict, on one core.
    fn time(&self, posts: &[Vec<u8>], expected: Option<Verdict>) -> Result<f64> {
        let began = Instant::now();
        for bytes in posts {
            std::hint::black_box(ethos_matcher::md5(bytes));
            let found = self
                .index
                .judge(&Post::read(bytes)?, |id| Some(self.listings.get(id.0 as usize)?.reference.clone()));
            ensure!(
                found.map(|found| found.verdict()) == expected,
                "a post did not get the verdict {expected:?}"
            );
        }
        Ok(milliseconds(began) / posts.len() as f64)
    }
}

/// The two lists take turns, so that a slow moment of the machine's falls on both.
fn time(few: &List<'_>, many: &List<'_>, posts: &[Vec<u8>], expected: Option<Verdict>) -> Result<(f64, f64)> {
    let rounds = (0..ROUNDS).map(|_| Ok((few.time(posts, expected)?, many.time(posts, expected)?)));
    let (mut few, mut many): (Vec<_>, Vec<_>) = rounds.collect::<Result<_>>()?;
    Ok((percentile(&mut few, 0.5), percentile(&mut many, 0.5)))
}

/// Without originals, which a server does not read as it starts.
async fn store(install: &Install, listings: &[Listing]) -> Result<()> {
    let store = install.store().await?;
    let mut tx = store.begin().await?;
    for Listing { fingerprint, reference } in listings {
        let md5 = Some(ethos_matcher::md5(reference));
        let content = Some((fingerprint.to_bytes(), reference.clone()));
        let fingerprint = NewFingerprint { version: Fingerprint::VERSION, content };
        let record = NewPicture { md5, ..NewPicture::blank(Status::Live, "bench") };
        let picture = tx.insert_picture(record).await?;
        tx.set_fingerprint(picture.id, fingerprint).await?;
    }
    tx.commit().await?;
    Ok(store.close().await?)
}

/// The time until the server is ready, and its memory soon after.
pub async fn start(install: &Install) -> Result<(f64, f64)> {
    let began = Instant::now();
    let server = install.serve().await?;
    let ready = milliseconds(began);
    tokio::time::sleep(SETTLE).await;
    let memory = server.memory()?;
    server.kill().await.map(|()| (ready, memory))
}
