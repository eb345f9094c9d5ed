//! The pictures that admins have reported with `/spam`, whose copies their groups delete until an operator decides.

use ethos_domain::{BotId, Cause, GroupId, Party, PictureId, SenderId, Status, Timestamp};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, Set, sea_query::Expr,
};

use crate::{
    Result, Store, Transaction,
    entities::{
        activity, picture, report,
        spam_report::{ActiveModel, Column, Entity, Model},
    },
    pictures::with_status,
    storable,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpamReport {
    /// The `/spam`'s entry in the log.
    pub entry: i64,
    pub picture: PictureId,
    pub group: GroupId,
    pub bot: BotId,
    pub admin: Party,
    pub file_key: String,
    pub effect: ReportEffect,
    /// Until when the group deletes the picture's copies, if it does.
    pub holds_until: Option<Timestamp>,
}

/// What a report did to the list, and so what undoing it must take back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReportEffect {
    Brought,
    Reopened,
    Joined,
    /// The group had reported the picture so often that this report was not kept.
    Dropped,
}

impl ReportEffect {
    const NAMES: [(Self, &str); 4] = [
        (Self::Brought, "brought"),
        (Self::Reopened, "reopened"),
        (Self::Joined, "joined"),
        (Self::Dropped, "dropped"),
    ];

    fn as_str(self) -> &'static str {
        Self::NAMES[self as usize].1
    }
}

/// A pending picture whose copies one group deletes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hold {
    pub picture: PictureId,
    /// Of the file that was reported, which a forward keeps.
    pub file_key: String,
    pub until: Timestamp,
}

impl Store {
    /// By the entry of a `/spam`.
    pub async fn pictures_reported_with(&self, entry: i64) -> Result<Vec<PictureId>> {
        let rows = Entity::find().filter(Column::ActivityId.eq(entry)).all(&self.db).await?;
        Ok(rows.iter().map(|row| PictureId(row.picture_id)).collect())
    }
}

