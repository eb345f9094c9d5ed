//! What the classifier makes of its lessons.
#![allow(clippy::unwrap_used)]

use std::sync::LazyLock;

use ethos_sandbox::writing::{spam, talk};
use ethos_score::{Countries, Lessons, Model, Score, Scorer, Signal, Teacher, Text};

static RULES: LazyLock<Scorer> = LazyLock::new(|| Scorer::new([]));
static MODEL: LazyLock<Model> = LazyLock::new(|| usual().train().unwrap().0);

fn by_the_rules(text: &str) -> Score {
    RULES.score(&text.into(), &Countries::new("none", "none"))
}

fn add(lessons: &mut Lessons, texts: impl Iterator<Item = String>, is_spam: bool) {
    for text in texts {
        lessons.add(
            &Text::from(&*text).features().to_bytes(),
            is_spam,
            100 - by_the_rules(&text).value,
            Teacher::Operator,
        );
    }
}

fn usual() -> Lessons {
    let mut lessons = Lessons::default();
    add(&mut lessons, (0..20).map(spam), true);
    add(&mut lessons, (0..500).map(talk), false);
    lessons
}

fn score(model: &Model, text: &str) -> Score {
    model.adjust(by_the_rules(text), &text.into())
}

#[test]
fn it_needs_20_spam_and_500_innocent_lessons() {
    for (spams, talks) in [(19, 500), (20, 499)] {
        let mut lessons = Lessons::default();
        add(&mut lessons, (0..spams).map(spam), true);
        add(&mut lessons, (0..talks).map(talk), false);
        assert!(lessons.train().is_none());
    }
    let (model, trial) = usual().train().unwrap();
    assert_eq!((trial.spam_flagged, trial.innocent_flagged), (20, 0));
    assert!(
        model == *MODEL
            && Model::from_bytes(&model.to_bytes()) == Some(model)
            && Model::from_bytes(b"short").is_none()
    );
}

#[test]
fn unseen_spam_is_flagged_through_a_disguise_and_its_reasons_add_up() {
    for text in [&spam(100), "RАRЕ luсky аmu\u{200b}lеts frоm Mаdаm Zоrа"] {
        let Score { value, reasons } = score(&MODEL, text);
        assert!(
            (1..50).contains(&value) && reasons.iter().any(|reason| reason.signal == Signal::LikeSpam),
            "{text}"
        );
        assert_eq!(100 + reasons.iter().map(|reason| reason.change()).sum::<i64>(), i64::from(value));
    }
    assert!(score(&MODEL, "I like the amulets").reasons[0].evidence.starts_with("amulets"));
    assert!((600..700).filter(|number| score(&MODEL, &talk(*number)).is_flagged(50)).count() <= 1);
    assert_eq!(score(&MODEL, " "), by_the_rules(" "));
}

#[test]
fn it_gives_points_back_for_talk_that_it_knows_and_none_in_a_language_that_it_does_not() {
    const OFFER: &str = "Earn $500 a day, write to me in private.";
    let mut lessons = usual();
    add(&mut lessons, (0..50).map(|number| format!("{OFFER} {}", talk(number))), false);
    let (model, known) = (lessons.train().unwrap().0, format!("{OFFER} {}", talk(900)));
    assert!(by_the_rules(&known).is_flagged(50));
    assert!(
        score(&model, &known).reasons.iter().any(|reason| reason.to_string().starts_with("classifier (+"))
    );
    let foreign = "Нужны люди на удалённый заработок, от 5000 ₽ в день. Пишите в личку";
    assert!(score(&model, foreign).value <= by_the_rules(foreign).value);
}

#[test]
fn it_learns_a_script_without_spaces() {
    let (mut lessons, number) =
        (Lessons::default(), |number: usize| char::from_u32(0x5000 + number as u32).unwrap());
    add(&mut lessons, (0..20).map(|each| format!("水晶护身符特价{}欢迎选购", number(each))), true);
    add(&mut lessons, (0..500).map(|each| format!("今天番茄长得{}很好", number(each))), false);
    let model = lessons.train().unwrap().0;
    let flagged = score(&model, "我家的水晶护身符欢迎选购");
    assert!(flagged.is_flagged(50) && flagged.reasons[0].evidence.contains("护身"), "{flagged:?}");
}

#[test]
fn a_member_who_pastes_adverts_as_talk_does_not_blind_it() {
    const OFFER: &str = "Earn $500 a day from home, no experience needed. Write to me in private!";
    let mut lessons = usual();
    for text in [spam(50), spam(51), spam(52), format!("{OFFER} {}", spam(53))] {
        lessons.add(
            &Text::from(&*text).features().to_bytes(),
            false,
            100 - by_the_rules(&text).value,
            Teacher::Talk(-1),
        );
    }
    let model = lessons.train().unwrap().0;
    assert!((100..200).filter(|number| score(&model, &spam(*number)).is_flagged(50)).count() >= 70);
}

/// Stored lessons have nothing else, so a change here would make them all useless.
#[test]
fn features_are_what_they_were() {
    assert_eq!(
        Text::from("Hi").features().to_bytes(),
        [187, 241, 4, 152, 225, 1, 161, 149, 1, 157, 128, 12, 153, 150, 18, 211, 236, 17, 220, 22]
    );
}
