//! A forgotten picture is gone from the disk, and does not come back.

use ethos_domain::PictureId;
use ethos_sandbox::{Kind, drawing};

use crate::harness::{Scene, eventually};

/// Whether any of the database's files holds a stretch from the middle of `bytes`.
fn is_on_disk(scene: &Scene, bytes: &[u8]) -> bool {
    let files: Vec<_> = std::fs::read_dir(scene.path("data"))
        .unwrap()
        .map(|file| std::fs::read(file.unwrap().path()).unwrap())
        .collect();
    // A flat sky looks the same in any JPEG, so they are varied ones; and several, since one may straddle two pages.
    let is_varied = |stretch: &&[u8]| stretch.iter().collect::<std::collections::HashSet<_>>().len() > 36;
    let stretches: Vec<_> = bytes[bytes.len() / 2..].chunks_exact(48).filter(is_varied).take(3).collect();
    files.iter().any(|file| file.windows(48).any(|window| stretches.contains(&window)))
}

#[tokio::test]
async fn its_bytes_are_erased_everywhere_and_it_still_matches_by_md5() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (master, store, id) = (scene.log_in("master").await, scene.store().await, PictureId(4));
    let picture = drawing::scenery(10);
    let (photo, framed, innocent) =
        (scene.upload(&picture), scene.upload(&drawing::with_bar(&picture, "Look")), scene.photo(1));
    let mut recent = Vec::new();
    for (file, media) in (1..).zip([&photo, &framed, &innocent]) {
        scene.spam(media);
        recent.push(eventually("it is kept", async || store.recent_pixels(file).await.unwrap()).await);
    }
    let kept = recent.pop().unwrap();
    scene.report(&photo, "/md5add -a ban").await;
    let stored = [store.original(id).await, store.thumbnail(id).await, store.reference(id).await];
    let doomed: Vec<_> = stored.into_iter().map(|bytes| bytes.unwrap().unwrap()).chain(recent).collect();
    assert!(doomed.iter().all(|bytes| is_on_disk(&scene, bytes)));

    assert!(
        master
            .ask("forget_picture", "id=4")
            .await
            .to_string()
            .contains("Backups made before now still hold it")
    );
    assert_eq!(doomed.iter().map(|bytes| is_on_disk(&scene, bytes)).collect::<Vec<_>>(), [false; 5]);
    assert!(is_on_disk(&scene, &kept));
    assert_eq!(master.get("/pictures/4/thumbnail").await.status(), 404);

    let recoded = scene.upload(&drawing::with_grain(&picture, 3, 1));
    assert!(scene.report(&photo, "/md5add").await.contains("already listed"));
    assert!(scene.report(&recoded, "/md5add").await.contains("Saved as pending"));
    scene.write("again.jpg", photo.bytes());
    scene.run("picture add again.jpg");
    scene.settle().await;
    assert!(!is_on_disk(&scene, photo.bytes()) && !is_on_disk(&scene, recoded.bytes()));
    assert_eq!(
        (&scene.record(&recoded)["forgotten"], store.recent_pixels(4).await.unwrap()),
        (&true.into(), Some(vec![]))
    );

    scene.change("picture approve 4").await;
    scene.expect_banned(scene.spam(&photo)).await;
}

#[tokio::test]
async fn a_record_that_is_a_copy_goes_with_it_and_a_dark_picture_stays_forgotten() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (master, picture) = (scene.log_in("master").await, drawing::scenery(10));
    let mut dark = drawing::scenery(11);
    dark.iter_mut().for_each(|value| *value /= 32);
    let files = [
        drawing::png(&picture),
        drawing::jpeg(&picture, 80),
        drawing::png(&drawing::with_label(&picture, "@other")),
        drawing::png(&dark),
    ];
    for file in files {
        scene.write("next", &file);
        scene.run("picture add next");
    }
    assert!(master.ask("forget_picture", "id=4").await.to_string().contains("still stored: picture 6."));
    master.ask("forget_picture", "id=7").await;
    scene.write("next", &drawing::bmp(&dark));
    scene.run("picture add next");
    let forgotten: Vec<_> =
        scene.pictures()[3..].iter().map(|picture| picture["forgotten"] == true).collect();
    assert_eq!(forgotten, [true, true, false, true, true]);
}
