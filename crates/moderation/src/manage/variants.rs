//! What an operator's decision on a variant takes from its original, and what it teaches of that original.

use ethos_domain::{Details, Picture, Reworkings, Status};
use ethos_store::{NewActivity, Result, Transaction};

/// Gives a variant that is being approved its original's description and labels, where no person has given it
/// others. Returns the `reworkings` that it inherits.
pub async fn inherit(
    tx: &Transaction<'_>,
    variant: &Picture,
    details: &mut Details,
    status: Status,
) -> Result<Reworkings> {
    let is_approved = status == Status::Live && matches!(variant.status, Status::Pending | Status::Rejected);
    let Some(original) = original_of(tx, variant, is_approved).await? else { return Ok(Reworkings::Review) };
    // A bot files a variant with what its original says at the time, which may have been improved since.
    let copied = tx.details_filed_by_a_bot(variant.id).await?.unwrap_or_default();
    if (details.lacks_description() || details.description == copied.description)
        && !original.details.lacks_description()
    {
        details.description = original.details.description;
    }
    if details.labels.is_empty() || details.labels == copied.labels {
        details.labels = original.details.labels;
    }
    Ok(if matches!(original.status, Status::Live | Status::Pending) {
        original.reworkings
    } else {
        Reworkings::Review
    })
}

/// `variant` is as it was before it got `status`. The rejection of a removed reworking counts against its original,
/// for as long as that rejection stands.
pub async fn follow_decision(
    tx: &mut Transaction<'_>,
    actor: &str,
    variant: &Picture,
    status: Status,
) -> Result<()> {
    if status != Status::Live {
        tx.recount_reworkings(variant.family).await?;
    }
    let Some(original) = original_of(tx, variant, variant.is_reworking()).await? else { return Ok(()) };
    let had_fallen_back = tx.count_mistakes(original.id).await? >= Reworkings::MOST_MISTAKES;
    // Of many that are rejected together, the later ones were being removed too.
    let was_removed =
        variant.is_removed_because_of(&original) || (had_fallen_back && variant.status == Status::Pending);
    match status {
        Status::Rejected if was_removed => tx.mark_mistake(variant.id, true).await?,
        Status::Pending | Status::Live => tx.mark_mistake(variant.id, false).await?,
        Status::Rejected | Status::Disabled => {}
    }
    let (reworkings, why) =
        match (had_fallen_back, tx.count_mistakes(original.id).await? >= Reworkings::MOST_MISTAKES) {
            (false, true) => (Reworkings::Review, "two of those that it removed have been rejected"),
            (true, false) => (Reworkings::Remove, "the rejection of one has been taken back"),
            _ => return Ok(()),
        };
    tx.set_reworkings(&[original.id], reworkings).await?;
    let reason = format!("Its reworkings went back to {reworkings}, because {why}.");
    tx.log(NewActivity::about_picture(actor, original.id, reason)).await.map(drop)
}

async fn original_of(tx: &Transaction<'_>, variant: &Picture, is_wanted: bool) -> Result<Option<Picture>> {
    match variant.original().filter(|_| is_wanted) {
        Some(id) => tx.picture(id).await,
        None => Ok(None),
    }
}
