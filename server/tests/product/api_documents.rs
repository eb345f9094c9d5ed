//! IFDS: who may ask, RECON and ANALYZE.

use ethos_sandbox::{Kind, drawing};
use serde_json::{Value, json};

use crate::harness::{Client, Ethos, Scene, base64, eventually};

const SPAM: &str = "Earn $500 a day from home, no experience needed. Write to me in private!";
const STRANGER: &str = "0b7e3c1a-52f4-4c0e-9d57-2f6f3a8b1c44";

#[tokio::test]
async fn only_a_fresh_signature_of_a_live_client_passes() {
    let ethos = Ethos::served().await;
    let (client, now) = (ethos.client("Partner"), ethos.sandbox.now());
    assert_eq!(uuid::Uuid::parse_str(&client.id).unwrap().get_version_num(), 4);
    let signed_at = |at| json!({ "timestamp": at, "client_totp_signature": client.signature(at) });
    client.ask("RECON", signed_at(now + 55)).await;
    client.ask("RECON", signed_at(now - 30)).await;
    for (fields, field) in [
        (signed_at(now - 62), "timestamp"),
        (signed_at(now + 120), "timestamp"),
        (json!({ "timestamp": null }), "timestamp"),
        (
            json!({ "timestamp": now - 9, "client_totp_signature": client.signature(now) }),
            "client_totp_signature",
        ),
        (
            json!({ "timestamp": now, "client_totp_signature": client.signature(now).to_uppercase() }),
            "client_totp_signature",
        ),
        (json!({ "client_totp_signature": "" }), "client_totp_signature"),
        (json!({ "client_totp_signature": 7 }), "client_totp_signature"),
        (json!({ "client_totp_signature": null }), "client_totp_signature"),
        (json!({ "client_id": STRANGER }), "client_id"),
        (json!({ "client_id": STRANGER, "client_totp_signature": null }), "client_id"),
    ] {
        let (status, answer) = client.try_ask("RECON", fields.clone()).await;
        assert_eq!((status, answer["field"].as_str()), (401, Some(field)), "{fields}");
    }

    ethos.run("client public on");
    ethos.run("client revoke partner");
    assert_eq!(client.try_ask("RECON", json!({})).await.0, 401);
    assert_eq!(client.try_ask("RECON", json!({ "client_totp_signature": null })).await.0, 401);
    assert_eq!(Client::answer(client.request("GET", "stats")).await.0, 401);
}

#[tokio::test]
async fn a_secret_is_stored_encrypted_and_never_shown_again() {
    let mut ethos = Ethos::served().await;
    let (client, master) = (ethos.client("Partner --rights query"), ethos.log_in("master").await);
    client.ask("RECON", json!({})).await;
    assert_eq!(client.try_ask("REPORT", json!({ "from_peer": "a.b:c" })).await.0, 403);
    let page = eventually("its use shows", async || {
        Some(master.page("/clients").await).filter(|page| page.contains("2 requests"))
    })
    .await;
    assert!(ethos.fail("client add PARTNER", "").contains("already"));
    assert!(ethos.stop());
    let stored = std::fs::read(ethos.path("data/ethos.sqlite")).unwrap();
    for shown in [page, ethos.run("client list --json"), ethos.log(), String::from_utf8_lossy(&stored).into()]
    {
        assert!(!shown.contains(&client.secret));
    }

    ethos.env.push(("ETHOS_SECRET_KEY", "ab".repeat(32)));
    assert!(ethos.fail("client list", "").contains("secret key"));
    ethos.run("forget-secrets");
    assert_eq!(ethos.json("client renew Partner --json")[0]["client_id"], client.id);
}

