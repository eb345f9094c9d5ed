//! `ethos picture`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::{ArgGroup, Args, Subcommand};
use ethos_domain::{
    Action, Details, Labels, Matching, Picture, PictureId, Reworkings, Status, exchange::ExportFormat,
    picture_file::Format,
};
use ethos_moderation::{
    Cache,
    exchange::Export,
    manage::{
        Upload,
        pictures::{self, Added, Edit, Ruling},
        videos,
    },
};
use ethos_store::{Page, PictureFilter, Sort, Store};
use futures::{FutureExt, StreamExt, stream};

use super::{ACTOR, Failures, exchange, files, files_at_a_time, print};

const REWORKINGS: &str = "review or remove. With remove, changed versions of the picture are deleted too, and their \
    senders spared. Not for an ordinary meme, receipt or screenshot with an advert put on it";
const ROWS_A_QUERY: u64 = 1000;
const NAMED_ONE_BY_ONE: usize = 20;
const REFRESH_EVERY: u64 = 200;

#[derive(Subcommand)]
pub enum Command {
    /// Put pictures or videos on the list, as pending unless --live is given
    Add(Add),
    /// Change what is given, and leave the rest as it is
    Edit(Amend),
    /// Print every record
    List {
        /// One object a line
        #[arg(long)]
        json: bool,
    },
    /// Make pictures live. After 15 s, their copies of the last 48 hours are deleted
    Approve {
        /// Also ban or kick whoever posted those copies
        #[arg(long)]
        punish: bool,
        #[arg(long, help = REWORKINGS)]
        reworkings: Option<Reworkings>,
        #[command(flatten)]
        which: Which,
    },
    /// Go ahead with clean-ups that wait because they would delete more than 50 posts
    ConfirmCleanup(Which),
    /// Leave the earlier copies of pictures that have just been approved
    SkipCleanup(Which),
    /// Stop pictures from matching
    Disable(Which),
    /// Turn pictures down
    Reject(Which),
}

#[derive(Args)]
pub struct Add {
    /// Match from now on, without review
    #[arg(long)]
    live: bool,
    /// With --live, also ban or kick whoever posted its copies of the last 48 hours
    #[arg(long, requires = "live")]
    punish: bool,
    /// BAN, KICK, DELETE or NOTHING
    #[arg(long, default_value_t)]
    action: Action,
    /// Such as SPAM or SCAM; may be repeated
    #[arg(long)]
    label: Vec<Labels>,
    #[arg(long, allow_hyphen_values = true, default_value = Details::NO_DESCRIPTION)]
    description: String,
    #[arg(long, default_value_t, help = REWORKINGS)]
    reworkings: Reworkings,
    /// Files, or folders of them
    #[arg(required = true)]
    paths: Vec<PathBuf>,
}

#[derive(Args)]
#[command(group(ArgGroup::new("change").required(true).multiple(true)))]
pub struct Amend {
    /// BAN, KICK, DELETE or NOTHING
    #[arg(long, group = "change")]
    action: Option<Action>,
    /// Replaces the labels; may be repeated
    #[arg(long, group = "change")]
    label: Vec<Labels>,
    #[arg(long, group = "change", allow_hyphen_values = true)]
    description: Option<String>,
    #[arg(long, group = "change", help = REWORKINGS)]
    reworkings: Option<Reworkings>,
    #[command(flatten)]
    which: Which,
}

#[derive(Args)]
pub struct Which {
    #[arg(required = true, value_name = "MD5|ID")]
    pictures: Vec<String>,
}

impl Command {
    pub async fn run(self, store: &Store) -> Result<()> {
        match self {
            Self::Add(add) => add.run(store).await,
            Self::List { json } => list(store, json).await,
            Self::Edit(amend) => amend.run(store).await,
            Self::Approve { punish, reworkings, which } => {
                which.set_status(store, Status::Live, Edit { punish, reworkings, ..Edit::default() }).await
            }
            Self::Disable(which) => which.set_status(store, Status::Disabled, Edit::default()).await,
            Self::Reject(which) => which.set_status(store, Status::Rejected, Edit::default()).await,
            Self::ConfirmCleanup(which) => which.rule(store, Ruling::Confirm, "is being cleaned up").await,
            Self::SkipCleanup(which) => which.rule(store, Ruling::Skip, "will not be cleaned up").await,
        }
    }
}

impl Add {
    async fn run(self, store: &Store) -> Result<()> {
        let details =
            Details::new(&self.description, self.label.iter().flat_map(Labels::iter).collect(), self.action)?;
        let edit = Edit {
            details: Some(details),
            status: self.live.then_some(Status::Live),
            reworkings: Some(self.reworkings),
            punish: self.punish,
            revision: None,
        };
        let cache = Cache::load(store.clone(), 0).await?;
        let mut failures = Failures::default();
        let paths = files::find_pictures(&self.paths, &mut failures);
        // Each is a task of its own. Otherwise it would stand still, with its turn to decode, while filing waits for one.
        let begin = |path: &PathBuf| {
            let path = path.clone();
            tokio::spawn(async move { read(&path).await })
        };
        let mut uploads = stream::iter(&paths)
            .map(|path| begin(path).map(move |upload| (path, upload)))
            .buffered(files_at_a_time());
        let (mut added, mut known) = (0, 0);
        while let Some((path, upload)) = uploads.next().await {
            let upload = match upload? {
                Ok(upload) => upload,
                Err(cause) => {
                    failures.note(path.display(), cause);
                    continue;
                }
            };
            // Each refresh builds the index anew, so in a long run only some files get one.
            if added < REFRESH_EVERY || added % REFRESH_EVERY == 0 {
                cache.refresh().await?;
            }
            let outcome = pictures::add(store, &cache, ACTOR, upload, edit.clone()).await?;
            *if matches!(outcome, Added::AlreadyListed(_)) { &mut known } else { &mut added } += 1;
            let (line, is_warning) = describe(&outcome);
            if is_warning || paths.len() <= NAMED_ONE_BY_ONE {
                eprintln!("{}: {line}", path.display());
            }
        }
        if paths.len() > NAMED_ONE_BY_ONE {
            eprintln!("Added {added} pictures; {known} were already listed.");
        }
        failures.into_result()
    }
}

