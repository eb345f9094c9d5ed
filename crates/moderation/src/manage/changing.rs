//! Writes an operator's changes to pictures, with all that follows from them. One or many, they all come this way.

use std::collections::HashMap;

use ethos_domain::{
    Action, Cleanup, Details, Picture, PictureId, Reworkings, Status, Timestamp, feed::Custody,
};
use ethos_store::{NewActivity, Result, Transaction};

use super::variants;
use crate::ledger::{changes::describe, spam_reports};

/// A picture as it is, and what it is to be.
pub struct Amendment {
    pub old: Picture,
    pub details: Details,
    /// With `None` it keeps its own.
    pub status: Option<Status>,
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
    let mut taken_over = Groups::new();
    for Amendment { old, mut details, status: chosen, reworkings } in amendments {
        let status = chosen.unwrap_or(old.status);
        let inherited = variants::inherit(tx, &old, &mut details, status).await?;
        let (id, reworkings) = (old.id, reworkings.unwrap_or(old.reworkings.max(inherited)));
        let mut reasons = describe(&old, &details, status, reworkings);
        let custody = old.custody.after_an_operator(chosen == Some(Status::Live));
        if custody != old.custody && (chosen.is_some() || !reasons.is_empty()) {
            taken_over.entry(custody).or_default().push(id);
            reasons.extend(describe_takeover(&old, custody));
        }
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
    for (custody, ids) in taken_over {
        tx.set_custody(&ids, custody).await?;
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

fn describe_takeover(old: &Picture, custody: Custody) -> Option<String> {
    let feed = old.feed.as_ref()?;
    Some(match custody {
        Custody::Own => {
            format!("Approved what came from the feed {feed}. It is now this installation's own.")
        }
        _ => format!("The feed {feed} no longer changes it."),
    })
}
