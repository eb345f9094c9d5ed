//! The log, and the record of which events have been dealt with.

use ethos_domain::{
    Activity, ActivityKind, BanState, BotId, Cause, GroupId, Party, PictureId, SenderId, Step, Task,
    TaskState, Timestamp, gate::ChallengeState,
};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait,
    Select, Set, sea_query::OnConflict,
};

use crate::{
    Result, Store, Transaction,
    entities::{activity, ban, challenge, exemption, flag, handled, outbox, spam_report, vote},
    fold,
    groups::GroupNames,
    parse, parse_optional, storable,
};

#[derive(Clone, Debug)]
pub struct NewActivity {
    pub kind: ActivityKind,
    pub actor: String,
    pub group: Option<GroupId>,
    pub subject: Option<Party>,
    pub picture: Option<PictureId>,
    pub reason: String,
    pub cause: Option<Cause>,
}

impl NewActivity {
    /// An operator's change.
    pub fn change(actor: &str, reason: String) -> Self {
        Self {
            kind: ActivityKind::Change,
            actor: actor.into(),
            group: None,
            subject: None,
            picture: None,
            reason,
            cause: None,
        }
    }

    pub fn about_picture(actor: &str, picture: PictureId, reason: String) -> Self {
        Self { picture: Some(picture), ..Self::change(actor, reason) }
    }
}

/// Names one event, so that it is dealt with once however often it arrives.
#[derive(Clone, Debug)]
pub struct Claim {
    pub key: String,
    /// In a basic group each bot has its own message ids. This is the same for all of them.
    pub twin: Option<String>,
    pub bot: BotId,
}

impl Store {
    pub async fn claimed_at(&self, key: &str) -> Result<Option<Timestamp>> {
        Ok(handled::Entity::find_by_id(key).one(&self.db).await?.map(|row| Timestamp(row.at)))
    }

    pub async fn activity_entries(&self, ids: Vec<i64>) -> Result<Vec<Activity>> {
        entries(&self.db, activity::Entity::find().filter(activity::Column::Id.is_in(ids))).await
    }
}

