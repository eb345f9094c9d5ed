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

/// `variant` is as it was before it got `status`. The rejection of a removed reworking counts against its whole
/// family, whose approved variants would otherwise go on removing the same look-alikes.
pub async fn follow_decision(
    tx: &mut Transaction<'_>,
    actor: &str,
    variant: &Picture,
    status: Status,
) -> Result<()> {
    let Some(original) = original_of(tx, variant, variant.is_reworking()).await? else { return Ok(()) };
    let are_too_many = async |tx: &Transaction<'_>| {
        tx.count_mistakes(variant.family).await.map(|mistakes| mistakes >= Reworkings::MOST_MISTAKES)
    };
    // Of many that are rejected together, the later ones were being removed too.
    let was_removed = variant.is_removed_because_of(&original)
        || (variant.status == Status::Pending && are_too_many(tx).await?);
    let is_mistake = match status {
        Status::Rejected if was_removed => true,
        Status::Pending | Status::Live => false,
        Status::Rejected | Status::Disabled => return Ok(()),
    };
    if !tx.mark_mistake(variant.id, is_mistake).await? || are_too_many(tx).await? != is_mistake {
        return Ok(());
    }
    let (switched, reason) = if is_mistake {
        (
            tx.fall_back(variant.family).await?,
            "Its reworkings went back to review, because two that were removed have been rejected.",
        )
    } else {
        (
            tx.resume_removing(variant.family).await?,
            "Its reworkings are removed again, because a rejection has been taken back.",
        )
    };
    tx.log_all(switched.into_iter().map(|id| NewActivity::about_picture(actor, id, reason.into())).collect())
        .await
}

async fn original_of(tx: &Transaction<'_>, variant: &Picture, is_wanted: bool) -> Result<Option<Picture>> {
    match variant.original().filter(|_| is_wanted) {
        Some(id) => tx.picture(id).await,
        None => Ok(None),
    }
}
