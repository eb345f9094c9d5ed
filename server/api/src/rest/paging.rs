//! Lists, a page at a time. A cursor names the last item given, so nothing is missed or repeated as the list changes.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::{
    ApiError, Result,
    words::{Cursor, Position},
};

const USUAL: u64 = 100;
const MOST: u64 = 1000;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Paging {
    /// The `next_cursor` of the page before.
    cursor: Option<Cursor>,
    #[param(minimum = 1, maximum = 1000, default = 100)]
    limit: Option<u64>,
}

#[derive(Serialize, ToSchema)]
pub struct Page<T> {
    items: Vec<T>,
    /// Null on the last page.
    #[schema(required)]
    next_cursor: Option<Cursor>,
}

pub fn limit(asked: Option<u64>) -> Result<u64> {
    let limit = asked.unwrap_or(USUAL);
    (1..=MOST)
        .contains(&limit)
        .then_some(limit)
        .ok_or_else(|| ApiError::invalid("limit", format!("limit is from 1 to {MOST}, not {limit}.")))
}

impl Paging {
    pub fn position(&self) -> Option<i64> {
        self.cursor.as_ref().and_then(|Cursor(Position(position))| *position)
    }

    /// One more than a page holds, which shows whether another follows.
    pub fn take(&self) -> Result<u64> {
        Ok(limit(self.limit)? + 1)
    }

    /// Each item comes with its position.
    pub fn page<T>(&self, found: impl IntoIterator<Item = (i64, T)>) -> Result<Page<T>> {
        let mut found = found.into_iter();
        let (positions, items): (Vec<_>, _) = found.by_ref().take(limit(self.limit)? as usize).unzip();
        Ok(Page { items, next_cursor: found.next().map(|_| Cursor(Position(positions.last().copied()))) })
    }
}
