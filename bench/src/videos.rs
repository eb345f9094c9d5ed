//! With 100 and with 1,000 listed clips: the cost of a query and the memory. Then a photo's deletion in a flood of videos.

use std::{ops::ControlFlow, path::Path, sync::Arc, time::Instant};

use anyhow::{Context, Result, ensure};
use ethos_domain::{PictureId, Status, Verdict, picture_file::Unreadable};
use ethos_matcher::{
    Clip, ClipListing, Decoded, Fingerprint, Footage, Frame, Index, Pace, Pictures, Pixels, Record, Reel,
};
use ethos_sandbox::{
    Draft, drawing,
    filming::{Film, H264},
};
use ethos_store::{NewFingerprint, NewPicture};

use crate::{
    Figure,
    install::{Install, PATIENCE, Watched},
    matching::{on_two_cores, start},
    milliseconds, percentile,
    removal::{time_to_deletion, watch_a_group},
};

const FEW: usize = 100;
const MANY: usize = 1000;
const SECONDS: f32 = 10.0;
const QUERIES: u64 = 8;
const ROUNDS: usize = 3;
/// Videos that are waiting when the first photo is posted. One more comes before each photo.
const HEAD_START: usize = 50;

pub async fn measure(program: &Path) -> Result<Vec<Figure>> {
    let clips = on_two_cores(MANY, |seed| {
        let footage = Footage::read(Box::new(Drawn(advert(Pace::SAMPLES_A_SECOND, seed as u64))))?;
        let ClipListing { clip, reference } = ClipListing::of(&footage).context("a clip was too plain")?;
        Ok((Arc::new(clip), reference))
    })?;
    let files = |make: &dyn Fn(u64) -> Vec<u8>| (0..QUERIES).map(make).map(Arc::new).collect::<Vec<_>>();
    let mut stored = Stored { clips: &clips, originals: files(&|seed| advert(20, seed).mp4()) };
    let innocent = files(&|seed| Film::footage_at(20, MANY as u64 + seed, SECONDS).mp4());
    let copies = files(&|seed| advert(20, seed).encoded(&format!("-vf hflip,scale=400:300 {H264}")));

    let mut figures = Vec::new();
    for (name, posts, verdict) in
        [("An innocent clip", &innocent, None), ("A copy", &copies, Some(Verdict::Copy))]
    {
        let [few, many] = time(&mut stored, posts, verdict)?;
        figures.extend([
            Figure::new(format!("{name}, with 100 clips listed"), few, "ms", None),
            Figure::new(format!("{name}, with 1,000 clips listed"), many, "ms", None),
            Figure::new("  the second over the first", many / few, "x", Some(2.0)),
        ]);
    }

    let install = Install::new(program).await?;
    let (_, empty) = start(&install).await?;
    store(&install, &clips).await?;
    let (_, full) = start(&install).await?;
    let mut delays = flood(&install, &innocent[0]).await?;
    figures.extend([
        Figure::new(
            "Memory for each of 1,000 listed clips",
            (full - empty) * 1000.0 / MANY as f64,
            "KB",
            Some(200.0),
        ),
        Figure::new(
            "A photo's deletion in a flood of videos, median",
            percentile(&mut delays, 0.5),
            "ms",
            None,
        ),
        Figure::new("  99th percentile", percentile(&mut delays, 0.99), "ms", Some(50.0)),
    ]);
    Ok(figures)
}

/// They share their lettering and most of their words, which is the hard case for an index.
fn advert(frames_a_second: u32, seed: u64) -> Film {
    Film::footage_at(frames_a_second, seed, SECONDS).with_words(&format!("win-{seed}.example"), 0.0)
}

/// Spares the bench encoding a thousand clips. Each of its frames is a sample.
struct Drawn(Film);

impl Reel for Drawn {
    fn play(&self, _: Pace, show: &mut dyn FnMut(Frame<'_>) -> ControlFlow<()>) -> Result<(), Unreadable> {
        let times = (Pace::MILLISECONDS_A_SAMPLE / 2..).step_by(Pace::MILLISECONDS_A_SAMPLE as usize);
        let _ = self
            .0
            .frames
            .iter()
            .zip(times)
            .try_for_each(|(frame, at)| show(Frame { at, pixels: Pixels::Rgb(frame) }));
        Ok(())
    }
}

struct Stored<'a> {
    /// Each with its reference.
    clips: &'a [(Arc<Clip>, Vec<u8>)],
    /// Of the first few, whose copies are posted.
    originals: Vec<Arc<Vec<u8>>>,
}

