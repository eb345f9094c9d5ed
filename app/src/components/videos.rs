//! Videos on a page: played, or one frame at a time.

use ethos_domain::{
    Picture,
    picture_file::{Format, Media},
};
use leptos::prelude::*;

/// The address of a picture, or of what a video shows so many milliseconds in.
pub fn still_of(picture: &Picture, at: Option<u32>) -> String {
    match picture.media {
        Media::Picture => format!("/pictures/{}/original", picture.id),
        Media::Video => format!("/pictures/{}/frame/{}", picture.id, at.unwrap_or(0)),
    }
}

/// As on a player: `1:05`.
pub fn clock(milliseconds: u32) -> String {
    let seconds = (milliseconds + 500) / 1000;
    format!("{}:{:02}", seconds / 60, seconds % 60)
}

/// A browser shows any other format as a picture, moving or not.
pub fn needs_player(format: Format) -> bool {
    matches!(format, Format::Mp4 | Format::WebM)
}

/// It is silent until someone turns the sound on.
#[component]
pub fn Player(source: String, autoplay: bool, #[prop(optional)] poster: Option<String>) -> impl IntoView {
    // The attribute mutes a video that came with the page, and the property one that is made later.
    view! { <video src=source poster=poster controls muted prop:muted=true r#loop playsinline autoplay=autoplay preload="metadata" aria-label="The video"></video> }
}
