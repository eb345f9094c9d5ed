//! Clean-ups. An earlier copy or reworking is first looked at, so that Review counts only those that would go, and is removed
//! once its clean-up runs.

use ethos_domain::{Action, Finding};

use super::{
    NOTHING, Protection,
    listed_picture::{Posted, Sighting, is_close_enough, judge},
};
use crate::{
    Case, CopyState, Effect, Flow, Occasion, Situation,
    facts::{Asking, Comparison},
    senders::{Sender, poster, sender},
};

pub struct EarlierCopies;

impl Protection for EarlierCopies {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let Occasion::EarlierCopy { copy, punish } = at.occasion else { return NOTHING };
        let (post, sender) = match at.facts.message(copy.message)? {
            Ok(Some(post)) => (Some(post), poster(at, post)?),
            Ok(None) => (None, sender(at, at.who())?),
            Err(why) => (None, Sender::Unknown(why.clone())),
        };
        let state = match (post, &sender) {
            (_, Sender::Unknown(why)) if at.duty.rights.is_present() => {
                return Ok(vec![Effect::Flow(Flow::Unsure(why.clone()))]);
            }
            (_, Sender::Unknown(_)) => CopyState::Removable,
            (_, Sender::Admin | Sender::LinkedChannel | Sender::Allowed) => CopyState::Settled,
            (None, _) => CopyState::Gone,
            (Some(post), _) if post.pictures.iter().any(|picture| picture.key() == copy.file_key) => {
                CopyState::Removable
            }
            (Some(_edited), _) => CopyState::Settled,
        };
        let Some(mut punish) = punish else { return Ok(vec![Effect::SettleCopy(copy.id, state)]) };
        let (mut picture, mut finding) = (copy.picture, copy.finding);
        // What was kept of it is small and grey, which is enough only for deleting a copy.
        let is_a_guess = copy.is_video && finding != Finding::SameBytes;
        punish &= !(is_a_guess && state == CopyState::Gone);
        if state == CopyState::Removable
            && (is_a_guess || finding.is_reworking() || (punish && finding != Finding::SameBytes))
        {
            match *at.facts.second_look(copy.message, copy.file_key.clone())? {
                Comparison::Listed { picture: closest, action, reworkings, finding: found }
                    if action != Action::Nothing
                        && is_close_enough(found, reworkings, at.settings.variants) =>
                {
                    // The operator asked it for the copies of one picture.
                    punish &= closest == picture || !finding.is_reworking();
                    (picture, finding) = (closest, found);
                }
                Comparison::NotDownloaded(ref why) if at.duty.rights.is_present() => {
                    return Ok(vec![Effect::Flow(Flow::Unsure(why.clone()))]);
                }
                _ => return Ok(vec![Effect::SettleCopy(copy.id, CopyState::Settled)]),
            }
        }
        let album = post.and_then(|post| post.album).filter(|_| state == CopyState::Removable);
        if let Some(album) = album {
            at.facts.recall_album(copy.message, album)?;
        }
        let Some(action) = at.facts.live_action(picture)?.filter(|action| *action != Action::Nothing) else {
            return NOTHING;
        };

        let shown_as = copy.shown_as;
        let sighting =
            Sighting { picture, action, finding, shown_as, message: copy.message, sender_id: at.who() };
        let mut decision = judge(&sighting, &sender, Posted::BeforeApproval { punish }, at.settings.variants);
        decision.album = album;
        decision.delete.retain(|_| state != CopyState::Gone);
        let is_decided =
            state == CopyState::Removable || (state == CopyState::Gone && decision.touches_anything());
        let case = post
            .map_or_else(|| at.case.clone(), |post| Case::of_post(at.duty.bot, post))
            .with_picture(Some(picture));
        let decided = is_decided.then(|| Effect::concerning(case, vec![Effect::Decide(decision)]));
        Ok(decided.into_iter().chain([Effect::SettleCopy(copy.id, CopyState::Settled)]).collect())
    }
}

#[cfg(test)]
mod tests {
    use ethos_domain::{MessageId, PictureId, Reworkings, ShownAs};

    use super::*;
    use crate::{
        EarlierCopy,
        chat::Message,
        facts::Fact,
        testing::{Scene, admin, member_for, message, photo, unknown},
    };

    fn seen(finding: Finding, reworkings: Reworkings) -> Fact {
        Fact::SecondLook(Comparison::Listed {
            picture: PictureId(1),
            action: Action::Ban,
            reworkings,
            finding,
        })
    }

    #[test]
    fn a_copy_that_still_stands_goes_and_its_sender_only_if_the_operator_asked() {
        let (picture, finding, file_key) = (PictureId(1), Finding::SameContent, photo(1).key());
        let copy = EarlierCopy {
            is_video: false,
            id: 1,
            message: MessageId(9),
            file_key,
            shown_as: ShownAs::Itself,
            picture,
            finding,
        };
        for (file, tenure, punish, expected) in [
            (Some(1), member_for(1), None, ""),
            (Some(1), member_for(1), Some(false), "delete"),
            (Some(1), member_for(1), Some(true), "delete, ban"),
            (Some(2), member_for(1), Some(true), ""),
            (None, member_for(1), Some(false), ""),
            (None, member_for(1), Some(true), "ban"),
            (Some(1), admin(), Some(true), ""),
            (Some(1), unknown(), Some(true), ""),
        ] {
            let post = file.map(|file| Box::new(Message { pictures: vec![photo(file)], ..message("") }));
            let scene =
                Scene::new("").knowing([Fact::Message(Ok(post)), tenure, seen(finding, Reworkings::Review)]);
            assert_eq!(
                scene.deeds(&EarlierCopies, Occasion::EarlierCopy { copy: &copy, punish }),
                expected,
                "{file:?} {punish:?}"
            );
        }
    }

    #[test]
    fn the_file_itself_decides_before_a_reworking_goes_or_anyone_is_punished() {
        use {
            Finding::{Differs, PartMissing, SameContent},
            Reworkings::{Remove, Review},
        };
        for (settings, kept, second_look, expected) in [
            ("", Differs, seen(Differs, Remove), "delete"),
            ("variants=keep", Differs, seen(Differs, Remove), ""),
            ("variants=act", Differs, seen(Differs, Remove), "delete, ban"),
            ("", Differs, seen(PartMissing, Remove), ""),
            ("", Differs, Fact::SecondLook(Comparison::Unlisted), ""),
            ("", SameContent, seen(Differs, Review), ""),
            ("", SameContent, seen(Differs, Remove), "delete"),
        ] {
            let (picture, file_key) = (PictureId(1), photo(1).key());
            let copy = EarlierCopy {
                is_video: false,
                id: 1,
                message: MessageId(9),
                file_key,
                shown_as: ShownAs::Itself,
                picture,
                finding: kept,
            };
            let post = Box::new(Message { pictures: vec![photo(1)], ..message("") });
            let scene = Scene::new(settings).knowing([
                Fact::Message(Ok(Some(post))),
                member_for(1),
                second_look.clone(),
            ]);
            let occasion = Occasion::EarlierCopy { copy: &copy, punish: Some(true) };
            assert_eq!(scene.deeds(&EarlierCopies, occasion), expected, "{settings} {kept} {second_look:?}");
        }
    }
}
