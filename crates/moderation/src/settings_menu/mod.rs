//! A group's settings as a menu of buttons, in private. Each step asks anew whether the presser may change them.

pub mod pages;

use std::time::Duration;

use ethos_domain::{
    AdminRight, Card, Group, GroupId, GroupKind, Party, SenderId,
    buttons::MenuStep,
    settings::{Assignment, Kind, Setting},
};
use ethos_rules::commands::Objection;
use ethos_store::Result;
use futures::{StreamExt, stream};

use self::pages::Pages;
use crate::{authority, clock, context::Context, manage, throttle::Throttle};

const NEEDED: &[AdminRight] = &[AdminRight::Info];
const BUSY: Objection = Objection::Because("try-again");
const LOCKED: Objection = Objection::Because("menu-locked");
/// Telegram does not say where someone is an admin, so each likely chat costs a call.
const MOST_CHATS_ASKED: usize = 25;
const CALLS_AT_A_TIME: usize = 5;

pub struct SettingsMenu {
    context: Context,
    /// Anyone can ask, and a wait earned by their calls would hold up bans.
    searches: Throttle<()>,
    searches_of_one: Throttle<SenderId>,
}

impl SettingsMenu {
    pub fn new(context: Context) -> Self {
        let minute = Duration::from_secs(60);
        Self { context, searches: Throttle::new(30, minute), searches_of_one: Throttle::new(6, minute) }
    }

    /// The groups whose settings they may change.
    pub async fn groups(&self, who: SenderId) -> Result<std::result::Result<Card, Objection>> {
        let Some(mut groups) = self.chats_of(who, NEEDED).await? else { return Ok(Err(BUSY)) };
        groups.retain(|group| group.kind != Some(GroupKind::Channel));
        Ok(Ok(pages::groups(self.context.language_of(who).await?, &groups)))
    }

    /// Returns the page that follows.
    pub async fn take(
        &self,
        who: SenderId,
        group: GroupId,
        step: MenuStep,
    ) -> Result<std::result::Result<Card, Objection>> {
        let (context, group) = (&self.context, self.context.directory().current_id(group));
        let admin = match authority::admin(context, group, who, NEEDED).await {
            Ok(admin) => admin,
            Err(objection) => return Ok(Err(objection)),
        };
        // The page must show what an operator has changed a moment ago.
        context.cache.refresh().await?;
        let pages = || Pages::of(context, group);
        Ok(match step {
            MenuStep::Sections => Ok(pages().sections()),
            MenuStep::Section(section) => Ok(pages().section(section)),
            MenuStep::Choices(setting) | MenuStep::Set(setting, _) if !pages().is_open(setting) => {
                Err(LOCKED)
            }
            MenuStep::Choices(setting) if setting.kind == Kind::Chat => {
                let Some(mut chats) = self.chats_of(who, &[]).await? else { return Ok(Err(BUSY)) };
                chats.retain(|chat| chat.id != group);
                Ok(pages().choices(setting, &chats))
            }
            MenuStep::Choices(setting) => Ok(pages().choices(setting, &[])),
            MenuStep::Set(setting, value) => {
                self.set(&admin, group, setting, value).await?.map(|()| pages().around(setting))
            }
        })
    }

    async fn set(
        &self,
        admin: &Party,
        group: GroupId,
        setting: &'static Setting,
        value: String,
    ) -> Result<std::result::Result<(), Objection>> {
        let value = match value.parse::<GroupId>() {
            _ if setting.offers().contains(&value.as_str()) => value,
            Ok(chat) if setting.kind == Kind::Chat => {
                match authority::admin(&self.context, chat, admin.id, &[]).await {
                    Ok(_) => chat.to_string(),
                    Err(_) => return Ok(Err(Objection::Because("menu-not-your-chat"))),
                }
            }
            _ => return Ok(Err(Objection::Because("button-expired"))),
        };
        let mut tx = self.context.store.begin().await?;
        if !manage::groups::set_for_admin(&mut tx, admin, group, &Assignment { setting, value: Some(value) })
            .await?
        {
            return Ok(Err(LOCKED));
        }
        tx.commit().await?;
        self.context.cache.refresh().await.map(Ok)
    }

    /// Among the chats in which they have been seen, and all of the bot's if it has only a few. `None` if too many have asked.
    async fn chats_of(&self, who: SenderId, needed: &[AdminRight]) -> Result<Option<Vec<Group>>> {
        let now = clock::instant();
        if self.searches_of_one.attempt(who, now).is_err() || self.searches.attempt((), now).is_err() {
            return Ok(None);
        }
        let Context { bot, store, cache, .. } = &self.context;
        let mut chats: Vec<_> = store.whereabouts(who).await?.into_iter().map(|place| place.group).collect();
        let is_there = |chat: &Group| cache.directory.rights(*bot, chat.id).is_present();
        let all: Vec<_> =
            cache.groups().into_iter().map(|(state, _)| state.group.clone()).filter(is_there).collect();
        if all.len() <= MOST_CHATS_ASKED {
            chats = all;
        }
        chats.retain(is_there);
        chats.truncate(MOST_CHATS_ASKED);
        let check = |chat: Group| async move {
            authority::admin(&self.context, chat.id, who, needed).await.ok().map(|_| chat)
        };
        let checked: Vec<_> = stream::iter(chats).map(check).buffered(CALLS_AT_A_TIME).collect().await;
        let mut theirs: Vec<_> = checked.into_iter().flatten().collect();
        theirs.sort_by_key(Group::name);
        Ok(Some(theirs))
    }
}
