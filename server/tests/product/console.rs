//! The console over plain HTTP: logins, origins, headers, and edits that meet.

use ethos_domain::Role;
use ethos_sandbox::drawing;
use reqwest::{
    header,
    multipart::{Form, Part},
};

use crate::harness::{Browser, Ethos};

/// An installation with a picture, a bot, and one operator named after each role.
pub async fn staffed() -> (Ethos, String) {
    let mut ethos = Ethos::new().await;
    for role in Role::ALL {
        ethos.run_with_input(&format!("operator add {role} --role {role}"), Browser::PASSWORD);
    }
    ethos.write("a.png", &drawing::png(&drawing::advert(1)));
    ethos.run("picture add a.png");
    ethos.run_with_input("bot add --name Guard --group -7", "5:a");
    let url = ethos.serve().await;
    (ethos, url)
}

#[tokio::test]
async fn what_is_not_there_is_not_found() {
    let (_ethos, url) = staffed().await;
    let master = Browser::logged_in(&url, "master").await;
    let paths = [
        "/demo",
        "/pictures/99",
        "/pictures/99/original",
        "/bots/x",
        "/groups/-9",
        "/data/secret.key",
        "/pkg/nothing",
    ];
    for path in paths {
        assert_eq!(master.get(path).await.status(), 404, "{path}");
    }
    for (path, cause) in
        [("/activity?from=soon", "is not a date"), ("/pictures?label=nope", "is not a label")]
    {
        let response = master.get(path).await;
        assert_eq!(response.status(), 400);
        assert!(response.text().await.unwrap().contains(cause), "{path}");
    }
}

#[tokio::test]
async fn a_page_runs_only_its_own_scripts_and_its_wasm_is_compressed_and_cached() {
    let (_ethos, url) = staffed().await;
    let viewer = Browser::logged_in(&url, "viewer").await;
    let response = viewer.get("/").await;
    let policy = response.headers()[header::CONTENT_SECURITY_POLICY].to_str().unwrap().to_owned();
    assert!(
        policy.starts_with("default-src 'none'") && !policy.contains("'unsafe-") && !policy.contains("ws:"),
        "{policy}"
    );
    let nonce = policy.split("'nonce-").nth(1).unwrap().split('\'').next().unwrap();
    let page = response.text().await.unwrap();
    assert!(page.split("<script").skip(1).all(|script| script.split('>').next().unwrap().contains(nonce)));

    let wasm = page.split('"').find(|text| text.starts_with("/pkg/") && text.ends_with(".wasm")).unwrap();
    let fetch = async |encodings| {
        viewer.request("GET", wasm).header(header::ACCEPT_ENCODING, encodings).send().await.unwrap()
    };
    assert_eq!(fetch("gzip, br;q=0").await.headers()[header::CONTENT_ENCODING], "gzip");
    let packed = fetch("gzip, br").await;
    assert!(packed.headers()[header::CACHE_CONTROL].to_str().unwrap().contains("immutable"));
    let mut unpacked = Vec::new();
    brotli::BrotliDecompress(&mut &packed.bytes().await.unwrap()[..], &mut unpacked).unwrap();
    assert!(unpacked.starts_with(b"\0asm") && unpacked == fetch("identity").await.bytes().await.unwrap());
}

#[tokio::test]
async fn of_two_operators_who_decide_one_picture_the_second_is_told() {
    let (ethos, url) = staffed().await;
    let (first, second) =
        (Browser::logged_in(&url, "operator").await, Browser::logged_in(&url, "master").await);
    let revision = &second.ask("picture", "id=1").await["shown"]["picture"]["revision"];
    first.ask("edit_picture", &format!("id=1&revision={revision}&action=KICK&status=rejected")).await;
    let (status, told) =
        second.send("edit_picture", &format!("id=1&revision={revision}&action=BAN&status=live")).await;
    assert!(status == 409 && told.contains("now rejected, by operator's decision"), "{told}");
    assert_eq!(
        (&ethos.pictures()[0]["status"], &ethos.pictures()[0]["action"]),
        (&"rejected".into(), &"KICK".into())
    );
}

#[tokio::test]
async fn all_that_match_are_changed_but_not_what_was_added_or_decided_since() {
    let (ethos, url) = staffed().await;
    let import = |numbers: std::ops::Range<u32>| {
        ethos.run_with_input(
            "import -",
            &numbers.map(|number| format!("{number:032x}\n")).collect::<String>(),
        );
    };
    import(0..1200);
    let operator = Browser::logged_in(&url, "operator").await;
    let revision = operator.ask("pictures", "query=q=0000").await["revision"].clone();
    import(1200..1201);
    ethos.run("picture reject 2");
    let change = format!("matching=?q=0000&revision={revision}&status=live&fields[add]=SCAM&fields[action]=");
    assert_eq!(
        operator.ask("change_pictures", &change).await,
        "Changed 1,199 pictures. Left 2 pictures that had been added or changed after you loaded the page."
    );
    let pictures = ethos.pictures();
    let is_changed =
        |picture: &&serde_json::Value| picture["status"] == "live" && picture["labels"][0] == "SCAM";
    assert_eq!((pictures.iter().filter(is_changed).count(), pictures.len()), (1199, 1202));
}

