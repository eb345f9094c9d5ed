//! IFDS: REPORT.

use ethos_sandbox::{Draft, Kind, drawing};
use serde_json::json;

use crate::harness::{Ethos, Scene, base64};

#[tokio::test]
async fn a_report_waits_for_an_operator_and_a_repeat_changes_nothing() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.run("group set default trusted=true");
    let (operator, who, photo) = (scene.log_in("operator").await, scene.member(), scene.photo(5));
    let report = json!({
        "from_peer": format!("telegram.user:{who}"), "content": { "text": "win big" },
        "reports": [{ "reason": "a fake\nlottery", "labels": ["scam"] }, { "reason": "<b>again</b>" }],
        "attachments": {
            "photo": { "data": base64(photo.bytes()) }, "listed": { "data": base64(scene.banned.bytes()) },
            "md5": { "md5": "ab".repeat(16) }, "pdq": { "pdq": "5a".repeat(32) }, "notes": { "data": base64(b"notes") },
        },
    });
    let clients = ["A", "B", "C --rights report,trusted,write"].map(|line| scene.client(line));
    let outcomes = async |client: &crate::harness::Client| {
        let answer = client.ask("REPORT", report.clone()).await;
        let files =
            ["photo", "md5", "pdq", "listed", "notes"].map(|name| &answer["attachments"][name]["outcome"]);
        json!([files, answer["flag"]])
    };
    assert_eq!(
        outcomes(&clients[0]).await,
        json!([["saved", "saved", "saved", "known", "unreadable"], "saved"])
    );
    let record = scene.record(&photo);
    assert_eq!(
        json!([record["status"], record["description"], record["labels"]]),
        json!(["pending", "a fake lottery; <b>again</b>", ["SCAM"]])
    );

    let state = async || {
        (scene.pictures(), scene.store().await.activity(&Default::default(), 1).await.unwrap().entries)
    };
    scene.settle().await;
    let before = state().await;
    assert_eq!(
        outcomes(&clients[0]).await,
        json!([["repeat", "repeat", "repeat", "repeat", "unreadable"], "repeat"])
    );
    assert_eq!(state().await, before);

    for client in &clients[1..] {
        assert_eq!(
            outcomes(client).await,
            json!([["known", "known", "known", "known", "unreadable"], "saved"])
        );
    }
    let post = (who, scene.post(Draft::media(who, &photo)));
    scene.settle().await;
    assert!(scene.is_untouched(post) && !scene.is_blacklisted(who).await);
    let page = operator.page(&format!("/pictures/{}", record["id"])).await;
    assert!(
        page.contains("From an API client")
            && page.contains(&format!("telegram.user:{who}"))
            && !page.contains("<b>again")
    );

    for flag in 1..=3 {
        operator.ask("rule_on_flag", &format!("person={who}&flag={flag}&ruling=Accept")).await;
    }
    scene.expect_out_of(scene.group, who).await;
}

#[tokio::test]
async fn the_flag_is_on_the_real_sender_or_whoever_was_banned() {
    let ethos = Ethos::served().await;
    let client = ethos.client("Partner");
    for (event, mut fields, flagged) in [
        (
            "INCOMING",
            json!({ "from_peer": "a.b:relay", "proxy_peer": "a.b:1", "resent_from_peer": "a.b:author" }),
            "a.b:1",
        ),
        ("PEER_BAN", json!({ "from_peer": "a.b:admin", "to_peer": "a.b:2" }), "a.b:2"),
        ("ANNOUNCEMENT", json!({ "channel_peer": "a.b:3" }), "a.b:3"),
        (
            "OUTGOING",
            json!({ "from_peer": "email.address:Bob@Example.org", "to_peer": "a.b:reader" }),
            "email.address:Bob@Example.org",
        ),
    ] {
        fields["event_type"] = event.into();
        client.ask("REPORT", fields.clone()).await;
        let known = client.ask("RECON", fields).await;
        let with_flags: Vec<_> = known["peers"]
            .as_object()
            .unwrap()
            .iter()
            .filter(|(_, peer)| peer["flags"] == 1)
            .map(|(address, _)| address)
            .collect();
        assert_eq!(with_flags, [flagged]);
    }
    assert_eq!(
        client.ask("REPORT", json!({ "from_peer": "email.address:bob@example.org" })).await["flag"],
        "repeat"
    );
    assert_eq!(
        client.try_ask("REPORT", json!({ "event_type": "PEER_BAN", "from_peer": "a.b:admin" })).await.0,
        400
    );
}

#[tokio::test]
async fn a_client_cannot_overrule_an_operator_or_bury_them() {
    let ethos = Ethos::served().await;
    let client = ethos.client("Partner");
    ethos.write("a.png", &drawing::png(&drawing::advert(4)));
    ethos.run("picture add a.png");
    ethos.run("picture reject 1");
    let again =
        json!({ "attachments": { "a": { "data": base64(&drawing::jpeg(&drawing::advert(4), 90)) } } });
    assert_eq!(client.ask("REPORT", again).await["attachments"]["a"]["status"], "rejected");

    let numbered = |number: u32| json!({ "from_peer": format!("a.b:{number}"), "attachments": { "a": { "md5": format!("{number:032}") } } });
    for number in 0..200 {
        client.ask("REPORT", numbered(number)).await;
    }
    let answer = client.ask("REPORT", numbered(200)).await;
    assert_eq!(
        json!([answer["attachments"]["a"]["outcome"], answer["flag"], ethos.pictures().len()]),
        json!(["over_limit", "over_limit", 201])
    );
}

#[tokio::test]
async fn a_client_that_is_not_trusted_gives_nobody_a_name_or_a_date() {
    let ethos = Ethos::served().await;
    let (client, viewer) = (ethos.client("Partner"), ethos.log_in("viewer").await);
    let who = "telegram.user:55";
    let report =
        json!({ "from_peer": who, "peers": { who: { "name": "The Owner", "username": "theowner" } } });
    assert_eq!(client.ask("REPORT", report.clone()).await["flag"], "saved");
    assert!(client.ask("RECON", report).await["peers"][who]["first_seen"].is_null());
    let page = viewer.page("/people/55").await;
    assert!(page.contains("Partner") && !page.contains("The Owner") && !page.contains("theowner"));
}
