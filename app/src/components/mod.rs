//! The parts that pages are made of.

mod campaign;
mod chart;
mod comparison;
mod dropzone;
mod filters;
mod forms;
mod loading;
mod marks;
mod paging;
mod pictures;
mod reworkings;
mod videos;
mod words;

pub use campaign::Campaign;
pub use chart::{Chart, Series};
pub use comparison::Comparison;
pub use dropzone::Dropzone;
#[cfg(feature = "ssr")]
pub use dropzone::{UploadField, read_fields};
pub use ethos_domain::{plural, thousands};
pub use filters::{FilterForm, GroupPick, GroupSelect, Options, Pick, Search, use_search, with_param, words};
pub use forms::{
    Choices, Confirm, DetailsFields, Feedback, Field, PunishBox, RecordFields, Said, TYPED_PREFIX,
    clear_when_done, refused_upload, run_levels, typed,
};
use leptos::prelude::*;
use leptos_meta::Title;
pub use loading::{Failure, Loaded, anew, every, every_while_hidden, for_each_id, refresh_every, successes};
pub use marks::{Badge, GroupName, LabelChips, RightsBadge, StatusBadge, Tone, When, file_size};
pub use paging::Pager;
pub use pictures::{Shown, Thumbnail, Veiled};
pub use reworkings::{ActionTaken, ReworkingsChoice, WITH_REWORKINGS, WhenNot};
pub use videos::{Player, clock, needs_player, still_of};
pub use words::Words;

#[component]
pub fn Brand() -> impl IntoView {
    view! {
        <a class="brand" href="/"><img src="/favicon.svg" alt="" />"Ethos"<small>"MD5SUM"</small></a>
    }
}

/// A page's heading, which is also its tab's title, with any buttons beside it.
#[component]
pub fn Heading(title: &'static str, #[prop(optional)] children: Option<Children>) -> impl IntoView {
    view! {
        <Title text=title />
        <div class="heading"><h1>{title}</h1>{children.map(|children| children())}</div>
    }
}

#[component]
pub fn Empty(children: Children) -> impl IntoView {
    view! { <p class="empty">{children()}</p> }
}

/// The first element inside `parent` that a CSS selector finds.
pub fn find(parent: &web_sys::Element, selector: &str) -> Option<web_sys::HtmlElement> {
    parent.query_selector(selector).ok()?.map(wasm_bindgen::JsCast::unchecked_into)
}
