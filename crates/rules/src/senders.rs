//! What someone is to a group: an admin, an established member or a newcomer.

use std::time::Duration;

use ethos_domain::{SenderId, Timestamp, gate::Newcomer};

use crate::{
    chat::{ChatError, Message, Origin, Standing, Tenure},
    facts::Asking,
    situation::Situation,
};

pub(crate) const MAY_BE_TRICKED: &str =
    "an established member may have been tricked into summoning the guest bot";
/// A date of joining that is later than this may only be the time of asking.
const JUST_NOW: Duration = Duration::from_millis(2200);

/// As far as a punishment goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sender {
    /// Anonymous admins and whoever posts in a channel included.
    Admin,
    LinkedChannel,
    /// An admin has said `/allow`.
    Allowed,
    Other,
    /// An established member who summoned a guest bot.
    Summoner,
    /// Telegram would not say.
    Unknown(ChatError),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rank {
    /// An admin, or the linked channel.
    Exempt,
    Established,
    Newcomer,
    Unknown(ChatError),
}

impl Sender {
    /// Why this sender is never punished, if they are not.
    pub(crate) fn exemption(&self) -> Option<String> {
        match self {
            Self::Admin => Some("the sender is an admin".into()),
            Self::LinkedChannel => Some("it came from the linked channel".into()),
            Self::Allowed => Some("an admin has exempted the sender".into()),
            Self::Unknown(why) => {
                Some(format!("the sender may be an admin ({})", why.to_string().trim_end_matches('.')))
            }
            Self::Other | Self::Summoner => None,
        }
    }
}

/// Telegram is asked for every event, so that a demotion counts at once.
pub fn sender(at: &Situation<'_>, who: SenderId) -> Asking<Sender> {
    let answer = if who == at.case.group.into() {
        Ok(Sender::Admin)
    } else if who.is_person() {
        let tenure = at.facts.tenure(who)?.as_ref();
        tenure.map(|tenure| if tenure.standing == Standing::Admin { Sender::Admin } else { Sender::Other })
    } else {
        let group = at.facts.group()?.as_ref();
        group.map(
            |group| if group.linked_channel == Some(who) { Sender::LinkedChannel } else { Sender::Other },
        )
    };
    Ok(match answer {
        Ok(Sender::Other) | Err(_) if *at.facts.is_exempt(who)? => Sender::Allowed,
        answer => answer.unwrap_or_else(|error| Sender::Unknown(error.clone())),
    })
}

pub fn poster(at: &Situation<'_>, post: &Message) -> Asking<Sender> {
    Ok(match post.origin {
        Origin::LinkedChannel => Sender::LinkedChannel,
        Origin::GuestBot(_) if sender(at, post.sender.id)? == Sender::Allowed => Sender::Allowed,
        Origin::GuestBot(_) => match rank(at, post.sender.id)? {
            Rank::Exempt => Sender::Admin,
            Rank::Established => Sender::Summoner,
            Rank::Newcomer => Sender::Other,
            Rank::Unknown(why) => Sender::Unknown(why),
        },
        Origin::Written | Origin::Forwarded => sender(at, post.sender.id)?,
    })
}

pub fn rank(at: &Situation<'_>, who: SenderId) -> Asking<Rank> {
    match sender(at, who)? {
        Sender::Admin | Sender::LinkedChannel => return Ok(Rank::Exempt),
        Sender::Allowed => return Ok(Rank::Established),
        Sender::Unknown(why) => return Ok(Rank::Unknown(why)),
        Sender::Other | Sender::Summoner => {}
    }
    let tenure = if who.is_person() { at.facts.tenure(who)?.as_ref().ok() } else { None };
    let passed_at = match tenure {
        Some(tenure) if tenure.standing.is_banned() => None,
        // With no check to pass, it is the time since their join that counts.
        Some(tenure) if at.settings.guards() == 0 => member_since(tenure),
        Some(tenure) if was_there_before_the_checks(at, who, tenure)? => Some(Newcomer::ALWAYS),
        _ => at.facts.newcomer(who)?.passed_at,
    };
    Ok(if is_long_ago(at, passed_at) { Rank::Established } else { Rank::Newcomer })
}

