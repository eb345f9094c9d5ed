//! The main job: a live picture gets its record's action, short of any reason to spare the sender.

use std::time::Duration;

use ethos_domain::{
    Action, ActivityKind, Cause, Finding, MessageId, PictureId, Reworkings, SenderId, ShownAs, Task, Verdict,
    picture_file::Unreadable, settings::Variants,
};

use super::{NOTHING, Protection, Track};
use crate::{
    Decision, Effect, Flow, Occasion, Once, Sanction, Situation,
    chat::{ChatError, Message},
    facts::{Asking, Comparison},
    senders::{MAY_BE_TRICKED, Rank, Sender, poster, rank},
};

/// Telegram's clock and ours may differ by this much.
const CLOCK_SLACK: Duration = Duration::from_secs(5);

pub struct ListedPicture;

pub struct Sighting {
    pub picture: PictureId,
    pub action: Action,
    pub finding: Finding,
    pub shown_as: ShownAs,
    pub message: MessageId,
    pub sender_id: SenderId,
}

#[derive(Clone, Copy)]
pub enum Posted {
    JustNow,
    BeforeApproval { punish: bool },
}

/// What has come of a post's pictures so far.
#[derive(Default)]
pub(super) struct Findings {
    pub effects: Vec<Effect>,
    counted: Vec<PictureId>,
    /// Why the post could not be judged.
    unsure: Option<(String, ChatError)>,
    pub is_removed: bool,
    is_of_videos: bool,
}

impl Protection for ListedPicture {
    fn track(&self) -> Track {
        Track::Pictures
    }

    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let (Occasion::Post(post) | Occasion::PostAgain(post)) = at.occasion else { return NOTHING };
        let (mut found, mut last_read) = (Findings::default(), None);
        for (place, picture) in post.pictures.iter().enumerate() {
            // A file that is a picture itself makes its thumbnail needless.
            let file = Some((picture.largest.is_photo, picture.largest.id));
            if last_read == file {
                continue;
            }
            let (mut examined, mut shown_as) = (at.facts.picture(place)?, picture.shown_as);
            if let Comparison::Unreadable(cause) = examined {
                found.effects.extend(unreadable(at, cause, picture.is_sent_as_picture)?);
                if !picture.smaller.is_empty() {
                    (examined, shown_as) = (at.facts.smallest_size(place)?, ShownAs::Thumbnail);
                }
            }
            if found.take_in(at, post, place, shown_as, examined)? {
                last_read = file;
            }
            if found.is_removed {
                break;
            }
        }
        found.into_effects(at, post)
    }
}

/// A post that could not be judged gets a job, and so further attempts and an operator's retry.
pub fn check_again(
    at: &Situation<'_>,
    post: &Message,
    kind: ActivityKind,
    why: String,
) -> Asking<Vec<Effect>> {
    if !at.is_first(Once::Recheck(post.changed_at()))? {
        return NOTHING;
    }
    let files = post.pictures.iter().filter(|_| post.is_edit).map(|picture| picture.largest.id).collect();
    Ok(vec![Effect::Log(kind, why), Effect::DoLater(Task::Recheck { message: post.id, files })])
}

/// Most files are no pictures, and are not sent as such.
fn unreadable(at: &Situation<'_>, cause: &Unreadable, is_sent_as_picture: bool) -> Asking<Vec<Effect>> {
    let is_usual = matches!(cause, Unreadable::Empty | Unreadable::NotAPicture | Unreadable::TooManyBytes);
    if (is_usual && !is_sent_as_picture) || *cause == Unreadable::IsAVideo {
        return NOTHING;
    }
    let logged = at.unjudged(format!(
        "Their picture could not be read, so at most its thumbnail was checked. {cause}"
    ))?;
    Ok([logged, vec![Effect::Flow(Flow::CountUnjudged)]].concat())
}

pub fn is_close_enough(finding: Finding, reworkings: Reworkings, variants: Variants) -> bool {
    finding.verdict() != Verdict::Variant || variants.deletes(finding, reworkings)
}

/// An edit from before the approval may come late, and a post from before it may come twice. What becomes of
/// those is for the clean-up, with its wait and its confirmation.
fn is_news(at: &Situation<'_>, post: &Message, place: usize, picture: PictureId) -> Asking<bool> {
    Ok(if post.is_edit {
        at.facts
            .approved_at(picture)?
            .is_none_or(|approved_at| post.changed_at() + CLOCK_SLACK >= approved_at)
    } else {
        at.now.since(post.sent_at) <= CLOCK_SLACK || !*at.facts.was_kept(place)?
    })
}

