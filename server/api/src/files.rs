//! A file as both halves of the API take it, and the verdict on it.

use ethos_moderation::federation::{self, Examined};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    ApiError, Result,
    words::{self, Action, Base64, Label, Md5, Pdq, Reworkings},
};

/// A file, by at least one of these. With `data` the hashes are not used.
#[derive(Deserialize, ToSchema)]
pub struct Attachment {
    pub md5: Option<Md5>,
    /// By itself it gives a variant at most: a close hash does not prove the same content.
    pub pdq: Option<Pdq>,
    pub data: Option<Base64>,
}

impl Attachment {
    pub fn read(self, field: &str) -> Result<federation::Attachment> {
        match self {
            Self { data: Some(Base64(bytes)), .. } => Ok(federation::Attachment::Bytes(bytes)),
            Self { md5: None, pdq: None, .. } => {
                Err(ApiError::invalid(field, format!("{field} needs one of md5, pdq and data.")))
            }
            Self { md5, pdq, .. } => {
                Ok(federation::Attachment::Hashes(md5.map(|md5| md5.0), pdq.map(|pdq| pdq.0)))
            }
        }
    }
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Exact,
    Copy,
    Variant,
    None,
    Unreadable,
}

/// How a file relates to the live pictures. On a match, the rest is the matched record's.
#[derive(Serialize, ToSchema)]
pub struct Judgement {
    verdict: Verdict,
    /// Whether a bot would delete a post of it. Not for the public.
    #[serde(skip_serializing_if = "Option::is_none")]
    delete: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    md5: Option<Md5>,
    #[serde(skip_serializing_if = "Option::is_none")]
    labels: Option<Vec<Label>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    action: Option<Action>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reworkings: Option<Reworkings>,
    /// What was found, or why the file is unreadable.
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

impl Judgement {
    pub fn of(examined: Examined, is_deleted: bool) -> Self {
        let judgement = match examined {
            Examined::Unreadable(cause) => Self { reason: Some(cause), ..Self::bare(Verdict::Unreadable) },
            Examined::Picture(None) => Self::bare(Verdict::None),
            Examined::Picture(Some(listed)) => Self {
                verdict: match listed.verdict() {
                    ethos_domain::Verdict::Exact => Verdict::Exact,
                    ethos_domain::Verdict::Copy => Verdict::Copy,
                    ethos_domain::Verdict::Variant => Verdict::Variant,
                    ethos_domain::Verdict::None => Verdict::None,
                },
                id: Some(listed.id.0),
                md5: listed.md5.map(Md5),
                labels: Some(words::labels(&listed.labels.labels())),
                action: Some(Action(listed.action)),
                reason: Some(listed.evidence.finding.explanation().into()),
                reworkings: Some(Reworkings(listed.reworkings)),
                delete: None,
            },
        };
        Self { delete: Some(is_deleted), ..judgement }
    }

    pub fn for_the_public(self) -> Self {
        Self::bare(self.verdict)
    }

    fn bare(verdict: Verdict) -> Self {
        Self {
            verdict,
            id: None,
            md5: None,
            labels: None,
            action: None,
            reworkings: None,
            delete: None,
            reason: None,
        }
    }
}
