//! Reads a posted picture that is not listed, and files it as a proposal.

use ethos_domain::{ActivityKind, Details, Group, Report, Timestamp};
use ethos_rules::{Case, facts::RecentCopy};
use ethos_store::Result;

use super::downloads::Downloads;
use crate::{
    chat::{Attachment, Message},
    context::Context,
    fair_queue::FairQueue,
    list::{
        Upload,
        proposals::{self, Proposed},
    },
    reading::{self, READINGS},
    vitals,
};

/// One at a time, so that a flood of proposals keeps no listed picture waiting. What finds no room is dropped.
static PROPOSING: FairQueue = FairQueue::new(1, 30, 10);

pub struct Proposer<'a> {
    pub context: &'a Context,
    pub downloads: &'a Downloads,
    pub post: &'a Message,
    pub picture: &'a Attachment,
}

impl Proposer<'_> {
    /// Why it is suspect. A picture that could not be read is not.
    pub async fn suspicion(&self) -> Result<Vec<String>> {
        let Context { store, cache, .. } = self.context;
        let read = async || {
            let turn = if super::backlog::is_overloaded() {
                None
            } else {
                READINGS.turn(self.post.group.id, true).await
            };
            let _turn = turn.ok_or_else(|| vitals::READINGS_DROPPED.add_one())?;
            reading::read(self.download().await.ok_or(())?.into())
                .await
                .map(|(reading, _)| reading)
                .map_err(drop)
        };
        match cache.reader.reading_of(self.picture.key()).get_or_try_init(read).await {
            Ok(reading) => cache.reader.suspicion(store, reading, &cache.scoring.scorer()).await,
            Err(()) => Ok(Vec::new()),
        }
    }

    /// Notes its post, and gives those of its look-alikes.
    pub fn note_post(&self) -> Vec<RecentCopy> {
        let Context { bot, cache, .. } = self.context;
        let (Message { group, sender, .. }, settings) = (self.post, cache.settings(self.post.group.id));
        let copy = RecentCopy {
            group: group.id,
            sender: sender.clone(),
            at: self.post.changed_at(),
            is_trusted: settings.trusted,
            proposes: settings.propose,
            is_established: None,
        };
        cache.spread.note_post(self.picture.key(), *bot, copy)
    }

    /// It was `also` in these posts. False if an operator has turned it down.
    pub async fn propose(&self, reason: &str, also: Vec<RecentCopy>) -> Result<bool> {
        let file_it = async || {
            let _turn = PROPOSING.turn(self.post.group.id, false).await.ok_or(None)?;
            self.file(self.download().await.ok_or(None)?, reason, also).await.map_err(Some)
        };
        match self
            .context
            .cache
            .list
            .proposal_of(self.picture.key(), self.post.group.id)
            .get_or_try_init(file_it)
            .await
        {
            Ok(is_wanted) => Ok(*is_wanted),
            Err(failure) => failure.map_or(Ok(false), Err),
        }
    }

    async fn file(&self, file: Vec<u8>, reason: &str, also: Vec<RecentCopy>) -> Result<bool> {
        let Context { bot, store, cache, .. } = self.context;
        let Ok(mut upload) = Upload::read(file).await else { return Ok(false) };
        let _turn = cache.turn_to_file(upload.is_video).await?;
        let closest = cache.list.prepare_to_file(&mut upload).await?;

        let own = Report {
            group: self.post.group.clone(),
            reporter: self.context.party(),
            poster: self.post.sender.clone(),
            caption: self.post.text.clone(),
            command: None,
            details: Details::default(),
            created_at: Timestamp::now(),
        };
        let elsewhere = also.into_iter().filter(|copy| copy.group != own.group.id);
        let elsewhere = elsewhere.map(|copy| Report {
            group: Group::unknown(copy.group),
            poster: copy.sender,
            caption: String::new(),
            ..own.clone()
        });
        let seen = [own.clone()].into_iter().chain(elsewhere).map(|report| {
            let is_trusted = cache.settings(report.group.id).trusted;
            (report, is_trusted)
        });
        let mut tx = store.begin().await?;
        let proposed = proposals::file(&mut tx, upload, closest, reason, seen.collect()).await?;
        if let Proposed::New(picture) = proposed {
            let case = Case::of_post(*bot, self.post).with_picture(Some(picture));
            let reason = format!("Their picture is proposed for the list. {reason}");
            self.context.ledger(&mut tx, case.group).log(ActivityKind::Report, &case, reason).await?;
        }
        tx.commit().await.map(|()| proposed != Proposed::TurnedDown)
    }

    /// Its room among the downloads is given back at once, since it may wait long.
    async fn download(&self) -> Option<Vec<u8>> {
        Some(self.downloads.download(self.post, &self.picture.largest).await.ok()?.into_bytes())
    }
}
