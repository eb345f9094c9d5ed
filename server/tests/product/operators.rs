//! Changing accounts, in the console and on the command line.

use crate::{console::staffed, harness::Browser};

const VIEWER: &str = "id=1";
const MASTER: &str = "id=3";

async fn can_log_in(url: &str, name: &str, password: &str) -> bool {
    Browser::new(url).send("log_in", &format!("name={name}&password={password}")).await.0 == 200
}

#[tokio::test]
async fn each_change_by_the_master_ends_that_persons_logins() {
    let (_ethos, url) = staffed().await;
    let master = Browser::logged_in(&url, "master").await;
    for order in ["SetRole&role=operator", "ResetPassword&password=correct horse", "Disable"] {
        let before = Browser::logged_in(&url, "viewer").await;
        master.ask("change_operator", &format!("{VIEWER}&order={order}")).await;
        assert_eq!(before.get("/").await.status(), 303, "{order}");
    }
    assert!(!can_log_in(&url, "viewer", Browser::PASSWORD).await);
    master.ask("change_operator", &format!("{VIEWER}&order=Enable")).await;
    assert_eq!(Browser::logged_in(&url, "viewer").await.get("/add").await.status(), 200);
}

#[tokio::test]
async fn the_last_master_stays_one() {
    let (ethos, url) = staffed().await;
    ethos.run("operator set-role operator master");
    ethos.run("operator disable operator");
    let master = Browser::logged_in(&url, "master").await;
    for order in ["SetRole&role=viewer", "Disable"] {
        assert!(
            master
                .send("change_operator", &format!("{MASTER}&order={order}"))
                .await
                .1
                .contains("last master")
        );
    }
    assert!(ethos.fail("operator disable MASTER", "").contains("last master"));
    ethos.run("operator enable operator");
    master.ask("change_operator", &format!("{MASTER}&order=Disable")).await;
    assert_eq!(ethos.json("operator list --json")[2]["disabled"], true);
}

#[tokio::test]
async fn ones_own_new_password_needs_the_old_and_ends_other_logins() {
    let (_ethos, url) = staffed().await;
    let (here, elsewhere) =
        (Browser::logged_in(&url, "viewer").await, Browser::logged_in(&url, "viewer").await);
    let form = |current| format!("current_password={current}&password=a new one&password_again=a new one");
    assert!(here.send("change_password", &form("a guess")).await.1.contains("current password is wrong"));
    here.ask("change_password", &form(Browser::PASSWORD)).await;
    assert_eq!(elsewhere.get("/").await.status(), 303);
    assert!(
        can_log_in(&url, "viewer", "a new one").await && !can_log_in(&url, "viewer", Browser::PASSWORD).await
    );
}

#[tokio::test]
async fn the_command_line_resets_a_forgotten_password() {
    let (ethos, url) = staffed().await;
    let before = Browser::logged_in(&url, "master").await;
    assert!(ethos.fail("operator reset-password nobody", "a new one").contains("no operator named nobody"));
    ethos.run_with_input("operator reset-password Master", "a new one\n");
    assert!(before.get("/").await.status() == 303 && can_log_in(&url, "master", "a new one").await);
    assert_eq!(ethos.logged("Changed the password of master").await.actor, "command line");
}
