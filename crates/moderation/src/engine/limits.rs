//! Keeps count for the limits that the protections name.

use std::collections::HashMap;

use ethos_domain::{GroupId, MessageId, SenderId, Timestamp};
use ethos_rules::facts::Limit;
use lru::LruCache;
use parking_lot::Mutex;

/// For each limit. Strangers choose the keys, so their number is bounded.
const MOST_KEYS: usize = 50_000;

type Counts = LruCache<(GroupId, Option<SenderId>), Vec<(Timestamp, Option<MessageId>)>>;

#[derive(Default)]
pub struct Limits(Mutex<HashMap<&'static str, Counts>>);

impl Limits {
    /// Counts one more, unless the limit is reached. A message counts once.
    pub fn is_within(
        &self,
        limit: Limit,
        key: (GroupId, Option<SenderId>),
        at: Timestamp,
        message: Option<MessageId>,
    ) -> bool {
        let mut limits = self.0.lock();
        let counts = limits.entry(limit.name).or_insert_with(|| crate::bounded_cache(MOST_KEYS));
        let counted = counts.get_or_insert_mut(key, Vec::new);
        // Events are dealt with side by side, so an earlier one may come later.
        counted.retain(|(then, _)| at.since(*then).max(then.since(at)) < limit.period);
        if message.is_some() && counted.iter().any(|(_, earlier)| *earlier == message) {
            return true;
        }
        let is_within = counted.len() < limit.most;
        counted.extend(is_within.then_some((at, message)));
        is_within
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn different_messages_are_counted_within_the_period() {
        let (limits, limit) =
            (Limits::default(), Limit { name: "test", most: 2, period: Duration::from_secs(60) });
        let table = [
            (1, 0, 1, true),
            (1, 10, 1, true),
            (1, 20, 2, true),
            (1, 30, 2, true),
            (1, 40, 3, false),
            (2, 40, 3, true),
            (1, 60, 3, true),
            (1, 61, 4, false),
        ];
        for row @ (who, second, message, is_within) in table {
            let (key, at) = ((GroupId(-1), Some(SenderId(who))), Timestamp::from_seconds(second));
            assert_eq!(limits.is_within(limit, key, at, Some(MessageId(message))), is_within, "{row:?}");
        }
    }
}
