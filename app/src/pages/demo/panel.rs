//! Beside the demo's chat: what to try, whom to play, and which protections are on.

use leptos::prelude::*;

use super::{
    Composer, Deed, Person, Whereabouts,
    api::{SWITCHES, Switch},
};
use crate::components::{Badge, Tone};

#[component]
pub fn Story() -> impl IntoView {
    view! {
        <ol class="story">
            <li>"As the spammer, post an advert."</li>
            <li>"As the admin, press Reply on it and send "<code>"/md5add -l scam -a ban"</code>"."</li>
            <li>"Approve it under "<a href="/review" target="_blank">"Review"</a>" in the console."</li>
            <li>"As the spammer, post it again: as it was, mirrored, or with another name."</li>
        </ol>
        <details>
            <summary>"Then try a reworking"</summary>
            <ol class="story">
                <li>"The first advert with another name is a reworking. It stays up, and waits in Review."</li>
                <li>"Open the first advert under "<a href="/pictures" target="_blank">"Pictures"</a>", choose to remove its reworkings, and save."</li>
                <li>"As the member, post it with a third name. The post goes, and the member stays."</li>
            </ol>
        </details>
        <details>
            <summary>"Then work as an admin"</summary>
            <ol class="story">
                <li>"As the admin, press Start, and send "<code>"/help"</code>" and "<code>"/settings"</code>" in the group."</li>
                <li>"As the spammer, write twice. As the admin, reply "<code>"/spam"</code>" to one of the two."</li>
                <li>"As the spammer, write to the bot in private, to learn why you are banned."</li>
                <li>"As the admin, send "<code>"/unban @spammer"</code>"."</li>
            </ol>
        </details>
        <details>
            <summary>"Then review in the chat"</summary>
            <ol class="story">
                <li>"Make a one-time link on "<a href="/account" target="_blank">"your account page"</a>"."</li>
                <li>"As the neighbour, send its text to the bot in private."</li>
                <li>"As the admin, report a picture. The neighbour gets it, with Review's buttons."</li>
            </ol>
        </details>
        <details>
            <summary>"Then try three strikes"</summary>
            <ol class="story">
                <li>"As the admin, press Start, and send "<code>"/flaguser @spammer adverts"</code>" in three groups."</li>
                <li>"As the spammer, join the fourth."</li>
                <li>"Pardon them under "<a href="/people" target="_blank">"People"</a>"."</li>
                <li>"Add the bot to Window boxes, which is too small."</li>
            </ol>
        </details>
    }
}

#[component]
pub fn People(people: Vec<Person>, composer: Composer) -> impl IntoView {
    let person = |Person { id, name, presence, .. }| {
        let (badge, deeds): (_, &[_]) = match presence {
            Whereabouts::Outside => (None, &[(Deed::Join, "Join"), (Deed::AskToJoin, "Ask to join")]),
            Whereabouts::Asking => (Some((Tone::Waiting, "asking to join")), &[]),
            Whereabouts::Present => (None, &[(Deed::Leave, "Leave")]),
            Whereabouts::Muted => (Some((Tone::Waiting, "muted")), &[(Deed::Leave, "Leave")]),
            Whereabouts::Removed => (Some((Tone::Bad, "removed")), &[(Deed::Return, "Let back in")]),
            Whereabouts::Banned => (Some((Tone::Bad, "banned")), &[(Deed::Return, "Let back in")]),
        };
        let button = move |&(deed, text): &(Deed, &'static str)| {
            let act = move |_| {
                composer.from.set(id);
                composer.play(deed);
            };
            view! { <button class="quiet" on:click=act>{text}</button> }
        };
        view! {
            <div class="choice">
                <label>
                    <input type="radio" name="from" prop:checked=move || composer.from.get() == id on:change=move |_| composer.from.set(id) />
                    <b>{name}</b>
                </label>
                {badge.map(|(tone, text)| view! { <Badge tone text /> })}
                {deeds.iter().map(button).collect_view()}
            </div>
        }
    };
    view! { <fieldset class="people"><legend>"Act as"</legend>{people.into_iter().map(person).collect_view()}</fieldset> }
}

#[component]
pub fn Protections(on: Vec<String>, group: usize, switch: ServerAction<Switch>) -> impl IntoView {
    let protection = |(key, what_to_try): (&'static str, &'static str)| {
        let is_on = on.iter().any(|known| known == key);
        let flip = move |_| drop(switch.dispatch(Switch { group, key: key.into(), is_on: !is_on }));
        view! {
            <button class="preset" aria-pressed=is_on.to_string() on:click=flip>
                <b>{key}{if is_on { ": on" } else { ": off" }}</b>
                {is_on.then(|| view! { <small>{what_to_try}</small> })}
            </button>
        }
    };
    view! { <fieldset class="people"><legend>"More protections"</legend>{SWITCHES.map(protection)}</fieldset> }
}
