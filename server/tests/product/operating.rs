//! What an operator of the machine uses: a proxy, metrics, the log, completions and `ethos doctor`.

use ethos_sandbox::{Draft, Kind, Role};
use serde_json::{Value, json};

use crate::harness::{Browser, Ethos, Scene, eventually};

#[tokio::test]
async fn only_a_named_proxy_makes_cookies_secure_and_is_believed_about_the_client() {
    for (proxies, is_named) in [("10.0.0.0/8, 127.0.0.1", true), ("10.0.0.0/8", false)] {
        let mut ethos = Ethos::new().await;
        ethos.env.push(("ETHOS_TRUSTED_PROXIES", proxies.into()));
        let browser = Browser::new(&ethos.serve().await);
        ethos.run_with_input("operator add ann --role viewer", Browser::PASSWORD);
        let log_in = async |from: &str, password: &str| {
            let request = browser
                .request("POST", "/api/log_in")
                .header("x-forwarded-for", from)
                .header("x-forwarded-proto", "https");
            request.form(&[("name", "ann"), ("password", password)]).send().await.unwrap()
        };
        let cookie = log_in("192.0.2.1", Browser::PASSWORD).await.headers()["set-cookie"].clone();
        assert_eq!(cookie.to_str().unwrap().contains("Secure"), is_named);
        for forged in 0..5 {
            log_in(&format!("198.51.100.{forged}, 192.0.2.1"), "wrong").await;
        }
        assert_eq!(log_in("192.0.2.1", Browser::PASSWORD).await.status(), 429);
        assert_eq!(log_in("192.0.2.2", Browser::PASSWORD).await.status().is_success(), is_named);

        ethos.run("client public on");
        let client = ethos.client("Partner");
        let unsigned = client.document(
            "RECON",
            json!({ "client_id": uuid::Uuid::nil().to_string(), "client_totp_signature": null }),
        );
        let ask = async |from: &str| {
            client.post(&unsigned).header("x-forwarded-for", from).send().await.unwrap().status()
        };
        for _ in 0..30 {
            ask("192.0.2.1").await;
        }
        assert_eq!((ask("192.0.2.1").await.as_u16(), ask("192.0.2.2").await.is_success()), (429, is_named));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn metrics_are_for_clients_alone_and_count_what_happened() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (client, master) = (scene.client("Prometheus --rights query"), scene.log_in("master").await);
    scene.expect_all_banned(&[scene.spam(&scene.banned)]).await;
    assert_eq!(master.get("/metrics").await.status(), 401);
    let page = Browser::new(&client.url)
        .request("GET", "/metrics")
        .bearer_auth(&client.secret)
        .send()
        .await
        .unwrap()
        .text()
        .await
        .unwrap();
    let online = format!("ethos_bot_online{{bot=\"{}\"}} 1", scene.bot.id);
    for line in [
        "ethos_posts_total 2",
        "ethos_pictures_judged_total 1",
        "ethos_jobs_done_total 6",
        "ethos_events_in_hand 0",
        "ethos_pictures{status=\"live\"} 3",
        &online,
    ] {
        assert!(page.lines().any(|found| found == line), "{line} is not in {page}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn the_log_can_be_json_and_holds_no_text_of_a_message() {
    let mut ethos = Ethos::new().await;
    ethos.env.push(("ETHOS_LOG_FORMAT", "json".into()));
    let (scene, []) = Scene::with_elders(ethos, Kind::Supergroup, "llm=true trust_score=true").await;
    let spammer = scene.member();
    scene.say(spammer, "Earn $500 a day from home, zebra! Write to me in private: bit.ly/zebra");
    scene.logged_of(spammer, "").await;
    scene
        .send_discreetly(
            scene.group,
            Draft::text(scene.owner, &format!("/flaguser {} zebra", scene.member())),
        )
        .await;
    scene.report(&scene.photo(1), "/md5add -d zebra").await;
    let (log, spam) = (|| scene.log(), scene.spam(&scene.banned));
    scene.expect_banned(spam).await;
    let lines: Vec<Value> = log()
        .lines()
        .filter(|line| line.starts_with('{'))
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let removal = lines.iter().find(|line| line["cause"] == "picture").unwrap();
    assert_eq!(
        json!([removal["level"], removal["message"], removal["sender"]]),
        json!(["INFO", "removal", spam.0.to_string()])
    );
    assert!(!log().contains("zebra") && !log().contains("Earn"));
}

#[tokio::test]
async fn completions_know_the_commands() {
    let ethos = Ethos::new().await;
    for shell in ["bash", "zsh", "fish"] {
        assert!(ethos.run(&format!("completions {shell}")).contains("forget-secrets"));
    }
    assert!(!ethos.path("data").exists());
}

#[tokio::test(flavor = "multi_thread")]
async fn the_doctor_names_each_trouble_and_its_remedy() {
    let new = Ethos::new().await;
    assert!(new.run("doctor").contains("There is none in data yet") && !new.path("data").exists());

    let mut scene = Scene::start(Kind::Supergroup).await;
    let healthy = scene.run("doctor");
    for line in [
        "Server: 1 running",
        "It opens all",
        "It agrees with Telegram's",
        "online at run level 2",
        "needs in 1 group",
    ] {
        assert!(healthy.contains(line), "{line} is not in {healthy}");
    }
    let expect_problem = async |scene: &Scene, text: &str| {
        let found = async || {
            Some(scene.try_run(&["doctor"], "")).filter(|output| {
                output.stdout.lines().any(|line| line.starts_with("PROBLEM") && line.contains(text))
            })
        };
        assert!(!eventually(text, found).await.succeeded);
    };
    scene
        .sandbox
        .set_role(scene.group, scene.owner, scene.bot.id, Some(Role::Admin { delete: true, ban: false }))
        .unwrap();
    expect_problem(&scene, "lacks Ban users").await;
    assert!(scene.ethos.stop());
    scene.sandbox.skip(300);
    scene.ethos.serve().await;
    expect_problem(&scene, "s behind Telegram's").await;
    assert!(!scene.sandbox.was_connected_twice(scene.bot.id));

    scene.ethos.env.extend([("ETHOS_SECRET_KEY", "ab".repeat(32)), ("ETHOS_ACTIVITY_DAYS", "soon".into())]);
    expect_problem(&scene, "Wrong secret key").await;
    expect_problem(&scene, "ETHOS_ACTIVITY_DAYS").await;
    scene.ethos.use_postgres();
    assert!(scene.try_run(&["doctor"], "").stdout.contains("It agrees with Postgres's"));
}
