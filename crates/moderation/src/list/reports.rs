//! Files a group's report. Anyone can add a bot to a group of their own, so what waits is bounded.

use ethos_domain::{GroupId, Md5, Pdq, Picture, Report, Status, Verdict, feed::Custody};
use ethos_matcher::Match;
use ethos_store::{NewPicture, PendingLoad, Result, Transaction};

use super::upload::Upload;

pub const PENDING_A_GROUP: u64 = 200;
const PENDING_FROM_STRANGERS: u64 = 1000;
const BYTES_FROM_STRANGERS: u64 = 1_000_000_000;
/// Reports of a picture that has been reviewed count toward no other limit.
const REPEATS_A_GROUP: u64 = 20;

pub const PENDING_VARIANTS: u64 = 20;

#[derive(Debug)]
pub enum Filed {
    Saved(Picture),
    Known(Picture),
    Reopened(Picture),
    /// Known, and reported so often by this group that the report was not kept.
    Repeated(Picture),
    GroupFull,
    StrangersFull,
}

impl Filed {
    pub fn picture(&self) -> Option<&Picture> {
        match self {
            Self::Saved(picture)
            | Self::Known(picture)
            | Self::Reopened(picture)
            | Self::Repeated(picture) => Some(picture),
            Self::GroupFull | Self::StrangersFull => None,
        }
    }
}

/// `closest` is the record nearest to the upload in content. A copy joins it; a variant is queued beside it.
pub async fn file(
    tx: &mut Transaction<'_>,
    upload: Upload,
    closest: Option<Match>,
    report: &Report,
    trusted: bool,
) -> Result<Filed> {
    let group = report.group.id;
    let Some(known) = same_record(tx, &upload, closest.as_ref()).await? else {
        return match limit_reached(&tx.pending_load().await?, group, trusted, upload.bytes()) {
            Some(full) => Ok(full),
            None => save(tx, upload, closest, report).await.map(Filed::Saved),
        };
    };

    let earlier = tx.count_reports(known.id, group).await?;
    if earlier >= REPEATS_A_GROUP {
        return Ok(Filed::Repeated(known));
    }
    // Only the very file that was listed completes a record: a close hash proves nothing.
    let completes = known.lacks_picture() && known.md5 == Some(upload.md5);
    let bytes = if completes { upload.bytes() } else { 0 };
    let limit = limit_reached(&tx.pending_load().await?, group, trusted, bytes);
    if known.status == Status::Rejected && limit.is_none() && tx.revive_withdrawn(known.id).await? {
        tx.set_details(&[known.id], &report.details).await?;
        tx.insert_report(known.id, report, upload.bytes()).await?;
        return Ok(Filed::Saved(Picture {
            status: Status::Pending,
            details: report.details.clone(),
            ..known
        }));
    }
    let reopened = trusted && earlier == 0 && limit.is_none() && tx.reopen_once(known.id).await?;
    if let Some(full) = limit.filter(|_| known.status == Status::Pending) {
        return Ok(full);
    }
    if completes {
        upload.hashed().complete(tx, &known).await?;
    }
    tx.insert_report(known.id, report, bytes).await?;
    Ok(if reopened { Filed::Reopened(known) } else { Filed::Known(known) })
}

/// For a report that has only hashes, which reopens nothing.
pub async fn file_hashes(
    tx: &mut Transaction<'_>,
    md5: Option<Md5>,
    pdq: Option<Pdq>,
    report: &Report,
) -> Result<Filed> {
    let known = record_with(tx, md5, pdq).await?;
    if let Some(full) = limit_reached(&tx.pending_load().await?, report.group.id, false, 0)
        .filter(|_| known.as_ref().is_none_or(|known| known.status == Status::Pending))
    {
        return Ok(full);
    }
    let new = NewPicture {
        md5,
        pdq,
        details: report.details.clone(),
        custody: Custody::Open,
        ..NewPicture::blank(Status::Pending, &report.author())
    };
    let (picture, filed): (_, fn(Picture) -> Filed) = match known {
        Some(known) => (known, Filed::Known),
        None => (tx.insert_picture(new).await?, Filed::Saved),
    };
    tx.insert_report(picture.id, report, 0).await?;
    Ok(filed(picture))
}

