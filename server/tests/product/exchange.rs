//! `ethos import` and `ethos export`, and the console's use of the same code.

use ethos_sandbox::{Kind, drawing};
use serde_json::{Value, json};

use crate::harness::{Ethos, Scene};

fn md5(number: u8) -> String {
    ethos_matcher::md5(&[number]).to_string()
}

fn fields(ethos: &Ethos, names: &[&str]) -> Value {
    ethos
        .pictures()
        .iter()
        .map(|picture| names.iter().map(|name| picture[name].clone()).collect::<Value>())
        .collect()
}

#[tokio::test]
async fn an_export_imports_as_it_was_in_each_format() {
    let source = Ethos::new().await;
    for (seed, description) in (1..).zip(["=HYPERLINK(\"x\")", "Казино; \"двойной\",\nвыигрыш", "'plain"])
    {
        source.write("a.png", &drawing::png(&drawing::advert(seed)));
        let add = [
            "picture",
            "add",
            "--live",
            "--action=ban",
            "--label=scam,pii",
            "--description",
            description,
            "a.png",
        ];
        assert!(source.try_run(&add, "").succeeded);
    }
    let names = ["md5", "pdq", "description", "labels", "action", "status"];
    for (format, names) in [("csv", &names[..]), ("jsonl", &names), ("pdq", &["pdq", "status"])] {
        let mut target = Ethos::new().await;
        if format == "csv" {
            target.use_postgres();
        }
        target.write("list", source.run(&format!("export --format {format}")).as_bytes());
        for _ in 0..2 {
            target.run("import --live list");
            assert_eq!(fields(&target, names), fields(&source, names), "{format}");
        }
    }
    source.run("picture disable 1");
    assert_eq!(source.json("export --format JSONL").len(), 2);
    assert_eq!(source.json("export --format jsonl --status Disabled --status pending").len(), 1);
}

#[tokio::test]
async fn good_rows_arrive_beside_bad_ones_and_existing_records_stay() {
    let ethos = Ethos::new().await;
    ethos.run_with_input("import -", &md5(1));
    let [old, new, held] = [1, 2, 3].map(md5);
    let file = format!(
        "md5,action,status\n{old},BAN,\n1.2E+31,BAN,\n{new},BAN,live\n{held},BAN,disabled\n{new},NOTHING,"
    );
    ethos.write("list.csv", file.as_bytes());

    let preview = ethos.fail("import --live --dry-run list.csv", "");
    assert!(
        preview.contains("2 records (1 live, 1 pending); 2 already listed, 0 skipped, 1 bad row"),
        "{preview}"
    );
    assert_eq!(ethos.pictures().len(), 1);
    assert!(
        ethos
            .fail("import --live list.csv", "")
            .contains("list.csv: line 3: \"1.2E+31\" is not an MD5: a spreadsheet")
    );
    let expected = json!([[old, "KICK", "pending"], [new, "BAN", "live"], [held, "BAN", "pending"]]);
    assert_eq!(fields(&ethos, &["md5", "action", "status"]), expected);
    ethos.logged("Imported list.csv: 2 records").await;
}

#[tokio::test]
async fn a_file_over_100_mb_is_refused_unread() {
    let mut ethos = Ethos::new().await;
    std::fs::File::create(ethos.path("huge.csv")).unwrap().set_len(100_000_001).unwrap();
    assert!(ethos.fail("import huge.csv", "").contains("100 MB"));

    use tokio::io::{AsyncReadExt, AsyncWriteExt};
    let address = ethos.serve().await.replace("http://", "");
    let head = format!(
        "POST /api/upload_list HTTP/1.0\r\nCookie: {}\r\nContent-Type: multipart/form-data; boundary=b\r\nContent-Length: 101000000\r\n\r\n",
        ethos.log_in("operator").await.cookie
    );
    let (mut connection, mut answer) =
        (tokio::net::TcpStream::connect(address).await.unwrap(), String::new());
    connection.write_all(head.as_bytes()).await.unwrap();
    connection.read_to_string(&mut answer).await.unwrap();
    assert!(answer.contains(" 413 ") && answer.contains("100 MB"), "{answer}");
}

#[tokio::test]
async fn adding_the_picture_completes_a_record_that_has_only_a_hash() {
    let ethos = Ethos::new().await;
    for seed in [1, 2] {
        ethos.write(&format!("pictures/{seed}.png"), &drawing::png(&drawing::advert(seed)));
    }
    let hashes = ethos.json("hash --json pictures");
    let file =
        format!("md5,pdq,description,action\n{},,Imported,BAN\n,{},,BAN", hashes[0]["md5"], hashes[1]["pdq"]);
    ethos.run_with_input("import --live -", &file);
    ethos.run("picture add --description Added --action nothing pictures");
    let record = |index: usize, description| {
        json!([hashes[index]["md5"], hashes[index]["pdq"], description, "BAN", "live", "content"])
    };
    let names = ["md5", "pdq", "description", "action", "status", "matching"];
    assert_eq!(fields(&ethos, &names), json!([record(0, "Imported"), record(1, "Added")]));
    ethos.write("copy.jpg", &drawing::jpeg(&drawing::advert(2), 70));
    assert_eq!(ethos.json("match --json copy.jpg")[0]["verdict"], "copy");
}

#[tokio::test]
async fn a_live_import_matches_from_then_on_and_cleans_nothing_up() {
    let scene = Scene::start(Kind::Supergroup).await;
    let (listed, reported) = (scene.photo(1), scene.photo(2));
    let earlier = scene.spam(&listed);
    scene.expect_kept(1).await;
    let [live, pending] = [&listed, &reported].map(|photo| ethos_matcher::md5(photo.bytes()));
    scene.write("list.csv", format!("md5,action,status\n{live},BAN,\n{pending},BAN,pending").as_bytes());
    scene.change("import --live list.csv").await;
    assert_eq!(
        scene.store().await.begin().await.unwrap().cleanup(ethos_domain::PictureId(4)).await.unwrap(),
        None
    );
    scene.expect_banned(scene.spam(&listed)).await;
    assert!(scene.is_untouched(earlier));

    scene.report(&reported, "/md5add").await;
    assert_eq!(scene.record(&reported)["matching"], "content");
}
