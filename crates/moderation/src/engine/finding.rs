//! Finds each kind of fact.

use std::{borrow::Cow, sync::Arc, time::Duration};

use ethos_domain::{GroupId, SenderId, ShownAs, Status, Task, TaskState, Timestamp};
use ethos_rules::{
    Case, Occasion,
    facts::{Comparison, Enforced, Fact, LastBan, Need, Turn},
};
use ethos_score::Text;
use ethos_store::Result;

use super::{
    arrivals::{Arrivals, Presses},
    holdings::{Holdings, SenderTurns},
    limits::Limits,
    passes::Passes,
};
use crate::{
    chat::{Attachment, ChatResult, Message, patiently},
    context::Context,
    ledger::albums::Albums,
    media::{Downloads, Examiner, Look, Proposer, Reported, Thumbnails},
    services::Services,
    upkeep::guarded_since,
};

/// Telegram's dates are in whole seconds.
const A_TICK: Duration = Duration::from_millis(1100);

/// Where one bot's facts come from.
pub struct Sources {
    pub context: Context,
    pub services: Arc<Services>,
    pub downloads: Arc<Downloads>,
    pub examiner: Examiner,
    pub thumbnails: Thumbnails,
    pub albums: Albums,
    pub arrivals: Arrivals,
    pub presses: Presses,
    pub passes: Passes,
    pub limits: Limits,
    pub turns: SenderTurns,
}

/// The facts of one occasion.
pub struct Finder<'a> {
    pub sources: &'a Sources,
    pub occasion: Occasion<'a>,
    pub case: &'a Case,
    /// Known when the post arrived, and no longer.
    pub is_late_part: bool,
    /// Of someone who asks to join.
    pub bio: &'a str,
    /// The places of the pictures for which their smallest size has stood in.
    stand_ins: Vec<usize>,
}

impl<'a> Finder<'a> {
    pub fn new(sources: &'a Sources, occasion: Occasion<'a>, case: &'a Case) -> Self {
        Self { sources, occasion, case, is_late_part: false, bio: "", stand_ins: Vec::new() }
    }

    /// What is in memory is found with no future at all, since nearly every post asks for some of it.
    pub fn recall(&self, need: &Need, held: &mut Holdings<'a>) -> Option<Fact> {
        let (Sources { context, passes, limits, turns, .. }, group, who) =
            (self.sources, self.case.group, self.case.subject.id);
        Some(match need {
            // In a basic group the ban may be only a moment old.
            Need::KeptBan if !(group.is_basic() && matches!(self.occasion, Occasion::Join(_))) => {
                Fact::KeptBan(context.directory().banned_since(group, who))
            }
            Need::RememberedPass => Fact::RememberedPass(passes.of(group, who)),
            Need::WasJudged(specimen) => {
                Fact::WasJudged(passes.was_judged((group, self.post().id), specimen))
            }
            Need::Score(quote, with_name) => {
                let (body, Message { links, buttons, preview, contact, .. }) =
                    (&self.post().words(), self.post());
                let text = Text {
                    body,
                    links: &[&links[..], buttons].concat(),
                    quote,
                    preview,
                    contact,
                    aside: if *with_name { &self.case.subject.name } else { "" },
                };
                Fact::Score(context.cache.score(Some(group), &text))
            }
            Need::ProfileScore => {
                let aside = &format!("{}\n{}", self.case.subject.name, self.bio);
                Fact::ProfileScore(context.cache.score(Some(group), &Text { aside, ..Text::default() }))
            }
            Need::Lookalikes(place) => Fact::Lookalikes(self.proposer(*place).note_post()),
            Need::IsAFlag(emojis) => Fact::IsAFlag(context.directory().is_a_flag(group, emojis)),
            Need::IsOurBot(id) => Fact::IsOurBot(context.directory().is_our_bot(*id)),
            Need::IsExempt(who) => Fact::IsExempt(context.directory().has_exempted(group, *who)),
            Need::HasHolds => Fact::HasHolds(!context.directory().holds(group).is_empty()),
            Need::KeepsExhibits => Fact::KeepsExhibits(!context.cache.life_of_exhibits().is_zero()),
            Need::HasPixels(picture) => Fact::HasPixels(context.cache.list.has_pixels(*picture)),
            Need::FollowsAFeed(picture) => Fact::FollowsAFeed(context.cache.list.follows_a_feed(*picture)),
            Need::IsLatePart => Fact::IsLatePart(self.is_late_part),
            Need::IsWithin(limit, whose, message) => {
                let (message, at) = message.unzip();
                Fact::IsWithin(limits.is_within(
                    *limit,
                    (group, *whose),
                    at.unwrap_or_else(Timestamp::now),
                    message,
                ))
            }
            Need::HasRoom => Fact::HasRoom(held.take_room(turns)),
            _ => return None,
        })
    }

