//! The review queue, and decisions on it.

use ethos_domain::{Details, Picture, PictureId, Reach, Report, Reworkings, Status};
use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

use crate::{Problem, components::Shown};

/// How many pictures are loaded at first, and how many more each time that their end comes near.
pub const STEP: u64 = 60;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Queue {
    pub waiting: Vec<Waiting>,
    /// Of all the pending pictures, without those that are being removed.
    pub total: u64,
    pub may_edit: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Waiting {
    pub shown: Shown,
    /// The picture of which it is a variant.
    pub original: Option<Picture>,
    /// The latest few.
    pub reports: Vec<Report>,
    pub report_count: u64,
    pub reach: Option<Reach>,
}

impl Waiting {
    pub fn id(&self) -> PictureId {
        self.shown.picture.id
    }

    pub fn is_being_removed(&self) -> bool {
        self.original.as_ref().is_some_and(|original| self.shown.picture.is_removed_because_of(original))
    }
}

/// `also` is included wherever it stands in the queue, so long as it is pending.
#[server(endpoint = "review_queue")]
pub async fn review_queue(take: u64, also: Option<PictureId>) -> Result<Queue, Problem> {
    const MOST: u64 = 10 * STEP;
    const REPORTS_SHOWN: usize = 3;

    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let store = &backend.store;
    let queue = store.review_queue(|group| backend.cache.settings(group).trusted, take.min(MOST));
    let (mut pictures, total) = tokio::try_join!(queue, store.count_waiting_for_review())?;
    if let Some(id) = also.filter(|id| pictures.iter().all(|picture| picture.id != *id)) {
        pictures.extend(store.picture(id).await?.filter(|picture| picture.status == Status::Pending));
    }
    let (ids, originals): (Vec<_>, Vec<_>) = (
        pictures.iter().map(|picture| picture.id).collect(),
        pictures.iter().filter_map(Picture::original).collect(),
    );
    let (mut reports, reach, originals) =
        tokio::try_join!(store.reports(&ids), store.reach(&ids), store.pictures_by_id(&originals))?;
    let waiting = |picture: Picture| {
        let reports = reports.remove(&picture.id).unwrap_or_default();
        let original = originals.iter().find(|original| Some(original.id) == picture.original());
        Waiting {
            reach: reach.get(&picture.id).copied(),
            shown: Shown::new(&backend, picture, &reports).beside(original),
            original: original.cloned(),
            report_count: reports.len() as u64,
            reports: reports.into_iter().rev().take(REPORTS_SHOWN).collect(),
        }
    };
    let mut waiting: Vec<_> = pictures.into_iter().map(waiting).collect();
    Shown::annotate(&backend, waiting.iter_mut().map(|waiting| &mut waiting.shown).collect()).await?;
    Ok(Queue { waiting, total, may_edit: operator.role.may_edit() })
}

/// One picture, in the version that the operator saw and with the details that they gave it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reviewed {
    pub id: PictureId,
    pub revision: i64,
    pub details: Details,
    pub punish: bool,
    /// An approval without it is a plain one.
    #[serde(default)]
    pub reworkings: Option<Reworkings>,
}

/// For each picture, its record as it now is, or why it was left as it was.
#[server(endpoint = "decide", input = Json)]
pub async fn decide(
    rulings: Vec<Reviewed>,
    status: Status,
) -> Result<Vec<Result<Picture, Problem>>, Problem> {
    use ethos_moderation::manage::pictures::{Edit, edit};

    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let mut outcomes = Vec::new();
    for Reviewed { id, revision, details: Details { description, labels, action }, punish, reworkings } in
        rulings
    {
        let decided = async {
            let details = Some(Details::new(&description, labels, action)?);
            let reworkings = match reworkings {
                None if status == Status::Live => {
                    ethos_moderation::manage::pictures::reworkings_on_approval(&backend.store, id).await?
                }
                given => given,
            };
            let change = Edit { details, status: Some(status), reworkings, punish, revision: Some(revision) };
            Ok(edit(&backend.store, &operator.name, id, change).await?)
        };
        outcomes.push(decided.await);
    }
    Ok(outcomes)
}
