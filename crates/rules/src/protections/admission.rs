//! Whether a bot stays in a group to which it has been added.

use std::time::Duration;

use ethos_domain::SenderId;

use super::{NOTHING, Protection};
use crate::{Effect, EventKey, Occasion, Once, Refusal, Situation, chat::ChatError, facts::Asking};

/// Telegram may announce a basic group's becoming a supergroup as an addition, within this time.
const CARRIED_OVER: Duration = Duration::from_secs(60);

pub struct Admission;

impl Protection for Admission {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let Occasion::Added { join, members, is_exempt, has_left_before } = at.occasion else {
            return NOTHING;
        };
        let moved_at =
            at.facts.claimed_at(EventKey::Migration(join.group, at.duty.bot).claim(Once::CarriedOver))?;
        let (adder, is_carried_over) = (
            join.added_by.filter(|adder| adder.is_person()),
            moved_at.is_some_and(|moved_at| join.at <= moved_at + CARRIED_OVER),
        );
        let refusals = if is_exempt || is_carried_over { Vec::new() } else { refusals(at, adder, members)? };
        if !at.is_first(Once::Added)? {
            return NOTHING;
        }
        if refusals.is_empty() {
            return Ok(has_left_before.then_some(Effect::SetDeparture(None)).into_iter().collect());
        }
        let reason = refusals.iter().map(|refusal| explain(*refusal, members)).collect::<Vec<_>>().join(" ");
        let entry = format!("Was added to the group, and leaves it. {reason}");
        Ok(vec![Effect::SetDeparture(Some(reason)), Effect::Leave { reason: entry, adder, refusals }])
    }
}

/// Every rule that the group fails, so that nobody mends one only to meet the next.
fn refusals(at: &Situation<'_>, adder: Option<SenderId>, members: Option<u64>) -> Asking<Vec<Refusal>> {
    if at.settings.assigned_only {
        return Ok(vec![Refusal::NotAssigned]);
    }
    let by_whom = match adder {
        _ if !at.settings.owner_must_add => None,
        Some(adder) => refusal_of(at, adder)?,
        None => Some(Refusal::OwnerUnknown),
    };
    let needed = at.settings.min_members;
    let too_small =
        members.is_some_and(|members| members < needed.into()).then_some(Refusal::TooSmall { needed });
    Ok(by_whom.into_iter().chain(too_small).collect())
}

/// A bot that is no admin may not ask about one member, but may list the admins.
fn refusal_of(at: &Situation<'_>, adder: SenderId) -> Asking<Option<Refusal>> {
    let is_owner = match at.facts.tenure(adder)? {
        Err(ChatError::Refused(_)) => {
            at.facts.owner()?.as_ref().map(|owner| owner.as_ref().map(|owner| owner.id == adder))
        }
        answer => answer.as_ref().map(|tenure| Some(tenure.is_owner)),
    };
    Ok(match is_owner {
        Ok(Some(true)) => None,
        Ok(Some(false)) => Some(Refusal::NotByOwner),
        // Leaving cannot be taken back.
        Err(error) if error.may_pass() => None,
        _ => Some(Refusal::OwnerUnknown),
    })
}

/// For operators.
fn explain(refusal: Refusal, members: Option<u64>) -> String {
    match refusal {
        Refusal::NotAssigned => "No operator has assigned the group (assigned_only).".into(),
        Refusal::NotByOwner => "It was not the owner who added the bot (owner_must_add).".into(),
        Refusal::OwnerUnknown => {
            "The bot could not tell that it was the owner who added it (owner_must_add).".into()
        }
        Refusal::TooSmall { needed } => {
            format!(
                "The group has {} of the {needed} members that it needs (min_members).",
                members.unwrap_or_default()
            )
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        chat::Tenure,
        facts::Fact,
        testing::{Scene, WHO, admin, tenure, unknown},
    };

    #[test]
    fn it_stays_if_the_owner_added_it_to_a_group_that_is_large_enough() {
        let owner = || Fact::Tenure(Ok(Tenure { is_owner: true, ..tenure() }));
        for (settings, adder, members, expected) in [
            ("", Some(owner()), 20, vec![]),
            ("", Some(admin()), 19, vec![Refusal::NotByOwner, Refusal::TooSmall { needed: 20 }]),
            ("", None, 20, vec![Refusal::OwnerUnknown]),
            ("", Some(unknown()), 20, vec![]),
            ("owner_must_add=false", None, 20, vec![]),
            ("assigned_only=true", Some(owner()), 20, vec![Refusal::NotAssigned]),
        ] {
            let (who, scene) = (adder.is_some().then_some(WHO), Scene::new(settings).knowing(adder));
            assert_eq!(scene.ask(Occasion::Request, |at| refusals(at, who, Some(members))), expected);
        }
    }
}