    pub async fn examine(&mut self, place: usize, is_smallest: bool) -> Result<Fact> {
        self.stand_ins.extend(is_smallest.then_some(place));
        let comparison =
            self.sources.examiner.examine(self.post(), &self.picture(place), Look::Picture).await?;
        Ok(if is_smallest { Fact::SmallestSize(comparison) } else { Fact::Picture(comparison) })
    }

    /// For all that [`Self::recall`] and [`Self::examine`] leave.
    pub async fn find(&mut self, need: &Need, held: &mut Holdings<'a>) -> Result<Fact> {
        let (sources, group, who) = (self.sources, self.case.group, self.case.subject.id);
        let context @ Context { bot, chat, store, cache } = &sources.context;
        Ok(match need.clone() {
            Need::Tenure(who) => Fact::Tenure(self.ask(|| chat.tenure(group, who)).await),
            Need::Group => Fact::Group(self.ask(|| chat.facts(group)).await),
            Need::Members => {
                let counted = chat.facts(group).await.ok().and_then(|facts| facts.members);
                Fact::Members(counted.or(context.directory().group(group).and_then(|state| state.members)))
            }
            Need::Owner => Fact::Owner(self.ask(|| chat.owner(group)).await),
            Need::Message(id) => {
                // A verdict needs its post for the album and the report, and is not tried again for those.
                let ask = || chat.message(group, id);
                let found = if matches!(self.occasion, Occasion::VoteDue(_)) {
                    patiently(ask).await
                } else {
                    self.ask(ask).await
                };
                Fact::Message(found.map(|found| found.map(Box::new)))
            }
            Need::IsJoinDateMoving(who, date) => {
                tokio::time::sleep(A_TICK).await;
                let has_moved = chat.tenure(group, who).await.is_ok_and(|again| again.joined_at > Some(date));
                Fact::IsJoinDateMoving(has_moved && !sources.arrivals.includes(group, who).await)
            }
            Need::AlbumRecalled(part, album) => {
                for part in &patiently(|| chat.album(group, part, album)).await.unwrap_or_default() {
                    sources.albums.note(part);
                }
                Fact::AlbumRecalled(())
            }
            Need::SecondLook(id, file) => Fact::SecondLook(match chat.message(group, id).await {
                Ok(Some(post)) => match post.pictures.iter().find(|picture| picture.key() == file) {
                    Some(picture) => sources.examiner.examine_either(&post, picture).await?,
                    None => Comparison::Unlisted,
                },
                Ok(None) => Comparison::Unlisted,
                Err(why) => Comparison::NotDownloaded(why),
            }),
            Need::HeldCopy(place) => Fact::HeldCopy(
                sources.examiner.held_copy(self.post(), &self.picture(place), Look::Picture).await?,
            ),
            Need::Video(place, is_urgent) => Fact::Video(
                sources
                    .examiner
                    .examine(self.post(), &self.picture(place), Look::Video { is_urgent })
                    .await?,
            ),
            Need::HeldVideoCopy(place) => {
                let look = Look::Video { is_urgent: false };
                Fact::HeldVideoCopy(
                    sources.examiner.held_copy(self.post(), &self.picture(place), look).await?,
                )
            }
            Need::Thumbnail(post) => Fact::Thumbnail(sources.thumbnails.of(&post).await?),
            Need::PictureReported(post) => {
                held.reported = None;
                held.reported =
                    Reported::fetch(context, &sources.downloads, group, post).await?.ok().map(Box::new);
                Fact::PictureReported(())
            }
            Need::IsCaughtUp => Fact::IsCaughtUp(chat.is_caught_up().await),
            Need::GuardedSince => Fact::GuardedSince(guarded_since(store, cache, group).await?),
            Need::KeptBan => {
                cache.refresh().await?;
                Fact::KeptBan(context.directory().banned_since(group, who))
            }

            Need::HasJustJoined => Fact::HasJustJoined(sources.arrivals.includes(group, who).await),
            Need::Turn(turn) => {
                if turn == Turn::FirstMessage {
                    sources.arrivals.includes(group, who).await;
                }
                held.take_turn(&sources.turns, turn, group, who).await;
                Fact::Turn(())
            }
            Need::Lookup => {
                // Their posts must not wait for a slow service.
                held.arriving = None;
                Fact::Lookup(sources.services.lists.look_up(who).await)
            }
            Need::Suspicion(place) => Fact::Suspicion(self.proposer(place).suspicion().await?),
            Need::Copies(place) => {
                Fact::Copies(cache.spread.copies(store, group, &self.picture(place).key()).await?)
            }
            Need::Proposal(place, reason, also) => {
                Fact::Proposal(self.proposer(place).propose(&reason, also).await?)
            }
            Need::Judgement(specimen) => Fact::Judgement(
                sources.services.model.judge(store, &specimen, cache.settings(group).trusted).await?,
            ),

            Need::ApprovedAt(picture) => {
                Fact::ApprovedAt(store.picture(picture).await?.and_then(|record| record.reviewed_at))
            }
            Need::WasKept(place) => {
                Fact::WasKept(sources.examiner.was_kept(self.post(), &self.picture(place)).await?)
            }
            Need::ChallengeSoFar => {
                Fact::ChallengeSoFar(store.latest_challenge(group, who).await?.map(Box::new))
            }
            Need::HasBan => Fact::HasBan(store.has_ban(group, who).await?),
            Need::Enforced => Fact::Enforced(enforced(context, group, who).await?),
            Need::ClaimedAt(claim) => Fact::ClaimedAt(store.claimed_at(&claim.key).await?),

            Need::Newcomer(who) => {
                let known = match &held.tx {
                    Some(tx) => tx.newcomer(group, who).await?,
                    None => store.newcomer(group, who).await?,
                };
                // Outside their turn it may be about to change.
                if let Some(passed_at) = known.passed_at.filter(|_| held.has_turn(Turn::FirstMessage)) {
                    sources.passes.note(group, who, passed_at);
                }
                Fact::Newcomer(known)
            }
            Need::Challenge(who) => {
                let latest = match &held.tx {
                    Some(tx) => tx.latest_challenge(group, who).await?,
                    None => store.latest_challenge(group, who).await?,
                };
                Fact::Challenge(latest.map(Box::new))
            }
            Need::Vote(prompt) => Fact::Vote(match &held.tx {
                Some(tx) => match tx.vote_asked_by(prompt).await? {
                    Some(vote) => Some((Box::new(vote.clone()), tx.ballots(vote.id).await?)),
                    None => None,
                },
                None => match store.vote_asked_by(prompt).await? {
                    Some(vote) => Some((Box::new(vote.clone()), store.ballots(vote.id).await?)),
                    None => None,
                },
            }),

            locked => {
                let tx = held.transaction(store, group).await?;
                if matches!(
                    locked,
                    Need::Flags | Need::BlacklistedSince | Need::VotesOpened(..) | Need::WasSparedSince(_)
                ) {
                    tx.lock_common().await?;
                }
                match locked {
                    Need::ArePressesIn => Fact::ArePressesIn(sources.presses.are_all_in(who)),
                    Need::Lock => Fact::Lock(()),
                    Need::IsFirst(claim) => Fact::IsFirst(tx.claim(&context.claim(claim)).await?),
                    Need::WasReleased(claim) => {
                        Fact::WasReleased(tx.drop_claim(&context.claim(claim)).await?)
                    }
                    Need::LiveAction(picture) => {
                        let live = tx.picture(picture).await?.filter(|record| record.status == Status::Live);
                        Fact::LiveAction(live.map(|record| record.details.action))
                    }
                    Need::AlbumGrounds => Fact::AlbumGrounds(sources.albums.grounds(self.case)),
                    Need::WasSparedSince(entry) => {
                        Fact::WasSparedSince(tx.was_spared_since(group, who, entry).await?)
                    }
                    Need::LastPutOut => Fact::LastPutOut(tx.last_put_out(group, who).await?),
                    Need::BlacklistedSince => Fact::BlacklistedSince(
                        tx.person(who).await?.and_then(|person| person.listing).map(|listing| listing.since),
                    ),
                    // Not from the cache, so that no flag misses a change of trust.
                    Need::Flags => Fact::Flags((tx.flags(who).await?, tx.settings(group).await?.trusted)),
                    Need::OpenVotes => Fact::OpenVotes(
                        tx.open_votes(*bot).await?.into_iter().filter(|vote| vote.group == group).collect(),
                    ),
                    Need::VotesOpened(by, within) => {
                        Fact::VotesOpened(tx.count_votes_opened_by(by, Timestamp::now() - within).await?)
                    }
                    other => unreachable!("nothing finds {other:?}"),
                }
            }
        })
    }