impl Findings {
    pub fn of_videos() -> Self {
        Self { is_of_videos: true, ..Self::default() }
    }

    /// What the post's file at this place has turned out to be. Says whether it could be read.
    pub fn take_in(
        &mut self,
        at: &Situation<'_>,
        post: &Message,
        place: usize,
        shown_as: ShownAs,
        examined: &Comparison,
    ) -> Asking<bool> {
        match *examined {
            Comparison::Unreadable(_) => return Ok(false),
            Comparison::NotDownloaded(ref cause) => {
                let why = if self.is_of_videos {
                    "The video could not be checked"
                } else {
                    "The picture could not be downloaded"
                };
                self.effects.push(Effect::Flow(Flow::CountUnjudged));
                self.unsure = Some((format!("{why}. {cause}"), cause.clone()));
                return Ok(false);
            }
            Comparison::Listed { picture, action, reworkings, finding }
                if is_close_enough(finding, reworkings, at.settings.variants)
                    && is_news(at, post, place, picture)? =>
            {
                self.add(
                    at,
                    post,
                    &Sighting {
                        picture,
                        action,
                        finding,
                        shown_as,
                        message: post.id,
                        sender_id: post.sender.id,
                    },
                )?;
            }
            _ => self.effects.push(Effect::Flow(Flow::KeepPicture(place))),
        }
        Ok(true)
    }

    pub fn into_effects(mut self, at: &Situation<'_>, post: &Message) -> Asking<Vec<Effect>> {
        if let Some((why, cause)) = self.unsure.filter(|_| !self.is_removed) {
            self.effects.push(Effect::Flow(Flow::Unsure(cause)));
            if matches!(at.occasion, Occasion::Post(_)) {
                self.effects.extend(check_again(at, post, ActivityKind::Unjudged, why)?);
            }
        }
        Ok(self.effects)
    }

    fn add(&mut self, at: &Situation<'_>, post: &Message, sighting: &Sighting) -> Asking<()> {
        let picture = sighting.picture;
        let sender = if sighting.action == Action::Nothing { Sender::Other } else { poster(at, post)? };
        let decision =
            Decision { album: post.album, ..judge(sighting, &sender, Posted::JustNow, at.settings.variants) };
        let is_removed = decision.touches_anything();
        if let Some(album) = post.album.filter(|_| is_removed && post.is_edit) {
            at.facts.recall_album(post.id, album)?;
        }
        let may_be_a_feeds_mistake = is_removed
            && at.settings.trusted
            && *at.facts.follows_a_feed(picture)?
            && rank(at, post.sender.id)? == Rank::Established;
        // Memory may be a moment behind an operator who has just undone all that the picture did.
        if at.facts.live_action(picture)?.is_none() {
            return Ok(());
        }
        // The sighting counts once, though the decision may have to wait for Telegram to say who posted it.
        let (undecided, mut effects) = (at.case.event.claim(Once::Undecided(picture)), Vec::new());
        let is_new = at.is_first(Once::Sighting(picture))?;
        if is_new && !self.counted.contains(&picture) {
            self.counted.push(picture);
            effects.push(Effect::CountSighting);
        }
        let is_open = is_new || *at.facts.release(undecided.clone())?;
        // A video's thumbnail may have had it deleted already, but only its own frames can punish.
        let goes_further =
            self.is_of_videos && decision.sanction.is_some() && at.is_first(Once::By("video"))?;
        match sender {
            _ if goes_further => effects.push(Effect::Decide(decision)),
            Sender::Unknown(why) if is_open => {
                at.facts.is_first(undecided)?;
                self.unsure = Some((decision.reason, ChatError::Unavailable(why.to_string())));
            }
            _ if is_open && (is_removed || !is_new || !effects.is_empty()) => {
                effects.push(Effect::Decide(decision))
            }
            _ if is_removed => effects.push(Effect::NoteAlbumRemoved(decision.cause)),
            _ => {}
        }
        if may_be_a_feeds_mistake && effects.iter().any(|effect| matches!(effect, Effect::Decide(_))) {
            effects.push(Effect::touch(vec![Effect::CountAgainstFeed]));
        }
        self.is_removed = is_removed;
        self.effects.push(Effect::concerning(at.case.with_picture(Some(picture)), effects));
        Ok(())
    }
}

