//! Run level 2: checks the picture in each message against the list.

use std::{borrow::Cow, collections::VecDeque, time::Duration};

use ethos_domain::{
    Action, ActivityKind, Cause, MessageId, Party, Picture, ShownAs, Status, Timestamp, Verdict,
    picture_file::Unreadable, settings::Variants,
};
use ethos_store::{Claim, Recent, RecentPost, Result, Transaction};

use super::{
    Moderator, albums::Grounds, downloads::NoPicture, examining::Unjudged, ledger::Case, newcomers::Rank,
};
use crate::{
    Listed,
    cache::Seen,
    chat::{Attachment, ChatError, Message, Origin, patiently},
    protections::{
        Decision, Sender,
        listed_picture::{self, Occasion, Sighting},
    },
    vitals,
};

const LONGEST_ALBUM: i32 = 10;
/// Telegram's clock and ours may differ by this much.
const CLOCK_SLACK: Duration = Duration::from_secs(5);

/// Why a post could not be judged, so that nobody was touched.
pub(super) struct Doubt {
    reason: String,
    pub cause: ChatError,
}

enum Fate {
    Goes,
    Stays,
    Unsure(Doubt),
}

impl Moderator {
    pub(super) async fn watch(&self, message: &Message, in_removed_album: bool) -> Result<()> {
        // A picture is downloaded before anything is deleted: afterwards it may be out of reach.
        if let Some(doubt) = self.check_pictures(message).await? {
            Box::pin(self.check_later(message, ActivityKind::Unjudged, doubt.reason)).await?;
        }
        if in_removed_album {
            Box::pin(self.remove_late_part(message)).await?;
        }
        self.on_post_by_banned(message).await
    }

    pub(super) async fn check_pictures(&self, message: &Message) -> Result<Option<Doubt>> {
        let (mut last_picture, mut doubt) = (None, None);
        let mut pictures: VecDeque<_> = message.pictures.iter().map(Cow::Borrowed).collect();
        while let Some(picture) = pictures.pop_front() {
            // A file that is a picture itself makes its thumbnail needless.
            let file = Some((picture.largest.is_photo, picture.largest.id));
            if last_picture == file {
                continue;
            }
            match self.examine(message, &picture).await {
                Ok(Seen::Unreadable(cause)) => {
                    Box::pin(self.note_unreadable(message, &picture, cause)).await?;
                    pictures.extend(smallest_size(&picture).map(Cow::Owned));
                }
                Ok(Seen::Picture(listed)) => {
                    last_picture = file;
                    match Box::pin(self.on_picture(message, &picture, listed)).await? {
                        Fate::Goes => return Ok(None),
                        Fate::Stays => {}
                        Fate::Unsure(why) => doubt = Some(why),
                    }
                }
                Err(Unjudged::Store(error)) => return Err(error),
                Err(Unjudged::Download(cause)) => {
                    vitals::PICTURES_UNJUDGED.add_one();
                    doubt = Some(Doubt { reason: NoPicture::Download(cause.clone()).to_string(), cause });
                }
            }
        }
        Ok(doubt)
    }

    /// Most files are no pictures, and are not sent as such.
    async fn note_unreadable(
        &self,
        message: &Message,
        picture: &Attachment,
        cause: Unreadable,
    ) -> Result<()> {
        let shows_no_sign =
            matches!(cause, Unreadable::Empty | Unreadable::NotAPicture | Unreadable::TooManyBytes);
        if shows_no_sign && !picture.is_sent_as_picture {
            return Ok(());
        }
        vitals::PICTURES_UNJUDGED.add_one();
        let why = format!("Their picture could not be read, so at most its thumbnail was checked. {cause}");
        self.doubt(&self.case(message, None), why).await
    }

    async fn on_picture(
        &self,
        message: &Message,
        picture: &Attachment,
        listed: Option<Listed>,
    ) -> Result<Fate> {
        let variants = self.cache.settings(message.group.id).variants;
        let counts = |listed: &Listed| listed.verdict() != Verdict::Variant || variants != Variants::Review;
        let listed = match listed.filter(counts) {
            Some(listed) if !self.is_earlier_copy(message, picture, &listed).await? => listed,
            _ => return self.remember(message, picture).await.map(|()| Fate::Stays),
        };

        let sender = if listed.action == Action::Nothing {
            Sender::Other
        } else {
            self.identify_poster(message).await?
        };
        let sighting = Sighting {
            picture: listed.id,
            action: listed.action,
            finding: listed.evidence.finding,
            shown_as: picture.shown_as,
            message: message.id,
            sender_id: message.sender.id,
        };
        let decision = listed_picture::decide(&sighting, &sender, Occasion::Posted(variants));
        let is_removed = decision.touches_anything();
        if is_removed {
            self.recall_album(message, message.is_edit).await;
        }
        let (case, mut tx) = (self.case(message, Some(listed.id)), self.begin_in_turn().await?);
        // The cache may be a moment behind an operator who has just undone all that the picture did.
        if tx.picture(listed.id).await?.is_none_or(|record| record.status != Status::Live) {
            return Ok(Fate::Stays);
        }
        let is_new = tx.claim(&self.claim(&format!("picture {}", listed.id), message)).await?;
        if is_new {
            tx.count_sighting(listed.id, case.group, case.subject.id, Timestamp::now()).await?;
        }
        // The sighting counts once, though the decision may have to wait for Telegram to say who posted it.
        let undecided = Claim { twin: None, ..self.claim(&format!("undecided {}", listed.id), message) };
        let is_open = is_new || tx.drop_claim(&undecided).await?;
        let fate = match sender {
            Sender::Unknown(why) if is_open => {
                tx.claim(&undecided).await?;
                Fate::Unsure(Doubt {
                    reason: decision.reason,
                    cause: ChatError::Unavailable(why.to_string()),
                })
            }
            _ => {
                if is_open {
                    self.record_with_album(&mut tx, &case, decision, message).await?;
                } else if is_removed {
                    self.albums.remove(
                        message,
                        Grounds { cause: Cause::Picture, picture: case.picture, entry: None },
                    );
                }
                if is_removed { Fate::Goes } else { Fate::Stays }
            }
        };
        tx.commit().await.map(|()| fate)
    }

