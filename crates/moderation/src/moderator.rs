//! One bot's half that decides. It only ever asks Telegram questions; whatever changes a chat is left to the actioner.

use std::sync::Arc;

use async_trait::async_trait;
use ethos_domain::BotId;
use ethos_store::{Result, Store};
use futures::future::BoxFuture;

use crate::{
    cache::Cache,
    census::Census,
    chat::{Chat, ChatView, Event},
    context::Context,
    engine::Engine,
    groups::Groups,
    intake::Intake,
    job_events::{JobEvent, Listener, Reply},
    services::Services,
    timers::{self, rechecks},
    upkeep::guarded_since,
};

pub struct Moderator {
    context: Context,
    engine: Arc<Engine>,
    groups: Arc<Groups>,
    census: Arc<Census>,
    intake: Arc<Intake>,
}

impl Moderator {
    pub fn new(
        bot: BotId,
        chat: Arc<dyn Chat>,
        store: Store,
        cache: Arc<Cache>,
        services: Arc<Services>,
    ) -> Arc<Self> {
        let context = Context { bot, chat: ChatView::of(chat), store, cache };
        let engine = Arc::new(Engine::new(context.clone(), services));
        context.cache.spread.introduce(bot, Arc::<Engine>::downgrade(&engine));
        let (groups, census) = (Arc::new(Groups::new(context.clone())), Arc::<Census>::default());
        let intake = Arc::new(Intake::new(context.clone(), engine.clone(), groups.clone(), census.clone()));
        Arc::new(Self { context, engine, groups, census, intake })
    }

    /// Surveys the bot's groups, cleans up, and minds the clock, for as long as it is polled.
    pub async fn do_chores(self: Arc<Self>) {
        futures::join!(self.groups.survey(), timers::run(&self.context, &self.engine, &self.census));
    }

    /// Takes events in the order of their arrival. What later events depend on is done before this
    /// returns; the rest is handed back, to be run alongside other events' work.
    pub async fn admit(self: &Arc<Self>, event: Event) -> BoxFuture<'static, ()> {
        self.intake.admit(event).await
    }
}

#[async_trait]
impl Listener for Moderator {
    async fn hear(&self, event: JobEvent<'_>) -> Result<Reply> {
        let Self { context, engine, groups, .. } = self;
        match event {
            JobEvent::GreetingDue(group) => {
                groups.inspect(group).await?;
                // This puts its checks in force, so whoever joins after the greeting is a newcomer even after a crash.
                guarded_since(&context.store, &context.cache, group).await.map(|_| Reply::Taken)
            }
            // A refusal often means that a right was taken away.
            JobEvent::Refused(group) => groups.inspect(group).await.map(|()| Reply::Taken),
            JobEvent::PostDue { job, message, files } => {
                rechecks::post(context, engine, job, message, &files).await
            }
            JobEvent::ReturnDue { job, who, added_by, event } => {
                rechecks::return_of(engine, job, who, added_by, event).await
            }
            JobEvent::PressRelayed { job, chat, who, data } => {
                self.intake.buttons.take_relayed(job, chat, who, &data).await.map(|()| Reply::Taken)
            }
        }
    }
}
