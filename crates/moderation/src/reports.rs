//! Files a group's report. Anyone can add a bot to a group of their own, so what waits is bounded.

use ethos_domain::{GroupId, Picture, Report, Status};
use ethos_store::{NewPicture, PendingLoad, Result, Transaction};

use crate::manage::pictures::Upload;

pub const PENDING_A_GROUP: u64 = 200;
const PENDING_FROM_STRANGERS: u64 = 1000;
const BYTES_FROM_STRANGERS: u64 = 1_000_000_000;
/// Reports of a picture that has been reviewed count toward no other limit.
const REPEATS_A_GROUP: u64 = 20;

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

pub async fn file(tx: &mut Transaction<'_>, upload: Upload, report: &Report, trusted: bool) -> Result<Filed> {
    let group = report.group.id;
    let Some(known) = tx.picture_by_md5(upload.md5).await? else {
        let bytes = upload.file.facts.bytes;
        if let Some(full) = limit_reached(&tx.pending_load().await?, group, trusted, bytes) {
            return Ok(full);
        }
        let new = NewPicture {
            md5: upload.md5,
            details: report.details.clone(),
            status: Status::Pending,
            created_by: report.reporter.to_string(),
            file: Some(upload.file),
        };
        let picture = tx.insert_picture(new).await?;
        tx.insert_report(picture.id, report, bytes).await?;
        return Ok(Filed::Saved(picture));
    };

    let earlier = tx.count_reports(known.id, group).await?;
    if earlier >= REPEATS_A_GROUP {
        return Ok(Filed::Repeated(known));
    }
    let limit = limit_reached(&tx.pending_load().await?, group, trusted, 0);
    let reopened = trusted && earlier == 0 && limit.is_none() && tx.reopen_once(known.id).await?;
    if let Some(full) = limit.filter(|_| known.status == Status::Pending) {
        return Ok(full);
    }
    tx.insert_report(known.id, report, 0).await?;
    Ok(if reopened { Filed::Reopened(known) } else { Filed::Known(known) })
}

fn limit_reached(pending: &[PendingLoad], group: GroupId, trusted: bool, more_bytes: u64) -> Option<Filed> {
    if pending.iter().any(|load| load.group == group && load.reports >= PENDING_A_GROUP) {
        return Some(Filed::GroupFull);
    }
    let strangers = || pending.iter().filter(|load| !load.trusted);
    let reports: u64 = strangers().map(|load| load.reports).sum();
    let bytes: u64 = strangers().map(|load| load.bytes).sum();
    let is_full = reports >= PENDING_FROM_STRANGERS || bytes + more_bytes > BYTES_FROM_STRANGERS;
    (is_full && !trusted).then_some(Filed::StrangersFull)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn load(group: i64, trusted: bool, reports: u64, bytes: u64) -> PendingLoad {
        PendingLoad { group: GroupId(group), trusted, reports, bytes }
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
