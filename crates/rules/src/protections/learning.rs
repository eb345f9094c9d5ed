//! What teaches the classifier: people's verdicts, and a sample of what established members write. Its own never do.

use std::time::Duration;

use ethos_domain::LessonSource;

use super::{NOTHING, Protection, first_pass::is_real};
use crate::{
    Effect, Situation,
    chat::{Message, Origin},
    facts::{Asking, Limit},
    senders::{Rank, rank},
};

/// These spread the sample over time, and spare most posts a call to Telegram.
const OF_A_MEMBER: Limit =
    Limit { name: "a member's talk", most: 20, period: Duration::from_secs(24 * 3600) };
const OF_A_GROUP: Limit = Limit { name: "a group's talk", most: 600, period: Duration::from_secs(3600) };

pub struct MembersTalk;

impl Protection for MembersTalk {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let is_plain_talk = |post: &&Message| {
            post.origin == Origin::Written
                && !post.is_edit
                && !post.is_by_a_bot
                && post.pictures.is_empty()
                && is_real(&post.text)
        };
        let Some(post) = at.members_post().filter(|_| at.settings.teaches()).filter(is_plain_talk) else {
            return NOTHING;
        };
        if at.is_blacklisted || !at.is_within(OF_A_MEMBER)? || !*at.facts.is_within(OF_A_GROUP, None, None)? {
            return NOTHING;
        }
        let is_established = matches!(rank(at, at.who())?, Rank::Established | Rank::Exempt);
        Ok(lesson(at, post, false, LessonSource::Talk).filter(|_| is_established).into_iter().collect())
    }
}

/// `None` unless the group teaches, and the post has words. A spammer's bare greeting is not what was spam.
pub fn lesson(at: &Situation<'_>, post: &Message, is_spam: bool, source: LessonSource) -> Option<Effect> {
    let text = post.words();
    let says_something = !is_spam || is_real(&text) || text.contains(['@', '/']);
    (at.settings.teaches() && says_something && !text.trim().is_empty()).then(|| Effect::Teach {
        text: text.into(),
        is_spam,
        source,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Occasion,
        testing::{DAY, Scene, admin, member_for, message},
    };

    #[test]
    fn only_the_real_messages_of_established_members_in_a_trusted_group_are_sampled() {
        const TALK: &str = "When do you sow beans?";
        for (settings, sender, text, spent, expected) in [
            ("learn=true", member_for(DAY), TALK, None, "teach innocent"),
            ("learn=true", admin(), TALK, None, "teach innocent"),
            ("learn=true", member_for(DAY - 1), TALK, None, ""),
            ("learn=true", member_for(DAY), "hi", None, ""),
            ("learn=true", member_for(DAY), TALK, Some(OF_A_MEMBER.name), ""),
            ("learn=true", member_for(DAY), TALK, Some(OF_A_GROUP.name), ""),
            ("learn=true trusted=false", member_for(DAY), TALK, None, ""),
            ("", member_for(DAY), TALK, None, ""),
        ] {
            let scene = Scene::new(settings).knowing([sender]).past_limit(spent);
            assert_eq!(
                scene.deeds(&MembersTalk, Occasion::Post(&message(text))),
                expected,
                "{settings} {text} {spent:?}"
            );
        }
    }
}
