//! The form that adds a bot.

use ethos_domain::{Modules, RunLevel};
use leptos::{html, prelude::*};

use crate::{
    Problem,
    components::{Choices, Feedback, Field, Heading, run_levels},
};

pub const GROUPS_HINT: &str = "Group ids, such as -1001234567890, separated by commas. To find one, add the bot to \
    the group: once the bot is active, the group appears on its page.";
pub const MODULES_HINT: &str = "The Ethos modules that this bot serves, separated by commas.";

#[server(endpoint = "add_bot")]
async fn add_bot(
    token: String,
    #[server(default)] id: String,
    name: String,
    #[server(default)] groups: String,
    run_level: RunLevel,
    #[server(default)] modules: String,
) -> Result<(), Problem> {
    use ethos_domain::{BotId, BotToken, GroupId, NewBot, Role};
    let (backend, operator) = crate::backend::require(Role::Operator)?;
    let token: BotToken = token.parse()?;
    if !id.trim().is_empty() {
        let not_a_number =
            |_| Problem::Invalid("The bot's id is the number before the colon in its token.".into());
        token.must_belong_to(BotId(id.trim().parse().map_err(not_a_number)?))?;
    }
    let new = NewBot {
        token,
        name: name.parse()?,
        run_level,
        modules: modules.parse()?,
        groups: GroupId::parse_list(&groups)?,
    };
    ethos_moderation::manage::bots::add(&backend.store, &operator.name, &new).await?;
    leptos_axum::redirect("/bots");
    Ok(())
}

#[component]
pub fn AddBotPage() -> impl IntoView {
    let add = ServerAction::<AddBot>::new();
    let id = NodeRef::<html::Input>::new();
    let filled_in = StoredValue::new(String::new());
    // An id that the operator typed is left alone, so that it can be checked against the token.
    let fill_in_id = move |event| {
        let token = event_target_value(&event).parse::<ethos_domain::BotToken>();
        if let Some((token, id)) = token.ok().zip(id.get())
            && ["", filled_in.read_value().as_str()].contains(&id.value().as_str())
        {
            id.set_value(&token.bot().to_string());
            filled_in.set_value(id.value());
        }
    };
    view! {
        <a class="back" href="/bots">"← Bots"</a>
        <Heading title="Add Bot" />
        <section class="card narrow">
            <ActionForm action=add>
                <Field
                    label="Token"
                    name="token"
                    kind="password"
                    hint="From BotFather. It is stored encrypted, and never shown again."
                    on:input=fill_in_id
                />
                <Field label="Bot id" name="id" input=id optional=true hint="Filled in from the token, and checked against it." />
                <Field label="Name" name="name" hint="What this console calls it." />
                <Field label="Groups to watch" name="groups" optional=true hint=GROUPS_HINT />
                <Choices legend="Run level" name="run_level" options=run_levels() chosen=RunLevel::default().as_str() />
                <Field label="Modules" name="modules" value=Modules::OURS optional=true hint=MODULES_HINT />
                <Feedback of=add.value() />
                <button class="primary">"Add Bot"</button>
            </ActionForm>
        </section>
    }
}
