//! What is read of a QueryDocument before anything in it is decoded: who sent it, and how much it holds.

use std::{fmt, marker::PhantomData, sync::Arc};

use ethos_domain::Visitor;
use serde::{
    Deserialize, Deserializer,
    de::{self, IgnoredAny, MapAccess, SeqAccess},
};
use serde_json::value::RawValue;

use crate::{Api, ApiError, Result, callers::Caller};

const MOST_ATTACHMENTS: usize = 20;
pub const MOST_PEERS: usize = 1000;
const MOST_ASSOCIATIONS: usize = 5000;
const MOST_REPORTS: usize = 100;

#[derive(Deserialize)]
pub struct Envelope {
    client_id: String,
    /// These two are read later, since any fault in them is a 401.
    client_totp_signature: Option<Box<RawValue>>,
    timestamp: Option<Box<RawValue>>,
    attachments: Option<Count>,
    peers: Option<Count<Peer>>,
    reports: Option<Count>,
}

impl Envelope {
    /// `None` is the public.
    pub async fn sender(&self, api: &Api, from: Visitor) -> Result<Option<Arc<Caller>>> {
        let id = &self.client_id;
        if id.parse::<uuid::fmt::Hyphenated>().is_err() {
            return Err(ApiError::invalid("client_id", format!("client_id: \"{id}\" is not a UUID.")));
        }
        let roster = api.callers.roster().await?;
        match (roster.named(id), &self.client_totp_signature) {
            (None, None) if roster.is_public => api.callers.admit_the_public(from).map(|()| None),
            (None, None) => Err(ApiError::unauthorised(
                "client_id",
                "No client has this client_id, and public access is off.",
            )),
            (None, Some(_)) => Err(ApiError::unauthorised("client_id", "No client has this client_id.")),
            (Some(_), None) => Err(ApiError::unauthorised(
                "client_totp_signature",
                "A known client must send client_totp_signature and timestamp.",
            )),
            (Some(caller), Some(signature)) => {
                let timestamp =
                    self.timestamp.as_ref().and_then(|given| given.get().trim_matches('"').parse().ok());
                let timestamp = timestamp.ok_or_else(|| {
                    ApiError::unauthorised(
                        "timestamp",
                        "A signature needs its timestamp, in whole Unix seconds.",
                    )
                })?;
                caller.check_signature(
                    id,
                    timestamp,
                    &serde_json::from_str::<String>(signature.get()).unwrap_or_default(),
                )?;
                Ok(Some(caller))
            }
        }
    }

    pub fn check_size(&self) -> Result<()> {
        let entries = |count: &Option<Count>| count.as_ref().map_or(0, |count| count.entries);
        let (peers, associations) = self.peers.as_ref().map_or((0, 0), |count| (count.entries, count.within));
        for (field, things, count, most) in [
            ("attachments", "attachments", entries(&self.attachments), MOST_ATTACHMENTS),
            ("peers", "peers", peers, MOST_PEERS),
            ("peers", "associations", associations, MOST_ASSOCIATIONS),
            ("reports", "reports", entries(&self.reports), MOST_REPORTS),
        ] {
            if count > most {
                return Err(ApiError::too_large(
                    field,
                    format!("The document has {count} {things}; the most is {most}."),
                ));
            }
        }
        Ok(())
    }
}

/// The number of entries in an object or a list, and of the things within those entries.
struct Count<T = IgnoredAny> {
    entries: usize,
    within: usize,
    of: PhantomData<T>,
}

trait Entry {
    fn things(&self) -> usize;
}

impl Entry for IgnoredAny {
    fn things(&self) -> usize {
        0
    }
}

#[derive(Deserialize)]
struct Peer {
    associations: Option<Count>,
}

impl Entry for Peer {
    fn things(&self) -> usize {
        self.associations.as_ref().map_or(0, |count| count.entries)
    }
}

impl<T: Entry> Count<T> {
    fn add(&mut self, entry: &T) {
        (self.entries, self.within) = (self.entries + 1, self.within + entry.things());
    }
}

impl<'de, T: Entry + Deserialize<'de>> Deserialize<'de> for Count<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        from.deserialize_any(Self { entries: 0, within: 0, of: PhantomData })
    }
}

impl<'de, T: Entry + Deserialize<'de>> de::Visitor<'de> for Count<T> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object or a list")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> std::result::Result<Self, A::Error> {
        while let Some((IgnoredAny, entry)) = entries.next_entry()? {
            self.add(&entry);
        }
        Ok(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> std::result::Result<Self, A::Error> {
        while let Some(item) = items.next_element()? {
            self.add(&item);
        }
        Ok(self)
    }
}
