//! The forms on a bot's page.

use ethos_domain::{Bot, BotId, GroupId};
#[cfg(feature = "ssr")]
use ethos_moderation::manage::bots::{self, Edit};
use leptos::prelude::*;

use super::add::{GROUPS_HINT, MODULES_HINT};
use crate::{
    Problem,
    components::{Feedback, Field, clear_when_done},
};

#[cfg(feature = "ssr")]
async fn apply(id: BotId, edit: impl FnOnce() -> Result<Edit, ethos_domain::Invalid>) -> Result<(), Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    Ok(bots::edit(&backend.store, &operator.name, id, edit()?).await?)
}

#[server(endpoint = "describe_bot")]
async fn describe_bot(id: BotId, name: String, #[server(default)] modules: String) -> Result<(), Problem> {
    apply(id, || Ok(Edit::Describe(name.parse()?, modules.parse()?))).await
}

#[server(endpoint = "replace_token")]
async fn replace_token(id: BotId, token: String) -> Result<(), Problem> {
    apply(id, || Ok(Edit::ReplaceToken(token.parse()?))).await
}

#[server(endpoint = "assign_groups")]
pub async fn assign_groups(id: BotId, groups: String) -> Result<(), Problem> {
    apply(id, || Ok(Edit::Assign(GroupId::parse_list(&groups)?))).await
}

#[server(endpoint = "unassign_group")]
pub async fn unassign_group(id: BotId, group: GroupId) -> Result<(), Problem> {
    apply(id, || Ok(Edit::Unassign(group))).await
}

#[component]
pub fn EditForms(bot: Bot) -> impl IntoView {
    let assign = ServerAction::<AssignGroups>::new();
    let describe = ServerAction::<DescribeBot>::new();
    let replace = ServerAction::<ReplaceToken>::new();
    let id = bot.id.0;
    let which = move || view! { <input type="hidden" name="id" value=id /> };
    view! {
        <div class="panels">
            <section class="card">
                <h2>"Assign groups"</h2>
                <ActionForm action=assign node_ref=clear_when_done(assign.value())>
                    {which()}
                    <Field label="Groups to watch" name="groups" hint=GROUPS_HINT />
                    <Feedback of=assign.value() done="Assigned." />
                    <button>"Assign groups"</button>
                </ActionForm>
            </section>
            <section class="card">
                <h2>"Name and modules"</h2>
                <ActionForm action=describe>
                    {which()}
                    <Field label="Name" name="name" value=bot.name />
                    <Field label="Modules" name="modules" value=bot.modules.to_string() optional=true hint=MODULES_HINT />
                    <Feedback of=describe.value() done="Saved." />
                    <button>"Save"</button>
                </ActionForm>
            </section>
            <section class="card">
                <h2>"Replace the token"</h2>
                <ActionForm action=replace node_ref=clear_when_done(replace.value())>
                    {which()}
                    <Field label="New token" name="token" kind="password" hint="An active bot logs in again with it at once." />
                    <Feedback of=replace.value() done="The token was replaced." />
                    <button>"Replace token"</button>
                </ActionForm>
            </section>
        </div>
    }
}
