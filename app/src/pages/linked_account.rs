//! On the account page: linking one's own Telegram account, and choosing what to hear there.

use ethos_domain::{News, Party};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    Problem,
    components::{Feedback, Loaded, anew, every},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Linked {
    account: Party,
    hears: Vec<News>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Invitation {
    /// The demo has none, since it would lead to the real Telegram.
    link: Option<String>,
    /// What opening the link sends to the bot.
    command: String,
}

#[server(endpoint = "linked_account")]
async fn linked_account() -> Result<Option<Linked>, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let own = backend.store.operator_chats().await?.into_iter().find(|chat| chat.operator.id == operator.id);
    Ok(own.map(|chat| Linked { account: chat.account, hears: chat.hears }))
}

#[server(endpoint = "link_account")]
async fn link_account() -> Result<Invitation, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let invitation = ethos_moderation::manage::operator_chats::invite(&backend.store, &operator).await?;
    Ok(Invitation { link: backend.demo.is_none().then(|| invitation.link()), command: invitation.command() })
}

#[server(endpoint = "unlink_account")]
async fn unlink_account() -> Result<(), Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    Ok(ethos_moderation::manage::operator_chats::unlink(&backend.store, &operator).await?)
}

#[server(endpoint = "choose_news")]
async fn choose_news(#[server(default)] hears: Vec<News>) -> Result<(), Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    Ok(ethos_moderation::manage::operator_chats::choose_news(&backend.store, &operator, &hears).await?)
}

#[component]
pub fn LinkedAccount() -> impl IntoView {
    let (link, unlink) = (ServerAction::<LinkAccount>::new(), ServerAction::<UnlinkAccount>::new());
    let choose = ServerAction::<ChooseNews>::new();
    let linked = Resource::new(move || unlink.version().get(), |_| linked_account());
    // The link is opened in another app, and this page is to follow. Loading again would undo a tick.
    let is_awaited = RwSignal::new(false);
    Effect::new(move || {
        is_awaited
            .set(matches!(*link.value().read(), Some(Ok(_))) && !matches!(*linked.read(), Some(Ok(Some(_)))));
    });
    every(1000, move || {
        if is_awaited.get_untracked() {
            linked.refetch();
        }
    });
    Effect::watch(move || unlink.version().get(), move |_, _, _| link.value().set(None), false);
    view! {
        <section class="card narrow">
            <h2>"Your Telegram account"</h2>
            <Loaded resource=linked let:linked>
                {match linked {
                    Some(linked) => anew(linked, move |linked| view! { <Hearing linked choose unlink /> }),
                    None => view! { <Unlinked link /> }.into_any(),
                }}
            </Loaded>
        </section>
    }
}

#[component]
fn Unlinked(link: ServerAction<LinkAccount>) -> impl IntoView {
    let offer = |Invitation { link, command }| {
        let opening = link.map(|link| view! { <a href=link target="_blank" rel="noreferrer">"Open the bot in Telegram"</a>", and press Start. Or " });
        let send = if opening.is_some() { "send" } else { "Send" };
        view! {
            <p class="notice good" role="status">
                {opening}{send}" this to the bot in private: "<code class="prose">{command}</code>
            </p>
            <p class="hint">"It works once, for 15 minutes. Keep it to yourself, since whoever uses it can decide in your name."</p>
        }
    };
    view! {
        <p>"Link it, and a bot sends you each report with Review's buttons, and tells you when something is wrong."</p>
        <Feedback of=link.value() />
        {move || link.value().get()?.ok().map(offer)}
        <ActionForm action=link><button class="primary">"Make a one-time link"</button></ActionForm>
    }
}

#[component]
fn Hearing(
    linked: Linked,
    choose: ServerAction<ChooseNews>,
    unlink: ServerAction<UnlinkAccount>,
) -> impl IntoView {
    let Linked { account, hears } = linked;
    let tick = |(index, news): (usize, &News)| {
        let text = match news {
            News::Reports => "Each picture that a trusted group reports",
            News::NotSpam => "Each removal that a group's admin says was not spam",
            News::Alerts => "A bot that is down, has lost a right, or whose actions fail",
        };
        let (name, is_heard) = (format!("hears[{index}]"), hears.contains(news));
        view! { <label class="tick"><input type="checkbox" name=name value=news.as_str() checked=is_heard />{text}</label> }
    };
    let ticks = News::ALL.iter().enumerate().map(tick).collect_view();
    view! {
        <p>"You are linked to "<b><bdi>{account.to_string()}</bdi></b>". There you hear of:"</p>
        <ActionForm action=choose>
            {ticks}
            <Feedback of=choose.value() done="Saved." />
            <button class="primary">"Save what you hear"</button>
        </ActionForm>
        <Feedback of=unlink.value() />
        <ActionForm action=unlink><button>"Unlink the account"</button></ActionForm>
    }
}