impl Pictures for Stored<'_> {
    fn reference(&mut self, id: PictureId) -> Option<Vec<u8>> {
        Some(self.clips.get(id.0 as usize)?.1.clone())
    }

    fn original(&mut self, _: PictureId) -> Option<Decoded> {
        None
    }

    /// Any other is stood in for, so that a false lead costs the playing that it would.
    fn video(&mut self, id: PictureId) -> Option<Box<dyn Reel>> {
        open(&self.originals[id.0 as usize % self.originals.len()]).ok()
    }
}

fn open(file: &Arc<Vec<u8>>) -> Result<Box<dyn Reel>, Unreadable> {
    ethos_video::open(Arc::clone(file), ethos_confined::find("ffmpeg").as_deref())
}

/// The mean time from a file's bytes to its verdict, with few listed and with many. The two take turns.
fn time(stored: &mut Stored<'_>, posts: &[Arc<Vec<u8>>], expected: Option<Verdict>) -> Result<[f64; 2]> {
    let indexes = [FEW, MANY].map(|count| {
        let records = stored.clips[..count].iter().map(|(clip, _)| Record::Video(Arc::clone(clip)));
        Index::new((0..).map(PictureId).zip(records))
    });
    let mut times = [Vec::new(), Vec::new()];
    for list in [0, 1].repeat(ROUNDS) {
        let began = Instant::now();
        for post in posts {
            let verdict =
                indexes[list].judge_video(&Footage::read(open(post)?)?, stored).map(|found| found.verdict());
            ensure!(verdict == expected, "a clip got the verdict {verdict:?}, and not {expected:?}");
        }
        times[list].push(milliseconds(began) / posts.len() as f64);
    }
    Ok(times.map(|mut times| percentile(&mut times, 0.5)))
}

/// Without originals, which a server does not read as it starts.
async fn store(install: &Install, clips: &[(Arc<Clip>, Vec<u8>)]) -> Result<()> {
    let store = install.store().await?;
    let mut tx = store.begin().await?;
    for (clip, reference) in clips {
        let md5 = Some(ethos_matcher::md5(reference));
        let record =
            tx.insert_picture(NewPicture { md5, ..NewPicture::blank(Status::Live, "bench") }).await?;
        let content = Some((clip.to_bytes(), reference.clone()));
        tx.set_fingerprint(record.id, NewFingerprint { version: Fingerprint::VERSION, content }).await?;
    }
    tx.commit().await?;
    Ok(store.close().await?)
}

/// How long each listed photo stood, in a group where newcomers post videos faster than they can be judged.
async fn flood(install: &Install, video: &[u8]) -> Result<Vec<f64>> {
    let (sandbox, (Watched { bot, group, .. }, photos)) = (&install.sandbox, watch_a_group(install).await?);
    let server = install.serve().await?;
    ensure!(sandbox.wait_until(PATIENCE, || sandbox.is_online(bot)).await, "the bot never logged in");
    let cover = drawing::scenery(0);
    let post = || {
        let (sender, upload) =
            (sandbox.add_person("Flooder"), sandbox.upload_with_thumbnail(video, "video/mp4", &cover));
        sandbox.join(group, sender)?;
        sandbox.post(group, Draft::media(sender, &upload)).map(|_| upload)
    };
    let mut videos = (0..HEAD_START).map(|_| post()).collect::<Result<Vec<_>, _>>()?;
    // Its thumbnail and its opening bytes come before the whole of it.
    let is_taken_up = |video: &_| sandbox.downloads(video).len() > 2;
    ensure!(sandbox.wait_until(PATIENCE, || videos.iter().any(is_taken_up)).await, "no video was checked");
    let mut delays = Vec::new();
    for photo in &photos {
        videos.push(post()?);
        delays.push(time_to_deletion(sandbox, group, photo).await?);
    }
    ensure!(!videos.iter().all(is_taken_up), "the flood ended too soon");
    server.kill().await.map(|()| delays)
}
