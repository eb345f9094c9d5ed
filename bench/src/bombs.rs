//! One member posts 20 small PNGs of 50 megapixels and 16 bits, while listed pictures are posted in another group.

use std::{path::Path, time::Duration};

use anyhow::{Result, ensure};
use ethos_sandbox::{Draft, Kind, Role, drawing};

use crate::{
    Figure,
    install::{Install, PATIENCE},
};

const BOMBS: u8 = 20;
const BETWEEN_POSTS: Duration = Duration::from_millis(250);

pub async fn measure(program: &Path) -> Result<Vec<Figure>> {
    let install = Install::new(program).await?;
    let sandbox = &install.sandbox;
    let (bot, owner) = (sandbox.add_bot("bench_bot"), sandbox.add_person("Owner"));
    let groups @ [bombed, other] = [(); 2].map(|()| sandbox.add_group("Bench", Kind::Supergroup, owner));
    for group in groups {
        sandbox.set_role(group, owner, bot.id, Some(Role::FULL_ADMIN))?;
    }
    let advert = drawing::advert(1);
    std::fs::write(install.folder.path().join("listed.png"), drawing::png(&advert))?;
    install.run("picture add --live --action ban listed.png", "").await?;
    install
        .run(
            &format!("bot add --name Bench --run-level 2 --group {bombed} --group {other} --activate"),
            &bot.token,
        )
        .await?;
    let bombs: Result<Vec<_>, _> = (0..BOMBS).map(|shade| drawing::deep_png(7070, 7070, shade)).collect();
    let (bombs, copy) = (bombs?, drawing::jpeg(&advert, 90));
    let server = install.serve().await?;
    let has_greeted =
        || groups.iter().all(|group| sandbox.posts(*group).iter().any(|post| post.from == bot.id));
    ensure!(sandbox.wait_until(PATIENCE, has_greeted).await, "the bot never logged in");

    let post = |group, media| {
        let member = sandbox.add_person("Member");
        sandbox.join(group, member).and_then(|()| sandbox.post(group, Draft::media(member, &media)))
    };
    for bomb in &bombs {
        post(bombed, sandbox.upload_file(bomb, "image/png"))?;
    }
    let (store, mut slowest) = (install.store().await?, Duration::ZERO);
    // Each is kept for clean-ups once it has been judged.
    for turn in 0.. {
        ensure!(turn < 1000, "the large pictures were never all judged");
        if store.last_recent_file().await? >= BOMBS.into() {
            break;
        }
        let media = if turn % 2 == 0 {
            sandbox.upload_photo(&copy)?
        } else {
            sandbox.upload_file(&copy, "image/jpeg")
        };
        let (id, posted_at) = (post(other, media)?, std::time::Instant::now());
        ensure!(
            sandbox.wait_until(PATIENCE, || !sandbox.has_post(other, id)).await,
            "a listed picture stayed"
        );
        slowest = slowest.max(posted_at.elapsed());
        tokio::time::sleep(BETWEEN_POSTS).await;
    }
    Ok(vec![
        Figure::new("20 PNGs of 50 megapixels: peak memory", server.peak_memory()?, "MB", Some(400.0)),
        Figure::new(
            "Meanwhile, slowest removal of a copy in another group",
            slowest.as_secs_f64() * 1000.0,
            "ms",
            Some(1000.0),
        ),
    ])
}
