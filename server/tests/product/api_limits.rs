//! Bad input, limits, and the bots' share while the API is busy.

use ethos_sandbox::{Kind, drawing};
use serde_json::{Map, Value, json};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use crate::harness::{Client, Ethos, Scene, base64};

fn many(count: usize, key: impl Fn(usize) -> String, value: Value) -> Map<String, Value> {
    (0..count).map(|number| (key(number), value.clone())).collect()
}

#[tokio::test]
async fn an_error_names_its_field_and_its_cause() {
    let ethos = Ethos::served().await;
    let client = ethos.client("Partner");
    for (fields, field, cause) in [
        (json!({ "version": "2" }), "version", "Use one of: 1"),
        (json!({ "version": 1 }), "version", "expected a string"),
        (json!({ "subject_type": "PURGE" }), "subject_type", "RECON, ANALYZE, REPORT"),
        (json!({ "client_id": "me" }), "client_id", "not a UUID"),
        (json!({ "platform": "irc" }), "platform", "telegram.org, discord.com, email"),
        (json!({ "event_type": "DANCE" }), "event_type", "PEER_JOIN"),
        (json!({ "from_peer": "Telegram.user:1" }), "from_peer", "source.type:id"),
        (json!({ "peers": { "bob": {} } }), "peers.bob", "source.type:id"),
        (
            json!({ "peers": { "a.b:1": { "associations": [{ "peer": "a.b:2", "type": "king" }] } } }),
            "peers.a.b:1.associations[0].type",
            "member, admin, owner",
        ),
        (json!({ "content": { "text": 5 } }), "content.text", "expected a string"),
        (json!({ "attachments": { "a": { "md5": "abc" } } }), "attachments.a.md5", "32 hex digits"),
        (
            json!({ "attachments": { "a": { "pdq": "x".repeat(100_000) } } }),
            "attachments.a.pdq",
            "64 hex digits",
        ),
        (
            json!({ "attachments": { "a": { "data": "http://127.0.0.1/a.png" } } }),
            "attachments.a.data",
            "not base64",
        ),
        (
            json!({ "attachments": { "a": { "url": "http://127.0.0.1/a.png" } } }),
            "attachments.a",
            "one of md5, pdq and data",
        ),
        (json!({ "reports": [{ "labels": [] }] }), "reports[0].reason", "missing"),
        (
            json!({ "reports": [{ "reason": "a", "labels": ["RUDE"] }] }),
            "reports[0].labels[0]",
            "not a label",
        ),
    ] {
        let (status, answer) = client.try_ask("ANALYZE", fields).await;
        let error = answer["error"].as_str().unwrap();
        assert!(
            status == 400 && answer["field"] == field && error.contains(cause) && error.len() < 600,
            "{field}: {answer}"
        );
    }
    for field in ["version", "subject_type", "client_id", "platform", "event_type"] {
        let mut document = client.document("RECON", json!({}));
        document.as_object_mut().unwrap().remove(field);
        assert_eq!(Client::answer(client.post(document)).await.1["field"], field);
    }
    for body in ["", "[]", "{", "{} {}", "\u{0}", &format!("{{\"a\":{}", "[".repeat(100_000))] {
        assert_eq!(Client::answer(client.post(body)).await.0, 400);
    }
    client.ask("RECON", json!({ "later": { "more": [1] }, "content": { "html": "<p>" }, "peers": { "a.b:\u{e9}": { "name": "\u{0}", "age": 3 } }, "to_peer": null })).await;

    for (method, path, status, field) in [
        ("GET", "nowhere", 404, Value::Null),
        ("GET", "", 404, Value::Null),
        ("GET", "../v2/stats", 404, Value::Null),
        ("DELETE", "stats", 403, Value::Null),
        ("GET", "match", 405, Value::Null),
        ("GET", "pictures/9", 404, "id".into()),
        ("GET", "pictures/%ff", 400, Value::Null),
        ("GET", "pictures?status=new", 400, "status".into()),
        ("GET", "pictures?limit=0", 400, "limit".into()),
        ("GET", "changes?since=yesterday", 400, "since".into()),
    ] {
        let (given, answer) = Client::answer(client.request(method, path)).await;
        assert_eq!((given, &answer["field"]), (status, &field), "{path}: {answer}");
    }
}

