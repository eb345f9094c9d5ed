//! The master's list of operators, and the changes to their accounts.

use ethos_domain::{Operator, OperatorId, Role};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    Problem,
    components::{
        Badge, Choices, Confirm, Feedback, Field, Heading, Loaded, Said, Tone, When, anew, clear_when_done,
        successes,
    },
};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Order {
    SetRole,
    ResetPassword,
    Disable,
    Enable,
}

#[server(endpoint = "operators")]
async fn operators() -> Result<Vec<Operator>, Problem> {
    let (backend, _) = crate::backend::require(Role::Master)?;
    Ok(backend.store.operators().await?)
}

#[server(endpoint = "add_operator")]
async fn add_operator(name: String, password: String, role: Role) -> Result<(), Problem> {
    let (backend, master) = crate::backend::require(Role::Master)?;
    ethos_moderation::manage::operators::add(
        &backend.store,
        &master.name,
        &name.parse()?,
        password.parse()?,
        role,
    )
    .await?;
    Ok(())
}

#[server(endpoint = "change_operator")]
async fn change_operator(
    id: OperatorId,
    order: Order,
    #[server(default)] role: String,
    #[server(default)] password: String,
) -> Result<String, Problem> {
    use ethos_moderation::manage::operators::{Change, change};

    let (backend, master) = crate::backend::require(Role::Master)?;
    let (wanted, outcome) = match order {
        Order::SetRole => (Change::Role(role.parse()?), format!("now has the role {role}")),
        Order::ResetPassword => (Change::Password(password.parse()?), "has a new password".into()),
        Order::Disable => (Change::Disable, "is disabled".into()),
        Order::Enable => (Change::Enable, "can log in again".into()),
    };
    let changed = change(&backend.store, &master.name, id, wanted).await?;
    if id == master.id && changed != master {
        leptos_axum::redirect("/login");
    }
    Ok(format!("{} {outcome}.", changed.name))
}

#[component]
pub fn OperatorsPage() -> impl IntoView {
    let (add, change) = (ServerAction::<AddOperator>::new(), ServerAction::<ChangeOperator>::new());
    let (added, changed) = (successes(add), successes(change));
    let operators = Resource::new(move || added() + changed(), |_| operators());
    let roles = vec![
        (Role::Viewer.as_str(), "Viewer", "Looks, and changes nothing"),
        (Role::Operator.as_str(), "Operator", "Reviews pictures, runs bots and groups, and undoes"),
        (Role::Master.as_str(), "Master", "Also manages operators and defaults, and forgets pictures"),
    ];
    view! {
        <Heading title="Operators" />
        <div class="narrow"><Said of=change.value() /></div>
        <Loaded resource=operators let:operators>
            <ul class="card narrow rows">
                {anew(operators, move |all| all.into_iter().map(|operator| view! { <Account operator change /> }).collect_view())}
            </ul>
        </Loaded>
        <section class="card narrow">
            <h2>"Add an operator"</h2>
            <ActionForm action=add node_ref=clear_when_done(add.value())>
                <Field label="Name" name="name" />
                <Field label="Password" name="password" kind="password" autocomplete="new-password" hint="At least 8 characters." />
                <Choices legend="Role" name="role" options=roles chosen=Role::Operator.as_str() />
                <Feedback of=add.value() done="The operator was added, and can log in." />
                <button class="primary">"Add operator"</button>
            </ActionForm>
        </section>
    }
}

#[component]
fn Account(operator: Operator, change: ServerAction<ChangeOperator>) -> impl IntoView {
    let Operator { id, name, role, created_at, is_disabled, .. } = operator;
    let form = move |order: &'static str, text: &'static str, field: AnyView| {
        view! {
            <ActionForm action=change attr:class="inline">
                <input type="hidden" name="id" value=id.0 />
                {field}
                <button name="order" value=order class:danger={order == "Disable"}>{text}</button>
            </ActionForm>
        }
    };
    let option = |choice: &Role| view! { <option selected={*choice == role}>{choice.as_str()}</option> };
    let roles = view! { <select name="role" aria-label=format!("Role of {name}")>{Role::ALL.iter().map(option).collect_view()}</select> };
    let password = view! {
        <input type="password" name="password" required autocomplete="new-password" placeholder="New password" aria-label=format!("New password for {name}") />
    };
    let (switch, switch_text) =
        if is_disabled { ("Enable", "Enable the account") } else { ("Disable", "Disable the account") };
    view! {
        <li>
            <div class="summary">
                <b><bdi>{name}</bdi></b>
                <span class="facts">
                    <Badge tone=Tone::Plain text=role.as_str() />
                    {is_disabled.then(|| view! { <Badge tone=Tone::Bad text="disabled" /> })}
                    <span>"Added "<When at=created_at /></span>
                </span>
            </div>
            <Confirm summary="Change">
                <p class="hint">"Any of these ends their logins at once."</p>
                {form("SetRole", "Change the role", roles.into_any())}
                {form("ResetPassword", "Reset the password", password.into_any())}
                {form(switch, switch_text, ().into_any())}
            </Confirm>
        </li>
    }
}
