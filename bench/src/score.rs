//! The trust score on one core: messages a second, and whether its time grows faster than their length.

use std::{hint::black_box, time::Instant};

use ethos_score::{Countries, Scorer};

use crate::Figure;

/// Half are in Russian, and a quarter are spam.
pub const MESSAGES: [&str; 8] = [
    "Does anyone know whether the library is open on Sunday? The web site says one thing and the door another.",
    "I moved the tomatoes indoors last night, and this morning there was frost on the whole allotment.",
    "Here is the timetable that we talked about: https://example.org/trains/night?from=wien, see the second page",
    "Кто-нибудь знает, работает ли библиотека в воскресенье? На сайте написано одно, а на двери другое.",
    "Вчера занесла рассаду домой, а утром на всём участке был иней. Повезло, что посмотрела прогноз.",
    "Обновил сервер до новой версии, и теперь тесты проходят за 12 минут вместо 40. Подробности завтра.",
    "🔥 Earn $500 a day from home! No experience needed, 18+.\nJoin https://t.me/+AbCdEfGhIj or write to me in private +234 801 234 5678",
    "Нужны 3 человека на удалённый зaрaбoтoк, от 5000 ₽ в день 💰\nОбучение бесплатно. Пишите в личку @work_bob",
];
/// Each is repeated to make a long message, as someone would who wanted the score to be slow.
const AWKWARD: [&str; 8] = ["earn ", "a", "+1", "t.me/", "е\u{200b}a", "\n", "0x1f", "$ 5 "];
const ROUNDS: usize = 50_000;

pub fn measure() -> Vec<Figure> {
    let (scorer, countries) = (Scorer::new([]), Countries::new("1,44", "234:3"));
    let seconds = |text: &str, times: usize| {
        let began = Instant::now();
        (0..times).for_each(|_| drop(black_box(scorer.score(&black_box(text).into(), &countries))));
        began.elapsed().as_secs_f64()
    };
    let rate =
        (ROUNDS * MESSAGES.len()) as f64 / MESSAGES.iter().map(|text| seconds(text, ROUNDS)).sum::<f64>();
    let growth = |part: &&str| {
        let short = part.repeat(4096 / part.chars().count());
        seconds(&short.repeat(100), 5) / seconds(&short, 500)
    };
    vec![
        Figure::new("Messages scored on one core", rate, "/s", None).at_least(50_000.0),
        Figure::new(
            "Time for a character of 400,000 against one of 4,000, worst of 16 texts",
            MESSAGES.iter().chain(&AWKWARD).map(growth).fold(0.0, f64::max),
            "x",
            Some(2.0),
        ),
    ]
}
