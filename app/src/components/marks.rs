//! Small things that show one value the same way everywhere.

use ethos_domain::{Group, Labels, Membership, Presence, Status, Timestamp, plural};
use leptos::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Good,
    Waiting,
    Bad,
    Plain,
}

#[component]
pub fn Badge(tone: Tone, #[prop(into)] text: String) -> impl IntoView {
    let class = match tone {
        Tone::Good => "badge good",
        Tone::Waiting => "badge waiting",
        Tone::Bad => "badge bad",
        Tone::Plain => "badge",
    };
    view! { <span class=class>{text}</span> }
}

#[component]
pub fn StatusBadge(status: Status) -> impl IntoView {
    let tone = match status {
        Status::Live => Tone::Good,
        Status::Pending => Tone::Waiting,
        Status::Rejected => Tone::Bad,
        Status::Disabled => Tone::Plain,
    };
    view! { <Badge tone text=status.as_str() /> }
}

#[component]
pub fn LabelChips(labels: Labels) -> impl IntoView {
    let class = if labels.is_empty() { "tag missing" } else { "tag" };
    view! {
        <span class="tags">{labels.names().into_iter().map(|name| view! { <span class=class>{name}</span> }).collect_view()}</span>
    }
}

#[component]
pub fn RightsBadge(membership: Membership) -> impl IntoView {
    let lacking = membership.lacking();
    let (tone, text) = match membership.rights.presence {
        Presence::Unchecked => (Tone::Plain, "not checked yet".into()),
        Presence::Absent => (Tone::Bad, "not in the group".into()),
        _ if lacking.is_empty() => (Tone::Good, "all that it needs".into()),
        _ => (Tone::Bad, format!("lacks {}", lacking.join(", "))),
    };
    view! { <Badge tone text /> }
}

#[component]
pub fn When(at: Timestamp) -> impl IntoView {
    view! { <time datetime=at.rfc3339()>{at.to_string()}</time> }
}

/// `bdi` keeps a title written right to left from rearranging the text around it.
#[component]
pub fn GroupName(group: Group) -> impl IntoView {
    if group.id.is_client() {
        return view! { <span>"API client "<bdi>{group.title}</bdi></span> }.into_any();
    }
    let title = group.title.map(|title| view! { <bdi>{title}</bdi>" " });
    view! { <a class="group" href=format!("/groups/{}", group.id)>{title}<code>{group.id.0}</code></a> }
        .into_any()
}

pub fn file_size(bytes: u64) -> String {
    match bytes {
        ..1024 => plural(bytes, "byte"),
        1024..1_048_576 => format!("{} KB", bytes / 1024),
        _ => format!("{}.{} MB", bytes >> 20, ((bytes * 10) >> 20) % 10),
    }
}