/// `None` for someone who is not in the group. Telegram dates no join of a member who is restricted.
pub(crate) fn member_since(tenure: &Tenure) -> Option<Timestamp> {
    tenure.is_in_group.then(|| tenure.joined_at.unwrap_or(Newcomer::ALWAYS))
}

pub(crate) fn is_long_ago(at: &Situation<'_>, time: Option<Timestamp>) -> bool {
    time.is_some_and(|time| time + at.settings.established_after <= at.now)
}

fn was_there_before_the_checks(at: &Situation<'_>, who: SenderId, tenure: &Tenure) -> Asking<bool> {
    let since = *at.facts.guarded_since()?;
    let joined_at = match (at.facts.newcomer(who)?.joined_at, tenure.joined_at) {
        (None, Some(date)) if date >= since => true_join_date(at, who, date)?,
        (seen, told) => seen.max(told),
    };
    Ok(tenure.is_in_group && joined_at.is_none_or(|joined_at| joined_at < since))
}

/// `None` if it is only the time of asking. Once that has been found out it holds, however long the rest takes.
pub(crate) fn true_join_date(
    at: &Situation<'_>,
    who: SenderId,
    date: Timestamp,
) -> Asking<Option<Timestamp>> {
    match at.facts.is_join_date_moving(who, date) {
        Err(_) if at.now.since(date) > JUST_NOW => Ok(Some(date)),
        is_moving => Ok((!is_moving?).then_some(date)),
    }
}

/// A post's quote, unless that may be of another member: whoever points at spam in this group, or asks about it,
/// has not posted it. The spam may well have been deleted or edited by now.
pub fn own_quote<'a>(at: &Situation<'_>, post: &'a Message) -> Asking<&'a str> {
    let Some(target) = post.reply_to.filter(|_| !post.quote.is_empty()) else { return Ok(&post.quote) };
    let Ok(Some(quoted)) = at.facts.message(target)? else { return Ok("") };
    let is_made_up =
        quoted.edited_at.is_none() && quoted.media_text.is_empty() && !quoted.text.contains(&post.quote);
    Ok(if quoted.sender.id == post.sender.id || is_made_up { &post.quote } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Occasion,
        facts::Fact,
        testing::{DAY, Scene, WHO, admin, ago, member_for, stranger},
    };

    #[test]
    fn a_member_is_established_a_day_after_their_pass_or_else_their_join() {
        for (settings, tenure, passed, expected) in [
            ("llm=true", admin(), None, Rank::Exempt),
            ("llm=true", member_for(20 * DAY), None, Rank::Established),
            ("llm=true", member_for(5 * DAY), None, Rank::Newcomer),
            ("llm=true", member_for(5 * DAY), Some(DAY - 1), Rank::Newcomer),
            ("llm=true", member_for(5 * DAY), Some(DAY), Rank::Established),
            ("llm=true", stranger(), None, Rank::Newcomer),
            ("", member_for(DAY), None, Rank::Established),
            ("", member_for(DAY - 1), Some(DAY), Rank::Newcomer),
            ("", stranger(), None, Rank::Newcomer),
        ] {
            let known = Newcomer { passed_at: passed.map(ago), ..Newcomer::default() };
            let scene = Scene::new(settings).knowing([
                tenure,
                Fact::Newcomer(known),
                Fact::GuardedSince(ago(10 * DAY)),
            ]);
            assert_eq!(scene.ask(Occasion::Request, |at| rank(at, WHO)), expected, "{settings} {passed:?}");
        }
    }

    #[test]
    fn a_date_that_was_found_to_move_stays_untrue_however_late_it_gets() {
        let (scene, date) = (Scene::new("").knowing([Fact::IsJoinDateMoving(true)]), ago(1));
        let (at_once, later) = scene.ask(Occasion::Request, |at| {
            let later = Situation { now: at.now + 10 * JUST_NOW, ..*at };
            Ok((true_join_date(at, WHO, date)?, true_join_date(&later, WHO, date)?))
        });
        assert_eq!((at_once, later), (None, None));
        assert_eq!(scene.ask(Occasion::Request, |at| true_join_date(at, WHO, ago(3))), Some(ago(3)));
    }
}
