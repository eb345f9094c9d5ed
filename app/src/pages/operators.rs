//! The master's list of operators.

use ethos_domain::{Operator, Role};
use leptos::prelude::*;

use crate::{
    Problem,
    components::{Choices, Feedback, Field, Heading, Loaded, When, clear_when_done},
};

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

#[component]
pub fn OperatorsPage() -> impl IntoView {
    let add = ServerAction::<AddOperator>::new();
    let operators = Resource::new(move || add.version().get(), |_| operators());
    let roles = vec![
        (Role::Viewer.as_str(), "Viewer", "Looks, and changes nothing"),
        (Role::Operator.as_str(), "Operator", "Reviews pictures and runs the bots"),
        (Role::Master.as_str(), "Master", "Also adds operators and changes settings"),
    ];
    let row = |operator: Operator| {
        view! {
            <tr><td><bdi>{operator.name}</bdi></td><td>{operator.role.as_str()}</td><td><When at=operator.created_at /></td></tr>
        }
    };
    view! {
        <Heading title="Operators" />
        <Loaded resource=operators let:operators>
            <div class="card table narrow">
                <table>
                    <thead><tr><th>"Name"</th><th>"Role"</th><th>"Added"</th></tr></thead>
                    <tbody>{operators.into_iter().map(row).collect_view()}</tbody>
                </table>
            </div>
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
