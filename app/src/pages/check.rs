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
    components::{Badge, Comparison, Dropzone, Heading, Player, Tone},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Checked {
    md5: Md5,
    found: Option<(Picture, Evidence)>,
    is_deleted: bool,
    needs_player: bool,
    /// Of a video: a JPEG of the frame that matched.
    frame: Option<Vec<u8>>,
}

#[server(endpoint = "check_picture", input = MultipartFormData)]
async fn check_picture(data: MultipartData) -> Result<Checked, Problem> {
    let (backend, _) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let file = crate::components::read_fields(data).await?.into_iter().find(|field| field.name == "file");
    backend.cache.refresh().await?;
    let file = std::sync::Arc::new(file.map(|file| file.bytes).unwrap_or_default());
    let judged = backend.cache.judge(file.clone()).await?;
    let needs_player = picture_file::Format::sniff_any(&file).is_ok_and(crate::components::needs_player);
    let frame =
        match judged.listed.as_ref().map(|listed| listed.evidence.moment.and_then(|moment| moment.posted)) {
            Some(at) if at.is_some() || needs_player => {
                ethos_moderation::manage::videos::frame(file, at.unwrap_or(0)).await
            }
            _ => None,
        };
    let is_deleted = judged.listed.as_ref().is_some_and(|listed| backend.cache.would_delete(None, listed));
    let found = match judged.listed {
        Some(listed) => backend.store.picture(listed.id).await?.map(|picture| (picture, listed.evidence)),
        None => None,
    };
    Ok(Checked { md5: judged.md5, found, is_deleted, needs_player, frame })
}

async fn check(file: &web_sys::File) -> Result<Checked, Problem> {
    picture_file::check_size(file.size() as u64).map_err(|cause| Problem::Invalid(cause.to_string()))?;
    let data = web_sys::FormData::new().and_then(|data| data.append_with_blob("file", file).map(|()| data));
    check_picture(data.map_err(|_| Problem::Invalid("The browser could not read this file.".into()))?.into())
        .await
}

/// The latest file, by its address in the browser, and what came of it.
#[derive(Clone)]
struct Latest {
    posted: String,
    frame: Option<String>,
    outcome: Option<Result<Checked, Problem>>,
}

#[component]
pub fn CheckPage() -> impl IntoView {
    let latest = RwSignal::new(None::<Latest>);
    // The browser keeps a file in memory for as long as it has an address.
    let held = StoredValue::new(Vec::<StoredValue<ObjectUrl, LocalStorage>>::new());
    let hold = move |url: ObjectUrl| {
        let address = url.to_string();
        held.try_update_value(|held| held.push(StoredValue::new_local(url)));
        address
    };
    let take = move |file: web_sys::File| {
        held.write_value().drain(..).for_each(Dispose::dispose);
        let address = hold(gloo_file::File::from(file.clone()).into());
        latest.set(Some(Latest { posted: address.clone(), frame: None, outcome: None }));
        spawn_local(async move {
            let mut outcome = check(&file).await;
            latest.try_update(|latest| {
                if let Some(latest) = latest.as_mut().filter(|latest| latest.posted == address) {
                    let frame = outcome.as_mut().ok().and_then(|checked| checked.frame.take());
                    latest.frame = frame.map(|jpeg| {
                        hold(gloo_file::Blob::new_with_options(&jpeg[..], Some("image/jpeg")).into())
                    });
                    latest.outcome = Some(outcome);
                }
            });
        });
    };
    view! {
        <Heading title="Check a picture" />
        <Dropzone prompt="Drop or paste a picture or a video to see its verdict. Nothing is recorded." several=false on_file=take />
        <div aria-live="polite">{move || latest.get().map(show)}</div>
    }
}

fn show(Latest { posted, frame, outcome }: Latest) -> AnyView {
    let Checked { md5, found, is_deleted, needs_player, .. } = match outcome {
        None => return view! { <p class="hint">"Checking…"</p> }.into_any(),
        Some(Err(problem)) => {
            return view! { <p class="notice bad" role="alert">{problem.to_string()}</p> }.into_any();
        }
        Some(Ok(checked)) => checked,
    };
    let whole = match needs_player {
        true => view! { <Player source=posted.clone() autoplay=false /> }.into_any(),
        false => view! { <img src=posted.clone() alt="The picture that was checked" /> }.into_any(),
    };
    let Some((listed, evidence)) = found else {
        return view! {
            <section class="card">
                <h2><Badge tone=Tone::Good text="none" />" It matches no live picture."</h2>
                <p class="hint">"MD5 "<code>{md5.to_string()}</code></p>
                <div class="comparison">{whole}</div>
            </section>
        }
        .into_any();
    };
    let fate = if is_deleted { "delete it" } else { "leave it" };
    view! {
        <p class="notice">{format!("Under the default settings, a bot would {fate}.")}</p>
        <Comparison listed posted=frame.unwrap_or(posted) evidence>
            <figure>{whole}<figcaption class="hint">"The whole post"</figcaption></figure>
        </Comparison>
    }
    .into_any()
}
