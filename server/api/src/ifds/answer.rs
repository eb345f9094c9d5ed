//! What a QueryDocument is answered with. The draft leaves this unwritten, so all of it is Ethos's own.

use std::collections::BTreeMap;

use ethos_domain::federation;
use ethos_moderation::federation::{self as facts, Analysis, Known, Receipt};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    files::Judgement,
    words::{Action, Address, Md5, Status, Time, Version},
};

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
pub enum Answer {
    Recon(ReconAnswer),
    Analyze(AnalyzeAnswer),
    Report(ReportAnswer),
}

/// Each answer's schema allows its own `subject_type` alone, or one answer would fit two of them.
macro_rules! subjects {
    ($($name:ident = $word:tt),+) => {$(
        #[derive(Serialize, ToSchema)]
        enum $name {
            #[serde(rename = $word)]
            Only,
        }
    )+};
}

subjects!(Recon = "RECON", Analyze = "ANALYZE", Report = "REPORT");

#[derive(Serialize, ToSchema)]
pub struct ReconAnswer {
    version: Version,
    #[schema(inline)]
    subject_type: Recon,
    /// Every address in the document, as it was written there.
    peers: BTreeMap<Address, KnownPeer>,
}

/// The public learns only `blacklisted`.
#[derive(Serialize, ToSchema)]
struct KnownPeer {
    blacklisted: bool,
    /// The flags that stand, whether or not they count yet.
    #[serde(skip_serializing_if = "Option::is_none")]
    flags: Option<usize>,
    /// How many groups' and clients' flags count. Three blacklist.
    #[serde(skip_serializing_if = "Option::is_none")]
    strikes: Option<usize>,
    /// Null for a peer who has never been seen.
    #[serde(skip_serializing_if = "Option::is_none")]
    first_seen: Option<Option<Time>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    last_seen: Option<Option<Time>>,
}

#[derive(Serialize, ToSchema)]
pub struct AnalyzeAnswer {
    version: Version,
    #[schema(inline)]
    subject_type: Analyze,
    peers: BTreeMap<Address, KnownPeer>,
    /// An attachment is a live picture or a copy of one (or a variant that a bot would delete), the sender is
    /// blacklisted, or the score is under the threshold.
    spam: bool,
    /// What a bot would do to the sender. It is DELETE only for a picture that has that action. A score alone punishes nobody.
    action: Action,
    /// Whether a bot would delete the message.
    delete: bool,
    /// Empty for the public.
    reasons: Vec<String>,
    /// The text's trust score, from 0 to 100. Null without a text.
    #[schema(required)]
    score: Option<u32>,
    /// Keyed by file name. The public learns only each verdict.
    attachments: BTreeMap<String, Judgement>,
    /// Trusted clients have told of 10 messages from the sender in 10 seconds. Not for the public.
    #[serde(skip_serializing_if = "Option::is_none")]
    flooding: Option<bool>,
    /// Trusted clients have told of 10 different peers joining the channel in a minute. Not for the public.
    #[serde(skip_serializing_if = "Option::is_none")]
    raided: Option<bool>,
}

#[derive(Serialize, ToSchema)]
pub struct ReportAnswer {
    version: Version,
    #[schema(inline)]
    subject_type: Report,
    /// Keyed by file name.
    attachments: BTreeMap<String, Filed>,
    /// Of the flag on the sender. Null if the document names none.
    #[schema(required)]
    flag: Option<Outcome>,
}

#[derive(Serialize, ToSchema)]
struct Filed {
    outcome: Outcome,
    /// The record's.
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    md5: Option<Md5>,
    #[serde(skip_serializing_if = "Option::is_none")]
    status: Option<Status>,
    /// Why the file is unreadable.
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

/// `saved`: it waits for an operator. `known`: the picture was listed already. `repeat`: this client has reported it before.
/// `over_limit`: too much is waiting, and nothing was kept.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Outcome {
    Saved,
    Known,
    Repeat,
    OverLimit,
    Unreadable,
}

const VERSION: Version = Version(federation::Version::One);

impl Answer {
    pub fn recon(peers: BTreeMap<federation::Address, Known>, is_public: bool) -> Self {
        Self::Recon(ReconAnswer {
            version: VERSION,
            subject_type: Recon::Only,
            peers: known(peers, is_public),
        })
    }

    pub fn analysis(
        peers: BTreeMap<federation::Address, Known>,
        analysis: Analysis,
        is_public: bool,
    ) -> Self {
        let judge = |(name, examined)| {
            let judgement = Judgement::of(examined, analysis.deleted.contains(&name));
            (name, if is_public { judgement.for_the_public() } else { judgement })
        };
        Self::Analyze(AnalyzeAnswer {
            version: VERSION,
            subject_type: Analyze::Only,
            peers: known(peers, is_public),
            spam: analysis.is_spam,
            action: Action(analysis.action),
            delete: analysis.deletes,
            reasons: if is_public { Vec::new() } else { analysis.reasons },
            score: analysis.score,
            attachments: analysis.attachments.into_iter().map(judge).collect(),
            flooding: (!is_public).then_some(analysis.is_flooding),
            raided: (!is_public).then_some(analysis.is_raided),
        })
    }

    pub fn receipt(Receipt { attachments, flag }: Receipt) -> Self {
        let filed =
            |(name, (outcome, picture)): (String, (facts::Outcome, Option<ethos_domain::Picture>))| {
                let ((outcome, reason), picture) = (split(outcome), picture.as_ref());
                let (id, md5, status) = (
                    picture.map(|picture| picture.id.0),
                    picture.and_then(|picture| picture.md5).map(Md5),
                    picture.map(|picture| Status(picture.status)),
                );
                (name, Filed { outcome, id, md5, status, reason })
            };
        Self::Report(ReportAnswer {
            version: VERSION,
            subject_type: Report::Only,
            attachments: attachments.into_iter().map(filed).collect(),
            flag: flag.map(|outcome| split(outcome).0),
        })
    }
}

fn known(peers: BTreeMap<federation::Address, Known>, is_public: bool) -> BTreeMap<Address, KnownPeer> {
    let describe = |known: Known| {
        let (first, last) =
            known.person.as_ref().map_or((None, None), |person| (person.first_seen_at, person.last_seen_at));
        KnownPeer {
            blacklisted: known.is_blacklisted(),
            flags: (!is_public).then_some(known.flags),
            strikes: (!is_public).then_some(known.strikes),
            first_seen: (!is_public).then_some(first.map(Time)),
            last_seen: (!is_public).then_some(last.map(Time)),
        }
    };
    peers.into_iter().map(|(address, known)| (Address(address), describe(known))).collect()
}

fn split(outcome: facts::Outcome) -> (Outcome, Option<String>) {
    match outcome {
        facts::Outcome::Saved => (Outcome::Saved, None),
        facts::Outcome::Known => (Outcome::Known, None),
        facts::Outcome::Repeat => (Outcome::Repeat, None),
        facts::Outcome::OverLimit => (Outcome::OverLimit, None),
        facts::Outcome::Unreadable(cause) => (Outcome::Unreadable, Some(cause)),
    }
}
