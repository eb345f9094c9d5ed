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
    components::{Badge, Comparison, Dropzone, Heading, Player, Tone, Words},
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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Read {
    reading: ethos_domain::Reading,
    /// With none it is not suspect.
    reasons: Vec<String>,
    /// Why only its codes were read, if so.
    limit: Option<String>,
}

/// Apart from the verdict, which need not wait the second that this takes.
#[server(endpoint = "read_picture", input = MultipartFormData)]
async fn read_picture(data: MultipartData) -> Result<Read, Problem> {
    use ethos_moderation::manage::reading;

    let (backend, _) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let file = crate::components::read_fields(data).await?.into_iter().find(|field| field.name == "file");
    let file = file.map(|file| file.bytes).unwrap_or_default();
    let reading::Read { reading, reasons, failure } =
        reading::read_in_turn(&backend.store, &backend.cache, file.into()).await?;
    Ok(Read {
        reading,
        reasons,
        limit: failure.or(reading::tesseract().await.err().map(ToString::to_string)),
    })
}

fn as_form(file: &web_sys::File) -> Result<MultipartData, Problem> {
    picture_file::check_size(file.size() as u64).map_err(|cause| Problem::Invalid(cause.to_string()))?;
    let form = web_sys::FormData::new().and_then(|form| form.append_with_blob("file", file).map(|()| form));
    Ok(form.map_err(|_| Problem::Invalid("The browser could not build the upload.".into()))?.into())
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
    let (latest, read) = (RwSignal::new(None::<Latest>), RwSignal::new(None::<Result<Read, Problem>>));
    // The browser keeps a file in memory for as long as it has an address.
    let held = StoredValue::new(Vec::<StoredValue<ObjectUrl, LocalStorage>>::new());
    let hold = move |url: ObjectUrl| {
        let address = url.to_string();
        held.try_update_value(|held| held.push(StoredValue::new_local(url)));
        address
    };
    let take = move |file: web_sys::File| {
        read.set(None);
        held.write_value().drain(..).for_each(Dispose::dispose);
        let address = hold(gloo_file::File::from(file.clone()).into());
        latest.set(Some(Latest { posted: address.clone(), frame: None, outcome: None }));
        spawn_local(async move {
            let mut outcome = async { check_picture(as_form(&file)?).await }.await;
            let is_readable = outcome.is_ok();
            latest.try_update(|latest| {
                if let Some(latest) = latest.as_mut().filter(|latest| latest.posted == address) {
                    let frame = outcome.as_mut().ok().and_then(|checked| checked.frame.take());
                    latest.frame = frame.map(|jpeg| {
                        hold(gloo_file::Blob::new_with_options(&jpeg[..], Some("image/jpeg")).into())
                    });
                    latest.outcome = Some(outcome);
                }
            });
            let is_latest = || {
                latest.try_with_untracked(|latest| {
                    latest.as_ref().is_some_and(|latest| latest.posted == address)
                }) == Some(true)
            };
            if is_readable && is_latest() {
                let words = async { read_picture(as_form(&file)?).await }.await;
                read.try_update(|read| is_latest().then(|| read.replace(words)));
            }
        });
    };
    view! {
        <Heading title="Check a picture" />
        <Dropzone prompt="Drop or paste a picture or a video to see its verdict. Nothing is recorded." several=false on_file=take />
        <div class="verdicts" aria-live="polite">{move || latest.get().map(show)}{move || read.get().map(show_words)}</div>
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

fn show_words(read: Result<Read, Problem>) -> AnyView {
    let Read { reading, reasons, limit } = match read {
        Ok(read) => read,
        Err(problem) => {
            return view! { <p class="notice waiting">"Its words were not read. "{problem.to_string()}</p> }
                .into_any();
        }
    };
    let (tone, text) = if reasons.is_empty() { (Tone::Good, "not suspect") } else { (Tone::Bad, "suspect") };
    view! {
        <section class="card">
            <h2>"Read in the picture "<Badge tone text /></h2>
            {limit.map(|limit| view! { <p class="notice waiting">{limit}</p> })}
            {reasons.into_iter().map(|reason| view! { <p><bdi>{reason}</bdi></p> }).collect_view()}
            {reading.is_empty().then(|| view! { <p class="hint">"No word and no QR code was found."</p> })}
            <Words reading />
        </section>
    }
    .into_any()
}
