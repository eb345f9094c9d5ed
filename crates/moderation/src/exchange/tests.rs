use ethos_domain::{
    Action, Details, Label, Matching, Md5, Pdq, Picture, PictureId, Reworkings, Status, Timestamp,
    exchange::Entry,
};
use proptest::{prelude::*, test_runner::RngSeed};

use super::{export, fields::Row, list::List};

const A: &str = "0cc175b9c0f1b6a831c399e269772661";
const B: &str = "92eb5ffee6ae2fec3ad71c777531578f";
const P: &str = "f8f8f0cee0f4a84f06370a22038f63f0b36e2ed596621e1d33e6b39c4e9c9b22";

/// Each row as `line: outcome`. In both the file and the outcome, `<A>`, `<B>` and `<P>` are the hashes.
fn read_bytes(bytes: &[u8]) -> Vec<String> {
    let show = |(line, row)| match row {
        Ok(Row::Entry(Entry {
            md5,
            pdq,
            details: Details { description, labels, action },
            may_be_live,
            ..
        })) => {
            let hashes: String = md5.map(String::from).into_iter().chain(pdq.map(String::from)).collect();
            let held = if may_be_live { "" } else { " held" };
            format!("{line}: {hashes} {description}/{labels}/{action}{held}")
        }
        Ok(Row::Skipped(why)) => format!("{line}: skipped. {why}"),
        Err(cause) => format!("{line}: bad. {cause}"),
    };
    let rows = List::of(bytes).unwrap().rows().map(show).collect::<Vec<_>>();
    rows.iter().map(|row| row.replace(A, "<A>").replace(B, "<B>").replace(P, "<P>")).collect()
}

fn expand(file: &str) -> String {
    file.replace("<A>", A).replace("<B>", B).replace("<P>", P)
}

fn read(file: &str) -> Vec<String> {
    read_bytes(expand(file).as_bytes())
}

fn bare(line: u64, hash: &str) -> String {
    format!("{line}: {hash} NEEDSDESCRIPTION/NEEDSLABEL/KICK")
}

#[test]
fn a_table_is_read_however_it_was_laid_out() {
    let files = [
        (2, "md5,description,labels,action\n<A>,\"Café, €5\",\"spam,scam\",ban"),
        (2, "Action; Extra ;LABELS; Description ;MD5 Hash\r\n BAN ;x; Scam spam ; \"Café, €5\" ; <A> \r\n"),
        (2, "md5\tdescription\tlabels\taction\r<A>\tCafé, €5\tSPAM|SCAM\tBan\r"),
        (3, "sep=;\nmd5;description;labels;action\n=\"<A>\";Café, €5;SPAM, SCAM;BAN;;\n;;;\n"),
        (
            6,
            "\"Our list, MD5\",,\n,,\n\nhash,description,labels,action\n\n'<A>,\"Café, €5\",spam;scam,ban\n# end",
        ),
    ];
    for (line, file) in files {
        assert_eq!(read(file), [format!("{line}: <A> Café, €5/SPAM, SCAM/BAN")], "{file}");
    }
}

