//! Where a picture came from, and the pending ones from each source.

use ethos_domain::Status;
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QuerySelect, Select};

use crate::{
    conditions::has_status,
    entities::{picture, picture::Column},
};

/// How a picture came to the list. An import can leave very many pending, so the few others are
/// found by this.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    Report,
    Operator,
    Import,
}

impl Source {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Report => "report",
            Self::Operator => "operator",
            Self::Import => "import",
        }
    }

    pub fn pending_ids(self) -> Select<picture::Entity> {
        let ids = picture::Entity::find().select_only().column(Column::Id);
        ids.filter(has_status(Status::Pending)).filter(Column::Source.eq(self.as_str()))
    }
}
