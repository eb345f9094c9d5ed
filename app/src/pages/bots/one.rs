//! One bot: its connection, its last error, and how it stands in each of its groups.

use ethos_domain::{Bot, BotId, Greeting, Membership, RunLevel};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    OrderBots, OrderButtons, connection_badge,
    edit::{AssignGroups, EditForms, UnassignGroup},
    status_badge,
};
use crate::{
    Problem,
    components::{
        Badge, Empty, Feedback, GroupName, Heading, Loaded, Pager, RightsBadge, Tone, When, for_each_id,
        refresh_every, use_search,
    },
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BotState {
    bot: Bot,
    /// One page of them, those in trouble first.
    memberships: Vec<Membership>,
    pages: u64,
    may_edit: bool,
}

#[server(endpoint = "bot")]
async fn load_bot(id: BotId, #[server(default)] query: String) -> Result<BotState, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let bot = backend.store.bot(id).await?.ok_or(Problem::NotFound)?;
    let (mut memberships, page) =
        (backend.store.memberships(Some(id)).await?, crate::backend::query::Query::new(&query).page());
    memberships.sort_by_key(|membership| !membership.needs_attention());
    Ok(BotState {
        bot,
        pages: (memberships.len() as u64).div_ceil(page.take),
        memberships: memberships.into_iter().skip(page.skip as usize).take(page.take as usize).collect(),
        may_edit: operator.role.may_edit(),
    })
}

#[derive(Clone, Copy)]
struct Assigning {
    assign: ServerAction<AssignGroups>,
    unassign: ServerAction<UnassignGroup>,
}

#[component]
pub fn BotPage() -> impl IntoView {
    for_each_id(|id| {
        let (order, search) = (ServerAction::<OrderBots>::new(), use_search());
        let assigning = Assigning { assign: ServerAction::new(), unassign: ServerAction::new() };
        let changes = move || {
            [order.version(), assigning.assign.version(), assigning.unassign.version()].map(|v| v.get())
        };
        let live =
            Resource::new(move || (search.get(), changes()), move |(query, _)| load_bot(BotId(id), query));
        refresh_every(1000, live);
        // The forms are filled once, so that no refresh disturbs what is being typed.
        let first = Resource::new(|| (), move |()| load_bot(BotId(id), String::new()));
        let forms = move || {
            first
                .get()?
                .ok()
                .filter(|state| state.may_edit)
                .map(|state| view! { <EditForms bot=state.bot /> })
        };
        view! {
            <a class="back" href="/bots">"← Bots"</a>
            <Heading title="Bot" />
            <Loaded resource=live let:state>
                <Summary bot=state.bot order=state.may_edit.then_some(order) />
                <Groups memberships=state.memberships assigning=state.may_edit.then_some(assigning) />
                <Pager pages=state.pages />
            </Loaded>
            <Suspense>{forms}</Suspense>
        }
    })
}

#[component]
fn Summary(bot: Bot, order: Option<ServerAction<OrderBots>>) -> impl IntoView {
    let (status, connection) = (status_badge(&bot), connection_badge(&bot));
    let level = match bot.run_level {
        RunLevel::Commands => "1: obeys admins' commands, and removes no pictures by itself",
        RunLevel::Watch => "2: also checks every picture",
    };
    view! {
        <section class="card">
            <h2><bdi>{bot.name}</bdi></h2>
            <dl>
                <dt>"Id"</dt><dd><code>{bot.id.0}</code>{bot.username.map(|username| format!(" @{username}"))}</dd>
                <dt>"Status"</dt><dd>{status}</dd>
                <dt>"Connection"</dt><dd>{connection}</dd>
                <dt>"Run level"</dt><dd>{level}</dd>
                <dt>"Modules"</dt><dd>{bot.modules.to_string()}</dd>
                <dt>"Last error"</dt>
                <dd>{match bot.last_error {
                    Some((at, why)) => view! { <p class="error">{why}</p><p class="facts"><When at /></p> }.into_any(),
                    None => "None".into_any(),
                }}</dd>
            </dl>
            {order.map(|order| view! {
                <ActionForm action=order>
                    <input type="hidden" name="bots[0]" value=bot.id.0 />
                    <Feedback of=order.value() />
                    <OrderButtons />
                </ActionForm>
            })}
        </section>
    }
}

#[component]
fn Groups(memberships: Vec<Membership>, assigning: Option<Assigning>) -> impl IntoView {
    if memberships.is_empty() {
        return view! { <Empty>"No groups yet. Add the bot to a group as an admin, and the group appears here."</Empty> }.into_any();
    }
    let row = |membership: Membership| {
        view! {
            <tr>
                <td><GroupName group=membership.group.clone() /><p class="hint">{membership.group.kind.map(|kind| kind.as_str())}</p></td>
                <td><RightsBadge membership=membership.clone() /></td>
                <td>{greeting(&membership)}</td>
                <td>{if membership.assigned { "Yes" } else { "No" }}</td>
                {assigning.map(|assigning| view! { <td>{assign_button(&membership, assigning)}</td> })}
            </tr>
        }
    };
    view! {
        <div class="card table">
            <table>
                <thead>
                    <tr>
                        <th>"Group"</th><th>"Rights"</th><th>"Activation message"</th><th>"Assigned"</th>
                        {assigning.map(|_| view! { <th><span class="unseen">"Change"</span></th> })}
                    </tr>
                </thead>
                <tbody>{memberships.into_iter().map(row).collect_view()}</tbody>
            </table>
        </div>
        {assigning.map(|both| view! { <Feedback of=both.assign.value() /><Feedback of=both.unassign.value() /> })}
    }
    .into_any()
}

fn greeting(membership: &Membership) -> AnyView {
    match membership.greeting.clone() {
        None => view! { <span class="hint">"—"</span> }.into_any(),
        Some(Greeting::Waiting) => view! { <Badge tone=Tone::Waiting text="waiting" /> }.into_any(),
        Some(Greeting::Posted) => view! { <Badge tone=Tone::Good text="posted" /> }.into_any(),
        Some(Greeting::Withheld) => view! { <Badge tone=Tone::Plain text="withheld: discreet" /> }.into_any(),
        Some(Greeting::Failed(why)) => view! {
            <Badge tone=Tone::Bad text="failed" /><p class="error">{why}" Then press ACTIVATE again."</p>
        }
        .into_any(),
    }
}

fn assign_button(membership: &Membership, Assigning { assign, unassign }: Assigning) -> AnyView {
    let (bot, group) = (membership.bot.0, membership.group.id.0);
    let fields = move |name: &'static str, text: &'static str| {
        view! {
            <input type="hidden" name="id" value=bot /><button class="quiet" name=name value=group>{text}</button>
        }
    };
    if membership.assigned {
        view! { <ActionForm action=unassign>{fields("group", "Unassign")}</ActionForm> }.into_any()
    } else {
        view! { <ActionForm action=assign>{fields("groups", "Assign")}</ActionForm> }.into_any()
    }
}
