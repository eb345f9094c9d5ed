//! The messages with which the classifier is taught.

use std::collections::HashMap;

use ethos_domain::{Group, GroupId, Lesson, LessonSource, SenderId, Timestamp};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, PaginatorTrait, QueryFilter, QueryOrder,
    QuerySelect, QueryTrait, Set, sea_query::Expr,
};

use crate::{
    Page, Result, Store, Transaction,
    entities::{
        lesson::{ActiveModel, Column, Entity},
        talker,
    },
    groups::GroupNames,
    parse, storable,
};

/// As the group of an operator's own lessons.
const NO_GROUP: i64 = 0;

#[derive(Clone)]
pub struct NewLesson {
    pub is_spam: bool,
    pub source: LessonSource,
    pub group: Option<GroupId>,
    pub given_by: String,
    /// The decision that it came with.
    pub entry: Option<i64>,
    pub at: Timestamp,
    /// The same for the same message.
    pub digest: i64,
    /// What the rules took off.
    pub points: u32,
    pub text: Option<String>,
    pub features: Vec<u8>,
}

/// As training needs it.
pub struct StoredLesson {
    pub id: i64,
    pub is_spam: bool,
    pub is_talk: bool,
    pub group: Option<GroupId>,
    pub points: u32,
    pub features: Vec<u8>,
}

/// Every part that is given must hold.
#[derive(Clone, Debug, Default)]
pub struct WhichLessons {
    pub id: Option<i64>,
    pub is_spam: Option<bool>,
    pub is_talk: Option<bool>,
    pub source: Option<LessonSource>,
    pub group: Option<GroupId>,
    pub given_by: Option<String>,
    pub entry: Option<i64>,
}

/// One group's, or with `None` those from operators' files.
#[derive(Clone, Debug, PartialEq)]
pub struct LessonCount {
    pub group: Option<Group>,
    pub spam: u64,
    pub innocent: u64,
}

impl Store {
    /// The latest first, and how many there are in all.
    pub async fn lessons(&self, which: &WhichLessons, page: Page) -> Result<(Vec<Lesson>, u64)> {
        type Row = (i64, bool, String, i64, String, Option<String>, i64);
        let columns = [
            Column::Id,
            Column::IsSpam,
            Column::Source,
            Column::GroupId,
            Column::GivenBy,
            Column::Text,
            Column::At,
        ];
        let query =
            Entity::find().select_only().columns(columns).filter(which.condition()).order_by_desc(Column::Id);
        let rows: Vec<Row> = query.offset(page.skip).limit(page.take).into_tuple().all(&self.db).await?;
        let names = GroupNames::load(&self.db, rows.iter().map(|row| row.3).collect::<Vec<_>>()).await?;
        let read = |(id, is_spam, source, group, given_by, text, at): Row| {
            let group = (group != NO_GROUP).then(|| names.get(group));
            Ok(Lesson { id, is_spam, source: parse(&source)?, group, given_by, text, at: Timestamp(at) })
        };
        Ok((rows.into_iter().map(read).collect::<Result<_>>()?, count(&self.db, which).await?))
    }

    /// The largest first.
    pub async fn lesson_counts(&self) -> Result<Vec<LessonCount>> {
        let query =
            Entity::find().select_only().columns([Column::GroupId, Column::IsSpam]).expr(Column::Id.count());
        let rows: Vec<(i64, bool, i64)> =
            query.group_by(Column::GroupId).group_by(Column::IsSpam).into_tuple().all(&self.db).await?;
        let names = GroupNames::load(&self.db, rows.iter().map(|row| row.0).collect::<Vec<_>>()).await?;
        let mut counts = HashMap::new();
        for (id, is_spam, count) in rows {
            let own = counts.entry(id).or_insert_with(|| LessonCount {
                group: (id != NO_GROUP).then(|| names.get(id)),
                spam: 0,
                innocent: 0,
            });
            *if is_spam { &mut own.spam } else { &mut own.innocent } = count.unsigned_abs();
        }
        let mut counts: Vec<_> = counts.into_values().collect();
        counts.sort_by_key(|count| {
            (std::cmp::Reverse(count.spam + count.innocent), count.group.as_ref().map(|group| group.id))
        });
        Ok(counts)
    }

    pub async fn count_lessons(&self, which: &WhichLessons) -> Result<u64> {
        count(&self.db, which).await
    }

    pub async fn lessons_after(&self, id: i64, take: u64) -> Result<Vec<StoredLesson>> {
        type Row = (i64, bool, bool, i64, i32, Vec<u8>);
        let query = Entity::find()
            .select_only()
            .columns([Column::Id, Column::IsSpam])
            .expr(Column::Source.eq(LessonSource::Talk.as_str()));
        let query =
            query.columns([Column::GroupId, Column::Points, Column::Features]).filter(Column::Id.gt(id));
        let read = |(id, is_spam, is_talk, group, points, features): Row| {
            let group = (group != NO_GROUP).then_some(GroupId(group));
            StoredLesson { id, is_spam, is_talk, group, points: points.unsigned_abs(), features }
        };
        Ok(query
            .order_by_asc(Column::Id)
            .limit(take)
            .into_tuple()
            .all(&self.db)
            .await?
            .into_iter()
            .map(read)
            .collect())
    }
}

