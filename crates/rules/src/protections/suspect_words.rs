//! A newcomer's unlisted picture is read. One that is suspect becomes a proposal, and goes to a vote. It punishes nobody.

use ethos_domain::ShownAs;

use super::{NOTHING, Protection, Track, listed_picture::is_close_enough, opening_votes};
use crate::{
    Effect, Situation,
    chat::Message,
    facts::{Asking, Comparison},
    senders::{Rank, rank},
};

pub struct SuspectWords;

impl Protection for SuspectWords {
    fn track(&self) -> Track {
        Track::Proposals
    }

    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let Some(post) = at.members_post().filter(|_| at.settings.read_pictures) else { return NOTHING };
        // A variant that stays up is not listed either.
        let is_unlisted = |comparison: &Comparison| match *comparison {
            Comparison::Listed { finding, reworkings, .. } => {
                !is_close_enough(finding, reworkings, at.settings.variants)
            }
            _ => *comparison == Comparison::Unlisted,
        };
        for place in own_pictures(at, post, is_unlisted)? {
            at.facts.has_just_joined()?;
            if rank(at, at.who())? != Rank::Newcomer {
                break;
            }
            let reason = at.facts.suspicion(place)?.join(" ");
            if !reason.is_empty()
                && *at.facts.propose(place, reason.clone(), Vec::new())?
                && at.settings.voting
            {
                return opening_votes::for_suspicion(
                    at,
                    post,
                    &format!("Their picture is suspect. {reason}"),
                );
            }
        }
        NOTHING
    }
}

/// The places of those that are wanted. A thumbnail, a preview or a quote is not the sender's own picture.
pub(super) fn own_pictures(
    at: &Situation<'_>,
    post: &Message,
    is_wanted: impl Fn(&Comparison) -> bool,
) -> Asking<Vec<usize>> {
    let mut places = Vec::new();
    for (place, picture) in post.pictures.iter().enumerate() {
        places.extend(
            (picture.shown_as == ShownAs::Itself && is_wanted(at.facts.picture(place)?)).then_some(place),
        );
    }
    Ok(places)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Occasion,
        facts::Fact,
        testing::{DAY, Scene, member_for, message, photo, stranger},
    };

    #[test]
    fn a_newcomers_suspect_picture_goes_to_a_vote_unless_an_operator_has_turned_it_down() {
        let post = Message { pictures: vec![photo(1)], ..message("") };
        for (settings, sender, reasons, is_wanted, expected) in [
            ("read_pictures=true voting=true", stranger(), 1, true, "vote, open"),
            ("read_pictures=true voting=true", stranger(), 1, false, ""),
            ("read_pictures=true voting=true", stranger(), 0, true, ""),
            ("read_pictures=true voting=true", member_for(9 * DAY), 1, true, ""),
            ("read_pictures=true", stranger(), 1, true, ""),
            ("voting=true", stranger(), 1, true, ""),
        ] {
            let suspicion = Fact::Suspicion(vec!["It offers a prize.".into(); reasons]);
            let scene = Scene::new(settings).knowing([
                sender,
                Fact::Picture(Comparison::Unlisted),
                suspicion,
                Fact::Proposal(is_wanted),
            ]);
            assert_eq!(
                scene.deeds(&SuspectWords, Occasion::Post(&post)),
                expected,
                "{settings} {reasons} {is_wanted}"
            );
        }
    }
}
