//! Sets this build's figures beside a baseline's, which ran turn about with it.

use crate::{Figure, figure::Bar, percentile};

/// One run of a part by each of the two.
pub struct Round {
    pub ours: Vec<Figure>,
    pub baseline: Vec<Figure>,
}

/// Each of our figures as it was in its worst round, and then the median of its ratios.
pub fn with_ratios(rounds: &[Round]) -> Vec<Figure> {
    let mut figures = Vec::new();
    for (place, first) in rounds.iter().take(1).flat_map(|round| round.ours.iter().enumerate()) {
        let pairs = || rounds.iter().map(|round| (round.ours[place].value, round.baseline[place].value));
        let median = |mut values: Vec<f64>| percentile(&mut values, 0.5);
        let share = match first.bar {
            Some(Bar::AtMost(_)) => 1.0,
            Some(Bar::AtLeast(_)) => 0.0,
            None => 0.5,
        };
        let value = percentile(&mut pairs().map(|(ours, _)| ours).collect::<Vec<_>>(), share);
        figures.push(Figure { value, ..first.clone() });
        // A figure that the baseline cannot give is not a number.
        if pairs().all(|(_, theirs)| theirs > 0.0) {
            let theirs = median(pairs().map(|(_, theirs)| theirs).collect());
            let ratio = median(pairs().map(|(ours, theirs)| ours / theirs).collect());
            let name = format!("      over the baseline's {theirs:.2} {}", first.unit);
            figures.push(Figure { bar: first.ratio_bar, ..Figure::new(name, ratio, "x", None) });
        }
    }
    figures
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bar_must_hold_in_every_round_and_a_ratio_is_taken_within_each() {
        let figures = |time, queries| {
            vec![
                Figure::new("Time", time, "ms", Some(25.0)).over_the_baseline(Bar::AtMost(0.6)),
                Figure::new("Queries", queries, "", None),
            ]
        };
        let rounds = [(10.0, 20.0), (30.0, 60.0), (12.0, 15.0)]
            .map(|(ours, theirs)| Round { ours: figures(ours, 1.0), baseline: figures(theirs, f64::NAN) });
        let found: Vec<_> =
            with_ratios(&rounds).iter().map(|figure| (figure.value, figure.is_missed())).collect();
        assert_eq!(found, [(30.0, true), (0.5, false), (1.0, false)]);
    }
}
