use std::time::Duration;

use ethos_domain::{
    Group, Party, SenderId, Timestamp,
    people::{Enforcement, Flag, FlagState, Listing, Source},
};
use ethos_store::{Among, PeopleFilter};

use super::*;

fn party(id: i64, name: &str) -> Party {
    Party { id: SenderId(id), name: name.into() }
}

fn flag(source: Source, at: Timestamp) -> Flag {
    Flag { id: 0, source, reason: "spam\0".into(), at, state: FlagState::Open, is_trusted: false }
}

fn by_admin() -> Flag {
    flag(Source::Admin { group: Group::unknown(BASIC), by: party(9, "Admin"), bot: BOT }, Timestamp(1))
}

async fn found(store: &Store, text: Option<&str>, only: Option<Among>) -> Vec<i64> {
    let people = store.people(&PeopleFilter { text: text.map(Into::into), only }, ALL).await.unwrap();
    people.iter().map(|person| person.who.id.0).collect()
}

on_both_databases! {
    async fn people_are_found_by_their_latest_name_and_by_what_waits(store) {
        commit!(store.note_whereabouts(&[(BASIC, party(1, "Old")), (SUPERGROUP, party(1, "Old")), (BASIC, party(2, "100%"))]));
        commit!(store.note_people(&[party(1, "Жанна"), party(2, "")], None));
        commit!(store.insert_flag(SenderId(2), &by_admin()));
        commit!(store.keep_undelivered(&party(3, "Owner"), "hello"));
        assert_eq!([found(&store, Some("жАН"), None).await, found(&store, Some("%"), None).await, found(&store, Some("3"), None).await], [[1], [2], [3]]);
        assert_eq!([found(&store, None, Some(Among::Waiting)).await, found(&store, None, Some(Among::Unreached)).await], [[2], [3]]);
        assert!(store.person(SenderId(1)).await.unwrap().unwrap().last_seen_at.is_some());

        assert_eq!(commit!(store.retrust_flags(BASIC, true, 10)), [SenderId(2)]);
        assert_eq!((store.count_waiting_flags().await.unwrap(), store.flagging_groups().await.unwrap()), (0, vec![(BASIC, true)]));
        assert_eq!((commit!(store.take_undelivered(SenderId(3))).len(), commit!(store.take_undelivered(SenderId(3))).len()), (1, 0));
    }

    async fn whoever_is_seen_while_on_the_blacklist_is_due_there_once(store) {
        add_bot(&store, &[BASIC]).await;
        let seen = [(BASIC, party(1, "Bob"))];
        commit!(store.note_people(&[party(1, "")], None));
        commit!(store.set_listing(SenderId(1), Some(&Listing { since: Timestamp(5), by_hand: None, is_by_score: false })));
        assert_eq!(store.listings_since(0).await.unwrap(), [(SenderId(1), true)]);
        assert!(commit!(store.note_whereabouts(&seen)));
        commit!(store.move_group(BASIC, SUPERGROUP));
        assert_eq!(store.due_enforcements(BOT).await.unwrap(), [(SUPERGROUP, SenderId(1))]);
        commit!(store.set_enforcement(SUPERGROUP, SenderId(1), Some(Enforcement::Unbanned), None));
        assert!(!commit!(store.note_whereabouts(&[(SUPERGROUP, party(1, "Bob"))])));
    }

    async fn only_the_flagged_and_the_blacklisted_are_remembered_for_good(store) {
        let (now, automatic) = (Timestamp::now(), Source::Score { group: Group::unknown(BASIC), message: ethos_domain::MessageId(1) });
        commit!(store.note_whereabouts(&[1, 2, 3, 4].map(|id| (BASIC, party(id, "Bob")))));
        commit!(store.insert_flag(SenderId(2), &by_admin()));
        for who in [3, 4] {
            commit!(store.insert_flag(SenderId(who), &flag(automatic.clone(), now - Flag::AUTOMATIC_LIFE - Flag::PAUSE)));
        }
        commit!(store.set_listing(SenderId(4), Some(&Listing { since: now, by_hand: None, is_by_score: false })));
        commit!(store.keep_undelivered(&party(1, ""), "hello"));
        commit!(store.prune_people(None));
        assert_eq!((found(&store, None, None).await.len(), found(&store, None, Some(Among::Flagged)).await), (4, vec![4, 2]));

        commit!(store.prune_people(Some(now + Duration::from_secs(60))));
        assert_eq!(found(&store, None, None).await, [4, 2]);
        assert!(store.whereabouts(SenderId(1)).await.unwrap().is_empty() && store.undelivered(SenderId(1)).await.unwrap().is_empty());
    }
}
