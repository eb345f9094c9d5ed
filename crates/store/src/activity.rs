//! The log, and the record of which events have been dealt with.

use ethos_domain::{
    Activity, ActivityKind, BotId, GroupId, Party, PictureId, SenderId, Step, Task, Timestamp,
};
use sea_orm::{ColumnTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait, Set};

use crate::{
    Page, Result, Store, Transaction,
    entities::{activity, activity::Column, handled, outbox},
    groups::GroupNames,
    parse, storable,
};

#[derive(Clone, Debug)]
pub struct NewActivity {
    pub kind: ActivityKind,
    pub actor: String,
    pub group: Option<GroupId>,
    pub subject: Option<Party>,
    pub picture: Option<PictureId>,
    pub reason: String,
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
        }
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
    /// Newest first; for one picture, or for everything.
    pub async fn activity(&self, picture: Option<PictureId>, page: Page) -> Result<Vec<Activity>> {
        let query =
            activity::Entity::find().apply_if(picture, |query, id| query.filter(Column::PictureId.eq(id.0)));
        let rows = query.order_by_desc(Column::Id).offset(page.skip).limit(page.take).all(&self.db).await?;
        let names =
            GroupNames::load(&self.db, rows.iter().filter_map(|row| row.group_id).collect::<Vec<_>>())
                .await?;
        let jobs =
            outbox::Entity::find().filter(outbox::Column::ActivityId.is_in(rows.iter().map(|row| row.id)));
        let jobs = jobs.order_by_asc(outbox::Column::Id).all(&self.db).await?;
        let entry = |row: activity::Model| {
            Ok(Activity {
                id: row.id,
                at: Timestamp(row.at),
                kind: parse(&row.kind)?,
                actor: row.actor,
                group: row.group_id.map(|id| names.get(id)),
                subject: row
                    .subject_id
                    .zip(row.subject_name)
                    .map(|(id, name)| Party { id: SenderId(id), name }),
                picture: row.picture_id.map(PictureId),
                reason: row.reason,
                steps: jobs
                    .iter()
                    .filter(|job| job.activity_id == Some(row.id))
                    .map(to_step)
                    .collect::<Result<_>>()?,
            })
        };
        rows.into_iter().map(entry).collect()
    }
}

impl Transaction<'_> {
    /// True the first time only.
    pub async fn claim(&mut self, claim: &Claim) -> Result<bool> {
        let mut taken = handled::Column::Key.eq(&claim.key);
        if let Some(twin) = &claim.twin {
            taken = taken.or(handled::Column::Twin.eq(twin).and(handled::Column::BotId.ne(claim.bot.0)));
        }
        if handled::Entity::find().filter(taken).one(&self.db).await?.is_some() {
            return Ok(false);
        }
        let row = handled::ActiveModel {
            key: Set(claim.key.clone()),
            twin: Set(claim.twin.clone()),
            bot_id: Set(claim.bot.0),
            at: Set(Timestamp::now().0),
        };
        handled::Entity::insert(row).exec_without_returning(&self.db).await?;
        Ok(true)
    }

    /// Returns the entry's id.
    pub async fn log(&mut self, entry: NewActivity) -> Result<i64> {
        let row = activity::ActiveModel {
            at: Set(Timestamp::now().0),
            kind: Set(entry.kind.to_string()),
            actor: Set(storable(&entry.actor)),
            group_id: Set(entry.group.map(|id| id.0)),
            subject_id: Set(entry.subject.as_ref().map(|party| party.id.0)),
            subject_name: Set(entry.subject.map(|party| storable(&party.name))),
            picture_id: Set(entry.picture.map(|id| id.0)),
            reason: Set(storable(&entry.reason)),
            ..Default::default()
        };
        Ok(activity::Entity::insert(row).exec(&self.db).await?.last_insert_id)
    }
}

fn to_step(job: &outbox::Model) -> Result<Step> {
    let task: Task = serde_json::from_str(&job.task)?;
    Ok(Step { what: task.summary().into(), state: parse(&job.state)?, note: job.note.clone() })
}
