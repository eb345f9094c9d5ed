//! Writes effects down, as entries in the log and jobs in the outbox, in the caller's transaction.
//!
//! Effects get here only as a [`Draft`], and making one is where a group that only logs has them held back.

mod able_bots;
pub mod albums;
pub mod blacklist;
pub mod cards;
pub mod challenges;
pub mod changes;
mod decisions;
mod exhibits;
mod feeds;
pub mod flags;
pub mod lessons;
pub mod log_channel;
pub mod operators;
pub mod pardons;
pub mod private_messages;
mod prompts;
pub mod removals;
pub mod settlements;
pub mod spam_reports;
pub mod undo;
pub mod votes;

use std::{collections::VecDeque, sync::Arc, time::Duration};

use ethos_domain::{
    ActivityKind, BanState, BotId, Cause, GroupId, JobKey, LessonSource, Party, Task, Timestamp,
    people::{Enforcement, Flag, FlagState},
    settings::GroupSettings,
};
use ethos_rules::{Case, CopyState, Effect, Flow, Order, facts::Grounds, log_only::hold_back};
use ethos_store::{NewActivity, NewJob, PostState, Result, Transaction};

pub use self::able_bots::able_bot;
use self::albums::Albums;
use crate::texts::Language;

pub const STALE_SANCTION: Duration = Duration::from_secs(48 * 3600);

/// Telegram has just been asked several times over.
const LATER: Duration = Duration::from_secs(30);

/// Effects that are ready to be written, each with its case.
#[derive(Default)]
pub struct Draft {
    writes: VecDeque<(Arc<Case>, Effect)>,
    pub flows: Vec<Flow>,
}

impl Draft {
    pub fn new(case: &Case, effects: Vec<Effect>, settings: &GroupSettings) -> Self {
        let mut draft = Self::default();
        draft.add(case, hold_back(effects, settings));
        draft
    }

    fn add(&mut self, case: &Case, effects: Vec<Effect>) {
        let mut shared = None;
        for effect in effects {
            match effect {
                Effect::Concerning(case, effects) => self.add(&case, effects),
                Effect::Flow(flow) => self.flows.push(flow),
                effect => self
                    .writes
                    .push_back((Arc::clone(shared.get_or_insert_with(|| Arc::new(case.clone()))), effect)),
            }
        }
    }

    pub fn writes(&self) -> impl Iterator<Item = &Effect> {
        self.writes.iter().map(|(_, effect)| effect)
    }
}

/// One author's writing about one group.
pub struct Ledger<'t, 's> {
    pub tx: &'t mut Transaction<'s>,
    actor: String,
    bot: BotId,
    settings: GroupSettings,
    albums: Option<&'t Albums>,
    /// The latest entry that has been written to the log.
    entry: Option<i64>,
}

impl<'t, 's> Ledger<'t, 's> {
    pub fn new(tx: &'t mut Transaction<'s>, actor: String, bot: BotId, settings: GroupSettings) -> Self {
        Self { tx, actor, bot, settings, albums: None, entry: None }
    }

    /// For an operator, who has no bot of their own and no cache.
    pub async fn for_operator(
        tx: &'t mut Transaction<'s>,
        actor: &str,
        bot: BotId,
        group: GroupId,
    ) -> Result<Self> {
        let settings = tx.settings(group).await?;
        Ok(Self::new(tx, actor.into(), bot, settings))
    }

    /// For what a group's admin has ordered, which is logged under their name.
    pub fn by(self, admin: &Party) -> Self {
        Self { actor: admin.to_string(), ..self }
    }

    /// A post that goes then takes its album along.
    pub fn with_albums(self, albums: &'t Albums) -> Self {
        Self { albums: Some(albums), ..self }
    }

    pub async fn write(&mut self, case: &Case, effects: Vec<Effect>) -> Result<()> {
        self.write_draft(Draft::new(case, effects, &self.settings)).await
    }

    pub async fn write_draft(&mut self, Draft { mut writes, .. }: Draft) -> Result<()> {
        while let Some((case, effect)) = writes.pop_front() {
            // Before any of them is written, so that locks are always taken in one order.
            if !writes.iter().map(|(_, effect)| effect).chain([&effect]).all(stays_in_its_group) {
                self.tx.lock_common().await?;
            }
            let consequences = Box::pin(self.apply(&case, effect)).await?;
            writes =
                Draft::new(&case, consequences, &self.settings).writes.into_iter().chain(writes).collect();
        }
        Ok(())
    }

