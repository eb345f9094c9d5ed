//! A spammer's name may be the advert, so Telegram's notices of them go when they do.

use ethos_sandbox::{Content, Kind, Notice, Notices};

use crate::harness::{Scene, until};

fn notices_of(scene: &Scene, who: i64) -> (usize, usize) {
    let count = |posts: Vec<ethos_sandbox::Post>| {
        let is_theirs = |post: &&ethos_sandbox::Post| match post.content {
            Content::Notice(Notice::Removed(removed)) => removed == who,
            Content::Notice(Notice::JoinedByLink) => post.from == who,
            _ => false,
        };
        posts.iter().filter(is_theirs).count()
    };
    (count(scene.sandbox.history(scene.group)), count(scene.sandbox.posts(scene.group)))
}

#[tokio::test(flavor = "multi_thread")]
async fn they_go_after_a_ban_or_a_kick_for_a_picture_and_after_the_blacklists() {
    for kind in [Kind::Supergroup, Kind::Basic] {
        let scene = Scene::start(kind).await;
        scene.sandbox.show_notices(scene.group, Notices::JoinsAndBans).unwrap();
        let (spared, listed) = (scene.spam(&scene.counted).0, scene.member());
        scene.log_in("operator").await.ask("blacklist", &format!("id={listed}&reason=adverts")).await;
        for who in [scene.spam(&scene.banned).0, scene.spam(&scene.kicked).0, listed] {
            until("both notices have come and gone", || notices_of(&scene, who) == (2, 0)).await;
        }
        scene.settle().await;
        assert_eq!(notices_of(&scene, spared), (1, 1));
    }
}
