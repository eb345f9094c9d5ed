//! `ethos import` and `ethos export`, and the console's use of the same code.

use ethos_sandbox::{Kind, drawing};
use serde_json::json;

use crate::harness::{Ethos, Scene};

fn md5(number: u8) -> String {
    ethos_matcher::md5(&[number]).to_string()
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
            assert_eq!(target.fields(names), source.fields(names), "{format}");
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
    assert_eq!(ethos.fields(&["md5", "action", "status"]), expected);
    ethos.logged("Imported list.csv: 2 records").await;
}

#[tokio::test]
async fn a_list_over_100_mb_and_a_zip_over_10_gb_are_refused() {
    let mut ethos = Ethos::new().await;
    std::fs::File::create(ethos.path("huge.csv")).unwrap().set_len(100_000_001).unwrap();
    assert!(ethos.fail("import huge.csv", "").contains("100 MB"));

    use tokio::io::{AsyncReadExt, AsyncWriteExt};
    let address = ethos.serve().await.replace("http://", "");
    let operator = ethos.log_in("operator").await;
    let form = "--b\r\nContent-Disposition: form-data; name=file; filename=huge.csv\r\n\r\n".to_owned()
        + &"a".repeat(100_000_001)
        + "\r\n--b--";
    let upload = operator
        .request("POST", "/api/upload_list")
        .header("content-type", "multipart/form-data; boundary=b");
    assert!(upload.body(form).send().await.unwrap().text().await.unwrap().contains("100 MB"));
    let head = format!(
        "POST /api/upload_list HTTP/1.0\r\nCookie: {}\r\nContent-Type: multipart/form-data; boundary=b\r\nContent-Length: 11000000000\r\n\r\n",
        operator.cookie
    );
    let (mut connection, mut answer) =
        (tokio::net::TcpStream::connect(address).await.unwrap(), String::new());
    connection.write_all(head.as_bytes()).await.unwrap();
    connection.read_to_string(&mut answer).await.unwrap();
    assert!(answer.contains(" 413 ") && answer.contains("10 GB"), "{answer}");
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
    assert_eq!(ethos.fields(&names), json!([record(0, "Imported"), record(1, "Added")]));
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

#[tokio::test]
async fn bare_hashes_say_what_they_cannot_do_and_a_preview_shows_what_was_read() {
    const BARE: &str = "remove only identical files";
    let ethos = Ethos::new().await;
    let file = format!("Hash,Reason,Category,Action,Found by\n{},Fake airdrop,scam,ban,Bo", md5(1));
    ethos.write("list.csv", file.as_bytes());
    let preview = ethos.said_by("import --dry-run list.csv");
    assert!(preview.contains(&format!("line 2: {}  pending  BAN  SCAM  Fake airdrop", md5(1))), "{preview}");
    for said in [preview, ethos.said_by("import --live list.csv")] {
        assert!(said.contains(BARE) && said.contains("These columns are ignored: Found by."), "{said}");
    }
    for format in ["csv", "jsonl", "pdq", "bundle"] {
        assert!(ethos.said_by(&format!("export --format {format}")).contains(BARE), "{format}");
    }
    assert!(!ethos.said_by("picture list --json").contains(BARE));
    assert_eq!(ethos.fail("import -", &"Dear all,\n".repeat(50)).lines().count(), 1);
}

#[tokio::test]
async fn a_command_that_only_reads_creates_nothing_and_warns() {
    for is_on_postgres in [false, true] {
        let mut ethos = Ethos::new().await;
        ethos.env.push(("ETHOS_SECRET_KEY", String::new()));
        if is_on_postgres {
            ethos.use_postgres();
        }
        ethos.write("a.png", &drawing::png(&drawing::advert(1)));
        let lists =
            ["picture", "bot", "client", "operator", "subscription"].map(|what| format!("{what} list"));
        let others = ["export", "score", "read a.png", "import --dry-run .", "match a.png"];
        for line in lists.iter().map(String::as_str).chain(others) {
            assert!(ethos.said_by(line).contains("warning: there is no database"), "{line}");
            assert!(!ethos.path("data").exists(), "{line}");
        }
        assert_eq!(ethos.json("match --json a.png")[0]["verdict"], "none");
        assert_eq!(
            ethos.said_by("picture add a.png").contains("Made a new, empty database in data"),
            !is_on_postgres
        );
        assert!(!ethos.said_by("picture list").contains("warning"));
    }
}
