//! Undo lifts the bans that Ethos placed, and no others.

use ethos_domain::{Activity, BanState};
use ethos_sandbox::{Ban, Draft, Kind, Role};
use ethos_store::ActivityFilter;

use crate::harness::{Browser, Ethos, Scene, eventually, until};

/// Waits for the latest decision about a person to have a ban in this state.
async fn entry(scene: &Scene, who: i64, ban: Option<BanState>) -> Activity {
    let store = scene.store().await;
    let filter =
        ActivityFilter { person: Some(who.to_string()), kind: "removal".parse().ok(), ..Default::default() };
    let look =
        async || store.activity(&filter, 1).await.unwrap().entries.pop().filter(|entry| entry.ban == ban);
    eventually(&format!("their ban is {ban:?}"), look).await
}

async fn undo(scene: &Scene, operator: &Browser, who: i64) -> String {
    let id = entry(scene, who, Some(BanState::Standing)).await.id;
    operator.ask("undo", &format!("id={id}")).await.to_string()
}

#[tokio::test]
async fn undo_lifts_the_ban_once_and_says_that_the_post_is_gone() {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    let scene = Scene::prepare(ethos, Kind::Supergroup, 2).open().await;
    let (operator, (who, _)) = (scene.log_in("operator").await, scene.spam(&scene.banned));
    assert!(undo(&scene, &operator, who).await.contains("A deleted post cannot come back"));
    let decision = entry(&scene, who, Some(BanState::Lifted)).await;
    scene.sandbox.join(scene.group, who).unwrap();
    assert_eq!(scene.logged("Undid the ban").await.actor, "operator");
    assert!(operator.send("undo", &format!("id={}", decision.id)).await.1.contains("nothing left to undo"));
}

#[tokio::test]
async fn an_admins_earlier_mute_comes_back_and_their_later_ban_stays() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (operator, muted) = (scene.log_in("operator").await, scene.member());
    let until = ethos_domain::Timestamp::now().seconds() as i32 + 7200;
    let mute = Ban { forbidden: 1 << 8, until, by: scene.owner };
    scene.sandbox.restrict(scene.group, muted, Some(mute)).unwrap();
    scene.post(Draft::media(muted, &scene.banned));
    undo(&scene, &operator, muted).await;
    entry(&scene, muted, Some(BanState::Lifted)).await;
    assert_eq!(scene.sandbox.ban(scene.group, muted), Some(Ban { by: scene.bot.id, ..mute }));

    let (who, _) = scene.spam(&scene.banned);
    entry(&scene, who, Some(BanState::Standing)).await;
    let theirs = Ban { forbidden: Ban::VIEW_MESSAGES, until: 0, by: scene.owner };
    scene.sandbox.restrict(scene.group, who, Some(theirs)).unwrap();
    undo(&scene, &operator, who).await;
    entry(&scene, who, Some(BanState::Lifted)).await;
    assert_eq!(scene.sandbox.ban(scene.group, who), Some(theirs));
    assert!(
        scene.logged("Undid the ban").await.steps[0].note.as_ref().unwrap().contains("An admin has since")
    );
}

#[tokio::test]
async fn undo_all_disables_the_picture_and_lifts_its_bans_in_every_kind_of_group() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (operator, basic) = (scene.log_in("operator").await, scene.unassigned_group(Kind::Basic));
    let channel = scene.sandbox.add_group("Posts as a channel", Kind::Channel, scene.owner);
    let (person, in_basic) = (scene.spam(&scene.banned).0, scene.member_of(basic));
    scene.post(Draft::media(channel, &scene.banned));
    scene.sandbox.post(basic, Draft::media(in_basic, &scene.banned)).unwrap();
    operator.ask("edit_picture", "id=2&action=BAN").await;
    scene.settle().await;
    let other = scene.spam(&scene.kicked).0;
    for who in [person, channel, in_basic, other] {
        entry(&scene, who, Some(BanState::Standing)).await;
    }

    assert!(operator.ask("undo_all", "id=1").await.to_string().contains("Lifting 3 bans"));
    let again = scene.spam(&scene.banned);
    for who in [person, channel, in_basic] {
        entry(&scene, who, Some(BanState::Lifted)).await;
    }
    scene.sandbox.join(basic, in_basic).unwrap();
    scene.settle().await;
    assert!(
        !scene.is_banned(person)
            && !scene.is_banned(channel)
            && scene.sandbox.role(basic, in_basic).is_some()
    );
    assert!(scene.is_banned(other) && scene.is_untouched(again));
    assert_eq!(scene.record(&scene.banned)["status"], "disabled");
}

