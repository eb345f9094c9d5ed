//! Carries out one bot's jobs from the outbox. Every job is safe to repeat.

mod bans;
mod cards;
mod command_menus;
mod endings;
mod gatekeeping;
mod lanes;
mod log_lines;
mod mutes;
mod orders;
mod private;
mod progress;
mod standings;

use std::{collections::HashMap, sync::Arc, time::Duration};

use ethos_domain::{BotId, GroupId, PlacedBan, Task, Timestamp};
use ethos_rules::log_only::holds_back_job;
use ethos_store::{Job, Lane, Result, Store};
use parking_lot::Mutex;
use tokio::time::Instant;

use self::{
    bans::Bans,
    endings::Endings,
    gatekeeping::Gatekeeping,
    lanes::POLL,
    log_lines::LogLines,
    progress::{Ending, Failure, Progress, put_off},
    standings::Standings,
};
use crate::{
    Cache, Chat, Moderator,
    chat::{ChatError, ChatView, Outgoing},
    clock::{self, Busy},
    context::Context,
    job_events::{JobEvent, Listener, Reply},
    ledger::STALE_SANCTION,
    survive, texts,
};

/// With pauses that double up to five minutes, this is about an hour.
const MOST_ATTEMPTS: u32 = 20;
const STALE_MESSAGE: Duration = Duration::from_secs(15 * 60);

const IS_DISCREET: &str = "The group is discreet.";

pub struct Actioner {
    context: Context,
    chat: Arc<dyn Chat>,
    listener: Arc<dyn Listener>,
    /// Until when Telegram has asked for a wait, or the bot keeps within a limit of its own accord, by group and kind of lane.
    waits: Mutex<HashMap<(GroupId, String), Instant>>,
    log_lines: LogLines,
}

impl Actioner {
    pub fn new(
        bot: BotId,
        chat: Arc<dyn Chat>,
        store: Store,
        cache: Arc<Cache>,
        moderator: Arc<Moderator>,
    ) -> Arc<Self> {
        let context = Context { bot, chat: ChatView::of(Arc::clone(&chat)), store, cache };
        Arc::new(Self {
            context,
            chat,
            listener: moderator,
            waits: Mutex::default(),
            log_lines: LogLines::default(),
        })
    }