    pub(super) async fn identify_poster(&self, message: &Message) -> Result<Sender> {
        let (group, who) = (message.group.id, message.sender.id);
        Ok(match message.origin {
            Origin::LinkedChannel => Sender::LinkedChannel,
            Origin::GuestBot(_) => match self.rank(group, who).await? {
                Rank::Exempt => Sender::Admin,
                Rank::Established => Sender::Summoner,
                Rank::New(_) => Sender::Other,
                Rank::Unknown(why) => Sender::Unknown(why),
            },
            Origin::Written | Origin::Forwarded => self.identify(group, who).await,
        })
    }

    /// An edit from before the approval may come late, and a post from before it may come twice.
    /// What becomes of those is for the clean-up, with its wait and its confirmation.
    async fn is_earlier_copy(
        &self,
        message: &Message,
        picture: &Attachment,
        listed: &Listed,
    ) -> Result<bool> {
        if message.is_edit {
            let approved_at = self.store.picture(listed.id).await?.and_then(|record| record.reviewed_at);
            return Ok(
                approved_at.is_some_and(|approved_at| message.changed_at() + CLOCK_SLACK < approved_at)
            );
        }
        Ok(Timestamp::now().since(message.sent_at) > CLOCK_SLACK
            && self.store.has_recent_post(&self.recent_post(message, picture)).await?)
    }

    fn recent_post(&self, message: &Message, picture: &Attachment) -> RecentPost {
        RecentPost {
            file_key: picture.key(),
            bot: self.bot,
            group: message.group.id,
            message: message.id,
            // Once the post is gone, nothing else would tell a clean-up to spare a summoner.
            sender: match message.origin {
                Origin::GuestBot(id) => Party { id, name: String::new() },
                _ => message.sender.clone(),
            },
            shown_as: picture.shown_as,
            posted_at: message.sent_at,
        }
    }

    /// Notes the post, in case its picture is approved within 48 hours.
    async fn remember(&self, message: &Message, picture: &Attachment) -> Result<()> {
        if self.cache.recent_limit == 0 {
            return Ok(());
        }
        self.keep(Recent::Post(self.recent_post(message, picture))).await
    }

    /// The parts of an old album may have been forgotten.
    pub(super) async fn recall_album(&self, message: &Message, is_old: bool) {
        if is_old && message.album.is_some() {
            let near =
                (1 - LONGEST_ALBUM..LONGEST_ALBUM).filter_map(|offset| message.id.0.checked_add(offset));
            let near: Vec<_> = near.filter(|id| *id > 0).map(MessageId).collect();
            for part in patiently(|| self.chat.messages(message.group.id, &near)).await.unwrap_or_default() {
                if part.album == message.album && part.group.id == message.group.id {
                    self.albums.note(&part);
                }
            }
        }
    }

    /// A post that goes takes its album along, the parts that are still to come too.
    pub(super) async fn record_with_album(
        &self,
        tx: &mut Transaction<'_>,
        case: &Case,
        mut decision: Decision,
        post: &Message,
    ) -> Result<i64> {
        if decision.delete.is_empty() {
            return self.record(tx, case, decision).await;
        }
        let grounds = Grounds { cause: decision.cause, picture: case.picture, entry: None };
        decision.delete.extend(self.albums.remove(post, grounds).into_iter().filter(|part| *part != post.id));
        let entry = self.record(tx, case, decision).await?;
        self.albums.remove(post, Grounds { entry: Some(entry), ..grounds });
        Ok(entry)
    }

    /// Unless the album's removal has been undone meanwhile.
    async fn remove_late_part(&self, message: &Message) -> Result<()> {
        let mut tx = self.store.begin().await?;
        let Some(Grounds { cause, picture, entry }) = self.albums.grounds(message) else { return Ok(()) };
        let (mut holds, mut decision) = (true, (cause, "Posted in one album with a post that was removed."));
        if let Some(picture) = picture.filter(|_| cause == Cause::Picture) {
            let is_in_force =
                |record: Picture| record.status == Status::Live && record.details.action != Action::Nothing;
            holds = tx.picture(picture).await?.is_some_and(is_in_force);
            decision = (Cause::Album, "Posted in one album with a listed picture.");
        }
        if let Some(entry) = entry {
            holds &= !tx.was_spared_since(message.group.id, message.sender.id, entry).await?;
        }
        if holds && tx.claim(&self.claim("album", message)).await? {
            let decision = Decision::delete(message.id, decision.0, decision.1.into());
            self.record(&mut tx, &self.case(message, picture), decision).await?;
        }
        tx.commit().await
    }
}

/// Stands in for the thumbnail of a photo.
fn smallest_size(picture: &Attachment) -> Option<Attachment> {
    let largest = picture.smaller.first()?.clone();
    Some(Attachment { shown_as: ShownAs::Thumbnail, largest, smaller: Vec::new(), ..picture.clone() })
}