#[tokio::test]
async fn a_request_from_another_site_changes_nothing() {
    let (ethos, url) = staffed().await;
    let master = Browser::logged_in(&url, "master").await;
    let approve = async |name, value: &str| {
        let request = master.request("POST", "/api/edit_picture").header(name, value);
        request.form(&[("id", "1"), ("action", "BAN"), ("status", "live")]).send().await.unwrap().status()
    };
    for (name, value) in
        [("origin", "http://127.0.0.1:1"), ("origin", "null"), ("sec-fetch-site", "cross-site")]
    {
        assert_eq!(approve(name, value).await, 403);
    }
    assert!(!master.get("/api/edit_picture?id=1&action=BAN&status=live").await.status().is_success());
    assert_eq!(ethos.pictures()[0]["status"], "pending");
    assert_eq!(approve("origin", &url).await, 200);
    assert_eq!(ethos.pictures()[0]["reviewed_by"], "master");
}

#[tokio::test]
async fn the_first_link_creates_one_master_and_is_then_spent() {
    let mut ethos = Ethos::new().await;
    let stranger = Browser::new(&ethos.serve().await);
    let token = ethos.printed_after("/setup?token=").unwrap();
    let set_up = async |token: &str, name| {
        let form = [
            ("token", token),
            ("name", name),
            ("password", Browser::PASSWORD),
            ("password_again", Browser::PASSWORD),
        ];
        stranger.call("set_up", &form).await.status()
    };
    assert_eq!([set_up("", "eve").await, set_up("guess", "eve").await], [400, 400]);
    assert_eq!([set_up(&token, "ann").await, set_up(&token, "eve").await], [200, 400]);
    ethos.kill();
    ethos.serve().await;
    assert_eq!(ethos.printed_after("/setup?token="), None);
}

#[tokio::test]
async fn a_login_survives_a_restart_but_not_logging_out() {
    let (mut ethos, url) = staffed().await;
    let cookie = Browser::logged_in(&url, "VIEWER").await.cookie;
    ethos.kill();
    let mut browser = Browser::new(&ethos.serve().await);
    browser.cookie = cookie;
    assert_eq!(browser.get("/bots").await.status(), 200);
    browser.call("log_out", &[]).await;
    assert_eq!(browser.get("/bots").await.status(), 303);
}

#[tokio::test]
async fn a_request_under_an_ended_login_does_not_erase_the_cookie_of_the_next() {
    let (_ethos, url) = staffed().await;
    let browser = Browser::logged_in(&url, "viewer").await;
    let logged_out = browser.call("log_out", &[]).await;
    assert!(logged_out.headers()[header::SET_COOKIE].to_str().unwrap().starts_with("ethos_login=;"));
    let late = browser.call("frame", &[]).await;
    assert_eq!((late.status().as_u16(), late.headers().get(header::SET_COOKIE)), (401, None));
}

#[tokio::test]
async fn failed_logins_look_alike_and_are_limited() {
    let (_ethos, url) = staffed().await;
    let attempt = async |name, password| {
        let response = Browser::new(&url).call("log_in", &[("name", name), ("password", password)]).await;
        (response.status().as_u16(), response.text().await.unwrap())
    };
    let unknown_name = attempt("nobody", "wrong").await;
    for _ in 0..5 {
        assert_eq!(attempt("master", "wrong").await, unknown_name);
    }
    assert_eq!(attempt("Master", Browser::PASSWORD).await.0, 429);
    for _ in 0..6 {
        assert_eq!(attempt("viewer", Browser::PASSWORD).await.0, 200);
    }
}

#[tokio::test]
async fn the_server_hashes_an_upload_itself_and_refuses_what_it_cannot_read() {
    let (ethos, url) = staffed().await;
    let operator = Browser::logged_in(&url, "operator").await;
    let upload = async |bytes: Vec<u8>| {
        let form =
            Form::new().text("md5", "0".repeat(32)).text("status", "live").part("file", Part::bytes(bytes));
        operator
            .request("POST", "/api/add_picture")
            .multipart(form)
            .send()
            .await
            .unwrap()
            .text()
            .await
            .unwrap()
    };
    let bytes = drawing::png(&drawing::scenery(1));
    let md5 = ethos_matcher::md5(&bytes).to_string();
    assert!(upload(bytes[..500].into()).await.contains("cut short"));
    assert!(upload(vec![0; (20 << 20) + 1]).await.contains("20 MB"));
    assert!(upload(bytes.clone()).await.contains(&md5));
    assert_eq!((&ethos.pictures()[1]["md5"], &ethos.pictures()[1]["status"]), (&md5.into(), &"live".into()));

    let original = operator.get("/pictures/2/original").await;
    assert_eq!(original.headers()[header::CONTENT_TYPE], "image/png");
    assert_eq!(original.bytes().await.unwrap(), bytes);
}
