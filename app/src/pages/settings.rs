//! Where the master enters the Telegram API id and hash, and says what groups do about variants.

use ethos_domain::settings::Variants;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    Problem,
    components::{Choices, Feedback, Field, Heading, Loaded, clear_when_done},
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
        <VariantsForm />
    }
}

#[server(endpoint = "default_variants")]
async fn default_variants() -> Result<Variants, Problem> {
    use ethos_domain::settings::{GroupSettings, Values};
    let (backend, _) = crate::backend::require(ethos_domain::Role::Master)?;
    Ok(GroupSettings::resolve(&Values::new(), &backend.store.default_settings().await?, false).variants)
}

#[server(endpoint = "set_default_variants")]
async fn set_default_variants(variants: Variants, #[server(default)] confirmed: bool) -> Result<(), Problem> {
    let (backend, master) = crate::backend::require(ethos_domain::Role::Master)?;
    let assignment: ethos_domain::settings::Assignment = format!("variants={variants}").parse()?;
    if let Some(warning) = assignment.warning().filter(|_| !confirmed) {
        return Err(Problem::Invalid(format!("{warning} Tick the box to confirm that.")));
    }
    Ok(ethos_moderation::manage::groups::set(&backend.store, &master.name, None, &[assignment]).await?)
}

#[component]
fn VariantsForm() -> impl IntoView {
    let save = ServerAction::<SetDefaultVariants>::new();
    let current = Resource::new(|| (), |()| default_variants());
    let options = || {
        vec![
            (Variants::Review.as_str(), "Review", "Only queue it, and touch nobody"),
            (Variants::Delete.as_str(), "Delete", "Also delete the post"),
            (Variants::Act.as_str(), "Act", "Treat it as a copy: ban or kick"),
        ]
    };
    view! {
        <section class="card narrow">
            <h2>"Variants"</h2>
            <p class="hint">
                "A variant is clearly derived from a live picture, but something differs. It may be the same advert \
                 with another link, or the same meme with other words. This holds in every group that has no setting of its own."
            </p>
            <Loaded resource=current let:current>
                <ActionForm action=save>
                    <Choices legend="When one is posted" name="variants" options=options() chosen=current.as_str() />
                    <label class="tick if-act">
                        <input type="checkbox" name="confirmed" value="true" />
                        "I understand that this will punish look-alikes, innocent ones included"
                    </label>
                    <Feedback of=save.value() done="Saved." />
                    <button>"Save for all groups"</button>
                </ActionForm>
            </Loaded>
        </section>
    }
}
