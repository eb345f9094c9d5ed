//! Which differences are to be fetched and when, how large a page to ask for, and when to give one up.

use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

use ethos_domain::Timestamp;

use super::positions::Sequence;

/// An update that was overtaken may still come. Telegram's own advice.
pub const GAP_PATIENCE: Duration = Duration::from_millis(500);
/// grammers ends the connection at a packet over 1 MiB, which a page of the longest posts can still reach.
pub const FULL_PAGE: i32 = 100;
const FIRST_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);
const FEWEST_ATTEMPTS: u32 = 4;
/// For Telegram's own faults, which mean "try later".
const PATIENCE: Duration = Duration::from_secs(10 * 60);

/// What one difference covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Account,
    Channel(i64),
}

impl Source {
    pub fn of(sequence: Sequence) -> Self {
        match sequence {
            Sequence::Common | Sequence::Qts => Self::Account,
            Sequence::Channel(id) => Self::Channel(id),
        }
    }

    pub fn sequences(self) -> Vec<Sequence> {
        match self {
            Self::Account => vec![Sequence::Common, Sequence::Qts],
            Self::Channel(id) => vec![Sequence::Channel(id)],
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Setback {
    Wait(Duration),
    /// Telegram will not go on from this position.
    Refused,
    Fault,
    /// No answer came, perhaps because it was too long.
    NoAnswer,
}

#[derive(Default)]
pub struct Errands(BTreeMap<Source, Errand>);

struct Errand {
    /// `None` while it is being fetched.
    due: Option<Instant>,
    /// It is to be fetched even if no gap is open by then.
    is_demanded: bool,
    has_gap: bool,
    page: i32,
    trouble: Option<Trouble>,
}

struct Trouble {
    since: Timestamp,
    failures: u32,
    refusals: u32,
}

impl Errands {
    pub fn demand(&mut self, source: Source, now: Instant) {
        self.plan(source, now).is_demanded = true;
    }

    pub fn note_gap(&mut self, source: Source, now: Instant) {
        self.plan(source, now + GAP_PATIENCE).has_gap = true;
    }

    pub fn note_gap_closed(&mut self, source: Source) {
        let is_needless = |errand: &Errand| errand.due.is_some() && !errand.is_demanded;
        if self.0.get(&source).is_some_and(is_needless) {
            self.0.remove(&source);
        }
    }

    /// One that has failed keeps its pause.
    fn plan(&mut self, source: Source, at: Instant) -> &mut Errand {
        let new =
            Errand { due: Some(at), is_demanded: false, has_gap: false, page: FULL_PAGE, trouble: None };
        let errand = self.0.entry(source).or_insert(new);
        if errand.trouble.is_none() {
            errand.due = errand.due.map(|due| due.min(at));
        }
        errand
    }

    pub fn is_running(&self, source: Source) -> bool {
        self.0.get(&source).is_some_and(|errand| errand.due.is_none())
    }

    pub fn is_failing(&self, source: Source) -> bool {
        self.0.get(&source).is_some_and(|errand| errand.trouble.is_some())
    }

    /// Leaves out those that have failed, which may go on for minutes.
    pub fn has_fresh_ones(&self) -> bool {
        self.0.values().any(|errand| errand.trouble.is_none())
    }

    pub fn next_due(&self, with_channels: bool) -> Option<Instant> {
        self.waiting(with_channels).map(|(.., due)| due).min()
    }

    /// With the size of its page. Groups in which posts are waiting go before those that may have missed nothing.
    pub fn begin(&mut self, now: Instant, with_channels: bool) -> Option<(Source, i32)> {
        let ready = self.waiting(with_channels).filter(|(.., due)| *due <= now);
        let (source, ..) =
            ready.min_by_key(|(source, has_gap, due)| (*source != Source::Account, !has_gap, *due))?;
        let errand = self.0.get_mut(&source)?;
        (errand.due, errand.is_demanded) = (None, false);
        Some((source, errand.page))
    }

    fn waiting(&self, with_channels: bool) -> impl Iterator<Item = (Source, bool, Instant)> {
        let allowed =
            self.0.iter().take_while(move |(source, _)| with_channels || **source == Source::Account);
        allowed.filter_map(|(source, errand)| Some((*source, errand.has_gap, errand.due?)))
    }

    pub fn succeed(&mut self, source: Source, is_last_page: bool, now: Instant) {
        match self.0.get_mut(&source) {
            Some(errand) if errand.is_demanded || !is_last_page => {
                (errand.due, errand.is_demanded, errand.trouble) = (Some(now), true, None);
            }
            _ => self.cancel(source),
        }
    }

    /// False if it is given up.
    pub fn put_off(&mut self, source: Source, setback: Setback, now: Instant, today: Timestamp) -> bool {
        let Some(errand) = self.0.get_mut(&source) else { return true };
        let trouble = errand.trouble.get_or_insert(Trouble { since: today, failures: 0, refusals: 0 });
        let pause = match setback {
            // A wait is no failure, however many come in a row.
            Setback::Wait(wait) => wait.max(FIRST_PAUSE),
            _ => {
                trouble.failures += 1;
                trouble.refusals += u32::from(matches!(setback, Setback::Refused));
                let is_lasting = trouble.failures >= FEWEST_ATTEMPTS && today.since(trouble.since) > PATIENCE;
                if is_lasting || trouble.refusals >= FEWEST_ATTEMPTS {
                    self.cancel(source);
                    return false;
                }
                FIRST_PAUSE.saturating_mul(2u32.saturating_pow(trouble.failures - 1)).min(LONGEST_PAUSE)
            }
        };
        if matches!(setback, Setback::NoAnswer) {
            errand.page = (errand.page / 10).max(1);
        }
        (errand.due, errand.is_demanded) = (Some(now + pause), true);
        true
    }

    pub fn cancel(&mut self, source: Source) {
        self.0.remove(&source);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ONE: Source = Source::Channel(1);
    const OTHER: Source = Source::Channel(2);

    /// Fails every attempt as soon as it is due. Returns each one's page, and how long that went on.
    fn fail_until_given_up(setback: Setback) -> (Vec<i32>, Duration) {
        let (mut errands, start, mut pages) = (Errands::default(), Instant::now(), Vec::new());
        errands.demand(ONE, start);
        loop {
            let now = errands.next_due(true).unwrap();
            pages.push(errands.begin(now, true).unwrap().1);
            if !errands.put_off(ONE, setback, now, Timestamp(0) + (now - start)) {
                return (pages, now - start);
            }
            // New posts do not cut the pause short.
            errands.note_gap(ONE, now - GAP_PATIENCE);
            assert!(errands.next_due(true) > Some(now));
        }
    }

    #[test]
    fn each_gap_has_half_a_second_of_its_own() {
        let (mut errands, start) = (Errands::default(), Instant::now());
        let at = |milliseconds| start + Duration::from_millis(milliseconds);
        errands.note_gap(ONE, at(0));
        errands.note_gap(OTHER, at(300));
        errands.note_gap_closed(ONE);
        assert_eq!((errands.begin(at(500), true), errands.next_due(true)), (None, Some(at(800))));
        assert_eq!(errands.begin(at(800), true), Some((OTHER, FULL_PAGE)));
        errands.succeed(OTHER, true, at(900));
        assert_eq!(errands.next_due(true), None);
    }

    #[test]
    fn a_refusal_is_given_up_in_seconds_and_a_fault_after_minutes() {
        assert_eq!(fail_until_given_up(Setback::Refused), (vec![FULL_PAGE; 4], Duration::from_millis(3500)));
        let (attempts, time) = fail_until_given_up(Setback::Fault);
        assert!((PATIENCE..PATIENCE + LONGEST_PAUSE).contains(&time) && attempts.len() < 20, "{time:?}");
    }

    #[test]
    fn pages_shrink_while_no_answer_comes() {
        assert_eq!(fail_until_given_up(Setback::NoAnswer).0[..4], [100, 10, 1, 1]);
    }
}
