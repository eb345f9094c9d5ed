use std::time::Duration;

use ethos_domain::{ApiCredentials, BotStatus, Connection, Role, Timestamp};

use super::*;

on_both_databases! {
    async fn a_bot_starts_disabled_at_level_one(store) {
        add_bot(&store, &[]).await;
        let bot = store.bot(BOT).await.unwrap().unwrap();
        assert_eq!((bot.status, bot.run_level, bot.connection), (BotStatus::Disabled, RunLevel::Commands, Connection::Offline));
        assert_eq!(store.bot_token(BOT).await.unwrap().unwrap().expose(), "7:s3cret");

        commit!(store.set_last_error(BOT, Some("down")));
        commit!(store.restart_bot(BOT));
        let restarted = store.bots().await.unwrap().remove(0);
        assert_eq!((restarted.epoch, restarted.last_error), (bot.epoch + 1, None));
    }

    async fn a_new_token_discards_the_telegram_login(store) {
        add_bot(&store, &[]).await;
        commit!(store.save_login(BOT, "old keys"));
        commit!(store.save_update_state(BOT, Some("pts".into())));
        commit!(store.save_login(BOT, "keys"));
        commit!(store.save_access_hashes(BOT, &[(5, 1)]));
        commit!(store.save_access_hashes(BOT, &[(5, i64::MIN), (6, 2)]));
        let saved = store.session(BOT).await.unwrap().unwrap();
        assert_eq!((saved.login.as_deref(), saved.update_state.as_deref()), (Some("keys"), Some("pts")));
        assert_eq!(store.access_hash(BOT, 5).await.unwrap(), Some(i64::MIN));

        commit!(store.replace_token(&"7:other".parse().unwrap()));
        let saved = store.session(BOT).await.unwrap().unwrap();
        assert_eq!((saved.login, saved.update_state.as_deref()), (None, Some("pts")));
    }

    async fn there_is_one_api_pair(store) {
        for id in ["1", "2"] {
            commit!(store.set_api_credentials(&ApiCredentials::new(id, "abc").unwrap()));
        }
        let stored = store.api_credentials().await.unwrap().unwrap();
        assert_eq!((stored.id, stored.hash.as_str()), (2, "abc"));
    }

    async fn operators_names_differ_by_more_than_case(store) {
        assert!(!store.has_master().await.unwrap());
        let added = commit!(store.insert_operator(&"Émile".parse().unwrap(), Role::Master, "hash".into())).unwrap();
        assert_eq!(commit!(store.insert_operator(&"éMILE".parse().unwrap(), Role::Viewer, "hash".into())), None);
        assert_eq!(store.credentials(" émile\0").await.unwrap().unwrap().operator, added);
        assert_eq!(store.operators().await.unwrap(), [added]);
        assert!(store.has_master().await.unwrap());
    }

    async fn a_console_login_ends_when_it_expires_or_is_ended(store) {
        let later = Timestamp::now() + Duration::from_secs(600);
        commit!(store.save_console_login("fresh", "{}".into(), later));
        commit!(store.save_console_login("stale", "{}".into(), Timestamp(1)));
        assert_eq!(store.login("fresh").await.unwrap(), Some(("{}".into(), later)));
        assert_eq!(store.login("stale").await.unwrap(), None);
        commit!(store.end_console_login("fresh"));
        assert_eq!(store.login("fresh").await.unwrap(), None);
    }
}
