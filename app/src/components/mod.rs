//! The parts that pages are made of.

mod comparison;
mod dropzone;
mod forms;
mod loading;
mod marks;
mod paging;

pub use comparison::Comparison;
pub use dropzone::Dropzone;
#[cfg(feature = "ssr")]
pub use dropzone::read_fields;
pub use forms::{
    Choices, DetailsFields, Feedback, Field, PunishBox, TYPED_PREFIX, clear_when_done, run_levels,
};
use leptos::prelude::*;
use leptos_meta::Title;
pub use loading::{Failure, Loaded, for_each_id, refresh_every, successes};
pub use marks::{Badge, GroupName, LabelChips, StatusBadge, Thumbnail, Tone, When, file_size, plural};
pub use paging::{Paged, Pager, use_page};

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
