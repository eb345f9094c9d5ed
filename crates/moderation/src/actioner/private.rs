//! The jobs that first have to find someone to write to.

use std::time::Duration;

use ethos_domain::{GroupId, SenderId, Task};
use ethos_store::Job;

use super::{Actioner, Failure, Progress};
use crate::chat::Outgoing;

impl Actioner {
    pub(super) async fn address_to_owner(&self, job: &mut Job, text: String) -> Result<Progress, Failure> {
        let Some(to) = self.chat.owner(job.group).await? else {
            return Ok(Progress::Skipped("Telegram names no owner of the group."));
        };
        job.task = Task::Write { to, text };
        Ok(Progress::Continue(Duration::ZERO))
    }

    /// The explanation is tried once in each place, and never holds up the leaving.
    pub(super) async fn depart(
        &self,
        job: &mut Job,
        adder: Option<SenderId>,
        text: &str,
    ) -> Result<Progress, Failure> {
        let group = self.cache.directory.current_id(job.group);
        if self.cache.directory.is_exempt(group) {
            return Ok(Progress::Skipped("An operator has allowed the group meanwhile."));
        }
        if self.store.group(job.group).await?.is_some_and(|state| state.departure.is_none()) {
            return Ok(Progress::Skipped("The bot has since been added again, and stays."));
        }
        if !self.chat.own_rights(group).await?.is_present() {
            return Ok(Progress::Skipped("The bot had been removed already."));
        }
        let places = adder
            .map(GroupId::private)
            .into_iter()
            .chain((!self.cache.settings(group).discreet).then_some(group));
        for (place, nonce) in places.zip([job.nonce, !job.nonce]) {
            if self.chat.send(place, Outgoing { text, nonce, ..Outgoing::default() }).await.is_ok() {
                break;
            }
        }
        self.chat.leave(group).await?;
        Ok(Progress::Done)
    }
}
