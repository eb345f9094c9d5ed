//! What trusted clients have said of a peer.

use ethos_domain::{
    Party, Timestamp,
    federation::{Association, PeerEvent},
};
use leptos::prelude::*;

use crate::components::{Badge, Tone, When};

#[component]
pub fn Discoveries(associations: Vec<Association>, events: Vec<PeerEvent>) -> impl IntoView {
    (!associations.is_empty() || !events.is_empty()).then(|| {
        view! {
            <div class="columns">
                <section class="card">
                    <h2>"Associations"</h2>
                    {associations.is_empty().then(|| view! { <p class="hint">"No client has told of any."</p> })}
                    <ul class="rows">{associations.into_iter().map(association).collect_view()}</ul>
                </section>
                <section class="card"><h2>"Events from clients"</h2><ul class="rows">{events.into_iter().map(event).collect_view()}</ul></section>
            </div>
        }
    })
}

fn association(Association { member, of, tie, client, at }: Association) -> impl IntoView {
    view! { <li><div class="summary"><p>{link(member)}": "{tie.as_str()}" of "{link(of)}</p>{source(client, at)}</div></li> }
}

fn event(PeerEvent { kind, platform, actor, target, channel, client, at }: PeerEvent) -> impl IntoView {
    let part =
        |(word, who): (&'static str, Option<Party>)| who.map(|who| view! { <span>{word}{link(who)}</span> });
    view! {
        <li>
            <div class="summary">
                <p class="facts">
                    <Badge tone=Tone::Plain text=kind.as_str() />
                    {[("from ", actor), ("to ", target), ("in ", channel)].map(part)}
                    <span>"on "{platform.as_str()}</span>
                </p>
                {source(client, at)}
            </div>
        </li>
    }
}

fn link(who: Party) -> impl IntoView {
    let name = if who.name.is_empty() { who.id.to_string() } else { who.name };
    view! { <a href=format!("/people/{}", who.id)><bdi>{name}</bdi></a> }
}

fn source(client: String, at: Timestamp) -> impl IntoView {
    view! { <p class="hint"><When at />", says "<bdi>{client}</bdi></p> }
}
