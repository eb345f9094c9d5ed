//! What goes with removing a newcomer, whichever protection has caught them.

use ethos_domain::{JobKey, Task, gate::Newcomer};

use crate::{
    Decision, Effect, Once, Order, Situation,
    challenge::{self, Input, Terms},
    chat::Message,
    facts::Asking,
};

/// A decision against a newcomer's post, and its album, once.
pub fn catch_post(at: &Situation<'_>, post: &Message, decision: Decision) -> Asking<Vec<Effect>> {
    if let Some(album) = post.album.filter(|_| post.is_edit) {
        at.facts.recall_album(post.id, album)?;
    }
    catch(at, Decision { album: post.album, ..decision })
}

pub fn catch(at: &Situation<'_>, decision: Decision) -> Asking<Vec<Effect>> {
    if !at.is_first(Once::Caught)? {
        return Ok(Vec::new());
    }
    let after = if decision.sanction.is_some() { vec![after_a_ban(at)?] } else { Vec::new() };
    Ok([vec![Effect::Decide(decision)], after].concat())
}

/// They are a newcomer again, and nothing of theirs is left.
pub fn after_a_ban(at: &Situation<'_>) -> Asking<Effect> {
    let caught = Newcomer { joined_at: Some(at.now), caught_at: Some(at.now), ..Newcomer::default() };
    Ok(Effect::touch(
        [vec![Effect::SaveNewcomer(caught)], end_challenge(at)?, vec![Effect::EraseTraces]].concat(),
    ))
}

pub fn end_challenge(at: &Situation<'_>) -> Asking<Vec<Effect>> {
    let latest = at.facts.latest_challenge(at.who())?.as_deref();
    Ok(latest.map(|latest| tell_challenge(at, latest, Input::Caught)).unwrap_or_default())
}

pub fn tell_challenge(
    at: &Situation<'_>,
    challenge: &ethos_domain::gate::Challenge,
    input: Input,
) -> Vec<Effect> {
    challenge::step(challenge, input, &Terms::new(at.settings, Some(at.duty), at.now)).1
}

/// For the request that is the case's event.
pub fn decline(at: &Situation<'_>) -> Effect {
    let (key, task) =
        (JobKey::Decline(at.case.event.to_string()), Task::Admit { who: at.who(), is_approved: false });
    Effect::Enqueue(Order { key, bot: at.duty.bot, entry: None, task })
}
