//! Tasks for Telegram, stored before they are carried out.

use ethos_domain::{
    BotId, Greeting, GroupId, JobKey, PictureId, Question, SenderId, Task, TaskState, Timestamp,
};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, PaginatorTrait, QueryFilter, QueryOrder,
    QuerySelect, QueryTrait, Select, Set, UpdateMany,
    sea_query::{Expr, OnConflict},
};

use crate::{
    Lane, Result, Store, Transaction,
    entities::{
        activity, membership,
        outbox::{self, ActiveModel, Column, Entity},
    },
    parse,
};

pub struct NewJob {
    /// A second job with the same key is dropped.
    pub key: String,
    pub bot: BotId,
    pub group: GroupId,
    pub activity: Option<i64>,
    pub task: Task,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Job {
    pub id: i64,
    pub bot: BotId,
    pub group: GroupId,
    pub activity: Option<i64>,
    pub task: Task,
    /// Sent with a message, so that Telegram drops a repeat of it.
    pub nonce: i64,
    pub attempts: u32,
    pub created_at: Timestamp,
}

/// What is done to one person stays in order, while a raid's many are dealt with side by side.
const LANES_FOR_MEMBERS: i64 = 8;

impl Lane {
    /// A wait that Telegram asks for holds for all the lanes of one kind in a group.
    pub fn kind(&self) -> (GroupId, &str) {
        (self.group, kind_of_lane(&self.name))
    }

    /// The one in which a job waits.
    pub fn of(job: &Job) -> Self {
        Self { group: job.group, name: lane_name(&job.task) }
    }
}

pub(crate) fn kind_of_lane(name: &str) -> &str {
    name.split(' ').next().unwrap_or_default()
}

fn lane_name(task: &Task) -> String {
    match (task, task.subject()) {
        (_, Some(who)) => format!("members {}", who.0.rem_euclid(LANES_FOR_MEMBERS)),
        (Task::Delete { .. } | Task::Leave, _) => "deletions".into(),
        _ if task.only_asks() => "checks".into(),
        (Task::Tidy { .. }, _) => "tidying".into(),
        (Task::Depart { .. }, _) => "departure".into(),
        (Task::LogLines { .. }, _) => "log".into(),
        (Task::SetCommands { .. }, _) => "menu".into(),
        (Task::Relay { .. }, _) => "presses".into(),
        (
            Task::Ask(Question { private_to: Some(_), .. }) | Task::Write { .. } | Task::TellOwner { .. },
            _,
        ) => "private".into(),
        _ => "messages".into(),
    }
}

impl Store {
    /// The lanes in which this bot has a job to do now that is newer than `after`, each with the newest.
    pub async fn due_lanes(&self, bot: BotId, after: i64) -> Result<Vec<(Lane, i64)>> {
        // Hidden from the key, or SQLite would walk through the finished jobs too.
        let query = due(bot).filter(Column::Id.into_expr().add(0).gt(after)).select_only();
        let query = query.columns([Column::GroupId, Column::Lane]).expr(Column::Id.max());
        let rows: Vec<(i64, String, i64)> =
            query.group_by(Column::GroupId).group_by(Column::Lane).into_tuple().all(&self.db).await?;
        Ok(rows
            .into_iter()
            .map(|(group, name, newest)| (Lane { group: GroupId(group), name }, newest))
            .collect())
    }

    /// Each lane in which this bot has jobs waiting, with each time at which some become due.
    pub async fn waiting_lanes(&self, bot: BotId) -> Result<Vec<(Lane, Timestamp)>> {
        let at =
            Expr::case(Column::NotBefore.gt(Timestamp::now().0), Column::NotBefore.into_expr()).finally(0i64);
        let query = waiting(bot).select_only().columns([Column::GroupId, Column::Lane]).expr(at);
        let rows: Vec<(i64, String, i64)> = query.distinct().into_tuple().all(&self.db).await?;
        Ok(rows
            .into_iter()
            .map(|(group, name, at)| (Lane { group: GroupId(group), name }, Timestamp(at)))
            .collect())
    }

    /// Whether somebody is still waiting to be unmuted by this bot, or for their challenge to go.
    pub async fn is_releasing(&self, bot: BotId) -> Result<bool> {
        let [unmute, prompt] = JobKey::RELEASES.map(|start| Column::Key.starts_with(start));
        let is_release = unmute.or(prompt);
        Ok(waiting(bot).filter(is_release).one(&self.db).await?.is_some())
    }

