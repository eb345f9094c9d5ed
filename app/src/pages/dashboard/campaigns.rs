//! What operators' decisions on reworkings say about their originals.

use std::time::Duration;

use ethos_domain::{Picture, PictureId, Timestamp};
use ethos_store::{Result, Store};

use super::figures::Concern;

const SHOWN: u64 = 5;
const SHOWN_FOR: Duration = Duration::from_secs(7 * 24 * 3600);
const APPROVALS_FOR_A_SUGGESTION: u64 = 3;

pub async fn concerns(store: &Store) -> Result<Vec<Concern>> {
    let since = Timestamp::now() - SHOWN_FOR;
    let concern = |id: PictureId, what: String, detail: &str| Concern {
        what,
        detail: detail.into(),
        path: format!("/pictures/{id}"),
        is_fault: false,
    };
    let fallen_back = store.fallen_back(since, SHOWN).await?.into_iter().map(|Picture { id, .. }| {
        let why = "Two reworkings that it removed were rejected as innocent, so its reworkings wait for review again.";
        concern(id, format!("Picture {id} no longer removes its reworkings"), why)
    });
    let suggested = store.always_approved(APPROVALS_FOR_A_SUGGESTION, since, SHOWN).await?.into_iter().map(|Picture { id, .. }| {
        let why = "Its variants keep being approved, and none has been rejected. Its page can have them removed at once.";
        concern(id, format!("Remove the reworkings of picture {id}?"), why)
    });
    Ok(fallen_back.chain(suggested).collect())
}
