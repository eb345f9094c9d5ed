//! Taking decisions back: a ban is lifted, and what has not happened yet is called off.

use ethos_domain::{Activity, ActivityKind, BotId, Invalid, PictureId, Status};
use ethos_rules::challenge::Input;
use ethos_store::{Store, Transaction};

use super::{
    Result,
    pictures::{self, Edit},
};
pub use crate::ledger::undo::Undone;
use crate::ledger::{
    Ledger, challenges, pardons,
    undo::{call_off, lift},
    votes,
};

const BANS_AT_A_TIME: u64 = 200;
const PICTURES_AT_A_TIME: usize = 100;

/// Undoes the decision with this entry in the log.
pub async fn one(store: &Store, actor: &str, activity: i64) -> Result<Undone> {
    let (mut tx, mut undone) = (store.begin().await?, Undone::default());
    pardons::undo_removal(&mut tx, actor, activity, &mut undone).await?;
    if let Some(Activity {
        kind: ActivityKind::Exemption,
        is_open: true,
        group: Some(group),
        subject: Some(who),
        ..
    }) = tx.activity_entry(activity).await?
    {
        undone.exemptions += u64::from(super::exemptions::end_in(&mut tx, actor, group.id, who).await?);
    }
    if let Some(challenge) = tx.challenge_begun_by(activity).await? {
        let mut ledger = Ledger::for_operator(&mut tx, actor, challenge.bot, challenge.group).await?;
        challenges::tell(&mut ledger, &challenge, Input::LetOff("an operator undid it")).await?;
        undone.called_off += 1;
    }
    if let Some(vote) = tx.vote_begun_by(activity).await?.filter(|vote| vote.is_open) {
        let mut ledger = Ledger::for_operator(&mut tx, actor, vote.bot, vote.group).await?;
        votes::call_off(&mut ledger, &vote, "an operator undid it").await?;
        undone.called_off += 1;
    }
    if undone == Undone::default() {
        return Err(
            Invalid::new("There is nothing left to undo there. A deleted post cannot come back.").into()
        );
    }
    tx.commit().await?;
    Ok(undone)
}

/// Disables a live picture, and undoes everything that it caused.
pub async fn all(store: &Store, actor: &str, id: PictureId) -> Result<Undone> {
    let (mut tx, mut undone) = (store.begin().await?, Undone::default());
    let picture = pictures::find(&tx, id).await?;
    let status = (picture.status == Status::Live).then_some(Status::Disabled);
    pictures::apply(&mut tx, actor, picture, Edit { status, ..Edit::default() }).await?;
    let jobs = tx.waiting_jobs(id).await?;
    call_off(&mut tx, actor, jobs, &mut undone).await?;
    tx.commit().await?;
    lift_bans(store, actor, &[id], &mut undone).await?;
    Ok(undone)
}

/// Undoes what these pictures have caused, and leaves their records as they are.
pub(super) async fn deeds_of(store: &Store, actor: &str, pictures: &[PictureId]) -> Result<Undone> {
    let mut undone = Undone::default();
    for pictures in pictures.chunks(PICTURES_AT_A_TIME) {
        let mut tx = store.begin().await?;
        for id in pictures {
            let jobs = tx.waiting_jobs(*id).await?;
            call_off(&mut tx, actor, jobs, &mut undone).await?;
        }
        tx.commit().await?;
        lift_bans(store, actor, pictures, &mut undone).await?;
    }
    Ok(undone)
}

async fn lift_bans(
    store: &Store,
    actor: &str,
    mut pictures: &[PictureId],
    undone: &mut Undone,
) -> Result<()> {
    while !pictures.is_empty() {
        let (mut tx, mut bans) = (store.begin().await?, Vec::new());
        while let ([first, rest @ ..], true) = (pictures, bans.is_empty()) {
            bans = tx.standing_bans(*first, BANS_AT_A_TIME).await?;
            if bans.is_empty() {
                pictures = rest;
            }
        }
        for ban in bans {
            lift(&mut tx, actor, ban, undone).await?;
        }
        tx.commit().await?;
    }
    Ok(())
}

/// For a bot that is being deactivated.
pub(super) async fn let_everyone_go(
    tx: &mut Transaction<'_>,
    actor: &str,
    bot: BotId,
) -> ethos_store::Result<()> {
    const WHY: &str = "the bot was deactivated";
    for challenge in tx.waiting_challenges(bot).await? {
        let mut ledger = Ledger::for_operator(tx, actor, bot, challenge.group).await?;
        challenges::tell(&mut ledger, &challenge, Input::LetOff(WHY)).await?;
    }
    for vote in tx.open_votes(bot).await? {
        votes::call_off(&mut Ledger::for_operator(tx, actor, bot, vote.group).await?, &vote, WHY).await?;
    }
    Ok(())
}
