//! ANALYZE by MD5 with 100,000 listed, and what that load does to a bot.

use std::{
    path::Path,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use ethos_domain::Timestamp;
use ethos_sandbox::{Draft, drawing};
use hmac::{Hmac, KeyInit, Mac};
use serde_json::{Value, json};
use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader},
    net::TcpStream,
    task::JoinSet,
};

use crate::{
    Figure,
    figure::Bar,
    install::{Install, PATIENCE, Watched},
    milliseconds, percentile,
    seeding::{self, LISTED_HASHES},
};

const CONNECTIONS: u32 = 32;
const DURATION: Duration = Duration::from_secs(10);
const POSTS: usize = 100;

pub async fn measure(program: &Path) -> Result<Vec<Figure>> {
    let install = Install::new(program).await?;
    let sandbox = &install.sandbox;
    let photo = sandbox.upload_photo(&drawing::png(&drawing::advert(1)))?;
    std::fs::write(install.folder.path().join("listed.jpg"), photo.bytes())?;
    seeding::list_hashes(&install).await?;
    install.run("picture add --live listed.jpg", "").await?;
    let Watched { bot, group, .. } = install.add_a_watched_group().await?;
    let client: Value =
        serde_json::from_str(&install.run("client add Bench --rate-limit 100000000 --json", "").await?)?;
    seeding::add_people(&install, LISTED_HASHES).await?;
    let server = install.serve().await?;
    ensure!(
        sandbox.wait_until(PATIENCE, || sandbox.posts(group).iter().any(|post| post.from == bot)).await,
        "the bot never spoke"
    );

    let (began, mut connections) = (Instant::now(), JoinSet::new());
    for first in 0..CONNECTIONS {
        connections.spawn(ask_until(
            began + DURATION,
            TcpStream::connect(server.address).await?,
            document(&client)?,
            first,
        ));
    }
    let mut removals = Vec::new();
    for _ in 0..POSTS {
        tokio::time::sleep(DURATION / (2 * POSTS as u32)).await;
        let spammer = sandbox.add_person("Spammer");
        sandbox.join(group, spammer)?;
        let (posted, post) = (Instant::now(), sandbox.post(group, Draft::media(spammer, &photo))?);
        ensure!(sandbox.wait_until(PATIENCE, || !sandbox.has_post(group, post)).await, "a post stayed");
        removals.push(milliseconds(posted));
    }
    let mut times = connections.join_all().await.into_iter().collect::<Result<Vec<_>>>()?.concat();
    Ok(vec![
        Figure::new(
            "ANALYZE queries by MD5, over 32 connections",
            times.len() as f64 / DURATION.as_secs_f64(),
            "/s",
            None,
        )
        .at_least(5000.0)
        .over_the_baseline(Bar::AtLeast(2.0)),
        Figure::new("Their 99th percentile", percentile(&mut times, 0.99), "ms", Some(20.0)),
        Figure::new(
            "From a post to its deletion meanwhile, slowest of 100",
            percentile(&mut removals, 1.0),
            "ms",
            Some(100.0),
        ),
    ])
}

fn document(client: &Value) -> Result<String> {
    let ([id, secret], now) = (
        ["client_id", "secret"].map(|key| client[key].as_str().unwrap_or_default()),
        Timestamp::now().seconds(),
    );
    let signature =
        Hmac::<sha1::Sha1>::new_from_slice(secret.as_bytes())?.chain_update(format!("{id}:{now}")).finalize();
    let document = json!({
        "version": "1", "subject_type": "ANALYZE", "platform": "telegram.org", "event_type": "INCOMING",
        "client_id": id, "timestamp": now, "client_totp_signature": hex::encode(signature.into_bytes()),
        "from_peer": "telegram.user:SENDER", "attachments": { "a.jpg": { "md5": "HASH" } },
    });
    Ok(document.to_string())
}

/// Half of the hashes are listed, and half of the senders are known. Every answer is checked.
async fn ask_until(end: Instant, connection: TcpStream, document: String, first: u32) -> Result<Vec<f64>> {
    let (mut connection, mut times, mut number) = (BufReader::new(connection), Vec::new(), first);
    while Instant::now() < end {
        number = (number + 7919 * CONNECTIONS) % (2 * LISTED_HASHES);
        let body = document
            .replace("HASH", &seeding::listed_md5(number))
            .replace("SENDER", &(number + 1).to_string());
        let began = Instant::now();
        connection
            .write_all(
                format!(
                    "POST /api/ifds/v1/query HTTP/1.1\r\nHost: bench\r\nContent-Length: {}\r\n\r\n{body}",
                    body.len()
                )
                .as_bytes(),
            )
            .await?;
        let mut head = String::new();
        while connection.read_line(&mut head).await? > 2 {}
        let length =
            head.lines().find_map(|line| line.strip_prefix("content-length: ")).context("no length")?;
        let mut answer = vec![0; length.parse()?];
        connection.read_exact(&mut answer).await?;
        times.push(milliseconds(began));
        let answer = String::from_utf8(answer)?;
        ensure!(answer.contains(if number < LISTED_HASHES { "\"exact\"" } else { "\"none\"" }), "{answer}");
    }
    Ok(times)
}