    /// Returns the effects that follow from it.
    async fn apply(&mut self, case: &Case, effect: Effect) -> Result<Vec<Effect>> {
        let (group, who) = (case.group, case.subject.id);
        match effect {
            Effect::Concerning(..) | Effect::Touch { .. } | Effect::Flow(_) => {
                unreachable!("a draft has none of these")
            }
            Effect::Log(kind, reason) => self.log(kind, case, reason).await.map(drop)?,
            Effect::Decide(decision) => decisions::record(self, case, decision).await?,
            Effect::Do(task) => self.add_step(group, task).await?,
            Effect::DoLater(task) => {
                let job = self.job(JobKey::Recheck(self.last_entry()), group, task);
                self.tx.enqueue_for(job, Timestamp::now() + LATER).await?;
            }
            Effect::Enqueue(Order { key, bot, entry, task }) => {
                self.tx.enqueue(NewJob { key: key.to_string(), bot, group, activity: entry, task }).await?;
            }

            Effect::KeepExhibit { text, thumbnail } => {
                let entry = self.last_entry();
                exhibits::keep(self.tx, entry, case.picture, text, thumbnail).await?
            }
            Effect::KeepRemark(remark) => self.tx.set_remark(self.last_entry(), &remark).await?,

            Effect::Teach { text, source: LessonSource::Talk, .. } => {
                lessons::teach_talk(self.tx, group, who, &text).await?
            }
            Effect::Teach { text, is_spam, source } => {
                let verdict =
                    lessons::Verdict { group, is_spam, source, given_by: &self.actor, entry: self.entry };
                lessons::teach(self.tx, verdict, &text).await?
            }

            Effect::CountSighting => {
                if let Some(picture) = case.picture {
                    self.tx.count_sighting(picture, group, who, Timestamp::now()).await?;
                }
            }
            Effect::CountAgainstFeed => {
                if let Some(picture) = case.picture {
                    feeds::count_removal(self.tx, picture, who).await?;
                }
            }
            Effect::NoteAlbumRemoved(cause) => {
                if let Some((albums, album)) = self.albums.zip(case.album) {
                    albums.remove(case, album, Grounds { cause, picture: case.picture, entry: None });
                }
            }
            Effect::SettleCopy(copy, state) => {
                let state = match state {
                    CopyState::Removable => PostState::Removable,
                    CopyState::Gone => PostState::Gone,
                    CopyState::Settled => PostState::Settled,
                };
                self.tx.set_post_state(copy, state).await?;
            }

            Effect::SaveNewcomer(newcomer) => self.tx.save_newcomer(group, who, newcomer).await?,
            Effect::PassNewcomer => self.tx.pass_newcomer(group, who).await?,
            Effect::KeepTrace(message) => self.tx.keep_trace(group, who, message).await?,
            Effect::EraseTraces => removals::erase_traces(self.tx, self.bot, group, who).await?,

            Effect::NoteWhereabouts => {
                self.tx.note_whereabouts(&[(group, case.subject.clone())]).await.map(drop)?
            }
            Effect::Enforce(state, entry) => self.tx.set_enforcement(group, who, Some(state), entry).await?,
            Effect::EnforceBan => {
                self.tx.set_enforcement(group, who, Some(Enforcement::Banned), self.entry).await?
            }
            Effect::NoteUnbanned => self.tx.set_ban_state(group, who, BanState::Lifted).await?,
            Effect::DropKeptBan => self.tx.drop_kept_ban(group, who).await?,
            Effect::UndoBan => pardons::unban(self.tx, &self.actor, self.bot, group, who).await?,
            Effect::UndoSpam => pardons::undo_spam(self.tx, &self.actor, group, who).await?,
            Effect::SetExempt(true) => self.tx.exempt(group, &case.subject, self.last_entry()).await?,
            Effect::SetExempt(false) => self.tx.end_exemption(group, who).await.map(drop)?,
            Effect::Flag(flag) => {
                self.tx.insert_flag(who, &flag).await?;
                blacklist::recompute(self.tx, &self.actor, who).await?;
            }
            Effect::DiscountFlagsOn(message) => {
                let is_refuted = |flag: &Flag| flag.is_on_message(group, message);
                if self.tx.set_flag_state(who, is_refuted, FlagState::Discounted).await? > 0 {
                    blacklist::recompute(self.tx, &self.actor, who).await?;
                }
            }

            Effect::BeginChallenge { is_request, was_muted_until } => {
                return challenges::begin(self, case, is_request, was_muted_until).await;
            }
            Effect::SaveChallenge(challenge) => self.tx.save_challenge(&challenge).await?,
            Effect::LeavePrompt(prompt) => prompts::close_if_unused(self.tx, prompt).await?,
            Effect::NotePromptMessage(prompt, message) => {
                self.tx.update_prompt(prompt.id, prompt.state, Some(message)).await?
            }

            Effect::OpenVote { message, opener, quorum, is_established } => {
                votes::open(self, case, message, opener, quorum, is_established).await?;
            }
            Effect::Cast(vote, ballot) => self.tx.cast(vote, ballot).await.map(drop)?,
            Effect::CloseVote { id, prompt } => {
                self.tx.close_vote(id).await?;
                prompts::close(self.tx, prompt).await?;
            }
            Effect::TellOutcome { count, in_group, in_log_channel } => {
                votes::tell_outcome(self, case, count, in_group, in_log_channel).await?;
            }

            Effect::SetDeparture(reason) => self.tx.set_departure(group, reason.as_deref()).await?,
            Effect::Leave { reason, adder, refusals } => {
                let entry = NewActivity { group: Some(group), ..NewActivity::change(&self.actor, reason) };
                self.entry = Some(self.tx.log(entry).await?);
                let title = self.title(group).await?;
                let task = Task::Depart { adder, text: self.language().leaving(&title, &refusals) };
                self.tx.enqueue(self.job(JobKey::Depart(case.event.to_string()), group, task)).await?;
            }
        }
        Ok(Vec::new())
    }

