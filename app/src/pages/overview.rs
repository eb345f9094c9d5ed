//! The first page: the steps to a first removal, and which of them are done.

use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    Problem,
    components::{Heading, Loaded, refresh_every},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    has_credentials: bool,
    has_bot: bool,
    is_online: bool,
    has_rights: bool,
    is_watching: bool,
    has_live_picture: bool,
}

#[server(endpoint = "progress")]
async fn load_progress() -> Result<Progress, Problem> {
    use ethos_domain::{Connection, Role, RunLevel, Status};
    let (backend, _) = crate::backend::require(Role::Viewer)?;
    let store = &backend.store;
    let bots = store.bots().await?;
    Ok(Progress {
        has_credentials: backend.api_id_from_env.is_some() || store.api_credentials().await?.is_some(),
        has_bot: !bots.is_empty(),
        is_online: bots.iter().any(|bot| bot.connection == Connection::Online),
        has_rights: store.memberships(None).await?.iter().any(|membership| membership.rights.can_remove()),
        is_watching: bots.iter().any(|bot| bot.run_level == RunLevel::Watch),
        has_live_picture: store.count_pictures(Status::Live).await? > 0,
    })
}

#[component]
pub fn OverviewPage() -> impl IntoView {
    let progress = Resource::new(|| (), |()| load_progress());
    refresh_every(3000, progress);
    view! {
        <Heading title="Overview" />
        <Loaded resource=progress let:progress><Steps progress /></Loaded>
    }
}

#[component]
fn Steps(progress: Progress) -> impl IntoView {
    let steps = [
        (
            progress.has_credentials,
            "/settings",
            "Enter the Telegram API id and hash",
            "The master gets them from my.telegram.org. One pair serves every bot.",
        ),
        (progress.has_bot, "/bots/add", "Add a bot", "Make one with BotFather, and paste its token."),
        (progress.is_online, "/bots", "Activate it", "It logs in, and says so in each group assigned to it."),
        (
            progress.has_rights,
            "/bots",
            "Make it an admin of a group",
            "It needs the rights Delete messages and Ban users.",
        ),
        (
            progress.is_watching,
            "/bots",
            "Set it to run level 2",
            "At run level 1 it takes reports, but removes nothing.",
        ),
        (
            progress.has_live_picture,
            "/review",
            "Approve a picture",
            "A group's admin reports one by replying /md5add to it.",
        ),
    ];
    let summary = match steps.iter().filter(|(is_done, ..)| !is_done).count() {
        0 => "Ethos is on guard: live pictures are removed as they are posted.".into(),
        left => {
            format!("{} left before Ethos removes pictures.", crate::components::plural(left as u64, "step"))
        }
    };
    let step = |(is_done, path, title, how): (bool, &'static str, &'static str, &'static str)| {
        view! {
            <li class:done=is_done>
                <div>
                    <a href=path>{title}</a>
                    <span class="unseen">{if is_done { " (done)" } else { " (to do)" }}</span>
                    <p class="hint">{how}</p>
                </div>
            </li>
        }
    };
    view! {
        <section class="card narrow">
            <h2>{summary}</h2>
            <ol class="steps">{steps.map(step).collect_view()}</ol>
        </section>
    }
}
