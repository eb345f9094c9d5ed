//! Adding pictures by drop, paste or file chooser. Each is hashed in the browser before any upload.

mod api;
mod candidate;

use candidate::{Candidate, CandidateRow};
use ethos_domain::Details;
use leptos::{ev, prelude::*, task::spawn_local};

use crate::components::{DetailsFields, Dropzone, Heading, PunishBox, WITH_REWORKINGS, WhenNot, find};

#[component]
pub fn AddPicturePage() -> impl IntoView {
    let candidates = RwSignal::new(Vec::<Candidate>::new());
    let page = StoredValue::new(Owner::current().unwrap_or_default().child());

    let take = move |file| {
        let candidate = page.read_value().with(|| Candidate::examine(file));
        candidates.write().push(candidate);
    };
    let save = move |event: ev::SubmitEvent| {
        event.prevent_default();
        let ready: Vec<_> =
            candidates.get().into_iter().filter_map(|candidate| candidate.begin_saving(&event)).collect();
        spawn_local(async move {
            for saving in ready {
                saving.await;
            }
        });
    };
    Effect::new(move || {
        let listener = window_event_listener(ev::keydown, |event| {
            if event.key() == "Enter" && (event.ctrl_key() || event.meta_key()) {
                event.prevent_default();
                let button = if event.shift_key() {
                    format!("[name={WITH_REWORKINGS}]")
                } else {
                    "[value=live]".into()
                };
                document()
                    .document_element()
                    .and_then(|page| find(&page, &button))
                    .inspect(|button| button.click());
            }
        });
        on_cleanup(move || listener.remove());
    });
    let nothing_to_save = move || !candidates.read().iter().any(Candidate::can_be_saved);
    let remove = move |gone: Candidate| candidates.write().retain(|candidate| *candidate != gone);

    view! {
        <Heading title="Add a picture" />
        <div class="columns">
            <div>
                <Dropzone prompt="Drop pictures or videos here, or paste them anywhere on this page" several=true on_file=take />
                <ul class="candidates" aria-live="polite">
                    <For each=move || candidates.get() key=|candidate| *candidate let:candidate>
                        <CandidateRow candidate on_remove=move || remove(candidate) />
                    </For>
                </ul>
            </div>
            <form class="card" on:submit=save>
                <DetailsFields details=Details::default() />
                <p class="hint">"Saving a picture as live also deletes its copies of the last 48 hours, after 15 seconds."</p>
                <PunishBox />
                <div class="buttons">
                    <button name="status" value="pending" disabled=nothing_to_save>"Save as pending"</button>
                    <button name="status" value="live" class="primary" disabled=nothing_to_save>"Save as live"<kbd aria-hidden="true">"Ctrl ↵"</kbd></button>
                    <button name=WITH_REWORKINGS value="true" disabled=nothing_to_save>"Save as live with reworkings"<kbd aria-hidden="true">"Ctrl ⇧ ↵"</kbd></button>
                </div>
                <WhenNot />
                <p class="hint">"These apply to every new picture here."</p>
            </form>
        </div>
    }
}
