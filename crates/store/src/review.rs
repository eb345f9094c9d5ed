//! The order in which pending pictures are reviewed.

use std::collections::{BTreeSet, HashMap, HashSet};

use ethos_domain::{GroupId, Picture, PictureId, Status};
use sea_orm::{ColumnTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait};

use crate::{
    Result, Store,
    campaigns::being_removed,
    conditions::unindexed,
    entities::{picture, picture::Column, report},
    source::Source,
};

impl Store {
    /// What trusted groups reported, what operators added, what other groups reported, and then bare
    /// hashes; each oldest first. The reworkings that are being removed come last. A picture brings the rest of its family forward with it.
    pub async fn review_queue(
        &self,
        is_trusted: impl Fn(GroupId) -> bool,
        take: u64,
    ) -> Result<Vec<Picture>> {
        let reports = report::Entity::find()
            .select_only()
            .columns([report::Column::PictureId, report::Column::GroupId]);
        let reports =
            reports.filter(report::Column::PictureId.in_subquery(Source::Report.pending_ids().into_query()));
        let reports: Vec<(i64, i64)> = reports.into_tuple().all(&self.db).await?;
        let removed: BTreeSet<i64> = being_removed().into_tuple().all(&self.db).await?.into_iter().collect();
        let reported = |by_trusted: bool| -> BTreeSet<i64> {
            reports
                .iter()
                .filter(|(_, group)| is_trusted(GroupId(*group)) == by_trusted)
                .map(|(id, _)| *id)
                .collect()
        };
        let oldest =
            |source: Source| source.pending_ids().order_by_asc(Column::Id).limit(take).into_tuple::<i64>();
        let (added, imported) =
            (oldest(Source::Operator).all(&self.db).await?, oldest(Source::Import).all(&self.db).await?);

        let mut met = HashSet::new();
        let in_order = reported(true).into_iter().chain(added).chain(reported(false)).chain(imported);
        let in_order = in_order.filter(|id| !removed.contains(id)).chain(removed.iter().copied());
        let first: Vec<_> =
            in_order.filter(|id| met.insert(*id)).take(take as usize).map(PictureId).collect();
        self.with_their_families(self.pictures_by_id(&first).await?, take).await
    }

    async fn with_their_families(&self, first: Vec<Picture>, take: u64) -> Result<Vec<Picture>> {
        let mut places = HashMap::new();
        for (place, picture) in first.iter().enumerate() {
            places.entry(picture.family).or_insert(place);
        }
        let families: Vec<_> = places.keys().map(|family| family.0).collect();
        let query = picture::Entity::find()
            .filter(Column::Family.is_in(families.clone()).or(Column::Id.is_in(families)))
            .filter(unindexed(Column::Status).eq(Status::Pending.as_str()));
        let mut queue = self.read(query).await?;
        queue.sort_by_key(|picture| (places.get(&picture.family).copied(), picture.id));
        queue.truncate(take as usize);
        Ok(queue)
    }
}
