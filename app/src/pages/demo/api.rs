//! What the demo's chat page asks of the server. Outside `ethos demo` each call is "not found".

use leptos::{prelude::*, server_fn::codec::Json};

use crate::{
    Problem,
    demo_chat::{ChatView, Deed, NewPost},
};

/// The settings that the page can switch, each with what to try once it is on.
pub const SWITCHES: [(&str, &str); 12] = [
    ("log_channel", "Have something removed, and open Admins' log. As the admin, press Not spam there."),
    (
        "member_reports",
        "As the member, reply /report to a post. The admin is asked in the log, or in private after pressing Start.",
    ),
    ("purge", "Let the newcomer join and write twice. As the admin, reply /ban to one of the two."),
    ("captcha", "Let the newcomer join, or ask to, and press a button."),
    ("known_spammers", "Let the scammer join. The stand-in for CAS lists them."),
    (
        "llm",
        "Let the newcomer join and write about crypto. The stand-in for the model knows only a few such words.",
    ),
    ("voting", "As the member, press 👎 on a message. Then vote as the member and the neighbour."),
    ("trust_score", "Let the newcomer join and write: Earn $500 a day, write to me in private."),
    (
        "learn",
        "The classifier has been given made-up lessons. With trust_score on, let the newcomer join and write: Rare lucky amulets from Madam Zora. As the admin, reply /spam to a post to teach it more.",
    ),
    (
        "read_pictures",
        "Let the newcomer join and post the notice with a QR code. It is proposed under Review.",
    ),
    (
        "propose",
        "Turn this on in three groups. Let the newcomer join each and post the second advert. It is proposed under Review.",
    ),
    ("discreet", "As the admin, press Start and send a command. It is deleted, and answered in private."),
];

#[cfg(feature = "ssr")]
fn chat() -> Result<std::sync::Arc<dyn crate::demo_chat::DemoChat>, Problem> {
    crate::backend::backend()?.demo.clone().ok_or(Problem::NotFound)
}

#[server(endpoint = "demo_chat")]
pub async fn view_chat(#[server(default)] group: usize) -> Result<ChatView, Problem> {
    let (mut view, backend) = (chat()?.view(group).map_err(Problem::Invalid)?, crate::backend::backend()?);
    // From the cache, so that a switch shows as on only once the bot follows it.
    let settings = backend.cache.settings(ethos_domain::GroupId(view.id));
    let states = [
        settings.log_channel.is_some(),
        settings.member_reports,
        settings.purge,
        settings.captcha,
        settings.known_spammers,
        settings.llm,
        settings.voting,
        settings.trust_score,
        settings.learn,
        settings.read_pictures,
        settings.propose,
        settings.discreet,
    ];
    view.protections
        .extend(SWITCHES.iter().zip(states).filter(|(_, is_on)| *is_on).map(|((key, _), _)| (*key).into()));
    Ok(view)
}

#[server(endpoint = "demo_post")]
pub async fn send_post(#[server(default)] group: usize, post: NewPost) -> Result<(), Problem> {
    chat()?.post(group, post).map_err(Problem::Invalid)
}

#[server(endpoint = "demo_act", input = Json)]
pub async fn act(#[server(default)] group: usize, person: i64, deed: Deed) -> Result<(), Problem> {
    chat()?.act(group, person, deed).map_err(Problem::Invalid)
}

#[server(endpoint = "demo_switch")]
pub async fn switch(#[server(default)] group: usize, key: String, is_on: bool) -> Result<(), Problem> {
    let (chat, backend) = (chat()?, crate::backend::backend()?);
    let view = chat.view(group).map_err(Problem::Invalid)?;
    let log = chat.view(view.titles.len() - 1).map_err(Problem::Invalid)?;
    let (key, _) = SWITCHES.iter().find(|(known, _)| *known == key).ok_or(Problem::NotFound)?;
    let value = match (*key, is_on) {
        ("log_channel", true) => log.id.to_string(),
        ("log_channel", false) => "none".into(),
        _ => is_on.to_string(),
    };
    let (group, change) = (ethos_domain::GroupId(view.id), format!("{key}={value}").parse()?);
    ethos_moderation::manage::groups::set(&backend.store, "demo", Some(group), &[change]).await?;
    if *key == "learn" && is_on {
        use ethos_moderation::manage::lessons::{self, Messages};

        let file = async |is_spam| Messages::read(chat.lessons(is_spam).into(), is_spam).await;
        lessons::teach(&backend.store, "demo", vec![file(false).await?, file(true).await?]).await?;
        lessons::train(&backend.store).await?;
    }
    backend.cache.refresh().await?;
    // Only now would the bot stay in so small a chat.
    match log.people.iter().find(|person| person.name == "Admin") {
        Some(admin) if *key == "log_channel" && is_on && !log.has_bot => {
            chat.act(log.place, admin.id, Deed::AddBot).map_err(Problem::Invalid)
        }
        _ => Ok(()),
    }
}
