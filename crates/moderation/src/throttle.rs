//! Allows something only so often. Unlike a token bucket it can forgive, which a login needs.

use std::{
    collections::VecDeque,
    hash::Hash,
    time::{Duration, Instant},
};

use lru::LruCache;
use parking_lot::Mutex;

/// Strangers choose the keys, so their number is bounded.
const MOST_KEYS: usize = 50_000;

pub struct Throttle<K: Hash + Eq> {
    times: usize,
    period: Duration,
    recent: Mutex<LruCache<K, VecDeque<Instant>>>,
}

impl<K: Hash + Eq> Throttle<K> {
    pub fn new(times: usize, period: Duration) -> Self {
        Self { times, period, recent: Mutex::new(crate::bounded_cache(MOST_KEYS)) }
    }

    /// Counts an attempt, or says how long it is until the next is allowed.
    pub fn attempt(&self, key: K, now: Instant) -> Result<(), Duration> {
        let mut recent = self.recent.lock();
        let attempts = recent.get_or_insert_mut(key, VecDeque::new);
        attempts.retain(|&at| now.duration_since(at) < self.period);
        match attempts.front() {
            Some(&oldest) if attempts.len() >= self.times => Err(self.period - now.duration_since(oldest)),
            _ => {
                attempts.push_back(now);
                Ok(())
            }
        }
    }

    /// Whether the next attempt would be refused.
    pub fn is_spent(&self, key: &K, now: Instant) -> bool {
        let is_recent = |at: &&Instant| now.duration_since(**at) < self.period;
        self.recent
            .lock()
            .peek(key)
            .is_some_and(|attempts| attempts.iter().filter(is_recent).count() >= self.times)
    }

    /// Takes the latest attempt back.
    pub fn forgive(&self, key: &K) {
        self.recent.lock().get_mut(key).and_then(VecDeque::pop_back);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn attempts_are_counted_for_each_key_within_the_period() {
        let throttle = Throttle::new(2, Duration::from_secs(60));
        let start = Instant::now();
        let at = |seconds| start + Duration::from_secs(seconds);
        assert_eq!(throttle.attempt("a", at(0)), Ok(()));
        assert_eq!(throttle.attempt("a", at(10)), Ok(()));
        assert_eq!(throttle.attempt("a", at(20)), Err(Duration::from_secs(40)));
        assert!(throttle.is_spent(&"a", at(59)) && !throttle.is_spent(&"a", at(60)));
        assert_eq!(throttle.attempt("b", at(20)), Ok(()));
        assert_eq!(throttle.attempt("a", at(60)), Ok(()));
        throttle.forgive(&"a");
        assert_eq!(throttle.attempt("a", at(61)), Ok(()));
        assert!(throttle.attempt("a", at(62)).is_err());
    }
}
