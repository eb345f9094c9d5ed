//! What language a bot speaks in a group, and who decides that.

use ethos_sandbox::{Draft, Kind, Role};

use crate::harness::{Ethos, Scene};

#[tokio::test]
async fn an_admins_lang_overrides_the_default_from_the_environment() {
    let mut ethos = Ethos::new().await;
    ethos.env.push(("ETHOS_LANG", "xx".into()));
    assert!(ethos.fail("serve", "").contains("ETHOS_LANG: \"xx\" is not one of be, bg"));
    ethos.env.push(("ETHOS_LANG", "de".into()));
    let (scene, [member]) = Scene::with_elders(ethos, Kind::Supergroup, "captcha=true").await;
    let ask = async |text| scene.ask_in(scene.group, Draft::text(scene.owner, text)).await.text;
    assert_eq!(scene.said(scene.group)[0].text, "Ethos md5sum monitoring enabled..");

    let (_, denied) = scene.say(member, "/lang ru");
    scene.logged_of(member, "/lang").await;
    assert!(ask("/md5add").await.starts_with("Es wurde nichts gespeichert."));
    assert!(
        ask("/lang klingon").await.contains("uk, zh") && scene.answers_to(scene.group, denied).is_empty()
    );

    assert!(ask("/lang FR").await.contains("français"));
    assert!(scene.challenged().await.1.text.contains("Bienvenue"));
    scene.logged("language").await;

    scene.sandbox.set_role(scene.group, scene.owner, scene.bot.id, Some(Role::Member)).unwrap();
    assert_eq!(ask("/md5add").await, "ERROR:  I MUST BE AN ADMIN TO EXECUTE THAT COMMAND");
}

#[tokio::test]
async fn the_console_sets_it_too() {
    let scene = Scene::start(Kind::Supergroup).await;
    let form = format!("group={}&form[values][language]=uk", scene.group);
    scene.log_in("operator").await.ask("save_settings", &form).await;
    scene.wait_for_rest().await;
    let answer = scene.report(&scene.photo(1), "/md5add -l scam").await;
    assert!(answer.contains("Опис:") && answer.contains("SCAM"), "{answer}");
}
