//! Files a picture that Ethos itself suspects. It is some member's picture, so only so many are kept, and not for long.

use std::time::Duration;

use ethos_domain::{PictureId, Report, Status, Timestamp};
use ethos_matcher::Match;
use ethos_store::{NewActivity, Result, Store, Transaction};

use super::{Upload, reports};

const MOST_WAITING: usize = 200;
const MOST_FROM_STRANGERS: usize = 20;
const MOST_GROUPS_NAMED: usize = 20;
const KEPT_FOR: Duration = Duration::from_secs(7 * 24 * 3600);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Proposed {
    New(PictureId),
    /// It was waiting already, or there is no room.
    Unchanged,
    /// An operator has decided on it, or has forgotten it.
    TurnedDown,
}

/// `seen` has a report for each group, and whether that is trusted. A copy of a proposal adds its groups to that one.
pub async fn file(
    tx: &mut Transaction<'_>,
    upload: Upload,
    closest: Option<Match>,
    reason: &str,
    mut seen: Vec<(Report, bool)>,
) -> Result<Proposed> {
    // Operators hear of it by its first report from a trusted group.
    seen.sort_by_key(|(_, is_trusted)| !is_trusted);
    let (picture, proposed) = match (reports::same_record(tx, &upload, closest.as_ref()).await?, seen.first())
    {
        _ if upload.file.is_none() => return Ok(Proposed::TurnedDown),
        (Some(known), _) if known.status != Status::Pending => return Ok(Proposed::TurnedDown),
        (Some(known), _) => (known.id, Proposed::Unchanged),
        (None, Some((first, is_trusted))) if has_room(&tx.waiting_proposals().await?, *is_trusted) => {
            let picture = reports::save(tx, upload, closest, first).await?.id;
            tx.save_proposal(picture, reason, *is_trusted).await?;
            (picture, Proposed::New(picture))
        }
        (None, _) => return Ok(Proposed::Unchanged),
    };
    let (Some(mut proposal), named) = (tx.proposal(picture).await?, tx.groups_that_reported(picture).await?)
    else {
        return Ok(proposed);
    };
    let others = seen.into_iter().filter(|(report, _)| !named.contains(&report.group.id));
    for (report, is_trusted) in others.take(MOST_GROUPS_NAMED.saturating_sub(named.len())) {
        tx.insert_report(picture, &report, 0).await?;
        if is_trusted && !std::mem::replace(&mut proposal.is_trusted, true) {
            tx.save_proposal(picture, &proposal.reason, true).await?;
        }
    }
    Ok(proposed)
}

/// `waiting` says of each whether it is a trusted group's.
fn has_room(waiting: &[bool], is_trusted: bool) -> bool {
    waiting.len() < MOST_WAITING
        && (is_trusted || waiting.iter().filter(|is_trusted| !**is_trusted).count() < MOST_FROM_STRANGERS)
}

pub async fn delete_undecided(store: &Store) -> Result<()> {
    let before = Timestamp::now() - KEPT_FOR;
    if store.undecided_proposals(before).await?.is_empty() {
        return Ok(());
    }
    let mut tx = store.begin().await?;
    for picture in tx.delete_undecided_proposals(before).await? {
        tx.log(NewActivity::change(
            "Ethos",
            format!("Deleted picture {picture}, a proposal that nobody decided in 7 days."),
        ))
        .await?;
    }
    tx.commit().await
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_hundred_wait_of_which_strangers_share_twenty() {
        let waiting = |trusted, strangers| [vec![true; trusted], vec![false; strangers]].concat();
        assert!(has_room(&waiting(180, 19), false) && has_room(&waiting(179, 20), true));
        assert!(
            !has_room(&waiting(0, 20), false)
                && !has_room(&waiting(200, 0), true)
                && !has_room(&waiting(199, 1), false)
        );
    }
}