#[tokio::test]
async fn a_ban_that_is_still_waiting_is_called_off() {
    let scene = Scene::start(Kind::Supergroup).await;
    let operator = scene.log_in("operator").await;
    scene.sandbox.fail_next("channels.editBanned", 420, "FLOOD_WAIT_6");
    let first = scene.spam(&scene.banned).0;
    until("the ban is tried", || scene.calls("channels.editBanned") == 1).await;
    let (second, post) = scene.spam(&scene.banned);
    scene.expect_deleted(post).await;

    operator.ask("undo_all", "id=1").await;
    entry(&scene, first, Some(BanState::Lifted)).await;
    assert_eq!(entry(&scene, second, None).await.steps[1].note.as_deref(), Some("Called off by operator."));
    assert_eq!(
        (scene.calls("channels.editBanned"), scene.sandbox.role(scene.group, second)),
        (1, Some(Role::Member))
    );
}

#[tokio::test]
async fn a_ban_that_could_not_be_lifted_can_be_undone_again() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (operator, (who, _)) = (scene.log_in("operator").await, scene.spam(&scene.banned));
    entry(&scene, who, Some(BanState::Standing)).await;
    scene.sandbox.fail_next("channels.editBanned", 400, "CHAT_ADMIN_REQUIRED");
    undo(&scene, &operator, who).await;
    entry(&scene, who, Some(BanState::Standing)).await;
    assert!(operator.page("/").await.contains("1 action failed"));

    scene.change(&format!("bot deactivate {}", scene.bot.id)).await;
    assert!(undo(&scene, &operator, who).await.contains("must be activated first"));
    scene.run(&format!("bot activate {}", scene.bot.id));
    until("the ban is lifted", || !scene.is_banned(who)).await;
}

#[tokio::test]
async fn someone_whom_an_admin_lets_back_in_is_no_longer_shown_as_banned() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (who, _) = scene.spam(&scene.banned);
    entry(&scene, who, Some(BanState::Standing)).await;
    scene.sandbox.restrict(scene.group, who, None).unwrap();
    scene.sandbox.join(scene.group, who).unwrap();
    assert!(!entry(&scene, who, Some(BanState::Lifted)).await.can_be_undone());
}

#[tokio::test]
async fn a_kick_in_a_flood_wait_is_called_off_and_an_admins_ban_of_a_channel_is_not_taken_over() {
    let scene = Scene::start(Kind::Supergroup).await;
    let operator = scene.log_in("operator").await;
    scene.sandbox.fail_next("channels.editBanned", 420, "FLOOD_WAIT_4");
    let (who, _) = scene.spam(&scene.kicked);
    eventually("the kick waits", async || entry(&scene, who, None).await.steps[1].note.clone()).await;
    let channel = scene.sandbox.add_group("Posts as a channel", Kind::Channel, scene.owner);
    scene.post(Draft::media(channel, &scene.banned));
    let theirs = Ban { forbidden: Ban::VIEW_MESSAGES, until: 0, by: scene.owner };
    scene.sandbox.restrict(scene.group, channel, Some(theirs)).unwrap();

    operator.ask("undo_all", "id=2").await;
    let is_skipped = async || {
        entry(&scene, channel, None).await.steps[1]
            .note
            .clone()
            .filter(|note| note.contains("banned already"))
    };
    eventually("the channel's ban is skipped", is_skipped).await;
    assert_eq!(
        (scene.sandbox.role(scene.group, who), scene.sandbox.ban(scene.group, channel)),
        (Some(Role::Member), Some(theirs))
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_late_part_of_an_album_stays_once_its_removal_has_been_undone() {
    let scene = Scene::start(Kind::Supergroup).await;
    let operator = scene.log_in("operator").await;
    let part = |who, media| (who, scene.post(Draft { album: Some(who), ..Draft::media(who, media) }));
    let (unbanned, kicked, innocent) = (scene.member(), scene.member(), scene.photo(1));
    scene.expect_banned(part(unbanned, &scene.banned)).await;
    scene.expect_deleted(part(kicked, &scene.kicked).1).await;
    scene.expect_removed(kicked).await;
    undo(&scene, &operator, unbanned).await;
    operator.ask("undo_all", "id=2").await;
    for who in [unbanned, kicked] {
        until("they may come back", || scene.sandbox.join(scene.group, who).is_ok()).await;
        let late = part(who, &innocent);
        scene.settle().await;
        assert!(scene.is_untouched(late));
    }
}
