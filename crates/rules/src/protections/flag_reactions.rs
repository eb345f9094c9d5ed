//! An established member's or an admin's flag opens a vote on a message.

use std::time::Duration;

use super::{NOTHING, Protection, opening_votes};
use crate::{
    Effect, Occasion, Situation,
    facts::{Asking, Limit},
    senders::{Rank, rank},
};

/// A reaction from before an outage is no longer a call for a vote.
const STALE: Duration = Duration::from_secs(15 * 60);
/// Each costs calls to Telegram.
const FLAGS: Limit = Limit { name: "flags", most: 10, period: Duration::from_secs(60) };

pub struct FlagReactions;

impl Protection for FlagReactions {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let Occasion::Reaction { message, emojis } = at.occasion else { return NOTHING };
        let (who, is_voting) = (at.who(), at.duty.watches_people && at.settings.holds_votes());
        if !is_voting
            || at.now.since(at.case.at) >= STALE
            || !*at.facts.is_a_flag(emojis.into())?
            || !at.is_within(FLAGS)?
        {
            return NOTHING;
        }
        let opener = match rank(at, who)? {
            Rank::Established if who.is_person() => Some(who),
            Rank::Exempt => None,
            _ => return NOTHING,
        };
        match at.facts.message(message)? {
            Ok(Some(post)) if post.sender.id != who => {
                opening_votes::for_flag(at, post, opener, &format!("Member {who} flagged their message."))
            }
            _ => NOTHING,
        }
    }
}
