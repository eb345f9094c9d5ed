//! Someone writes to the bot. Its commands are answered, whoever is banned is told why, and what was kept for them is sent.

use std::{sync::Arc, time::Duration};

use ethos_domain::{
    BanState, Card, GroupId, JobKey, MessageId, Party, SenderId, Timestamp, buttons::MenuStep, shortened,
};
use ethos_store::Result;

use super::information::SETTINGS_LINK;
use crate::{
    clock,
    context::Context,
    ledger::{cards, operators, private_messages},
    manage::operator_chats,
    settings_menu::SettingsMenu,
    texts::one_line,
    throttle::Throttle,
};

const STALE: Duration = Duration::from_secs(3600);
const BANS_LOOKED_AT: u64 = 50;
/// In characters, well within one message.
const LONGEST_ACCOUNT: usize = 1900;

pub struct PrivateChats {
    context: Context,
    menu: Arc<SettingsMenu>,
    /// By what was asked.
    answers: Throttle<(SenderId, &'static str)>,
}

impl PrivateChats {
    pub fn new(context: Context, menu: Arc<SettingsMenu>) -> Self {
        Self { context, menu, answers: Throttle::new(3, Duration::from_secs(60)) }
    }

    pub async fn answer(&self, from: &Party, message: MessageId, text: &str, at: Timestamp) -> Result<()> {
        let Context { bot, store, .. } = &self.context;
        let is_due = |what| {
            Timestamp::now().since(at) < STALE
                && self.answers.attempt((from.id, what), clock::instant()).is_ok()
        };
        let key = |what| JobKey::Answer(what, format!("{bot}/{message}"));
        let mut words = text.split_whitespace();
        let command = words.next().and_then(|word| word.split('@').next()).unwrap_or_default().to_lowercase();
        let argument = words.next().unwrap_or_default();

        let card = match (
            command.as_str(),
            argument.strip_prefix(operator_chats::PREFIX),
            argument.strip_prefix(SETTINGS_LINK),
        ) {
            ("/start", Some(secret), _) if is_due("link") => {
                return self.link_operator(from, secret, key("link")).await;
            }
            ("/start", _, Some(group)) if is_due("menu") => {
                Some(self.settings(from.id, group.parse().ok()).await?)
            }
            ("/settings", ..) if is_due("menu") => Some(self.settings(from.id, argument.parse().ok()).await?),
            ("/start", None, None) | ("/help", ..) if is_due("start") => {
                Some(self.introduction(from.id, command == "/help").await?)
            }
            _ => None,
        };
        let bans = if is_due("bans") { self.account_of_bans(from.id).await? } else { None };
        if card.is_none() && bans.is_none() && store.undelivered(from.id).await?.is_empty() {
            return Ok(());
        }
        let (mut tx, chat) = (store.begin().await?, GroupId::private(from.id));
        for (what, card) in [("answer", card), ("bans", bans)] {
            if let Some(card) = card {
                cards::show(&mut tx, key(what), *bot, chat, card).await?;
            }
        }
        for kept in tx.take_undelivered(from.id).await? {
            let key = JobKey::Private(*bot, message, Some((kept.id, kept.at)));
            private_messages::write(&mut tx, key, *bot, from, kept.text, None).await?;
        }
        tx.commit().await
    }

    async fn introduction(&self, who: SenderId, lists_commands: bool) -> Result<Card> {
        let (language, username) = (self.context.language_of(who).await?, self.context.username());
        let link = format!(
            "https://t.me/{username}?startgroup=true&admin=delete_messages+restrict_members+invite_users"
        );
        let parts = [language.fill("start-text", &[("link", &link)])]
            .into_iter()
            .chain(lists_commands.then(|| language.private_help()));
        Ok(Card::new(parts.collect::<Vec<_>>().join("\n\n"), Vec::new()))
    }

    async fn settings(&self, who: SenderId, group: Option<GroupId>) -> Result<Card> {
        let language = self.context.language_of(who).await?;
        let page = match group {
            Some(group) => self.menu.take(who, group, MenuStep::Sections).await?,
            None => self.menu.groups(who).await?,
        };
        Ok(page.unwrap_or_else(|objection| Card::new(language.objection(objection, &[]), Vec::new())))
    }

    async fn link_operator(&self, from: &Party, secret: &str, key: JobKey) -> Result<()> {
        let (bot, mut tx) = (self.context.bot, self.context.store.begin().await?);
        let language = operators::language(&tx).await?;
        let text = match operator_chats::accept(&mut tx, secret, from, bot).await? {
            Some(operator) => language.fill("operator-linked", &[("name", &operator.name)]),
            None => language.say("operator-link-bad"),
        };
        cards::show(&mut tx, key, bot, GroupId::private(from.id), Card::new(text, Vec::new())).await?;
        tx.commit().await
    }

    /// Where and why, each in its group's language. A discreet group is not named, and no admin is.
    async fn account_of_bans(&self, who: SenderId) -> Result<Option<Card>> {
        let (Context { store, cache, .. }, mut lines, mut last) = (&self.context, Vec::new(), None);
        for entry in store
            .bans_of(who, BANS_LOOKED_AT)
            .await?
            .iter()
            .filter(|entry| entry.ban == Some(BanState::Standing))
        {
            let Some(group) = entry.group.as_ref().filter(|group| !cache.settings(group.id).discreet) else {
                continue;
            };
            let language = *last.insert(self.context.language(group.id));
            let line =
                language.fill("banned-where", &[("group", &group.name()), ("cause", &language.cause(entry))]);
            let until = store.ban_in_force(group.id, who).await?.and_then(|(placed, _)| placed.until);
            let end = until.map(|until| format!(" {}", language.fill("banned-until", &[("time", &until)])));
            lines.push(one_line(&(line + &end.unwrap_or_default())));
        }
        let account = shortened(&lines.join("\n"), LONGEST_ACCOUNT);
        Ok(last
            .map(|language| Card::new(format!("{account}\n{}", language.say("banned-appeal")), Vec::new())))
    }
}
