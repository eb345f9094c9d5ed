//! What is read of a QueryDocument before anything in it is decoded: who sent it, and how much it holds.

use std::{fmt, net::IpAddr, sync::Arc};

use serde::{
    Deserialize, Deserializer,
    de::{IgnoredAny, MapAccess, SeqAccess, Visitor},
};
use serde_json::value::RawValue;

use crate::api::{Api, ApiError, Result, callers::Caller};

const MOST_ATTACHMENTS: usize = 20;
const MOST_PEERS: usize = 1000;
const MOST_REPORTS: usize = 100;

#[derive(Deserialize)]
pub struct Envelope {
    client_id: String,
    /// These two are read later, since any fault in them is a 401.
    client_totp_signature: Option<Box<RawValue>>,
    timestamp: Option<Box<RawValue>>,
    attachments: Option<Count>,
    peers: Option<Count>,
    reports: Option<Count>,
}

impl Envelope {
    /// `None` is the public.
    pub async fn sender(&self, api: &Api, from: IpAddr) -> Result<Option<Arc<Caller>>> {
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
        for (field, count, most) in [
            ("attachments", &self.attachments, MOST_ATTACHMENTS),
            ("peers", &self.peers, MOST_PEERS),
            ("reports", &self.reports, MOST_REPORTS),
        ] {
            if let Some(Count(count)) = count.as_ref().filter(|count| count.0 > most) {
                return Err(ApiError::too_large(
                    field,
                    format!("The document has {count} {field}; the most is {most}."),
                ));
            }
        }
        Ok(())
    }
}

/// The number of entries in an object or a list.
struct Count(usize);

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        from.deserialize_any(Count(0))
    }
}

impl<'de> Visitor<'de> for Count {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object or a list")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> std::result::Result<Self, A::Error> {
        while entries.next_entry::<IgnoredAny, IgnoredAny>()?.is_some() {
            self.0 += 1;
        }
        Ok(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> std::result::Result<Self, A::Error> {
        while items.next_element::<IgnoredAny>()?.is_some() {
            self.0 += 1;
        }
        Ok(self)
    }
}
