//! Tells our own restrictions from an admin's, which are never weakened.

use std::time::Duration;

use ethos_domain::{Restriction, Timestamp, gate::Challenge};

use crate::chat::Standing;

/// Telegram takes an end under 30 s or over 366 days away to mean for ever. These leave a margin for a clock that is off.
pub const SHORTEST: Duration = Duration::from_secs(60);
pub const LONGEST: Duration = Duration::from_secs(365 * 24 * 3600);

/// Whose restriction someone is under.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holder {
    Nobody,
    /// It is the mute of their challenge.
    Challenge,
    Another,
}

/// Its end is what tells a challenge's mute from an admin's that a kick of ours has put back.
pub fn holder(standing: Standing, is_by_our_bot: bool, challenge: Option<&Challenge>) -> Holder {
    let Standing::Restricted(found, _) = standing else { return Holder::Nobody };
    let Some(until) = found.until.filter(|_| !found.is_ban()) else { return Holder::Another };
    let has_our_end =
        challenge.is_some_and(|ours| [ours.muted_until, ours.was_muted_until].contains(&Some(until)));
    if has_our_end && (is_by_our_bot || found == Restriction::mute(until)) {
        Holder::Challenge
    } else {
        Holder::Another
    }
}

/// Whether an admin's order may take the place of what was found. A mute never replaces a ban, and nothing of
/// somebody else's is cut short.
pub fn gives_way(found: Restriction, is_by_our_bot: bool, ordered: Restriction) -> bool {
    let is_outlasted = ordered.until.is_none_or(|end| found.until.is_some_and(|until| until <= end));
    if found.is_ban() { ordered.is_ban() && is_outlasted } else { is_by_our_bot || is_outlasted }
}

/// In whole seconds, as Telegram gives it back, and within what it takes for an end.
pub fn end_in(time: Duration, now: Timestamp) -> Timestamp {
    Timestamp::from_seconds((now + time.clamp(SHORTEST, LONGEST)).seconds())
}

/// What is left of a restriction that is put back. One with under a minute left is given that minute.
pub fn still_to_run(earlier: Restriction, now: Timestamp) -> Option<Restriction> {
    match earlier.until {
        Some(until) if until <= now => None,
        until => Some(Restriction { until: until.map(|until| until.max(now + SHORTEST)), ..earlier }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_restored_mute_keeps_its_end_and_never_becomes_endless() {
        let at = |seconds: i32| Timestamp::from_seconds(seconds);
        let end = |until| still_to_run(Restriction { forbidden: 2, until }, at(1000)).map(|mute| mute.until);
        assert_eq!(end(None), Some(None));
        assert_eq!(end(Some(at(5000))), Some(Some(at(5000))));
        assert_eq!(end(Some(at(1010))), Some(Some(at(1060))));
        assert_eq!(end(Some(at(999))), None);
    }
}
