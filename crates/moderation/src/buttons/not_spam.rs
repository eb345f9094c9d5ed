//! *Not spam* under a line in a log channel. It frees the person in that one group, and never changes the list.

use ethos_domain::{
    Activity, ActivityKind, AdminRight, Group, LessonSource, News, Party, Rights, Task, people::Enforcement,
};
use ethos_rules::{EventKey, Once};
use ethos_store::{NewActivity, Result, Transaction};

use super::{EXPIRED, Presser, Reaction};
use crate::{
    authority,
    context::Context,
    ledger::{able_bot, lessons, log_channel, operators, pardons, undo::Undone},
    texts::one_line,
};

pub(super) async fn press(context: &Context, presser: Presser, entry: i64) -> Result<Reaction> {
    let Some(removal) = offered(context, presser, entry).await? else {
        return Ok(Reaction::Refused(EXPIRED, None));
    };
    let (Some(group), Some(who)) = (&removal.group, &removal.subject) else {
        return Ok(Reaction::Refused(EXPIRED, None));
    };
    if !context.directory().rights(context.bot, group.id).is_present()
        && let Some(other) =
            able_bot(&context.store.begin().await?, group.id, context.bot, Rights::is_present).await?
    {
        return Ok(Reaction::PassOn(other, group.id));
    }
    let admin = match authority::admin(context, group.id, presser.who, &[AdminRight::Ban]).await {
        Ok(admin) => admin,
        Err(objection) => return Ok(Reaction::Refused(objection, Some(group.id))),
    };
    let mut tx = context.store.begin().await?;
    if !tx.claim(&context.claim(EventKey::Stored(entry.to_string()).claim(Once::By("not spam")))).await? {
        return Ok(Reaction::Refused(EXPIRED, Some(group.id)));
    }
    free(&mut tx, context, &admin, entry, group, who).await?;
    tell(&mut tx, context, &admin, &removal, group, who).await?;
    tx.commit().await?;
    context.cache.refresh().await?;
    Ok(Reaction::Done(context.language(group.id).say("not-spam-done"), None))
}

/// The removal, if its line really went to this chat.
async fn offered(context: &Context, presser: Presser, entry: i64) -> Result<Option<Activity>> {
    let jobs = context.store.jobs_of(entry).await?;
    let is_its_line =
        jobs.iter().any(|(job, _)| matches!(job.task, Task::LogLines { .. }) && job.group == presser.chat);
    let removal = context.store.activity_entries(vec![entry]).await?.pop();
    Ok(removal.filter(|removal| is_its_line && removal.kind == ActivityKind::Removal))
}

async fn free(
    tx: &mut Transaction<'_>,
    context: &Context,
    admin: &Party,
    entry: i64,
    group: &Group,
    who: &Party,
) -> Result<()> {
    let actor = admin.to_string();
    lessons::acquit(tx, entry, LessonSource::NotSpam, &actor).await?;
    pardons::undo_removal(tx, &actor, entry, &mut Undone::default()).await?;
    // Of several posts in a row only the first has the ban. One that came later has other grounds.
    if tx.standing_ban_on(group.id, who.id).await?.is_some_and(|ban| ban.activity < entry) {
        pardons::undo_ban(tx, &actor, group.id, who.id).await?;
    }
    if context.cache.is_blacklisted(who.id) {
        tx.set_enforcement(group.id, who.id, Some(Enforcement::Unbanned), None).await?;
    }
    tx.pass_newcomer(group.id, who.id).await
}

/// The log, the log channel and the operators.
async fn tell(
    tx: &mut Transaction<'_>,
    context: &Context,
    admin: &Party,
    removal: &Activity,
    group: &Group,
    who: &Party,
) -> Result<()> {
    let change = NewActivity::change(
        &admin.to_string(),
        format!("An admin says that this was not spam: {}", removal.reason),
    );
    let about =
        NewActivity { group: Some(group.id), subject: Some(who.clone()), picture: removal.picture, ..change };
    let entry = tx.log(NewActivity { kind: ActivityKind::NotSpam, ..about }).await?;
    if let Some(logged) = tx.activity_entry(entry).await? {
        log_channel::tell(tx, context.bot, &logged, |language| {
            language.fill("not-spam-line", &[("admin", admin)])
        })
        .await?;
    }
    let language = operators::language(tx).await?;
    let text = one_line(&language.fill(
        "operator-not-spam",
        &[("admin", admin), ("group", &group.name()), ("who", who), ("cause", &language.cause(removal))],
    ));
    operators::tell_all(tx, News::NotSpam, &format!("not spam {entry}"), &text).await
}
