//! What Telegram will not say just now is asked again, and what it shows in place of our restriction is written down.

use ethos_domain::{ActivityKind, Step, TaskState};
use ethos_sandbox::{Ban, Draft, Kind, Role, drawing};

use crate::harness::{Ethos, Scene, eventually, until};

async fn ended_step(scene: &Scene, who: i64, entry: &str, what: &str) -> Step {
    let has_ended = |step: &Step| step.what == what && step.state != TaskState::Waiting;
    eventually("the step ends", async || scene.logged_of(who, entry).await.steps.into_iter().find(has_ended))
        .await
}

#[tokio::test(flavor = "multi_thread")]
async fn a_kept_ban_is_neither_lifted_nor_enforced_until_telegram_says_who_came_back() {
    let scene = Scene::start(Kind::Basic).await;
    let [returned, invited] = [(); 2].map(|()| scene.spam(&scene.banned).0);
    scene.expect_removed(returned).await;
    scene.expect_removed(invited).await;
    scene.settle().await;

    scene.sandbox.keep_failing("messages.getFullChat", 420, "FLOOD_WAIT_700");
    scene.sandbox.join(scene.group, returned).unwrap();
    scene.sandbox.set_role(scene.group, scene.owner, invited, Some(Role::Member)).unwrap();
    for who in [returned, invited] {
        assert_eq!(scene.logged_of(who, "Came back after a ban").await.kind, ActivityKind::Unjudged);
    }
    scene.sandbox.mend("messages.getFullChat");
    scene.skip(2).await;
    let greeting = scene.say(invited, "Thank you for having me back");
    scene.settle().await;
    scene.skip(31).await;
    scene.expect_removed(returned).await;
    scene.logged_of(invited, "added by an admin. The ban is lifted").await;
    assert!(scene.is_untouched(greeting));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_clean_up_comes_back_to_a_post_that_telegram_would_not_show() {
    for method in ["channels.getMessages", "channels.getParticipant"] {
        let scene = Scene::start(Kind::Supergroup).await;
        let (who, post) = scene.spam(&scene.photo(9));
        scene.expect_kept(1).await;
        scene.sandbox.keep_failing(method, 500, "RPC_CALL_FAIL");
        scene.list(&drawing::scenery(9), "--action ban").await;
        scene.run("picture approve 4");
        scene.skip(16).await;
        // Skips the pauses of the half minute for which the bot asks again.
        let store = scene.store().await;
        eventually("it gives up for now", async || {
            scene.skip(2).await;
            let entries = store.activity(&Default::default(), 1000).await.unwrap().entries;
            entries.into_iter().find(|entry| entry.reason.contains("is not cleaned up yet"))
        })
        .await;
        assert_eq!(scene.logged_of(who, "is not cleaned up yet").await.kind, ActivityKind::Unjudged);
        scene.sandbox.mend(method);
        scene.skip(61).await;
        scene.expect_deleted(post).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_votes_verdict_waits_for_telegram() {
    let (scene, [elder]) = Scene::with_elders(Ethos::new().await, Kind::Supergroup, "voting=true").await;
    let spam = scene.say(scene.member(), "Buy my beans");
    let vote = scene.flag(elder, spam.1).await;
    scene.settle().await;
    let before = scene.calls("channels.getParticipant");
    scene.sandbox.fail_after(1, "channels.getParticipant", 420, "FLOOD_WAIT_700");
    scene.cast(scene.owner, &vote, "Spam").await;
    until("the suspect is asked about", || scene.calls("channels.getParticipant") >= before + 2).await;
    scene.expect_banned(spam).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_bot_that_cannot_ask_who_added_it_stays() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.settle().await;
    let before = scene.calls("channels.getParticipant");
    // The first call is for the bot's own rights.
    scene.sandbox.fail_after(1, "channels.getParticipant", 420, "FLOOD_WAIT_700");
    let group = scene.sandbox.add_group("Strangers", Kind::Supergroup, scene.owner);
    scene.sandbox.show_notices(group, ethos_sandbox::Notices::None).unwrap();
    scene.run(&format!("group set {group} min_members=0"));
    scene.sandbox.set_role(group, scene.owner, scene.bot.id, Some(Role::FULL_ADMIN)).unwrap();
    until("it has asked", || scene.calls("channels.getParticipant") >= before + 2).await;
    scene.settle().await;
    scene.ask_in(group, Draft::text(scene.owner, "/lang en")).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_kick_or_a_mute_that_telegram_made_endless_shows_as_failed() {
    let scene = Scene::guarded("captcha=true").await;
    let spammer = scene.sandbox.add_person("Spammer");
    scene.sandbox.set_role(scene.group, scene.owner, spammer, Some(Role::Member)).unwrap();
    // With the server's clock behind, Telegram takes each end to be too near, and so to mean for ever.
    scene.sandbox.skip(600);
    scene.post(Draft::media(spammer, &scene.kicked));
    let (newcomer, challenge) = scene.challenged().await;
    scene.answer(newcomer, &challenge, true).await;
    for (who, entry, what, found) in
        [(spammer, "Posted picture", "kick", "a ban"), (newcomer, "was challenged", "unmute", "a mute")]
    {
        let Step { state, note, .. } = ended_step(&scene, who, entry, what).await;
        assert_eq!(state, TaskState::Failed);
        assert!(note.unwrap().contains(&format!("but {found} with no end, placed by the bot Guard")));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_kick_that_an_admin_turns_into_a_ban_says_so() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.settle().await;
    // The sender is asked about for the decision, for the kick, and before its short ban is lifted.
    scene.sandbox.fail_after(2, "channels.getParticipant", 420, "FLOOD_WAIT_2");
    let (who, _) = scene.spam(&scene.kicked);
    scene.expect_removed(who).await;
    let ban = scene.restrict(who, Ban::VIEW_MESSAGES);
    let Step { state, note, .. } = ended_step(&scene, who, "Posted picture", "kick").await;
    assert_eq!((state, scene.sandbox.ban(scene.group, who)), (TaskState::Skipped, ban));
    assert!(note.unwrap().contains(&format!("placed by admin {}, which stays", scene.owner)));
}
