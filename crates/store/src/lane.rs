//! The lanes of a bot's outbox.

use ethos_domain::GroupId;

/// Jobs in one lane run in order. A wait in one lane holds up no other.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lane {
    pub(crate) group: GroupId,
    pub(crate) name: String,
}
