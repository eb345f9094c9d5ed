//! Searching, filtering and sorting the list.

use std::str::FromStr;

use ethos_domain::{Action, GroupId, Invalid, Labels, Picture, PictureId, Status};
use sea_orm::{
    ColumnTrait, EntityTrait, ExprTrait, Order, QueryFilter, QueryOrder, QuerySelect, QueryTrait, Select,
    sea_query::{Expr, NullOrdering, UnionType},
};

use crate::{
    Page, Result, Store,
    conditions::{containing, unindexed},
    entities::{picture, picture::Column, reading, report, seen_in},
    fold, storable,
};

/// Fewer matches than this are found first and then sorted. More are met soon enough along the index
/// of what they are sorted by.
const FEW: u64 = 5000;

/// Every part that is given must hold.
#[derive(Clone, Debug, Default)]
pub struct PictureFilter {
    /// Part of the description or of what was read in it, or the start of a hash.
    pub text: Option<String>,
    /// Any of these; with none, any status.
    pub statuses: Vec<Status>,
    /// All of these; the empty set finds the pictures that have none.
    pub labels: Option<Labels>,
    pub action: Option<Action>,
    /// Where it was seen or reported.
    pub group: Option<GroupId>,
    pub only_incomplete: bool,
    /// The name of the subscription from which it came.
    pub feed: Option<String>,

    pub after: Option<PictureId>,
    pub before: Option<PictureId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sort {
    #[default]
    Newest,
    Oldest,
    LastSeen,
    LongestUnseen,
    MostSeen,
    LeastSeen,
}

impl FromStr for Sort {
    type Err = Invalid;

    fn from_str(text: &str) -> std::result::Result<Self, Invalid> {
        Ok(match text {
            "newest" => Self::Newest,
            "oldest" => Self::Oldest,
            "last-seen" => Self::LastSeen,
            "longest-unseen" => Self::LongestUnseen,
            "most-seen" => Self::MostSeen,
            "least-seen" => Self::LeastSeen,
            _ => return Err(Invalid(format!("\"{text}\" is not a way to sort pictures."))),
        })
    }
}

impl Store {
    pub async fn pictures(&self, filter: &PictureFilter, sort: Sort, page: Page) -> Result<Vec<Picture>> {
        self.pictures_by_id(&self.picture_ids(filter, sort, page).await?).await
    }

    /// One page, and how many match in all.
    pub async fn search_pictures(
        &self,
        filter: &PictureFilter,
        sort: Sort,
        page: Page,
    ) -> Result<(Vec<Picture>, u64)> {
        let matching = self.count_matching(filter).await?;
        let ids = match matching {
            _ if matching <= page.skip => Vec::new(),
            _ => self.sorted_ids(filter, sort, page, matching < FEW).await?,
        };
        Ok((self.pictures_by_id(&ids).await?, matching))
    }

    pub async fn picture_ids(
        &self,
        filter: &PictureFilter,
        sort: Sort,
        page: Page,
    ) -> Result<Vec<PictureId>> {
        self.sorted_ids(filter, sort, page, false).await
    }

    /// Ids alone are sorted much faster than whole rows.
    async fn sorted_ids(
        &self,
        filter: &PictureFilter,
        sort: Sort,
        page: Page,
        are_few: bool,
    ) -> Result<Vec<PictureId>> {
        let (column, order, never_seen) = match sort {
            Sort::Newest => (None, Order::Desc, NullOrdering::Last),
            Sort::Oldest => (None, Order::Asc, NullOrdering::First),
            Sort::LastSeen => (Some(Column::LastSeenAt), Order::Desc, NullOrdering::Last),
            Sort::LongestUnseen => (Some(Column::LastSeenAt), Order::Asc, NullOrdering::First),
            Sort::MostSeen => (Some(Column::TimesSeen), Order::Desc, NullOrdering::Last),
            Sort::LeastSeen => (Some(Column::TimesSeen), Order::Asc, NullOrdering::First),
        };
        let query = filter.select(are_few || column.is_none()).column(Column::Id);
        let key = column.map(|column| if are_few { column.into_expr().add(0) } else { column.into_expr() });
        let query =
            query.apply_if(key, |query, key| query.order_by_with_nulls(key, order.clone(), never_seen));
        let query = query.order_by(Column::Id, order).offset(page.skip).limit(page.take);
        Ok(query.into_tuple().all(&self.db).await?.into_iter().map(PictureId).collect())
    }

    pub async fn count_matching(&self, filter: &PictureFilter) -> Result<u64> {
        let count: Option<i64> =
            filter.select(true).expr(Expr::cust("count(*)")).into_tuple().one(&self.db).await?;
        Ok(count.unwrap_or(0).unsigned_abs())
    }
}

impl PictureFilter {
    fn select(&self, may_go_by_status: bool) -> Select<picture::Entity> {
        let mut conditions: Vec<_> = [
            self.text.as_deref().map(has_text),
            self.action.map(|action| Column::Action.eq(action.as_str())),
            self.group.map(is_known_in),
            self.feed.as_deref().map(|feed| Column::Feed.eq(storable(feed))),
            self.only_incomplete.then(|| Column::Incomplete.eq(true)),
        ]
        .into_iter()
        .flatten()
        .chain(self.labels.iter().flat_map(Labels::names).map(|label| Column::Labels.contains(label)))
        .collect();
        if !self.statuses.is_empty() {
            let is_alone = may_go_by_status && conditions.is_empty() && self.statuses.len() == 1;
            let status = if is_alone { Column::Status.into_expr() } else { unindexed(Column::Status) };
            conditions.push(status.is_in(self.statuses.iter().map(|status| status.as_str())));
        }

        conditions.extend(self.after.map(|id| Column::Id.gt(id.0)));
        conditions.extend(self.before.map(|id| Column::Id.lt(id.0)));
        conditions.into_iter().fold(picture::Entity::find().select_only(), QueryFilter::filter)
    }
}

fn has_text(text: &str) -> Expr {
    let text = fold(text);
    let read = reading::Entity::find()
        .select_only()
        .column(reading::Column::PictureId)
        .filter(reading::Column::FoldedText.like(containing(&text)));
    let in_description =
        Column::FoldedDescription.like(containing(&text)).or(Column::Id.in_subquery(read.into_query()));
    if !text.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return in_description;
    }
    let hash = if text.len() > 32 { Column::Pdq } else { Column::Md5 };
    in_description.or(hash.starts_with(text))
}

fn is_known_in(group: GroupId) -> Expr {
    let seen = seen_in::Entity::find().select_only().column(seen_in::Column::PictureId);
    let reported = report::Entity::find().select_only().column(report::Column::PictureId);
    let mut known = seen.filter(seen_in::Column::GroupId.eq(group.0)).into_query();
    known.union(UnionType::All, reported.filter(report::Column::GroupId.eq(group.0)).into_query());
    Column::Id.in_subquery(known)
}