pub fn judge(sighting: &Sighting, sender: &Sender, posted: Posted, variants: Variants) -> Decision {
    let &Sighting { picture, action, finding, message, sender_id, .. } = sighting;
    let when = if matches!(posted, Posted::BeforeApproval { .. }) { " before it was approved" } else { "" };
    let (cause, what) = if finding.is_reworking() {
        (Cause::Reworking, "a reworking of picture")
    } else {
        (Cause::Picture, "picture")
    };
    let seen = format!("Posted {what} {picture}{when} ({}, action {action})", finding.verdict());
    let sanction = match action {
        Action::Nothing => return Decision::leave(cause, format!("{seen}. Only counted.")),
        Action::Delete => None,
        Action::Kick if sender_id.is_person() => Some(Sanction::Kick),
        // A channel is no member, so there is nothing to kick it from.
        Action::Kick | Action::Ban => Some(Sanction::Ban),
    };
    if let Some(why) = sender.exemption() {
        return Decision::leave(cause, format!("{seen}. Counted and left alone, because {why}."));
    }
    let decision = Decision::delete(message, cause, format!("{seen}."));
    let decision = Decision { sanction, is_announced: matches!(posted, Posted::JustNow), ..decision };
    match mercy(sighting, sender, posted, variants) {
        Some(why) => decision.sparing_sender(&why),
        None => decision,
    }
}

