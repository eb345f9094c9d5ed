//! `/help`, `/status` and `/settings`, which change nothing.

use ethos_domain::{
    GroupId, Powers, RunLevel, Timestamp,
    settings::{self, Setting},
};
use ethos_rules::commands::check_rights;
use ethos_store::Result;

use super::{
    answering::Answering,
    orders::{DEALT_WITH, Obeyed},
};
use crate::{context::Context, ledger::cards, settings_menu::pages::Pages, texts::offered_to_admins};

/// What follows `/start` in the link to a group's settings, before the group's id.
pub const SETTINGS_LINK: &str = "settings";
/// The settings that `/status` names when they are on.
const WORTH_NAMING: [&str; 17] = [
    "log_only",
    "discreet",
    "captcha",
    "voting",
    "known_spammers",
    "llm",
    "trust_score",
    "learn",
    "read_pictures",
    "propose",
    "blacklist",
    "purge",
    "reaction_limit",
    "member_reports",
    "delete_reported",
    "verbose",
    "log_channel",
];

pub async fn help(answering: &Answering<'_>, powers: Powers) -> Obeyed {
    let (context, group) = (answering.context, answering.case.group);
    let (language, settings, name) =
        (context.language(group), context.cache.settings(group), context.username());
    let theirs = offered_to_admins(settings.member_reports)
        .filter(|known| check_rights(known.command.needs(), powers).is_ok());
    let list = language.command_list(theirs, (!settings.short_commands).then_some(&name));
    let naming = if powers.ban { format!("\n\n{}", language.say("help-naming")) } else { String::new() };
    answer(answering, format!("{}\n{list}{naming}", language.say("help-group"))).await
}

pub async fn status(answering: &Answering<'_>) -> Obeyed {
    let (context, group) = (answering.context, answering.case.group);
    let (language, is_watched) = (context.language(group), context.directory().is_watched(group));
    let names: Vec<_> =
        turned_on(context, group, is_watched).iter().map(|key| language.setting_name(key)).collect();
    let missing =
        context.directory().membership(context.bot, group).map(|member| member.missing()).unwrap_or_default();
    let missing: Vec<_> = missing.into_iter().map(|right| language.right(right)).collect();
    let lines = [
        Some(language.say(if is_watched { "status-watching" } else { "status-not-watching" })),
        (!names.is_empty()).then(|| language.fill("status-on", &[("names", &names.join("; "))])),
        Some(match missing[..] {
            [] => language.say("status-rights-whole"),
            _ => language.fill("status-rights-lacking", &[("rights", &missing.join(", "))]),
        }),
        Some(language.fill("status-removals", &[("count", &removals_in_a_week(context, group).await?)])),
    ];
    answer(answering, lines.into_iter().flatten().collect::<Vec<_>>().join("\n")).await
}

/// The menu is sent at once to whoever has pressed Start. The link is for those who have not.
pub async fn settings(answering: &Answering<'_>) -> Obeyed {
    let (context, group, admin) = (answering.context, answering.case.group, &answering.command.sender);
    let mut tx = context.store.begin().await?;
    if !answering.is_first(&mut tx).await? {
        return Ok(Err(DEALT_WITH.into()));
    }
    // So that the menu knows which chats to offer them.
    tx.note_whereabouts(&[(group, admin.clone())]).await?;
    cards::show(
        &mut tx,
        answering.key("menu"),
        context.bot,
        GroupId::private(admin.id),
        Pages::of(context, group).sections(),
    )
    .await?;
    let link = format!("https://t.me/{}?start={SETTINGS_LINK}{group}", context.username());
    let text = context.language(group).fill("settings-link", &[("link", &link)]);
    answering.answer_briefly(&mut tx, None, text.clone()).await?;
    tx.commit().await.map(|()| Ok(text))
}

fn turned_on(context: &Context, group: GroupId, is_watched: bool) -> Vec<&'static str> {
    context.directory().with_values(Some(group), |own, defaults| {
        let is_on = |setting: &&Setting| {
            (is_watched || setting.level == RunLevel::Commands)
                && !matches!(setting.value(own, defaults), "false" | "none" | "0")
        };
        WORTH_NAMING.into_iter().filter_map(settings::find).filter(is_on).map(|setting| setting.key).collect()
    })
}

async fn removals_in_a_week(context: &Context, group: GroupId) -> Result<u64> {
    let days = context.store.removals_by_day(Some(group), Timestamp::now().day().plus(-6)).await?;
    Ok(days.iter().map(|(_, count)| count).sum())
}

async fn answer(answering: &Answering<'_>, text: String) -> Obeyed {
    let mut tx = answering.context.store.begin().await?;
    if !answering.is_first(&mut tx).await? {
        return Ok(Err(DEALT_WITH.into()));
    }
    answering.answer(&mut tx, None, text.clone()).await?;
    tx.commit().await.map(|()| Ok(text))
}
