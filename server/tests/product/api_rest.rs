//! `/api/v1`.

use std::collections::{BTreeMap, BTreeSet};

use ethos_sandbox::{Kind, drawing};
use serde_json::{Value, json};

use crate::harness::{Browser, Client, Ethos, Scene, base64};

async fn every_page(client: &Client, path: &str) -> Vec<Value> {
    let (mut items, mut cursor) = (Vec::new(), Some(String::new()));
    while let Some(at) = cursor {
        let page = client.get(&format!("{path}&cursor={at}")).await;
        items.extend(page["items"].as_array().unwrap().clone());
        cursor = page["next_cursor"].as_str().map(Into::into);
    }
    items
}

#[tokio::test]
async fn every_route_keeps_to_its_row_in_permissions_md_and_is_in_the_document() {
    let ethos = Ethos::served().await;
    let (clients, master) = (
        ["query", "write", "mirror", "report,trusted"]
            .map(|rights| (rights, ethos.client(&format!("{rights} --rights {rights}")))),
        ethos.log_in("master").await,
    );
    let document: Value =
        serde_json::from_str(&Browser::new(&clients[0].1.url).page("/api/openapi.json").await).unwrap();
    let rows =
        include_str!("../../../PERMISSIONS.md").lines().map(|line| line.split('`').collect::<Vec<_>>());
    let mut listed = BTreeSet::new();
    for row in rows.filter(|cells| cells.len() >= 5 && cells[1].contains(" /api/v1/")) {
        let (method, pattern) = row[1].split_once(' ').unwrap();
        let (path, needed) = (pattern.replace("{id}", "1"), Vec::from_iter(row[3..].iter().step_by(2)));
        let documented: Value = needed.iter().map(|right| json!({ "secret": [right] })).collect();
        assert_eq!(document["paths"][pattern][method.to_lowercase()]["security"], documented);
        assert_eq!(master.request(method, &path).send().await.unwrap().status(), 401);
        for (rights, client) in &clients {
            let (status, _) = Client::answer(client.request(method, &path["/api/v1/".len()..])).await;
            assert!(
                if needed.contains(&rights) { [200, 400, 404].contains(&status) } else { status == 403 },
                "{path} gave {rights} {status}"
            );
        }
        listed.insert(row[1]);
    }
    let operations = document["paths"]
        .as_object()
        .unwrap()
        .values()
        .map(|item| item.as_object().unwrap().len())
        .sum::<usize>();
    assert_eq!((operations, &document["openapi"]), (listed.len() + 1, &json!("3.1.0")));
    let text = document.to_string();
    for name in text.split("#/components/schemas/").skip(1).filter_map(|rest| rest.split('"').next()) {
        assert!(document["components"]["schemas"][name].is_object(), "{name} is not defined");
    }
}

#[tokio::test]
async fn a_picture_is_added_edited_approved_and_disabled_and_the_bots_follow() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (client, photo) = (scene.client("Editor --rights query,write"), scene.upload(&drawing::advert(8)));
    let new = json!({ "data": base64(photo.bytes()), "description": "lottery", "labels": ["scam"] });
    let (status, record) = client.send("POST", "pictures", new.clone()).await;
    assert_eq!(
        json!([status, record["status"], record["action"], record["md5"]]),
        json!([201, "pending", "KICK", scene.record(&photo)["md5"]])
    );
    assert_eq!(client.send("POST", "pictures", new).await, (200, record.clone()));
    assert_eq!(client.send("POST", "pictures", json!({ "data": base64(b"words") })).await.1["field"], "data");

    let path = format!("pictures/{}", record["md5"].as_str().unwrap());
    let edit = json!({ "action": "ban", "revision": record["revision"] });
    let (_, edited) = client.send("PATCH", &path, edit.clone()).await;
    assert_eq!(
        json!([edited["action"], edited["description"], edited["labels"]]),
        json!(["BAN", "lottery", ["SCAM"]])
    );
    assert_eq!(client.send("PATCH", &path, edit).await.0, 409);
    assert_eq!(client.send("POST", &format!("{path}/approve"), json!({})).await.1["status"], "live");
    assert_eq!(scene.logged("from pending to live").await.actor, "client Editor");

    let form =
        [b"--b\r\nContent-Disposition: form-data; name=\"file\"\r\n\r\n", photo.bytes(), b"\r\n--b--\r\n"]
            .concat();
    for (kind, body) in [
        ("image/jpeg", photo.bytes().to_vec()),
        ("multipart/form-data; boundary=b", form),
        ("application/json", json!({ "md5": record["md5"] }).to_string().into()),
    ] {
        let (_, verdict) =
            Client::answer(client.request("POST", "match").header("content-type", kind).body(body)).await;
        assert_eq!(json!([verdict["verdict"], verdict["id"]]), json!(["exact", record["id"]]), "{kind}");
    }
    let thumbnail = client.request("GET", &format!("{path}/thumbnail")).send().await.unwrap();
    assert!(image::load_from_memory(&thumbnail.bytes().await.unwrap()).is_ok());

    let (spammer, post) = scene.spam(&photo);
    scene.expect_banned((spammer, post)).await;
    scene.expect_banned(scene.spam(&scene.banned)).await;
    let seen =
        every_page(&client, &format!("sightings?picture={}&group={}", record["id"], scene.group)).await;
    assert_eq!(
        json!([seen.len(), seen[0]["sender"], client.get(&path).await["seen_in"]]),
        json!([1, spammer, [scene.group]])
    );
    assert_eq!(every_page(&client, "sightings?limit=1").await.len(), 2);
    assert_eq!(client.send("POST", &format!("{path}/disable"), json!({})).await.1["status"], "disabled");
}

