//! QR codes, and where they lead.

use std::panic::catch_unwind;

use ethos_domain::{Reading, shortened};
use image::GrayImage;
use rqrr::PreparedImage;

/// These tell a site who sent a visitor, and a spammer changes them at will.
const REFERRALS: [&str; 11] = [
    "ref",
    "referral",
    "refcode",
    "aff",
    "affiliate",
    "promo",
    "invite",
    "start",
    "source",
    "fbclid",
    "gclid",
];

/// Light ones on dark too.
pub fn read(picture: &GrayImage) -> Vec<String> {
    let find = |flip: u8| {
        let pixel = |x: usize, y: usize| picture[(x as u32, y as u32)][0] ^ flip;
        let mut prepared =
            PreparedImage::prepare_from_greyscale(picture.width() as usize, picture.height() as usize, pixel);
        prepared.detect_grids().iter().filter_map(|grid| Some(grid.decode().ok()?.1)).collect::<Vec<_>>()
    };
    // A reader's bug must cost one picture's codes, not the program.
    let found = [0, 255].into_iter().flat_map(|flip| catch_unwind(|| find(flip)).unwrap_or_default());
    let mut codes: Vec<_> = found
        .map(|code| shortened(code.replace(char::is_control, " ").trim(), Reading::LONGEST_CODE))
        .collect();
    codes.retain(|code| !code.is_empty());
    codes.sort();
    codes.dedup();
    codes.truncate(Reading::MOST_CODES);
    codes
}

/// The same for two codes that lead to one place, however they spell it.
pub fn destination(code: &str) -> String {
    let address = code.split_once("://").map_or(code, |(_, rest)| rest);
    let address = address.split_once('#').map_or(address, |(before, _)| before);
    let (place, query) = address.split_once('?').unwrap_or((address, ""));
    let (host, path) = place.split_once('/').unwrap_or((place, ""));
    let host = match host.to_lowercase().trim_start_matches("www.") {
        "telegram.me" | "telegram.dog" => "t.me".into(),
        host => host.to_owned(),
    };
    let is_a_referral = |name: &str| name.starts_with("utm_") || REFERRALS.contains(&name);
    let kept =
        form_urlencoded::parse(query.as_bytes()).filter(|(name, _)| !is_a_referral(&name.to_lowercase()));
    let mut kept: Vec<_> = kept.map(|(name, value)| format!("{name}={value}")).collect();
    kept.sort();
    format!("{host}/{}?{}", path.trim_end_matches('/').to_lowercase(), kept.join("&"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_referral_or_a_spelling_changes_no_destination_and_a_path_or_a_query_does() {
        let is_same = |one, other| destination(one) == destination(other);
        assert!(is_same(
            "https://win.example/go?ref=ann&id=1",
            "HTTP://WWW.Win.example/go/?id=1&utm_source=x#top"
        ));
        assert!(is_same("https://t.me/prize_bot?start=7", "telegram.me/Prize_Bot"));
        assert!(!is_same("https://t.me/prize_bot", "https://t.me/gardeners"));
        assert!(!is_same("https://video.example/watch?v=1", "https://video.example/watch?v=2"));
    }
}
