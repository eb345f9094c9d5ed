//! Takes files by drop, by paste anywhere on the page, or from a file chooser.

use leptos::{ev, html, prelude::*};
use web_sys::FileList;

#[component]
pub fn Dropzone(
    prompt: &'static str,
    several: bool,
    on_file: impl Fn(web_sys::File) + Copy + 'static,
) -> impl IntoView {
    let is_dragging = RwSignal::new(false);
    let chooser = NodeRef::<html::Input>::new();
    let take = move |files: Option<FileList>| {
        let files = files.iter().flat_map(|files| (0..files.length()).filter_map(|index| files.item(index)));
        files.take(if several { usize::MAX } else { 1 }).for_each(on_file);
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
    view! {
        <label class="dropzone" class:active=is_dragging>
            <b>{prompt}</b>
            <span class="button">{if several { "Choose files" } else { "Choose a file" }}</span>
            <small>"JPEG, PNG, GIF, WebP or BMP, or an MP4, MOV or WebM video of up to 3 minutes. Up to 20 MB."</small>
            <input class="unseen" type="file" multiple=several node_ref=chooser on:change=move |_| take_chosen() />
        </label>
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

#[cfg(feature = "ssr")]
pub struct UploadField {
    pub name: String,
    /// Empty for a field that is no file.
    pub file_name: String,
    pub bytes: Vec<u8>,
}

#[cfg(feature = "ssr")]
pub async fn read_fields(
    data: leptos::server_fn::codec::MultipartData,
) -> Result<Vec<UploadField>, crate::Problem> {
    use crate::Problem;
    let broken = |error| Problem::Invalid(format!("The upload did not arrive whole: {error}."));
    let mut form = data.into_inner().ok_or(Problem::Internal)?;
    let mut fields = Vec::new();
    while let Some(field) = form.next_field().await.map_err(broken)? {
        let [name, file_name] = [field.name(), field.file_name()].map(|text| text.unwrap_or_default().into());
        fields.push(UploadField { name, file_name, bytes: field.bytes().await.map_err(broken)?.into() });
    }
    Ok(fields)
}
