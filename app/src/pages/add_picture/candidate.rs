//! One file that the operator has offered: its preview, its MD5, and what became of it.

use ethos_domain::{
    Md5,
    picture_file::{self, Format},
};
use gloo_file::{File, ObjectUrl, futures::read_as_bytes};
use leptos::{ev, prelude::*, task::spawn_local};
use md5::Digest;

use super::api::{Record, Uploaded, add_picture, find_picture};
use crate::{
    components::{StatusBadge, file_size, needs_player},
    pages::pictures::{FORGOTTEN, limit_to_matching},
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Candidate {
    state: RwSignal<State>,
    md5: RwSignal<Option<Md5>>,
    format: RwSignal<Option<Format>>,
    source: RwSignal<Source, LocalStorage>,
}

struct Source {
    file: File,
    preview: ObjectUrl,
}

#[derive(Clone, Debug, PartialEq)]
enum State {
    Checking,
    /// No use sending it.
    Refused(String),
    New,
    Saving,
    /// Can be sent again.
    Failed(String),
    AlreadyListed(Record),
    Saved(Uploaded),
}

impl Candidate {
    pub fn examine(file: web_sys::File) -> Self {
        let file = File::from(file);
        let source =
            RwSignal::new_local(Source { preview: ObjectUrl::from(file.clone()), file: file.clone() });
        let candidate = Self {
            state: RwSignal::new(State::Checking),
            md5: RwSignal::new(None),
            format: RwSignal::new(None),
            source,
        };
        spawn_local(async move {
            let state = candidate.look_up(&file).await.unwrap_or_else(State::Refused);
            candidate.state.try_set(state);
        });
        candidate
    }

    async fn look_up(self, file: &File) -> Result<State, String> {
        picture_file::check_size(file.size()).map_err(|cause| cause.to_string())?;
        let bytes =
            read_as_bytes(file).await.map_err(|_| "The browser could not read this. Is it a folder?")?;
        self.format.try_set(Some(Format::sniff_any(&bytes).map_err(|cause| cause.to_string())?));
        let md5 = Md5(md5::Md5::digest(&bytes).into());
        self.md5.try_set(Some(md5));
        Ok(match find_picture(md5).await {
            Ok(Some(record)) => State::AlreadyListed(record),
            Ok(None) => State::New,
            Err(problem) => State::Failed(problem.to_string()),
        })
    }

    pub fn can_be_saved(&self) -> bool {
        matches!(*self.state.read(), State::New | State::Failed(_))
    }

    /// Takes the form's fields as they are now, and returns the upload to be awaited.
    pub fn begin_saving(self, form: &ev::SubmitEvent) -> Option<impl Future<Output = ()> + use<>> {
        let data = leptos::form::form_data_from_event(form).ok().filter(|_| self.can_be_saved())?;
        data.append_with_blob("file", self.source.read().file.as_ref()).ok()?;
        self.state.set(State::Saving);
        Some(async move {
            let state = match add_picture(data.into()).await {
                Ok(uploaded) => {
                    self.md5.try_set(Some(uploaded.md5));
                    if uploaded.is_new {
                        State::Saved(uploaded)
                    } else {
                        State::AlreadyListed(uploaded.record)
                    }
                }
                Err(problem) => State::Failed(problem.to_string()),
            };
            self.state.try_set(state);
        })
    }
}

#[component]
pub fn CandidateRow(candidate: Candidate, on_remove: impl Fn() + 'static) -> impl IntoView {
    let source = candidate.source.read_untracked();
    let (name, size, preview) =
        (source.file.name(), file_size(source.file.size()), source.preview.to_string());
    let record = |text: &'static str, Record { id, status }| {
        view! { <span class="facts"><a href=format!("/pictures/{id}")>{text}</a><StatusBadge status /></span> }.into_any()
    };
    let state = move || match candidate.state.get() {
        State::Checking => view! { <span class="hint">"Checking…"</span> }.into_any(),
        State::Saving => view! { <span class="hint">"Saving…"</span> }.into_any(),
        State::New => view! { <span>"Not listed yet"</span> }.into_any(),
        State::Refused(why) | State::Failed(why) => {
            view! { <span class="error" role="alert">{why}</span> }.into_any()
        }
        State::AlreadyListed(listed) => record("Already listed", listed),
        State::Saved(saved) => {
            let copy = saved.copy_of.map(|id| view! {
                <span class="notice waiting">"It is a copy of "<a href=format!("/pictures/{id}")>"picture "{id.0}</a>"."</span>
            });
            let plain = limit_to_matching(saved.file, saved.is_plain)
                .map(|limit| view! { <span class="notice waiting">{limit}</span> });
            let unstored =
                saved.is_forgotten.then(|| view! { <span class="notice waiting">{FORGOTTEN}</span> });
            (record("Saved", saved.record), copy, plain, unstored).into_any()
        }
    };
    let show = move |format| match format {
        Format::Tgs => view! { <small>"Sticker"</small> }.into_any(),
        _ if needs_player(format) => {
            view! { <video src=preview.clone() muted prop:muted=true aria-label="Preview"></video> }
                .into_any()
        }
        _ => view! { <img src=preview.clone() alt="Preview" /> }.into_any(),
    };
    view! {
        <li class="card">
            <span class="thumbnail">{move || candidate.format.get().map(&show)}</span>
            <span class="summary">
                <span class="facts"><b class="clipped">{name.clone()}</b><span>{size}</span></span>
                {move || candidate.md5.get().map(|md5| view! { <code>{md5.to_string()}</code> })}
                {state}
            </span>
            <button class="quiet" aria-label=format!("Remove {name}") on:click=move |_| on_remove()>"✕"</button>
        </li>
    }
}
