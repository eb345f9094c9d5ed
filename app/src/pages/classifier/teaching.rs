//! The form that teaches the classifier from files.

use ethos_domain::Lesson;
use leptos::{ev, html, prelude::*, server_fn::ServerFn, task::spawn_local};
use wasm_bindgen::JsCast;

use super::api::{Teach, teach};
use crate::{Problem, components::Said};

const FILES: [(&str, &str); 2] = [("spam", "Spam"), ("innocent", "Innocent messages")];

#[component]
pub fn Teaching(on_done: impl Fn() + Copy + 'static) -> impl IntoView {
    let (form, is_sending) = (NodeRef::<html::Form>::new(), RwSignal::new(false));
    let outcome = RwSignal::new(crate::components::refused_upload(Teach::PATH).map(Err::<String, _>));
    let submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        let Some(fields) = form.get().and_then(|form| web_sys::FormData::new_with_form(&form).ok()) else {
            return;
        };
        let size = |(name, _): &(&str, _)| {
            fields.get(name).dyn_into::<web_sys::Blob>().map_or(0, |file| file.size() as u64)
        };
        if FILES.iter().map(size).sum::<u64>() > Lesson::MOST_BYTES {
            return outcome.set(Some(Err(Problem::Invalid(Lesson::TOO_LARGE.into()))));
        }
        outcome.set(None);
        is_sending.set(true);
        spawn_local(async move {
            let taught = teach(fields.into()).await;
            if let Some(form) = form.try_get_untracked().flatten().filter(|_| taught.is_ok()) {
                form.reset();
                on_done();
            }
            outcome.try_set(Some(taught));
            is_sending.try_set(false);
        });
    };
    let chooser = |(name, label): (&'static str, &'static str)| {
        view! { <div class="field"><label for=format!("field-{name}")>{label}</label><input type="file" id=format!("field-{name}") name=name /></div> }
    };
    view! {
        <section class="card">
            <h2>"Teach it from files"</h2>
            <p class="hint">"A file has one message on each line, or is the "<code>"result.json"</code>" of a chat that Telegram Desktop has exported. Your groups' own talk makes the best innocent messages."</p>
            <form method="post" action=Teach::PATH enctype="multipart/form-data" node_ref=form on:submit=submit>
                {FILES.map(chooser)}
                <button class="primary" disabled=is_sending>{move || if is_sending.get() { "Teaching…" } else { "Teach" }}</button>
            </form>
            <Said of=outcome />
        </section>
    }
}
