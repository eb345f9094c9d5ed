//! After an admin's `/spam`, that group deletes the picture's copies until an operator has decided. No operator has
//! seen it yet, so nobody is punished.

use ethos_domain::{Action, Cause, ShownAs};

use super::{NOTHING, Protection, Track, listed_picture::is_close_enough, listed_video::video_at};
use crate::{
    Decision, Effect, Once, Situation,
    facts::{Asking, Comparison},
    senders::poster,
};

/// For a post's pictures, or for its videos.
pub struct ReportedCopies(pub Track);

impl Protection for ReportedCopies {
    fn track(&self) -> Track {
        self.0
    }

    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let Some(post) = at.members_post().filter(|post| !post.pictures.is_empty()) else { return NOTHING };
        if !*at.facts.has_holds()? {
            return NOTHING;
        }
        // Whoever quotes it may be warning of it.
        for (place, _) in
            post.pictures.iter().enumerate().filter(|(_, picture)| picture.shown_as != ShownAs::Quote)
        {
            let (held, compared) = match self.0 {
                Track::Videos => match video_at(at, post, place)? {
                    Some(compared) => (at.facts.held_video_copy(place)?, compared),
                    None => continue,
                },
                _ => (at.facts.held_copy(place)?, at.facts.picture(place)?),
            };
            let Some(picture) = *held else { continue };
            let is_removed_anyway = matches!(
                *compared,
                Comparison::Listed { action, reworkings, finding, .. }
                    if action != Action::Nothing && is_close_enough(finding, reworkings, at.settings.variants)
            );
            if is_removed_anyway
                || poster(at, post)?.exemption().is_some()
                || !at.is_first(Once::By("reported copy"))?
            {
                return NOTHING;
            }
            let reason = format!(
                "Posted a copy of picture {picture}, which an admin marked as spam and which awaits review."
            );
            let deletion = Effect::Decide(Decision::delete(post.id, Cause::ReportedCopy, reason));
            return Ok(vec![Effect::concerning(at.case.with_picture(Some(picture)), vec![deletion])]);
        }
        NOTHING
    }
}

#[cfg(test)]
mod tests {
    use ethos_domain::{Finding, PictureId, Reworkings};

    use super::*;
    use crate::{
        Occasion,
        chat::{Attachment, Message},
        facts::Fact,
        testing::{self, NOW, Scene},
    };

    #[test]
    fn a_copy_is_only_deleted_and_the_usual_senders_are_spared() {
        let listed = |finding| {
            let (picture, action, reworkings) = (PictureId(1), Action::Ban, Reworkings::Review);
            Fact::Picture(Comparison::Listed { picture, action, reworkings, finding })
        };
        let table = [
            ("", ShownAs::Itself, None, "delete"),
            ("", ShownAs::Itself, Some(listed(Finding::Differs)), "delete"),
            ("", ShownAs::Itself, Some(listed(Finding::SameContent)), ""),
            ("", ShownAs::Itself, Some(Fact::HeldCopy(None)), ""),
            ("", ShownAs::Itself, Some(Fact::HasHolds(false)), ""),
            ("", ShownAs::Itself, Some(testing::admin()), ""),
            ("", ShownAs::Itself, Some(Fact::IsExempt(true)), ""),
            ("", ShownAs::Quote, None, ""),
            ("log_only=true", ShownAs::Itself, None, "log only"),
        ];
        for (settings, shown_as, fact, expected) in table {
            let usual = [
                Fact::HasHolds(true),
                Fact::HeldCopy(Some(PictureId(2))),
                Fact::Picture(Comparison::Unlisted),
            ];
            let post = Message { pictures: vec![Attachment::unnamed(shown_as, NOW)], ..testing::message("") };
            let scene = Scene::new(settings).knowing(fact.clone().into_iter().chain(usual));
            assert_eq!(
                scene.deeds(&ReportedCopies(Track::Pictures), Occasion::Post(&post)),
                expected,
                "{shown_as} {fact:?}"
            );
        }
    }
}
