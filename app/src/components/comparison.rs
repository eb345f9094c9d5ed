//! A post beside the listed picture that it matched: lined up with it, and with the differences marked.

use ethos_domain::{Evidence, Picture, Placement, Region, Verdict, picture_file::Media};
use leptos::prelude::*;

use super::{Badge, Tone, clock, still_of};

/// `posted` is the address of the post's picture, or of the frame that matched. `children` are further panels.
#[component]
pub fn Comparison(
    listed: Picture,
    posted: String,
    evidence: Evidence,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let Evidence { finding, placement, differences, moment } = evidence;
    let (listed_at, posted_at) = moment.map_or((None, None), |moment| (moment.listed, moment.posted));
    let (id, verdict) = (listed.id, finding.verdict());
    let original = still_of(&listed, listed_at);
    let panel = |caption: &'static str, at: Option<u32>, source: String, placement: Placement| {
        listed.file.map(|file| view! {
            <figure>
                <Panel caption size=[file.width, file.height] source placement differences=differences.clone() />
                <figcaption class="hint">{caption}{at.map(|at| format!(", at {}", clock(at)))}</figcaption>
            </figure>
        })
    };
    let mirrored = placement.filter(|placement| placement.determinant() < 0.0).map(|_| " It is mirrored.");
    view! {
        <section class="card">
            <h2>
                <Badge tone={if verdict == Verdict::Variant { Tone::Waiting } else { Tone::Bad }} text=verdict.as_str() />
                " of "<a href=format!("/pictures/{id}")>"picture "{id.0}</a>": "<bdi>{listed.details.description.clone()}</bdi>
            </h2>
            <p>{finding.explanation()}{(!differences.is_empty()).then_some(" They are marked in red.")}{mirrored}</p>
            <div class="comparison">
                {panel(if listed.media == Media::Video { "The listed video" } else { "The listed picture" }, listed_at, original, Placement::SAME)}
                {placement.map(|placement| panel("The post, lined up with it", posted_at, posted.clone(), placement.inverse()))}
                {children.map(|children| children())}
            </div>
        </section>
    }
}

/// Draws `source` in the listed picture's frame, as `placement` says.
#[component]
pub fn Panel(
    caption: &'static str,
    size: [u32; 2],
    source: String,
    placement: Placement,
    differences: Vec<Region>,
) -> impl IntoView {
    let ([width, height], Placement { across: [a, b], down: [c, d], origin: [e, f] }) = (size, placement);
    let mark = |Region { left, top, width, height }| view! { <rect class="differs" x=left y=top width=width height=height /> };
    view! {
        <svg viewBox=format!("0 0 {width} {height}") role="img" aria-label=caption>
            // The inner picture clips whatever lies outside the frame.
            <svg width=width height=height viewBox="0 0 1 1" preserveAspectRatio="none">
                <image href=source width="1" height="1" preserveAspectRatio="none" transform=format!("matrix({a} {b} {c} {d} {e} {f})") />
                <g shape-rendering="crispEdges">{differences.into_iter().map(mark).collect_view()}</g>
            </svg>
        </svg>
    }
}