    /// What the clock has brought comes round again, and one group's wait must not hold up the others.
    async fn ask<T, F: Future<Output = ChatResult<T>>>(&self, question: impl Fn() -> F) -> ChatResult<T> {
        match self.occasion {
            Occasion::Blacklisted
            | Occasion::ChallengeDue(_)
            | Occasion::VoteDue(_)
            | Occasion::EarlierCopy { .. } => question().await,
            _ => patiently(question).await,
        }
    }

    fn proposer(&self, place: usize) -> Proposer<'a> {
        let (Sources { context, downloads, .. }, post) = (self.sources, self.post());
        Proposer { context, downloads, post, picture: &post.pictures[place] }
    }

    pub fn post(&self) -> &'a Message {
        let (Occasion::Post(post) | Occasion::PostAgain(post)) = self.occasion else {
            unreachable!("only a post has this fact")
        };
        post
    }

    pub fn picture(&self, place: usize) -> Cow<'a, Attachment> {
        let picture = &self.post().pictures[place];
        match picture.smaller.first().filter(|_| self.stand_ins.contains(&place)) {
            Some(smallest) => Cow::Owned(Attachment {
                shown_as: ShownAs::Thumbnail,
                largest: smallest.clone(),
                smaller: Vec::new(),
                ..picture.clone()
            }),
            None => Cow::Borrowed(picture),
        }
    }
}

async fn enforced(context: &Context, group: GroupId, who: SenderId) -> Result<Enforced> {
    let place = context.store.whereabouts(who).await?.into_iter().find(|place| place.group.id == group);
    let (state, entry) = place.map(|place| (place.enforcement, place.activity)).unwrap_or_default();
    let Some(id) = entry else { return Ok(Enforced { state, entry, last_ban: LastBan::None }) };
    let steps = context.store.activity_entries(vec![id]).await?.into_iter().flat_map(|entry| entry.steps);
    let ban = steps.into_iter().find(|step| step.what == Task::Ban { who }.summary());
    let last_ban = match ban.map(|step| (step.state, step.was_needless)) {
        Some((TaskState::Failed, _)) => LastBan::None,
        Some((TaskState::Waiting, _)) => LastBan::InHand,
        _ if context.directory().banned_since(group, who).is_some() => LastBan::InHand,
        Some((TaskState::Skipped, false)) => LastBan::None,
        _ => LastBan::Placed,
    };
    Ok(Enforced { state, entry, last_ban })
}
