//! A basic group cannot keep a ban, so Ethos keeps it: whoever comes back is removed again.

use ethos_domain::Cause;

use super::{Decision, Sanction, Sender};
use crate::chat::ChatError;

pub enum Return {
    /// As in a supergroup, an admin who adds a banned person has lifted the ban.
    Pardoned(Decision),
    Judged(Decision),
    /// An admin may have wanted it. The ban is neither lifted nor enforced until Telegram says.
    Unsure(ChatError),
}

/// `added_by` is whoever brought them back, if they did not come by themselves.
pub fn decide(person: &Sender, added_by: Option<&Sender>) -> Return {
    let back = "Came back after a ban that a basic group cannot keep";
    match (person, added_by) {
        (Sender::Admin, _) => Return::Pardoned(Decision::leave(
            Cause::Returned,
            format!("{back}, and is an admin. The ban is lifted."),
        )),
        (_, Some(Sender::Admin)) => Return::Pardoned(Decision::leave(
            Cause::Returned,
            format!("{back}, added by an admin. The ban is lifted."),
        )),
        (Sender::Unknown(why), _) | (_, Some(Sender::Unknown(why))) => Return::Unsure(why.clone()),
        _ => Return::Judged(Decision {
            sanction: Some(Sanction::Ban),
            ..Decision::leave(Cause::Returned, format!("{back}."))
        }),
    }
}