impl Transaction<'_> {
    pub async fn insert_spam_report(&mut self, report: &SpamReport) -> Result<()> {
        let row = Model {
            activity_id: report.entry,
            picture_id: report.picture.0,
            group_id: self.touch_group(report.group).await?.0,
            bot_id: report.bot.0,
            admin_id: report.admin.id.0,
            admin_name: storable(&report.admin.name),
            file_key: report.file_key.clone(),
            effect: report.effect.as_str().into(),
            holds_until: report.holds_until.map(|until| until.0),
            is_told: false,
            is_undone: false,
        };
        Entity::insert(ActiveModel::from(row))
            .on_conflict_do_nothing()
            .exec_without_returning(&self.db)
            .await?;
        Ok(())
    }

    /// For pictures on which an operator has decided. Returns the reports whose admins have not been told.
    pub async fn close_spam_reports(&mut self, pictures: &[PictureId]) -> Result<Vec<SpamReport>> {
        let which = Column::PictureId.is_in(pictures.iter().map(|id| id.0)).and(Column::IsTold.eq(false));
        self.change_spam_reports(which, ActiveModel { is_told: Set(true), ..Default::default() }).await
    }

    /// For pictures that wait for review again. Their holds go on, if they have not run out.
    pub async fn reopen_spam_reports(&mut self, pictures: &[PictureId]) -> Result<()> {
        let which = Column::PictureId.is_in(pictures.iter().map(|id| id.0)).and(Column::IsUndone.eq(false));
        self.change_spam_reports(which, ActiveModel { is_told: Set(false), ..Default::default() })
            .await
            .map(drop)
    }

    /// Returns the reports whose holds have run out.
    pub async fn expire_holds(&mut self) -> Result<Vec<SpamReport>> {
        let (is_over, ended) = (
            Column::HoldsUntil.lte(Timestamp::now().0),
            ActiveModel { holds_until: Set(None), ..Default::default() },
        );
        let expired =
            self.change_spam_reports(is_over.clone().and(Column::IsTold.eq(false)), ended.clone()).await?;
        self.change_spam_reports(is_over, ended).await.map(|_| expired)
    }

    /// Takes the reports of one `/spam` off their pictures, and says how many there were.
    pub async fn withdraw_spam_reports(&mut self, entry: i64, actor: &str) -> Result<usize> {
        let which = Column::ActivityId.eq(entry).and(Column::IsUndone.eq(false));
        let undone = ActiveModel { is_told: Set(true), is_undone: Set(true), ..Default::default() };
        let withdrawn = self.change_spam_reports(which, undone).await?;
        for report in withdrawn.iter().filter(|report| report.effect != ReportEffect::Dropped) {
            self.withdraw_report(report, actor).await?;
        }
        Ok(withdrawn.len())
    }

    /// The entries of each `/spam` on this person in this group.
    pub async fn spam_entries(&self, group: GroupId, who: SenderId) -> Result<Vec<i64>> {
        use activity::Column::{Cause as Why, GroupId as Group, SubjectId};
        let theirs =
            activity::Entity::find().filter(SubjectId.eq(who.0)).filter(Group.into_expr().add(0).eq(group.0));
        Ok(theirs
            .filter(Why.eq(Cause::Spam.as_str()))
            .all(&self.db)
            .await?
            .iter()
            .map(|row| row.id)
            .collect())
    }

    /// A picture that only a withdrawn report had brought waits for review again when anyone reports it.
    pub async fn revive_withdrawn(&mut self, id: PictureId) -> Result<bool> {
        let which = picture::Column::Id.eq(id.0).and(picture::Column::IsWithdrawn.eq(true));
        self.change_picture(which, with_status(Default::default(), Status::Pending, "")).await
    }

    async fn withdraw_report(&mut self, withdrawn: &SpamReport, actor: &str) -> Result<()> {
        let SpamReport { picture: id, group, ref admin, effect, .. } = *withdrawn;
        let all = report::Entity::find().filter(report::Column::PictureId.eq(id.0));
        let all = all.order_by_desc(report::Column::Id).all(&self.db).await?;
        let Some(place) = all.iter().position(|row| (row.group_id, row.reporter_id) == (group.0, admin.id.0))
        else {
            return Ok(());
        };
        report::Entity::delete_by_id(all[place].id).exec(&self.db).await?;
        let brought = Column::PictureId.eq(id.0).and(Column::Effect.eq(ReportEffect::Brought.as_str()));
        let change = if effect == ReportEffect::Reopened && place == 0 {
            picture::ActiveModel {
                reopened: Set(false),
                ..with_status(Default::default(), Status::Rejected, actor)
            }
        } else if all.len() == 1 && Entity::find().filter(brought).one(&self.db).await?.is_some() {
            // It gets no reviewer, so that it spares nothing as a picture does that an operator has turned down.
            picture::ActiveModel {
                status: Set(Status::Rejected.to_string()),
                is_withdrawn: Set(true),
                ..Default::default()
            }
        } else {
            return Ok(());
        };
        let is_pending =
            picture::Column::Id.eq(id.0).and(picture::Column::Status.eq(Status::Pending.as_str()));
        self.change_picture(is_pending, change).await.map(drop)
    }

    async fn change_spam_reports(&mut self, which: Expr, change: ActiveModel) -> Result<Vec<SpamReport>> {
        let rows = Entity::find().filter(which.clone()).all(&self.db).await?;
        if !rows.is_empty() {
            Entity::update_many().set(change).filter(which).exec(&self.db).await?;
        }
        for row in rows.iter().filter(|row| row.holds_until.is_some()) {
            self.touch_group(GroupId(row.group_id)).await?;
        }
        Ok(rows.into_iter().map(to_report).collect())
    }
}

pub(crate) async fn holds_in(db: &impl ConnectionTrait, groups: Vec<i64>) -> Result<Vec<(GroupId, Hold)>> {
    let query = Entity::find()
        .filter(Column::HoldsUntil.gt(Timestamp::now().0))
        .filter(Column::IsTold.eq(false))
        .filter(Column::GroupId.is_in(groups));
    let read = |row: Model| {
        let until = Timestamp(row.holds_until?);
        Some((
            GroupId(row.group_id),
            Hold { picture: PictureId(row.picture_id), file_key: row.file_key, until },
        ))
    };
    Ok(query.all(db).await?.into_iter().filter_map(read).collect())
}

fn to_report(row: Model) -> SpamReport {
    let effect = ReportEffect::NAMES.iter().find(|(_, name)| *name == row.effect);
    SpamReport {
        entry: row.activity_id,
        picture: PictureId(row.picture_id),
        group: GroupId(row.group_id),
        bot: BotId(row.bot_id),
        admin: Party { id: SenderId(row.admin_id), name: row.admin_name },
        file_key: row.file_key,
        effect: effect.map_or(ReportEffect::Joined, |(effect, _)| *effect),
        holds_until: row.holds_until.map(Timestamp),
    }
}