    /// Returns the entry.
    pub async fn log(&mut self, kind: ActivityKind, case: &Case, reason: String) -> Result<i64> {
        self.log_with_cause(kind, case, reason, None).await
    }

    async fn log_with_cause(
        &mut self,
        kind: ActivityKind,
        case: &Case,
        reason: String,
        cause: Option<Cause>,
    ) -> Result<i64> {
        // The reason may quote a message, so it stays in the database.
        tracing::info!(bot = %self.bot, group = %case.group, sender = %case.subject.id, picture = case.picture.map(|id| id.0), cause = cause.map(Cause::as_str), "{kind}");
        let (actor, group, subject) = (self.actor.clone(), Some(case.group), Some(case.subject.clone()));
        let entry = self
            .tx
            .log(NewActivity { kind, actor, group, subject, picture: case.picture, reason, cause })
            .await?;
        Ok(*self.entry.insert(entry))
    }

    /// A job that is a step of the last entry.
    pub async fn add_step(&mut self, group: GroupId, task: Task) -> Result<()> {
        self.tx.enqueue(self.job(JobKey::Step(task.summary(), self.last_entry()), group, task)).await
    }

    pub fn last_entry(&self) -> i64 {
        self.entry.expect("a step comes after its entry")
    }

    fn job(&self, key: JobKey, group: GroupId, task: Task) -> NewJob {
        NewJob { key: key.to_string(), bot: self.bot, group, activity: self.entry, task }
    }

    fn language(&self) -> Language {
        Language::of(self.settings.language)
    }

    async fn title(&mut self, group: GroupId) -> Result<String> {
        Ok(self.tx.group(group).await?.map_or_else(|| group.to_string(), |state| state.group.name()))
    }
}

/// A new kind of effect does not, until it is named here.
fn stays_in_its_group(effect: &Effect) -> bool {
    use Effect::*;
    matches!(
        effect,
        Log(..)
            | Decide(_)
            | Do(_)
            | DoLater(_)
            | Enqueue(_)
            | KeepExhibit { .. }
            | KeepRemark(_)
            | CountSighting
            | NoteAlbumRemoved(_)
            | SettleCopy(..)
            | SaveNewcomer(_)
            | PassNewcomer
            | KeepTrace(_)
            | EraseTraces
            | BeginChallenge { .. }
            | SaveChallenge(_)
            | LeavePrompt(_)
            | NotePromptMessage(..)
            | Cast(..)
    )
}
