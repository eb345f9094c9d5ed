//! Turns one bot's events into log entries and jobs in the outbox. It only ever asks Telegram
//! questions; whatever changes a chat is left to the actioner.

mod admissions;
mod albums;
mod blacklisting;
mod census;
mod challenges;
mod cleanups;
mod commands;
mod downloads;
mod edits;
mod examining;
mod faults;
mod filing;
mod flags;
mod groups;
mod joins;
mod keeping;
mod ledger;
mod newcomers;
mod pictures;
mod presses;
mod private;
mod rechecks;
mod returns;
mod scores;
mod turns;
mod votes;

use std::{
    num::NonZeroUsize,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use ethos_domain::{
    BotId, Cleanup, GroupId, GroupKind, MessageId, RunLevel, SenderId, Timestamp, commands::Invocation,
    settings::GroupSettings,
};
use ethos_store::{Result, Store};
use futures::future::BoxFuture;
use lru::LruCache;
use parking_lot::Mutex;
use tokio::sync::{Notify, Semaphore};

pub use self::faults::panic_on;
use self::{
    albums::Albums,
    challenges::Pace,
    faults::About,
    joins::Arrivals,
    newcomers::Passes,
    turns::{Place, Queues, Turns},
};
use crate::{
    Cache, Chat, Throttle,
    chat::{ChatResult, Event, Message, Origin, Standing, patiently},
    clock::every,
    protections::Sender,
    services::Services,
    texts::Language,
    vitals::{self, InHand},
};

const MINUTE: Duration = Duration::from_secs(60);
/// Messages that wait for a slow service must leave room among a bot's events for its pictures.
const MOST_SCREENINGS: usize = 2000;
const TOPICS_REMEMBERED: NonZeroUsize = NonZeroUsize::new(2000).unwrap();

pub struct Moderator {
    bot: BotId,
    chat: Arc<dyn Chat>,
    store: Store,
    cache: Arc<Cache>,
    services: Arc<Services>,
    albums: Albums,
    arrivals: Arrivals,
    pace: Pace,
    census: census::Census,
    passes: Passes,
    /// The topics that have been written down.
    topics: Mutex<LruCache<(GroupId, Option<MessageId>), ()>>,
    /// Presses may have been lost since the challenges were last looked at.
    was_away: AtomicBool,
    downloads: Turns<GroupId>,
    /// In kilobytes, for each group's files.
    files_in_memory: Turns<GroupId>,
    file_decodings: Turns<GroupId>,
    pressers: Queues<SenderId>,
    resting_copies: cleanups::Resting,
    /// Spent for a vote whose verdict has just had to wait for Telegram.
    stalled_verdicts: Throttle<i64>,
    inspections: Turns<GroupId>,
    returns: Turns<GroupId>,
    enforcements: Turns<(GroupId, SenderId)>,
    screenings: Turns<(GroupId, SenderId)>,
    screenings_in_hand: Semaphore,
    senders: Queues<(GroupId, SenderId)>,
    ballots_cast: Notify,
    doubts: Throttle<GroupId>,
    reactions: Throttle<(GroupId, SenderId)>,
    complaints: Throttle<GroupId>,
    denials: Throttle<GroupId>,
    pests: Throttle<(GroupId, SenderId)>,
    /// Spent for a group where Telegram has just named whoever added the bot.
    named_additions: Throttle<GroupId>,
    starts: Throttle<SenderId>,
    /// When the database last took a write that was made to see whether it would.
    last_probe: tokio::sync::Mutex<Instant>,
}

impl Moderator {
    pub fn new(
        bot: BotId,
        chat: Arc<dyn Chat>,
        store: Store,
        cache: Arc<Cache>,
        services: Arc<Services>,
    ) -> Arc<Self> {
        Arc::new(Self {
            bot,
            chat,
            store,
            cache,
            services,
            albums: Albums::default(),
            arrivals: Arrivals::default(),
            census: census::Census::default(),
            pace: Pace::default(),
            passes: Passes::default(),
            topics: Mutex::new(LruCache::new(TOPICS_REMEMBERED)),
            was_away: AtomicBool::new(true),
            screenings: Turns::new(1),
            senders: Queues::new(),
            screenings_in_hand: Semaphore::new(MOST_SCREENINGS),
            ballots_cast: Notify::new(),
            doubts: Throttle::new(20, MINUTE),
            reactions: Throttle::new(10, MINUTE),
            downloads: Turns::new(4),
            files_in_memory: Turns::new(downloads::KILOBYTES_A_GROUP),
            file_decodings: Turns::new(1),
            pressers: Queues::new(),
            resting_copies: cleanups::Resting::default(),
            stalled_verdicts: Throttle::new(1, Duration::from_secs(10)),
            inspections: Turns::new(1),
            returns: Turns::new(1),
            enforcements: Turns::new(1),
            last_probe: Instant::now().into(),
            named_additions: Throttle::new(1, Duration::from_secs(4)),
            starts: Throttle::new(3, MINUTE),
            complaints: Throttle::new(3, MINUTE),
            denials: Throttle::new(60, MINUTE),
            pests: Throttle::new(5, Duration::from_secs(10)),
        })
    }

    /// Surveys the bot's groups, cleans up, and minds the clock, for as long as it is polled.
    pub async fn do_chores(self: Arc<Self>) {
        futures::join!(
            self.survey(),
            self.follow_people(),
            every(Duration::from_secs(1), "clean up", || self.clean_up()),
            every(Duration::from_millis(200), "tend the challenges", || self.tend_challenges()),
            every(Duration::from_millis(50), "tend the votes", || self.tend_votes())
        );
    }

    /// Takes events in the order of their arrival. What later events depend on is done before this
    /// returns; the rest is handed back, to be run alongside other events' work.
    pub async fn admit(self: &Arc<Self>, event: Event) -> BoxFuture<'static, ()> {
        let (this, in_hand) = (Arc::clone(self), InHand::begin());
        macro_rules! alongside {
            ($about:expr, $work:expr) => {
                return Box::pin(async move {
                    this.see_through($about, || $work).await;
                    drop(in_hand);
                })
            };
        }
        match event {
            Event::Message(mut message) => {
                vitals::POSTS.add_one();
                // After a long gap Telegram sends a group's latest posts as if they were new, however old they are.
                message.is_edit |= Timestamp::now().since(message.sent_at) > Cleanup::REACH;
                if !message.is_edit {
                    self.cache.versions.note(self.bot, &message);
                }
                let in_removed_album = self.albums.note(&message);
                let mut place = Some(self.senders.join((message.group.id, message.sender.id)));
                alongside!(About::Post(&message), this.on_message(&message, in_removed_album, place.take()))
            }
            Event::Joined(join) => {
                let mut arriving = self.arrivals.begin(join.group, join.who.id);
                alongside!(About::Group(join.group), this.on_join(&join, arriving.take()))
            }
            Event::Added(join) => alongside!(About::Group(join.group), this.on_added(&join)),
            Event::Private { from, message, text, at } => {
                alongside!(About::Bot, this.on_private(&from, message, &text, at))
            }
            Event::AskedToJoin { group, who, at } => {
                alongside!(About::Group(group), this.on_request(group, who.clone(), at))
            }
            Event::Notice { group, who, by, message, at } => {
                alongside!(About::Group(group), this.on_notice(group, (who, by), message, at))
            }
            Event::Pressed(press) => {
                let mut place = Some(self.pressers.join(press.who));
                alongside!(About::Bot, this.on_press(&press, place.take()))
            }
            Event::Reacted { group, message, who, emojis, at } => {
                alongside!(About::Group(group), this.on_reaction(group, message, who, &emojis, at))
            }
            Event::GroupChanged(group) => alongside!(About::Group(group), this.inspect(group)),
            Event::BecameSupergroup { from, to } => {
                self.see_through(About::Group(to), || self.move_group(from, to)).await;
                alongside!(About::Group(to), this.inspect(to))
            }
            Event::Unbanned { group, who, by, at } => {
                self.see_through(About::Group(group), || self.on_unbanned(group, who.clone(), by, at)).await;
            }
            Event::TopicChanged { group, topic, is_open } => {
                self.see_through(About::Group(group), || self.note_topic(group, topic, is_open)).await;
            }
            Event::Interrupted => self.was_away.store(true, Ordering::Relaxed),
            Event::Gap { group, why } => self.note_fault(group.map_or(About::Bot, About::Group), why).await,
        }
        Box::pin(async {})
    }

    /// A second attempt has no `place`. Thousands of these can be waiting, so their rarer branches are boxed.
    async fn on_message(
        &self,
        message: &Message,
        in_removed_album: bool,
        place: Option<Place>,
    ) -> Result<()> {
        faults::panic_if_asked(message);
        self.notice_group(&message.group).await?;
        if self.cache.group(message.group.id).is_some_and(|state| state.migrated_to.is_some()) {
            return Ok(());
        }
        // A command in a caption must not shield its picture, nor the other way round.
        let command = async {
            match Invocation::parse(&message.text).filter(|_| message.origin == Origin::Written) {
                Some(invocation) => Box::pin(self.on_command(message, invocation)).await,
                None => Ok(()),
            }
        };
        let (checked, obeyed) = futures::join!(self.check(message, in_removed_album, place), command);
        checked.and(obeyed).and(self.notice_topic(message).await)
    }

    /// The group's settings, if this bot is the one to watch it. Only admins post in a channel.
    fn watching(&self, group: GroupId) -> Option<GroupSettings> {
        let is_a_group = self
            .cache
            .group(group)
            .is_some_and(|state| state.group.kind != Some(GroupKind::Channel) && state.migrated_to.is_none());
        (is_a_group && self.cache.is_chosen(self.bot, group, RunLevel::Watch))
            .then(|| self.cache.settings(group))
    }

    fn language(&self, group: GroupId) -> Language {
        Language::of(self.cache.settings(group).language)
    }

    pub(crate) fn name(&self) -> String {
        self.cache.bot(self.bot).map_or_else(|| self.bot.to_string(), |bot| bot.name)
    }

    fn finish(&self, outcome: Result<()>) {
        if let Err(error) = outcome {
            tracing::error!(bot = %self.bot, "A chore was not done: {error}");
        }
    }

    /// Asks Telegram every time, so that a demotion counts at once.
    async fn identify(&self, group: GroupId, sender: SenderId) -> Sender {
        patiently(|| self.identify_once(group, sender)).await.unwrap_or_else(Sender::Unknown)
    }

    async fn identify_once(&self, group: GroupId, sender: SenderId) -> ChatResult<Sender> {
        Ok(if sender == group.into() {
            Sender::Admin
        } else if sender.is_person() {
            if self.chat.standing(group, sender).await? == Standing::Admin {
                Sender::Admin
            } else {
                Sender::Other
            }
        } else if self.chat.facts(group).await?.linked_channel == Some(sender) {
            Sender::LinkedChannel
        } else {
            Sender::Other
        })
    }
}
