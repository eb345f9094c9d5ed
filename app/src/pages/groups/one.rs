//! One group: its bots and their rights, what has happened there, and its settings.

use ethos_domain::{Activity, Bot, BotId, GroupId, Membership, Party};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    Summary, bot_and_rights,
    departures::{AllowGroup, departure},
    exemptions::{EndExemption, Exemptions},
    marks,
    settings::Settings,
};
use crate::{
    Problem,
    components::{Chart, Confirm, Heading, Loaded, Said, Series, for_each_id, plural, refresh_every},
    pages::activity::ActivityList,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Profile {
    summary: Summary,
    removals: Series,
    recent: Vec<Activity>,
    exempted: Vec<Party>,
    may_edit: bool,
}

#[server(endpoint = "group")]
async fn load_group(id: GroupId) -> Result<Profile, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let (store, state) = (&backend.store, super::find(&backend.store, id).await?);
    let (group, settings) = (Some(state.group.id), state.settings(&store.default_settings().await?));
    Ok(Profile {
        summary: Summary::of(&state, settings, &store.bots().await?),
        removals: Series::of(&store.removals_by_day(group, Series::month_start()).await?),
        recent: store
            .activity(&ethos_store::ActivityFilter { group, ..Default::default() }, 5)
            .await?
            .entries,
        exempted: store.exemptions(state.group.id).await?,
        may_edit: operator.role.may_edit(),
    })
}

#[server(endpoint = "leave_group")]
async fn leave_group(group: GroupId, bot: BotId) -> Result<String, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    ethos_moderation::manage::groups::leave(&backend.store, &operator.name, bot, group).await?;
    Ok("The bot was told to leave. The group's settings and history stay.".into())
}

#[component]
pub fn GroupPage() -> impl IntoView {
    for_each_id(|id| {
        let (leave, allow) = (ServerAction::<LeaveGroup>::new(), ServerAction::<AllowGroup>::new());
        let end = ServerAction::<EndExemption>::new();
        let profile = Resource::new(
            move || (leave.version().get(), allow.version().get(), end.version().get()),
            move |_| load_group(GroupId(id)),
        );
        refresh_every(2000, profile);
        view! {
            <a class="back" href="/groups">"← Groups"</a>
            <Heading title="Group" />
            <Loaded resource=profile let:profile><Overview profile leave allow end /></Loaded>
            <Settings group=Some(GroupId(id)) />
        }
    })
}

#[component]
fn Overview(
    profile: Profile,
    leave: ServerAction<LeaveGroup>,
    allow: ServerAction<AllowGroup>,
    end: ServerAction<EndExemption>,
) -> impl IntoView {
    let Profile { summary, removals, recent, exempted, may_edit } = profile;
    let (marks, id, departure) =
        (marks(&summary), summary.group.id, departure(&summary, may_edit.then_some(allow)));
    let bot = |(bot, membership): (Bot, Membership)| {
        let bot_id = bot.id.0;
        let leaving = may_edit.then(|| {
            view! {
                <Confirm summary="Leave the group">
                    <ActionForm action=leave attr:class="inline">
                        <input type="hidden" name="group" value=id.0 />
                        <p>"Only an admin of the group can add it again."</p>
                        <button class="danger" name="bot" value=bot_id>"Make it leave"</button>
                    </ActionForm>
                </Confirm>
            }
        });
        view! { <li><div class="summary">{bot_and_rights((bot, membership))}</div>{leaving}</li> }
    };
    view! {
        <div class="columns">
            <section class="card">
                <h2><bdi>{summary.group.name()}</bdi></h2>
                <div class="facts"><code>{id.0}</code>{summary.members.map(|members| view! { <span>{plural(members, "member")}</span> })}{marks}</div>
                {summary.bots.is_empty().then(|| view! { <p class="notice">"None of your bots is in this group."</p> })}
                <ul class="rows">{summary.bots.into_iter().map(bot).collect_view()}</ul>
                {departure}
                <Said of=leave.value() />
                <Said of=allow.value() />
                <a href=format!("/pictures?group={id}")>"Pictures seen or reported here"</a>
            </section>
            <section class="card"><h2>"Removals a day"</h2><Chart series=removals noun="removal" /></section>
        </div>
        <Exemptions group=id exempted end=may_edit.then_some(end) />
        <ActivityList title="Recent activity" entries=recent filter=format!("group={id}") />
    }
}
