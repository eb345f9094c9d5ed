//! Every bot, with orders for one, several or all of them.

use std::collections::BTreeSet;

use ethos_domain::{Bot, BotId, Connection};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::{OrderBots, OrderButtons, connection_badge, status_badge};
use crate::{
    Problem,
    components::{Empty, Feedback, Heading, Loaded, plural, refresh_every},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Roster {
    rows: Vec<Row>,
    may_edit: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Row {
    bot: Bot,
    groups: u64,
    troubled_groups: u64,
}

#[server(endpoint = "bots")]
async fn list_bots() -> Result<Roster, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let memberships = backend.store.memberships(None).await?;
    let row = |bot: Bot| {
        let own = memberships.iter().filter(|membership| membership.bot == bot.id);
        let (groups, troubled) =
            (own.clone().count(), own.filter(|membership| membership.needs_attention()).count());
        Row { bot, groups: groups as u64, troubled_groups: troubled as u64 }
    };
    Ok(Roster {
        rows: backend.store.bots().await?.into_iter().map(row).collect(),
        may_edit: operator.role.may_edit(),
    })
}

#[component]
pub fn BotsPage() -> impl IntoView {
    let order = ServerAction::<OrderBots>::new();
    let roster = Resource::new(move || order.version().get(), |_| list_bots());
    refresh_every(1000, roster);
    let selected = RwSignal::new(BTreeSet::<BotId>::new());
    view! {
        <Loaded resource=roster let:roster>
            <Heading title="Bots">
                {roster.may_edit.then(|| view! { <a class="button primary" href="/bots/add">"Add Bot"</a> })}
            </Heading>
            {if roster.rows.is_empty() {
                view! { <Empty>"No bots yet. Make one with BotFather, then press Add Bot."</Empty> }.into_any()
            } else {
                view! {
                    <ActionForm action=order>
                        <Table rows=roster.rows may_edit=roster.may_edit selected />
                        <Feedback of=order.value() />
                        {roster.may_edit.then(OrderButtons)}
                    </ActionForm>
                }.into_any()
            }}
        </Loaded>
    }
}

#[component]
fn Table(rows: Vec<Row>, may_edit: bool, selected: RwSignal<BTreeSet<BotId>>) -> impl IntoView {
    let all = StoredValue::new(rows.iter().map(|row| row.bot.id).collect::<BTreeSet<_>>());
    let select_all = view! {
        <input
            type="checkbox"
            aria-label="Select all"
            prop:checked=move || *selected.read() == *all.read_value()
            on:change=move |event| selected.set(if event_target_checked(&event) { all.get_value() } else { BTreeSet::new() })
        />
    };
    let row = |(index, Row { bot, groups, troubled_groups }): (usize, Row)| {
        let (id, page) = (bot.id, format!("/bots/{}", bot.id));
        let select = view! {
            <input
                type="checkbox"
                name=format!("bots[{index}]")
                value=id.0
                aria-label=format!("Select {}", bot.name)
                prop:checked=move || selected.read().contains(&id)
                on:change=move |event| {
                    if event_target_checked(&event) { selected.write().insert(id) } else { selected.write().remove(&id) };
                }
            />
        };
        let is_down = matches!(bot.connection, Connection::Failed | Connection::Retrying);
        let error =
            bot.last_error.clone().filter(|_| is_down).map(|(_, why)| view! { <p class="error">{why}</p> });
        let trouble = (troubled_groups > 0).then(|| {
            view! {
                <p><a class="error" href=page.clone()>"Trouble in "{plural(troubled_groups, "group")}</a></p>
            }
        });
        view! {
            <tr>
                {may_edit.then(|| view! { <td class="select">{select}</td> })}
                <td><a href=page><bdi>{bot.name.clone()}</bdi></a><p><code>{id.0}</code></p></td>
                <td>{status_badge(&bot)}</td>
                <td>{connection_badge(&bot)}{error}</td>
                <td>{bot.run_level.as_str()}</td>
                <td>{groups}{trouble}</td>
            </tr>
        }
    };
    view! {
        <div class="card table">
            <table>
                <thead>
                    <tr>
                        {may_edit.then(|| view! { <th class="select">{select_all}</th> })}
                        <th>"Bot"</th><th>"Status"</th><th>"Connection"</th><th>"Run level"</th><th>"Groups"</th>
                    </tr>
                </thead>
                <tbody>{rows.into_iter().enumerate().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
}
