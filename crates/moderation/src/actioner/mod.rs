//! Carries out one bot's jobs from the outbox. Every job is safe to repeat.

mod endings;
mod gatekeeping;
mod lanes;
mod members;
mod mutes;
mod private;

use std::{collections::HashMap, sync::Arc, time::Duration};

use ethos_domain::{BotId, GroupId, MessageId, PlacedBan, Task, Timestamp};
use ethos_rules::log_only::holds_back_job;
use ethos_store::{Job, Lane, Result, Store, Transaction};
use parking_lot::Mutex;
use tokio::time::Instant;

use self::endings::Ending;
use crate::{
    Cache, Chat, Moderator,
    chat::{ChatError, Outgoing},
    clock::{self, Busy},
    job_events::{JobEvent, Listener, Reply},
    ledger::Ledger,
    survive, texts,
};

/// How soon a postponed job, or one from another process, is noticed.
const POLL: Duration = Duration::from_millis(250);
/// With pauses that double up to five minutes, this is about an hour.
const MOST_ATTEMPTS: u32 = 20;
const STALE_MESSAGE: Duration = Duration::from_secs(15 * 60);
pub(crate) const STALE_SANCTION: Duration = Duration::from_secs(48 * 3600);

const IS_DISCREET: &str = "The group is discreet.";

pub struct Actioner {
    bot: BotId,
    chat: Arc<dyn Chat>,
    store: Store,
    cache: Arc<Cache>,
    listener: Arc<dyn Listener>,
    /// Until when Telegram has asked for a wait, by group and kind of lane.
    waits: Mutex<HashMap<(GroupId, String), Instant>>,
}

