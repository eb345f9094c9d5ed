//! The command line's output, and what it says of bad input.

use std::os::unix::fs::PermissionsExt;

use ethos_sandbox::drawing;
use serde_json::json;

use crate::harness::Ethos;

async fn with_files() -> Ethos {
    let ethos = Ethos::new().await;
    ethos.write("in/a.png", &drawing::png(&drawing::advert(1)));
    ethos.write("in/deep/er/b.jpg", &drawing::jpeg(&drawing::scenery(1), 80));
    ethos.write("in/c.txt", b"abc");
    ethos
}

#[tokio::test]
async fn hash_prints_what_md5sum_prints() {
    let ethos = with_files().await;
    ethos.write("odd/back\\slash", b"");
    assert_eq!(
        ethos.run("hash in/c.txt odd"),
        "900150983cd24fb0d6963f7d28e17f72  in/c.txt\n\\d41d8cd98f00b204e9800998ecf8427e  odd/back\\\\slash\n"
    );
    let rows = ethos.json("hash --json in");
    assert_eq!(
        rows.iter().map(|row| &row["path"]).collect::<Vec<_>>(),
        ["in/a.png", "in/c.txt", "in/deep/er/b.jpg"]
    );
    assert_eq!(
        (rows[0]["pdq"].as_str().unwrap().len(), &rows[0]["quality"], &rows[1]["pdq"]),
        (64, &json!(100), &json!(null))
    );

    let partly = ethos.try_run(&["hash", "missing", "in/c.txt"], "");
    assert!(
        !partly.succeeded
            && partly.stderr.contains("missing: No such file")
            && partly.stdout.contains("in/c.txt")
    );
    assert!(!ethos.path("data").exists());
}

#[tokio::test]
async fn match_knows_only_live_pictures_and_records_nothing() {
    let ethos = with_files().await;
    ethos.run("picture add --live in/a.png");
    ethos.run("picture add in/deep");
    let before = ethos.pictures();
    let rows = ethos.json("match --json in");
    assert_eq!(rows.iter().map(|row| &row["verdict"]).collect::<Vec<_>>(), ["exact", "unreadable", "none"]);
    assert_eq!((&rows[0]["listed"], &rows[2]["listed"]), (&before[0]["md5"], &json!(null)));
    assert_eq!(ethos.pictures(), before);
}

#[tokio::test]
async fn one_bad_file_stops_no_other_and_a_repeat_is_no_failure() {
    let ethos = with_files().await;
    let message =
        ethos.fail("picture add --action Ignore --label scam --label PII,spam --description -50% in", "");
    assert!(message.contains("in/c.txt: The file is not a picture"));
    let listed = ethos.pictures();
    assert_eq!(listed.len(), 2);
    assert_eq!(
        ["description", "labels", "action", "status", "times_seen", "seen_in", "last_seen_at"]
            .map(|key| listed[0][key].clone()),
        [
            json!("-50%"),
            json!(["SPAM", "SCAM", "PII"]),
            json!("NOTHING"),
            json!("pending"),
            json!(0),
            json!([]),
            json!(null)
        ]
    );
    ethos.run("picture add --live --action ban in/a.png");
    assert_eq!(ethos.pictures(), listed);
}

#[tokio::test]
async fn pictures_are_reviewed_by_md5_or_id() {
    let ethos = with_files().await;
    ethos.run("picture add in/a.png in/deep");
    let statuses = || ethos.pictures().iter().map(|picture| picture["status"].clone()).collect::<Vec<_>>();
    ethos.run(&format!("picture approve {} 2", ethos.pictures()[0]["md5"].as_str().unwrap().to_uppercase()));
    assert_eq!(statuses(), ["live", "live"]);
    ethos.run("picture reject 1");
    let message = ethos.fail("picture disable 99 xyz 2", "");
    assert!(message.contains("no picture with the id 99") && message.contains("xyz: This is neither"));
    assert_eq!(statuses(), ["rejected", "disabled"]);
}

#[tokio::test]
async fn bad_input_is_named() {
    let ethos = with_files().await;
    ethos.run_with_input("operator add Ann --role MASTER", "long enough\n");
    ethos.run_with_input("bot add --name Guard", "5:hush\r\n");
    for (line, input, named) in [
        ("picture add --label nope in", "", "\"nope\" is not a label"),
        ("picture add --action banana in", "", "BAN, KICK, DELETE, NOTHING"),
        ("group set -100 verbos=true", "", "The closest is verbose"),
        ("group set 100 verbose=true", "", "not a group id"),
        ("operator add ann --role viewer", "long enough", "already an operator named ann"),
        ("operator add bea --role viewer", "short", "at least 8 characters"),
        ("operator add bea --role boss", "long enough", "not a role"),
        ("bot add --name Other", "hush", "not a bot token"),
        ("bot add --name Other", "", "No token was given"),
        ("bot add --name Other", "5:hush", "already been added, as Guard"),
        ("bot add --name Other --run-level 3", "6:hush", "not a run level"),
        ("bot activate 6", "", "no bot with the id 6"),
    ] {
        let message = ethos.fail(line, input);
        assert!(message.contains(named) && !message.contains("hush"), "{line}: {message}");
    }
}