#[tokio::test]
async fn analyze_judges_as_a_bot_would_and_only_by_live_records() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (client, advert) = (scene.client("Partner"), drawing::advert(9));
    scene.list(&advert, "--live --action ban --label scam").await;
    scene.list(&drawing::scenery(10), "").await;
    let [record, pending] = [3, 4].map(|place| scene.pictures().remove(place));
    let md5 = record["md5"].as_str().unwrap();
    let judge = async |attachment: Value| {
        client.ask("ANALYZE", json!({ "attachments": { "a.jpg": attachment } })).await
    };
    let data = |picture| json!({ "data": base64(&drawing::jpeg(&picture, 80)), "md5": pending["md5"] });
    for (attachment, verdict, is_spam, action) in [
        (json!({ "md5": md5.to_uppercase() }), "exact", true, "BAN"),
        (data(advert.clone()), "copy", true, "BAN"),
        (data(drawing::with_bar(&advert, "Careful, this is a scam")), "copy", true, "NOTHING"),
        (data(drawing::with_label(&advert, "@ask_bob")), "variant", false, "NOTHING"),
        (json!({ "pdq": record["pdq"].as_str().unwrap().to_uppercase() }), "variant", false, "NOTHING"),
    ] {
        let answer = judge(attachment).await;
        let found = &answer["attachments"]["a.jpg"];
        assert_eq!(
            json!([found["verdict"], answer["spam"], answer["action"]]),
            json!([verdict, is_spam, action]),
            "{answer}"
        );
        assert_eq!(json!([found["md5"], found["labels"], found["action"]]), json!([md5, ["SCAM"], "BAN"]));
    }
    for (attachment, verdict) in [
        (json!({ "md5": pending["md5"] }), "none"),
        (data(drawing::scenery(10)), "none"),
        (json!({ "data": base64(b"%PDF") }), "unreadable"),
    ] {
        let answer = judge(attachment).await;
        assert_eq!(
            json!([answer["attachments"]["a.jpg"]["verdict"], answer["spam"], answer["score"]]),
            json!([verdict, false, null])
        );
    }
    let by_an_admin = json!({
        "attachments": { "a": { "md5": md5 } }, "from_peer": "discord.user:1", "channel_peer": "discord.channel:2",
        "peers": { "discord.user:1": { "associations": [{ "peer": "discord.channel:2", "type": "admin" }] } },
    });
    assert_eq!(client.ask("ANALYZE", by_an_admin).await["action"], "NOTHING");
    let text = client.ask("ANALYZE", json!({ "content": { "text": SPAM } })).await;
    let score: Value = serde_json::from_str(&scene.run_with_input("score --json", SPAM)).unwrap();
    assert_eq!(
        json!([text["spam"], text["action"], text["score"]]),
        json!([true, "NOTHING", score["score"]])
    );

    scene.run("group set default variants=act");
    assert_eq!(judge(json!({ "pdq": record["pdq"] })).await["action"], "BAN");
    scene.run("group set default log_only=true");
    let logged = judge(json!({ "md5": md5 })).await;
    assert_eq!(json!([logged["spam"], logged["delete"], logged["action"]]), json!([true, false, "NOTHING"]));

    scene.run(&format!("picture disable {md5}"));
    assert_eq!(judge(json!({ "md5": md5 })).await["spam"], false);
    assert!(scene.pictures().len() == 5 && scene.pictures().iter().all(|picture| picture["times_seen"] == 0));
}

#[tokio::test]
async fn the_blacklist_answers_for_the_real_sender_or_whoever_was_acted_on() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (client, who) = (scene.client("Partner"), scene.member());
    scene.three_strikes(who).await;
    let (listed, other) = (format!("telegram.user:{who}"), "telegram.user:77");
    let known = client.ask("RECON", json!({ "from_peer": listed, "peers": { other: {} } })).await;
    assert_eq!(
        json!([known["peers"][&listed]["blacklisted"], known["peers"][&listed]["flags"]]),
        json!([true, 3])
    );
    assert!(known["peers"][&listed]["first_seen"].is_string());
    assert_eq!(
        known["peers"][other],
        json!({ "blacklisted": false, "flags": 0, "strikes": 0, "first_seen": null, "last_seen": null })
    );
    for (fields, action) in [
        (json!({ "event_type": "incoming_message", "from_peer": listed }), "BAN"),
        (json!({ "event_type": "peer_join", "from_peer": listed }), "BAN"),
        (json!({ "from_peer": other, "proxy_peer": listed }), "BAN"),
        (json!({ "from_peer": listed, "proxy_peer": other }), "NOTHING"),
        (json!({ "from_peer": other, "resent_from_peer": listed, "to_peer": listed }), "NOTHING"),
        (json!({ "event_type": "PEER_KICK", "from_peer": other, "to_peer": listed }), "BAN"),
        (json!({ "event_type": "PEER_BAN", "from_peer": listed, "to_peer": other }), "NOTHING"),
    ] {
        assert_eq!(client.ask("ANALYZE", fields.clone()).await["action"], action, "{fields}");
    }
}

