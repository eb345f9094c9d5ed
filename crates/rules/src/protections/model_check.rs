//! A language model reads a newcomer's messages until one of them has passed.

use std::time::Duration;

use ethos_domain::Cause;

use super::{NOTHING, Protection, catching::catch_post, first_pass::is_real, opening_votes};
use crate::{
    Decision, Effect, Flow, Sanction, Situation,
    chat::Message,
    facts::{Asking, Judgement, Limit, Specimen},
    senders::{MAY_BE_TRICKED, Sender, own_quote, poster},
};

const MOST_LINKS: usize = 20;
const LONGEST_LINK: usize = 300;
/// Twice the longest message. Only an article can have more.
const LONGEST_TEXT: usize = 8192;
const DAY: Duration = Duration::from_secs(24 * 3600);
/// Short messages pass nobody, so one person's must not use up the day's calls.
const SMALL_TALK: Limit = Limit { name: "small talk", most: 5, period: DAY };
const SHORT_MESSAGES: Limit = Limit { name: "short messages", most: 30, period: DAY };

pub struct ModelCheck;

impl Protection for ModelCheck {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let Some(post) = at.members_post().filter(|_| at.settings.llm) else { return NOTHING };
        let Some(specimen) = specimen(post, own_quote(at, post)?) else { return NOTHING };
        let stop_after = |effects: Vec<Effect>| Ok([effects, vec![Effect::STOP]].concat());
        // An update may come twice.
        if *at.facts.was_judged(specimen.clone())?
            || (is_small_talk(&specimen) && !at.is_within(SMALL_TALK)?)
        {
            return stop_after(Vec::new());
        }
        if !is_real(&specimen.text) && !at.is_within(SHORT_MESSAGES)? {
            return stop_after(at.unjudged(
                "Their message was not sent to the model: they have posted too many short ones.",
            )?);
        }
        let noted = vec![Effect::Flow(Flow::NoteJudged(specimen.clone()))];
        let reason = match at.facts.judgement(specimen)? {
            Err(why) => return stop_after(at.unjudged(why)?),
            Ok(Judgement { is_spam: false, .. }) => return Ok(noted),
            Ok(Judgement { reason, .. }) => format!("The model took their message for spam: \"{reason}\""),
        };
        if at.settings.voting {
            return stop_after([opening_votes::for_suspicion(at, post, &reason)?, noted].concat());
        }
        let mut ban = Decision::delete(post.id, Cause::Model, reason).and(Sanction::Ban).announced();
        if post.is_guests_answer() && poster(at, post)? != Sender::Other {
            ban = ban.sparing_sender(MAY_BE_TRICKED);
        }
        stop_after([catch_post(at, post, ban)?, noted].concat())
    }
}

/// `None` if there is nothing to read. `quote` is as much of its quote as counts against its sender.
fn specimen(post: &Message, quote: &str) -> Option<Box<Specimen>> {
    let links =
        post.links.iter().take(MOST_LINKS).map(|link| link.chars().take(LONGEST_LINK).collect()).collect();
    let words = post.words();
    let lines: Vec<_> = [&*words].into_iter().chain(post.buttons.iter().map(String::as_str)).collect();
    let text = lines.join("\n").chars().take(LONGEST_TEXT).collect();
    let specimen = Specimen { text, links, quote: quote.into(), preview: post.preview.clone() };
    (specimen != Specimen::default()).then(|| Box::new(specimen))
}

/// Too short to be real, and with nothing in it that could lead anywhere.
fn is_small_talk(Specimen { text, links, quote, preview }: &Specimen) -> bool {
    let leads_on = |c: char| c.is_numeric() || "@/.".contains(c);
    !is_real(text)
        && !text.trim_end_matches('.').contains(leads_on)
        && links.is_empty()
        && quote.is_empty()
        && preview.is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Occasion,
        facts::Fact,
        testing::{Scene, message},
    };

    #[test]
    fn spam_is_banned_or_put_to_the_vote_and_no_verdict_passes_nobody() {
        let says = |is_spam| Ok(Judgement { is_spam, reason: String::new() });
        for (settings, text, judgement, past_limit, expected) in [
            ("llm=true", "Buy my crypto today", says(true), None, "delete, ban, stop"),
            ("llm=true", "When do you sow beans?", says(false), None, ""),
            ("llm=true", "When do you sow beans?", Err("No verdict.".into()), None, "unjudged, stop"),
            ("llm=true voting=true", "Buy my crypto today", says(true), None, "vote, open, stop"),
            ("llm=true voting=true discreet=true", "Buy my crypto today", says(true), None, "unjudged, stop"),
            ("llm=true log_only=true", "Buy my crypto today", says(true), None, "log only, stop"),
            ("llm=true", "hi", says(true), Some("small talk"), "stop"),
            ("llm=true", "t.me/x", says(true), Some("small talk"), "delete, ban, stop"),
            ("llm=true", "t.me/x", says(true), Some("short messages"), "unjudged, stop"),
            ("llm=true", "", says(true), None, ""),
        ] {
            let scene = Scene::new(settings).knowing([Fact::Judgement(judgement)]).past_limit(past_limit);
            assert_eq!(
                scene.deeds(&ModelCheck, Occasion::Post(&message(text))),
                expected,
                "{settings} {text}"
            );
        }
    }
}