    /// The log's entries that have a step which was decided since then, and failed.
    pub async fn entries_with_failures(&self, since: Timestamp) -> Result<Vec<i64>> {
        let failed = Entity::find()
            .filter(Column::State.eq(TaskState::Failed.as_str()))
            .filter(Column::CreatedAt.gte(since.0));
        let query = failed.filter(Column::ActivityId.is_not_null()).select_only().column(Column::ActivityId);
        Ok(query.distinct().order_by_asc(Column::ActivityId).into_tuple().all(&self.db).await?)
    }

    pub async fn jobs_of(&self, activity: i64) -> Result<Vec<(Job, TaskState)>> {
        jobs_of(&self.db, activity).await
    }

    pub async fn count_due_jobs(&self, bot: BotId) -> Result<u64> {
        Ok(due(bot).count(&self.db).await?)
    }

    pub async fn next_job(&self, bot: BotId, lane: &Lane) -> Result<Option<Job>> {
        Ok(self.next_jobs(bot, lane, 1).await?.pop())
    }

    pub async fn next_jobs(&self, bot: BotId, lane: &Lane, take: u64) -> Result<Vec<Job>> {
        let query = due(bot).filter(Column::GroupId.eq(lane.group.0)).filter(Column::Lane.eq(&lane.name));
        query.order_by_asc(Column::Id).limit(take).all(&self.db).await?.into_iter().map(to_job).collect()
    }
}

impl Transaction<'_> {
    pub async fn enqueue(&mut self, job: NewJob) -> Result<()> {
        self.enqueue_for(job, Timestamp::now()).await
    }

    pub async fn enqueue_for(&mut self, job: NewJob, not_before: Timestamp) -> Result<()> {
        let lane = Lane { group: job.group, name: lane_name(&job.task) };
        let row = ActiveModel {
            key: Set(job.key),
            bot_id: Set(job.bot.0),
            group_id: Set(job.group.0),
            activity_id: Set(job.activity),
            lane: Set(lane.name.clone()),
            task: Set(serde_json::to_string(&job.task)?),
            nonce: Set(rand::random()),
            state: Set(TaskState::Waiting.to_string()),
            attempts: Set(0),
            created_at: Set(Timestamp::now().0),
            not_before: Set(not_before.0),
            ..Default::default()
        };
        self.jobs.push((job.bot, lane, not_before));
        let once = OnConflict::column(Column::Key).do_nothing().to_owned();
        Ok(self.db.defer(&Entity::insert(row).on_conflict(once).into_query()).await?)
    }

    pub async fn enqueue_greeting(&mut self, bot: BotId, group: GroupId) -> Result<()> {
        self.set_greeting(bot, group, Greeting::Waiting).await?;
        let key = JobKey::Greet(bot, group, self.revise().await?).to_string();
        self.enqueue(NewJob { key, bot, group, activity: None, task: Task::Greet }).await
    }

    /// Ends an activation: its messages that are still waiting are dropped.
    pub async fn forget_greetings(&mut self, bot: BotId) -> Result<()> {
        Entity::update_many()
            .set(ActiveModel { state: Set(TaskState::Skipped.to_string()), ..Default::default() })
            .filter(Column::State.eq(TaskState::Waiting.as_str()))
            .filter(Column::BotId.eq(bot.0))
            .filter(Column::Task.eq(serde_json::to_string(&Task::Greet)?))
            .exec(&self.db)
            .await?;
        let none =
            membership::ActiveModel { greeting: Set(None), greeting_error: Set(None), ..Default::default() };
        let own = membership::Column::BotId.eq(bot.0);
        membership::Entity::update_many().set(none).filter(own).exec(&self.db).await?;
        Ok(())
    }

    /// False if the job was no longer waiting.
    pub async fn finish_job(&mut self, id: i64, state: TaskState, note: Option<String>) -> Result<bool> {
        self.change_job(
            id,
            ActiveModel { state: Set(state.to_string()), note: Set(note), ..Default::default() },
        )
        .await
    }

    /// Stores a job's task and attempts as they are now, to be taken up again at `not_before`.
    /// False if it was no longer waiting.
    pub async fn postpone_job(
        &mut self,
        job: &Job,
        not_before: Timestamp,
        note: Option<String>,
    ) -> Result<bool> {
        self.change_job(job.id, postponed(job, not_before, note)?).await
    }

    /// As [`Self::postpone_job`], for a caller that need not know whether the job was still waiting.
    pub async fn put_off_job(
        &mut self,
        job: &Job,
        not_before: Timestamp,
        note: Option<String>,
    ) -> Result<()> {
        Ok(self.db.defer(&if_waiting(job.id, postponed(job, not_before, note)?).into_query()).await?)
    }

