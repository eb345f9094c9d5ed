//! The console: its pages, components and server functions. Rendered on the server, then hydrated.
#![recursion_limit = "256"]

pub mod access;
#[cfg(feature = "ssr")]
pub mod backend;
mod components;
mod demo_chat;
mod import_progress;
mod layout;
mod pages;
mod problem;
#[cfg(feature = "ssr")]
mod shell;

pub use components::TYPED_PREFIX;
use leptos::prelude::*;
use leptos_meta::{Title, provide_meta_context};
use leptos_router::{
    SsrMode,
    components::{ParentRoute, Route, Router, Routes},
    path,
};
pub use pages::{account::LogOut, demo};
use pages::{
    account::{AccountPage, LoginPage, SetUpPage},
    activity::ActivityPage,
    add_picture::AddPicturePage,
    attention::AttentionPage,
    bots::{AddBotPage, BotPage, BotsPage},
    check::CheckPage,
    classifier::ClassifierPage,
    clients::ClientsPage,
    dashboard::DashboardPage,
    demo::DemoPage,
    exchange::ExchangePage,
    groups::{DefaultsPage, GroupPage, GroupsPage},
    operators::OperatorsPage,
    people::{PeoplePage, PersonPage},
    pictures::{PicturePage, PicturesPage},
    review::ReviewPage,
    score::ScorePage,
    settings::SettingsPage,
    subscriptions::SubscriptionsPage,
};
pub use problem::Problem;
#[cfg(feature = "ssr")]
pub use shell::{CONTENT_POLICY, shell};

use crate::{components::Failure, layout::ConsoleLayout};

#[component]
pub fn App() -> impl IntoView {
    provide_meta_context();
    // Tells styles and browser tests that the page now reacts to pastes and clicks.
    Effect::new(|| drop(document().body().map(|body| body.set_attribute("data-hydrated", ""))));
    // Pages are sent whole, so that they work before the wasm has loaded and carry a true status.
    let whole = || SsrMode::Async;
    view! {
        <Title formatter=|title| format!("{title} · Ethos") />
        <Router>
            <Routes fallback=|| view! { <main class="solo"><Failure problem=Problem::NotFound /></main> }>
                <Route path=path!("/login") view=LoginPage ssr=whole() />
                <Route path=path!("/setup") view=SetUpPage ssr=whole() />
                <Route path=path!("/demo") view=DemoPage ssr=whole() />
                <ParentRoute path=path!("") view=ConsoleLayout ssr=whole()>
                    <Route path=path!("/") view=DashboardPage />
                    <Route path=path!("/review") view=ReviewPage />
                    <Route path=path!("/review/:id") view=ReviewPage />
                    <Route path=path!("/add") view=AddPicturePage />
                    <Route path=path!("/check") view=CheckPage />
                    <Route path=path!("/pictures") view=PicturesPage />
                    <Route path=path!("/pictures/:id") view=PicturePage />
                    <Route path=path!("/attention") view=AttentionPage />
                    <Route path=path!("/exchange") view=ExchangePage />
                    <Route path=path!("/groups") view=GroupsPage />
                    <Route path=path!("/groups/default") view=DefaultsPage />
                    <Route path=path!("/groups/:id") view=GroupPage />
                    <Route path=path!("/people") view=PeoplePage />
                    <Route path=path!("/people/:id") view=PersonPage />
                    <Route path=path!("/score") view=ScorePage />
                    <Route path=path!("/classifier") view=ClassifierPage />
                    <Route path=path!("/account") view=AccountPage />
                    <Route path=path!("/bots") view=BotsPage />
                    <Route path=path!("/bots/add") view=AddBotPage />
                    <Route path=path!("/bots/:id") view=BotPage />
                    <Route path=path!("/activity") view=ActivityPage />
                    <Route path=path!("/operators") view=OperatorsPage />
                    <Route path=path!("/clients") view=ClientsPage />
                    <Route path=path!("/subscriptions") view=SubscriptionsPage />
                    <Route path=path!("/settings") view=SettingsPage />
                </ParentRoute>
            </Routes>
        </Router>
    }
}
