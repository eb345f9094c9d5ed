//! Runs the examples in docs/api.md in their order, and holds each to the answer that is shown under it.

use std::process::Command;

use ethos_sandbox::{Kind, drawing};
use serde_json::Value;

use crate::harness::Scene;

/// The page leaves fields out, and writes `…` for a value that differs from run to run.
fn is_shown_as(actual: &Value, shown: &Value) -> bool {
    match (actual, shown) {
        (_, Value::String(text)) if text == "…" => !actual.is_null(),
        (Value::Object(actual), Value::Object(shown)) => {
            shown.iter().all(|(key, shown)| actual.get(key).is_some_and(|actual| is_shown_as(actual, shown)))
        }
        (Value::Array(actual), Value::Array(shown)) => {
            actual.is_empty() == shown.is_empty()
                && shown.iter().all(|shown| actual.iter().any(|actual| is_shown_as(actual, shown)))
        }
        _ => actual == shown,
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn every_example_gives_the_answer_that_is_shown() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.expect_banned(scene.spam(&scene.banned)).await;
    scene.log_in("operator").await.ask("blacklist", "id=987654321&reason=sells stolen cards").await;
    let client = scene.client("Example --rights query,report,write");
    scene.write("advert.jpg", &drawing::jpeg(&drawing::advert(20), 90));
    scene.write("other.jpg", &drawing::jpeg(&drawing::advert(21), 90));

    let page = include_str!("../../../docs/api.md");
    let blocks: Vec<_> =
        page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')).collect();
    let (mut definitions, mut examples) = (String::new(), 0);
    for (place, (_, script)) in blocks.iter().enumerate().filter(|(_, (language, _))| *language == "sh") {
        let Some(("json", shown)) = blocks.get(place + 1) else {
            definitions += script;
            continue;
        };
        let mut shell = Command::new("bash");
        shell
            .args(["-euo", "pipefail", "-c", &format!("{definitions}{script}")])
            .current_dir(&scene.folder)
            .env_clear();
        shell.envs([
            ("PATH", std::env::var("PATH").unwrap()),
            ("ETHOS", client.url.clone()),
            ("CLIENT_ID", client.id.clone()),
            ("SECRET", client.secret.clone()),
        ]);
        let output = shell.output().unwrap();
        let actual: Value =
            serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{script}{output:?}"));
        assert!(is_shown_as(&actual, &serde_json::from_str(shown).unwrap()), "{script}gave {actual:#}");
        examples += 1;
    }
    assert_eq!(examples, page.matches("```json").count());
    assert!(image::open(scene.path("thumbnail.jpg")).is_ok());
}