impl Transaction<'_> {
    /// By digest: whether each of these that is taught already is spam, and where it came from.
    pub async fn taught(&self, digests: Vec<i64>) -> Result<HashMap<i64, (bool, LessonSource)>> {
        let query = Entity::find().select_only().columns([Column::Digest, Column::IsSpam, Column::Source]);
        let rows: Vec<(i64, bool, String)> =
            query.filter(Column::Digest.is_in(digests)).into_tuple().all(&self.db).await?;
        rows.into_iter().map(|(digest, is_spam, source)| Ok((digest, (is_spam, parse(&source)?)))).collect()
    }

    /// Each takes the place of any of the same message.
    pub async fn insert_lessons(&mut self, lessons: Vec<NewLesson>) -> Result<()> {
        Entity::delete_many()
            .filter(Column::Digest.is_in(lessons.iter().map(|lesson| lesson.digest)))
            .exec(&self.db)
            .await?;
        let row = |lesson: NewLesson| ActiveModel {
            is_spam: Set(lesson.is_spam),
            source: Set(lesson.source.to_string()),
            group_id: Set(lesson.group.map_or(NO_GROUP, |group| group.0)),
            given_by: Set(storable(&lesson.given_by)),
            activity_id: Set(lesson.entry),
            at: Set(lesson.at.0),
            digest: Set(lesson.digest),
            points: Set(lesson.points.cast_signed()),
            text: Set(lesson.text.as_deref().map(storable)),
            features: Set(lesson.features),
            ..Default::default()
        };
        self.insert_all(lessons.into_iter().map(row)).await
    }

    pub async fn count_lessons(&self, which: &WhichLessons) -> Result<u64> {
        count(&self.db, which).await
    }

    /// The words of the spam that a decision taught.
    pub async fn spam_taught_by(&self, entry: i64) -> Result<Option<String>> {
        let query = Entity::find().select_only().column(Column::Text).filter(Column::ActivityId.eq(entry));
        Ok(query.into_tuple::<Option<String>>().one(&self.db).await?.flatten())
    }

    /// All but the latest `kept`. Returns how many went.
    pub async fn delete_lessons(&mut self, which: &WhichLessons, kept: u64) -> Result<u64> {
        let surplus = count(&self.db, which).await?.saturating_sub(kept);
        if surplus > 0 {
            let oldest = Entity::find()
                .select_only()
                .column(Column::Id)
                .filter(which.condition())
                .order_by_asc(Column::Id)
                .limit(surplus);
            Entity::delete_many().filter(Column::Id.in_subquery(oldest.into_query())).exec(&self.db).await?;
        }
        Ok(surplus)
    }

    /// Counts one more of a member's messages as a lesson, unless they have given the `most`. It says nothing of which.
    pub async fn count_talk(&mut self, group: GroupId, who: SenderId, most: i32) -> Result<bool> {
        let known = talker::Entity::find_by_id((group.0, who.0)).one(&self.db).await?;
        let since = Timestamp::now().day().start().0;
        let row = known.unwrap_or(talker::Model { group_id: group.0, user_id: who.0, since, lessons: 0 });
        if row.lessons >= most {
            return Ok(false);
        }
        talker::Entity::delete_by_id((group.0, who.0)).exec(&self.db).await?;
        self.insert_all([talker::ActiveModel::from(talker::Model { lessons: row.lessons + 1, ..row })])
            .await
            .map(|()| true)
    }

    /// The counts that began before then.
    pub async fn prune_talkers(&mut self, before: Timestamp) -> Result<()> {
        talker::Entity::delete_many().filter(talker::Column::Since.lt(before.0)).exec(&self.db).await?;
        Ok(())
    }
}

impl WhichLessons {
    fn condition(&self) -> sea_orm::Condition {
        let talk = LessonSource::Talk.as_str();
        let parts: [Option<Expr>; 7] = [
            self.id.map(|id| Column::Id.eq(id)),
            self.is_spam.map(|is_spam| Column::IsSpam.eq(is_spam)),
            self.is_talk
                .map(|is_talk| if is_talk { Column::Source.eq(talk) } else { Column::Source.eq(talk).not() }),
            self.source.map(|source| Column::Source.eq(source.as_str())),
            self.group.map(|group| Column::GroupId.eq(group.0)),
            self.given_by.as_deref().map(|name| Column::GivenBy.eq(storable(name))),
            self.entry.map(|entry| Column::ActivityId.eq(entry)),
        ];
        parts.into_iter().flatten().fold(sea_orm::Condition::all(), sea_orm::Condition::add)
    }
}

async fn count(db: &impl ConnectionTrait, which: &WhichLessons) -> Result<u64> {
    Ok(Entity::find().select_only().column(Column::Id).filter(which.condition()).count(db).await?)
}
