//! What the dashboard shows.

use ethos_domain::{Group, Proposals};
use serde::{Deserialize, Serialize};

use crate::components::{Series, Shown};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dashboard {
    pub concerns: Vec<Concern>,
    /// After an upgrade, until the master has decided about each.
    pub offers: Vec<super::offers::Offer>,
    pub may_decide: bool,
    /// Empty once something has been removed.
    pub steps: Vec<Step>,
    pub removals: Series,
    pub live_pictures: u64,
    pub watched_groups: u64,
    pub most_seen: Vec<Shown>,
    pub busiest: Vec<(Group, u64)>,
    pub proposals: Proposals,
}

/// Something that needs an operator.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Concern {
    pub what: String,
    pub detail: String,
    pub path: String,
    pub is_fault: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub title: String,
    pub how: String,
    /// `None` if this operator may not open the page.
    pub path: Option<String>,
    pub is_done: bool,
}
