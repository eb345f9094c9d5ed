//! A list travels whole in a bundle, and plain pictures come in from a zip or a folder.

use std::io::{Cursor, Read, Write};

use ethos_sandbox::{
    Kind, drawing,
    filming::{Film, H264},
};
use image::imageops::{self, FilterType};
use serde_json::{Value, json};
use zip::{ZipArchive, ZipWriter, write::SimpleFileOptions};

use crate::harness::{Ethos, Scene};

const RECORDS: &str = "ethos-bundle.jsonl";

fn unzip(bytes: &[u8]) -> Vec<(String, Vec<u8>)> {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).unwrap();
    let read = |place| {
        let (mut file, mut bytes) = (zip.by_index(place).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        (file.name().to_owned(), bytes)
    };
    (0..ZipArchive::new(Cursor::new(bytes)).unwrap().len()).map(read).collect()
}

fn zipped(files: &[(impl AsRef<str>, Vec<u8>)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(name.as_ref(), SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn advert(seed: u64) -> Vec<u8> {
    drawing::png(&drawing::advert(seed))
}

#[tokio::test]
async fn a_bundle_gives_the_verdicts_of_its_source() {
    let (source, mut target) = (Ethos::new().await, Ethos::new().await);
    target.use_postgres();
    let (film, spared) = (Film::advert(5), drawing::with_label(&drawing::advert(2), "A warning"));
    for (file, options) in [
        (advert(1), "--live --action ban --label scam --description First"),
        (advert(2), "--live --reworkings remove"),
        (film.mp4(), "--live --action delete"),
        (drawing::png(&spared), ""),
    ] {
        source.write("file", &file);
        source.run(&format!("picture add {options} file"));
    }
    source.run("picture reject 4");
    source.run_with_input("import --live -", &ethos_matcher::md5(&advert(9)).to_string());

    let posts = [
        drawing::jpeg(&imageops::resize(&drawing::advert(1), 560, 420, FilterType::Triangle), 80),
        drawing::jpeg(&drawing::with_label(&drawing::advert(1), "Another name"), 85),
        drawing::jpeg(&drawing::with_label(&drawing::advert(2), "Another name"), 85),
        drawing::jpeg(&spared, 85),
        film.encoded(&format!("-vf scale=400:300 {H264}")),
        advert(9),
        drawing::png(&drawing::scenery(1)),
    ];
    target.write("list.zip", &source.run_for_bytes("export --format bundle --status live,rejected").0);
    let said = target.said_by("import --live list.zip");
    assert!(said.contains("5 records (4 live, 0 pending, 1 rejected or disabled)"), "{said}");
    let [there, here] = [&source, &target].map(|ethos| {
        posts.iter().enumerate().for_each(|(number, post)| ethos.write(&format!("posts/{number}"), post));
        ethos.json("match --json posts")
    });
    let outcomes: Value = here.iter().map(|post| json!([post["verdict"], post["delete"]])).collect();
    let expected = json!([
        ["copy", true],
        ["variant", false],
        ["variant", true],
        ["variant", false],
        ["copy", true],
        ["exact", true],
        ["none", false]
    ]);
    assert_eq!((outcomes, &here), (expected, &there));
    let names =
        ["md5", "pdq", "description", "labels", "action", "status", "media", "reworkings", "matching"];
    assert_eq!(target.fields(&names), source.fields(&names));
    assert!(target.said_by("import list.zip").contains("0 records (0 live, 0 pending); 5 already listed"));
}

#[tokio::test]
async fn it_holds_nothing_about_people_or_groups_and_no_forgotten_picture() {
    let scene = Scene::start(Kind::Supergroup).await;
    let spam = scene.spam(&scene.banned);
    scene.expect_banned(spam).await;
    scene.report(&scene.photo(1), "/md5add -d Reported").await;
    let master = scene.log_in("master").await;
    master.ask("edit_picture", "id=4&action=BAN&status=live").await;
    master.ask("forget_picture", "id=2").await;

    let response = master.get("/export?format=bundle").await;
    assert_eq!(response.headers()["content-type"], "application/zip");
    let bundle = response.bytes().await.unwrap();
    let mut files = unzip(&bundle);
    let (name, records) = files.pop().unwrap();
    assert_eq!((name.as_str(), files.len()), (RECORDS, 3));
    assert!(files.iter().all(|(name, bytes)| *name == format!("pictures/{}.jpg", ethos_matcher::md5(bytes))));
    assert!(files.iter().all(|(_, bytes)| bytes != scene.kicked.bytes()));
    let records = String::from_utf8(records).unwrap();
    for private in [
        &spam.0.to_string(),
        &scene.owner.to_string(),
        &scene.group.to_string(),
        "Owner",
        "Gardeners",
        "master",
    ] {
        let is_a_word = |word: &str| word == private;
        assert!(
            !records.split(|c: char| !c.is_alphanumeric() && c != '-').any(is_a_word),
            "{private}: {records}"
        );
    }

    let target = Ethos::new().await;
    target.write("list.zip", &bundle);
    target.run("import list.zip");
    let expected = json!([["pending", false], ["pending", true], ["pending", false], ["pending", false]]);
    assert_eq!(target.fields(&["status", "forgotten"]), expected);
}

#[tokio::test]
async fn a_bad_row_spoils_no_other_and_no_name_is_a_path() {
    let ethos = Ethos::new().await;
    let record =
        |file: &str, seed| json!({ "file": file, "md5": ethos_matcher::md5(&advert(seed)) }).to_string();
    ethos.write("outside.png", &advert(4));
    let records = [
        json!({ "format": "ethos-bundle-1" }).to_string(),
        record("../escaped.png", 1),
        record("swapped.png", 2),
        record("outside.png", 4),
        record("huge.png", 5),
        "{".into(),
    ];
    let files = [
        ("../escaped.png", advert(1)),
        ("swapped.png", advert(3)),
        ("huge.png", vec![0; 21 << 20]),
        (RECORDS, records.join("\n").into()),
    ];
    ethos.write("in/list.zip", &zipped(&files));
    let said = ethos.fail("import --live in/list.zip", "");
    for cause in [
        "swapped.png: Its MD5 is",
        "outside.png: The bundle does not hold",
        "huge.png: The file is too large",
        "line 6: It is not a record",
    ] {
        assert!(said.contains(cause), "{cause}: {said}");
    }
    assert_eq!(ethos.fields(&["md5"]), json!([[ethos_matcher::md5(&advert(1))]]));
    assert!(!ethos.path("escaped.png").exists() && !ethos.path("../escaped.png").exists());

    let whole = zipped(&files);
    for (file, cause) in [
        (whole[..whole.len() - 30].to_vec(), "damaged or cut short"),
        (zipped(&[(RECORDS, br#"{"format": "ethos-bundle-2"}"#.to_vec())]), "a later release"),
        (zipped(&[("[Content_Types].xml", Vec::new())]), "Save the sheet as CSV"),
        (zipped(&[("notes.txt", b"Hello".to_vec())]), "holds no picture"),
    ] {
        ethos.write("other.zip", &file);
        let said = ethos.fail("import other.zip", "");
        assert!(said.contains(cause) && said.lines().count() == 1, "{said}");
    }
}

#[tokio::test]
async fn plain_pictures_come_from_a_zip_or_a_folder_without_their_litter() {
    let files = [
        ("photos/1.png", advert(1)),
        ("photos/1_thumb.jpg", drawing::jpeg(&drawing::advert(1), 30)),
        ("photos/deeper/2.png", advert(2)),
        ("photos/deeper/again.png", advert(2)),
        ("photos/.DS_Store", b"\0\0\0\x01Bud1".to_vec()),
        ("photos/Thumbs.db", b"\xd0\xcf\x11\xe0".to_vec()),
    ];
    for line in ["import --live photos.zip", "import --live photos", "picture add --live photos"] {
        let ethos = Ethos::new().await;
        ethos.write("photos.zip", &zipped(&files));
        files.iter().for_each(|(name, bytes)| ethos.write(name, bytes));
        ethos.run_with_input("import -", &ethos_matcher::md5(&advert(1)).to_string());
        let said = ethos.said_by(line);
        assert_eq!(said.matches("Passed over 3 files").count(), 1, "{said}");
        assert!(!said.contains("identical files"), "{said}");
        assert_eq!(
            ethos.fields(&["status", "matching"]),
            json!([["live", "content"], ["live", "content"]]),
            "{line}"
        );
    }
}

#[tokio::test]
async fn an_import_stores_no_copy_of_a_forgotten_picture_and_cleans_nothing_up() {
    let scene = Scene::start(Kind::Supergroup).await;
    scene.log_in("master").await.ask("forget_picture", "id=1").await;
    let earlier = scene.spam(&scene.photo(7));
    scene.expect_kept(1).await;
    scene.write("in/a.png", &advert(1));
    scene.write("in/b.png", &drawing::png(&drawing::scenery(7)));
    scene.write("in/notes.txt", b"Found in October.");
    let preview = scene.said_by("import --live --dry-run in");
    assert!(preview.contains("notes.txt is skipped") && scene.pictures().len() == 3, "{preview}");
    scene.change("import --live in").await;
    assert_eq!(scene.fields(&["forgotten"]), json!([[true], [false], [false], [true], [false]]));

    scene.skip_cleanup_delay().await;
    scene.expect_deleted(scene.spam(&scene.photo(7)).1).await;
    scene.settle().await;
    assert!(scene.is_untouched(earlier));
}
