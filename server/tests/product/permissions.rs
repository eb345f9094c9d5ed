//! Calls every address in PERMISSIONS.md as every role. A test beside the router checks that none is missing.

use ethos_domain::Role;
use reqwest::header;

use crate::{console::staffed, harness::Browser};

const MULTIPART: &str = "--b--";

/// Each address with whether each caller may use it: nobody, and then the roles.
fn rows() -> Vec<(&'static str, Vec<bool>)> {
    let rows = include_str!("../../../PERMISSIONS.md").lines().filter(|line| line.starts_with("| `/"));
    let row = |line: &'static str| {
        let cells: Vec<_> = line.split('|').map(|cell| cell.trim().trim_matches('`')).collect();
        (
            cells[1],
            cells[3..7]
                .iter()
                .map(|cell| ["no", "yes"].iter().position(|word| word == cell).unwrap() == 1)
                .collect(),
        )
    };
    rows.map(row).collect()
}

/// Arguments that a function can read, so that it is its check of the role which answers.
fn arguments(function: &str) -> &'static str {
    match function {
        "set_up" | "change_password" => "token=a&name=a&current_password=a&password=a&password_again=a",
        "log_in" | "add_operator" => "name=a&password=a&role=viewer",
        "demo_post" => "post[from]=1&post[as_file]=true",
        "demo_act" => r#"{"person":1,"deed":"Join"}"#,
        "demo_switch" => "key=captcha&is_on=true",
        "review_queue" => "take=1",
        "picture" | "undo" | "undo_all" | "forget_picture" | "edit_picture" => "id=1&action=BAN",
        "reach" | "rule_on_cleanup" => "picture=1&ruling=Skip",
        "check_picture" | "read_picture" | "add_picture" | "upload_list" | "teach" => MULTIPART,
        "find_picture" => "md5=900150983cd24fb0d6963f7d28e17f72",
        "decide" => r#"{"rulings":[],"status":"live"}"#,
        "change_pictures" | "settle_import" => "revision=1&started=1",
        "group" => "id=-7",
        "allow_group" => "group=-7&is_allowed=true",
        "person" | "blacklist" | "pardon" | "remove_phrase" | "remove_lessons" => "id=9&reason=a",
        "rule_on_flag" => "person=9&flag=1&ruling=Accept",
        "add_phrases" => "list=goods",
        "add_client" | "grant_client" | "renew_client" | "revoke_client" => {
            "name=a&client=b&grant[rate_limit]=1"
        }
        "add_subscription" | "change_subscription" | "order_subscription" => {
            "name=a&url=a&secret=a&order=Resume&terms[is_live]=false&terms[action]=DELETE&terms[reworkings]=review"
        }
        "end_exemption" => "group=-7&person=9",
        "decide_offer" => "offer=videos&is_on=true",
        "set_public" => "is_public=false",
        "save_settings" | "save_defaults" | "leave_group" => "group=-7&bot=5&form[confirmed]=true",
        "add_bot" => "token=6:a&name=a&run_level=1",
        "order_bots" => "bots[0]=5&order=Level2",
        "bot" | "describe_bot" | "replace_token" | "assign_groups" | "unassign_group" => {
            "id=5&name=a&token=5:b&groups=-1&group=-1"
        }
        "change_operator" => "id=99&order=Disable",
        "set_api_credentials" => "api_id=1&api_hash=a",
        _ => "",
    }
}

async fn callers(url: &str) -> Vec<Browser> {
    let mut callers = vec![Browser::new(url)];
    for role in Role::ALL {
        callers.push(Browser::logged_in(url, role.as_str()).await);
    }
    callers
}

#[tokio::test]
async fn every_server_function_keeps_to_its_row() {
    let (_ethos, url) = staffed().await;
    let mut rows = rows();
    rows.retain(|(path, _)| path.starts_with("/api/"));
    rows.sort_by_key(|(path, _)| *path == "/api/log_out");
    for (rank, browser) in callers(&url).await.iter().enumerate() {
        for (path, may) in &rows {
            let body = arguments(&path["/api/".len()..]);
            let kind = if body == MULTIPART {
                "multipart/form-data; boundary=b"
            } else {
                "application/x-www-form-urlencoded"
            };
            let response = browser
                .request("POST", path)
                .header(header::CONTENT_TYPE, kind)
                .body(body)
                .send()
                .await
                .unwrap();
            let (status, text) = (response.status().as_u16(), response.text().await.unwrap());
            let expected: &[u16] = match (may[rank], rank) {
                (true, _) => &[200, 400, 404],
                (false, 0) => &[401],
                (false, _) => &[403],
            };
            assert!(expected.contains(&status), "{path} gave caller {rank} {status}");
            assert!(!text.contains("could not be read"), "{path} needs arguments in this test: {text}");
        }
    }
}

#[tokio::test]
async fn every_page_and_file_keeps_to_its_row() {
    let (_ethos, url) = staffed().await;
    for (rank, browser) in callers(&url).await.iter().enumerate() {
        for (pattern, may) in rows().iter().filter(|(path, _)| !path.starts_with("/api/")) {
            let path = pattern.replace("/bots/{id}", "/bots/5").replace("/groups/{id}", "/groups/-7");
            let path = path
                .replace("{id}", "1")
                .replace("{index}", "1")
                .replace("{milliseconds}", "0")
                .replace("{*file}", "ethos.js");
            let expected = match (may[rank], rank) {
                (true, _) if path.starts_with("/demo") || path.starts_with("/activity/") => 404,
                (true, _) => 200,
                (false, 0) => 303,
                (false, _) => 403,
            };
            assert_eq!(browser.get(&path).await.status(), expected, "{path} for caller {rank}");
        }
    }
}
