//! Keeps Telegram's menus of commands in line with the settings. Each bot has a general one, and a group gets its own
//! only where that would differ.

use std::{collections::BTreeMap, time::Duration};

use ethos_domain::{BotId, CommandMenu, GroupId, GroupKind, JobKey, Task, Timestamp, commands::COMMANDS};
use ethos_store::{NewJob, Result, Store};

use crate::{
    Cache,
    clock::{Chore, Stage},
    directory::{Changed, Seen},
    texts::Language,
};

/// Keeps a change of the defaults, which reaches every group, well under Telegram's limits.
const BETWEEN_MENUS: Duration = Duration::from_millis(200);

type Menus = BTreeMap<(BotId, Option<GroupId>), CommandMenu>;

/// Works until it fails.
pub async fn follow(store: &Store, cache: &Cache) -> Result<()> {
    let (mut changed, mut seen, mut chore) = (cache.watch(), Seen::default(), Chore::new(Stage::Deciding));
    let mut wanted = Menus::new();
    loop {
        if revise(&mut wanted, cache, cache.directory.changed_groups(&mut seen)) {
            bring_about(store, cache, &wanted).await?;
        }
        chore.wait(changed.changed()).await;
    }
}

/// Says whether any may have changed.
fn revise(menus: &mut Menus, cache: &Cache, Changed { is_everything, groups }: Changed) -> bool {
    let (general, mut is_revised) = (cache.directory.settings_or_defaults(None).language, is_everything);
    let menu =
        |language: &str, has_member_reports| CommandMenu { language: language.into(), has_member_reports };
    let bots: Vec<_> = cache.bots().iter().filter(|bot| bot.runs_here()).map(|bot| bot.id).collect();
    if is_everything {
        *menus = bots.iter().map(|bot| ((*bot, None), menu(general, false))).collect();
    }
    for (state, settings) in groups {
        let differs = settings.member_reports || settings.language != general;
        // Telegram has no such menu for a channel.
        let has_menu = differs && state.group.kind != Some(GroupKind::Channel) && state.migrated_to.is_none();
        for bot in bots.iter().filter(|_| has_menu || !is_everything) {
            let is_there = state.bots.iter().any(|member| member.bot == *bot && member.rights.is_present());
            let whose = (*bot, Some(state.group.id));
            let own = (has_menu && is_there).then(|| menu(settings.language, settings.member_reports));
            is_revised |= menus.remove(&whose) != own;
            menus.extend(own.map(|own| (whose, own)));
        }
    }
    is_revised
}

async fn bring_about(store: &Store, cache: &Cache, wanted: &Menus) -> Result<()> {
    let mut tx = store.begin().await?;
    let given = tx.command_menus().await?;
    let changed = wanted.iter().filter(|(whose, menu)| given.get(whose) != Some(&content(menu)));
    let ended = given
        .keys()
        .filter(|(bot, group)| wanted.contains_key(&(*bot, None)) && !wanted.contains_key(&(*bot, *group)));
    let changes: Vec<_> =
        changed.map(|(whose, menu)| (*whose, Some(menu))).chain(ended.map(|whose| (*whose, None))).collect();
    let now = Timestamp::now();
    for (place, ((bot, group), menu)) in (0..).zip(changes) {
        tx.set_command_menu(bot, group, menu.map(content)).await?;
        if group.is_none_or(|group| cache.directory.rights(bot, group).is_present()) {
            let (chat, is_general) = (group.unwrap_or(GroupId::private(bot.into())), group.is_none());
            let (key, task) = (
                JobKey::CommandMenu(bot, chat, now).to_string(),
                Task::SetCommands { menu: menu.cloned(), is_general },
            );
            tx.enqueue_for(
                NewJob { key, bot, group: chat, activity: None, task },
                now + BETWEEN_MENUS * place,
            )
            .await?;
        }
    }
    tx.commit().await
}

/// It changes too when a release adds a command, or rewords one.
fn content(menu: &CommandMenu) -> String {
    let texts = Language::of(&menu.language).command_list(COMMANDS.iter(), None);
    format!("{} {}", ethos_matcher::md5(texts.as_bytes()), menu.has_member_reports)
}
