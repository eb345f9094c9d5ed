//! The members whom a group's admins have exempted with `/allow`.

use ethos_domain::{GroupId, Party, SenderId};
use leptos::prelude::*;

use crate::{Problem, components::Feedback};

#[server(endpoint = "end_exemption")]
pub async fn end_exemption(group: GroupId, person: SenderId) -> Result<(), Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    Ok(ethos_moderation::manage::exemptions::end(&backend.store, &operator.name, group, person).await?)
}

/// `end` is `None` for someone who may only look.
#[component]
pub fn Exemptions(
    group: GroupId,
    exempted: Vec<Party>,
    end: Option<ServerAction<EndExemption>>,
) -> impl IntoView {
    let row = move |who: Party| {
        let person = who.id.0;
        let ending = end.map(|end| {
            view! {
                <ActionForm action=end attr:class="inline">
                    <input type="hidden" name="group" value=group.0 />
                    <button class="slight" name="person" value=person>"End the exemption"</button>
                </ActionForm>
            }
        });
        view! { <li><a class="person summary" href=format!("/activity?person={person}")><bdi>{who.to_string()}</bdi></a>{ending}</li> }
    };
    (!exempted.is_empty()).then(|| view! {
        <section class="card">
            <h2>"Exempted members"</h2>
            <p class="hint">"The group's admins have exempted them from every protection here, with "<code>"/allow"</code>"."</p>
            <ul class="rows">{exempted.into_iter().map(row).collect_view()}</ul>
            {end.map(|end| view! { <Feedback of=end.value() /> })}
        </section>
    })
}
