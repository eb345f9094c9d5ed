//! What a protection can ask to know. Each fact is one line here, and one arm where the engine finds it.

use std::{sync::Arc, time::Duration};

use ethos_domain::{
    Action, Cause, Finding, GroupId, MessageId, Party, PictureId, Reworkings, SenderId, Timestamp,
    gate::{Ballot, Challenge, Newcomer, Vote},
    people::{Enforcement, Flag},
    picture_file::Unreadable,
};
use ethos_score::Score;

use crate::{
    case::ClaimKey,
    chat::{ChatError, ChatResult, GroupFacts, Message, Tenure},
};

/// An answer, or the fact that has to be found first.
pub type Asking<T> = Result<T, Need>;

/// Where a fact comes from, which says how long it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// Telegram or a download, for which no transaction may be kept waiting.
    Telegram,
    /// Likewise, but it is asked only once for an event.
    Slow,
    /// Memory, or a quick look at the database.
    Quick,
    /// Likewise, but asking counts, so it is asked only once.
    Counted,
    /// The database. It is read again if a transaction begins.
    Stored,
    /// The transaction in which the effects will be written. Asking begins it.
    Locked,
}

macro_rules! facts {
    ($($source:ident { $($(#[$doc:meta])* $variant:ident = $name:ident($($($argument:ident: $kind:ty),+)?) -> $answer:ty;)+ })+) => {
        #[derive(Clone, Debug, PartialEq)]
        pub enum Need {
            $($($(#[$doc])* $variant $(($($kind),+))?,)+)+
        }

        #[derive(Clone, Debug)]
        pub enum Fact {
            $($($variant($answer),)+)+
        }

        impl Need {
            pub fn source(&self) -> Source {
                match self {
                    $($(Self::$variant { .. } => Source::$source,)+)+
                }
            }

            pub fn is_answered_by(&self, fact: &Fact) -> bool {
                matches!((self, fact), $($((Self::$variant { .. }, Fact::$variant(_)))|+)|+)
            }
        }

        impl Facts {
            $($(
                $(#[$doc])*
                pub fn $name(&self $($(, $argument: $kind)+)?) -> Asking<&$answer> {
                    let need = Need::$variant $(($($argument),+))?;
                    match self.0.iter().find(|(known, _)| *known == need) {
                        Some((_, Fact::$variant(answer))) => Ok(answer),
                        _ => Err(need),
                    }
                }
            )+)+
        }
    };
}

// Unless it names someone, a fact is about the case's subject in the case's group.
facts! {
    Telegram {
        Tenure = tenure(who: SenderId) -> ChatResult<Tenure>;
        Group = group() -> ChatResult<GroupFacts>;
        /// As last known, if Telegram will not say.
        Members = members() -> Option<u64>;
        Owner = owner() -> ChatResult<Option<Party>>;
        /// `None` if it has been deleted.
        Message = message(id: MessageId) -> ChatResult<Option<Box<Message>>>;
        /// Whether a date of joining is only the time of asking, for someone whose join was not seen.
        IsJoinDateMoving = is_join_date_moving(who: SenderId, date: Timestamp) -> bool;
        /// Has the ledger learn the parts of an old album.
        AlbumRecalled = recall_album(part: MessageId, album: i64) -> ();
        /// The post's picture at this place, against the list.
        Picture = picture(place: usize) -> Comparison;
        /// The smallest size of that picture, which stands in for a photo's thumbnail.
        SmallestSize = smallest_size(place: usize) -> Comparison;
        /// The picture from a `/spam` in this group of which the post's picture at this place is a copy.
        HeldCopy = held_copy(place: usize) -> Option<PictureId>;
        /// The post's video at this place, against the list. It waits for its turn, which comes sooner if it is urgent.
        Video = video(place: usize, is_urgent: bool) -> Comparison;
        /// As `HeldCopy`, for a video.
        HeldVideoCopy = held_video_copy(place: usize) -> Option<PictureId>;
        /// An earlier post's picture, by its file's key, against the list as it is now. A variant is filed.
        SecondLook = second_look(post: MessageId, file: String) -> Comparison;
        /// Fetches a post's picture, to be filed as a report along with the effects.
        PictureReported = report_picture(post: MessageId) -> ();
        /// Whether every update that has reached the bot has been handed over.
        IsCaughtUp = is_caught_up() -> bool;
        /// Whoever was a member before this is established.
        GuardedSince = guarded_since() -> Timestamp;
        /// When Ethos banned them, if it keeps that ban itself.
        KeptBan = kept_ban() -> Option<Timestamp>;
    }
    Slow {
        /// Waits until a join of theirs that is in hand has been written down.
        HasJustJoined = has_just_joined() -> bool;
        /// Waits for their earlier events that took the same turn. What was known before it is asked again.
        Turn = turn(turn: Turn) -> ();
        Lookup = lookup() -> Lookup;
        /// Of the post's own picture. It is given up after a moment, since a deletion is waiting.
        Thumbnail = thumbnail(post: Box<Message>) -> Option<Thumbnail>;
        /// Why what can be read in the post's picture at this place is suspect. It is empty too if there was no time to read it.
        Suspicion = suspicion(place: usize) -> Vec<String>;
        /// The recent posts of that picture's copies, its own included.
        Copies = recent_copies(place: usize) -> Vec<RecentCopy>;
        /// Files it as a proposal, which was also seen in these posts. False if an operator has turned it down.
        Proposal = propose(place: usize, reason: String, also: Vec<RecentCopy>) -> bool;
        /// The error is a sentence that says why there is no verdict.
        Judgement = judgement(specimen: Box<Specimen>) -> Result<Judgement, String>;
    }
    Quick {
        /// When they passed, if that is known without a query.
        RememberedPass = remembered_pass() -> Option<Timestamp>;
        WasJudged = was_judged(specimen: Box<Specimen>) -> bool;
        /// Of the post with this as its quote and perhaps its sender's name, and whether that is under the group's threshold.
        Score = score(quote: String, with_name: bool) -> (Score, bool);
        /// Likewise, of the name and the bio of someone who asks to join.
        ProfileScore = profile_score() -> (Score, bool);
        /// Whether one of the reactions opens a vote there.
        IsAFlag = is_a_flag(emojis: Vec<String>) -> bool;
        IsOurBot = is_our_bot(who: SenderId) -> bool;
        /// Whether the group's admins have exempted them from every protection.
        IsExempt = is_exempt(who: SenderId) -> bool;
        /// Whether the group deletes the copies of any picture that waits for review.
        HasHolds = has_holds() -> bool;
        KeepsExhibits = keeps_exhibits() -> bool;
        /// Whether the record matches by its content, and so has a picture to show.
        HasPixels = has_pixels(picture: PictureId) -> bool;
        /// Whether the record is as a feed has it, with no operator's word for it here.
        FollowsAFeed = follows_a_feed(picture: PictureId) -> bool;
        ApprovedAt = approved_at(picture: PictureId) -> Option<Timestamp>;
        /// Whether the post's picture at this place was kept as an innocent one.
        WasKept = was_kept(place: usize) -> bool;
        /// Whether the post is a new part of an album that has been removed.
        IsLatePart = is_late_part() -> bool;
        /// Whether a ban of ours on them is on record as standing.
        HasBan = has_ban() -> bool;
        /// Their latest. It is not read again in a transaction, so it can be compared with what Telegram said after it.
        ChallengeSoFar = challenge_so_far() -> Option<Box<Challenge>>;
        Enforced = enforced() -> Enforced;
        ClaimedAt = claimed_at(key: ClaimKey) -> Option<Timestamp>;
    }
    Counted {
        /// Counts one more, for a person or with `None` for the group, unless the limit is reached. A message counts once.
        IsWithin = is_within(limit: Limit, who: Option<SenderId>, message: Option<(MessageId, Timestamp)>) -> bool;
        /// Notes the post of its picture at this place. Gives the recent posts of whatever resembles that, with no rank known.
        Lookalikes = recent_lookalikes(place: usize) -> Vec<RecentCopy>;
        /// Whether one more post may wait for the checks of first messages.
        HasRoom = has_room() -> bool;
    }
    Stored {
        Newcomer = newcomer(who: SenderId) -> Newcomer;
        Challenge = latest_challenge(who: SenderId) -> Option<Box<Challenge>>;
        /// The vote that a prompt asks, with its ballots.
        Vote = vote(prompt: i64) -> Option<(Box<Vote>, Vec<Ballot>)>;
    }
    Locked {
        Lock = lock() -> ();
        /// Whether no press of theirs is in hand, or may have been lost.
        ArePressesIn = are_presses_in() -> bool;
        /// True the first time only. It stays claimed if effects are written.
        IsFirst = is_first(key: ClaimKey) -> bool;
        /// Gives a claim up, and says whether there was one.
        WasReleased = release(key: ClaimKey) -> bool;
        /// `None` unless the picture is live.
        LiveAction = live_action(picture: PictureId) -> Option<Action>;
        AlbumGrounds = album_grounds() -> Option<Grounds>;
        /// Whether anything about them has been undone since this entry.
        WasSparedSince = was_spared_since(entry: i64) -> bool;
        /// When a ban or a kick of theirs was last decided.
        LastPutOut = last_put_out() -> Option<Timestamp>;
        BlacklistedSince = blacklisted_since() -> Option<Timestamp>;
        /// Their flags, and whether the group is trusted.
        Flags = flags() -> (Vec<Flag>, bool);
        /// This bot's, in the group.
        OpenVotes = open_votes() -> Vec<Vote>;
        VotesOpened = votes_opened(by: SenderId, within: Duration) -> u64;
    }
}

/// What has been found out for one event.
#[derive(Default)]
pub struct Facts(Vec<(Need, Fact)>);

impl Facts {
    pub fn learn(&mut self, need: Need, fact: Fact) {
        assert!(need.is_answered_by(&fact), "a fact must answer what was asked");
        self.0.push((need, fact));
    }

    pub fn forget(&mut self, sources: &[Source]) {
        self.0.retain(|(need, _)| !sources.contains(&need.source()));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Turn {
    Return,
    Enforcement,
    /// Posts take it in the order in which they came.
    FirstMessage,
}

/// At most so many in any such period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    pub name: &'static str,
    pub most: usize,
    pub period: Duration,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Comparison {
    Unlisted,
    Listed { picture: PictureId, action: Action, reworkings: Reworkings, finding: Finding },
    Unreadable(Unreadable),
    NotDownloaded(ChatError),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Thumbnail {
    pub jpeg: Arc<[u8]>,
    /// The record that it is most like, whatever that record's status.
    pub like: Option<PictureId>,
}

/// A post of an unlisted picture.
#[derive(Clone, Debug, PartialEq)]
pub struct RecentCopy {
    pub group: GroupId,
    pub sender: Party,
    pub at: Timestamp,
    /// These two are the group's settings.
    pub is_trusted: bool,
    pub proposes: bool,
    /// Admins count too. `None` if it is not known.
    pub is_established: Option<bool>,
}

/// Why an album was removed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grounds {
    pub cause: Cause,
    pub picture: Option<PictureId>,
    /// The decision's entry in the log.
    pub entry: Option<i64>,
}

/// What the blacklist has done about someone in one group.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Enforced {
    pub state: Option<Enforcement>,
    pub entry: Option<i64>,
    pub last_ban: LastBan,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LastBan {
    /// There was none, or it was not carried out.
    #[default]
    None,
    /// It is on its way to Telegram, or Ethos keeps it for a basic group.
    InHand,
    Placed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Lookup {
    /// By the service of this name.
    Listed(&'static str),
    Clean,
    Unknown(String),
}

/// All that the model is sent of a message. It names neither its sender nor its group.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Specimen {
    pub text: String,
    pub links: Vec<String>,
    pub quote: String,
    pub preview: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Judgement {
    pub is_spam: bool,
    pub reason: String,
}