#[tokio::test]
async fn lists_are_filtered_and_paged_and_no_token_is_given_out() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (client, operator) = (scene.client("Module"), scene.log_in("operator").await);
    let (other, _) = scene.another_group(Kind::Basic, "").await;
    scene.list(&drawing::advert(7), "--label drugs --description pills").await;
    let ids = async |path| {
        json!(every_page(&client, path).await.iter().map(|item| item["id"].clone()).collect::<Vec<_>>())
    };
    for (path, found) in [
        ("pictures?limit=3", json!([4, 3, 2, 1])),
        ("pictures?status=live&limit=1", json!([3, 2, 1])),
        ("pictures?action=ban", json!([1])),
        ("pictures?label=DRUGS&q=PILL", json!([4])),
        ("groups?limit=1", json!([other, scene.group])),
    ] {
        assert_eq!(ids(path).await, found, "{path}");
    }
    for id in [9, 8] {
        operator.ask("blacklist", &format!("id={id}&reason=spam")).await;
    }
    assert_eq!(ids("blacklist?limit=1").await, json!([8, 9]));

    let accounts = client.get("service-accounts").await;
    let expected = json!({ "id": scene.bot.id, "name": "Guard", "username": "guard_bot", "modules": ["Ethos-MD5SUM"], "status": "active", "connection": "online", "run_level": 2, "groups": 2 });
    assert_eq!(accounts, json!({ "items": [expected], "next_cursor": null }));
    let stats = client.get("stats").await;
    assert_eq!(
        json!([
            stats["pictures"]["live"],
            stats["pictures"]["pending"],
            stats["groups"],
            stats["blacklisted"]
        ]),
        json!([3, 1, 2, 2])
    );
}

#[tokio::test]
async fn a_mirror_that_follows_the_changes_holds_the_live_list_however_it_was_changed() {
    for is_on_postgres in [false, true] {
        let mut ethos = Ethos::new().await;
        if is_on_postgres {
            ethos.use_postgres();
        }
        ethos.serve().await;
        let (client, master) = (ethos.client("Mirror --rights query,write"), ethos.log_in("master").await);
        ethos.write("a.png", &drawing::png(&drawing::advert(1)));
        ethos.run("picture add a.png");
        let start = client.get("changes").await;
        assert_eq!(start["items"], json!([]));
        ethos.run_with_input("import --live -", &format!("{}\n{}\n", "1".repeat(32), "2".repeat(32)));
        for line in [
            "picture approve 1",
            "picture disable 2",
            "picture reject 2",
            "picture approve 2",
            "picture reject 3",
        ] {
            ethos.run(line);
        }
        client.send("PATCH", "pictures/1", json!({ "labels": ["PORN"] })).await;
        client.send("PATCH", "pictures/3", json!({ "description": "not live" })).await;
        master.ask("forget_picture", "id=1").await;

        let (mut cursor, mut changes) = (start["next_cursor"].clone(), Vec::new());
        loop {
            let page = client.get(&format!("changes?limit=2&since={}", cursor.as_str().unwrap())).await;
            changes.extend(page["items"].as_array().unwrap().clone());
            cursor = page["next_cursor"].clone();
            if page["has_more"] == false {
                break;
            }
        }
        let order: Vec<_> = changes
            .iter()
            .map(|change| format!("{} {}", change["kind"].as_str().unwrap(), change["id"]))
            .collect();
        assert_eq!(
            order,
            ["added 2", "added 3", "added 1", "removed 2", "added 2", "removed 3", "changed 1", "changed 1"]
        );
        assert_eq!([&changes[6]["original"], &changes[7]["original"]], ["picture", "forgotten"]);
        let essentials = |record: &Value| {
            (record["id"].as_i64(), json!([record["md5"], record["pdq"], record["labels"], record["action"]]))
        };
        let mut mirror = BTreeMap::new();
        for change in &changes {
            let (id, record) = essentials(change);
            if change["kind"] == "removed" {
                mirror.remove(&id)
            } else {
                mirror.insert(id, record)
            };
        }
        assert_eq!(
            mirror,
            every_page(&client, "pictures?status=live").await.iter().map(essentials).collect()
        );
        assert_eq!(
            client.get(&format!("changes?since={}", cursor.as_str().unwrap())).await["next_cursor"],
            cursor
        );
    }
}
