//! Creating the master account, logging in and out, and changing one's own password.

use leptos::prelude::*;
use leptos_router::hooks::use_query_map;
use serde::{Deserialize, Serialize};

use super::linked_account::LinkedAccount;
#[cfg(feature = "ssr")]
use crate::backend::{self, backend};
use crate::{
    Problem,
    components::{Brand, Feedback, Field, Heading, Loaded, clear_when_done},
};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum SetUpState {
    Done,
    NeedsLink,
    Open,
}

const NEEDS_LINK: &str = "There is no master account yet. To create it, open the one-time link that the server \
    printed when it last started.";

#[server(endpoint = "setup_state")]
async fn setup_state(#[server(default)] token: String) -> Result<SetUpState, Problem> {
    let backend = backend()?;
    Ok(if backend.store.has_master().await? {
        SetUpState::Done
    } else if subtle::ConstantTimeEq::ct_eq(token.as_bytes(), backend.setup_token.as_bytes()).into() {
        SetUpState::Open
    } else {
        SetUpState::NeedsLink
    })
}

#[server(endpoint = "set_up")]
async fn set_up(
    token: String,
    name: String,
    password: String,
    password_again: String,
) -> Result<(), Problem> {
    let backend = backend()?;
    if setup_state(token).await? != SetUpState::Open {
        return Err(Problem::Invalid(
            "This link is not valid: it has been used, or the server has restarted.".into(),
        ));
    }
    let password = repeated(&password, &password_again)?;
    let master =
        ethos_moderation::manage::operators::set_up(&backend.store, &name.parse()?, password).await?;
    backend::start_login(&master).await?;
    leptos_axum::redirect("/");
    Ok(())
}

#[server(endpoint = "log_in")]
async fn log_in(name: String, password: String) -> Result<(), Problem> {
    let operator = backend()?.check_password(&name, password).await?;
    backend::start_login(&operator.ok_or(Problem::Invalid("The name or the password is wrong.".into()))?)
        .await?;
    leptos_axum::redirect("/");
    Ok(())
}

#[server(endpoint = "log_out")]
pub async fn log_out() -> Result<(), Problem> {
    backend::require(ethos_domain::Role::Viewer)?;
    backend::session()?.flush().await?;
    leptos_axum::redirect("/login");
    Ok(())
}

/// Ends every login of theirs but this one.
#[server(endpoint = "change_password")]
async fn change_password(
    current_password: String,
    password: String,
    password_again: String,
) -> Result<(), Problem> {
    use ethos_moderation::manage::operators::{Change, change};

    let (backend, operator) = backend::require(ethos_domain::Role::Viewer)?;
    let password = repeated(&password, &password_again)?;
    let checked = backend.check_password(&operator.name, current_password).await?;
    checked.ok_or(Problem::Invalid("The current password is wrong.".into()))?;
    backend::start_login(
        &change(&backend.store, &operator.name, operator.id, Change::Password(password)).await?,
    )
    .await
}

#[cfg(feature = "ssr")]
fn repeated(password: &str, again: &str) -> Result<ethos_domain::Password, Problem> {
    if password == again {
        Ok(password.parse()?)
    } else {
        Err(Problem::Invalid("The two passwords differ.".into()))
    }
}

#[component]
pub fn AccountPage() -> impl IntoView {
    let change = ServerAction::<ChangePassword>::new();
    view! {
        <Heading title="Your account" />
        <LinkedAccount />
        <section class="card narrow">
            <h2>"Change your password"</h2>
            <ActionForm action=change node_ref=clear_when_done(change.value())>
                <Field label="Current password" name="current_password" kind="password" autocomplete="current-password" />
                <Field label="New password" name="password" kind="password" autocomplete="new-password" hint="At least 8 characters." />
                <Field label="Repeat the new password" name="password_again" kind="password" autocomplete="new-password" />
                <Feedback of=change.value() done="Your password is changed, and your logins elsewhere have ended." />
                <button class="primary">"Change password"</button>
            </ActionForm>
        </section>
    }
}

#[component]
pub fn LoginPage() -> impl IntoView {
    let log_in = ServerAction::<LogIn>::new();
    let state = Resource::new(|| (), |()| setup_state(String::new()));
    view! {
        <main class="solo">
            <Brand />
            <div class="card">
                <Heading title="Log in" />
                <Loaded resource=state let:state>
                    {(state != SetUpState::Done).then(|| view! { <p class="notice">{NEEDS_LINK}</p> })}
                </Loaded>
                <ActionForm action=log_in>
                    <Field label="Name" name="name" autocomplete="username" />
                    <Field label="Password" name="password" kind="password" autocomplete="current-password" />
                    <Feedback of=log_in.value() />
                    <button class="primary">"Log in"</button>
                </ActionForm>
            </div>
        </main>
    }
}

#[component]
pub fn SetUpPage() -> impl IntoView {
    let set_up = ServerAction::<SetUp>::new();
    let token = StoredValue::new(use_query_map().read_untracked().get("token").unwrap_or_default());
    let state = Resource::new(|| (), move |()| setup_state(token.get_value()));
    let form = move || {
        view! {
            <p class="hint">"The master runs this console, and adds the other operators."</p>
            <ActionForm action=set_up>
                <input type="hidden" name="token" value=token.get_value() />
                <Field label="Name" name="name" autocomplete="username" />
                <Field label="Password" name="password" kind="password" autocomplete="new-password" hint="At least 8 characters." />
                <Field label="Repeat the password" name="password_again" kind="password" autocomplete="new-password" />
                <Feedback of=set_up.value() />
                <button class="primary">"Create the account"</button>
            </ActionForm>
        }
    };
    view! {
        <main class="solo">
            <Brand />
            <div class="card">
                <Heading title="Create the master account" />
                <Loaded resource=state let:state>
                    {match state {
                        SetUpState::Open => form().into_any(),
                        SetUpState::NeedsLink => view! { <p class="notice">{NEEDS_LINK}</p> }.into_any(),
                        SetUpState::Done => view! {
                            <p class="notice">"The master account has been created already. "<a href="/login">"Log in"</a></p>
                        }.into_any(),
                    }}
                </Loaded>
            </div>
        </main>
    }
}
