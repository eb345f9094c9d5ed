//! Tells the linked operators of what waits for them: trusted groups' reports and proposals, and clean-ups that need their word.

pub mod review_cards;

use std::{collections::HashSet, time::Duration};

use ethos_domain::{
    Card, CleanupState, News, OperatorChat, OperatorId, PictureId, Report, Status, Timestamp,
};
use ethos_store::{Result, Store};

use self::review_cards::ReviewCards;
use crate::{
    Cache,
    clock::{self, Chore, Stage},
    ledger::operators,
    throttle::Throttle,
};

const POLL: Duration = Duration::from_secs(1);
/// A report waits until none has followed for a moment, and until it is known what it would remove.
const QUIET: Duration = Duration::from_secs(2);
const LONGEST_WAIT: Duration = Duration::from_secs(10);
/// More than this at once become one summary.
const MOST_SEPARATE: usize = 3;
/// Past this, reports wait, and so add up to a summary.
const MESSAGES_A_MINUTE: usize = 6;
const REPORTS_AT_A_TIME: u64 = 1000;

/// Works until it fails.
pub async fn follow(store: &Store, cache: &Cache) -> Result<()> {
    let (mut changed, mut written, mut chore) =
        (cache.watch(), store.watch_writes(), Chore::new(Stage::Deciding));
    let mut news = Newsroom {
        store,
        cache,
        sent: Throttle::new(MESSAGES_A_MINUTE, Duration::from_secs(60)),
        asked: HashSet::new(),
    };
    loop {
        written.mark_unchanged();
        let (chats, mut is_any_waiting) = (store.operator_chats().await?, false);
        if chats.is_empty() {
            chore.wait(changed.changed()).await;
            continue;
        }
        for chat in &chats {
            is_any_waiting |= news.tell_reports(chat).await?;
        }
        news.ask_about_cleanups(&chats).await?;
        let wake = async {
            clock::sleep(POLL).await;
            if !is_any_waiting {
                let _ = written.changed().await;
            }
        };
        chore.wait(wake).await;
    }
}

struct Newsroom<'a> {
    store: &'a Store,
    cache: &'a Cache,
    sent: Throttle<OperatorId>,
    /// The held clean-ups that have been asked about.
    asked: HashSet<(PictureId, Timestamp)>,
}

impl Newsroom<'_> {
    /// Says whether some have to wait.
    async fn tell_reports(&self, chat: &OperatorChat) -> Result<bool> {
        let mut reports = self.store.reports_after(chat.told_up_to, REPORTS_AT_A_TIME).await?;
        let Some(&(last, ..)) = reports.last() else { return Ok(false) };
        let proposals =
            self.store.proposals(&reports.iter().map(|(_, id, _)| *id).collect::<Vec<_>>()).await?;
        // What a bot has filed has no command. Of that only a proposal is news, and only once.
        reports.retain(|(number, id, report)| {
            let is_news = report.command.is_some()
                || proposals.get(id).is_some_and(|proposal| proposal.report == *number);
            is_news && chat.wants(News::Reports) && self.cache.settings(report.group.id).trusted
        });
        let mut pictures =
            self.store.pictures_by_id(&reports.iter().map(|(_, id, _)| *id).collect::<Vec<_>>()).await?;
        pictures.retain(|picture| picture.status == Status::Pending);
        reports.retain(|(_, id, _)| pictures.iter().any(|picture| picture.id == *id));
        if !reports.is_empty() && !self.is_time(chat, &reports).await? {
            return Ok(true);
        }
        let (maker, mut cards) = (ReviewCards::new(self.store, self.cache, chat), Vec::new());
        if reports.len() > MOST_SEPARATE {
            cards.push((last, maker.summary(reports.len()).await?));
        } else {
            for (number, id, report) in &reports {
                let Some(picture) = pictures.iter().find(|picture| picture.id == *id) else { continue };
                cards.push((*number, maker.of(picture, Some(report)).await?));
            }
        }
        self.send(chat, cards, last).await.map(|()| false)
    }

    async fn is_time(&self, chat: &OperatorChat, reports: &[(i64, PictureId, Report)]) -> Result<bool> {
        let ages = || reports.iter().map(|(_, _, report)| Timestamp::now().since(report.created_at));
        if self.sent.is_spent(&chat.operator.id, clock::instant()) {
            return Ok(false);
        }
        let ids: Vec<_> = reports.iter().map(|(_, id, _)| *id).collect();
        let is_counted =
            async || self.store.reach(&ids).await.map(|reach| ids.iter().all(|id| reach.contains_key(id)));
        Ok(ages().any(|age| age >= LONGEST_WAIT) || (ages().all(|age| age >= QUIET) && is_counted().await?))
    }

    async fn send(&self, chat: &OperatorChat, cards: Vec<(i64, Card)>, last_report: i64) -> Result<()> {
        let mut tx = self.store.begin().await?;
        // Another server may have been quicker.
        if !tx.operator_chats().await?.contains(chat) {
            return Ok(());
        }
        for (report, card) in cards {
            let _ = self.sent.attempt(chat.operator.id, clock::instant());
            operators::tell(&mut tx, chat, &format!("report {report}"), card).await?;
        }
        tx.set_told_up_to(chat.operator.id, last_report).await?;
        tx.commit().await
    }

    /// Whoever approved the picture is asked.
    async fn ask_about_cleanups(&mut self, chats: &[OperatorChat]) -> Result<()> {
        let mut held = self.store.open_cleanups().await?;
        held.retain(|cleanup| cleanup.state == CleanupState::Held);
        for cleanup in
            held.iter().filter(|cleanup| !self.asked.contains(&(cleanup.picture, cleanup.starts_at)))
        {
            let Some(picture) = self.store.picture(cleanup.picture).await? else { continue };
            let is_reviewer =
                |chat: &&OperatorChat| picture.reviewed_by.as_ref() == Some(&chat.operator.name);
            let Some(chat) = chats.iter().filter(|chat| chat.may_review()).find(is_reviewer) else {
                continue;
            };
            let card = ReviewCards::new(self.store, self.cache, chat).held(&picture, cleanup.punish).await?;
            let mut tx = self.store.begin().await?;
            operators::tell(&mut tx, chat, &format!("clean-up {} {}", picture.id, cleanup.starts_at.0), card)
                .await?;
            tx.commit().await?;
        }
        self.asked = held.iter().map(|cleanup| (cleanup.picture, cleanup.starts_at)).collect();
        Ok(())
    }
}
