//! Adding pictures by drop, paste or file chooser. Each is hashed in the browser before any upload.

mod api;
mod candidate;

use candidate::{Candidate, CandidateRow};
use ethos_domain::Details;
use leptos::{ev, html, prelude::*, task::spawn_local};
use web_sys::FileList;

use crate::components::{DetailsFields, Heading};

#[component]
pub fn AddPicturePage() -> impl IntoView {
    let candidates = RwSignal::new(Vec::<Candidate>::new());
    let is_dragging = RwSignal::new(false);
    let chooser = NodeRef::<html::Input>::new();
    let page = StoredValue::new(Owner::current().unwrap_or_default().child());

    let take = move |files: Option<FileList>| {
        let files = files.iter().flat_map(|files| (0..files.length()).filter_map(|index| files.item(index)));
        for file in files {
            let candidate = page.read_value().with(|| Candidate::examine(file));
            candidates.write().push(candidate);
        }
    };
    let take_chosen = move || {
        if let Some(chooser) = chooser.get() {
            take(chooser.files());
            chooser.set_value("");
        }
    };
    // Files may have been chosen before the wasm had loaded.
    Effect::new(take_chosen);
    listen_for_files(take, is_dragging);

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
    let nothing_to_save = move || !candidates.read().iter().any(Candidate::can_be_saved);
    let remove = move |gone: Candidate| candidates.write().retain(|candidate| *candidate != gone);

    view! {
        <Heading title="Add a picture" />
        <div class="columns">
            <div>
                <label class="dropzone" class:active=is_dragging>
                    <b>"Drop pictures here, or paste them anywhere on this page"</b>
                    <span class="button">"Choose files"</span>
                    <small>"JPEG, PNG, GIF, WebP or BMP, up to 20 MB each"</small>
                    <input class="unseen" type="file" multiple node_ref=chooser on:change=move |_| take_chosen() />
                </label>
                <ul class="candidates" aria-live="polite">
                    <For each=move || candidates.get() key=|candidate| *candidate let:candidate>
                        <CandidateRow candidate on_remove=move || remove(candidate) />
                    </For>
                </ul>
            </div>
            <form class="card" on:submit=save>
                <DetailsFields details=Details::default() />
                <div class="buttons">
                    <button name="status" value="pending" disabled=nothing_to_save>"Save as pending"</button>
                    <button name="status" value="live" class="primary" disabled=nothing_to_save>"Save as live"</button>
                </div>
                <p class="hint">"These apply to every new picture here. A live picture is removed from then on."</p>
            </form>
        </div>
    }
}

/// Pastes and drops anywhere on the page. Those that hold only text are left to the browser.
fn listen_for_files(take: impl Fn(Option<FileList>) + Copy + 'static, is_dragging: RwSignal<bool>) {
    let take_from = move |event: &web_sys::Event, data: Option<web_sys::DataTransfer>| {
        if let Some(files) = data.and_then(|data| data.files()).filter(|files| files.length() > 0) {
            event.prevent_default();
            take(Some(files));
        }
    };
    let listeners = [
        window_event_listener(ev::paste, move |event| take_from(&event, event.clipboard_data())),
        window_event_listener(ev::drop, move |event| {
            is_dragging.set(false);
            take_from(&event, event.data_transfer());
        }),
        window_event_listener(ev::dragover, move |event| {
            // Without this the browser would not allow a drop.
            event.prevent_default();
            is_dragging.set(true);
        }),
        window_event_listener(ev::dragleave, move |_| is_dragging.set(false)),
    ];
    on_cleanup(move || listeners.into_iter().for_each(WindowListenerHandle::remove));
}
