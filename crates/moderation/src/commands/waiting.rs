//! Commands that wait for an admin's press: an anonymous admin's own, and the `/spam` that a member's `/report` asks for.

use std::time::Duration;

use ethos_domain::{
    ActivityKind, Card, GroupId, MessageId, SenderId, Task, Timestamp,
    buttons::ButtonData,
    commands::{Invocation, WaitingCommand},
};
use ethos_rules::{
    Case, Effect, Occasion, Once, aftermath,
    senders::{Sender, poster},
};
use ethos_store::{Result, Transaction};

use super::answering::Answering;
use crate::{
    chat::{Message, patiently},
    clock,
    engine::Engine,
    ledger::cards,
    texts::{in_public, one_line},
    throttle::Throttle,
};

const TIME_TO_CONFIRM: Duration = Duration::from_secs(10 * 60);
const TEN_MINUTES: Duration = Duration::from_secs(10 * 60);

/// Telegram does not say which admin it was, until they press.
pub async fn ask_who(answering: &Answering<'_>, invocation: Invocation<'_>) -> Result<()> {
    let Answering { context, command, .. } = *answering;
    let group = answering.case.group;
    let mut tx = context.store.begin().await?;
    if !answering.is_first(&mut tx).await? {
        return Ok(());
    }
    let reason =
        format!("/{} came from an anonymous admin, and waits for them to confirm it.", invocation.name);
    let entry = context.ledger(&mut tx, group).log(ActivityKind::Denied, &answering.case, reason).await?;
    keep(&mut tx, answering, entry, command.text.clone(), false).await?;
    let language = context.language(group);
    let text = language.fill("confirm-question", &[("command", &invocation.name)]);
    let card = Card::new(text, vec![vec![ButtonData::Obey(entry).labelled(language.say("confirm-button"))]]);
    if answering.is_discreet() {
        context.ledger(&mut tx, group).write(&answering.case, answering.hiding(Some(entry))).await?;
        let text = format!("{}\n{}", one_line(&command.group.name()), card.text);
        cards::show_admins(&mut tx, entry, context.bot, group, Card { text, ..card }).await?;
    } else {
        let card = Card {
            reply_to: Some(command.id),
            topic: command.topic,
            lifetime: Some(TIME_TO_CONFIRM.as_secs()),
            ..card
        };
        context
            .ledger(&mut tx, group)
            .write(&answering.case, vec![answering.step(Some(entry), Task::Show(card))])
            .await?;
    }
    tx.commit().await
}

async fn keep(
    tx: &mut Transaction<'_>,
    answering: &Answering<'_>,
    entry: i64,
    text: String,
    is_a_members_report: bool,
) -> Result<()> {
    let Message { group, id, sender, sent_at, mentions, reply_to, topic, .. } = answering.command.clone();
    let (bot, group) = (answering.context.bot, group.id);
    let waiting = WaitingCommand {
        bot,
        group,
        message: id,
        sender,
        sent_at,
        text,
        mentions,
        reply_to,
        topic,
        is_a_members_report,
    };
    let lasts = if is_a_members_report { ethos_domain::Cleanup::REACH } else { TIME_TO_CONFIRM };
    tx.keep_waiting_command(entry, &waiting, Timestamp::now() + lasts).await
}

/// `/report`. It only ever tells the admins.
pub struct MemberReports {
    by_member: Throttle<(GroupId, SenderId)>,
    by_group: Throttle<GroupId>,
}

impl Default for MemberReports {
    fn default() -> Self {
        Self { by_member: Throttle::new(3, TEN_MINUTES), by_group: Throttle::new(20, TEN_MINUTES) }
    }
}

impl MemberReports {
    pub async fn take(&self, engine: &Engine, answering: &Answering<'_>) -> Result<()> {
        let Answering { context, command, .. } = *answering;
        let group = answering.case.group;
        // A reaction brings the command again, as an edit.
        let is_new =
            context.store.claimed_at(&answering.case.event.claim(Once::Command).key).await?.is_none();
        if !is_new
            || self.by_member.attempt((group, command.sender.id), clock::instant()).is_err()
            || self.by_group.attempt(group, clock::instant()).is_err()
        {
            return Ok(());
        }
        let reported = Self::look_at_post(engine, answering).await?;
        let mut tx = context.store.begin().await?;
        if !answering.is_first(&mut tx).await? {
            return Ok(());
        }
        let key = match reported {
            Ok((post, exhibit)) => Self::tell_admins(&mut tx, answering, &post, exhibit)
                .await
                .map(|()| "member-report-thanks")?,
            Err(refusal) => refusal,
        };
        answering
            .answer_briefly(&mut tx, None, context.language(group).fill(key, &[("command", &"report")]))
            .await?;
        tx.commit().await
    }

    /// The post and what is kept of it, or the key of the answer that says why it cannot be reported.
    async fn look_at_post(
        engine: &Engine,
        answering: &Answering<'_>,
    ) -> Result<std::result::Result<(Message, Option<Effect>), &'static str>> {
        let Answering { context, command, .. } = *answering;
        let post = match patiently(|| context.chat.target_of(command)).await {
            Ok(Some(post)) => post,
            Ok(None) => {
                return Ok(Err(if command.reply_to.is_some() { "message-gone" } else { "order-must-reply" }));
            }
            Err(_) => return Ok(Err("try-again")),
        };
        let case = Case::of_post(context.bot, &post);
        let mut inquiry = engine.inquire(Occasion::Post(&post), &case);
        let exhibit = inquiry.ask(|at| {
            Ok(match poster(at, &post)? {
                _ if *at.facts.is_our_bot(at.who())? => Err("order-protected"),
                Sender::Admin | Sender::LinkedChannel => Err("order-protected"),
                _ => Ok(aftermath::exhibit(at, post.id, false)?),
            })
        });
        Ok(exhibit.await?.map(|exhibit| (post.clone(), exhibit)))
    }

    /// Once for each post, however many report it.
    async fn tell_admins(
        tx: &mut Transaction<'_>,
        answering: &Answering<'_>,
        post: &Message,
        exhibit: Option<Effect>,
    ) -> Result<()> {
        let Answering { context, command, .. } = *answering;
        let case = Case::of_post(answering.context.bot, post);
        if !tx.claim(&context.claim(case.event.claim(Once::By("member report")))).await? {
            return Ok(());
        }
        let mut ledger = context.ledger(tx, case.group);
        let entry = ledger
            .log(ActivityKind::Report, &case, format!("Their post was reported by {}.", command.sender))
            .await?;
        ledger.write(&case, exhibit.into_iter().collect()).await?;
        keep(tx, answering, entry, "/spam".into(), true).await?;

        let language = context.language(case.group);
        let (reporter, who, title) = (in_public(&command.sender), in_public(&post.sender), post.group.name());
        let question = one_line(
            &language.fill("member-report", &[("reporter", &reporter), ("who", &who), ("group", &title)]),
        );
        let text = [question].into_iter().chain(link_to(case.group, post.id)).collect::<Vec<_>>().join("\n");
        let buttons = vec![
            ButtonData::Obey(entry).labelled(language.say("vote-spam")),
            ButtonData::Dismiss(entry).labelled(language.say("vote-not-spam")),
        ];
        cards::show_admins(
            tx,
            entry,
            context.bot,
            case.group,
            Card { exhibit: Some(entry), ..Card::new(text, vec![buttons]) },
        )
        .await
    }
}

/// A basic group's posts have no address.
fn link_to(group: GroupId, post: MessageId) -> Option<String> {
    (!group.is_basic()).then(|| format!("https://t.me/c/{}/{post}", group.bare()))
}
