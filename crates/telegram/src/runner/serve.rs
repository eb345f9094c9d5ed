//! One connection's work: reading updates, acting on the outbox, and saving its progress.

use std::{sync::Arc, time::Duration};

use ethos_domain::Connection;
use ethos_moderation::{
    Actioner, Chat, Moderator,
    clock::{Busy, Chore, Stage},
};
use grammers_client::{
    session::updates::UpdatesLike,
    tl::{
        enums::updates::State,
        functions::{Ping, updates::GetState},
    },
};
use tokio::{sync::mpsc, task::JoinSet};
use tokio_util::task::AbortOnDropHandle;

use super::{Runner, Trouble};
use crate::{
    chat::TelegramChat,
    link::Link,
    progress::Progress,
    session::BotSession,
    translate::{Peers, Translator},
    updates::Updates,
};

const CHECKPOINT_EVERY: Duration = Duration::from_millis(500);
/// grammers does not notice a connection that has gone silent.
const PING_EVERY: Duration = Duration::from_secs(30);
/// Past this the bot stops reading, and later fetches whatever did not fit its queue.
const MOST_EVENTS_IN_HAND: usize = 10_000;
const TIME_TO_RELEASE: Duration = Duration::from_secs(60);
const TIME_TO_FINISH: Duration = Duration::from_secs(2);

impl Runner {
    pub(super) async fn connect_and_serve(self) -> Result<(), Trouble> {
        let starting = Busy::begin();
        let (credentials, token) = self.secrets().await?;
        let session =
            Arc::new(BotSession::load(self.bot, self.fleet.store.clone(), self.fleet.network).await?);
        let pool = self.pool(Arc::clone(&session), credentials.id);
        let mut connections = AbortOnDropHandle::new(tokio::spawn(pool.runner.run()));
        let link = Link::new(pool.handle, session);
        let work = async {
            let login = self.stop.run_until_cancelled(self.log_in(&link, &credentials.hash, &token));
            let Some(start) = login.await.transpose()? else { return Ok(()) };
            self.report(Connection::Online, None).await;
            let progress =
                Progress::new(self.bot, self.fleet.store.clone(), Arc::clone(&link.session), start);
            self.serve(link, Arc::new(progress), pool.updates, starting).await
        };
        tokio::select! {
            ended = work => ended,
            _ = &mut connections => Err(Trouble::passing("The connection to Telegram ended unexpectedly.")),
        }
    }

    async fn serve(
        &self,
        link: Link,
        progress: Arc<Progress>,
        pushed: mpsc::Receiver<UpdatesLike>,
        starting: Busy,
    ) -> Result<(), Trouble> {
        let (store, cache) = (&self.fleet.store, &self.fleet.cache);
        let (updates, backlog) = Updates::new(link.clone(), Arc::clone(&progress), pushed);
        let chat = Arc::new(TelegramChat {
            bot: self.bot,
            link: link.clone(),
            progress: Arc::clone(&progress),
            backlog,
        });
        let moderator = Moderator::new(
            self.bot,
            chat.clone(),
            store.clone(),
            Arc::clone(cache),
            Arc::clone(&self.fleet.services),
        );
        let actioner =
            Actioner::new(self.bot, chat.clone(), store.clone(), Arc::clone(cache), Arc::clone(&moderator));

        // The chores are declared last so that they end first: an event that is dropped unfinished
        // must not look finished to a checkpoint.
        let mut events = JoinSet::new();
        let mut chores = JoinSet::new();
        chores.spawn(Arc::clone(&moderator).do_chores());
        chores.spawn(actioner.run());
        chores.spawn(save_progress(Arc::clone(&progress)));
        let reading = Chore::new(Stage::Reading);
        drop(starting);
        tokio::select! {
            trouble = catch_up_when_called(reading, &chat) => return Err(trouble),
            trouble = self.read(updates, &link, &moderator, &progress, &mut events) => return Err(trouble),
            trouble = self.ping(&link) => return Err(trouble),
            () = link.logged_out.cancelled() => return Err(Trouble::passing("Telegram ended the bot's login.")),
            _ = chores.join_next() => return Err(Trouble::passing("The bot stopped unexpectedly.")),
            () = self.stop.cancelled() => {}
        }
        if cache.bots().iter().any(|bot| bot.id == self.bot && !bot.runs_here()) {
            let _ = tokio::time::timeout(TIME_TO_RELEASE, self.wait_for_releases()).await;
        }
        // Whatever does not finish in time is not marked as done, and so comes again.
        let _ = tokio::time::timeout(TIME_TO_FINISH, progress.checkpoint()).await;
        Ok(())
    }

    async fn ping(&self, link: &Link) -> Trouble {
        loop {
            tokio::time::sleep(PING_EVERY).await;
            match link.call(&GetState {}).await {
                Ok(State::State(now)) => self.compare_clocks(now.date).await,
                Err(error) => return error.into(),
            }
        }
    }

    /// A bot that has been deactivated first unmutes those whom it was challenging.
    async fn wait_for_releases(&self) {
        while self.fleet.store.is_releasing(self.bot).await.unwrap_or(false) {
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
    }

    /// Only hands work over, so that nothing slow keeps the next update waiting.
    async fn read(
        &self,
        mut updates: Updates,
        link: &Link,
        moderator: &Arc<Moderator>,
        progress: &Progress,
        events: &mut JoinSet<()>,
    ) -> Trouble {
        let mut translator = Translator::new(self.bot);
        loop {
            let batch = match updates.next().await {
                Ok(batch) => batch,
                Err(error) => return error.into(),
            };
            for event in batch.news {
                moderator.admit(event).await.await;
            }
            link.remember(&batch.users, &batch.chats);
            let peers = Peers::new(&batch.users, &batch.chats);
            for update in &batch.updates {
                for event in translator.events(update, &peers) {
                    while events.try_join_next().is_some() {}
                    if events.len() >= MOST_EVENTS_IN_HAND {
                        events.join_next().await;
                    }
                    events.spawn(progress.track(moderator.admit(event).await));
                }
            }
            updates.acknowledge();
        }
    }
}

/// Telegram's answer comes behind every update that it had sent by then.
async fn catch_up_when_called(mut chore: Chore, chat: &TelegramChat) -> Trouble {
    let answer_comes = async || chat.link.call(&Ping { ping_id: rand::random() }).await.is_ok();
    loop {
        chore.wait_for_call().await;
        // Twice, since grammers hands over an answer before the updates that it read along with it.
        while !(answer_comes().await && answer_comes().await && chat.is_caught_up().await) {
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
    }
}

async fn save_progress(progress: Arc<Progress>) {
    loop {
        if let Err(error) = progress.checkpoint().await {
            tracing::error!("Could not save a bot's progress: {error}");
        }
        tokio::time::sleep(CHECKPOINT_EVERY).await;
    }
}