#[test]
fn every_encoding_gives_the_same_text() {
    let file = expand("md5,description\r\n<A>,Café €5\r\n");
    let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| {
        format!("{mark}{file}").encode_utf16().flat_map(order).collect()
    };
    let saved: [Vec<u8>; 6] = [
        format!("\u{feff}{file}").into(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(&file).0.into(),
    ];
    for (index, bytes) in saved.iter().enumerate() {
        assert_eq!(read_bytes(bytes), ["2: <A> Café €5/NEEDSLABEL/KICK"]);
        assert_eq!(List::of(bytes).unwrap().caveat().is_some(), index == 5);
    }
}

#[test]
fn a_code_page_is_told_by_its_letters() {
    use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
    for (encoding, first, second) in [
        (WINDOWS_1251, "Казино", "Заработок без вложений"),
        (WINDOWS_1252, "„Größter Spaß“ für 5 €", "Café"),
        (WINDOWS_1250, "Szybka pożyczka", "Łatwe pieniądze"),
        (GBK, "网上赌场广告", "联通"),
        (EUC_KR, "온라인 카지노 광고", "가짜 투자"),
        (SHIFT_JIS, "オンラインカジノの広告", "ポイント表示"),
    ] {
        let file = expand(&format!("md5,description\r\n<A>,{first}\r\n<B>,{second}\r\n"));
        let bytes = encoding.encode(&file).0;
        assert_eq!(
            read_bytes(&bytes),
            [format!("2: <A> {first}/NEEDSLABEL/KICK"), format!("3: <B> {second}/NEEDSLABEL/KICK")]
        );
        assert_eq!(List::of(&bytes).unwrap().guessed_encoding(), Some(encoding.name()));
    }
}

#[test]
fn joined_files_keep_their_own_encodings_and_a_damaged_line_is_not_garbled() {
    let (first, second) = (expand("md5,description\n<A>,Быстрый заработок\n"), expand("<B>,Казино онлайн\n"));
    let joined = [first.as_bytes(), &encoding_rs::WINDOWS_1251.encode(&second).0].concat();
    assert_eq!(
        read_bytes(&joined),
        ["2: <A> Быстрый заработок/NEEDSLABEL/KICK", "3: <B> Казино онлайн/NEEDSLABEL/KICK"]
    );
    let mut damaged = (first + &second).into_bytes();
    damaged.remove(damaged.len() - 4);
    assert!(read_bytes(&damaged)[1].starts_with("3: bad. It has bytes that are no letters."));
}

#[test]
fn json_is_read_however_it_is_laid_out() {
    let (a, b) = (r#"{"md5": "<A>"}"#, "{\n  \"Hash\": \"<B>\",\n  \"labels\": []\n}");
    for (file, second) in [
        (format!("[{a},{b}]"), 1),
        (format!("[ {a},\n{b},\n]\n"), 2),
        (format!("{a}{b}"), 1),
        (format!("[{a}]\n[{b}]"), 2),
        (r#"["<A>", "<B>"]"#.into(), 1),
    ] {
        assert_eq!(read(&file), [bare(1, "<A>"), bare(second, "<B>")], "{file}");
    }
    assert_eq!(read("[]"), [""; 0]);
    let rows = read(&format!("[\n{{\n \"md5\": oops\n}},\n{a},\n"));
    assert!(rows[0].starts_with("2: bad. It is not whole JSON") && rows[1] == bare(5, "<A>"), "{rows:?}");
    assert!(rows[2].starts_with("5: bad. The file ends before its JSON array does"), "{rows:?}");
}

#[test]
fn columns_go_by_their_usual_names_and_the_ignored_ones_are_named() {
    let ignored = |file: &str| {
        let list = List::of(expand(file).as_bytes()).unwrap();
        let mut rows = list.rows();
        rows.by_ref().for_each(drop);
        rows.ignored.0
    };
    let file = "Hash,Reason,Category,Action,Found by\n<A>,Fake airdrop,Crypto scam,ban,Bo\n<B>,Fake login,Phishing;scam,,";
    assert_eq!(
        read(file),
        ["2: <A> Fake airdrop/SCAM, CRYPTO/BAN", "3: <B> Fake login (Phishing;scam)/SCAM/KICK"]
    );
    assert_eq!(ignored(file), ["Found by"]);
    let file = "Notes,md5,description,labels,Category,,\nx,<A>,Own,spam,scam,y,\nmd5,Seen\n<B>,1";
    assert_eq!(read(file)[0], "2: <A> Own/SPAM/KICK");
    assert_eq!(ignored(file), ["Notes", "Category", "column 6, which has no name", "Seen"]);
    let file = r#"{"checksum": "<A>", "comment": "Fake", "tags": ["scam"], "category": 7, "by": 1}"#;
    assert_eq!(read(file), ["1: <A> Fake/SCAM/KICK"]);
    assert_eq!(ignored(file).len(), 2);
}

#[test]
fn lines_stand_alone_without_a_header() {
    let file = format!(
        "# ours\n{}\n\n<B>  my file.jpg\n\\<A> *a\\nb.png\nMD5 (a = b.jpg) = <B>\npdq <P>\n <P>,\n<P>,100,a.jpg\n<A>,<P>",
        A.to_uppercase()
    );
    let hashes =
        [(2, "<A>"), (4, "<B>"), (5, "<A>"), (6, "<B>"), (7, "<P>"), (8, "<P>"), (9, "<P>"), (10, "<A><P>")];
    assert_eq!(read(&file), hashes.map(|(line, hash)| bare(line, hash)));
}

#[test]
fn what_only_resembles_a_list_is_not_guessed_at() {
    let rows = read("<P>  photo.jpg\n<A>,harmless,SPAM,NOTHING\n1,2E+31\n{\"md5\": 5}\n{\"md5\":");
    let causes = ["sha256sum", "no header", "turned it into a number", "md5 is not text", "not whole JSON"];
    assert_eq!(rows.len(), causes.len());
    for (row, cause) in rows.iter().zip(causes) {
        assert!(row.contains(cause), "{row}");
    }
}

#[test]
fn a_bad_row_is_named_by_its_line_and_spoils_no_other() {
    let rows = read(
        "md5,description,labels,action\n<A>,\"two\nlines\"\n1.2E+31\n<A>0\n<A>,,nope\n<A>,,,shoot\n,words\n<A>,a,b,c,d\n\
         <A>,\"never closed\n<B>,\"Free\" coins\n",
    );
    let expected = [
        "2: <A> two\nlines/",
        "4: bad. \"1.2E+31\" is not an MD5: a spreadsheet has turned it into a number.",
        "5: bad. \"<A>0\" is not an MD5: it has 33 hex digits instead of 32.",
        "6: bad. \"nope\" is not a label.",
        "7: bad. \"shoot\" is not an action.",
        "8: bad. It has neither an MD5 nor a PDQ hash.",
        "9: bad. It has 5 cells, and the header 4.",
        "10: bad. A quotation mark is opened and never closed.",
        "11: <B> \"Free\" coins/",
    ];
    assert_eq!(rows.len(), expected.len());
    for (row, start) in rows.iter().zip(expected) {
        assert!(row.starts_with(start), "{row}");
    }
}

#[test]
fn joined_files_comments_and_stray_quotes_misplace_nothing() {
    assert_eq!(
        read("md5,description\n<A>,x\n# from Bo, October\nmd5,status\n<B>,rejected")[1],
        bare(5, "<B>") + " held"
    );
    assert_eq!(read("# md5\n<A>  a.jpg"), [bare(2, "<A>")]);
    assert!(
        read("id,md5\n#2,<A>")[0].contains("commented out")
            && read("<A>,Giveaway at t.me/x")[0].contains("no header")
    );
    let rows = read("md5,description,action\n<A>,\"Free,KICK\n<B>,TV 55\",BAN");
    assert!(rows[0].contains("never closed") && rows[1] == "3: <B> TV 55\"/NEEDSLABEL/BAN", "{rows:?}");

    let details = Details::new(&expand("x\n<B>,,injected"), Default::default(), Action::Ban).unwrap();
    assert_eq!(
        read_bytes(&export::csv(&[picture(None, P.parse().unwrap(), details)], true)),
        ["2: <P> x\n<B>,,injected/NEEDSLABEL/BAN"]
    );
}

#[test]
fn only_a_status_of_live_or_none_may_go_live() {
    let rows = read("md5,status\n<A>,LIVE\n<A>,\n<A>,rejected\n<A>,maybe");
    assert_eq!(rows.iter().map(|row| row.ends_with("held")).collect::<Vec<_>>(), [false, false, true, true]);
}

#[test]
fn threat_exchange_gives_its_picture_hashes_with_their_tags() {
    let file = "signal_type,signal_str,collab,category,tags\npdq,<P>,Scams,POSITIVE_CLASS,scam media_type_photo\n\
                photo_md5,<A>,,DISPUTED,\nurl,https://a.example,Scams,,\npdq,<P>,Scams,NEGATIVE_CLASS,";
    let expected = [
        "2: <P> Scams: media_type_photo/SCAM/KICK",
        "3: <A> NEEDSDESCRIPTION/NEEDSLABEL/KICK held",
        "4: skipped. Its signal type, url, is no picture's hash.",
        "5: skipped. Its category marks it as harmless.",
    ];
    assert_eq!(read(file), expected);
}

#[test]
fn a_file_that_is_no_list_is_refused_whole() {
    let files: [(&[u8], _); 8] = [
        (b"PK\x03\x04rest", "workbook"),
        (b"\x89PNG\r\n", "picture"),
        (b"\x01\0\0\0\0\0\x02\x03\x04\x05", "not text"),
        (b"Dear all,\nplease find the list attached.\n", "not a list"),
        (b"name,age\nBo,7\n", "not a list"),
        (b"{\n \"name\": \"Chat\",\n \"messages\": []\n}", "not a list"),
        (b"%PDF-1.7", "document"),
        (b"md5,action,MD5", "Columns 1 and 3"),
    ];
    for (bytes, cause) in files {
        assert!(List::of(bytes).err().unwrap().0.contains(cause), "{cause}");
    }
}

fn picture(md5: Option<Md5>, pdq: Pdq, details: Details) -> Picture {
    Picture {
        media: Default::default(),
        id: PictureId(1),
        md5,
        pdq: Some(pdq),
        details,
        status: Status::Live,
        reworkings: Reworkings::Review,
        file: None,
        matching: Matching::Hashes,
        variant_of: None,
        created_at: Timestamp(0),
        created_by: String::new(),
        reviewed_at: None,
        reviewed_by: None,
        last_seen_at: None,
        times_seen: 0,
        is_forgotten: false,
        family: PictureId(1),
        revision: 0,
        custody: Default::default(),
        feed: None,
    }
}

#[test]
fn no_exported_cell_is_a_formula_or_turns_into_a_number() {
    let cells = |md5: &str, description: &str| {
        let details = Details::new(description, Default::default(), Action::Ban).unwrap();
        let file = export::csv(&[picture(md5.parse().ok(), P.parse().unwrap(), details)], true);
        assert!(
            file.starts_with("\u{feff}md5,pdq,description,labels,action,status,".as_bytes())
                && file.ends_with(b"\r\n")
        );
        let row = csv::Reader::from_reader(&file[..]).records().next().unwrap().unwrap();
        (row[0].to_owned(), row[2].to_owned())
    };
    assert_eq!(cells(A, "it's 5"), (A.into(), "it's 5".into()));
    for description in ["=1+1", "+44 call", "-a", "@bob", "'=1", "007", "1/2"] {
        assert_eq!(cells(A, description).1, format!("'{description}"));
    }
    assert_eq!(cells(A, "x;=1;y\n@z").1, "x;'=1;y\n'@z");
    for md5 in ["12345678901234567890123456789012", "1234567890123456789012345678e012"] {
        assert_eq!(cells(md5, "").0, format!("'{md5}"));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn an_export_is_read_back_as_it_was(
        md5 in proptest::option::of(prop_oneof![any::<[u8; 16]>(), Just([0x12; 16])]),
        pdq in any::<[u8; 32]>(),
        description in "[-=+@'\",;#\t\n 1e.aéЖ🎰\u{feff}]{0,12}",
        labels in proptest::sample::subsequence(Label::ALL, 0..4),
        action in proptest::sample::select(Action::ALL),
        reworkings in proptest::sample::select(Reworkings::ALL),
    ) {
        let details = Details::new(&description, labels.into_iter().collect(), action).unwrap();
        let picture = Picture { reworkings, ..picture(md5.map(Md5), Pdq(pdq), details.clone()) };
        let entry = Entry { md5: picture.md5, pdq: picture.pdq, details, reworkings, may_be_live: true };
        for file in [export::json_line(&picture, &[]).into(), export::csv(&[picture], true)] {
            let rows: Vec<_> = List::of(&file).unwrap().rows().map(|(_, row)| row).collect();
            prop_assert_eq!(rows, [Ok(Row::Entry(entry.clone()))]);
        }
    }

    #[test]
    fn any_text_is_read_to_its_end(header in "(md5,description\n|sep=é\nmd5é\n)?", body in "[\"\n,;=(\\\\{é md5]{0,40}") {
        let file = header + &body;
        let list = List::of(file.as_bytes());
        let lines: Vec<_> = list.iter().flat_map(List::rows).map(|(line, _)| line).collect();
        prop_assert!(lines.is_sorted_by(|a, b| a < b) && lines.iter().all(|line| *line <= file.lines().count() as u64));
    }
}

#[test]
fn a_chats_fence_and_a_programmers_comment_are_no_rows() {
    for file in [
        "```csv\nmd5,description\n<A>,Casino\n```\n",
        "```\n// note\n{\"md5\":\"<A>\",\"description\":\"Casino\"}\n```\n",
    ] {
        assert_eq!(read_bytes(expand(file).as_bytes()), ["3: <A> Casino/NEEDSLABEL/KICK"]);
    }
}
