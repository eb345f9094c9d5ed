//! Importing a file: it is previewed, and written only when the operator says so.

use ethos_domain::{
    Invalid,
    exchange::{self, Entry, Tally},
};
use leptos::{ev, form::form_data_from_event, prelude::*, server_fn::ServerFn, task::spawn_local};
use wasm_bindgen::JsCast;

use super::api::{SettleImport, UploadList, import_progress, upload_list};
use crate::{
    components::{Feedback, LabelChips, every, plural, thousands},
    import_progress::{Phase, Progress},
};

#[component]
pub fn Import() -> impl IntoView {
    let settle = ServerAction::<SettleImport>::new();
    let state = Resource::new(move || settle.version().get(), |_| import_progress());
    let progress = move || state.get()?.ok()?.progress;
    let (is_running, sending) = (StoredValue::new(false), RwSignal::new(None));
    Effect::new(move || {
        if let Some(Ok(state)) = state.get() {
            is_running.set_value(state.progress.is_some_and(|progress| progress.is_running()));
        }
    });
    every(300, move || {
        if is_running.get_value() || sending.get_untracked().is_some() {
            state.refetch()
        }
    });
    let received = move || state.get().and_then(Result::ok).map_or(0, |state| state.received);
    let may_import = move || state.get().and_then(Result::ok).is_some_and(|state| state.may_import);
    view! {
        <Transition>
            <Show when=may_import>
                <section class="card">
                    <h2>"Import"</h2>
                    <Upload sending on_done=move || state.refetch() />
                    {move || sending.get().map(|size| view! { <progress aria-label="Uploading" max=size value=received /> })}
                    {move || progress().map(|progress| report(progress, settle))}
                    <Feedback of=settle.value() />
                </section>
            </Show>
        </Transition>
    }
}

/// `sending` has the file's size while it is on its way.
#[component]
fn Upload(sending: RwSignal<Option<u64>>, on_done: impl Fn() + Copy + 'static) -> impl IntoView {
    let refused = crate::components::refused_upload(UploadList::PATH);
    let outcome = RwSignal::new(refused.map(Err::<(), _>));
    let submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        let Ok(fields) = form_data_from_event(&event) else { return };
        let Ok(file) = fields.get("file").dyn_into::<web_sys::File>() else { return };
        outcome.set(check_size(&file).err().map(|too_large| Err(too_large.into())));
        if outcome.read().is_none() {
            sending.set(Some(file.size() as u64));
            spawn_local(async move {
                outcome.try_set(Some(upload_list(fields.into()).await));
                if sending.try_set(None).is_none() {
                    on_done();
                }
            });
        }
    };
    view! {
        <form method="post" action=UploadList::PATH enctype="multipart/form-data" on:submit=submit>
            <p class="hint">
                "A bundle from another Ethos, or a zip of pictures, up to 10 GB. Or a list of hashes, up to 100 MB: CSV, \
                JSON, ThreatExchange's CSV or md5sum's output."
            </p>
            <div class="inline">
                <input type="file" name="file" required aria-label="File to import" />
                <button class="primary" disabled=move || sending.get().is_some()>"Preview"</button>
            </div>
            <Feedback of=outcome />
        </form>
    }
}

/// Only to save a long upload: the server goes by the content, and not by the name.
fn check_size(file: &web_sys::File) -> Result<(), Invalid> {
    match (file.name().to_ascii_lowercase().ends_with(".zip"), file.size() as u64) {
        (true, ..=exchange::MAX_BUNDLE_BYTES) => Ok(()),
        (true, _) => Err(Invalid::new(exchange::BUNDLE_TOO_LARGE)),
        (false, size) => exchange::check_size(size),
    }
}

fn report(progress: Progress, settle: ServerAction<SettleImport>) -> impl IntoView {
    let Progress { started, name, phase, remarks, tally, sample, notes } = progress;
    let Tally { live, known, skipped, bad, percent, completed, .. } = tally;
    let figures =
        [(tally.added(), "New"), (known, "Already listed"), (skipped, "Skipped"), (bad, "Bad rows")];
    let figure = |(count, name): (u64, &'static str)| view! { <li><span class="hint">{name}</span><b>{thousands(count)}</b></li> };
    let has_new = tally.added() + completed > 0;
    let state = match &phase {
        Phase::Previewing | Phase::Importing => view! {
            <label class="field">{if phase == Phase::Importing { "Importing…" } else { "Reading…" }}<progress max="100" value=percent /></label>
            <a class="before-wasm" href="/exchange">"See how far it is"</a>
        }
        .into_any(),
        Phase::Previewed => view! {
            <p class="notice">"Nothing has been written yet. Existing records stay as they are, and no earlier post is deleted."</p>
            <div class="buttons">
                {has_new.then(|| view! { <button class="primary" name="live" value="false">"Import as pending"</button> })}
                {(live + completed > 0).then(|| view! { <button class="danger" name="live" value="true">{format!("Import, and make {} live", thousands(live + completed))}</button> })}
                <button>"Cancel"</button>
            </div>
        }
        .into_any(),
        Phase::Done => view! { <p class="notice good" role="status">{format!("Imported {}.", tally.summary())}</p><button>"Close"</button> }.into_any(),
        Phase::Failed(why) => view! { <p class="notice bad" role="alert">{why.clone()}</p><button>"Close"</button> }.into_any(),
    };
    let more = bad.saturating_sub(notes.iter().filter(|note| !note.contains(" is skipped. ")).count() as u64);
    view! {
        <ActionForm action=settle attr:class="import">
            <input type="hidden" name="started" value=started.0 />
            <h3><bdi>{name}</bdi></h3>
            <ul class="figures">{figures.map(figure)}</ul>
            {(completed > 0).then(|| view! { <p class="notice">{format!("It has the picture for {} that had only a hash here.", plural(completed, "record"))}</p> })}
            {remarks.into_iter().map(|remark| view! { <p class="notice waiting">{remark}</p> }).collect_view()}
            {(!notes.is_empty()).then(|| view! {
                <ul class="notice scrolls" class:bad={bad > 0} tabindex="0" aria-label="Rows that are left out">
                    {notes.into_iter().map(|note| view! { <li>{note}</li> }).collect_view()}
                    {(more > 0).then(|| view! { <li>{format!("And {}. `ethos import --dry-run` names them all.", plural(more, "other bad row"))}</li> })}
                </ul>
            })}
            {(phase == Phase::Previewed && has_new).then(|| view! {
                <ul class="rows" aria-label="The first new records">{sample.into_iter().map(entry).collect_view()}</ul>
            })}
            {state}
        </ActionForm>
    }
}

fn entry(Entry { md5, pdq, details, .. }: Entry) -> impl IntoView {
    view! {
        <li>
            <span class="summary">
                <span class="clipped"><bdi>{details.description}</bdi></span>
                <code class="hint clipped">{md5.map(String::from).or(pdq.map(String::from))}</code>
            </span>
            <span class="facts"><LabelChips labels=details.labels />{details.action.as_str()}</span>
        </li>
    }
}
