//! The QueryDocument.

use std::collections::{BTreeMap, BTreeSet};

use ethos_domain::federation::Subject;
use ethos_moderation::federation::{self, Query};
use ethos_store::NewPeer;
use serde::Deserialize;
use utoipa::ToSchema;

use super::envelope::MOST_PEERS;
use crate::{
    ApiError, Result,
    files::Attachment,
    words::{Address, EventType, Label, Platform, SubjectType, Tie, Version},
};

const LONGEST_NAME: usize = 256;

/// The draft fixes these fields. The signature and the inner objects are Ethos's own.
#[derive(Deserialize, ToSchema)]
pub struct QueryDocument {
    #[expect(dead_code, reason = "reading it is the check")]
    version: Version,
    subject_type: SubjectType,
    /// Any UUID will do for an unsigned document.
    #[schema(format = "uuid")]
    #[expect(dead_code, reason = "the envelope has read it")]
    client_id: String,
    /// The lower-case hex of HMAC-SHA1 over `<client_id>:<timestamp>`, keyed with the secret's text.
    #[serde(default)]
    #[schema(value_type = Option<String>, pattern = "^[0-9a-f]{40}$")]
    #[expect(dead_code, reason = "the envelope has read it")]
    client_totp_signature: serde::de::IgnoredAny,
    /// Unix seconds, within 60 of the server's.
    #[serde(default)]
    #[schema(value_type = Option<i64>)]
    #[expect(dead_code, reason = "the envelope has read it")]
    timestamp: serde::de::IgnoredAny,
    platform: Platform,
    event_type: EventType,
    /// The group or channel in which it happened.
    channel_peer: Option<Address>,
    /// The sender. In a ban, unban, kick or restriction, whoever acted.
    from_peer: Option<Address>,
    /// The recipient. In a ban, unban, kick or restriction, whoever was acted on.
    to_peer: Option<Address>,
    /// The author of what was forwarded, who is never blamed for it.
    resent_from_peer: Option<Address>,
    /// The real sender, where `from_peer` only relayed it.
    proxy_peer: Option<Address>,
    /// At most 1,000, keyed by address.
    peers: Option<BTreeMap<Address, Peer>>,
    content: Option<Content>,
    /// At most 20, keyed by file name.
    attachments: Option<BTreeMap<String, Attachment>>,
    /// At most 100.
    reports: Option<Vec<Complaint>>,
}

#[derive(Deserialize, ToSchema)]
struct Peer {
    name: Option<String>,
    username: Option<String>,
    /// At most 5,000 in a document, which name at most 1,000 peers.
    associations: Option<Vec<Association>>,
}

/// What the peer is to another, such as a group.
#[derive(Deserialize, ToSchema)]
struct Association {
    peer: Address,
    r#type: Tie,
}

#[derive(Deserialize, ToSchema)]
struct Content {
    text: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[schema(as = Report)]
struct Complaint {
    reason: String,
    labels: Option<Vec<Label>>,
}

impl QueryDocument {
    pub fn read(self) -> Result<(Subject, Query)> {
        let Self { subject_type, platform, event_type, peers, content, attachments, reports, .. } = self;
        let peers: BTreeMap<_, _> =
            peers.into_iter().flatten().map(|(address, peer)| (address.0, peer.read())).collect();
        let associated: BTreeSet<_> =
            peers.values().flat_map(|peer| &peer.associations).map(|(of, _)| of).collect();
        if associated.len() > MOST_PEERS {
            return Err(ApiError::too_large(
                "peers",
                format!("The associations name {} peers; the most is {MOST_PEERS}.", associated.len()),
            ));
        }
        let attachment = |(name, file): (String, Attachment)| {
            file.read(&format!("attachments.{name}")).map(|file| (name, file))
        };
        let (reasons, labels): (_, Vec<_>) =
            reports.into_iter().flatten().map(|report| (report.reason, report.labels)).unzip();
        let [channel, from, to, resent_from, proxy] =
            [self.channel_peer, self.from_peer, self.to_peer, self.resent_from_peer, self.proxy_peer]
                .map(|address| address.map(|address| address.0));
        let query = Query {
            platform: platform.0,
            event: event_type.0,
            channel,
            from,
            to,
            resent_from,
            proxy,
            peers,
            text: content.and_then(|content| content.text).map(Into::into),
            attachments: attachments.into_iter().flatten().map(attachment).collect::<Result<_>>()?,
            reasons,
            labels: labels.into_iter().flatten().flatten().map(|label| label.0).collect(),
        };
        Ok((subject_type.0, query))
    }
}

impl Peer {
    fn read(self) -> federation::Peer {
        let tidy = |name: &str| {
            name.trim().chars().filter(|c| !c.is_control()).take(LONGEST_NAME).collect::<String>()
        };
        let username = self
            .username
            .map(|name| tidy(name.trim_start_matches('@')).to_lowercase())
            .filter(|name| !name.is_empty());
        federation::Peer {
            names: NewPeer { name: tidy(&self.name.unwrap_or_default()), username },
            associations: self
                .associations
                .into_iter()
                .flatten()
                .map(|association| (association.peer.0, association.r#type.0))
                .collect(),
        }
    }
}
