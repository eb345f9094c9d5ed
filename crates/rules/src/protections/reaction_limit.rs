//! Spammers react to many messages to draw people to their profiles. Someone new who does is muted for an hour.

use std::time::Duration;

use ethos_domain::{Cause, Party, Timestamp};

use super::{NOTHING, Protection};
use crate::{
    Case, Decision, Effect, EventKey, Occasion, Once, Sanction, Situation,
    chat::Standing,
    facts::{Asking, Limit},
    restrictions::end_in,
    senders::{is_long_ago, member_since, true_join_date},
};

const MINUTE: Duration = Duration::from_secs(60);
const MUTE: Duration = Duration::from_secs(3600);
/// Each costs a call to Telegram, and a wait earned by a flood of them would hold up bans.
const LOOKS: Limit = Limit { name: "looks at reactors", most: 3, period: MINUTE };

pub struct ReactionLimit;

impl Protection for ReactionLimit {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let Occasion::Reaction { message, .. } = at.occasion else { return NOTHING };
        let (who, most) = (at.who(), at.settings.reaction_limit);
        // Neither a channel nor anyone in a basic group can be muted.
        let can_be_muted = who.is_person() && !at.case.group.is_basic();
        let is_on = most > 0 && at.duty.watches_people;
        if !is_on || !can_be_muted || at.now.since(at.case.at) > MUTE || *at.facts.is_exempt(who)? {
            return NOTHING;
        }
        // Telegram's dates count, so that reactions which come together after an outage are not taken for a burst.
        let limit = Limit { name: "reactions", most: most as usize, period: MINUTE };
        if *at.facts.is_within(limit, Some(who), Some((message, at.case.at)))? || !at.is_within(LOOKS)? {
            return NOTHING;
        }
        let reason = format!("Reacted to more than {most} different messages within a minute.");
        let tenure = match at.facts.tenure(who)? {
            Ok(tenure) => tenure,
            Err(why) => {
                return at.unjudged(format!("{reason} They may be an admin, and are left alone. {why}"));
            }
        };
        let joined_at = member_since(tenure);
        if tenure.standing == Standing::Admin || is_long_ago(at, joined_at) {
            return NOTHING;
        }
        let has_no_true_date = joined_at.map(|date| true_join_date(at, who, date)).transpose()? == Some(None);
        if has_no_true_date || !is_first_within_the_hour(at)? {
            return NOTHING;
        }
        let mute = Decision::leave(Cause::Reactions, reason).and(Sanction::Silence(end_in(MUTE, at.now)));
        let case = Case { subject: Party { id: who, name: tenure.name.clone() }, ..at.case.clone() };
        Ok(vec![Effect::concerning(case, vec![Effect::Decide(mute)])])
    }
}

/// The rest of a burst was on its way before the mute, and must not overrule an operator's undo.
fn is_first_within_the_hour(at: &Situation<'_>) -> Asking<bool> {
    let claim = |time: Timestamp| {
        let hour = Timestamp::from_seconds(time.seconds() / 3600 * 3600);
        EventKey::Reaction(at.case.group, at.who(), hour).claim(Once::By("reaction limit"))
    };
    let last_hours = at.facts.claimed_at(claim(at.now - MUTE))?;
    Ok(last_hours.is_none_or(|then| at.now.since(then) >= MUTE) && *at.facts.is_first(claim(at.now))?)
}

#[cfg(test)]
mod tests {
    use ethos_domain::MessageId;

    use super::*;
    use crate::facts::Fact;
    use crate::testing::{DAY, Scene, admin, ago, member_for, stranger, unknown};

    #[test]
    fn past_the_limit_only_someone_new_is_muted() {
        for (settings, is_past_the_limit, tenure, expected) in [
            ("reaction_limit=5", true, member_for(DAY - 1), "mute"),
            ("reaction_limit=5", true, stranger(), "mute"),
            ("reaction_limit=5", false, stranger(), ""),
            ("reaction_limit=5", true, member_for(DAY), ""),
            ("reaction_limit=5", true, admin(), ""),
            ("reaction_limit=5", true, unknown(), "unjudged"),
            ("reaction_limit=5 log_only=true", true, stranger(), "log only"),
            ("", true, stranger(), ""),
        ] {
            let scene =
                Scene::new(settings).knowing([tenure]).past_limit(is_past_the_limit.then_some("reactions"));
            let reaction = Occasion::Reaction { message: MessageId(9), emojis: &[] };
            assert_eq!(scene.deeds(&ReactionLimit, reaction), expected, "{settings}");
        }
    }

    #[test]
    fn nobody_is_muted_twice_in_an_hour_or_for_a_date_that_is_no_date_of_joining() {
        for (known, expected) in [
            ([member_for(0), Fact::IsJoinDateMoving(false)], "mute"),
            ([member_for(0), Fact::IsJoinDateMoving(true)], ""),
            ([stranger(), Fact::IsFirst(false)], ""),
            ([stranger(), Fact::ClaimedAt(Some(ago(3599)))], ""),
            ([stranger(), Fact::ClaimedAt(Some(ago(3600)))], "mute"),
        ] {
            let scene = Scene::new("reaction_limit=5").knowing(known.clone()).past_limit(Some("reactions"));
            let reaction = Occasion::Reaction { message: MessageId(9), emojis: &[] };
            assert_eq!(scene.deeds(&ReactionLimit, reaction), expected, "{known:?}");
        }
    }
}
