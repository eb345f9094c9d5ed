//! Counts over time, as bars.

use ethos_domain::{Day, plural, thousands};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Series {
    first: Day,
    days_a_bar: i64,
    bars: Vec<u64>,
}

impl Series {
    pub fn total(&self) -> u64 {
        self.bars.iter().sum()
    }

    pub fn latest(&self) -> u64 {
        self.bars.last().copied().unwrap_or(0)
    }
}

#[cfg(feature = "ssr")]
impl Series {
    const MONTH: i64 = 30;
    const MOST_BARS: i64 = 90;

    /// The first day of the month that ends today.
    pub fn month_start() -> Day {
        ethos_domain::Timestamp::now().day().plus(1 - Self::MONTH)
    }

    /// Up to today, from a month ago or from the first count if that is earlier.
    pub fn of(counts: &[(Day, u64)]) -> Self {
        let (start, end) = (Self::month_start(), Self::month_start().plus(Self::MONTH));
        let days = end.0 - counts.iter().map(|(day, _)| *day).fold(start, Day::min).0;
        let days_a_bar = (days + Self::MOST_BARS - 1) / Self::MOST_BARS;
        let mut bars = vec![0; ((days + days_a_bar - 1) / days_a_bar) as usize];
        let first = end.plus(-days_a_bar * bars.len() as i64);
        for (day, count) in counts {
            if let Some(bar) = bars.get_mut(((day.0 - first.0) / days_a_bar) as usize) {
                *bar += count;
            }
        }
        Self { first, days_a_bar, bars }
    }
}

#[component]
pub fn Chart(series: Series, noun: &'static str) -> impl IntoView {
    let (total, Series { first, days_a_bar, bars }) = (series.total(), series);
    let most = bars.iter().copied().max().unwrap_or(0);
    let each = if days_a_bar == 1 { "day".into() } else { format!("{days_a_bar} days") };
    let summary = format!("{} since {first}, at most {} in one bar", plural(total, noun), thousands(most));
    let bar = |(index, count): (i64, &u64)| {
        // Rounded up, so that a single one still shows.
        let height = (count * 100).div_ceil(most.max(1));
        view! {
            <g>
                <title>{format!("{}: {}", first.plus(index * days_a_bar), plural(*count, noun))}</title>
                <rect class="column" x={index * 10} y="0" width="10" height="100" />
                <rect x={index * 10 + 1} y={100 - height} width="8" height=height />
            </g>
        }
    };
    view! {
        <figure class="chart">
            <span class="hint">{thousands(most.max(1))}</span>
            <svg viewBox=format!("0 0 {} 100", bars.len() * 10) preserveAspectRatio="none" role="img" aria-label=summary>
                {(0..).zip(&bars).map(bar).collect_view()}
            </svg>
            <figcaption class="hint">
                <span>{first.to_string()}</span><span>{format!("A bar for each {each}, in UTC")}</span><span>"Today"</span>
            </figcaption>
        </figure>
    }
}

#[cfg(all(test, feature = "ssr"))]
mod tests {
    use super::*;

    #[test]
    fn a_long_history_gets_wider_bars_and_loses_no_count() {
        let today = ethos_domain::Timestamp::now().day();
        let month = Series::of(&[(today.plus(-3), 2)]);
        assert_eq!((month.bars.len(), month.days_a_bar, month.total()), (30, 1, 2));
        let years = Series::of(&[(today.plus(-1000), 1), (today.plus(-1), 2), (today, 4)]);
        assert_eq!((years.days_a_bar, years.bars[0], years.latest(), years.total()), (12, 1, 6, 7));
    }
}
