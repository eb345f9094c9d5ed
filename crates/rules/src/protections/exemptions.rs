//! Whoever an admin has exempted with `/allow` is shown to none of the protections that judge a sender. Those that
//! judge a picture or a vote learn of it from [`sender`](crate::senders::sender).

use super::{NOTHING, Protection};
use crate::{Effect, Occasion, Situation, facts::Asking};

pub struct Exemptions;

impl Protection for Exemptions {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let judges_them = matches!(
            at.occasion,
            Occasion::Post(_)
                | Occasion::Join(_)
                | Occasion::Request
                | Occasion::Blacklisted
                | Occasion::ReturnAgain { .. }
        );
        if judges_them && *at.facts.is_exempt(at.who())? { Ok(vec![Effect::STOP]) } else { NOTHING }
    }
}
