//! Keeps innocent pictures and their posts, in case one is approved within 48 hours. There are many such
//! writes and a short wait does them no harm, so all bots' are written together.

use std::sync::Arc;

use ethos_store::{Recent, Result};

use super::Moderator;

impl Moderator {
    pub(super) async fn keep(&self, recent: Recent) -> Result<()> {
        let write = |batch: Arc<[Recent]>| async move {
            let mut tx = self.begin_in_turn().await?;
            tx.keep_recent(&batch).await?;
            tx.commit().await
        };
        Box::pin(self.cache.recent_writes.add(recent, write)).await
    }
}
