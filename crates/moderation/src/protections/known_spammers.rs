//! Someone whom CAS or lols.bot lists is banned at their join, their request or their first message.

use ethos_domain::{Cause, MessageId};

use super::{Decision, Sanction};
use crate::services::Lookup;

/// `None` for anyone who is not known to be listed.
pub fn decide(lookup: &Lookup, message: Option<MessageId>) -> Option<Decision> {
    let Lookup::Listed(service) = lookup else { return None };
    let decision = Decision::leave(Cause::KnownSpammer, format!("Is listed as a spammer by {service}."));
    Some(Decision {
        is_announced: true,
        delete: message.into_iter().collect(),
        ..decision.and(Sanction::Ban)
    })
}
