//! `/md5add --album` reports every picture of an album.

use ethos_sandbox::{Draft, Kind};

use crate::harness::Scene;

#[tokio::test(flavor = "multi_thread")]
async fn every_picture_is_reported_and_deleted_and_no_neighbour_is() {
    for kind in [Kind::Supergroup, Kind::Basic] {
        let scene = Scene::start(kind).await;
        scene.change("group set default delete_reported=true").await;
        let spammer = scene.member();
        let post = |media, album| scene.post(Draft { album: Some(album), ..Draft::media(spammer, &media) });
        let other_album = [1, 2].map(|seed| post(scene.photo(seed), 6));
        let no_picture = scene.sandbox.upload_file(b"plain words", "text/plain");
        let album =
            [scene.photo(3), scene.counted.clone(), no_picture, scene.photo(4)].map(|media| post(media, 7));

        let command = Draft::reply(scene.owner, "/md5add --album -l scam -a ban", album[1]);
        let answer = scene.ask_in(scene.group, command).await.text;
        let outcomes: Vec<_> =
            answer.lines().filter(|line| !line.starts_with("MD5")).map(|line| &line[..10]).collect();
        assert_eq!(outcomes[..4], ["1. Saved a", "2. This pi", "3. Nothing", "4. Saved a"], "{answer}");
        assert_eq!(answer.matches("Action: BAN").count(), 1);
        for part in album {
            scene.expect_deleted(part).await;
        }
        assert!([3, 4].iter().all(|&place| scene.pictures()[place]["labels"][0] == "SCAM"));

        scene.ask_in(scene.group, Draft::reply(scene.owner, "/md5add", other_album[0])).await;
        scene.expect_deleted(other_album[0]).await;
        scene.settle().await;
        assert!(scene.is_untouched((spammer, other_album[1])) && scene.pictures().len() == 6);
        assert!(scene.report(&scene.photo(5), "/md5add --album").await.starts_with("Saved"));
    }
}
