//! The console over plain HTTP: who may do what, and from where.

use ethos_domain::Role;
use ethos_sandbox::drawing;
use reqwest::{
    header,
    multipart::{Form, Part},
};

use crate::harness::{Browser, Ethos};

const OPEN: Option<Role> = None;
const VIEWER: Option<Role> = Some(Role::Viewer);
const OPERATOR: Option<Role> = Some(Role::Operator);
const MASTER: Option<Role> = Some(Role::Master);

/// Every server function, the least role for it, and arguments that it can read.
const FUNCTIONS: &[(&str, Option<Role>, &str)] = &[
    ("setup_state", OPEN, ""),
    ("set_up", OPEN, "token=a&name=a&password=a&password_again=a"),
    ("log_in", OPEN, "name=a&password=a"),
    ("demo_chat", OPEN, ""),
    ("demo_post", OPEN, "post[from]=1&post[as_file]=true"),
    ("demo_readmit", OPEN, "person=1"),
    ("frame", VIEWER, ""),
    ("progress", VIEWER, ""),
    ("activity", VIEWER, "page=1"),
    ("pictures", VIEWER, "page=1"),
    ("review_queue", VIEWER, "page=1"),
    ("picture", VIEWER, "id=1"),
    ("bots", VIEWER, ""),
    ("bot", VIEWER, "id=5"),
    ("check_picture", VIEWER, "--b--"),
    ("reach", VIEWER, "picture=1"),
    ("cleanups", VIEWER, ""),
    ("rule_on_cleanup", OPERATOR, "picture=1&ruling=Skip"),
    ("find_picture", OPERATOR, "md5=900150983cd24fb0d6963f7d28e17f72"),
    ("add_picture", OPERATOR, "--b--"),
    ("edit_picture", OPERATOR, "id=1&action=BAN"),
    ("add_bot", OPERATOR, "token=6:a&name=a&run_level=1"),
    ("order_bots", OPERATOR, "bots[0]=5&order=Level2"),
    ("describe_bot", OPERATOR, "id=5&name=a"),
    ("replace_token", OPERATOR, "id=5&token=5:b"),
    ("assign_groups", OPERATOR, "id=5&groups=-1"),
    ("unassign_group", OPERATOR, "id=5&group=-1"),
    ("operators", MASTER, ""),
    ("add_operator", MASTER, "name=a&password=a&role=viewer"),
    ("api_id", MASTER, ""),
    ("set_api_credentials", MASTER, "api_id=1&api_hash=a"),
    ("default_variants", MASTER, ""),
    ("set_default_variants", MASTER, "variants=act"),
    ("log_out", VIEWER, ""),
];

const PAGES: &[(&str, Option<Role>)] = &[
    ("/healthz", OPEN),
    ("/login", OPEN),
    ("/pkg/ethos_bg.wasm", OPEN),
    ("/", VIEWER),
    ("/review", VIEWER),
    ("/review/1", VIEWER),
    ("/pictures", VIEWER),
    ("/pictures/1", VIEWER),
    ("/pictures/1/thumbnail", VIEWER),
    ("/pictures/1/original", VIEWER),
    ("/bots", VIEWER),
    ("/bots/5", VIEWER),
    ("/activity", VIEWER),
    ("/check", VIEWER),
    ("/add", OPERATOR),
    ("/bots/add", OPERATOR),
    ("/operators", MASTER),
    ("/settings", MASTER),
];

/// An installation with a picture, a bot, and one operator named after each role.
async fn staffed() -> (Ethos, String) {
    let mut ethos = Ethos::new().await;
    for role in Role::ALL {
        ethos.run_with_input(&format!("operator add {role} --role {role}"), Browser::PASSWORD);
    }
    ethos.write("a.png", &drawing::png(&drawing::advert(1)));
    ethos.run("picture add a.png");
    ethos.run_with_input("bot add --name Guard", "5:a");
    let url = ethos.serve().await;
    (ethos, url)
}

async fn callers(url: &str) -> Vec<(Option<Role>, Browser)> {
    let mut callers = vec![(None, Browser::new(url))];
    for &role in Role::ALL {
        callers.push((Some(role), Browser::logged_in(url, role.as_str()).await));
    }
    callers
}

#[tokio::test]
async fn every_server_function_checks_the_role() {
    // Naming the app links its server functions into this test.
    let _ = std::hint::black_box(ethos_app::shell);
    let mut registered: Vec<_> =
        leptos::server_fn::axum::server_fn_paths().map(|(path, _)| path.replace("/api/", "")).collect();
    let mut listed: Vec<_> = FUNCTIONS.iter().map(|(name, ..)| *name).collect();
    registered.sort();
    listed.sort();
    assert_eq!(registered, listed);

    let (_ethos, url) = staffed().await;
    for (role, browser) in callers(&url).await {
        for &(name, least, body) in FUNCTIONS {
            let kind = if body == "--b--" {
                "multipart/form-data; boundary=b"
            } else {
                "application/x-www-form-urlencoded"
            };
            let request = browser
                .request("POST", &format!("/api/{name}"))
                .header(header::CONTENT_TYPE, kind)
                .body(body);
            let status = request.send().await.unwrap().status().as_u16();
            let expected: &[u16] = match role {
                _ if role >= least => &[200, 400, 404],
                None => &[401],
                Some(_) => &[403],
            };
            assert!(expected.contains(&status), "{name} gave {role:?} {status}");
        }
    }
}

#[tokio::test]
async fn every_page_and_picture_checks_the_role() {
    let (_ethos, url) = staffed().await;
    let callers = callers(&url).await;
    for (role, browser) in &callers {
        for &(path, least) in PAGES {
            let expected = if *role >= least { 200 } else { role.map_or(303, |_| 403) };
            assert_eq!(browser.get(path).await.status(), expected, "{path} for {role:?}");
        }
    }
    for path in
        ["/demo", "/pictures/99", "/pictures/99/original", "/bots/x", "/data/secret.key", "/pkg/nothing"]
    {
        assert_eq!(callers[3].1.get(path).await.status(), 404, "{path}");
    }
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
