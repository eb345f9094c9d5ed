//! What could not be judged has a job in the outbox, and so further attempts and an operator's retry.

use ethos_domain::{MessageId, Party, RunLevel, SenderId};
use ethos_rules::{Case, EventKey, Occasion, Track};
use ethos_store::{Job, Result};

use crate::{
    chat::{ChatError, Message},
    context::Context,
    engine::{Conclusion, Engine},
    job_events::Reply,
};

/// Whichever bot is now chosen to watch the group has passed this post over, so any at run level 2 will do.
pub async fn post(
    context: &Context,
    engine: &Engine,
    job: &Job,
    id: MessageId,
    files: &[i64],
) -> Result<Reply> {
    if context.duty(job.group).run_level < RunLevel::Watch {
        return Ok(Reply::Unsure(ChatError::Refused("The bot is not at run level 2.".into())));
    }
    let mut post = match context.chat.message(job.group, id).await {
        Ok(Some(post)) => post,
        Ok(None) => return Ok(Reply::Needless("The post is gone.")),
        Err(error) => return Ok(Reply::Unsure(error)),
    };
    if context
        .store
        .begin()
        .await?
        .was_spared_since(job.group, post.sender.id, job.activity.unwrap_or(0))
        .await?
    {
        return Ok(Reply::Needless("A decision about its sender has since been undone."));
    }
    // Like an edit, it is an old post: its picture may have been approved only since.
    // A reaction may have given it a later date.
    let edited_at = post.edited_at.map(|at| at.min(job.created_at));
    post.pictures.retain(|picture| files.is_empty() || files.contains(&picture.largest.id));
    let post = Message { is_edit: true, edited_at, ..post };
    let case = Case::of_post(context.bot, &post);
    let check = |track| engine.inquire(Occasion::PostAgain(&post), &case).run_on(track);
    let (pictures, videos) = futures::try_join!(check(Track::Pictures), check(Track::Videos))?;
    Ok(reply(if pictures.unsure.is_some() { pictures } else { videos }))
}

pub async fn return_of(
    engine: &Engine,
    job: &Job,
    who: Party,
    added_by: Option<SenderId>,
    event: String,
) -> Result<Reply> {
    let case = Case::new(job.group, who, job.created_at, EventKey::Stored(event));
    engine.inquire(Occasion::ReturnAgain { added_by }, &case).run().await.map(reply)
}

fn reply(conclusion: Conclusion) -> Reply {
    conclusion.unsure.map_or(Reply::Taken, Reply::Unsure)
}
