//! What the actioner reports. It does not know who listens.

use async_trait::async_trait;
use ethos_domain::{GroupId, MessageId, Party, SenderId};
use ethos_store::{Job, Result};

use crate::chat::ChatError;

pub enum JobEvent<'a> {
    GreetingDue(GroupId),
    /// Telegram has refused a job there for good.
    Refused(GroupId),
    /// With the files that an edit brought, if it was one.
    PostDue {
        job: &'a Job,
        message: MessageId,
        files: Vec<i64>,
    },
    ReturnDue {
        job: &'a Job,
        who: Party,
        added_by: Option<SenderId>,
        event: String,
    },
    /// Another of our bots received it, in `chat`.
    PressRelayed {
        job: &'a Job,
        chat: GroupId,
        who: SenderId,
        data: String,
    },
}

pub enum Reply {
    Taken,
    /// With the reason.
    Needless(&'static str),
    /// The job is to be tried again, as if it had met this itself.
    Unsure(ChatError),
}

#[async_trait]
pub trait Listener: Send + Sync {
    async fn hear(&self, event: JobEvent<'_>) -> Result<Reply>;
}
