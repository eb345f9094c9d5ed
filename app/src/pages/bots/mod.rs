//! The list of bots, the form that adds one, and one bot's page.

mod add;
mod edit;
mod list;
mod one;

pub use add::AddBotPage;
use ethos_domain::{Bot, BotId, BotStatus, Connection};
use leptos::prelude::*;
pub use list::BotsPage;
pub use one::BotPage;
use serde::{Deserialize, Serialize};

use crate::{
    Problem,
    components::{Badge, Tone},
};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Order {
    Activate,
    Deactivate,
    Level1,
    Level2,
}

#[server(endpoint = "order_bots")]
async fn order_bots(#[server(default)] bots: Vec<BotId>, order: Order) -> Result<(), Problem> {
    use ethos_domain::RunLevel;
    use ethos_moderation::manage::bots as manage;
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    if bots.is_empty() {
        return Err(Problem::Invalid("Select at least one bot first.".into()));
    }
    let order = match order {
        Order::Activate => manage::Order::Activate,
        Order::Deactivate => manage::Order::Deactivate,
        Order::Level1 => manage::Order::SetRunLevel(RunLevel::Commands),
        Order::Level2 => manage::Order::SetRunLevel(RunLevel::Watch),
    };
    Ok(manage::order(&backend.store, &operator.name, &bots, order).await?)
}

#[component]
fn OrderButtons() -> impl IntoView {
    view! {
        <div class="buttons">
            <button name="order" value="Activate" class="primary">"ACTIVATE"</button>
            <button name="order" value="Deactivate">"Deactivate"</button>
            <button name="order" value="Level1">"Set run level 1"</button>
            <button name="order" value="Level2">"Set run level 2"</button>
        </div>
    }
}

fn status_badge(bot: &Bot) -> impl IntoView + use<> {
    let tone = if bot.status == BotStatus::Active { Tone::Good } else { Tone::Plain };
    view! { <Badge tone text=bot.status.as_str() /> }
}

fn connection_badge(bot: &Bot) -> impl IntoView + use<> {
    let (tone, text) = match bot.connection {
        _ if !bot.modules.includes_ours() => (Tone::Plain, "run by other modules"),
        Connection::Online => (Tone::Good, "online"),
        Connection::Offline if bot.status == BotStatus::Disabled => (Tone::Plain, "offline"),
        Connection::Offline | Connection::Connecting => (Tone::Waiting, "connecting"),
        Connection::Retrying => (Tone::Bad, "retrying"),
        Connection::Failed => (Tone::Bad, "failed"),
    };
    view! { <Badge tone text /> }
}
