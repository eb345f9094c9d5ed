//! The protections. Each is one file, and one line in [`PROTECTIONS`].

mod admission;
mod ballots;
mod blacklist;
pub(crate) mod catching;
mod earlier_copies;
mod exemptions;
mod first_pass;
mod flag_reactions;
mod join_challenge;
mod known_spammers;
mod late_album_parts;
pub(crate) mod learning;
mod listed_picture;
mod listed_video;
mod model_check;
mod newcomers;
mod notices;
mod opening_votes;
mod reaction_limit;
mod reported_copies;
mod request_challenge;
mod returning;
mod spreading_picture;
mod suspect_words;
mod trust_score;

pub use listed_picture::check_again;

use crate::{
    effects::Effect,
    facts::{Asking, Fact, Facts, Need},
    situation::Situation,
};

/// In the order in which they look at an event, until one says to stop.
pub static PROTECTIONS: &[&dyn Protection] = &[
    &listed_picture::ListedPicture,
    &reported_copies::ReportedCopies(Track::Pictures),
    &listed_video::ListedVideo,
    &reported_copies::ReportedCopies(Track::Videos),
    &spreading_picture::SpreadingPicture,
    &suspect_words::SuspectWords,
    &late_album_parts::LateAlbumParts,
    &earlier_copies::EarlierCopies,
    &admission::Admission,
    &notices::Notices,
    // This stops the posts and joins of those whom an admin has exempted.
    &exemptions::Exemptions,
    &returning::Returning,
    &blacklist::Blacklist,
    &join_challenge::JoinChallenge,
    &reaction_limit::ReactionLimit,
    &flag_reactions::FlagReactions,
    &ballots::Ballots,
    &trust_score::TrustScore,
    &learning::MembersTalk,
    // This stops the posts and joins of everyone who need not be checked by those below.
    &newcomers::Newcomers,
    &known_spammers::KnownSpammers,
    &request_challenge::RequestChallenge,
    &model_check::ModelCheck,
    &first_pass::FirstPass,
];

pub trait Protection: Sync {
    /// What is to be done, or else the next fact that it needs. It is asked again once that is known, so `?` on a
    /// fact is all that it takes to need one. It must come to the same answer from the same facts.
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>>;

    fn track(&self) -> Track {
        Track::Sender
    }
}

/// A post goes down the tracks side by side, so that neither a slow service nor a video delays the removal of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Track {
    Pictures,
    Sender,
    Videos,
    /// It begins when the pictures have been judged.
    Proposals,
}

/// Asks `question` until `find` has supplied all that it needs. For whoever has every fact at hand. The error is a
/// need that `find` could not meet.
pub fn answer_at_once<T>(
    at: Situation<'_>,
    find: impl Fn(&Need) -> Option<Fact>,
    question: impl Fn(&Situation<'_>) -> Asking<T>,
) -> Asking<T> {
    let mut facts = Facts::default();
    loop {
        match question(&Situation { facts: &facts, ..at }) {
            Ok(answer) => return Ok(answer),
            Err(need) => {
                let Some(fact) = find(&need) else { return Err(need) };
                facts.learn(need, fact);
            }
        }
    }
}

const NOTHING: Asking<Vec<Effect>> = Ok(Vec::new());
