//! What each signal reacts to, and what it leaves alone. The messages were written for these tests.

use std::sync::LazyLock;

use ethos_score::{Countries, Score, Scorer, Signal, Text};
use proptest::{prelude::*, test_runner::RngSeed};

static SCORER: LazyLock<Scorer> = LazyLock::new(|| Scorer::new([]));

fn score<'a>(text: impl Into<Text<'a>>) -> Score {
    SCORER.score(&text.into(), &Countries::default())
}

fn points(score: &Score, signal: Signal) -> u32 {
    score.reasons.iter().filter(|reason| reason.signal == signal).map(|reason| reason.points).sum()
}

#[test]
fn each_kind_of_spam_is_flagged() {
    for text in [
        "Earn $400 daily from your phone, DM me for details",
        "I invested $200 and received $3,000 in a week. Thank you Mr Grey, this platform is legit",
        "Free crypto signals, join now https://t.me/+AbCdEf123",
        "Claim your airdrop at bit.ly/3xYz",
        "Hot pics in my private channel, link in bio",
        "Нужны 3 человека на удалёнку, доход от 200$ в день. Пишите + в лс",
        "Есть подработка на вечер, плачу 4000 сразу, пиши в личку",
        "Помогу с водительским удостоверением, подробности в лс",
        "Поднял вчера в казино, забирай бонус по ссылке",
        "Пpивeт, ecть интepecнoe дeлo для тeбя",
    ] {
        assert!(score(text).is_flagged(50), "{text}: {:?}", score(text));
    }
}

#[test]
fn ordinary_talk_is_not() {
    for text in [
        "Bitcoin fell again, and my ETH staking barely covers the fees. Is Binance still the cheapest?",
        "Кто держит крипту на бирже? Я свой биткоин вывел на холодный кошелёк, инвестиции так себе",
        "Напиши мне в личку, скину конфиг",
        "The tip jar is 0x52908400098527886E0F7030069857D2E4169EE7 if anyone wants it",
        "Our other chat is https://t.me/+AbCdEf123",
        "Slides: bit.ly/3xYz",
        "Ищу человека, который разбирается в nginx",
        "It costs $20 a month, and I earn nothing from it",
        "Happy birthday! 🎉🎂🎁🎈🎊🥳",
        "",
    ] {
        assert!(!score(text).is_flagged(50), "{text}: {:?}", score(text));
    }
}

#[test]
fn a_link_weighs_more_beside_talk_of_money_or_with_such_a_name() {
    let invite = "https://t.me/+AbCdEf123";
    let weight =
        |body: &str, preview| points(&score(Text { body, preview, ..Text::default() }), Signal::Invite);
    assert_eq!(
        [
            weight(invite, "Gardeners"),
            weight(invite, "Stocks and forex"),
            weight(&format!("Про инвестиции {invite}"), "")
        ],
        [25, 40, 40]
    );
    assert_eq!(
        [weight("t.me/gardeners", ""), weight("t.me/crypto_whales", ""), weight("t.me/gardeners/15", "")],
        [15, 30, 0]
    );
    assert_eq!(
        score(Text { body: "https://example.org", preview: "Easy money", ..Text::default() }).value,
        100
    );

    let odd = [
        "tinyurl.com/abc",
        "USDT tinyurl.com/abc",
        "https://gift.example.xyz",
        "http://203.0.113.5/a",
        "https://example.org/?ref=bob",
        "stack.top()",
        "http://192.168.1.1",
        "https://example.org/a",
    ];
    assert_eq!(odd.map(|text| points(&score(text), Signal::OddLink)), [20, 35, 20, 20, 20, 0, 0, 0]);
}

#[test]
fn a_long_message_weighs_more_with_such_a_link() {
    let long = "The beans want sowing when the soil is warm.\n".repeat(8);
    let with_link = format!("{long}bit.ly/beans");
    assert_eq!(
        [&long, &with_link, &long.replace('\n', " ")]
            .map(|text| points(&score(text.as_str()), Signal::Length)),
        [8, 20, 0]
    );
}

#[test]
fn a_wallet_is_told_from_a_hash() {
    let wallets = [
        "send:0x52908400098527886E0F7030069857D2E4169EE7.",
        "TQ5mVhZ8e3kP1xYt7RbN2cWd9FgA4sLuJv",
        "bc1qw508d6qejxtdg4y5r3zarvary0c5xw7kv8f3t4",
    ];
    assert_eq!(wallets.map(|text| points(&score(text), Signal::Wallet)), [25; 3]);
    assert_eq!(score("fixed in 3b18e512dba79e4c8300dd08aeb37f8e728b8dad").value, 100);
}

#[test]
fn a_phone_number_counts_by_its_country() {
    let weight = |body, contact, home, weights| {
        points(
            &SCORER.score(&Text { body, contact, ..Text::default() }, &Countries::new(home, weights)),
            Signal::Phone,
        )
    };
    assert_eq!(weight("call +44 7700 900123", "", "1,44", "234:3"), 0);
    assert_eq!(weight("call +49 (30) 5550-1234", "", "1,44", "234:3"), 20);
    assert_eq!(weight("call +234 800 555 0100 24 hours", "", "1,44", "234:3"), 60);
    assert_eq!(weight("", "2348005550100", "none", "234:2"), 40);
    assert_eq!(weight("wa.me/2348005550100", "", "1", "234:0"), 0);
    assert_eq!(weight("call +49 30 55501234", "", "none", "234:3"), 0);
    assert_eq!(weight("+2 000 000 000 views, 2+2", "", "1", "none"), 0);
}

#[test]
fn hidden_links_buttons_and_quotes_are_read() {
    let links = ["https://t.me/+AbCdEf123 (Easy money)".to_owned()];
    assert!(score(Text { body: "Good morning", links: &links, ..Text::default() }).is_flagged(50));
    assert!(
        score(Text { body: "👆", quote: "Earn $400 daily, DM me for details", ..Text::default() })
            .is_flagged(50)
    );
}

#[test]
fn a_disguise_never_helps() {
    let plain = score("Лёгкий заработок, пиши в лс");
    for (text, signal) in [
        ("Лёгкий зaрaбoтoк, пиши в лс", Signal::LookAlikes),
        ("Лёгкий зара\u{200b}боток, пиши в лс", Signal::Invisible),
    ] {
        assert_eq!(score(text).value + points(&score(text), signal), plain.value);
        assert!(score(text).value < plain.value);
    }
}

#[test]
fn an_operators_phrase_joins_its_list() {
    let scorer = Scorer::new([(Signal::Goods, "Magic bean*")]);
    assert_eq!(
        scorer.score(&"MAGIC beans!".into(), &Countries::default()).reasons[0].to_string(),
        "shady goods and services (-30): magic beans"
    );
}

proptest! {
#![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default() })]

#[test]
fn any_text_gets_a_score_that_its_reasons_add_up_to(text in "(\\PC{0,3}|[a-cа-в0-9 @#+.$/İ]{0,9}|://|http|t.me/| заработ| earn |\u{200b}){0,30}") {
let score = SCORER.score(&text.as_str().into(), &Countries::new("1", "2:2"));
prop_assert_eq!(score.value, 100u32.saturating_sub(score.reasons.iter().map(|reason| reason.points).sum()));
}
}
