//! A number that no group has is refused wherever it enters.

use ethos_sandbox::Kind;

use crate::harness::{Browser, Ethos, Scene};

#[tokio::test(flavor = "multi_thread")]
async fn an_operator_cannot_reach_the_defaults_or_a_client_by_way_of_a_groups_id() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (operator, bot) = (scene.log_in("operator").await, scene.bot.id);
    scene.settle().await;
    let before = scene.dump();
    for group in ["0", "1", "-1000000000000", "-9223372036854775808"] {
        for (function, rest) in [
            ("unassign_group", format!("id={bot}")),
            ("save_settings", "form[values][log_only]=true".into()),
            ("allow_group", "is_allowed=true".into()),
            ("leave_group", format!("bot={bot}")),
            ("settings", String::new()),
        ] {
            let (status, answer) = operator.send(function, &format!("group={group}&{rest}")).await;
            assert!([400, 404].contains(&status), "{function} with {group}: {status} {answer}");
        }
        assert_eq!(operator.send("assign_groups", &format!("id={bot}&groups={group}")).await.0, 400);
    }
    let after = scene.dump();
    for table in ["chat_group", "group_setting", "membership"] {
        assert_eq!(after.0[table], before.0[table]);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn only_the_whole_token_opens_the_set_up() {
    let mut ethos = Ethos::new().await;
    let browser = Browser::new(&ethos.serve().await);
    let token =
        crate::harness::eventually("the link is printed", async || ethos.printed_after("/setup?token="))
            .await;
    for (given, state) in [
        ("", "NeedsLink"),
        (&token[..31], "NeedsLink"),
        (&format!("{token}0"), "NeedsLink"),
        (&token, "Open"),
    ] {
        assert_eq!(browser.ask("setup_state", &format!("token={given}")).await, state);
    }
}
