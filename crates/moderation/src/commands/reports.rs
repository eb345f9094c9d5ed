//! `/md5add` and `/md5report`.

use ethos_domain::{ActivityKind, Cause, commands::Invocation};
use ethos_rules::{Case, Decision, Effect};
use ethos_store::Result;

use super::answering::Answering;
use crate::{
    chat::{Message, Origin},
    context::Context,
    list::reports::Filed,
    media::{Downloads, Reported},
    texts::{Language, NotSaved},
};

pub async fn obey(
    context: &Context,
    downloads: &Downloads,
    command: &Message,
    invocation: Invocation<'_>,
) -> Result<()> {
    let (group, name, answering) = (command.group.id, invocation.name, Answering::to(context, command));
    let (mut reported, why_not) = match command.reply_to {
        Some(target) => Reported::fetch(context, downloads, group, target).await?,
        None => Err(NotSaved::NoReply(name)),
    }
    .map_or_else(|why| (None, why), |reported| (Some(reported), NotSaved::NoPicture));
    let mut tx = context.store.begin().await?;
    if !answering.is_first(&mut tx).await? {
        return Ok(());
    }
    let filed = match &mut reported {
        Some(reported) => Ok(reported
            .file(&mut tx, command.sender.clone(), command.text.clone(), invocation.details())
            .await?),
        None => Err(why_not),
    };
    let picture = filed.as_ref().ok().and_then(Filed::picture).map(|picture| picture.id);
    // Deleting a linked channel's post would turn off its comments.
    if let Some(post) =
        reported.as_ref().map(|reported| &reported.post).filter(|post| post.origin != Origin::LinkedChannel)
        && picture.is_some()
        && context.cache.settings(group).delete_reported
    {
        let reason = format!("Reported with /{name}, in a group with delete_reported on.");
        let deletion = vec![Effect::Decide(Decision::delete(post.id, Cause::Reported, reason))];
        context
            .ledger(&mut tx, group)
            .write(&Case::of_post(context.bot, post).with_picture(picture), deletion)
            .await?;
    }
    let reason = format!("/{name}: {}", Language::ENGLISH.report(&filed).lines().next().unwrap_or_default());
    let (case, answer) = (answering.case.with_picture(picture), context.language(group).report(&filed));
    answering.log_and_answer(&mut tx, ActivityKind::Report, &case, reason, answer).await?;
    tx.commit().await
}
