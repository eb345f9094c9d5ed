//! A picture that newcomers post in several groups within an hour becomes a proposal. It punishes nobody.

use std::time::Duration;

use ethos_domain::Timestamp;

use super::{NOTHING, Protection, Track, suspect_words::own_pictures};
use crate::{
    Effect, Situation,
    facts::{Asking, Comparison, RecentCopy},
};

const FEWEST_GROUPS: usize = 3;
const WITHIN: Duration = Duration::from_secs(3600);

pub struct SpreadingPicture;

impl Protection for SpreadingPicture {
    fn track(&self) -> Track {
        Track::Proposals
    }

    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        // What the members of any trusted group post speaks for a picture.
        let Some(post) = at.members_post().filter(|_| at.settings.propose || at.settings.trusted) else {
            return NOTHING;
        };
        for place in own_pictures(at, post, |comparison| *comparison == Comparison::Unlisted)?
            .into_iter()
            .filter(|place| !post.pictures[*place].is_sticker)
        {
            // Nearly every post ends here, with no query and no call to Telegram.
            if campaign(at.facts.recent_lookalikes(place)?, at.now, true).is_none() || !at.settings.propose {
                continue;
            }
            if let Some(posts) = campaign(at.facts.recent_copies(place)?, at.now, false) {
                let reason = format!("Newcomers posted it in {} groups within an hour.", posts.len());
                at.facts.propose(place, reason, posts)?;
            }
        }
        NOTHING
    }
}

/// A newcomer's post from each group, if they are enough. `are_unknown_new` counts those whose rank is not known.
fn campaign(posts: &[RecentCopy], now: Timestamp, are_unknown_new: bool) -> Option<Vec<RecentCopy>> {
    if posts.iter().any(|post| post.is_trusted && post.is_established == Some(true)) {
        return None;
    }
    let counts = |post: &&RecentCopy| {
        post.proposes
            && now.since(post.at) <= WITHIN
            && post.is_established.map_or(are_unknown_new, |is_established| !is_established)
    };
    let mut counted: Vec<_> = posts.iter().filter(counts).cloned().collect();
    counted.sort_by_key(|post| post.group);
    counted.dedup_by_key(|post| post.group);
    (counted.len() >= FEWEST_GROUPS && counted.iter().any(|post| post.is_trusted)).then_some(counted)
}

#[cfg(test)]
mod tests {
    use ethos_domain::GroupId;

    use super::*;
    use crate::testing::{NOW, ago, party};

    #[test]
    fn it_takes_newcomers_in_three_groups_within_an_hour_one_trusted_and_no_trusted_member() {
        let post = |group: i64| RecentCopy {
            group: GroupId(group),
            sender: party(),
            at: NOW,
            is_trusted: false,
            proposes: true,
            is_established: Some(false),
        };
        let trusted = |group| RecentCopy { is_trusted: true, ..post(group) };
        let by_a_member =
            |post| RecentCopy { is_established: Some(true), at: ago(7200), proposes: false, ..post };
        let table = [
            (vec![trusted(-3)], true),
            (vec![post(-3)], false),
            (vec![trusted(-2)], false),
            (vec![RecentCopy { at: ago(3601), ..trusted(-3) }], false),
            (vec![RecentCopy { proposes: false, ..trusted(-3) }], false),
            (vec![RecentCopy { is_established: None, ..trusted(-3) }], false),
            (vec![trusted(-3), by_a_member(post(-4))], true),
            (vec![trusted(-3), by_a_member(trusted(-4))], false),
        ];
        for (more, is_one) in table {
            assert_eq!(
                campaign(&[&[post(-1), post(-2)], &more[..]].concat(), NOW, false).is_some(),
                is_one,
                "{more:?}"
            );
        }
    }
}