#[tokio::test]
async fn only_a_trusted_clients_peers_and_events_are_recorded_and_raise_alarms() {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    ethos.serve().await;
    let (usual, trusted, viewer) =
        (ethos.client("Usual"), ethos.client("Trusted --rights query,trusted"), ethos.log_in("viewer").await);
    let message = json!({
        "platform": "discord.com", "from_peer": "discord.user:42", "channel_peer": "discord.channel:7",
        "peers": { "discord.user:42": { "name": "<i>Zoë</i>", "username": "@Zoe", "associations": [{ "peer": "discord.channel:7", "type": "member" }] } },
    });
    let join = |number| json!({ "event_type": "PEER_JOIN", "from_peer": format!("telegram.user:{number}"), "channel_peer": "discord.channel:7" });
    let alarms = async || {
        let answer = usual.ask("ANALYZE", message.clone()).await;
        (answer["flooding"] == true, answer["raided"] == true)
    };
    for number in 1..=10 {
        usual.ask("RECON", message.clone()).await;
        usual.ask("RECON", join(number)).await;
        trusted.ask("RECON", join(1)).await;
    }
    assert_eq!(alarms().await, (false, false));
    assert!(!viewer.page("/people").await.contains("discord.user:42"));

    for number in 1..=10 {
        trusted.ask("RECON", message.clone()).await;
        trusted.ask("RECON", join(number)).await;
    }
    assert_eq!(alarms().await, (true, true));
    ethos.skip(61).await;
    assert_eq!(alarms().await, (false, false));
    let found = viewer.page("/people?q=@zoe").await;
    let path =
        format!("/people/{}", found.split("href=\"/people/").nth(1).unwrap().split('"').next().unwrap());
    let page = viewer.page(&path).await;
    assert!(
        ["&lt;i&gt;Zoë", "discord.user:42", "Associations", "discord.channel:7", "INCOMING"]
            .iter()
            .all(|text| page.contains(text))
    );
}

#[tokio::test]
async fn the_public_learns_verdicts_and_nothing_else_at_a_low_rate() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (client, master) = (scene.client("Partner"), scene.log_in("master").await);
    master.ask("blacklist", "id=77&reason=a secret reason").await;
    let unsigned = json!({
        "client_id": STRANGER, "client_totp_signature": null, "from_peer": "telegram.user:77", "content": { "text": SPAM },
        "attachments": { "a": { "data": base64(scene.kicked.bytes()) } },
    });
    assert_eq!(client.try_ask("ANALYZE", unsigned.clone()).await.0, 401);
    master.ask("set_public", "is_public=true").await;
    let answer = client.ask("ANALYZE", unsigned.clone()).await;
    assert_eq!(
        json!([answer["spam"], answer["reasons"], answer["attachments"], answer["peers"]]),
        json!([true, [], { "a": { "verdict": "exact" } }, { "telegram.user:77": { "blacklisted": true } }])
    );
    assert!(answer.get("flooding").is_none() && answer.get("raided").is_none());
    assert_eq!(client.try_ask("REPORT", unsigned.clone()).await.0, 401);
    for _ in 2..30 {
        client.ask("RECON", unsigned.clone()).await;
    }
    assert_eq!(client.try_ask("RECON", unsigned).await.0, 429);
    client.ask("RECON", json!({})).await;
}

#[tokio::test]
async fn an_answer_fits_only_one_of_the_three_schemas() {
    let ethos = Ethos::served().await;
    let client = ethos.client("Partner");
    let document = client.get("openapi.json").await;
    for name in ["Recon", "Analyze", "Report"] {
        let answer = client.ask(&name.to_uppercase(), json!({ "from_peer": "a.b:1" })).await;
        let schema = &document["components"]["schemas"][format!("{name}Answer")];
        assert_eq!(schema["properties"]["subject_type"]["enum"], json!([answer["subject_type"]]));
    }
}