#[tokio::test]
async fn what_is_too_large_is_refused_before_it_is_decoded() {
    let ethos = Ethos::served().await;
    let client = ethos.client("Partner");
    let files = |count, data| json!({ "attachments": many(count, |number| number.to_string(), json!({ "data": data })) });
    let peers = |count| json!({ "peers": many(count, |number| format!("a.b:{number}"), json!({})) });
    let ties = |count: usize, different: usize| {
        let all: Vec<_> = (0..count)
            .map(|number| json!({ "peer": format!("a.b:{}", number % different), "type": "member" }))
            .collect();
        json!({ "peers": { "a.b:member": { "associations": all } } })
    };
    client.ask("RECON", ties(5000, 1000)).await;
    client.ask("ANALYZE", files(20, "AAAA")).await;
    assert_eq!(client.ask("RECON", peers(1000)).await["peers"].as_object().unwrap().len(), 1000);
    for (fields, field) in [
        (files(21, "not base64!"), "attachments"),
        (peers(1001), "peers"),
        (ties(5001, 1), "peers"),
        (ties(1001, 1001), "peers"),
        (json!({ "padding": " ".repeat(30_000_000) }), "body"),
    ] {
        let response = client.post(client.document("ANALYZE", fields)).send().await.unwrap();
        assert!(response.status() == 413 && response.headers().contains_key("retry-after"));
        assert!(response.text().await.unwrap().contains(&format!("\"field\":\"{field}\"")));
    }

    // Not a byte of this body is sent.
    let mut connection =
        tokio::net::TcpStream::connect(client.url.trim_start_matches("http://")).await.unwrap();
    connection
        .write_all(b"POST /api/ifds/v1/query HTTP/1.1\r\nHost: a\r\nContent-Length: 30000001\r\n\r\n")
        .await
        .unwrap();
    let mut status = [0; 12];
    connection.read_exact(&mut status).await.unwrap();
    assert_eq!(&status, b"HTTP/1.1 413");
}

#[tokio::test]
async fn a_rate_limit_is_one_clients_for_both_halves_and_forgers_do_not_spend_it() {
    let ethos = Ethos::served().await;
    let (slow, other) = (ethos.client("Slow --rate-limit 2"), ethos.client("Other"));
    for _ in 0..3 {
        assert_eq!(slow.try_ask("RECON", json!({ "client_totp_signature": "00" })).await.0, 401);
    }
    slow.ask("RECON", json!({})).await;
    slow.get("stats").await;
    ethos.client("Third");
    for request in
        [slow.post(slow.document("RECON", json!({ "platform": "never read" }))), slow.request("GET", "stats")]
    {
        let response = request.send().await.unwrap();
        let wait: u64 = response.headers()["retry-after"].to_str().unwrap().parse().unwrap();
        assert!(response.status() == 429 && (1..=31).contains(&wait));
    }
    other.get("stats").await;
}

/// It shows the order in which the two are served, and times neither.
#[tokio::test(flavor = "multi_thread")]
async fn a_bot_does_not_queue_behind_the_apis_pictures() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (client, advert) = (scene.client("Partner"), drawing::advert(9));
    scene.list(&advert, "--live --action ban").await;
    let (copy, files) = (
        scene.upload(&advert),
        many(20, |number| number.to_string(), json!({ "data": base64(&drawing::jpeg(&advert, 30)) })),
    );
    let document = client.document("ANALYZE", json!({ "attachments": files }));
    let mut load: tokio::task::JoinSet<_> = (0..40).map(|_| client.post(&document).send()).collect();
    load.join_next().await;
    scene.expect_banned(scene.spam(&copy)).await;
    while load.try_join_next().is_some() {}
    assert!(load.len() > 20, "only {} were still waiting", load.len());
}