/// Two pictures can share a PDQ hash, so it is gone by only where there is no MD5.
pub async fn record_with(
    tx: &Transaction<'_>,
    md5: Option<Md5>,
    pdq: Option<Pdq>,
) -> Result<Option<Picture>> {
    match (md5, pdq) {
        (Some(md5), _) => tx.picture_by_md5(md5).await,
        (None, Some(pdq)) => tx.picture_by_pdq(pdq).await,
        (None, None) => Ok(None),
    }
}

/// Queues a variant that a bot noticed, unless there is no room. It takes none of a group's 200.
pub async fn queue_variant(
    tx: &mut Transaction<'_>,
    upload: Upload,
    of: Match,
    report: &Report,
    trusted: bool,
) -> Result<Option<Picture>> {
    let is_full = tx.count_pending_variants(of.picture).await? >= PENDING_VARIANTS
        || (!trusted && strangers_are_full(&tx.pending_load().await?, upload.bytes()));
    if is_full { Ok(None) } else { save(tx, upload, Some(of), report).await.map(Some) }
}

/// The record with the same bytes, or else the one of which the upload is a copy.
pub async fn same_record(
    tx: &Transaction<'_>,
    upload: &Upload,
    closest: Option<&Match>,
) -> Result<Option<Picture>> {
    match (tx.picture_by_md5(upload.md5).await?, closest) {
        (None, Some(found)) if found.verdict() == Verdict::Copy => tx.picture(found.picture).await,
        (exact, _) => Ok(exact),
    }
}

pub(super) async fn save(
    tx: &mut Transaction<'_>,
    upload: Upload,
    variant_of: Option<Match>,
    report: &Report,
) -> Result<Picture> {
    let bytes = upload.bytes();
    let new = NewPicture {
        details: report.details.clone(),
        variant_of: variant_of.map(|found| (found.picture, found.evidence)),
        custody: Custody::Open,
        ..NewPicture::blank(Status::Pending, &report.author())
    };
    let picture =
        upload.hashed().insert(tx, new.variant_of.as_ref().map(|(closest, _)| *closest), new).await?;
    tx.insert_report(picture.id, report, bytes).await?;
    Ok(picture)
}

fn limit_reached(pending: &[PendingLoad], group: GroupId, trusted: bool, more_bytes: u64) -> Option<Filed> {
    if pending.iter().any(|load| load.group == group && load.reports >= PENDING_A_GROUP) {
        return Some(Filed::GroupFull);
    }
    (!trusted && strangers_are_full(pending, more_bytes)).then_some(Filed::StrangersFull)
}

fn strangers_are_full(pending: &[PendingLoad], more_bytes: u64) -> bool {
    let strangers = || pending.iter().filter(|load| !load.trusted);
    let reports: u64 = strangers().map(|load| load.reports + load.variants).sum();
    let bytes: u64 = strangers().map(|load| load.bytes).sum();
    reports >= PENDING_FROM_STRANGERS || bytes + more_bytes > BYTES_FROM_STRANGERS
}

#[cfg(test)]
mod tests {
    use super::*;

    fn load(group: i64, trusted: bool, reports: u64, bytes: u64) -> PendingLoad {
        PendingLoad { group: GroupId(group), trusted, reports, variants: 0, bytes }
    }

    #[test]
    fn a_group_may_have_200_pending_whether_or_not_it_is_trusted() {
        assert!(limit_reached(&[load(-1, true, 199, 0)], GroupId(-1), true, 1).is_none());
        assert!(matches!(
            limit_reached(&[load(-1, true, 200, 0)], GroupId(-1), true, 1),
            Some(Filed::GroupFull)
        ));
        assert!(limit_reached(&[load(-1, true, 200, 0)], GroupId(-2), false, 1).is_none());
    }

    #[test]
    fn strangers_share_1000_reports_and_hold_up_no_trusted_group() {
        let mut pending: Vec<_> = (1..=9).map(|group| load(-group, group > 5, 199, 0)).collect();
        assert!(limit_reached(&pending, GroupId(-20), false, 1).is_none());
        pending.push(load(-10, false, 5, 0));
        assert!(matches!(limit_reached(&pending, GroupId(-20), false, 1), Some(Filed::StrangersFull)));
        assert!(limit_reached(&pending, GroupId(-20), true, 1).is_none());
    }

    #[test]
    fn strangers_share_a_gigabyte() {
        let pending = [load(-1, false, 50, 999_999_000), load(-2, true, 50, 999_999_000)];
        assert!(limit_reached(&pending, GroupId(-3), false, 1000).is_none());
        assert!(matches!(limit_reached(&pending, GroupId(-3), false, 1001), Some(Filed::StrangersFull)));
    }
}