    /// Puts a failed job back in its lane, with all its attempts before it.
    pub async fn revive_job(&mut self, job: &Job) -> Result<()> {
        let change = ActiveModel {
            bot_id: Set(job.bot.0),
            state: Set(TaskState::Waiting.to_string()),
            attempts: Set(0),
            note: Set(None),
            not_before: Set(Timestamp::now().0),
            ..Default::default()
        };
        Entity::update_many().set(change).filter(Column::Id.eq(job.id)).exec(&self.db).await?;
        self.jobs.push((job.bot, Lane::of(job), Timestamp::now()));
        Ok(())
    }

    /// For a ban that was skipped because they were banned already.
    pub async fn mark_needless(&mut self, id: i64) -> Result<()> {
        let change = ActiveModel { was_needless: Set(true), ..Default::default() };
        Entity::update_many().set(change).filter(Column::Id.eq(id)).exec(&self.db).await?;
        Ok(())
    }

    /// For one that has failed.
    pub async fn give_up_job(&mut self, id: i64, note: String) -> Result<()> {
        let change = ActiveModel {
            state: Set(TaskState::Skipped.to_string()),
            note: Set(Some(note)),
            ..Default::default()
        };
        Entity::update_many().set(change).filter(Column::Id.eq(id)).exec(&self.db).await?;
        Ok(())
    }

    /// The steps of one decision, each with how it stands.
    pub async fn jobs_of(&self, activity: i64) -> Result<Vec<(Job, TaskState)>> {
        jobs_of(&self.db, activity).await
    }

    /// An unban that has waited this long would lift the newer ban, and not the one it was meant for.
    pub(crate) async fn skip_unbans(&mut self, group: GroupId, who: SenderId) -> Result<()> {
        let waiting = Entity::find().filter(Column::State.eq(TaskState::Waiting.as_str()));
        let unbans =
            waiting.filter(Column::GroupId.eq(group.0)).filter(Column::Key.starts_with(JobKey::UNBANS));
        for job in unbans.all(&self.db).await?.into_iter().map(to_job) {
            if let Job { id, task: Task::Unban(ban), .. } = job?
                && ban.who == who
            {
                self.finish_job(id, TaskState::Skipped, Some("They have been banned again since.".into()))
                    .await?;
            }
        }
        Ok(())
    }

    /// What is still to be done because of a picture.
    pub async fn waiting_jobs(&self, picture: PictureId) -> Result<Vec<Job>> {
        let entries = activity::Entity::find().select_only().column(activity::Column::Id);
        let entries = entries.filter(activity::Column::PictureId.eq(picture.0)).into_query();
        let waiting = Entity::find().filter(Column::State.eq(TaskState::Waiting.as_str()));
        let rows = waiting.filter(Column::ActivityId.in_subquery(entries)).all(&self.db).await?;
        rows.into_iter().map(to_job).collect()
    }

    async fn change_job(&mut self, id: i64, change: ActiveModel) -> Result<bool> {
        Ok(if_waiting(id, change).exec(&self.db).await?.rows_affected > 0)
    }
}

fn if_waiting(id: i64, change: ActiveModel) -> UpdateMany<Entity> {
    Entity::update_many()
        .set(change)
        .filter(Column::State.eq(TaskState::Waiting.as_str()))
        .filter(Column::Id.eq(id))
}

fn postponed(job: &Job, not_before: Timestamp, note: Option<String>) -> Result<ActiveModel> {
    Ok(ActiveModel {
        task: Set(serde_json::to_string(&job.task)?),
        attempts: Set(job.attempts.cast_signed()),
        not_before: Set(not_before.0),
        note: Set(note),
        ..Default::default()
    })
}

async fn jobs_of(db: &impl ConnectionTrait, activity: i64) -> Result<Vec<(Job, TaskState)>> {
    let rows =
        Entity::find().filter(Column::ActivityId.eq(activity)).order_by_asc(Column::Id).all(db).await?;
    rows.into_iter().map(|row| parse(&row.state).and_then(|state| Ok((to_job(row)?, state)))).collect()
}

fn waiting(bot: BotId) -> Select<Entity> {
    Entity::find().filter(Column::State.eq(TaskState::Waiting.as_str())).filter(Column::BotId.eq(bot.0))
}

fn due(bot: BotId) -> Select<Entity> {
    waiting(bot).filter(Column::NotBefore.lte(Timestamp::now().0))
}

fn to_job(row: outbox::Model) -> Result<Job> {
    Ok(Job {
        id: row.id,
        bot: BotId(row.bot_id),
        group: GroupId(row.group_id),
        activity: row.activity_id,
        task: serde_json::from_str(&row.task)?,
        nonce: row.nonce,
        attempts: row.attempts.unsigned_abs(),
        created_at: Timestamp(row.created_at),
    })
}