impl Amend {
    async fn run(self, store: &Store) -> Result<()> {
        let labels =
            (!self.label.is_empty()).then(|| self.label.iter().flat_map(Labels::iter).collect::<Labels>());
        let change = async |id| {
            let Picture { details: old, revision, .. } =
                store.picture(id).await?.with_context(|| format!("There is no picture with the id {id}."))?;
            let details = Details::new(
                self.description.as_ref().unwrap_or(&old.description),
                labels.clone().unwrap_or(old.labels),
                self.action.unwrap_or(old.action),
            )?;
            let edit = Edit {
                details: Some(details),
                reworkings: self.reworkings,
                revision: Some(revision),
                ..Edit::default()
            };
            Ok(pictures::edit(store, ACTOR, id, edit).await.map(drop)?)
        };
        self.which.each(store, "is saved", change).await
    }
}

/// What to say of a file, and whether it is worth saying among many.
fn describe(outcome: &Added) -> (String, bool) {
    match outcome {
        Added::AlreadyListed(old) => (format!("already listed as picture {}, {}", old.id, old.status), false),
        Added::Completed(old) => {
            (format!("completes picture {}, {}, which had only a hash", old.id, old.status), false)
        }
        Added::New(new, copy_of) => {
            let copy = copy_of.map(|other| format!("; it is a copy of picture {other}"));
            let plain = match new.file {
                Some(file) if file.format == Format::Tgs => {
                    Some("; a drawn sticker, so it matches by MD5 only".into())
                }
                Some(file) if file.lacks_frames() => Some(format!(". {}", videos::NO_FFMPEG)),
                _ => (new.matching == Matching::Plain)
                    .then(|| "; too plain to judge, so it matches by MD5 only".into()),
            };
            let unstored = new
                .is_forgotten
                .then(|| "; it resembles a forgotten picture, so only its hashes are kept".into());
            let warnings: String = copy.into_iter().chain(unstored).chain(plain).collect();
            (format!("added as picture {}, {}{warnings}", new.id, new.status), !warnings.is_empty())
        }
    }
}

async fn read(path: &Path) -> Result<Upload> {
    Ok(Upload::read(files::read(path)?.0).await?)
}

impl Which {
    async fn set_status(self, store: &Store, status: Status, edit: Edit) -> Result<()> {
        let edit = Edit { status: Some(status), ..edit };
        self.each(store, &format!("is {status}"), async |id| {
            Ok(pictures::edit(store, ACTOR, id, edit.clone()).await.map(drop)?)
        })
        .await
    }

    async fn rule(self, store: &Store, ruling: Ruling, done: &str) -> Result<()> {
        self.each(store, done, async |id| Ok(pictures::rule_on_cleanup(store, ACTOR, id, ruling).await?))
            .await
    }

    async fn each(
        self,
        store: &Store,
        done: &str,
        change: impl AsyncFn(PictureId) -> Result<()>,
    ) -> Result<()> {
        let mut failures = Failures::default();
        for name in &self.pictures {
            let changed = async {
                let id = find(store, name).await?;
                change(id).await.map(|()| id)
            };
            match changed.await {
                Ok(id) => eprintln!("Picture {id} {done}."),
                Err(cause) => failures.note(name, cause),
            }
        }
        failures.into_result()
    }
}

async fn find(store: &Store, name: &str) -> Result<PictureId> {
    match name.parse() {
        Ok(md5) => Ok(store.picture_by_md5(md5).await?.context("No picture with this MD5 is listed.")?.id),
        Err(_) => Ok(PictureId(name.parse().ok().context("This is neither an MD5 nor a picture's id.")?)),
    }
}

async fn list(store: &Store, as_json: bool) -> Result<()> {
    if as_json {
        return exchange::print(&mut Export::of(store.clone(), ExportFormat::JsonLines, Status::ALL), |_| ())
            .await;
    }
    let mut filter = PictureFilter::default();
    loop {
        let pictures = store.pictures(&filter, Sort::Oldest, Page { skip: 0, take: ROWS_A_QUERY }).await?;
        let Some(last) = pictures.last() else { return Ok(()) };
        filter.after = Some(last.id);
        pictures.iter().try_for_each(|picture| print(plain_line(picture)))?;
    }
}

fn plain_line(Picture { id, md5, details, status, times_seen, .. }: &Picture) -> String {
    let md5 = md5.map(String::from).unwrap_or_default();
    let description = details.description.replace('\n', " ");
    format!(
        "{id:>6}  {md5:32}  {status:8}  {:7}  seen {times_seen:<5} {}: {description}",
        details.action, details.labels
    )
}