impl Transaction<'_> {
    /// True the first time only.
    pub async fn claim(&mut self, claim: &Claim) -> Result<bool> {
        if let Some(twin) = &claim.twin {
            let by_another_bot = handled::Column::Twin.eq(twin).and(handled::Column::BotId.ne(claim.bot.0));
            if handled::Entity::find().filter(by_another_bot).one(&self.db).await?.is_some() {
                return Ok(false);
            }
        }
        let row = handled::ActiveModel {
            key: Set(claim.key.clone()),
            twin: Set(claim.twin.clone()),
            bot_id: Set(claim.bot.0),
            at: Set(Timestamp::now().0),
        };
        let mut insert = handled::Entity::insert(row).into_query();
        insert.on_conflict(OnConflict::column(handled::Column::Key).do_nothing().to_owned());
        Ok(self.db.execute(&insert).await?.rows_affected() > 0)
    }

    /// Says whether there was such a claim.
    pub async fn drop_claim(&mut self, claim: &Claim) -> Result<bool> {
        Ok(handled::Entity::delete_by_id(&claim.key).exec(&self.db).await?.rows_affected > 0)
    }

    /// Whether an operator undid anything about them after this entry, or a later ban of theirs in the group was lifted.
    pub async fn was_spared_since(&self, group: GroupId, who: SenderId, entry: i64) -> Result<bool> {
        let later = activity::Entity::find()
            .filter(activity::Column::SubjectId.eq(who.0).and(activity::Column::Id.gt(entry)));
        let undone = later.filter(activity::Column::Kind.eq(ActivityKind::Undo.as_str()));
        let bans =
            ban::Entity::find().filter(ban::Column::GroupId.eq(group.0).and(ban::Column::UserId.eq(who.0)));
        let lifted = bans
            .filter(ban::Column::ActivityId.gt(entry).and(ban::Column::State.eq(BanState::Lifted.as_str())));
        Ok(undone.one(&self.db).await?.is_some() || lifted.one(&self.db).await?.is_some())
    }

    /// When a ban or a kick of theirs in the group was last decided, if that is among the latest entries about them.
    pub async fn last_put_out(&self, group: GroupId, who: SenderId) -> Result<Option<Timestamp>> {
        const LATEST: u64 = 50;
        let theirs = activity::Entity::find().filter(activity::Column::SubjectId.eq(who.0));
        for entry in theirs.order_by_desc(activity::Column::Id).limit(LATEST).all(&self.db).await? {
            if entry.group_id == Some(group.0)
                && entry.kind == ActivityKind::Removal.as_str()
                && self.jobs_of(entry.id).await?.iter().any(|(job, _)| job.task.puts_out().is_some())
            {
                return Ok(Some(Timestamp(entry.at)));
            }
        }
        Ok(None)
    }

    /// The entries of all removals of someone for one cause.
    pub async fn removals_for(&self, who: SenderId, cause: Cause) -> Result<Vec<i64>> {
        let query = activity::Entity::find()
            .select_only()
            .column(activity::Column::Id)
            .filter(activity::Column::SubjectId.eq(who.0));
        Ok(query.filter(activity::Column::Cause.eq(cause.as_str())).into_tuple().all(&self.db).await?)
    }

    pub async fn activity_entry(&self, id: i64) -> Result<Option<Activity>> {
        Ok(entries(&self.db, activity::Entity::find_by_id(id)).await?.pop())
    }

    /// Where, when and why, without the further queries of a whole entry. `None` too if it has no group.
    pub async fn activity_outline(&self, id: i64) -> Result<Option<(GroupId, Timestamp, Option<Cause>)>> {
        let Some(row) = activity::Entity::find_by_id(id).one(&self.db).await? else { return Ok(None) };
        let cause = parse_optional(row.cause.as_deref())?;
        Ok(row.group_id.map(|group| (GroupId(group), Timestamp(row.at), cause)))
    }

    /// Returns the entry's id.
    pub async fn log(&mut self, entry: NewActivity) -> Result<i64> {
        Ok(activity::Entity::insert(to_row(entry)).exec(&self.db).await?.last_insert_id)
    }

    pub async fn set_remark(&mut self, entry: i64, remark: &str) -> Result<()> {
        let change = activity::ActiveModel { remark: Set(Some(storable(remark))), ..Default::default() };
        activity::Entity::update_many()
            .set(change)
            .filter(activity::Column::Id.eq(entry))
            .exec(&self.db)
            .await?;
        Ok(())
    }

    pub async fn log_all(&mut self, entries: Vec<NewActivity>) -> Result<()> {
        self.insert_all(entries.into_iter().map(to_row)).await
    }
}

fn to_row(entry: NewActivity) -> activity::ActiveModel {
    activity::ActiveModel {
        at: Set(Timestamp::now().0),
        kind: Set(entry.kind.to_string()),
        actor: Set(storable(&entry.actor)),
        group_id: Set(entry.group.map(|id| id.0)),
        subject_id: Set(entry.subject.as_ref().map(|party| party.id.0)),
        folded_subject: Set(entry.subject.as_ref().map(|party| fold(&party.name))),
        subject_name: Set(entry.subject.map(|party| storable(&party.name))),
        picture_id: Set(entry.picture.map(|id| id.0)),
        reason: Set(storable(&entry.reason)),
        cause: Set(entry.cause.map(|cause| cause.to_string())),
        ..Default::default()
    }
}

