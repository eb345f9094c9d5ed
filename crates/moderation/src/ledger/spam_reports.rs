//! Tells an admin how the picture of their `/spam` has fared.

use ethos_domain::{JobKey, PictureId, Status};
use ethos_store::{Result, SpamReport, Transaction};

use super::private_messages;
use crate::texts::{Language, one_line};

/// For pictures that have just got this status. Their groups delete copies on their own only while they are pending.
pub async fn follow_decision(tx: &mut Transaction<'_>, pictures: &[PictureId], status: Status) -> Result<()> {
    let key = match status {
        Status::Pending => return tx.reopen_spam_reports(pictures).await,
        Status::Live => "spam-report-approved",
        Status::Rejected | Status::Disabled => "spam-report-rejected",
    };
    let closed = tx.close_spam_reports(pictures).await?;
    tell(tx, closed, key).await
}

pub async fn end_old_holds(tx: &mut Transaction<'_>) -> Result<()> {
    let expired = tx.expire_holds().await?;
    tell(tx, expired, "spam-report-expired").await
}

/// An album's pictures that end together get one message.
async fn tell(tx: &mut Transaction<'_>, mut reports: Vec<SpamReport>, key: &'static str) -> Result<()> {
    reports.sort_by_key(|report| report.entry);
    reports.dedup_by_key(|report| report.entry);
    for SpamReport { entry, picture, group, bot, admin, .. } in reports {
        let Some(state) = tx.group(group).await? else { continue };
        let language = Language::of(state.settings(&tx.default_settings().await?).language);
        let text = one_line(&language.fill(key, &[("group", &state.group.name())]));
        private_messages::write(tx, JobKey::ToReporter(entry, picture, key), bot, &admin, text, None).await?;
    }
    Ok(())
}
