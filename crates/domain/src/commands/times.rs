//! The time after `/ban` and `/mute`, as people type it: `30m`, `2 hours`, `1d 12h`.

use std::time::Duration;

/// Each unit's seconds, and its names. They are whole words, so that "3 messages" is not three minutes.
#[rustfmt::skip]
const UNITS: [(f64, &str); 7] = [
    (1.0, "s sec secs second seconds сек секунд 秒"),
    (60.0, "m min mins minute minutes minuten minuto minutos minuti minut minuty minuter minutter minuuttia perc dakika menit dk м мин минута минуту минуты минут хв 分 分钟 분"),
    (3600.0, "h hr hrs hour hours std stunde stunden heure heures hora horas ora ore uur uren timme timmar time timer tuntia óra godz godzina godziny godzin hodina hodiny hodin година години годин jam saat ч час часа часов 小时 時間 시간"),
    (86_400.0, "d day days tag tage jour jours día días dia dias giorno giorni dag dagen dagar dage dager dzień dni den dny dní nap päivää zile hari gün д дн день дня дней дні днів 天 日 일"),
    (604_800.0, "w wk week weeks woche wochen semaine semaines semana semanas нед неделя неделю недели недель 周"),
    (2_592_000.0, "mo month months мес месяц месяца месяцев"),
    (31_536_000.0, "y yr year years"),
];

/// It looks like a time and is none. Taking it for the reason would make the ban endless.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BadTime;

/// The time at the start of a text, if it has one, and the words after it.
pub fn split_time(text: &str) -> Result<(Option<Duration>, &str), BadTime> {
    let text = text.trim();
    let (mut rest, mut seconds) = (text.strip_prefix("for ").unwrap_or(text), None);
    while let Some((more, after)) = first_part(rest) {
        (rest, seconds) =
            (after.trim_start_matches([' ', ',', ':', '.']), Some(seconds.unwrap_or(0.0) + more));
    }
    let has_a_number = rest.trim_start_matches('-').starts_with(char::is_numeric);
    match seconds {
        Some(seconds) if seconds > 0.0 => {
            Ok((Some(Duration::try_from_secs_f64(seconds).map_err(|_| BadTime)?), rest))
        }
        None if !has_a_number => Ok((None, text)),
        _ => Err(BadTime),
    }
}

/// A number and its unit, in seconds, and what follows them.
fn first_part(text: &str) -> Option<(f64, &str)> {
    let (number, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.' && c != ',')?);
    let rest = rest.trim_start();
    let (unit, rest) = rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
    let unit = unit.to_lowercase();
    let (seconds, _) = UNITS.iter().find(|(_, names)| names.split(' ').any(|name| name == unit))?;
    Some((number.replace(',', ".").parse::<f64>().ok()? * seconds, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_told_from_a_reason_and_a_doubtful_one_is_refused() {
        let minutes = |count: u64, reason| Ok((Some(Duration::from_secs(count * 60)), reason));
        let table = [
            ("30m", minutes(30, "")),
            ("30M adverts", minutes(30, "adverts")),
            ("2 hours, 3 adverts", minutes(120, "3 adverts")),
            ("for 1 day", minutes(1440, "")),
            ("1d12h", minutes(2160, "")),
            ("1 h 30 min rude", minutes(90, "rude")),
            ("1,5h", minutes(90, "")),
            ("2 часа спам", minutes(120, "спам")),
            ("", Ok((None, ""))),
            ("for adverts", Ok((None, "for adverts"))),
            ("3 messages in a row", Err(BadTime)),
            ("2 horus of spam", Err(BadTime)),
            ("for 30", Err(BadTime)),
            ("2 godziny spam", minutes(120, "spam")),
            ("30", Err(BadTime)),
            ("2 horus", Err(BadTime)),
            ("2hh he is rude", Err(BadTime)),
            ("0m", Err(BadTime)),
            ("-5m", Err(BadTime)),
            ("99999999999999999999999y", Err(BadTime)),
        ];
        for (typed, expected) in table {
            assert_eq!(split_time(typed), expected, "{typed}");
        }
    }
}
