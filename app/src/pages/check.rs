//! Check a picture: what would the bots make of it? Nothing is recorded.

use ethos_domain::{Evidence, Md5, Picture, picture_file};
use gloo_file::ObjectUrl;
use leptos::{
    prelude::*,
    server_fn::codec::{MultipartData, MultipartFormData},
    task::spawn_local,
};
use serde::{Deserialize, Serialize};

use crate::{
    Problem,
    components::{Badge, Comparison, Dropzone, Heading, Tone},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Checked {
    md5: Md5,
    found: Option<(Picture, Evidence)>,
    is_deleted: bool,
}

#[server(endpoint = "check_picture", input = MultipartFormData)]
async fn check_picture(data: MultipartData) -> Result<Checked, Problem> {
    let (backend, _) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let file = crate::components::read_fields(data).await?.into_iter().find(|field| field.name == "file");
    backend.cache.refresh().await?;
    let judged = backend.cache.judge(file.map(|file| file.bytes).unwrap_or_default().into()).await?;
    let is_deleted = judged.listed.as_ref().is_some_and(|listed| backend.cache.would_delete(None, listed));
    let found = match judged.listed {
        Some(listed) => backend.store.picture(listed.id).await?.map(|picture| (picture, listed.evidence)),
        None => None,
    };
    Ok(Checked { md5: judged.md5, found, is_deleted })
}

async fn check(file: &web_sys::File) -> Result<Checked, Problem> {
    picture_file::check_size(file.size() as u64).map_err(|cause| Problem::Invalid(cause.to_string()))?;
    let data = web_sys::FormData::new().and_then(|data| data.append_with_blob("file", file).map(|()| data));
    check_picture(data.map_err(|_| Problem::Invalid("The browser could not read this file.".into()))?.into())
        .await
}

#[component]
pub fn CheckPage() -> impl IntoView {
    // The address of the latest picture, and what came of it.
    let latest = RwSignal::new(None::<(String, Option<Result<Checked, Problem>>)>);
    let held = StoredValue::new(None::<StoredValue<ObjectUrl, LocalStorage>>);
    let take = move |file: web_sys::File| {
        let url = ObjectUrl::from(gloo_file::File::from(file.clone()));
        let address = url.to_string();
        // The browser keeps a file in memory for as long as it has an address.
        if let Some(earlier) = held.write_value().replace(StoredValue::new_local(url)) {
            earlier.dispose();
        }
        latest.set(Some((address.clone(), None)));
        spawn_local(async move {
            let outcome = check(&file).await;
            latest.try_update(|latest| {
                if let Some((_, slot)) = latest.as_mut().filter(|(current, _)| *current == address) {
                    *slot = Some(outcome);
                }
            });
        });
    };
    let show = |(posted, outcome): (String, Option<Result<Checked, Problem>>)| match outcome {
        None => view! { <p class="hint">"Checking…"</p> }.into_any(),
        Some(Err(problem)) => {
            view! { <p class="notice bad" role="alert">{problem.to_string()}</p> }.into_any()
        }
        Some(Ok(Checked { found: Some((listed, evidence)), is_deleted, .. })) => {
            let whole = view! { <figure><img src=posted.clone() alt="" /><figcaption class="hint">"The whole post"</figcaption></figure> };
            let fate = if is_deleted { "delete it" } else { "leave it" };
            view! {
                <p class="notice">{format!("Under the default settings, a bot would {fate}.")}</p>
                <Comparison listed posted evidence>{whole}</Comparison>
            }
            .into_any()
        }
        Some(Ok(Checked { md5, found: None, .. })) => view! {
            <section class="card">
                <h2><Badge tone=Tone::Good text="none" />" It matches no live picture."</h2>
                <p class="hint">"MD5 "<code>{md5.to_string()}</code></p>
                <div class="comparison"><img src=posted alt="The picture that was checked" /></div>
            </section>
        }
        .into_any(),
    };
    view! {
        <Heading title="Check a picture" />
        <Dropzone prompt="Drop or paste a picture to see its verdict. Nothing is recorded." several=false on_file=take />
        <div aria-live="polite">{move || latest.get().map(show)}</div>
    }
}
