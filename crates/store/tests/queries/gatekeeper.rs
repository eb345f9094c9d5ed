use std::time::Duration;

use ethos_domain::{
    ActivityKind, MessageId, Party, SenderId, Timestamp,
    gate::{Ballot, Challenge, ChallengeState, Newcomer, PromptState, Vote},
};

use super::*;

const EVE: SenderId = SenderId(5_000_000_001);

fn eve() -> Party {
    Party { id: EVE, name: "Eve".into() }
}

on_both_databases! {
    async fn a_challenge_is_found_while_it_waits_and_pruned_once_it_has_ended(store) {
        add_bot(&store, &[SUPERGROUP]).await;
        let activity = commit!(store.log(NewActivity { kind: ActivityKind::Challenge, ..NewActivity::change("bot", "Joined.".into()) }));
        let prompt = commit!(store.insert_prompt(BOT, SUPERGROUP, Some(EVE), 7));
        let waiting = commit!(store.insert_challenge(Challenge {
            id: 0,
            bot: BOT,
            group: SUPERGROUP,
            who: eve(),
            is_request: true,
            state: ChallengeState::Waiting,
            activity,
            prompt: Some(prompt),
            joined_at: Timestamp(1),
            deadline: Some(Timestamp(2)),
            muted_until: Some(Timestamp(3)),
            was_muted_until: None,
            is_muted: true,
            has_entered: false,
        }));
        assert_eq!(commit!(store.challenge_begun_by(activity)), Some(waiting.clone()));
        assert!(store.activity(&Default::default(), 1).await.unwrap().entries[0].is_open);
        let later = Timestamp::now() + Duration::from_secs(60);
        commit!(store.prune_history(later));
        assert_eq!(store.waiting_challenges(BOT).await.unwrap(), commit!(store.waiting_on(prompt)));
        assert!(commit!(store.is_anyone_waiting_on(prompt)));

        let passed = Challenge { state: ChallengeState::Passed, ..waiting };
        commit!(store.save_challenge(&passed));
        commit!(store.update_prompt(prompt, PromptState::Closed, Some(MessageId(9))));
        assert!(!commit!(store.is_anyone_waiting_on(prompt)));
        assert_eq!(store.latest_challenge(SUPERGROUP, EVE).await.unwrap(), Some(passed));
        commit!(store.prune_history(later));
        assert_eq!((store.latest_challenge(SUPERGROUP, EVE).await.unwrap(), store.prompt(prompt).await.unwrap()), (None, None));
    }

    async fn a_vote_takes_one_ballot_from_each_and_closes_once(store) {
        add_bot(&store, &[SUPERGROUP]).await;
        let activity = commit!(store.log(NewActivity::change("bot", "Flagged.".into())));
        let (prompt, voter) = (commit!(store.insert_prompt(BOT, SUPERGROUP, None, 0)), SenderId(2));
        let new = Vote {
            id: 0,
            bot: BOT,
            group: SUPERGROUP,
            message: MessageId(4),
            topic: Some(MessageId(3)),
            suspect: eve(),
            is_established: true,
            opener: Some(voter),
            quorum: 2,
            opened_at: Timestamp(10),
            deadline: Timestamp(20),
            is_open: true,
            prompt,
            activity,
        };
        commit!(store.insert_vote(&new));
        let vote = store.vote_asked_by(prompt).await.unwrap().unwrap();
        assert_eq!(store.open_votes(BOT).await.unwrap(), [Vote { id: vote.id, ..new }]);
        assert_eq!(commit!(store.count_votes_opened_by(voter, Timestamp(9))), 1);
        assert_eq!(commit!(store.count_votes_opened_by(voter, Timestamp(10))), 0);

        let ballot = Ballot { voter, is_spam: true, is_admin: false };
        assert!(commit!(store.cast(vote.id, ballot)) && !commit!(store.cast(vote.id, Ballot { is_spam: false, ..ballot })));
        assert_eq!(store.ballots(vote.id).await.unwrap(), [ballot]);
        assert!(commit!(store.close_vote(vote.id)) && !commit!(store.close_vote(vote.id)));
        commit!(store.prune_history(Timestamp(11)));
        assert!(store.ballots(vote.id).await.unwrap().is_empty());
    }

    async fn a_pass_keeps_its_date_and_moves_with_its_group(store) {
        add_bot(&store, &[BASIC]).await;
        commit!(store.save_newcomer(BASIC, EVE, Newcomer::passed(Timestamp(5))));
        commit!(store.pass_newcomer(BASIC, EVE));
        commit!(store.move_group(BASIC, SUPERGROUP));
        assert_eq!(store.newcomer(SUPERGROUP, EVE).await.unwrap(), Newcomer::passed(Timestamp(5)));
    }

    async fn strangers_calls_count_toward_both_limits(store) {
        let mut spent = Vec::new();
        for strangers in [Some(1), Some(1), None, None] {
            spent.push(commit!(store.spend_model_call(2, strangers)));
        }
        assert_eq!(spent, [true, false, true, false]);
    }

    async fn general_is_used_until_it_is_closed(store) {
        add_bot(&store, &[SUPERGROUP]).await;
        commit!(store.note_topic(SUPERGROUP, Some(MessageId(8)), true));
        assert_eq!(commit!(store.open_topic(SUPERGROUP)), None);
        commit!(store.note_topic(SUPERGROUP, None, false));
        assert_eq!(commit!(store.open_topic(SUPERGROUP)), Some(MessageId(8)));
    }
}
