//! Points in time, stored as integers so that both databases sort and group them alike.

use std::{
    fmt, ops,
    str::FromStr,
    sync::atomic::{AtomicI64, Ordering},
    time::Duration,
};

use serde::{Deserialize, Serialize};
use time::{Date, OffsetDateTime, format_description::well_known::Iso8601};

use crate::Invalid;

const MILLISECONDS_A_DAY: i64 = 24 * 3600 * 1000;

static SKIPPED: AtomicI64 = AtomicI64::new(0);

/// Milliseconds since 1970 in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Timestamp(pub i64);

impl Timestamp {
    #[cfg(not(target_arch = "wasm32"))]
    pub fn now() -> Self {
        Self(SKIPPED.load(Ordering::Relaxed)) + std::time::UNIX_EPOCH.elapsed().unwrap_or_default()
    }

    /// Sets this process's clock ahead of the system's, for tests of what takes minutes or days.
    pub fn skip_ahead(by: Duration) {
        SKIPPED.store(millis(by), Ordering::Relaxed);
    }

    pub fn from_seconds(seconds: impl Into<i64>) -> Self {
        Self(seconds.into().saturating_mul(1000))
    }

    pub fn seconds(self) -> i64 {
        self.0.div_euclid(1000)
    }

    /// Zero if `earlier` is in fact later.
    pub fn since(self, earlier: Self) -> Duration {
        Duration::from_millis(self.0.saturating_sub(earlier.0).try_into().unwrap_or(0))
    }

    pub fn rfc3339(self) -> String {
        let at = self.calendar();
        format!("{}T{:02}:{:02}:{:02}Z", at.date(), at.hour(), at.minute(), at.second())
    }

    pub fn day(self) -> Day {
        Day(self.0.div_euclid(MILLISECONDS_A_DAY))
    }

    fn calendar(self) -> OffsetDateTime {
        OffsetDateTime::from_unix_timestamp(self.seconds()).unwrap_or(OffsetDateTime::UNIX_EPOCH)
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let at = self.calendar();
        write!(f, "{} {:02}:{:02} UTC", at.date(), at.hour(), at.minute())
    }
}

fn millis(duration: Duration) -> i64 {
    duration.as_millis().try_into().unwrap_or(i64::MAX)
}

impl ops::Add<Duration> for Timestamp {
    type Output = Self;

    fn add(self, duration: Duration) -> Self {
        Self(self.0.saturating_add(millis(duration)))
    }
}

impl ops::Sub<Duration> for Timestamp {
    type Output = Self;

    fn sub(self, duration: Duration) -> Self {
        Self(self.0.saturating_sub(millis(duration)))
    }
}

/// Days since 1970 in UTC, written `2026-12-31`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Day(pub i64);

impl Day {
    pub fn start(self) -> Timestamp {
        Timestamp(self.0.saturating_mul(MILLISECONDS_A_DAY))
    }

    pub fn plus(self, days: i64) -> Self {
        Self(self.0.saturating_add(days))
    }
}

impl fmt::Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.start().calendar().date().fmt(f)
    }
}

impl FromStr for Day {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let date = Date::parse(text.trim(), &Iso8601::DATE)
            .map_err(|_| Invalid(format!("\"{text}\" is not a date such as 2026-12-31.")))?;
        Ok(Timestamp::from_seconds(date.midnight().assume_utc().unix_timestamp()).day())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_written_in_utc() {
        let at = Timestamp(1_700_000_000_999);
        assert_eq!(at.rfc3339(), "2023-11-14T22:13:20Z");
        assert_eq!(at.to_string(), "2023-11-14 22:13 UTC");
        assert_eq!((at.day().to_string(), "2023-11-14".parse()), ("2023-11-14".into(), Ok(at.day())));
        assert!("2023-02-30".parse::<Day>().is_err());
    }
}
