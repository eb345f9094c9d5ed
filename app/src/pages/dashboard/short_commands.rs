//! Offers an upgraded install the short commands, which it starts without.

use leptos::prelude::*;

use crate::{Problem, components::Feedback};

#[server(endpoint = "decide_short_commands")]
pub async fn decide_short_commands(is_on: bool) -> Result<(), Problem> {
    let (backend, master) = crate::backend::require(ethos_domain::Role::Master)?;
    let choice = format!("short_commands={is_on}").parse()?;
    Ok(ethos_moderation::manage::groups::set(&backend.store, &master.name, None, &[choice]).await?)
}

#[component]
pub fn ShortCommandsOffer(decide: ServerAction<DecideShortCommands>, may_decide: bool) -> impl IntoView {
    let choice = match may_decide {
        true => view! {
            <ActionForm action=decide attr:class="inline">
                <button class="primary" name="is_on" value="true">"Turn on short commands"</button>
                <button name="is_on" value="false">"Leave them off"</button>
            </ActionForm>
        }
        .into_any(),
        false => view! { <p class="hint">"The master can turn them on for every group."</p> }.into_any(),
    };
    view! {
        <section class="card">
            <h2>"Let admins use the short commands?"</h2>
            <p>
                "A group's admins can now send "<code>"/spam"</code>", "<code>"/ban"</code>", "<code>"/settings"</code>
                " and more. Other bots answer these too, so yours obey them only with their own name after them, as in "
                <code>"/ban@your_bot"</code>". A group's admins can also choose for themselves."
            </p>
            <Feedback of=decide.value() />
            {choice}
        </section>
    }
}