/// Why the post goes but its sender stays, if that is so.
fn mercy(sighting: &Sighting, sender: &Sender, posted: Posted, variants: Variants) -> Option<String> {
    let is_variant = sighting.finding.verdict() == Verdict::Variant;
    Some(match (sighting.shown_as, sighting.finding, posted) {
        (ShownAs::Thumbnail | ShownAs::Preview | ShownAs::Quote, ..) => {
            format!("it was only a {}", sighting.shown_as)
        }
        (_, Finding::TextAdded | Finding::Embedded, _) => "what was added beside it may be a warning".into(),
        (_, _, Posted::BeforeApproval { punish: false }) => "the operator did not ask for more".into(),
        _ if is_variant && variants != Variants::Act => "it is only a variant".into(),
        _ if *sender == Sender::Summoner => MAY_BE_TRICKED.into(),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        chat::{Attachment, Origin},
        facts::Fact,
        testing::{DAY, Scene, admin, member_for, message, photo, unknown},
    };

    fn listed(action: Action, finding: Finding) -> Fact {
        Fact::Picture(Comparison::Listed {
            picture: PictureId(1),
            action,
            reworkings: Reworkings::Review,
            finding,
        })
    }

    fn post() -> Message {
        Message { pictures: vec![photo(1)], ..message("") }
    }

    #[test]
    fn a_listed_picture_gets_its_action_short_of_a_reason_for_less() {
        use Finding::{Differs, Embedded, SameContent, TextAdded};
        for (settings, action, finding, tenure, expected) in [
            ("", Action::Ban, SameContent, member_for(1), "delete, ban"),
            ("", Action::Kick, SameContent, member_for(1), "delete, kick"),
            ("", Action::Delete, SameContent, member_for(1), "delete"),
            ("", Action::Delete, SameContent, admin(), "sighting"),
            ("variants=act", Action::Delete, Differs, member_for(1), "delete"),
            ("variants=keep", Action::Ban, SameContent, member_for(1), "delete, ban"),
            ("", Action::Nothing, SameContent, member_for(1), "sighting"),
            ("", Action::Ban, SameContent, admin(), "sighting"),
            ("", Action::Ban, SameContent, unknown(), "unjudged, check again"),
            ("", Action::Ban, TextAdded, member_for(1), "delete"),
            ("", Action::Ban, Differs, member_for(1), ""),
            ("variants=delete", Action::Ban, Differs, member_for(1), "delete"),
            ("variants=act", Action::Ban, Differs, member_for(1), "delete, ban"),
            ("variants=act", Action::Ban, Embedded, member_for(1), "delete"),
            ("log_only=true", Action::Ban, SameContent, member_for(1), "log only"),
        ] {
            let scene = Scene::new(settings).knowing([listed(action, finding), tenure]);
            assert_eq!(
                scene.deeds(&ListedPicture, Occasion::Post(&post())),
                expected,
                "{settings} {action} {finding}"
            );
        }
    }

    #[test]
    fn a_feed_is_held_to_account_for_the_established_members_of_trusted_groups() {
        for (settings, follows_a_feed, tenure, expected) in [
            ("", true, member_for(2 * DAY), "delete, count against the feed"),
            ("", false, member_for(2 * DAY), "delete"),
            ("", true, member_for(1), "delete"),
            ("", true, admin(), "sighting"),
            ("trusted=false", true, member_for(2 * DAY), "delete"),
            ("log_only=true", true, member_for(2 * DAY), "log only"),
        ] {
            let facts =
                [listed(Action::Delete, Finding::SameContent), Fact::FollowsAFeed(follows_a_feed), tenure];
            let deeds = Scene::new(settings).knowing(facts).deeds(&ListedPicture, Occasion::Post(&post()));
            assert_eq!(deeds, expected, "{settings} {follows_a_feed}");
        }
    }

    #[test]
    fn a_reworking_goes_where_its_record_says_so_and_its_sender_stays() {
        use Finding::{Differs, Embedded, PartMissing, SimilarHash, TooSmall};
        for (settings, action, finding, tenure, expected) in [
            ("", Action::Ban, Differs, member_for(1), "delete"),
            ("", Action::Kick, Embedded, member_for(1), "delete"),
            ("", Action::Ban, PartMissing, member_for(1), ""),
            ("", Action::Ban, TooSmall, member_for(1), ""),
            ("", Action::Ban, SimilarHash, member_for(1), ""),
            ("", Action::Nothing, Differs, member_for(1), "sighting"),
            ("", Action::Ban, Differs, admin(), "sighting"),
            ("variants=keep", Action::Ban, Differs, member_for(1), ""),
            ("variants=delete", Action::Ban, Differs, member_for(1), "delete"),
            ("variants=act", Action::Ban, Differs, member_for(1), "delete, ban"),
            ("log_only=true", Action::Ban, Differs, member_for(1), "log only"),
        ] {
            let found =
                Comparison::Listed { picture: PictureId(1), action, reworkings: Reworkings::Remove, finding };
            let scene = Scene::new(settings).knowing([Fact::Picture(found), tenure]);
            assert_eq!(
                scene.deeds(&ListedPicture, Occasion::Post(&post())),
                expected,
                "{settings} {action} {finding}"
            );
        }
    }

    #[test]
    fn how_it_is_shown_and_who_sent_it_can_spare_the_sender() {
        let shown = |shown_as| Message { pictures: vec![Attachment { shown_as, ..photo(1) }], ..post() };
        let guests = Message { origin: Origin::GuestBot(SenderId(8)), ..post() };
        for (post, joined, expected) in [
            (shown(ShownAs::Thumbnail), 1, "delete"),
            (shown(ShownAs::Preview), 1, "delete"),
            (shown(ShownAs::Quote), 1, "delete"),
            (Message { origin: Origin::LinkedChannel, ..post() }, 1, "sighting"),
            (guests.clone(), 1, "delete, ban"),
            (guests, DAY, "delete"),
        ] {
            let scene = Scene::new("").knowing([listed(Action::Ban, Finding::SameBytes), member_for(joined)]);
            assert_eq!(scene.deeds(&ListedPicture, Occasion::Post(&post)), expected, "{post:?}");
        }
    }

    #[test]
    fn a_repeat_or_a_picture_that_has_just_been_disabled_touches_nobody() {
        for fact in [Fact::IsFirst(false), Fact::LiveAction(None)] {
            let scene = Scene::new("").knowing([fact, listed(Action::Ban, Finding::SameBytes)]);
            assert_eq!(scene.deeds(&ListedPicture, Occasion::Post(&post())), "");
        }
    }

    #[test]
    fn a_channel_is_banned_where_a_person_would_be_kicked() {
        let (picture, message, sender_id) = (PictureId(1), MessageId(9), SenderId(-1_000_000_000_005));
        let sighting = Sighting {
            picture,
            action: Action::Kick,
            finding: Finding::SameBytes,
            shown_as: ShownAs::Itself,
            message,
            sender_id,
        };
        assert_eq!(
            judge(&sighting, &Sender::Other, Posted::JustNow, Variants::Review).sanction,
            Some(Sanction::Ban)
        );
    }
}
