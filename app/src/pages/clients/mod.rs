//! The master's page of the API's clients, and of public access.

mod api;

use api::{Account, AddClient, Credentials, GrantClient, RenewClient, RevokeClient, SetPublic, load_roster};
use ethos_domain::{Grant, Right, plural, thousands};
use leptos::prelude::*;

use crate::{
    Problem,
    components::{
        Badge, Chart, Confirm, Empty, Feedback, Field, Heading, Loaded, Tone, When, anew, clear_when_done,
        successes,
    },
};

#[derive(Clone, Copy)]
struct Actions {
    grant: ServerAction<GrantClient>,
    renew: ServerAction<RenewClient>,
    revoke: ServerAction<RevokeClient>,
    /// Without the wasm a form's answer is lost, and with it a secret.
    is_hydrated: RwSignal<bool>,
}

#[component]
pub fn ClientsPage() -> impl IntoView {
    let (add, public) = (ServerAction::<AddClient>::new(), ServerAction::<SetPublic>::new());
    let actions = Actions {
        grant: ServerAction::new(),
        renew: ServerAction::new(),
        revoke: ServerAction::new(),
        is_hydrated: RwSignal::new(false),
    };
    Effect::new(move || actions.is_hydrated.set(true));
    let counts = (
        successes(add),
        successes(public),
        successes(actions.grant),
        successes(actions.renew),
        successes(actions.revoke),
    );
    let roster = Resource::new(
        move || counts.0() + counts.1() + counts.2() + counts.3() + counts.4(),
        |_| load_roster(),
    );
    view! {
        <Heading title="API clients"><a class="button" href="/api/docs" rel="external">"API reference"</a></Heading>
        <div class="narrow">
            <Feedback of=actions.grant.value() done="Saved." />
            <Feedback of=actions.revoke.value() done="Revoked." />
            <Secret of=actions.renew.value() />
        </div>
        <Loaded resource=roster let:roster>
            {roster.accounts.is_empty().then(|| view! { <div class="narrow"><Empty>"No other program may use the list yet."</Empty></div> })}
            <ul class="card narrow rows">
                {anew(roster.accounts, move |all| all.into_iter().map(|each| account(each, actions)).collect_view())}
            </ul>
            <section class="card narrow">
                <h2>"Public access "<Badge tone={if roster.is_public { Tone::Waiting } else { Tone::Plain }} text={if roster.is_public { "on" } else { "off" }} /></h2>
                <p class="hint">"When it is on, anyone may RECON and ANALYZE without a signature, 30 times a minute. They learn verdicts, but no reasons, names or groups."</p>
                <ActionForm action=public>
                    <Feedback of=public.value() />
                    <button name="is_public" value=(!roster.is_public).to_string()>{if roster.is_public { "Turn it off" } else { "Turn it on" }}</button>
                </ActionForm>
            </section>
        </Loaded>
        <section class="card narrow">
            <h2>"Add a client"</h2>
            <ActionForm action=add node_ref=clear_when_done(add.value())>
                <Field label="Name" name="name" />
                {grant_fields(&[Right::Query, Right::Report], Grant::USUAL_RATE)}
                <button class="primary" disabled=move || !actions.is_hydrated.get()>"Add client"</button>
            </ActionForm>
            <Secret of=add.value() />
        </section>
    }
}

#[component]
fn Secret(#[prop(into)] of: Signal<Option<Result<Credentials, Problem>>>) -> impl IntoView {
    let show = |Credentials { name, client_id, secret }| {
        view! {
            <div class="notice good" role="status">
                <p>"Copy "<bdi>{name}</bdi>"'s secret now. It is not shown again."</p>
                <dl><dt>"client_id"</dt><dd><code>{client_id}</code></dd><dt>"secret"</dt><dd><code>{secret}</code></dd></dl>
            </div>
        }
    };
    view! { <Feedback of />{move || of.get()?.ok().map(show)} }
}

fn grant_fields(granted: &[Right], rate_limit: u32) -> impl IntoView + use<> {
    let right = |(index, right): (usize, &Right)| {
        let meaning = match right {
            Right::Query => "RECON, ANALYZE and all reading",
            Right::Report => "REPORT, for an operator to decide",
            Right::Write => "Adds and approves pictures, and so can get people banned",
            Right::Trusted => "Its peers and events are recorded",
            Right::Mirror => "Subscribes to the live list, and downloads its pictures",
        };
        view! {
            <label class="choice">
                <input type="checkbox" name=format!("grant[rights][{index}]") value=right.as_str() checked=granted.contains(right) />
                <span><b>{right.as_str()}</b><small>{meaning}</small></span>
            </label>
        }
    };
    view! {
        <fieldset><legend>"Rights"</legend><div class="choices">{Right::ALL.iter().enumerate().map(right).collect_view()}</div></fieldset>
        <label class="field"><b>"Requests a minute"</b><input type="number" min="1" name="grant[rate_limit]" value=rate_limit required /></label>
    }
}

fn account(Account { client, month, requests }: Account, actions: Actions) -> impl IntoView {
    let (id, rights) =
        (StoredValue::new(client.uuid.clone()), client.grant.rights.iter().copied().collect::<Vec<_>>());
    let state = match client.revoked_at {
        Some(_) => Some("revoked"),
        None => (!client.has_secret).then_some("needs a new secret"),
    };
    let fields = grant_fields(&rights, client.grant.rate_limit.get());
    let changes = client.revoked_at.is_none().then(|| {
        view! {
            <Confirm summary="Change">
                <ActionForm action=actions.grant>{fields}<button name="client" value=id.get_value()>"Save"</button></ActionForm>
                <ActionForm action=actions.renew attr:class="inline">
                    <p>"The old secret stops working at once."</p>
                    <button name="client" value=id.get_value() disabled=move || !actions.is_hydrated.get()>"Make a new secret"</button>
                </ActionForm>
                <ActionForm action=actions.revoke attr:class="inline">
                    <p>"This is at once, and for good."</p>
                    <button class="danger" name="client" value=id.get_value()>"Revoke"</button>
                </ActionForm>
            </Confirm>
        }
    });
    view! {
        <li class="client">
            <div class="summary">
                <p class="facts"><b><bdi>{client.name}</bdi></b><code>{client.uuid}</code>{state.map(|text| view! { <Badge tone=Tone::Bad text /> })}</p>
                <p class="facts">
                    {rights.iter().map(|right| view! { <Badge tone=Tone::Plain text=right.as_str() /> }).collect_view()}
                    <span>{thousands(client.grant.rate_limit.get().into())}" a minute"</span>
                </p>
                <p class="facts">
                    <span>{plural(month.requests, "request")}" in 30 days, "{thousands(month.refused)}" refused"</span>
                    {client.last_used_at.map(|at| view! { <span>"Last used "<When at /></span> })}
                </p>
                {(month.requests > 0).then(|| view! { <Chart series=requests noun="request" /> })}
            </div>
            {changes}
        </li>
    }
}
