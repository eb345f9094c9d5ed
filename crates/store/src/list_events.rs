//! Every change to the live list, in order, for systems that mirror it.

use ethos_domain::{Details, ListEvent, PictureId, Timestamp};
use sea_orm::{ColumnTrait, ConnectionTrait, EntityTrait, QueryFilter, QueryOrder, QuerySelect};

use crate::{
    Result, Store, Transaction,
    entities::list_event::{self, Column, Entity},
    parse, parse_optional,
};

impl Store {
    pub async fn list_events(&self, after: i64, take: u64) -> Result<Vec<ListEvent>> {
        let query = Entity::find().filter(Column::Id.gt(after)).order_by_asc(Column::Id).limit(take);
        query.all(&self.db).await?.into_iter().map(to_event).collect()
    }
}

/// As `Picture::is_published`.
const IS_PUBLISHED: &str = "(present.status = 'live' AND present.custody IN ('own', 'open'))";
const ORIGINAL: &str = "CASE WHEN present.forgotten THEN 'forgotten' WHEN present.format IS NULL THEN NULL \
    WHEN present.milliseconds IS NULL THEN 'picture' ELSE 'video' END";

impl Transaction<'_> {
    /// Compares each picture of this revision with what the log last said of it. Every commit does this,
    /// so no way of changing a picture can be missed. One that is forgotten after its removal is removed once more,
    /// since mirrors may still have its bytes.
    pub(crate) async fn log_list_events(&self, revision: i64) -> Result<()> {
        let now = Timestamp::now().0;
        let statement = format!(
            "INSERT INTO list_event (picture_id, kind, at, md5, pdq, description, labels, action, reworkings, original)
             SELECT present.id,
                    CASE WHEN NOT {IS_PUBLISHED} THEN 'removed' WHEN logged.kind <> 'removed' THEN 'changed' ELSE 'added' END,
                    {now}, present.md5, present.pdq, present.description, present.labels, present.action, present.reworkings,
                    {ORIGINAL}
             FROM picture AS present
             LEFT JOIN list_event AS logged ON logged.id = (SELECT max(id) FROM list_event WHERE picture_id = present.id)
             WHERE present.revision = {revision} AND CASE WHEN logged.kind <> 'removed'
                 THEN NOT {IS_PUBLISHED} OR present.md5 IS DISTINCT FROM logged.md5 OR present.pdq IS DISTINCT FROM logged.pdq
                      OR present.description <> logged.description OR present.labels <> logged.labels OR present.action <> logged.action
                      OR present.reworkings <> logged.reworkings OR {ORIGINAL} IS DISTINCT FROM logged.original
                 ELSE {IS_PUBLISHED}
                      OR (present.forgotten AND logged.id IS NOT NULL AND logged.original IS DISTINCT FROM 'forgotten') END
             ORDER BY present.id"
        );
        self.db.execute_unprepared(&statement).await?;
        Ok(())
    }
}

fn to_event(row: list_event::Model) -> Result<ListEvent> {
    Ok(ListEvent {
        id: row.id,
        kind: parse(&row.kind)?,
        at: Timestamp(row.at),
        picture: PictureId(row.picture_id),
        md5: parse_optional(row.md5.as_deref())?,
        pdq: parse_optional(row.pdq.as_deref())?,
        details: Details {
            description: row.description,
            labels: parse(&row.labels)?,
            action: parse(&row.action)?,
        },
        reworkings: parse(&row.reworkings)?,
        original: parse_optional(row.original.as_deref())?,
    })
}
