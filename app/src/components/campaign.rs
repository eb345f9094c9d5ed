//! One picture with its variants under it, each lined up with it and marked where it differs.

use ethos_domain::{Picture, PictureId, Placement, Status};
use leptos::prelude::*;

use super::{Badge, Shown, StatusBadge, Thumbnail, Tone, Veiled, comparison::Panel, plural, still_of};

/// `label` is what stands under each variant's picture: a link to it, and perhaps a box to tick. `children` are the
/// buttons that decide them.
#[component]
pub fn Campaign(
    original: Picture,
    variants: Vec<Shown>,
    label: impl Fn(PictureId, Status) -> AnyView + Send + 'static,
    children: Children,
) -> impl IntoView {
    let id = original.id;
    let veil = variants.iter().find_map(|shown| shown.veil.clone());
    let evidence = |shown: &Shown| shown.picture.variant_of.clone().map(|(_, evidence)| evidence);
    let size = original.file.map(|file| [file.width, file.height]);
    let differences: Vec<_> =
        variants.iter().filter_map(evidence).flat_map(|evidence| evidence.differences).collect();
    let are_marked = !differences.is_empty() && size.is_some();
    let removed =
        variants.iter().filter(|shown| shown.picture.is_removed_because_of(&original)).count() as u64;
    let may_be_innocent =
        variants.iter().any(|shown| shown.picture.status == Status::Pending && !shown.picture.is_reworking());
    let title = plural(variants.len() as u64, "variant");

    let variant = |shown: Shown| {
        let Picture { id, status, file, .. } = shown.picture;
        let badge = match shown.picture.is_removed_because_of(&original) {
            true => view! { <Badge tone=Tone::Plain text="being removed" /> }.into_any(),
            false => view! { <StatusBadge status /> }.into_any(),
        };
        let found = evidence(&shown);
        let source = match found.as_ref().and_then(|found| found.moment?.posted) {
            Some(at) => still_of(&shown.picture, Some(at)),
            None => format!("/pictures/{id}/thumbnail"),
        };
        let finding = found.as_ref().map(|found| found.finding.as_str());
        let picture = match (size, file, found.and_then(|found| found.placement.zip(Some(found.differences))))
        {
            (Some(size), Some(_), Some((placement, differences))) => {
                let placement = placement.inverse();
                view! { <Panel caption="The variant, lined up with its original" size source placement differences /> }.into_any()
            }
            _ => view! { <Thumbnail shown /> }.into_any(),
        };
        view! { <li><figure>{picture}</figure>{label(id, status)}<span class="facts">{badge}<small>{finding}</small></span></li> }
    };
    let source =
        still_of(&original, variants.iter().filter_map(evidence).find_map(|found| found.moment?.listed));
    let variants: Vec<_> = variants.into_iter().map(variant).collect();
    view! {
        <section class="card campaign" aria-label=format!("Picture {id} and its variants")>
            <h2>{title}" of "<a href=format!("/pictures/{id}")>"picture "{id.0}</a>": "<bdi>{original.details.description}</bdi></h2>
            <Veiled veil>
                <div class="lead">
                    {size.map(|size| view! { <figure><Panel caption="The original" size source placement=Placement::SAME differences /></figure> })}
                    <p class="hint">
                        {are_marked.then_some("The parts that change are marked in red. ")}
                        {may_be_innocent.then_some("One that does not show the whole picture may be the innocent original. ")}
                        {(removed > 0).then(|| format!(
                            "The bots already delete {removed} of these. Reject an innocent one, and it is spared from then on."
                        ))}
                    </p>
                </div>
                <ul>{variants}</ul>
            </Veiled>
            {children()}
        </section>
    }
}
