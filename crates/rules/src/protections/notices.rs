//! A spammer's name may be the advert, so Telegram's notices about someone are kept in mind, and go if they do.

use std::time::Duration;

use ethos_domain::Cleanup;

use super::{NOTHING, Protection};
use crate::{Effect, Occasion, Situation, facts::Asking};

/// Telegram's notice of a removal comes within this of the removal.
const AFTERMATH: Duration = Duration::from_secs(30);

pub struct Notices;

impl Protection for Notices {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let Occasion::Notice { message, by } = at.occasion else { return NOTHING };
        if !at.duty.watches_people {
            return NOTHING;
        }
        // Our own ban may have had to wait.
        let patience = if *at.facts.is_our_bot(by)? { Cleanup::REACH } else { AFTERMATH };
        let is_out = at.facts.last_put_out()?.is_some_and(|decided_at| at.case.at <= decided_at + patience);
        Ok(vec![Effect::touch(
            [Effect::KeepTrace(message)].into_iter().chain(is_out.then_some(Effect::EraseTraces)).collect(),
        )])
    }
}
