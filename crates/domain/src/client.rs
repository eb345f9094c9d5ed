//! Other programs that may use the API.

use std::{collections::BTreeSet, num::NonZeroU32};

use serde::{Deserialize, Serialize};

use crate::{ClientId, Group, GroupId, Invalid, Timestamp};

word! {
    Right, "a right" {
        /// RECON, ANALYZE, and all reading.
        Query = "query",
        Report = "report",
        /// Adding, editing, approving and disabling pictures.
        Write = "write",
        /// What it says of peers and events is recorded.
        Trusted = "trusted",
        /// Following the live list as a subscriber, with its originals.
        Mirror = "mirror",
    }
}

/// What a client may do, and how often.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Grant {
    pub rights: BTreeSet<Right>,
    /// Requests a minute.
    pub rate_limit: NonZeroU32,
}

impl Grant {
    pub const USUAL_RATE: u32 = 6000;
    const HIGHEST_RATE: u32 = 100_000_000;

    pub fn new(rights: impl IntoIterator<Item = Right>, rate_limit: u32) -> Result<Self, Invalid> {
        let rights: BTreeSet<_> = rights.into_iter().collect();
        let rate_limit = NonZeroU32::new(rate_limit).filter(|rate| rate.get() <= Self::HIGHEST_RATE);
        match rate_limit {
            None => {
                Err(Invalid(format!("A rate limit is from 1 to {} requests a minute.", Self::HIGHEST_RATE)))
            }
            Some(_) if rights.is_empty() => Err(Invalid::new("A client needs at least one right.")),
            Some(rate_limit) => Ok(Self { rights, rate_limit }),
        }
    }

    pub fn right_names(&self) -> Vec<&'static str> {
        self.rights.iter().map(|right| right.as_str()).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Client {
    pub id: ClientId,
    /// Its `client_id`.
    pub uuid: String,
    pub name: String,
    pub grant: Grant,
    pub created_at: Timestamp,
    pub last_used_at: Option<Timestamp>,
    pub revoked_at: Option<Timestamp>,
    /// False once it is revoked, and after the secret key was lost.
    pub has_secret: bool,
}

impl Client {
    pub fn may(&self, right: Right) -> bool {
        self.grant.rights.contains(&right)
    }

    /// Its name in the log.
    pub fn actor(&self) -> String {
        format!("client {}", self.name)
    }

    pub fn as_source(&self) -> Group {
        Group { id: GroupId::client(self.id), title: Some(self.name.clone()), kind: None }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Usage {
    pub requests: u64,
    /// Those of them that were answered with an error.
    pub refused: u64,
}
