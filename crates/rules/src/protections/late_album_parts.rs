//! An album has no end marker, so a part may come after the rest has been removed. It goes too, unless that was undone.

use ethos_domain::{Action, Cause};

use super::{NOTHING, Protection, Track};
use crate::{
    Decision, Effect, Occasion, Once, Situation,
    facts::{Asking, Grounds},
};

pub struct LateAlbumParts;

impl Protection for LateAlbumParts {
    fn track(&self) -> Track {
        Track::Pictures
    }

    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let Occasion::Post(post) = at.occasion else { return NOTHING };
        if post.album.is_none() || !*at.facts.is_late_part()? {
            return NOTHING;
        }
        let Some(Grounds { cause, picture, entry }) = *at.facts.album_grounds()? else { return NOTHING };
        let decision = match picture.filter(|_| matches!(cause, Cause::Picture | Cause::Reworking)) {
            Some(listed) if at.facts.live_action(listed)?.is_none_or(|action| action == Action::Nothing) => {
                return NOTHING;
            }
            Some(_) => Decision::delete(post.id, Cause::Album, "Posted in one album with a listed picture."),
            None => Decision::delete(post.id, cause, "Posted in one album with a post that was removed."),
        };
        let was_undone = entry.map_or(Ok(&false), |entry| at.facts.was_spared_since(entry))?;
        if *was_undone || !at.is_first(Once::AlbumPart)? {
            return NOTHING;
        }
        Ok(vec![Effect::concerning(at.case.with_picture(picture), vec![Effect::Decide(decision)])])
    }
}