    /// Works for as long as it is polled.
    pub async fn run(self: Arc<Self>) {
        lanes::tend(&self.context, |lane| Arc::clone(&self).work(lane, Busy::begin())).await;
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
                let mut jobs = self.context.store.next_jobs(self.context.bot, &lane, 2).await?.into_iter();
                let Some(job) = jobs.next() else { return Result::Ok(()) };
                clock::note_work();
                // Most lanes hold one job. One that comes meanwhile has the lane taken up again.
                if !Box::pin(self.attempt(job, &lane, &kind)).await? && jobs.len() == 0 {
                    return Ok(());
                }
            }
        };
        if let Err(error) = drain.await {
            tracing::error!(bot = %self.context.bot, "Could not work on the outbox: {error}");
            self.context.store.note_job(self.context.bot, lane, Timestamp::now() + Duration::from_secs(1));
        }
        busy
    }

    /// Says whether the job is due again at once.
    async fn attempt(&self, mut job: Job, lane: &Lane, kind: &(GroupId, String)) -> Result<bool> {
        let progress = survive(self.perform(&mut job)).await;
        let ending = match progress {
            None => Ending::Failed("A bug in Ethos stopped it. The program's log says where.".into()),
            Some(Ok(Progress::Done)) => Ending::Done(None),
            Some(Ok(Progress::Sent(id))) => Ending::Done(id),
            Some(Ok(Progress::Skipped(why))) => Ending::Skipped(why.into()),
            Some(Ok(Progress::Ended(ending))) => ending,
            Some(Ok(Progress::Continue(pause))) => {
                return put_off(&self.context.store, &job, lane, pause, None).await.map(|()| pause.is_zero());
            }
            Some(Ok(Progress::Rest(pause))) => {
                self.hold_up(kind, pause);
                return Ok(true);
            }
            Some(Err(Failure::Store(error))) => return Err(error),
            Some(Err(Failure::Chat(error))) => match self.pause_after(&error, &mut job, kind) {
                Some(pause) => {
                    return put_off(&self.context.store, &job, lane, pause, Some(error.to_string()))
                        .await
                        .map(|()| false);
                }
                None => Ending::Failed(error.to_string()),
            },
        };
        Endings { context: &self.context, listener: &*self.listener }
            .finish(&job, ending)
            .await
            .map(|()| false)
    }

    /// `None` if the job is not worth another attempt.
    fn pause_after(&self, error: &ChatError, job: &mut Job, kind: &(GroupId, String)) -> Option<Duration> {
        match error {
            ChatError::Wait(wait) => {
                self.hold_up(kind, POLL.max(*wait));
                Some(POLL.max(*wait))
            }
            ChatError::Unavailable(_) if job.attempts < MOST_ATTEMPTS => {
                job.attempts += 1;
                Some((POLL * 2u32.pow(job.attempts)).min(Duration::from_secs(300)))
            }
            _ => None,
        }
    }

    fn hold_up(&self, kind: &(GroupId, String), pause: Duration) {
        let mut waits = self.waits.lock();
        waits.retain(|_, until| *until > clock::now());
        waits.insert(kind.clone(), clock::now() + pause + POLL / 10);
    }

    async fn perform(&self, job: &mut Job) -> std::result::Result<Progress, Failure> {
        if let Some(why) = self.reason_to_drop(job) {
            return Ok(Progress::Skipped(why));
        }
        let (context, chat, group, nonce) = (&self.context, &*self.chat, job.group, job.nonce);
        let (bans, gatekeeping) = (Bans { context, chat }, Gatekeeping { context, chat });
        let standings = Standings { context, chat };
        match job.task.clone() {
            Task::Greet => {
                self.listener.hear(JobEvent::GreetingDue(group)).await?;
                if context.cache.directory.group(group).is_some_and(|state| state.migrated_to.is_some()) {
                    // The job has just moved to the supergroup's lane.
                    return Ok(Progress::Continue(Duration::ZERO));
                }
                if context.cache.settings(group).discreet {
                    return Ok(Progress::Skipped(IS_DISCREET));
                }
                chat.send(group, Outgoing { text: texts::ACTIVATED, nonce, ..Outgoing::default() }).await?;
            }
            Task::Say { text, reply_to, topic, .. } => {
                let message = Outgoing { text: &text, reply_to, topic, nonce, ..Outgoing::default() };
                return Ok(Progress::Sent(chat.send(group, message).await?));
            }
            Task::Ask(question) => return gatekeeping.ask(job, question).await,
            Task::Tidy { messages, private_to } => {
                chat.delete(private_to.map_or(group, GroupId::private), &messages).await?
            }
            Task::Mute { who } => return gatekeeping.mute(group, who).await,
            Task::Unmute { who } => return gatekeeping.unmute(group, who).await,
            Task::Silence { who, until } => return mutes::silence(chat, group, who, until).await,
            Task::Unsilence { who, until } => return mutes::unsilence(chat, group, who, until).await,
            Task::Admit { who, is_approved } => return gatekeeping.admit(group, who, is_approved).await,
            Task::Suspend { who, seconds } => {
                return bans.suspend(job, who, Duration::from_secs(seconds)).await;
            }
            Task::Banning(PlacedBan { who, until: Some(until), .. }) => {
                return bans.resume_suspending(job, who, until).await;
            }
            Task::Delete { messages, .. } => chat.delete(group, &messages).await?,
            Task::Log { text } => {
                chat.send(group, Outgoing { text: &text, nonce, ..Outgoing::default() }).await?;
            }
            Task::LogLines { lines } => return self.log_lines.send(context, chat, job, lines).await,
            Task::Show(card) => return cards::show(context, chat, group, nonce, &card).await,
            Task::ShowAdmins(card) => return private::address_to_admins(context, chat, job, card).await,
            Task::SetCommands { menu, is_general } => {
                command_menus::set(chat, (!is_general).then_some(group), menu).await?
            }
            Task::Relay { chat, who, data } => {
                return self.report(JobEvent::PressRelayed { job, chat, who, data }).await;
            }
            Task::Impose(imposed) => return orders::impose(standings, job, imposed).await,
            Task::Withdraw(imposed) => return orders::withdraw(standings, group, imposed).await,
            Task::Lift { who, restriction } => return orders::lift(standings, group, who, restriction).await,
            Task::Purge { who } => return orders::purge(standings, group, who).await,
            Task::RecheckReturn { who, added_by, event } => {
                return self.report(JobEvent::ReturnDue { job, who, added_by, event }).await;
            }
            Task::Recheck { message, files } => {
                return self.report(JobEvent::PostDue { job, message, files }).await;
            }
            Task::Leave => chat.leave(group).await?,
            Task::Depart { adder, text } => return private::depart(context, chat, job, adder, &text).await,
            Task::Write { to, text } => {
                chat.send(GroupId::private(to.id), Outgoing { text: &text, nonce, ..Outgoing::default() })
                    .await?;
            }
            Task::TellOwner { text } => return private::address_to_owner(chat, job, text).await,
            Task::Ban { who } | Task::Banning(PlacedBan { who, .. }) => return bans.ban(job, who).await,
            Task::Unban(ban) => return bans.unban(group, ban).await,
            Task::Kick { who } => return bans.kick(job, who).await,
            Task::Eject(ban) => return bans.resume_ejecting(job, ban).await,
            Task::Readmit(ban) => return bans.readmit(group, ban).await,
        }
        Ok(Progress::Done)
    }

    fn reason_to_drop(&self, job: &Job) -> Option<&'static str> {
        let age = Timestamp::now().since(job.created_at);
        match job.task {
            Task::Greet | Task::Eject(_) | Task::Readmit(_) | Task::Unban(_) | Task::Leave => None,
            Task::Unmute { .. } | Task::Unsilence { .. } | Task::Tidy { .. } | Task::Depart { .. } => None,
            Task::Write { .. } | Task::TellOwner { .. } | Task::SetCommands { .. } => None,
            Task::Withdraw(_) | Task::Lift { .. } => None,
            _ if job.task.speaks() && self.context.cache.settings(job.group).discreet => Some(IS_DISCREET),
            Task::Say { .. } | Task::Relay { .. } => {
                (age > STALE_MESSAGE).then_some("It was too late to be of use.")
            }
            _ if age > STALE_SANCTION => Some("It was decided more than 48 hours ago."),
            _ => holds_back_job(&job.task, &self.context.cache.settings(job.group))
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
}