#[tokio::test]
async fn a_wrong_secret_key_is_named_with_a_way_out() {
    let mut ethos = Ethos::new().await;
    ethos.run_with_input("bot add --name Guard --activate", "5:hush");
    assert!(ethos.fail("forget-secrets", "").contains("nothing was forgotten"));
    ethos.env = vec![("ETHOS_SECRET_KEY", "not hex".into())];
    assert!(ethos.fail("serve", "").contains("ETHOS_SECRET_KEY: A secret key is 64 hex digits"));

    ethos.env = vec![("ETHOS_SECRET_KEY", String::new())];
    for command in ["serve", "bot add --name Other"] {
        assert!(ethos.fail(command, "6:hush").contains("Wrong secret key"));
    }
    assert_eq!(ethos.path("data/secret.key").metadata().unwrap().permissions().mode() & 0o777, 0o600);
    ethos.run("forget-secrets");
    ethos.serve().await;
    ethos
        .bot_when(5, "it asks", |bot| {
            bot["last_error"].as_str().is_some_and(|why| why.contains("Enter it again"))
        })
        .await;
}

#[tokio::test]
async fn a_port_in_use_and_a_second_server_are_named() {
    let mut ethos = Ethos::new().await;
    let url = ethos.serve().await;
    assert!(ethos.fail("serve", "").contains("Another `ethos serve`"));
    ethos.env = vec![("ETHOS_LISTEN", url.replace("http://", ""))];
    let message = ethos.fail("serve", "");
    assert!(message.contains("already in use") && message.contains("ETHOS_LISTEN"));
}

#[tokio::test]
async fn a_dotenv_file_is_read_and_its_secrets_stay_out_of_errors() {
    let ethos = Ethos::new().await;
    ethos.write(".env", b"ETHOS_DATABASE_URL=sqlite://elsewhere.db\n");
    ethos.run("group set default verbose=true");
    assert!(ethos.path("elsewhere.db").exists());
    for (value, named) in [
        ("hush hush", ".env is not NAME=value"),
        ("postgres://me:hush@127.0.0.1:port/db", "ETHOS_DATABASE_URL"),
    ] {
        ethos.write(".env", format!("ETHOS_DATABASE_URL={value}").as_bytes());
        let message = ethos.fail("picture list", "");
        assert!(message.contains(named) && !message.contains("hush"), "{message}");
    }
}

#[tokio::test]
async fn match_gives_its_evidence_and_add_warns_of_a_copy_and_of_a_plain_picture() {
    let ethos = with_files().await;
    let advert = drawing::advert(1);
    ethos.write("more/copy.jpg", &drawing::jpeg(&advert, 50));
    ethos.write("more/cut.jpg", &drawing::jpeg(&advert, 50)[..9000]);
    ethos.write("more/plain.png", &drawing::png(&image::RgbImage::new(300, 200)));
    ethos.write("more/variant.jpg", &drawing::jpeg(&drawing::with_label(&advert, "@other"), 80));
    ethos.run("picture add --live in/a.png");
    let rows = ethos.json("match --json more");
    assert_eq!(
        rows.iter().map(|row| &row["verdict"]).collect::<Vec<_>>(),
        ["copy", "unreadable", "none", "variant"]
    );
    assert_eq!(
        (&rows[3]["listed"], &rows[3]["evidence"]["finding"]),
        (&ethos.pictures()[0]["md5"], &json!("differs"))
    );

    ethos.write("more/again.png", &drawing::png(&drawing::scenery(1)));
    let said = ethos
        .try_run(&["picture", "add", "more/copy.jpg", "more/plain.png", "in/deep", "more/again.png"], "")
        .stderr;
    assert!(
        said.contains("picture 2, pending; it is a copy of picture 1")
            && said.contains("matches by MD5 only"),
        "{said}"
    );
    assert!(said.contains("picture 5, pending; it is a copy of picture 4"), "{said}");
    assert!(
        ethos
            .try_run(&["group", "set", "default", "variants=act"], "")
            .stderr
            .contains("will punish look-alikes")
    );
}
