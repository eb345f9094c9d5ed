use ethos_domain::SenderId;
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use super::*;
use crate::{
    chat::ChatError,
    testing::{NOW, WHO, settings, vote},
};

#[test]
fn the_quorum_is_a_share_of_the_members_within_its_bounds() {
    assert_eq!([0, 40, 41, 200, 100_000].map(|members| quorum(members, &settings(""))), [2, 2, 3, 10, 10]);
    assert_eq!(quorum(0, &settings("vote_min=0")), 1);
}

#[test]
fn it_takes_a_majority_at_quorum_or_an_admin() {
    let verdict = |votes: &str| {
        let ballot = |mark: char| Ballot {
            voter: SenderId(1),
            is_spam: "sS".contains(mark),
            is_admin: mark.is_uppercase(),
        };
        count(&votes.chars().map(ballot).collect::<Vec<_>>(), 2).is_spam
    };
    let verdicts = ["s", "ss", "sh", "shs", "hh", "sH", "S"].map(verdict);
    assert_eq!(verdicts, [None, Some(true), None, Some(true), Some(false), Some(false), Some(true)]);
}

fn input() -> impl Strategy<Value = Input> {
    let unknown = Sender::Unknown(ChatError::Unavailable(String::new()));
    let suspects = prop::sample::select(vec![Sender::Other, Sender::Admin, Sender::Summoner, unknown]);
    prop_oneof![
        6 => (1..8i64, any::<bool>()).prop_map(|(voter, is_spam)| Input::Cast(Ballot { voter: SenderId(voter), is_spam, is_admin: voter == 1 })),
        3 => Just(Input::Count),
        3 => suspects.prop_map(|suspect| Input::Convict { suspect, album: None }),
        1 => Just(Input::CallOff("a test")),
    ]
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn in_any_order_it_ends_once_and_only_a_verdict_removes_anything(
        inputs in prop::collection::vec((input(), 0..100u64), 0..16),
        is_established: bool,
    ) {
        let (mut vote, mut ballots, mut now) = (Vote { is_established, quorum: 3, ..vote() }, Vec::<Ballot>::new(), NOW);
        let by_the_clock = [(Input::Count, 7200), (Input::Convict { suspect: Sender::Other, album: None }, 0)];
        for (input, wait) in inputs.into_iter().chain(by_the_clock) {
            now = now + Duration::from_secs(wait);
            for effect in step(&vote.clone(), &ballots.clone(), input.clone(), &settings(""), now) {
                match effect {
                    Effect::Cast(_, ballot) => {
                        prop_assert!(vote.is_open && ballot.voter != WHO && ballots.iter().all(|cast| cast.voter != ballot.voter));
                        ballots.push(ballot);
                    }
                    Effect::CloseVote { .. } => prop_assert!(std::mem::take(&mut vote.is_open), "it ended twice"),
                    Effect::Decide(Decision { sanction, .. }) => {
                        let (spam, admin) = (ballots.iter().filter(|cast| cast.is_spam).count(), ballots.iter().find(|cast| cast.is_admin));
                        prop_assert!(admin.map_or(ballots.len() >= 3 && 2 * spam > ballots.len(), |admin| admin.is_spam));
                        let Input::Convict { suspect: suspect @ (Sender::Other | Sender::Summoner), .. } = &input else { panic!("{input:?}") };
                        prop_assert!(sanction.is_none() || (*suspect == Sender::Other && (admin.is_some() || !is_established)));
                        prop_assert!(sanction != Some(Sanction::Ban) || admin.is_some());
                    }
                    _ => {}
                }
            }
        }
        prop_assert!(!vote.is_open);
    }
}
