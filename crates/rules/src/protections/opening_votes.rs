//! Opens a vote on a message, for a member's flag or for a machine's suspicion.

use std::time::Duration;

use ethos_domain::{ActivityKind, SenderId};

use crate::{
    Case, Effect, Once, Situation,
    chat::{Message, Origin},
    facts::Asking,
    senders::{Rank, rank},
    vote::quorum,
};

/// How many votes one member may open in an hour, in all groups together.
const OPENED_AN_HOUR: u64 = 3;
const HOUR: Duration = Duration::from_secs(3600);
/// Each vote costs two of the 20 messages a minute.
const OPEN_IN_A_GROUP: usize = 5;

/// The rest of a burst shares the fate of its first message.
pub fn for_suspicion(at: &Situation<'_>, post: &Message, reason: &str) -> Asking<Vec<Effect>> {
    if at.settings.discreet {
        return at.unjudged(format!("{reason} No vote was opened, because the group is discreet."));
    }
    let Some(opening) = Opening::on(at, post)? else { return Ok(Vec::new()) };
    if at.facts.open_votes()?.iter().any(|vote| vote.suspect.id == post.sender.id && !vote.is_established) {
        return Ok(vec![Effect::KeepTrace(post.id)]);
    }
    opening.open(at, post, None, reason)
}

/// Admins may open as many as they like, and so are no `opener`.
pub fn for_flag(
    at: &Situation<'_>,
    post: &Message,
    opener: Option<SenderId>,
    reason: &str,
) -> Asking<Vec<Effect>> {
    let Some(opening) = Opening::on(at, post)? else { return Ok(Vec::new()) };
    Ok(vec![Effect::concerning(Case::of_post(at.duty.bot, post), opening.open(at, post, opener, reason)?)])
}

/// What Telegram has to say first.
struct Opening {
    quorum: u32,
    is_established: bool,
}

impl Opening {
    fn on(at: &Situation<'_>, post: &Message) -> Asking<Option<Self>> {
        let rank = rank(at, post.sender.id)?;
        if post.origin == Origin::LinkedChannel
            || matches!(rank, Rank::Exempt | Rank::Unknown(_))
            || *at.facts.is_exempt(post.sender.id)?
        {
            return Ok(None);
        }
        let members = at.facts.members()?.unwrap_or(u32::MAX.into());
        Ok(Some(Self { quorum: quorum(members, at.settings), is_established: rank == Rank::Established }))
    }

    fn open(
        self,
        at: &Situation<'_>,
        post: &Message,
        opener: Option<SenderId>,
        reason: &str,
    ) -> Asking<Vec<Effect>> {
        let (open, once) =
            (at.facts.open_votes()?, Case::of_post(at.duty.bot, post).event.claim(Once::vote(post)));
        if open.iter().any(|vote| vote.message == post.id) || at.facts.claimed_at(once.clone())?.is_some() {
            return Ok(Vec::new());
        }
        let limit = match opener {
            Some(opener) if *at.facts.votes_opened(opener, HOUR)? >= OPENED_AN_HOUR => {
                Some("they have opened too many in the last hour")
            }
            _ => (open.len() >= OPEN_IN_A_GROUP).then_some("too many are open there"),
        };
        if let Some(limit) = limit {
            return at.unjudged(format!("{reason} No vote was opened, because {limit}."));
        }
        if !*at.facts.is_first(once)? {
            return Ok(Vec::new());
        }
        let Self { quorum, is_established } = self;
        let logged = Effect::log(ActivityKind::Vote, format!("{reason} A vote is open, and needs {quorum}."));
        let opened = Effect::OpenVote { message: post.id, opener, quorum, is_established };
        Ok(vec![Effect::touch_or_log(vec![logged, opened], reason, "open a vote")])
    }
}
