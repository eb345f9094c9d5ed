//! Tells an open [vote](crate::vote) of its ballots, and of the time.

use ethos_domain::{
    LessonSource, RunLevel,
    gate::{Ballot, Vote},
};

use super::{NOTHING, Protection, catching::after_a_ban, learning::lesson};
use crate::{
    Effect, Flow, Occasion, Situation,
    chat::Message,
    facts::Asking,
    log_only,
    senders::{Rank, Sender, rank, sender},
    vote::{Input, count, step},
};

pub struct Ballots;

impl Protection for Ballots {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        match at.occasion {
            Occasion::Ballot { vote, is_spam } => on_ballot(at, vote, is_spam),
            Occasion::VoteDue(vote) => tend(at, vote),
            _ => NOTHING,
        }
    }
}

fn on_ballot(at: &Situation<'_>, vote: &Vote, is_spam: bool) -> Asking<Vec<Effect>> {
    let (voter, answer) = (at.who(), |key| Ok(vec![Effect::Flow(Flow::Answer(key))]));
    // The suspect is told why not, whatever their rank.
    let is_admin = match if voter == vote.suspect.id { Rank::Established } else { rank(at, voter)? } {
        // An admin's word deletes and bans, and the bot lends nobody a right.
        Rank::Exempt => {
            at.facts.tenure(voter)?.as_ref().is_ok_and(|tenure| tenure.powers.delete && tenure.powers.ban)
        }
        Rank::Established => false,
        Rank::Newcomer => return answer("vote-too-new"),
        Rank::Unknown(_) => return answer("try-again"),
    };
    tell(at, vote, Input::Cast(Ballot { voter, is_spam, is_admin }))
}

/// The ballots are stored before a vote is ended, so a crash loses none.
fn tend(at: &Situation<'_>, vote: &Vote) -> Asking<Vec<Effect>> {
    if !at.settings.holds_votes()
        || log_only::ends_what_has_begun(at.settings)
        || at.duty.run_level < RunLevel::Watch
    {
        return tell(at, vote, Input::CallOff("voting is no longer in force there"));
    }
    let Some((_, ballots)) = at.facts.vote(vote.prompt)? else { return NOTHING };
    match count(ballots, vote.quorum).is_spam {
        Some(true) => convict(at, vote),
        None if at.now < vote.deadline || !*at.facts.is_caught_up()? => NOTHING,
        Some(false) => {
            let lesson = lesson_of(at, vote, false)?;
            let effects = tell(at, vote, Input::Count)?;
            let lesson = lesson.filter(|_| !effects.is_empty());
            Ok(effects.into_iter().chain(lesson).collect())
        }
        None => tell(at, vote, Input::Count),
    }
}

fn convict(at: &Situation<'_>, vote: &Vote) -> Asking<Vec<Effect>> {
    let (mut suspect, mut album) = (sender(at, at.who())?, None);
    if suspect == Sender::Other
        && let Ok(Some(post)) = at.facts.message(vote.message)?
    {
        if vote.is_established && post.is_guests_answer() {
            suspect = Sender::Summoner;
        }
        album = post.album;
        album.map(|album| at.facts.recall_album(post.id, album)).transpose()?;
        // The picture is fetched before the post goes.
        at.facts.report_picture(post.id)?;
    }
    let lesson = lesson_of(at, vote, true)?;
    let mut effects = tell(at, vote, Input::Convict { suspect, album })?;
    effects.extend(lesson.filter(|_| effects.iter().any(|effect| matches!(effect, Effect::Decide(_)))));
    if effects.iter().any(|effect| matches!(effect, Effect::Decide(decision) if decision.sanction.is_some()))
    {
        effects.push(after_a_ban(at)?);
    }
    Ok(effects)
}

/// The verdict is on the words that were voted on, so a post that has been edited since teaches nothing.
fn lesson_of(at: &Situation<'_>, vote: &Vote, is_spam: bool) -> Asking<Option<Effect>> {
    if !at.settings.teaches() {
        return Ok(None);
    }
    let post = at.facts.message(vote.message)?.as_ref().ok().and_then(Option::as_deref);
    let is_as_it_was = |post: &&Message| post.is_edit_hidden || post.changed_at() <= vote.opened_at;
    Ok(post.filter(is_as_it_was).and_then(|post| lesson(at, post, is_spam, LessonSource::Vote)))
}

fn tell(at: &Situation<'_>, vote: &Vote, input: Input) -> Asking<Vec<Effect>> {
    at.facts.lock()?;
    let stored = at.facts.vote(vote.prompt)?.as_ref();
    Ok(stored.map(|(vote, ballots)| step(vote, ballots, input, at.settings, at.now)).unwrap_or_default())
}