/// The entries that a query finds, each with its group's name, its steps and its ban.
pub(crate) async fn entries(
    db: &impl ConnectionTrait,
    query: Select<activity::Entity>,
) -> Result<Vec<Activity>> {
    let rows = query.all(db).await?;
    let ids: Vec<_> = rows.iter().map(|row| row.id).collect();
    let names = GroupNames::load(db, rows.iter().filter_map(|row| row.group_id).collect::<Vec<_>>()).await?;
    let jobs = outbox::Entity::find().filter(outbox::Column::ActivityId.is_in(ids.clone()));
    let jobs = jobs.order_by_asc(outbox::Column::Id).all(db).await?;
    let open = [open_among(db, &rows).await?, admins_orders_in_force(db, &rows).await?].concat();
    let mut exhibits = crate::exhibits::of_entries(db, ids.clone()).await?;
    let bans = ban::Entity::find().filter(ban::Column::ActivityId.is_in(ids)).all(db).await?;
    let entry = |row: activity::Model| {
        let steps: Vec<_> =
            jobs.iter().filter(|job| job.activity_id == Some(row.id)).map(read_job).collect::<Result<_>>()?;
        let is_muting =
            Task::lifting_of_mute(steps.iter().map(|(_, task, state)| (task, *state)), Timestamp::now())
                .is_some();
        Ok(Activity {
            id: row.id,
            at: Timestamp(row.at),
            kind: parse(&row.kind)?,
            actor: row.actor,
            group: row.group_id.map(|id| names.get(id)),
            subject: row.subject_id.zip(row.subject_name).map(|(id, name)| Party { id: SenderId(id), name }),
            picture: row.picture_id.map(PictureId),
            reason: row.reason,
            remark: row.remark,
            exhibit: exhibits.remove(&row.id),
            cause: parse_optional(row.cause.as_deref())?,
            is_open: is_muting || open.contains(&row.id),
            steps: steps.iter().map(|(job, task, state)| to_step(job, task, *state)).collect(),
            ban: bans
                .iter()
                .find(|ban| ban.activity_id == row.id)
                .map(|ban| parse(&ban.state))
                .transpose()?,
        })
    };
    rows.into_iter().map(entry).collect()
}

/// The entries whose challenge or vote has not ended.
async fn open_among(db: &impl ConnectionTrait, rows: &[activity::Model]) -> Result<Vec<i64>> {
    let of = |kind: ActivityKind| {
        rows.iter().filter(|row| row.kind == kind.as_str()).map(|row| row.id).collect::<Vec<_>>()
    };
    let (challenges, votes, mut open) = (of(ActivityKind::Challenge), of(ActivityKind::Vote), Vec::new());
    if !challenges.is_empty() {
        let found =
            challenge::Entity::find().filter(challenge::Column::ActivityId.is_in(challenges)).all(db).await?;
        open.extend(
            found
                .iter()
                .filter(|row| row.state == ChallengeState::Waiting.as_str())
                .map(|row| row.activity_id),
        );
    }
    if !votes.is_empty() {
        let found = vote::Entity::find().filter(vote::Column::ActivityId.is_in(votes)).all(db).await?;
        open.extend(found.iter().filter(|row| row.is_open).map(|row| row.activity_id));
    }
    Ok(open)
}

/// The entries whose exemption holds, and those of a `/spam` whose flag or report still stands.
async fn admins_orders_in_force(db: &impl ConnectionTrait, rows: &[activity::Model]) -> Result<Vec<i64>> {
    let mut in_force = Vec::new();
    let exempting = rows.iter().filter(|row| row.kind == ActivityKind::Exemption.as_str());
    let groups: Vec<_> = exempting.filter_map(|row| row.group_id).collect();
    if !groups.is_empty() {
        let found =
            exemption::Entity::find().filter(exemption::Column::GroupId.is_in(groups)).all(db).await?;
        in_force.extend(found.iter().map(|row| row.activity_id));
    }
    let spam = rows.iter().filter(|row| row.cause.as_deref() == Some(Cause::Spam.as_str()));
    let (entries, people): (Vec<_>, Vec<_>) = spam.map(|row| (row.id, row.subject_id)).unzip();
    if !entries.is_empty() {
        let flags =
            flag::Entity::find().filter(flag::Column::PersonId.is_in(people)).filter(crate::flags::stands());
        in_force.extend(flags.all(db).await?.iter().filter_map(|row| row.activity_id));
        let reports = spam_report::Entity::find().filter(spam_report::Column::ActivityId.is_in(entries));
        in_force
            .extend(reports.all(db).await?.iter().filter(|row| !row.is_undone).map(|row| row.activity_id));
    }
    Ok(in_force)
}

fn read_job(job: &outbox::Model) -> Result<(&outbox::Model, Task, TaskState)> {
    Ok((job, serde_json::from_str(&job.task)?, parse(&job.state)?))
}

fn to_step(job: &outbox::Model, task: &Task, state: TaskState) -> Step {
    Step {
        what: task.summary().into(),
        state,
        note: job.note.clone(),
        can_be_called_off: task.can_be_called_off(),
        can_be_retried: task.can_be_retried(),
        removes: task.removes(),
        was_needless: job.was_needless,
    }
}
