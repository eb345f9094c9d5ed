//! `/md5add` and `/md5report`.

use ethos_domain::{ActivityKind, Cause, PictureId, Powers, commands::Invocation};
use ethos_rules::{Case, Decision, Effect, Once};
use ethos_store::{Result, Transaction};

use super::answering::Answering;
use crate::{
    chat::{Message, Origin, patiently},
    context::Context,
    list::reports::Filed,
    media::{Downloads, Reported, find_post},
    texts::{Language, NotSaved, Receipt},
};

pub struct Reporting<'a> {
    pub context: &'a Context,
    pub downloads: &'a Downloads,
    pub command: &'a Message,
    pub invocation: Invocation<'a>,
}

impl Reporting<'_> {
    /// `powers` are the admin's own.
    pub async fn obey(&self, powers: Powers) -> Result<()> {
        let (context, answering) = (self.context, Answering::to(self.context, self.command));
        let (posts, mut receipts) = match self.posts().await {
            Ok(posts) => (posts, Vec::new()),
            Err(why) => (Vec::new(), vec![Err(why)]),
        };
        // One at a time, since an album's files may be too large to hold together.
        for (place, post) in posts.iter().enumerate() {
            receipts.push(self.file(&answering, place, post).await?.0);
        }
        let mut tx = context.store.begin().await?;
        if !answering.is_first(&mut tx).await? {
            return Ok(());
        }
        if powers.delete {
            self.delete(&mut tx, &posts, &receipts).await?;
        }
        for receipt in receipts.iter().skip(1) {
            let (case, reason) = self.entry(&answering, receipt);
            context.ledger(&mut tx, case.group).log(ActivityKind::Report, &case, reason).await?;
        }
        let (case, reason) = self.entry(&answering, &receipts[0]);
        let answer =
            context.language(case.group).answer_to_report(&receipts, &self.invocation.not_understood());
        answering.log_and_answer(&mut tx, ActivityKind::Report, &case, reason, answer).await?;
        tx.commit().await
    }

    /// The post that was replied to, or every part of its album. There is at least one.
    async fn posts(&self) -> std::result::Result<Vec<Message>, NotSaved> {
        let (group, target) = (self.command.group.id, self.command.reply_to);
        let post =
            find_post(self.context, group, target.ok_or(NotSaved::NoReply(self.invocation.name))?).await?;
        let Some(album) = post.album.filter(|_| self.invocation.is_for_album()) else {
            return Ok(vec![post]);
        };
        let parts = patiently(|| self.context.chat.album(group, post.id, album)).await;
        Some(parts.map_err(|_| NotSaved::Download)?)
            .filter(|parts| !parts.is_empty())
            .ok_or(NotSaved::MessageGone)
    }

    /// With the key of the file that was read.
    pub async fn file(
        &self,
        answering: &Answering<'_>,
        place: usize,
        post: &Message,
    ) -> Result<(Receipt, String)> {
        let (context, Message { sender, text, .. }) = (self.context, self.command);
        let mut reported = match Reported::of(context, self.downloads, post.clone()).await? {
            Ok(reported) => reported,
            Err(why) => return Ok((Err(why), String::new())),
        };
        let (mut tx, event) = (context.store.begin().await?, &answering.case.event);
        if !tx.claim(&context.claim(event.claim(Once::CommandFor(place)))).await?
            && let Some(filed) = reported.as_filed(&tx, self.command).await?
        {
            return Ok((Ok(filed), reported.file_key));
        }
        let filed = reported.file(&mut tx, sender.clone(), text.clone(), self.invocation.details()).await?;
        tx.commit().await.map(|()| (Ok(filed), reported.file_key))
    }

    /// A part of an album that is no picture goes with the rest. One that is worth another try stays for that.
    async fn delete(&self, tx: &mut Transaction<'_>, posts: &[Message], receipts: &[Receipt]) -> Result<()> {
        let (context, group, name) = (self.context, self.command.group.id, self.invocation.name);
        if !context.cache.settings(group).delete_reported
            || receipts.iter().all(|receipt| picture(receipt).is_none())
        {
            return Ok(());
        }
        for (post, receipt) in posts.iter().zip(receipts) {
            let is_done = picture(receipt).is_some()
                || matches!(receipt, Err(NotSaved::NoPicture | NotSaved::Unreadable(_)));
            // Deleting a linked channel's post would turn off its comments.
            if is_done && post.origin != Origin::LinkedChannel {
                let reason = format!("Reported with /{name}, in a group with delete_reported on.");
                let mut deletion = vec![Effect::Decide(Decision::delete(post.id, Cause::Reported, reason))];
                if !context.cache.life_of_exhibits().is_zero() && !post.words().is_empty() {
                    deletion.push(Effect::touch(vec![Effect::KeepExhibit {
                        text: post.words().into(),
                        thumbnail: None,
                    }]));
                }
                let case = Case::of_post(context.bot, post).with_picture(picture(receipt));
                context.ledger(tx, group).write(&case, deletion).await?;
            }
        }
        Ok(())
    }

    /// For the log.
    pub fn entry(&self, answering: &Answering<'_>, receipt: &Receipt) -> (Case, String) {
        let (name, outcome) = (self.invocation.name, Language::ENGLISH.receipt(receipt));
        (
            answering.case.with_picture(picture(receipt)),
            format!("/{name}: {}", outcome.lines().next().unwrap_or_default()),
        )
    }
}

fn picture(receipt: &Receipt) -> Option<PictureId> {
    receipt.as_ref().ok().and_then(Filed::picture).map(|picture| picture.id)
}
