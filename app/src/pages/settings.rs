//! Where the master enters the Telegram API id and hash, and tests the model.

use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    Problem,
    components::{Feedback, Field, Heading, Loaded, Said, clear_when_done},
};

/// Where the API id comes from. The hash never reaches a page.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum ApiId {
    Unset,
    Stored(i32),
    FromEnvironment(i32),
}

#[server(endpoint = "api_id")]
async fn current_api_id() -> Result<ApiId, Problem> {
    let (backend, _) = crate::backend::require(ethos_domain::Role::Master)?;
    Ok(match backend.api_id_from_env {
        Some(id) => ApiId::FromEnvironment(id),
        None => {
            backend.store.api_credentials().await?.map_or(ApiId::Unset, |stored| ApiId::Stored(stored.id))
        }
    })
}

#[server(endpoint = "set_api_credentials")]
async fn set_api_credentials(api_id: String, api_hash: String) -> Result<(), Problem> {
    let (backend, master) = crate::backend::require(ethos_domain::Role::Master)?;
    let credentials = ethos_domain::ApiCredentials::new(&api_id, &api_hash)?;
    Ok(ethos_moderation::manage::bots::set_api_credentials(&backend.store, &master.name, &credentials)
        .await?)
}

#[server(endpoint = "model")]
async fn current_model() -> Result<Option<String>, Problem> {
    Ok(crate::backend::require(ethos_domain::Role::Master)?.0.services.model.describe())
}

/// It asks as a bot would, and so counts toward the day's limit.
#[server(endpoint = "test_model")]
async fn test_model() -> Result<String, Problem> {
    const SAMPLE: &str = "Easy money! Triple your crypto in a day, write to me in private.";
    let (backend, _) = crate::backend::require(ethos_domain::Role::Master)?;
    let specimen = ethos_moderation::services::Specimen { text: SAMPLE.into(), ..Default::default() };
    let judgement =
        backend.services.model.judge(&backend.store, &specimen, true).await?.map_err(Problem::Invalid)?;
    match judgement.is_spam {
        true => Ok(format!("It works. It took a sample advert for spam: {}", judgement.reason)),
        false => {
            Err(Problem::Invalid(format!("It answers, but let a sample advert pass: {}", judgement.reason)))
        }
    }
}

#[component]
fn Model() -> impl IntoView {
    let (test, model) = (ServerAction::<TestModel>::new(), Resource::new(|| (), |()| current_model()));
    let describe = |model: Option<String>| {
        match model {
Some(model) => format!("It is {model}."),
None => "None is set up. Set ETHOS_LLM_API_KEY for OpenAI, or ETHOS_LLM_BASE_URL for another service, and restart.".into(),
}
    };
    view! {
        <section class="card narrow">
            <h2>"The model"</h2>
            <p class="hint">"Groups that have "<code>"llm"</code>" on send it their newcomers' first messages."</p>
            <Loaded resource=model let:model><p class="notice">{describe(model)}</p></Loaded>
            <ActionForm action=test>
                <Said of=test.value() />
                <button disabled=test.pending()>{move || if test.pending().get() { "Waiting for it…" } else { "Test the connection" }}</button>
            </ActionForm>
        </section>
    }
}

#[component]
pub fn SettingsPage() -> impl IntoView {
    let save = ServerAction::<SetApiCredentials>::new();
    let current = Resource::new(move || save.version().get(), |_| current_api_id());
    let describe = |current| match current {
        ApiId::Unset => "Not set yet. No bot can log in until they are.".into(),
        ApiId::Stored(id) => format!("The API id is {id}. Its hash is stored encrypted."),
        ApiId::FromEnvironment(id) => {
            format!(
                "The API id is {id}, from ETHOS_TELEGRAM_API_ID. A pair saved here is used only when that is unset."
            )
        }
    };
    view! {
        <Heading title="Settings" />
        <section class="card narrow">
            <h2>"Telegram API id and hash"</h2>
            <p class="hint">
                "Log in at my.telegram.org with your own phone number, open API development tools, and create an \
                 application of any name. One pair serves every bot."
            </p>
            <Loaded resource=current let:current><p class="notice">{describe(current)}</p></Loaded>
            <ActionForm action=save node_ref=clear_when_done(save.value())>
                <Field label="API id" name="api_id" />
                <Field label="API hash" name="api_hash" kind="password" />
                <Feedback of=save.value() done="Saved." />
                <button class="primary">"Save"</button>
            </ActionForm>
        </section>
        <Model />
        <section class="card narrow">
            <h2>"What groups do"</h2>
            <p>"Each group has settings of its own, and inherits the rest from "<a href="/groups/default">"the defaults"</a>"."</p>
        </section>
    }
}