enum Progress {
    Done,
    /// A message was sent, and has this id.
    Sent(Option<MessageId>),
    Skipped(&'static str),
    Ended(Ending),
    /// The job's task has moved on a step, which is due after this long.
    Continue(Duration),
}

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Chat(#[from] ChatError),
    #[error(transparent)]
    Store(#[from] ethos_store::Error),
}

impl Actioner {
    pub fn new(
        bot: BotId,
        chat: Arc<dyn Chat>,
        store: Store,
        cache: Arc<Cache>,
        moderator: Arc<Moderator>,
    ) -> Arc<Self> {
        Arc::new(Self { bot, chat, store, cache, listener: moderator, waits: Mutex::default() })
    }

    /// Hands `busy` back, since the lane may have to be taken up again.
    async fn work(self: Arc<Self>, lane: Lane, busy: Busy) -> Option<Busy> {
        let mut busy = Some(busy);
        let kind = (lane.kind().0, lane.kind().1.to_owned());
        let drain = async {
            loop {
                let wait = self.waits.lock().get(&kind).copied().filter(|until| *until > clock::now());
                if let Some(until) = wait {
                    busy = None;
                    clock::sleep_until(until).await;
                    busy = Some(Busy::begin());
                    continue;
                }
                let Some(job) = self.store.next_job(self.bot, &lane).await? else { return Result::Ok(()) };
                clock::note_work();
                Box::pin(self.attempt(job, &kind)).await?;
            }
        };
        if let Err(error) = drain.await {
            tracing::error!(bot = %self.bot, "Could not work on the outbox: {error}");
            clock::sleep(Duration::from_secs(1)).await;
        }
        busy
    }

    async fn attempt(&self, mut job: Job, kind: &(GroupId, String)) -> Result<()> {
        let Some(progress) = survive(self.perform(&mut job)).await else {
            return self
                .finish(
                    &job,
                    Ending::Failed("A bug in Ethos stopped it. The program's log says where.".into()),
                )
                .await;
        };
        let error = match progress {
            Ok(Progress::Done) => return self.finish(&job, Ending::Done(None)).await,
            Ok(Progress::Sent(id)) => return self.finish(&job, Ending::Done(id)).await,
            Ok(Progress::Skipped(why)) => return self.finish(&job, Ending::Skipped(why.into())).await,
            Ok(Progress::Ended(ending)) => return self.finish(&job, ending).await,
            Ok(Progress::Continue(pause)) => return self.postpone(&job, pause, None).await.map(drop),
            Err(Failure::Store(error)) => return Err(error),
            Err(Failure::Chat(error)) => error,
        };
        let pause = match error {
            ChatError::Wait(wait) => wait.max(POLL),
            ChatError::Unavailable(_) if job.attempts < MOST_ATTEMPTS => {
                job.attempts += 1;
                (POLL * 2u32.pow(job.attempts)).min(Duration::from_secs(300))
            }
            _ => return self.finish(&job, Ending::Failed(error.to_string())).await,
        };
        if matches!(error, ChatError::Wait(_)) {
            let mut waits = self.waits.lock();
            waits.retain(|_, until| *until > clock::now());
            waits.insert(kind.clone(), clock::now() + pause + POLL / 10);
        }
        self.postpone(&job, pause, Some(error.to_string())).await.map(drop)
    }

    async fn perform(&self, job: &mut Job) -> std::result::Result<Progress, Failure> {
        if let Some(why) = self.reason_to_drop(job) {
            return Ok(Progress::Skipped(why));
        }
        let (group, nonce) = (job.group, job.nonce);
        match job.task.clone() {
            Task::Greet => {
                self.listener.hear(JobEvent::GreetingDue(group)).await?;
                if self.cache.directory.group(group).is_some_and(|state| state.migrated_to.is_some()) {
                    // The job has just moved to the supergroup's lane.
                    return Ok(Progress::Continue(Duration::ZERO));
                }
                if self.cache.settings(group).discreet {
                    return Ok(Progress::Skipped(IS_DISCREET));
                }
                self.chat
                    .send(group, Outgoing { text: texts::ACTIVATED, nonce, ..Outgoing::default() })
                    .await?;
            }
            Task::Say { text, reply_to, topic, .. } => {
                let message = Outgoing { text: &text, reply_to, topic, nonce, ..Outgoing::default() };
                return Ok(Progress::Sent(self.chat.send(group, message).await?));
            }
            Task::Ask(question) => return self.ask(job, question).await,
            Task::Tidy { messages, private_to } => {
                self.chat.delete(private_to.map_or(group, GroupId::private), &messages).await?
            }
            Task::Mute { who } => return self.mute(group, who).await,
            Task::Unmute { who } => return self.unmute(group, who).await,
            Task::Silence { who, until } => return mutes::silence(&*self.chat, group, who, until).await,
            Task::Unsilence { who, until } => return mutes::unsilence(&*self.chat, group, who, until).await,
            Task::Admit { who, is_approved } => return self.admit(group, who, is_approved).await,
            Task::Suspend { who, seconds } => {
                return self.suspend(job, who, Duration::from_secs(seconds)).await;
            }
            Task::Banning(PlacedBan { who, until: Some(until), .. }) => {
                return self.resume_suspending(job, who, until).await;
            }
            Task::Delete { messages, .. } => self.chat.delete(group, &messages).await?,
            Task::Log { text } => {
                self.chat.send(group, Outgoing { text: &text, nonce, ..Outgoing::default() }).await?;
            }
            Task::RecheckReturn { who, added_by, event } => {
                return self.report(JobEvent::ReturnDue { job, who, added_by, event }).await;
            }
            Task::Recheck { message, files } => {
                return self.report(JobEvent::PostDue { job, message, files }).await;
            }
            Task::Leave => self.chat.leave(group).await?,
            Task::Depart { adder, text } => return self.depart(job, adder, &text).await,
            Task::Write { to, text } => {
                self.chat
                    .send(GroupId::private(to.id), Outgoing { text: &text, nonce, ..Outgoing::default() })
                    .await?;
            }
            Task::TellOwner { text } => return self.address_to_owner(job, text).await,
            Task::Ban { who } | Task::Banning(PlacedBan { who, .. }) => return self.ban(job, who).await,
            Task::Unban(ban) => return self.unban(group, ban).await,
            Task::Kick { who } => return self.kick(job, who).await,
            Task::Eject(ban) => return self.resume_ejecting(job, ban).await,
            Task::Readmit(ban) => return self.readmit(group, ban).await,
        }
        Ok(Progress::Done)
    }

    fn reason_to_drop(&self, job: &Job) -> Option<&'static str> {
        let age = Timestamp::now().since(job.created_at);
        match job.task {
            Task::Greet | Task::Eject(_) | Task::Readmit(_) | Task::Unban(_) | Task::Leave => None,
            Task::Unmute { .. } | Task::Unsilence { .. } | Task::Tidy { .. } | Task::Depart { .. } => None,
            Task::Write { .. } | Task::TellOwner { .. } => None,
            _ if job.task.speaks() && self.cache.settings(job.group).discreet => Some(IS_DISCREET),
            Task::Say { .. } => (age > STALE_MESSAGE).then_some("It was too late to be of use."),
            _ if age > STALE_SANCTION => Some("It was decided more than 48 hours ago."),
            _ => holds_back_job(&job.task, &self.cache.settings(job.group))
                .then_some("The group was set to log_only meanwhile."),
        }
    }

    async fn report(&self, event: JobEvent<'_>) -> std::result::Result<Progress, Failure> {
        match self.listener.hear(event).await? {
            Reply::Taken => Ok(Progress::Done),
            Reply::Needless(why) => Ok(Progress::Skipped(why)),
            Reply::Unsure(error) => Err(error.into()),
        }
    }

    fn ledger<'t, 's>(&self, tx: &'t mut Transaction<'s>, group: GroupId) -> Ledger<'t, 's> {
        let name = self.cache.directory.bot(self.bot).map_or_else(|| self.bot.to_string(), |bot| bot.name);
        Ledger::new(tx, name, self.bot, self.cache.settings(group))
    }

    /// False if the job has been called off.
    async fn postpone(&self, job: &Job, pause: Duration, note: Option<String>) -> Result<bool> {
        let mut tx = self.store.begin().await?;
        let is_waiting = tx.postpone_job(job, Timestamp::now() + pause, note).await?;
        tx.commit().await.map(|()| is_waiting)
    }
}
