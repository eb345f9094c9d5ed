use ethos_domain::{Greeting, Group, GroupKind, Rights, SenderId, Timestamp};

use super::*;

on_both_databases! {
    async fn a_group_inherits_what_it_does_not_set(store) {
        for (group, text) in [(None, "verbose=on"), (None, "log_only=on"), (Some(BASIC), "log_only=off")] {
            commit!(store.assign_setting(group, &text.parse().unwrap()));
        }
        let resolved = async || store.groups_since(0).await.unwrap()[&BASIC].settings(&store.default_settings().await.unwrap());
        assert!(resolved().await.verbose && !resolved().await.log_only);
        commit!(store.assign_setting(Some(BASIC), &"log_only=inherit".parse().unwrap()));
        assert!(resolved().await.log_only);
    }

    async fn only_changed_groups_are_read_again(store) {
        add_bot(&store, &[BASIC, SUPERGROUP]).await;
        let revision = store.revision().await.unwrap();
        commit!(store.describe_group(&Group { id: BASIC, title: Some("a\0b".into()), kind: Some(GroupKind::Basic) }));
        let changed = store.groups_since(revision).await.unwrap();
        assert_eq!((changed.len(), changed[&BASIC].group.name()), (1, "ab".into()));
    }

    async fn a_group_that_the_bot_left_stays_only_if_assigned(store) {
        add_bot(&store, &[BASIC]).await;
        commit!(store.set_rights(BOT, SUPERGROUP, Rights::ALL));
        assert_eq!(store.memberships(Some(BOT)).await.unwrap().len(), 2);
        commit!(store.set_rights(BOT, SUPERGROUP, Rights::ABSENT));
        commit!(store.set_rights(BOT, BASIC, Rights::ABSENT));
        let left = store.memberships(None).await.unwrap();
        assert_eq!((left.len(), left[0].group.id, left[0].assigned), (1, BASIC, true));
    }

    async fn a_supergroup_takes_over_settings_bots_bans_and_history(store) {
        add_bot(&store, &[BASIC]).await;
        let id = add_picture(&store, 1, Status::Live).await;
        commit!(store.assign_setting(Some(BASIC), &"verbose=on".parse().unwrap()));
        commit!(store.set_greeting(BOT, BASIC, Greeting::Posted));
        let activity = commit!(store.log(NewActivity::change("Guard", "why".into())));
        commit!(store.keep_ban(ban(activity, BASIC, 9), Timestamp(1)));
        commit!(store.insert_report(id, &pictures::report(BASIC), 0));
        for group in [BASIC, BASIC, SUPERGROUP] {
            commit!(store.count_sighting(id, group, SenderId(9), Timestamp(1)));
            commit!(store.count_removal(group, Day(0)));
        }

        assert!(commit!(store.move_group(BASIC, SUPERGROUP)));
        assert!(!commit!(store.move_group(BASIC, SUPERGROUP)));
        commit!(store.assign_setting(Some(BASIC), &"log_only=on".parse().unwrap()));

        let groups = store.groups_since(0).await.unwrap();
        let (old, new) = (&groups[&BASIC], &groups[&SUPERGROUP]);
        assert_eq!((old.migrated_to, old.bots.len()), (Some(SUPERGROUP), 0));
        let settings = new.settings(&Default::default());
        assert!(settings.verbose && settings.log_only && settings.trusted);
        assert_eq!((&new.bots[0].greeting, new.standing_bans.len()), (&Some(Greeting::Posted), 1));
        let seen = &store.seen_in(&[id]).await.unwrap()[&id];
        assert_eq!((seen.len(), seen[0].group.id, seen[0].times_seen), (1, SUPERGROUP, 3));
        assert_eq!(store.reports(&[id]).await.unwrap()[&id][0].group.id, SUPERGROUP);
        assert_eq!(store.removals_by_group(Day(0)).await.unwrap(), [(SUPERGROUP, 3)].into());
        assert_eq!(commit!(store.standing_ban(activity)), Some(ban(activity, SUPERGROUP, 9)));
    }
}
