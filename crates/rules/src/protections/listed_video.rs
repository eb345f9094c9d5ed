//! A video's own frames, against the list. Its thumbnail, which its sender chose, is checked as a picture meanwhile.

use ethos_domain::picture_file::Unreadable;

use super::{NOTHING, Protection, Track, listed_picture::Findings};
use crate::{
    Effect, Flow, Occasion, Situation,
    chat::Message,
    facts::{Asking, Comparison},
    senders::{Rank, rank},
};

pub struct ListedVideo;

impl Protection for ListedVideo {
    fn track(&self) -> Track {
        Track::Videos
    }

    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let (Occasion::Post(post) | Occasion::PostAgain(post)) = at.occasion else { return NOTHING };
        let mut found = Findings::of_videos();
        for (place, file) in post.pictures.iter().enumerate() {
            let Some(examined) = video_at(at, post, place)? else { continue };
            if let Comparison::Unreadable(cause) = examined
                && !matches!(cause, Unreadable::NoDecoder | Unreadable::NotAPicture)
            {
                found.effects.extend(at.unjudged(format!(
                    "Their video could not be read, so only its thumbnail was checked. {cause}"
                ))?);
                found.effects.push(Effect::Flow(Flow::CountUnjudged));
            }
            found.take_in(at, post, place, file.shown_as, examined)?;
            if found.is_removed {
                break;
            }
        }
        found.into_effects(at, post)
    }
}

/// `None` unless the file at this place is a video, and the group has those checked.
pub fn video_at<'a>(at: &Situation<'a>, post: &Message, place: usize) -> Asking<Option<&'a Comparison>> {
    let file = &post.pictures[place];
    if !at.settings.videos || !file.largest.is_as_uploaded() {
        return Ok(None);
    }
    Ok(match at.facts.picture(place)? {
        Comparison::Unreadable(Unreadable::IsAVideo) => Some(
            at.facts.video(place, !matches!(rank(at, post.sender.id)?, Rank::Established | Rank::Exempt))?,
        ),
        too_large @ Comparison::Unreadable(Unreadable::TooManyBytes) if file.is_sent_as_video => {
            Some(too_large)
        }
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use ethos_domain::{Action, Finding, PictureId, Reworkings, ShownAs};

    use super::*;
    use crate::{
        chat::Attachment,
        facts::Fact,
        testing::{self, NOW, Scene},
    };

    #[test]
    fn a_video_is_judged_as_a_picture_is_and_one_that_cannot_be_read_punishes_nobody() {
        let listed = |finding| Comparison::Listed {
            picture: PictureId(1),
            action: Action::Ban,
            reworkings: Reworkings::Remove,
            finding,
        };
        let table = [
            ("", listed(Finding::SameContent), "delete, ban"),
            ("", listed(Finding::Embedded), "delete"),
            ("", listed(Finding::PartMissing), ""),
            ("videos=false", listed(Finding::SameContent), ""),
            ("", Comparison::Unreadable(Unreadable::TooLong), "unjudged"),
            ("", Comparison::Unreadable(Unreadable::NoDecoder), ""),
        ];
        let post =
            Message { pictures: vec![Attachment::unnamed(ShownAs::Itself, NOW)], ..testing::message("") };
        for (settings, video, expected) in table {
            let facts = [
                Fact::Picture(Comparison::Unreadable(Unreadable::IsAVideo)),
                Fact::Video(video.clone()),
                Fact::LiveAction(Some(Action::Ban)),
            ];
            assert_eq!(
                Scene::new(settings).knowing(facts).deeds(&ListedVideo, Occasion::Post(&post)),
                expected,
                "{settings} {video:?}"
            );
        }
    }
}
