use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use super::*;
use crate::{Action, Label};

fn details(arguments: &str) -> Details {
    Invocation::parse(&format!("/md5add {arguments}")).unwrap().details()
}

#[test]
fn only_known_commands_are_commands() {
    for text in ["md5add", "/md5adder", "/md5add_all", "/start", "see /md5add", "!md5add", "/", ""] {
        assert_eq!(Invocation::parse(text), None, "{text}");
    }
    let invocation = Invocation::parse("/Md5Add@Some_bot\n-a ban").unwrap();
    assert_eq!((invocation.command, invocation.addressee), (Command::Md5Add, Some("Some_bot")));
    assert_eq!(invocation.details().action, Action::Ban);
}

#[test]
fn without_arguments_everything_is_left_to_review() {
    assert_eq!(details(""), Details::default());
    assert_eq!(details("-a -d -l"), Details::default());
}

#[test]
fn md5report_keeps_its_own_description() {
    let details = Invocation::parse("/md5report -d mine -l scam").unwrap().details();
    assert_eq!(
        (details.description.as_str(), details.labels.names()),
        ("REVIEW USER SUBMISSION", vec!["SCAM"])
    );
}

#[test]
fn flags_are_read_as_phones_write_them() {
    for arguments in [
        "-d lottery win -l scam -a ban",
        "-A BAN -L Scam -D lottery win",
        "lottery win —l scam –a ban",
        "--description=“lottery win” --labels=scam --action:ban",
        "-d«lottery win»\n−l scam.\n-а ban!",
        "-d\u{a0}lottery  win -lscam -aban",
        "- d lottery win - l scam - a ban",
        "-d lottery win -l scam,-a ban",
        "-d lottery -l #scam -d win -a 'ban'",
    ] {
        let expected = Details::new("lottery win", [Label::Scam].into_iter().collect(), Action::Ban);
        assert_eq!(Ok(details(arguments)), expected, "{arguments}");
    }
}

#[test]
fn a_description_keeps_what_only_looks_like_syntax() {
    for (arguments, description) in [
        ("-d one-off -link -ads - a 20% cut", "one-off -link -ads - a 20% cut"),
        ("-d “says -l free”", "says -l free"),
        ("-d the \"free\" offer", "the \"free\" offer"),
        ("-d \"free\" or \"cheap\"", "\"free\" or \"cheap\""),
        ("-d 'tis Bob's advert -a ban", "'tis Bob's advert"),
        ("-d \"never closed -a ban", "\"never closed"),
        ("-d 賭場 — 🎲", "賭場 — 🎲"),
    ] {
        assert_eq!(details(arguments).description, description);
    }
}

#[test]
fn typos_and_synonyms_become_the_closest_label() {
    for (typed, labels) in [
        ("btc", "CRYPTO"),
        ("spem skam", "SPAM, SCAM"),
        ("heroin", "DRUGS"),
        ("forged papers", "FAKEID"),
        ("forjed papers", "FAKEID"),
        ("fake-id/fake passports", "FAKEID, PASSPORTS"),
        ("bank acount", "BANKACCT"),
        ("cloned cards & fake money", "COUNTERFEIT, CLONES"),
        ("sapm pron", "SPAM, PORN"),
        ("a crypto scam", "SCAM, CRYPTO"),
        ("impersonater; terorism; counterfiet; durgs", "IMPERSONATOR, TERRORISM, DRUGS, COUNTERFEIT"),
        ("personal data", "PII"),
        ("zzzq, rifles", "WEAPONS"),
        ("sam", "NEEDSLABEL"),
        ("spam ban", "SPAM"),
        ("corn cake node back hello and the", "NEEDSLABEL"),
    ] {
        assert_eq!(details(&format!("-l {typed}")).labels.to_string(), labels, "{typed}");
    }
}

#[test]
fn every_label_answers_to_its_own_name() {
    for label in Label::ALL {
        assert_eq!(details(&format!("-l {label}")).labels.names(), [label.as_str()]);
    }
}

#[test]
fn an_action_in_doubt_is_a_kick() {
    let cases = [
        (Action::Ban, &["ban", "abn", "bam", "bann", "bn", "block", "ban him", "perma ban"][..]),
        (Action::Nothing, &["nothing", "notihng", "IGNORE", "ignor", "do nothing", "no action", "none"]),
        (
            Action::Kick,
            &[
                "kik",
                "bad",
                "bank",
                "band",
                "can",
                "bandana",
                "unban",
                "don't ban",
                "ban or kick",
                "do not ignore",
                "?",
            ],
        ),
    ];
    for (action, spellings) in cases {
        for typed in spellings {
            assert_eq!(details(&format!("-a {typed}")).action, action, "{typed}");
        }
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_text_gives_a_description(text in "([-—\"“'’=:dlaİа \n]|\\PC){0,40}") {
        prop_assert!(!details(&text).description.is_empty());
    }
}

#[test]
fn delete_is_an_action_of_its_own_but_goes_without_saying_beside_a_ban() {
    for (typed, action) in [
        ("delete", Action::Delete),
        ("delte", Action::Delete),
        ("just delete it", Action::Delete),
        ("delete, don't ban", Action::Delete),
        ("delete and ban", Action::Ban),
        ("delete and bna", Action::Ban),
        ("kick, delete", Action::Kick),
        ("remove", Action::Kick),
    ] {
        let text = format!("/md5add -a {typed}");
        let invocation = Invocation::parse(&text).unwrap();
        assert_eq!(
            (invocation.details().action, invocation.not_understood().action),
            (action, None),
            "{typed}"
        );
    }
}

#[test]
fn every_word_that_led_to_a_default_is_named() {
    for (text, action, labels) in [
        ("/md5add", None, &[][..]),
        ("/md5add -d -l -a", None, &[]),
        ("/md5add -l a scam and fake id -a bna", None, &[]),
        ("/md5add -a Banana", Some("Banana"), &[]),
        ("/md5add -a ban kick", Some("ban kick"), &[]),
        ("/md5add -a do not delete", Some("do not delete"), &[]),
        ("/md5report -l qwzx, drug ban", None, &["qwzx", "ban"]),
    ] {
        let unknown = Invocation::parse(text).unwrap().not_understood();
        assert_eq!(unknown.action.as_deref(), action, "{text}");
        assert_eq!(unknown.labels, labels, "{text}");
    }
}

#[test]
fn the_album_flag_may_stand_anywhere_and_takes_no_value() {
    for (text, is_for_album, description) in [
        ("/md5add --album", true, "NEEDSDESCRIPTION"),
        ("/md5add —Album fake prize -a ban", true, "fake prize"),
        ("/md5add -d fake -album prize", true, "fake prize"),
        ("/md5add -d an album - album of -albums", false, "an album - album of -albums"),
        ("/md5add -d \"say --album\"", false, "say --album"),
    ] {
        let invocation = Invocation::parse(text).unwrap();
        assert_eq!(
            (invocation.is_for_album(), &*invocation.details().description),
            (is_for_album, description),
            "{text}"
        );
    }
}
