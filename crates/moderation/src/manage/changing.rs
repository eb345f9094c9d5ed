//! Writes an operator's changes to pictures, with all that follows from them. One or many, they all come this way.

use std::collections::HashMap;

use ethos_domain::{Action, Cleanup, Details, Picture, PictureId, Reworkings, Status, Timestamp};
use ethos_store::{NewActivity, Result, Transaction};

use super::variants;
use crate::ledger::spam_reports;

/// A picture as it is, and what it is to be.
pub struct Amendment {
    pub old: Picture,
    pub details: Details,
    pub status: Status,
    /// With `None` it keeps its own, or as an approved variant takes its original's.
    pub reworkings: Option<Reworkings>,
}

/// What becomes of the earlier posts of a picture that begins to be removed.
#[derive(Clone, Copy)]
pub enum EarlierPosts {
    Left,
    Deleted { punish: bool },
}

/// Returns how many pictures it changed.
pub async fn write(
    tx: &mut Transaction<'_>,
    actor: &str,
    amendments: Vec<Amendment>,
    earlier_posts: EarlierPosts,
) -> Result<u64> {
    let (mut edited, mut decided, mut switched) = (Groups::new(), Groups::new(), Groups::new());
    let (mut harmless, mut entries, mut variants, mut changed) = (Vec::new(), Vec::new(), Vec::new(), 0);
    let (mut afresh, mut to_recount) = (Vec::new(), Vec::new());
    for Amendment { old, mut details, status, reworkings } in amendments {
        let inherited = variants::inherit(tx, &old, &mut details, status).await?;
        let (id, reworkings) = (old.id, reworkings.unwrap_or(old.reworkings.max(inherited)));
        let reasons = describe(&old, &details, status, reworkings);
        changed += u64::from(!reasons.is_empty());
        entries.extend(reasons.into_iter().map(|reason| NewActivity::about_picture(actor, id, reason)));

        let starts_at = Timestamp::now() + Cleanup::DELAY;
        match earlier_posts {
            _ if !removes(status, details.action) => harmless.push(id),
            EarlierPosts::Deleted { punish } if status != old.status => {
                tx.begin_cleanup(id, punish, starts_at).await?
            }
            EarlierPosts::Deleted { .. } if reworkings > old.reworkings => {
                tx.begin_cleanup_of_reworkings(id, starts_at).await?;
            }
            _ => {}
        }
        if details != old.details {
            edited.entry(details).or_default().push(id);
        }
        if reworkings != old.reworkings {
            switched.entry(reworkings).or_default().push(id);
            // The operator has had the last word, so the count towards a fall-back starts afresh.
            afresh.extend((old.status == Status::Live).then_some(old.family));
        }
        if status != old.status {
            decided.entry(status).or_default().push(id);
            let is_turned_down = |status| matches!(status, Status::Rejected | Status::Disabled);
            if old.file.is_some() && is_turned_down(status) != is_turned_down(old.status) {
                to_recount.push(old.clone());
            }
            variants.extend(old.is_reworking().then_some((old, status)));
        }
    }
    for (details, ids) in edited {
        tx.set_details(&ids, &details).await?;
    }
    for (reworkings, ids) in switched {
        tx.set_reworkings(&ids, reworkings).await?;
    }
    tx.forget_mistakes(&afresh).await?;
    tx.recount_reworkings(&to_recount).await?;
    for (status, ids) in decided {
        tx.set_status(&ids, status, actor).await?;
        spam_reports::follow_decision(tx, &ids, status).await?;
    }
    tx.cancel_cleanups(&harmless).await?;
    tx.log_all(entries).await?;
    for (variant, status) in variants {
        variants::follow_decision(tx, actor, &variant, status).await?;
    }
    Ok(changed)
}

/// The pictures that get each value.
type Groups<T> = HashMap<T, Vec<PictureId>>;

pub fn removes(status: Status, action: Action) -> bool {
    status == Status::Live && action != Action::Nothing
}

/// A sentence for the log about the fields, and another about the status.
fn describe(old: &Picture, details: &Details, status: Status, reworkings: Reworkings) -> Vec<String> {
    let fields = [
        ("description", format!("\"{}\"", old.details.description), format!("\"{}\"", details.description)),
        ("labels", old.details.labels.to_string(), details.labels.to_string()),
        ("action", old.details.action.to_string(), details.action.to_string()),
        ("reworkings", old.reworkings.to_string(), reworkings.to_string()),
    ];
    let changed = fields.into_iter().filter(|(_, old, new)| old != new);
    let changes: Vec<_> =
        changed.map(|(field, old, new)| format!("the {field} from {old} to {new}")).collect();
    let edited = (!changes.is_empty()).then(|| format!("Changed {}.", changes.join("; ")));
    let decided =
        (status != old.status).then(|| format!("Changed the picture from {} to {status}.", old.status));
    edited.into_iter().chain(decided).collect()
}
